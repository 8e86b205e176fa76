//! Counting the pairs by inclusion and exclusion, without looking at any pair.
//!
//! Take i groups of one cover and j of the other, and count the pairs among the vertices that are in all of them. Summed
//! over all such choices, a pair that shares a groups of the one and b of the other is counted C(a, i)·C(b, j) times.
//! Binomial inversion then gives the number of pairs for each a and b.

use abcd_base::edge::WordMap;
use abcd_core::Communities;
use abcd_core::internal::CommunitiesInternals as _;
use abcd_engine::{Result, Runner};

use super::{Pairs, Tally, pairs};
use crate::score::STAGE;
use crate::score::counts::Counts;
use crate::score::lists::Lists;

/// The most groups of one vertex.
const MOST_GROUPS: usize = 15;
/// It gives way past this many steps for each vertex, and this many more.
const MOST_STEPS: (u64, u64) = (64, 1 << 22);
/// Numbering a subset costs as much as this many steps.
const STEPS_PER_SUBSET: u64 = 16;
const MOST_TASKS: usize = if cfg!(test) { 3 } else { 256 };
/// The class of a vertex in no group, and the number of the empty set.
const EMPTY: u32 = u32::MAX;

/// A number for each i and j.
type Table = [[i128; MOST_GROUPS + 1]; MOST_GROUPS + 1];

/// It gives nothing if it would take too many steps.
pub(super) fn count(covers: [&Communities; 2], limit: u64, runner: &Runner) -> Result<Option<Pairs>> {
    let vertices = covers[0].vertex_count();
    let allowed = limit.min(MOST_STEPS.0 * u64::from(vertices) + MOST_STEPS.1).min(u32::MAX.into());
    let (Some(truth), Some(found)) = rayon::join(|| Sets::new(covers[0], allowed), || Sets::new(covers[1], allowed))
    else {
        return Ok(None);
    };
    let meetings = Meetings::new(&truth, &found);
    if meetings.steps(&truth, &found) > allowed {
        return Ok(None);
    }

    let mut table = meetings.sums(&truth, &found, runner)?;
    table[0] = found.sums();
    for (row, sum) in table.iter_mut().zip(truth.sums()) {
        row[0] = sum;
    }
    table[0][0] = pairs(vertices).into();
    invert(&mut table);
    let tally =
        |of: &dyn Fn(usize) -> i128| (1..=MOST_GROUPS).map(|times| (times as u32, of(times) as u64)).collect::<Tally>();
    Ok(Some(Pairs {
        together: [tally(&|a| table[a].iter().sum()), tally(&|b| table.iter().map(|row| row[b]).sum())],
        agreed: (0..=MOST_GROUPS).map(|times| table[times][times] as u64).sum(),
    }))
}

/// From the sums over choices to the pairs that share exactly so many. It shifts a polynomial by −1 in each variable.
fn invert(table: &mut Table) {
    let steps = || (0..MOST_GROUPS).flat_map(|least| (least..MOST_GROUPS).rev());
    for row in table.iter_mut() {
        for j in steps() {
            row[j] -= row[j + 1];
        }
    }
    for i in steps() {
        let next = table[i + 1];
        for (cell, next) in table[i].iter_mut().zip(next) {
            *cell -= next;
        }
    }
}

/// One cover's classes, which are vertices with the same groups, and the subsets of those groups.
struct Sets {
    /// Each vertex's class.
    classes: Vec<u32>,
    class_sizes: Vec<u32>,
    /// Each class's subsets but the empty one, by their numbers.
    subsets: Lists,
    /// The groups in each subset.
    lengths: Vec<u8>,
}

/// Numbers sets of groups. A set of one has its group's number.
struct Numbering {
    /// By a set's number and a group above all of its own.
    extended: WordMap<u64, u32>,
    lengths: Vec<u8>,
}

impl Numbering {
    #[inline]
    fn with(&mut self, set: u32, group: u32) -> u32 {
        if set == EMPTY {
            return group;
        }
        *self.extended.entry(u64::from(set) << 32 | u64::from(group)).or_insert_with(|| {
            self.lengths.push(self.lengths[set as usize] + 1);
            self.lengths.len() as u32 - 1
        })
    }
}

