//! The table from slots to vertex ids, which the net change of a batch borrows instead of copying.
//!
//! A net change is kept in slots and translated only if somebody reads it, perhaps many batches later. So before the
//! table is next written, each borrower that is still alive copies the few entries that it needs and lets go.
//!
//! Listing the borrowers costs a batch of ten edges about 3%, and most programs drop each one at once. So the list
//! starts only after a write has found the table still held, and that one write copies the table.

use std::panic::RefUnwindSafe;
use std::sync::{Arc, Weak};

use crate::Vertex;

/// Something that holds the table of ids.
pub trait Borrower: Send + Sync + RefUnwindSafe {
    /// Drops the table, which is about to be written.
    fn give_back(&self);
}

#[derive(Debug, Default)]
pub(crate) struct SharedIds {
    pub(crate) table: Arc<Vec<Vertex>>,
    borrowers: Option<Vec<Weak<dyn Borrower>>>,
}

impl SharedIds {
    pub(crate) fn new(ids: Vec<Vertex>) -> Self {
        Self { table: Arc::new(ids), borrowers: None }
    }

    /// The same table, which neither holder can then write without copying it.
    pub(crate) fn shared(&self) -> Self {
        Self { table: Arc::clone(&self.table), borrowers: None }
    }

    pub(crate) fn lend<B: Borrower + 'static>(&mut self, borrow: impl FnOnce(Arc<Vec<Vertex>>) -> B) -> Arc<B> {
        let borrower = Arc::new(borrow(Arc::clone(&self.table)));
        if let Some(borrowers) = &mut self.borrowers {
            // Dead borrowers are swept out when the list is full, which takes constant time a batch in the long run.
            if borrowers.len() == borrowers.capacity() {
                borrowers.retain(|borrower| borrower.strong_count() > 0);
                borrowers.reserve(borrowers.len());
            }
            borrowers.push(Arc::<B>::downgrade(&borrower));
        }
        borrower
    }

    pub(crate) fn table_mut(&mut self) -> &mut Vec<Vertex> {
        if Arc::strong_count(&self.table) > 1 {
            let borrowers = self.borrowers.get_or_insert_default().drain(..);
            borrowers.filter_map(|borrower| borrower.upgrade()).for_each(|borrower| borrower.give_back());
        }
        Arc::make_mut(&mut self.table)
    }
}

/// A clone has a table of its own, or else a later batch would have to copy it.
impl Clone for SharedIds {
    fn clone(&self) -> Self {
        Self::new(self.table.to_vec())
    }
}
