use super::SideCondition::{Periodic, Unmentioned};
use super::io::decode::decode;
use super::*;
use crate::geometry::{Axis, Ellipse, Polygon, Rectangle, Segment, Shape, vector};
use crate::scheme::Tau4;
use crate::testing::{between, scenario};

const WITH_LOAD: &str = include_str!("../../tests/formats/format-1-load.toml");
const WITH_EXACT: &str = include_str!("../../tests/formats/format-1-exact.toml");
const WITH_BODY: &str = include_str!("../../tests/formats/format-1-bodies.toml");

fn formulas(a: &str, b: &str) -> [Formula; 2] {
    [a, b].map(|text| Formula::parse(text).unwrap())
}

fn ellipse(centre: [f64; 2], radii: [f64; 2], angle: f64, wall: Wall) -> Contour {
    Contour::new(Shape::Ellipse(Ellipse { centre: centre.into(), radii: radii.into(), angle }), wall)
}

fn from_bytes(bytes: &[u8]) -> Result<Scenario> {
    decode(bytes)?.parse()
}

#[test]
fn format_1_opens_whole() {
    let right = Wall::Traction(formulas("1e6", "2e5*y"));
    let top = Wall::Pressure(Formula::parse("5e5").unwrap());
    let expected = Scenario {
        title: "Bracket <A&B> \"draft\"".into(),
        description: "Über 20 °C".into(),
        material: Material { nu: 0.25, young: 70e9, plane: Plane::Strain, ..Material::default() },
        initial_velocity: Default::default(),
        probes: Vec::new(),
        temperature: Formula::default(),
        mean_load: None,
        regions: Vec::new(),
        cut: None,
        magnify: Vec::new(),
        cut_edges: None,
        view: String::new(),
        waves: None,
        domain: Domain {
            rectangle: Some(Rectangle { origin: Vector::ZERO, size: vector(3.0, 2.0) }),
            sides: [Wall::Fixed, right, Wall::Free, top].map(SideCondition::Wall),
        },
        lattice: LatticeSettings {
            resolution: Resolution::Given(48),
            e_tilde: ETilde::Value(0.2),
            acceleration: crate::scheme::Acceleration::NONE,
            scheme: Scheme::Standard,
            theta: 1.0 / 3.0,
            tau3: 0.6,
            tau4: Some(Tau4::Fixed(0.5)),
            walls: WallRules::Balanced,
        },
        exact: None,
        load: formulas("1e4*x", "-2e4"),
        forces: vec![Force::new(vector(2.0, 0.5), vector(1e5, -2e5), 0.2)],
        initial: formulas("1e-6*x", "1e-6*y"),
        holes: vec![
            ellipse([1.0; 2], [0.4, 0.25], 30.0, Wall::Free),
            ellipse([2.2, 1.3], [0.2; 2], 0.0, Wall::Displacement(formulas("1e-5", "0"))),
        ],
        outline: None,
        segments: Vec::new(),
        run: RunSettings { tolerance: 1e-7, max_steps: Some(1_000_000) },
    };
    assert_eq!(scenario(WITH_LOAD), expected);
    let expected = Scenario {
        exact: Some(formulas("1e-3*x", "-3e-4*y")),
        outline: Some(ellipse([0.5; 2], [0.45, 0.4], 10.0, Wall::ExactDisplacement)),
        holes: vec![ellipse([0.5; 2], [0.15; 2], 0.0, Wall::ExactTraction)],
        domain: Domain { sides: [Periodic, Periodic, Unmentioned, Unmentioned], ..Domain::default() },
        ..Scenario::default().with_resolution(32)
    };
    assert_eq!(scenario(WITH_EXACT), expected);
}

#[test]
fn format_1_with_an_acceleration_opens_whole() {
    let opened = scenario(include_str!("../../tests/formats/format-1-accelerated.toml"));
    let plain = Scenario::default().with_resolution(48).with_scheme(Scheme::GeneralFourthOrder);
    assert_eq!(opened, plain.clone().with_auto_acceleration());
    for saved in [opened, plain.with_acceleration(12.5)] {
        assert_eq!(scenario(&saved.to_toml()), saved);
    }
}

