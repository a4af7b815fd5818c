//! The kernels' sources, and NVRTC, which compiles each module when it is first needed.

use std::collections::BTreeMap;
use std::ffi::CString;
use std::sync::Arc;

use cudarc::nvrtc::result::{self as nvrtc, NvrtcError};
use cudarc::nvrtc::sys;
use hypertide_core::{DeviceError, Error, Result};
use parking_lot::Mutex;

macro_rules! modules {
    ($($(#[$attribute:meta])* $module:ident: $($file:literal)+,)*) => {
        /// Kernels that are compiled together, after `prelude.cu`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Module {
            $($(#[$attribute])* $module,)*
        }

        impl Module {
            #[cfg(test)]
            pub(super) const ALL: &[Self] = &[$(Self::$module),*];

            fn source(self) -> &'static str {
                match self {
                    $($(#[$attribute])* Self::$module => concat!(
                        include_str!("../../kernels/prelude.cu"),
                        $("#line 1 \"", $file, "\"\n", include_str!(concat!("../../", $file)),)+
                    ),)*
                }
            }
        }
    };
}

// `without-gpu` takes the sources and their order from this file.
modules! {
    Primitives: "kernels/primitives.cu",
    Stores: "kernels/rows.cu" "kernels/edits.cu" "kernels/blocks.cu" "kernels/manager.cu" "kernels/pma.cu",
    Traversal: "kernels/traversal.cu" "kernels/paths.cu" "kernels/triangles.cu",
    Motifs: "kernels/motifs.cu",
    Triads: "kernels/triads.cu",
    Truss: "kernels/truss.cu",
    #[cfg(test)]
    Faulty: "stand-in/faulty.cu",
}

impl Module {
    pub(super) fn kernels(self) -> impl Iterator<Item = &'static str> {
        self.source().lines().filter_map(|line| line.strip_prefix("KERNEL ")?.split('(').next())
    }
}

pub(super) fn check_present() -> Result<()> {
    // SAFETY: this only tries to load NVIDIA's library.
    if unsafe { sys::is_culib_present() } { Ok(()) } else { Err(DeviceError::NoCompiler.into()) }
}

fn failed(error: NvrtcError) -> Error {
    DeviceError::Failed(format!("NVRTC: {:?}", error.0)).into()
}

/// The code of a module for a device, compiled once in a process.
pub(super) fn image(module: Module, capability: i32) -> Result<Arc<[u8]>> {
    type Images = BTreeMap<(Module, i32), Arc<[u8]>>;
    static IMAGES: Mutex<Images> = Mutex::new(BTreeMap::new());
    let mut images = IMAGES.lock();
    if let Some(image) = images.get(&(module, capability)) {
        return Ok(Arc::clone(image));
    }
    let (image, _) = compile(module, capability, &[])?;
    Ok(Arc::clone(images.entry((module, capability)).or_insert(image.into())))
}

/// The code and the compiler's log. It is machine code, which needs no driver as new as NVRTC; only for a
/// device that NVRTC does not know is it PTX, for the driver to finish.
pub(super) fn compile(module: Module, capability: i32, options: &[&str]) -> Result<(Vec<u8>, String)> {
    let known = architectures().map_err(failed)?.into_iter().filter(|&known| known <= capability).max();
    let known = known
        .ok_or_else(|| DeviceError::Failed(format!("this NVRTC is too new for sm_{capability}: use CUDA 12's")))?;
    let native = known == capability;
    let target = format!("--gpu-architecture={}_{known}", if native { "sm" } else { "compute" });
    let source = CString::new(module.source()).expect("the sources are text");
    let program = nvrtc::create_program(&source, Some(c"prelude.cu")).map_err(failed)?;
    // SAFETY: the program lives until the end of this block, and the cubin has the size that NVRTC asks for.
    let (image, log) = unsafe {
        let compiled = nvrtc::compile_program(program, &[&[target.as_str(), "--std=c++17"], options].concat());
        let image = compiled.and_then(|()| {
            if !native {
                return Ok(bytemuck::cast_vec(nvrtc::get_ptx(program)?));
            }
            let mut size = 0;
            sys::nvrtcGetCUBINSize(program, &mut size).result()?;
            let mut cubin = vec![0_u8; size];
            sys::nvrtcGetCUBIN(program, cubin.as_mut_ptr().cast()).result().map(|()| cubin)
        });
        let log = nvrtc::get_program_log(program).unwrap_or_default();
        let _ = nvrtc::destroy_program(program);
        (image, String::from_utf8_lossy(bytemuck::cast_slice(&log)).replace('\0', ""))
    };
    match image {
        Ok(image) => Ok((image, log)),
        Err(error) => Err(DeviceError::Failed(format!("NVRTC: {:?} in {module:?}: {log}", error.0)).into()),
    }
}

fn architectures() -> Result<Vec<i32>, NvrtcError> {
    let mut count = 0;
    // SAFETY: the list has the length that NVRTC asks for.
    unsafe {
        sys::nvrtcGetNumSupportedArchs(&mut count).result()?;
        let mut known = vec![0; count as usize];
        sys::nvrtcGetSupportedArchs(known.as_mut_ptr()).result().map(|()| known)
    }
}
