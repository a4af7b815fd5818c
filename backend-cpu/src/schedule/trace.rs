//! What the engine reports of its memory accesses, for a model of other hardware.
//!
//! Only kernels compiled for a traced store hold any code for this.

use std::fmt::Debug;

/// Takes the events of a run on one thread.
pub trait Tracer: Debug + Send + Sync {
    /// Records an event in a round over the vertices, side 0, or the hyperedges, side 1.
    fn record(&self, side: usize, event: Event);
}

/// One step of a run. A round is `Begin`, any generating of chains, the visits, and `End`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// A round starts.
    Begin {
        /// How many nodes its side has.
        nodes: usize,
        /// Whether all of them are active.
        whole: bool,
    },
    /// The accesses from here on generate the chains of the chunk that holds this node.
    Generate(u32),
    /// The generator has put one more node in a chain.
    Emit,
    /// The accesses from here on belong to the visit of this node.
    Visit(u32),
    /// A read or a write.
    Access {
        /// The array, which belongs to the side of the round unless it says otherwise.
        array: Array,
        /// The offset in it.
        byte: usize,
        /// Whether it is written.
        write: bool,
    },
    /// The round is over.
    End,
}

/// An array that the engine reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Array {
    /// Where each list is.
    Heads,
    /// The lists.
    Lists,
    /// A kernel's values, told apart by their address.
    Values {
        /// Whether they are those of the other side's nodes.
        far: bool,
        /// Their address.
        base: usize,
    },
    /// The chain generator's bit for each active node.
    Bitmap,
    /// Where each list of the overlap graph is.
    OverlapOffsets,
    /// The lists of the overlap graph.
    OverlapEdges,
}

/// How a kernel uses a value: that of the node that it visits, or of one in that node's list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Touch {
    ReadOwn,
    WriteOwn,
    ReadFar,
    WriteFar,
}

impl Touch {
    /// Returns the write if `wrote`, else the read.
    #[inline(always)]
    pub(crate) fn far(wrote: bool) -> Self {
        if wrote { Self::WriteFar } else { Self::ReadFar }
    }
}
