//! The flags that settle what the content of a clustering or an edge list leaves open.

use abcd_io::{Form, Reading};
use abcd_read::clustering::FORM_NAMES;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::failure::Failure;

#[derive(clap::Args)]
pub struct ReadingFlags {
    /// One label a line, a vertex and its label a line, or one cluster a line [default: told from the content]
    #[arg(long, value_parser = PossibleValuesParser::new(FORM_NAMES).try_map(|name| name.parse::<Form>()))]
    form: Option<Form>,
    /// The column or attribute that holds the labels, or with --form sets the members, in whichever file has it; numbers count from 1 [default: told from the names]
    #[arg(long, value_name = "NAME|NUMBER")]
    column: Option<String>,
}

impl ReadingFlags {
    pub fn reading(&self, first_id: Option<u32>) -> Reading {
        let mut reading = Reading::default();
        reading.form = self.form;
        reading.first_id = first_id;
        reading
    }

    pub fn column(&self) -> Option<&str> {
        self.column.as_deref()
    }

    /// Refuses a column that no file has.
    pub fn require_column(&self, is_found: bool) -> Result<(), Failure> {
        match &self.column {
            Some(column) if !is_found => Err(Failure::Refused(format!(
                "--column is {column:?}, but no file has a column or an attribute of that name or number; check its header, \
                 or give --form too"
            ))),
            _ => Ok(()),
        }
    }
}

#[derive(clap::Args)]
pub struct EndsFlag {
    /// The two columns of an edge list that hold the ends, by name or by number from 1 [default: told from the content]
    #[arg(long, value_name = "A,B", value_parser = parse_ends)]
    ends: Option<[String; 2]>,
}

impl EndsFlag {
    pub fn columns(&self) -> Option<[&str; 2]> {
        self.ends.as_ref().map(|[first, second]| [first.as_str(), second.as_str()])
    }
}

fn parse_ends(text: &str) -> Result<[String; 2], &'static str> {
    match text.split(',').map(str::trim).collect::<Vec<_>>()[..] {
        [first, second] if !first.is_empty() && !second.is_empty() => Ok([first.to_owned(), second.to_owned()]),
        _ => Err("expected two columns with a comma between them, such as 2,3 or from,to"),
    }
}
