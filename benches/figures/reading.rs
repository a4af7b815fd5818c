//! Reading files: text against snapshots, and how each format scales.

use std::path::Path;

use hypertide::io::{Dataset, Format, Labels, read};
use hypertide::{Cpu, Hypergraph, HypergraphData, generate};
use tempfile::TempDir;

use crate::inputs::hypergraphs;
use crate::measure::{median, table, timed};

fn bytes_in(folder: &Path) -> u64 {
    let files = folder.read_dir().expect("our own folder");
    files.map(|file| file.and_then(|file| file.metadata()).expect("our own file").len()).sum()
}

pub(crate) fn run() {
    let folder = TempDir::new().expect("a scratch folder");
    let written = |dataset: &Dataset, name: &str, format| {
        let path = folder.path().join(name);
        dataset.write(&path, Some(format)).expect("room to write");
        path
    };
    let once = |path: &Path| timed(|| read(path).expect("a file of our own")).1;
    let reading = |path: &Path| median(|| once(path));

    table("File | Reading the text | Loading the snapshot | Ratio (target 5×) | Building the store after either");
    for (name, data) in hypergraphs(&["threads-math-sx"]) {
        let dataset = Dataset::from_hypergraph(data, Labels::default());
        let [text, snapshot] =
            [Format::Lines, Format::Tide].map(|format| reading(&written(&dataset, format.name(), format)));
        let build = median(|| timed(|| Hypergraph::from_data(Cpu::default(), &dataset.data)).1);
        println!("| {name} | {text:.4} s | {snapshot:.4} s | {:.1}× | {build:.4} s |", text / snapshot);
    }

    table("Format | 50,000 hyperedges | 500,000 | Time | Bytes | Time for ten times the bytes (target: at most 12×)");
    for &format in Format::ALL {
        let [(small, few), (large, many)] = [50_000, 500_000].map(|count| {
            let times = (0..count.into()).map(Some).collect();
            let data = match format {
                Format::Snap => (0..count).map(|at| [at / 4, at % 9973]).collect(),
                _ => generate::power_law(count / 4, count, 3 * count, 1).expect("valid sizes"),
            };
            let dataset = Dataset::from_hypergraph(HypergraphData { times, ..data }, Labels::default());
            let ending = match format {
                Format::Benson => "-nverts.txt",
                Format::Hmetis => ".hgr",
                _ => "",
            };
            let before = bytes_in(folder.path());
            (written(&dataset, &format!("{format}{count}{ending}"), format), bytes_in(folder.path()) - before)
        });
        // In turn, so that both meet the same load on the machine. The turn with the median ratio counts.
        let mut turns = [(); 5].map(|()| {
            // The small file is read once more, untimed, to undo what the large one did to the caches.
            let [before, large, _, after] = [&small, &large, &small, &small].map(|path| once(path));
            [before.midpoint(after), large]
        });
        turns.sort_by(|a, b| (a[1] / a[0]).total_cmp(&(b[1] / b[0])));
        let [small, large] = turns[2];
        // Ten times the hyperedges have longer ids and times, and so more than ten times the bytes.
        let (time, bytes) = (large / small, many as f64 / few as f64);
        println!("| {format} | {small:.4} s | {large:.4} s | {time:.1}× | {bytes:.1}× | {:.1}× |", 10.0 * time / bytes);
    }
}
