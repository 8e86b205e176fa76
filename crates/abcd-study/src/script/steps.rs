//! The steps of one folder's script, in an order that gives the folder again.

use std::ffi::OsStr;

use super::command::Redo;
use super::quoting::{LINE_BREAK_DEFINITION, quoted, with_definitions};
use super::step::Step;
use super::syntax;

/// It stands in a script that has no step that builds.
const NO_BUILD: &[u8] = b"# No command is recorded that built these graphs. Copy them into place first.";
const FOLDER_DEFINITION: &[u8] = b"folder=";
/// The line before all commands.
const FIRST_LINE: &[u8] = b"exit_code=0 # A command that fails stops no other, but the script then fails too.";
const LAST_LINE: &[u8] = b"exit \"$exit_code\"";

/// The paragraphs after the one that names the folder.
#[derive(Debug, Default)]
pub(crate) struct Steps(Vec<Step>);

impl Steps {
    /// The steps of one folder's script. What a user has added stays.
    pub(super) fn parse(text: &[u8]) -> Self {
        let mut lines = syntax::lines(text);
        lines.retain(|line| ![NO_BUILD, FIRST_LINE, LAST_LINE, LINE_BREAK_DEFINITION].contains(line));
        if let Some(definition) = lines.iter().position(|line| line.starts_with(FOLDER_DEFINITION)) {
            lines.remove(definition);
        }
        let paragraphs = lines.split(|line| line.trim_ascii().is_empty()).filter(|lines| !lines.is_empty());
        Self(paragraphs.map(|lines| Step(lines.iter().map(|line| line.to_vec()).collect())).collect())
    }

