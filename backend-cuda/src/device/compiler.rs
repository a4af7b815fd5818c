//! The kernels' sources, in modules that are each compiled when they are first needed.

use std::collections::BTreeMap;
use std::sync::Arc;

use hypertide_core::Result;
use parking_lot::Mutex;

use super::nvrtc::{Nvrtc, Version};

macro_rules! modules {
    ($($(#[$attribute:meta])* $module:ident: $($file:literal)+,)*) => {
        /// Kernels that are compiled together, after `prelude.cu` and `work.cu`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Module {
            $($(#[$attribute])* $module,)*
        }

        impl Module {
            pub(crate) const ALL: &[Self] = &[$($(#[$attribute])* Self::$module),*];

            pub(super) fn source(self) -> &'static str {
                match self {
                    $($(#[$attribute])* Self::$module => concat!(
                        include_str!("../../kernels/prelude.cu"),
                        "#line 1 \"work.cu\"\n",
                        include_str!("../../kernels/work.cu"),
                        $("#line 1 \"", $file, "\"\n", include_str!(concat!("../../", $file)),)+
                    ),)*
                }
            }
        }
    };
}

// `without-gpu` takes the sources and their order from this file.
modules! {
    Primitives: "kernels/primitives.cu" "kernels/sort.cu",
    Stores: "kernels/rows.cu" "kernels/edits.cu" "kernels/blocks.cu" "kernels/manager.cu" "kernels/pma.cu"
        "kernels/hashed.cu" "kernels/levels.cu",
    Traversal: "kernels/rounds.cu" "kernels/network.cu" "kernels/paths.cu" "kernels/ranks.cu" "kernels/components.cu"
        "kernels/cores.cu" "kernels/greedy.cu" "kernels/dependencies.cu" "kernels/triangles.cu",
    Motifs: "kernels/neighbours.cu" "kernels/bit_rows.cu" "kernels/motifs.cu" "kernels/temporal.cu" "kernels/estimates.cu",
    Triads: "kernels/triads.cu",
    Truss: "kernels/rounds.cu" "kernels/truss.cu" "kernels/truss_repair.cu",
    #[cfg(test)]
    Faulty: "stand-in/faulty.cu",
}

impl Module {
    pub(crate) fn kernels(self) -> impl Iterator<Item = &'static str> {
        self.source().lines().filter_map(|line| line.strip_prefix("KERNEL ")?.split('(').next())
    }
}

/// The code of a module for a device, compiled once in a process.
pub(super) fn image(nvrtc: &Nvrtc, module: Module, capability: i32) -> Result<Arc<[u8]>> {
    type Images = BTreeMap<(Version, Module, i32), Arc<[u8]>>;
    static IMAGES: Mutex<Images> = Mutex::new(BTreeMap::new());
    let (mut images, key) = (IMAGES.lock(), (nvrtc.version, module, capability));
    if let Some(image) = images.get(&key) {
        return Ok(Arc::clone(image));
    }
    let (image, _) = nvrtc.compile(module.source(), capability, &[])?;
    Ok(Arc::clone(images.entry(key).or_insert(image.into())))
}
