//! The state of the window, without any drawing code.
//!
//! Each frame begins with [`State::collect`], which picks up what other threads have finished. It ends with
//! [`State::settle`], which tells them what has changed. In between, the state changes only by commands.

pub(super) mod analyses;
pub(super) mod background;
pub(super) mod document;
pub(super) mod export;
mod figures;
pub(super) mod files;
pub(super) mod freshness;
pub(super) mod instruments;
mod lattice;
pub(super) mod lessons;
pub(super) mod messages;
pub(super) mod settings;
pub(super) mod solver;
mod sweeping;
mod waves;

use std::path::PathBuf;

pub(super) use background::waker::{Waker, message_of};

use self::analyses::checks::RunChecks;
use self::analyses::gallery::Gallery;
use self::analyses::magnifier::{self, Magnifier};
use self::analyses::modes::ModeControls;
use self::analyses::study::StudyControls;
use self::analyses::sweep::SweepControls;
use self::analyses::theory::StaticTheory;
use self::analyses::wave_theory::WaveTheory;
use self::background::freshness::Freshness;
use self::background::job::ByIdentity;
use self::document::{Document, DocumentId, Gesture, Revision};
use self::files::Files;
use self::files::dialog::Dialog;
use self::instruments::Instruments;
use self::lessons::{Lecture, Lesson, Lessons};
use self::messages::Messages;
use self::settings::file::Settings;
use self::settings::store::SettingsStore;
use self::settings::{Tab, WindowLayout};
use self::solver::{SolverHandle, ViewRequest};
use crate::scenario::presets::PRESETS;
use crate::scenario::{Scenario, Waves};
use crate::solver::Ability;

/// What only the window itself can do.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum WindowRequest {
    Close,
    StayOpen,
    FullScreen(bool),
    Copy(String),
    /// The size, and RGBA bytes.
    CopyPicture([usize; 2], Vec<u8>),
    Paste,
}

/// What the window starts from.
#[derive(Default)]
pub(super) struct StartupState {
    /// The document from the command line. It replaces the scenario from the last session.
    pub given: Option<Revision>,
    /// The lesson from the command line.
    pub lesson: Option<Lesson>,
    pub settings: Settings,
    /// What was wrong with the stored settings.
    pub complaint: Option<String>,
    pub settings_path: Option<PathBuf>,
}

impl StartupState {
    pub fn load(given: Option<Revision>, settings_path: Option<PathBuf>) -> Self {
        let (settings, complaint) = settings_path.as_deref().map(Settings::load).unwrap_or_default();
        Self { given, lesson: None, settings, complaint, settings_path }
    }
}

pub(super) struct State {
    pub document: Document,
    pub layout: WindowLayout,
    pub solver: SolverHandle,
    pub checks: RunChecks,
    pub magnifier: Magnifier,
    pub modes: ModeControls,
    pub theory: StaticTheory,
    pub wave_theory: WaveTheory,
    /// The wave settings from before waves were switched off, and the document that they belong to.
    switched_off_waves: Option<(DocumentId, Waves)>,
    pub study: StudyControls,
    pub sweep: SweepControls,
    pub instruments: Instruments,
    pub lessons: Lessons,
    pub files: Files,
    pub gallery: Gallery,
    pub dialog: Option<Dialog>,
    pub messages: Messages,
    pub presenting: bool,
    /// The document of the very first start, until its welcome is closed.
    pub welcomed: Option<DocumentId>,
    /// The user has been told how a point load is modelled.
    knows_point_loads: bool,
    /// The tab whose analyses were last updated.
    followed_tab: Tab,
    /// The drag was ended or cancelled, but the mouse button is still down.
    is_drag_interrupted: bool,
    /// What the views of the last frame wanted from the run.
    pub view_request: ViewRequest,
    pub requests: Vec<WindowRequest>,
    pub store: SettingsStore,
    waker: Waker,
}

impl State {
    pub fn new(start: StartupState, waker: &Waker) -> Self {
        let mut messages = Messages::default();
        if let Some(complaint) = start.complaint {
            messages.warn(complaint);
        }
        let mut store = SettingsStore::new(start.settings.clone(), start.settings_path, waker);
        // Another window may have restored the same document and may edit it differently, so this gets a new id.
        let restored = start.settings.revision.map(|revision| Revision { identity: DocumentId::new(), ..revision });
        let is_first_start = start.given.is_none() && restored.is_none();
        let is_restored = start.given.is_none();
        let (shown, replaced) = match start.given {
            Some(given) => (given, restored),
            None => (restored.unwrap_or_else(|| Revision::opened(PRESETS[0].scenario(), None)), None),
        };
        if let Some(replaced) = replaced.filter(Revision::has_unsaved_work) {
            store.put_aside(replaced);
        }
        let mut layout = start.settings.layout;
        if !is_restored {
            layout.open(&shown.scenario);
        }
        let welcomed = is_first_start.then_some(shown.identity);
        let document = Document::new(shown);
        let lecture = start.settings.lecture.and_then(Lecture::restored);
        if lecture.is_some() {
            messages.tell("Your lecture is back, with its unsaved steps.");
        }
        let mut state = Self {
            document,
            layout,
            solver: SolverHandle::new(waker),
            checks: RunChecks::new(waker),
            magnifier: Magnifier::new(waker),
            modes: ModeControls::new(waker),
            theory: StaticTheory::new(waker),
            wave_theory: WaveTheory::new(waker),
            switched_off_waves: None,
            study: StudyControls::new(waker),
            sweep: SweepControls::new(waker),
            instruments: Instruments::default(),
            lessons: Lessons::new(lecture),
            files: Files::new(waker),
            gallery: Gallery::new(waker),
            dialog: None,
            messages,
            presenting: false,
            welcomed,
            knows_point_loads: false,
            followed_tab: Tab::Fields,
            is_drag_interrupted: false,
            view_request: ViewRequest::default(),
            requests: Vec::new(),
            store,
            waker: waker.clone(),
        };
        if !is_restored {
            state.show_the_saved_view();
        }
        if let Some(lesson) = start.lesson {
            state.open_lesson(lesson);
        }
        state
    }

