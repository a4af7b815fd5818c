//! Telling what a file is, from its name and its first lines, before it is read.

pub(crate) mod binary;
pub(crate) mod foreign;

use std::path::Path;

use crate::comments::Comments;
use crate::format::plain_name;
use crate::formats::{
    adjacency, attributed, columns, gmt, hypergraphx, json, konect, lines, metis, mtx, printed, table,
};
use crate::{Format, Reader, Result};

/// How a text is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    Format(Format),
    /// Lists, tuples or sets as a program prints them.
    Printed,
    /// NetworkX's edge list, with a dictionary at the end of each line.
    Attributed,
}

/// The layout of a text: by the options, else by its content, and else by its name.
pub(crate) fn layout(options: &Reader, path: &Path, text: &str, notes: &mut Vec<String>) -> Result<Layout> {
    if let Some(format) = options.format {
        return Ok(Layout::Format(format));
    }
    let (start, name, named) = (text.trim_start(), plain_name(path), Format::from_path(path));
    let comments = Comments::of("", options.comments.as_deref())?;
    let (body, roles) = (comments.body(text), options.columns.as_deref());
    if attributed::is_marked(body) {
        return Ok(Layout::Attributed);
    }
    foreign::refuse(text, &name, roles.is_some())?;
    if roles.is_some_and(columns::needs_table) {
        return Ok(Layout::Format(Format::Csv));
    }
    let mut remarks = start.lines().take_while(|line| line.starts_with('#'));
    Ok(Layout::Format(match named {
        _ if mtx::is_marked(start) => Format::Mtx,
        _ if hypergraphx::is_marked(start) => Format::Hypergraphx,
        _ if json::is_marked(start) && !json::is_of_lists(start) => json::dialect(text)?,
        _ if roles.is_none() && printed::is_marked(body) => return Ok(Layout::Printed),
        Some(Format::Hif | Format::Xgi) => json::dialect(text)?,
        Some(Format::Lines | Format::Timed | Format::Snap | Format::Csv | Format::Konect) | None => match () {
            () if konect::is_marked(start) => Format::Konect,
            () if table::has_header(text, comments) => Format::Csv,
            () if remarks.any(|line| line.contains("FromNodeId") || line.starts_with("# Nodes:")) => Format::Snap,
            () if roles.is_some() && named != Some(Format::Timed) => Format::Lines,
            () if named == Some(Format::Snap) => Format::Snap,
            () if adjacency::is_marked(start, &name)? => Format::Adjlist,
            () if gmt::is_marked(body) => Format::Gmt,
            () if metis::fits(text, &name, notes) => Format::Metis,
            () => lines::guess(text, comments, named, notes)?,
        },
        Some(format) => format,
    }))
}
