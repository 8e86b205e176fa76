//! A study's figure: a line for each detector, and a panel for each value of the other parameters.

use super::canvas::{CENTRED, Canvas, PANEL_WIDTH, Panel, Scale};
use super::markers::Style;

const MOST_COLUMNS: usize = 3;
/// Values that span more than this factor get a logarithmic axis.
const LOG_SPAN: f64 = 30.0;
/// More of a name would run off one panel's width.
const NAME_SHOWN: usize = 56;
const MARGIN: f64 = 30.0;
const LINE_HEIGHT: f64 = 17.0;
/// The least of a cost that an axis shows, since a logarithm has no 0.
const LEAST_COST: f64 = 1e-6;

/// One detector at one setting.
pub struct Spot {
    /// Its panel's place among the titles.
    pub panel: usize,
    /// Its detector's place among the names.
    pub line: usize,
    /// The swept parameter's value.
    pub across: f64,
    /// The measure's mean, if any attempt has it.
    pub mean: Option<f64>,
    /// The ends of the band about the mean.
    pub band: Option<[f64; 2]>,
    /// The attempts that gave a clustering.
    pub completed: usize,
    /// All its attempts.
    pub attempts: usize,
}

/// What the figure shows.
pub struct Curves<'a> {
    /// The swept parameter's name.
    pub parameter: &'a str,
    /// The measure's name.
    pub measure: &'a str,
    /// Whether the measure is a time or a memory, and no score.
    pub is_cost: bool,
    /// Lines that explain the figure.
    pub captions: Vec<String>,
    /// The detectors' names.
    pub names: Vec<String>,
    /// The panels' titles.
    pub titles: Vec<String>,
    /// There must be some.
    pub spots: Vec<Spot>,
}

