//! A scratch folder to run `abcd` in, and a plain reader of its files.

use std::fmt::{Debug, Display};
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};
use std::str::FromStr;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Once};

use serde_json::Value;
use tempfile::TempDir;

/// The binary, or a wrapper that runs it in an emulator.
fn abcd() -> String {
    std::env::var("ABCD_UNDER_TEST").unwrap_or_else(|_| env!("CARGO_BIN_EXE_abcd").to_owned())
}

pub struct Sandbox(TempDir);

pub struct Finished {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Finished {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Finished {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }

    #[track_caller]
    pub fn assert_ends(&self, code: i32, mentioning: &str) {
        assert_eq!(self.code, Some(code), "{}", self.stderr);
        assert!(self.stderr.contains(mentioning), "no {mentioning:?} in: {}", self.stderr);
    }
}

impl Sandbox {
    pub fn new() -> Self {
        let_children_hear_signals();
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn command(&self, args: &str) -> Command {
        let mut command = Command::new(abcd());
        command.args(args.split_whitespace()).current_dir(&self.0);
        command
    }

    pub fn run(&self, args: &str) -> Finished {
        self.command(args).output().unwrap().into()
    }

    /// Runs under a shell's `ulimit`, such as `-v 1000000`.
    #[cfg(unix)]
    pub fn run_limited(&self, limit: &str, args: &str) -> Finished {
        let script = format!("ulimit {limit} && exec \"$0\" {args}");
        Command::new("sh").args(["-c", &script, &abcd()]).current_dir(&self.0).output().unwrap().into()
    }

    #[track_caller]
    pub fn succeed(&self, args: &str) -> Finished {
        let finished = self.run(args);
        assert_eq!(finished.code, Some(0), "abcd {args}: {}", finished.stderr);
        finished
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn write_column(&self, name: &str, values: impl IntoIterator<Item: Display>) {
        self.write(name, &values.into_iter().map(|value| format!("{value}\n")).collect::<String>());
    }

    pub fn column<T: FromStr<Err: Debug>>(&self, name: &str) -> Vec<T> {
        self.read(name).lines().map(|line| line.parse().unwrap()).collect()
    }

    pub fn pairs(&self, name: &str) -> Vec<(usize, usize)> {
        let pair = |line: &str| line.split_once('\t').map(|(u, v)| (u.parse().unwrap(), v.parse().unwrap())).unwrap();
        self.read(name).lines().map(pair).collect()
    }

    pub fn manifest(&self, run: &str) -> Value {
        serde_json::from_str(&self.read(&format!("{run}/manifest.json"))).unwrap()
    }

    /// The sorted names in a folder, hidden ones included.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    #[track_caller]
    pub fn assert_same_runs(&self, first: &str, second: &str) {
        assert_eq!(self.list(first), self.list(second));
        for name in self.list(first) {
            let [a, b] = [first, second].map(|run| self.read(&format!("{run}/{name}")));
            assert!(a == b, "{name} differs between {first} and {second}");
        }
    }
}

/// A background job ignores SIGINT, and one under `nohup` SIGHUP. So would their children, but those do not inherit a handler.
fn let_children_hear_signals() {
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| {
        let always = Arc::new(AtomicBool::new(true));
        signal_hook::flag::register_conditional_default(signal_hook::consts::SIGINT, always).unwrap();
        #[cfg(unix)]
        signal_hook::flag::register(signal_hook::consts::SIGHUP, Arc::default()).unwrap();
    });
}

/// The fingerprint as the docs define it, of edges numbered from 1.
pub fn fingerprint(edges: &[(usize, usize)]) -> String {
    let hash = |&(u, v): &(usize, usize)| {
        let x = (u as u64 - 1) << 32 | (v as u64 - 1);
        let x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        x ^ (x >> 31)
    };
    format!("{:016x}", edges.iter().map(hash).fold(0, u64::wrapping_add))
}
