//! The numbers behind a plot, as CSV.

use std::io::Write;
use std::path::Path;

use super::atomic;
use crate::analysis::convergence::norm::Norm;
use crate::analysis::convergence::study::{LatticeResult, order};
use crate::analysis::modes::{BodyMode, BodyModes};
use crate::analysis::probes::history::History;
use crate::analysis::probes::profile::{CutPoint, EdgePoint};
use crate::analysis::probes::record::ProbeRecord;
use crate::analysis::stability::maps::{AccuracyMap, StabilityCell, StabilityMap};
use crate::analysis::stability::parameters::MapParameter;
use crate::error::Result;
use crate::figure::Figure;
use crate::figure::plots::cell::directions;
use crate::figure::render::text;
use crate::number::exact;
use crate::scenario::{Material, Plane};
use crate::solver::CellStiffness;
use crate::solver::SolveRoute;
use crate::stress::{PointMotion, PointValues};

#[derive(Debug, Clone, Default)]
pub(crate) struct CsvTable {
    header: Vec<String>,
    /// Cells as they are written.
    rows: Vec<Vec<String>>,
}

/// A value that does not exist is an empty cell.
pub(super) fn number(value: Option<f64>) -> String {
    let written =
        |value: f64| if value.fract() == 0.0 && value.abs() < 1e15 { value.to_string() } else { exact(value) };
    value.filter(|value| value.is_finite()).map(written).unwrap_or_default()
}

fn numbers<const N: usize>(values: Option<[f64; N]>) -> impl Iterator<Item = String> {
    (0..N).map(move |index| number(values.map(|values| values[index])))
}

