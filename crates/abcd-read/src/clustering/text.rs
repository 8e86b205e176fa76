//! A clustering as text. Where no header tells its form, all its rows together do.

use abcd_base::message::{Compose as _, Message, Remedy};
use abcd_core::Observer;

use super::outline::{First, Outline, ROLES, Rows};
use super::{Form, Listing, counts, foreign, pairs, sets};
use crate::error::{Error, Result, excerpt};
use crate::ids::{Directory, Id, IdSet, Naming, Positions};
use crate::spelling::{is_fraction, is_word};
use crate::table::{Expected, Head, Listed, Opening, Source, Table};

/// The fields of a [`Listing`], before its labels are numbered.
#[derive(Default)]
pub(super) struct Entries {
    pub vertices: Option<Vec<Id>>,
    pub labels: Vec<Id>,
    pub rows: Vec<u32>,
    pub directory: Option<Directory>,
}

impl Entries {
    pub fn push(&mut self, vertex: Id, label: Id, row: u32) {
        self.vertices.get_or_insert_default().push(vertex);
        self.labels.push(label);
        self.rows.push(row);
    }
}

/// A table, with the first lines that it was parsed from.
pub(super) struct Parsed<'a> {
    pub table: Table,
    pub head: &'a Head,
    pub opening: &'a Opening<'a>,
    /// Whether the user or the file gave the form, so that it is no guess.
    pub is_asked: bool,
}

impl Parsed<'_> {
    pub fn count(&self, ids: impl Iterator<Item = Id>) -> u64 {
        IdSet::of(&ids.collect::<Vec<_>>(), &self.table.words).count().into()
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = Id> {
        self.table.each_row().filter_map(move |row| row.get(column).copied())
    }

    /// The ids of all rows but the first of each.
    pub fn later_ids(&self) -> impl Iterator<Item = Id> {
        self.table.each_row().flat_map(|row| row.iter().skip(1).copied())
    }

    /// Whether a column counts the rows, from 0 or from 1.
    pub fn counts_rows(&self, column: usize) -> bool {
        let rows = self.table.rows as u32;
        rows > 1 && [0, 1].into_iter().any(|first| self.column(column).eq(first..first + rows))
    }

    /// Whether a column has at most half as many ids as rows, as one of labels has.
    pub fn repeats(&self, column: usize) -> bool {
        2 * self.count(self.column(column)) <= self.table.rows
    }

    /// Notes how the first row was taken, and what to do if that is wrong.
    pub fn doubt(&mut self, taken_as: &str, remedy: Remedy) {
        self.table.note(self.guess(taken_as).remedy(remedy));
    }

    /// Notes how the first row was taken, where another column or this form may be meant.
    pub fn doubt_columns(&mut self, taken_as: &str, other: Form) {
        self.table.note(self.guess(taken_as).remedy(Remedy::Give("column")).remedy(form_remedy(other)));
    }

    fn guess(&self, taken_as: &str) -> Message {
        let first = excerpt(self.head.rows[self.opening.start].text.trim().as_bytes());
        Message::guess(format!("its first row, {first}, was read as {taken_as}"))
    }

    pub fn refusal(&self, row: Option<u64>, layout: &str) -> Error {
        self.table.origin.refusal(row, Message::new(layout).remedy(foreign::FORMS))
    }
}

pub(super) fn form_remedy(form: Form) -> Remedy {
    Remedy::Set("form", form.to_string())
}

