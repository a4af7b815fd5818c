//! Pictures of results, each a whole SVG document. Labels stay text, whatever they hold.

mod axis;
mod bars;
mod chart;
mod drawing;
mod layout;
mod motifs;
mod series;
mod shapes;
mod steps;
mod svg;

// For the program and the Python package.
#[doc(hidden)]
pub use self::{
    bars::{Bins, bins},
    chart::{Chart, Line, Panel},
    layout::{Layout, MOST_VERTICES},
    shapes::glyph,
};

/// A bar for each motif, from id 1 up, above its Venn diagram with the non-empty regions filled.
/// Regions are in the order a, b, c, ab, bc, ca, abc. Counts that lie far apart get a log scale.
/// With 96 bars the motifs are the temporal ones, and their circles are numbered in order of time.
pub fn motifs(title: &str, bars: impl IntoIterator<Item = (f64, [bool; 7])>) -> String {
    let (bars, regions) = bars.into_iter().map(|(value, regions)| ([value; 3], regions)).unzip();
    Chart::Motifs { y: "value".into(), bars, regions }.svg(title)
}

/// The picture of [`motifs()`] for estimates, with a whisker over each one's interval. A bar is the lower end of its
/// interval, its estimate and the upper end. The title gets a remark that these are estimates.
pub fn estimated_motifs(title: &str, bars: impl IntoIterator<Item = ([f64; 3], [bool; 7])>) -> String {
    let (bars, regions) = bars.into_iter().unzip();
    Chart::Motifs { y: "estimate".into(), bars, regions }.svg(&format!("{title}, estimated, with 95% intervals"))
}

/// A line for each named profile of the h-motifs, over their Venn diagrams.
///
/// # Example
/// ```
/// let svg = hypertide::io::plot::profiles("Two fields", [("biology".into(), [0.1; 26]), ("maths".into(), [-0.1; 26])]);
/// assert!(svg.contains("biology") && svg.contains("maths"));
/// ```
pub fn profiles(title: &str, profiles: impl IntoIterator<Item = (String, [f64; 26])>) -> String {
    let lines = profiles.into_iter().map(|(name, values)| Line { name, values: values.map(Some).into() }).collect();
    let regions = hypertide_core::venn::MOTIFS.map(hypertide_core::venn::regions).into();
    Chart::Profiles { y: "normalised significance".into(), lines, regions }.svg(title)
}

/// A bar for each higher-order motif, from id 1 up, above a drawing of its hyperedges.
///
/// # Example
/// ```
/// use hypertide::{Cpu, HigherOrder, HigherOrderCounts, Hypergraph};
///
/// let found = Hypergraph::from_edges(Cpu::default(), [[1, 2], [2, 3]])?.compute(HigherOrder::new())?;
/// let shapes = (1..).map_while(|id| HigherOrderCounts::shape(3, id));
/// let svg = hypertide::io::plot::higher_order("A path", found.counts().iter().map(|&count| count as f64).zip(shapes));
/// assert!(svg.contains("<polygon"));
/// # Ok::<(), hypertide::Error>(())
/// ```
pub fn higher_order(title: &str, bars: impl IntoIterator<Item = (f64, Vec<Vec<u8>>)>) -> String {
    let (values, shapes) = bars.into_iter().map(|(value, shape)| (Some(value), shape)).unzip();
    Chart::Shapes { y: "value".into(), lines: vec![Line { name: String::new(), values }], shapes }.svg(title)
}

/// A bar for each label.
///
/// # Example
/// ```
/// let svg = hypertide::io::plot::bars("Triads", [("closed".to_owned(), 12.0), ("open".to_owned(), 3.0)]);
/// assert!(svg.contains("<svg") && svg.contains("closed"));
/// ```
pub fn bars(title: &str, bars: impl IntoIterator<Item = (String, f64)>) -> String {
    Chart::Bars { x: "value".into(), y: String::new(), bars: bars.into_iter().collect() }.svg(title)
}

/// A time series: a panel for each named series over the same `steps`, which are batches or times as `unit` says.
/// A value that is NaN is left out.
pub fn course(title: &str, unit: &str, steps: &[i64], series: &[(String, Vec<f64>)]) -> String {
    let panel = |(name, values): &(String, Vec<f64>)| {
        let line = Line { name: String::new(), values: values.iter().copied().map(Some).collect() };
        Panel { y: name.clone(), lines: vec![line] }
    };
    let panels = series.iter().map(panel).collect();
    Chart::Series { x: unit.into(), steps: steps.into(), dated: false, decimals: 0, panels }.svg(title)
}

/// Refuses a name that promises another kind of picture than SVG.
#[doc(hidden)]
pub fn check_name(path: &std::path::Path) -> crate::Result<()> {
    let ending = path.extension().unwrap_or_default().to_string_lossy().to_uppercase();
    if ["PNG", "JPG", "JPEG", "PDF", "EPS", "PS", "GIF", "TIF", "TIFF", "BMP", "WEBP", "SVGZ", "EMF"]
        .contains(&&*ending)
    {
        crate::error::bail!(
            "pictures are written as SVG, not {ending}: end the name in .svg; Python's save writes other kinds too"
        );
    }
    Ok(())
}
