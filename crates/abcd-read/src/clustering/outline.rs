//! What the first lines of a clustering file tell: its columns, and perhaps its form.

use std::collections::HashSet;

use abcd_base::message::{Compose as _, Message, Remedy};

use super::text::form_remedy;
use super::{Form, chosen};
use crate::spelling::{is_number, is_whole, is_word};
use crate::table::{Dialect, Header, Listed, Opening, Role, Selection, Separator, has_share, members};

pub(super) const ROLES: [Role; 4] = [Role::Vertex, Role::Label, Role::Members, Role::Path];
/// The columns by which a vertex may be known, at most.
pub(super) const MOST_NAMINGS: usize = 3;

pub(super) struct Outline {
    pub selection: Selection,
    pub rows: Rows,
    /// Which columns were chosen, if there was a choice.
    pub doubt: Option<Message>,
    pub has_column: bool,
}

/// What the selected ids of a row are.
pub(super) enum Rows {
    Labels,
    /// A vertex under each of these names, and then its labels. The naming at `main` tells the vertices apart.
    Vertex {
        titles: Vec<String>,
        main: usize,
    },
    /// A label, and then its vertices.
    Cluster,
    /// The vertices of a cluster that has no label.
    Members,
    /// The user or the rows themselves must tell.
    Open {
        form: Option<Form>,
        first: First,
    },
}

/// How the first cell of a row is set apart from the others.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum First {
    NotApart,
    /// By a colon or another separator, or by having no share.
    Apart,
    /// The others are a list in brackets.
    BeforeList,
}

impl Outline {
    /// The error says why no column can be taken for the labels.
    pub fn of(opening: &Opening, asked: Option<Form>, column: Option<&str>) -> Result<Self, Message> {
        let named = column.and_then(|column| chosen::find(opening, asked, column));
        let infomap =
            if named.is_none() && matches!(asked, None | Some(Form::Pairs)) { infomap(opening) } else { None };
        if let Some(header) = opening.header.as_ref().filter(|_| named.is_none() && asked != Some(Form::Sets)) {
            refuse_names_as_labels(opening, header)?;
        }
        let headed = || headed(opening, opening.header.as_ref()?, asked, named);
        let mut outline = infomap.or_else(headed).unwrap_or_else(|| match named {
            Some(column) if opening.column_count() > 1 => chosen::unheaded(opening, asked, column),
            _ => unheaded(opening, asked),
        });
        outline.has_column = named.is_some();
        outline.selection.has_shares = match outline.selection.listed {
            Listed::Labels(column) | Listed::Members(column) => opening.column(column).any(has_share),
            Listed::From(_) => has_shares(opening),
            Listed::Nothing | Listed::Module(_) => false,
        };
        Ok(outline)
    }

    pub fn new(selection: Selection, rows: Rows) -> Self {
        Self { selection, rows, doubt: None, has_column: false }
    }

    fn under(header: &Header, dialect: Dialect, single: Vec<usize>, listed: Listed, rows: Rows) -> Self {
        let width = Some(header.names.len());
        Self::new(Selection { is_headed: true, width, ..Selection::new(dialect, single, listed) }, rows)
    }
}

fn has_shares(opening: &Opening) -> bool {
    opening.rows.iter().flatten().any(|cell| has_share(cell))
}

/// Whether a cell of the column lists several ids.
pub(super) fn has_lists(opening: &Opening, column: usize) -> bool {
    opening.column(column).any(|cell| is_list(cell, false))
}

fn is_path(cell: &str) -> bool {
    cell.contains(':') && cell.split(':').all(is_whole)
}

fn is_list(cell: &str, has_shares: bool) -> bool {
    let mut count = 0;
    members(cell, has_shares, &mut |_| count += 1);
    count != 1 || cell.starts_with('[')
}

