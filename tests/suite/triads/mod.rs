//! Motifs and vertex triads against brute force.

mod estimates;
mod instances;
mod local;
mod motifs;
mod temporal;
mod vertices;

use crate::support::history::Set;

/// Which of the regions A, B, C, AB, BC, CA, ABC hold a vertex.
fn regions([a, b, c]: [&Set; 3]) -> [bool; 7] {
    let mut by_members = [false; 8];
    for vertex in a.iter().chain(b).chain(c) {
        let [a, b, c] = [a, b, c].map(|set| usize::from(set.contains(vertex)));
        by_members[a + 2 * b + 4 * c] = true;
    }
    [1, 2, 4, 3, 6, 5, 7].map(|members| by_members[members])
}
