//! The traversal kernels, each written once for every store as a function of its [`Net`].

mod betweenness;
mod conjugate;
mod dependencies;
mod distances;
mod greedy;
mod labels;
mod levels;
mod peeling;
mod peeling_sets;
mod ranks;
mod repair;
mod strengths;

use hypertide_core::backend::{
    Delta, Dependencies, Distances, Greedy, Kept, Kernel, KernelRepair, Labels, Levels, Peeling, Ranks, Run, ValuePatch,
};
use hypertide_core::{Monitor, Outcome, Result};

use crate::engine::{Net, View};
use crate::stores::{Edges, Incidence, on_sides};

/// Evaluates an expression on the [`Net`] of a store; after `traced`, under the store's tracer if it has one.
macro_rules! on_net {
    ($(traced)? Edges, $store:expr, $net:ident => $body:expr) => {
        on_sides!(&$store.family, sides => {
            let $net = &Net::of_graph(sides);
            $body
        })
    };
    (Incidence, $store:expr, $net:ident => $body:expr) => { on_net!(@false, $store, $net => $body) };
    (traced Incidence, $store:expr, $net:ident => $body:expr) => {
        match $store.schedule.tracer {
            None => on_net!(@false, $store, $net => $body),
            Some(_) => on_net!(@true, $store, $net => $body),
        }
    };
    (@$traced:literal, $store:expr, $net:ident => $body:expr) => {{
        let views = View::<$traced>::both($store);
        let $net = &Net::of_hypergraph(&views, $store);
        $body
    }};
}

/// Implements [`Run`] on both stores by the state's own `new`, `round` and `finish`, and [`KernelRepair`] by
/// the repair's own `new` and `repair`. A function after `=>` gives the whole result at once.
macro_rules! run {
    ($($kernel:ty: $state:ty $(, $repair:ty)? $(=> $at_once:path)?;)*) => {$(
        run!(Edges, $kernel, $state $(, $repair)? $(=> $at_once)?);
        run!(Incidence, $kernel, $state $(, $repair)? $(=> $at_once)?);
    )*};
    ($store:ident, $kernel:ty, $state:ty $(, $repair:ty)? $(=> $at_once:path)?) => {
        impl Run<$kernel> for $store {
            type State = $state;

            fn begin(&self, kernel: $kernel) -> Result<$state> {
                on_net!(traced $store, self, net => <$state>::new(net, kernel))
            }

            fn round(&self, state: &mut $state, step: <$kernel as Kernel>::Step) -> Result<<$kernel as Kernel>::Report> {
                on_net!(traced $store, self, net => state.round(net, step))
            }

            fn finish(&self, state: $state) -> Result<Vec<<$kernel as Kernel>::Value>> {
                Ok(state.finish())
            }

            $(
                fn at_once(&self, monitor: &Monitor) -> Result<Option<Vec<<$kernel as Kernel>::Value>>> {
                    on_net!($store, self, net => $at_once(net, monitor)).map(Some)
                }
            )?

            $(
                fn keep(&self, state: $state) -> Result<Kept<Self, <$kernel as Kernel>::Value>> {
                    let (values, repair) = on_net!($store, self, net => <$repair>::new(net, state));
                    Ok((values, Some(Box::new(repair))))
                }
            )?
        }

        $(
            impl KernelRepair<$store, <$kernel as Kernel>::Value> for $repair {
                fn repair(
                    &mut self,
                    store: &$store,
                    delta: &Delta<'_>,
                    monitor: &Monitor,
                ) -> Result<Outcome<ValuePatch<<$kernel as Kernel>::Value>>> {
                    on_net!($store, store, net => <$repair>::repair(self, net, delta, &mut repair::Meter::new(monitor)))
                        .map(Outcome::Done)
                }
            }
        )?
    };
}

run! {
    Levels: levels::BreadthFirst, repair::Paths<u32>;
    Distances: distances::DeltaStepping, repair::Paths<u64>;
    Ranks: ranks::Iteration, repair::Residuals;
    Labels: labels::Forest, repair::Spanning;
    Peeling: peeling::Peeler, repair::CoreOrder;
    Dependencies: dependencies::Brandes => betweenness::of_all_sources;
    Greedy: greedy::GreedyChoice;
}