/// Infomap's clu, tree and csv. A state's row counts for its node, and a tree's top level is the label.
fn infomap(opening: &Opening) -> Option<Outline> {
    let first = opening.rows.first()?;
    let find = |name: &str| opening.header.as_ref()?.column(name);
    let path = find("path").unwrap_or(0);
    let listed = if first.len() > 2 && opening.column(path).all(is_path) {
        Listed::Module(path)
    } else {
        find("flow").and(find("node_id"))?;
        Listed::Labels(find("module")?)
    };
    let last = first.len().checked_sub(1)?;
    let name = find("name").or_else(|| first.iter().position(|cell| cell.is_quoted));
    let id = find("node_id").or_else(|| Some(last).filter(|&last| is_whole(&first[last]) && Some(last) != name));
    let (titles, single): (Vec<String>, Vec<usize>) = [("name", name), ("node_id", id)]
        .into_iter()
        .filter_map(|(title, column)| Some((title.into(), column?)))
        .unzip();
    let main = single.len().checked_sub(1)?;
    let selection = Selection { is_headed: true, ..Selection::new(opening.dialect, single, listed) };
    Some(Outline::new(selection, Rows::Vertex { titles, main }))
}

/// The reading that a header gives, unless the rows do not keep to it. `named` is the column that the user asked for.
fn headed(opening: &Opening, header: &Header, asked: Option<Form>, named: Option<usize>) -> Option<Outline> {
    let dialect = opening.dialect;
    let width = header.names.len();
    let is_overlong = opening.rows.iter().any(|row| row.len() > width);
    // Words with spaces between them are no columns.
    if width == 1 || is_overlong && width > 2 && dialect.separator == Separator::Spaces {
        return None;
    }
    if let Some(members) = named.filter(|&column| holds_members(opening, header, asked, column)) {
        return Some(of_members(opening, header, members));
    }
    let known = named.or_else(|| label_column(opening, header));
    if asked == Some(Form::Labels) {
        return Some(Outline::under(header, dialect, vec![known?], Listed::Nothing, Rows::Labels));
    }
    if let Some((mut label, members)) = cluster_columns(opening, header, known, asked) {
        let are_clusters = named.is_none() && has_lists(opening, members);
        if are_clusters && !opening.is_distinct(label) {
            // A row is a whole cluster, so its label is a column whose cells all differ.
            let differs = |&column: &usize| column != members && opening.is_distinct(column);
            label = header.ids(Role::Label).into_iter().find(differs).unwrap_or(label);
        }
        let listed = if is_overlong && [label, members] == [0, 1] { Listed::From(1) } else { Listed::Members(members) };
        let is_guess = asked.is_none() && !Role::Members.is_mentioned_by(&header.names[members]);
        let doubt = if is_guess {
            Some(members_choice(header, members))
        } else if are_clusters && !opening.is_distinct(label) {
            Some(merging_choice(header, label))
        } else {
            None
        };
        return Some(Outline { doubt, ..Outline::under(header, dialect, vec![label], listed, Rows::Cluster) });
    }
    if asked == Some(Form::Sets) {
        return None;
    }

    let mut vertices = vertex_columns(header, known);
    let is_named = known.is_some() && !vertices.is_empty();
    if vertices.is_empty() {
        vertices.extend(unnamed_vertex_column(opening, header, known));
    }
    let label = known.or_else(|| unnamed_label_column(opening, header, &vertices))?;
    vertices.retain(|&column| column != label);
    let data_columns = (0..width).filter(|&column| !header.is_index(column)).count();
    let had_choice = if is_named { named.is_none() && data_columns > 2 } else { width > 2 || vertices.is_empty() };
    let doubt = had_choice.then(|| choice(header, vertices.first().copied(), label));
    if vertices.is_empty() {
        return Some(Outline { doubt, ..Outline::under(header, dialect, vec![label], Listed::Nothing, Rows::Labels) });
    }
    // In two columns of the usual order, further cells are further labels.
    let listed = if width == 2 && label == 1 { Listed::From(1) } else { Listed::Labels(label) };
    let titles = vertices.iter().map(|&column| header.names[column].clone()).collect();
    Some(Outline { doubt, ..Outline::under(header, dialect, vertices, listed, Rows::Vertex { titles, main: 0 }) })
}

