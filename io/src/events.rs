//! A dataset as the events of a stream, and the part of it that lies in a span of time.

use hypertide_core::{Event, Key, Vertex};

use crate::error::{bail, shown};
use crate::time::Unit;
use crate::{Dataset, Kind, Labels, Result, reshape};

impl Dataset {
    /// The last time at which a hyperedge is there, if it has a time.
    #[inline]
    pub(crate) fn end(&self, index: usize) -> Option<i64> {
        self.time(index).map(|time| self.ends.get(index).copied().flatten().unwrap_or(time))
    }

    /// The index of the first hyperedge that has no time.
    #[doc(hidden)]
    pub fn first_without_time(&self) -> Option<usize> {
        (0..self.data.members.len()).find(|&index| self.time(index).is_none())
    }

    fn check_times(&self) -> Result<()> {
        self.check_columns()?;
        match self.first_without_time() {
            Some(_) if !self.has_times() => bail!("the data has no times"),
            Some(index) => bail!("hyperedge {} has no time", self.labels.hyperedge_text(self.key(index))),
            None => Ok(()),
        }
    }

    /// Keeps the hyperedges that are there at some time from `from` until `until`, both included, and their vertices.
    /// They keep their names. With one time for both, this is the state at that time.
    ///
    /// # Errors
    /// It fails if a hyperedge has no time.
    ///
    /// # Example
    /// ```
    /// use hypertide::io::Reader;
    ///
    /// let posts = "source,target,time,end\nann,bob,1,5\nbob,cy,4,9\ncy,dee,7,7\n";
    /// let mut dataset = Reader::new().read_from(posts.as_bytes(), "posts.csv")?;
    /// dataset.keep_span(5, 5)?;
    /// assert_eq!(dataset.ends, [Some(5), Some(9)]);
    /// # Ok::<(), hypertide::io::Error>(())
    /// ```
    pub fn keep_span(&mut self, from: i64, until: i64) -> Result<()> {
        self.keep_span_noted(from, until).map(drop)
    }

    /// Also returns which hyperedges were kept.
    pub(crate) fn keep_span_noted(&mut self, from: i64, until: i64) -> Result<Vec<bool>> {
        self.check_times()?;
        if !self.updates.is_empty() {
            bail!("a dynamic file holds updates, and cannot be cut to a span of time");
        }
        let count = self.data.members.len();
        let kept = Vec::from_iter((0..count).map(|at| self.time(at) <= Some(until) && self.end(at) >= Some(from)));
        if self.data.keys.is_empty() && self.data.next_key == 0 {
            (self.data.keys, self.data.next_key) = ((0..count as u64).map(Key).collect(), count as u64);
        }
        reshape::retain(self, &kept);
        self.data.vertices.clear();
        Ok(kept)
    }

    /// Takes the hyperedges or edges out as events with their ends, by time and then by arrival. The labels stay.
    ///
    /// # Errors
    /// It fails if a hyperedge has no time, or if a graph has one of more than two vertices.
    pub fn take_events(&mut self) -> Result<impl Iterator<Item = Event> + Send + Sync + use<>> {
        self.take_events_in(true)
    }

    /// Takes the events out by time, or else as they stand.
    #[doc(hidden)]
    pub fn take_events_in(&mut self, by_time: bool) -> Result<impl Iterator<Item = Event> + Send + Sync + use<>> {
        self.check_times()?;
        let (count, is_graph) = (self.data.members.len(), self.kind != Kind::Hypergraph);
        let pairs = (0..count).take_while(|_| is_graph).map(|index| self.ends_of(index)).collect::<Result<Vec<_>>>()?;
        let (data, ends) = (std::mem::take(&mut self.data), std::mem::take(&mut self.ends));
        let mut order = Vec::from_iter((0..count).take_while({
            let is_needed = by_time && !data.times.is_sorted();
            move |_| is_needed
        }));
        order.sort_by_key(|&index| data.times[index]);
        Ok((0..count).filter_map(move |place| {
            let index = order.get(place).copied().unwrap_or(place);
            let mut event = Event::of_hyperedge(&data, index, data.times[index]?);
            event.end = ends.get(index).copied().flatten().unwrap_or(event.time);
            if is_graph {
                event.members = pairs[index]?.into_iter().collect();
            }
            Some(event)
        }))
    }

