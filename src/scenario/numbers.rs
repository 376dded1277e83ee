//! Every number of a scenario by its key, so that any of them can be swept.

use super::formula::Formula;
use super::spelling::{excerpt, same_name};
use super::{Bounds, Dimension, ETilde, MeanLoad, Resolution, Scenario, Wall};
use crate::error::{Error, Result};
use crate::geometry::{Axis, Ellipse, Shape, Vector};
use crate::key::{ContourKey, Key, WallKey};
use crate::number::round;
use crate::scheme::optimum::USUAL_E_TILDE;
use crate::scheme::{Acceleration, Tau4};

/// The keys that begin with this are in no file. They resize the body with all that is in it, as the window does.
const OF_THE_WHOLE_BODY: &str = "body.";

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct ScenarioNumber {
    /// As messages spell it, such as `hole[1].centre[2]`.
    pub key: String,
    /// As the window names it, such as "hole 1 centre y".
    pub name: String,
    pub dimension: Dimension,
    /// For "auto", a typical value.
    pub value: f64,
}

impl ScenarioNumber {
    /// The last name in the key: `centre` for `hole[1].centre[2]`.
    pub fn last_name(&self) -> &str {
        let last = self.key.rsplit('.').next().unwrap_or_default();
        last.split('[').next().unwrap_or_default()
    }

    pub fn resizes_the_body(&self) -> bool {
        self.key.starts_with(OF_THE_WHOLE_BODY)
    }
}

fn name_of(key: &str) -> String {
    const SYMBOLS: [(&str, &str); 9] = [
        ("nu", "ν"),
        ("young", "modulus E"),
        ("theta", "θ"),
        ("tau3", "τ₃"),
        ("tau4", "τ₄"),
        ("resolution", "resolution N"),
        ("drag", "damping"),
        ("radii", "radius of corner"),
        ("points", "corner"),
    ];
    let words = Key::new(key).in_words();
    let word = |word: &str| SYMBOLS.iter().find(|(plain, _)| *plain == word).map_or(word, |found| found.1).to_owned();
    words.trim_start_matches("the ").split(' ').map(word).collect::<Vec<_>>().join(" ")
}

/// Is shown each number, and may answer with a new value for it.
struct Visitor<'a>(&'a mut dyn FnMut(ScenarioNumber) -> Option<f64>);

impl Visitor<'_> {
    fn ask(&mut self, key: &str, dimension: Dimension, value: f64) -> Option<f64> {
        (self.0)(ScenarioNumber { key: key.to_owned(), name: name_of(key), dimension, value })
    }

    fn number(&mut self, key: &str, dimension: Dimension, value: &mut f64) {
        *value = self.ask(key, dimension, *value).unwrap_or(*value);
    }

    /// A number that may be left out, and then is `usual`.
    fn optional(&mut self, key: &str, dimension: Dimension, value: &mut Option<f64>, usual: f64) {
        *value = self.ask(key, dimension, value.unwrap_or(usual)).or(*value);
    }

    fn components(&mut self, key: &str, dimension: Dimension, names: &[&str], values: &mut [f64]) {
        for (index, (name, value)) in names.iter().zip(values).enumerate() {
            let name = format!("{} {name}", name_of(key));
            let number = ScenarioNumber { key: format!("{key}[{}]", index + 1), name, dimension, value: *value };
            *value = (self.0)(number).unwrap_or(*value);
        }
    }

    fn vector(&mut self, key: &str, dimension: Dimension, vector: &mut Vector) {
        self.components(key, dimension, &["x", "y"], AsMut::<[f64; 2]>::as_mut(vector));
    }

    /// Only a formula that is a plain number counts.
    fn formula(&mut self, key: &str, dimension: Dimension, formula: &mut Formula) {
        let value = formula.constant().filter(|value| value.is_finite());
        if let Some(new) = value.and_then(|value| self.ask(key, dimension, value)) {
            *formula = Formula::number(new);
        }
    }

    fn shape(&mut self, key: ContourKey, shape: &mut Shape) {
        match shape {
            Shape::Ellipse(ellipse) => self.ellipse(key, ellipse),
            Shape::Polygon(polygon) => {
                for (index, (point, radius)) in polygon.points.iter_mut().zip(&mut polygon.radii).enumerate() {
                    self.vector(&format!("{key}.points[{}]", index + 1), Dimension::Length, point);
                    self.number(&format!("{key}.radii[{}]", index + 1), Dimension::Length, radius);
                }
            }
        }
    }

    fn ellipse(&mut self, key: ContourKey, Ellipse { centre, radii, angle }: &mut Ellipse) {
        if radii.x == radii.y {
            for (name, radii_in_it) in [("diameter", 2.0), ("radius", 1.0)] {
                let new = self.ask(&format!("{key}.{name}"), Dimension::Length, radii_in_it * radii.x);
                *radii = new.map_or(*radii, |new| Vector::splat(new / radii_in_it));
            }
        }
        self.vector(&format!("{key}.radius"), Dimension::Length, radii);
        self.vector(&format!("{key}.centre"), Dimension::Length, centre);
        self.number(&format!("{key}.angle"), Dimension::Pure, angle);
    }

    fn wall(&mut self, key: WallKey, wall: &mut Wall) {
        let names: &[&str] = match wall {
            Wall::Force(total) => return self.vector(&format!("{key}.force"), Dimension::Force, total),
            Wall::Displacement(_) => &["ux", "uy"],
            Wall::HalfDisplacement(Axis::X, _) => &["ux"],
            Wall::HalfDisplacement(Axis::Y, _) => &["uy"],
            Wall::Mixed { held: Axis::X, .. } => &["ux", "ty"],
            Wall::Mixed { held: Axis::Y, .. } => &["tx", "uy"],
            Wall::Traction(_) => &["tx", "ty"],
            _ => &["pressure"],
        };
        for (name, formula) in names.iter().zip(wall.formulas_mut()) {
            let dimension = if name.starts_with('u') { Dimension::Length } else { Dimension::Stress };
            self.formula(&format!("{key}.{name}"), dimension, formula);
        }
    }
}

