//! The `hypertide` program.

/// With huge pages, and without giving memory back between steps, most jobs take a fifth less time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    hypertide_cli::main(std::env::args_os().collect()).into()
}
