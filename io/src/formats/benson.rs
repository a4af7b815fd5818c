//! Benson's three files: the size of each hyperedge, all members end to end, and the times.

use std::path::{Path, PathBuf};

use super::each_line;
use crate::comments::data_lines;
use crate::error::bail;
use crate::fields::{Field, count};
use crate::reading::Reading;
use crate::{Dataset, Result, input, write_file};

const PARTS: [&str; 3] = ["-nverts.txt", "-simplices.txt", "-times.txt"];

/// What stands before and after the part in the path of any of the three files.
pub(crate) fn stem(path: &Path) -> Option<(&str, &str)> {
    let path = path.to_str()?;
    let (plain, zip) = path.strip_suffix(".gz").map_or((path, ""), |plain| (plain, ".gz"));
    PARTS.iter().find_map(|part| plain.strip_suffix(part)).map(|stem| (stem, zip))
}

pub(super) fn read(reading: &mut Reading<'_>) -> Result<()> {
    let Some((stem, zip)) = stem(reading.path) else {
        bail!("name one of the files NAME-nverts.txt, NAME-simplices.txt and NAME-times.txt");
    };
    let [sizes_path, members_path, times_path] = PARTS.map(|part| {
        let paths = [zip, "", ".gz"].map(|zip| PathBuf::from(format!("{stem}{part}{zip}")));
        paths.iter().find(|path| path.exists()).unwrap_or(&paths[0]).clone()
    });
    let Reading { out, clock, .. } = reading;
    let sizes = column(&sizes_path, |size| count(&size.text, "size of a hyperedge"))?;
    let members = column(&members_path, |member| out.labels.read_vertex(member))?;
    let total = sizes.iter().map(|&size| u128::from(size)).sum::<u128>();
    if total != members.len() as u128 {
        bail!("the sizes sum to {total}, but {} lists {} members", members_path.display(), members.len());
    }
    let mut members = members.into_iter();
    sizes.iter().for_each(|&size| out.data.members.push(members.by_ref().take(size as usize)));
    if !times_path.exists() {
        out.notes.push(format!("there is no {}, so the hyperedges have no times", times_path.display()));
        return Ok(());
    }
    let moments = column(&times_path, |time| clock.read(&time.text))?;
    out.data.times = moments.into_iter().enumerate().map(|(index, moment)| Some(clock.keep(index, moment))).collect();
    let (hyperedges, times) = (sizes.len(), out.data.times.len());
    if times != hyperedges {
        bail!("there are {hyperedges} hyperedges, but {} lists {times} times", times_path.display());
    }
    Ok(())
}

/// Reads a file of one value a line.
fn column<T>(path: &Path, mut parse: impl FnMut(&Field<'_>) -> Result<T>) -> Result<Vec<T>> {
    let mut values = Vec::new();
    let read = input::text_file(path).and_then(|text| {
        each_line(data_lines(&text), |line| parse(&Field::whole(line)).map(|value| values.push(value)))
    });
    read.map(|()| values).map_err(|error| error.in_file(path))
}

pub(crate) fn write(dataset: &Dataset, path: &Path) -> Result<()> {
    let Some((stem, zip)) = stem(path).or(path.to_str().filter(|&path| path != "-").map(|path| (path, ""))) else {
        bail!("benson is three files, and needs a name such as NAME-nverts.txt");
    };
    let [sizes, members, times] = PARTS.map(|part| PathBuf::from(format!("{stem}{part}{zip}")));
    let (data, number) = (&dataset.data, dataset.numbering());
    if !dataset.has_times() && times.exists() {
        bail!("there are no times to write, and the old {} would be read with the new files", times.display());
    }
    write_file(sizes, |out| data.members.iter().try_for_each(|list| writeln!(out, "{}", list.len())))?;
    write_file(members, |out| data.members.items().iter().try_for_each(|&v| writeln!(out, "{}", number(v))))?;
    if dataset.has_times() {
        write_file(times, |out| {
            data.times.iter().flatten().try_for_each(|&time| writeln!(out, "{}", dataset.labels.unit.text(time)))
        })?;
    }
    Ok(())
}