impl Scenario {
    pub(crate) fn numbers(&self) -> Vec<ScenarioNumber> {
        let mut numbers = Vec::new();
        self.clone().visit(&mut Visitor(&mut |number| {
            numbers.push(number);
            None
        }));
        numbers
    }

    /// # Errors
    /// If the scenario has no such number. The message names the nearest key that it has.
    pub(crate) fn number(&self, key: &str) -> Result<ScenarioNumber> {
        let numbers = self.numbers();
        let found = numbers.iter().find(|number| same_name(key, &number.key)).cloned();
        found.ok_or_else(|| {
            let nearest = super::spelling::nearest_path(key, numbers.iter().map(|number| number.key.as_str()));
            Error::input(format!(
                "\"{}\" is not a number of this scenario; did you mean {}? A formula counts only if it is a plain number",
                excerpt(key),
                nearest.unwrap_or_default()
            ))
        })
    }

    /// The same scenario with another value for one number. Its key is spelt as in messages, such as `material.nu`,
    /// `hole[1].radius` or `domain.right.force[2]`.
    ///
    /// # Errors
    /// If the scenario has no such number, or if a resolution is not a whole number.
    pub fn with_number(mut self, key: &str, value: f64) -> Result<Self> {
        let key = self.number(key)?.key;
        Bounds::ANY.check(&key, value)?;
        if key == "lattice.resolution" {
            Bounds::RESOLUTION.read_whole(&value.to_string()).map_err(|problem| Error::at_key(&key, problem))?;
        } else if key.starts_with(OF_THE_WHOLE_BODY) {
            Bounds::POSITIVE.check(&key, value)?;
        }
        self.visit(&mut Visitor(&mut |number| (number.key == key).then_some(value)));
        Ok(self)
    }

    /// The numbers that differ in `edited`. One that others follow comes before those.
    pub(crate) fn numbers_changed_in(&self, edited: &Self) -> Vec<ScenarioNumber> {
        let after = edited.numbers();
        let has_changed = |old: &ScenarioNumber| after.iter().any(|new| new.key == old.key && new.value != old.value);
        self.numbers().into_iter().filter(has_changed).collect()
    }

    fn visit(&mut self, visitor: &mut Visitor) {
        self.visit_material(visitor);
        self.visit_shapes(visitor);
        self.visit_loads(visitor);
        self.visit_size(visitor);
        if self.is_dynamic() {
            self.visit_waves(visitor);
        } else {
            self.visit_rates(visitor);
        }
        if let Some(nodes) = visitor.ask("lattice.resolution", Dimension::Pure, self.resolution() as f64) {
            self.lattice.resolution = Resolution::Given(nodes as usize);
        }
        self.visit_instruments(visitor);
    }

    fn visit_material(&mut self, visitor: &mut Visitor) {
        let material = &mut self.material;
        visitor.number("material.nu", Dimension::Pure, &mut material.nu);
        visitor.number("material.young", Dimension::Stress, &mut material.young);
        visitor.number("material.thickness", Dimension::Length, &mut material.thickness);
        visitor.number("material.expansion", Dimension::PerDegree, &mut material.expansion);
        visitor.optional("material.density", Dimension::Density, &mut material.density, 1.0);
    }

