//! Live streams against the definition of their windows, in every model of time.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use hypertide::*;
use proptest::option;
use proptest::prelude::{BoxedStrategy, Just, Strategy as _};
use proptest::sample::select;

use crate::support::{for_all, list};

#[derive(Clone, Debug)]
struct Happening {
    time: i64,
    end: i64,
    members: Vec<Vertex>,
    weight: f64,
}

#[derive(Clone, Debug)]
struct Case {
    /// In order of arrival, which is roughly that of time.
    events: Vec<Happening>,
    /// Without a width, windows only grow.
    width: Option<i64>,
    step: i64,
    start: Option<i64>,
    until: Option<i64>,
    late: i64,
}

fn cases(members: BoxedStrategy<Vec<Vertex>>) -> BoxedStrategy<Case> {
    let event =
        (0..4_i64, select(&[0, 0, 0, 1, 3, 9]), select(&[0, 0, 0, 2, 11, i64::MAX]), members, select(&[1.0, 1.0, 2.5]));
    let window = (option::weighted(0.8, 1..15_i64), 1..7_i64, option::of(-5..25_i64), option::of(25..60_i64), 0..6_i64);
    let case = |(events, (width, step, start, until, late)): (Vec<(i64, i64, i64, _, _)>, _)| {
        let mut clock = 0;
        let event = |(gap, delay, length, members, weight): (i64, i64, i64, _, _)| {
            clock += gap;
            let time = clock - delay;
            Happening { time, end: if length == i64::MAX { Event::OPEN } else { time + length }, members, weight }
        };
        Case { events: events.into_iter().map(event).collect(), width, step, start, until, late }
    };
    (list(event, 0..50_usize), window).prop_map(case).boxed()
}

impl Case {
    fn window(&self) -> Window {
        let window = Window::of(self.width.map_or(Length::All, Length::Ticks), self.step.into()).unwrap();
        let window = self.start.into_iter().fold(window.late(self.late as u64), Window::start);
        self.until.into_iter().fold(window, Window::until)
    }

    /// The ends of all windows that there could be, given the events so far.
    fn ends(&self, taken: &[Happening]) -> impl Iterator<Item = i64> + use<> {
        let (first, step) = (self.start.or(taken.iter().map(|event| event.time).min()), self.step);
        first.into_iter().flat_map(move |first| (first..).step_by(step as usize))
    }

    /// The end of each window with its events, and the number of events that are late.
    fn by_definition(&self) -> (Vec<(i64, Vec<Happening>)>, u64) {
        let (mut taken, mut late, until) = (Vec::new(), 0, self.until.unwrap_or(i64::MAX));
        for event in self.events.iter().filter(|event| event.time <= until) {
            match self.ends(&taken).find(|&end| end >= event.time) {
                Some(end) if taken.iter().any(|other| other.time > end + self.late) => late += 1,
                _ => taken.push(event.clone()),
            }
        }
        taken.sort_by_key(|event| event.time);
        let reach =
            |event: &Happening| if event.end.min(until) == Event::OPEN { event.time } else { event.end.min(until) };
        let (horizon, mut windows) = (taken.iter().map(reach).max(), Vec::new());
        for end in self.ends(&taken) {
            let meets =
                |event: &&Happening| event.time <= end && self.width.is_none_or(|width| event.end > end - width);
            windows.push((end, taken.iter().filter(meets).cloned().collect()));
            if Some(end) >= horizon {
                break;
            }
        }
        (windows, late)
    }

