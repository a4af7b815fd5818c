//! How an analysis presents itself to the front ends.

use std::any::Any;
use std::collections::BTreeMap;

use super::job::Job;
use super::words::meaning;
use crate::io::{Caveats, Seeds};
use crate::{Lists, Vertex};

/// An analysis as a command, and as the native half of a Python class.
pub struct Description {
    /// The name of the command.
    pub name: &'static str,
    /// One line for the list of commands.
    pub about: &'static str,
    /// What follows the flags in the command's help.
    pub examples: &'static str,
    /// What it needs of its file.
    pub needs: &'static [Need],
    /// Its own options.
    pub options: &'static [OptionSpec],
    /// Makes the job. An option that was not given is left to the analysis's own default.
    pub bind: fn(&Arguments) -> Job,
}

impl Description {
    fn offers(&self, switch: OptionSpec) -> bool {
        self.options.iter().any(|option| option.name == switch.name)
    }

    /// What it needs of its file, given whether the option `weighted` is on.
    pub fn needs(&self, is_weighted: bool) -> Vec<Need> {
        self.needs.iter().copied().chain(is_weighted.then_some(Need::Weights)).collect()
    }

    /// Whether [`warnings`](Self::warnings) can have any.
    pub fn has_caveats(&self) -> bool {
        self.offers(UNWEIGHTED) || self.offers(UNDIRECTED)
    }

    /// The warnings on what the data has and this result goes without. An analysis that weights or directions would
    /// change shows it by offering [`UNWEIGHTED`] or [`UNDIRECTED`], with which users say that they know.
    pub fn warnings(&self, arguments: &Arguments, caveats: &Caveats) -> Vec<String> {
        let is_open = |switch: OptionSpec| self.offers(switch) && !arguments.has(switch.name);
        let uses_weights = self.needs(arguments.has(WEIGHTED.name)).contains(&Need::Weights);
        let ignores_weights = is_open(UNWEIGHTED) && !uses_weights;
        let remedy = if self.offers(WEIGHTED) { "--weighted uses them, and " } else { "" };
        let ignored =
            caveats.weights.as_ref().map(|note| format!("{note}; {remedy}--unweighted says that this is meant"));
        let directions =
            caveats.directions.as_ref().map(|note| format!("{note}, and --undirected says that this is meant"));
        [
            ignored.filter(|_| ignores_weights),
            caveats.unread_weights.clone().filter(|_| uses_weights || is_open(UNWEIGHTED) && self.offers(WEIGHTED)),
            caveats.pin_weights.clone().filter(|_| uses_weights),
            directions.filter(|_| is_open(UNDIRECTED)),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    /// If these arguments ask for an exact count that could be estimated, the options that an estimate would replace.
    pub fn estimate_instead_of(&self, arguments: &Arguments) -> Option<Vec<&'static str>> {
        let estimate = self.options.iter().find(|option| option.name == "estimate" && !arguments.has(option.name))?;
        // An estimate is of the whole hypergraph, and stands in for no count at one place.
        if arguments.has("around") || arguments.has("candidates") {
            return None;
        }
        Some(estimate.conflicts.iter().copied().filter(|name| arguments.has(name)).collect())
    }
}

/// Asks for the weighted form of an analysis.
pub const WEIGHTED: OptionSpec = OptionSpec {
    conflicts: &["unweighted"],
    ..OptionSpec::new("weighted", "", OptionKind::Switch, "Follow each edge or hyperedge in proportion to its weight")
};

/// Says that the data's weights are meant to go unused.
pub const UNWEIGHTED: OptionSpec =
    OptionSpec::new("unweighted", "", OptionKind::Switch, "Ignore the file's weights without a warning");

/// Says that the data's directions are meant to go unused.
pub const UNDIRECTED: OptionSpec = OptionSpec {
    conflicts: &["directed"],
    ..OptionSpec::new(
        "undirected",
        "",
        OptionKind::Switch,
        "Ignore the directions that the file declares, without a warning",
    )
};

/// What a command needs of its file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    /// It is read as a graph, even without `--graph`.
    Graph,
    /// Every hyperedge must have a time.
    Times,
    /// An edge list's third column is taken as weights.
    Weights,
}

