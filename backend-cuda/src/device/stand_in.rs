//! What the stand-in driver offers besides NVIDIA's calls: settings, refusals, and a record of the work.

use std::ffi::{CStr, CString, c_char};

use cudarc::driver::sys;

/// The controls of the stand-in for the driver. Each affects only the thread that uses it.
#[derive(Clone, Copy, Debug)]
pub struct StandIn(());

/// `Record` in driver.cpp.
#[repr(C)]
struct Record {
    name: *const c_char,
    counts: [u64; 4],
}

/// A launch, with its accesses to global memory. An atomic counts as one store.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Launch {
    /// The name of the kernel.
    pub kernel: String,
    /// Its threads.
    pub threads: u64,
    /// Their loads.
    pub loads: u64,
    /// Their stores.
    pub stores: u64,
    /// The loads and stores of the block that made most.
    pub longest_block: u64,
}

/// What the device did for some call.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Account {
    /// The launches, in their order.
    pub launches: Vec<Launch>,
    /// The words of four bytes that copies and fillings read or wrote on the device.
    pub copied: u64,
    /// How often the host waited for the device, which it does for each upload and download too.
    pub waits: u64,
}

impl Launch {
    /// Its loads and stores.
    pub fn accesses(&self) -> u64 {
        self.loads + self.stores
    }
}

impl Account {
    /// All accesses to global memory.
    pub fn accesses(&self) -> u64 {
        self.copied + self.launches.iter().map(Launch::accesses).sum::<u64>()
    }
}

/// A function of the loaded driver.
///
/// # Safety
/// It must have the type `F`.
unsafe fn function<F: Copy>(name: &str) -> Option<F> {
    // SAFETY: the first call only tries to load the library, and the caller vouches for the type.
    unsafe { sys::is_culib_present().then(|| sys::culib().get::<F>(name.as_bytes()).ok().map(|found| *found))? }
}

/// Calls a function that only the stand-in has, and whose parameters have these types in driver.cpp.
macro_rules! call {
    ($name:ident($($argument:expr => $type:ty),*) $(-> $output:ty)?) => {
        // SAFETY: the types are those of driver.cpp.
        unsafe { function::<unsafe extern "C" fn($($type),*) $(-> $output)?>(stringify!($name)).expect("the stand-in")($($argument),*) }
    };
}

impl StandIn {
    /// The stand-in, if it is the driver.
    pub fn get() -> Option<Self> {
        // SAFETY: the function is not called.
        unsafe { function::<unsafe extern "C" fn()>("stand_in_record") }.map(|_| Self(()))
    }

    /// Overrides the variable `HYPERTIDE_STAND_IN_<name>`, for the devices that are opened from now on.
    pub fn set(self, name: &str, value: u64) {
        let name = CString::new(name).expect("a name");
        call!(stand_in_set(name.as_ptr() => *const c_char, value => u64));
    }

    /// Refuses the allocations after the next `count`; `None` ends that.
    pub fn refuse_allocations_after(self, count: Option<u32>) {
        call!(stand_in_refuse_after(count.map_or(-1, i64::from) => i64));
    }

    /// Whether a kernel takes this many bytes of arguments.
    pub(super) fn takes(self, kernel: sys::CUfunction, bytes: usize) -> bool {
        call!(stand_in_takes(kernel => sys::CUfunction, bytes => usize) -> bool)
    }

    /// Runs `work`, and gives an account of what it had the device do.
    pub fn account_for<T>(self, work: impl FnOnce() -> T) -> (T, Account) {
        call!(stand_in_record());
        let (outcome, mut account, mut count) = (work(), Account::default(), 0);
        let records = call!(stand_in_recorded(&mut count => *mut usize) -> *const Record);
        for at in 0..count {
            // SAFETY: the records and their names stay until the next recording.
            let (name, counts) = unsafe { (CStr::from_ptr((*records.add(at)).name), (*records.add(at)).counts) };
            let [threads, loads, stores, longest_block] = counts;
            match &*name.to_string_lossy() {
                "(wait)" => account.waits += 1,
                "(copy)" => account.copied += loads + stores,
                kernel => {
                    account.launches.push(Launch { kernel: kernel.into(), threads, loads, stores, longest_block })
                }
            }
        }
        (outcome, account)
    }
}
