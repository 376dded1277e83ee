use crate::geometry::{Ellipse, Shape, Side, vector};
use crate::key::{ContourKey, WallKey};
use crate::scenario::formula::Formula;
use crate::scenario::presets::PRESETS;
use crate::scenario::{Contour, Scenario, Wall};
use crate::testing::scenario;

const BY_HAND: &str = r#"# My plate, for the exercise sheet.
title = 'Plate'

[Lattice]
resolution = 40   # coarse on purpose
theta = "1/3"

# In mm and MPa.
[material]
nu = 0,3          # steel
young = 210e3
thickness = 5 # as delivered

[domain]
width = 200
height = 100
left = "Fixed"
right = { ty = -4 }  # the load
bottom = "free"
top = "free"

# The bolt.
[[hole]]
centre = [50, "100/2"]
radius = 10

# The window.
[[hole]]
centre = [150, 50]
radius = 20   # large
"#;

/// The lines that a change takes out of the text, and those that it puts in.
#[track_caller]
fn changes(edit: impl FnOnce(&mut Scenario)) -> [Vec<String>; 2] {
    let mut edited = scenario(BY_HAND);
    edit(&mut edited);
    let text = edited.written_into(BY_HAND);
    assert_eq!(scenario(&text), edited);
    let only_in =
        |a: &str, b: &str| a.lines().filter(|line| !b.lines().any(|other| other == *line)).map(String::from).collect();
    [only_in(BY_HAND, &text), only_in(&text, BY_HAND)]
}