/// One option of an analysis.
#[derive(Clone, Copy)]
pub struct OptionSpec {
    /// Its name in Python, such as `k_in`. The flag is then `--k-in`.
    pub name: &'static str,
    /// What stands for its value in the help.
    pub placeholder: &'static str,
    /// What it holds.
    pub kind: OptionKind,
    /// Its line in the help.
    pub help: &'static str,
    /// Whether it must be given.
    pub is_required: bool,
    /// The options that cannot go with it.
    pub conflicts: &'static [&'static str],
    /// The option without which it would do nothing.
    pub requires: Option<&'static str>,
}

impl OptionSpec {
    /// An option that may be left out.
    pub const fn new(name: &'static str, placeholder: &'static str, kind: OptionKind, help: &'static str) -> Self {
        Self { name, placeholder, kind, help, is_required: false, conflicts: &[], requires: None }
    }
}

/// What an option holds. Each variant names the type that [`Arguments`] gives for it.
///
/// The program checks ranges before it reads any file. Python leaves that to the analysis.
#[derive(Clone, Copy)]
pub enum OptionKind {
    /// A `u32` from this number up.
    U32(u32),
    /// A `u32` from the one number to the other.
    Between(u32, u32),
    /// A `u64`.
    U64,
    /// An `f64` that passes this test, which the text puts into words.
    Real(fn(f64) -> bool, &'static str),
    /// One of these words, as a `String`.
    Choice(&'static [&'static str]),
    /// A `Vertex` of the data.
    Vertex,
    /// A length of time in the data's unit, as an `i64`.
    Duration,
    /// `Seeds`, which the program reads from a file.
    Seeds,
    /// Sets of vertices as `Lists`, which the program reads from a file.
    Sets,
    /// An index from 0 and a count, as `(u32, u32)`.
    Shard,
    /// On if it is given. It has no value.
    Switch,
    /// Asks for the table that has the option's name, which the program writes to a CSV file. It has no value.
    Table,
    /// Asks for the pins in the table `pins` as a hypergraph, which the program writes to a file in the format that its
    /// name or `--to` gives. It has no value.
    Part,
}

/// The options that were given, with ids and times already in the library's terms.
#[derive(Default)]
pub struct Arguments {
    /// Each has the type that its [`OptionKind`] names.
    pub given: BTreeMap<&'static str, Box<dyn Any>>,
    /// Whether batches may follow the first result.
    pub has_batches: bool,
}

impl Arguments {
    /// Whether an option was given.
    pub fn has(&self, name: &str) -> bool {
        self.given.contains_key(name)
    }

    /// The value of an option, if it was given.
    pub fn get<T: Clone + 'static>(&self, name: &str) -> Option<T> {
        Some(self.given.get(name)?.downcast_ref::<T>().expect("the type of the option's kind").clone())
    }

    /// The value of an option that must be given.
    pub fn required<T: Clone + 'static>(&self, name: &str) -> T {
        self.get(name).expect("the front ends insist on required options")
    }

    /// The vertices that the options name. Their numbers must not go to other ids while the job is tracked.
    pub fn vertices(&self, description: &Description) -> Vec<Vertex> {
        let of = |option: &OptionSpec| match option.kind {
            OptionKind::Vertex => self.get(option.name).map(|vertex| vec![vertex]),
            OptionKind::Sets => self.get(option.name).map(|sets: Lists| sets.items().to_vec()),
            OptionKind::Seeds => self.get(option.name).map(|all: Seeds| all.seeds.iter().map(|seed| seed.0).collect()),
            _ => None,
        };
        description.options.iter().filter_map(of).flatten().collect()
    }

    /// What the word of a choice stands for in a list, if the option was given.
    pub fn choice<T: Copy>(&self, name: &str, words: &[(&str, T)]) -> Option<T> {
        self.get(name).map(|word: String| meaning(name, &word, words).expect("the front ends check the word"))
    }

    /// Passes an option to its setter, if it was given.
    pub fn set<A, T: Clone + 'static>(&self, analysis: A, name: &str, setter: fn(A, T) -> A) -> A {
        self.get(name).into_iter().fold(analysis, setter)
    }
}
