//! Draws the charts of `docs/performance.md` from its tables.

use std::fs;
use std::path::Path;

use hypertide::io::plot;

/// An image `![COLUMN](charts/NAME.svg)` gets a bar for each row of the last table above it: the number that
/// starts the cell in that column, beside the row's first cell. After `COLUMN: ` may come more of the title.
pub(crate) fn draw() {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
    let page = fs::read_to_string(docs.join("performance.md")).expect("the page");
    let (mut rows, mut in_table) = (Vec::<Vec<&str>>::new(), false);
    for line in page.lines() {
        if line.starts_with('|') && !in_table {
            rows.clear();
        }
        in_table = line.starts_with('|');
        if in_table {
            rows.push(line.trim_matches('|').split('|').map(str::trim).collect());
        }
        let Some((title, path)) = line.strip_prefix("![").and_then(|image| image.strip_suffix(')')?.split_once("]("))
        else {
            continue;
        };
        let name = title.split_once(": ").map_or(title, |(name, _)| name);
        let column = rows[0].iter().position(|&cell| cell == name).unwrap_or_else(|| panic!("no column {name}"));
        let number = |cell: &str| cell.replace(',', "").split(['×', ' ']).next()?.parse().ok();
        let bars = rows[2..].iter().filter_map(|row| Some((row[0].replace('`', ""), number(row[column])?)));
        fs::write(docs.join(path), plot::bars(title, bars)).expect("a chart is written");
        println!("docs/{path}");
    }
}
