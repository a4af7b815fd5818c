//! Tables, with each kind of value of `--columns`.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let columns =
        ["edge,node,...", "edge=a,edge=b,node=c,time=b", "node=a,node=b", "_=weight", "time,node,node,weight"];
    hypertide_fuzz::read(input, &["h.csv"], &columns);
});
