//! The formats with a header of counts: KONECT, Matrix Market, hMETIS and METIS.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if !hypertide_fuzz::claims_much(input) {
        hypertide_fuzz::read(input, &["out.h", "h.mtx", "h.hgr", "h.metis"], &[]);
    }
});
