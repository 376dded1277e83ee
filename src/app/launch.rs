//! Opens the window, or says plainly why it cannot be opened.

use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use egui::ViewportCommand;

use super::App;
use super::state::document::Revision;
use super::state::lessons::Lesson;
use super::state::settings::file;
use super::state::{StartupState, message_of};
use crate::error::{Error, Result};
use crate::export::atomic;
use crate::interrupt::on_interrupt;
use crate::scenario::{OpenedFile, Scenario};

/// The screen space that a title bar and a task bar may take, in points.
const TAKEN_BY_THE_DESKTOP: egui::Vec2 = egui::vec2(16.0, 96.0);

/// `given` is the scenario with any overrides, and the file that it is from.
pub(crate) fn open(given: Option<(Scenario, Option<OpenedFile>)>) -> Result<()> {
    let given = given.map(|(scenario, file)| match file {
        Some(file) => Revision { scenario, ..Revision::of_file(file) },
        None => Revision::opened(scenario, None),
    });
    run(StartupState::load(given, file::usual_path()))
}

pub(crate) fn is_lesson(path: &Path) -> bool {
    Lesson::is_in(path)
}

pub(crate) fn open_lesson(path: &Path) -> Result<()> {
    run(StartupState { lesson: Some(Lesson::open(path)?), ..StartupState::load(None, file::usual_path()) })
}

fn run(start: StartupState) -> Result<()> {
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("elastolab")
        .with_inner_size(start.settings.layout.window)
        .with_min_inner_size([720.0, 480.0])
        .with_icon(icon());

    // The windowing libraries panic when a system library is missing. Until the window is up, such a panic
    // becomes the message below and prints nothing of its own.
    let opened = Arc::new(AtomicBool::new(false));
    let usual_hook = panic::take_hook();
    let is_open = opened.clone();
    panic::set_hook(Box::new(move |info| {
        if is_open.load(Relaxed) {
            usual_hook(info);
        }
    }));
    let create: eframe::AppCreator = Box::new(|creation| {
        opened.store(true, Relaxed);
        let app = App::new(&creation.egui_ctx, start);
        close_on_a_signal(app.is_interrupted.clone(), creation.egui_ctx.clone());
        Ok(Box::new(app))
    });
    let options = eframe::NativeOptions {
        viewport,
        #[cfg(target_os = "macos")]
        event_loop_builder: Some(Box::new(take_over_quitting)),
        ..eframe::NativeOptions::default()
    };
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| eframe::run_native("Elastolab", options, create)));
    atomic::discard_drafts(|| {});
    let cause = match outcome {
        Ok(Ok(())) => return Ok(()),
        Ok(Err(error)) => error.to_string(),
        Err(panic) if opened.load(Relaxed) => panic::resume_unwind(panic),
        Err(panic) => message_of(&*panic).to_owned(),
    };
    Err(Error::failed(format!(
        "cannot open a window: {}.\nWithout one, `elastolab run trig` solves a scenario; see `elastolab --help`.",
        explain_failure(&cause)
    )))
}

/// The first signal closes the window, which stores its work. A second signal ends the program at once.
fn close_on_a_signal(is_interrupted: Arc<AtomicBool>, context: egui::Context) {
    on_interrupt(move |interrupt| {
        if is_interrupted.swap(true, Relaxed) {
            atomic::discard_drafts(|| interrupt.end_the_program());
        }
        context.request_repaint();
    });
}

/// Only the desktop knows how much room its bars leave, so a window that may not fit is maximised.
///
/// Returns whether the screen size is known. Wayland reports it only after the window has appeared.
pub(super) fn fit_the_screen(context: &egui::Context) -> bool {
    let Some(screen) = context.input(|input| input.viewport().monitor_size) else { return false };
    // Where there is no monitor, winit reports one of a single pixel.
    if screen.min_elem() <= TAKEN_BY_THE_DESKTOP.max_elem() {
        return false;
    }
    let room = screen - TAKEN_BY_THE_DESKTOP;
    let size = context.content_rect().size();
    if size.x > room.x || size.y > room.y {
        // The size that the window returns to when it is no longer maximised.
        context.send_viewport_cmd(ViewportCommand::InnerSize(size.min(room)));
        context.send_viewport_cmd(ViewportCommand::Maximized(true));
    }
    true
}

fn explain_failure(cause: &str) -> String {
    // The libraries put their source file and line before the cause.
    let cause = cause
        .rsplit_once(".rs:")
        .and_then(|(_, rest)| rest.split_once(": "))
        .map_or(cause, |(_, cause)| cause)
        .trim_end_matches('.');
    let mentions = |words: &[&str]| words.iter().any(|word| cause.to_lowercase().contains(word));
    if mentions(&[".so", "librar", ".dll", ".dylib"]) {
        format!("a system library is missing ({cause}). Install it; the README lists the packages")
    } else if mentions(&["display", "x server", "wayland", "compositor"]) {
        format!("there is no display ({cause})")
    } else {
        format!(
            "OpenGL could not be started ({}). {}",
            without_settings(cause),
            remedy_for_opengl(std::env::consts::OS)
        )
    }
}

/// A cause can quote all the settings that were asked for, in braces.
fn without_settings(cause: &str) -> String {
    match cause.split_once('{').zip(cause.rsplit_once('}')) {
        Some(((before, _), (_, after))) => {
            format!("{}{after}", before.rsplit_once(':').map_or(before, |(words, _)| words))
        }
        None => cause.to_owned(),
    }
}

fn remedy_for_opengl(system: &str) -> &'static str {
    match system {
        "linux" => "Install a graphics driver; the README lists the packages",
        "windows" => {
            "Install a graphics driver. In a virtual machine, which may have none, put Mesa's opengl32.dll beside \
             elastolab.exe"
        }
        _ => "Install a graphics driver",
    }
}

#[test]
fn a_failure_of_opengl_keeps_its_whole_cause() {
    assert!(explain_failure("egui_glow: OpenGL: it needs 2.0+").contains("(egui_glow: OpenGL: it needs 2.0+)"));
    let quoting = explain_failure("no config for the template: Template { depth: Bits { n: 0 } }. Error: not found");
    assert!(quoting.contains("(no config for the template. Error: not found)"), "{quoting}");
    assert!(remedy_for_opengl("windows").contains("opengl32.dll"));
}

fn icon() -> egui::IconData {
    eframe::icon_data::from_png_bytes(include_bytes!("../../assets/icon/elastolab.png")).unwrap_or_default()
}

/// Removes the default macOS menu, whose Quit exits without asking about unsaved work. Cmd-Q then arrives as an
/// ordinary key.
#[cfg(target_os = "macos")]
fn take_over_quitting(events: &mut eframe::EventLoopBuilder<eframe::UserEvent>) {
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(events, false);
}
