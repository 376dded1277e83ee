//! From a [`Scenario`] to TOML text.

use serde::Serialize;
use serde::ser::{SerializeMap, Serializer};

use crate::geometry::{Axis, Ellipse, Rectangle, Shape, Side, Vector};
use crate::key::MagnifyTarget;
use crate::scenario::formula::Formula;
use crate::scenario::{
    Contour, Domain, FORMAT, Force, LatticeSettings, Material, RunSettings, Scenario, SideCondition, Units, Wall,
    WallSegment, Waves,
};
use crate::scenario::{MaterialRegion, MeanLoad};
use glam::DVec3;

#[derive(Serialize)]
struct WrittenScenario<'a> {
    format: u32,
    #[serde(skip_serializing_if = "str::is_empty")]
    title: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    description: &'a str,
    #[serde(skip_serializing_if = "is_default")]
    units: Units,
    material: Material,
    domain: Option<&'a Domain>,
    lattice: LatticeSettings,
    waves: Option<Waves>,
    exact: Option<Components<'a>>,
    load: Option<WrittenLoad<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    force: &'a [Force],
    initial: Option<WrittenInitialState<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    hole: &'a [Contour],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    region: &'a [MaterialRegion],
    outline: Option<&'a Contour>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    segment: &'a [WallSegment],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    probe: Vec<WrittenProbe>,
    cut: Option<WrittenCut>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    magnify: &'a [MagnifyTarget],
    run: RunSettings,
    view: Option<toml::Table>,
}

#[derive(Serialize, Default, PartialEq)]
struct WrittenLoad<'a> {
    bx: Option<&'a Formula>,
    by: Option<&'a Formula>,
    temperature: Option<&'a Formula>,
    mean_strain: Option<DVec3>,
    mean_stress: Option<DVec3>,
}

impl<'a> WrittenLoad<'a> {
    /// `None` if nothing is given.
    fn of(scenario: &'a Scenario) -> Option<Self> {
        let mut written = Self::default();
        if !is_default(&scenario.load) {
            [written.bx, written.by] = scenario.load.each_ref().map(Some);
        }
        if !is_default(&scenario.temperature) {
            written.temperature = Some(&scenario.temperature);
        }
        match scenario.mean_load {
            Some(MeanLoad::Strain(strain)) => written.mean_strain = Some(strain),
            Some(MeanLoad::Stress(stress)) => written.mean_stress = Some(stress),
            None => {}
        }
        (!is_default(&written)).then_some(written)
    }
}

#[derive(Serialize)]
struct WrittenProbe {
    at: Vector,
}

#[derive(Serialize)]
struct WrittenCut {
    from: Vector,
    to: Vector,
}

/// Two formulas under their keys.
struct Components<'a>([&'static str; 2], &'a [Formula; 2]);

/// The displacement and the velocity, as far as they are given.
struct WrittenInitialState<'a>([Option<Components<'a>>; 2]);

pub(crate) fn to_toml(scenario: &Scenario) -> String {
    let given = |names, formulas| (formulas != &<[Formula; 2]>::default()).then_some(Components(names, formulas));
    let start = [given(["ux", "uy"], &scenario.initial), given(["vx", "vy"], &scenario.initial_velocity)];
    let file = WrittenScenario {
        format: FORMAT,
        title: &scenario.title,
        description: &scenario.description,
        units: scenario.material.units,
        material: scenario.material,
        domain: Some(&scenario.domain).filter(|domain| **domain != Domain { rectangle: None, ..Domain::default() }),
        lattice: scenario.lattice,
        waves: scenario.waves,
        exact: scenario.exact.as_ref().map(|exact| Components(["ux", "uy"], exact)),
        load: WrittenLoad::of(scenario),
        force: &scenario.forces,
        initial: start.iter().any(Option::is_some).then_some(WrittenInitialState(start)),
        hole: &scenario.holes,
        region: &scenario.regions,
        outline: scenario.outline.as_ref(),
        segment: &scenario.segments,
        probe: scenario.probes.iter().map(|at| WrittenProbe { at: *at }).collect(),
        cut: scenario.cut.map(|line| WrittenCut { from: line.from, to: line.to }),
        magnify: &scenario.magnify,
        run: scenario.run,
        view: scenario.view.parse().ok().filter(|view: &toml::Table| !view.is_empty()),
    };
    toml::to_string(&file).expect("a scenario holds only tables, numbers and text, which TOML can write")
}

