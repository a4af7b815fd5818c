//! The few shapes that the pictures are made of.

/// The room to the left of a chart and above it, and its usual height.
pub(super) const LEFT: f64 = 76.0;
pub(super) const TOP: f64 = 56.0;
pub(super) const HEIGHT: f64 = 220.0;

pub(super) const INK: &str = "#2a6f97";

/// The colour of one of several lines or shapes. They repeat after ten.
pub(super) fn colour(nth: usize) -> &'static str {
    [INK, "#d1603d", "#2a9d62", "#8e5ea2", "#c9a227", "#17a5b8", "#d4589b", "#7a5c45", "#6b7280", "#8aa62b"][nth % 10]
}

/// A label of at most 32 characters.
pub(super) fn shortened(label: &str) -> String {
    if label.chars().count() <= 32 { label.into() } else { label.chars().take(31).chain(['…']).collect() }
}

/// A guess at the width of a label. The scripts of East Asia are twice as wide as others.
pub(super) fn text_width(text: &str) -> f64 {
    text.chars().map(|letter| if letter >= '\u{2e80}' { 12.0 } else { 6.6 }).sum()
}

/// The room that a legend of these names needs.
pub(super) fn legend_width(names: &[&str]) -> f64 {
    names.iter().map(|name| 44.0 + text_width(&shortened(name))).fold(8.0, f64::max)
}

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
    /// The text is centred, and reads upwards.
    Upright,
    /// The text is centred, and can be read over lines and tints.
    Over,
}

pub(super) struct Svg(String);

/// Text that XML takes as text.
fn escaped(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}

fn listed(points: &[[f64; 2]]) -> String {
    points.iter().map(|[x, y]| format!("{x:.1},{y:.1} ")).collect()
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
            Anchor::Upright => format!(" text-anchor=\"middle\" transform=\"rotate(-90 {x:.1} {y:.1})\""),
            Anchor::Over => {
                " text-anchor=\"middle\" stroke=\"#fff\" stroke-width=\"2.5\" paint-order=\"stroke\"".into()
            }
        };
        self.0 += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{size}\"{placed}>{}</text>\n", escaped(text));
    }

    /// A filled box that shows `hint` under the pointer.
    pub(super) fn rect(&mut self, [x, y]: [f64; 2], [width, height]: [f64; 2], fill: &str, hint: &str) {
        if width == 0.0 || height == 0.0 {
            return;
        }
        let place = format!("x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.2}\" height=\"{height:.1}\"");
        self.0 += &format!("<rect {place} fill=\"{fill}\"><title>{}</title></rect>\n", escaped(hint));
    }

    pub(super) fn line(&mut self, [x, y]: [f64; 2], [to_x, to_y]: [f64; 2], colour: &str) {
        self.0 += &format!("<path d=\"M{x:.1} {y:.1}L{to_x:.1} {to_y:.1}\" stroke=\"{colour}\"/>\n");
    }

    /// A mark below a horizontal axis, with its label.
    pub(super) fn tick(&mut self, [x, y]: [f64; 2], label: &str) {
        self.line([x, y], [x, y + 4.0], "#888");
        self.text([x, y + 16.0], 10, Anchor::Middle, label);
    }

    pub(super) fn dot(&mut self, [x, y]: [f64; 2], radius: f64, colour: &str) {
        self.0 += &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\" fill=\"{colour}\"/>\n");
    }

    pub(super) fn polygon(&mut self, corners: &[[f64; 2]], fill: &str) {
        self.0 += &format!("<polygon points=\"{}\" fill=\"{fill}\"/>\n", listed(corners));
    }

    /// An outline with a tint inside, which shows `hint` under the pointer.
    pub(super) fn shape(&mut self, corners: &[[f64; 2]], colour: &str, tint: f64, hint: &str) {
        let style = format!("fill=\"{colour}\" fill-opacity=\"{tint:.2}\" stroke=\"{colour}\" stroke-opacity=\".7\"");
        self.0 +=
            &format!("<polygon points=\"{}\" {style}><title>{}</title></polygon>\n", listed(corners), escaped(hint));
    }

    /// A swatch and a name for each colour in turn, to the right of a corner.
    pub(super) fn legend(&mut self, [x, y]: [f64; 2], names: &[&str]) {
        for (nth, name) in names.iter().enumerate() {
            self.rect([x + 14.0, y + 16.0 * nth as f64], [12.0, 9.0], colour(nth), name);
            self.text([x + 31.0, y + 16.0 * nth as f64 + 8.5], 11, Anchor::Start, &shortened(name));
        }
    }

    /// An upright line between two heights, with a cap at each.
    pub(super) fn whisker(&mut self, x: f64, [from, to]: [f64; 2]) {
        let left = x - 4.0;
        self.0 += &format!("<path d=\"M{left:.1} {from:.1}h8m-4 0V{to:.1}m-4 0h8\" fill=\"none\" stroke=\"#111\"/>\n");
    }

    /// A line through the points, which breaks where one is missing. They get dots if they are few, or stand alone.
    pub(super) fn curve(&mut self, points: &[Option<[f64; 2]>], colour: &str) {
        for run in points.split(Option::is_none).filter(|run| !run.is_empty()) {
            let run = Vec::from_iter(run.iter().flatten().copied());
            let style = format!("fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.5\"");
            self.0 += &format!("<polyline points=\"{}\" {style}/>\n", listed(&run));
            run.iter().filter(|_| points.len() <= 40 || run.len() == 1).for_each(|&point| self.dot(point, 2.2, colour));
        }
    }

    /// A Venn diagram, whose circles a, b and c may be numbered 1, 2 and 3.
    pub(super) fn venn(&mut self, [x, y]: [f64; 2], filled: [bool; 7], is_numbered: bool) {
        self.0 +=
            &format!("<g transform=\"translate({x:.1} {y:.1}) scale(1.25)\" stroke=\"#333\" stroke-width=\".5\">");
        for (region, filled) in REGIONS.iter().zip(filled) {
            let corner = |at: usize| CORNERS[region[at % 3].0].map(|value| value.to_string()).join(" ");
            let arcs: String = (0..3).map(|at| format!("A10 10 0 0 {} {}", region[at].1, corner(at + 1))).collect();
            self.0 +=
                &format!("<path d=\"M{}{arcs}\" fill=\"{}\"/>", corner(0), if filled { "#7fb8d1" } else { "#fff" });
        }
        self.0 += "</g>\n";
        for (number, [right, down]) in [("1", [-12.5, -4.0]), ("2", [12.5, -4.0]), ("3", [0.0, 17.5])] {
            if is_numbered {
                self.text([x + right, y + down], 9, Anchor::Middle, number);
            }
        }
    }

    pub(super) fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}
