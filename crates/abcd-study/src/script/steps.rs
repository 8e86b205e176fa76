//! The steps of one folder's script, in an order that gives the folder again. Each is a paragraph of the script.

use std::collections::BTreeSet;
use std::ffi::OsStr;

use super::Invocation;
use super::quoting::{quoted, with_definitions};

const BUILDERS: [&str; 4] = ["sweep", "fit", "import", "generate"];
const FORCE: &[u8] = b"--force";
/// It stands in a script that has no step that builds.
const NO_BUILD: &[u8] = b"# No command is recorded that built these graphs. Copy them into place first.";

/// One paragraph: some comments and some commands, each on one line.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Step(Vec<Vec<u8>>);

/// The paragraphs after the one that names the folder.
#[derive(Debug, Default)]
pub(crate) struct Steps(Vec<Step>);

impl Step {
    /// The calls that together build the folder.
    pub fn building(calls: &[Invocation]) -> Self {
        let needs = calls.iter().flat_map(|call| &call.needs);
        Self(needs_comment(needs).into_iter().chain(calls.iter().map(Invocation::building)).collect())
    }

    /// A call that detects the folder, or this run of it. It has no line if it has no operand, and so no detector.
    ///
    /// `functions` are the detectors that only Python can run, such as its functions.
    pub fn detecting(call: &Invocation, run: Option<&OsStr>, functions: &[String]) -> Self {
        let mut lines = Vec::from_iter(needs_comment(&call.needs));
        if !functions.is_empty() {
            let comment = format!("# These detectors need Python's benchmark(): {}", listed(functions));
            lines.push(comment.into_bytes());
        }
        if !call.operands.is_empty() {
            lines.push(call.detecting(run));
        }
        Self(lines)
    }

    /// The words of each command, as far as spaces tell them.
    fn commands(&self) -> impl Iterator<Item = Vec<&[u8]>> {
        self.0.iter().filter(|line| is_command(line)).map(|line| line.split(|&byte| byte == b' ').collect())
    }

    fn is_build(&self) -> bool {
        self.commands().any(|words| BUILDERS.iter().any(|builder| words[1] == builder.as_bytes()))
    }

    fn is_forced(&self) -> bool {
        self.commands().any(|words| words.get(2) == Some(&FORCE))
    }

    /// The step with `--force` as each command's first flag.
    fn forced(mut self) -> Self {
        for line in self.0.iter_mut().filter(|line| is_command(line)) {
            let mut words: Vec<&[u8]> = line.split(|&byte| byte == b' ').collect();
            words.insert(2, FORCE);
            *line = words.join(&b' ');
        }
        self
    }

    /// Whether this step, forced or not, builds what the other does.
    fn builds_as(&self, other: &Self) -> bool {
        self.commands().eq(other.commands()) || self.commands().eq(other.clone().forced().commands())
    }
}

impl Steps {
    /// The steps of a script's [`text`](Self::text). What a user has added stays.
    pub(super) fn parse(text: &[u8]) -> Self {
        let is_ours_to_write =
            |line: &[u8]| line == NO_BUILD || line == b"newline='" || line == b"'" || line.starts_with(b"folder=");
        let lines: Vec<&[u8]> = text.split(|&byte| byte == b'\n').filter(|line| !is_ours_to_write(line)).collect();
        let paragraphs = lines.split(|line| line.is_empty()).filter(|lines| !lines.is_empty());
        Self(paragraphs.map(|lines| Step(lines.iter().map(|line| line.to_vec()).collect())).collect())
    }

    /// A script that works on the folder of this name.
    pub(super) fn text(&self, folder: &OsStr) -> Vec<u8> {
        let mut paragraphs = vec![[b"folder=", &quoted(folder)[..]].concat()];
        if !self.0.iter().any(Step::is_build) {
            paragraphs.push(NO_BUILD.to_vec());
        }
        paragraphs.extend(self.0.iter().map(|step| step.0.join(&b'\n')));
        with_definitions(&[&paragraphs.join(&b"\n\n"[..])[..], b"\n"].concat())
    }

