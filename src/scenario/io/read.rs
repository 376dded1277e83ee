//! From TOML text to a [`Scenario`].

use toml::de::DeTable;

use super::decode;
use super::paste;
use super::read_body;
use super::table::{KeyOffsets, TableReader, ValueReader};
use crate::error::{Error, Result};
use crate::geometry::Segment;
use crate::key::MagnifyTarget;
use crate::scenario::Bounds;
use crate::scenario::MeanLoad;
use crate::scenario::formula::Formula;
use crate::scenario::limits::MAX_ITEMS;
use crate::scenario::spelling::{excerpt, same_name};
use crate::scenario::units;
use crate::scenario::{
    ETilde, FORMAT, Force, LatticeSettings, Material, Plane, Resolution, RunSettings, Scenario, Units, WallRules, Waves,
};
use crate::scheme::{Acceleration, Scheme, Tau4};

const SECTIONS: [&str; 21] = [
    "format",
    "title",
    "description",
    "units",
    "material",
    "domain",
    "lattice",
    "waves",
    "exact",
    "load",
    "force",
    "initial",
    "hole",
    "region",
    "outline",
    "segment",
    "probe",
    "cut",
    "magnify",
    "run",
    "view",
];

/// Which faults keep a scenario from being read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Strictness {
    AnyFault,
    /// Only values that the window's controls cannot hold. The window shows other faults and lets the user fix them.
    ValuesOutOfRange,
}

/// Repairs the text so that it is TOML, and keeps the line numbers. Valid TOML only goes through `decode::tidy`.
pub(super) fn mended(text: &str) -> String {
    let mut text = decode::tidy(text);
    for mend in [paste::unfence, paste::plain_signs, decode::quote_loose_numbers] {
        if DeTable::parse(&text).is_ok() {
            break;
        }
        text = mend(&text);
    }
    with_present_names(text)
}

/// Files of format 1 may say `stretch` for `segment`. Each pass renames the one place that the parser gives for it.
pub(super) fn with_present_names(mut text: String) -> String {
    let place_of_old_name = |text: &str| {
        let (document, _) = DeTable::parse_recoverable(text);
        let mut keys = document.get_ref().keys();
        keys.find(|key| same_name(key.get_ref(), "stretch")).map(toml::Spanned::span)
    };
    for _ in 0..=2 * MAX_ITEMS {
        let Some(place) = place_of_old_name(&text) else { break };
        text.replace_range(place, "segment");
    }
    text
}

pub(crate) fn scenario(
    text: &str,
    refuse: Strictness,
    overrides: impl FnOnce(Scenario) -> Scenario,
) -> Result<Scenario> {
    // Decoding can make a file that is within the limit up to three times as long.
    decode::check_size(text.chars().count())?;
    let text = mended(text);
    let document = DeTable::parse(&text).map_err(|error| syntax_error(&text, &error))?;
    let places = KeyOffsets::default();
    let written = sections(document.get_ref(), &places).map_err(|error| with_line(error, &text, &places))?;
    let scenario = overrides(written.clone());
    // An error that is caused only by an override has no line in the file.
    match scenario.validate() {
        Err(_) if refuse == Strictness::ValuesOutOfRange && scenario.is_in_range() => Ok(scenario),
        Err(error) if written.validate().as_ref() == Err(&error) => Err(with_line(error, &text, &places)),
        other => other.map(|()| scenario),
    }
}

fn line_at(text: &str, offset: usize) -> usize {
    text.bytes().take(offset).filter(|byte| *byte == b'\n').count() + 1
}

fn with_line(error: Error, text: &str, places: &KeyOffsets) -> Error {
    let place = error.key().and_then(|key| key.outwards().find_map(|path| places.borrow().get(path).copied()));
    match place {
        Some(offset) => error.within(format!("line {}", line_at(text, offset))),
        None => error,
    }
}

fn syntax_error(text: &str, error: &toml::de::Error) -> Error {
    let line = line_at(text, error.span().map_or(0, |span| span.start));
    let written = text.lines().nth(line - 1).unwrap_or_default();
    let value = written.split('#').next().and_then(|code| code.split_once('=')).map_or("", |(_, value)| value);
    if !value.contains(['"', '\'', '“']) && units::follow_a_number(value) {
        return Error::input(format!("line {line}: in `{}`, {}", excerpt(written), units::ADVICE));
    }
    let remedy = if written.contains(['“', '”', '„', '‘', '’']) {
        "Use straight quotes (\")"
    } else {
        "Each line is a [section] or one key = value, with text and formulas in \"quotes\""
    };
    Error::input(format!("line {line}: {} in `{}`. {remedy}", error.message(), excerpt(written)))
}

