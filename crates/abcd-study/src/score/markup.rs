//! Writes a table as LaTeX or Markdown, in which every name stays text.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::error::{Error, Result};

/// The language of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Markup {
    /// A `tabular`, which needs no package. What its caption should say is in comments.
    Latex,
    /// A table as GitHub and Pandoc read it, with its notes below.
    Markdown,
}

#[derive(Default)]
pub(super) struct Cell {
    pub text: String,
    pub is_bold: bool,
    /// What follows the text, and is never bold.
    pub after: String,
}

/// A table of plain text. All its columns are set to the left, so that no mark after a number moves its digits.
pub(super) struct Sheet {
    pub headings: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    pub notes: Vec<String>,
}

/// The names of LaTeX's commands for the letters from α to ω. An omicron is an o.
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi mathit{o} pi rho varsigma \
                     sigma tau upsilon phi chi psi omega";

impl Cell {
    pub fn plain(text: String) -> Self {
        Self { text, ..Self::default() }
    }
}

impl Markup {
    pub(super) fn write(self, sheet: &Sheet) -> String {
        let headings: Vec<Cell> = sheet.headings.iter().cloned().map(Cell::plain).collect();
        let head = self.row(&headings);
        let body: String = sheet.rows.iter().map(|row| self.row(row)).collect();
        let columns = headings.len();
        let notes = sheet.notes.iter().map(|note| self.escaped(note));
        match self {
            Self::Latex => {
                let comments: String = notes.map(|note| format!("% {note}\n")).collect();
                let start = format!("\\begin{{tabular}}{{{}}}", "l".repeat(columns));
                format!("{comments}{start}\n\\hline\n{head}\\hline\n{body}\\hline\n\\end{{tabular}}\n")
            }
            Self::Markdown => {
                format!("{head}|{}\n{body}\n{}\n", ":--|".repeat(columns), notes.collect::<Vec<_>>().join("\n"))
            }
        }
    }

    fn row(self, cells: &[Cell]) -> String {
        let cell = |cell: &Cell| {
            let [text, after] = [&cell.text, &cell.after].map(|text| self.escaped(text));
            match self {
                _ if !cell.is_bold => text + &after,
                Self::Latex => format!("\\textbf{{{text}}}{after}"),
                Self::Markdown => format!("**{text}**{after}"),
            }
        };
        let cells: Vec<String> = cells.iter().map(cell).collect();
        match self {
            Self::Latex => format!("{} \\\\\n", cells.join(" & ")),
            Self::Markdown => format!("| {} |\n", cells.join(" | ")),
        }
    }

    fn escaped(self, text: &str) -> String {
        let mut escaped = String::new();
        for letter in text.chars() {
            match self {
                _ if letter.is_control() => escaped.push(' '),
                Self::Latex => {
                    // Two hyphens would become a dash.
                    if letter == '-' && escaped.ends_with('-') {
                        escaped += "{}";
                    }
                    escaped += &in_latex(letter);
                }
                Self::Markdown if "\\`*_[]<>|&~$^@!#{}".contains(letter) => escaped.extend(['\\', letter]),
                Self::Markdown => escaped.push(letter),
            }
        }
        escaped
    }
}

fn in_latex(letter: char) -> String {
    match letter {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{letter}"),
        // The end of the row before would take the first two as its arguments, and the others make ligatures.
        '[' | '*' | '`' | '\'' => format!("{{{letter}}}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '<' => "\\textless{}".to_owned(),
        '>' => "\\textgreater{}".to_owned(),
        '|' => "\\textbar{}".to_owned(),
        '"' => "\\texttt{\\char34}".to_owned(),
        '±' => "$\\pm$".to_owned(),
        '−' => "$-$".to_owned(),
        '–' => "\\textendash{}".to_owned(),
        '†' => "$^\\dagger$".to_owned(),
        '‡' => "$^\\ddagger$".to_owned(),
        '§' => "$^\\S$".to_owned(),
        'α'..='ω' => format!("$\\{}$", GREEK.split(' ').nth(letter as usize - 'α' as usize).unwrap_or_default()),
        _ => letter.to_string(),
    }
}

/// A path that a table can be written to. The file appears whole or not at all.
pub struct TableFile<'a> {
    path: &'a Path,
    /// What the path's ending asks for.
    pub markup: Markup,
}

impl<'a> TableFile<'a> {
    /// Refuses a path that cannot be written. Call it before the work.
    pub fn claim(path: &'a Path) -> Result<Self> {
        let refusal = |cause: &str| Error::refused(format!("{}: {cause}", path.display()));
        let markup = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("tex") => Markup::Latex,
            Some("md") => Markup::Markdown,
            _ => return Err(refusal("a table's name must end in .tex or .md")),
        };
        let file = Self { path, markup };
        let unwritable = |kind: ErrorKind| refusal(&format!("cannot write here: {kind}"));
        if path.exists() && !path.is_file() {
            return Err(refusal("exists, and is not a file"));
        }
        let partial = file.partial();
        fs::write(&partial, "").and_then(|()| fs::remove_file(&partial)).map_err(|error| unwritable(error.kind()))?;
        Ok(file)
    }

    /// Replaces the file with this text.
    pub fn write(&self, text: &str) -> Result<()> {
        let partial = self.partial();
        let written = fs::write(&partial, text).and_then(|()| fs::rename(&partial, self.path));
        if written.is_err() {
            _ = fs::remove_file(&partial);
        }
        Ok(written.map_err(abcd_io::Error::io("write", self.path))?)
    }

    /// A hidden name beside the file, which no other writer uses.
    fn partial(&self) -> PathBuf {
        static NAMED: AtomicU64 = AtomicU64::new(0);
        self.path.with_file_name(format!(".abcd-table-{}-{}", std::process::id(), NAMED.fetch_add(1, Relaxed)))
    }
}

#[test]
fn no_name_is_read_as_markup() {
    let name = "[a]_1 & 50% --x|\\input{b}\n$ξω";
    let in_latex = r"{[}a]\_1 \& 50\% -{}-x\textbar{}\textbackslash{}input\{b\} \$$\xi$$\omega$";
    assert_eq!(Markup::Latex.escaped(name), in_latex);
    assert_eq!(Markup::Markdown.escaped(name), r"\[a\]\_1 \& 50% --x\|\\input\{b\} \$ξω");
}
