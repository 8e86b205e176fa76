//! Matrix Market, in coordinates.

use abcd_base::message::{Compose as _, Message};
use abcd_core::Observer;

use super::text::{BIPARTITE_REMEDY, claimed, first_numbers};
use super::{Arcs, Declared};
use crate::error::{Error, Result};
use crate::table::{Dialect, Head, Listed, Selection, Separator, Source, Table};

pub(super) fn read(source: Source, head: &Head, observer: &dyn Observer) -> Result<Arcs> {
    let path = source.path;
    let refused = |cause: Message| Error::advised(path, head.first_line(), cause);
    let Some(&[rows, columns, entries]) = first_numbers(head).as_deref() else {
        return Err(refused("is not the rows, columns and entries of a Matrix Market file in coordinates".into()));
    };
    if rows != columns {
        let fact = format!("the matrix has {rows} rows and {columns} columns, as a bipartite graph's has");
        return Err(refused(Message::new(fact).remedy(format!("make it square, and {BIPARTITE_REMEDY}").as_str())));
    }
    let mut selection = Selection::new(Dialect::new(Separator::Spaces), vec![0, 1], Listed::Nothing);
    let banner = head.comments[0].text.to_lowercase();
    if !banner.contains("pattern") && !banner.contains("complex") {
        selection.unless_zero = Some(2);
    }
    let mut table = Table::read(source, head.lines_before(1), &selection, observer)?;
    let vertices = claimed(path, head, rows, table.rows)?;
    if let Some(place) = table.ids.iter().position(|id| !(1..=vertices).contains(id)) {
        let cause =
            format!("{} is not one of the matrix's rows, from 1 to {vertices}", table.words.show(table.ids[place]));
        return Err(table.origin.refusal(Some(place as u64 / 2), cause));
    }
    let found = table.rows + table.zeros;
    if found != entries {
        return Err(refused(format!("promises {entries} entries, and the file has {found}").into()));
    }
    if table.zeros > 0 {
        table.note(format!("{} of its entries are 0, and so no edges", table.zeros).into());
    }
    // A general matrix may well hold an undirected graph.
    let declared = if banner.contains("general") { Declared::Nothing } else { Declared::Undirected };
    Ok(Arcs::of_table(table, vertices).declaring(declared))
}
