//! The command of any analysis, made from its description.

use std::any::Any;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, ValueParser};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};
use hypertide::frontend::{Arguments, Description, OptionKind, OptionSpec, Table, Value, WEIGHTED};
use hypertide::io::{Format, Kind, Labels, Seeds, csv_cell, write_file};

use crate::failure::{Failure, Result, warn, warn_of};
use crate::flags::{Backend, Shared, format_parser};
use crate::runner::{Input, Session, check_folder, text};

/// The flag that names the format in which a part of the hypergraph is written.
const TO: &str = "to";

pub(super) fn command(description: &Description) -> Command {
    let mut command = Command::new(description.name);
    for option in description.options {
        command = command.arg(flag(option));
        if matches!(option.kind, OptionKind::Part) {
            let help = format!("The format of --{} [default: by the name of its file]", option.name);
            let to = Arg::new(TO).long(TO).value_name("FORMAT").value_parser(format_parser());
            command = command.arg(to.requires(option.name).help(help));
        }
    }
    Shared::augment_args(command).about(description.about).after_help(description.examples)
}

fn flag(option: &OptionSpec) -> Arg {
    let flag = Arg::new(option.name).long(option.name.replace('_', "-"));
    let flag = flag.help(option.help).required(option.is_required).conflicts_with_all(option.conflicts);
    let parser: ValueParser = match option.kind {
        OptionKind::Switch => return flag.action(ArgAction::SetTrue),
        OptionKind::U32(least) => value_parser!(u32).range(i64::from(least)..).into(),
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

pub(super) fn run(description: &Description, matches: &ArgMatches) -> Result {
    let mut flags = Shared::from_arg_matches(matches).unwrap_or_else(|error| error.exit());
    flags.command = description.name;
    let given = || {
        description.options.iter().filter(|option| matches.value_source(option.name) == Some(ValueSource::CommandLine))
    };
    let written = given().filter(|option| matches!(option.kind, OptionKind::Table | OptionKind::Part));
    let files = Vec::from_iter(written.map(|option| (option, parsed::<PathBuf>(matches, option))));
    files.iter().try_for_each(|(_, path)| check_folder(path))?;
    let part = files.iter().find(|(option, _)| matches!(option.kind, OptionKind::Part));
    let format = part.map(|(_, path)| format_of(path, matches)).transpose()?;

    let mut input = Input::read(&flags, &description.needs(given().any(|option| option.name == WEIGHTED.name)))?;
    input.writes_files |= !files.is_empty();
    let mut arguments = Arguments { has_batches: input.has_batches(), ..Arguments::default() };
    for option in given() {
        arguments.given.insert(option.name, argument(option, matches, &mut input)?);
    }
    if description.has_caveats() {
        description.warnings(&arguments, &input.caveats()).iter().for_each(|note| warn_of(&flags.file, note));
    }
    let job = (description.bind)(&arguments);
    if flags.backend == Backend::Cuda && !job.has_cuda {
        let option = ["estimate", "around", "candidates"].into_iter().find(|name| arguments.has(name));
        let what = option.map_or(description.name.into(), |name| format!("--{name}"));
        return Err(Failure::usage(format_args!("{what} runs only on the CPU: use --backend cpu")));
    }

    let as_graph = input.dataset.kind != Kind::Hypergraph && job.takes(true);
    let mut session = Session::open(input, as_graph)?;
    if let Some(replaced) = description.estimate_instead_of(&arguments) {
        session.advise_if_long(advice(&flags, &replaced));
    }
    let mut ticket = session.timed(|live| live.track(&job))?;
    session.follow(&|live| live.report(&ticket))?;
    if let Some(job) = &job.afterwards {
        ticket = session.timed(|live| live.track(job))?;
    }
    for (option, path) in files {
        let is_part = matches!(option.kind, OptionKind::Part);
        let table = session.live.report(&ticket)?.take_table(if is_part { "pins" } else { option.name });
        let table = table.expect("an option names a table of its analysis");
        if is_part {
            let pins =
                table.map(
                    |row| if let [Value::Hyperedge(key), Value::Vertex(v), ..] = *row { Some((key, v)) } else { None },
                );
            let part = session.live.dataset(session.labels.clone())?.part(pins.into_iter().flatten());
            session.as_read(part)?.write(path, format)?.iter().for_each(warn);
        } else {
            write_file(path, |out| write_csv(&table, &session.labels, out))?;
        }
    }
    Ok(())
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
        OptionKind::U32(_) => Box::new(parsed::<u32>(matches, option)),
        OptionKind::U64 => Box::new(parsed::<u64>(matches, option)),
        OptionKind::Real(..) => Box::new(parsed::<f64>(matches, option)),
        OptionKind::Choice(_) => Box::new(parsed::<String>(matches, option)),
        OptionKind::Shard => Box::new(parsed::<(u32, u32)>(matches, option)),
        OptionKind::Vertex => Box::new(input.vertex(&parsed::<String>(matches, option))?),
        OptionKind::Duration => Box::new(input.duration(&parsed::<String>(matches, option))?),
        OptionKind::Table | OptionKind::Part | OptionKind::Switch => Box::new(()),
        OptionKind::Sets => {
            let path = parsed::<PathBuf>(matches, option);
            if path.as_os_str() == "-" && [Some(&input.flags.file), input.flags.updates.as_ref()].contains(&Some(&path))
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
            let seeds = Seeds::read(parsed::<PathBuf>(matches, option), &mut input.dataset)?;
            input.named.extend(seeds.seeds.iter().map(|&(vertex, ..)| vertex));
            Box::new(seeds)
        }
    })
}

/// What the notice of a long exact count suggests.
fn advice(flags: &Shared, replaced: &[&str]) -> String {
    let backend = if flags.backend == Backend::Cpu { "" } else { " with --backend cpu" };
    let instead =
        replaced.first().map(|name| format!(", in place of --{},", name.replace('_', "-"))).unwrap_or_default();
    format!("--estimate 0.01{backend}{instead} gives the common motifs to within 1%, usually much sooner")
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
