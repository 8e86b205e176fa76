//! The sizes of two levels: macro communities, and the communities that each is divided into.

use abcd_base::laws::PowerLaw;
use abcd_base::random::{Key, Purpose};
use abcd_engine::{Result, Runner};

use super::sizes::{sample_sizes, sample_sizes_with};

/// The macro communities that one task divides.
const MACROS_PER_TASK: usize = if cfg!(test) { 2 } else { 64 };

/// Neither level counts the outliers.
pub(crate) struct Nesting {
    /// In descending order.
    pub macro_sizes: Vec<u32>,
    /// Each community's place among those.
    pub parents: Vec<u32>,
}

/// The communities' sizes in descending order, and how they nest.
pub(super) fn sample(
    [law, macro_law]: [&PowerLaw; 2],
    total: u32,
    tries: u32,
    key: Key,
    runner: &Runner,
) -> Result<(Vec<u32>, Nesting)> {
    let macro_sizes = sample_sizes(macro_law, total, tries, key.of(Purpose::Macros), runner)?;
    let sampler = law.sampler();
    let divide = |parent: usize| {
        let size = macro_sizes[parent];
        let key = key.of(Purpose::Groups).at(parent as u64);
        let quiet = Runner::new(&());
        if size < law.max {
            return sample_sizes(&PowerLaw::new(law.exponent, law.min, size), size, tries, key, &quiet);
        }
        sample_sizes_with(law, &sampler, size, tries, key, &quiet)
    };
    let tasks = runner.each("sequences", macro_sizes.len().div_ceil(MACROS_PER_TASK), |task, ()| {
        let mut communities = Vec::new();
        for parent in (task * MACROS_PER_TASK..macro_sizes.len()).take(MACROS_PER_TASK) {
            runner.check_cancelled()?;
            communities.extend(divide(parent)?.into_iter().map(|size| (size, parent as u32)));
        }
        Ok(communities)
    })?;
    let mut communities = tasks.concat();
    communities.sort_by_key(|&(size, _)| std::cmp::Reverse(size));
    let (sizes, parents) = communities.into_iter().unzip();
    Ok((sizes, Nesting { macro_sizes, parents }))
}
