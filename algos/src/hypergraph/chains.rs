//! Overlap graphs and chains, and the two ways in which a processor can gain from them.

use hypertide_core::backend::{ChainKernels, Chains, IncidenceStore, Side};
use hypertide_core::{Backend, Hyperedge, NONE, Result, Vertex};

use super::Hypergraph;
use crate::Live;

impl<B: Backend<Incidence: ChainKernels>> Hypergraph<B> {
    /// The overlap graph of the hyperedges: for each, up to eight others of its chunk with the number of
    /// vertices that they share, heaviest first. Time and memory are linear in the pins, so overlaps that
    /// lie only in hubs can be missed; [`SLineGraph`](crate::SLineGraph) misses none.
    pub fn hyperedge_overlaps(&self, chains: Chains) -> Result<Vec<(Hyperedge, Hyperedge, u32)>> {
        self.overlaps(Side::Hyperedges, chains, |slot| self.catalog.handle(slot))
    }

    /// The overlap graph of the vertices, by the number of hyperedges that they share.
    pub fn vertex_overlaps(&self, chains: Chains) -> Result<Vec<(Vertex, Vertex, u32)>> {
        self.overlaps(Side::Vertices, chains, |slot| self.vertices.vertex(slot))
    }

    /// Chains that hold each active hyperedge once. Each goes on to the heaviest active neighbour that no
    /// chain holds yet.
    pub fn hyperedge_chains(&self, chains: Chains, active: &[Hyperedge]) -> Result<Vec<Vec<Hyperedge>>> {
        let active = active.iter().map(|&handle| self.catalog.slot(handle));
        self.chains(Side::Hyperedges, chains, active, |slot| self.catalog.handle(slot))
    }

    /// Chains that hold each active vertex once.
    pub fn vertex_chains(&self, chains: Chains, active: &[Vertex]) -> Result<Vec<Vec<Vertex>>> {
        let active = active.iter().map(|&vertex| self.vertices.known(vertex));
        self.chains(Side::Vertices, chains, active, |slot| self.vertices.vertex(slot))
    }

    /// Stores the hyperedges in chain order and each vertex near its hyperedges, so that traversals miss
    /// the cache less. Ids, handles and results stay as they are. Batches wear the layout down, and another
    /// call renews it. It ends a [`schedule`](Self::schedule).
    ///
    /// # Errors
    /// [`Error::InvalidArgument`](hypertide_core::Error::InvalidArgument) if the least weight or the depth of the
    /// chains is 0.
    ///
    /// # Example
    /// ```
    /// use hypertide::{Chains, Cpu, Hypergraph};
    ///
    /// let mut hypergraph = Hypergraph::from_edges(Cpu::default(), [[1, 2, 3], [7, 8, 9], [2, 3, 4]])?;
    /// let last = hypergraph.hyperedges()[2];
    /// hypergraph.lay_out(Chains::new().min_weight(2))?;
    /// assert_eq!(hypergraph.members(last)?, [2, 3, 4]);
    /// # Ok::<(), hypertide::Error>(())
    /// ```
    pub fn lay_out(&mut self, chains: Chains) -> Result<()> {
        *self = self.laid_out(chains)?;
        Ok(())
    }

    fn laid_out(&self, chains: Chains) -> Result<Self> {
        let [mut vertices, mut hyperedges] = self.incidence.chain_order(chains.checked()?)?;
        vertices.retain(|&slot| self.vertices.used().get(slot as usize) == Some(&true));
        let mut in_use = vec![false; hyperedges.len()];
        self.catalog.slots().for_each(|slot| in_use[slot as usize] = true);
        hyperedges.retain(|&slot| in_use[slot as usize]);

        let mut places = vec![NONE; self.vertices.slots()];
        vertices.iter().zip(0..).for_each(|(&slot, place)| places[slot as usize] = place);
        let mut members = self.incidence.read(Side::Hyperedges, &hyperedges)?;
        members.items_mut().iter_mut().for_each(|slot| *slot = places[*slot as usize]);
        let mut incidence = self.backend.build_incidence(&members.into_sets(), vertices.len())?;
        incidence.keep_line_graph(self.has_line_graph)?;
        Ok(Self {
            backend: self.backend.clone(),
            incidence,
            vertices: self.vertices.reordered(&vertices),
            catalog: self.catalog.reordered(&hyperedges),
            positions: Default::default(),
            ..*self
        })
    }

    /// Makes each round of a traversal generate chains of its active hyperedges or vertices and follow
    /// them; `None` goes back to the order of the store. Results stay as they are. The overlap graph is
    /// built now, and batches do not change it. On real processors this is seldom a gain.
    pub fn schedule(&mut self, chains: Option<Chains>) -> Result<()> {
        self.incidence.schedule(chains.map(Chains::checked).transpose()?)
    }

    fn overlaps<T>(&self, side: Side, chains: Chains, name: impl Fn(u32) -> T) -> Result<Vec<(T, T, u32)>> {
        let overlaps = self.incidence.overlaps(side, chains.checked()?)?;
        let arcs = overlaps.lists.iter().zip(0..).flat_map(|(list, from)| list.iter().map(move |&to| (from, to)));
        Ok(arcs.zip(overlaps.weights).map(|((from, to), weight)| (name(from), name(to), weight)).collect())
    }

    fn chains<T>(
        &self,
        side: Side,
        chains: Chains,
        active: impl Iterator<Item = Result<u32>>,
        name: impl Fn(u32) -> T,
    ) -> Result<Vec<Vec<T>>> {
        let chains = self.incidence.chains(side, chains.checked()?, &active.collect::<Result<Vec<_>>>()?)?;
        Ok(chains.iter().map(|chain| chain.iter().map(|&slot| name(slot)).collect()).collect())
    }
}

impl<B: Backend<Incidence: ChainKernels>> Live<Hypergraph<B>> {
    /// [`Hypergraph::lay_out`]. Tracked results are then computed anew. If that fails or is cancelled,
    /// nothing has changed.
    pub fn lay_out(&mut self, chains: Chains) -> Result<()> {
        self.move_to(self.store().laid_out(chains)?)
    }

    /// [`Hypergraph::schedule`].
    pub fn schedule(&mut self, chains: Option<Chains>) -> Result<()> {
        self.store_mut()?.schedule(chains)
    }
}
