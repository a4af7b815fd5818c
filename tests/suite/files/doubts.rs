//! What looks wrong in a file gets a note that names the way to settle it, and a clean file gets none.

use super::{assert_clean, listing, read_as};

/// A file's name and flags, its text, words of its one note, and flags under which it has no note.
const DOUBTFUL: &[(&str, &str, &str, &str)] = &[
    (
        "h --graph",
        "20\t1157\t1232\tA\n40\t1157\t1191\tA\n40\t1232\t1191\tB\n",
        "first column looks like a time",
        "--columns time,from,to",
    ),
    ("h", "1385982020 454 640\n1385982020 1 939\n", "first column looks like a time", "--columns time,node,..."),
    ("h", "31/01/2024,a,b\n01/02/2024,b,c\n", "first column looks like a time", "--columns _,node,..."),
    ("h", "1 2 0.5\n2 3 7\n", "last column looks like a time or a weight", "--graph"),
    ("h", "1 2 1082040961\n3 4 1082155839\n", "last column", "--format snap"),
    ("h", "a,b,c,2019\nb,c,2020\n", "last column", "--format lines"),
    ("h", "e1: a b\ne2: b c\n", "seems to name the hyperedge", "--columns edge,node,..."),
    ("h", "0 1 1\n1 0 1\n1 1 0\n", "looks like a matrix", "--format lines"),
    ("h", "2 4\n1 2 3\n2 3 4\n", "seems to count", "--format hmetis"),
    ("h", "gene1\tgene2\nA\tB\n", "looks like a heading", "--columns from=gene1,to=gene2"),
    ("h --graph", "p q score\nA B 1\nB C 2\n", "looks like a heading", "--columns from=p,to=q"),
    ("h --graph", "1 2\n2 3 4\n3 4 5 6\n", "`4` were dropped (2 times, first on line 2)", "--format adjlist"),
    ("h --graph", "a,b,c\nb,c,d\n", "were dropped", "--columns from,to"),
    ("h --graph --weighted", "1 2 1082040961\n3 4 1082155839\n", "were read as weights", "--columns from,to,time"),
    ("h", "e1\ta b c\ne2\tb c d\n", "only tabs", "--split tab"),
    ("h", "1 2 3\t5\n2 3\t6\n", "just as tabs do", "--format timed"),
    ("h", "Ann Lee,Bob Roy\nBob Roy,Cy\n", "`Ann Lee` is several ids (2 times, first on line 1)", "--split ,"),
    (
        "h",
        "news,#ai\n#ml,#ai\n#data\n",
        "skipped as a comment, though it looks like data (2 times, first on line 2)",
        "--comments none",
    ),
    ("h", "a,b\n%c,d\n", "skipped as a comment", "--comments %"),
    ("h", "// remark\na b\n", "`//` was read as an id", "--comments /"),
    ("h", "a b\nc NULL\nd NULL\n", "missing value, but was read as an id (2 times, first on line 2)", "--missing NULL"),
    ("h.csv", "edge,node\nNA,a\n", "missing value", "--missing none"),
    ("h.csv", "edge,node\np,a|b\nq,b|c\n", "--split '|'", "--split |"),
    ("h.csv", "edge,node\np,\"a, b\"\nq,\"c, d\"\n", "--split ','", "--split none"),
    ("h.csv", "edge,node\np,a b c\nq,b c\n", "--split space", "--split space"),
    ("h.csv", "edge,node\np,x\np,\"['a', 'b']\"\n", "once, on line 3", "--split ,"),
    ("h.csv", "from,to\nx@a,\"y@a, z@a\"\n", "hold a list", "--split ,"),
    (
        "h.csv --graph",
        "source,target,weight\na,b,2\n\nb,a,9\n",
        "`b,a` is given again with another weight, and takes the last (once, on line 4)",
        "--duplicates last",
    ),
    ("h.csv", "edge,node,weight\nx,a,1\nx,b,2\n", "differ in weight", "--duplicates max"),
    (
        "h.csv",
        "edge,node,date\n7,a,2024-01-01\n7,b,2024-01-02\n",
        "differ in time",
        "--columns edge=edge,edge=date,time=date",
    ),
    ("h.csv", "edge,node,date\nx,a,31/01/2024\n", "was left out", "--time-format %d/%m/%Y"),
    ("h.csv", "edge,node,date\nx,a,20240131\n", "YYYYMMDD", "--time-format number"),
    ("h.csv", "edge,node,weight\nx,a,heavy\n", "was left out", "--columns _=weight"),
    ("h.csv", "edge;node;weight\nx;a;1,234\n", "all weights were left out", "--columns _=weight"),
    ("h.csv", "source,target,weight\r\na,b,7\r\nb,c,\r\n", "taken as 1 (once, on line 3)", "--columns _=weight"),
    ("h.csv", "source,target\na,b\nSource: a lab\n", "has one end", "--comments S"),
    ("h.csv", "a,b\nsource,target\na,b\n", "above the header", "--format lines"),
];

#[test]
fn each_doubt_comes_once_and_its_flag_settles_it() {
    for &(run, text, words, flags) in DOUBTFUL {
        let notes = read_as(run, text).notes;
        assert!(notes.len() == 1 && notes[0].contains(words), "{run} {text:?}: {notes:?}");
        assert_eq!(read_as(&format!("{run} {flags}"), text).notes, [""; 0], "{run} {flags} {text:?}");
    }
}

