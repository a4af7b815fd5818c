//! Plain and timed lines, edge lists, adjacency lists and gene sets; and recognising, gzip and encodings before them.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let names = ["h", "h.temporal.txt", "h.snap", "h.adjlist", "h.gmt"];
    hypertide_fuzz::read(input, &names, &["from,to,weight,time", "time,from,to"]);
});
