//! Draws one panel of a study's figure.

use super::scales::Scales;
use super::text::wrapped;
use super::{Across, Curves, Facet, Spot};
use crate::plot::canvas::{CENTRED, HEIGHT, Panel, Point, Scale, WIDTH};

pub const IDEAL: &str = r##"fill="none" stroke="#888" stroke-width="1.2" stroke-dasharray="4 4""##;
const NAME_SIZE: f64 = 11.0;
pub const NAME_HEIGHT: f64 = 13.0;
const MOST_NAME_LINES: usize = 6;
/// The pixels between the error bars of two lines at one place, and the most between the first and the last.
const BAR_GAP: f64 = 3.0;
const BARS_WIDTH: f64 = 14.0;
/// The pixels between two detectors' points above a name.
const POINT_GAP: f64 = 11.0;
/// How far across the bar and the marker of a level line stand, since they belong to no value.
const BESIDE_AXES: f64 = WIDTH + 14.0;
/// The pixels between two crosses, where the panel has room for that.
const CROSS_GAP: f64 = 10.0;
/// More markers along the steps would hide their line.
const MOST_MARKED_STEPS: usize = 25;

impl Facet {
    /// The lines of each name, where the names stand under the axis.
    pub(super) fn wrapped_names(&self) -> impl Iterator<Item = (f64, Vec<String>)> {
        let room = WIDTH / self.names.len() as f64 - 4.0;
        self.names.iter().map(move |(place, name)| (*place, wrapped(name, NAME_SIZE, room, MOST_NAME_LINES)))
    }
}

