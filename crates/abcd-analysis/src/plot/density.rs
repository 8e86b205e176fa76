//! The share of vertex pairs that are joined, for each pair of bands of communities.

use super::canvas::{CENTRED, HEIGHT, Panel, Scale};
use super::census::Census;

const RAMP: [[f64; 3]; 4] = [[250.0, 240.0, 190.0], [120.0, 200.0, 180.0], [35.0, 125.0, 185.0], [15.0, 25.0, 90.0]];
const KEY_STEPS: u32 = 40;

#[derive(Clone, Default)]
struct Band {
    communities: u64,
    vertices: f64,
    /// The sum of its communities' squared sizes.
    squares: f64,
    inside: f64,
}

pub fn draw(mut panel: Panel, census: &Census, has_outliers: bool, is_snapshot: bool) {
    let mut bands = vec![Band::default(); census.bands.last().map_or(0, |&last| usize::from(last) + 1)];
    for (index, (&band, &size)) in census.bands.iter().zip(&census.sizes).enumerate() {
        let band = &mut bands[usize::from(band)];
        band.communities += 1;
        band.vertices += f64::from(size);
        band.squares += f64::from(size).powi(2);
        band.inside += census.inside(index) as f64;
    }
    let (edges_a_pair, meaning) = if census.is_directed() {
        (2.0, "share of ordered pairs with an arc; white is none")
    } else {
        (1.0, "share of vertex pairs that are joined; white is none")
    };
    let density = |edges: f64, pairs: f64| if pairs > 0.0 { edges / (edges_a_pair * pairs) } else { 0.0 };
    let inside = |band: &Band| density(band.inside, (band.squares - band.vertices) / 2.0);
    let between = |a, b, pairs: f64| density(census.between(a, b) as f64, pairs - census.common(a, b) as f64);
    let cell = |a: usize, b: usize| match &bands[a] {
        band if a != b => between(a, b, band.vertices * bands[b].vertices),
        band if band.communities == 1 => inside(band),
        band => between(a, a, (band.vertices.powi(2) - band.squares) / 2.0),
    };
    let count = bands.len();
    let cells: Vec<_> = (0..count * count).map(|at| cell(at / count, at % count)).collect();
    let shown = || cells.iter().copied().chain(bands.iter().map(inside)).filter(|&density| density > 0.0);
    let (Some(low), Some(high)) = (shown().reduce(f64::min), shown().reduce(f64::max)) else {
        return panel.empty("no two vertices are joined");
    };
    let scale = Scale::of_shares(low, high);
    let shade = |density: f64| if density > 0.0 { colour(scale.share(density)) } else { "white".to_owned() };

    // Borders on whole pixels leave no seams between cells.
    let total: f64 = bands.iter().map(|band| band.vertices).sum();
    let border = |end: usize| (bands[..end].iter().map(|band| band.vertices).sum::<f64>() / total * HEIGHT).round();
    let borders: Vec<_> = (0..=count).map(border).collect();
    for (at, &density) in cells.iter().enumerate() {
        let a = at / count;
        let b = at % count;
        let extent = [borders[a + 1] - borders[a], borders[b + 1] - borders[b]];
        panel.rectangle([borders[a], borders[b]], extent, &shade(density));
    }
    for (at, band) in bands.iter().enumerate().filter(|(_, band)| band.communities > 1) {
        panel.line(&[[borders[at]; 2], [borders[at + 1]; 2]], &shade(inside(band)), 3.0);
    }
    panel.line(&[[0.0, 0.0], [HEIGHT, 0.0], [HEIGHT, HEIGHT], [0.0, HEIGHT], [0.0, 0.0]], "#666", 1.0);
    panel.legend("#555", meaning);
    let outliers = if has_outliers { "outliers, then " } else { "" };
    let order = if is_snapshot { "by their numbers" } else { "from the largest" };
    panel.text([HEIGHT / 2.0, HEIGHT + 17.0], CENTRED, &format!("{outliers}communities {order}"));
    if count < census.sizes.len() {
        panel.text([HEIGHT / 2.0, HEIGHT + 38.0], CENTRED, "small ones are pooled; the diagonal line is their inside");
    }

    let step = HEIGHT / f64::from(KEY_STEPS);
    for top in (0..KEY_STEPS).map(|index| f64::from(index) * step) {
        panel.rectangle([HEIGHT + 24.0, top], [16.0, step], &colour(1.0 - (top + step / 2.0) / HEIGHT));
    }
    for (share, label) in scale.ticks() {
        panel.text([HEIGHT + 46.0, (1.0 - share) * HEIGHT + 4.0], "", &label);
    }
}

fn colour(share: f64) -> String {
    let along = share * (RAMP.len() - 1) as f64;
    let stop = (along as usize).min(RAMP.len() - 2);
    let mix = |part: usize| RAMP[stop][part] + (RAMP[stop + 1][part] - RAMP[stop][part]) * (along - stop as f64);
    format!("#{:02x}{:02x}{:02x}", mix(0) as u8, mix(1) as u8, mix(2) as u8)
}
