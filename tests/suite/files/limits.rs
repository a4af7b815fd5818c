//! Small files that ask for much are refused.

use std::io::{self, Read, Write};

use flate2::{Compression, write::GzEncoder};
use hypertide::io::{Reader, Updates};

use super::{assert_refused, parse};

#[test]
fn an_endless_line_is_refused() {
    let error = Reader::new().read_from(b"1,2\n".chain(io::repeat(b'7')), "h").unwrap_err();
    assert_eq!(error.to_string(), "h: line 2: the line is longer than the limit of 64 MiB");
    let error = Updates::from_stream(io::repeat(b'+'), "u").next().unwrap().unwrap_err();
    assert!(error.to_string().contains("64 MiB"));
}

#[test]
fn deep_json_is_refused() {
    assert_refused("h.json", format!("{{\"metadata\": {{\"a\": {}", "[".repeat(100_000)), "limit of 128");
    let nested = format!("{}{}", "[".repeat(200), "]".repeat(200));
    assert_refused("h.json", format!(r#"{{"incidences": [{{"attrs": {{"a": {nested}}}}}]}}"#), "limit of 128");
}

#[test]
fn gzip_that_expands_without_end_is_refused() {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all("1\n".repeat(1 << 19).as_bytes()).unwrap();
    assert_refused("h.gz", encoder.finish().unwrap().repeat(600), "gzip expands more than 200 times");
}

#[test]
fn headers_and_large_ids_allocate_nothing() {
    assert_refused("h.hgr", "1 4000000000\n1\n", "past the limit");
    assert_refused("h.hgr", "999999999999 2\n1\n", "cut short");
    assert_refused("h.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 2 999999999999\n", "cut short");
    assert_eq!(parse("h", "% sym unweighted\n% 999999999999 9 9\n1 2000000000\n").unwrap().data.members.len(), 1);
}
