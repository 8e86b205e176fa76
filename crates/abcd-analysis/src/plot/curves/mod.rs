//! A study's figure: a line for each detector, and a panel for each value of the other parameters.

mod facet;
mod markers;
mod scales;
mod text;

use facet::{IDEAL, NAME_HEIGHT};
use markers::Style;
use text::{width, wrapped};

use super::canvas::{Canvas, HEIGHT, PANEL_WIDTH, Point, WIDTH};

const MOST_COLUMNS: usize = 3;
/// More bands than this cannot be told apart where they overlap, so error bars stand in for them.
const MOST_BANDS: usize = 3;
/// More of a name would run off one panel's width.
const NAME_SHOWN: usize = 56;
const MARGIN: f64 = 30.0;
const LINE_HEIGHT: f64 = 17.0;
const MOST_TITLE_LINES: usize = 4;
/// How much wider bold text is.
const BOLD: f64 = 1.14;

/// One line's value at one setting.
pub struct Spot {
    /// Its panel's place among the facets.
    pub facet: usize,
    /// Its place among the lines.
    pub line: usize,
    /// Its value across. One that does not depend on that has none, and is drawn from side to side.
    pub across: Option<f64>,
    /// The measure's mean, if any attempt has it.
    pub mean: Option<f64>,
    /// The ends of the band about the mean.
    pub band: Option<[f64; 2]>,
    /// The graphs on which it gave a clustering.
    pub completed: usize,
    /// The graphs on which it was tried.
    pub attempts: usize,
}

/// One detector, with one choice of its parameters.
pub struct Line {
    /// In the legend.
    pub name: String,
    /// The detector's number, which decides the colour.
    pub detector: usize,
    /// Its place among the lines of that detector.
    pub variant: usize,
    /// Whether it runs from side to side, with no points.
    pub is_level: bool,
}

/// What one panel holds.
#[derive(Default)]
pub struct Facet {
    /// Above the panel.
    pub title: String,
    /// Where the panel's settings are unrelated, each one's value across and its name. No line joins them.
    pub names: Vec<(f64, String)>,
    /// The ends of each straight line that a perfect detector would follow.
    pub ideals: Vec<[Point; 2]>,
}

/// What kind of value goes across.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Across {
    /// A parameter.
    Given,
    /// The steps of a changing graph.
    Steps,
    /// Something that was measured.
    Measured,
    /// The settings themselves, whose values are their shares of the panel's width.
    Names,
}

/// What kind of value goes up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Up {
    /// At most 1.
    Score,
    /// A time, a memory or a rate, which grows as a power of the graph's size.
    Amount,
    /// How many times as fast a detector is as on its fewest threads.
    Speedup,
    /// A speed-up's share of the ideal.
    Efficiency,
    /// Any other number.
    Number,
}

/// What the figure shows.
pub struct Curves {
    /// What goes across.
    pub across: Across,
    /// The label of that axis.
    pub across_name: String,
    /// What goes up.
    pub up: Up,
    /// The label of that axis.
    pub up_name: String,
    /// Whether it has no title and no captions.
    pub is_bare: bool,
    /// Whether error bars are wanted even where bands would do.
    pub wants_bars: bool,
    /// What the bands or the bars span.
    pub spread: &'static str,
    /// Further sentences that explain the figure.
    pub captions: Vec<String>,
    /// In the order of the legend.
    pub lines: Vec<Line>,
    /// In reading order.
    pub facets: Vec<Facet>,
    /// There must be some.
    pub spots: Vec<Spot>,
}

impl Line {
    fn style(&self) -> Style {
        Style::of(self.detector, self.variant)
    }
}

