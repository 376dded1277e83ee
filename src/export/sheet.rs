//! Figures on a page, saved as PNG or SVG, or as the table of their numbers.

use std::path::Path;

use super::FileFormat;
use super::atomic;
use super::raster::{self, write_png};
use super::svg;
use super::table::CsvTable;
use crate::analysis::probes::snapshot::Snapshot;
use crate::error::{Error, Result};
use crate::figure::body::field::FieldPanel;
use crate::figure::render::colour::{Ink, Theme};
use crate::figure::render::drawing::{Area, Drawing, DrawingElement, DrawingStyle};
use crate::figure::render::layout::field_trim;
use crate::figure::{Figure, ViewRange};
use crate::number::brief;
use crate::scenario::{ETilde, Scenario};
use crate::scheme::Acceleration;

/// A picture's width and height in pixels.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct PictureSize(pub [u32; 2]);

impl PictureSize {
    pub const SLIDE: Self = Self([1920, 1080]);
    pub const ANIMATION: Self = Self([960, 540]);
}

impl std::str::FromStr for PictureSize {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let side = |text: &str| text.trim().parse().ok().filter(|side| (200..=8000).contains(side));
        let size =
            text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some(Self([side(width)?, side(height)?])));
        size.ok_or_else(|| Error::input("write a size such as 1920x1080, with 200 to 8000 pixels a side"))
    }
}

