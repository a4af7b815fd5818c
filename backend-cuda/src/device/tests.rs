//! NVIDIA's compiler takes every kernel, and the stand-in catches what it is meant to.

use std::path::Path;
use std::process::Command;

use hypertide_core::{DeviceError, Error};

use super::discovery::System;
use super::{BLOCK, Device, Grid, Module, Nvrtc, StandIn};

/// On the stand-in, `without-gpu` has fetched both major versions. A machine with a GPU may have only the one that runs.
fn compiles_everything(major: i32) {
    let (running, named) = (Device::open(0).unwrap().0.nvrtc, Nvrtc::load(Path::new(&System::THIS.file_name(major))));
    let Some(nvrtc) = named.as_ref().or((running.version.major == major).then_some(running)) else {
        return assert!(StandIn::get().is_none(), "NVRTC {major} is missing");
    };
    // The oldest architecture of each generation that it has, from Volta on.
    let supported = Vec::from_iter(nvrtc.architectures.iter().copied().filter(|&known| known >= 70));
    for generation in supported.chunk_by(|a, b| a / 10 == b / 10) {
        for &module in Module::ALL {
            // A spill is made an error, since a compilation from NVRTC's cache has no log to show it.
            let options = ["--ptxas-options=--warn-on-spills", "--ptxas-options=--warning-as-error"];
            let (cubin, log) = nvrtc.compile(module.source(), generation[0], &options).unwrap();
            assert!(cubin.starts_with(b"\x7fELF") && !log.contains("warning #"), "sm_{}: {log}", generation[0]);
        }
    }
}

#[test]
#[cfg_attr(not(feature = "driver-tests"), ignore = "needs a driver")]
fn nvrtc_12_compiles_every_kernel_without_warnings_or_spills() {
    compiles_everything(12);
}

#[test]
#[cfg_attr(not(feature = "driver-tests"), ignore = "needs a driver")]
fn nvrtc_13_compiles_every_kernel_without_warnings_or_spills() {
    compiles_everything(13);
}

