//! One arm for each class in `hypertide/_analyses.py`: its options in, and the fields of its result out.

use hypertide::{
    Adsorption, Betweenness, Bfs, Components, Cores, Estimates, HyperedgeMotifs, IndependentSet, MotifCounts,
    MotifSignificance, Motifs, PageRank, Reach, ShortestPaths, Significance, SignificanceEstimates, Temporal,
    TemporalCounts, Ties, Triads, Triangles, Truss,
};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::binding::{Binding, Fields, Options};
use crate::{errors, trusses};

pub(crate) fn bind(options: &Options<'_, '_>) -> PyResult<Binding> {
    Ok(match options.get::<String>("_name")?.as_str() {
        "motifs" => {
            let (index, count) = options.get("shard")?;
            let (analysis, seed) = (Motifs::new().shard(index, count), options.get("seed")?);
            match options.get("estimate")? {
                Some(error) => Binding::hypergraph(analysis.estimate(error).seed(seed), estimates),
                None => Binding { has_estimate: count == 1, ..Binding::hypergraph(analysis, motif_counts) },
            }
        }
        "significance" => {
            let analysis = Significance::new(options.get("samples")?).seed(options.get("seed")?);
            match options.get("estimate")? {
                Some(error) => Binding::hypergraph(analysis.estimate(error), estimated_significance),
                None => Binding { has_estimate: true, ..Binding::hypergraph(analysis, significance) },
            }
        }
        "motif_sample" => {
            let (analysis, index) = (Significance::new(1).seed(options.get("seed")?), options.get("index")?);
            Binding::once(move |store, monitor| analysis.sample(store, index, monitor), motif_counts)
        }
        "motif_term" => {
            let (index, count) = options.get("shard")?;
            let term = move |store: &_, monitor: &_| Motifs::new().shard(index, count).term(store, monitor);
            Binding::once(term, |term, out| out.set("counts", *term).and(out.set("total", term.iter().sum::<i128>())))
        }
        "hyperedge_motifs" => Binding::hypergraph(HyperedgeMotifs::new(), |counts, out| {
            let rows = counts.iter().map(|(handle, row)| Ok((out.key(handle)?, *row))).collect::<PyResult<Vec<_>>>()?;
            out.lazy("_values", move |py, ids| {
                let dict = PyDict::new(py);
                rows.iter().try_for_each(|&(key, row)| dict.set_item(ids.key_object(py, key)?, row))?;
                dict.into_py_any(py)
            })
        }),
        "temporal" => {
            let delta = options.ids.labels.duration(&options.get::<String>("_delta")?).map_err(errors::of_file)?;
            let ties = match options.get::<String>("ties")?.as_str() {
                "order" => Ties::Order,
                "skip" => Ties::Skip,
                other => return Err(PyValueError::new_err(format!("ties must be 'order' or 'skip', not '{other}'"))),
            };
            let (analysis, seed) = (Temporal::new(delta).ties(ties), options.get("seed")?);
            match options.get("estimate")? {
                Some(error) => Binding::hypergraph(analysis.estimate(error).seed(seed), estimates),
                None => Binding { has_estimate: true, ..Binding::hypergraph(analysis, temporal_counts) },
            }
        }
        "triads" => {
            let analysis = options.get::<Option<u64>>("max_pairs")?.into_iter().fold(Triads::new(), Triads::max_pairs);
            Binding::hypergraph(analysis, |counts, out| {
                let values = [counts.type1(), counts.type2(), counts.type3(), counts.closed(), counts.open()];
                let names = ["type1", "type2", "type3", "closed", "open"];
                names.into_iter().zip(values).try_for_each(|(name, value)| out.set(name, value))
            })
        }
        "truss" => Binding::hypergraph(truss(options)?, trusses::trussness),
        "fixed_truss" => Binding::hypergraph(truss(options)?.k_out(options.get("k_out")?), trusses::truss_pins),
        "triangles" => Binding::graph(Triangles::new(), |counts, out| {
            out.set("total", counts.total())?;
            out.values(counts.iter())
        }),
        "bfs" => Binding::both(Bfs::new(options.vertex("source")?), reach),
        "shortest_paths" => Binding::both(ShortestPaths::new(options.vertex("source")?), reach),
        "pagerank" => {
            let walk = PageRank::new().damping(options.get("damping")?).tolerance(options.get("tolerance")?);
            Binding::both(options.optional_vertex("source")?.into_iter().fold(walk, PageRank::source), |ranks, out| {
                out.set("iterations", ranks.iterations())?;
                out.values(ranks.iter())
            })
        }
        "components" => Binding::both(Components::new(), |parts, out| {
            out.set("count", parts.count())?;
            out.set("largest", parts.largest())?;
            out.values_as(parts.iter(), |py, ids, first| ids.vertex_object(py, first))
        }),
        "cores" => Binding::both(Cores::new(), |cores, out| {
            out.set("max", cores.max().unwrap_or(0))?;
            out.values(cores.iter())
        }),
        "betweenness" => {
            let analysis = options.optional_vertex("source")?.into_iter().fold(Betweenness::new(), Betweenness::source);
            Binding::both(analysis, |scores, out| out.values(scores.iter()))
        }
        "independent_set" => Binding::both(IndependentSet::new().seed(options.get("seed")?), |set, out| {
            out.set("size", set.size())?;
            out.values(set.membership().iter())
        }),
        "adsorption" => {
            let seeds: Vec<(Bound<'_, PyAny>, u32, f64)> = options.get("_seeds")?;
            let seeds = seeds.iter().map(|(id, label, weight)| Ok((options.ids.find_vertex(id)?, *label, *weight)));
            let analysis = Adsorption::weighted(seeds.collect::<PyResult<Vec<_>>>()?);
            Binding::both(
                analysis.damping(options.get("damping")?).tolerance(options.get("tolerance")?),
                |shares, out| {
                    out.set("iterations", shares.iterations())?;
                    out.values(shares.iter().map(|(vertex, row)| (vertex, row.to_vec())))
                },
            )
        }
        other => return Err(PyTypeError::new_err(format!("there is no analysis called {other}"))),
    })
}

fn truss(options: &Options<'_, '_>) -> PyResult<Truss> {
    let analysis = Truss::new().k_in(options.get("k_in")?);
    Ok(options.get::<Option<u64>>("max_pairs")?.into_iter().fold(analysis, Truss::max_pairs))
}

fn reach<T>(reach: &Reach<T>, out: &Fields<'_>) -> PyResult<()>
where
    T: for<'any> IntoPyObject<'any> + Copy + Default + PartialOrd + Send + Sync + 'static,
{
    out.set("reached", reach.reached())?;
    out.set("farthest", reach.farthest())?;
    out.values(reach.iter())
}

fn motif_counts(counts: &MotifCounts, out: &Fields<'_>) -> PyResult<()> {
    out.set("counts", *counts.counts())?;
    out.set("total", counts.total())
}

fn temporal_counts(counts: &TemporalCounts, out: &Fields<'_>) -> PyResult<()> {
    out.set("counts", *counts.counts())?;
    out.set("total", counts.total())
}

fn significance(found: &MotifSignificance, out: &Fields<'_>) -> PyResult<()> {
    out.set("expected", found.expected())?;
    motif_counts(found.counts(), out)
}

fn estimates<const N: usize>(found: &Estimates<N>, out: &Fields<'_>) -> PyResult<()> {
    out.set("counts", *found.counts())?;
    out.set("total", found.total())?;
    out.set("estimated", true)?;
    out.set("_bounds", (*found.low(), *found.high()))
}

fn estimated_significance(found: &SignificanceEstimates, out: &Fields<'_>) -> PyResult<()> {
    out.set("expected", found.expected())?;
    out.set("_significance_bounds", (found.significance_low(), found.significance_high()))?;
    estimates(found.counts(), out)
}

/// The regions of each h-motif's Venn diagram that hold a vertex.
#[pyfunction]
pub(crate) fn motif_regions() -> Vec<[bool; 7]> {
    (1..).map_while(MotifCounts::regions).collect()
}

/// The same for each temporal motif.
#[pyfunction]
pub(crate) fn temporal_regions() -> Vec<[bool; 7]> {
    (1..).map_while(TemporalCounts::regions).collect()
}
