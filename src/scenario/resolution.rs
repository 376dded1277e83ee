//! The number of nodes along the width, and the rows that follow from it.

use super::limits::{MAX_NODES_PER_SIDE, MIN_RESOLUTION};
use super::spelling::same_name;
use super::{Bounds, Contour, Scenario};
use crate::error::{Error, Result};
use crate::geometry::{Axis, Rectangle, Shape, Vector, vector};
use crate::notice::Notice;
use crate::number::{brief, per_cent};
use crate::remedy::Remedy;

/// A periodic pattern may be stretched along y by this share, so that its height is a whole number of cells.
const MOST_STRETCH: f64 = 1e-3;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Resolution {
    Given(usize),
    /// It is chosen when the scenario is solved. Until then this number stands in for it.
    Auto(usize),
    /// What "auto" has come to.
    Chosen(usize),
}

impl Resolution {
    /// What a body without walls gets.
    pub const USUAL: usize = 64;
    pub const AUTO: Self = Self::Auto(Self::USUAL);

    pub fn nodes(self) -> usize {
        let (Self::Given(nodes) | Self::Auto(nodes) | Self::Chosen(nodes)) = self;
        nodes
    }

    /// As it is typed.
    pub fn read(text: &str) -> Result<Self, String> {
        if same_name(text.trim(), "auto") {
            Ok(Self::AUTO)
        } else {
            Bounds::RESOLUTION.read_whole(text).map(Self::Given)
        }
    }

    /// `None` for "auto".
    pub fn given(self) -> Option<usize> {
        if let Self::Given(nodes) = self { Some(nodes) } else { None }
    }
}

/// The number behind "auto" follows from the rest of a scenario, so it is no difference between two.
impl PartialEq for Resolution {
    fn eq(&self, other: &Self) -> bool {
        self.given() == other.given()
    }
}

impl serde::Serialize for Resolution {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.given() {
            Some(nodes) => nodes.serialize(serializer),
            None => serializer.serialize_str("auto"),
        }
    }
}

/// How far a number of cells is from a whole number, as a share of it.
fn misfit(cells: f64) -> f64 {
    (cells.round() / cells - 1.0).abs()
}

fn is_whole(cells: f64) -> bool {
    misfit(cells) <= 1e-9
}

impl Scenario {
    /// The number of nodes along the width.
    pub(crate) fn resolution(&self) -> usize {
        self.lattice.resolution.nodes()
    }

    /// The distance Δx between nodes.
    pub(crate) fn spacing(&self) -> f64 {
        self.rectangle().size.x / self.resolution() as f64
    }

    /// The number of nodes along the height.
    pub(crate) fn rows(&self) -> Result<usize> {
        let resolution = self.resolution();
        self.rows_at(resolution).ok_or_else(|| {
            let cells = self.aspect() * resolution as f64;
            let fault = if cells > MAX_NODES_PER_SIDE as f64 {
                "the limit is 4096 a side"
            } else if self.may_be_stretched() {
                "between a periodic bottom and top it must be a whole number, to within 0.1 %"
            } else {
                "between a periodic bottom and top it must be a whole number"
            };
            let below = (MIN_RESOLUTION..resolution).rev().find(|n| self.rows_at(*n).is_some());
            let fitting: Vec<_> =
                below.into_iter().chain(self.resolution_from(resolution)).map(|n| n.to_string()).collect();
            let remedy = if fitting.is_empty() {
                "No resolution fits: choose a height in a simpler ratio to the width".to_owned()
            } else {
                format!("Use a resolution of {}", fitting.join(" or "))
            };
            let problem = format!("at {resolution} the height is {} cells, and {fault}. {remedy}", brief(cells, 9));
            if cells <= MAX_NODES_PER_SIDE as f64 && self.may_be_periodic_by_mistake(Axis::Y) {
                let problem = format!(
                    "{problem}. They are periodic only because they are not mentioned: for open edges write \
                     bottom = \"free\" and top = \"free\", and any resolution will do"
                );
                return Error::at_key("lattice.resolution", problem).with_remedy(Some(Remedy::FreeSides(Axis::Y)));
            }
            Error::at_key("lattice.resolution", problem)
                .with_remedy(self.nearest_resolution(resolution).map(Remedy::Resolution))
        })
    }

    /// The height over the width.
    fn aspect(&self) -> f64 {
        let size = self.rectangle().size;
        size.y / size.x
    }

    pub(crate) fn rows_at(&self, resolution: usize) -> Option<usize> {
        self.row_counter()(resolution)
    }