    /// Pushes the events, and shows each window to `check` as soon as it has closed.
    fn follow<S: Store>(
        &self,
        mut stream: Stream<S::Batch>,
        live: &mut Live<S>,
        check: impl Fn(&Live<S>, &[Happening]),
    ) {
        let (windows, late) = self.by_definition();
        let (mut windows, mut has_begun) = (windows.into_iter().peekable(), false);
        for event in self.events.iter().map(Some).chain([None]) {
            let mut is_past = event
                .map(|event| event.time - self.late)
                .filter(|_| event.map(|e| e.time) <= self.until.or(Some(i64::MAX)));
            match event.cloned() {
                Some(Happening { time, end, members, weight }) => {
                    let is_taken = stream.push(Event::new(time, members).end(end).weight(weight)).unwrap();
                    is_past = is_past.filter(|_| is_taken);
                }
                None => stream.finish(),
            }
            while let Some(end) = stream.advance(live).unwrap() {
                let (expected, inside) = windows.next().unwrap();
                assert_eq!(end, expected);
                check(live, &inside);
                has_begun = true;
            }
            assert!(
                !has_begun || windows.peek().is_none_or(|&(end, _)| Some(end) >= is_past),
                "a closed window is held back"
            );
        }
        assert_eq!((windows.count(), stream.late()), (0, late));
    }
}

fn vertices(events: &[Happening]) -> Vec<Vertex> {
    BTreeSet::from_iter(events.iter().flat_map(|event| &event.members)).into_iter().copied().collect()
}

#[test]
fn each_window_of_hyperedges_equals_a_fresh_computation() {
    for_all(150, cases(list(0..7_u32, 0..4_usize)), |case| {
        let mut live = Live::new(Hypergraph::new(Cpu::default()).unwrap());
        let (motifs, cores) = (live.track(Motifs::new()).unwrap(), live.track(Cores::new()).unwrap());
        let (truss, ranks) = (live.track(Truss::new()).unwrap(), live.track(PageRank::new().weighted(true)).unwrap());
        case.follow(case.window().hyperedge_stream(), &mut live, |live, inside| {
            let data = HypergraphData {
                members: inside.iter().map(|event| event.members.clone()).collect::<Lists>().into_sets(),
                times: inside.iter().map(|event| Some(event.time)).collect(),
                weights: inside.iter().map(|event| event.weight).collect(),
                ..Default::default()
            };
            let fresh = Hypergraph::from_data(Cpu::default().unmerged(), &data).unwrap();
            let [held, expected] = [live.store(), &fresh].map(|store| store.to_data().unwrap());
            assert_eq!((held.members, held.times, held.weights), (expected.members, expected.times, expected.weights));
            assert_eq!((held.vertices, live.store().check()), (vertices(inside), Ok(())));
            assert_eq!(live[motifs], fresh.compute(Motifs::new()).unwrap());
            assert_eq!(live[truss].histogram(), fresh.compute(Truss::new()).unwrap().histogram());
            assert_eq!(BTreeMap::from_iter(live[cores].iter()), fresh.compute(Cores::new()).unwrap().iter().collect());
            let exact = fresh.compute(PageRank::new().weighted(true).iterations(150)).unwrap();
            assert!(exact.iter().map(|(id, rank)| (rank - live[ranks].get(id).unwrap()).abs()).sum::<f64>() <= 1e-6);
        });
    });
}

#[test]
fn an_edge_has_the_weight_of_its_latest_event_in_the_window() {
    for_all(150, (cases([0..4_u32, 0..4].prop_map(Vec::from).boxed()), select(&[false, true])), |(case, directed)| {
        let empty = GraphData { directed, ..Default::default() };
        let mut live = Live::new(Graph::from_data(Cpu::default(), &empty, Storage::default()).unwrap());
        case.follow(case.window().edge_stream(directed), &mut live, |live, inside| {
            for (from, to) in (0..16).map(|pair| (pair / 4, pair % 4)).filter(|(from, to)| from != to) {
                let is_it =
                    |event: &&Happening| event.members == [from, to] || !directed && event.members == [to, from];
                assert_eq!(
                    live.store().weight(from, to).unwrap(),
                    inside.iter().rfind(is_it).map(|event| event.weight)
                );
            }
            assert_eq!(live.store().vertices(), vertices(inside));
        });
    });
}

