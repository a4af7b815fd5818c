//! The program, run as a user runs it.

mod analytics;
mod answers;
mod backends;
mod commands;
mod docs;
mod estimates;
mod faults;
mod legible;
mod measures;
mod motifs;
mod real_data;
mod release;
mod shell;
mod state;
mod streams;
mod triads;
mod warnings;
mod watch;
