//! A bit for each arc that one of a community's hubs could have. Most tries of a switching fail at those arcs.

/// A hub's bits take at most so many for each of its arcs.
const BITS_PER_ARC: usize = 128;

#[derive(Default)]
pub(super) struct Hubs {
    /// Where each member's bits start, as a source and as a target. Those that are no hub share the first, which stay clear.
    starts: [Vec<u32>; 2],
    words: Vec<u64>,
}

impl Hubs {
    pub fn clear(&mut self) {
        self.words.clear();
    }

    pub fn is_loaded(&self) -> bool {
        !self.words.is_empty()
    }

    /// Notes the arcs of the members that have many stubs, and their loops as if they were there.
    pub fn load(&mut self, outs: &[u32], ins: &[u32], sources: &[u16], targets: &[u16]) {
        let width = outs.len().div_ceil(64) as u32;
        let mut end = width;
        for (starts, stubs) in self.starts.iter_mut().zip([outs, ins]) {
            starts.clear();
            for &count in stubs {
                let is_hub = count as usize * BITS_PER_ARC >= stubs.len();
                starts.push(if is_hub { end } else { 0 });
                end += if is_hub { width } else { 0 };
            }
        }
        self.words.resize(end as usize, 0);
        for (&source, &target) in sources.iter().zip(targets) {
            self.set(source, target, true);
        }
        for member in (0..=u16::MAX).take(outs.len()) {
            self.set(member, member, true);
        }
    }

    /// Whether the arc is known to be there, or to be a loop. One between members that are no hubs never is.
    #[inline(always)]
    pub fn has(&self, source: u16, target: u16) -> bool {
        let bit = |start: u32, other: u16| self.words[start as usize + usize::from(other / 64)] >> (other % 64) & 1;
        self.is_loaded()
            && bit(self.starts[0][usize::from(source)], target) | bit(self.starts[1][usize::from(target)], source) != 0
    }

    #[inline(always)]
    pub fn set(&mut self, source: u16, target: u16, is_there: bool) {
        for (starts, [own, other]) in self.starts.iter().zip([[source, target], [target, source]]) {
            let start = starts[usize::from(own)] as usize;
            let word = &mut self.words[start + usize::from(other / 64)];
            *word = *word & !(1 << (other % 64)) | u64::from(is_there && start > 0) << (other % 64);
        }
    }
}
