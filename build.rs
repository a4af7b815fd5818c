//! Tells the tests whether real data is at hand, so that those that need it are reported as skipped without.

fn main() {
    println!("cargo::rerun-if-env-changed=HYPERTIDE_DATA");
    if std::env::var_os("HYPERTIDE_DATA").is_some_and(|folder| !folder.is_empty()) {
        println!("cargo::rustc-cfg=has_data");
    }
}
