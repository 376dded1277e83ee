//! Makes in a TOML document the changes that lead from one tree of values to another.

use toml::Value as Plain;
use toml_edit::{Array, ArrayOfTables, InlineTable, Item, Table, TableLike, Value};

use super::spelling::same_name;
use crate::number::exact;

/// The key as the document spells it.
fn spelled(table: &dyn TableLike, key: &str) -> Option<String> {
    table.iter().map(|(written, _)| written).find(|written| same_name(written, key)).map(String::from)
}

/// The value of a key that the standard text leaves out. A line that goes back to it keeps its place and its comment.
fn unsaid(table: &str, key: &str) -> Option<Plain> {
    match (table, key) {
        ("material", "thickness" | "density") => Some(1.0.into()),
        ("lattice", "walls") => Some("balanced".into()),
        ("hole" | "outline", "angle") | ("waves", "drag") => Some(0.0.into()),
        ("domain", "origin") => Some(vec![0.0, 0.0].into()),
        _ => None,
    }
}

pub(super) fn patch_table(table: &mut dyn TableLike, name: &str, old: &toml::Table, new: &toml::Table) {
    let is_wall = ["left", "right", "bottom", "top", "wall", "walls"].contains(&name);
    // Other keys make another kind of wall, in which nothing goes without saying.
    let is_spelled_out = is_wall && !old.keys().eq(new.keys());
    let keeps_its_kind = ["centre", "width", "nu", "resolution", "courant"].iter().any(|key| new.contains_key(*key));
    for (key, before) in old.iter().filter(|(key, _)| !new.contains_key(*key)) {
        let Some(written) = spelled(table, key) else { continue };
        match (unsaid(name, key).filter(|_| keeps_its_kind), table.get_mut(&written)) {
            (Some(value), Some(item)) => patch_item(item, key, Some(before), &value),
            _ => _ = table.remove(&written),
        }
    }
    for (key, value) in new {
        let before = old.get(key);
        match spelled(table, key).and_then(|written| table.get_mut(&written)) {
            Some(item) => patch_item(item, key, before, value),
            None if before == Some(value) && !is_spelled_out => {}
            None => {
                let item = if name.is_empty() { section(key, before, value) } else { Item::Value(written(key, value)) };
                table.insert(key, item);
                // An inline table has a space after its last value only.
                if is_wall {
                    table.fmt();
                }
            }
        }
    }
}

/// Writes one entry of the document afresh.
pub(super) fn replace(document: &mut Table, key: &str, value: &Plain) {
    match (spelled(document, key).and_then(|written| document.get_mut(&written)?.as_table_like_mut()), value) {
        (Some(table), Plain::Table(entries)) => {
            for (key, value) in entries.iter().filter(|(key, _)| spelled(table, key).is_none()).collect::<Vec<_>>() {
                table.insert(key, Item::Value(written(key, value)));
            }
        }
        _ => _ = document.insert(key, section(key, None, value)),
    }
}

/// A new entry at the top of the document. Of a section that held only defaults, only the changes are written.
fn section(key: &str, old: Option<&Plain>, new: &Plain) -> Item {
    let as_table = |old: Option<&Plain>, entries: &toml::Table| {
        let mut table = Table::new();
        patch_table(&mut table, key, old.and_then(Plain::as_table).unwrap_or(&toml::Table::new()), entries);
        table
    };
    match new {
        Plain::Table(entries) => Item::Table(as_table(old, entries)),
        Plain::Array(items) => Item::ArrayOfTables(
            items.iter().filter_map(Plain::as_table).map(|entries| as_table(None, entries)).collect(),
        ),
        _ => Item::Value(written(key, new)),
    }
}

fn patch_item(item: &mut Item, key: &str, old: Option<&Plain>, new: &Plain) {
    match (item, old, new) {
        _ if old == Some(new) => {}
        (Item::Table(table), Some(Plain::Table(old)), Plain::Table(new)) => patch_table(table, key, old, new),
        (Item::ArrayOfTables(tables), Some(Plain::Array(old)), Plain::Array(new)) => patch_list(tables, key, old, new),
        (Item::Value(value), ..) => patch_value(value, key, old, new),
        // A lone [hole] stands for a list of one.
        (item @ Item::Table(_), Some(Plain::Array(old)), Plain::Array(new)) => {
            let mut tables: ArrayOfTables = item.as_table().cloned().into_iter().collect();
            patch_list(&mut tables, key, old, new);
            *item = Item::ArrayOfTables(tables);
        }
        (item, ..) => *item = Item::Value(written(key, new)),
    }
}

