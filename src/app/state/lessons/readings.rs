//! The numbers that a lesson can wait for, and can quote as `[[name]]`.

use super::static_readings::{CATALOGUE, LessonReading, ReadingKind};
use crate::app::state::settings::Tab;
use crate::error::{Error, Result};
use crate::figure::render::text;
use crate::number::{grouped, per_cent, typeset};
use crate::scenario::spelling::choices;

/// Which value of a reading is meant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum ReadingTime {
    Now,
    Before,
    /// The value now, divided by the value before.
    Rise,
    /// The value before, divided by the value now.
    Fall,
}

const ENDINGS: [(&str, ReadingTime); 4] = [
    ("", ReadingTime::Now),
    ("_before", ReadingTime::Before),
    ("_rise", ReadingTime::Rise),
    ("_fall", ReadingTime::Fall),
];

/// A reading as a lesson names it.
#[derive(Clone, Copy)]
pub(super) struct NamedReading {
    pub reading: &'static LessonReading,
    tense: ReadingTime,
}

/// These brackets are plain text, and begin no reading.
const ESCAPED: &str = "\\[[";

pub(super) fn placeholders(text: &str) -> impl Iterator<Item = &str> {
    let after_brackets = text.split(ESCAPED).flat_map(|piece| piece.split("[[").skip(1));
    after_brackets.filter_map(|rest| rest.split_once("]]")).map(|(name, _)| name)
}

/// Escapes the double brackets that hold no reading, so that any note can be saved.
pub(super) fn with_text_escaped(note: &str) -> String {
    let mut pieces = note.split("[[");
    let start = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(start, |text, rest| {
        let is_reading = rest.split_once("]]").is_some_and(|(name, _)| NamedReading::parse(name).is_ok());
        let brackets = if is_reading && !text.ends_with('\\') { "[[" } else { ESCAPED };
        text + brackets + rest
    })
}

pub(super) fn as_typed(text: &str) -> String {
    text.replace(ESCAPED, "[[")
}

/// A line for each reading: its name, and what it is.
pub(crate) fn list_of_readings() -> Vec<String> {
    let line = |tab: Option<Tab>, reading: &LessonReading| {
        let meaning = match reading.kind {
            ReadingKind::Flag { if_no, .. } => format!("1 or 0. For 0: {if_no}"),
            ReadingKind::Share(subject) => format!("{}, as a fraction", subject.trim_end_matches(',')),
            ReadingKind::Number(subject) | ReadingKind::Order(subject) => subject.trim_end_matches(',').to_owned(),
        };
        let place = tab.map(|tab| format!(" ({} tab)", tab.name())).unwrap_or_default();
        format!("{:24}{}{place}", reading.name, text::plain(&meaning))
    };
    CATALOGUE.iter().flat_map(|(tab, readings)| readings.iter().map(|reading| line(*tab, reading))).collect()
}

pub(super) fn all() -> impl Iterator<Item = &'static LessonReading> {
    CATALOGUE.iter().flat_map(|(_, readings)| *readings)
}

impl NamedReading {
    pub fn parse(name: &str) -> Result<Self> {
        let with_ending = |(ending, tense): (&str, ReadingTime)| {
            let stem = name.strip_suffix(ending)?;
            Some(Self { reading: all().find(|reading| reading.name == stem)?, tense })
        };
        ENDINGS.into_iter().find_map(with_ending).ok_or_else(|| {
            let known: Vec<_> = all().map(|reading| reading.name).collect();
            Error::input(format!("\"{name}\" is not a reading; {}", choices(name, &known)))
        })
    }

    pub fn needs_the_start(self) -> bool {
        self.tense != ReadingTime::Now
    }

    pub fn value(self, now: Option<f64>, before: Option<f64>) -> Option<f64> {
        let value = match self.tense {
            ReadingTime::Now => now?,
            ReadingTime::Before => before?,
            ReadingTime::Rise => now? / before?,
            ReadingTime::Fall => before? / now?,
        };
        value.is_finite().then_some(value)
    }

    pub fn written(self, value: f64) -> String {
        match self.reading.kind {
            _ if matches!(self.tense, ReadingTime::Rise | ReadingTime::Fall) => {
                typeset(value, if value < 2.0 { 3 } else { 2 })
            }
            ReadingKind::Order(_) => format!("{value:.2}").replace('-', "−"),
            ReadingKind::Share(_) => per_cent(value, 2),
            _ if value.fract() == 0.0 && (1.0..1e15).contains(&value) => grouped(value as u64),
            _ => typeset(value, 3),
        }
    }

    /// A sentence that says how a value misses its range.
    pub fn complaint(self, value: f64, [low, high]: [f64; 2]) -> String {
        let subject = match self.reading.kind {
            ReadingKind::Flag { if_no, if_yes } => return if value == 0.0 { if_no } else { if_yes }.to_owned(),
            ReadingKind::Number(subject) | ReadingKind::Order(subject) | ReadingKind::Share(subject) => subject,
        };
        let subject = match self.tense {
            ReadingTime::Now => subject.to_owned(),
            ReadingTime::Before => format!("{subject} before the task"),
            ReadingTime::Rise => format!("{subject}, over its value before,"),
            ReadingTime::Fall => format!("{subject} before, over its value now,"),
        };
        let wanted = match [low, high].map(|end| self.written(end)) {
            [least, most] if least == most => least,
            [least, _] if high.is_infinite() => format!("at least {least}"),
            [_, most] if low.is_infinite() || (low == 0.0 && value > 0.0) => format!("at most {most}"),
            [least, most] => format!("between {least} and {most}"),
        };
        format!("{subject} is {}, and should be {wanted}.", self.written(value))
    }
}