pub(super) fn read(
    source: Source,
    head: &Head,
    asked: Option<Form>,
    column: Option<&str>,
    observer: &dyn Observer,
) -> Result<Listing> {
    let path = source.path;
    let refused = |layout: &str| {
        Error::advised(path, head.first_line(), Message::new(format!("is {layout}")).remedy(foreign::FORMS))
    };
    if let Some(layout) = foreign::by_head(head) {
        return Err(refused(layout));
    }
    let asked = if is_oslom(head) { asked.or(Some(Form::Sets)) } else { asked };
    let opening = Opening::find(head, Expected { roles: &ROLES, column });
    let Outline { selection, rows, doubt, has_column } =
        Outline::of(&opening, asked, column).map_err(|cause| Error::advised(path, None, cause))?;
    if opening.header.is_none() && asked.is_none() && !has_column && foreign::is_matrix_of_shares(&opening) {
        return Err(refused("a matrix of shares or coordinates"));
    }
    let mut table = Table::read_opened(source, head, &opening, &selection, observer)?;
    if table.rows == 0 {
        return Err(Error::refused(path, None, "holds no clustering: it has no rows"));
    }
    if table.ids.is_empty() {
        return Err(Error::refused(path, None, "holds no clustering: its rows are all empty"));
    }
    if let Some(doubt) = doubt {
        table.note(doubt);
    }
    if selection.has_shares {
        table.note(Message::new("its shares, as in 4:0.6, were ignored: any above 0 makes a member"));
    }
    if let Some(wide) =
        table.wide_row.take().filter(|_| !matches!(rows, Rows::Cluster) || selection.listed != Listed::From(1))
    {
        let remedy = "quote the cells that hold a separator";
        if selection.listed != Listed::From(1) {
            let cause = Message::new(format!("{} has more cells than the header", wide.shown())).remedy(remedy);
            return Err(Error::advised(path, Some(wide.line), cause));
        }
        let fact = format!("line {}, {}, was read as a vertex and several labels", wide.line, wide.shown());
        table.note(Message::guess(fact).remedy(remedy));
    }

    let mut parsed = Parsed { table, head, opening: &opening, is_asked: asked.is_some() };
    let (form, entries) = entries(&mut parsed, rows)?;
    if form != Form::Sets && !has_column {
        refuse_fractions(&parsed.table, &entries.labels)?;
    }
    let starts_with_word = entries.labels.first().and_then(|&label| parsed.table.words.get(label)).is_some_and(is_word);
    let table = parsed.table;
    let mut listing = Listing::new(path, entries.vertices, entries.labels, table.words);
    listing.notes.splice(..0, table.notes);
    listing.origin = table.origin;
    listing.rows = entries.rows;
    listing.directory = entries.directory;
    listing.has_column = has_column;
    listing.starts_with_word = starts_with_word && opening.header.is_none();
    if asked.is_none() {
        doubt_counts(&mut listing, form, table.rows);
    }
    if form == Form::Pairs && opening.start == 0 && head.may_be_unnamed_columns() {
        drop_unnamed_columns(&mut listing);
    }
    Ok(listing)
}

/// Refuses labels that are numbers with fractions. They measure something, as a p-value or a centrality does.
fn refuse_fractions(table: &Table, labels: &[Id]) -> Result<()> {
    // A fraction is kept as a word, so most tables are cleared without a look at their rows.
    if !table.words.list().iter().any(|word| is_fraction(word)) {
        return Ok(());
    }
    let labels = IdSet::of(labels, &table.words);
    let Some(fraction) = labels.words().find(|word| is_fraction(word)) else { return Ok(()) };
    if labels.words().any(is_word) {
        return Ok(());
    }
    let fact = format!("has fractions such as {} where the labels were sought", excerpt(fraction.as_bytes()));
    Err(table.origin.refusal(None, Message::new(fact).remedy(Remedy::Give("column"))))
}

/// OSLOM writes a comment above each cluster.
fn is_oslom(head: &Head) -> bool {
    head.comments.iter().any(|line| line.text.starts_with("#module ") && line.text.contains("size"))
}

fn entries(parsed: &mut Parsed, rows: Rows) -> Result<(Form, Entries)> {
    let labels = |parsed: &mut Parsed| Entries { labels: std::mem::take(&mut parsed.table.ids), ..Entries::default() };
    Ok(match rows {
        Rows::Labels => (Form::Labels, labels(parsed)),
        Rows::Vertex { titles, .. } if titles.len() == 1 => (Form::Pairs, pairs::with_all_labels(&mut parsed.table)),
        Rows::Vertex { titles, main } => (Form::Pairs, under_several_names(&parsed.table, &titles, main)),
        Rows::Cluster => (Form::Sets, sets::labelled(&parsed.table)),
        Rows::Members => (Form::Sets, sets::by_row(&parsed.table, 0)),
        Rows::Open { form, first } => {
            if form.is_none() {
                counts::refuse_line_numbers(parsed, first)?;
                counts::check_first_row(parsed)?;
            }
            let form = match form {
                Some(form) => form,
                None => guess(parsed, first)?,
            };
            let entries = match form {
                Form::Labels => labels(parsed),
                Form::Pairs => pairs::read(parsed, first)?,
                Form::Sets => sets::read(parsed, first)?,
            };
            (form, entries)
        }
    })
}