#[test]
fn a_window_without_a_step_ends_at_the_latest_time() {
    for_all(60, (cases(Just(vec![1]).boxed()), 1..6_usize), |(case, at_once)| {
        let width = case.width.unwrap_or(4);
        let (mut stream, mut seen) = (Window::trailing(width.into()).unwrap().hyperedge_stream(), 0);
        let mut live = Live::new(Hypergraph::new(Cpu::default()).unwrap());
        for part in case.events.chunks(at_once) {
            stream.extend(part.iter().map(|event| Event::new(event.time, [1]).end(event.end))).unwrap();
            seen += part.len();
            let latest = case.events[..seen].iter().map(|event| event.time).max().unwrap();
            assert!(
                stream.advance(&mut live).unwrap().is_none_or(|end| end == latest) && stream.pop().unwrap().is_none()
            );
            let inside = case.events[..seen].iter().filter(|event| event.end > latest - width);
            assert_eq!(live.store().hyperedge_count(), inside.count());
        }
    });
}

const DAY: i64 = 86_400;
/// 2024-01-01, in days since 1970.
const NEW_YEAR: i64 = 19_723;

/// The end of each monthly window, in seconds since the new year, and how many noons of 2024 it holds.
fn months_from(start: i64) -> Vec<(i64, usize)> {
    let month = Length::Months { months: 1, ticks_per_second: 1 };
    let noons = (0..100).map(|day| Event::new((NEW_YEAR + day) * DAY + DAY / 2, [1]));
    let mut store = Hypergraph::new(Cpu::default()).unwrap();
    let steps = Window::of(month, month).unwrap().start(NEW_YEAR * DAY + start).hyperedges(noons).map(Result::unwrap);
    steps
        .map(|(end, batch)| store.apply(&batch).map(|_| (end - NEW_YEAR * DAY, store.hyperedge_count())).unwrap())
        .collect()
}

#[test]
fn months_follow_the_calendar() {
    assert_eq!(months_from(0), [(0, 0), (31 * DAY, 31), (60 * DAY, 29), (91 * DAY, 31), (121 * DAY, 9)]);
    let last_ticks = [(31, 31), (60, 29), (91, 31), (121, 9)].map(|(day, noons)| (day * DAY - 1, noons));
    assert_eq!(months_from(31 * DAY - 1), last_ticks);
    // From January 31st: February 29th, March 31st and April 30th, each of which looks back one month.
    assert_eq!(months_from(30 * DAY), [(30 * DAY, 30), (59 * DAY, 31), (90 * DAY, 31), (120 * DAY, 11)]);
}

#[test]
fn nothing_is_half_taken_and_a_cancelled_window_comes_again() {
    let mut stream = Window::new(5, 5).unwrap().edge_stream(false);
    for bad in [Event::new(1, [1, 2, 3]), Event::new(1, [1, 2]).end(0), Event::new(1, [1, 2]).weight(f64::NAN)] {
        assert!(stream.extend([Event::new(0, [7, 8]), bad]).is_err());
    }
    stream.push(Event::new(3, [1, 2])).unwrap();
    stream.reach(8);
    let mut live = Live::new(Graph::from_edges(Cpu::default(), Vec::<[Vertex; 2]>::new()).unwrap());
    live.track(Components::new()).unwrap();
    live.set_monitor(Monitor::new(|_| ControlFlow::Break(())));
    assert!(matches!(stream.advance(&mut live), Err(Error::Cancelled)));
    live.set_monitor(Monitor::default());
    assert_eq!((stream.advance(&mut live).unwrap(), live.store().vertices()), (Some(3), vec![1, 2]));
    assert_eq!((stream.advance(&mut live).unwrap(), live.store().vertex_count()), (Some(8), 0));
    assert!(stream.advance(&mut live).unwrap().is_none() && !stream.push(Event::new(8, [1, 2])).unwrap());
}
