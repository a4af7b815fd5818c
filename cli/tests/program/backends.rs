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

/// The folder of the stand-in, and the one into which pip has put both versions of NVRTC, if the tests run on those.
#[cfg(feature = "cuda")]
fn stand_in_folders() -> Option<[String; 2]> {
    let libraries = std::env::var("LD_LIBRARY_PATH").ok()?;
    let find = |part| libraries.split(':').find(|folder| folder.contains(part));
    Some([find("without-gpu/driver")?, find("without-gpu/nvrtc")?.split("/nvidia/").next()?].map(String::from))
}

#[test]
#[cfg(feature = "cuda")]
fn what_is_missing_is_named_the_driver_first() {
    let Some([driver, packages]) = stand_in_folders() else { return };
    let (shell, too_new) = (Shell::with(&[("h.txt", "1,2\n")]), format!("{driver}:{packages}/nvidia/cu13/lib"));
    for (variable, value, words) in [
        ("LD_LIBRARY_PATH", "", "no NVIDIA driver"),
        ("LD_LIBRARY_PATH", &driver, "NVRTC (libnvrtc)"),
        ("LD_LIBRARY_PATH", &too_new, "needs a driver for CUDA 13, and this one is for CUDA 12.9: get `pip install"),
        ("HYPERTIDE_STAND_IN_MEMORY", "100", "out of device memory"),
    ] {
        let mut command = shell.command("info h.txt --backend cuda");
        command.env(variable, value);
        assert!(crate::shell::outputs(command, 1).1.contains(words), "{words}");
    }
}

/// No folder of NVRTC is on the search path: Python is asked where its packages are, and version 13 suits this driver.
#[test]
#[cfg(feature = "cuda")]
fn the_self_test_finds_nvrtc_13_from_pip_and_runs_every_kernel() {
    let Some([driver, packages]) = stand_in_folders() else { return };
    let shell = Shell::with(&[]);
    let mut command = shell.command("selftest --backend cuda --seconds 0");
    command.env("LD_LIBRARY_PATH", driver).env("PYTHONPATH", packages).env("HYPERTIDE_STAND_IN_VERSION", "13000");
    let (report, _) = crate::shell::outputs(command, 0);
    for words in ["stand-in, sm_80", "for CUDA 13.0", "NVRTC 13.0", "kernels have run.", "jobs agree with the CPU."] {
        assert!(report.contains(words), "{words} in {report}");
    }
}

#[test]
#[cfg(feature = "cuda")]
fn a_failing_self_test_still_prints_its_report() {
    let Some(_) = stand_in_folders() else { return };
    let shell = Shell::with(&[]);
    let mut command = shell.command("selftest --seconds 0");
    command.env("HYPERTIDE_STAND_IN_MEMORY", "100");
    let (report, message) = crate::shell::outputs(command, 1);
    assert!(report.contains("FAILED out of device memory") && message.contains("jobs failed"), "{report}{message}");
}

#[test]
fn the_self_test_checks_the_repairs_of_the_cpu() {
    assert!(Shell::with(&[]).run("selftest --backend cpu --seconds 0").0.contains("jobs agree with the CPU."));
}