impl Curves {
    /// The text of an SVG.
    pub fn svg(&self) -> String {
        let columns = if self.facets.len() == 4 { 2 } else { self.facets.len().min(MOST_COLUMNS) };
        let room = (PANEL_WIDTH * columns) as f64 - MARGIN;
        let heading = self.heading(room);
        let legend = self.legend(room, 24.0 + heading.last().map_or(0.0, |(level, ..)| *level));
        let top = legend.last().map_or(0.0, |(corner, _)| corner[1]);

        let wrap = |facet: &Facet| wrapped(&facet.title, 14.0 * BOLD, WIDTH + 20.0, MOST_TITLE_LINES);
        let titles: Vec<Vec<String>> = self.facets.iter().map(wrap).collect();
        let gap = if self.spots.iter().any(|spot| spot.completed == 0) { 30.0 } else { 14.0 };
        let above = 8.0 + gap + LINE_HEIGHT * titles.iter().map(Vec::len).max().unwrap_or(0) as f64;
        let pitch = above + HEIGHT + self.room_below();
        let mut canvas = Canvas::of_height(columns, top + pitch * self.facets.len().div_ceil(columns) as f64);

        for (level, attributes, text) in heading {
            canvas.text([MARGIN, level], attributes, &text);
        }
        self.draw_legend(&mut canvas, legend);
        let scales = self.scales();
        for (index, title) in titles.iter().enumerate() {
            let mut panel = canvas.panel_at(index % columns, top + above + pitch * (index / columns) as f64);
            for (row, line) in title.iter().enumerate() {
                let level = -gap - LINE_HEIGHT * (title.len() - 1 - row) as f64;
                panel.text([0.0, level], r#"font-size="14" font-weight="bold""#, line);
            }
            self.draw_facet(&mut panel, index, &scales);
        }
        canvas.finish()
    }

    fn has_bars(&self) -> bool {
        self.wants_bars || self.lines.len() > MOST_BANDS || self.facets.iter().any(|facet| !facet.names.is_empty())
    }

    fn has_ideal(&self) -> bool {
        self.facets.iter().any(|facet| !facet.ideals.is_empty())
    }

    /// The room that a panel's labels take under its axis.
    fn room_below(&self) -> f64 {
        if self.across != Across::Names {
            return 52.0;
        }
        let lines = self.facets.iter().flat_map(Facet::wrapped_names).map(|(_, lines)| lines.len()).max();
        20.0 + NAME_HEIGHT * lines.unwrap_or(0) as f64
    }

    /// The level, the attributes and the text of each line of the title and the captions.
    fn heading(&self, room: f64) -> Vec<(f64, &'static str, String)> {
        let mut heading = Vec::new();
        if self.is_bare {
            return heading;
        }
        let title = match self.across {
            Across::Names => format!("{} in each setting", self.up_name),
            _ => format!("{} against {}", self.up_name, self.across_name),
        };
        let mut level = 8.0;
        for line in wrapped(&title, 16.0 * BOLD, room, MOST_TITLE_LINES) {
            level += 20.0;
            heading.push((level, r#"font-size="16" font-weight="bold""#, line));
        }
        for line in self.all_captions().iter().flat_map(|caption| wrapped(caption, 12.0, room, MOST_TITLE_LINES)) {
            level += LINE_HEIGHT + 1.0;
            heading.push((level, r##"fill="#555""##, line));
        }
        heading
    }

    fn all_captions(&self) -> Vec<String> {
        let marks = if self.has_bars() { ["Points", "bars"] } else { ["Lines", "bands"] };
        let meaning = if self.spots.iter().any(|spot| spot.band.is_some()) {
            format!("{} are means, and {} are {}.", marks[0], marks[1], self.spread)
        } else {
            "Each value is from one graph.".to_owned()
        };
        let mut captions = vec![meaning];
        captions.extend(self.captions.clone());
        if self.lines.iter().any(|line| line.is_level) {
            captions.push(format!("A level line is a detector that ran without {}.", self.across_name));
        }
        if self.spots.iter().any(|spot| (1..spot.attempts).contains(&spot.completed)) {
            captions.push("A hollow point has failures, and says how many attempts completed.".to_owned());
        }
        if self.spots.iter().any(|spot| spot.completed == 0) {
            captions.push("A cross above the axes stands where no attempt completed.".to_owned());
        }
        captions
    }

    /// Where each name goes, in rows from `top` down. The ideal line comes last.
    fn legend(&self, room: f64, top: f64) -> Vec<(Point, String)> {
        let mut corner = [MARGIN, top];
        let mut legend = Vec::new();
        for name in self.lines.iter().map(|line| line.name.as_str()).chain(self.has_ideal().then_some("ideal")) {
            let shown = shortened(name);
            let width = width(&shown, 12.0) + 48.0;
            if corner[0] > MARGIN && corner[0] + width > MARGIN + room {
                corner = [MARGIN, corner[1] + LINE_HEIGHT];
            }
            legend.push((corner, shown));
            corner[0] += width;
        }
        legend
    }

    fn draw_legend(&self, canvas: &mut Canvas, legend: Vec<(Point, String)>) {
        let has_lines = self.facets.iter().any(|facet| facet.names.is_empty());
        for (place, ([x, y], name)) in legend.into_iter().enumerate() {
            canvas.text([x + 32.0, y], "", &name);
            let level = y - 4.0;
            let Some(line) = self.lines.get(place) else {
                canvas.shape(&format!(r#"<path d="M{x:.1} {level:.1}h26" {IDEAL}/>"#));
                continue;
            };
            if has_lines {
                canvas.shape(&line.style().line(&[[x, level], [x + 26.0, level]]));
            }
            if !line.is_level {
                canvas.shape(&line.style().marker([x + 13.0, level], true));
            }
        }
    }
}

/// A long name loses its middle, since its end may be all that tells it from another.
fn shortened(name: &str) -> String {
    let letters: Vec<char> = name.chars().collect();
    if letters.len() <= NAME_SHOWN {
        return name.to_owned();
    }
    let half = NAME_SHOWN / 2;
    letters[..half].iter().chain(&['…']).chain(&letters[letters.len() - half..]).collect()
}
