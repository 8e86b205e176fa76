//! Numbers that count a file's rows or vertices, and could pass for ids.

use abcd_base::message::{Compose as _, Message};

use super::Form;
use super::outline::First;
use super::text::{Parsed, form_remedy};
use crate::error::Result;
use crate::ids::{Id, WORD};

/// Refuses rows such as `1: 7 2`, in which a line's number leads a vertex and its label.
pub(super) fn refuse_line_numbers(parsed: &Parsed, first: First) -> Result<()> {
    let table = &parsed.table;
    let is_numbered = first == First::Apart && table.width() == Some(3) && table.rows > 3 && parsed.counts_rows(0);
    if is_numbered && parsed.count(parsed.column(1)) == table.rows && parsed.repeats(2) {
        let cause = Message::new("numbers its lines, before a vertex and its label");
        return Err(table
            .origin
            .refusal(Some(0), cause.remedy("remove those numbers").remedy(form_remedy(Form::Sets))));
    }
    Ok(())
}

/// Refuses or doubts a first row of one or two numbers that count what is below it.
pub(super) fn check_first_row(parsed: &mut Parsed) -> Result<()> {
    let table = &parsed.table;
    let Some(counts) = table.each_row().next() else { return Ok(()) };
    let is_short = matches!(counts.len(), 1 | 2) && counts.iter().all(|&id| id < WORD);
    if !is_short || table.rows < 3 || table.width() == Some(1) {
        return Ok(());
    }
    let rows = table.rows - 1;
    let below = || table.each_row().skip(1);
    let ids = &table.ids[counts.len()..];
    let counts_rows = counts.iter().any(|&count| u64::from(count) == rows);
    let labels = || parsed.count(below().flat_map(|row| row.iter().skip(1).copied()));
    let is_count = |&count: &Id| {
        let count = u64::from(count);
        count == rows || count == parsed.count(ids.iter().copied()) || count == labels()
    };
    let is_doubtful = if table.width() == Some(2) {
        counts_rows && below().any(|row| row[0] == counts[0]) && counts.iter().all(is_count)
    } else if counts.len() == 1 && counts_rows && below().all(|row| row.len() == 2) && labels() < rows {
        let cause = Message::new("is a count of the rows below it").remedy("remove that line");
        return Err(table.origin.refusal(Some(0), cause.remedy(form_remedy(Form::Sets))));
    } else {
        // A cluster of vertices that stand nowhere else belongs to the partition.
        counts.iter().any(|count| ids.contains(count)) && counts.iter().all(is_count)
    };
    if is_doubtful {
        parsed.doubt("ids, though it may count the rows or the vertices below it", "remove a line of counts".into());
    }
    Ok(())
}
