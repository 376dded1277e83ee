use crate::geometry::vector;
use crate::key::{ContourKey, WallKey};
use crate::remedy::Remedy;
use crate::scenario::{Scenario, Wall};
use crate::testing::scenario;

const HOLE: ContourKey = ContourKey::Hole(0);

fn with_square_hole(walls: &str) -> Scenario {
    scenario(&format!(
        "material.nu = 0.3\n[[hole]]\npoints = [[0.2, 0.2], [0.7, 0.2], [0.7, 0.4], [0.2, 0.4]]\n{walls}"
    ))
}

#[test]
fn sharing_a_wall_out_and_joining_it_again_changes_nothing() {
    for wall in ["{ force = [100, -7] }", "{ pressure = 3 }", "'fixed'"] {
        let before = with_square_hole(&format!("wall = {wall}"));
        let mut edited = before.clone();
        edited.holes[0].give_each_edge_a_wall();
        let mut as_ellipse = edited.clone();
        edited.holes[0].give_the_rim_one_wall();
        assert_eq!(edited, before);
        as_ellipse.switch_shape(HOLE);
        assert!(!as_ellipse.holes[0].is_polygon() && as_ellipse.holes[0].walls == before.holes[0].walls);
    }
}

#[test]
fn walls_that_differ_are_never_joined() {
    for walls in [
        "['free', 'fixed', 'free', 'free']",
        "[{ force = [1, 0] }, { force = [1, 0] }, { force = [1, 0] }, { force = [1, 0] }]",
    ] {
        let before = with_square_hole(&format!("walls = {walls}"));
        let mut edited = before.clone();
        edited.holes[0].give_the_rim_one_wall();
        edited.switch_shape(HOLE);
        assert_eq!(edited, before);
    }
}

#[test]
fn removing_a_corner_loses_no_load() {
    let mut edited = with_square_hole("walls = ['fixed', { force = [0, 5] }, 'free', 'free']");
    edited.remove_corner(HOLE, 1);
    assert_eq!(edited.wall(WallKey::Edge(HOLE, 0)), Some(Wall::Fixed));
    assert_eq!(
        (&edited.segments[0].wall, edited.segments[0].line.to),
        (&Wall::Force(vector(0.0, 5.0)), vector(0.7, 0.4))
    );
}

#[test]
fn a_body_without_area_is_not_resized() {
    let before = Scenario::parse_draft("material.nu = 0.3\noutline.points = [[0, 0], [1, 0], [2, 0]]").unwrap();
    let mut edited = before.clone();
    edited.resize(vector(2.0, 1.0));
    assert_eq!(edited, before);
    edited.move_corner(ContourKey::Outline, 1, vector(f64::NAN, 0.0));
    assert!(before.has_only_finite_numbers() && !edited.has_only_finite_numbers());
}

#[test]
fn waves_in_real_units_ask_for_their_density() {
    let remedies = |material: &str| {
        let notice = scenario(&format!("material = {{ nu = 0.3, {material} }}\n[waves]")).missing_density();
        notice.map(|notice| notice.remedies)
    };
    assert_eq!(remedies("young = 210e3"), Some(vec![Remedy::Density(7.85e-9), Remedy::Density(1.0)]));
    assert_eq!([remedies("young = 210e3, density = 1"), remedies("young = 1")], [None, None]);
}

#[test]
fn probes_and_the_cut_follow_a_resize() {
    let mut beam = scenario(include_str!("../../../tests/formats/format-1-pins.toml"));
    beam.resize(vector(300.0, 20.0));
    assert_eq!(beam.probes, [vector(150.0, 10.0), vector(75.0, 0.0)]);
    assert_eq!(beam.cut.map(|cut| [cut.from, cut.to]), Some([vector(150.0, 0.0), vector(150.0, 20.0)]));
}

#[test]
fn what_lies_on_a_hole_stays_there_through_a_resize() {
    let mut plate = crate::testing::scenario(
        "material.nu = 0.3\ndomain = { width = 10, height = 10, left = 'fixed', right = 'free', top = 'free', bottom = 'free' }
         hole = [{ points = [[4, 4], [6, 4], [6, 6], [4, 6]] }]\nprobe = [{ at = [6, 5] }, { at = [8, 5] }]
         segment = [{ from = [6, 4.5], to = [6, 5.5], wall = { pressure = 1 } }]",
    );
    plate.resize(vector(30.0, 10.0));
    assert_eq!(plate.probes, [vector(16.0, 5.0), vector(24.0, 5.0)]);
    assert_eq!([plate.segments[0].line.from, plate.segments[0].line.to], [vector(16.0, 4.5), vector(16.0, 5.5)]);
    assert!(plate.remove_hole_with_its_walls(0) && plate.segments.is_empty());
}

#[test]
fn plane_strain_brings_the_ratio_of_a_region_into_range_too() {
    let mut body =
        crate::testing::scenario("material.nu = 0.3\nregion = [{ centre = [0.5, 0.5], radius = 0.2, nu = 0.6 }]");
    assert!(body.set_plane(crate::scenario::Plane::Strain));
    assert_eq!([body.material.nu, body.regions[0].nu.unwrap()], [0.3, 0.375]);
    assert_eq!(body.to_toml().parse(), Ok(body));
}
