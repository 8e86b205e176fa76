//! SVG text, and panels with axes.

pub const MEASURED: &str = "#1f6fb4";
pub const EXPECTED: &str = "#d9541e";
pub const WIDTH: f64 = 380.0;
pub const HEIGHT: f64 = 280.0;
/// The room of a panel with its labels.
pub const PANEL_WIDTH: usize = 490;
pub const CENTRED: &str = r#"text-anchor="middle""#;

/// The step, in powers of ten, by which a scale grows to reach a tick.
const GROWTH: f64 = 0.1;

pub type Point = [f64; 2];

pub struct Canvas {
    svg: String,
    columns: usize,
}

impl Canvas {
    /// With room for so many panels.
    pub fn new(columns: usize, rows: usize) -> Self {
        Self::of_height(columns, (80 + 390 * rows) as f64)
    }

    /// A canvas that is wide enough for so many columns of panels.
    pub fn of_height(columns: usize, height: f64) -> Self {
        let width = 20 + PANEL_WIDTH * columns;
        let size = format!(r#"width="{width}" height="{height}""#);
        let root = format!(r#"xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {height}""#);
        let font = r##"font-family="DejaVu Sans, Helvetica, Arial, sans-serif" font-size="12" fill="#222""##;
        Self { svg: format!("<svg {root} {font}>\n<rect {size} fill=\"white\"/>\n"), columns }
    }

    pub fn finish(self) -> String {
        self.svg + "</svg>\n"
    }

    /// One of the panels, in reading order.
    pub fn panel(&mut self, index: usize, title: &str) -> Panel<'_> {
        let mut panel = self.panel_at(index % self.columns, 125.0 + 390.0 * (index / self.columns) as f64);
        panel.text([0.0, -30.0], r#"font-size="14" font-weight="bold""#, title);
        panel
    }

    /// A panel without a title, whose axes start at `top`.
    pub fn panel_at(&mut self, column: usize, top: f64) -> Panel<'_> {
        let origin = [90.0 + (PANEL_WIDTH * column) as f64, top];
        Panel { canvas: self, origin, legend: 0.0 }
    }

    /// Adds an element that holds no text.
    pub fn shape(&mut self, element: &str) {
        self.svg += element;
        self.svg.push('\n');
    }

    pub fn text(&mut self, [x, y]: Point, attributes: &str, text: &str) {
        self.svg += &format!(r#"<text x="{x:.1}" y="{y:.1}" {attributes}>"#);
        for letter in text.chars() {
            match letter {
                '&' => self.svg += "&amp;",
                '<' => self.svg += "&lt;",
                '>' => self.svg += "&gt;",
                // XML has no way to write these.
                '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => self.svg.push(char::REPLACEMENT_CHARACTER),
                _ => self.svg.push(letter),
            }
        }
        self.svg += "</text>\n";
    }
}

/// Its points are in pixels from its top left corner.
pub struct Panel<'a> {
    canvas: &'a mut Canvas,
    origin: Point,
    legend: f64,
}

impl Panel<'_> {
    fn place(&self, [x, y]: Point) -> Point {
        [self.origin[0] + x, self.origin[1] + y]
    }

    pub fn text(&mut self, at: Point, attributes: &str, text: &str) {
        self.canvas.text(self.place(at), attributes, text);
    }

