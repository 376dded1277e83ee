use super::decode::decode;
use super::*;
use crate::testing::{between, scenario};

const WITH_LOAD: &str = include_str!("../../tests/formats/format-1-load.toml");
const WITH_EXACT: &str = include_str!("../../tests/formats/format-1-exact.toml");

fn formulas(a: &str, b: &str) -> [Formula; 2] {
    [a, b].map(|text| Formula::parse(text).unwrap())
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
        material: Material { nu: 0.25, young: 70e9, plane: Plane::Strain },
        domain: Domain { width: 3.0, height: 2.0, sides: [Wall::Fixed, right, Wall::Free, top].map(Some) },
        lattice: LatticeSettings {
            resolution: 48,
            e_tilde: ETilde::Value(0.2),
            scheme: Scheme::Standard,
            theta: 1.0 / 3.0,
            tau3: 0.6,
            tau4: 0.5,
        },
        exact: None,
        load: formulas("1e4*x", "-2e4"),
        forces: vec![Force { at: [2.0, 0.5], total: [1e5, -2e5], radius: 0.2 }],
        initial: formulas("1e-6*x", "1e-6*y"),
        holes: vec![
            Ellipse { centre: [1.0; 2], radii: [0.4, 0.25], angle: 30.0, wall: Wall::Free },
            Ellipse {
                centre: [2.2, 1.3],
                radii: [0.2; 2],
                angle: 0.0,
                wall: Wall::Displacement(formulas("1e-5", "0")),
            },
        ],
        outline: None,
        run: RunSettings { tolerance: 1e-7, max_steps: Some(1_000_000) },
    };
    assert_eq!(scenario(WITH_LOAD), expected);
    let expected = Scenario {
        exact: Some(formulas("1e-3*x", "-3e-4*y")),
        outline: Some(Ellipse { centre: [0.5; 2], radii: [0.45, 0.4], angle: 10.0, wall: Wall::ExactDisplacement }),
        holes: vec![Ellipse { centre: [0.5; 2], radii: [0.15; 2], angle: 0.0, wall: Wall::ExactTraction }],
        ..Scenario::default().with_resolution(32)
    };
    assert_eq!(scenario(WITH_EXACT), expected);
}

#[test]
fn saving_then_opening_gives_the_same_scenario() {
    let mut rng = fastrand::Rng::with_seed(5);
    let bases: Vec<_> =
        presets::PRESETS.iter().map(presets::Preset::scenario).chain([WITH_LOAD, WITH_EXACT].map(scenario)).collect();
    let pieces = ["\"", "'", "\\", "\n", "\r\n", "\r", "=", "#", "é", "\0", "\"\"\"", "nu = 0,3", "\u{1a}", " ", "😀"];
    for base in bases.iter().cycle().take(300) {
        let mut original = base.clone().with_nu(between(&mut rng, -0.99, 0.49));
        original.material.young = 10f64.powf(between(&mut rng, -20.0, 20.0));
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
        ("= 48", "= 50", &["line 20", "48 or 51"]),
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
    assert!(refusal("[domain]\nheight = 100".into()).contains("4096"));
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