/// Of the columns that are called like a label, the likeliest whose cells repeat. Names give way to labels.
fn label_column(opening: &Opening, header: &Header) -> Option<usize> {
    let called = called_like_labels(opening, header);
    let repeating = called.iter().copied().find(|&column| !opening.is_distinct(column));
    repeating.or(stand_ins(opening, header).first().copied()).or(called.first().copied())
}

fn called_like_labels(opening: &Opening, header: &Header) -> Vec<usize> {
    header.ids(Role::Label).into_iter().filter(|&column| !opening.has_fractions(column)).collect()
}

/// The columns that could hold the labels, if the only one that is called so holds the vertices' names, as Gephi's does.
fn stand_ins(opening: &Opening, header: &Header) -> Vec<usize> {
    let [label] = called_like_labels(opening, header)[..] else { return Vec::new() };
    let vertices = vertex_columns(header, Some(label));
    let is_copy = |&vertex: &usize| opening.column(vertex).eq(opening.column(label));
    let are_names = opening.column(label).any(is_word) || vertices.iter().any(is_copy);
    if header.column("label") != Some(label) || !opening.is_distinct(label) || !are_names {
        return Vec::new();
    }
    let divides =
        |column: usize| (2..opening.rows.len()).contains(&opening.column(column).collect::<HashSet<_>>().len());
    (0..header.names.len())
        .filter(|column| !vertices.contains(column) && may_hold_ids(opening, header, *column) && divides(*column))
        .collect()
}

fn refuse_names_as_labels(opening: &Opening, header: &Header) -> Result<(), Message> {
    let columns = stand_ins(opening, header);
    if columns.len() < 2 {
        return Ok(());
    }
    let others = Header { names: columns.iter().map(|&column| header.names[column].clone()).collect() };
    let fact = format!("its labels all differ, as names do, and the clusters may be any of {}", others.shown());
    Err(Message::new(fact).remedy(Remedy::Give("column")))
}

/// Whether the column that the user chose holds each cluster's vertices, and not its label.
fn holds_members(opening: &Opening, header: &Header, asked: Option<Form>, column: usize) -> bool {
    let name = &header.names[column];
    match asked {
        Some(Form::Sets) => {
            has_lists(opening, column) || cluster_columns(opening, header, Some(column), asked).is_none()
        }
        None => Role::Members.is_called(name) && has_lists(opening, column),
        Some(_) => false,
    }
}

/// The reading by a column of members. A row that lists them is a cluster, and otherwise it needs a label.
fn of_members(opening: &Opening, header: &Header, members: usize) -> Outline {
    let dialect = opening.dialect;
    let width = header.names.len();
    if members + 1 == width && opening.rows.iter().any(|row| row.len() > width) {
        let selection = Selection { is_headed: true, ..Selection::new(dialect, Vec::new(), Listed::From(members)) };
        return Outline::new(selection, Rows::Members);
    }
    let has_words = opening.column(members).any(|cell| Separator::of_row(cell).cells(cell).nth(1).is_some());
    let called = called_like_labels(opening, header).into_iter().find(|&column| column != members);
    let label = called.or((width == 2).then(|| 1 - members)).filter(|_| !has_words && !has_lists(opening, members));
    match label {
        Some(label) => Outline::under(header, dialect, vec![label], Listed::Members(members), Rows::Cluster),
        None => Outline::under(header, dialect, Vec::new(), Listed::Members(members), Rows::Members),
    }
}

/// The columns of a label and of its vertices, if a row is a cluster.
fn cluster_columns(
    opening: &Opening,
    header: &Header,
    label: Option<usize>,
    asked: Option<Form>,
) -> Option<(usize, usize)> {
    let width = header.names.len();
    let has_lists = |column: usize| {
        let is_overlong = column + 1 == width && opening.rows.iter().any(|row| row.len() > width);
        is_overlong || self::has_lists(opening, column)
    };
    let is_plural =
        |column: usize| header.names[column].ends_with('s') && Role::Members.is_called(&header.names[column]);
    let called = header.ids(Role::Members).into_iter().find(|&column| has_lists(column) || is_plural(column));
    let is_second = width == 2 && label == Some(0) && (has_lists(1) || asked == Some(Form::Sets));
    let members = if is_second { 1 } else { called? };
    let label = label.unwrap_or(0);
    (label != members && asked != Some(Form::Pairs) && (label == 0 || has_lists(members))).then_some((label, members))
}