    /// A script that takes these steps on the folders of these names, one folder after the other.
    pub(super) fn script<'a>(folders: impl IntoIterator<Item = (&'a OsStr, &'a Self)>) -> Vec<u8> {
        let mut paragraphs = vec![FIRST_LINE.to_vec()];
        for (folder, steps) in folders {
            paragraphs.push([FOLDER_DEFINITION, &quoted(folder)].concat());
            if !steps.0.iter().any(Step::is_build) {
                paragraphs.push(NO_BUILD.to_vec());
            }
            paragraphs.extend(steps.0.iter().map(|step| step.0.join(&b'\n')));
        }
        paragraphs.push([LAST_LINE, b"\n"].concat());
        with_definitions(&paragraphs.join(&b"\n\n"[..]))
    }

    /// Whether some build reads from the sibling of this name.
    pub(super) fn reads(&self, sibling: &OsStr) -> bool {
        self.0.iter().flat_map(Step::sibling_paths).any(|path| path.is_in(sibling))
    }

    /// The steps for the joined script of this study, which has built these siblings.
    pub(super) fn in_study(&self, study: &OsStr, built: &[&OsStr]) -> Self {
        Self(self.0.iter().map(|step| step.in_study(study, built)).collect())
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
        if let Some(earlier) = self.0.iter().rposition(|step| step.repeats(&build))
            && self.0[earlier..].iter().all(|step| step.is_build() && step.redo() == Redo::Nothing)
        {
            self.0.remove(earlier);
        }
        self.0.push(if replaces { build.with_redo(Redo::Everything) } else { build });
    }

    /// Sets the one build of a run, if it is known. After another build, the detections stay only if the run still
    /// `has_attempts`, as when its edges are the same.
    pub fn set_build(&mut self, build: Option<Step>, has_attempts: impl FnOnce() -> bool) {
        let recorded = self.0.iter().position(Step::is_build);
        let is_same = match (recorded, &build) {
            (Some(recorded), Some(build)) => self.0[recorded].builds_as(build),
            (recorded, build) => recorded.is_none() && build.is_none(),
        };
        if is_same {
            return;
        }
        self.0.iter_mut().for_each(Step::forget_builds);
        if !has_attempts() {
            self.0.iter_mut().for_each(Step::forget_detections);
        }
        if let Some(build) = build {
            self.0.insert(recorded.unwrap_or(0), build);
        }
        self.0.retain(|step| !step.0.is_empty());
    }

    /// Adds a detection. An equal one goes if this one does all that it did, and on any later graphs too.
    ///
    /// It keeps its `--force` or `--retry` only after another detection, whose attempts that may have replaced.
    pub fn add_detection(&mut self, detection: Step) {
        let redo = detection.redo();
        self.0.retain(|step| !step.repeats(&detection) || step.redo() > redo);
        if self.0.last().is_some_and(|last| last.repeats(&detection)) {
            return;
        }
        let is_first = !self.0.iter().any(Step::is_detection);
        self.0.push(detection.with_redo(if is_first { Redo::Nothing } else { redo }));
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::script::Invocation;

    fn call(subcommand: &str, operand: &str) -> Invocation {
        Invocation { operands: vec![operand.into()], ..Invocation::new(subcommand) }
    }

    fn building(subcommand: &str, operand: &str) -> Step {
        Step::building(&[call(subcommand, operand)], Path::new("grid"))
    }

    fn edited(text: &str, change: impl FnOnce(&mut Steps)) -> String {
        let mut steps = Steps::parse(text.as_bytes());
        change(&mut steps);
        String::from_utf8(Steps::script([("grid".as_ref(), &steps)])).unwrap()
    }

    /// The script after these calls, in short. A capital builds and a small letter detects; `!` forces and `?` retries.
    fn after(calls: &str) -> String {
        const FLAGS: [(&str, &str); 2] = [("!", "force"), ("?", "retry")];
        let mut text = String::new();
        for (name, sign) in calls.split(' ').map(|call| call.split_at(1)) {
            text = edited(&text, |steps| {
                if name.starts_with(char::is_uppercase) {
                    return steps.add_build(building("sweep", name), sign == "!");
                }
                let mut call = call("detect", name);
                if let Some((_, flag)) = FLAGS.iter().find(|(known, _)| *known == sign) {
                    call.switch_on(flag);
                }
                steps.add_detection(Step::detecting(&call, None, &[]));
            });
        }
        let short = |line: &str| {
            let name = line.split(' ').find(|word| word.len() == 1).unwrap();
            let sign = FLAGS.iter().find(|(_, flag)| line.contains(flag)).map_or("", |(sign, _)| sign);
            format!("{name}{sign}")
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
    fn a_flag_that_may_have_replaced_attempts_stays() {
        for (calls, expected) in [
            ("A a! a? a!", "A a"),
            ("A a b! b! b b?", "A a b!"),
            ("A a b? b", "A a b?"),
            ("A a b? b!", "A a b!"),
            ("A a b! c b", "A a b! c b"),
            ("A a b! c b b!", "A a c b!"),
        ] {
            assert_eq!(after(calls), expected, "{calls}");
        }
    }

    #[test]
    fn line_breaks_survive_reading_and_end_no_comment() {
        let mut call = call("detect", "a=b 'c\n\nabcd sweep'");
        call.needs.push("x\ny".to_owned());
        let mut steps = Steps::default();
        steps.add_detection(Step::detecting(&call, None, &["f\ng".to_owned()]));
        let text = Steps::script([("new\nline".as_ref(), &steps)]);
        assert_eq!(Steps::parse(&text).0, steps.0);
        assert_eq!(steps.0[0].0.len(), 3);
        assert!(!steps.0[0].is_build());
    }

    #[test]
    fn a_build_that_the_user_has_laid_out_anew_is_still_the_build() {
        let text = edited("", |steps| steps.add_build(building("sweep", "A"), false));
        let text = text.replace("abcd sweep A ", "  abcd  sweep\tA \\\n    ").replace("$?", "$? # it's mine");
        assert_eq!(edited(&text, |steps| steps.add_build(building("sweep", "A"), false)), text);
    }

    #[test]
    fn the_users_own_lines_outlast_another_build() {
        let own = "abcd generate -n 100 -o other\necho 'one\n\n\n'\nfolder=other";
        let text = edited("", |steps| {
            steps.set_build(Some(building("import", "old")), || false);
            steps.add_detection(Step::detecting(&call("detect", "leiden"), None, &[]));
        });
        let text = format!("set -u\n\n{text}{own}\n");
        let text = edited(&text, |steps| steps.set_build(Some(building("import", "new")), || false));
        let expected = format!("\nset -u\n\nabcd import new -o \"$folder\" || exit_code=$?\n\n{own}\n\nexit ");
        assert!(text.contains(&expected), "{text}");
    }
}
