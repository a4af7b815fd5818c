//! The sample in the docs of `Reader`.

pub(crate) fn main() -> hypertide::io::Result<()> {
    use hypertide::io::{Kind, Reader};
    let roads = Reader::new().kind(Kind::DirectedGraph).weighted(true).read_from(&b"1 2 0.5"[..], "roads.txt")?;
    assert_eq!(roads.to_graph()?.weights, [0.5]);
    Ok(())
}
