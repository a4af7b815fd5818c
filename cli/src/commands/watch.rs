use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, Command};
use hypertide::ANALYSES;
use hypertide::frontend::Need;

use super::analysis::{self, Request};
use crate::failure::{Failure, Result};
use crate::flags::Shared;
use crate::runner::{Part, Settings, State};

const EXAMPLES: &str = "\
Without FILE it starts empty. With --window, a FILE that is - or a pipe is a live stream of events.

Examples:
  hypertide watch papers.txt --track motifs --track \"truss --k-in 1\" --updates changes.txt
  hypertide watch --track components --updates - --state kept --json
  tail -f mail.txt | hypertide watch - --format timed --window 7d --step 1h --late 5m --track cores --json";

const SHARED: [&str; 6] = ["directed", "graph", "updates", "window", "step", "json"];

/// Keep several results current on one store, under updates or a live stream of events
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("file", |file| file.required(false)))]
pub(crate) struct Args {
    /// A result to keep current: a command with its own flags, in quotes. Give it once for each
    #[arg(long, value_name = "COMMAND")]
    track: Vec<String>,
    /// Keep every batch in this folder before its line is printed, and go on from there at the next start
    #[arg(long, value_name = "DIR")]
    state: Option<PathBuf>,
    /// How long a window waits for events out of order; later ones are counted and left out [default: 0]
    #[arg(long, value_name = "D")]
    late: Option<String>,
    #[command(flatten)]
    shared: Shared,
}

pub(crate) fn run(Args { mut track, state, late, shared: mut flags }: Args) -> Result {
    (flags.command, flags.lengths.late) = ("watch", late);
    // A mistake in the flags must not leave a folder behind.
    let mut requests = parse_all(&track)?;
    if flags.file.is_none() && flags.lengths.window.is_some() && !state.as_ref().is_some_and(|folder| folder.is_dir()) {
        return Err(Failure::usage("--window needs a file of events, or - for standard input"));
    }
    flags.reading.graph |= requests.iter().any(|request| request.needs().contains(&Need::Graph));
    let mut state = state.as_deref().map(State::open).transpose()?;
    if let Some(state) = &mut state {
        if let Some(kept) = state.kept_settings() {
            adopt(kept, &mut flags)?;
            if track.is_empty() {
                track.clone_from(&kept.track);
                requests = parse_all(&track)?;
            }
        }
        let (reading, lengths) = (&flags.reading, flags.lengths.clone());
        let (graph, directed, time_format) =
            (reading.graph || reading.directed, reading.directed, reading.time_format.clone());
        state.set_settings(Settings { track, graph, directed, time_format, lengths });
    }
    if flags.lengths.late.is_some() && flags.lengths.window.is_none() {
        return Err(Failure::usage("--late needs --window"));
    }
    analysis::run_all(&flags, &requests, state)
}

/// Fills in the flags that a state folder has. Those that decide what the store holds cannot change.
fn adopt(kept: &Settings, flags: &mut Shared) -> Result {
    let refuse = |what: &str| {
        Err(Failure::usage(format_args!("the state folder was made {what}: leave that flag out, or use a new folder")))
    };
    let (lengths, reading) = (&mut flags.lengths, &mut flags.reading);
    for (name, given, kept) in [
        ("window", &mut lengths.window, &kept.lengths.window),
        ("step", &mut lengths.step, &kept.lengths.step),
        ("from", &mut lengths.from, &kept.lengths.from),
    ] {
        match kept {
            _ if given.is_none() || given == kept => given.clone_from(kept),
            Some(kept) => return refuse(&format!("with --{name} {kept}")),
            None => return refuse(&format!("without --{name}")),
        }
    }
    if reading.directed && !kept.directed || reading.graph && !kept.graph {
        return refuse(if reading.directed { "without --directed" } else { "for a hypergraph, without --graph" });
    }
    if flags.updates.is_some() && lengths.window.is_some() {
        return refuse("for events in a window, without --updates");
    }
    (reading.graph, reading.directed) = (kept.graph, kept.directed);
    lengths.late = lengths.late.take().or(kept.lengths.late.clone());
    reading.time_format = reading.time_format.take().or(kept.time_format.clone());
    Ok(())
}

/// The results that the values of `--track` ask for. A command that comes again is named with `_2`, `_3` and so on.
fn parse_all(tracks: &[String]) -> Result<Vec<Request>> {
    let mut requests = tracks.iter().map(|text| parse(text)).collect::<Result<Vec<_>>>()?;
    for at in (0..requests.len()).rev() {
        let before = requests[..at].iter().filter(|other| other.part.name == requests[at].part.name).count();
        if before > 0 {
            requests[at].part.name += &format!("_{}", before + 1);
        }
    }
    Ok(requests)
}

fn parse(text: &str) -> Result<Request> {
    let refuse = |cause: &str| {
        Failure::usage(format_args!("in --track \"{text}\": {}", cause.trim_start_matches("error: ").trim()))
    };
    let words = shlex::split(text).ok_or_else(|| refuse("a quote is never closed"))?;
    let names = PossibleValuesParser::new(["info"].into_iter().chain(ANALYSES.iter().map(|analysis| analysis.name)));
    let description = ANALYSES.iter().find(|analysis| words.first().is_some_and(|name| name == analysis.name));
    let command = Command::new("--track").no_binary_name(true).allow_negative_numbers(true).disable_help_flag(true);
    let command = command.arg(Arg::new("command").value_name("COMMAND").value_parser(names).required(true));
    let command = command.arg(Arg::new("values").long("values").action(ArgAction::SetTrue));
    // Options say that they cannot go with some of the shared flags, which therefore must exist. Those are refused below.
    let command = command.args(SHARED.map(|name| Arg::new(name).long(name).num_args(0..=1).hide(true)));
    let command = description.into_iter().fold(command, analysis::with_options);
    let matches = command.try_get_matches_from(&words).map_err(|error| refuse(&error.to_string()))?;
    if let Some(name) = SHARED.into_iter().find(|name| matches.contains_id(name)) {
        return Err(refuse(&format!("--{name} is a flag of watch itself, and goes outside the quotes")));
    }
    Ok(Request {
        description,
        part: Part { name: words[0].clone(), shows_values: matches.get_flag("values") },
        matches,
    })
}
