//! An attempt's hidden folder, and how its files get their names.

use std::ffi::OsStr;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::written;
use crate::record::Record;

/// The paths within an attempt's hidden folder.
pub(super) struct Staging {
    pub root: PathBuf,
    /// For the detector alone.
    pub folder: PathBuf,
    pub output: PathBuf,
    pub report: PathBuf,
}

/// What an attempt leaves for one graph.
pub(super) struct Finding {
    /// The folder of the graph's attempts.
    pub found: PathBuf,
    pub record: Record,
    /// The detector's file that is to be kept.
    pub clustering: Option<PathBuf>,
}

impl Staging {
    /// Makes the folders, in place of those of an earlier try.
    pub fn anew(root: &Path) -> io::Result<Self> {
        let root = std::path::absolute(root)?;
        _ = fs::remove_dir_all(&root);
        fs::create_dir(&root)?;
        let folder = root.join("files");
        fs::create_dir(&folder)?;
        Ok(Self { output: folder.join("found.txt"), report: root.join("report"), folder, root })
    }

    /// Replaces an earlier attempt's files. The log goes with the first finding, whose old record goes first and whose
    /// new one comes last.
    pub fn publish(&self, findings: &mut [Finding], log: &[u8]) -> io::Result<()> {
        self.stage(findings, log)?;
        let stem = findings[0].record.stem();
        for finding in findings.iter() {
            fs::create_dir_all(&finding.found)?;
            remove_attempt(&finding.found, &stem)?;
        }
        fs::rename(self.root.join("log"), Record::log_path(&findings[0].found, &stem))?;
        for (place, Finding { found, record, .. }) in findings.iter().enumerate().rev() {
            if let Some(name) = &record.clustering {
                fs::rename(self.staged("clustering", place), found.join(name))?;
            }
            fs::rename(self.staged("record", place), Record::path(found, &stem))?;
        }
        Ok(())
    }

    /// Writes all the new files under hidden names, so that a full disk costs no earlier one.
    fn stage(&self, findings: &mut [Finding], log: &[u8]) -> io::Result<()> {
        let mut kept = Vec::new();
        for (place, Finding { record, clustering, .. }) in findings.iter_mut().enumerate() {
            let Some(file) = clustering else { continue };
            record.clustering = Some(format!("{}.{}", record.stem(), ending(file)));
            kept.push((file.clone(), self.staged("clustering", place)));
        }
        written::keep_all(&kept, &self.folder)?;
        // A flood may have left no room for the record.
        _ = fs::remove_dir_all(&self.folder);
        fs::write(self.root.join("log"), log)?;
        for (place, finding) in findings.iter().enumerate() {
            fs::write(self.staged("record", place), serde_json::to_string_pretty(&finding.record)? + "\n")?;
        }
        Ok(())
    }

    fn staged(&self, kind: &str, place: usize) -> PathBuf {
        self.root.join(format!("{kind}-{place}"))
    }
}

/// Removes the files of the attempt with this stem, its record first.
fn remove_attempt(found: &Path, stem: &str) -> io::Result<()> {
    let record = Record::path(found, stem);
    let clustering = Record::read(&record).and_then(|record| record.clustering).map(|name| found.join(name));
    for file in [record, Record::log_path(found, stem)].into_iter().chain(clustering) {
        match fs::remove_file(file) {
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
            _ => {}
        }
    }
    Ok(())
}

/// The clustering's own ending, which may tell its format, unless the record or the log has that.
fn ending(file: &Path) -> &str {
    let own = file.extension().and_then(OsStr::to_str);
    let is_plain =
        |ending: &&str| (1..=8).contains(&ending.len()) && ending.bytes().all(|byte| byte.is_ascii_alphanumeric());
    own.filter(is_plain).filter(|ending| !["json", "log"].contains(&&*ending.to_lowercase())).unwrap_or("txt")
}
