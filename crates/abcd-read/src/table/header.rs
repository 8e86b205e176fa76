//! The second step: where the rows start, and what the header above them calls the columns.
//!
//! A line is a header if it names the columns that are wanted and the lines below bear that out. Otherwise the first
//! row is the first line that is shaped like the later ones, and the line above it is a header if it has their width.

use std::collections::HashSet;

use super::cells::{Cell, Separator};
use super::columns::Role;
use super::dialect::{Dialect, MOST_TITLES};
use super::line::{Subject, is_rule, without_mark};
use super::source::Head;
use crate::spelling::{digits, is_fraction, is_number, is_whole, is_word};

type Row<'a> = Vec<Cell<'a>>;

/// The names of a table's columns. R's row names have an empty one, as pandas' index has.
#[derive(Clone, Debug)]
pub(crate) struct Header {
    pub names: Vec<String>,
}

/// What a reader looks for in a header.
#[derive(Clone, Copy)]
pub(crate) struct Expected<'a> {
    /// The roles that the columns may have. A table of numbers has only the roles of those, the likeliest first.
    pub roles: &'a [Role],
    /// A column that the user named.
    pub column: Option<&'a str>,
}

/// The start of a table.
pub(crate) struct Opening<'a> {
    pub dialect: Dialect,
    pub header: Option<Header>,
    /// Whether the header has the names that were expected, so that every line below it is a row.
    pub is_named: bool,
    /// The place of the first row among the head's.
    pub start: usize,
    /// How many of the head's rows before it are neither the header nor its underlining.
    pub titles: usize,
    /// The head's rows from the first on.
    pub rows: Vec<Row<'a>>,
}

impl<'a> Opening<'a> {
    pub fn find(head: &'a Head, expected: Expected) -> Self {
        Self::find_in(head, Dialect::sniff(&head.texts()), expected)
    }

    /// Finds the header and the first rows of a table whose dialect is known.
    pub fn find_in(head: &'a Head, dialect: Dialect, expected: Expected) -> Self {
        // A number stands in rows too, so it tells nothing of where the header is.
        let expected = Expected { column: expected.column.filter(|column| !is_number(column)), ..expected };
        let texts = head.texts();
        let lines = Lines { rows: texts.iter().map(|text| dialect.split(text)).collect(), texts, dialect, expected };
        let named = lines.named_header(head.subject);
        let start = match (named, head.subject) {
            (Some(place), _) => lines.below(place),
            (None, Subject::Numbers) => lines.first_row_of_numbers(),
            (None, Subject::Ids) => lines.first_row_of_ids(),
        };
        let above = (0..start).rfind(|&place| !is_rule(lines.texts[place]));
        let body = &lines.rows[start..];
        let names = above.map(|place| &lines.rows[place]);
        let names = names.filter(|names| named.is_some() || !lines.is_title_of_sets(names, body));
        let header = names.and_then(|names| fitted(names, body, named.is_some()));
        let titles = above.map_or(0, |place| place + usize::from(header.is_none()));
        let header = header.or_else(|| lines.commented_header(head, body));
        let dialect = if header.is_some() { dialect } else { dialect.unheaded() };
        let rows = lines.texts[start..].iter().map(|text| dialect.split(text)).collect();
        Self { dialect, header, is_named: named.is_some(), start, titles, rows }
    }

    /// The number of cells that all its rows have, if they have one.
    pub fn width(&self) -> Option<usize> {
        common_width(&self.rows)
    }

    /// The cells of a column, as far as its rows have one.
    pub fn column(&self, column: usize) -> impl Iterator<Item = &str> {
        cells_of(&self.rows, column)
    }

    /// The number of columns in its header, or else in its widest row.
    pub fn column_count(&self) -> usize {
        match &self.header {
            Some(header) => header.names.len(),
            None => self.rows.iter().map(Vec::len).max().unwrap_or(0),
        }
    }

    /// The place of the column that the header gives this name.
    pub fn named_column(&self, name: &str) -> Option<usize> {
        self.header.as_ref()?.column(name)
    }

    /// The place of the column that this text numbers, counting from 1.
    pub fn numbered_column(&self, number: &str) -> Option<usize> {
        let number = usize::try_from(digits(number.as_bytes())?).ok()?;
        (1..=self.column_count()).contains(&number).then(|| number - 1)
    }

    /// Whether a cell of this column is a number with a fraction.
    pub fn has_fractions(&self, column: usize) -> bool {
        self.column(column).any(is_fraction)
    }

    /// Whether no two of its rows agree in this column.
    pub fn is_distinct(&self, column: usize) -> bool {
        is_distinct(&self.rows, column)
    }
}

