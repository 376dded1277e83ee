//! The program as a script sees it: its JSON keys, its files and its exit statuses.

mod contents;

use std::f64::consts::TAU;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

struct Outcome {
    status: i32,
    out: String,
    err: String,
}

fn elastolab(folder: &Path, arguments: &str) -> Outcome {
    // The script for other systems puts an emulator in the program's place.
    let program = std::env::var_os("ELASTOLAB_UNDER_TEST").unwrap_or(env!("CARGO_BIN_EXE_elastolab").into());
    let mut command = Command::new(program);
    command.args(arguments.split_whitespace()).current_dir(folder).env("XDG_CONFIG_HOME", folder);
    let output = command
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY")
        .env_remove("WAYLAND_SOCKET")
        .output()
        .expect("the program starts");
    let text = |bytes| String::from_utf8(bytes).expect("the program writes UTF-8");
    Outcome {
        status: output.status.code().expect("the program exits"),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

fn run(arguments: &str) -> Outcome {
    elastolab(Path::new(env!("CARGO_MANIFEST_DIR")), arguments)
}

#[track_caller]
fn json(arguments: &str) -> Value {
    let outcome = run(&format!("{arguments} --json"));
    assert_eq!(outcome.status, 0, "{}", outcome.err);
    serde_json::from_str(&outcome.out).expect("standard output is JSON and nothing else")
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, relative: f64) {
    assert!(
        found.as_f64().is_some_and(|found| (found - expected).abs() <= relative * expected.abs()),
        "{found} is not {expected}"
    );
}

#[test]
fn run_reports_its_status_and_errors() {
    for method in ["steps", "direct"] {
        let standard = format!("run trig --resolution 20 --scheme standard --e-tilde 0.11 --method {method}");
        let early = json(&format!("{standard} --steps 10"));
        assert_eq!(
            (&early["status"], &early["steps"], &early["stable"]),
            (&"stopped".into(), &10.into(), &true.into())
        );
        for (key, expected) in [
            ("u_l2", 5.631_932e-1),
            ("u_linf", 9.213_408e-1),
            ("stress_l2", 5.709_031e-1),
            ("stress_linf", 8.028_425e-1),
        ] {
            assert_near(&early["errors"][key], expected, 1e-6);
        }
        let steady = json(&standard);
        assert_eq!(steady["status"], "steady");
        assert_near(&steady["errors"]["u_l2"], 2.626_036e-2, 1e-6);
    }
    assert_eq!(
        json("run gaussian --resolution 130 --steps 99 --threads 1"),
        json("run gaussian --resolution 130 --steps 99 --threads 3")
    );
    assert_eq!(json("run pinch --resolution 40 --method direct")["reference"], "spectral");
    assert_eq!(json("run perforated --steps 3")["errors"], Value::Null);
}

#[test]
fn run_gives_reactions_and_points_by_either_method() {
    for method in ["steps", "direct"] {
        let report = json(&format!("run footing --resolution 30 --method {method} --at 0,-2 --at -10,-10"));
        assert_eq!(report["points"][1]["at"], json!([-10.0, -10.0]));
        assert!(report["notices"].to_string().contains("finer than a cell"), "the load is three cells wide");
        assert_near(&report["points"][0]["uy"], -2.1156, 0.01);
        assert!(report["points"][0]["von_mises"].is_number() && report["points"][0].get("szz").is_none());
        assert_near(&report["applied"]["force"][1], -2.0, 1e-12);
        assert_eq!(report["reactions"][2]["wall"], "domain.bottom");
        assert_near(&report["reactions"][2]["force"][1], 2.0, 1e-7);
        let [x, y] = [0, 1].map(|axis| report["largest_displacement"]["at"][axis].as_f64().expect("a number"));
        assert!(x.hypot(y) < 20.0 / 30.0, "({x}, {y}) is more than a cell from the middle of the footing");
    }
    let strain = &json("run tests/formats/format-1-load.toml --method direct --at 3,1")["points"][0];
    let in_plane = ["sxx", "syy"].map(|name| strain[name].as_f64().expect("a number"));
    assert_near(&strain["szz"], 0.25 * (in_plane[0] + in_plane[1]), 1e-12);
    // The preset's ux is 9e-4 cos 2πx sin 2πy.
    let periodic = json("run trig --method direct --at 0.3,0.1");
    assert!(periodic.get("reactions").is_none());
    assert_near(&periodic["points"][0]["ux"], 9e-4 * (0.3 * TAU).cos() * (0.1 * TAU).sin(), 2e-3);
}

#[test]
fn every_message_is_in_the_json_too() {
    for arguments in
        ["tests/formats/format-1-bodies.toml --method direct", "auxetic-unstable", "trig --nu 0.99 --steps 1"]
    {
        let outcome = run(&format!("run {arguments} --json"));
        let report: Value = serde_json::from_str(&outcome.out).expect("standard output is JSON");
        let told: Vec<&str> = outcome.err.lines().filter_map(|line| Some(line.split_once(": ")?.1)).collect();
        assert!(!told.is_empty(), "{arguments}");
        assert_eq!(report["notices"], json!(told));
    }
}

#[test]
fn an_unstable_run_warns_and_exits_with_3() {
    let outcome = run("run gaussian --nu -0.4 --e-tilde 0.082 --resolution 40 --json");
    assert!(
        outcome.status == 3 && outcome.err.starts_with("warning: unstable") && outcome.out.contains("\"diverged\"")
    );
    let direct = run("run auxetic-unstable --method direct");
    assert!(direct.status == 0 && direct.out.contains("no run would reach it"));
}

#[test]
fn bad_input_exits_with_2_and_names_what_is_allowed() {
    let cases = [
        ("run trig --nu 1", "material.nu: must be greater than -1 and less than 1"),
        ("run trig --nu nan", "finite"),
        ("run trig --e-tilde -1", "--e-tilde"),
        ("run trig --resolution 5000", "4096"),
        ("run trig --scheme improvd", "did you mean \"improved\""),
        ("run gausian", "did you mean \"gaussian\""),
        ("run missing.toml", "missing.toml: cannot be read"),
        ("run Cargo.toml", "line 1: package: unknown key"),
        ("run trig --out a.xlsx", ".csv, .vti"),
        ("run steel-sheet --resolution 50", "48 or 51"),
        ("run separable --nu 0.3333333333333333", "no positive τ3 and τ4"),
        ("run kirsch --method direct --steps 5", "periodic"),
        ("run cook --at 40,10", "--at (40, 10) lies outside the body"),
        ("converge pinch --fem", "exact solution"),
        ("stability --nu 0.3 --e-tilde 0.1 --theta 1", "--theta"),
    ];
    for (arguments, expected) in cases {
        let outcome = run(arguments);
        assert!(
            outcome.status == 2 && outcome.out.is_empty() && outcome.err.contains(expected),
            "{arguments}: {}",
            outcome.err
        );
    }
    assert_eq!(run("run trig --out missing/a.csv").status, 1);
}

#[test]
#[cfg(all(target_os = "linux", feature = "window"))]
fn without_a_display_the_window_points_to_run() {
    let outcome = elastolab(tempfile::tempdir().expect("a scratch folder").path(), "");
    assert!(
        outcome.status == 1 && outcome.err.contains("elastolab run") && !outcome.err.contains("panicked"),
        "{}",
        outcome.err
    );
}

#[test]
fn a_cell_has_its_keys() {
    let cell = json("cell fibre-composite --resolution 48");
    let number = |pointer: &str| cell.pointer(pointer).and_then(Value::as_f64).expect(pointer);
    assert!(number("/reuss/shear") < number("/shear") && number("/shear") < number("/voigt/shear"), "{cell}");
    assert_near(&cell["stiffness"][2][2], number("/shear"), 1e-6);
    assert_near(&cell["young"][1], number("/young/0"), 1e-6);
    assert_near(&cell["nu"], number("/stiffness/0/1") / number("/stiffness/1/1"), 1e-6);
    assert!((1e-5..0.03).contains(&number("/uncertainty")));
    let refused = run("cell cantilever");
    assert!(refused.status == 2 && refused.err.contains("periodic"), "{}", refused.err);
}

#[test]
fn a_heated_composite_is_exported_in_every_format() {
    let folder = tempfile::tempdir().unwrap();
    let names = ["csv", "vti", "npz", "png", "svg"].map(|ending| format!("strip.{ending}"));
    let outs = names.join(" --out ");
    let outcome = elastolab(folder.path(), &format!("run bimetal --method direct --out {outs}"));
    assert_eq!(outcome.status, 0, "{}", outcome.err);
    for name in names {
        contents::assert_has_contents(&folder.path().join(name));
    }
    let table = std::fs::read_to_string(folder.path().join("strip.csv")).unwrap();
    assert!(table.contains(",temperature,young,nu"), "{table:.2000}");
}

#[test]
fn the_theory_has_its_keys() {
    let verdict = json("stability --nu -0.4 --e-tilde 0.082");
    assert!(verdict["stable"] == false && verdict["k"][1] == 0.0);
    assert_near(&verdict["spectral_radius"], 1.00972, 1e-5);
    assert_eq!(json("stability --nu 0,3 --e-tilde 0.1")["spectral_radius"], 1.0);
    assert_near(&json("accuracy --nu -0.4")["e_tilde"], 0.082_006, 1e-5);
    let constants = json("accuracy --nu 0.8 --e-tilde 0.085");
    assert_near(&constants["c"][2], -1.551_190e-2, 1e-6);
    assert_near(&constants["d"][0], 0.159_933_4, 1e-6);
    assert!(constants["r1"].as_f64() < constants["r2"].as_f64());

    let study = json("converge gaussian --resolutions 60,100 --fem");
    assert_eq!(study["rows"][1]["resolution"], 100);
    assert_near(&study["rows"][1]["errors"]["u_l2"], 3.6165e-3, 1e-4);
    assert_near(&study["rows"][1]["fem"]["stress_l2_centres"], 2.2999e-3, 1e-3);
    assert_near(&study["orders"]["u_l2"], (9.6983f64 / 3.6165).ln() / (100.0f64 / 60.0).ln(), 1e-3);
}

#[test]
fn a_body_with_walls_comes_with_its_uncertainty_and_a_study() {
    let bracket = json("run l-bracket --resolution 64 --method direct --at 1,0.25");
    let largest = bracket["largest_displacement"]["value"].as_f64().unwrap_or(f64::NAN);
    let bound = bracket["uncertainty"]["u"].as_f64().unwrap_or(f64::NAN) * largest;
    assert_near(&bracket["points"][0]["uy"], -48.29, bound / 48.29);
    assert!(bracket["uncertainty"]["peak"].is_null() && bracket["notices"].to_string().contains("singular"));
    assert!(json("run lame --resolution 48 --method direct")["uncertainty"]["peak"].is_number());
    assert!(json("run lame --resolution 48 --steps 5")["uncertainty"].is_null());

    let study = json("converge l-bracket --resolutions 2,32,48,64,96 --at 1,0.25");
    assert_eq!((&study["reference"], &study["failed"][0]["resolution"]), (&"finest".into(), &2.into()));
    assert_eq!(study["rows"][2]["points"][0]["uy"], bracket["points"][0]["uy"]);
    assert_eq!(study["limits"][3]["quantity"], "uy");
    assert_near(&study["limits"][3]["limit"], -48.29, 2e-3);
}

#[test]
fn no_flag_is_ignored_in_silence() {
    let folder = tempfile::tempdir().expect("a folder");
    let writing = [
        ("stability --nu 0.3 --e-tilde 0.1 --cells 12 --size 300x200 --out s.png", "s.png"),
        ("accuracy --nu 0.3 --cells 12 --measure c1 --out a.svg", "a.svg"),
        ("run trig --resolution 8 --cut -0.1,0.5,1.1,0.5 --cut-out cut.csv", "cut.csv"),
        ("run trig --resolution 8 --size 300x200 --out trig.png --with-scenario", "trig.png"),
    ];
    for (arguments, file) in writing {
        let outcome = elastolab(folder.path(), arguments);
        assert!(
            outcome.status == 0 && outcome.err.is_empty() && folder.path().join(file).exists(),
            "{arguments}: {}",
            outcome.err
        );
    }
    assert!(elastolab(folder.path(), "run trig.png").out.starts_with("8 × 8 nodes"), "a picture carries its scenario");
    for (arguments, flag) in [
        ("stability --nu 0.3 --e-tilde 0.1 --lobe", "--lobe"),
        ("stability --nu 0.8 --e-tilde 0.085 --scheme fourth-order --tau3 0.2", "--tau3"),
        ("accuracy --nu 0.3 --measure c1", "--measure"),
        ("run trig --resolution 8 --show error", "--show"),
        ("run trig --resolution 8 --field sxx --out fields.csv", "--field"),
        ("converge trig --resolutions 8,12 --against work", "--against"),
    ] {
        let outcome = elastolab(folder.path(), arguments);
        assert!(
            outcome.status == 0 && outcome.err.contains(&format!("{flag} has no effect")),
            "{arguments}: {}",
            outcome.err
        );
    }
}

#[test]
fn the_table_in_the_manual_is_what_paper_prints() {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let outcome = elastolab(folder.path(), "paper --out figures --size 480x320");
    assert_eq!(outcome.status, 0, "{}{}", outcome.out, outcome.err);
    let files: Vec<_> = folder.path().join("figures").read_dir().expect("the folder is made").flatten().collect();
    assert_eq!(files.len(), 20);
    for file in files {
        contents::assert_has_contents(&file.path());
    }
    // The step of a blow-up depends on round-off, and so on the processor.
    for line in outcome.out.lines().filter(|line| !line.contains("diverged") && !line.contains("blow-up")) {
        assert!(include_str!("../docs/paper.md").contains(line), "docs/paper.md lacks {line}");
    }
}

/// Every `elastolab` command in a `console` block of the manual succeeds, and every scenario in it runs.
#[test]
fn the_examples_in_the_manual_work() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folder = tempfile::tempdir().expect("a scratch folder");
    let pages = root.join("docs").read_dir().expect("the manual exists").map(|entry| entry.expect("a page").path());
    let mut commands = Vec::new();
    for page in
        pages.chain([root.join("README.md")]).filter(|page| page.extension().is_some_and(|ending| ending == "md"))
    {
        let text = std::fs::read_to_string(&page).expect("a page is text");
        for (language, block) in text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
            if language.trim() == "toml" && block.contains("[material]") {
                let name = format!("example-{}.toml", commands.len());
                std::fs::write(folder.path().join(&name), block).expect("the scratch folder is writable");
                let method = if block.contains("[waves]") { "steps" } else { "direct" };
                commands.push(format!("run {name} --method {method}"));
            }
            let lines = block
                .lines()
                .filter(|_| language.trim() == "console")
                .filter_map(|line| line.strip_prefix("$ elastolab "));
            commands.extend(lines.map(|line| line.split('#').next().unwrap_or(line).to_owned()));
        }
    }
    assert!(commands.len() > 15);
    for command in commands {
        let outcome = elastolab(folder.path(), &command);
        assert_eq!(outcome.status, 0, "{command}: {}", outcome.err);
        let files = command.split_whitespace().filter(|word| {
            [".csv", ".vti", ".npz", ".png", ".svg", ".gif"].iter().any(|ending| word.ends_with(ending))
        });
        files.for_each(|file| contents::assert_has_contents(&folder.path().join(file)));
    }
}

