//! Printed lists, and NetworkX's edge lists with attributes.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| hypertide_fuzz::read(input, &["h"], &["weight=km"]));
