//! The standard normal law, by the ziggurat of Marsaglia and Tsang, "The Ziggurat Method for Generating Random Variables".
//!
//! A draw takes half a word: 8 bits pick the layer, and the other 24 the place in it.

use std::sync::LazyLock;

use super::Rng;

const LAYERS: usize = 256;
/// Where the tail starts, and the area of each layer under exp(−x²/2). They follow from the number of layers.
const TAIL: f64 = 3.654_152_885_361_009;
const LAYER_AREA: f64 = 4.928_673_233_974_658e-3;
/// The places in a layer on either side of 0.
const PLACES: f32 = (1 << 23) as f32;

/// Each layer's half width, from the lowest, which includes the tail. The top is 0.
static WIDTHS: LazyLock<[f32; LAYERS + 1]> = LazyLock::new(|| {
    let mut widths = [0.0; LAYERS + 1];
    widths[0] = LAYER_AREA / density(TAIL);
    widths[1] = TAIL;
    for layer in 2..LAYERS {
        let below = widths[layer - 1];
        widths[layer] = (-2.0 * libm::log(LAYER_AREA / below + density(below))).sqrt();
    }
    widths.map(|width| width as f32)
});

fn density(x: f64) -> f64 {
    libm::exp(-0.5 * x * x)
}

impl Rng {
    /// Fills `values` with independent draws of mean 0 and variance 1.
    pub fn fill_normal(&mut self, values: &mut [f32]) {
        let widths = &*WIDTHS;
        let (pairs, last) = values.as_chunks_mut::<2>();
        for pair in pairs {
            let word = self.word();
            *pair = [self.normal(word as u32, widths), self.normal((word >> 32) as u32, widths)];
        }
        for value in last {
            let word = self.word();
            *value = self.normal(word as u32, widths);
        }
    }

    /// The draw that starts from these bits. It takes more only where they fall outside the layer above.
    #[inline(always)]
    fn normal(&mut self, bits: u32, widths: &[f32; LAYERS + 1]) -> f32 {
        let layer = bits as usize % LAYERS;
        let x = ((bits as i32 >> 8) as f32 + 0.5) / PLACES * widths[layer];
        if x.abs() < widths[layer + 1] { x } else { self.normal_at_edge(x, layer, widths) }
    }

    #[cold]
    fn normal_at_edge(&mut self, x: f32, layer: usize, widths: &[f32; LAYERS + 1]) -> f32 {
        if layer == 0 {
            return (self.normal_tail() as f32).copysign(x);
        }
        let [floor, ceiling] = [layer, layer + 1].map(|layer| density(widths[layer].into()));
        if floor + self.unit() * (ceiling - floor) < density(x.into()) {
            return x;
        }
        let word = self.word();
        self.normal(word as u32, widths)
    }

    fn normal_tail(&mut self) -> f64 {
        loop {
            let excess = -libm::log(self.positive_unit()) / TAIL;
            if -2.0 * libm::log(self.positive_unit()) > excess * excess {
                return TAIL + excess;
            }
        }
    }
}

#[test]
fn draws_follow_the_normal_law_into_the_tails() {
    let mut values = vec![0.0; 4_000_001];
    super::Key::new(1).rng().fill_normal(&mut values);
    // Bins a twentieth wide, from −6 to 6.
    let below = |bin: usize| libm::erfc((6.0 - bin as f64 / 20.0) / 2f64.sqrt());
    let weights: Vec<f64> = (0..240).map(|bin| below(bin + 1) - below(bin)).collect();
    super::goodness_of_fit::assert_fits(&weights, values.iter().map(|&x| ((f64::from(x) + 6.0) * 20.0) as usize));
    let signs = values.as_chunks::<2>().0.iter().map(|pair| pair.map(|x| x > 0.0));
    super::goodness_of_fit::assert_uniform(4, signs);
}
