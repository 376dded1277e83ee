//! Resizes the body to a typed width or height. They are typed one at a time, so each shape must be solvable.

use crate::analysis::convergence::study::on_some_lattice;
use crate::analysis::lattice_choice::LatticeChooser;
use crate::app::state::State;
use crate::geometry::Vector;
use crate::number::{round, typeset};
use crate::scenario::Scenario;

/// If a new width gives an aspect ratio above this, the height is scaled too, until the user types a new height.
const MOST_SLENDER: f64 = 600.0;
/// The same for an outline, whose corners would become needles.
const MOST_SLENDER_OUTLINE: f64 = 60.0;

/// A resolution that gives about as many nodes as before. `None` if no lattice fits.
fn fitting_resolution(before: &Scenario, resized: &Scenario) -> Option<usize> {
    let aspect = |scenario: &Scenario| scenario.rectangle().size.x / scenario.rectangle().size.y;
    let wanted = before.resolution() as f64 * (aspect(resized) / aspect(before)).sqrt();
    let valid = on_some_lattice(resized).ok()?;
    LatticeChooser::new(&valid, &valid.region()).near(wanted)
}

impl State {
    pub(in crate::app) fn resize(&mut self, size: Vector) {
        let before = self.document.scenario.clone();
        let old_size = before.rectangle().size;
        if before.rectangle().area() == 0.0 {
            return self
                .messages
                .tell("The points of the outline lie on one line, so it cannot be resized. Move one aside.");
        }
        let with_size = |size: Vector| {
            let mut resized = before.clone();
            resized.resize(size);
            resized
        };
        let mut resized = with_size(size);
        let most_slender = if before.outline.is_some() { MOST_SLENDER_OUTLINE } else { MOST_SLENDER };
        let is_odd =
            size.max_element() > most_slender * size.min_element() || fitting_resolution(&before, &resized).is_none();
        if is_odd && size.y == old_size.y {
            let height = round(old_size.y * size.x / old_size.x, 12);
            resized = with_size(Vector::new(size.x, height));
            self.messages.tell(format!(
                "The height is now {}, which keeps the shape. Type another if you wish.",
                typeset(height, 6)
            ));
        } else if !(before.holes.is_empty()
            && before.regions.is_empty()
            && before.forces.is_empty()
            && before.segments.is_empty())
        {
            self.messages.tell("Holes, regions, forces and segments have moved with the body.");
        }
        if before.lattice.resolution.given().is_some()
            && let Some(fitting) = fitting_resolution(&before, &resized)
        {
            resized = resized.with_resolution(fitting);
        }
        self.document.scenario = resized;
    }
}
