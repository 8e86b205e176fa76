//! Numbers as decimal digits, many at a time.
//!
//! Each step is a plain loop over narrow integers, which the compiler turns into vector instructions at every width.

use abcd_base::vector::widest;

/// Numbers from here on have more digits than one word holds.
const WIDE: u32 = 100_000_000;
/// The numbers that go through all the steps together, in the first-level cache.
const GROUP: usize = 256;

/// The digits of a list of numbers, each padded with zeros.
#[derive(Default)]
pub(crate) struct Digits {
    /// Each number's last eight digits.
    low: Vec<[u16; 4]>,
    /// The two before those, if any number is wide.
    high: Vec<[u8; 2]>,
    lengths: Vec<u8>,
    pub is_wide: bool,
}

/// One number's digits.
#[derive(Clone, Copy)]
pub(crate) struct Number {
    pub low: [u8; 8],
    pub high: [u8; 2],
    /// How many of the last digits count.
    pub len: usize,
}

impl Digits {
    /// Spells each of `numbers` plus `first_id`. Returns their total length.
    pub fn spell(&mut self, numbers: &[u32], first_id: u32) -> usize {
        self.low.resize(numbers.len(), [0; 4]);
        self.high.resize(numbers.len(), [0; 2]);
        self.lengths.resize(numbers.len(), 0);
        widest(
            #[inline(always)]
            || {
                self.is_wide = numbers.iter().fold(0, |most, &number| most.max(number)) + first_id >= WIDE;
                let mut total = 0;
                for (start, numbers) in (0..).step_by(GROUP).zip(numbers.chunks(GROUP)) {
                    total += self.spell_group(start, numbers, first_id);
                }
                total
            },
        )
    }

    #[inline(always)]
    fn spell_group(&mut self, start: usize, numbers: &[u32], first_id: u32) -> usize {
        let places = start..start + numbers.len();
        let mut narrow = [0u32; GROUP];
        let narrow = &mut narrow[..numbers.len()];
        for (narrow, number) in narrow.iter_mut().zip(numbers) {
            *narrow = number + first_id;
        }
        let lengths = &mut self.lengths[places.clone()];
        if self.is_wide {
            for ((number, high), len) in narrow.iter_mut().zip(&mut self.high[places.clone()]).zip(lengths.iter_mut()) {
                *len = (1..10).map(|power| u32::from(*number >= 10u32.pow(power))).sum::<u32>() as u8 + 1;
                *high = two_digits((*number / WIDE) as u16).to_ne_bytes();
                *number %= WIDE;
            }
        } else {
            // These fit a signed number, which more processors can compare.
            for (&number, len) in narrow.iter().zip(lengths.iter_mut()) {
                *len = (1..8).map(|power| u32::from(number as i32 >= 10i32.pow(power))).sum::<u32>() as u8 + 1;
            }
        }
        let mut fours = [[0u16; 2]; GROUP];
        let fours = &mut fours[..numbers.len()];
        for (fours, number) in fours.iter_mut().zip(narrow.iter()) {
            *fours = [(number / 10_000) as u16, (number % 10_000) as u16];
        }
        let twos = self.low[places].as_flattened_mut().as_chunks_mut::<2>().0;
        for (twos, four) in twos.iter_mut().zip(fours.as_flattened()) {
            *twos = [two_digits(four / 100), two_digits(four % 100)];
        }
        lengths.iter().map(|&len| u32::from(len)).sum::<u32>() as usize
    }

    /// The numbers at these places, from the last to the first. `high` is filled in only if `IS_WIDE`.
    #[inline(always)]
    pub fn backwards<const IS_WIDE: bool>(&self, places: std::ops::Range<usize>) -> impl Iterator<Item = Number> {
        let columns = self.low[places.clone()].iter().zip(&self.high[places.clone()]).zip(&self.lengths[places]);
        columns.rev().map(|((&low, &high), &len)| Number {
            low: bytemuck::cast(low),
            high: if IS_WIDE { high } else { [0; 2] },
            // The mask changes nothing, but tells the compiler that a line's stores are in bounds.
            len: usize::from(len & 15),
        })
    }

    pub fn lengths(&self) -> &[u8] {
        &self.lengths
    }
}

/// A number below 100 as two digits, in the order of memory.
#[inline(always)]
fn two_digits(number: u16) -> u16 {
    let tens = (number * 103) >> 10;
    (tens | (number - 10 * tens) << 8 | 0x3030).to_le()
}
