//! Fuzzing: no damage to a file may panic a reader, a writer or the store.
//!
//! `HYPERTIDE_FUZZ=1000000 cargo test mutations` runs that many cases in place of a few thousand.

use hypertide::io::{Dataset, Format, Kind, Reader, Updates};
use hypertide::{Cpu, Hypergraph};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{RICH, snapshots};

const SAMPLES: [(&str, &[u8]); 19] = [
    ("h.txt", b"# remark\n1,2,\"a b\"\n007;x\n3 4\n"),
    ("h.temporal.txt", b"1,2\t100\n\"3,4\"\t2024-01-31T12:00:00.5+01:00\n"),
    ("h.snap", b"# Nodes: 3\n1 2 5\n2 3 6\n"),
    ("h.csv", b"Title\nedge;node;weight;time\nx;\"a\"\"b\";0,5;2024-01-31 12:00\n'=y;2;1;3\n"),
    ("g.csv", b"source,target,weight\n1,2,3\n2,,\n"),
    ("h.hgr", b"2 3 11\n5 1 2\n6 2 3\n1\n2\n3\n"),
    ("h.mtx", b"%%MatrixMarket matrix coordinate complex hermitian\n3 3 2\n2 1 1 2\n3 3 1 0\n"),
    ("h.mtx", b"%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n0\n2\n"),
    ("out.h", b"% bip weighted\n% 3 2 2\n1 1 2 10\n1 2 1 11.5\n"),
    ("out.h", b"% sym dynamic\n1 2 +1 5\n1 2 -1 6\n"),
    ("h.json", RICH.as_bytes()),
    (
        "h.json",
        br#"{"node-data": {"1": {"a": 1}}, "edge-data": {"e": {"timestamp": 5}}, "edge-dict": {"e": ["1", 2]}}"#,
    ),
    ("h.gmt", b"set one\thttp://x\tA\tB\nset two\t\tB\tC\n"),
    ("h.metis", b"3 2 1\n2 5\n1 5 3 6\n2 6\n"),
    ("h.adjlist", b"1 2 3\n2: 3\n4\n"),
    ("h.txt", b"[('a', 'b'), {1, 2.0},\n frozenset({3})]\n"),
    ("h.txt", b"1 2 {'weight': 2, 'km': [1]}\n2 3 {}\n"),
    (
        "h.json",
        br#"[{"hypergraph_type": "Hypergraph", "hypergraph_metadata": {"weighted": true}},
            {"type": "node", "idx": 1}, {"type": "edge", "interaction": [1, 2], "metadata": {"weight": 2}}]"#,
    ),
    ("h.tide", snapshots::VERSION_1),
];
const UPDATES: &[u8] = b"+ 1,2 @ 5 = 0.5\n- \"a b\",2\ncommit\n+ e: 4,5\n- e: 4\n- *: 1\n- e:\n";
const TOKENS: &str = "0|1|-1|\n|\r|\t| |,|;|:|\"|'|@|=|#|%|é|\u{feff}|1e999|nan|4294967296|9223372036854775807|\
                      18446744073709551615|-9223372036854775808|null|[|{|}|\\|2024-02-30|\"7\"";

fn mutated(sample: &[u8], rng: &mut impl Rng) -> Vec<u8> {
    let (mut bytes, tokens) = (sample.to_vec(), Vec::from_iter(TOKENS.split('|')));
    for _ in 0..rng.random_range(0..4) {
        let start = rng.random_range(0..=bytes.len());
        let end = bytes.len().min(start + [0, 1, 1, 2, 8, 1000].choose(rng).unwrap());
        let piece = match rng.random_range(0..5) {
            0 => Vec::new(),
            1 => (start..end).map(|_| rng.random()).take(8).collect(),
            2 => sample[rng.random_range(0..sample.len())..].iter().take(12).copied().collect(),
            _ => tokens.choose(rng).unwrap().as_bytes().to_vec(),
        };
        bytes.splice(start..end, piece);
    }
    bytes
}

/// Gives a damaged snapshot the right checksum, so that the damage reaches what lies behind that.
fn reseal(bytes: &mut [u8]) {
    if let Some((summed, sum)) = bytes.split_last_chunk_mut() {
        let mut crc = flate2::Crc::new();
        crc.update(summed);
        *sum = crc.sum().to_le_bytes();
    }
}

fn random_reader(rng: &mut impl Rng) -> Reader {
    Reader::new()
        .kind(*[Kind::Hypergraph, Kind::Hypergraph, Kind::Graph, Kind::DirectedGraph].choose(rng).unwrap())
        .format(Format::ALL.choose(rng).copied().filter(|_| rng.random_bool(0.1)))
        .dual(rng.random_bool(0.2))
        .distinct(rng.random_bool(0.2))
        .timed(rng.random_bool(0.2))
        .weighted(rng.random_bool(0.2))
}

fn use_up(mut dataset: Dataset, rng: &mut impl Rng) {
    // A pipe or a device is written in place, so this touches no disk.
    let format = Format::ALL.choose(rng).copied().filter(|&format| format != Format::Benson);
    if cfg!(unix) {
        let _ = dataset.write("/dev/null", format);
    }
    let _ = dataset.to_graph();
    let Ok(mut store) = Hypergraph::from_data(Cpu::default(), &dataset.data) else { return };
    let updates = Updates::from_stream(std::io::Cursor::new(mutated(UPDATES, rng)), "u").map_while(Result::ok);
    for text in dataset.updates.into_iter().chain(updates) {
        let _ = text.to_edge_batch(&mut dataset.labels);
        let _ = text.to_batch(&mut dataset.labels).map(|batch| store.apply(&batch));
    }
    store.check().unwrap();
}

#[test]
fn damaged_files_are_read_or_refused() {
    let cases = std::env::var("HYPERTIDE_FUZZ").map_or(20_000, |cases| cases.parse().unwrap());
    let mut read = 0;
    for seed in 0..cases {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let (name, sample) = *SAMPLES.choose(rng).unwrap();
        let mut bytes = mutated(sample, rng);
        if name == "h.tide" {
            reseal(&mut bytes);
        }
        let reader = random_reader(rng);
        let case = std::panic::AssertUnwindSafe(|| reader.read_from(&bytes[..], name).map(|data| use_up(data, rng)));
        let outcome = std::panic::catch_unwind(case);
        read +=
            u64::from(outcome.unwrap_or_else(|_| panic!("seed {seed}: {reader:?} {}", bytes.escape_ascii())).is_ok());
    }
    assert!((cases / 4..cases * 3 / 4).contains(&read), "{read} of {cases} were read");
}
