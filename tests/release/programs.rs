//! The examples of 0.1.0 and the samples of its docs run, and print what they printed then.

use std::cell::RefCell;
use std::fmt::Debug;

thread_local! {
    static PRINTED: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

/// Takes the place of the standard macro in the programs below, so that they can stay as they were written.
macro_rules! println {
    ($($argument:tt)*) => {
        super::PRINTED.with_borrow_mut(|lines| lines.push(format!($($argument)*)))
    };
}

#[path = "samples/analytics.rs"]
mod analytics;
#[path = "examples/cohesive_groups.rs"]
mod cohesive_groups;
#[path = "examples/contagion.rs"]
mod contagion;
#[path = "samples/engine.rs"]
mod engine;
#[path = "samples/front_page.rs"]
mod front_page;
#[path = "samples/graphs.rs"]
mod graphs;
#[cfg(feature = "io")]
#[path = "samples/reader.rs"]
mod reader;
#[path = "samples/readme.rs"]
mod readme;
#[cfg(feature = "io")]
#[path = "examples/recipes.rs"]
mod recipes;

fn printed_by<E: Debug>(main: fn() -> Result<(), E>) -> Vec<String> {
    PRINTED.take();
    main().unwrap();
    PRINTED.take()
}

#[test]
fn cohesive_groups_prints_the_pins_that_entered() {
    assert_eq!(printed_by(cohesive_groups::main), Vec::from_iter(include_str!("examples/cohesive_groups.out").lines()));
}

#[test]
fn contagion_prints_each_round() {
    assert_eq!(printed_by(contagion::main), Vec::from_iter(include_str!("examples/contagion.out").lines()));
}

#[test]
#[cfg(feature = "io")]
fn recipes_prints_the_totals_and_the_cores() {
    // The example names its files by relative paths. No other test here depends on the current folder.
    std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/release")).unwrap();
    assert_eq!(printed_by(recipes::main), Vec::from_iter(include_str!("examples/recipes.out").lines()));
}

/// Each sample makes its own assertions.
#[test]
fn the_samples_of_the_docs_hold() {
    for main in [readme::main, front_page::main, analytics::main, graphs::main, engine::main] {
        main().unwrap();
    }
    #[cfg(feature = "io")]
    reader::main().unwrap();
}