/// Of a data frame's columns, those that are called like a vertex, and the one that is called `label` or like a label.
pub fn named_columns(names: &[String], label: Option<&str>) -> (Vec<usize>, Option<usize>) {
    let header = Header { names: names.to_vec() };
    let label = label.and_then(|name| header.column(name)).or_else(|| header.ids(Role::Label).first().copied());
    (vertex_columns(&header, label), label)
}

/// The columns that are called like a vertex, the likeliest first.
fn vertex_columns(header: &Header, label: Option<usize>) -> Vec<usize> {
    let mut columns = header.ids(Role::Vertex);
    // `cluster_id` is called like both, and Gephi's "Label" is a name.
    columns.sort_by_key(|&column| Role::Label.is_mentioned_by(&header.names[column]));
    if let Some(column) = header.column("label").filter(|_| !columns.is_empty()) {
        columns.push(column);
    }
    columns.retain(|&column| Some(column) != label);
    columns.truncate(MOST_NAMINGS);
    columns
}

/// Whether the column may hold ids at all.
fn may_hold_ids(opening: &Opening, header: &Header, column: usize) -> bool {
    !Role::Quantity.is_mentioned_by(&header.names[column]) && !opening.has_fractions(column)
}

/// The first column whose cells all differ, or else an index, or else the first that may hold ids.
fn unnamed_vertex_column(opening: &Opening, header: &Header, label: Option<usize>) -> Option<usize> {
    let width = header.names.len();
    let is_other_label = |column: usize| width > 2 && Role::Label.is_mentioned_by(&header.names[column]);
    let is_candidate = |column: &usize| Some(*column) != label && may_hold_ids(opening, header, *column);
    let candidates: Vec<usize> = (0..width).filter(is_candidate).filter(|&column| !is_other_label(column)).collect();
    let (index, data): (Vec<usize>, Vec<usize>) = candidates.into_iter().partition(|&column| header.is_index(column));
    // Without a known label, the last column is needed as one.
    let usable = &data[..data.len().saturating_sub(label.is_none().into())];
    let distinct = usable.iter().find(|&&column| opening.is_distinct(column));
    distinct.or(index.last()).or(data.first()).copied()
}

/// The first other column whose cells repeat, or else the first that has no fractions, or else the first.
fn unnamed_label_column(opening: &Opening, header: &Header, vertices: &[usize]) -> Option<usize> {
    let others =
        (0..header.names.len()).filter(|&column| Some(&column) != vertices.first() && !header.is_index(column));
    let repeats = |column: &usize| may_hold_ids(opening, header, *column) && !opening.is_distinct(*column);
    let is_whole = |column: &usize| !opening.has_fractions(*column);
    others.clone().find(repeats).or(others.clone().find(is_whole)).or(others.clone().next())
}

fn choice(header: &Header, vertex: Option<usize>, label: usize) -> Message {
    let show = |column: usize| format!("column {} ({:?})", column + 1, header.names[column]);
    let fact = match vertex {
        Some(vertex) => format!("{} was read as the vertex, and {} as its label", show(vertex), show(label)),
        None => format!("{} was read as the labels, in the order of the vertices", show(label)),
    };
    Message::guess(fact).remedy(Remedy::Give("column")).remedy("remove the other columns")
}

fn members_choice(header: &Header, column: usize) -> Message {
    let fact = format!("column {} ({:?}) was read as the vertices of each cluster", column + 1, header.names[column]);
    Message::guess(fact).remedy(Remedy::Both(Box::new([form_remedy(Form::Sets), Remedy::Give("column")])))
}

