//! Each thread's last failure, which an error or a panic leaves.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::ffi::{CString, c_char};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

/// A failure is the text of its cause.
pub type Result<T> = std::result::Result<T, String>;

thread_local! {
    static LAST_CAUSE: RefCell<CString> = RefCell::default();
    /// Whether a panic on this thread will become a failure, and so must not be printed.
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Runs a call from C. If it fails or panics, the cause is kept for [`last_cause`].
pub fn guard<T>(call: impl FnOnce() -> Result<T>) -> Option<T> {
    let was_guarded = IS_GUARDED.replace(true);
    // No call changes a graph, so a panic leaves none half changed.
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
        hide_guarded_panics();
        call()
    }));
    IS_GUARDED.set(was_guarded);
    match outcome {
        Ok(Ok(value)) => return Some(value),
        Ok(Err(cause)) => keep(&cause),
        Err(payload) => keep(&format!("a bug in abcd: {}", panic_text(&*payload))),
    }
    None
}

/// Marks a thread of a pool, whose panics are passed on to a guarded call.
pub fn guard_this_thread() {
    IS_GUARDED.set(true);
}

/// The cause of this thread's last failure. The text lives until its next one.
pub fn last_cause() -> *const c_char {
    // The destructor of a static C++ object may call us after the thread's own storage is gone.
    LAST_CAUSE
        .try_with(|cause| cause.borrow().as_ptr())
        .unwrap_or(c"the cause is lost, as the thread is ending".as_ptr())
}

fn keep(cause: &str) {
    // A cause may quote a file that has null bytes.
    let text = CString::new(cause.trim_end().replace('\0', "\\0")).unwrap_or_default();
    _ = LAST_CAUSE.try_with(|last| last.replace(text));
}

fn panic_text(payload: &(dyn Any + Send)) -> &str {
    match payload.downcast_ref::<String>() {
        Some(text) => text,
        None => payload.downcast_ref::<&str>().unwrap_or(&"a panic without a message"),
    }
}

/// Other Rust code in the process may share the hook, so its panics still reach the earlier one.
fn hide_guarded_panics() {
    static HOOKED: Once = Once::new();
    HOOKED.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_GUARDED.get() {
                earlier(info);
            }
        }));
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kept() -> String {
        LAST_CAUSE.with_borrow(|cause| cause.to_str().unwrap().to_owned())
    }

    #[test]
    fn a_panic_becomes_a_failure_also_from_a_pool() {
        assert_eq!(guard::<()>(|| panic!("plain")), None);
        assert_eq!(kept(), "a bug in abcd: plain");
        let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
        assert_eq!(guard::<()>(|| pool.install(|| panic!("on {} threads", rayon::current_num_threads()))), None);
        assert_eq!(kept(), "a bug in abcd: on 2 threads");
    }

    #[test]
    fn a_cause_is_whole_and_outlasts_successes_and_the_failures_of_other_threads() {
        guard::<()>(|| Err("a\0b".to_owned()));
        assert_eq!(guard(|| Ok(7)), Some(7));
        std::thread::spawn(|| guard::<()>(|| Err("elsewhere".to_owned()))).join().unwrap();
        assert_eq!(kept(), "a\\0b");
    }
}
