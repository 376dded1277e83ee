//! The format of a lesson, described in docs/lessons.md.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::Control;
use super::glossary::{Glossary, GlossaryTerms};
use super::readings::{NamedReading, placeholders};
use super::setup::LessonSetup;
use crate::error::{Error, Result};
use crate::scenario::{Scenario, read_text};

/// Readings by name, each with the range that it must lie in.
pub(in crate::app) type Conditions = BTreeMap<String, [f64; 2]>;

const FORMAT: u32 = 1;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::app) struct Lesson {
    #[serde(default)]
    format: u32,
    pub title: String,
    #[serde(default)]
    pub summary: String,
    /// A scenario that steps can load with `preset = "own"`.
    scenario: Option<String>,
    #[serde(default)]
    terms: GlossaryTerms,
    #[serde(rename = "step")]
    pub steps: Vec<LessonStep>,
    #[serde(skip)]
    pub source: String,
    /// The file that it was opened from.
    #[serde(skip)]
    pub path: Option<PathBuf>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::app) struct LessonStep {
    pub title: String,
    pub text: String,
    pub setup: LessonSetup,
    pub question: String,
    pub choices: Vec<String>,
    /// Counted from 1.
    pub answer: Option<usize>,
    /// For each choice, why it is right or wrong.
    pub reasons: Vec<String>,
    pub task: String,
    /// The step is done when these hold.
    pub until: Conditions,
    /// Phrases from the step's text, each with the conditions that make it true. The conclusion is shown only when all
    /// of them are true.
    pub claims: BTreeMap<String, Conditions>,
    pub solution: Option<LessonSetup>,
    pub conclusion: String,
    /// The controls to point at: `look_at` for those that the text names, `controls` for those that the task uses.
    pub look_at: Vec<Control>,
    pub controls: Vec<Control>,
    /// Controls that are hidden until the question is answered, because they would reveal the answer.
    pub hide: Vec<Control>,
    /// Controls that are left out for the whole step, because they would do its task.
    pub withhold: Vec<Control>,
}

/// The text on one line, with single spaces.
pub(in crate::app) fn flowed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

impl LessonStep {
    fn texts(&self) -> impl Iterator<Item = &String> {
        [&self.text, &self.question, &self.task, &self.conclusion].into_iter().chain(&self.reasons)
    }

    fn names_of_readings(&self) -> impl Iterator<Item = &str> {
        let conditions = self.claims.values().chain([&self.until]).flat_map(BTreeMap::keys);
        self.texts().flat_map(|text| placeholders(text)).chain(conditions.map(String::as_str))
    }

    /// The readings whose values from before the task are needed.
    pub(super) fn remembered(&self) -> impl Iterator<Item = &'static str> {
        let quoted = [&self.text, &self.question, &self.task].into_iter().flat_map(|text| placeholders(text));
        let compared = self.names_of_readings().flat_map(NamedReading::parse).filter(|named| named.needs_the_start());
        quoted.flat_map(NamedReading::parse).chain(compared).map(|named| named.reading.name)
    }

    fn check(&mut self, of_the_lesson: Option<&Scenario>) -> Result<()> {
        self.setup.check(of_the_lesson)?;
        self.solution.iter_mut().try_for_each(|solution| solution.check(of_the_lesson))?;
        if self.solution.as_ref().is_some_and(|solution| solution.start.is_some()) {
            return Err(Error::at_key("solution", "cannot load a scenario: do that in the setup of a step"));
        }
        let count = self.choices.len();
        if count > 0 && !self.answer.is_some_and(|answer| (1..=count).contains(&answer)) {
            return Err(Error::at_key("answer", format!("must be the number of the right choice, from 1 to {count}")));
        }
        if !self.reasons.is_empty() && self.reasons.len() != count {
            return Err(Error::at_key("reasons", format!("must be {count}, one for each choice")));
        }
        let is_said = |words: &&String| self.texts().chain(&self.choices).any(|text| flowed(text).contains(*words));
        if let Some(words) = self.claims.keys().find(|words| !is_said(words)) {
            return Err(Error::at_key("claims", format!("the step does not say \"{words}\". Quote its words exactly")));
        }
        self.names_of_readings().try_for_each(|name| NamedReading::parse(name).map(|_| ()))
    }
}

impl Lesson {
    pub fn glossary(&self) -> Glossary<'_> {
        Glossary::with(&self.terms)
    }

    pub fn open(path: &Path) -> Result<Self> {
        let lesson =
            read_text(path).and_then(|text| Self::parse(&text)).map_err(|error| error.within(path.display()))?;
        Ok(Self { path: std::path::absolute(path).ok(), ..lesson })
    }

    /// Whether a file is meant as a lesson, and not as a scenario.
    pub fn is_in(path: &Path) -> bool {
        let table = read_text(path).ok().and_then(|text| text.parse::<toml::Table>().ok());
        table.is_some_and(|table| table.contains_key("step"))
    }

    pub fn parse(text: &str) -> Result<Self> {
        let mut lesson: Self = toml::from_str(text).map_err(|error| {
            let line = text[..error.span().map_or(0, |span| span.start)].matches('\n').count() + 1;
            Error::input(format!("line {line}: {}", error.message()))
        })?;
        if lesson.format > FORMAT {
            return Err(Error::at_key(
                "format",
                format!("{} is newer than this Elastolab reads. Update Elastolab to open it", lesson.format),
            ));
        }
        if lesson.steps.is_empty() {
            return Err(Error::input("a lesson needs at least one [[step]]"));
        }
        let own: Option<Scenario> = lesson
            .scenario
            .as_ref()
            .map(|text| text.parse())
            .transpose()
            .map_err(|error: Error| error.within("scenario"))?;
        for (index, step) in lesson.steps.iter_mut().enumerate() {
            step.check(own.as_ref()).map_err(|error| error.within(format!("step {}", index + 1)))?;
        }
        Ok(Self { source: text.to_owned(), ..lesson })
    }
}
