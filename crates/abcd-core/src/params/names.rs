//! What the user calls each community, which a graph numbers by size.

use std::cmp::Reverse;
use std::sync::Arc;

/// The label that names the outliers, whatever else they are called.
pub(super) const OUTLIERS: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(crate) struct CommunityNames {
    /// At each number, the community's label in a membership, or its place among the sizes.
    pub(super) labels: Vec<u32>,
    /// Whether number 0 is the outliers'.
    pub(super) has_outliers: bool,
    /// How a file spells each label, if the labels came from one.
    pub(super) spellings: Arc<[String]>,
}

impl CommunityNames {
    /// Labels the communities by their places among these sizes. The last `count` of those are no outliers.
    pub(super) fn label_by_place(&mut self, sizes: &[u64], count: usize, has_outliers: bool) {
        let first = sizes.len() - count;
        self.labels = (first as u32..sizes.len() as u32).collect();
        self.labels.sort_by_key(|&place| Reverse(sizes[place as usize]));
        if has_outliers {
            self.labels.insert(0, if first > 0 { 0 } else { OUTLIERS });
        }
        self.has_outliers = has_outliers;
    }

    /// What a message calls the community of this number.
    pub fn of(&self, number: u32) -> String {
        if number == 0 && self.has_outliers {
            return "the group of outliers".to_owned();
        }
        format!("community {}", self.spell(self.labels[number as usize]))
    }

    /// A label as the user wrote it. It has no backtick, which a refusal would take for a parameter's.
    pub(super) fn spell(&self, label: u32) -> String {
        match self.spellings.get(label as usize) {
            Some(spelling) => spelling.escape_debug().to_string().replace('`', "'"),
            None => label.to_string(),
        }
    }
}