fn patch_value(value: &mut Value, key: &str, old: Option<&Plain>, new: &Plain) {
    match (value, old, new) {
        _ if old == Some(new) => {}
        (Value::InlineTable(table), Some(Plain::Table(old)), Plain::Table(new)) => patch_table(table, key, old, new),
        (Value::Array(array), Some(Plain::Array(old)), Plain::Array(new)) if array.len() == old.len() => {
            patch_list(array, key, old, new);
        }
        (value, ..) => {
            // The spaces round a value, and the comment after it.
            let decor = value.decor().clone();
            *value = written(key, new);
            *value.decor_mut() = decor;
        }
    }
}

/// What an array and a row of [[tables]] have in common.
trait List {
    fn patch(&mut self, index: usize, key: &str, old: &Plain, new: &Plain);
    fn add(&mut self, index: usize, key: &str, new: &Plain);
    fn take(&mut self, index: usize);
}

impl List for Array {
    fn patch(&mut self, index: usize, key: &str, old: &Plain, new: &Plain) {
        if let Some(value) = self.get_mut(index) {
            patch_value(value, key, Some(old), new);
        }
    }

    fn add(&mut self, index: usize, key: &str, new: &Plain) {
        // In a list with an item to a line, the new one gets a line too.
        let lead = self.iter().last().and_then(|last| last.decor().prefix()?.as_str()?.rsplit_once('\n'));
        let lead = lead.map_or(if index == 0 { "" } else { " " }.to_owned(), |(_, indent)| format!("\n{indent}"));
        self.insert_formatted(index, written(key, new).decorated(lead, ""));
    }

    fn take(&mut self, index: usize) {
        self.remove(index);
    }
}

impl List for ArrayOfTables {
    fn patch(&mut self, index: usize, key: &str, old: &Plain, new: &Plain) {
        if let (Some(table), Plain::Table(old), Plain::Table(new)) = (self.get_mut(index), old, new) {
            patch_table(table, key, old, new);
        }
    }

    fn add(&mut self, index: usize, key: &str, new: &Plain) {
        let mut tables: Vec<Table> = self.iter().cloned().collect();
        let mut table = section(key, None, new).into_table().unwrap_or_default();
        // A table without a position follows the one before it, and that one's own tables.
        if index == 0 {
            table.set_position(tables.first().and_then(Table::position));
        }
        tables.insert(index, table);
        *self = tables.into_iter().collect();
    }

    fn take(&mut self, index: usize) {
        self.remove(index);
    }
}

/// Items that are still there keep their text. Those between them are changed in turn, and the rest added or taken.
fn patch_list(list: &mut impl List, key: &str, old: &[Plain], new: &[Plain]) {
    let mut next_old = 0;
    for (index, wanted) in new.iter().enumerate() {
        let spare = (old.len() - next_old).saturating_sub(new.len() - index);
        let gone = old[next_old..].iter().take(spare + 1).position(|item| item == wanted).unwrap_or(0);
        (0..gone).for_each(|_| list.take(index));
        next_old += gone;
        let is_short = old.len() - next_old < new.len() - index;
        match old.get(next_old) {
            Some(item) if item == wanted || !(is_short && new[index..].contains(item)) => {
                list.patch(index, key, item, wanted);
                next_old += 1;
            }
            _ => list.add(index, key, wanted),
        }
    }
    (next_old..old.len()).for_each(|_| list.take(new.len()));
}

/// As a person would write it: on one line, and a number without quotes or a needless point.
fn written(key: &str, value: &Plain) -> Value {
    let number = |value: f64| exact(value).parse().unwrap_or_else(|_| value.into());
    match value {
        Plain::Float(value) => number(*value),
        Plain::Integer(value) => (*value).into(),
        Plain::String(text) => {
            let is_prose = ["title", "description"].contains(&key);
            let as_number =
                text.parse().ok().filter(|value: &f64| !is_prose && value.is_finite() && exact(*value) == *text);
            as_number.map_or_else(|| text.into(), number)
        }
        Plain::Array(items) => items.iter().map(|item| written(key, item)).collect::<Array>().into(),
        Plain::Table(entries) => {
            entries.iter().map(|(key, value)| (key, written(key, value))).collect::<InlineTable>().into()
        }
        Plain::Boolean(_) | Plain::Datetime(_) => value.to_string().into(),
    }
}