#[test]
#[cfg_attr(not(feature = "driver-tests"), ignore = "needs a driver")]
fn a_spill_fails_that_compilation() {
    let (nvrtc, sum) = (Device::open(0).unwrap().0.nvrtc, "for (int i = 0; i < 99; i++) a[i] = p[i];");
    let source = format!(
        "extern \"C\" __global__ void __launch_bounds__(1024, 2) spill(volatile long long *p) {{ long long a[99];
        _Pragma(\"unroll\") {sum} _Pragma(\"unroll\") for (int i = 99; i--;) p[i] = a[i] * a[98 - i]; }}"
    );
    let options = ["--ptxas-options=--warn-on-spills", "--ptxas-options=--warning-as-error"];
    assert!(nvrtc.compile(&source, 80, &options).unwrap_err().to_string().contains("spilled"));
}

#[test]
#[cfg_attr(not(feature = "driver-tests"), ignore = "needs a driver")]
fn a_device_newer_than_the_compiler_gets_ptx() {
    let (image, _) = Device::open(0).unwrap().0.nvrtc.compile(Module::Faulty.source(), 990, &[]).unwrap();
    assert!(String::from_utf8(image).unwrap().contains(".entry write_each"));
}

#[test]
#[cfg_attr(not(feature = "driver-tests"), ignore = "needs a driver")]
fn the_compiler_suits_the_driver_and_the_device() {
    let Some(stand_in) = StandIn::get() else { return };
    let open = |version, capability| {
        stand_in.set("VERSION", version);
        stand_in.set("CAPABILITY", capability);
        Device::open(0).map(|device| device.0.nvrtc.version.major).map_err(|error| error.to_string())
    };
    // NVRTC 13 has dropped Volta.
    assert_eq!([open(12_040, 80), open(13_000, 80), open(14_000, 80), open(13_000, 70)], [12, 13, 13, 12].map(Ok));
    assert!(open(11_080, 80).unwrap_err().contains("the driver is for CUDA 11.8"));
    assert!(open(12_040, 61).unwrap_err().contains("is sm_61"));
}

#[test]
#[cfg_attr(not(feature = "driver-tests"), ignore = "needs a driver")]
fn a_missing_device_is_named() {
    let error = Device::open(99).unwrap_err();
    assert!(matches!(error, Error::Device(DeviceError::NoDevice { ordinal: 99, .. })), "{error}");
}

/// What a faulty kernel makes of the numbers below `BLOCK`; `None` on a real GPU, where that is anybody's guess.
fn run(kernel: &'static str, broken: bool) -> Option<hypertide_core::Result<Vec<u32>>> {
    let device = Device::open(0).unwrap();
    let cells = device.upload(&Vec::from_iter(0..BLOCK as u32)).unwrap();
    let launch = || match kernel {
        "hand_over" => device.launch(Module::Faulty, kernel, Grid::Together(2), &[&cells, &broken, &0_u32]),
        "count_blocks" => device.launch(Module::Faulty, kernel, Grid::Blocks(8), &[&cells, &broken]),
        _ => device.launch(Module::Faulty, kernel, Grid::Blocks(1), &[&cells, &broken]),
    };
    StandIn::get().map(|_| launch().and_then(|()| cells.download()))
}

#[test]
#[cfg_attr(not(feature = "driver-tests"), ignore = "needs a driver")]
fn the_stand_in_catches_a_missing_barrier() {
    let reversed = Ok(Vec::from_iter((0..BLOCK as u32).rev()));
    assert!(run("reverse_block", false).is_none_or(|cells| cells == reversed));
    assert!(run("reverse_block", true).is_none_or(|cells| cells.is_ok() && cells != reversed));
}

#[test]
#[cfg_attr(not(feature = "driver-tests"), ignore = "needs a driver")]
fn the_stand_in_catches_a_missing_atomic() {
    assert!(run("count_threads", false).is_none_or(|cells| cells.unwrap()[0] == BLOCK as u32));
    assert!(run("count_threads", true).is_none_or(|cells| cells.unwrap()[0] < BLOCK as u32));
}

#[test]
#[cfg_attr(not(feature = "driver-tests"), ignore = "needs a driver")]
fn the_stand_in_catches_a_vote_that_some_lanes_miss() {
    assert!(run("vote_together", false).is_none_or(|cells| cells.is_ok()));
    assert!(run("vote_together", true).is_none_or(|cells| cells.is_err()));
}

#[test]
#[cfg_attr(not(feature = "driver-tests"), ignore = "needs a driver")]
fn the_stand_in_catches_a_race_between_blocks() {
    assert!(run("count_blocks", false).is_none_or(|cells| cells.unwrap()[0] == 8000));
    assert!(run("count_blocks", true).is_none_or(|cells| cells.unwrap()[0] < 8000));
}

#[test]
#[cfg_attr(not(feature = "driver-tests"), ignore = "needs a driver")]
fn the_stand_in_catches_a_missing_fence() {
    assert!(run("hand_over", false).is_none_or(|cells| cells.unwrap()[2] == 77));
    assert!(run("hand_over", true).is_none_or(|cells| cells.unwrap()[2] == 0));
}

#[test]
#[cfg_attr(not(feature = "driver-tests"), ignore = "needs a driver")]
fn the_stand_in_counts_threads_accesses_and_waits() {
    let Some(stand_in) = StandIn::get() else { return };
    let (_, account) = stand_in.account_for(|| run("reverse_block", false));
    let [launch] = &account.launches[..] else { panic!("{account:?}") };
    // Shared memory does not count. The cells go up and come down.
    assert_eq!([launch.threads, launch.loads, launch.stores, launch.longest_block], [128, 128, 128, 256]);
    assert_eq!((account.copied, account.waits), (256, 3));
}

/// It ends the process, so the test runs itself again.
#[test]
#[cfg_attr(not(feature = "driver-tests"), ignore = "needs a driver")]
fn the_stand_in_catches_a_write_out_of_bounds() {
    let broken = std::env::var_os("HYPERTIDE_WRITE_OUT_OF_BOUNDS").is_some();
    let Some(cells) = run("write_each", broken) else { return };
    assert_eq!((cells, broken), (Ok(vec![1; BLOCK]), false));
    let mut again = Command::new(std::env::current_exe().unwrap());
    let output = again.arg("a_write_out_of_bounds").env("HYPERTIDE_WRITE_OUT_OF_BOUNDS", "1").output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("write_each went out of bounds"), "{output:?}");
}
