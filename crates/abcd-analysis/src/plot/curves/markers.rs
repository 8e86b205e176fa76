//! What tells one line from another, in colour and without it.

use crate::plot::canvas::Point;

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
/// Paths from a marker's centre. There is one more than there are colours, so the pairs are slow to repeat.
const MARKERS: [&str; 8] = [
    "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "m-3.5-3.5h7v7h-7z",
    "m0-5l4.8 8.2h-9.6z",
    "m0-5l5 5l-5 5l-5-5z",
    "m0 5l4.8-8.2h-9.6z",
    "m-1.5-5h3v3.5h3.5v3h-3.5v3.5h-3v-3.5h-3.5v-3h3.5z",
    "m-5 0l8.2 4.8v-9.6z",
    "m5 0l-8.2 4.8v-9.6z",
];
/// They tell apart the lines of one colour.
const DASHES: [&str; 5] = ["none", "7 3", "2 3", "8 3 2 3", "13 4"];

/// The look of one line. Its methods give SVG elements.
#[derive(Clone, Copy)]
pub struct Style {
    pub colour: &'static str,
    marker: &'static str,
    dashes: &'static str,
}

impl Style {
    /// The detector decides the colour, which its variants share.
    pub fn of(detector: usize, variant: usize) -> Self {
        Self {
            colour: COLOURS[detector % COLOURS.len()],
            marker: MARKERS[(detector + variant) % MARKERS.len()],
            dashes: DASHES[(detector / COLOURS.len() + variant) % DASHES.len()],
        }
    }

    /// An error bar between two heights, with a cap on each end.
    pub fn bar(self, x: f64, [low, high]: [f64; 2]) -> String {
        let path = format!("M{x:.1} {low:.1}m-3 0h6m-3 0V{high:.1}m-3 0h6");
        format!(r#"<path d="{path}" fill="none" stroke="{}" stroke-width="1.1"/>"#, self.colour)
    }

    pub fn line(self, points: &[Point]) -> String {
        let Self { colour, dashes, .. } = self;
        let points: Vec<String> = points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
        let points = points.join(" ");
        format!(
            r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="1.8" stroke-dasharray="{dashes}"/>"#
        )
    }

    pub fn marker(self, [x, y]: Point, is_filled: bool) -> String {
        let Self { colour, marker, .. } = self;
        let fill = if is_filled { colour } else { "white" };
        format!(r#"<path d="M{x:.1} {y:.1}{marker}" fill="{fill}" stroke="{colour}" stroke-width="1.3"/>"#)
    }

    pub fn cross(self, [x, y]: Point) -> String {
        format!(r#"<path d="M{x:.1} {y:.1}m-4-4l8 8m0-8l-8 8" stroke="{}" stroke-width="2"/>"#, self.colour)
    }
}
