//! The traversal kernels, each written once for every store as a function of its [`Net`].

mod dependencies;
mod distances;
mod greedy;
mod labels;
mod levels;
mod peeling;
mod ranks;

use hypertide_core::Result;
use hypertide_core::backend::{Dependencies, Distances, Greedy, Kernel, Labels, Levels, Peeling, Ranks, Run};

use crate::blocks::Incidence;
use crate::edges::{Edges, on_sides};
use crate::engine::Net;

/// Evaluates an expression on the [`Net`] of a store.
macro_rules! on_net {
    (Edges, $store:expr, $net:ident => $body:expr) => {
        on_sides!(&$store.family, sides => {
            let $net = &Net::of_graph(sides);
            $body
        })
    };
    (Incidence, $store:expr, $net:ident => $body:expr) => {{
        let $net = &Net::of_hypergraph($store);
        $body
    }};
}

/// Implements [`Run`] on both stores by the state's own `new`, `round` and `finish`.
macro_rules! run {
    ($($kernel:ty: $state:ty;)*) => { $(run!(Edges, $kernel, $state); run!(Incidence, $kernel, $state);)* };
    ($store:ident, $kernel:ty, $state:ty) => {
        impl Run<$kernel> for $store {
            type State = $state;

            fn begin(&self, kernel: $kernel) -> Result<$state> {
                on_net!($store, self, net => <$state>::new(net, kernel))
            }

            fn round(&self, state: &mut $state, step: <$kernel as Kernel>::Step) -> Result<<$kernel as Kernel>::Report> {
                on_net!($store, self, net => state.round(net, step))
            }

            fn finish(&self, state: $state) -> Result<Vec<<$kernel as Kernel>::Value>> {
                Ok(state.finish())
            }
        }
    };
}

run! {
    Levels: levels::Leveller;
    Distances: distances::Stepper;
    Ranks: ranks::Ranker;
    Labels: labels::Forest;
    Peeling: peeling::Peeler;
    Dependencies: dependencies::Brandes;
    Greedy: greedy::Chooser;
}
