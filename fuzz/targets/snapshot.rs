//! Snapshots. Each gets the right checksum, so that the damage reaches what lies behind that.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut crc = flate2::Crc::new();
    crc.update(input);
    let sealed = [input, &crc.sum().to_le_bytes()].concat();
    if let Ok(dataset) = hypertide_io::Reader::new().dual(crc.sum() % 4 == 0).read_from(&sealed[..], "h.tide") {
        hypertide_fuzz::check(&dataset, (crc.sum() >> 8) as u8);
    }
});
