//! How a repair ends.

/// How a repair ended, and what it found. An error or a cancellation is no outcome: it takes the batch back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Outcome<T> {
    /// The result was repaired from the change.
    Done(T),
    /// This change cannot be repaired, or is not worth repairing. The result will be computed from scratch.
    GaveUp,
    /// The repair itself computed the result from scratch, as the best way to follow this change.
    Recomputed(T),
}

impl<T> Outcome<T> {
    /// Applies a function to what was found, and leaves the kind of outcome as it is.
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Outcome<U> {
        match self {
            Self::Done(found) => Outcome::Done(convert(found)),
            Self::GaveUp => Outcome::GaveUp,
            Self::Recomputed(found) => Outcome::Recomputed(convert(found)),
        }
    }
}
