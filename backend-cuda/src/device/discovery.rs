//! Finding an NVRTC that suits the driver and the device, in a toolkit or in a Python package.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use hypertide_core::{DeviceError, Result};
use parking_lot::Mutex;

use super::nvrtc::{Nvrtc, Version};

/// The first major version of CUDA that the kernels are written for.
pub(super) const OLDEST_MAJOR: i32 = 12;

/// The Python package whose NVRTC suits every driver and device that the kernels run on.
const REMEDY: &str = "`pip install nvidia-cuda-nvrtc-cu12`, or the CUDA 12 toolkit";

/// The folders of Python's packages, if this process is Python and has said so.
static PACKAGE_FOLDERS: Mutex<Option<Vec<PathBuf>>> = Mutex::new(None);

pub(crate) fn set_package_folders(folders: Vec<PathBuf>) {
    *PACKAGE_FOLDERS.lock() = Some(folders);
}

/// How an operating system names NVRTC, and where its installers put it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum System {
    Linux,
    Windows,
}

impl System {
    pub(super) const THIS: Self = if cfg!(windows) { Self::Windows } else { Self::Linux };

    /// Only names with a version are tried: `libnvrtc.so` is a link for building, and may lead to any.
    pub(super) fn file_name(self, major: i32) -> String {
        match self {
            Self::Linux => format!("libnvrtc.so.{major}"),
            Self::Windows => format!("nvrtc64_{major}0_0.dll"),
        }
    }

    /// The folders that may hold the library, below the root of a toolkit, of a conda environment or of a package.
    fn library_folders(self) -> &'static [&'static str] {
        match self {
            Self::Linux => &["lib64", "lib"],
            Self::Windows => &["bin/x64", "bin/x86_64", "bin", "Library/bin/x64", "Library/bin"],
        }
    }

    /// The roots of the toolkits that the installers' variables name, and of those in the usual places.
    fn toolkits(self) -> Vec<PathBuf> {
        let (parents, prefix) = match self {
            Self::Linux => (vec![PathBuf::from("/usr/local"), PathBuf::from("/opt")], "cuda"),
            Self::Windows => {
                let programs = env::var_os("ProgramFiles").map(PathBuf::from);
                (Vec::from_iter(programs.map(|folder| folder.join("NVIDIA GPU Computing Toolkit/CUDA"))), "v")
            }
        };
        let named = ["CUDA_PATH", "CUDA_HOME", "CONDA_PREFIX"].into_iter().filter_map(env::var_os).map(PathBuf::from);
        named.chain(parents.iter().flat_map(|parent| children(parent, prefix))).collect()
    }

    /// The libraries of this major version that lie below these roots.
    fn libraries(self, roots: &[PathBuf], major: i32) -> Vec<PathBuf> {
        let folders = roots.iter().filter(|root| root.is_absolute());
        let folders = folders.flat_map(|root| self.library_folders().iter().map(|folder| root.join(folder)));
        folders.map(|folder| folder.join(self.file_name(major))).filter(|file| file.is_file()).collect()
    }
}

/// The entries of a folder whose names start with `prefix`, in descending order.
fn children(folder: &Path, prefix: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let entries = entries.filter(|entry| entry.file_name().to_str().is_some_and(|name| name.starts_with(prefix)));
    let mut paths = Vec::from_iter(entries.map(|entry| entry.path()));
    paths.sort_unstable_by(|a, b| b.cmp(a));
    paths
}

/// The roots of NVIDIA's packages in these folders: `nvidia/cuda_nvrtc` for CUDA 12, and `nvidia/cu13` and so on since.
fn packages(folders: &[PathBuf]) -> Vec<PathBuf> {
    folders.iter().flat_map(|folder| children(&folder.join("nvidia"), "cu")).collect()
}

/// Where pip installs: for this process if it is Python, and otherwise for the Python on the search path.
fn package_folders() -> Vec<PathBuf> {
    let ask = |python: &str| {
        let script = "import sys; sys.stdout.buffer.write('\\n'.join(sys.path).encode(errors='replace'))";
        let answer = Command::new(python).args(["-c", script]).stdin(Stdio::null()).output().ok()?;
        answer.status.success().then(|| String::from_utf8_lossy(&answer.stdout).lines().map(PathBuf::from).collect())
    };
    let given = PACKAGE_FOLDERS.lock().clone();
    given.or_else(|| ["python3", "python", "py"].into_iter().find_map(ask)).unwrap_or_default()
}

