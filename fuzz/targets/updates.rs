//! Update files, files of seeds, and Benson's three files, which bars divide in the input.
#![no_main]

use std::fs;
use std::io::Cursor;

use hypertide_fuzz::FOLDER;
use hypertide_io::{Reader, Seeds, Updates};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut dataset = Reader::new().read_from(&b"1,a\t1970-01-01T00:00:00.5\n"[..], "h").unwrap();
    match input {
        [b's', seeds @ ..] => {
            fs::write(FOLDER.path().join("seeds"), seeds).unwrap();
            let _ = Seeds::read(FOLDER.path().join("seeds"), &mut dataset);
        }
        [b'b', parts @ ..] => {
            let paths = ["h-nverts.txt", "h-simplices.txt", "h-times.txt"].map(|name| FOLDER.path().join(name));
            let mut parts = parts.split(|&byte| byte == b'|');
            paths.iter().for_each(|path| fs::write(path, parts.next().unwrap_or_default()).unwrap());
            let _ = hypertide_io::read(&paths[0]).map(|dataset| hypertide_fuzz::check(&dataset, 1));
        }
        _ => Updates::from_stream(Cursor::new(input.to_vec()), "u").map_while(Result::ok).for_each(|text| {
            let _ = (
                text.note(&dataset.labels),
                text.to_batch(&mut dataset.labels),
                text.to_edge_batch(&mut dataset.labels),
            );
        }),
    }
});
