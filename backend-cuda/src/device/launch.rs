//! Launching a kernel.

use std::collections::hash_map::Entry;
use std::ffi::{CString, c_void};
use std::ops::{Range, RangeInclusive};
use std::ptr::{self, without_provenance_mut};

use cudarc::driver::{result as driver, sys};
use hypertide_core::Result;

use super::{Device, Handle, Module, compiler};

/// The most threads in a block; `BLOCK` in prelude.cu.
pub(crate) const BLOCK: usize = 128;
/// Enough blocks to fill a multiprocessor. Kernels stride over whatever is left.
const BLOCKS_A_MULTIPROCESSOR: usize = 8;
/// The blocks that a multiprocessor is sure to hold at once, by the launch bounds in prelude.cu.
const RESIDENT_BLOCKS: usize = 4;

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

/// The size of a launch.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Grid {
    /// In these three, a thread, a warp or a block takes each of this many items. The kernel strides over them.
    Threads(usize),
    Warps(usize),
    Blocks(usize),
    /// This many threads, however many blocks that takes.
    Exactly(usize),
    /// Up to this many blocks, which all run at once and so may wait for each other. The kernel must take one struct.
    Together(usize),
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
    /// The most blocks in a launch that strides over its items.
    pub(crate) fn most_blocks(&self) -> usize {
        self.0.multiprocessors * BLOCKS_A_MULTIPROCESSOR
    }

    /// The most blocks that run together.
    pub(crate) fn resident_blocks(&self) -> usize {
        self.0.multiprocessors * RESIDENT_BLOCKS
    }

    /// Waits until all launches have ended.
    pub(crate) fn wait(&self) -> Result<()> {
        self.call("running a kernel", driver::ctx::synchronize)
    }

    /// Launches a kernel, unless the grid is empty.
    pub(crate) fn launch(
        &self,
        module: Module,
        name: &'static str,
        grid: Grid,
        values: &[&dyn Argument],
    ) -> Result<()> {
        let (threads, most_blocks) = match grid {
            Grid::Threads(count) => (count, self.most_blocks()),
            Grid::Warps(count) => (count.saturating_mul(32), self.most_blocks()),
            Grid::Blocks(count) => (count.saturating_mul(BLOCK), self.most_blocks()),
            Grid::Exactly(count) => (count, usize::MAX),
            Grid::Together(count) => (count.saturating_mul(BLOCK), self.resident_blocks()),
        };
        if threads == 0 {
            return Ok(());
        }
        let blocks = threads.div_ceil(BLOCK).min(most_blocks) as u32;
        let (threads, function) = (threads.min(BLOCK).next_multiple_of(32) as u32, self.function(module, name)?);
        let mut arguments = Arguments::default();
        values.iter().for_each(|value| value.append_to(&mut arguments));
        let (mut size, mut bytes) = (arguments.0.len(), arguments.0.as_mut_ptr().cast::<c_void>());
        self.0.traffic.lock().launches += 1;
        self.0.launched.lock().insert(name);
        let stream = driver::stream::null();
        if let Grid::Together(_) = grid {
            assert!(self.0.stand_in.is_none_or(|driver| driver.takes(function, size)), "the arguments of {name}");
            // SAFETY: the driver copies the one parameter before it returns. Tests on the stand-in check just above that
            // the arguments are as long as that.
            return self.call(name, || unsafe {
                sys::cuLaunchCooperativeKernel(function, blocks, 1, 1, threads, 1, 1, 0, stream, &mut bytes).result()
            });
        }
        // CU_LAUNCH_PARAM_BUFFER_POINTER, CU_LAUNCH_PARAM_BUFFER_SIZE and CU_LAUNCH_PARAM_END.
        let [pointer, length, end] = [1, 2, 0].map(without_provenance_mut::<c_void>);
        let mut extra = [pointer, bytes, length, (&raw mut size).cast(), end];
        let extra = extra.as_mut_ptr();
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
        let image = compiler::image(self.0.nvrtc, module, self.0.capability)?;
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
