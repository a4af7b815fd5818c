//! The part of an estimate of motifs that is the same on every back end: all but the draws themselves.
//!
//! `backend-cpu/src/kernels/estimates/README.md` derives the formulas.

mod numbering;
mod plan;
mod strata;

pub use self::numbering::{A_AFTER_C, B_AFTER_A, B_AFTER_C, Numbering};
pub use self::plan::Plan;
pub use self::strata::{Round, Strata};