#[test]
fn only_the_edited_lines_change() {
    assert_eq!(scenario(BY_HAND).written_into(BY_HAND), BY_HAND);
    let finer = scenario(BY_HAND).with_resolution(80).written_into(BY_HAND);
    assert_eq!(finer, BY_HAND.replace("= 40 ", "= 80 "));
    assert_eq!(changes(|edited| edited.material.nu = 0.25)[1], ["nu = 0.25          # steel"]);
    assert_eq!(changes(|edited| edited.material.thickness = 1.0)[1], ["thickness = 1 # as delivered"]);
    assert_eq!(changes(|edited| edited.run.tolerance = 1e-6), [vec![], vec!["[run]", "tolerance = 1e-6"]]);
    let moved = changes(|edited| edited.holes[0].shape = edited.holes[0].shape.moved(vector(5.0, 0.0)));
    assert_eq!(moved[1], [r#"centre = [55, "100/2"]"#]);
    assert_eq!(
        changes(|edited| _ = edited.holes.remove(0)),
        [vec!["# The bolt.", r#"centre = [50, "100/2"]"#, "radius = 10"], vec![]]
    );
    let pushed = changes(|edited| edited.set_wall(WallKey::Side(Side::Right), Some(Wall::Force(vector(0.0, -1.5)))));
    assert_eq!(pushed[1], ["right = { force = [0, -1.5] }  # the load"]);
}

#[test]
fn the_line_ends_and_the_words_round_a_code_block_stay() {
    let original = format!("Here it is:\n```toml\n{BY_HAND}```\nGood luck, größer!\n").replace('\n', "\r\n");
    let expected = original.replace("= 40 ", "= 80 ");
    assert_eq!(scenario(BY_HAND).with_resolution(80).written_into(&original), expected);
}

fn edit_at_random(edited: &mut Scenario, rng: &mut fastrand::Rng) {
    let frame = edited.rectangle();
    let place = frame.point(vector(rng.f64(), rng.f64()));
    let formulas = || ["x", "2"].map(|text| Formula::parse(text).unwrap());
    let walls = [Wall::Fixed, Wall::Force(place), Wall::Traction(formulas()), Wall::Displacement(formulas())];
    let wall = walls[rng.usize(..4)].clone();
    match rng.u8(..10) {
        0 => edited.material.young = rng.f64() + 0.5,
        1 => edited.holes.push(Contour::new(Shape::Ellipse(Ellipse::circle(place, 0.1)), wall)),
        2 if !edited.holes.is_empty() => _ = edited.holes.remove(rng.usize(..edited.holes.len())),
        3 => edited.set_wall(WallKey::Side(Side::ALL[rng.usize(..4)]), rng.bool().then_some(wall)),
        4 => edited.set_wall(WallKey::Edge(ContourKey::Outline, rng.usize(..3)), Some(wall)),
        5 => edited.move_corner(ContourKey::Outline, rng.usize(..3), place),
        6 => edited.add_corner(ContourKey::Outline, rng.usize(..3), place),
        7 => edited.remove_corner(ContourKey::Outline, rng.usize(..3)),
        8 => edited.resize(frame.size * vector(2.0, 0.5)),
        _ => edited.title = rng.choice(["", "12", "a \"b\"\nc"]).unwrap().to_owned(),
    }
}

#[test]
fn any_edit_can_be_patched_in() {
    let inline = "# All on few lines.\nmaterial.nu = 0.3\nhole = [{ centre = [0.5, 0.5], radius = 0.1 }]\n\
                  domain = { left = 'fixed', right = { tx = 1 }, bottom = 'free', top = 'free' }\n";
    let standard = PRESETS.iter().map(|preset| preset.scenario().to_toml());
    let mut rng = fastrand::Rng::with_seed(14);
    for start in standard.chain([BY_HAND.to_owned(), inline.to_owned()]) {
        let mut text = start.clone();
        let mut edited = scenario(&start);
        for _ in 0..25 {
            (0..rng.u8(1..4)).for_each(|_| edit_at_random(&mut edited, &mut rng));
            text = edited.patched_into(&text).unwrap_or_else(|| panic!("{text}\ncannot become\n{}", edited.to_toml()));
        }
        assert_eq!(text.contains("# coarse on purpose"), start == BY_HAND);
    }
}

const COMMENTED: &str = r#"# Header of the file.
title = "Bracket" # its name

# This stands apart.

[material]
nu = 0.3 # nu
density = 2 # density

[outline]
points = [ # anticlockwise
    [0, 0], # point 1
    [4, 0], # point 2
    # The tip.
    [9, 1], # point 3
    [10, 5], # point 4
    [7, 8], # point 5
    [3, 9], # point 6
    [0, 10] # point 7
]
walls = [
    "free", # edge 1
    "free", # edge 2
    "free", # edge 3
    "free", # edge 4
    "free", # edge 5
    "free", # edge 6
    "fixed", # edge 7
]

# On the holes.

[[hole]] # hole 1
centre = [2, 2] # centre 1
radius = 0.5 # radius 1

[[hole]] # hole 2
points = [[4, 4], [5, 4], [5, 5]] # points 2
# Its wall.
wall = "free" # wall 2

[[segment]]
from = [0, 3] # from
to = [0, 4] # to
[segment.wall] # its wall
tx = 1 # tx
"#;

/// The line that ends with this comment, without the comment.
fn beside<'a>(text: &'a str, comment: &str) -> Option<&'a str> {
    text.lines()
        .find_map(|line| line.strip_suffix(&format!("# {comment}")))
        .map(|code| code.trim().trim_end_matches(','))
}

#[test]
fn a_comment_stays_beside_its_line_for_as_long_as_that_exists() {
    let outline = ContourKey::Outline;
    for seed in 0..60 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut text = COMMENTED.to_owned();
        let mut edited = scenario(COMMENTED);
        // The number that each corner and each hole had at first.
        let mut corners: Vec<Option<usize>> = (1..=7).map(Some).collect();
        let mut holes = vec![1, 2];
        for _ in 0..8 {
            let corner = rng.usize(..corners.len());
            let place = edited.corners(outline)[corner] + vector(rng.f64(), rng.f64());
            match rng.u8(..8) {
                0 if corners.len() > 3 => {
                    edited.remove_corner(outline, corner);
                    corners.remove(corner);
                }
                1 => {
                    edited.add_corner(outline, corner, place);
                    corners.insert(corner + 1, None);
                }
                2 => edited.move_corner(outline, corner, place),
                3 if !holes.is_empty() => {
                    let hole = rng.usize(..holes.len());
                    edited.holes.remove(hole);
                    holes.remove(hole);
                }
                4 => edited.title = rng.choice(["", "Other"]).unwrap().to_owned(),
                5 => edited.segments[0].wall = Wall::Traction(["1", "2"].map(|text| Formula::parse(text).unwrap())),
                6 => edited.holes.iter_mut().for_each(Contour::give_each_edge_a_wall),
                _ => edited.material.nu = 0.4 * rng.f64(),
            }
            text = edited.patched_into(&text).unwrap();

            let value_beside =
                |comment: String| beside(&text, &comment).map(|code| code.parse::<toml::Value>().unwrap());
            for number in 1..=7 {
                let now = corners.iter().position(|corner| *corner == Some(number));
                let point = value_beside(format!("point {number}"))
                    .map(|value| value.try_into::<crate::geometry::Vector>().unwrap());
                assert_eq!(point, now.map(|index| edited.corners(outline)[index]), "{text}");
                let edges: Vec<&str> = text.split_once("walls = [\n").unwrap().1.lines().collect();
                assert_eq!(edges.iter().position(|line| line.ends_with(&format!("# edge {number}"))), now, "{text}");
            }
            assert_eq!(beside(&text, "centre 1"), holes.contains(&1).then_some("centre = [2, 2]"), "{text}");
            assert_eq!(
                beside(&text, "wall 2").is_some() && text.contains("# Its wall.\nwall"),
                holes.contains(&2),
                "{text}"
            );
            for (comment, start) in
                [("its name", "title"), ("nu", "nu"), ("tx", "tx"), ("to", "to"), ("anticlockwise", "points")]
            {
                assert!(beside(&text, comment).is_some_and(|code| code.starts_with(start)), "{comment}: {text}");
            }
            assert!(
                text.starts_with("# Header")
                    && text.contains("# This stands apart.")
                    && text.contains("# On the holes."),
                "{text}"
            );
        }
    }
}
