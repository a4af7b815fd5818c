//! The command of any analysis, made from its description.

use std::any::Any;
use std::io::{self, Write};
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, ValueParser};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};
use hypertide::frontend::{Arguments, Description, OptionKind, OptionSpec, Table, Value, WEIGHTED};
use hypertide::io::{Kind, Labels, Seeds, csv_cell, write_file};

use crate::failure::{Failure, Result, warn_of};
use crate::flags::{Backend, Shared};
use crate::runner::{Input, Session, check_folder, text};

pub(super) fn command(description: &Description) -> Command {
    let command = Command::new(description.name).args(description.options.iter().map(flag));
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
        OptionKind::Seeds | OptionKind::Table => value_parser!(PathBuf),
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
    let flags = Shared::from_arg_matches(matches).unwrap_or_else(|error| error.exit());
    let given = || {
        description.options.iter().filter(|option| matches.value_source(option.name) == Some(ValueSource::CommandLine))
    };
    let tables = given().filter(|option| matches!(option.kind, OptionKind::Table));
    let files = Vec::from_iter(tables.map(|option| (option.name, parsed::<PathBuf>(matches, option))));
    files.iter().try_for_each(|(_, path)| check_folder(path))?;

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
        let what = if arguments.has("estimate") { "--estimate" } else { description.name };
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
    for (name, path) in files {
        let table = session.live.report(&ticket)?.take_table(name).expect("an option names a table of its analysis");
        write_file(path, |out| write_csv(&table, &session.labels, out))?;
    }
    Ok(())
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
        OptionKind::Table | OptionKind::Switch => Box::new(()),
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
    for row in table.rows() {
        let cells =
            row.iter().flat_map(|cell| if let Value::List(items) = cell { items } else { std::slice::from_ref(cell) });
        for (at, cell) in cells.enumerate() {
            write!(out, "{}{}", if at == 0 { "" } else { "," }, csv_cell(&text(cell, labels)))?;
        }
        writeln!(out)?;
    }
    Ok(())
}
