//! A count for each vertex, in about one byte each. Nearly all counts of stubs are small.

/// The byte of a count that is listed apart, since it is at least this.
const LARGE: u8 = u8::MAX;

/// Counts as a result keeps them.
#[derive(Clone, Copy)]
pub(crate) struct Packed<'a> {
    pub bytes: &'a [u8],
    /// The place and the value of each large count, by place.
    pub large: &'a [[u32; 2]],
}

/// The `bytes` and the `large` counts of a [`Packed`].
pub(crate) fn pack(counts: &[u32]) -> (Vec<u8>, Vec<[u32; 2]>) {
    let bytes: Vec<u8> = counts.iter().map(|&count| count.min(LARGE.into()) as u8).collect();
    let mut large = Vec::new();
    if bytes.contains(&LARGE) {
        let places = (0..).zip(counts).filter(|&(_, &count)| count >= LARGE.into());
        large.extend(places.map(|(place, &count)| [place, count]));
    }
    (bytes, large)
}

impl Packed<'_> {
    #[inline(always)]
    pub fn get(self, place: usize) -> u32 {
        match self.bytes[place] {
            LARGE => self.large[self.large.partition_point(|&[other, _]| (other as usize) < place)][1],
            small => small.into(),
        }
    }

    pub fn append_to(self, counts: &mut Vec<u32>) {
        let first = counts.len();
        counts.extend(self.bytes.iter().map(|&byte| u32::from(byte)));
        for &[place, count] in self.large {
            counts[first + place as usize] = count;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_of_every_size_come_back() {
        let counts = [255, 0, 254, 256, 1, u32::MAX, 255, 7];
        let (bytes, large) = &pack(&counts);
        let packed = Packed { bytes, large };
        assert_eq!(std::array::from_fn(|place| packed.get(place)), counts);
        let mut appended = vec![9];
        packed.append_to(&mut appended);
        assert_eq!(appended, [&[9], &counts[..]].concat());
    }
}
