//! Typed access to a parsed TOML table, lenient about spelling and strict about meaning.

use std::cell::RefCell;
use std::collections::HashMap;

use toml::de::{DeTable, DeValue};

use crate::error::{Error, Result};
use crate::geometry::{Vector, vector};
use crate::scenario::formula::{Formula, parse_number};
use crate::scenario::spelling::{choices, excerpt, same_name};
use glam::DVec3;

/// The byte offset of every key that was read, so that a later error message can give its line.
pub(super) type KeyOffsets = RefCell<HashMap<String, usize>>;

#[derive(Clone)]
pub(super) struct ValueReader<'a> {
    /// The full key, such as `force[2].radius`.
    pub key: String,
    pub raw: &'a DeValue<'a>,
    places: &'a KeyOffsets,
}

/// A table with no unknown or repeated key.
#[derive(Default)]
pub(super) struct TableReader<'a> {
    key: String,
    entries: Vec<(&'static str, ValueReader<'a>)>,
}

impl<'a> TableReader<'a> {
    pub fn new(key: &str, raw: &'a DeTable<'a>, known: &[&'static str], places: &'a KeyOffsets) -> Result<Self> {
        let mut table = Self { key: key.to_owned(), entries: Vec::new() };
        for (written, value) in raw {
            let name = known.iter().find(|name| same_name(written.get_ref(), name));
            let key = table.key_of(&name.map_or_else(|| excerpt(written.get_ref()), ToString::to_string));
            places.borrow_mut().insert(key.clone(), written.span().start);
            match name {
                None => return Err(Error::at_key(&key, format!("unknown key; {}", choices(written.get_ref(), known)))),
                Some(name) if table.get(name).is_some() => return Err(Error::at_key(&key, "given twice: keep one")),
                Some(name) => table.entries.push((name, ValueReader { key, raw: value.get_ref(), places })),
            }
        }
        Ok(table)
    }

    fn key_of(&self, name: &str) -> String {
        if self.key.is_empty() { name.to_owned() } else { format!("{}.{name}", self.key) }
    }

    pub fn get(&self, name: &str) -> Option<&ValueReader<'a>> {
        self.entries.iter().find(|(known, _)| *known == name).map(|(_, value)| value)
    }

