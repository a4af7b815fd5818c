//! The times and the ends of what is being read, and the span of time that is kept.

use hypertide_core::Event;

use super::Reading;
use crate::checks::{Doubt, ROUNDED};
use crate::time::{Clock, Moment, decimals_of, is_compact_date};
use crate::{Result, Use};

/// The first second of the year 9999. Databases write such a date for what has no end.
const LAST_YEAR: i64 = 253_370_764_800;

static COMPACT_DATES: Doubt = Doubt {
    what: "times like {} look like dates in the form YYYYMMDD, but were read as plain numbers",
    remedy: "--time-format %Y%m%d, with %H%M%S if they go on, reads them as dates, and --time-format number as they are",
};
static BAD_END: Doubt = Doubt {
    what: "the end {} is neither a number nor a date, and was left out",
    remedy: "--time-format takes a pattern such as %d/%m/%Y, and --columns _=HEADING sets the column aside",
};
static EARLY_END: Doubt = Doubt {
    what: "the end {} lies before its time, and was left out",
    remedy: "a column of lengths is no column of ends, and --columns _=HEADING sets it aside",
};

impl Reading<'_> {
    /// Reads the cell of a column of ends. An empty one says that the hyperedge is still going on.
    pub(crate) fn read_end(&mut self, cell: Option<&str>) {
        // A column that is no end at all must not decide whether the times are dates.
        let mut clock = Clock::new(self.options.time_format.as_deref());
        self.row_end = match cell.map(|cell| clock.read(cell).map_err(|_| cell)) {
            Some(Ok(end)) => Some(end),
            None => Some(Moment::NEVER),
            Some(Err(cell)) => {
                if self.options.use_of_times() != Use::Unused {
                    self.doubt(&BAD_END, cell);
                }
                None
            }
        };
    }

    /// Gives a hyperedge the end of the current row. Of several rows, the latest end holds.
    pub(super) fn note_end(&mut self, index: usize) {
        let is_never = |end: &Moment| self.clock.has_dates && end.whole >= LAST_YEAR;
        let end = self.row_end.map(|end| if is_never(&end) { Moment::NEVER } else { end });
        self.ends.resize(self.ends.len().max(index + 1), None);
        self.ends[index] = self.ends[index].max(end);
    }

    /// Settles the unit of time, and puts the times and the ends into it.
    pub(super) fn finish_times(&mut self) -> Result<()> {
        let (clock, times) = (&self.clock, &self.out.data.times);
        let mut known = times.iter().enumerate().filter_map(|(index, time)| Some((index, (*time)?)));
        let may_be_dates = !clock.has_dates && !self.out.labels.unit.dated && self.options.time_format.is_none();
        if let Some((index, time)) = known.clone().next().filter(|_| may_be_dates)
            && self.options.use_of_times() != Use::Unused
            && known.all(|(_, time)| is_compact_date(time))
        {
            self.findings.add_many(&COMPACT_DATES, times.len(), self.line_of(index), &time.to_string());
        }
        if clock.has_dates && clock.has_numbers {
            self.out
                .notes
                .push("some times are dates and some are numbers, which were taken as seconds since 1970".into());
        }
        let asked = self.options.time_resolution.as_deref().map(decimals_of).transpose()?;
        let (decimals, rounded) = clock.scale(&mut self.out.data.times, asked, &self.ends);
        (self.out.labels.unit.decimals, self.out.labels.unit.dated) =
            (decimals, self.out.labels.unit.dated || clock.has_dates);
        if let Some(&first) = rounded.first().filter(|_| asked != Some(decimals)) {
            let example = self.out.labels.unit.text(self.out.time(first).unwrap_or_default());
            self.findings.add_many(&ROUNDED, rounded.len(), self.line_of(first), &format!("{example}…"));
        }
        self.finish_ends();
        Ok(())
    }

    fn finish_ends(&mut self) {
        let unit = self.out.labels.unit;
        for (index, end) in std::mem::take(&mut self.ends).into_iter().enumerate() {
            let ticks = end.map(|end| unit.ticks(end).unwrap_or(Event::OPEN));
            if let Some(end) =
                end.filter(|_| ticks < self.out.time(index) && self.options.use_of_times() != Use::Unused)
            {
                self.findings.add(
                    &EARLY_END,
                    self.line_of(index),
                    &unit.date(ticks.unwrap_or(0)).unwrap_or(end.text()),
                );
            }
            self.out.ends.push(ticks.filter(|_| ticks > self.out.time(index)));
        }
    }

    /// Keeps what lies in the span of time that the options give, if they give one.
    pub(super) fn keep_span(&mut self) -> Result<()> {
        let Some([from, until]) = self.options.span(&self.out.labels)? else { return Ok(()) };
        let mut kept = self.out.keep_span_noted(from, until)?.into_iter();
        self.lines.retain(|_| kept.next() == Some(true));
        Ok(())
    }
}