#[test]
fn format_1_with_polygons_opens_whole() {
    let polygon =
        |points: &[[f64; 2]]| Shape::Polygon(Polygon::sharp(points.iter().map(|p| Vector::from(*p)).collect()));
    let sides = [
        Wall::Roller,
        Wall::Force(vector(100.0, -20.0)),
        Wall::Mixed { held: Axis::Y, formulas: formulas("0", "0") },
        Wall::HalfDisplacement(Axis::X, Formula::default()),
    ];
    let sliding = Wall::Mixed { held: Axis::X, formulas: formulas("1e-3", "min(x, 25)/young") };
    let pressure = Wall::Pressure(Formula::parse("if(y > 3, 1, 0)").unwrap());
    let expected = Scenario {
        material: Material { young: 210e3, thickness: 5.0, ..Material::default() },
        domain: Domain {
            rectangle: Some(Rectangle { origin: vector(-10.0, -5.0), size: vector(40.0, 20.3) }),
            sides: sides.map(SideCondition::Wall),
        },
        lattice: LatticeSettings {
            resolution: Resolution::Given(60),
            walls: WallRules::Plain,
            ..LatticeSettings::default()
        },
        outline: Some(Contour {
            shape: polygon(&[[-20.0, -10.0], [40.0, -10.0], [40.0, 10.0], [20.0, 10.0], [20.0, 20.0], [-20.0, 20.0]]),
            walls: vec![Wall::Free, Wall::Free, sliding, Wall::Symmetry, Wall::Free, Wall::Free],
        }),
        holes: vec![Contour::new(polygon(&[[0.0, 0.0], [0.0, 6.0], [8.0, 3.0]]), pressure)],
        segments: vec![WallSegment { line: Segment::new(vector(10.0, -5.0), vector(15.0, -5.0)), wall: Wall::Fixed }],
        ..Scenario::default()
    };
    assert_eq!(scenario(WITH_BODY), expected);
}

#[test]
fn a_scenario_pasted_from_a_page_or_a_chat_opens() {
    let clean = Ok(scenario(WITH_BODY));
    let pasted = [
        format!("```toml\n{WITH_BODY}```"),
        format!("Try this:\n\n```sh\nelastolab run a.toml\n```\n  ~~~\n{WITH_BODY}  ~~~\nIt's the bracket."),
        format!("{WITH_BODY}```\nDoes it work?"),
        format!("```\n{}", WITH_BODY.replace(" = ", "\u{a0}=\u{202f}").replace("\n[", "\n\u{a0}\u{200b}[")),
        WITH_BODY.replace("[-", "[−").replace(", [", ",\u{a0}["),
    ];
    for text in pasted {
        assert_eq!(text.parse(), clean, "{text}");
    }
    assert_eq!(scenario("title\u{a0}= \"5\u{a0}m − 1\"\nmaterial.nu = 0.3").title, "5\u{a0}m − 1");
    let fence_in_text = "description = \"\"\"\n```\ncode\n```\"\"\"\nmaterial.nu = 0.3";
    assert_eq!(scenario(fence_in_text).description, "```\ncode\n```");
    let message = "Here:\n```toml\n[material]\nnu = 7\n```".parse::<Scenario>().unwrap_err().to_string();
    assert!(message.starts_with("line 4"), "{message}");
}

#[test]
fn mistakes_in_a_body_are_named() {
    let advice = "plain numbers in consistent units";
    let cases = [
        ("210e3", "210 GPa", advice),
        ("210e3", "\"210GPa\"", advice),
        ("[100, -20]", "[100 N, -20 N]", advice),
        ("\"1e-3\"", "\"1e-3 mm\"", advice),
        ("young", "E", "did you mean \"young\""),
        ("\"roller\"", "\"clamped\"", "did you mean \"fixed\""),
        ("thickness = 5", "colour = 5", "unknown key; Allowed"),
        ("thickness = 5", "thickness = 0", "material.thickness"),
        ("{ ux = \"0\" }", "{ ux = 0, tx = 1 }", "a displacement or a traction, not both"),
        ("\"symmetry\", ", "", "5 walls for 6 edges"),
        ("[-20, 20]]", "[-20, 20], [-20, -10]]", "closes by itself"),
        ("[40, -10], [40, 10]", "[40, 10], [40, -10]", "line 23: outline.points"),
        ("{ pressure = \"if(y > 3, 1, 0)\" }", "\"roller\"", "line 28: hole[1].wall: a roller"),
        ("[15, -5]", "[10, -5]", "same point"),
        ("top = { ux = \"0\" }", "", "reaches past the top side"),
    ];
    for (from, to, expected) in cases {
        let message = WITH_BODY.replacen(from, to, 1).parse::<Scenario>().unwrap_err().to_string();
        assert!(message.contains(expected), "{to}: {message}");
    }
}

