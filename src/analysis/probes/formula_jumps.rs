//! The jumps in formulas that make the stress infinite. They are the same as for a segment or a region in their place.

use super::corners::{NOTICED_JUMP, SingularKind, Singularity, WedgeFace, exponent_between};
use crate::analysis::wall_stress::pieces::{Break, BreakKind, SQUARE, SteadyBody};
use crate::geometry::Vector;
use crate::scenario::Wall;
use crate::solver::FieldSizes;
use crate::solver::loads::jumps::{self, JumpChord};

/// `largest` holds the largest displacement and the peak stress of the solution. Jumps are measured against them.
pub(super) fn singularities(body: &SteadyBody, largest: FieldSizes) -> Vec<Singularity> {
    let mut found = Vec::new();
    for piece in &body.pieces {
        let part = body.part(piece);
        let conditions = part.conditions();
        let per_degree = part.material.planar_young() * part.material.planar_expansion().abs();
        let is_noticed = |jump: &JumpChord| per_degree * jump.step > NOTICED_JUMP * largest.stress;
        for Break { at, kind } in &piece.breaks {
            let exponent = match kind {
                BreakKind::Load(jump, point) => {
                    let holds = conditions[point.wall].holds(point.normal);
                    let is_pressure = matches!(conditions[point.wall], Wall::Pressure(_));
                    let faces = [jump.before, jump.after].map(|value| WedgeFace {
                        normal: point.normal,
                        holds,
                        value: if is_pressure { -value.x * point.normal } else { value },
                    });
                    exponent_between(&faces, part.material.planar_nu(), largest)
                }
                BreakKind::Heat(jump, point) => {
                    let can_slide =
                        conditions[point.wall].holds(point.normal) != [true; 2] && part.bond(point.wall).is_none();
                    let is_square = jump.line.normal().dot(point.normal).abs() < SQUARE;
                    (is_noticed(jump) && !(can_slide && is_square)).then_some(1.0)
                }
                _ => None,
            };
            let kind = if let BreakKind::Heat(..) = kind { SingularKind::Heat } else { SingularKind::EndOfCondition };
            found.extend(exponent.map(|exponent| Singularity { at: body.in_the_frame(*at), exponent, kind }));
        }
        let spacing = part.grid.dx;
        let corners = jumps::corners(&piece.jumps, spacing).into_iter().filter(is_noticed).map(|jump| jump.line.to);
        let inside = corners.filter(|at| part.region.contains(*at));
        found.extend(inside.map(|at| Singularity {
            at: tidied(body.in_the_frame(at), spacing),
            exponent: 1.0,
            kind: SingularKind::Heat,
        }));
    }
    found
}

/// Without the digits that are only the error of the search.
fn tidied(at: Vector, spacing: f64) -> Vector {
    let last_digit = 10f64.powf((spacing / 2000.0).log10().floor());
    (at / last_digit).round() * last_digit
}