/// The head's rows, titles and header included.
struct Lines<'a, 'e> {
    texts: Vec<&'a str>,
    rows: Vec<Row<'a>>,
    dialect: Dialect,
    expected: Expected<'e>,
}

impl Lines<'_, '_> {
    /// The place of the first line below this one that is no underlining.
    fn below(&self, place: usize) -> usize {
        (place + 1..self.rows.len()).find(|&below| !is_rule(self.texts[below])).unwrap_or(self.rows.len())
    }

    fn is_expected(&self, name: &str) -> bool {
        self.expected.column.is_some_and(|column| column.eq_ignore_ascii_case(name))
            || self.expected.roles.iter().any(|role| role.is_mentioned_by(name))
    }

    fn named_header(&self, subject: Subject) -> Option<usize> {
        for place in 0..self.rows.len().min(MOST_TITLES) {
            let body = &self.rows[self.below(place)..];
            let is_header = match subject {
                _ if body.is_empty() => return None,
                Subject::Numbers => self.heads_numbers(&self.rows[place], body),
                Subject::Ids => self.heads_ids(&self.rows[place], body) && !self.is_caption(place),
            };
            if is_header {
                return Some(place);
            }
            let is_title = match subject {
                Subject::Numbers => self.is_prose(&self.rows[place]),
                Subject::Ids => self.is_title_of_ids(place) || self.is_lone_phrase(&self.rows[place]),
            };
            if !is_title && !is_rule(self.texts[place]) {
                return None;
            }
        }
        None
    }

    /// Whether only the first cell is filled, and with words, as in a spreadsheet's title.
    fn is_lone_phrase(&self, row: &Row) -> bool {
        self.dialect.separator != Separator::Spaces && filled(row) == 1 && is_word(&row[0])
    }

    /// Whether the line is a title right above a header. It may well speak of clusters too.
    fn is_caption(&self, place: usize) -> bool {
        let [names, body @ ..] = &self.rows[self.below(place)..] else { return false };
        self.is_lone_phrase(&self.rows[place]) && filled(names) > 1 && self.heads_ids(names, body)
    }

    /// Whether words with spaces between them stand above clusters, and so name no columns. Labels would repeat.
    fn is_title_of_sets(&self, names: &Row, body: &[Row]) -> bool {
        let is_phrase = self.dialect.separator == Separator::Spaces && !names.iter().any(|name| name.is_quoted);
        if !is_phrase || !self.expected.roles.contains(&Role::Members) || body.iter().all(|row| row.len() <= 2) {
            return false;
        }
        let cells = || body.iter().flatten();
        if !cells().all(|cell| is_whole(cell)) {
            return false;
        }
        if count_distinct(cells()) == cells().count() {
            return true;
        }
        let has_its_width = common_width(body) == Some(names.len());
        let is_numbered = body.len() > 1 && [0, 1].into_iter().any(|first| counts_from(cells_of(body, 0), first));
        let later = count_distinct(body.iter().flat_map(|row| row.iter().skip(1)));
        let last = count_distinct(body.iter().filter_map(|row| row.last()));
        !has_its_width && !is_numbered && later > body.len() && 2 * last > body.len()
    }

    fn is_prose(&self, row: &Row) -> bool {
        match self.dialect.separator {
            Separator::Spaces => words(row) > 0,
            _ => !row.iter().any(|cell| is_number(cell)),
        }
    }

    /// A title may speak of degrees too.
    fn heads_numbers(&self, names: &Row, body: &[Row]) -> bool {
        let header = Header::of(names);
        let found = self.expected.roles.iter().find_map(|&role| Some((role, header.values(role)?)));
        let Some((role, column)) = found else { return false };
        let is_spaced = self.dialect.separator == Separator::Spaces;
        let first = &body[0];
        let heads_another = first.iter().any(|cell| role.is_called(cell)) && is_all_words(first);
        let is_value_below = first.get(column).is_none_or(|cell| !is_word(cell));
        let is_credible = role.is_called(&names[column]) || is_value_below && self.is_prose(names);
        // Rows may leave out their last cells, but then a title could pass for the header of the first column.
        let least = if !is_spaced && column > 0 { column + 1 } else { filled(names) };
        let fits =
            body.iter().any(|row| row.len() >= least) && first.len() <= names.len() + usize::from(body.len() > 1);
        filled(names) >= 2 && is_credible && fits && !heads_another && !(is_spaced && column == 0)
    }

