//! Launching a kernel.

use std::collections::hash_map::Entry;
use std::ffi::{CString, c_void};
use std::ops::{Range, RangeInclusive};
use std::ptr::{self, without_provenance_mut};

use cudarc::driver::{result as driver, sys};
use hypertide_core::{Monitor, Result};

use super::{Device, Handle, Module, compiler};

/// The most threads in a block; `BLOCK` in prelude.cu.
pub(crate) const BLOCK: usize = 128;
/// Enough blocks to fill a multiprocessor. Kernels stride over whatever is left.
const BLOCKS_A_MULTIPROCESSOR: usize = 8;

/// `launch!(device, Module::kernel, grid, arguments…)`. The arguments must be those of the `.cu` file;
/// a `usize` is a `u64`. A wrong launch can harm the device's memory, but not the host's.
macro_rules! launch {
    ($device:expr, $module:ident::$kernel:ident, $grid:expr, $($argument:expr),* $(,)?) => {
        $device.launch($crate::device::Module::$module, stringify!($kernel), $grid, &[$(&$argument),*])
    };
}

/// Makes a type an argument that consists of these fields. A kernel takes them as parameters in a row, or as a struct.
/// Such a struct must start with a field of 64 bits, and its size must be a multiple of that.
macro_rules! argument {
    ($type:ty, |$this:ident| $($field:expr),+) => {
        impl $crate::device::Argument for $type {
            fn append_to(&self, arguments: &mut $crate::device::Arguments) {
                let $this = self;
                $($crate::device::Argument::append_to(&$field, arguments);)+
            }
        }
    };
}

/// The number of items in a launch, and whether a thread, a warp or a block takes each.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Grid {
    Threads(usize),
    Warps(usize),
    Blocks(usize),
}

/// A kernel's arguments, each at its natural alignment.
#[derive(Default)]
pub(crate) struct Arguments(Vec<u8>);

pub(crate) trait Argument {
    fn append_to(&self, arguments: &mut Arguments);
}

macro_rules! numbers {
    ($($type:ty as $sent:ty),*) => {$(
        impl Argument for $type {
            fn append_to(&self, arguments: &mut Arguments) {
                arguments.0.resize(arguments.0.len().next_multiple_of(size_of::<$sent>()), 0);
                arguments.0.extend((*self as $sent).to_ne_bytes());
            }
        }
    )*};
}
numbers!(bool as u32, u32 as u32, u64 as u64, usize as u64, f64 as f64);

argument!(Range<usize>, |part| part.start, part.len());
argument!(RangeInclusive<usize>, |bounds| bounds.start(), bounds.end());

impl<T: Argument> Argument for &T {
    fn append_to(&self, arguments: &mut Arguments) {
        (*self).append_to(arguments);
    }
}

impl Device {
    /// The most blocks in a launch.
    pub(crate) fn most_blocks(&self) -> usize {
        self.0.multiprocessors * BLOCKS_A_MULTIPROCESSOR
    }

    /// Returns how many blocks may run if each needs this much scratch memory. At least one may.
    pub(crate) fn blocks_with_scratch(&self, wanted: usize, bytes_each: usize) -> usize {
        const BUDGET: usize = 512 << 20;
        wanted.min(self.most_blocks()).min(BUDGET / bytes_each.max(1)).max(1)
    }

    /// Splits `count` items into parts of `each` items a block, and reports progress after each part. Long work can
    /// then be cancelled, and launches stay short.
    pub(crate) fn in_parts(
        &self,
        count: usize,
        each: usize,
        monitor: &Monitor,
        mut launch: impl FnMut(Range<usize>) -> Result<()>,
    ) -> Result<()> {
        let step = each * self.most_blocks();
        monitor.begin(count as u64);
        (0..count).step_by(step).map(|start| start..count.min(start + step)).try_for_each(|part| {
            launch(part.clone())?;
            self.call("running a kernel", driver::ctx::synchronize)?;
            monitor.advance(part.len() as u64)
        })
    }

    /// Launches a kernel, unless the grid is empty.
    pub(crate) fn launch(
        &self,
        module: Module,
        name: &'static str,
        grid: Grid,
        values: &[&dyn Argument],
    ) -> Result<()> {
        let threads = match grid {
            Grid::Threads(count) => count,
            Grid::Warps(count) => count.saturating_mul(32),
            Grid::Blocks(count) => count.saturating_mul(BLOCK),
        };
        if threads == 0 {
            return Ok(());
        }
        let blocks = threads.div_ceil(BLOCK).min(self.most_blocks()) as u32;
        let (threads, function) = (threads.min(BLOCK).next_multiple_of(32) as u32, self.function(module, name)?);
        let mut arguments = Arguments::default();
        values.iter().for_each(|value| value.append_to(&mut arguments));
        let mut size = arguments.0.len();
        // CU_LAUNCH_PARAM_BUFFER_POINTER, CU_LAUNCH_PARAM_BUFFER_SIZE and CU_LAUNCH_PARAM_END.
        let [pointer, length, end] = [1, 2, 0].map(without_provenance_mut::<c_void>);
        let mut extra = [pointer, arguments.0.as_mut_ptr().cast(), length, (&raw mut size).cast(), end];
        self.0.traffic.lock().launches += 1;
        let (stream, extra) = (driver::stream::null(), extra.as_mut_ptr());
        // SAFETY: the driver copies the arguments before it returns, and none is an address on the host.
        self.call(name, || unsafe {
            sys::cuLaunchKernel(function, blocks, 1, 1, threads, 1, 1, 0, stream, ptr::null_mut(), extra).result()
        })
    }

    /// Loads a module, compiling it if need be.
    fn load(&self, module: Module) -> Result<sys::CUmodule> {
        if let Some(loaded) = self.0.modules.lock().get(&module) {
            return Ok(loaded.0);
        }
        let image = compiler::image(module, self.0.capability)?;
        Ok(match self.0.modules.lock().entry(module) {
            Entry::Occupied(loaded) => loaded.get().0,
            Entry::Vacant(entry) => {
                // SAFETY: the image is a whole cubin, or PTX with its closing zero.
                let load = || unsafe { driver::module::load_data(image.as_ptr().cast()) };
                entry.insert(Handle(self.call("loading the kernels", load)?)).0
            }
        })
    }

    /// Readies a module's kernels. Loading one takes memory, which must not run out in the middle of a change.
    pub(crate) fn preload(&self, module: Module) -> Result<()> {
        module.kernels().try_for_each(|name| self.function(module, name).map(drop))
    }

    fn function(&self, module: Module, name: &'static str) -> Result<sys::CUfunction> {
        if let Some(function) = self.0.functions.lock().get(name) {
            return Ok(function.0);
        }
        debug_assert!(module.kernels().any(|known| known == name), "{name} is not in {module:?}");
        let (module, text) = (self.load(module)?, CString::new(name).expect("an identifier"));
        // SAFETY: the module stays loaded as long as the context.
        let function = self.call(name, || unsafe { driver::module::get_function(module, text) })?;
        self.0.functions.lock().insert(name, Handle(function));
        Ok(function)
    }
}
