//! The driver: a device, its memory and its launches.
//!
//! All work goes to the default stream, so each launch, copy and freeing sees everything before it done.
//! A download therefore needs no other synchronisation, and a buffer may be dropped right after a launch.
#![allow(unsafe_code, reason = "the driver is a C library")]

#[macro_use]
mod launch;

mod buffer;
mod compiler;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use cudarc::driver::sys::{self, CUdevice_attribute as Attribute, CUresult};
use cudarc::driver::{DriverError, result as driver};
use hypertide_core::{DeviceError, Error, Result};
use parking_lot::Mutex;

pub(crate) use self::buffer::Buffer;
pub(crate) use self::compiler::Module;
pub(crate) use self::launch::{Argument, Arguments, BLOCK, Grid};

/// Volta brought the warp-wide match, and threads that make progress on their own.
const LOWEST_CAPABILITY: i32 = 70;

/// The launches, and the bytes copied between host and device.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    /// Kernels launched.
    pub launches: u64,
    /// Bytes copied to the device.
    pub uploaded: u64,
    /// Bytes copied from the device.
    pub downloaded: u64,
}

/// The difference is the traffic between an earlier reading and this one.
impl std::ops::Sub for Traffic {
    type Output = Self;

    fn sub(self, earlier: Self) -> Self {
        Self {
            launches: self.launches.saturating_sub(earlier.launches),
            uploaded: self.uploaded.saturating_sub(earlier.uploaded),
            downloaded: self.downloaded.saturating_sub(earlier.downloaded),
        }
    }
}

/// A context, module or function of the driver.
struct Handle<T>(*mut T);

// SAFETY: the driver's handles are opaque, and it lets any thread use them.
unsafe impl<T> Send for Handle<T> {}
// SAFETY: as for `Send`.
unsafe impl<T> Sync for Handle<T> {}

#[derive(Clone)]
pub(crate) struct Device(Arc<Context>);

struct Context {
    device: sys::CUdevice,
    context: Handle<sys::CUctx_st>,
    name: String,
    /// The architecture, numbered as in `sm_80`.
    capability: i32,
    multiprocessors: usize,
    /// Whether memory can be allocated in stream order, without waiting for the device.
    pooled: bool,
    modules: Mutex<HashMap<Module, Handle<sys::CUmod_st>>>,
    functions: Mutex<HashMap<&'static str, Handle<sys::CUfunc_st>>>,
    traffic: Mutex<Traffic>,
}

/// A failure of the driver while doing `what`.
fn failed(what: &str, error: DriverError) -> Error {
    match error.0 {
        CUresult::CUDA_ERROR_OUT_OF_MEMORY => DeviceError::OutOfMemory,
        CUresult::CUDA_ERROR_STUB_LIBRARY => DeviceError::NoDriver,
        code => DeviceError::Failed(format!("{what}: {code:?}")),
    }
    .into()
}

impl Device {
    pub(crate) fn open(ordinal: usize) -> Result<Self> {
        // SAFETY: this only tries to load NVIDIA's library. Without it, every other call of cudarc panics.
        if !unsafe { sys::is_culib_present() } {
            return Err(DeviceError::NoDriver.into());
        }
        let opening = |error| failed("opening the device", error);
        let count = match driver::init() {
            Err(DriverError(CUresult::CUDA_ERROR_NO_DEVICE)) => 0,
            started => started.and_then(|()| driver::device::get_count()).map_err(opening)? as usize,
        };
        if ordinal >= count {
            return Err(DeviceError::NoDevice { ordinal, count }.into());
        }
        compiler::check_present()?;
        let device = driver::device::get(ordinal as i32).map_err(opening)?;
        // SAFETY: the driver has just given this device.
        let attribute = |which| unsafe { driver::device::get_attribute(device, which) }.map_err(opening);
        let capability = 10 * attribute(Attribute::CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR)?
            + attribute(Attribute::CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR)?;
        if capability < LOWEST_CAPABILITY {
            let cause =
                format!("device {ordinal} is sm_{capability}, and the kernels need sm_{LOWEST_CAPABILITY} or later");
            return Err(DeviceError::Failed(cause).into());
        }
        Ok(Self(Arc::new(Context {
            device,
            name: driver::device::get_name(device).map_err(opening)?,
            capability,
            multiprocessors: attribute(Attribute::CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT)? as usize,
            pooled: attribute(Attribute::CU_DEVICE_ATTRIBUTE_MEMORY_POOLS_SUPPORTED).is_ok_and(|yes| yes != 0),
            // SAFETY: as above. It comes last, so that `drop` is sure to release it.
            context: Handle(unsafe { driver::primary_ctx::retain(device) }.map_err(opening)?),
            modules: Mutex::default(),
            functions: Mutex::default(),
            traffic: Mutex::default(),
        })))
    }

    pub(crate) fn name(&self) -> &str {
        &self.0.name
    }

    pub(crate) fn traffic(&self) -> Traffic {
        *self.0.traffic.lock()
    }

    /// Makes a call of the driver, in this device's context whatever the thread.
    fn call<T>(&self, what: &str, call: impl FnOnce() -> Result<T, DriverError>) -> Result<T> {
        self.0.enter().and_then(|()| call()).map_err(|error| failed(what, error))
    }

    pub(crate) fn refuse_allocations_after(&self, count: Option<u32>) -> bool {
        // SAFETY: the library is loaded, and only the stand-in has this function, with this signature.
        let refuse = unsafe { sys::culib().get::<extern "C" fn(i64)>(b"stand_in_refuse_after") };
        refuse.map(|refuse| refuse(count.map_or(-1, i64::from))).is_ok()
    }
}

impl Context {
    fn enter(&self) -> Result<(), DriverError> {
        // SAFETY: the context is retained until `drop`.
        unsafe { driver::ctx::set_current(self.context.0) }
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // There is nobody to tell of a failure.
        let _ = self.enter().and_then(|()| driver::ctx::synchronize());
        for (_, module) in self.modules.get_mut().drain() {
            // SAFETY: its kernels have ended, and nothing can launch another.
            let _ = unsafe { driver::module::unload(module.0) };
        }
        // SAFETY: it was retained once, and every buffer, which holds the context, is gone.
        let _ = unsafe { driver::primary_ctx::release(self.device) };
    }
}

impl fmt::Debug for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} (sm_{})", self.0.name, self.0.capability)
    }
}