impl Sets {
    fn new(cover: &Communities, allowed: u64) -> Option<Self> {
        let mut numbering = Numbering { extended: WordMap::default(), lengths: vec![1; cover.label_count() as usize] };
        let mut class_of_set = Vec::new();
        let mut examples = Vec::new();
        let mut class_sizes = Vec::new();
        let mut classes = Vec::with_capacity(cover.vertex_count() as usize);
        let mut steps = 0;
        for vertex in 0..cover.vertex_count() {
            let groups = cover.of(vertex);
            if groups.len() > MOST_GROUPS || steps > allowed {
                return None;
            }
            if groups.is_empty() {
                classes.push(EMPTY);
                continue;
            }
            let set = groups.iter().fold(EMPTY, |set, &group| numbering.with(set, group));
            class_of_set.resize(numbering.lengths.len(), EMPTY);
            let class = &mut class_of_set[set as usize];
            if *class == EMPTY {
                *class = examples.len() as u32;
                examples.push(vertex);
                class_sizes.push(0);
                steps += STEPS_PER_SUBSET << groups.len();
            }
            class_sizes[*class as usize] += 1;
            classes.push(*class);
        }
        let subsets = Lists::of_rows(examples.iter().map(|&vertex| {
            let mut sets = vec![EMPTY];
            for &group in cover.of(vertex) {
                for earlier in 0..sets.len() {
                    sets.push(numbering.with(sets[earlier], group));
                }
            }
            sets.into_iter().skip(1)
        }));
        Some(Self { classes, class_sizes, subsets, lengths: numbering.lengths })
    }

    /// For each number of groups, the sum over such subsets of the pairs that are in all of them.
    fn sums(&self) -> [i128; MOST_GROUPS + 1] {
        let mut members = vec![0; self.lengths.len()];
        for (subsets, size) in self.subsets.iter().zip(&self.class_sizes) {
            for &subset in subsets {
                members[subset as usize] += size;
            }
        }
        let mut sums = [0; MOST_GROUPS + 1];
        for (&length, members) in self.lengths.iter().zip(members) {
            sums[usize::from(length)] += i128::from(pairs(members));
        }
        sums
    }
}

/// For each class of the truth, the found classes that it has vertices in, each with their number.
struct Meetings(Lists);

impl Meetings {
    fn new(truth: &Sets, found: &Sets) -> Self {
        let both = truth.classes.iter().zip(&found.classes).map(|(&own, &other)| (own, other));
        let by_class =
            Lists::of_pairs(truth.class_sizes.len(), both.filter(|&(own, other)| own != EMPTY && other != EMPTY));
        let mut counts = Counts::default();
        Self(Lists::of_rows(by_class.iter().map(|others| {
            counts.reset(found.class_sizes.len());
            others.iter().for_each(|&other| counts.add(other, 1));
            counts.iter().flat_map(<[u32; 2]>::from).collect::<Vec<_>>()
        })))
    }

    fn of(&self, class: u32) -> &[[u32; 2]] {
        self.0.of(class).as_chunks().0
    }

    fn steps(&self, truth: &Sets, found: &Sets) -> u64 {
        let of_class = |class: u32| {
            let others: usize = self.of(class).iter().map(|&[other, _]| found.subsets.of(other).len()).sum();
            (truth.subsets.of(class).len() as u64).saturating_mul(others as u64)
        };
        (0..truth.class_sizes.len() as u32).map(of_class).fold(0, u64::saturating_add)
    }

    /// The sums over the choices with a group of each cover at least.
    fn sums(&self, truth: &Sets, found: &Sets, runner: &Runner) -> Result<Table> {
        let holders = Lists::transposed(truth.lengths.len(), truth.subsets.iter());
        let tasks = truth.lengths.len().min(MOST_TASKS);
        let tables = runner.each(STAGE, tasks, |task, [classes, subsets]: &mut [Counts; 2]| {
            let mut table = Table::default();
            for subset in (task..truth.lengths.len()).step_by(tasks) {
                classes.reset(found.class_sizes.len());
                for &[other, count] in holders.of(subset as u32).iter().flat_map(|&class| self.of(class)) {
                    classes.add(other, count);
                }
                subsets.reset(found.lengths.len());
                for (other, count) in classes.iter() {
                    found.subsets.of(other).iter().for_each(|&theirs| subsets.add(theirs, count));
                }
                let row = &mut table[usize::from(truth.lengths[subset])];
                for (theirs, members) in subsets.iter() {
                    row[usize::from(found.lengths[theirs as usize])] += i128::from(pairs(members));
                }
            }
            Ok(table)
        })?;
        let mut total = Table::default();
        for table in tables {
            total.as_flattened_mut().iter_mut().zip(table.as_flattened()).for_each(|(sum, own)| *sum += own);
        }
        Ok(total)
    }
}