/// A text cell, escaped so that no spreadsheet reads it as a formula.
pub(super) fn word(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    if text.contains([',', '"', '\n', '\r', '\t', ';']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

/// For a language such as `de/CH` or `fr`.
#[cfg(feature = "window")]
pub(super) fn decimal_mark(language: &str) -> String {
    let with_country = language.replace(['/', '_'], "-");
    let names = [with_country.as_str(), with_country.split('-').next().unwrap_or_default()];
    let locale = names.into_iter().find_map(|name| num_format::Locale::from_name(name).ok());
    locale.unwrap_or(num_format::Locale::en).decimal().to_owned()
}

impl CsvTable {
    pub(super) fn new<S: ToString>(
        header: impl IntoIterator<Item = S>,
        rows: impl Iterator<Item = Vec<String>>,
    ) -> Self {
        Self { header: header.into_iter().map(|name| word(&name.to_string())).collect(), rows: rows.collect() }
    }

    fn all_rows(&self) -> impl Iterator<Item = &Vec<String>> {
        std::iter::once(&self.header).chain(&self.rows)
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        atomic::write(path, |sink| {
            // Without a byte order mark, Excel misreads UTF-8. Plain ASCII gets none, for the sake of simpler programs.
            if !self.all_rows().flatten().all(|cell| cell.is_ascii()) {
                write!(sink, "\u{feff}")?;
            }
            self.all_rows().try_for_each(|row| writeln!(sink, "{}", row.join(",")))
        })
    }

    /// With tabs between the cells and the system's decimal mark, as a spreadsheet takes it from the clipboard.
    #[cfg(feature = "window")]
    pub fn for_the_clipboard(&self) -> String {
        let languages = whoami::lang_prefs().ok();
        let language = languages.as_ref().and_then(|languages| languages.numeric_langs().next());
        self.with_tabs(&decimal_mark(&language.map(|language| language.to_string()).unwrap_or_default()))
    }

    #[cfg(feature = "window")]
    pub(super) fn with_tabs(&self, decimal_mark: &str) -> String {
        let local =
            |cell: &String| if cell.parse::<f64>().is_ok() { cell.replace('.', decimal_mark) } else { cell.clone() };
        self.all_rows().map(|row| row.iter().map(local).collect::<Vec<_>>().join("\t") + "\n").collect()
    }

    /// Rows that each have a name and some numbers.
    pub fn of_named_rows<const N: usize>(
        header: [&str; N],
        rows: impl IntoIterator<Item = (String, Vec<f64>)>,
    ) -> Self {
        let cells = |(name, values): (String, Vec<f64>)| {
            [word(&text::plain(&name))].into_iter().chain(values.into_iter().map(Some).map(number)).collect()
        };
        Self::new(header, rows.into_iter().map(cells))
    }

    /// Each row has a name, a value, its uncertainty and a note. The numbers are plain, for use in a spreadsheet.
    pub fn of_readings(rows: impl Iterator<Item = (String, Option<f64>, Option<f64>, String)>) -> Self {
        let cells = |(name, value, uncertainty, note): (String, _, _, String)| {
            vec![word(&text::plain(&name)), number(value), number(uncertainty), word(&text::plain(&note))]
        };
        Self::new(["quantity", "value", "uncertainty", "note"], rows.map(cells))
    }

    /// Joins tables that have the same columns, and adds a first column that tells them apart.
    pub fn stacked(column: &str, tables: impl IntoIterator<Item = (String, Self)>) -> Self {
        let mut all = Self::default();
        for (name, table) in tables {
            all.header = [vec![word(column)], table.header].concat();
            all.rows.extend(table.rows.into_iter().map(|row| [vec![word(&name)], row].concat()));
        }
        all
    }

    pub fn history(history: &History) -> Self {
        let of_waves = if history.is_of_waves() { 2 } else { 0 };
        let rows = history.samples.iter().map(|sample| {
            let when = (sample.route != SolveRoute::DirectToSteady).then_some([sample.step as f64, sample.time]);
            let energy = sample.energy.map(|energy| [energy.physical, energy.conserved.unwrap_or(f64::NAN)]);
            numbers(when)
                .chain(numbers(sample.errors.map(|errors| errors.values())))
                .chain([number(sample.residual())])
                .chain(numbers(energy).take(of_waves))
                .chain((!history.is_of_waves()).then(|| number(sample.norm.map(|norm| norm.value))))
                .collect()
        });
        let header = ["step", "time"].into_iter().chain(Norm::OF_LATTICE.map(Norm::key)).chain(["residual"]);
        let last: &[&str] = if history.is_of_waves() { &["energy", "conserved_norm"] } else { &["norm_h"] };
        Self::new(header.chain(last.iter().copied()), rows)
    }

    pub fn probe(history: &History) -> Self {
        let count = history.samples.last().map_or(1, |sample| sample.probes.len());
        let rows = history.samples.iter().map(|sample| {
            (
                (sample.route != SolveRoute::DirectToSteady).then_some([sample.step as f64, sample.time]),
                &sample.probes[..],
            )
        });
        Self::of_probes(&rows.collect::<Vec<_>>(), count, history.is_of_waves())
    }

    pub fn probe_record(record: &ProbeRecord) -> Self {
        let rows: Vec<_> = record.rows.iter().map(|row| (Some([row.step as f64, row.time]), &row.values[..])).collect();
        Self::of_probes(&rows, record.rows.first().map_or(1, |row| row.values.len()), true)
    }

    /// Each row has its step and time, and the values at all probes. Several probes stand below each other, numbered.
    fn of_probes(rows: &[(Option<[f64; 2]>, &[PointValues])], count: usize, is_of_waves: bool) -> Self {
        let velocities = if is_of_waves { 2 } else { 0 };
        let table = |probe: usize| {
            let row = |(moment, values): &(Option<[f64; 2]>, &[PointValues])| {
                let values = values.get(probe)?;
                let velocity = numbers(Some(values.motion.velocity.to_array())).take(velocities);
                Some(numbers(*moment).chain(numbers(Some(values.components()))).chain(velocity).collect())
            };
            let header = ["step", "time"]
                .into_iter()
                .chain(PointValues::NAMES)
                .chain(PointMotion::NAMES.into_iter().take(velocities));
            Self::new(header, rows.iter().filter_map(row))
        };
        if count > 1 {
            Self::stacked("probe", (0..count).map(|probe| ((probe + 1).to_string(), table(probe))))
        } else {
            table(0)
        }
    }

    pub fn modes(modes: &BodyModes) -> Self {
        let row = |(index, mode): (usize, &BodyMode)| {
            let absolute = mode.checked().map(|frequency| frequency.uncertainty);
            [Some(index as f64 + 1.0), Some(mode.frequency), mode.uncertainty, absolute].map(number).into()
        };
        let header = ["mode", "frequency", "relative_uncertainty", "absolute_uncertainty"];
        Self::new(header, modes.modes.iter().enumerate().map(row))
    }

    /// The angle of the pull is in degrees from the x axis.
    pub fn cell(stiffness: CellStiffness) -> Self {
        let row =
            |(angle, way)| [angle, stiffness.young_along(way), stiffness.nu_along(way)].map(Some).map(number).into();
        Self::new(["angle", "young", "nu"], directions().map(row))
    }

    pub fn cut(points: &[CutPoint], material: &Material) -> Self {
        let across = usize::from(material.plane == Plane::Strain);
        let header = ["distance", "x", "y"]
            .into_iter()
            .chain(PointValues::NAMES)
            .map(String::from)
            .chain(PointValues::NAMES.map(|name| format!("exact_{name}")))
            .chain(["szz".to_owned()].into_iter().take(across));
        Self::new(
            header,
            points.iter().map(|p| {
                numbers(Some([p.distance, p.at[0], p.at[1]]))
                    .chain(numbers(p.computed.map(PointValues::components)))
                    .chain(numbers(p.exact.map(PointValues::components)))
                    .chain(numbers(p.computed.map(|values| [material.out_of_plane_stress(values)])).take(across))
                    .collect()
            }),
        )
    }

    pub fn hole_edge(points: &[EdgePoint]) -> Self {
        Self::new(
            ["angle", "hoop", "exact_hoop"],
            points.iter().map(|point| [Some(point.angle), Some(point.hoop), point.exact].map(number).into()),
        )
    }

    pub fn study(rows: &[LatticeResult]) -> Self {
        let header = ["resolution", "spacing"]
            .into_iter()
            .chain(Norm::OF_LATTICE.map(Norm::key))
            .chain(["steps"])
            .map(String::from);
        let orders: Vec<_> = Norm::listed(true).into_iter().map(|norm| order(rows, norm)).collect();
        let cells = |row: &LatticeResult| {
            let lattice = numbers(Some([row.resolution as f64, row.spacing])).chain(numbers(Some(row.errors.values())));
            lattice
                .chain([number(row.steps.map(|steps| steps as f64))])
                .chain(numbers(row.fem.map(|fem| fem.values())))
                .chain(numbers(Some([
                    row.largest_displacement.value,
                    row.peak.map_or(f64::NAN, |peak| peak.von_mises),
                    row.is_settled.into(),
                ])))
                .chain(orders.iter().copied().map(number))
                .collect()
        };
        let of_elements = Norm::OF_ELEMENTS.map(|norm| format!("fem_{}", norm.key()));
        let last = ["largest_displacement", "peak_von_mises", "settled"].map(String::from);
        let of_errors = Norm::OF_LATTICE.map(|norm| norm.key().to_owned()).into_iter().chain(of_elements.clone());
        let of_orders = of_errors.map(|key| format!("{key}_order"));
        Self::new(header.chain(of_elements).chain(last).chain(of_orders), rows.iter().map(cells))
    }

    pub fn stability(map: &StabilityMap) -> Self {
        let rows = map.cells.iter().enumerate().map(|(index, cell)| {
            let [x, y] = map.region.centre(index, map.size);
            let (radius, estimate) = match *cell {
                StabilityCell::Stable { estimate } => (Some(1.0), Some(estimate)),
                StabilityCell::Unstable { radius } => (Some(radius), None),
                StabilityCell::NoRates => (None, None),
            };
            let norm_cannot_rise = f64::from(map.norm_cannot_rise[index]);
            [Some(x), Some(y), Some(f64::from(cell.is_stable())), radius, estimate, Some(norm_cannot_rise)]
                .map(number)
                .into()
        });
        let [x, y] = map.region.parameters.map(MapParameter::key);
        Self::new([x, y, "stable", "spectral_radius", "error_estimate", "norm_cannot_rise"], rows)
    }

    /// Maps of one region and size, a column each.
    pub fn accuracy(maps: &[AccuracyMap]) -> Self {
        let points = maps
            .first()
            .into_iter()
            .flat_map(|map| (0..map.values.len()).map(|cell| map.region.centre(cell, map.size)));
        let rows = points.enumerate().map(|(cell, spot)| {
            numbers(Some(spot)).chain(maps.iter().map(|map| number(Some(map.values[cell])))).collect()
        });
        Self::new(["e_tilde", "nu"].into_iter().chain(maps.iter().map(|map| map.measure.key())), rows)
    }

    /// The lines of any plot, a row for each point.
    pub fn lines(figure: &Figure) -> Self {
        let rows = figure.series.iter().enumerate().flat_map(|(index, series)| {
            let name = word(&if series.name.is_empty() { index.to_string() } else { text::plain(&series.name) });
            series
                .points
                .iter()
                .filter(|point| point[1].is_finite())
                .map(move |point| [name.clone()].into_iter().chain(numbers(Some(*point))).collect())
        });
        Self::new(
            ["series".to_owned()].into_iter().chain(figure.axes.iter().map(|axis| text::plain(&axis.label))),
            rows,
        )
    }
}
