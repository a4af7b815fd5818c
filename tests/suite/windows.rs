//! Each window against its definition.

use std::collections::BTreeSet;

use hypertide::{Backend, Error, Event, Hypergraph, HypergraphData, Vertex, Window};
use proptest::prelude::{BoxedStrategy, Strategy as _};

use crate::support::{for_all, list};

on_every_backend!(each_window_holds_its_events, an_edge_stays_while_any_of_its_events_does, memory_follows_the_window);

type Events = Vec<(i64, Vec<Vertex>)>;

/// Events out of order with such members, a width and a step.
fn cases(members: BoxedStrategy<Vec<Vertex>>) -> BoxedStrategy<(Events, i64, i64)> {
    (list((-20..20_i64, members), 1..40_usize), 1..15_i64, 2..9_i64).boxed()
}

/// The end of each window, with the events inside.
fn by_definition(events: &Events, width: i64, step: i64) -> Vec<(i64, Events)> {
    let mut sorted = events.clone();
    sorted.sort_by_key(|event| event.0);
    let (Some(first), Some(last)) = (sorted.first(), sorted.last()) else { return Vec::new() };
    let inside = |end| sorted.iter().filter(|event| end - width < event.0 && event.0 <= end).cloned().collect();
    (first.0..last.0 + step).step_by(step as usize).map(|end| (end, inside(end))).collect()
}

fn in_order(events: &Events) -> impl Iterator<Item = Event> + use<> {
    let (members, times) =
        events.iter().map(|(time, members)| (members.clone(), Some(*time))).unzip::<_, _, Vec<_>, _>();
    Event::from_hypergraph(HypergraphData { members: members.into_iter().collect(), times, ..Default::default() })
        .unwrap()
}

fn set(members: impl IntoIterator<Item = Vertex>) -> Vec<Vertex> {
    BTreeSet::from_iter(members).into_iter().collect()
}

fn each_window_holds_its_events<B: Backend>(backend: B) {
    for_all(12, cases(list(0..8_u32, 0..5_usize)), |(events, width, step)| {
        let (window, expected) = (Window::new(width, step).unwrap(), by_definition(&events, width, step));
        let (mut store, mut batches) =
            (Hypergraph::new(backend.clone()).unwrap(), window.hyperedges(in_order(&events)));
        for (end, inside) in expected {
            let (found, batch) = batches.next().unwrap().unwrap();
            assert_eq!((found, store.apply(&batch).unwrap().ignored()), (end, 0));
            let held =
                store.hyperedges().into_iter().map(|h| (store.time(h).unwrap().unwrap(), store.members(h).unwrap()));
            assert!(held.eq(inside.iter().map(|(time, members)| (*time, set(members.clone())))));
            assert_eq!(store.vertices(), set(inside.into_iter().flat_map(|event| event.1)));
        }
        assert!(batches.next().is_none());
    });
}

fn an_edge_stays_while_any_of_its_events_does<B: Backend>(backend: B) {
    for_all(12, cases([0..8_u32, 0..8].prop_map(Vec::from).boxed()), |(events, width, step)| {
        let (window, expected) = (Window::new(width, step).unwrap(), by_definition(&events, width, step));
        let mut store = Hypergraph::new(backend.clone()).unwrap();
        for (next, (_, inside)) in window.edges(in_order(&events), false).zip(expected) {
            store.apply(&next.unwrap().1.to_pairs()).unwrap();
            let held = BTreeSet::from_iter(store.hyperedges().into_iter().map(|edge| store.members(edge).unwrap()));
            assert_eq!(held, inside.iter().map(|event| set(event.1.clone())).filter(|ends| ends.len() == 2).collect());
            assert_eq!(store.vertices(), set(inside.into_iter().flat_map(|event| event.1)));
        }
    });
}

fn memory_follows_the_window<B: Backend>(backend: B) {
    let events = (0..20_000).map(|time| Event::new(time.into(), [time, time + 1, time + 7]));
    let mut store = Hypergraph::new(backend).unwrap();
    let mut bytes = Vec::new();
    for next in Window::new(400, 200).unwrap().hyperedges(events) {
        store.apply(&next.unwrap().1).unwrap();
        bytes.push(store.bytes());
    }
    assert!(bytes[100] < 2 * bytes[10], "{bytes:?}");
}

#[test]
fn bad_streams_are_refused() {
    let failure = |times: [i64; 2]| {
        Window::new(5, 5).unwrap().hyperedges(times.map(|time| Event::new(time, [1]))).find_map(Result::err).unwrap()
    };
    assert_eq!(failure([3, 1]).to_string(), "events must come in order of time: 1 follows 3");
    assert!(matches!(failure([i64::MAX - 1, i64::MAX]), Error::Overflow(_)));
}
