//! Dates, numbers and lengths of time. A time that is read must read back the same from what is written for it.
#![no_main]

use hypertide_io::{Dataset, Format, Reader};

fn read(times: &str) -> Option<Dataset> {
    let lines = String::from_iter(times.lines().map(|time| format!("a\t{time}\n")));
    Reader::new().format(Format::Timed).read_from(lines.as_bytes(), "h").ok()
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some(Dataset { data, labels, .. }) = read(text.split('|').next().unwrap_or("")) else { return };
    let _ = text.split('|').map(|length| (labels.duration(length), labels.exact_duration(length))).count();
    let written = String::from_iter(data.times.iter().flatten().map(|&time| labels.time_in_updates(time) + "\n"));
    let copy = read(&written).unwrap();
    let scale = 10_i64.pow(labels.time_decimals() - copy.labels.time_decimals());
    assert!(copy.data.times.iter().map(|time| time.map(|time| time * scale)).eq(data.times));
});
