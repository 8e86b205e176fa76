//! An affinity as text. The first lines show the columns, and then all are streamed through them.

use abcd_base::message::{Compose as _, Message};

use super::{Affinity, WEIGHT, is_weight};
use crate::error::{Error, Result, excerpt};
use crate::ids::{Id, WORD, Words};
use crate::input::push;
use crate::spelling::{digits, may_be_thousands, number};
use crate::table::{Dialect, Expected, Head, Line, Opening, Role, Separator, Source, Subject, decode};

/// Ends an endless stream of blank lines or comments.
const MAX_SKIPPED: u64 = 1_000_000;

type Row = (Id, Id, f64);

pub(super) fn read(mut source: Source, affinity: &mut Affinity) -> Result<()> {
    let path = source.path;
    let head = source.head(Subject::Ids)?;
    if head.rows.is_empty() {
        return Ok(());
    }
    let roles = [Role::Weight, Role::Source, Role::Target, Role::Label];
    let opening = Opening::find(&head, Expected { roles: &roles, column: None });
    let first_line = head.lines_before(opening.start) + 1;
    let refused = |line, cause: String| Error::refused(path, Some(line), cause);
    let first_row = head.rows.get(opening.start).map_or(first_line, |row| row.number);
    let mut columns = Columns::find(&opening).map_err(|cause| refused(first_row, cause))?;
    affinity.notes.extend(doubt(&head, &opening));

    let mut lines = source.into_lines();
    let mut last_row = 0;
    while let Some((line, text)) = lines.next()? {
        if line < first_line {
            continue;
        }
        let row = match columns.read_plain(text) {
            Some(row) => row,
            None => match Line::of(&decode(text), Subject::Ids) {
                Line::Row(row) => columns.read(row, &mut affinity.words).map_err(|cause| refused(line, cause))?,
                _ if line - last_row <= MAX_SKIPPED => continue,
                _ => {
                    return Err(refused(
                        line,
                        format!("ends more than {MAX_SKIPPED} lines in a row that hold nothing"),
                    ));
                }
            },
        };
        if line != last_row + 1 || affinity.rows.is_empty() {
            affinity.origin.jump(affinity.rows.len() as u64, line);
        }
        last_row = line;
        push(&mut affinity.rows, row).map_err(|cause| refused(line, cause))?;
    }
    affinity.notes.extend(columns.marks.doubt().map_err(|cause| Error::refused(path, None, cause))?);
    Ok(())
}

/// A warning if the start of the table may have been meant otherwise.
fn doubt(head: &Head, opening: &Opening) -> Option<Message> {
    if let Some(title) = head.rows[..opening.titles].last() {
        let text = format!(
            "line {} of the affinity, {}, was skipped as a title",
            title.number,
            excerpt(title.text.as_bytes())
        );
        return Some(Message::new(text));
    }
    let text = "the affinity's first line, 0,1,2, was read as a row, but may be pandas' header";
    (opening.start == 0 && head.first_row() == "0,1,2")
        .then(|| Message::guess(text).remedy("save it with header=False"))
}

/// How the weights are written, which tells whether the point in one like `1.200` separates thousands.
#[derive(Default)]
struct Marks {
    has_bare: bool,
    has_decimal_comma: bool,
    has_decimal_point: bool,
    ambiguous: Option<String>,
}

impl Marks {
    #[inline]
    fn see(&mut self, weight: &[u8]) {
        if weight.contains(&b',') {
            self.has_decimal_comma = true;
        } else if !weight.contains(&b'.') {
            self.has_bare = true;
        } else if str::from_utf8(weight).is_ok_and(|weight| may_be_thousands(weight, '.')) {
            self.ambiguous.get_or_insert_with(|| excerpt(weight));
        } else {
            self.has_decimal_point = true;
        }
    }

    /// A refusal or a warning, if such a point may have been misread.
    fn doubt(&self) -> Result<Option<Message>, String> {
        let Some(weight) = &self.ambiguous else { return Ok(None) };
        if self.has_decimal_comma {
            return Err(format!("{weight} is ambiguous beside decimal commas: write thousands with no separator"));
        }
        let guess = Message::guess(format!("the point in the affinity's weight {weight} was read as a decimal one"));
        Ok((self.has_bare && !self.has_decimal_point).then(|| guess.remedy("write thousands with no separator")))
    }
}

struct Columns {
    marks: Marks,
    dialect: Dialect,
    width: usize,
    /// The places of the two communities and of the weight.
    places: [usize; 3],
}

impl Columns {
    fn find(opening: &Opening) -> Result<Self, String> {
        let header = opening.header.as_ref();
        let width = header.map_or(opening.rows.first().map_or(3, Vec::len), |header| header.names.len());
        let mut places: Vec<usize> = (0..width).collect();
        if let Some(header) = header {
            if width > 3 {
                places.retain(|&place| !header.is_index(place));
            }
            if let Some(weight) = header.values(Role::Weight) {
                places.retain(|&place| place != weight);
                if let ([source], [target]) = (&header.ids(Role::Source)[..], &header.ids(Role::Target)[..]) {
                    places = vec![*source, *target];
                }
                places.push(weight);
            }
        }
        let places = places.try_into().map_err(|_| {
            let remedy = if width > 3 {
                ", or call those source, target and weight; a matrix needs a row for each entry"
            } else {
                ""
            };
            format!("has {width} columns; give three, for two communities and a weight{remedy}")
        })?;
        Ok(Self { marks: Marks::default(), dialect: opening.dialect, width, places })
    }

    /// Reads two small numbers and a weight with one separator between each two, as most rows are.
    #[inline]
    fn read_plain(&mut self, line: &[u8]) -> Option<Row> {
        let separator = match self.dialect.separator {
            _ if self.width != 3 || self.places != [0, 1, 2] => return None,
            Separator::Mark(mark) => mark as u8,
            Separator::Spaces => b' ',
            Separator::Absent => return None,
        };
        let mut cells = line.splitn(3, |&byte| byte == separator);
        let mut id = || digits(cells.next()?).filter(|&id| id < WORD.into()).map(|id| id as Id);
        let ends = (id()?, id()?);
        let cell = cells.next()?;
        let weight =
            digits(cell).map(|whole| whole as f64).or_else(|| number(cell)).filter(|&weight| is_weight(weight))?;
        self.marks.see(cell);
        Some((ends.0, ends.1, weight))
    }

    fn read(&mut self, row: &str, words: &mut Words) -> Result<Row, String> {
        let cells = self.dialect.split(row);
        let shown = || excerpt(row.trim().as_bytes());
        if cells.len() > self.width {
            return Err(format!("{} has {} cells, and the table has {} columns", shown(), cells.len(), self.width));
        }
        let [Some(a), Some(b), Some(weight)] =
            self.places.map(|place| cells.get(place).filter(|cell| !cell.is_empty()))
        else {
            return Err(format!("{} lacks one of its two communities, or its weight", shown()));
        };
        if may_be_thousands(weight, ',') {
            let weight = excerpt(weight.as_bytes());
            return Err(format!(
                "{weight} is ambiguous: write thousands with no separator, and fractions with a point"
            ));
        }
        let value = number(weight.replacen(',', ".", 1).as_bytes()).filter(|&value| is_weight(value));
        let value = value.ok_or_else(|| format!("{} is not {WEIGHT}", excerpt(weight.as_bytes())))?;
        self.marks.see(weight.as_bytes());
        Ok((words.id(a), words.id(b), value))
    }
}
