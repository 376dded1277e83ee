use eframe::App as _;
use egui::{Event, Key, Modifiers};

use super::Window;
use crate::Scenario;
use crate::app::state::document::Revision;
use crate::app::state::export::ExportSubject;
use crate::app::state::export::PictureOptions;
use crate::app::state::files::dialog::Dialog;
use crate::app::state::instruments::Tool;
use crate::app::state::settings::Tab;
use crate::app::state::settings::file::Settings;
use crate::export::sheet::PictureSize;
use crate::scenario::OpenedFile;
use crate::task::Task;
use crate::testing::preset;

#[test]
fn work_is_saved_and_comes_back() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("mine.toml");
    let settings = folder.path().join("config/settings.toml");
    let mut window = Window::open(None, Some(settings.clone()));
    window.drag_in("Picture 1", [0.5, 0.5], [0.5, 0.3]);
    window.key(Modifiers::COMMAND, Key::S);
    window.enter("Path", &folder.path().join("mine").display().to_string());
    window.until("the save", |app| app.document.revision().path.is_some());
    assert_eq!(&Scenario::open(&file).unwrap(), window.scenario());

    window.enter("Poisson's ratio", "0.25");
    window.key(Modifiers::NONE, Key::Num3);
    window.key(Modifiers::COMMAND, Key::N);
    assert!(matches!(window.app().dialog, Some(Dialog::Unsaved(_))));
    window.click("Cancel");
    window.0.state_mut().on_exit(None);
    let again = Window::open(None, Some(settings.clone()));
    assert_eq!((again.scenario(), again.app().layout.tab), (window.scenario(), Tab::Accuracy));
    assert!(again.app().document.revision().has_unsaved_work() && again.app().layout.recent == [file]);

    let mut other =
        Window::open(Some(crate::app::state::document::Revision::opened(preset("pinch", 24), None)), Some(settings));
    other.click("Bring it back");
    assert_eq!(other.scenario(), window.scenario());
}

#[test]
fn a_failed_save_says_why_and_keeps_the_work() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::showing(preset("pinch", 24));
    window.drag_in("Picture 1", [0.5, 0.2], [0.7, 0.2]);
    window.key(Modifiers::COMMAND, Key::Q);
    window.click("Save");
    window.enter("Path", &folder.path().join("missing/a.toml").display().to_string());
    window.until("the complaint", |app| {
        app.messages.shown.iter().any(|message| message.text.contains("Create the folder"))
    });
    assert!(!window.app().files.may_close && window.app().document.revision().has_unsaved_work());
}

#[test]
fn a_scenario_is_pasted_or_refused_with_its_line() {
    let mut window = Window::showing(preset("trig", 16));
    window.0.event(Event::Paste("[material]\nnu = 7".into()));
    window.0.run_steps(3);
    assert!(window.says("line 2") && window.scenario() == &preset("trig", 16));
    window.0.event(Event::Paste(preset("lame", 32).to_toml()));
    window.until_run("the pasted scenario", |report| report.snapshot.problem.scenario == preset("lame", 32));
}

#[derive(Debug)]
struct Dropped(std::path::PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &std::path::Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

#[test]
fn a_dropped_file_is_opened() {
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("presets/lame.toml");
    let mut window = Window::showing(preset("trig", 16));
    window.0.input_mut().dropped_files.push(std::sync::Arc::new(Dropped(path.clone())));
    window.until_run("the file", |report| report.snapshot.problem.scenario == preset("lame", 96));
    assert_eq!(window.app().layout.recent, [path]);
}

#[test]
fn damaged_settings_lose_only_what_is_damaged() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("settings.toml");
    let kept = include_str!("../../../tests/formats/settings-1.toml");
    std::fs::write(&path, kept).unwrap();
    let (settings, complaint) = Settings::load(&path);
    assert_eq!(
        (complaint, settings.layout.tab, settings.layout.zoom, settings.layout.enlarged),
        (None, Tab::Stability, 1.2, Some(2))
    );
    assert_eq!(settings.revision.as_ref().unwrap().scenario.material.nu, 0.25);
    for (damaged, has_scenario) in [
        (kept.replace("1.2", "nan"), true),
        (kept.replace("enlarged = 2", "enlarged = 9"), true),
        (kept[..90].to_owned(), false),
    ] {
        std::fs::write(&path, &damaged).unwrap();
        let (found, complaint) = Settings::load(&path);
        assert!(complaint.is_some() && found.layout.zoom == 1.0 && found.revision.is_some() == has_scenario);
        assert_eq!(std::fs::read_to_string(path.with_extension("damaged.toml")).unwrap(), damaged);
    }
}

#[test]
fn everything_on_show_can_be_exported_in_each_of_its_formats() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::showing(preset("kirsch", 24));
    for tool in [Tool::Probe, Tool::Cut] {
        window.state_mut().choose_tool(tool);
    }
    window.0.set_size([2200.0, 1000.0].into());
    let mut exported = Vec::new();
    for tab in [Tab::Fields, Tab::Stability, Tab::Accuracy, Tab::Convergence] {
        window.state_mut().layout.tab = tab;
        window.0.run_steps(3);
        for subject in
            window.app().subjects().into_iter().filter(|subject| !exported.contains(subject)).collect::<Vec<_>>()
        {
            for format in subject.formats() {
                let size = PictureSize([320, 240]);
                let path = folder.path().join(subject.file_name()).with_extension(format.extension());
                window.until("its computation", |app| {
                    app.prepare(subject, *format, PictureOptions::sized(size)).is_some()
                });
                (window.app().prepare(subject, *format, PictureOptions::sized(size)).unwrap().write)(
                    &path,
                    &Task::default(),
                )
                .unwrap();
                super::contents::assert_has_contents(&path);
                std::fs::remove_file(path).unwrap();
            }
            exported.push(subject);
        }
    }
    assert!(
        [ExportSubject::Probe, ExportSubject::Cut, ExportSubject::HoleEdge, ExportSubject::Study]
            .iter()
            .all(|subject| exported.contains(subject))
    );
}

#[test]
fn a_beam_without_its_top_and_bottom_opens_with_the_remedy_and_no_stale_answer() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("beam.toml");
    let domain = "width = 200\nheight = 20\nleft = \"fixed\"\nright = { force = [0, -100] }";
    std::fs::write(&file, format!("[material]\nnu = 0.3\n[lattice]\nresolution = 64\n[domain]\n{domain}")).unwrap();
    assert!(Scenario::open(&file).unwrap_err().to_string().contains("bottom = \"free\""));

    let mut window = Window::showing(preset("footing", 20));
    window.key(Modifiers::COMMAND, Key::O);
    window.enter("Path", &file.display().to_string());
    window.until("the refusal", |app| app.solver.refusal.is_some() && app.solver.is_up_to_date());
    assert!(window.app().solver.report.is_none());
    window.0.run_steps(3);
    window.click("Make them free");
    window.until_run("the beam", |report| report.snapshot.fields.grid.ny == 7);
}

#[test]
fn a_number_that_is_still_being_typed_is_saved_too() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sheet.toml");
    std::fs::write(&path, "material.nu = 0.25\nlattice.resolution = 8\n").unwrap();
    let mut window = Window::open(Some(Revision::of_file(OpenedFile::read(&path).unwrap())), None);
    window.type_in("Poisson's ratio", "0.33");
    window.key(Modifiers::COMMAND, Key::S);
    window.until("the save", |app| app.files.is_idle());
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "material.nu = 0.33\nlattice.resolution = 8\n");
}