#[test]
fn a_body_with_walls_is_solved_directly_on_a_lattice_that_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let beam = "material = { nu = 0.3, young = 210000 }\n\
        domain = { width = 200, height = 10, left = 'fixed', right = { force = [0, -1] }, top = 'free', bottom = 'free' }";
    std::fs::write(folder.path().join("a.toml"), beam).unwrap();
    let outcome = elastolab(folder.path(), "run a.toml --at 200,5 --json");
    let report: Value = serde_json::from_str(&outcome.out).expect("JSON");
    // Beam theory gives P L³ / (3 E I). Shear adds 0.2 %.
    assert_near(&report["points"][0]["uy"], -200f64.powi(3) / (3.0 * 210e3 * 1e3 / 12.0), 0.005);
    assert!(report["steps"].as_u64().is_some_and(|steps| steps < 1000), "{report}");
    assert!(elastolab(folder.path(), "run a.toml").err.contains("was chosen to suit the body"));
}

#[test]
fn a_picture_holds_its_scenario_only_on_request() {
    let folder = tempfile::tempdir().unwrap();
    for (flag, status) in [("", 2), ("--with-scenario", 0)] {
        assert_eq!(elastolab(folder.path(), &format!("run trig --resolution 8 --out a.png {flag}")).status, 0);
        assert_eq!(elastolab(folder.path(), "run a.png").status, status, "{flag}");
    }
}

