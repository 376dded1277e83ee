//! Opens the window, or says plainly why it cannot be opened.

use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::App;
use super::state::document::Revision;
use super::state::{Start, settings};
use crate::error::{Error, Result};
use crate::figure::colour::{CLEAR, ColourMap};
use crate::scenario::Scenario;

pub(crate) fn open(given: Option<(Scenario, Option<PathBuf>)>) -> Result<()> {
    let absolute = |path: PathBuf| std::path::absolute(&path).unwrap_or(path);
    let given = given.map(|(scenario, path)| Revision::opened(scenario, path.map(absolute)));
    let start = Start::load(given, settings::usual_path());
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
        Ok(Box::new(App::new(&creation.egui_ctx, start)))
    });
    let options = eframe::NativeOptions { viewport, ..eframe::NativeOptions::default() };
    let cause = match panic::catch_unwind(AssertUnwindSafe(|| eframe::run_native("Elastolab", options, create))) {
        Ok(Ok(())) => return Ok(()),
        Ok(Err(error)) => error.to_string(),
        Err(panic) if opened.load(Relaxed) => panic::resume_unwind(panic),
        Err(panic) => panic
            .downcast_ref::<String>()
            .cloned()
            .or_else(|| panic.downcast_ref::<&str>().map(ToString::to_string))
            .unwrap_or_default(),
    };
    Err(Error::failed(format!(
        "cannot open a window: {}.\nWithout one, `elastolab run trig` solves a scenario; see `elastolab --help`.",
        plainly(&cause)
    )))
}

fn plainly(cause: &str) -> String {
    // The libraries put the place in their source before the cause.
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
        // What follows a colon is a dump of the settings that were asked for.
        let cause = cause.split(':').next().unwrap_or(cause);
        format!("OpenGL could not be started ({cause}). Install a graphics driver; the README lists the packages")
    }
}

/// The paper's first displacement field, in a rounded square.
fn icon() -> egui::IconData {
    const SIZE: u32 = 128;
    let shades = &ColourMap::Diverging.bar().pixels;
    let pixel = |index: u32| {
        let [x, y] = [index % SIZE, index / SIZE].map(|n| 2.0 * (f64::from(n) + 0.5) / f64::from(SIZE) - 1.0);
        let wave = (std::f64::consts::PI * x).sin() * (std::f64::consts::PI * y).sin();
        if x.powi(6) + y.powi(6) > 0.9 { CLEAR } else { shades[((0.5 + 0.46 * wave) * shades.len() as f64) as usize] }
    };
    egui::IconData { rgba: (0..SIZE * SIZE).flat_map(pixel).collect(), width: SIZE, height: SIZE }
}