impl Curves<'_> {
    /// The text of an SVG.
    pub fn svg(&self) -> String {
        let columns = if self.titles.len() == 4 { 2 } else { self.titles.len().min(MOST_COLUMNS) };
        let mut captions = self.captions.clone();
        if self.spots.iter().any(|spot| spot.completed < spot.attempts) {
            captions.push("A hollow point has failures, and says how many attempts completed.".to_owned());
        }
        if self.spots.iter().any(|spot| spot.completed == 0) {
            captions.push("A cross above the axes stands where none did.".to_owned());
        }
        let legend = self.legend(columns, 52.0 + LINE_HEIGHT * captions.len() as f64);
        let title_room = if self.titles.len() > 1 { 0.0 } else { 15.0 };
        let top = legend.last().map_or(0.0, |(corner, _)| corner[1]) - title_room;
        let mut canvas = Canvas::below(top - 68.0, columns, self.titles.len().div_ceil(columns));

        let title = format!("{} against {}", self.measure, self.parameter);
        canvas.text([MARGIN, 28.0], r#"font-size="16" font-weight="bold""#, &title);
        for (row, caption) in captions.iter().enumerate() {
            canvas.text([MARGIN, 47.0 + LINE_HEIGHT * row as f64], r##"fill="#555""##, caption);
        }
        for (line, ([x, y], name)) in legend.into_iter().enumerate() {
            let style = Style::of(line);
            canvas.shape(&style.line(&[[x, y - 4.0], [x + 26.0, y - 4.0]]));
            canvas.shape(&style.marker([x + 13.0, y - 4.0], true));
            canvas.text([x + 32.0, y], "", &name);
        }
        let scales = self.scales();
        for (index, title) in self.titles.iter().enumerate() {
            self.draw(canvas.panel(index, title), index, scales);
        }
        canvas.finish()
    }

    /// Where each name goes, in rows from `top` down.
    fn legend(&self, columns: usize, top: f64) -> Vec<([f64; 2], String)> {
        let mut corner = [MARGIN, top];
        let mut legend = Vec::new();
        for name in &self.names {
            let mut shown: String = name.chars().take(NAME_SHOWN).collect();
            if shown.len() < name.len() {
                shown.push('…');
            }
            let width = 7.0 * shown.chars().count() as f64 + 46.0;
            if corner[0] > MARGIN && corner[0] + width > (PANEL_WIDTH * columns) as f64 {
                corner = [MARGIN, corner[1] + LINE_HEIGHT];
            }
            legend.push((corner, shown));
            corner[0] += width;
        }
        legend
    }

    /// The scales of the two axes, which all panels share.
    fn scales(&self) -> [Scale; 2] {
        let [low, high] = span(self.spots.iter().map(|spot| spot.across));
        let is_wide = low >= 1.0 && high > LOG_SPAN * low;
        let is_scaling = self.is_cost && low >= 1.0 && high >= 4.0 * low;
        let across = if is_wide || is_scaling { Scale::of_counts(low, high) } else { Scale::around(low, high) };
        let means = self.spots.iter().filter_map(|spot| spot.mean);
        if !self.is_cost {
            // A score a hair below 0 is not worth another step of the axis.
            let least = span(means)[0];
            return [across, Scale::around(if least < -0.01 { least } else { 0.0 }, 1.0)];
        }
        let bands = self.spots.iter().filter_map(|spot| spot.band).flatten().filter(|&end| end > 0.0);
        let [low, high] = span(means.chain(bands)).map(|end| end.clamp(LEAST_COST, f64::MAX));
        if low > high {
            return [across, Scale::around(0.0, 1.0)];
        }
        [
            across,
            if is_scaling || high > LOG_SPAN * low { Scale::of_shares(low, high) } else { Scale::around(0.0, high) },
        ]
    }

    fn draw(&self, mut panel: Panel, index: usize, [across, up]: [Scale; 2]) {
        let labels = [(self.parameter, across), (self.measure, up)].map(|(name, scale)| match scale {
            Scale::Log(..) => format!("{name} (logarithmic)"),
            _ => name.to_owned(),
        });
        let place = panel.axes(across, up, labels.each_ref().map(String::as_str));
        let mut lines: Vec<Vec<&Spot>> = vec![Vec::new(); self.names.len()];
        for spot in self.spots.iter().filter(|spot| spot.panel == index) {
            lines[spot.line].push(spot);
        }
        for (line, spots) in lines.iter_mut().enumerate() {
            spots.sort_by(|a, b| a.across.total_cmp(&b.across));
            let style = Style::of(line);
            for stretch in spots.split(|spot| spot.band.is_none()) {
                let edge = |side: usize| {
                    let place = &place;
                    stretch.iter().filter_map(move |spot| Some(place(spot.across, spot.band?[side])))
                };
                panel.band(&edge(0).chain(edge(1).rev()).collect::<Vec<_>>(), style.colour);
            }
            for stretch in spots.split(|spot| spot.mean.is_none()) {
                let means: Vec<_> = stretch.iter().filter_map(|spot| Some(place(spot.across, spot.mean?))).collect();
                panel.shape(&style.line(&means));
            }
        }
        // The markers go above every band.
        let mut crosses: Vec<f64> = Vec::new();
        for (line, spots) in lines.iter().enumerate() {
            let style = Style::of(line);
            for spot in spots {
                let [x, y] = place(spot.across, spot.mean.unwrap_or(0.0));
                let is_whole = spot.completed == spot.attempts;
                if spot.completed == 0 {
                    let before = crosses.iter().filter(|&&other| other == x).count();
                    panel.shape(&style.cross([x + 10.0 * before as f64, -17.0]));
                    crosses.push(x);
                } else if spot.mean.is_some() {
                    panel.shape(&style.marker([x, y], is_whole));
                    if !is_whole {
                        let attributes = format!(r#"{CENTRED} font-size="10" fill="{}""#, style.colour);
                        panel.text(
                            [x.max(12.0), if y < 20.0 { y + 17.0 } else { y - 9.0 }],
                            &attributes,
                            &format!("{}/{}", spot.completed, spot.attempts),
                        );
                    }
                }
            }
        }
    }
}

fn span(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}
