//! The flags that settle what a clustering file's content leaves open.

use abcd_io::{Form, Reading};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::failure::Failure;

#[derive(clap::Args)]
pub struct ReadingFlags {
    /// One label a line, a vertex and its label a line, or one cluster a line [default: told from the content]
    #[arg(long, value_parser = PossibleValuesParser::new(Form::NAMES).try_map(|name| name.parse::<Form>()))]
    form: Option<Form>,
    /// The column or attribute that holds the labels, in whichever file has it [default: told from the names]
    #[arg(long, value_name = "NAME")]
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
                "--column is {column:?}, but no file has a column or an attribute of that name; check its header"
            ))),
            _ => Ok(()),
        }
    }
}
