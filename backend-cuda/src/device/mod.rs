//! The driver: a device, its memory and its launches.
//!
//! All work goes to the default stream, so each launch, copy and freeing sees everything before it done.
//! A download therefore needs no other synchronisation, and a buffer may be dropped right after a launch.
//!
//! That stream is the legacy one, which all host threads share, and each call pushes the context for itself. So several
//! threads may use a device at once, and one may read or free a buffer that another has filled.
#![allow(unsafe_code, reason = "the driver is a C library")]

#[macro_use]
mod launch;

mod buffer;
mod compiler;
mod discovery;
mod nvrtc;
mod stand_in;
#[cfg(test)]
mod tests;

use std::collections::{BTreeSet, HashMap};
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use cudarc::driver::sys::{self, CUdevice_attribute as Attribute, CUresult};
use cudarc::driver::{DriverError, result as driver};
use hypertide_core::{DeviceError, Error, Result};
use parking_lot::Mutex;

pub(crate) use self::buffer::Buffer;
pub(crate) use self::compiler::Module;
pub(crate) use self::discovery::set_package_folders;
pub(crate) use self::launch::{Argument, Arguments, BLOCK, Grid};
use self::nvrtc::{Nvrtc, Version};
pub use self::stand_in::{Account, Launch, StandIn};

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
    memory: usize,
    driver: Version,
    nvrtc: &'static Nvrtc,
    /// The pool from which memory is allocated in stream order, without waiting for the device, if there is one.
    pool: Option<Handle<sys::CUmemPoolHandle_st>>,
    stand_in: Option<StandIn>,
    modules: Mutex<HashMap<Module, Handle<sys::CUmod_st>>>,
    functions: Mutex<HashMap<&'static str, Handle<sys::CUfunc_st>>>,
    traffic: Mutex<Traffic>,
    /// The bytes of all buffers.
    allocated: AtomicUsize,
    launched: Mutex<BTreeSet<&'static str>>,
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

/// A pool of our own, told to keep what is freed. By default a pool gives that back at each synchronisation, and every
/// scratch array would then cost a call to the operating system.
fn open_pool(ordinal: i32) -> Result<Handle<sys::CUmemPoolHandle_st>, DriverError> {
    let (mut pool, mut threshold) = (std::ptr::null_mut(), u64::MAX);
    let attribute = sys::CUmemPool_attribute::CU_MEMPOOL_ATTR_RELEASE_THRESHOLD;
    // SAFETY: zeros are valid in all fields, and required in those that are not set. The attribute has 64 bits.
    unsafe {
        let mut properties: sys::CUmemPoolProps = std::mem::zeroed();
        properties.allocType = sys::CUmemAllocationType::CU_MEM_ALLOCATION_TYPE_PINNED;
        properties.location.type_ = sys::CUmemLocationType::CU_MEM_LOCATION_TYPE_DEVICE;
        properties.location.id = ordinal;
        sys::cuMemPoolCreate(&mut pool, &properties).result()?;
        sys::cuMemPoolSetAttribute(pool, attribute, (&raw mut threshold).cast()).result().map(|()| Handle(pool))
    }
}

