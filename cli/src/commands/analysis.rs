//! The command of any analysis, made from its description.

use std::any::Any;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, ValueParser};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};
use hypertide::frontend::{Arguments, Description, Job, Need, OptionKind, OptionSpec, Table, Ticket, Value, WEIGHTED};
use hypertide::io::{Format, Kind, Labels, Seeds, csv_cell, write_file};

use crate::failure::{Failure, Result, warn, warn_of};
use crate::flags::{Backend, Shared, format_parser};
use crate::runner::{Followed, Form, Input, Part, Session, State, check_folder, text};

/// The flag that names the format in which a part of the hypergraph is written.
const TO: &str = "to";

pub(super) fn command(description: &Description) -> Command {
    let command = with_options(Command::new(description.name), description);
    Shared::augment_args(command).about(description.about).after_help(description.examples)
}

/// Adds the analysis's own flags.
pub(super) fn with_options(mut command: Command, description: &Description) -> Command {
    for option in description.options {
        command = command.arg(flag(option));
        if matches!(option.kind, OptionKind::Part) {
            let help = format!("The format of --{} [default: by the name of its file]", option.name);
            let to = Arg::new(TO).long(TO).value_name("FORMAT").value_parser(format_parser());
            command = command.arg(to.requires(option.name).help(help));
        }
    }
    command
}

fn flag(option: &OptionSpec) -> Arg {
    let flag = Arg::new(option.name).long(option.name.replace('_', "-"));
    let flag = flag.help(option.help).required(option.is_required).conflicts_with_all(option.conflicts);
    let flag = option.requires.into_iter().fold(flag, Arg::requires);
    let parser: ValueParser = match option.kind {
        OptionKind::Switch => return flag.action(ArgAction::SetTrue),
        OptionKind::U32(least) => value_parser!(u32).range(i64::from(least)..).into(),
        OptionKind::Between(least, most) => value_parser!(u32).range(i64::from(least)..=i64::from(most)).into(),
        OptionKind::U64 => value_parser!(u64).into(),
        OptionKind::Real(fits, range) => (move |text: &str| text.parse().ok().filter(|&x| fits(x)).ok_or(range)).into(),
        OptionKind::Choice(words) => PossibleValuesParser::new(words).into(),
        OptionKind::Vertex => value_parser!(String),
        OptionKind::Duration => duration.into(),
        OptionKind::Seeds | OptionKind::Sets | OptionKind::Table | OptionKind::Part => value_parser!(PathBuf),
        OptionKind::Shard => shard.into(),
    };
    flag.value_name(option.placeholder)
        .value_parser(parser)
        .allow_hyphen_values(matches!(option.kind, OptionKind::Duration))
}

/// The unit is known only once the file is read.
fn duration(text: &str) -> Result<String, &'static str> {
    if text.starts_with('-') { Err("a length of time must not be negative") } else { Ok(text.into()) }
}

fn shard(text: &str) -> Result<(u32, u32), &'static str> {
    let numbers = text.split_once('/').and_then(|(part, parts)| part.parse::<u32>().ok().zip(parts.parse().ok()));
    let valid = numbers.filter(|&(part, parts)| parts > 0 && part <= parts);
    valid.map(|(part, parts)| (part % parts, parts)).ok_or("expected a part and a number of parts, such as 2/8")
}

/// A result that the user asks for, with its own flags. The default is `info`, which has no description.
#[derive(Default)]
pub(super) struct Request {
    pub(super) description: Option<&'static Description>,
    pub(super) matches: ArgMatches,
    pub(super) part: Part,
}

pub(super) fn run(description: &'static Description, matches: &ArgMatches) -> Result {
    let mut flags = Shared::from_arg_matches(matches).unwrap_or_else(|error| error.exit());
    flags.command = description.name;
    run_all(
        &flags,
        &[Request { description: Some(description), matches: matches.clone(), part: Part::default() }],
        None,
    )
}