fn merging_choice(header: &Header, label: usize) -> Message {
    let fact = format!("rows that agree in column {} ({:?}) were read as one cluster", label + 1, header.names[label]);
    Message::guess(fact).remedy(Remedy::Both(Box::new([form_remedy(Form::Sets), Remedy::Give("column")])))
}

fn unheaded(opening: &Opening, asked: Option<Form>) -> Outline {
    let dialect = opening.dialect.unheaded();
    let has_one_name = opening.header.as_ref().is_some_and(|header| header.names.len() == 1);
    let is_labels = asked == Some(Form::Labels) || asked.is_none() && repeats_words(opening);
    if is_labels && (opening.rows.len() > 1 || has_one_name) {
        return Outline::new(Selection::all(Dialect::new(Separator::Absent)), Rows::Labels);
    }
    if asked != Some(Form::Pairs) && lists_words(opening) {
        let fact = "column 1 was read as a cluster's name, and the words of column 2 as its vertices";
        let doubt = asked.is_none().then(|| Message::guess(fact).remedy(form_remedy(Form::Pairs)));
        return Outline { doubt, ..Outline::new(Selection::new(dialect, vec![0], Listed::Members(1)), Rows::Cluster) };
    }
    let has_fractions = |column: usize| opening.has_fractions(column);
    // A fraction is a flow, a weight or a coordinate, so the rows are vertices.
    if asked != Some(Form::Sets)
        && let Some(width) = opening.rows.iter().map(Vec::len).max().filter(|&width| width > 2)
        && (1..width).any(has_fractions)
        && let Some(label) = (1..width).find(|&column| !has_fractions(column))
    {
        let rows = Rows::Vertex { titles: vec!["column 1".to_owned()], main: 0 };
        let fact = format!("column 1 was read as the vertex, and column {} as its label", label + 1);
        let doubt = (label > 1 || width > 3).then(|| Message::guess(fact).remedy(Remedy::Give("column")));
        return Outline { doubt, ..Outline::new(Selection::new(dialect, vec![0], Listed::Labels(label)), rows) };
    }
    Outline::new(Selection::all(dialect), Rows::Open { form: asked, first: first_cell(opening) })
}

/// Whether the same few rows of words stand again and again, as labels with spaces or marks in them do.
fn repeats_words(opening: &Opening) -> bool {
    let rows: HashSet<Vec<&str>> = opening.rows.iter().map(|row| row.iter().map(|cell| &**cell).collect()).collect();
    2 * rows.len() <= opening.rows.len() && opening.column(0).all(|cell| !is_number(cell))
}

/// Whether the second of two cells holds several words, which seldom stand in another row. Those of labels would.
fn lists_words(opening: &Opening) -> bool {
    if opening.width() != Some(2) || opening.column(1).any(|cell| cell.starts_with(['[', '{', '('])) {
        return false;
    }
    let lists: Vec<Vec<_>> = opening.column(1).map(|cell| Separator::of_row(cell).cells(cell).collect()).collect();
    let words: Vec<&str> = lists.iter().flatten().map(|word| &**word).collect();
    let are_long = 2 * words.len() >= 5 * lists.len();
    let are_rare = 4 * words.iter().collect::<HashSet<_>>().len() > 3 * words.len();
    let are_names = words.iter().all(|word| is_word(word));
    lists.len() > 1 && are_long && are_rare && are_names && opening.is_distinct(0) && opening.is_distinct(1)
}

fn first_cell(opening: &Opening) -> First {
    let has_shares = has_shares(opening);
    let is_one = |cell: &str| !is_list(cell, has_shares) && !has_share(cell);
    let has_two_cells = opening.rows.iter().all(|row| row.len() <= 2);
    if !opening.column(0).all(is_one) {
        First::NotApart
    } else if has_two_cells
        && opening.column(1).count() > 0
        && opening.column(1).all(|cell| cell.starts_with(['[', '{']))
    {
        First::BeforeList
    } else if opening.dialect.is_led
        || has_shares
        || has_two_cells && opening.column(1).any(|cell| is_list(cell, false))
    {
        First::Apart
    } else {
        First::NotApart
    }
}
