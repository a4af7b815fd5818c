//! NVRTC, NVIDIA's run-time compiler: one loaded copy of it.
//!
//! cudarc loads one library for the whole process, under names that it fixes when it is built. Here the library is
//! chosen at run time, to suit the driver.

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::path::{Path, PathBuf};
use std::{fmt, fs, ptr};

use hypertide_core::{DeviceError, Result};
use libloading::Library;

/// A version of CUDA, as a driver or a compiler reports it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Version {
    pub(crate) major: i32,
    pub(crate) minor: i32,
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.major, self.minor)
    }
}

type Program = *mut c_void;
type Status = c_int;

pub(crate) struct Nvrtc {
    library: Library,
    /// NVRTC opens these by their bare names, which finds them only if they are loaded or on the search path.
    _builtins: Vec<Library>,
    pub(crate) path: PathBuf,
    pub(crate) version: Version,
    /// The architectures that it compiles for, ascending, and numbered as in `sm_80`.
    pub(crate) architectures: Vec<i32>,
}

/// Calls a function of NVRTC, whose parameters have these types in nvrtc.h.
macro_rules! call {
    ($library:expr, $name:ident($($argument:expr => $type:ty),*)) => {{
        let function = $library.get::<unsafe extern "C" fn($($type),*) -> Status>(stringify!($name));
        match function.map(|function| function($($argument),*)) {
            Ok(0) => Ok(()),
            Ok(status) => Err(format!("{} returned the status {status}", stringify!($name))),
            Err(error) => Err(error.to_string()),
        }
    }};
}

impl Nvrtc {
    /// Loads the library at `path`. A bare name is left to the system's search.
    pub(super) fn load(path: &Path) -> Option<Self> {
        let beside = path.parent().and_then(|folder| fs::read_dir(folder).ok()).into_iter().flatten().flatten();
        let is_builtins = |name: &str| name.contains("nvrtc-builtins") && !name.contains(".alt.");
        let builtins = beside.filter(|entry| entry.file_name().to_str().is_some_and(is_builtins));
        let (mut version, mut count) = (Version { major: 0, minor: 0 }, 0);
        // SAFETY: these are NVIDIA's libraries, and the list has the length that NVRTC asks for.
        unsafe {
            let library = Library::new(path).ok()?;
            call!(library, nvrtcVersion(&mut version.major => *mut c_int, &mut version.minor => *mut c_int)).ok()?;
            call!(library, nvrtcGetNumSupportedArchs(&mut count => *mut c_int)).ok()?;
            let mut architectures = vec![0; count as usize];
            call!(library, nvrtcGetSupportedArchs(architectures.as_mut_ptr() => *mut c_int)).ok()?;
            architectures.sort_unstable();
            let _builtins = builtins.filter_map(|entry| Library::new(entry.path()).ok()).collect();
            Some(Self { library, _builtins, path: path.into(), version, architectures })
        }
    }

    /// The newest architecture that it knows and whose code runs on a device of this capability.
    pub(super) fn target_for(&self, capability: i32) -> Option<i32> {
        self.architectures.iter().copied().rfind(|&known| known <= capability)
    }

    /// Returns the code and the compiler's log. The code is a cubin, which runs on any driver of NVRTC's major version
    /// or a later one. Only for a device that NVRTC does not know is it PTX, for the driver to finish.
    pub(super) fn compile(&self, source: &str, capability: i32, options: &[&str]) -> Result<(Vec<u8>, String)> {
        let failed = |cause| DeviceError::Failed(format!("NVRTC {}: {cause}", self.version));
        let target = self.target_for(capability).ok_or_else(|| failed(format!("it cannot make sm_{capability}")))?;
        let kind = if target == capability { "sm" } else { "compute" };
        let architecture = format!("--gpu-architecture={kind}_{target}");
        let text = |text: &str| CString::new(text).expect("sources and options are text");
        let options = Vec::from_iter([&architecture, "--std=c++17"].iter().chain(options).map(|option| text(option)));
        let options = Vec::from_iter(options.iter().map(|option| option.as_ptr()));
        let (source, mut program, library) = (text(source), ptr::null_mut(), &self.library);
        // SAFETY: the texts end in zeros, and the program lives until the end of this block.
        unsafe {
            let created = call!(library, nvrtcCreateProgram(
                &mut program => *mut Program,
                source.as_ptr() => *const c_char,
                c"prelude.cu".as_ptr() => *const c_char,
                0 => c_int,
                ptr::null() => *const *const c_char,
                ptr::null() => *const *const c_char
            ));
            created.map_err(failed)?;
            let compiled = call!(library, nvrtcCompileProgram(
                program => Program,
                options.len() as c_int => c_int,
                options.as_ptr() => *const *const c_char
            ));
            let image =
                compiled.and_then(|()| self.output(program, if target == capability { "CUBIN" } else { "PTX" }));
            let log = self.output(program, "ProgramLog").unwrap_or_default();
            let log = CStr::from_bytes_until_nul(&log).unwrap_or_default().to_string_lossy().into_owned();
            let _ = call!(library, nvrtcDestroyProgram(&mut program => *mut Program));
            Ok((image.map_err(|cause| failed(format!("{cause}: {log}")))?, log))
        }
    }

    /// Fetches an output by the functions `nvrtcGet<what>Size` and `nvrtcGet<what>`.
    ///
    /// # Safety
    /// The program must be alive.
    unsafe fn output(&self, program: Program, what: &str) -> Result<Vec<u8>, String> {
        type Fetch<T> = unsafe extern "C" fn(Program, *mut T) -> Status;
        let (mut size, lacking) = (0, |_| format!("it has no nvrtcGet{what}"));
        // SAFETY: all these functions have this form, and the output has the size that NVRTC asks for.
        unsafe {
            let measure = self.library.get::<Fetch<usize>>(format!("nvrtcGet{what}Size").as_str()).map_err(lacking)?;
            let fetch = self.library.get::<Fetch<u8>>(format!("nvrtcGet{what}").as_str()).map_err(lacking)?;
            let measured = measure(program, &mut size);
            let mut bytes = vec![0; size];
            let is_fetched = measured == 0 && fetch(program, bytes.as_mut_ptr()) == 0;
            if is_fetched { Ok(bytes) } else { Err(format!("nvrtcGet{what} failed")) }
        }
    }
}