fn sections<'a>(document: &'a DeTable<'a>, places: &'a KeyOffsets) -> Result<Scenario> {
    // Check the version first: a newer file may have unknown keys, and its version explains that better.
    let version: DeTable = document
        .iter()
        .filter(|(key, _)| same_name(key.get_ref(), "format"))
        .map(|(k, v)| (k.clone(), v.clone()))
        .collect();
    let format = TableReader::new("", &version, &["format"], places)?.or("format", 1, ValueReader::count)?;
    if format > u64::from(FORMAT) {
        let problem =
            format!("{format} is newer than this Elastolab, which reads format {FORMAT}. Update Elastolab to open it");
        return Err(Error::at_key("format", problem));
    }
    let root = TableReader::new("", document, &SECTIONS, places)?;
    if let (Some(_), Some(load)) = (root.get("exact"), root.get("load")) {
        return load.refuse("cannot be combined with [exact], from which the load follows: remove one of the two");
    }
    let run = root.section("run", &["tolerance", "max_steps"])?;
    let list = |name| root.or(name, Vec::new(), |value| value.items(MAX_ITEMS));
    let initial = root.section("initial", &["ux", "uy", "vx", "vy"])?;
    let load = root.section("load", &["bx", "by", "temperature", "mean_strain", "mean_stress"])?;
    let outline = root.get("outline").map(read_body::contour).transpose()?;
    let units = root.or("units", Units::Unnamed, |value| value.choice(&Units::NAMED))?;
    Ok(Scenario {
        title: root.or("title", String::new(), ValueReader::text)?,
        description: root.or("description", String::new(), ValueReader::text)?,
        material: material(
            &root.section("material", &["nu", "young", "plane", "thickness", "expansion", "density"])?,
            units,
        )?,
        domain: read_body::domain(&root, outline.as_ref())?,
        lattice: lattice(&root.section(
            "lattice",
            &["resolution", "e_tilde", "acceleration", "scheme", "theta", "tau3", "tau4", "walls"],
        )?)?,
        exact: root.or("exact", None, |exact| exact.table(&["ux", "uy"])?.formulas(["ux", "uy"]).map(Some))?,
        load: load.formulas(["bx", "by"])?,
        temperature: load.or("temperature", Formula::default(), ValueReader::formula)?,
        mean_load: mean_load(&load)?,
        forces: list("force")?.iter().map(force).collect::<Result<_>>()?,
        initial: initial.formulas(["ux", "uy"])?,
        initial_velocity: initial.formulas(["vx", "vy"])?,
        waves: root.get("waves").map(waves).transpose()?,
        holes: list("hole")?.iter().map(read_body::contour).collect::<Result<_>>()?,
        regions: list("region")?.iter().map(read_body::region).collect::<Result<_>>()?,
        outline,
        segments: list("segment")?.iter().map(read_body::segment).collect::<Result<_>>()?,
        probes: list("probe")?
            .iter()
            .map(|probe| probe.table(&["at"])?.required("at", "[0.5, 0.5]")?.pair())
            .collect::<Result<_>>()?,
        cut: root.get("cut").map(cut).transpose()?,
        magnify: list("magnify")?.iter().map(magnify).collect::<Result<_>>()?,
        cut_edges: None,
        view: root.or("view", String::new(), ValueReader::table_as_text)?,
        run: RunSettings {
            tolerance: run.or("tolerance", RunSettings::default().tolerance, ValueReader::number)?,
            max_steps: run.get("max_steps").map(ValueReader::count).transpose()?,
        },
    })
}

fn material(table: &TableReader, units: Units) -> Result<Material> {
    let default = Material::default();
    Ok(Material {
        nu: table.required("nu", "0.3")?.number()?,
        young: table.or("young", default.young, ValueReader::number)?,
        plane: table
            .or("plane", default.plane, |v| v.choice(&[("stress", Plane::Stress), ("strain", Plane::Strain)]))?,
        thickness: table.or("thickness", default.thickness, ValueReader::number)?,
        expansion: table.or("expansion", default.expansion, ValueReader::number)?,
        density: table.get("density").map(ValueReader::number).transpose()?,
        units,
    })
}

