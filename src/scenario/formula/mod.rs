//! Formulas in x, y and t: read from text, differentiated exactly, and evaluated in batches.

mod graph;
mod names;
mod parser;
mod program;
mod separation;
mod smoothness;

use std::sync::Arc;

use super::units;

pub(crate) use graph::{Expr, Graph, MaterialConstants};
pub(crate) use names::vocabulary;
pub(crate) use parser::SyntaxError;
pub(crate) use program::{BATCH, Evaluator, Program};
pub(crate) use separation::{SeparableTerm, separate};

/// A formula that is known to parse, with the text as its author wrote it.
#[derive(Debug, Clone)]
pub(crate) struct Formula {
    text: Arc<str>,
    postfix: Arc<[names::PostfixItem]>,
}

impl Formula {
    pub fn parse(text: &str) -> Result<Self, SyntaxError> {
        Ok(Self { postfix: parser::parse(text)?.into(), text: text.into() })
    }

    pub fn number(value: f64) -> Self {
        Self { text: crate::number::exact(value).into(), postfix: [names::PostfixItem::Number(value)].into() }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The value, if it depends on none of x, y and t; NaN if it depends on the material.
    pub fn constant(&self) -> Option<f64> {
        let mut graph = Graph::default();
        let expr = graph.insert(self, MaterialConstants { nu: f64::NAN, young: f64::NAN, density: f64::NAN });
        graph.value(expr)
    }

    /// The value of a formula of x alone, if it is finite.
    pub fn value_at(&self, x: f64, material: MaterialConstants) -> Option<f64> {
        let mut graph = Graph::default();
        let expr = graph.insert(&self.with_coordinates(&[Self::number(x), Self::default()]), material);
        graph.value(expr).filter(|value| value.is_finite())
    }

    pub fn uses_y(&self) -> bool {
        self.postfix.contains(&names::PostfixItem::Y)
    }

    pub fn is_zero(&self) -> bool {
        self.constant() == Some(0.0)
    }

    pub fn has_only_finite_numbers(&self) -> bool {
        self.postfix.iter().all(|item| !matches!(item, names::PostfixItem::Number(value) if !value.is_finite()))
    }

    pub fn uses_time(&self) -> bool {
        self.postfix.contains(&names::PostfixItem::Time)
    }

    pub fn uses_density(&self) -> bool {
        self.postfix.contains(&names::PostfixItem::Density)
    }

    pub fn uses_place(&self) -> bool {
        self.postfix.iter().any(|item| matches!(item, names::PostfixItem::X | names::PostfixItem::Y))
    }

    /// Whether the formula or its slope may be discontinuous.
    pub fn is_piecewise(&self) -> bool {
        self.can_jump() || self.postfix.iter().any(|item| item.kinks())
    }

    /// Whether the formula uses `step`, `sign`, a comparison or `if`.
    pub fn can_jump(&self) -> bool {
        self.postfix.iter().any(|item| item.jumps())
    }

    /// The formula with two others in the places of x and y.
    pub fn with_coordinates(&self, [x, y]: &[Self; 2]) -> Self {
        let replaced = self.postfix.iter().flat_map(|item| match item {
            names::PostfixItem::X => &x.postfix,
            names::PostfixItem::Y => &y.postfix,
            other => std::slice::from_ref(other),
        });
        let text = format!("{}, with x = {} and y = {}", self.text, x.text, y.text);
        Self { postfix: replaced.copied().collect(), text: text.into() }
    }
}

impl Default for Formula {
    fn default() -> Self {
        Self::number(0.0)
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
        _ if units::follow_a_number(text) => units::ADVICE.to_owned(),
        Err(mistake) if text.contains(',') => mistake.message,
        _ => "write one such as 0.3 or 2e-4".to_owned(),
    };
    Err(format!("\"{shown}\" is not a finite number: {hint}"))
}

#[cfg(test)]
mod tests;
