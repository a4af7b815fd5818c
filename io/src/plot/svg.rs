//! The few shapes that the pictures are made of.

pub(super) const INK: &str = "#2a6f97";

/// The seven regions of three circles of radius 10 whose centres are 10 apart, in the order
/// a, b, c, ab, bc, ca, abc. Each is three corners, with the turn of the arc that leaves each.
const REGIONS: [[(usize, u8); 3]; 7] = [
    [(5, 1), (3, 0), (0, 0)],
    [(3, 1), (4, 0), (1, 0)],
    [(4, 1), (5, 0), (2, 0)],
    [(0, 1), (3, 1), (1, 0)],
    [(1, 1), (4, 1), (2, 0)],
    [(2, 1), (5, 1), (0, 0)],
    [(0, 1), (1, 1), (2, 1)],
];
/// Where the circles cross: the centres of a, b and c, then the outer crossings of ab, bc and ca.
const CORNERS: [[f64; 2]; 6] = [[-5.0, -2.89], [5.0, -2.89], [0.0, 5.77], [0.0, -11.55], [10.0, 5.77], [-10.0, 5.77]];

#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    /// The text ends at the point, and rises towards it.
    Slanted,
}

pub(super) struct Svg(String);

/// Text that XML takes as text.
fn escaped(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}

impl Svg {
    pub(super) fn new(width: f64, height: f64, title: &str, remark: &str) -> Self {
        let width = width.max(32.0 + 8.5 * title.chars().count() as f64);
        let mut svg = Self(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
             viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"sans-serif\" fill=\"#222\">\n"
        ));
        svg.rect([0.0, 0.0], [width, height], "#fff", title);
        svg.text([16.0, 24.0], 15, Anchor::Start, title);
        svg.text([16.0, 40.0], 10, Anchor::Start, remark);
        svg
    }

    pub(super) fn text(&mut self, [x, y]: [f64; 2], size: u8, anchor: Anchor, text: &str) {
        let placed = match anchor {
            Anchor::Start => String::new(),
            Anchor::Middle => " text-anchor=\"middle\"".into(),
            Anchor::End => " text-anchor=\"end\"".into(),
            Anchor::Slanted => format!(" text-anchor=\"end\" transform=\"rotate(-45 {x:.1} {y:.1})\""),
        };
        self.0 += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{size}\"{placed}>{}</text>\n", escaped(text));
    }

    /// A filled box that shows `hint` under the pointer.
    pub(super) fn rect(&mut self, [x, y]: [f64; 2], [width, height]: [f64; 2], fill: &str, hint: &str) {
        let place = format!("x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.2}\" height=\"{height:.1}\"");
        self.0 += &format!("<rect {place} fill=\"{fill}\"><title>{}</title></rect>\n", escaped(hint));
    }

    pub(super) fn rule(&mut self, [x, y]: [f64; 2], width: f64) {
        self.0 += &format!("<path d=\"M{x:.1} {y:.1}h{width:.1}\" stroke=\"#ddd\"/>\n");
    }

    /// An upright line between two heights, with a cap at each.
    pub(super) fn whisker(&mut self, x: f64, [from, to]: [f64; 2]) {
        let left = x - 4.0;
        self.0 += &format!("<path d=\"M{left:.1} {from:.1}h8m-4 0V{to:.1}m-4 0h8\" fill=\"none\" stroke=\"#111\"/>\n");
    }

    /// A line through the points, with a dot on each if they are few.
    pub(super) fn curve(&mut self, points: &[[f64; 2]]) {
        let listed: String = points.iter().map(|[x, y]| format!("{x:.1},{y:.1} ")).collect();
        self.0 += &format!("<polyline points=\"{listed}\" fill=\"none\" stroke=\"{INK}\" stroke-width=\"1.5\"/>\n");
        for [x, y] in points.iter().filter(|_| points.len() <= 40) {
            self.0 += &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"2.2\" fill=\"{INK}\"/>\n");
        }
    }

    pub(super) fn venn(&mut self, [x, y]: [f64; 2], filled: [bool; 7]) {
        self.0 += &format!("<g transform=\"translate({x:.1} {y:.1})\" stroke=\"#333\" stroke-width=\".6\">");
        for (region, filled) in REGIONS.iter().zip(filled) {
            let corner = |at: usize| CORNERS[region[at % 3].0].map(|value| value.to_string()).join(" ");
            let arcs: String = (0..3).map(|at| format!("A10 10 0 0 {} {}", region[at].1, corner(at + 1))).collect();
            self.0 +=
                &format!("<path d=\"M{}{arcs}\" fill=\"{}\"/>", corner(0), if filled { "#61a5c2" } else { "#fff" });
        }
        self.0 += "</g>\n";
    }

    pub(super) fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}