    pub fn scenario(&self) -> &Scenario {
        &self.document.scenario
    }

    pub fn copy(&mut self, request: WindowRequest) {
        let what = if matches!(request, WindowRequest::CopyPicture(..)) { "picture" } else { "table" };
        self.messages.tell(format!("The {what} was copied."));
        self.requests.push(request);
    }

    pub fn collect(&mut self) {
        for failure in self.solver.collect() {
            self.messages.warn(failure);
        }
        self.follow_the_lattice();
        for fault in self.waker.take_faults() {
            self.messages.warn(fault);
        }
        self.ending_any_drag(Self::collect_files);
        if self.lessons.is_open {
            self.watch_lesson();
        }
        if let Some(wait) = self.messages.expire() {
            self.waker.wake_after(wait);
        }
    }

    /// Whether boxes are being solved, or have yet to reach the pictures.
    pub fn is_magnifying(&self) -> bool {
        let Some(report) = self.solver.report.as_deref() else { return false };
        let wanted = self.view_request.magnified_for(&report.snapshot.problem, report.is_settled());
        self.magnifier.is_busy() || wanted.map(ByIdentity) != report.magnified.clone().map(ByIdentity)
    }

    /// Records the edits as an undo step, and updates the run and the analyses that are shown. `gesture` is the gesture
    /// in progress, if any.
    pub fn settle(&mut self, gesture: Option<Gesture>, view_request: ViewRequest) {
        if gesture != Some(Gesture::Pointer) {
            // The picture in which the drag began may have disappeared before the button was released.
            self.instruments.end_drag();
            self.is_drag_interrupted = false;
        }
        self.followed_tab = self.layout.tab;
        let is_dragging = self.instruments.is_held() || self.document.is_being_dragged(gesture);
        self.document.settle(gesture);
        self.lessons.is_pointer_down = gesture == Some(Gesture::Pointer);
        let is_fresh = self.document.take_fresh();
        let scenario = &self.document.scenario;
        self.instruments.fit_to(scenario);
        self.layout.fit_to(scenario);
        let is_changing = is_dragging
            || !self.solver.has_been_given(scenario)
            || matches!(self.solver.freshness(), Freshness::Pending(_));
        // The modes and a sweep need all processors, and do not show these boxes.
        self.magnifier.follow(
            self.solver.report.as_deref(),
            &scenario.magnify,
            is_changing || matches!(self.layout.tab, Tab::Modes | Tab::Sweep),
        );
        let magnified = self.solver.current().and_then(|report| report.magnified.as_ref());
        let latest = magnified
            .and_then(|magnified| magnified.places.iter().find(|place| Some(&place.target) == scenario.magnify.last()));
        if self.instruments.follows_the_boxes
            && let Some(place) = latest
        {
            self.instruments.zoom = Some(magnifier::view_of(place));
            self.instruments.follows_the_boxes = !place.is_checked();
            if self.view_request.zoom != self.instruments.zoom {
                self.waker.wake();
            }
        }
        let forecast = self.solver.report.as_ref().and_then(|report| self.checks.forecast(report));
        self.view_request = ViewRequest {
            probes: scenario.probes_in_the_frame(),
            forecast,
            magnified: self.magnifier.result(&scenario.magnify),
            fronts: self.layout.fronts,
            is_watching_growth: self.layout.tab == Tab::Stability || self.theory.has_picked_a_point,
            ..view_request
        };
        self.solver.show(&self.view_request);
        self.solver.load(scenario, is_fresh, is_dragging);
        self.checks.follow(self.solver.report.as_deref(), is_changing, self.solver.is_stepping());
        self.checks.follow_cut(self.solver.report.as_deref());
        self.wave_theory.follow(scenario, self.layout.tab, self.theory.wave);
        let run = self.solver.report.as_ref().map(|report| (&report.snapshot.problem, report.record.perturbed));
        self.theory.follow(scenario, &self.layout, run);
        self.study.fit_to(scenario);
        if self.layout.tab == Tab::Sweep {
            self.sweep.follow(scenario, self.study.panel);
        } else {
            self.sweep.follow_unseen(scenario, self.study.panel);
        }
        if self.layout.tab == Tab::Convergence {
            self.study.mode = self.modes.chosen + 1;
            self.study.follow(scenario, &self.instruments);
        } else {
            self.study.job.stop();
        }
        if self.layout.tab == Tab::Modes || (self.shows_a_spectrum() && scenario.can(Ability::Modes)) {
            self.modes.follow(scenario, self.layout.tab == Tab::Modes);
        } else {
            self.modes.stop();
        }
        self.gallery.follow(matches!(self.dialog, Some(Dialog::Gallery)));
        self.store.follow_lecture(self.unsaved_lecture().cloned());
        if let Some(error) = self.store.follow(&self.layout, self.document.revision()) {
            self.messages.warn(format!("The scenario and layout will not come back at the next start: {error}"));
        }
    }
}
