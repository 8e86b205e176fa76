//! Edge lists, and the layouts that look like one but are not.

use std::cell::LazyCell;

use abcd_base::message::{Compose as _, Message, Remedy};
use abcd_core::Observer;

use super::Arcs;
use super::ends::{self, Ends, Known};
use super::text::BIPARTITE_REMEDY;
use crate::clustering::Listing;
use crate::error::{Error, Result};
use crate::ids::{Id, IdSet};
use crate::spelling::{is_number, is_whole, is_word, number};
use crate::table::{Cell, Dialect, Expected, Head, Header, Listed, Opening, Role, Selection, Separator, Source, Table};

const ONE_EDGE_A_LINE: &str = "give one edge a line";
/// What may stand between the neighbours in one cell, besides spaces.
const LIST_MARKS: [char; 3] = [',', ';', '|'];

pub(super) fn read(
    source: Source,
    head: &Head,
    ends: Option<Ends>,
    listing: &Listing,
    observer: &dyn Observer,
) -> Result<Arcs> {
    let named = ends.into_iter().flatten().find(|end| !is_number(end));
    let expected = Expected { roles: &[Role::Source, Role::Target], column: named };
    let mut opening = Opening::find(head, expected);
    if is_split_at_decimal_commas(&opening) {
        opening = Opening::find_in(head, Dialect::new(Separator::Spaces), expected);
    }
    let mut table = match ends {
        Some(ends) => {
            let columns = ends::find(&opening, ends).map_err(|cause| Error::advised(source.path, None, cause))?;
            let selection = Selection { is_headed: true, ..selection(&opening, &columns) };
            Table::read_opened(source, head, &opening, &selection, observer)?
        }
        None => read_guessed_ends(source, head, &opening, listing, observer)?,
    };
    if let Some(row) = edges_below_nodes(&table) {
        let cause = Message::new("starts the edges below a list of nodes and a line #, as in the Trivial Graph Format");
        return Err(table.origin.refusal(Some(row), cause.remedy("remove the lines above it")));
    }
    if opening.start == 0 && head.may_be_unnamed_columns() {
        table.note(Message::guess("its first row, 0,1, was read as an edge").remedy("remove pandas' header"));
    }
    if let Some(wide) = &table.wide_row {
        let fact =
            format!("line {}, {}, has more cells than the first rows, which were ignored", wide.line, wide.shown());
        let doubt = Message::guess(fact).remedy("quote the cells that hold a separator");
        table.note(doubt.remedy("for a hypergraph give its run folder"));
    }
    // networkx ends each row with a dict of the edge's data.
    let has_weights = opening.rows.iter().flatten().any(|cell| cell.contains("'weight':"));
    let mut arcs = of_rows(table)?.without_weights(has_weights);
    arcs.may_start_with_header = opening.header.is_none();
    arcs.has_guessed_ends = ends.is_none() && opening.column_count() > 2;
    Ok(arcs)
}

/// The header, unless it is one name and so says nothing of the columns.
fn header<'a>(opening: &'a Opening) -> Option<&'a Header> {
    opening.header.as_ref().filter(|header| header.names.len() > 1)
}

fn width(opening: &Opening) -> usize {
    let widest = opening.rows.iter().map(Vec::len).max().unwrap_or(0);
    header(opening).map_or(widest.max(2), |header| header.names.len())
}

/// Selects the two columns of the ends, and then any that may be ends instead.
fn selection(opening: &Opening, columns: &[usize]) -> Selection {
    Selection {
        is_headed: header(opening).is_some(),
        width: Some(width(opening)),
        spare: columns.len() - 2,
        ..Selection::new(opening.dialect, columns.to_vec(), Listed::Nothing)
    }
}