    fn visit_shapes(&mut self, visitor: &mut Visitor) {
        for (index, hole) in self.holes.iter_mut().enumerate() {
            visitor.shape(ContourKey::Hole(index), &mut hole.shape);
        }
        let body = self.material;
        for (index, region) in self.regions.iter_mut().enumerate() {
            let key = ContourKey::Region(index);
            visitor.optional(&format!("{key}.young"), Dimension::Stress, &mut region.young, body.young);
            visitor.optional(&format!("{key}.nu"), Dimension::Pure, &mut region.nu, body.nu);
            visitor.optional(&format!("{key}.expansion"), Dimension::PerDegree, &mut region.expansion, body.expansion);
            visitor.optional(&format!("{key}.density"), Dimension::Density, &mut region.density, body.density());
            visitor.shape(key, &mut region.contour.shape);
        }
        if let Some(outline) = &mut self.outline {
            visitor.shape(ContourKey::Outline, &mut outline.shape);
        }
        for (index, segment) in self.segments.iter_mut().enumerate() {
            visitor.vector(&format!("segment[{}].from", index + 1), Dimension::Length, &mut segment.line.from);
            visitor.vector(&format!("segment[{}].to", index + 1), Dimension::Length, &mut segment.line.to);
        }
    }

    fn visit_loads(&mut self, visitor: &mut Visitor) {
        for key in self.walls().map(|(key, _)| key).collect::<Vec<_>>() {
            if let Some(wall) = self.wall_mut(key) {
                visitor.wall(key, wall);
            }
        }
        for (index, force) in self.forces.iter_mut().enumerate() {
            let key = format!("force[{}]", index + 1);
            visitor.vector(&format!("{key}.force"), Dimension::Force, &mut force.total);
            visitor.vector(&format!("{key}.at"), Dimension::Length, &mut force.at);
            visitor.number(&format!("{key}.radius"), Dimension::Length, &mut force.radius);
        }
        // With an exact solution, the load follows from it.
        if self.exact.is_none() {
            visitor.formula("load.bx", Dimension::ForcePerVolume, &mut self.load[0]);
            visitor.formula("load.by", Dimension::ForcePerVolume, &mut self.load[1]);
            visitor.formula("load.temperature", Dimension::Temperature, &mut self.temperature);
        }
        if let Some(load) = &mut self.mean_load {
            let key = load.key();
            let (dimension, values) = match load {
                MeanLoad::Strain(values) => (Dimension::Pure, values),
                MeanLoad::Stress(values) => (Dimension::Stress, values),
            };
            visitor.components(key, dimension, &["xx", "yy", "xy"], AsMut::<[f64; 3]>::as_mut(values));
        }
    }

    fn visit_size(&mut self, visitor: &mut Visitor) {
        let mut size = self.rectangle().size;
        if let Some(span) = self.span_of_pins()
            && let Some(new) = visitor.ask("body.span", Dimension::Length, span)
        {
            size.x = round(new * size.x / span, 12);
        }
        visitor.number("body.width", Dimension::Length, &mut size.x);
        visitor.number("body.height", Dimension::Length, &mut size.y);
        if size != self.rectangle().size {
            self.resize(size);
        }
        if let Some(frame) = &mut self.domain.rectangle {
            visitor.number("domain.width", Dimension::Length, &mut frame.size.x);
            visitor.number("domain.height", Dimension::Length, &mut frame.size.y);
            visitor.vector("domain.origin", Dimension::Length, &mut frame.origin);
        }
    }

    fn visit_rates(&mut self, visitor: &mut Visitor) {
        let tau4 = self.tau4().value(0.5);
        let lattice = &mut self.lattice;
        let e_tilde = if let ETilde::Value(value) = lattice.e_tilde { value } else { USUAL_E_TILDE };
        if let Some(value) = visitor.ask("lattice.e_tilde", Dimension::Pure, e_tilde) {
            lattice.e_tilde = ETilde::Value(value);
        }
        if let Some(factor) = visitor.ask("lattice.acceleration", Dimension::Pure, lattice.acceleration.fixed_factor())
        {
            lattice.acceleration = Acceleration::Factor(factor);
        }
        visitor.number("lattice.theta", Dimension::Pure, &mut lattice.theta);
        visitor.number("lattice.tau3", Dimension::Pure, &mut lattice.tau3);
        lattice.tau4 = visitor.ask("lattice.tau4", Dimension::Pure, tau4).map(Tau4::Fixed).or(lattice.tau4);
        visitor.number("run.tolerance", Dimension::Pure, &mut self.run.tolerance);
    }

    fn visit_waves(&mut self, visitor: &mut Visitor) {
        let duration = self.duration();
        let Some(waves) = &mut self.waves else { return };
        visitor.number("waves.courant", Dimension::Pure, &mut waves.courant);
        visitor.optional("waves.duration", Dimension::Time, &mut waves.duration, duration);
        visitor.number("waves.drag", Dimension::Rate, &mut waves.drag);
        if let Some(sponge) = &mut waves.sponge {
            visitor.number("waves.sponge", Dimension::Length, sponge);
        }
    }

    fn visit_instruments(&mut self, visitor: &mut Visitor) {
        for (index, at) in self.probes.iter_mut().enumerate() {
            visitor.vector(&format!("probe[{}].at", index + 1), Dimension::Length, at);
        }
        if let Some(cut) = &mut self.cut {
            visitor.vector("cut.from", Dimension::Length, &mut cut.from);
            visitor.vector("cut.to", Dimension::Length, &mut cut.to);
        }
    }
}