    /// Ids may be words like a header's, such as `user_1`. But then the later rows have such words too.
    fn heads_ids(&self, names: &Row, body: &[Row]) -> bool {
        if let [index, unnamed @ ..] = &names[..]
            && counts_from_zero(unnamed)
        {
            // This is how pandas heads columns that have no names.
            return Role::Vertex.is_called(index) && !cells_of(body, 0).any(|cell| self.is_expected(cell));
        }
        let body = &without_copies(names, body);
        let is_telling = |&column: &usize| {
            self.is_expected(&names[column]) && !cells_of(body, column).any(|cell| self.is_expected(cell))
        };
        let is_asked = |column: usize| self.expected.column.is_some_and(|asked| asked == &*names[column]);
        let telling: Vec<usize> = (0..names.len()).filter(is_telling).collect();
        let recurs = |name: &Cell| !name.is_empty() && body.iter().flatten().any(|cell| cell.text == name.text);
        let is_enough = telling.len() >= filled(names).clamp(1, 2) || telling.iter().any(|&column| is_asked(column));
        let fits = body.iter().any(|row| row.len() >= names.len());
        is_all_words(names) && is_enough && fits && !telling.iter().any(|&column| recurs(&names[column]))
    }

    fn first_row_of_numbers(&self) -> usize {
        let Some(last) = self.rows.last() else { return 0 };
        let shape = |row: &Row| -> Vec<bool> { row.iter().map(|cell| is_word(cell) || cell.is_empty()).collect() };
        let is_row = |place: &usize| {
            let row = &self.rows[*place];
            let heads_index = is_unnamed_index(row) && shape(last).len() == row.len() && !last[0].is_empty();
            let is_like_last = shape(row) == shape(last) && shape(last).contains(&false);
            let is_drawn = is_rule(self.texts[*place]);
            let is_underlining = is_drawn && *place > 0;
            !heads_index && !is_underlining && (is_like_last || words(row) == 0 && !is_drawn)
        };
        let mut start = (0..self.rows.len()).find(is_row).unwrap_or(0);
        if self.rows[start].len() != 2 {
            return start;
        }
        // A name and a number are a row, and must not be dropped as a title.
        while start > 0 && shape(&self.rows[start - 1]) == [true, false] && is_word(&self.rows[start - 1][0]) {
            start -= 1;
        }
        // So are the rows that lack their value, if they stand below a header.
        let lacks_value = |row: &&Row| matches!(&row[..], [_, value] if value.is_empty());
        let lacking = self.rows[..start].iter().rev().take_while(lacks_value).count();
        let has_header = self.rows[..start - lacking].last().is_some_and(|row| filled(row) == 2);
        if has_header { start - lacking } else { start }
    }

    fn first_row_of_ids(&self) -> usize {
        let last = self.rows.len().saturating_sub(1);
        let is_title = |place: &usize| self.is_title_of_ids(*place) || is_rule(self.texts[*place]);
        let titles = (0..last.min(MOST_TITLES)).take_while(is_title).count();
        let below = self.below(titles);
        let body = &self.rows[below..];
        let Some(names) = self.rows.get(titles).filter(|_| !body.is_empty()) else { return titles };
        let has_numbers = |column: usize| {
            cells_of(body, column).any(is_number) && !cells_of(body, column).any(is_word) && is_word(&names[column])
        };
        let is_numbered = self.texts[titles] == "0,1" && body.len() > 1 && cells_of(body, 0).all(is_word);
        let is_pandas = is_numbered || names.len() > 1 && names[0].is_empty();
        let others = without_copies(names, body);
        let is_above_numbers = common_width(&others) == Some(names.len()) && others.iter().all(|row| words(row) == 0);
        let is_repeated = others.len() < body.len() && is_above_numbers;
        let is_underlined = below > titles + 1;
        // R leaves the row names out of its header, and quotes it.
        let is_r = names.iter().all(|name| name.is_quoted) && common_width(body) == Some(names.len() + 1);
        let is_header =
            is_all_words(names) && (is_r || is_underlined || is_repeated || (0..names.len()).any(has_numbers));
        if is_pandas || is_header { below } else { titles }
    }

    /// Whether the line is prose where the later ones are numbers, or one cell where they have several.
    fn is_title_of_ids(&self, place: usize) -> bool {
        let row = &self.rows[place];
        let later = &self.rows[(place + 1).max(self.rows.len() / 2).min(self.rows.len() - 1)..];
        let are_numbers = |column: usize| !cells_of(later, column).any(is_word);
        if self.dialect.is_led {
            return !self.texts[place].contains(':');
        }
        if self.dialect.separator == Separator::Spaces {
            let is_like_later =
                !row.first().is_some_and(|cell| is_word(cell)) && common_width(later) == Some(row.len());
            return !is_like_later && words(row) >= 2 && later.iter().all(|row| words(row) == 0);
        }
        let below = &self.rows[place + 1..];
        if row.len() > 1 && common_width(below) == Some(1) {
            // The only separator of the file is this line's punctuation.
            return is_word(&row[0]) && (are_numbers(0) || Role::Label.is_called(&below[0][0]));
        }
        let is_sentence = words(row) >= 2 || words(row) == 1 && are_numbers(0);
        let lacks_separator = row.len() == 1 && common_width(later).is_some();
        is_sentence && filled(row) == 1 && later.iter().all(|row| row.len() >= 2) && (lacks_separator || are_numbers(0))
    }

