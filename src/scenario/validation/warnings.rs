//! Warnings about things in a scenario that its author may not have intended.

use crate::error::{Error, Result};
use crate::geometry::{Axis, Region, Side, Vector};
use crate::key::{ContourKey, WallKey};
use crate::notice::Notice;
use crate::number::{brief, brief_point};
use crate::remedy::Remedy;
use crate::scenario::{Scenario, SideCondition, Wall};

impl Scenario {
    /// # Errors
    /// If a segment lies on no wall: its load or its support would be lost.
    pub(crate) fn warnings(&self, region: &Region) -> Result<Vec<Notice>> {
        if self.is_submodel() {
            return Ok(Vec::new());
        }
        let mut notices: Vec<Notice> = Axis::BOTH.into_iter().filter_map(|axis| self.unmentioned_sides(axis)).collect();
        notices.extend(self.walls().filter_map(|(key, wall)| self.half_displacement(key, wall)));
        for index in 0..self.segments.len() {
            notices.extend(self.stray_segment(index, region)?);
        }
        notices.extend(self.absent_walls(region));
        notices.extend(self.unused_keys());
        notices.extend(self.heat_without_effect());
        if self.is_dynamic() && !self.magnify.is_empty() {
            notices.push(Notice::note("Waves cannot be magnified, so the places to magnify have no effect."));
        }
        notices.extend(self.missing_density());
        notices.extend(self.mixed_units());
        notices.extend(self.notice_of_stretch());
        notices.extend(self.lasting_load_on_open_ground());
        if self.vibrates_freely() {
            notices.push(Notice::note("The body vibrates freely in one mode, so its loads are not applied."));
        }
        Ok(notices)
    }

    pub(in crate::scenario) fn may_be_periodic_by_mistake(&self, axis: Axis) -> bool {
        let is_unmentioned = Side::ends_of(axis).iter().all(|side| self.domain[*side] == SideCondition::Unmentioned);
        // An exact solution is checked for periodicity. If it is periodic in both directions, that is no accident.
        let is_plainly_meant =
            self.periodic() == [true; 2] && (self.exact.is_some() || self.is_cell() || !self.has_walls());
        is_unmentioned && self.periodic()[axis] && !is_plainly_meant
    }

    fn unmentioned_sides(&self, axis: Axis) -> Option<Notice> {
        if !self.may_be_periodic_by_mistake(axis) {
            return None;
        }
        let sides = Side::ends_of(axis);
        let [first, second] = sides.map(Side::name);
        let text = format!(
            "The {first} and the {second} are not mentioned, so they are periodic: the body goes on for ever along {}. \
             For open edges write {first} = \"free\" and {second} = \"free\"; to keep this, write \"periodic\".",
            axis.letter()
        );
        Some(Notice::new(text).offering([Remedy::FreeSides(axis), Remedy::PeriodicSides(axis)]))
    }

    fn half_displacement(&self, key: WallKey, wall: &Wall) -> Option<Notice> {
        let Wall::HalfDisplacement(axis, formula) = wall else { return None };
        let other = axis.other().letter();
        let shown = formula.constant().map_or("…".to_owned(), |value| brief(value, 6));
        let given = format!("u{} = {shown}", axis.letter());
        let fact =
            format!("{key} gives only u{}, so u{other} is held at 0 too, and the wall is clamped.", axis.letter());
        let to_clamp = format!("To keep it clamped write {{ {given}, u{other} = 0 }}.");
        if !self.runs_along_an_axis(key) {
            let text = format!("{fact} Only a straight wall along an axis can slide. {to_clamp}");
            return Some(Notice::about(key, text).offering([Remedy::Clamp(key)]));
        }
        let may_be_roller = match key {
            WallKey::Side(side) => side.axis() == *axis && formula.is_zero(),
            _ => formula.is_zero(),
        };
        let roller = if may_be_roller { ", as a \"roller\" does across its wall" } else { "" };
        let text =
            format!("{fact} To hold only u{}{roller}, write {{ {given}, t{other} = 0 }}. {to_clamp}", axis.letter());
        Some(Notice::about(key, text).offering([Remedy::LetSlide(key), Remedy::Clamp(key)]))
    }

    fn stray_segment(&self, index: usize, region: &Region) -> Result<Option<Notice>> {
        let line = self.segments[index].line;
        let slack = self.input_tolerance();
        let near = region.walls_near(line.bounds().grown(slack)).filter(|(_, offset)| *offset == Vector::ZERO);
        let under = near.filter_map(|(number, _)| region.facets()[number].part_under(&line, slack));
        let covered: f64 = under.map(|part| part.length()).sum();
        let key = format!("segment[{}]", index + 1);
        if covered <= region.frame.tolerance() {
            let nearest = region.nearest_wall(line.middle()).map(|wall| brief_point(wall.at, 6));
            let remedy = nearest.map_or("Give the side under it a wall, such as \"free\"".to_owned(), |nearest| {
                format!(
                    "Put both its ends on one; the nearest wall passes through {nearest}. A periodic side is no wall"
                )
            });
            return Err(Error::at_key(&key, format!("lies on no straight wall of the body. {remedy}")));
        }
        Ok((covered < line.length() - slack.min(0.01 * line.length())).then(|| {
            let share = brief(100.0 * covered / line.length(), 3);
            let text = format!("Only {share} % of {key} lies on a wall. Its condition applies to that part alone.");
            Notice::about(&key, text)
        }))
    }

    /// Warns of holes that cut nothing, and of supports and loads whose wall is not part of the boundary.
    fn absent_walls(&self, region: &Region) -> Vec<Notice> {
        let walls: Vec<(WallKey, &Wall)> = self.walls().collect();
        let lengths = region.wall_lengths(walls.len());
        let mut is_idle = vec![true; self.holes.len()];
        for ((key, _), length) in walls.iter().zip(&lengths) {
            if let Some(ContourKey::Hole(index)) = key.contour() {
                is_idle[index] &= *length == 0.0;
            }
        }
        let (left_out, idle): (Vec<usize>, Vec<usize>) = (0..self.holes.len())
            .filter(|index| is_idle[*index])
            .partition(|index| self.is_left_out(&self.holes[*index]));
        let left_out = left_out.split_first().map(|(first, others)| {
            let key = ContourKey::Hole(*first);
            let text = match others.len() {
                0 => format!("{key} is too small for this lattice, so only the magnified boxes have it."),
                more => format!(
                    "{key} and {more} more are too small for this lattice, so only the magnified boxes have them."
                ),
            };
            Notice::about(key, text).into_note()
        });
        let idle_holes = idle.into_iter().map(|index| {
            let key = ContourKey::Hole(index);
            let fact = format!("{key} cuts nothing from the body: it lies outside it, or within another hole.");
            Notice::about(key, format!("{fact} Move or remove it."))
        });
        let idle_holes = left_out.into_iter().chain(idle_holes);
        let is_of_idle_hole = |key: &WallKey| matches!(key.contour(), Some(ContourKey::Hole(index)) if is_idle[index]);
        let absent = walls.iter().zip(&lengths).filter(|(_, length)| **length == 0.0).map(|(wall, _)| wall);
        let missed = absent.filter(|(key, wall)| **wall != Wall::Free && !wall.needs_exact() && !is_of_idle_hole(key));
        let lost = missed.map(|(key, wall)| {
            let what = if wall.is_support() { "support" } else { "load" };
            let text = format!(
                "The {what} of {key} is not applied: that wall is cut away, or the outline, a hole or a segment lies \
                 over it. Put the {what} on the wall that is there."
            );
            Notice::about(key, text)
        });
        idle_holes.chain(lost).collect()
    }
}
