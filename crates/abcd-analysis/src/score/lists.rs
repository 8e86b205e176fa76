//! A list of numbers for each key, end to end.

pub(super) struct Lists {
    bounds: Vec<u32>,
    values: Vec<u32>,
}

impl Lists {
    /// Turns rows round: each key below `keys` gets the numbers of the rows that hold it, ascending.
    pub fn transposed<'a>(keys: usize, rows: impl Iterator<Item = &'a [u32]> + Clone) -> Self {
        Self::of_pairs(keys, rows.zip(0..).flat_map(|(row, number)| row.iter().map(move |&key| (key, number))))
    }

    /// Each key below `keys` gets the values that are paired with it, in their order.
    pub fn of_pairs(keys: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        // Each key's start is kept one place late, so that filling its list leaves its end there.
        let mut bounds = vec![0; keys + 2];
        pairs.clone().for_each(|(key, _)| bounds[key as usize + 2] += 1);
        for place in 2..bounds.len() {
            bounds[place] += bounds[place - 1];
        }
        let mut values = vec![0; bounds[keys + 1] as usize];
        pairs.for_each(|(key, value)| {
            let next = &mut bounds[key as usize + 1];
            values[*next as usize] = value;
            *next += 1;
        });
        bounds.pop();
        Self { bounds, values }
    }

    /// Collects each key's list in turn.
    pub fn of_rows<Row: IntoIterator<Item = u32>>(rows: impl Iterator<Item = Row>) -> Self {
        let mut bounds = vec![0];
        let mut values = Vec::new();
        for row in rows {
            values.extend(row);
            bounds.push(values.len() as u32);
        }
        Self { bounds, values }
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> + Clone {
        (0..self.bounds.len() as u32 - 1).map(|key| self.of(key))
    }

    #[inline]
    pub fn of(&self, key: u32) -> &[u32] {
        &self.values[self.bounds[key as usize] as usize..self.bounds[key as usize + 1] as usize]
    }
}
