//! Arrays in the device's memory.

use std::fmt;
use std::marker::PhantomData;
use std::ops::Range;
use std::sync::atomic::Ordering;

use bytemuck::Pod;
use cudarc::driver::{result as driver, sys};
use hypertide_core::{DeviceError, Result};

use super::{Argument, Arguments, Device};

/// An array on the device. An empty one has no memory, and is a null pointer to a kernel.
pub(crate) struct Buffer<T> {
    device: Device,
    address: u64,
    len: usize,
    items: PhantomData<T>,
}

impl Device {
    pub(crate) fn empty<T>(&self) -> Buffer<T> {
        Buffer { device: self.clone(), address: 0, len: 0, items: PhantomData }
    }

    /// Allocates an uninitialised array, for a kernel to fill.
    pub(crate) fn alloc<T: Pod>(&self, len: usize) -> Result<Buffer<T>> {
        let (bytes, mut buffer) = (len.checked_mul(size_of::<T>()).ok_or(DeviceError::OutOfMemory)?, self.empty());
        if bytes > 0 {
            // SAFETY: the host never reads through the address, and any bytes are a `T`.
            buffer.address = self.call("allocating", || unsafe {
                let (Some(pool), mut address) = (&self.0.pool, 0) else { return driver::malloc_sync(bytes) };
                sys::cuMemAllocFromPoolAsync(&mut address, bytes, pool.0, driver::stream::null())
                    .result()
                    .map(|()| address)
            })?;
            self.0.allocated.fetch_add(bytes, Ordering::Relaxed);
        }
        buffer.len = len;
        Ok(buffer)
    }

    pub(crate) fn zeros<T: Pod>(&self, len: usize) -> Result<Buffer<T>> {
        self.empty().grown(len, 0)
    }

    /// An array with every bit set: `NONE` in 32 bits.
    pub(crate) fn ones<T: Pod>(&self, len: usize) -> Result<Buffer<T>> {
        self.empty().grown(len, 0xff)
    }

    pub(crate) fn upload<T: Pod>(&self, items: &[T]) -> Result<Buffer<T>> {
        let mut buffer = self.alloc(items.len())?;
        buffer.write(0, items).map(|()| buffer)
    }
}

impl<T: Pod> Buffer<T> {
    pub(crate) fn device(&self) -> &Device {
        &self.device
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub(crate) fn bytes(&self) -> usize {
        self.len * size_of::<T>()
    }

    /// The address of a part, if it is not empty.
    fn span(&self, part: &Range<usize>) -> Option<u64> {
        assert!(part.start <= part.end && part.end <= self.len, "{part:?} of {}", self.len);
        (!part.is_empty()).then(|| self.address + (part.start * size_of::<T>()) as u64)
    }

    pub(crate) fn write(&mut self, start: usize, items: &[T]) -> Result<()> {
        let Some(address) = self.span(&(start..start + items.len())) else { return Ok(()) };
        self.device.0.traffic.lock().uploaded += size_of_val(items) as u64;
        // SAFETY: `span` has checked the bounds, and the driver is done with `items` when it returns.
        self.device.call("uploading", || unsafe { driver::memcpy_htod_sync(address, items) })
    }

    pub(crate) fn read(&self, part: Range<usize>) -> Result<Vec<T>> {
        let mut items = vec![T::zeroed(); part.len()];
        if let Some(address) = self.span(&part) {
            self.device.0.traffic.lock().downloaded += size_of_val(&items[..]) as u64;
            // SAFETY: `span` has checked the bounds, and any bytes are a `T`.
            self.device.call("downloading", || unsafe { driver::memcpy_dtoh_sync(&mut items, address) })?;
        }
        Ok(items)
    }

    pub(crate) fn download(&self) -> Result<Vec<T>> {
        self.read(0..self.len)
    }

    pub(crate) fn get(&self, index: usize) -> Result<T> {
        Ok(self.read(index..index + 1)?[0])
    }

    /// Sets every byte of a part.
    pub(crate) fn fill(&mut self, part: Range<usize>, byte: u8) -> Result<()> {
        let Some(address) = self.span(&part) else { return Ok(()) };
        // SAFETY: `span` has checked the bounds.
        self.device.call("filling", || unsafe { driver::memset_d8_sync(address, byte, part.len() * size_of::<T>()) })
    }

    /// Returns a copy that is padded to `len` items. Every byte of the padding is `byte`.
    pub(crate) fn grown(&self, len: usize, byte: u8) -> Result<Self> {
        let mut grown = self.device.alloc(len)?;
        if let Some(address) = grown.span(&(0..self.len)) {
            // SAFETY: `span` has checked that the new array holds all of this one.
            self.device.call("copying", || unsafe { driver::memcpy_dtod_sync(address, self.address, self.bytes()) })?;
        }
        grown.fill(self.len..len, byte).map(|()| grown)
    }

    /// Pads the array as [`grown`](Self::grown) does, if it is shorter than `len`.
    pub(crate) fn grow(&mut self, len: usize, byte: u8) -> Result<()> {
        if self.len < len {
            *self = self.grown(len, byte)?;
        }
        Ok(())
    }

    /// Does what [`grow`](Self::grow) does with a quarter to spare, for an array that keeps growing a little.
    pub(crate) fn reserve(&mut self, len: usize, byte: u8) -> Result<()> {
        if self.len < len { self.grow(len + len / 4, byte) } else { Ok(()) }
    }
}

impl Buffer<u64> {
    /// Reinterprets the bits as floats, without a copy.
    pub(crate) fn into_floats(mut self) -> Buffer<f64> {
        let address = std::mem::take(&mut self.address);
        Buffer { device: self.device.clone(), address, len: self.len, items: PhantomData }
    }
}

impl<T> Argument for Buffer<T> {
    fn append_to(&self, arguments: &mut Arguments) {
        self.address.append_to(arguments);
    }
}

impl<T> Drop for Buffer<T> {
    fn drop(&mut self) {
        let (address, pooled) = (self.address, self.device.0.pool.is_some());
        if address != 0 {
            self.device.0.allocated.fetch_sub(self.len * size_of::<T>(), Ordering::Relaxed);
            // SAFETY: this is the one owner, and the stream frees after the kernels that were given the address.
            let _ = self.device.call("freeing", || unsafe {
                if pooled { driver::free_async(address, driver::stream::null()) } else { driver::free_sync(address) }
            });
        }
    }
}

impl<T> fmt::Debug for Buffer<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}; {}]", std::any::type_name::<T>(), self.len)
    }
}