/// The columns that are called like ends, or else the first two, unless the listing's vertices speak against those.
fn read_guessed_ends(
    source: Source,
    head: &Head,
    opening: &Opening,
    listing: &Listing,
    observer: &dyn Observer,
) -> Result<Table> {
    let path = source.path;
    if let Some(layout) = adjacency_matrix(head, opening).or_else(|| adjacency_list(opening)) {
        return Err(Error::advised(
            path,
            None,
            Message::new(layout).remedy(ONE_EDGE_A_LINE).remedy(Remedy::Give("ends")),
        ));
    }
    let header = header(opening);
    let named = header.and_then(named_ends);
    let first = header.map_or(0, |header| usize::from(header.names.len() > 2 && header.is_index(0)));
    let guessed = named.unwrap_or([first, first + 1]);
    let has_choice = width(opening) - first > 2;
    let known = LazyCell::new(|| Known::of(listing));
    if named.is_none() && opening.width().is_none() && known.are_hyperedge_cells(&opening.rows) {
        return Err(Error::advised(path, None, ends::hyperedges()));
    }

    let mut columns = guessed.to_vec();
    if has_choice {
        columns.extend(known.rivals(opening, guessed));
    }
    let mut table = Table::read_opened(source, head, opening, &selection(opening, &columns), observer)?;
    if let Some(wide) = table.wide_row.as_ref().filter(|_| named.is_none())
        && known.are_hyperedge_cells(&[opening.dialect.split(&wide.text)])
    {
        return Err(Error::advised(path, Some(wide.line), ends::hyperedges()));
    }
    let mut taken = guessed;
    if columns.len() > 2 {
        let places = known.settle(&table, &columns, named.is_some())?;
        table.keep_two(columns.len(), places);
        taken = places.map(|place| columns[place]);
    }

    // networkx ends each row with a dict of the edge's data.
    if has_choice && !opening.column(2).all(|cell| cell.starts_with('{')) {
        let [source, target] = taken.map(|column| column + 1);
        let reason =
            if taken == guessed { "and the others ignored" } else { "since they hold the communities' vertices" };
        let doubt = Message::guess(format!("columns {source} and {target} were read as the ends, {reason}"));
        table.note(doubt.remedy(Remedy::Give("ends")));
    }
    if let Some(doubt) = header.filter(|_| named.is_none()).and_then(|header| two_kinds(header, opening, taken)) {
        table.note(doubt);
    }
    Ok(table)
}

/// The arcs of a table with two ends in each row.
pub(super) fn of_rows(mut table: Table) -> Result<Arcs> {
    let is_empty = |id: &Id| table.words.get(*id) == Some("");
    if table.words.list().iter().any(|word| word.is_empty())
        && let Some(place) = table.ids.iter().position(is_empty)
    {
        return Err(table.origin.refusal(Some(place as u64 / 2), "an end of the edge is missing"));
    }
    if let [vertices, edges, later @ ..] = &table.ids[..]
        && u64::from(*edges) + 1 == table.rows
        && later.iter().max().is_some_and(|&last| (last..=last.saturating_add(1)).contains(vertices))
        && *edges >= *vertices / 2
    {
        table.note("its first row was read as the numbers of vertices and of edges".into());
        table.ids.drain(..2);
    }
    Ok(Arcs::of_table(table, 0))
}

/// Whether rows such as `a b 0,5` were taken for two cells.
fn is_split_at_decimal_commas(opening: &Opening) -> bool {
    let is_weighted_edge = |row: &[Cell]| {
        let [start, decimals] = row else { return false };
        let parts: Vec<&str> = start.split_whitespace().collect();
        !start.is_quoted && parts.len() > 2 && is_number(parts[parts.len() - 1]) && is_number(decimals)
    };
    let mut divided = opening.rows.iter().filter(|row| row.len() > 1).peekable();
    opening.dialect.separator == Separator::Mark(',')
        && divided.peek().is_some()
        && divided.all(|row| is_weighted_edge(row))
}

/// The first row below a lone `#`, if the rows above it list once each vertex that the rows below it join.
fn edges_below_nodes(table: &Table) -> Option<u64> {
    let row = table.divider.filter(|row| (1..table.rows).contains(row))?;
    let (above, below) = table.ids.split_at(2 * row as usize);
    let nodes = IdSet::of(&above.iter().copied().step_by(2).collect::<Vec<_>>(), &table.words);
    if u64::from(nodes.count()) != row {
        return None;
    }
    let ends = IdSet::of(below, &table.words);
    (nodes.shared(&ends) == ends.count()).then_some(row)
}

fn named_ends(header: &Header) -> Option<[usize; 2]> {
    let source = *header.ids(Role::Source).first()?;
    let target = header.ids(Role::Target).into_iter().find(|&column| column != source)?;
    Some([source, target])
}

