//! NVIDIA's compiler takes every kernel, and the stand-in catches what it is meant to.

use std::process::Command;

use hypertide_core::{DeviceError, Error};

use super::{BLOCK, Device, Grid, Module, compiler};

#[test]
#[cfg_attr(not(feature = "driver-tests"), ignore = "needs a driver")]
fn every_kernel_compiles_without_warnings_or_spills() {
    compiler::check_present().unwrap();
    for capability in [70, 80, 90] {
        for &module in Module::ALL {
            let (cubin, log) = compiler::compile(module, capability, &["--ptxas-options=-v"]).unwrap();
            assert!(cubin.starts_with(b"\x7fELF") && !log.contains("warning #"), "{log}");
            let unspilled = log.matches(" 0 bytes spill stores, 0 bytes spill loads").count();
            assert_eq!(unspilled, module.kernels().count(), "{log}");
        }
    }
}

#[test]
#[cfg_attr(not(feature = "driver-tests"), ignore = "needs a driver")]
fn a_device_newer_than_the_compiler_gets_ptx() {
    compiler::check_present().unwrap();
    let (image, _) = compiler::compile(Module::Faulty, 990, &[]).unwrap();
    assert!(String::from_utf8(image).unwrap().contains(".entry write_each"));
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
    let launch = || device.launch(Module::Faulty, kernel, Grid::Blocks(1), &[&cells, &broken]);
    device.refuse_allocations_after(None).then(|| launch().and_then(|()| cells.download()))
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
