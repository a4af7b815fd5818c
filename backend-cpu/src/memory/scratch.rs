//! Growing the arrays that a thread reuses from one task to the next.

/// Makes `items` at least `len` long, for scratch that keeps its old values.
#[inline]
pub(crate) fn grow<T: Clone + Default>(items: &mut Vec<T>, len: usize) {
    if items.len() < len {
        items.resize(len, T::default());
    }
}

/// Makes `items` at least `len` long, for scratch that is all zero between uses. Its pages cost nothing
/// until they are touched.
pub fn zeros<T: Copy + Default>(items: &mut Vec<T>, len: usize) {
    if items.len() < len {
        *items = vec![T::default(); len + len / 8];
    }
}