#[test]
fn saving_then_opening_gives_the_same_scenario() {
    let mut rng = fastrand::Rng::with_seed(5);
    let bases: Vec<_> = presets::PRESETS
        .iter()
        .map(presets::Preset::scenario)
        .chain([WITH_LOAD, WITH_EXACT, WITH_BODY].map(scenario))
        .collect();
    let pieces = ["\"", "'", "\\", "\n", "\r\n", "\r", "=", "#", "é", "\0", "\"\"\"", "nu = 0,3", "\u{1a}", " ", "😀"];
    for base in bases.iter().cycle().take(300) {
        let mut original = base.clone().with_nu(between(&mut rng, -0.99, 0.49));
        let factor = 10f64.powf(between(&mut rng, -20.0, 20.0)) / original.material.young;
        original.material.young *= factor;
        original.regions.iter_mut().for_each(|region| region.young = region.young.map(|young| factor * young));
        original.title = (0..rng.usize(..6)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        assert_eq!(from_bytes(original.to_toml().as_bytes()), Ok(original));
    }
}

#[test]
fn files_are_read_as_people_save_them() {
    let clean = Ok(scenario(WITH_LOAD));
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
    let marked = format!("\u{feff}{WITH_LOAD}");
    let encodings = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(WITH_LOAD, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(WITH_LOAD).0.into_owned(),
    ];
    for bytes in encodings {
        assert_eq!(from_bytes(&bytes), clean);
    }
    let edits = [
        ("\n", "\r\n"),
        ("[material]\nnu", "[Material]\nNU"),
        ("\"strain\"", "\"Strain\""),
        ("e_tilde", "E-tilde"),
        ("3.0", "3"),
        ("= 48", "= 48.0"),
        ("nu = 0.25", "nu = \"0.25\""),
        ("nu = 0.25", "nu = \"0,25\""),
        ("nu = 0.25", "nu = 0,25 # steel"),
        ("nu = 0.25", "nu = .25"),
        ("0.3333333333333333", "1/3"),
        ("uy = \"0\"", "uy = 0"),
    ];
    for (from, to) in edits {
        assert!(WITH_LOAD.contains(from));
        assert_eq!(WITH_LOAD.replace(from, to).parse(), clean, "{to}");
    }
}

#[test]
fn refusals_name_the_line_the_cause_and_the_remedy() {
    let cases: [(&str, &str, &[&str]); 15] = [
        ("young", "yuong", &["line 8", "material.yuong", "did you mean \"young\""]),
        ("nu = 0.25", "nu = 0.5", &["line 7", "material.nu", "less than 0.5"]),
        ("nu = 0.25", "nu = nan", &["line 7", "finite"]),
        ("nu = 0.25", "", &["line 6", "material.nu", "missing"]),
        ("nu = 0.25", "nu = 0.25\nNu = 0.3", &["line 8", "twice"]),
        ("format = 1", "format = 2\nnovelty = 1", &["line 2", "newer", "Update"]),
        ("70e9", "\"70,000\"", &["line 8", "70.000 or 70000"]),
        (
            "bottom = \"free\"\ntop = { pressure = \"5e5\" }\n\n[lattice]\nresolution = 48",
            "\n\n\n[lattice]\nresolution = 50",
            &["line 20", "48 or 51"],
        ),
        ("= 48", "= 5000", &["line 20", "4096"]),
        ("\"1e4*x\"", "\"2x\"", &["line 28", "load.bx", "character 2", "2*x"]),
        ("\"1e4*x\"", "sin(x)", &["line 28", "quotes"]),
        ("\"standard\"", "\"fourth-order\"", &["line 22", "periodic"]),
        ("tau4 = 0.5", "tau4 = 0.7", &["line 25", "wall rules"]),
        ("\"fixed\"", "\"periodic\"", &["line 15", "give left a wall"]),
        ("radius = 0.2\nwall", "radius = -1\nwall", &["line 48", "hole[2].radius"]),
    ];
    for (from, to, expected) in cases {
        let message = WITH_LOAD.replacen(from, to, 1).parse::<Scenario>().unwrap_err().to_string();
        assert!(expected.iter().all(|part| message.contains(part)), "{to}: {message}");
    }
}

#[test]
fn input_past_a_limit_is_refused_by_name() {
    let refusal =
        |text: String| from_bytes(format!("[material]\nnu = 0.3\n{text}").as_bytes()).unwrap_err().to_string();
    assert!(refusal("#".repeat(1 << 20)).contains("1 MB"));
    assert!(refusal("[[force]]\nat = [0, 0]\nforce = [1, 1]\nradius = 1\n".repeat(1001)).contains("limit is 1000"));
    assert!(refusal("[domain]\nheight = 100\n[lattice]\nresolution = 64".into()).contains("4096"));
    assert!(refusal(format!("young = {}", "[".repeat(100_000))).contains("line 3"));
}

#[test]
fn arbitrary_bytes_are_read_or_refused() {
    let mut rng = fastrand::Rng::with_seed(6);
    let mut accepted = 0;
    for _ in 0..4000 {
        let mut bytes = WITH_LOAD.as_bytes().to_vec();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..bytes.len());
            match rng.u8(..3) {
                0 => bytes[at] = rng.u8(..),
                1 => bytes.insert(at, bytes[rng.usize(..bytes.len())]),
                _ => drop(bytes.remove(at)),
            }
        }
        accepted += usize::from(from_bytes(&bytes).is_ok());
        let noise: Vec<u8> = (0..rng.usize(..60)).map(|_| rng.u8(..)).collect();
        assert!(from_bytes(&noise).is_err());
    }
    assert!((100..3900).contains(&accepted));
}

