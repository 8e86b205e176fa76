//! Walker's alias method, built in Vose's way: weighted draws in constant time.

use bytemuck::{Pod, Zeroable};

/// A column yields its own index with probability `threshold` / 2³², and otherwise `other`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Column {
    threshold: u32,
    other: u32,
}

/// A table and the buffers that rebuild it.
#[derive(Default)]
pub struct Alias {
    columns: Vec<Column>,
    heights: Vec<f64>,
    /// The short columns from the front, and the tall ones from the back.
    queue: Vec<u32>,
}

impl Alias {
    pub fn new(weights: &[f64]) -> Self {
        let mut alias = Self::default();
        alias.rebuild(weights);
        alias
    }

    /// An item of weight 0 is never drawn. With no positive weight the table is empty.
    pub fn rebuild(&mut self, weights: &[f64]) {
        let Self { columns, heights, queue } = self;
        let len = weights.len();
        let total = weights.iter().sum::<f64>();
        columns.clear();
        let Some(fallback) = weights.iter().position(|&weight| weight > 0.0) else { return };
        heights.clear();
        heights.extend(weights.iter().map(|weight| weight / total * len as f64));
        // Columns that rounding leaves unpaired keep these values.
        let alone =
            |(index, &weight)| Column { threshold: 0, other: if weight > 0.0 { index } else { fallback } as u32 };
        columns.extend(weights.iter().enumerate().map(alone));

        queue.resize(len, 0);
        let mut shorts = 0;
        let mut tall = len;
        for (index, &height) in heights.iter().enumerate() {
            let short = height < 1.0;
            queue[if short { shorts } else { tall - 1 }] = index as u32;
            shorts += usize::from(short);
            tall -= usize::from(!short);
        }
        // A tall column that has become short is next to the short ones, and joins them where it stands.
        let mut next = 0;
        while next < tall && tall < len {
            let short = queue[next] as usize;
            let donor = queue[tall];
            columns[short] = Column { threshold: (heights[short] * (1u64 << 32) as f64) as u32, other: donor };
            let left = heights[donor as usize] - (1.0 - heights[short]);
            heights[donor as usize] = left;
            next += 1;
            tall += usize::from(left < 1.0);
        }
    }

    #[inline]
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }
}

/// The item that a random word selects.
#[inline(always)]
pub fn pick(columns: &[Column], word: u64) -> u32 {
    let product = u128::from(word) * columns.len() as u128;
    let index = (product >> 64) as usize;
    let coin = (product >> 32) as u32;
    let column = columns[index];
    std::hint::select_unpredictable(coin < column.threshold, index as u32, column.other)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::Key;
    use super::super::goodness_of_fit::assert_fits;
    use super::*;

    #[test]
    fn draws_follow_the_weights() {
        let weights = [3.0, 0.0, 0.1, 25.0, 1.0, 1.0, 0.0, 7.5];
        let alias = Alias::new(&weights);
        let mut rng = Key::new(1).rng();
        assert_fits(&weights, (0..200_000).map(|_| pick(alias.columns(), rng.word()) as usize));
    }

    proptest! {
        #![proptest_config(crate::seeded_cases(300))]

        #[test]
        fn the_table_holds_each_weight(weights in prop::collection::vec(prop_oneof![Just(0.0), Just(1.0), 0.0..9.0], 1..40)) {
            let alias = Alias::new(&weights);
            let total = weights.iter().sum::<f64>();
            let mut held = vec![0.0; weights.len()];
            for (index, column) in alias.columns().iter().enumerate() {
                let own = f64::from(column.threshold) / 2f64.powi(32);
                held[index] += own;
                held[column.other as usize] += 1.0 - own;
            }
            for (held, weight) in held.iter().zip(&weights) {
                prop_assert_eq!(*held > 0.0, *weight > 0.0);
                prop_assert!((held * total / weights.len() as f64 - weight).abs() < 1e-6);
            }
        }
    }
}