    /// Infomap, SNAP and others name their columns in the last comment.
    fn commented_header(&self, head: &Head, body: &[Row]) -> Option<Header> {
        let comment = without_mark(&head.comments.last()?.text);
        let width = common_width(body).filter(|&width| width >= 2)?;
        let names = [self.dialect, Dialect::new(Separator::of_row(comment))].map(|dialect| dialect.split(comment));
        let names = names.into_iter().find(|names| names.len() == width && is_all_words(names))?;
        let is_exact = |name: &&Cell| self.expected.roles.iter().any(|role| role.is_called(name));
        let is_enough = match head.subject {
            Subject::Numbers => names.iter().any(|name| is_exact(&name)),
            Subject::Ids => names.iter().filter(|name| self.is_expected(name)).count() >= 2,
        };
        let is_asked = names.iter().any(|name| self.expected.column == Some(name));
        (is_enough || is_asked).then(|| Header::of(&names))
    }
}

impl Header {
    fn of(names: &Row) -> Self {
        Self { names: names.iter().map(|name| name.to_string()).collect() }
    }
}

/// The line as the header of these rows, if it has their width or `is_named`.
fn fitted(names: &Row, body: &[Row], is_named: bool) -> Option<Header> {
    let mut header = Header::of(names);
    let width = common_width(body);
    if width == Some(names.len() + 1) && has_row_names(names, body) {
        header.names.insert(0, String::new());
        return Some(header);
    }
    let is_wide_enough = body.iter().any(|row| row.len() == names.len()) || width.is_none() && names.len() == 2;
    let is_padded_title = names.len() > 1 && names[names.len() - 1].is_empty();
    (is_named || is_wide_enough && !is_padded_title).then_some(header)
}

/// Whether the column that the header lacks is the first, as in R, and not the last.
fn has_row_names(names: &Row, body: &[Row]) -> bool {
    if names.iter().all(|name| name.is_quoted) {
        return true;
    }
    let is_vertex_first = Role::Vertex.is_mentioned_by(&names[0]);
    let is_title = names.len() == 1 && names[0].contains(' ');
    is_all_words(names) && !is_title && is_distinct(body, 0) && (!is_vertex_first || is_distinct(body, 1))
}

/// This is how pandas heads a series with no name.
fn is_unnamed_index(row: &Row) -> bool {
    matches!(&row[..], [index, unnamed @ ..] if index.is_empty() && counts_from_zero(unnamed))
}

fn counts_from_zero(cells: &[Cell]) -> bool {
    !cells.is_empty() && counts_from(cells.iter().map(|cell| &**cell), 0)
}

fn counts_from<'c>(cells: impl Iterator<Item = &'c str>, first: usize) -> bool {
    cells.zip(first..).all(|(cell, due)| cell.parse() == Ok(due))
}

fn count_distinct<'c>(cells: impl Iterator<Item = &'c Cell<'c>>) -> usize {
    cells.map(|cell| &**cell).collect::<HashSet<&str>>().len()
}

/// The rows that do not repeat a header of several names, as they do where files were joined.
fn without_copies<'a>(names: &Row<'a>, body: &[Row<'a>]) -> Vec<Row<'a>> {
    body.iter().filter(|&row| names.len() == 1 || row != names).cloned().collect()
}

fn is_all_words(row: &Row) -> bool {
    row.iter().all(|cell| is_word(cell) || cell.is_empty()) && filled(row) > 0
}

fn words(row: &Row) -> usize {
    row.iter().flat_map(|cell| cell.split_whitespace()).filter(|part| is_word(part)).count()
}

fn filled(row: &Row) -> usize {
    row.iter().filter(|cell| !cell.is_empty()).count()
}

fn common_width(rows: &[Row]) -> Option<usize> {
    let width = rows.first()?.len();
    rows.iter().all(|row| row.len() == width).then_some(width)
}

fn cells_of<'r>(rows: &'r [Row], column: usize) -> impl Iterator<Item = &'r str> {
    rows.iter().filter_map(move |row| row.get(column)).map(|cell| &**cell)
}

fn is_distinct(rows: &[Row], column: usize) -> bool {
    cells_of(rows, column).collect::<HashSet<_>>().len() == rows.len()
}