/// Why an NVRTC cannot serve this driver and device, if it cannot.
fn misfit(nvrtc: &Nvrtc, driver: Version, capability: i32) -> Option<String> {
    let found = format!("NVRTC {} ({})", nvrtc.version, nvrtc.path.display());
    if nvrtc.version.major > driver.major {
        Some(format!("{found} needs a driver for CUDA {}, and this one is for CUDA {driver}", nvrtc.version.major))
    } else {
        nvrtc.target_for(capability).is_none().then(|| format!("{found} no longer compiles for sm_{capability}"))
    }
}

fn search(driver: Version, capability: i32) -> Result<Nvrtc> {
    // The driver's own major version comes first. A later one is looked for only to say why it does not serve.
    let majors = Vec::from_iter((OLDEST_MAJOR..=driver.major).rev().chain([driver.major + 1]));
    let system = System::THIS;
    let below = |roots: Vec<PathBuf>| Vec::from_iter(majors.iter().flat_map(|&major| system.libraries(&roots, major)));
    let on_search_path = majors.iter().map(|&major| PathBuf::from(system.file_name(major)));
    // Asking Python takes time, so it comes last.
    let in_packages = std::iter::once_with(|| below(packages(&package_folders()))).flatten();
    let mut refusal = None;
    for nvrtc in on_search_path.chain(below(system.toolkits())).chain(in_packages).filter_map(|path| Nvrtc::load(&path))
    {
        let Some(cause) = misfit(&nvrtc, driver, capability) else { return Ok(nvrtc) };
        refusal.get_or_insert(cause);
    }
    Err(refusal.map_or(DeviceError::NoCompiler, |cause| DeviceError::Failed(format!("{cause}: get {REMEDY}"))).into())
}

/// The NVRTC for a driver and a device. It stays loaded until the process ends.
pub(super) fn find(driver: Version, capability: i32) -> Result<&'static Nvrtc> {
    static FOUND: Mutex<BTreeMap<(Version, i32), &'static Nvrtc>> = Mutex::new(BTreeMap::new());
    let mut found = FOUND.lock();
    if let Some(nvrtc) = found.get(&(driver, capability)) {
        return Ok(nvrtc);
    }
    let nvrtc = Box::leak(Box::new(search(driver, capability)?));
    Ok(found.entry((driver, capability)).or_insert(nvrtc))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The paths are those in NVIDIA's wheels and installers.
    #[test]
    fn the_layouts_of_pip_and_of_the_toolkits_are_known_for_both_systems() {
        for (system, major, is_package, file) in [
            (System::Linux, 12, true, "nvidia/cuda_nvrtc/lib/libnvrtc.so.12"),
            (System::Linux, 13, true, "nvidia/cu13/lib/libnvrtc.so.13"),
            (System::Linux, 13, false, "lib64/libnvrtc.so.13"),
            (System::Windows, 12, true, "nvidia/cuda_nvrtc/bin/nvrtc64_120_0.dll"),
            (System::Windows, 13, true, "nvidia/cu13/bin/x86_64/nvrtc64_130_0.dll"),
            (System::Windows, 12, false, "bin/nvrtc64_120_0.dll"),
            (System::Windows, 13, false, "bin/x64/nvrtc64_130_0.dll"),
        ] {
            let root = tempfile::tempdir().unwrap();
            let (folders, file) = (vec![root.path().to_owned()], root.path().join(file));
            fs::create_dir_all(file.parent().unwrap()).unwrap();
            [&file, &file.with_file_name("libnvrtc.so")].iter().for_each(|file| fs::write(file, "").unwrap());
            let roots = if is_package { packages(&folders) } else { folders };
            assert_eq!(system.libraries(&roots, major), [file]);
            assert!(system.libraries(&roots, 25 - major).is_empty());
        }
    }
}
