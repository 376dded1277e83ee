//! The values that a number is swept through.

use crate::number::{brief, round};
use crate::scenario::formula::parse_number;
use crate::scenario::{Dimension, Scenario, ScenarioNumber};

pub(crate) const MOST_VALUES: usize = 200;
/// Further digits of an evenly spaced value would be only round-off.
const DIGITS: usize = 12;
const HOW_TO_WRITE: &str = "write a list such as 1, 2, 5, or FROM:TO:COUNT such as 10:50:5";

pub(crate) fn check_count(count: usize) -> Result<(), String> {
    match count {
        0 => Err("give at least one value, as in 1, 2, 5".to_owned()),
        1..=MOST_VALUES => Ok(()),
        _ => Err(format!("a sweep has at most {MOST_VALUES} values, not {count}")),
    }
}

/// Reads `A,B,C` or `FROM:TO:COUNT`. With semicolons between the values, a comma may be the decimal mark.
pub(crate) fn read(text: &str, number: &ScenarioNumber) -> Result<Vec<f64>, String> {
    let values = match text.split(':').collect::<Vec<_>>()[..] {
        [list] => {
            let separators: &[char] = if list.contains(';') { &[';'] } else { &[',', ' ', '\t', '\n'] };
            let words = list.split(separators).filter(|word| !word.trim().is_empty());
            words.map(parse_number).collect::<Result<_, _>>().map_err(|fault| format!("{fault}: {HOW_TO_WRITE}"))?
        }
        [from, to, count] => evenly_spaced([parse_number(from)?, parse_number(to)?], count, number)?,
        _ => return Err(HOW_TO_WRITE.to_owned()),
    };
    check_count(values.len()).map(|()| values)
}

fn evenly_spaced([from, to]: [f64; 2], count: &str, number: &ScenarioNumber) -> Result<Vec<f64>, String> {
    let count: usize = count.trim().parse().ok().filter(|count| *count >= 2).ok_or_else(|| {
        format!("the last number of FROM:TO:COUNT is how many values there are, from 2 to {MOST_VALUES}")
    })?;
    check_count(count)?;
    let noise = 1e-14 * from.abs().max(to.abs());
    let value = |index: usize| match from + (to - from) * index as f64 / (count - 1) as f64 {
        value if number.last_name() == "resolution" => value.round(),
        value if value.abs() < noise => 0.0,
        value => round(value, DIGITS),
    };
    let mut values: Vec<f64> = (0..count).map(value).collect();
    values.dedup();
    Ok(values)
}

pub(crate) fn written(values: &[f64]) -> String {
    values.iter().map(|value| brief(*value, DIGITS)).collect::<Vec<_>>().join(", ")
}

/// Five values to begin with, round the present one.
pub(crate) fn usual(number: &ScenarioNumber, scenario: &Scenario) -> Vec<f64> {
    let present = number.value;
    let times = |factors: [f64; 5]| factors.map(|factor| factor * present);
    let stride = round(0.05 * scenario.rectangle().size.min_element(), 1);
    let values = match number.last_name() {
        "nu" => [0.0, 0.1, 0.2, 0.3, 0.4],
        "angle" => [0.0, 22.5, 45.0, 67.5, 90.0],
        "courant" => [0.1, 0.2, 0.3, 0.4, 0.48],
        "e_tilde" | "young" => times([0.25, 0.5, 1.0, 2.0, 4.0]),
        "acceleration" => [1.0, 3.0, 10.0, 30.0, 100.0],
        "resolution" => times([0.5, 0.75, 1.0, 1.5, 2.0])
            .map(|wanted| scenario.nearest_resolution(wanted as usize).map_or(wanted.round(), |nodes| nodes as f64)),
        "centre" | "points" | "at" | "from" | "to" | "origin" => {
            [-2.0, -1.0, 0.0, 1.0, 2.0].map(|strides| present + strides * stride)
        }
        _ if present != 0.0 => times([0.5, 0.75, 1.0, 1.25, 1.5]),
        _ if number.dimension == Dimension::Length => [0.0, 0.5, 1.0, 1.5, 2.0].map(|strides| strides * stride),
        _ => [0.0, 0.25, 0.5, 0.75, 1.0],
    };
    let mut values = values.map(|value| round(value, 6)).to_vec();
    values.dedup();
    values
}