    pub fn required(&self, name: &str, example: &str) -> Result<&ValueReader<'a>> {
        let place = if self.key.is_empty() { String::new() } else { format!(" under [{}]", self.key) };
        let missing =
            || Error::at_key(&self.key_of(name), format!("missing: add a line such as {name} = {example}{place}"));
        self.get(name).ok_or_else(missing)
    }

    /// The value of a key as `read` gives it, or `default` when the key is absent.
    pub fn or<T>(&self, name: &str, default: T, read: impl FnOnce(&ValueReader<'a>) -> Result<T>) -> Result<T> {
        self.get(name).map_or(Ok(default), read)
    }

    /// A table within this one, empty when absent.
    pub fn section(&self, name: &str, known: &[&'static str]) -> Result<Self> {
        self.or(name, Self { key: self.key_of(name), ..Self::default() }, |value| value.table(known))
    }

    pub fn formulas(&self, names: [&str; 2]) -> Result<[Formula; 2]> {
        Ok([
            self.or(names[0], Formula::default(), ValueReader::formula)?,
            self.or(names[1], Formula::default(), ValueReader::formula)?,
        ])
    }
}

impl<'a> ValueReader<'a> {
    pub fn refuse<T>(&self, problem: impl std::fmt::Display) -> Result<T> {
        Err(Error::at_key(&self.key, problem))
    }

    fn expected<T>(&self, what: &str) -> Result<T> {
        self.refuse(format!("expected {what}, but found a value of type {}", self.raw.type_str()))
    }

    pub fn table(&self, known: &[&'static str]) -> Result<TableReader<'a>> {
        match self.raw {
            DeValue::Table(raw) => TableReader::new(&self.key, raw, known, self.places),
            _ => self.expected(&format!("a table with the keys {}", known.join(", "))),
        }
    }

    /// A table with any keys, as the text of a file that has only those.
    pub fn table_as_text(&self) -> Result<String> {
        let deserializer = toml::de::ValueDeserializer::from(toml::Spanned::new(0..0, self.raw.clone()));
        let table: Result<toml::Table, _> = serde::Deserialize::deserialize(deserializer);
        table.map(|table| table.to_string()).or_else(|_| self.expected("a table, such as { tab = \"stability\" }"))
    }

    /// The items of an array, numbered from 1. A lone value counts as an array of one.
    pub fn items(&self, most: usize) -> Result<Vec<Self>> {
        let Some(array) = self.raw.as_array() else {
            return Ok(vec![Self { key: format!("{}[1]", self.key), ..self.clone() }]);
        };
        if array.len() > most {
            return self.refuse(format!("there are {} items, and the limit is {most}: remove some", array.len()));
        }
        let item = |(index, item): (usize, &'a toml::Spanned<DeValue<'a>>)| {
            let key = format!("{}[{}]", self.key, index + 1);
            self.places.borrow_mut().insert(key.clone(), item.span().start);
            Self { key, raw: item.get_ref(), places: self.places }
        };
        Ok(array.iter().enumerate().map(item).collect())
    }

    pub fn number(&self) -> Result<f64> {
        let value = match self.raw {
            DeValue::Integer(integer) if integer.radix() == 10 => integer.as_str().parse().ok(),
            DeValue::Integer(integer) => i64::from_str_radix(integer.as_str(), integer.radix()).ok().map(|n| n as f64),
            DeValue::Float(float) => float.as_str().parse().ok(),
            DeValue::String(text) => return parse_number(text).or_else(|problem| self.refuse(problem)),
            _ => return self.expected("a number"),
        };
        value
            .filter(|value: &f64| value.is_finite())
            .map_or_else(|| self.refuse("NaN and infinity are not allowed: write a finite number"), Ok)
    }

    pub fn count(&self) -> Result<u64> {
        let value = self.number()?;
        if value.fract() != 0.0 || !(1.0..=1e15).contains(&value) {
            return self.refuse(format!("must be a whole number from 1 to 1e15, not {}", crate::number::exact(value)));
        }
        Ok(value as u64)
    }

    pub fn pair(&self) -> Result<Vector> {
        match self.raw.as_array().is_some_and(|array| array.len() == 2).then(|| self.items(2)) {
            Some(items) => items.and_then(|items| Ok(vector(items[0].number()?, items[1].number()?))),
            None => self.refuse("expected two numbers in square brackets, such as [0.5, 0.25]"),
        }
    }

    /// `meaning` names the three numbers, for the message.
    pub fn triple(&self, meaning: &str) -> Result<DVec3> {
        if self.raw.as_array().is_none_or(|array| array.len() != 3) {
            return self.refuse(format!("expected three numbers in square brackets: {meaning}"));
        }
        let items = self.items(3)?;
        Ok(DVec3::new(items[0].number()?, items[1].number()?, items[2].number()?))
    }

    pub fn text(&self) -> Result<String> {
        match self.raw {
            DeValue::String(text) => Ok(text.to_string()),
            DeValue::Integer(integer) => Ok(integer.to_string()),
            DeValue::Float(float) => Ok(float.to_string()),
            _ => self.expected("text in quotes"),
        }
    }

    pub fn formula(&self) -> Result<Formula> {
        let text = match self.raw {
            DeValue::String(text) => text.to_string(),
            DeValue::Integer(_) | DeValue::Float(_) => crate::number::exact(self.number()?),
            _ => return self.expected("a formula in quotes"),
        };
        Formula::parse(&text)
            .or_else(|mistake| self.refuse(format!("at character {}: {}", mistake.span.start + 1, mistake.message)))
    }

    pub fn is_word(&self, word: &str) -> bool {
        self.raw.as_str().is_some_and(|text| same_name(text, word))
    }

    pub fn choice<T: Clone>(&self, options: &[(&str, T)]) -> Result<T> {
        if let Some((_, chosen)) = options.iter().find(|(name, _)| self.is_word(name)) {
            return Ok(chosen.clone());
        }
        let typed = self.text()?;
        let names = options.iter().map(|(name, _)| *name).collect::<Vec<_>>();
        self.refuse(format!("\"{}\" is not known; {}", excerpt(&typed), choices(&typed, &names)))
    }
}