    /// Text that reads from the bottom up.
    pub fn upward_text(&mut self, at: Point, attributes: &str, text: &str) {
        let [x, y] = self.place(at);
        self.canvas.text([x, y], &format!(r#"{attributes} transform="rotate(-90 {x} {y})""#), text);
    }

    /// Adds an element that holds no text.
    pub fn shape(&mut self, element: &str) {
        let [x, y] = self.origin;
        self.canvas.shape(&format!(r#"<g transform="translate({x} {y})">{element}</g>"#));
    }

    pub fn empty(mut self, reason: &str) {
        self.rectangle([0.0, 0.0], [WIDTH, HEIGHT], "#f4f4f4");
        self.text([WIDTH / 2.0, HEIGHT / 2.0], CENTRED, reason);
    }

    pub fn rectangle(&mut self, corner: Point, [width, height]: Point, fill: &str) {
        let [x, y] = self.place(corner);
        let shape = format!(r#"x="{x:.0}" y="{y:.0}" width="{width:.0}" height="{height:.0}""#);
        self.canvas.svg += &format!("<rect {shape} fill=\"{fill}\"/>\n");
    }

    pub fn line(&mut self, points: &[Point], colour: &str, width: f64) {
        let Some(&first) = points.first() else { return };
        // A lone point becomes a dash.
        let dash = [[first[0] - 12.0, first[1]], [first[0] + 12.0, first[1]]];
        let points = if points.len() == 1 { &dash } else { points };
        let steps: Vec<_> = points.iter().map(|&at| self.place(at)).map(|[x, y]| format!("{x:.1} {y:.1}")).collect();
        let path = steps.join("L");
        self.canvas.svg +=
            &format!("<path d=\"M{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"/>\n");
    }

    /// A faint area within these corners. Two corners make a bar.
    pub fn band(&mut self, corners: &[Point], colour: &str) {
        let bar;
        let mut corners = corners;
        if let &[[x, top], [_, bottom]] = corners {
            bar = [[x - 4.0, top], [x + 4.0, top], [x + 4.0, bottom], [x - 4.0, bottom]];
            corners = &bar;
        }
        let steps: Vec<_> = corners.iter().map(|&at| self.place(at)).map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
        self.canvas.svg +=
            &format!("<polygon points=\"{}\" fill=\"{colour}\" fill-opacity=\"0.2\"/>\n", steps.join(" "));
    }

    /// Round caps on very short strokes take a third of the bytes of circles.
    pub fn dots(&mut self, points: &[Point], colour: &str) {
        let path: String = points.iter().map(|&at| self.place(at)).map(|[x, y]| format!("M{x:.0} {y:.0}h.1")).collect();
        self.canvas.svg +=
            &format!("<path d=\"{path}\" stroke=\"{colour}\" stroke-width=\"5\" stroke-linecap=\"round\"/>\n");
    }

    /// Adds a note to the line above the panel.
    pub fn legend(&mut self, colour: &str, text: &str) {
        self.text([self.legend, -10.0], &format!(r#"fill="{colour}""#), text);
        self.legend += 7.0 * text.chars().count() as f64 + 12.0;
    }

    /// Draws the grid and its labels, and returns the map from values to points.
    pub fn axes(&mut self, x: Scale, y: Scale, labels: [&str; 2]) -> impl Fn(f64, f64) -> Point + use<> {
        self.grid(x.ticks(), y, labels);
        move |across, up| [x.share(across) * WIDTH, (1.0 - y.share(up)) * HEIGHT]
    }

    /// Draws the grid and its labels. Each of the ticks across is a share of the width, and a label.
    pub fn grid(&mut self, ticks: Vec<(f64, String)>, y: Scale, labels: [&str; 2]) {
        for (share, label) in ticks {
            self.line(&[[share * WIDTH, 0.0], [share * WIDTH, HEIGHT]], "#e4e4e4", 1.0);
            self.text([share * WIDTH, HEIGHT + 17.0], CENTRED, &label);
        }
        for (share, label) in y.ticks() {
            let level = (1.0 - share) * HEIGHT;
            self.line(&[[0.0, level], [WIDTH, level]], "#e4e4e4", 1.0);
            self.text([-7.0, level + 4.0], r#"text-anchor="end""#, &label);
        }
        self.line(&[[0.0, 0.0], [0.0, HEIGHT], [WIDTH, HEIGHT]], "#666", 1.0);
        self.text([WIDTH / 2.0, HEIGHT + 38.0], CENTRED, labels[0]);
        self.upward_text([-56.0, HEIGHT / 2.0], CENTRED, labels[1]);
    }
}

#[derive(Clone, Copy)]
pub enum Scale {
    /// From 0 to this.
    Linear(f64),
    /// Between these multiples of a round step.
    Steps { first: i64, last: i64, step: f64 },
    /// Between these powers of ten.
    Log(f64, f64),
}

impl Scale {
    /// A logarithmic scale for whole numbers from 1 up. It grows upwards until it has two ticks.
    pub fn of_counts(low: f64, high: f64) -> Self {
        let (low, mut high) = padded_powers(low, high);
        while Self::Log(low, high).ticks().len() < 2 {
            high += GROWTH;
        }
        Self::Log(low, high)
    }

    /// A logarithmic scale for positive shares. It grows downwards until it has two ticks.
    pub fn of_shares(low: f64, high: f64) -> Self {
        let (mut low, high) = padded_powers(low, high);
        while Self::Log(low, high).ticks().len() < 2 {
            low -= GROWTH;
        }
        Self::Log(low, high)
    }

    /// A linear scale from a round number to a round number, which holds both values.
    pub fn around(low: f64, high: f64) -> Self {
        let span = if high > low { high - low } else { high.abs().max(1.0) };
        let power = 10f64.powf((span / 8.0).log10().floor());
        let step =
            [1.0, 2.0, 5.0, 10.0].map(|lead| lead * power).into_iter().find(|step| span / step < 8.5).unwrap_or(span);
        let first = (low / step + 1e-9).floor() as i64;
        Self::Steps { first, last: ((high / step - 1e-9).ceil() as i64).max(first + 1), step }
    }

    /// How far along the scale a value lies, from 0 to 1.
    pub fn share(self, value: f64) -> f64 {
        let share = match self {
            Self::Linear(top) => value / top,
            Self::Steps { first, last, step } => (value / step - first as f64) / (last - first) as f64,
            Self::Log(low, high) => (value.log10() - low) / (high - low),
        };
        if share > 0.0 { share.min(1.0) } else { 0.0 }
    }

    pub fn ticks(self) -> Vec<(f64, String)> {
        let values: Vec<f64> = match self {
            Self::Linear(top) => (0..=5).map(|step| top * f64::from(step) / 5.0).collect(),
            Self::Steps { first, last, step } => (first..=last).map(|multiple| multiple as f64 * step).collect(),
            Self::Log(low, high) => {
                let leads: &[f64] = if high - low < 2.7 { &[1.0, 2.0, 5.0] } else { &[1.0] };
                let powers = low.floor() as i32..=high.ceil() as i32;
                let values = powers.flat_map(|power| leads.iter().map(move |lead| lead * 10f64.powi(power)));
                values.filter(|value| (low..=high).contains(&value.log10())).collect()
            }
        };
        values.into_iter().map(|value| self.tick(value)).collect()
    }

    /// A value's share of the scale, and its label.
    pub fn tick(self, value: f64) -> (f64, String) {
        let label = match value {
            1e12.. => format!("{:e}", value as f32),
            1e6.. => format!("{}M", value.round() / 1e6),
            1e3.. => format!("{}k", value.round() / 1e3),
            1e-30..0.0009 if matches!(self, Self::Log(..)) => format!("{value:.0e}"),
            _ => ((value * 1e9).round() / 1e9).to_string(),
        };
        (self.share(value), label)
    }
}

/// The ends as powers of ten, with a margin that gives a scale a length even when they are equal.
fn padded_powers(low: f64, high: f64) -> (f64, f64) {
    let low = low.log10();
    let high = high.log10();
    let margin = (0.03 * (high - low)).max(0.25 - (high - low) / 2.0);
    (low - margin, high + margin)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The ticks' labels, read back as numbers.
    fn labelled(scale: Scale) -> Vec<f64> {
        let read = |label: String| label.replace('k', "e3").replace('M', "e6").parse().unwrap();
        scale.ticks().into_iter().map(|(_, label)| read(label)).collect()
    }

    #[test]
    fn every_scale_has_two_distinct_ticks_of_its_kind() {
        let ends: Vec<f64> = (0..=100).map(|step| 1.248f64.powi(step).round()).collect();
        for (place, &low) in ends.iter().enumerate() {
            for &high in &ends[place..] {
                let counts = labelled(Scale::of_counts(low, high));
                let shares = labelled(Scale::of_shares(1.0 / high, 1.0 / low));
                assert!(counts.iter().all(|count| count.fract() == 0.0), "{counts:?}");
                assert!(shares.iter().all(|&share| share <= 1.0), "{shares:?}");
                for ticks in [counts, shares] {
                    assert!(ticks.len() >= 2 && ticks.is_sorted_by(|a, b| a < b), "{low} to {high}: {ticks:?}");
                }
            }
        }
    }
}
