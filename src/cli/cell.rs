//! `elastolab cell`

use std::path::PathBuf;

use serde_json::{Value, json};

use super::notices::NoticeLog;
use super::options::{Overrides, PictureFlags, check_outputs};
use super::progress::with_bar;
use super::typed_flags::TypedFlags;
use super::{print, print_json};
use crate::analysis::cell::{CellConstant, CheckedCell, MixtureBounds, SolvedCell};
use crate::analysis::uncertainty::lattice_check::LatticeCheck;
use crate::error::Result;
use crate::export::{FileFormat, plots};
use crate::figure::render::text;
use crate::number::{brief, per_cent};
use crate::scenario::{Dimension, Plane};

#[derive(clap::Args)]
pub(super) struct CellArguments {
    /// A scenario file or a preset's name. All its sides must be periodic
    scenario: String,
    #[command(flatten)]
    overrides: Overrides,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Write Young's modulus by direction to a .csv, .png or .svg file; may be repeated
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
    #[command(flatten)]
    picture: PictureFlags,
}

pub(super) fn execute(arguments: &CellArguments, given: &TypedFlags) -> Result<()> {
    let scenario = arguments.overrides.load(&arguments.scenario)?;
    check_outputs(&arguments.out, &FileFormat::PLOT)?;
    let mut notices = NoticeLog::default();
    given.warn_unless(false, &["scheme", "tau4", "courant", "duration"], "on a cell's stiffness", &mut notices);
    PictureFlags::warn_unless_used(&arguments.out, given, &mut notices);
    let scenario = scenario.as_cell()?.with_its_lattice();
    notices.on_the_lattice(&scenario);
    notices.on_the_cost(&scenario, 1.0)?;
    let solved = with_bar("solving the cell", |task| SolvedCell::of(&scenario, task))?;
    let cell = solved.checked()?;
    let report = as_json(&solved, &mut notices)?;
    if arguments.json {
        print_json(&report)?;
    } else {
        print_stiffness(&cell)?;
        print_constants(&cell)?;
    }
    let sheet = plots::cell(&solved.solution.snapshot);
    sheet.iter().try_for_each(|sheet| arguments.out.iter().try_for_each(|path| arguments.picture.save(sheet, path)))
}

/// The cell's own notices are added to the `notices` first.
pub(super) fn as_json(solved: &SolvedCell, notices: &mut NoticeLog) -> Result<Value> {
    let cell = solved.checked()?;
    cell.problem.notices().iter().for_each(|notice| notices.note(&notice.text));
    cell.notice().into_iter().for_each(|notice| notices.warn(notice.text));
    let stiffness = cell.response.stiffness;
    let bounds = MixtureBounds::of(cell.problem);
    let bound = |which: usize| {
        let [young, shear] =
            [CellConstant::YoungX, CellConstant::Shear].map(|of| bounds.on(of).map(|both| both[which]));
        json!({ "young": young, "shear": shear })
    };
    let [young_x, young_y, shear, nu, nu_yx] = CellConstant::ALL.map(|constant| constant.of(stiffness));
    Ok(json!({
        "stiffness": stiffness.0.to_cols_array_2d(),
        "young": [young_x, young_y],
        "nu": nu,
        "nu_yx": nu_yx,
        "shear": shear,
        "uncertainty": cell.relative_uncertainty(),
        "reuss": bound(0),
        "voigt": bound(1),
        "solid_fraction": bounds.solid_fraction,
        "nodes": cell.problem.grid.shape(),
        "resolutions": solved.check.as_ref().map_or(Vec::new(), LatticeCheck::resolutions),
        "notices": notices,
    }))
}

fn print_stiffness(cell: &CheckedCell) -> Result<()> {
    let material = &cell.problem.material;
    let share = cell.relative_uncertainty();
    let plane = if material.plane == Plane::Strain { "plane strain" } else { "plane stress" };
    let name = material.units.label("stiffness", Dimension::Stress);
    print(format!("{name} for (εxx, εyy, γ) in {plane}, good to {}", per_cent(share, 1)))?;
    for row in 0..3 {
        let entries = [0, 1, 2].map(|column| format!("{:>13}", brief(cell.entry(row, column).rounded(), 6)));
        print(entries.concat())?;
    }
    Ok(())
}

fn print_constants(cell: &CheckedCell) -> Result<()> {
    let bounds = MixtureBounds::of(cell.problem);
    for constant in CellConstant::ALL {
        let value = cell.problem.material.units.after(cell.constant(constant).brief(), constant.dimension());
        let between = bounds
            .on(constant)
            .map(|[reuss, voigt]| format!("  (Reuss {}, Voigt {})", brief(reuss, 4), brief(voigt, 4)));
        print(format!("{:>4} = {value}{}", text::plain(constant.words().0), between.unwrap_or_default()))?;
    }
    Ok(())
}
