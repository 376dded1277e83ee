//! From a [`Scenario`] to TOML text.

use serde::Serialize;
use serde::ser::{SerializeMap, Serializer};

use super::formula::Formula;
use super::{Domain, Ellipse, FORMAT, Force, LatticeSettings, Material, RunSettings, Scenario, Side, Wall};

#[derive(Serialize)]
struct File<'a> {
    format: u32,
    #[serde(skip_serializing_if = "str::is_empty")]
    title: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    description: &'a str,
    material: Material,
    domain: &'a Domain,
    lattice: LatticeSettings,
    exact: Option<Components<'a>>,
    load: Option<Components<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    force: &'a [Force],
    initial: Option<Components<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    hole: &'a [Ellipse],
    outline: Option<&'a Ellipse>,
    run: RunSettings,
}

/// Two formulas under their keys.
struct Components<'a>([&'static str; 2], &'a [Formula; 2]);

pub(super) fn to_toml(scenario: &Scenario) -> String {
    let given = |names, formulas| (formulas != &<[Formula; 2]>::default()).then_some(Components(names, formulas));
    let file = File {
        format: FORMAT,
        title: &scenario.title,
        description: &scenario.description,
        material: scenario.material,
        domain: &scenario.domain,
        lattice: scenario.lattice,
        exact: scenario.exact.as_ref().map(|exact| Components(["ux", "uy"], exact)),
        load: given(["bx", "by"], &scenario.load),
        force: &scenario.forces,
        initial: given(["ux", "uy"], &scenario.initial),
        hole: &scenario.holes,
        outline: scenario.outline.as_ref(),
        run: scenario.run,
    };
    toml::to_string(&file).expect("a scenario holds only tables, numbers and text, which TOML can write")
}

impl Serialize for Components<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().zip(self.1))
    }
}

impl Serialize for Wall {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Displacement(u) => Components(["ux", "uy"], u).serialize(serializer),
            Self::Traction(t) => Components(["tx", "ty"], t).serialize(serializer),
            Self::Pressure(pressure) => serializer.collect_map([("pressure", pressure)]),
            named => Self::NAMED.iter().find(|(_, wall)| wall == named).map(|(name, _)| name).serialize(serializer),
        }
    }
}

impl Serialize for Domain {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("width", &self.width)?;
        map.serialize_entry("height", &self.height)?;
        for (side, wall) in Side::ALL.iter().zip(&self.sides) {
            map.serialize_entry(side.name(), wall)?;
        }
        map.end()
    }
}

impl Serialize for Ellipse {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("centre", &self.centre)?;
        if self.radii[0] == self.radii[1] {
            map.serialize_entry("radius", &self.radii[0])?;
        } else {
            map.serialize_entry("radius", &self.radii)?;
        }
        map.serialize_entry("angle", &Some(self.angle).filter(|angle| *angle != 0.0))?;
        map.serialize_entry("wall", &self.wall)?;
        map.end()
    }
}