/// Follows some results through the batches on one store, and then writes their files.
pub(super) fn run_all(flags: &Shared, requests: &[Request], state: Option<State>) -> Result {
    requests.iter().try_for_each(Request::check_files)?;
    let mut input = Input::read(flags, &Vec::from_iter(requests.iter().flat_map(Request::needs)), state)?;
    input.writes_files |= requests.iter().any(|request| request.files().next().is_some());
    let (jobs, advice): (Vec<_>, Vec<_>) =
        requests.iter().map(|request| request.bind(&mut input)).collect::<Result<_>>()?;
    let is_graph = input.dataset.kind != Kind::Hypergraph;
    let on_graph = |job: &Option<Job>| is_graph && job.as_ref().is_none_or(|job| job.takes(true));
    let form = match (jobs.iter().any(on_graph), jobs.iter().all(on_graph)) {
        (_, true) if is_graph => Form::Graph,
        (true, _) => Form::Both,
        _ => Form::Hypergraph,
    };
    let mut session = Session::open(input, form)?;
    if let [Some(advice)] = &advice[..] {
        session.advise_if_long(advice.clone());
    }
    let track = |job: &Option<Job>| {
        session.timed(|stores| job.as_ref().map(|own| stores.get_mut(on_graph(job)).track(own)).transpose())
    };
    let tickets = jobs.iter().map(track).collect::<Result<Vec<_>>>()?;
    let all = || requests.iter().zip(&jobs).zip(&tickets);
    session.follow(&Vec::from_iter(all().map(|((request, job), ticket)| {
        Followed::new(request.part.clone(), on_graph(job), move |live| match ticket {
            Some(ticket) => live.report(ticket),
            None => super::info::describe(live),
        })
    })))?;
    for ((request, job), ticket) in all() {
        if let Some((own, ticket)) = job.as_ref().zip(ticket.as_ref()) {
            let track = |job: &Job| session.timed(|stores| stores.get_mut(false).track(job));
            let afterwards = own.afterwards.as_deref().map(track).transpose()?;
            request.write_files(&session, on_graph(job), afterwards.as_ref().unwrap_or(ticket))?;
        }
    }
    Ok(())
}

impl Request {
    fn given(&self) -> impl Iterator<Item = &'static OptionSpec> {
        let options = self.description.iter().flat_map(|description| description.options);
        options.filter(|option| self.matches.value_source(option.name) == Some(ValueSource::CommandLine))
    }

    pub(super) fn needs(&self) -> Vec<Need> {
        let is_weighted = self.given().any(|option| option.name == WEIGHTED.name);
        self.description.map_or(Vec::new(), |description| description.needs(is_weighted))
    }

    /// The files that it writes. A part of the hypergraph has a format, and a table has none.
    fn files(&self) -> impl Iterator<Item = Result<(&'static str, PathBuf, Option<Format>)>> {
        self.given().filter(|option| matches!(option.kind, OptionKind::Table | OptionKind::Part)).map(|option| {
            let path = parsed::<PathBuf>(&self.matches, option);
            let format =
                matches!(option.kind, OptionKind::Part).then(|| format_of(&path, &self.matches)).transpose()?;
            Ok((option.name, path, format))
        })
    }

    fn check_files(&self) -> Result {
        self.files().try_for_each(|file| check_folder(&file?.1))
    }

    /// Returns the job, and the advice to give if it turns out to be long.
    fn bind(&self, input: &mut Input<'_>) -> Result<(Option<Job>, Option<String>)> {
        let (Some(description), flags) = (self.description, input.flags) else { return Ok((None, None)) };
        let mut arguments = Arguments { has_batches: input.has_batches(), ..Arguments::default() };
        for option in self.given() {
            arguments.given.insert(option.name, argument(option, &self.matches, input)?);
        }
        input.remembered.extend(arguments.vertices(description));
        if description.has_caveats() {
            description.warnings(&arguments, &input.caveats()).iter().for_each(|note| warn_of(flags.name(), note));
        }
        let job = (description.bind)(&arguments);
        if flags.backend == Backend::Cuda && !job.has_cuda {
            let option = ["around", "candidates", "s", "simple"].into_iter().find(|name| arguments.has(name));
            let what = option.map_or(description.name.into(), |name| format!("--{name}"));
            return Err(Failure::usage(format_args!("{what} runs only on the CPU: use --backend cpu")));
        }
        Ok((Some(job), description.estimate_instead_of(&arguments).map(|replaced| advice(&replaced))))
    }

    fn write_files(&self, session: &Session<'_>, on_graph: bool, ticket: &Ticket) -> Result {
        let live = session.stores.get(on_graph);
        for file in self.files() {
            let (name, path, format) = file?;
            let table = live.report(ticket)?.take_table(if format.is_some() { "pins" } else { name });
            let table = table.expect("an option names a table of its analysis");
            if format.is_some() {
                let pin = |row: &[Value]| {
                    if let [Value::Hyperedge(key), Value::Vertex(v), ..] = *row { Some((key, v)) } else { None }
                };
                let part = live.dataset(session.labels.clone())?.part(table.map(pin).into_iter().flatten());
                session.as_read(part)?.write(path, format)?.iter().for_each(warn);
            } else {
                write_file(path, |out| write_csv(&table, &session.labels, out))?;
            }
        }
        Ok(())
    }
}

