//! Reads a file whose ids are words, and follows two results through an update file. Run it in the clone's root.

use hypertide::io::{self, Dataset, Updates};
use hypertide::{Cores, Cpu, Hypergraph, Live, Motifs};

pub(crate) fn main() -> Result<(), Box<dyn std::error::Error>> {
    let Dataset { data, mut labels, .. } = io::read("examples/recipes.txt")?;
    let mut live = Live::new(Hypergraph::from_data(Cpu::default(), &data)?);
    let motifs = live.track(Motifs::new())?;
    let cores = live.track(Cores::new())?;

    for lines in Updates::open("examples/recipe-changes.txt")? {
        live.apply(&lines?.to_batch(&mut labels)?)?;
        println!("{} connected triples", live[motifs].total());
    }
    for (vertex, core) in live[cores].iter() {
        println!("{} is in the {core}-core", labels.vertex_id(vertex));
    }
    Ok(())
}
