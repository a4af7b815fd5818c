//! NetworkX's edge lists with attributes: `a b {'weight': 2}`.

use super::columns::{Role, by_heading};
use super::literal::{Literal, Parser, opening};
use crate::Result;
use crate::checks::{self, Doubt};
use crate::error::{bail, shown};
use crate::fields::{Field, Fields, Separator};
use crate::reading::Reading;
use crate::time::Moment;

static UNREAD: Doubt = Doubt {
    what: "the attribute {} holds numbers, which were not read as weights",
    remedy: "--columns 'weight={}' reads them, and --columns '_={}' says that they are none",
};

/// The two ends of a line, the character between them, and its dictionary.
fn parts(line: &str) -> Option<(&str, u8, Literal<'_>)> {
    let at = line
        .strip_suffix('}')?
        .match_indices('{')
        .map(|(at, _)| at)
        .find(|&at| line[..at].ends_with([' ', '\t', ',', ';']))?;
    let mut parser = Parser::new(&line[at..], false);
    match parser.value().ok().filter(|_| parser.rest.is_empty())? {
        attributes @ (Literal::Dict(_) | Literal::List(_, "{}")) => {
            Some((&line[..at - 1], line.as_bytes()[at - 1], attributes))
        }
        _ => None,
    }
}

pub(crate) fn is_marked(body: &str) -> bool {
    let first = body.lines().next().unwrap_or("").trim_end();
    !first.starts_with(['{', '['])
        && parts(first).is_some_and(|(ends, delimiter, _)| ends.as_bytes().contains(&delimiter))
}

/// The ids in the part of a line before its dictionary. A tuple, as a grid has for ids, is taken as it is written.
fn ends(text: &str, delimiter: u8) -> Result<[Field<'_>; 2]> {
    let mut fields =
        Vec::from_iter(text.split(char::from(delimiter)).filter(|id| !id.is_empty()).map(|id| Field::plain(id.trim())));
    if fields.len() > 2 && opening(text).is_some() {
        let mut parser = Parser::new(text, false);
        parser.value()?;
        let (from, to) = text.split_at(text.len() - parser.rest.len());
        fields = vec![Field::plain(from), Field::plain(to.trim_start_matches(char::from(delimiter)).trim())];
    } else if fields.len() > 2 {
        fields = Fields::new(text, delimiter).collect::<Result<_>>()?;
    }
    fields.try_into().or_else(|_| {
        bail!(
            "expected two ids before the attributes, not {}; if ids hold blanks, write the file with delimiter='\\t'",
            shown(text)
        )
    })
}

pub(super) fn read(reading: &mut Reading<'_>, text: &str) -> Result<()> {
    let mut attributes = Attributes::new(reading)?;
    reading.each_line(reading.comments.lines(text), |reading, line| {
        let Some((ids, delimiter, dictionary)) = parts(line) else {
            bail!("expected two ids and a dictionary, as on the first line, not {}", shown(line));
        };
        let [from, to] = ends(ids, delimiter)?;
        let ends = [reading.out.labels.read_vertex(&from)?, reading.out.labels.read_vertex(&to)?];
        let (weight, time) = attributes.read(reading, dictionary)?;
        reading.edge(ends, false, weight, time);
        Ok(())
    })?;
    attributes.finish(reading);
    checks::ids::check(reading, text, false);
    checks::skipped::check_comments(reading, text, Separator::BlanksOr(b','));
    Ok(())
}

/// Takes weights and times from the dictionaries of one file.
pub(super) struct Attributes {
    /// The keys that `--columns` names.
    chosen: Vec<(Option<Role>, String)>,
    has_weights: bool,
    /// The number of dictionaries, and the first line and the key of a number that was not read.
    count: usize,
    unread: Option<(usize, String)>,
}

impl Attributes {
    pub(super) fn new(reading: &Reading<'_>) -> Result<Self> {
        let chosen = by_heading(reading.options.columns.as_deref().unwrap_or(""))?;
        let chosen = chosen.into_iter().map(|(role, key)| (role, key.into())).collect();
        Ok(Self { chosen, has_weights: false, count: 0, unread: None })
    }

    pub(super) fn read(
        &mut self,
        reading: &mut Reading<'_>,
        dictionary: Literal<'_>,
    ) -> Result<(Option<f64>, Option<Moment>)> {
        let (Literal::Dict(entries), mut weight, mut time) = (dictionary, None, None) else { return Ok((None, None)) };
        self.count += 1;
        for (key, value) in entries.into_iter().filter_map(|(key, value)| key.into_atom().zip(value.into_atom())) {
            let chosen = self.chosen.iter().find(|(_, chosen)| *chosen == key.text).map(|pair| pair.0);
            let is_free = |role: &Role| self.chosen.iter().all(|pair| pair.0 != Some(*role));
            match chosen.unwrap_or_else(|| Role::named(&key.text).filter(is_free)) {
                Some(Role::Weight) => (weight, self.has_weights) = (reading.weight(&value.text)?, true),
                Some(Role::Time) => time = reading.time(&value.text)?,
                _ if chosen.is_none() && self.unread.is_none() && value.text.parse::<f64>().is_ok() => {
                    self.unread = Some((reading.line, key.text.into()));
                }
                _ => {}
            }
        }
        Ok((weight, time))
    }

    pub(super) fn finish(self, reading: &mut Reading<'_>) {
        if let Some((line, key)) = self.unread.filter(|_| !self.has_weights) {
            reading.out.unread_weights = UNREAD.note(self.count, line, &key);
        }
    }
}
