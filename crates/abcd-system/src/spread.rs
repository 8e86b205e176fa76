//! Parallel loops inside a task, and the clock that sees through them.

use std::cell::Cell;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rayon::prelude::*;

/// What a task took.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    /// The wall time.
    pub took: Duration,
    /// The time on all threads together.
    pub work: Duration,
    /// The time that it would take with a thread for each item of its parallel loops.
    pub path: Duration,
}

thread_local! {
    /// The parallel loops that this thread's innermost task or item has finished.
    static LOOPS: Cell<Effort> = Cell::default();
}

/// Maps the items in parallel, on the current rayon pool. They start in order, so put the long ones first.
///
/// The enclosing task's critical path counts only the longest item. Each should take some microseconds at least.
/// It also compiles to far less code than a parallel iterator does.
pub fn spread<Item: Send, T: Send>(items: impl IntoIterator<Item = Item>, map: impl Fn(Item) -> T + Sync) -> Vec<T> {
    let slots: Vec<_> = items.into_iter().map(|item| Mutex::new((Some(item), None))).collect();
    for_each_index(slots.len(), &|index| {
        let (item, mapped) = &mut *lock(&slots[index]);
        *mapped = item.take().map(&map);
    });
    slots.iter().filter_map(|slot| lock(slot).1.take()).collect()
}

/// It has no type parameter, so it is compiled only once.
fn for_each_index(count: usize, visit: &(dyn Fn(usize) + Sync)) {
    if count <= 1 {
        for index in 0..count {
            visit(index);
        }
        return;
    }
    let start = Instant::now();
    let next = AtomicUsize::new(0);
    let drain = |_| {
        let mut effort = Effort::default();
        loop {
            let index = next.fetch_add(1, Relaxed);
            if index >= count {
                return effort;
            }
            effort = beside(effort, measure(|| visit(index)).1);
        }
    };
    let threads = 0..rayon::current_num_threads().min(count);
    let items = threads.into_par_iter().with_max_len(1).map(drain).reduce(Effort::default, beside);
    let before = LOOPS.get();
    LOOPS.set(Effort {
        took: before.took + start.elapsed(),
        work: before.work + items.work,
        path: before.path + items.path,
    });
}

fn beside(a: Effort, b: Effort) -> Effort {
    Effort { took: Duration::ZERO, work: a.work + b.work, path: a.path.max(b.path) }
}

/// Runs a task or an item, and tells what it took.
pub fn measure<T>(run: impl FnOnce() -> T) -> (T, Effort) {
    let outer = LOOPS.take();
    let start = Instant::now();
    let outcome = run();
    let took = start.elapsed();
    let loops = LOOPS.replace(outer);
    let serial = took.saturating_sub(loops.took);
    (outcome, Effort { took, work: serial + loops.work, path: serial + loops.path })
}

fn lock<T>(slot: &Mutex<T>) -> MutexGuard<'_, T> {
    slot.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_keep_their_order_through_nested_loops() {
        let sums = spread(0..50u64, |outer| spread(0..outer, |inner| inner + 1).iter().sum::<u64>());
        assert!(sums.into_iter().eq((0..50).map(|outer| outer * (outer + 1) / 2)));
    }

    /// A sleep may last longer than asked, but never less. So these bounds hold under any load.
    #[test]
    fn the_path_leaves_out_all_but_the_longest_item() {
        let nap = Duration::from_millis(2);
        let ((), effort) = measure(|| drop(spread(0..6, |_| std::thread::sleep(nap))));
        assert!(effort.path >= nap && effort.work >= effort.path + 5 * nap, "{effort:?}");
    }
}
