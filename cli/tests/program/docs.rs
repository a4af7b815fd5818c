//! The commands in the docs run.

use std::fs;
use std::path::Path;

use crate::shell::Shell;

#[test]
fn every_command_on_the_samples_succeeds() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let files_in = |folder| fs::read_dir(root.join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let shell = Shell::with(&[]);
    fs::create_dir(shell.path("examples")).unwrap();
    for sample in files_in("examples") {
        fs::copy(&sample, shell.path("examples").join(sample.file_name().unwrap())).unwrap();
    }
    let pages = files_in("docs").filter(|path| path.extension() == Some("md".as_ref())).chain([root.join("README.md")]);
    let text = String::from_iter(pages.map(|page| fs::read_to_string(page).unwrap()));
    let commands = text
        .lines()
        .filter_map(|line| line.strip_prefix("hypertide ").or(line.strip_prefix("cargo run --release -- ")));
    let commands = Vec::from_iter(commands.filter(|line| line.contains("examples/")));
    assert!(commands.len() >= 9, "{commands:?}");
    commands.into_iter().for_each(|line| drop(shell.run(&line.replace('"', ""))));
}
