//! HIF, and the JSON of XGI and hypergraphx.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| hypertide_fuzz::read(input, &["h.json", "h.hgx.json"], &[]));
