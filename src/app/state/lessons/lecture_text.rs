//! Edits the text of a lesson file. Whatever is not edited stays as it was written, comments included.

use toml_edit::{ArrayOfTables, DocumentMut, Item, Table, value};

use super::readings::{as_typed, with_text_escaped};
use crate::error::{Error, Result};

const NEW_LECTURE: &str = "format = 1\ntitle = \"My lecture\"\n";

pub(super) struct LectureText {
    document: DocumentMut,
    pub steps: Vec<Table>,
}

fn parse(text: &str) -> Result<DocumentMut> {
    text.parse().map_err(|error: toml_edit::TomlError| Error::input(error.message()))
}

/// A table remembers its place in the old text, and would be written there again.
fn forget_places(table: &mut Table) {
    table.set_position(None);
    for (_, item) in table.iter_mut() {
        match item {
            Item::Table(inner) => forget_places(inner),
            Item::ArrayOfTables(inner) => inner.iter_mut().for_each(forget_places),
            _ => {}
        }
    }
}

/// A note as the user typed it, from the `text` of its step.
pub(in crate::app) fn note_in(text: &str) -> String {
    as_typed(text)
}

impl LectureText {
    /// With `None`, a lecture that has no steps yet.
    pub fn of(source: Option<&str>) -> Result<Self> {
        let mut document = parse(source.unwrap_or(NEW_LECTURE))?;
        let steps = document.remove("step").and_then(|steps| steps.into_array_of_tables().ok());
        Ok(Self { document, steps: steps.into_iter().flatten().collect() })
    }

    pub fn set_title(&mut self, title: &str) {
        self.document["title"] = value(title);
    }

    /// Returns the index of the new step, which is the last.
    pub fn add_step(&mut self, title: &str) -> usize {
        self.steps.push(Table::new());
        let step = self.steps.len() - 1;
        self.set_title_of(step, title);
        self.set_note_of(step, "");
        step
    }

    pub fn set_title_of(&mut self, step: usize, title: &str) {
        self.steps[step]["title"] = value(title);
    }

    pub fn set_note_of(&mut self, step: usize, note: &str) {
        self.steps[step]["text"] = value(with_text_escaped(note));
    }

    pub fn set_setup_of(&mut self, step: usize, setup: &str) -> Result<()> {
        self.steps[step].remove("setup");
        self.steps[step]["setup"] = Item::Table(parse(setup)?.into_table());
        Ok(())
    }

    pub fn written(mut self) -> String {
        let mut steps: ArrayOfTables = self.steps.into_iter().collect();
        steps.iter_mut().for_each(forget_places);
        self.document["step"] = Item::ArrayOfTables(steps);
        self.document.to_string()
    }
}
