use crate::geometry::{Ellipse, Shape, vector};
use crate::scenario::formula::Formula;
use crate::scenario::presets::PRESETS;
use crate::scenario::{Contour, ContourKey, Scenario, Side, Wall, WallKey, decode};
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
fn the_line_ends_the_encoding_and_the_words_round_a_code_block_stay() {
    let original = format!("Here it is:\n```toml\n{BY_HAND}```\nGood luck, größer!\n").replace('\n', "\r\n");
    let expected = original.replace("= 40 ", "= 80 ");
    assert_eq!(scenario(BY_HAND).with_resolution(80).written_into(&original), expected);
    let utf_16 = |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let legacy = |text: &str| encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    for encode in [utf_16, legacy] {
        assert_eq!(decode::decode(&encode(&original)).unwrap().with_text(expected.clone()).bytes(), encode(&expected));
    }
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