    /// A function from the resolution to the number of rows. Unless the body is periodic in y, the last row may reach
    /// past the top.
    fn row_counter(&self) -> impl Fn(usize) -> Option<usize> + use<> {
        let aspect = self.aspect();
        let is_periodic = self.periodic()[Axis::Y];
        let may_be_stretched = self.may_be_stretched();
        move |resolution| {
            let cells = aspect * resolution as f64;
            let is_filled = is_whole(cells) || (may_be_stretched && misfit(cells) <= MOST_STRETCH);
            let rows = if is_filled { cells.round() } else { cells.ceil() };
            let fits = (is_filled || !is_periodic) && (1.0..=MAX_NODES_PER_SIDE as f64).contains(&rows);
            fits.then_some(rows as usize)
        }
    }

    /// The first resolution from `least` upwards that fits the height.
    pub(crate) fn resolution_from(&self, least: usize) -> Option<usize> {
        let rows_at = self.row_counter();
        (least.max(MIN_RESOLUTION)..=MAX_NODES_PER_SIDE).find(|n| rows_at(*n).is_some())
    }

    pub(crate) fn nearest_resolution(&self, wanted: usize) -> Option<usize> {
        let rows_at = self.row_counter();
        (MIN_RESOLUTION..=MAX_NODES_PER_SIDE).filter(|n| rows_at(*n).is_some()).min_by_key(|n| n.abs_diff(wanted))
    }

    /// Like [`Self::nearest_resolution`], but prefers a nearby resolution at which the height is a whole number of
    /// cells. The top then has the same position in its cells on every lattice, so the errors vary more smoothly.
    pub(crate) fn nearest_whole_resolution(&self, wanted: usize) -> Option<usize> {
        let rows_at = self.row_counter();
        let aspect = self.aspect();
        let finest = (wanted + wanted / 5).min(MAX_NODES_PER_SIDE);
        let near = || (wanted - wanted / 5..=finest).filter(|n| rows_at(*n).is_some());
        let whole = near().filter(|n| is_whole(aspect * *n as f64)).min_by_key(|n| n.abs_diff(wanted));
        let least_stretched =
            || near().min_by(|a, b| misfit(aspect * *a as f64).total_cmp(&misfit(aspect * *b as f64)));
        whole.or_else(|| self.may_be_stretched().then(least_stretched)?).or_else(|| self.nearest_resolution(wanted))
    }

    /// A hexagonal pattern has an irrational height, which no lattice fits. A formula of the place could not follow
    /// the stretch, and neither could a segment.
    fn may_be_stretched(&self) -> bool {
        let formulas = || self.exact.iter().flatten().chain(&self.load).chain([&self.temperature]).chain(&self.initial);
        self.periodic()[Axis::Y]
            && (!self.holes.is_empty() || self.is_composite())
            && !self.is_dynamic()
            && self.segments.is_empty()
            && !formulas().any(super::Formula::uses_place)
    }

    /// The height of the lattice over that of the pattern, unless they are equal.
    fn stretch(&self) -> Option<f64> {
        let cells = self.aspect() * self.resolution() as f64;
        (!is_whole(cells) && misfit(cells) <= MOST_STRETCH && self.may_be_stretched()).then(|| cells.round() / cells)
    }

    /// The pattern as its lattice holds it, if that differs. Each shape keeps its share of the area.
    pub(super) fn stretched_to_fit(&self) -> Option<Self> {
        let factors = vector(1.0, self.stretch()?);
        let frame = self.rectangle();
        let moved = |point: Vector| frame.origin + factors * (point - frame.origin);
        let stretch = |Contour { shape, .. }: &mut Contour| {
            *shape = match &*shape {
                Shape::Polygon(polygon) => Shape::Polygon(polygon.mapped(moved)),
                round @ Shape::Ellipse(_) => {
                    round.scaled(factors.y.sqrt()).moved(moved(round.centre()) - round.centre())
                }
            };
        };
        let mut fitted = self.clone();
        fitted.domain.rectangle = Some(Rectangle { size: factors * frame.size, ..frame });
        fitted.holes.iter_mut().chain(fitted.regions.iter_mut().map(|region| &mut region.contour)).for_each(stretch);
        Some(fitted)
    }

    pub(super) fn notice_of_stretch(&self) -> Option<Notice> {
        let stretch = self.stretch()?;
        Some(Notice::note(format!(
            "To be a whole number of cells, the height is taken as {}. That changes it by {}, and each shape keeps its \
             share of the area.",
            brief(stretch * self.rectangle().size.y, 7),
            per_cent((stretch - 1.0).abs(), 1)
        )))
    }
}
