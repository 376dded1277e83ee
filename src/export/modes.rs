//! Pictures and animations of modes.

use std::f64::consts::TAU;
use std::path::Path;

use super::animation::GifWriter;
use super::sheet::{PictureSize, Sheet};
use super::table::CsvTable;
use crate::analysis::modes::{BodyMode, BodyModes};
use crate::error::Result;
use crate::figure::Figure;
use crate::figure::body::field::FieldPanel;
use crate::number::typeset;
use crate::scenario::{Dimension, Scenario};
use crate::task::Task;
use crate::uncertain::Uncertain;

/// The frames of one period, and the hundredths of a second that each stays.
const FRAMES: u32 = 24;
const DELAY: u16 = 6;

/// Such as "43.4 ± 0.2 Hz".
pub(crate) fn frequency_in_words(mode: &BodyMode) -> String {
    let number = mode.checked().map_or(format!("≈ {}", typeset(mode.frequency, 3)), Uncertain::typeset);
    mode.shape.scenario().material.units.after(number, Dimension::Frequency)
}

/// `swing` runs from −1 to 1.
pub(crate) fn figure(modes: &BodyModes, index: usize, swing: f64, pixels: usize) -> Figure {
    let mode = &modes.modes[index];
    FieldPanel::of_mode(&mode.shape, format!("Mode {}: {}", index + 1, frequency_in_words(mode)), swing, pixels)
}

fn sheet_of(modes: &BodyModes, figures: Vec<Figure>, scenario: &Scenario) -> Sheet {
    let caption = format!(
        "Modes of {}, N = {}",
        if scenario.title.is_empty() { "the body" } else { &scenario.title },
        modes.modes[0].shape.fields.grid.nx
    );
    Sheet {
        figures,
        caption: caption.replace(char::is_control, " "),
        scenario: Some(scenario.clone()),
        ..Sheet::default()
    }
}

/// The table has every mode, and the picture the first nine.
pub(crate) fn sheet(modes: &BodyModes, scenario: &Scenario, size: PictureSize) -> Sheet {
    let figures = (0..modes.modes.len().min(9)).map(|index| figure(modes, index, 1.0, size.0[0] as usize / 3));
    Sheet { table: Some(CsvTable::modes(modes)), ..sheet_of(modes, figures.collect(), scenario) }
}

/// One period of a mode, as a GIF that loops.
pub(crate) fn animate(
    path: &Path,
    modes: &BodyModes,
    index: usize,
    scenario: &Scenario,
    size: PictureSize,
    with_scenario: bool,
    task: &Task,
) -> Result<()> {
    let mut gif = GifWriter::new(path, with_scenario.then_some(scenario), size)?;
    for frame in 0..FRAMES {
        let share = f64::from(frame) / f64::from(FRAMES);
        task.report(share)?;
        gif.add(
            &sheet_of(modes, vec![figure(modes, index, (TAU * share).cos(), size.0[0] as usize)], scenario),
            DELAY,
        )?;
    }
    gif.finish()
}