/// Rows that start with several ids of one vertex. Which of them counts depends on the other side.
pub(super) fn under_several_names(table: &Table, titles: &[String], main: usize) -> Entries {
    let mut entries = Entries::default();
    let mut namings: Vec<Naming> = titles.iter().map(|title| Naming::new(title, Vec::new())).collect();
    for (row, index) in table.each_row().zip(0..) {
        let (names, labels) = row.split_at(titles.len());
        for (naming, &id) in namings.iter_mut().zip(names) {
            naming.ids.push(id);
        }
        pairs::push_labels(&mut entries, index, labels, index);
    }
    let vertices = IdSet::of(&namings[main].ids, &table.words).count();
    entries.directory = Some(Directory::new(namings, Positions::Lines, table.rows as u32, vertices, &table.words));
    entries
}

/// The form that all the rows together show.
fn guess(parsed: &mut Parsed, first: First) -> Result<Form> {
    let rows = parsed.table.rows;
    let width = parsed.table.width();
    if width == Some(1) && first == First::NotApart {
        return Ok(Form::Labels);
    }
    if first != First::NotApart && width != Some(2) {
        let later = parsed.count(parsed.later_ids());
        // As a vertex's labels, ids that never repeat would leave every cluster with one member.
        let are_members = first == First::Apart || later == parsed.later_ids().count() as u64;
        return Ok(if later > rows && are_members { Form::Sets } else { Form::Pairs });
    }
    if rows == 1 && width > Some(2) {
        let are_distinct = parsed.count(parsed.table.ids.iter().copied()) == parsed.table.ids.len() as u64;
        let (form, other) = if are_distinct { (Form::Sets, Form::Labels) } else { (Form::Labels, Form::Sets) };
        parsed.table.note(Message::guess(format!("its one line was read as {form}")).remedy(form_remedy(other)));
        return Ok(form);
    }
    if width == Some(2) {
        if first == First::NotApart && may_be_twos(&parsed.table) {
            let doubt = Message::new("may hold a vertex and its label on each line, or clusters of two");
            return Err(parsed
                .table
                .origin
                .refusal(None, doubt.remedy(form_remedy(Form::Pairs)).remedy(form_remedy(Form::Sets))));
        }
        return Ok(Form::Pairs);
    }
    let has_labels = match width {
        Some(_) => pairs::label_column(parsed).is_some(),
        None => 2 * parsed.count(parsed.later_ids()) <= rows,
    };
    Ok(if has_labels && parsed.count(parsed.column(0)) == rows { Form::Pairs } else { Form::Sets })
}

/// Whether rows of two list every id from 0 or 1 exactly once, and the first column does not count the rows.
fn may_be_twos(table: &Table) -> bool {
    let set = |ids: &[Id]| IdSet::of(ids, &table.words);
    let is_distinct = |ids: &[Id]| set(ids).count() as usize == ids.len();
    // Labels soon repeat, so most files need only a look at their first rows.
    table.rows > 1
        && is_distinct(&table.ids[..table.ids.len().min(1 << 16)])
        && is_distinct(&table.ids)
        && set(&table.ids).counts_from().is_some()
        && set(&table.ids.iter().copied().step_by(2).collect::<Vec<_>>()).counts_from().is_none()
}

fn doubt_counts(listing: &mut Listing, form: Form, rows: u64) {
    let clusters = u64::from(listing.label_count);
    let doubt = match form {
        Form::Labels if rows > 2 && clusters == rows => {
            Message::new("its lines all differ, and each was read as a label, so no two vertices share a cluster")
        }
        Form::Pairs if rows > 2 && clusters == rows && listing.labels.len() as u64 == rows => {
            Message::guess("its labels all differ, so no two vertices share a cluster").remedy(Remedy::Give("column"))
        }
        Form::Pairs if clusters > rows => {
            let fact = "each row was read as a vertex, which gives more clusters than vertices";
            Message::guess(fact).remedy(Remedy::Give("column")).remedy(form_remedy(Form::Sets))
        }
        _ => return,
    };
    listing.note(doubt);
}

/// Drops the first row, if its vertex is the only one that a later row repeats.
fn drop_unnamed_columns(listing: &mut Listing) {
    let Some([first, later @ ..]) = listing.vertices.as_deref() else { return };
    if later.contains(first) && IdSet::of(later, &listing.words).count() as usize == later.len() {
        listing.drop_first_entry();
        listing.note("its first row, 0,1, was read as pandas' header, since no other vertex is listed twice".into());
    }
}