#[test]
fn what_only_the_file_can_mend_is_named_with_its_line() {
    for (run, text, words) in [
        ("h.csv", "from,to\n99999,100000\n1,1e+05\n", "`1e+05` is a number in scientific notation"),
        ("h.csv", "edge,node\n1,2\n1.23457E+11,2\n", "scientific notation"),
        ("h", "a b\nb c\nx [1\n", "has a bracket without its partner"),
        ("h.csv", "source,target,weight\na,b,2\nTotal,,2\n", "row of totals, and was left out"),
        ("h.csv", "edge,node,weight\np,a,2\nGrand total,,2\n", "row of totals, and was left out"),
        ("h.csv", "source,target,weight\na,b,2\nSUM,SUM,2\n", "row of totals, but was read"),
    ] {
        let notes = read_as(run, text).notes;
        assert!(notes.len() == 1 && notes[0].contains(words) && notes[0].contains("on line 3"), "{text:?}: {notes:?}");
    }
}

#[test]
fn clean_files_that_come_close_get_no_note() {
    for (run, text) in [
        ("h", "1 2 3\n2 3 4\n3 4 5\n"),
        ("h", "10 20 30\n10 20 40\n20 30 40\n"),
        ("h", "a,b\n1,2\nb,1\n"),
        ("h", "# a title\n#second\na b\n#old line\nb c\n"),
        ("h", "#source,target\na,b\n"),
        ("h", "1 2\n#3 4\n"),
        ("h", "c#,java\nc++,c#\n"),
        ("h", "1e5,2e7\nabc,1e5\n"),
        ("h", "\"NA\",US\n"),
        ("h", "sum,integral\nlimit,sum\n"),
        ("h --graph", "3 2\n1 2\n2 3\n"),
        ("h --graph", "1 2 0.5\n2 3 4\n"),
        ("h --graph", "1 2 1\n2 3 2\n"),
        ("h --graph", "1 2 1082040961\n3 4 1082155839\n"),
        ("h --graph", "a b friend\nb c friend\nc a foe\n"),
        ("h --graph", "a b # remark\nb c\n"),
        ("h.csv", "edge,node\np,\"Lee, A.\"\np,\"Kim, B.\"\nq,\"Kim, B.\"\nq,\"Roy, C.\"\n"),
        ("h.csv", "edge,node\nr,olive oil\nr,olive\nr,oil\ns,sea salt\ns,oil\n"),
        ("h.csv", "source,target\nsp|P1|A,sp|P2|B\n"),
        ("h.csv", "edge,node,weight\nx,a,2\nx,b,\n"),
        ("h.csv --graph", "source,target,weight\na,b,2\nb,a,2\n"),
        ("h.csv --directed", "source,target,weight\na,b,2\nb,a,3\n"),
    ] {
        assert_eq!(read_as(run, text).notes, [""; 0], "{run} {text:?}");
    }
}

#[test]
fn tabs_alone_separate_names_with_blanks() {
    assert_clean("h --graph", "New York\tLos Angeles\nBoston\tNew York\n", "Los Angeles New York | Boston New York");
    assert_clean("h", "Lee, A.\tKim, B.\nRoy, C.\n", "Kim, B. Lee, A. | Roy, C.");
    let late = format!("{}a\tNew York\n", "a\tb\n".repeat(5000));
    assert!(
        listing(&read_as("h", &late)).ends_with("| New York a")
            && read_as("h", &late).labels.find_vertex(&hypertide::io::Id::string("York")).is_none()
    );
}

#[test]
fn a_sorted_file_of_triples_is_no_contact_list() {
    let triples =
        (0..40).flat_map(|a| (a + 1..40).flat_map(move |b| (b + 1..40).map(move |c| format!("{a} {b} {c}\n"))));
    assert_eq!(read_as("h", &String::from_iter(triples)).notes, [""; 0]);
    let contacts = (0..5000).map(|step| format!("{} {} {}\n", 20 * (step / 3), 1100 + step % 7, 1103 + step % 11));
    assert!(read_as("h", &String::from_iter(contacts)).notes[0].contains("5000 times, first on line 1"));
}

#[test]
fn caveats_tell_what_a_result_may_leave_unused() {
    let found = |run, text| {
        let caveats = read_as(run, text).caveats();
        [caveats.weights, caveats.unread_weights, caveats.directions].map(|note| note.is_some())
    };
    assert_eq!(found("g --graph", "source,target,weight\na,b,1\nb,c,2\n"), [true, false, false]);
    assert_eq!(found("g --graph", "source,target,weight\na,b,2\nb,c,2\n"), [false; 3]);
    for text in ["source,target,km\na,b,5\n", "1 2 5\n2 3 7\n", "a b {'km': 5}\n", "% sym positive\n1 2 3\n"] {
        assert_eq!(found("g --graph", text), [false, true, false], "{text}");
    }
    for text in
        [",source,target,year\n0,a,b,2024\n", "1 2 1082040961\n2 3 1082155839\n", "# Directed graph\n1 2\n2 1\n"]
    {
        assert_eq!(found("g --graph", text), [false; 3], "{text}");
    }
    for text in ["# Directed graph\n1 2\n", "% asym unweighted\n1 2\n", "Source,Target,Type\na,b,Directed\n"] {
        assert_eq!([found("g --graph", text)[2], found("g --directed", text)[2]], [true, false], "{text}");
    }
}