impl Serialize for Components<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().zip(self.1))
    }
}

impl Serialize for WrittenInitialState<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer
            .collect_map(self.0.iter().flatten().flat_map(|Components(names, formulas)| names.iter().zip(*formulas)))
    }
}

impl Serialize for Wall {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Displacement(u) => Components(["ux", "uy"], u).serialize(serializer),
            Self::HalfDisplacement(axis, u) => serializer.collect_map([(["ux", "uy"][*axis], u)]),
            Self::Mixed { held: Axis::X, formulas } => Components(["ux", "ty"], formulas).serialize(serializer),
            Self::Mixed { held: Axis::Y, formulas } => Components(["tx", "uy"], formulas).serialize(serializer),
            Self::Traction(t) => Components(["tx", "ty"], t).serialize(serializer),
            Self::Pressure(pressure) => serializer.collect_map([("pressure", pressure)]),
            Self::Force(total) => serializer.collect_map([("force", total)]),
            named => Self::NAMED.iter().find(|(_, wall)| wall == named).map(|(name, _)| name).serialize(serializer),
        }
    }
}

impl Serialize for Domain {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        if let Some(Rectangle { origin, size }) = self.rectangle {
            map.serialize_entry("origin", &Some(origin).filter(|origin| !is_default(origin)))?;
            map.serialize_entry("width", &size.x)?;
            map.serialize_entry("height", &size.y)?;
        }
        for side in Side::ALL {
            match &self[side] {
                SideCondition::Unmentioned => {}
                SideCondition::Periodic => map.serialize_entry(side.name(), "periodic")?,
                SideCondition::Wall(wall) => map.serialize_entry(side.name(), wall)?,
            }
        }
        map.end()
    }
}

impl Serialize for MagnifyTarget {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        match self {
            Self::Peak => map.serialize_entry("at", "peak")?,
            Self::At(point) => map.serialize_entry("at", point)?,
        }
        map.end()
    }
}

fn add_shape<M: SerializeMap>(map: &mut M, shape: &Shape) -> Result<(), M::Error> {
    match shape {
        Shape::Polygon(polygon) => {
            map.serialize_entry("points", &polygon.points)?;
            if polygon.is_rounded() {
                map.serialize_entry("radii", &polygon.radii)?;
            }
        }
        Shape::Ellipse(Ellipse { centre, radii, angle }) => {
            map.serialize_entry("centre", centre)?;
            if radii.x == radii.y {
                map.serialize_entry("radius", &radii.x)?;
            } else {
                map.serialize_entry("radius", radii)?;
            }
            map.serialize_entry("angle", &Some(angle).filter(|angle| **angle != 0.0))?;
        }
    }
    Ok(())
}

impl Serialize for MaterialRegion {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        add_shape(&mut map, &self.contour.shape)?;
        map.serialize_entry("young", &self.young)?;
        map.serialize_entry("nu", &self.nu)?;
        map.serialize_entry("expansion", &self.expansion)?;
        map.serialize_entry("density", &self.density)?;
        map.end()
    }
}

impl Serialize for Contour {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        add_shape(&mut map, &self.shape)?;
        match &self.walls[..] {
            [wall] => map.serialize_entry("wall", wall)?,
            walls => map.serialize_entry("walls", walls)?,
        }
        map.end()
    }
}

impl Serialize for WallSegment {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("from", &self.line.from)?;
        map.serialize_entry("to", &self.line.to)?;
        map.serialize_entry("wall", &self.wall)?;
        map.end()
    }
}

pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[expect(clippy::trivially_copy_pass_by_ref, reason = "serde passes a reference")]
pub(crate) fn is_one(value: &f64) -> bool {
    *value == 1.0
}
