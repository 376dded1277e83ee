//! Formulas in x and y: read from text, differentiated exactly, and evaluated in batches.

mod graph;
mod parser;
mod program;

use std::sync::Arc;

pub(crate) use graph::{Axis, Expr, Graph};
pub(crate) use parser::Mistake;
pub(crate) use program::{BATCH, Machine, Program};

/// A formula that is known to parse, with the text as its author wrote it.
#[derive(Debug, Clone)]
pub(crate) struct Formula {
    text: Arc<str>,
    postfix: Arc<[parser::Item]>,
}

impl Formula {
    pub fn parse(text: &str) -> Result<Self, Mistake> {
        Ok(Self { postfix: parser::parse(text)?.into(), text: text.into() })
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The value, if it depends on neither x nor y; NaN if it depends on ν.
    pub fn constant(&self) -> Option<f64> {
        let mut graph = Graph::default();
        let expr = graph.insert(self, f64::NAN);
        graph.value(expr)
    }

    pub fn is_zero(&self) -> bool {
        self.constant() == Some(0.0)
    }
}

impl Default for Formula {
    fn default() -> Self {
        Self { text: "0".into(), postfix: [parser::Item::Number(0.0)].into() }
    }
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl serde::Serialize for Formula {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.text)
    }
}

/// A number as people type it: `0.3`, `0,3`, `−2e-3` or `1/3`.
pub(crate) fn parse_number(text: &str) -> Result<f64, String> {
    let shown: String = text.trim().chars().take(40).collect();
    let hint = match Formula::parse(text).map(|formula| formula.constant()) {
        Ok(Some(value)) if value.is_finite() => return Ok(value),
        Err(mistake) if text.contains(',') => mistake.message,
        _ => "write one such as 0.3 or 2e-4".to_owned(),
    };
    Err(format!("\"{shown}\" is not a finite number: {hint}"))
}

#[cfg(test)]
mod tests;
