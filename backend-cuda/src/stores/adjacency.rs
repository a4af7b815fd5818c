//! The edges of one direction, in any family of store.

use hypertide_core::Result;
use hypertide_core::backend::Storage;

use super::blocks::{Blocks, Overwritten, Rewrite};
use super::edits::{Edits, Uploaded, Ways};
use super::hashed::{Hashed, Rehash};
use super::levels::{Levels, Version};
use super::pma::{Pma, Rebalance};
use super::{Packed, Rows};
use crate::device::Grid::Threads;
use crate::device::{Buffer, Device};

/// A store, with the undo record of its last change. Where a method takes a `count`, that is the number of slots.
#[derive(Debug)]
pub(super) enum Adjacency {
    Pma(Box<Pma>, Option<Box<Rebalance>>),
    Blocks(Box<Blocks>, Option<Overwritten>),
    Hashed(Box<Hashed>, Option<Box<Rehash>>),
    Levels(Levels, Option<Version>),
}

pub(super) enum Prepared {
    Pma(Box<Rebalance>),
    Blocks(Box<Rewrite>),
    Hashed(Box<Rehash>),
    Levels(Version),
}

impl Adjacency {
    /// Makes an empty store, with room for this many slots and items if its family sets any aside.
    pub(super) fn new(device: &Device, storage: Storage, slots: usize, items: usize) -> Result<Self> {
        let mut side = match storage {
            Storage::Blocks => Self::Blocks(Blocks::new(device, slots, items)?.into(), None),
            Storage::Hashed => Self::Hashed(Hashed::new(device)?.into(), None),
            Storage::Levels => return Ok(Self::Levels(Levels::new(device), None)),
            _ => Self::Pma(Pma::new(device)?.into(), None),
        };
        side.reserve(slots, false).map(|()| side)
    }

    pub(super) fn rows(&self, count: usize) -> Result<Rows<'_>> {
        match self {
            Self::Pma(pma, _) => Ok(pma.rows(count)),
            Self::Blocks(blocks, _) => Ok(blocks.rows(count)),
            Self::Hashed(hashed, _) => Ok(hashed.rows(count)),
            Self::Levels(levels, _) => levels.rows(count),
        }
    }

    pub(super) fn lengths(&self, count: usize, slots: &[u32]) -> Result<Vec<u32>> {
        match self {
            Self::Levels(levels, _) => levels.lengths(slots),
            _ => self.rows(count)?.lengths(slots),
        }
    }

    pub(super) fn copy(&self, count: usize, slots: &Buffer<u32>) -> Result<Packed> {
        match self {
            Self::Levels(levels, _) => levels.copy(slots),
            _ => self.rows(count)?.copy(slots),
        }
    }

    /// The weight of each edge, or NaN if it is not there.
    pub(super) fn find(&self, count: usize, ends: &Buffer<[u32; 2]>) -> Result<Buffer<f64>> {
        let (device, grid, weights) = (ends.device(), Threads(ends.len()), ends.device().alloc(ends.len())?);
        match self {
            Self::Levels(levels, _) => {
                launch!(device, Stores::find_in_levels, grid, levels.version(), ends, ends.len(), weights)?;
            }
            _ => launch!(device, Stores::find_weights, grid, self.rows(count)?, ends, ends.len(), weights)?,
        }
        Ok(weights)
    }

    pub(super) fn resolve(&self, uploaded: &Uploaded, count: usize, ways: Ways) -> Result<Edits> {
        match self {
            Self::Levels(levels, _) => uploaded.resolve_in_levels(levels.version(), ways),
            _ => uploaded.resolve(self.rows(count)?, ways),
        }
    }

    /// Makes room, and forgets the last change.
    pub(super) fn reserve(&mut self, slots: usize, weighted: bool) -> Result<()> {
        self.forget();
        match self {
            Self::Pma(pma, _) => pma.reserve(slots, weighted)?,
            Self::Blocks(blocks, _) => blocks.reserve(slots, weighted)?,
            Self::Hashed(hashed, _) => hashed.reserve(slots, weighted)?,
            Self::Levels(levels, _) => levels.reserve(slots, weighted),
        }
        Ok(())
    }

    pub(super) fn forget(&mut self) {
        match self {
            Self::Pma(_, last) => *last = None,
            Self::Blocks(_, last) => *last = None,
            Self::Hashed(_, last) => *last = None,
            Self::Levels(_, last) => *last = None,
        }
    }

    pub(super) fn prepare(&mut self, edits: Edits) -> Result<Prepared> {
        match self {
            Self::Pma(pma, _) => Ok(Prepared::Pma(pma.edit(edits)?.into())),
            Self::Blocks(blocks, _) => Ok(Prepared::Blocks(blocks.edit(&edits)?.into())),
            Self::Hashed(hashed, _) => Ok(Prepared::Hashed(hashed.edit(edits)?.into())),
            Self::Levels(levels, _) => Ok(Prepared::Levels(levels.edit(&edits)?)),
        }
    }

    pub(super) fn commit(&mut self, prepared: Prepared) -> Result<()> {
        match (self, prepared) {
            (Self::Pma(pma, last), Prepared::Pma(change)) => pma.commit(last.insert(change))?,
            (Self::Blocks(blocks, last), Prepared::Blocks(change)) => *last = Some(blocks.commit(*change)?),
            (Self::Hashed(hashed, last), Prepared::Hashed(change)) => hashed.commit(last.insert(change))?,
            (Self::Levels(levels, last), Prepared::Levels(version)) => *last = Some(levels.replace(version)),
            _ => unreachable!("a change is committed where it was prepared"),
        }
        Ok(())
    }

    pub(super) fn restore(&mut self) -> Result<()> {
        match self {
            Self::Pma(pma, last) => last.take().map_or(Ok(()), |mut change| pma.restore(&mut change)),
            Self::Blocks(blocks, last) => last.take().map_or(Ok(()), |old| blocks.restore(&old)),
            Self::Hashed(hashed, last) => last.take().map_or(Ok(()), |mut change| hashed.restore(&mut change)),
            Self::Levels(levels, last) => {
                if let Some(version) = last.take() {
                    levels.replace(version);
                }
                Ok(())
            }
        }
    }

    pub(super) fn view(&self) -> Option<Self> {
        match self {
            Self::Levels(levels, _) => Some(Self::Levels(levels.clone(), None)),
            _ => None,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        match self {
            Self::Pma(pma, last) => pma.bytes() + last.as_ref().map_or(0, |change| change.bytes()),
            Self::Blocks(blocks, last) => blocks.bytes() + last.as_ref().map_or(0, Overwritten::bytes),
            Self::Hashed(hashed, last) => hashed.bytes() + last.as_ref().map_or(0, |change| change.bytes()),
            Self::Levels(levels, last) => levels.bytes(last.as_ref()),
        }
    }

    pub(super) fn check(&self) -> Result<(), String> {
        match self {
            Self::Pma(pma, _) => pma.check(),
            Self::Blocks(blocks, _) => blocks.check(),
            Self::Hashed(hashed, _) => hashed.check(),
            Self::Levels(levels, _) => levels.check(),
        }
    }
}
