//! What the targets share: a folder for their input, one thread, and a panic hook.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| {
    // With no other thread, the same input takes the same path through the code.
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().expect("no pool has started");
    pass_over_caught_panics();
    TempDir::new().expect("there is a temporary folder")
});

/// The fuzzer's own hook ends the process at any panic, even one that becomes an error about a damaged file.
fn pass_over_caught_panics() {
    let abort = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |info| {
        if !abcd_io::internal::panic_will_be_caught() {
            abort(info);
        }
    }));
}

/// This process's folder.
pub fn folder() -> &'static Path {
    FOLDER.path()
}

/// Writes a file there.
pub fn file(name: &str, bytes: &[u8]) -> PathBuf {
    let path = folder().join(name);
    std::fs::write(&path, bytes).expect("the folder can be written");
    path
}