/// A doubt, if numbered ends are called differently, as `user_id` and `item_id` are.
fn two_kinds(header: &Header, opening: &Opening, columns: [usize; 2]) -> Option<Message> {
    let names = columns.map(|column| &header.names[column]);
    let stems = names.map(|name| name.to_lowercase().trim_end_matches(|last: char| !last.is_alphabetic()).to_owned());
    // One letter may tell the two ends apart, as in `nodeA` and `nodeB`.
    let differ = strsim::levenshtein(&stems[0], &stems[1]) > 1;
    let are_numbered = columns.iter().all(|&column| opening.column(column).all(is_whole));
    let fact = format!(
        "{:?} and {:?} were read as ids of the same vertices, and not as two sides of a bipartite graph",
        names[0], names[1]
    );
    (differ && are_numbered).then(|| Message::guess(fact).remedy(BIPARTITE_REMEDY))
}

fn adjacency_matrix(head: &Head, opening: &Opening) -> Option<String> {
    let width = opening.width().filter(|&width| width > 0)?;
    let rows = opening.rows.len();
    let is_square = |columns: usize| if head.is_whole { columns == rows } else { columns >= rows };
    let is_matrix = |skipped: usize| {
        let columns = width - skipped;
        let values: Option<Vec<Vec<f64>>> = opening
            .rows
            .iter()
            .map(|row| row[skipped..].iter().map(|cell| number(cell.as_bytes())).collect())
            .collect();
        let Some(values) = values.filter(|_| columns >= 3) else { return false };
        let is_bits = values.iter().flatten().all(|&value| value == 0.0 || value == 1.0);
        let has_no_loops = || (0..rows).all(|row| values[row][row] == 0.0);
        let is_symmetric = || (0..rows).all(|row| (0..row).all(|column| values[row][column] == values[column][row]));
        let is_wide = columns > 4 && skipped == 0 && opening.header.is_none() && (is_bits || rows == 2);
        is_wide || is_square(columns) && (is_bits || has_no_loops() || is_symmetric())
    };
    // Row names may lead the rows, and pandas' column numbers may stand above them as one more row.
    let is_numbered = opening.rows[0].iter().enumerate().all(|(place, cell)| cell.parse() == Ok(place));
    let has_numbered_columns = is_numbered && width > 4;
    (is_matrix(0) || is_matrix(1) || has_numbered_columns)
        .then(|| format!("has rows of {width} cells, as an adjacency matrix has"))
}

fn adjacency_list(opening: &Opening) -> Option<String> {
    let has_name = opening.header.as_ref().is_some_and(|header| header.names.len() > 2);
    let first = opening.rows[0].len();
    let is_end = |cell: &str| opening.column(0).chain(opening.column(1)).any(|end| end == cell);
    let lists_neighbours = |row: &&Vec<_>| {
        let cells: &[Cell] = row;
        let are_numbers = cells.len() > 4 && cells.iter().all(|cell| is_whole(cell));
        let are_names = cells.len() > 2 && cells[2..].iter().all(|cell| is_word(cell) && is_end(cell));
        are_numbers || are_names
    };
    let has_list = |cell: &str| {
        cell.starts_with('[') && cell.contains(',') || cell.split(' ').filter(|part| is_number(part)).count() > 1
    };
    let joins_ids = |cell: &str| {
        let is_id = |part: &str| is_whole(part) || opening.column(0).any(|vertex| vertex == part);
        cell.contains(LIST_MARKS) && cell.split(LIST_MARKS).map(str::trim).all(is_id)
    };
    let has_lists = |is_list: &dyn Fn(&str) -> bool| opening.column(1).any(is_list) && !opening.column(0).any(is_list);
    let is_data = |cell: &str| cell.starts_with('{');
    if opening.column(1).any(is_data) && !opening.column(1).all(is_data) {
        return Some(
            "has each vertex's neighbours on the lines below it, as a multiline adjacency list has".to_owned(),
        );
    }
    // Where a vertex has several rows, what follows a mark may be a weight.
    if opening.width() == Some(2) && (has_lists(&has_list) || opening.is_distinct(0) && has_lists(&joins_ids)) {
        return Some("has several neighbours in one cell, as hyperedges or an adjacency list have".to_owned());
    }
    if opening.width().is_some() || has_name {
        return None;
    }
    let is_listed = opening.dialect.is_led || opening.rows.iter().any(|row| lists_neighbours(&row));
    let other = opening.rows.iter().map(Vec::len).find(|&width| width != first)?;
    is_listed.then(|| format!("has rows of {first} and of {other} cells, as hyperedges or an adjacency list have"))
}
