//! The different ids of some lists, ranked in their natural order: whole numbers first, and then words.

use std::cmp::Ordering;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use abcd_system::spread::spread;
use rayon::prelude::*;

use super::{Id, NONE, WORD, Words};
use crate::spelling::{is_whole, whole};

const IDS_PER_TASK: usize = if cfg!(test) { 5 } else { 1 << 16 };
/// Numbers are marked in a bitmap if that takes at most this many bits for each id in the lists.
const MOST_BITS_PER_ID: usize = 64;

/// Its order does not depend on the order of the lists. It passes over [`NONE`].
#[derive(Clone, Debug, Default)]
pub struct IdSet {
    numbers: Numbers,
    words: Vec<Box<str>>,
}

#[derive(Clone, Debug)]
enum Numbers {
    /// A bit for each number up to the last, and how many are set before each word of bits, and in all.
    Marked {
        bits: Vec<u64>,
        before: Vec<u32>,
        count: u32,
    },
    Sorted(Vec<u32>),
}

impl Default for Numbers {
    fn default() -> Self {
        Self::Sorted(Vec::new())
    }
}

/// Long numbers sort as numbers.
fn compare(a: &str, b: &str) -> Ordering {
    let key = |word| {
        let number = whole(word);
        (number.is_none(), number, word)
    };
    key(a).cmp(&key(b))
}

impl IdSet {
    /// The set of the ids in a list, whose words are in `words`.
    pub fn of(ids: &[Id], words: &Words) -> Self {
        let used = atomic_words(words.list().len());
        if !used.is_empty() {
            let listed = ids.par_iter().with_min_len(IDS_PER_TASK).filter(|id| (WORD..NONE).contains(id));
            listed.for_each(|&id| mark(&used, id - WORD));
        }
        let is_used = |place: usize| used[place / 64].load(Relaxed) >> (place % 64) & 1 == 1;
        let places = (0..words.list().len()).filter(|&place| is_used(place));
        let mut words: Vec<Box<str>> = places.map(|place| words.list()[place].clone()).collect();
        words.par_sort_unstable_by(|a, b| compare(a, b));
        Self { numbers: Numbers::of(ids), words }
    }

    /// The ids that either has.
    pub fn union(&self, other: &Self) -> Self {
        let numbers: Vec<u32> = self.numbers().chain(other.numbers()).collect();
        let mut words = [&self.words[..], &other.words].concat();
        words.par_sort_by(|a, b| compare(a, b));
        words.dedup();
        Self { numbers: Numbers::of(&numbers), words }
    }

    /// How many ids both have.
    pub fn shared(&self, other: &Self) -> u32 {
        self.count() + other.count() - self.union(other).count()
    }

    /// How many different ids it has.
    pub fn count(&self) -> u32 {
        self.numbers.count() + self.words.len() as u32
    }

    /// The least and the greatest id, if all are whole numbers below [`WORD`].
    pub fn span(&self) -> Option<[u32; 2]> {
        if !self.words.is_empty() {
            return None;
        }
        let first = self.numbers().next()?;
        let last = match &self.numbers {
            Numbers::Marked { bits, .. } => 64 * (bits.len() as u32 - 1) + bits.last()?.ilog2(),
            Numbers::Sorted(numbers) => *numbers.last()?,
        };
        Some([first, last])
    }

    /// The first id, if the ids are all the whole numbers from 0 or from 1.
    pub fn counts_from(&self) -> Option<u32> {
        let [first, last] = self.span()?;
        (first <= 1 && last - first + 1 == self.count()).then_some(first)
    }

    /// Whether every id is a whole number, of any size.
    pub fn is_numbers(&self) -> bool {
        self.words.last().is_none_or(|word| is_whole(word))
    }

    /// Replaces each id, which must be in the set, by its rank.
    pub fn rank(&self, ids: &mut [Id], words: &Words) {
        let first = self.counts_from();
        if first == Some(0) {
            return;
        }
        let of_words: Vec<u32> = words.list().par_iter().map(|word| self.rank_of_word(word)).collect();
        let rank = |id: Id| match id {
            NONE => NONE,
            WORD.. => of_words[(id - WORD) as usize],
            _ if first.is_some() => id - 1,
            _ => self.numbers.rank(id),
        };
        spread(ids.chunks_mut(IDS_PER_TASK), |ids| ids.iter_mut().for_each(|id| *id = rank(*id)));
    }

    /// The rank of each id of a subset, in order.
    pub fn ranks_of(&self, subset: &Self) -> Vec<u32> {
        let mut ranks: Vec<u32> = subset.numbers().map(|number| self.numbers.rank(number)).collect();
        ranks.par_extend(subset.words.par_iter().map(|word| self.rank_of_word(word)));
        ranks
    }

