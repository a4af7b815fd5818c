//! Errors, progress and cancelling.

use std::fmt::{Debug, Display};
use std::ops::ControlFlow;

use hypertide::{DeviceError, Error, Hyperedge, Key, Monitor, Progress, Result};

use super::Plain;

implements!(DeviceError: Plain, Clone, Debug, Display, PartialEq, Eq, std::error::Error);

fn device_error_variants(it: &DeviceError) {
    let _: DeviceError = DeviceError::NoDriver;
    let _: DeviceError = DeviceError::NoCompiler;
    if let DeviceError::NoDevice { ordinal, count } = *it {
        let _: (usize, usize) = (ordinal, count);
    }
    let _: DeviceError = DeviceError::OutOfMemory;
    let _: fn(String) -> DeviceError = DeviceError::Failed;
}

implements!(Error: Plain, Clone, Debug, Display, PartialEq, std::error::Error);

fn error_variants(it: &Error) {
    let _: fn(Hyperedge) -> Error = Error::StaleHandle;
    let _: fn(u32) -> Error = Error::UnknownVertex;
    let _: fn(Key) -> Error = Error::DuplicateKey;
    if let Error::OutOfIds { what, limit, .. } = *it {
        let _: (&'static str, u64) = (what, limit);
    }
    let _: fn(f64) -> Error = Error::InvalidWeight;
    let _: fn(f64) -> Error = Error::NegativeWeight;
    let _: fn(Key) -> Error = Error::MissingTime;
    if let Error::TooManyPairs { hyperedge, size, limit, .. } = *it {
        let _: (Key, usize, u64) = (hyperedge, size, limit);
    }
    let _: fn(&'static str) -> Error = Error::Overflow;
    let _: fn(String) -> Error = Error::InvalidArgument;
    let _: fn(DeviceError) -> Error = Error::Device;
    let _: Error = Error::Cancelled;
}

implements!(Monitor: Send, Sync, Unpin, Clone, Debug, Default);

fn monitor() {
    fn new(callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Monitor {
        Monitor::new(callback)
    }
}

implements!(Progress: Plain, Clone, Copy, Debug, PartialEq, Eq);

fn progress_fields(it: Progress) {
    let _: u64 = it.done;
    let _: u64 = it.total;
}

implements!(Error: From<DeviceError>);

const _: fn(usize, usize) -> DeviceError = |ordinal, count| DeviceError::NoDevice { ordinal, count };
const _: fn(Result<u8>) -> std::result::Result<u8, Error> = |result| result;
const _: fn(Result<u8, i8>) -> std::result::Result<u8, i8> = |result| result;