    /// Adds a build of a sweep. With `replaces`, it may have replaced the runs of earlier ones.
    pub fn add_build(&mut self, build: Step, replaces: bool) {
        let Some(latest) = self.0.iter().rposition(Step::is_build) else {
            // It resumes a sweep whose command was not recorded, and on which any detectors ran.
            return self.0.insert(0, build);
        };
        if self.0[latest].builds_as(&build) {
            return;
        }
        // An earlier call must stay if a later step depends on it: a detector on its graphs, or a build on its seed.
        if let Some(earlier) = self.0.iter().rposition(|step| step.builds_as(&build))
            && self.0[earlier..].iter().all(|step| step.is_build() && !step.is_forced())
        {
            self.0.remove(earlier);
        }
        self.0.push(if replaces { build.forced() } else { build });
    }

    /// Sets the one build of a run, if it is known. The steps of another graph are forgotten.
    pub fn set_build(&mut self, build: Option<Step>) {
        let is_same = match (self.0.iter().find(|step| step.is_build()), &build) {
            (Some(recorded), Some(build)) => recorded.builds_as(build),
            (recorded, build) => recorded.is_none() && build.is_none(),
        };
        if !is_same {
            self.0 = Vec::from_iter(build);
        }
    }

    /// Adds a detection. An equal one goes, since this one does all that it did, and on any later graphs too.
    pub fn add_detection(&mut self, detection: Step) {
        let others = |step: &Step| step.0.iter().filter(|line| !line.starts_with(NEEDS.as_bytes())).cloned().collect();
        let lines: Vec<Vec<u8>> = others(&detection);
        self.0.retain(|step| others(step) != lines);
        self.0.push(detection);
    }
}

const NEEDS: &str = "# Needs: ";

fn is_command(line: &[u8]) -> bool {
    line.starts_with(b"abcd ")
}

fn needs_comment<'a>(needs: impl IntoIterator<Item = &'a String>) -> Option<Vec<u8>> {
    let needs: BTreeSet<&String> = needs.into_iter().collect();
    (!needs.is_empty()).then(|| format!("{NEEDS}{}", listed(needs)).into_bytes())
}

/// Names for a comment. They are escaped, so that none can end it.
fn listed<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    names.into_iter().map(|name| format!("{name:?}")).collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The script after these calls, in short. A capital builds, with `!` by force, and a small letter detects.
    fn after(calls: &str) -> String {
        let mut text = Vec::new();
        for name in calls.split(' ') {
            let is_build = name.starts_with(char::is_uppercase);
            let mut call = Invocation::new(if is_build { "sweep" } else { "detect" });
            call.operands.push(name[..1].into());
            let mut steps = Steps::parse(&text);
            if is_build {
                steps.add_build(Step::building(&[call]), name.ends_with('!'));
            } else {
                steps.add_detection(Step::detecting(&call, None, &[]));
            }
            text = steps.text("grid".as_ref());
        }
        let text = String::from_utf8(text).unwrap();
        let short = |line: &str| {
            let name = line.split(' ').find(|word| word.len() == 1).unwrap();
            format!("{name}{}", if line.contains("--force") { "!" } else { "" })
        };
        text.lines().filter(|line| line.starts_with("abcd")).map(short).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_repeated_command_stands_once_unless_its_order_matters() {
        for (calls, expected) in [
            ("A A a a A a", "A a"),
            ("A! A! A", "A"),
            ("A a b a", "A b a"),
            ("A a B a", "A B a"),
            ("A B A B A", "B A"),
            ("A a B A", "A a B A"),
            ("A a B! B", "A a B!"),
            ("A B! C B", "A B! C B"),
            ("a A", "A a"),
        ] {
            assert_eq!(after(calls), expected, "{calls}");
        }
    }

    #[test]
    fn line_breaks_survive_reading_and_end_no_comment() {
        let mut call = Invocation::new("detect");
        call.operands.push("a=b 'c\n\nabcd sweep'".into());
        call.needs.push("x\ny".to_owned());
        let mut steps = Steps::default();
        steps.add_detection(Step::detecting(&call, None, &["f\ng".to_owned()]));
        let text = steps.text("new\nline".as_ref());
        assert_eq!(Steps::parse(&text).0, steps.0);
        assert_eq!(steps.0[0].0.len(), 3);
        assert!(!steps.0[0].is_build());
    }
}
