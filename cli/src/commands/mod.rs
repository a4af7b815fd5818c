//! One file for each command: its `Args`, whose doc comment is its help, and its `run`.

use crate::failure::Result;

macro_rules! commands {
    ($($name:ident => $module:ident,)*) => {
        #[derive(Debug, clap::Subcommand)]
        pub(crate) enum Command {
            $($name($module::Args),)*
        }

        impl Command {
            pub(crate) fn run(&self) -> Result {
                match self {
                    $(Self::$name(args) => $module::run(args),)*
                }
            }
        }
    };
}

mod adsorption;
mod betweenness;
mod bfs;
mod completions;
mod components;
mod convert;
mod cores;
mod counts;
mod generate;
mod info;
mod line_graph;
mod mis;
mod motifs;
mod pagerank;
mod simulate;
mod sssp;
mod temporal;
mod triads;
mod triangles;
mod truss;

// In the order of `--help`.
commands! {
    Info => info,
    Motifs => motifs,
    Temporal => temporal,
    Triads => triads,
    Triangles => triangles,
    Truss => truss,
    Cores => cores,
    Components => components,
    Bfs => bfs,
    Sssp => sssp,
    Pagerank => pagerank,
    Betweenness => betweenness,
    Mis => mis,
    Adsorption => adsorption,
    Simulate => simulate,
    LineGraph => line_graph,
    Convert => convert,
    Generate => generate,
    Completions => completions,
}
