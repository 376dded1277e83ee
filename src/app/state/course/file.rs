//! The format of a lesson, described in docs/lessons.md.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;

use super::readings::{READINGS, placeholders};
use crate::analysis::convergence::Method;
use crate::analysis::plane::Measure;
use crate::analysis::quantity::{Quantity, Source};
use crate::app::state::lab::Pace;
use crate::app::state::settings::Tab;
use crate::error::{Error, Result};
use crate::scenario::spelling::choices;
use crate::scenario::{Bounds, ETilde, Scenario, Source as Text};
use crate::scheme::Scheme;

const FORMAT: u32 = 1;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::app) struct Lesson {
    #[serde(default)]
    format: u32,
    pub title: String,
    #[serde(default)]
    pub summary: String,
    #[serde(rename = "step")]
    pub steps: Vec<Step>,
    #[serde(skip)]
    pub source: String,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::app) struct Step {
    pub title: String,
    pub text: String,
    pub setup: Setup,
    pub question: String,
    pub choices: Vec<String>,
    /// Counted from 1.
    pub answer: Option<usize>,
    pub task: String,
    /// The step is done when each of these readings is within its range.
    pub until: BTreeMap<String, [f64; 2]>,
    pub solution: Option<Setup>,
    pub conclusion: String,
}

/// Changes to the scenario and the window. What is left out stays as it is.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::app) struct Setup {
    preset: Option<String>,
    scenario: Option<String>,
    /// The preset or scenario above, with the changes below.
    #[serde(skip)]
    pub start: Option<Scenario>,
    nu: Option<f64>,
    e_tilde: Option<f64>,
    best: bool,
    resolution: Option<usize>,
    scheme: Option<Scheme>,
    pub tab: Option<Tab>,
    pub field: Option<Quantity>,
    pub show: Option<Source>,
    pub inspect: Option<[f64; 2]>,
    pub lobe: Option<bool>,
    pub measure: Option<Measure>,
    pub resolutions: Option<Vec<usize>>,
    pub method: Option<Method>,
    pub fem: Option<bool>,
    pub pin: bool,
    pub pace: Option<Pace>,
    pub paused: Option<bool>,
    pub steps: u8,
    pub skip: bool,
}

impl Setup {
    pub fn change(&self, scenario: &mut Scenario) {
        let lattice = &mut scenario.lattice;
        lattice.e_tilde = if self.best { ETilde::Auto } else { self.e_tilde.map_or(lattice.e_tilde, ETilde::Value) };
        lattice.resolution = self.resolution.unwrap_or(lattice.resolution);
        lattice.scheme = self.scheme.unwrap_or(lattice.scheme);
        scenario.material.nu =
            self.nu.filter(|nu| Bounds::nu(scenario.material.plane).admit(*nu).is_ok()).unwrap_or(scenario.material.nu);
    }

    fn check(&mut self) -> Result<()> {
        let start = match (&self.preset, &self.scenario) {
            (Some(_), Some(_)) => return Err(Error::input("give a preset or a scenario, not both")),
            (Some(name), None) => Some(Scenario::preset(name)?),
            (None, text) => text.as_ref().map(|text| text.parse()).transpose()?,
        };
        let mut changed = start.clone().unwrap_or_default();
        self.nu.map_or(Ok(()), |nu| Bounds::nu(changed.material.plane).check("nu", nu))?;
        self.change(&mut changed);
        changed.validate()?;
        self.resolutions
            .iter()
            .flatten()
            .try_for_each(|resolution| Bounds::RESOLUTION.check("resolutions", *resolution as f64))?;
        self.inspect.iter().flatten().try_for_each(|place| Bounds::ANY.check("inspect", *place))?;
        self.start = start.map(|_| changed);
        Ok(())
    }
}

impl Step {
    fn check(&mut self) -> Result<()> {
        self.setup.check()?;
        self.solution.iter_mut().try_for_each(Setup::check)?;
        if self.solution.as_ref().is_some_and(|solution| solution.start.is_some()) {
            return Err(Error::at_key("solution", "cannot load a scenario: do that in the setup of a step"));
        }
        if !self.choices.is_empty() && !self.answer.is_some_and(|answer| (1..=self.choices.len()).contains(&answer)) {
            return Err(Error::at_key(
                "answer",
                format!("must be the number of the right choice, from 1 to {}", self.choices.len()),
            ));
        }
        let known: Vec<_> = READINGS.iter().map(|(name, _)| *name).collect();
        let mut used = [&self.text, &self.question, &self.task, &self.conclusion]
            .into_iter()
            .flat_map(|text| placeholders(text))
            .chain(self.until.keys().map(String::as_str));
        used.find(|name| !known.contains(name))
            .map_or(Ok(()), |name| Err(Error::input(format!("\"{name}\" is not a reading; {}", choices(name, &known)))))
    }
}

impl Lesson {
    pub fn open(path: &Path) -> Result<Self> {
        Text::read(path).and_then(|file| Self::parse(&file.text)).map_err(|error| error.within(path.display()))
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
        for (index, step) in lesson.steps.iter_mut().enumerate() {
            step.check().map_err(|error| error.within(format!("step {}", index + 1)))?;
        }
        Ok(Self { source: text.to_owned(), ..lesson })
    }
}