#[test]
fn format_1_opens_whole_with_waves() {
    let opened: Scenario = include_str!("../../tests/formats/format-1-waves.toml").parse().unwrap();
    assert_eq!(opened.waves, Some(Waves { courant: 0.3, duration: Some(2e-3), drag: 50.0, ..Waves::default() }));
    assert_eq!(opened.material.density, Some(2700.0));
    assert_eq!(opened.initial, formulas("1e-7 * x^2", "0"));
    assert_eq!(opened.initial_velocity, formulas("1e-3 * x", "1e-3 * x * y"));
    assert_eq!(opened.forces[0].signal.as_ref().map(Formula::text), Some("sin(5e3*t)"));
    assert_eq!(opened.to_toml().parse(), Ok(opened));
}

#[test]
fn format_1_opens_whole_with_a_tied_tau4() {
    let text = include_str!("../../tests/formats/format-1-tied.toml");
    let tied = Scenario::default().with_nu(-0.9).with_resolution(24).with_tied_tau4();
    assert_eq!(text.parse(), Ok(tied.clone()));
    assert!(tied.to_toml().contains("tau4 = \"tied\""));
    let halfway: Scenario = text.replace("\"tied", "\"50% Tied").parse().unwrap();
    assert_eq!(halfway.tau4(), Tau4::tied_by(50.0));
    assert_eq!(halfway.written_into(text).parse(), Ok(halfway));

    let refusal = |text: &str| text.parse::<Scenario>().unwrap_err().to_string();
    assert!(refusal(&text.replace("\"tied", "\"tide")).contains("or \"tied\""));
    assert!(refusal(&text.replace("\"tied", "\"150 % tied")).contains("from 0 to 100"));
    assert!(refusal(&format!("{text}scheme = \"fourth-order\"")).contains("a τ4 of its own"));
    assert!(refusal(&format!("{text}[[hole]]\ncentre = [0.5, 0.5]\nradius = 0.2")).contains("wall rules need"));
}

