//! Text formats that are not read. Each would pass for lines of ids, so it is refused by its name.

use crate::Result;
use crate::comments::data_lines;
use crate::error::bail;

/// The name of a format, and the way to convert it.
type Foreign = (&'static str, String);

/// Refuses a text in a known format that is not read. `name` is the file's, in lower case.
pub(super) fn refuse(text: &str, name: &str, has_columns: bool) -> Result<()> {
    let start = &text[..(0..=text.len().min(1 << 14)).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0)];
    let lines = Vec::from_iter(data_lines(start).take(32).map(|(_, line)| line.to_ascii_lowercase()));
    let found = xml(start.trim_start()).or_else(|| by_first_lines(&lines)).or_else(|| by_name(name));
    // A file that is refused with advice on its columns must be read once that is followed.
    match found.filter(|(_, way)| !(has_columns && way.contains("--columns"))) {
        Some((name, way)) => {
            bail!("this is {name}, which is not read: {way}. If it is lines of ids, give --format lines")
        }
        None => Ok(()),
    }
}

pub(crate) fn through_networkx(call: &str) -> String {
    format!("in Python, hypertide.Graph(networkx.{call}) reads it, and its write(\"graph.csv\") converts it")
}

fn as_table(program: &str) -> String {
    format!("export it from {program} as a CSV table")
}

fn xml(start: &str) -> Option<Foreign> {
    let lower = start.strip_prefix('<').map(|_| start.to_ascii_lowercase())?;
    let opens =
        |tag: &str| lower.match_indices(tag).any(|(at, _)| lower[at + tag.len()..].starts_with([' ', '>', '\n', '\r']));
    Some(if opens("<graphml") {
        ("GraphML, an XML format", through_networkx("read_graphml(path)"))
    } else if opens("<gexf") {
        ("GEXF, an XML format", through_networkx("read_gexf(path)"))
    } else if opens("<html") || opens("<!doctype html") || opens("<table") {
        ("an HTML page", "if it came from a download, fetch the raw file instead".into())
    } else if lower.starts_with("<?xml") || lower.starts_with("<!") || lower.contains("</") || lower.contains("/>\n") {
        ("an XML file", as_table("its program"))
    } else {
        return None;
    })
}

/// `lines` are the first that hold data, in lower case.
fn by_first_lines(lines: &[String]) -> Option<Foreign> {
    let first = lines.first()?.as_str();
    let starts = |marks: &[&str]| marks.iter().any(|mark| first.starts_with(mark));
    let past = |remarks: &[&str]| {
        let is_remark =
            |line: &&String| remarks.iter().any(|remark| line.starts_with(remark) || remark.trim() == *line);
        Vec::from_iter(lines.iter().skip_while(is_remark).take(2).map(String::as_str)).join(" ")
    };
    let is_dimacs = |line: &str| {
        let words = Vec::from_iter(line.split_whitespace().take(4));
        matches!(words[..], ["p", kind, nodes, edges]
            if kind.parse::<u64>().is_err() && nodes.parse::<u64>().is_ok() && edges.parse::<u64>().is_ok())
    };
    Some(if starts(&["*vertices", "*network", "*edges", "*arcs"]) {
        ("a Pajek file", through_networkx("read_pajek(path)"))
    } else if past(&["creator ", "version "]).strip_prefix("graph").is_some_and(|rest| rest.trim().starts_with('[')) {
        ("a GML file", through_networkx("read_gml(path, label=\"id\")"))
    } else if is_dot(&without_c_comments(&lines.join("\n"))) {
        ("a DOT file of Graphviz", through_networkx("nx_pydot.read_dot(path)"))
    } else if is_dimacs(&past(&["c ", "c\t"])) {
        ("a DIMACS file", "keep the lines that start with a or e, and give --columns _,from,to".into())
    } else if starts(&["leda.graph"]) {
        ("a LEDA file", through_networkx("read_leda(path)"))
    } else if starts(&[">>graph6<<", ">>sparse6<<"]) {
        ("a graph6 or sparse6 file", through_networkx("read_graph6(path)"))
    } else if past(&[]).strip_prefix("dl").is_some_and(|rest| rest.replace([' ', ','], "").starts_with("n=")) {
        ("a DL file of UCINET", as_table("UCINET or Gephi"))
    } else if starts(&["nodedef>", "*node data", "*tie data", "(tlp "]) {
        ("a GDF, VNA or TLP file", as_table("Gephi"))
    } else if first.trim_start_matches("weighted").strip_prefix("adjacency").is_some_and(|kind| kind.ends_with("graph"))
    {
        ("an adjacency file of Ligra or Hygra", "write one edge or hyperedge a line".into())
    } else if starts(&["ty  - ", "fn clarivate", "fn thomson", "pmid- ", "@article{", "@inproceedings{", "@book{"]) {
        (
            "a bibliography in RIS, BibTeX or a tagged format",
            as_table("its database") + ", and give --columns and --split",
        )
    } else if starts(&["!gaf-version"]) {
        ("a GAF file of the Gene Ontology", "give --comments ! --columns _,_,node,_,edge".into())
    } else if starts(&["version https://git-lfs."]) {
        ("a pointer of Git LFS and not the data", "fetch the file with git lfs pull".into())
    } else {
        return None;
    })
}

/// The text after the comments of C and C++ that it starts with.
fn without_c_comments(mut text: &str) -> String {
    while let Some(end) =
        [("//", "\n"), ("/*", "*/")].iter().find(|(start, _)| text.starts_with(start)).map(|pair| pair.1)
    {
        text = text.split_once(end).map_or("", |(_, rest)| rest.trim_start());
    }
    text.to_owned()
}

/// Whether a text starts like `strict digraph name {`.
fn is_dot(text: &str) -> bool {
    let Some((head, _)) = text.split_once('{') else { return false };
    let head = head.strip_prefix("strict").unwrap_or(head).trim();
    let name = head.strip_prefix("di").unwrap_or(head).strip_prefix("graph");
    name.is_some_and(|name| {
        let is_one_word = name.trim_start().chars().all(|letter| letter.is_alphanumeric() || letter == '_');
        name.is_empty() || name.trim_start().starts_with('"') || (name.starts_with(char::is_whitespace) && is_one_word)
    })
}

/// Formats that have no mark of their own.
fn by_name(name: &str) -> Option<Foreign> {
    Some(match name.rsplit_once('.')?.1 {
        "g6" | "s6" => ("a graph6 or sparse6 file", through_networkx("read_graph6(path)")),
        "sif" => ("a SIF file of Cytoscape", "if each line has one target, give --columns from,_,to".into()),
        "tgf" => ("a TGF file", "keep the lines after the one with #, and give --graph".into()),
        "lgl" => ("an LGL file", "convert it with igraph's Read_Lgl and write_ncol".into()),
        "gmx" => ("a GMX file, with a gene set in each column", "transpose it, and name it .gmt".into()),
        "multiline_adjlist" => ("a multiline adjacency list", through_networkx("read_multiline_adjlist(path)")),
        "yaml" | "yml" => ("a YAML file", "load it in Python, and give its lists to Hypergraph".into()),
        _ => return None,
    })
}