    fn rank_of_word(&self, word: &str) -> u32 {
        self.numbers.count() + self.words.partition_point(|other| compare(other, word).is_lt()) as u32
    }

    /// The whole numbers below [`WORD`], ascending.
    pub fn numbers(&self) -> Box<dyn Iterator<Item = u32> + '_> {
        match &self.numbers {
            Numbers::Sorted(numbers) => Box::new(numbers.iter().copied()),
            Numbers::Marked { bits, .. } => Box::new(bits.iter().zip(0..).flat_map(|(&word, place)| {
                let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
                rests.take_while(|&rest| rest != 0).map(move |rest| 64 * place + rest.trailing_zeros())
            })),
        }
    }

    /// Each id in order, as an id among these words.
    pub fn ids(&self, words: &mut Words) -> Vec<Id> {
        self.numbers().chain(self.words.iter().map(|word| words.id(word))).collect()
    }

    /// One of the words, if they are a few among many numbers, as a title or a missing value would be.
    pub fn stray_word(&self) -> Option<&str> {
        let words = &self.words[self.words.partition_point(|word| is_whole(word))..];
        let are_few = 10 * words.len() <= self.count() as usize;
        words.first().filter(|_| are_few).map(|word| &**word)
    }

    /// The ids that are no small numbers, in order.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.words.iter().map(|word| &**word)
    }

    /// Whether it has this word.
    pub fn has_word(&self, word: &str) -> bool {
        self.words.binary_search_by(|other| compare(other, word)).is_ok()
    }

    /// Each id as text, in order.
    pub fn names(&self) -> impl Iterator<Item = String> {
        self.numbers().map(|number| number.to_string()).chain(self.words.iter().map(|word| word.to_string()))
    }
}

impl Numbers {
    fn of(ids: &[Id]) -> Self {
        let end = |ids: &[Id]| ids.iter().map(|&id| if id < WORD { id + 1 } else { 0 }).fold(0, Id::max);
        let end = spread(ids.chunks(IDS_PER_TASK), end).into_iter().max().unwrap_or(0) as usize;
        if end > MOST_BITS_PER_ID * ids.len() {
            let mut numbers: Vec<u32> = ids.iter().copied().filter(|&id| id < WORD).collect();
            numbers.par_sort_unstable();
            numbers.dedup();
            return Self::Sorted(numbers);
        }
        let bits = atomic_words(end);
        spread(ids.chunks(IDS_PER_TASK), |ids| {
            for &id in ids.iter().filter(|&&id| id < WORD) {
                mark(&bits, id);
            }
        });
        let bits: Vec<u64> = bits.into_iter().map(AtomicU64::into_inner).collect();
        let mut before = Vec::with_capacity(bits.len());
        let mut count = 0;
        for word in &bits {
            before.push(count);
            count += word.count_ones();
        }
        Self::Marked { bits, before, count }
    }

    fn count(&self) -> u32 {
        match self {
            Self::Marked { count, .. } => *count,
            Self::Sorted(numbers) => numbers.len() as u32,
        }
    }

    #[inline]
    fn rank(&self, number: u32) -> u32 {
        match self {
            Self::Marked { bits, before, .. } => {
                let word = number as usize / 64;
                before[word] + (bits[word] & ((1 << (number % 64)) - 1)).count_ones()
            }
            Self::Sorted(numbers) => numbers.partition_point(|&other| other < number) as u32,
        }
    }
}

fn atomic_words(bits: usize) -> Vec<AtomicU64> {
    (0..bits.div_ceil(64)).map(|_| AtomicU64::new(0)).collect()
}

/// Most ids have been seen before, and then only a read is shared between threads.
#[inline]
fn mark(bits: &[AtomicU64], place: u32) {
    let word = &bits[place as usize / 64];
    if word.load(Relaxed) >> (place % 64) & 1 == 0 {
        word.fetch_or(1 << (place % 64), Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_are_ranked_in_their_natural_order_and_far_ones_take_no_bitmap() {
        for (far, is_marked) in [("70", true), ("2000000000", false)] {
            let mut words = Words::default();
            let cells = ["é", far, "10000000000", "007", "a", "9000000000", "7.0", "e\u{301}"];
            let mut ids = cells.map(|cell| words.id(cell));
            let set = IdSet::of(&ids, &words);
            assert_eq!(matches!(set.numbers, Numbers::Marked { .. }), is_marked);
            assert_eq!(set.names().collect::<Vec<_>>(), ["7", far, "9000000000", "10000000000", "a", "é"]);
            assert_eq!(set.ranks_of(&IdSet::of(&ids[..3], &words)), [1, 3, 5]);
            set.rank(&mut ids, &words);
            assert_eq!(ids, [5, 1, 3, 0, 4, 2, 0, 5]);
        }
    }
}