#[test]
fn pins_probes_and_units_open_whole() {
    let opened: Scenario = include_str!("../../tests/formats/format-1-pins.toml").parse().unwrap();
    let line = |from: [f64; 2], to: [f64; 2]| Segment::new(from.into(), to.into());
    let pins = [(line([0.0, 0.0], [2.0, 0.0]), Wall::Pin), (line([98.0, 0.0], [100.0, 0.0]), Wall::SlidingPin)];
    assert_eq!(opened.segments, pins.map(|(line, wall)| WallSegment { line, wall }));
    assert_eq!(opened.probes, [vector(50.0, 5.0), vector(25.0, 0.0)]);
    assert_eq!(opened.cut, Some(line([50.0, 0.0], [50.0, 10.0])));
    assert_eq!(opened.material.units.after("2", Dimension::Stress), "2 MPa");
    assert_eq!(opened.to_toml().parse(), Ok(opened));
}

#[test]
fn a_stretch_is_a_segment_from_then_on() {
    let old =
        format!("{WITH_BODY}\n[[stretch]] # the second\nfrom = [0, 0]\nto = [0.1, 0]\n[stretch.wall]\npressure = 1\n");
    let opened: Scenario = old.parse().unwrap();
    assert_eq!(opened, old.replace("stretch", "segment").parse().unwrap());
    assert_eq!(opened.written_into(&old), old.replace("[stretch", "[segment"));
}

#[test]
fn rounded_corners_and_places_to_magnify_open_whole() {
    let text = include_str!("../../tests/formats/format-1-magnify.toml");
    let opened: Scenario = text.parse().unwrap();
    assert_eq!(opened.magnify, [MagnifyTarget::Peak, MagnifyTarget::At(vector(1.0, 2.0))]);
    // Rounding a right angle adds or removes (1 − π/4) r². The arc is free, so the load keeps to its straight edge.
    let region = opened.region();
    let corner = 1.0 - std::f64::consts::FRAC_PI_4;
    crate::testing::assert_near(region.part_within(region.frame).area, 6.0 + corner * (0.0625 - 0.25), 1e-5);
    crate::testing::assert_near(region.wall_lengths(6)[1], 0.5, 1e-12);
    assert_eq!(opened.to_toml().parse(), Ok(opened));

    for (radii, problem) in
        [("0, 0, 1.5, 0, 0, 0", "at most 1"), ("1, 0, 0, 0, 0, 0", "must be straight"), ("0, 1", "2 radii for 6")]
    {
        let error = text.replace("0, 0, 0.5, 0.25, 0, 0", radii).parse::<Scenario>().unwrap_err().to_string();
        assert!(error.contains("outline.radii") && error.contains(problem), "{error}");
    }
}

#[test]
fn absorbing_sides_and_a_starting_mode_open_whole() {
    let opened: Scenario = include_str!("../../tests/formats/format-1-open-ground.toml").parse().unwrap();
    assert_eq!((opened.absorbing_sides().count(), opened.waves.unwrap().sponge), (3, Some(0.5)));
    assert_eq!(opened.to_toml().parse(), Ok(opened));
    let ringing: Scenario = "material.nu = 0.3\nwaves.mode = 2".parse().unwrap();
    assert_eq!(ringing.to_toml().parse::<Scenario>().unwrap().waves.unwrap().mode, Some(2));
}

#[test]
fn heat_regions_and_a_mean_load_open_whole() {
    let opened: Scenario = include_str!("../../tests/formats/format-1-materials.toml").parse().unwrap();
    let [glass, layer] = [0, 1].map(|index| opened.regions[index].material(&opened.material));
    assert_eq!([glass.young, glass.nu, glass.expansion, glass.density.unwrap()], [72000.0, 0.22, 5e-6, 2.5]);
    assert_eq!([layer.young, layer.nu, layer.expansion], [900.0, 0.35, 6e-5]);
    let built = opened.clone().with_temperature("20 + 5*sin(2*pi*x)").unwrap().with_mean_strain([0.001, 0.0, 0.0005]);
    assert_eq!(built, opened);
    for saved in [opened.clone(), opened.with_mean_stress([1.0, 2.0, 3.0])] {
        assert_eq!(saved.to_toml().parse(), Ok(saved));
    }
}

#[test]
fn a_resolution_that_fits_the_height_is_within_the_limit() {
    // The height is a whole number of cells at 3850 and at 4200.
    let beam = Scenario::default().with_size(350.0, 1.0);
    assert_eq!(beam.nearest_whole_resolution(4096), Some(3850));
}