impl Device {
    pub(crate) fn open(ordinal: usize) -> Result<Self> {
        // SAFETY: this only tries to load NVIDIA's library. Without it, every other call of cudarc panics.
        if !unsafe { sys::is_culib_present() } {
            return Err(DeviceError::NoDriver.into());
        }
        let opening = |error| failed("opening the device", error);
        let mut version = 0;
        // SAFETY: it writes one number, and needs no start of the driver.
        unsafe { sys::cuDriverGetVersion(&mut version) }.result().map_err(opening)?;
        let version = Version { major: version / 1000, minor: version % 1000 / 10 };
        if version.major < discovery::OLDEST_MAJOR {
            let cause = format!("the driver is for CUDA {version}: install one for CUDA 12 or later");
            return Err(DeviceError::Failed(cause).into());
        }
        let count = match driver::init() {
            Err(DriverError(CUresult::CUDA_ERROR_NO_DEVICE)) => 0,
            started => started.and_then(|()| driver::device::get_count()).map_err(opening)? as usize,
        };
        if ordinal >= count {
            return Err(DeviceError::NoDevice { ordinal, count }.into());
        }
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
        if attribute(Attribute::CU_DEVICE_ATTRIBUTE_COOPERATIVE_LAUNCH)? == 0 {
            let cause = format!("device {ordinal} offers no cooperative launches, which the kernels need");
            return Err(DeviceError::Failed(cause).into());
        }
        let has_pools = attribute(Attribute::CU_DEVICE_ATTRIBUTE_MEMORY_POOLS_SUPPORTED).is_ok_and(|yes| yes != 0);
        let mut context = Context {
            device,
            name: driver::device::get_name(device).map_err(opening)?,
            capability,
            multiprocessors: attribute(Attribute::CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT)? as usize,
            // SAFETY: as above.
            memory: unsafe { driver::device::total_mem(device) }.map_err(opening)?,
            driver: version,
            nvrtc: discovery::find(version, capability)?,
            pool: None,
            stand_in: StandIn::get(),
            // SAFETY: as above. It comes last, so that `drop` is sure to release it.
            context: Handle(unsafe { driver::primary_ctx::retain(device) }.map_err(opening)?),
            modules: Mutex::default(),
            functions: Mutex::default(),
            traffic: Mutex::default(),
            allocated: AtomicUsize::new(0),
            launched: Mutex::default(),
        };
        // Everything works without a pool too, only with more waiting.
        context.pool = has_pools.then(|| context.within(|| open_pool(ordinal as i32)).ok()).flatten();
        Ok(Self(Arc::new(context)))
    }

    pub(crate) fn name(&self) -> &str {
        &self.0.name
    }

    /// The device, the driver and the compiler, each as a heading and a text.
    pub(crate) fn description(&self) -> [(&'static str, String); 3] {
        let Context { name, capability, multiprocessors, memory, driver, nvrtc, pool, .. } = &*self.0;
        let pools = if pool.is_some() { "with" } else { "without" };
        [
            ("device", format!("{name}, sm_{capability}, {multiprocessors} multiprocessors, {} MB", memory >> 20)),
            ("driver", format!("for CUDA {driver}, {pools} memory pools")),
            ("compiler", format!("NVRTC {}, {}", nvrtc.version, nvrtc.path.display())),
        ]
    }

    pub(crate) fn multiprocessors(&self) -> usize {
        self.0.multiprocessors
    }

    /// Each kernel, and whether it has been launched.
    pub(crate) fn launched(&self) -> Vec<(&'static str, bool)> {
        let launched = self.0.launched.lock();
        Module::ALL.iter().flat_map(|module| module.kernels()).map(|name| (name, launched.contains(name))).collect()
    }

    pub(crate) fn traffic(&self) -> Traffic {
        *self.0.traffic.lock()
    }

    pub(crate) fn allocated(&self) -> usize {
        self.0.allocated.load(Ordering::Relaxed)
    }

    /// Makes a call of the driver, in this device's context whatever the thread.
    fn call<T>(&self, what: &str, call: impl FnOnce() -> Result<T, DriverError>) -> Result<T> {
        self.0.within(call).map_err(|error| failed(what, error))
    }
}

impl Context {
    /// Makes calls in this context, and then gives the thread back its own, on which another library may rely.
    fn within<T>(&self, calls: impl FnOnce() -> Result<T, DriverError>) -> Result<T, DriverError> {
        // SAFETY: the context is retained until `drop`.
        unsafe { sys::cuCtxPushCurrent_v2(self.context.0) }.result()?;
        let (outcome, mut popped) = (calls(), std::ptr::null_mut());
        // SAFETY: it was pushed just above.
        let popped = unsafe { sys::cuCtxPopCurrent_v2(&mut popped) }.result();
        outcome.and_then(|found| popped.map(|()| found))
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // There is nobody to tell of a failure.
        let _ = self.within(|| {
            let _ = driver::ctx::synchronize();
            for module in self.modules.lock().values() {
                // SAFETY: its kernels have ended, and nothing can launch another.
                let _ = unsafe { driver::module::unload(module.0) };
            }
            // SAFETY: every buffer, which holds the context, is gone.
            self.pool.as_ref().map_or(Ok(()), |pool| unsafe { sys::cuMemPoolDestroy(pool.0) }.result())
        });
        // SAFETY: it was retained once, and every buffer, which holds the context, is gone.
        let _ = unsafe { driver::primary_ctx::release(self.device) };
    }
}

impl fmt::Debug for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} (sm_{})", self.0.name, self.0.capability)
    }
}
