//! `--backend`.

use crate::shell::Shell;

#[test]
#[cfg(not(feature = "cuda"))]
fn a_program_without_cuda_says_so() {
    Shell::with(&[("h.txt", "1,2\n")]).fails("info h.txt --backend cuda", 1, "built without CUDA");
}

/// Each command that has whole numbers for results prints the same on both back ends.
#[test]
#[cfg(feature = "cuda")]
fn cuda_gives_the_results_of_the_cpu() {
    let shell = Shell::with(&[]);
    shell.run("generate chung-lu h.txt --vertices 30 --hyperedges 60");
    shell.run("generate updates u.txt --from h.txt --batches 2 --size 10");
    for command in ["motifs", "triads", "truss", "cores --values"] {
        let [cpu, cuda] = ["cpu", "cuda"].map(|backend| {
            let mut lines = shell.json(&format!("{command} h.txt --updates u.txt --backend {backend}"));
            lines.iter_mut().for_each(|line| line["seconds"] = 0.into());
            lines
        });
        assert_eq!(cpu, cuda, "{command}");
    }
}

#[test]
#[cfg(feature = "cuda")]
fn what_is_missing_is_named_the_driver_first() {
    let libraries = std::env::var("LD_LIBRARY_PATH").unwrap_or_default();
    let Some(driver) = libraries.split(':').find(|folder| folder.contains("without-gpu/driver")) else { return };
    let shell = Shell::with(&[("h.txt", "1,2\n")]);
    for (variable, value, words) in [
        ("LD_LIBRARY_PATH", "", "no NVIDIA driver"),
        ("LD_LIBRARY_PATH", driver, "NVRTC (libnvrtc)"),
        ("HYPERTIDE_STAND_IN_MEMORY", "100", "out of device memory"),
    ] {
        let mut command = shell.command("info h.txt --backend cuda");
        command.env(variable, value);
        assert!(crate::shell::outputs(command, 1).1.contains(words), "{words}");
    }
}