/// The format in which a part is to be written. It is settled first, so that a long run does not end in doubt of it.
fn format_of(path: &Path, matches: &ArgMatches) -> Result<Format> {
    let unknown = || Failure::usage(format_args!("{}: its name stands for no format, so give --to", path.display()));
    matches.get_one(TO).copied().or_else(|| Format::from_path(path)).ok_or_else(unknown)
}

fn parsed<T: Clone + Send + Sync + 'static>(matches: &ArgMatches, option: &OptionSpec) -> T {
    matches.get_one(option.name).cloned().expect("the option was given")
}

/// The value of a flag in the library's terms.
fn argument(option: &OptionSpec, matches: &ArgMatches, input: &mut Input<'_>) -> Result<Box<dyn Any>> {
    Ok(match option.kind {
        OptionKind::U32(_) | OptionKind::Between(..) => Box::new(parsed::<u32>(matches, option)),
        OptionKind::U64 => Box::new(parsed::<u64>(matches, option)),
        OptionKind::Real(..) => Box::new(parsed::<f64>(matches, option)),
        OptionKind::Choice(_) => Box::new(parsed::<String>(matches, option)),
        OptionKind::Shard => Box::new(parsed::<(u32, u32)>(matches, option)),
        OptionKind::Vertex => Box::new(input.vertex(&parsed::<String>(matches, option))?),
        OptionKind::Duration => Box::new(input.duration(&parsed::<String>(matches, option))?),
        OptionKind::Table | OptionKind::Part | OptionKind::Switch => Box::new(()),
        OptionKind::Sets => {
            let path = parsed::<PathBuf>(matches, option);
            if path.as_os_str() == "-"
                && [input.flags.file.as_ref(), input.flags.updates.as_ref()].contains(&Some(&path))
            {
                return Err(Failure::usage(format_args!(
                    "--{} and another file cannot both be standard input",
                    option.name
                )));
            }
            let (sets, notes) = input.flags.reading.reader(&[]).read_sets(&path, &mut input.dataset.labels)?;
            notes.iter().for_each(|note| warn_of(&path, note));
            Box::new(sets)
        }
        OptionKind::Seeds => {
            let (path, has_all) = (parsed::<PathBuf>(matches, option), input.has_all_vertices());
            let dataset = &mut input.dataset;
            let seeds = if has_all { Seeds::read(path, dataset) } else { Seeds::read_any(&path, &mut dataset.labels) }?;
            input.named.extend(seeds.seeds.iter().map(|&(vertex, ..)| vertex));
            Box::new(seeds)
        }
    })
}

/// What the notice of a long exact count suggests.
fn advice(replaced: &[&str]) -> String {
    let instead =
        replaced.first().map(|name| format!(", in place of --{},", name.replace('_', "-"))).unwrap_or_default();
    format!("--estimate 0.01{instead} gives the common motifs to within 1%, usually much sooner")
}

fn write_csv(table: &Table, labels: &Labels, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}", table.headings.join(","))?;
    table.try_for_each(|row| {
        let cells =
            row.iter().flat_map(|cell| if let Value::List(items) = cell { items } else { std::slice::from_ref(cell) });
        for (at, cell) in cells.enumerate() {
            write!(out, "{}{}", if at == 0 { "" } else { "," }, csv_cell(&text(cell, labels)))?;
        }
        writeln!(out)
    })
}
