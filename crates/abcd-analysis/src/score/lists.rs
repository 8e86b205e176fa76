//! A list of numbers for each key, end to end.

pub(super) struct Lists {
    bounds: Vec<u32>,
    values: Vec<u32>,
}

impl Lists {
    /// Turns rows round: each key below `keys` gets the numbers of the rows that hold it, ascending.
    pub fn transposed<'a>(keys: usize, rows: impl Iterator<Item = &'a [u32]> + Clone) -> Self {
        // Each key's start is kept one place late, so that filling its list leaves its end there.
        let mut bounds = vec![0; keys + 2];
        for &key in rows.clone().flatten() {
            bounds[key as usize + 2] += 1;
        }
        for place in 2..bounds.len() {
            bounds[place] += bounds[place - 1];
        }
        let mut values = vec![0; bounds[keys + 1] as usize];
        for (row, number) in rows.zip(0..) {
            for &key in row {
                let next = &mut bounds[key as usize + 1];
                values[*next as usize] = number;
                *next += 1;
            }
        }
        bounds.pop();
        Self { bounds, values }
    }

    /// Of each key's list in turn.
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
