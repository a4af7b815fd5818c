//! What a dataset holds that only some results would use.

use hypertide_core::Vertex;

use crate::checks::how_often;
use crate::{Dataset, Kind};

/// What to tell the user if a result goes without something that the file has, and that would change it.
/// [`Dataset::notes`] has what holds for every result.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Caveats {
    /// The note for a result that ignores weights, if they differ from each other.
    pub weights: Option<String>,
    /// The note for a result that weights would change, if the file has numbers that were not read as such.
    pub unread_weights: Option<String>,
    /// The note for a result that uses weights, if the file has them only for pins.
    pub pin_weights: Option<String>,
    /// The note for a result that follows edges, if the file says that they are directed and was not read so.
    pub directions: Option<String>,
}

impl Dataset {
    /// What a result may leave unused. It takes a pass over the hyperedges.
    ///
    /// # Example
    /// ```
    /// use hypertide::io::{Kind, Reader};
    ///
    /// let cites = Reader::new().kind(Kind::Graph).read_from(&b"# Directed graph\n1 2\n3 2\n"[..], "cites.txt")?;
    /// assert!(cites.notes.is_empty());
    /// assert!(cites.caveats().directions.unwrap().contains("--directed"));
    /// # Ok::<(), hypertide::io::Error>(())
    /// ```
    pub fn caveats(&self) -> Caveats {
        let weights = &self.data.weights;
        let differ = weights.iter().any(|&weight| weight != weights[0]);
        let ignored = || {
            let count = weights.iter().filter(|&&weight| weight != 1.0).count();
            format!(
                "this result ignores the weights, though they are not all 1 ({})",
                how_often(count, "line", self.weighted_on)
            )
        };
        let of_pins = "the file has weights of pins, which no result uses: only those of hyperedges count";
        let directed_on = self.directed_on.filter(|_| self.kind != Kind::DirectedGraph && !self.is_symmetric());
        Caveats {
            weights: differ.then(ignored),
            unread_weights: self.unread_weights.clone(),
            pin_weights: (!differ && self.labels.attributes.has_pin_weights()).then(|| of_pins.into()),
            directions: directed_on.map(|line| {
                format!(
                    "line {line} says that the graph is directed, but this result takes its edges ({} of them) both ways; \
                     --directed follows the directions",
                    self.data.members.len()
                )
            }),
        }
    }

    /// Whether each edge is listed as often in one direction as in the other. The sums of a hash over the edges and
    /// over their reverses agree if so, and otherwise with a chance of about 2⁻⁶⁴.
    fn is_symmetric(&self) -> bool {
        let hash = |from: Vertex, to: Vertex| {
            let mixed = (u64::from(from) << 32 | u64::from(to)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(31)
        };
        let balance = self.data.members.iter().fold(0_u64, |sum, members| match *members {
            [from, to] => sum.wrapping_add(hash(from, to)).wrapping_sub(hash(to, from)),
            _ => sum,
        });
        balance == 0 && self.updates.is_empty()
    }
}