    /// These events in their order, with the ids that they need of `labels`. They keep their keys if all have one.
    #[doc(hidden)]
    pub fn of_events<'a>(kind: Kind, events: impl Iterator<Item = &'a Event>, labels: &Labels) -> Result<Self> {
        let mut dataset = Self { kind, labels: labels.unit_only(), ..Self::default() };
        let mut members = Vec::new();
        for event in events {
            members.clear();
            members.extend_from_slice(&event.members);
            dataset.labels.adopt_vertices(&mut members, labels)?;
            dataset.data.members.push(members.iter().copied());
            dataset.data.times.push(Some(event.time));
            dataset.data.weights.push(event.weight);
            dataset.data.keys.extend(event.key);
            dataset.ends.push((event.end != event.time).then_some(event.end));
        }
        if dataset.data.keys.len() < dataset.data.members.len() {
            dataset.data.keys.clear();
        }
        dataset.fill_columns();
        Ok(dataset)
    }

    /// Gives the hyperedges the ends that they had when a store, which keeps none, was built. `ends` is what
    /// [`ends_by_arrival`](Self::ends_by_arrival) returned then.
    #[doc(hidden)]
    pub fn restore_ends(&mut self, ends: &[(u64, i64)]) {
        let end = |arrival: &u64| ends.binary_search_by_key(arrival, |&(arrival, _)| arrival).ok().map(|at| ends[at].1);
        self.ends = self.data.arrivals.iter().take_while(|_| !ends.is_empty()).map(end).collect();
    }

    #[doc(hidden)]
    pub fn ends_by_arrival(&self) -> Vec<(u64, i64)> {
        let arrival = |index: usize| self.data.arrivals.get(index).copied().unwrap_or(index as u64);
        self.ends.iter().enumerate().filter_map(|(index, end)| Some((arrival(index), (*end)?))).collect()
    }
}

impl Labels {
    /// Changes vertices under other labels to those with the same ids here.
    #[inline]
    fn adopt_vertices(&mut self, vertices: &mut [Vertex], theirs: &Self) -> Result<()> {
        for vertex in vertices {
            if !(theirs.is_plain(*vertex) && self.is_plain(*vertex)) {
                *vertex = self.vertex(&theirs.vertex_id(*vertex))?;
            }
        }
        Ok(())
    }

    /// Changes an event under other labels to the same under these. Returns whether a time had to be rounded.
    #[doc(hidden)]
    #[inline]
    pub fn adopt(&mut self, event: &mut Event, theirs: &Self) -> Result<bool> {
        self.adopt_vertices(&mut event.members, theirs)?;
        self.adopt_times(event, theirs)
    }

    /// Does the same for the times alone. They are rounded up, which keeps each in its windows: if a and b are whole,
    /// then t lies in (a, b] just if ⌈t⌉ does.
    #[doc(hidden)]
    #[inline]
    pub fn adopt_times(&self, event: &mut Event, theirs: &Self) -> Result<bool> {
        let (ours, theirs, mut is_rounded): (Unit, Unit, _) = (self.unit, theirs.unit, false);
        for time in [&mut event.time, &mut event.end] {
            if ours.decimals != theirs.decimals && *time != Event::OPEN {
                let moment = theirs.moment(*time);
                let Some(ticks) = ours.ticks_up(moment) else {
                    bail!("the time {} is past 64 bits at the resolution of the other times", shown(&moment.text()));
                };
                (*time, is_rounded) = (ticks, is_rounded || !ours.holds(moment));
            }
        }
        Ok(is_rounded)
    }
}