#[test]
fn two_outputs_cannot_go_to_one_file() {
    let folder = tempfile::tempdir().unwrap();
    let outcome = elastolab(folder.path(), "run trig --resolution 8 --out a.csv --history ./a.csv");
    assert!(outcome.status == 2 && outcome.err.contains("a.csv"), "{}", outcome.err);
    assert!(!folder.path().join("a.csv").exists());
}

#[test]
fn a_cut_has_the_third_stress_only_in_plane_strain() {
    let folder = tempfile::tempdir().unwrap();
    for (body, has_szz) in [("hot-tube --cut 11,0,19,0", true), ("trig --cut 0,0,1,1", false)] {
        assert_eq!(elastolab(folder.path(), &format!("run {body} --resolution 40 --cut-out cut.csv")).status, 0);
        assert_eq!(std::fs::read_to_string(folder.path().join("cut.csv")).unwrap().contains("szz"), has_szz);
    }
}

#[test]
fn too_many_walls_for_the_direct_route_get_advice_that_fits_the_body() {
    let folder = tempfile::tempdir().unwrap();
    let hole = |n: u32| {
        format!("[[hole]]\ncentre = [{}, {}]\nradius = 0.005\n", f64::from(n % 33) / 33.0, f64::from(n / 33) / 30.0)
    };
    let holes: String = (0..990).map(hole).collect();
    std::fs::write(folder.path().join("a.toml"), format!("material.nu = 0.3\n{holes}")).unwrap();
    let outcome = elastolab(folder.path(), "run a.toml --resolution 4096 --method direct");
    assert!(
        outcome.status == 2 && outcome.err.contains("its limit is 3 GB. Use a resolution up to"),
        "{}",
        outcome.err
    );
}

