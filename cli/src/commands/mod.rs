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

mod completions;
mod convert;
mod generate;
mod info;

// In the order of `--help`.
commands! {
    Info => info,
    Convert => convert,
    Generate => generate,
    Completions => completions,
}
