use std::io::{self, Write};
use std::path::PathBuf;

use hypertide::io::{Labels, csv_cell, plot, write_file};
use hypertide::{HyperedgeMotifs, Key, MotifCounts, Motifs, Significance};

use crate::failure::Result;
use crate::flags::Shared;
use crate::runner::{Job, Report, check_folder};

const EXAMPLES: &str = "\
Examples:
  hypertide motifs papers.txt
  hypertide motifs papers.txt --updates changes.txt --json
  hypertide motifs papers.txt --significance 5 --plot profile.svg";

/// The 26 h-motifs: connected triples of distinct hyperedges, by how they overlap
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Write a CSV row for each distinct vertex set after the last batch: its first hyperedge's name and 26 counts
    #[arg(long, value_name = "OUT")]
    per_hyperedge: Option<PathBuf>,
    /// Compare the counts with those of N random hypergraphs
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    significance: Option<u32>,
    /// The seed of the random hypergraphs
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Count only part I of N. Parts 1 to N add up to the whole; part 0 is part N
    #[arg(long, value_name = "I/N", value_parser = shard, conflicts_with_all = ["significance", "per_hyperedge"])]
    shard: Option<(u32, u32)>,
    #[command(flatten)]
    shared: Shared,
}

fn shard(text: &str) -> Result<(u32, u32), &'static str> {
    let numbers = text.split_once('/').and_then(|(part, parts)| part.parse::<u32>().ok().zip(parts.parse().ok()));
    let valid = numbers.filter(|&(part, parts)| parts > 0 && part <= parts);
    valid.map(|(part, parts)| (part % parts, parts)).ok_or("expected a part and a number of parts, such as 2/8")
}

pub(crate) fn run(args: &Args) -> Result {
    args.per_hyperedge.as_deref().map(check_folder).transpose()?;
    let mut job = Job::read(&args.shared, &[])?;
    job.writes_files |= args.per_hyperedge.is_some();
    on_hypergraph!(job, |session| {
        if let Some(samples) = args.significance {
            let compared = session.track(Significance::new(samples).seed(args.seed))?;
            session.follow(|live, report| {
                let found = &live[compared];
                describe(found.counts(), Some([found.significance(), found.profile()]), report);
                Ok(())
            })?;
        } else {
            let (part, parts) = args.shard.unwrap_or((0, 1));
            let counts = session.track(Motifs::new().shard(part, parts))?;
            session.follow(|live, report| {
                describe(&live[counts], None, report);
                Ok(())
            })?;
        }
        let Some(path) = &args.per_hyperedge else { return Ok(()) };
        let by_set = session.track(HyperedgeMotifs::new())?;
        let rows = session.live[by_set].iter().map(|(handle, row)| Ok((session.live.store().key(handle)?, row)));
        let rows = rows.collect::<Result<Vec<_>>>()?;
        Ok(write_file(path, |out| write_rows(&rows, &session.labels, out))?)
    })
}

fn regions() -> impl Iterator<Item = [bool; 7]> {
    (1..).map_while(MotifCounts::regions)
}

/// `compared` is the significances and the profile.
fn describe(counts: &MotifCounts, compared: Option<[[f64; 26]; 2]>, report: &mut Report<'_>) {
    report.field("counts", counts.counts());
    report.field("total", counts.total());
    if let Some([significance, profile]) = compared {
        report.field("significance", significance);
        report.field("profile", profile);
    }
    report.table(|| table(counts.counts(), regions(), compared));
    report.picture(|title| match compared {
        Some([_, profile]) => plot::motifs(&format!("{title}: profile"), profile.into_iter().zip(regions())),
        None => plot::motifs(title, counts.counts().map(|count| count as f64).into_iter().zip(regions())),
    });
}

/// A row for each motif, with a mark under each region of its Venn diagram that holds a vertex.
pub(super) fn table(
    counts: &[u128],
    regions: impl Iterator<Item = [bool; 7]>,
    compared: Option<[[f64; 26]; 2]>,
) -> String {
    const REGIONS: [&str; 7] = ["a", "b", "c", "ab", "bc", "ca", "abc"];
    let width = counts.iter().map(|count| count.to_string().len()).fold("count".len(), usize::max);
    let more = if compared.is_some() { "  significance  profile" } else { "" };
    let mut table = format!("motif  {}  {:>width$}{more}\n", REGIONS.join(" "), "count");
    for (index, (filled, count)) in regions.zip(counts).enumerate() {
        let mark = |(name, filled): (&&str, bool)| format!("{:<1$}", if filled { "x" } else { "." }, name.len());
        let marks = Vec::from_iter(REGIONS.iter().zip(filled).map(mark)).join(" ");
        let more =
            compared.map(|[significance, profile]| format!("{:14.3}{:9.3}", significance[index], profile[index]));
        table += &format!("{:>5}  {marks}  {count:>width$}{}\n", index + 1, more.unwrap_or_default());
    }
    table
}

fn write_rows(rows: &[(Key, &[u64; 26])], labels: &Labels, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "hyperedge{}", String::from_iter((1..=26).map(|id| format!(",m{id}"))))?;
    for &(key, counts) in rows {
        write!(out, "{}", csv_cell(&labels.hyperedge_text(key)))?;
        counts.iter().try_for_each(|count| write!(out, ",{count}"))?;
        writeln!(out)?;
    }
    Ok(())
}
