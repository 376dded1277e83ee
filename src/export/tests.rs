use std::io::{self, Read, Write};

use base64::Engine;

use super::animation;
use super::atomic;
use super::data;
use super::sheet::{PictureSize, Sheet};
use super::table;
use crate::analysis::probes::quantity::Quantity;
use crate::analysis::probes::snapshot::Snapshot;
use crate::figure::body::field::FieldPanel;
use crate::task::Task;
use crate::testing::scenario;
use crate::{Scenario, Simulation};

const TITLE: &str = "=1 <b> & \"q\" σ_{x}";

/// At its start, with ux = x and uy = y, and a hole in the middle.
fn sample() -> Snapshot {
    let text = "[material]\nnu = 0.3\n[domain]\nwidth = 3\nheight = 2\n[lattice]\nresolution = 24\n\
                [initial]\nux = \"x\"\nuy = \"y\"\n[[hole]]\ncentre = [1.5, 1]\nradius = 0.3\nwall = \"fixed\"";
    Snapshot::of(&Simulation::new(&Scenario { title: TITLE.into(), ..scenario(text) }).unwrap())
}

fn floats(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks::<8>().0.iter().map(|bytes| f64::from_le_bytes(*bytes)).collect()
}

#[test]
fn data_files_hold_the_nodes_and_mark_the_void() {
    let folder = tempfile::tempdir().unwrap();
    let snapshot = sample();
    let saved = |name: &str| {
        data::save(&folder.path().join(name), &snapshot).unwrap();
        std::fs::read(folder.path().join(name)).unwrap()
    };
    let csv = String::from_utf8(saved("a.CSV")).unwrap();
    assert!(csv.starts_with("x,y,ux,uy,sxx,syy,sxy\n0.0625,0.0625,") && csv.contains("\n0.1875,0.0625,"));
    assert_eq!(csv.lines().count(), 1 + 24 * 16 - 16);

    let mut npz = zip::ZipArchive::new(io::Cursor::new(saved("a.npz"))).unwrap();
    assert_eq!(String::from_utf8_lossy(npz.comment()).parse(), Ok(snapshot.problem.scenario.clone()));
    let mut bytes = Vec::new();
    npz.by_name("uy.npy").unwrap().read_to_end(&mut bytes).unwrap();
    let uy = floats(&bytes[128..]);
    assert!(uy.len() == 24 * 16 && (uy[24] - 0.1875).abs() < 1e-15 && uy[8 * 24 + 12].is_nan());

    let vti = String::from_utf8(saved("a.vti")).unwrap();
    assert!(vti.contains("Origin=\"0.0625 0.0625 0\"") && vti.contains("vtkGhostType") && !vti.contains("<b>"));
    let encoded =
        vti.lines().find(|line| line.contains("Name=\"displacement\"")).unwrap().split(['>', '<']).nth(2).unwrap();
    let u = floats(&base64::engine::general_purpose::STANDARD.decode(encoded).unwrap()[8..]);
    assert!(u.len() == 3 * 24 * 16 && (u[3] - 0.1875).abs() < 1e-15 && u[5] == 0.0);
}

#[test]
fn pictures_record_their_scenario_and_keep_text_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let snapshot = sample();
    let size = PictureSize([640, 400]);
    let sheet = Sheet::fields(&snapshot, &Quantity::OVERVIEW.map(FieldPanel::new), None, size, "step 0");
    let [png, svg, gif] = ["a.png", "a.svg", "a.gif"].map(|name| folder.path().join(name));
    sheet.save_with(&png, size, true).unwrap();
    let reader = png::Decoder::new(io::BufReader::new(std::fs::File::open(png).unwrap())).read_info().unwrap();
    assert_eq!(reader.info().size(), (640, 400));
    assert_eq!(reader.info().utf8_text[0].get_text().unwrap().parse::<Scenario>().unwrap().title, TITLE);

    sheet.save(&svg, size).unwrap();
    assert!(std::fs::read_to_string(svg).unwrap().contains(">=1 &lt;b&gt; &amp; &quot;q&quot; σ_{x}:"));
    assert_eq!([table::word(TITLE), table::word("@a")], ["\"'=1 <b> & \"\"q\"\" σ_{x}\"", "'@a"]);

    animation::save(
        &gif,
        animation::AnimatedRun { end: &snapshot, steps: Some(3), impact: None, with_scenario: true },
        &[FieldPanel::new(Quantity::Sxx)],
        PictureSize([240, 200]),
        &Task::default(),
    )
    .unwrap();
    let frames: Vec<_> = gif::DecodeOptions::new()
        .read_info(std::fs::File::open(gif).unwrap())
        .unwrap()
        .into_iter()
        .map(Result::unwrap)
        .collect();
    assert!(frames.len() == 4 && frames[0].buffer != frames[3].buffer);
}

#[test]
fn a_failed_write_leaves_the_old_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("work.toml");
    atomic::write_text(&path, "old").unwrap();
    let full =
        atomic::write(&path, |sink| sink.write_all(&vec![0; 50_000]).and(Err(io::ErrorKind::StorageFull.into())));
    assert!(full.unwrap_err().to_string().contains("Free some space"));
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&path, permissions).unwrap();
    assert!(atomic::write_text(&path, "new").unwrap_err().to_string().contains("read-only"));
    assert_eq!(
        (std::fs::read_to_string(&path).unwrap().as_str(), folder.path().read_dir().unwrap().count()),
        ("old", 1)
    );
}

#[test]
fn a_table_with_greek_in_it_is_marked_for_excel() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("table.csv");
    for (name, expected) in [("σ", "\u{feff}σ,b\nrow,1\n"), ("a", "a,b\nrow,1\n")] {
        super::table::CsvTable::of_named_rows([name, "b"], [("row".to_owned(), vec![1.0])]).save(&path).unwrap();
        assert_eq!(std::fs::read_to_string(&path).unwrap(), expected);
    }
}

#[test]
#[cfg(feature = "window")]
fn copied_numbers_have_the_decimal_mark_of_the_language() {
    let table = super::table::CsvTable::of_named_rows(["name", "value"], [("No. 1".to_owned(), vec![1.234])]);
    for (language, number) in
        [("de/DE", "1,234"), ("de/CH", "1.234"), ("fr", "1,234"), ("en/US", "1.234"), ("", "1.234")]
    {
        assert_eq!(table.with_tabs(&super::table::decimal_mark(language)), format!("name\tvalue\nNo. 1\t{number}\n"));
    }
}
