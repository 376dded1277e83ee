//! Seeded bodies such as a student would type: beams, plates, brackets and stepped bars, in mm. They have no lattice
//! settings, so they show what the defaults can do.

use fastrand::Rng;

use super::Scenario;
use crate::error::Result;
use crate::number::round;

/// The modulus, Poisson's ratio and expansion of steel, aluminium, brass, glass and epoxy.
const MATERIALS: [[f64; 3]; 5] =
    [[210e3, 0.3, 12e-6], [70e3, 0.33, 23e-6], [100e3, 0.34, 19e-6], [70e3, 0.22, 9e-6], [3500.0, 0.35, 60e-6]];

struct Student {
    rng: Rng,
    /// The number of the body's own material.
    material: usize,
}

impl Scenario {
    pub(crate) fn ordinary(seed: u64) -> Result<Self> {
        let mut rng = Rng::with_seed(seed);
        let mut student = Student { material: rng.usize(..MATERIALS.len()), rng };
        let plane = if student.one_in(4) { "strain" } else { "stress" };
        let material = values_of(student.material);
        let body = match seed % 4 {
            0 => student.beam(),
            1 => student.plate(),
            2 => student.bracket(),
            _ => student.stepped_bar(),
        };
        let heat = if student.one_in(5) { "load.temperature = 80" } else { "" };
        format!("units = 'mm'\nmaterial = {{ {material}, plane = '{plane}' }}\n{heat}\n{body}").parse()
    }
}

fn values_of(material: usize) -> String {
    let [young, nu, expansion] = MATERIALS[material];
    format!("young = {young:?}, nu = {nu}, expansion = {expansion}")
}

fn round_hole([x, y]: [f64; 2], radius: f64) -> String {
    format!("{{ centre = [{x}, {y}], radius = {radius} }}")
}

impl Student {
    fn one_in(&mut self, count: u8) -> bool {
        self.rng.u8(..count) == 0
    }

    /// A number with two digits, evenly spread on a logarithmic scale.
    fn between(&mut self, low: f64, high: f64) -> f64 {
        round(low * (high / low).powf(self.rng.f64()), 2)
    }

    /// Such a number, between two shares of a length.
    fn share_of(&mut self, length: f64, low: f64, high: f64) -> f64 {
        self.between(low * length, high * length)
    }

    fn region(&mut self, shape: &str) -> String {
        let other = (self.material + self.rng.usize(1..MATERIALS.len())) % MATERIALS.len();
        format!("region = [{{ {shape}, {} }}]", values_of(other))
    }

    /// Up to 50:1. It is clamped, or stands on pins.
    fn beam(&mut self) -> String {
        let length = self.between(50.0, 2000.0);
        let height = self.share_of(length, 0.02, 0.25);
        let pin = self.share_of(height, 0.1, 0.4);
        let on_pins = format!(
            "segment = [{{ from = [0, 0], to = [{pin}, 0], wall = 'pin' }}, \
             {{ from = [{}, 0], to = [{length}, 0], wall = 'sliding-pin' }}]",
            length - pin
        );
        let (sides, supports) = match self.rng.u8(..4) {
            0 => ("left = 'fixed', right = { force = [0, -100] }, top = 'free'", ""),
            1 => ("left = 'fixed', right = 'fixed', top = { pressure = 0.1 }", ""),
            2 => ("left = 'pin', right = { tx = 0, uy = 0 }, top = { pressure = 0.1 }", ""),
            _ => ("left = 'free', right = 'free', top = { pressure = 0.1 }", on_pins.as_str()),
        };
        let feature = match self.rng.u8(..3) {
            0 => String::new(),
            1 => {
                let centre = [self.share_of(length, 0.25, 0.75), height / 2.0];
                format!("hole = [{}]", round_hole(centre, self.share_of(height, 0.12, 0.3)))
            }
            _ => {
                let bond = self.share_of(height, 0.3, 0.8);
                self.region(&format!("points = [[0, {bond}], [{length}, {bond}], [{length}, {height}], [0, {height}]]"))
            }
        };
        format!("domain = {{ width = {length}, height = {height}, {sides}, bottom = 'free' }}\n{supports}\n{feature}")
    }

    /// With up to three holes in a row, a notch in its edge, or an insert.
    fn plate(&mut self) -> String {
        let width = self.between(40.0, 500.0);
        let height = self.share_of(width, 0.33, 1.0);
        let sides = [
            "left = 'fixed', right = { force = [1000, 0] }, bottom = 'free'",
            "left = 'roller', right = { tx = 50, ty = 0 }, bottom = 'roller'",
            "left = 'fixed', right = { force = [0, -500] }, bottom = 'free'",
        ][self.rng.usize(..3)];
        let radius = self.share_of(height, 0.06, 0.2);
        let level = self.share_of(height, 0.4, 0.6);
        let feature = match self.rng.u8(..5) {
            0 => format!("hole = [{}]", round_hole([width / 2.0, height], radius)),
            1 => self.region(&format!("centre = [{}, {level}], radius = {}", width / 2.0, 1.5 * radius)),
            _ => {
                let count = self.rng.u8(1..4);
                let pitch = width / f64::from(count + 1);
                let hole =
                    |number: u8| round_hole([f64::from(number) * pitch, level], radius.min(round(pitch / 3.0, 2)));
                format!("hole = [{}]", (1..=count).map(hole).collect::<Vec<_>>().join(", "))
            }
        };
        format!("domain = {{ width = {width}, height = {height}, {sides}, top = 'free' }}\n{feature}")
    }

    /// An L that hangs from its upper end. Its inner corner is sharp, or has a fillet.
    fn bracket(&mut self) -> String {
        let width = self.between(40.0, 300.0);
        let height = self.share_of(width, 0.6, 1.5);
        let [leg, arm] = [(); 2].map(|()| self.share_of(width.min(height), 0.15, 0.4));
        let fillet = if self.one_in(4) { 0.0 } else { self.share_of(leg.min(arm), 0.2, 0.8) };
        let hole = round_hole([round(width - arm, 3), arm / 2.0], self.share_of(arm, 0.15, 0.25));
        format!(
            "outline.points = [[0, 0], [{width}, 0], [{width}, {arm}], [{leg}, {arm}], [{leg}, {height}], [0, {height}]]
             outline.radii = [0, 0, 0, {fillet}, 0, 0]
             outline.walls = ['free', {{ force = [0, -200] }}, 'free', 'free', 'fixed', 'free']
             hole = [{}]",
            if self.one_in(3) { &hole } else { "" }
        )
    }

    /// With two shoulders. It is pulled, or bent.
    fn stepped_bar(&mut self) -> String {
        let length = self.between(60.0, 400.0);
        let wide = self.share_of(length, 0.08, 0.25);
        let narrow = self.share_of(wide, 0.45, 0.75);
        let step = self.share_of(length, 0.35, 0.6);
        let fillet = if self.one_in(5) { 0.0 } else { self.share_of(wide - narrow, 0.4, 0.9) };
        let force = if self.one_in(2) { "[1000, 0]" } else { "[0, -100]" };
        format!(
            "outline.points = [[0, -{wide}], [{step}, -{wide}], [{step}, -{narrow}], [{length}, -{narrow}], \
                 [{length}, {narrow}], [{step}, {narrow}], [{step}, {wide}], [0, {wide}]]
             outline.radii = [0, 0, {fillet}, 0, 0, {fillet}, 0, 0]
             outline.walls = ['free', 'free', 'free', {{ force = {force} }}, 'free', 'free', 'free', 'fixed']"
        )
    }
}