fn lattice(table: &TableReader) -> Result<LatticeSettings> {
    let default = LatticeSettings::default();
    let e_tilde = |value: &ValueReader| {
        if value.is_word("auto") {
            Ok(ETilde::Auto)
        } else if value.raw.is_str() && value.number().is_err() {
            value.refuse("must be a number such as 0.1, or \"auto\"")
        } else {
            value.number().map(ETilde::Value)
        }
    };
    let tau4 = |value: &ValueReader| match value.raw.as_str() {
        Some(text) => Tau4::read(text).or_else(|problem| value.refuse(problem)),
        None => value.number().map(Tau4::Fixed),
    };
    let acceleration = |value: &ValueReader| match value.raw.as_str() {
        Some(text) => Acceleration::read(text).or_else(|problem| value.refuse(problem)),
        None => value.number().map(Acceleration::Factor),
    };
    Ok(LatticeSettings {
        resolution: table.or("resolution", default.resolution, resolution)?,
        e_tilde: table.or("e_tilde", default.e_tilde, e_tilde)?,
        acceleration: table.or("acceleration", default.acceleration, acceleration)?,
        scheme: table.or("scheme", default.scheme, |value| value.choice(&Scheme::ALL.map(|s| (s.name(), s))))?,
        theta: table.or("theta", default.theta, ValueReader::number)?,
        tau3: table.or("tau3", default.tau3, ValueReader::number)?,
        tau4: table.get("tau4").map(tau4).transpose()?,
        walls: table.or("walls", default.walls, |value| {
            value.choice(&[("balanced", WallRules::Balanced), ("plain", WallRules::Plain)])
        })?,
    })
}

fn resolution(value: &ValueReader) -> Result<Resolution> {
    if value.is_word("auto") {
        return Ok(Resolution::AUTO);
    }
    let allowed = "must be a whole number from 2 to 4096, or \"auto\"";
    match value.number() {
        Ok(whole) if whole.fract() == 0.0 && whole >= 0.0 => Ok(Resolution::Given(whole as usize)),
        Ok(other) => value.refuse(format!("{allowed}, not {other}")),
        Err(_) => value.refuse(allowed),
    }
}

fn force(value: &ValueReader) -> Result<Force> {
    let table = value.table(&["at", "force", "radius", "signal"])?;
    Ok(Force {
        at: table.required("at", "[0.5, 0.5]")?.pair()?,
        total: table.required("force", "[0.001, 0]")?.pair()?,
        radius: table.required("radius", "0.05")?.number()?,
        signal: table.get("signal").map(ValueReader::formula).transpose()?,
    })
}

fn mean_load(table: &TableReader) -> Result<Option<MeanLoad>> {
    Ok(match (table.get("mean_strain"), table.get("mean_stress")) {
        (Some(_), Some(stress)) => {
            return stress.refuse("cannot be combined with mean_strain, from which it follows: remove one of the two");
        }
        (Some(strain), None) => Some(MeanLoad::Strain(strain.triple("εxx, εyy and γ, such as [1e-3, 0, 0]")?)),
        (None, Some(stress)) => Some(MeanLoad::Stress(stress.triple("σxx, σyy and σxy, such as [10, 0, 0]")?)),
        (None, None) => None,
    })
}

fn cut(value: &ValueReader) -> Result<Segment> {
    let table = value.table(&["from", "to"])?;
    Ok(Segment::new(table.required("from", "[0.5, 0]")?.pair()?, table.required("to", "[0.5, 1]")?.pair()?))
}

fn magnify(value: &ValueReader) -> Result<MagnifyTarget> {
    let table = value.table(&["at"])?;
    let at = table.required("at", "\"peak\"")?;
    if at.raw.is_array() { at.pair().map(MagnifyTarget::At) } else { at.choice(&[("peak", MagnifyTarget::Peak)]) }
}

fn waves(value: &ValueReader) -> Result<Waves> {
    let table = value.table(&["courant", "duration", "drag", "sponge", "mode"])?;
    let default = Waves::default();
    Ok(Waves {
        courant: table.or("courant", default.courant, ValueReader::number)?,
        duration: table.get("duration").map(ValueReader::number).transpose()?,
        drag: table.or("drag", default.drag, ValueReader::number)?,
        sponge: table.get("sponge").map(ValueReader::number).transpose()?,
        mode: table.get("mode").map(mode).transpose()?,
        ..default
    })
}

fn mode(value: &ValueReader) -> Result<usize> {
    Bounds::MODE.read_whole(&value.number()?.to_string()).or_else(|problem| value.refuse(problem))
}
