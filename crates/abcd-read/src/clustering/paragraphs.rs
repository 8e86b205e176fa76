//! Rows of members that blank lines set apart. Such a run may be one wrapped cluster, or a level of a hierarchy.

use abcd_base::message::{Compose as _, Message};

use super::Form;
use super::text::{Parsed, form_remedy};
use crate::error::Result;
use crate::ids::{Id, IdSet};

/// Refuses stacked levels, and doubts wrapped clusters. `lead` ids stand before each row's members.
pub(super) fn check(parsed: &mut Parsed, lead: usize) -> Result<()> {
    let table = &parsed.table;
    let paragraphs = table.paragraphs();
    if paragraphs.len() == 1 || paragraphs.iter().all(|rows| rows.len() == 1) {
        return Ok(());
    }
    let rows: Vec<&[Id]> = table.each_row().map(|row| &row[lead.min(row.len())..]).collect();
    let [first, second] = [0, 1].map(|place| IdSet::of(&rows[paragraphs[place].clone()].concat(), &table.words));
    let is_within_first = first.shared(&second) == second.count();
    if is_within_first && first.count() == second.count() && !parsed.is_asked {
        let cause = Message::new("starts a second level of a hierarchy: the same vertices follow a blank line");
        let cause = cause.remedy("keep the rows of one level").remedy(form_remedy(Form::Sets));
        return Err(table.origin.refusal(Some(paragraphs[1].start as u64), cause));
    }
    let may_be_wrapped = |lines: &[&[Id]]| match lines {
        [earlier @ .., last] if !earlier.is_empty() => earlier.iter().any(|line| line.len() >= last.len()),
        _ => true,
    };
    let are_wrapped = lead == 0 && paragraphs.iter().all(|paragraph| may_be_wrapped(&rows[paragraph.clone()]));
    if are_wrapped || is_within_first {
        let taken_as = "one cluster, and so was each line, though blank lines set groups of them apart";
        parsed.doubt(taken_as, "put each cluster of one level on one line, with no blank lines".into());
    }
    Ok(())
}
