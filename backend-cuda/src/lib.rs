//! Hypertide's stores and kernels on NVIDIA GPUs.
//!
//! The kernels have been compiled by NVRTC and run on a stand-in for the driver, and never on a GPU.
//! Users depend on the `hypertide` crate with its `cuda` feature, which re-exports what is meant for them.

#[macro_use]
mod device;

mod kernels;
mod primitives;
mod stores;

use hypertide_core::backend::{EdgeList, Storage};
use hypertide_core::{Backend, Lists, Result};

pub use crate::device::{Account, Launch, StandIn, Traffic};
use crate::device::{Device, Module};

/// The back end on one NVIDIA GPU. The driver and NVRTC are loaded at run time.
///
/// Its kernels have been compiled by NVRTC and run on a stand-in for the driver, and never on a GPU.
#[derive(Clone, Debug)]
pub struct Cuda {
    device: Device,
    room: stores::Room,
}

impl Cuda {
    /// The device with this number, from 0. Fails with [`Error::Device`](hypertide_core::Error::Device)
    /// if the driver, NVRTC or the device is missing.
    pub fn new(ordinal: usize) -> Result<Self> {
        Ok(Self { device: Device::open(ordinal)?, room: stores::Room::default() })
    }

    /// Gives the stores that are built from now on room for this many vertices, hyperedges, and pins or
    /// edges, so that they need not grow until then. A packed memory array and hash tables reserve only vertices, and
    /// levels nothing.
    #[must_use]
    pub fn reserve(self, vertices: usize, hyperedges: usize, items: usize) -> Self {
        Self { room: stores::Room { vertices, hyperedges, items }, ..self }
    }

    /// The device's name, as its driver gives it.
    pub fn name(&self) -> &str {
        self.device.name()
    }

    /// The launches and copies of this back end and its clones so far.
    #[doc(hidden)]
    pub fn traffic(&self) -> Traffic {
        self.device.traffic()
    }

    /// The bytes on the device that this back end, its clones and their stores hold now.
    #[doc(hidden)]
    pub fn allocated(&self) -> usize {
        self.device.allocated()
    }

    /// Makes the stand-in driver refuse this thread's allocations after the next `count`; `None` ends
    /// that. Returns whether the driver is the stand-in.
    #[doc(hidden)]
    pub fn refuse_allocations_after(&self, count: Option<u32>) -> bool {
        StandIn::get().map(|stand_in| stand_in.refuse_allocations_after(count)).is_some()
    }

    /// The device, the driver and the compiler, each as a heading and a text.
    #[doc(hidden)]
    pub fn description(&self) -> [(&'static str, String); 3] {
        self.device.description()
    }

    /// Compiles and loads all kernels now, and not each when it is first needed.
    #[doc(hidden)]
    pub fn load_kernels(&self) -> Result<()> {
        Module::ALL.iter().try_for_each(|&module| self.device.preload(module))
    }

    /// Each kernel, and whether this back end or a clone has launched it.
    #[doc(hidden)]
    pub fn launched(&self) -> Vec<(&'static str, bool)> {
        self.device.launched()
    }

    /// Tells the search for NVRTC that this process is Python, whose packages lie in these folders.
    #[doc(hidden)]
    pub fn set_package_folders(folders: Vec<std::path::PathBuf>) {
        device::set_package_folders(folders);
    }
}

impl Backend for Cuda {
    type Incidence = stores::Incidence;
    type Edges = stores::Edges;

    fn build_incidence(&self, members: &Lists, vertices: usize) -> Result<stores::Incidence> {
        stores::Incidence::build(&self.device, members, vertices, self.room)
    }

    fn build_edges(&self, graph: &EdgeList, storage: Storage) -> Result<stores::Edges> {
        stores::Edges::build(&self.device, graph, storage, self.room)
    }
}