impl TryFrom<String> for PictureSize {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<PictureSize> for String {
    fn from(PictureSize([width, height]): PictureSize) -> Self {
        format!("{width}x{height}")
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Sheet {
    pub figures: Vec<Figure>,
    /// The user's own heading, above the caption.
    pub title: String,
    /// Shown above the figures as it is written.
    pub caption: String,
    /// What the figures show. A picture carries it only [on request](Self::save_with).
    pub scenario: Option<Scenario>,
    /// The table for CSV. Without it, the lines of the figures are written.
    pub table: Option<CsvTable>,
}

/// The scenario's title, and the settings that all schemes share.
pub(crate) fn caption_without_the_scheme(scenario: &Scenario) -> String {
    let e_tilde = if let ETilde::Value(value) = scenario.lattice.e_tilde { brief(value, 4) } else { "auto".to_owned() };
    let title: String = in_one_line(&scenario.title).chars().take(70).collect();
    let nu = brief(scenario.material.nu, 5);
    let settings = match scenario.waves {
        Some(waves) => format!("ν = {nu}, Courant number {}", brief(waves.courant, 4)),
        None => format!("ν = {nu}, Ẽ = {e_tilde}"),
    };
    if title.is_empty() { settings } else { format!("{title}:  {settings}") }
}

/// The scenario's title and its main settings.
pub(crate) fn caption(scenario: &Scenario) -> String {
    let lattice = scenario.lattice;
    let of_the_scheme = [
        Some(format!("{} scheme", lattice.scheme.variant().label)),
        scenario.tau4().is_tied().then(|| scenario.tau4().in_words(4)),
        (lattice.acceleration != Acceleration::NONE).then(|| lattice.acceleration.in_words()),
    ];
    // With walls, and for waves, there is only one scheme.
    let has_a_choice = !scenario.has_walls() && !scenario.is_dynamic();
    let parts = of_the_scheme.into_iter().flatten().filter(|_| has_a_choice);
    [caption_without_the_scheme(scenario)].into_iter().chain(parts).collect::<Vec<_>>().join(", ")
}

fn in_one_line(text: &str) -> String {
    text.chars().map(|letter| if letter.is_control() { ' ' } else { letter }).collect()
}

impl Sheet {
    pub fn of(figure: Figure, table: CsvTable) -> Self {
        Self { figures: vec![figure], table: Some(table), ..Self::default() }
    }

    pub fn about(self, scenario: &Scenario) -> Self {
        Self { caption: caption(scenario), scenario: Some(scenario.clone()), ..self }
    }

    /// Pictures of the body. `when` says which moment of the run they show.
    pub fn fields(
        snapshot: &Snapshot,
        panels: &[FieldPanel],
        zoom: Option<ViewRange>,
        size: PictureSize,
        when: &str,
    ) -> Self {
        let problem = &snapshot.problem;
        let pixels = size.0[0].min(size.0[1]) as usize / if panels.len() > 1 { 3 } else { 2 };
        // The cells of a deformed picture are slanted, so their edges need more pixels.
        let picture = |panel: &FieldPanel| {
            panel.finished_figure(snapshot, zoom, if panel.is_deformed() { 2 * pixels } else { pixels })
        };
        let figures = panels.iter().map(picture).collect();
        let settings = caption(&problem.scenario_as_run().with_annotations_of(snapshot.scenario()));
        let time = snapshot.fields.time().map(|time| format!(", t = {}", brief(time, 4))).unwrap_or_default();
        let caption = format!("{settings}, {} × {}, {when}{time}", problem.grid.nx, problem.grid.ny);
        Self { figures, caption, scenario: Some(snapshot.scenario().clone()), ..Self::default() }
    }

    pub(super) fn draw(&self, PictureSize(size): PictureSize) -> Drawing {
        let [width, height] = size.map(|side| side as f32);
        let text_size = (width / 62.0).min(height / 35.0) / (self.figures.len() as f32).powf(0.24);
        let style = DrawingStyle { theme: Theme::Light, text_size, line_width: text_size / 8.0 };
        let mut drawing = Drawing::default();
        let mut page = Area::new([0.0; 2], [width, height]).grown(-0.6 * text_size);
        for (line, scale, ink) in [(&self.title, 1.6, Ink::Text), (&self.caption, 1.1, Ink::Muted)] {
            if line.trim().is_empty() {
                continue;
            }
            let text = in_one_line(line);
            let size = (scale * text_size).min(page.width() / crate::figure::render::text::advance(&text));
            let start = [page.left, page.top + 0.9 * scale * text_size];
            drawing.shapes.push(DrawingElement::Text {
                start,
                text,
                size,
                colour: ink.colour(style.theme),
                turned: false,
            });
            page.top += (scale + 0.8) * text_size;
        }
        let body = self.figures.first().filter(|figure| figure.to_scale).map(Figure::window);
        let aspect = body.map_or(1.2, |[x, y]| ((x[1] - x[0]) / (y[1] - y[0])) as f32);
        for (figure, cell) in self.figures.iter().zip(page.cells(self.figures.len(), aspect, field_trim(style))) {
            figure.draw(&mut drawing, cell, style);
        }
        drawing
    }

    /// RGBA bytes, with the top row first.
    pub fn pixels(&self, size: PictureSize) -> Vec<u8> {
        raster::paint(&self.draw(size), size.0)
    }

    pub fn numbers(&self) -> CsvTable {
        let of_figure = |figure: &Figure| (crate::figure::render::text::plain(&figure.title), CsvTable::lines(figure));
        self.table.clone().unwrap_or_else(|| CsvTable::stacked("figure", self.figures.iter().map(of_figure)))
    }

    pub fn save(&self, path: &Path, size: PictureSize) -> Result<()> {
        self.save_with(path, size, false)
    }

    /// A picture `with_scenario` opens as one, and so gives away its exact solution.
    pub fn save_with(&self, path: &Path, size: PictureSize, with_scenario: bool) -> Result<()> {
        let source = self.scenario.as_ref().filter(|_| with_scenario).map(Scenario::to_toml);
        match FileFormat::of(path, &FileFormat::PLOT)? {
            FileFormat::Png => atomic::write(path, |sink| write_png(sink, size.0, &self.pixels(size), source)),
            FileFormat::Svg => {
                atomic::write(path, |sink| svg::write(sink, &self.draw(size), size.0, source.as_deref()))
            }
            _ => self.numbers().save(path),
        }
    }
}
