//! The check of each vector level against the portable one, on fixed inputs.
//!
//! No one test machine has every level, so a level may first run on a user's processor. If its answers differ there,
//! the next lower level is used, and the counts stay right.

use std::hint::black_box;

use super::bits::{BitKernel, Bits};
use super::lanes::{Lanes, Portable};
use super::{Kind, Level};

/// Returns the levels up to the first that answers wrongly. Each level uses the code of those before it too.
pub(super) fn verified(levels: Vec<Level>, answers: impl Fn(Level) -> Answers) -> Vec<Level> {
    let expected = answers(Level(Kind::Portable));
    levels.into_iter().take_while(|&level| answers(level) == expected).collect()
}

/// What a level's primitives make of the fixed inputs. Nothing here depends on the width of its vectors.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Answers {
    /// The answers of its narrowest rows, and those of its widest.
    bits: [Vec<Vec<u64>>; 2],
    lanes: [[u32; 8]; 5],
    common: [(usize, Vec<usize>); 3],
}

impl Answers {
    pub(super) fn of(level: Level) -> Self {
        let list = |len: u32, stride: u32| black_box(Vec::from_iter((0..len).map(|at| at * stride)));
        // The lists end in whole blocks and in short ones. All hold 0, as the unused lanes of a short block do.
        let common = [(48, 64), (37, 43), (5, 3)].map(|(a, b)| {
            let mut places = Vec::new();
            (level.for_each_common(&list(a, 3), &list(b, 2), |place| places.push(place)), places)
        });
        let lanes = level.lanes().map_or_else(|| on_lanes(Portable::<32>), on_lanes);
        Self { bits: [64, 512].map(|bits| level.with_bits(bits, OnBits)), lanes, common }
    }
}

fn on_lanes(lanes: impl Lanes<Vector = [u32; 8]>) -> [[u32; 8]; 5] {
    let (a, b) = (lanes.load(&black_box([0, 1, !0, 7, 1 << 31, 70_001, !5, 7])), lanes.splat(black_box(7 - (1 << 32))));
    let turned = [lanes.turned_negative(a, lanes.sub(a, b)); 8];
    [lanes.add(a, b), lanes.sub(a, b), lanes.mul(a, lanes.sub(b, a)), lanes.where_equal(a, b, lanes.splat(-3)), turned]
}

/// Applies each operation to 512 bits, in as many rows as that takes, and returns the words of each result.
struct OnBits;

impl BitKernel for OnBits {
    type Output = Vec<Vec<u64>>;

    #[inline(always)]
    fn run<B: Bits>(self) -> Vec<Vec<u64>> {
        let mut results = vec![Vec::new(); 10];
        for first in (0..512).step_by(B::LEN) {
            let [a, b] = [0, 512].map(|seed| {
                // Cubes modulo a prime give irregular bits, among which every half-byte occurs.
                let (mut row, is_set) = (B::zero(), |bit: &usize| ((seed + first + bit) as u64).pow(3) % 1021 < 510);
                (0..B::LEN).map(black_box).filter(is_set).for_each(|bit| row.set(bit));
                row
            });
            let from = |bit: usize| B::starting_at(black_box(bit).saturating_sub(first).min(B::LEN));
            let counts = B::zero().add_ones(a).add_ones(b).add_ones(from(0));
            let rows = [a & b, a | b, a ^ b, a.without(b), counts, from(63), from(64), from(257), from(511)];
            results.iter_mut().zip(&rows).for_each(|(words, row)| words.extend(row.words()));
            for start in (first..first + B::LEN).step_by(64) {
                let word = from(start).without(from(start + 64));
                results[9].extend([word & a, word & from(512)].map(|row| u64::from(row.is_zero())));
            }
        }
        results
    }
}

#[cfg(test)]
mod tests {
    use std::ops::{BitAnd, BitOr, BitXor};

    use super::*;
    use crate::simd::detected;

    /// Otherwise wrong vector code would pass all other tests, since it would never run.
    #[test]
    fn no_level_of_this_processor_is_refused() {
        assert_eq!(Level::available()[2..], detected());
        assert_eq!(Level::default(), detected().pop().unwrap_or(Level(Kind::Portable)));
        assert_eq!(Answers::of(Level(Kind::Portable512)), Answers::of(Level(Kind::Portable)));
    }

    /// A row of one word in which operation number `FAULT` has a typical mistake.
    #[derive(Clone, Copy)]
    #[repr(transparent)]
    struct Faulty<const FAULT: u8>(u64);

    macro_rules! operator {
        ($fault:literal, $operator:ident, $right:ident, $wrong:ident) => {
            impl<const FAULT: u8> $operator for Faulty<FAULT> {
                type Output = Self;

                fn $right(self, other: Self) -> Self {
                    Self(if FAULT == $fault { self.0.$wrong(other.0) } else { self.0.$right(other.0) })
                }
            }
        };
    }
    operator!(1, BitAnd, bitand, bitor);
    operator!(2, BitOr, bitor, bitxor);
    operator!(3, BitXor, bitxor, bitor);

    // SAFETY: it is one word.
    unsafe impl<const FAULT: u8> Bits for Faulty<FAULT> {
        const WORDS: usize = 1;

        fn zero() -> Self {
            Self(0)
        }

        fn starting_at(first: usize) -> Self {
            Self(if FAULT == 4 { u64::MAX.wrapping_shl(first as u32) } else { u64::starting_at(first) })
        }

        fn is_zero(self) -> bool {
            FAULT == 5 || self.0 == 0
        }

        fn without(self, other: Self) -> Self {
            Self(if FAULT == 6 { other.0 & !self.0 } else { self.0 & !other.0 })
        }

        fn add_ones(self, row: Self) -> Self {
            Self(self.0.add_ones(if FAULT == 7 { row.0 >> 1 } else { row.0 }))
        }
    }

    /// Returns the levels that are left of all available ones, if `spoil` changes the answers of the one at `wrong`.
    fn left_after(wrong: usize, spoil: impl Fn(&mut Answers)) -> Vec<Level> {
        verified(Level::available(), |level| {
            let mut answers = Answers::of(level);
            if level == Level::available()[wrong] {
                spoil(&mut answers);
            }
            answers
        })
    }

    #[test]
    fn a_wrong_level_gives_way_to_the_next_lower() {
        let levels = Level::available();
        macro_rules! wide_rows {
    ($($fault:literal),*) => { [$(OnBits.run::<Faulty<$fault>>()),*] };
}
        for wrong in 1..levels.len() {
            for (fault, rows) in wide_rows!(0, 1, 2, 3, 4, 5, 6, 7).iter().enumerate() {
                let expected = if fault == 0 { &levels[..] } else { &levels[..wrong] };
                assert_eq!(left_after(wrong, |answers| answers.bits[1].clone_from(rows)), expected, "fault {fault}");
            }
            assert_eq!(left_after(wrong, |answers| answers.lanes[2][7] += 1), levels[..wrong]);
            assert_eq!(left_after(wrong, |answers| _ = answers.common[1].1.pop()), levels[..wrong]);
        }
    }
}