#[cfg(unix)]
#[test]
fn a_signal_ends_the_program_as_itself_and_leaves_no_draft() {
    use std::os::unix::process::ExitStatusExt;
    let folder = tempfile::tempdir().unwrap();
    // As under nohup, hanging up is ignored. The file takes seconds to write.
    let script = "trap '' HUP; exec \"$0\" run trig --resolution 2000 --steps 1 --out fields.csv";
    let program = std::env::var_os("ELASTOLAB_UNDER_TEST").unwrap_or(env!("CARGO_BIN_EXE_elastolab").into());
    let mut command = Command::new("sh");
    command.args(["-c", script]).arg(program).current_dir(folder.path()).stdout(std::process::Stdio::null());
    let mut child = command.spawn().unwrap();
    let sizes = || folder.path().read_dir().unwrap().filter_map(|entry| Some(entry.ok()?.metadata().ok()?.len()));
    while sizes().all(|size| size == 0) {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    for signal in ["HUP", "TERM"] {
        Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
    }
    assert_eq!((child.wait().unwrap().signal(), sizes().count()), (Some(15), 0));
}

#[test]
fn each_row_of_a_sweep_equals_a_run_of_its_case() {
    for (of, command, value) in [
        ("", "run cook --resolution 24 --at 40,50 --cut 24,0,24,60", "0.2"),
        ("", "run trig --resolution 12", "0.5"),
        ("--of modes", "modes tuning-fork --count 2", "0.25"),
        ("--of cell", "cell fibre-composite --resolution 24", "0.2"),
    ] {
        let (_, arguments) = command.split_once(' ').expect("a command");
        let sweep = json(&format!("sweep {arguments} {of} --vary material.nu=1.5,{value}"));
        let mut alone = json(&format!("{command} --nu {value}"));
        alone["value"] = value.parse().expect("a number");
        assert_eq!(sweep["rows"], json!([alone]), "{command}");
        assert!(sweep["failed"][0]["value"] == 1.5 && sweep["failed"][0]["reason"].is_string());
    }
}

#[test]
fn a_sweep_writes_its_files_and_names_its_mistakes() {
    let folder = tempfile::tempdir().expect("a folder");
    let sweep = "sweep trig --resolution 12 --method direct --vary";
    let done =
        elastolab(folder.path(), &format!("{sweep} lattice.e_tilde=0.05:0.2:4 --formula x/2 --out e.csv --out e.svg"));
    assert_eq!((done.status, done.out.lines().count()), (0, 5), "{}", done.err);
    for name in ["e.csv", "e.svg"] {
        contents::assert_has_contents(&folder.path().join(name));
    }
    for (vary, complaint) in [
        ("material.mu=0.1", "did you mean material.nu?"),
        ("material.nu", "needs a key and its values"),
        ("material.nu=0:0.4:201", "at most 200"),
        ("material.nu=2,3", "no value could be solved"),
        ("material.nu=0.1 --result peek", "did you mean peak?"),
        ("material.nu=0.1 --of modes", "need the density"),
    ] {
        let refused = run(&format!("{sweep} {vary}"));
        assert!(refused.status == 2 && refused.err.contains(complaint), "{vary}: {}", refused.err);
    }
}
