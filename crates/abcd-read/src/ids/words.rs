//! Cells as ids. A whole number stands for itself, and any other text for its place in a list of words.

use std::collections::HashMap;

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::{Id, NONE, WORD};
use crate::spelling::whole;

/// Each word once.
#[derive(Clone, Debug, Default)]
pub struct Words {
    list: Vec<Box<str>>,
    places: HashMap<Box<str>, u32>,
}

impl Words {
    /// The cell's id. `7`, `007` and `7.0` are one number, and words are compared in Unicode's NFC.
    pub fn id(&mut self, cell: &str) -> Id {
        match whole(cell) {
            Some(number) => self.id_of_number(number),
            None if cell.is_ascii() || is_nfc(cell) => self.add(cell),
            None => self.add(&cell.nfc().collect::<String>()),
        }
    }

    /// The id of a whole number of any size.
    pub fn id_of_number(&mut self, number: i128) -> Id {
        if (0..WORD.into()).contains(&number) { number as Id } else { self.add(&number.to_string()) }
    }

    fn add(&mut self, word: &str) -> Id {
        if let Some(&place) = self.places.get(word) {
            return WORD + place;
        }
        let place = self.list.len() as u32;
        self.places.insert(word.into(), place);
        self.list.push(word.into());
        WORD + place
    }

    /// Takes in the words of another list, and rewrites ids of that list as ids of this one.
    pub(crate) fn adopt(&mut self, others: &Self, ids: &mut [Id]) {
        let adopted: Vec<Id> = others.list.iter().map(|word| self.add(word)).collect();
        if adopted.is_empty() {
            return;
        }
        for id in ids.iter_mut().filter(|id| (WORD..NONE).contains(id)) {
            *id = adopted[(*id - WORD) as usize];
        }
    }

    pub(crate) fn list(&self) -> &[Box<str>] {
        &self.list
    }

    pub(crate) fn get(&self, id: Id) -> Option<&str> {
        Some(self.list.get(id.checked_sub(WORD)? as usize)?)
    }

    /// The id as text.
    pub(crate) fn spell(&self, id: Id) -> String {
        self.get(id).map_or_else(|| id.to_string(), str::to_owned)
    }

    /// The id as a message shows it.
    pub(crate) fn show(&self, id: Id) -> String {
        self.get(id).map_or_else(|| id.to_string(), |word| crate::error::excerpt(word.as_bytes()))
    }
}
