//! What a picture shows, apart from how it is drawn. Python draws the same charts with matplotlib.

use serde::Deserialize;

use super::{bars, drawing, motifs, series, shapes};

/// The data of a picture. `x` and `y` are the names of its axes.
#[derive(Clone, Debug, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum Chart {
    /// A level bar for each label, from the top down.
    Bars { x: String, y: String, bars: Vec<(String, f64)> },
    /// How often each whole number occurs, on an even axis.
    Histogram { x: String, y: String, counts: Vec<(u64, u64)> },
    /// A bar for each motif: the lower end of its interval, its value and the upper end.
    Motifs { y: String, bars: Vec<[f64; 3]>, regions: Vec<[bool; 7]> },
    /// Lines with a value for each motif.
    Profiles { y: String, lines: Vec<Line>, regions: Vec<[bool; 7]> },
    /// Values for each higher-order motif, whose hyperedges are its shape. One line without a name is drawn as bars.
    Shapes { y: String, lines: Vec<Line>, shapes: Vec<Vec<Vec<u8>>> },
    /// Panels over the same steps, which have this many `decimals` and count seconds since 1970 if they are `dated`.
    Series { x: String, steps: Vec<i64>, dated: bool, decimals: u32, panels: Vec<Panel> },
    /// Named hyperedges, whose members are places among the names of the `vertices`. Those `marked` stand out.
    Hypergraph { vertices: Vec<String>, hyperedges: Vec<(String, Vec<usize>)>, marked: Vec<usize> },
}

/// One line of a chart.
#[derive(Clone, Debug, Deserialize)]
pub struct Line {
    /// Its name in the legend, or nothing if it needs none.
    pub name: String,
    /// Its value at each step, where it has one.
    pub values: Vec<Option<f64>>,
}

/// Lines that share an axis.
#[derive(Clone, Debug, Deserialize)]
pub struct Panel {
    /// The name of that axis.
    pub y: String,
    /// The lines.
    pub lines: Vec<Line>,
}

impl Chart {
    /// The chart as an SVG document.
    pub fn svg(&self, title: &str) -> String {
        let svg = match self {
            Self::Bars { x, y, bars } => bars::level(title, [x, y], bars),
            Self::Histogram { x, y, counts } => bars::histogram(title, [x, y], counts),
            Self::Motifs { y, bars, regions } => motifs::bars(title, y, bars, regions),
            Self::Profiles { y, lines, regions } => motifs::profiles(title, y, lines, regions),
            Self::Shapes { y, lines, shapes } => shapes::draw(title, y, lines, shapes),
            Self::Series { x, steps, dated, decimals, panels } => {
                series::draw(title, &super::steps::Steps::new(x, steps, *dated, *decimals), panels)
            }
            Self::Hypergraph { vertices, hyperedges, marked } => drawing::draw(title, vertices, hyperedges, marked),
        };
        svg.finish()
    }
}