impl Curves {
    pub(super) fn draw_facet(&self, panel: &mut Panel, index: usize, scales: &Scales) {
        let facet = &self.facets[index];
        let labels =
            [(&self.across_name, scales.across), (&self.up_name, scales.up)].map(|(name, scale)| match scale {
                _ if name.is_empty() => String::new(),
                Scale::Log(..) => format!("{name} (logarithmic)"),
                _ => name.clone(),
            });
        let labels = labels.each_ref().map(String::as_str);
        panel.grid(scales.ticks.clone(), scales.up, labels);
        if self.across == Across::Names {
            draw_names_below(panel, facet);
        } else {
            draw_names_within(panel, facet, scales);
        }
        for ideal in &facet.ideals {
            let [[x1, y1], [x2, y2]] = ideal.map(|[across, up]| scales.place(across, up));
            panel.shape(&format!(r#"<path d="M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}" {IDEAL}/>"#));
        }

        let mut lines: Vec<Vec<&Spot>> = vec![Vec::new(); self.lines.len()];
        for spot in self.spots.iter().filter(|spot| spot.facet == index) {
            lines[spot.line].push(spot);
        }
        for spots in &mut lines {
            spots.sort_by(|a, b| a.across.unwrap_or(0.0).total_cmp(&b.across.unwrap_or(0.0)));
        }
        let shifts = self.shifts(facet);
        let point = |spot: &Spot, up: f64| {
            let [x, y] = scales.place(spot.across.unwrap_or(0.0), up);
            [shifts[spot.line] + if spot.across.is_some() { x } else { BESIDE_AXES }, y]
        };
        for (line, spots) in lines.iter().enumerate() {
            self.draw_spread(panel, line, spots, &point);
        }
        for (line, spots) in lines.iter().enumerate().filter(|_| facet.names.is_empty()) {
            for stretch in spots.split(|spot| spot.mean.is_none()) {
                let means: Vec<Point> = stretch.iter().flat_map(|spot| points(spot, spot.mean, &point)).collect();
                panel.shape(&self.lines[line].style().line(&means));
            }
        }
        let (failed, completed): (Vec<&Spot>, _) = lines.iter().flatten().partition(|spot| spot.completed == 0);
        let stride = lines.iter().map(Vec::len).max().unwrap_or(0).div_ceil(MOST_MARKED_STEPS).max(1);
        for spot in completed.into_iter().filter(|spot| self.is_marked(spot, stride)) {
            self.draw_marker(panel, spot, point(spot, spot.mean.unwrap_or(0.0)));
        }
        self.draw_crosses(panel, failed, scales);
    }

    /// Along many steps, only one in `stride` has a marker, beside those with failures.
    fn is_marked(&self, spot: &Spot, stride: usize) -> bool {
        let is_on_stride = spot.across.is_none_or(|step| (step as usize).is_multiple_of(stride));
        self.across != Across::Steps || is_on_stride || spot.completed < spot.attempts
    }

    /// The crosses of one place stand side by side above it.
    fn draw_crosses(&self, panel: &mut Panel, mut failed: Vec<&Spot>, scales: &Scales) {
        let place = |spot: &Spot| spot.across.map_or(BESIDE_AXES, |across| scales.place(across, 0.0)[0]);
        failed.sort_by(|a, b| place(a).total_cmp(&place(b)));
        let places: Vec<f64> = failed.iter().map(|spot| place(spot)).collect();
        for (spot, x) in failed.iter().zip(set_apart(&places)) {
            panel.shape(&self.lines[spot.line].style().cross([x, -17.0]));
        }
    }

    /// How many pixels each line moves sideways, so that bars at one place do not hide one another.
    fn shifts(&self, facet: &Facet) -> Vec<f64> {
        let count = self.lines.len() as f64;
        let gap = match self.across {
            Across::Names => POINT_GAP.min(0.7 * WIDTH / facet.names.len() as f64 / count),
            _ if self.has_bars() && !self.has_ideal() => BAR_GAP.min(BARS_WIDTH / count),
            _ => 0.0,
        };
        (0..self.lines.len()).map(|line| gap * (line as f64 - (count - 1.0) / 2.0)).collect()
    }

    /// A line's band, or its error bars.
    fn draw_spread(&self, panel: &mut Panel, line: usize, spots: &[&Spot], point: &impl Fn(&Spot, f64) -> Point) {
        let style = self.lines[line].style();
        if self.has_bars() {
            for spot in spots {
                let Some(band) = spot.band else { continue };
                let [[x, low], [_, high]] = band.map(|end| point(spot, end));
                panel.shape(&style.bar(x, [low, high]));
            }
            return;
        }
        for stretch in spots.split(|spot| spot.band.is_none()).filter(|stretch| !stretch.is_empty()) {
            let edge = |side: usize| -> Vec<Point> {
                stretch.iter().flat_map(|spot| points(spot, spot.band.map(|band| band[side]), point)).collect()
            };
            let corners: Vec<Point> = edge(0).into_iter().chain(edge(1).into_iter().rev()).collect();
            panel.band(&corners, style.colour);
        }
    }

    fn draw_marker(&self, panel: &mut Panel, spot: &Spot, [x, y]: Point) {
        let style = self.lines[spot.line].style();
        let is_whole = spot.completed == spot.attempts;
        if spot.mean.is_none() || (spot.across.is_none() && is_whole) {
            return;
        }
        panel.shape(&style.marker([x, y], is_whole));
        if !is_whole {
            let attributes = format!(r#"font-size="10" fill="{}""#, style.colour);
            let at = [x + 5.0, if y < 20.0 { y + 15.0 } else { y - 6.0 }];
            panel.text(at, &attributes, &format!("{}/{}", spot.completed, spot.attempts));
        }
    }
}

/// Where a spot has this value: one point, or the panel's two sides if the spot has no place across.
fn points(spot: &Spot, value: Option<f64>, point: &impl Fn(&Spot, f64) -> Point) -> Vec<Point> {
    let Some(value) = value else { return Vec::new() };
    let [x, y] = point(spot, value);
    if spot.across.is_some() { vec![[x, y]] } else { vec![[0.0, y], [WIDTH, y]] }
}

/// Where crosses stand that belong at these ascending places: centred on each place, apart, and within the panel.
fn set_apart(places: &[f64]) -> Vec<f64> {
    let gap = CROSS_GAP.min(BESIDE_AXES / places.len() as f64);
    let mut spaced: Vec<f64> = Vec::new();
    for group in places.chunk_by(|a, b| a == b) {
        let centred = group[0] - gap * (group.len() - 1) as f64 / 2.0;
        let first = centred.max(spaced.last().map_or(0.0, |last| last + gap));
        spaced.extend((0..group.len()).map(|order| first + gap * order as f64));
    }
    for (after, x) in spaced.iter_mut().rev().enumerate() {
        *x = x.min(BESIDE_AXES - gap * after as f64);
    }
    spaced
}

fn draw_names_below(panel: &mut Panel, facet: &Facet) {
    let attributes = format!(r#"{CENTRED} font-size="{NAME_SIZE}""#);
    for (place, lines) in facet.wrapped_names() {
        let side = (place + 0.5 / facet.names.len() as f64) * WIDTH;
        panel.line(&[[side, 0.0], [side, HEIGHT]], "#e4e4e4", 1.0);
        for (row, line) in lines.iter().enumerate() {
            panel.text([place * WIDTH, HEIGHT + 17.0 + NAME_HEIGHT * row as f64], &attributes, line);
        }
    }
}

/// Each name reads upwards beside a rule at its place, and makes way for its neighbours.
fn draw_names_within(panel: &mut Panel, facet: &Facet, scales: &Scales) {
    let mut names: Vec<(f64, &str)> =
        facet.names.iter().map(|(place, name)| (scales.place(*place, 0.0)[0], name.as_str())).collect();
    names.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut last = 0.0;
    for (order, &(x, name)) in names.iter().enumerate() {
        panel.line(&[[x, 0.0], [x, HEIGHT]], "#bbb", 0.6);
        let rightmost = WIDTH + NAME_HEIGHT * (order as f64 + 2.0 - names.len() as f64);
        last = (x + NAME_HEIGHT).max(last + NAME_HEIGHT).min(rightmost);
        let shown = wrapped(name, NAME_SIZE, HEIGHT / 2.0, 2).join(" ");
        panel.upward_text([last, HEIGHT - 5.0], &format!(r##"font-size="{NAME_SIZE}" fill="#666""##), &shown);
    }
}

#[test]
fn crosses_are_centred_and_stay_apart_within_the_panel() {
    assert_eq!(set_apart(&[50.0, 100.0, 100.0, 100.0]), [50.0, 90.0, 100.0, 110.0]);
    for count in 1..60 {
        let spaced = set_apart(&[vec![0.0; count], vec![WIDTH; count]].concat());
        assert!(spaced.iter().all(|x| (0.0..=BESIDE_AXES).contains(x)), "{spaced:?}");
        assert!(spaced.windows(2).all(|pair| pair[1] - pair[0] > 1.0), "{spaced:?}");
    }
}
