//! Everything the user can ask for by name, with its label, its explanation and its key.
//!
//! To add a menu entry: add an [`Action`], list it in [`MENUS`], and give it a label in `words`. The compiler then
//! points to `perform` in `command.rs`, which says what it does. If it has a key, can be disabled or shows a tick, add
//! it to `shortcut`, `why_not` or `is_chosen`.

use egui::{Key, KeyboardShortcut, Modifiers};

use super::state::State;
use super::state::freshness::Computation;
use super::state::instruments::Tool;
use super::state::lessons::Control;
use super::state::settings::Tab;
use crate::analysis::probes::quantity::FieldSource;
use crate::analysis::stability::parameters::MapRange;
use crate::scenario::{ETilde, Scenario, Template};
use crate::solver::{Ability, Perturbation};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Action {
    New(Template),
    Gallery,
    Open,
    Save,
    SaveAs,
    SaveWithView,
    AddToLecture,
    Export,
    Quit,
    Undo,
    Redo,
    Copy,
    CopyPicture,
    Paste,
    AddForce,
    AddHole,
    AddRegion,
    AddLayer,
    Heat,
    OwnWeight,
    MakeCell,
    AddSegment,
    AddCorner,
    Delete,
    BestETilde,
    AutoETilde,
    NearestStable,
    TieTau4,
    Waves,
    Fronts,
    RunOrPause,
    Step,
    Restart,
    Skip,
    Slower,
    Faster,
    Perturb(Perturbation),
    TestMap,
    Pin,
    Unpin,
    Tab(Tab),
    Show(FieldSource),
    Tool(Tool),
    LogSteps,
    PseudoTime,
    Norm,
    Spectrum,
    Lobe,
    ResetZoom,
    MagnifyPeak,
    RemoveBoxes,
    Theme,
    Present,
    Larger,
    Smaller,
    NormalSize,
    Lessons,
    OpenLesson,
    NextStep,
    PreviousStep,
    Keys,
    About,
}

use crate::scheme::Tau4;
use Action as A;

/// The menus, in groups that are separated by lines.
pub(super) const MENUS: [(&str, &[&[Action]]); 5] = [
    (
        "File",
        &[
            &[
                A::New(Template::Beam),
                A::New(Template::BeamOnPins),
                A::New(Template::Plate),
                A::New(Template::Polygon),
                A::New(Template::UnitCell),
                A::New(Template::PeriodicSheet),
            ],
            &[A::Gallery, A::Open],
            &[A::Save, A::SaveAs, A::SaveWithView, A::Export],
            &[A::AddToLecture],
            &[A::Quit],
        ],
    ),
    (
        "Edit",
        &[
            &[A::Undo, A::Redo],
            &[A::Copy, A::CopyPicture, A::Paste],
            &[A::AddForce, A::AddHole, A::AddSegment, A::AddCorner, A::Delete],
            &[A::AddRegion, A::AddLayer, A::Heat, A::OwnWeight, A::MakeCell],
            &[A::BestETilde, A::AutoETilde, A::NearestStable, A::TieTau4],
        ],
    ),
    (
        "Run",
        &[
            &[A::RunOrPause, A::Step, A::Restart, A::Skip],
            &[A::Slower, A::Faster],
            &[A::Waves],
            &[A::Perturb(Perturbation::Noise), A::Perturb(Perturbation::WorstMode), A::TestMap],
            &[A::MagnifyPeak, A::RemoveBoxes],
            &[A::Pin, A::Unpin],
        ],
    ),
    (
        "View",
        &[
            &[
                A::Tab(Tab::Fields),
                A::Tab(Tab::Stability),
                A::Tab(Tab::Accuracy),
                A::Tab(Tab::Convergence),
                A::Tab(Tab::Sweep),
                A::Tab(Tab::Modes),
            ],
            &[A::Show(FieldSource::Computed), A::Show(FieldSource::Exact), A::Show(FieldSource::Error)],
            &[
                A::Tool(Tool::Draw),
                A::Tool(Tool::Pin),
                A::Tool(Tool::Hole),
                A::Tool(Tool::Region),
                A::Tool(Tool::Probe),
                A::Tool(Tool::Cut),
                A::Tool(Tool::Magnify),
                A::Tool(Tool::Inspect),
            ],
            &[A::LogSteps, A::PseudoTime, A::Norm, A::Spectrum, A::Lobe, A::Fronts, A::ResetZoom],
            &[A::Theme, A::Present, A::Larger, A::Smaller, A::NormalSize],
        ],
    ),
    ("Help", &[&[A::Lessons, A::OpenLesson, A::NextStep, A::PreviousStep], &[A::Keys, A::About]]),
];

pub(super) fn all() -> impl Iterator<Item = Action> {
    MENUS.iter().flat_map(|(_, groups)| groups.iter().copied().flatten().copied())
}

impl Action {
    /// The label, and what the action does.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            A::New(template) => words_of_template(template),
            A::Gallery => ("Gallery", "Choose one of the built-in scenarios"),
            A::Open => ("Open…", "Open a scenario, a lesson, or a picture or data file that was exported with one"),
            A::Save => ("Save", "Save the scenario to its file"),
            A::SaveAs => ("Save as…", "Save the scenario to a new file"),
            A::SaveWithView => {
                ("Save with this view", "Save the scenario so that it opens on this tab, as it looks now")
            }
            A::AddToLecture => (
                "Add this view to a lecture",
                "Keep this scenario and this view as a step of a file to present or hand out",
            ),
            A::NextStep => ("Next step", "Go on in the lesson or the lecture"),
            A::PreviousStep => ("Previous step", "Go back in the lesson or the lecture"),
            A::Export => ("Export…", "Save fields, plots or an animation"),
            A::Quit => ("Quit", "The scenario and the layout come back at the next start"),
            A::Undo => ("Undo", "Take back the last edit of the scenario"),
            A::Redo => ("Redo", "Make the last undone edit again"),
            A::Copy => ("Copy scenario", "Copy the scenario as the text of a file"),
            A::CopyPicture => {
                ("Copy picture", "Copy the main picture of this tab. A right click copies any picture or table")
            }
            A::Paste => ("Paste scenario", "Open a scenario from copied text"),
            A::AddForce => ("Add a force", "Add a force in the body. You can also drag on a picture"),
            A::AddHole => ("Add a hole", "Add a free hole. You can also draw one with the Hole tool"),
            A::AddRegion => ("Add a region", "Bond a disc of another material into the body"),
            A::AddLayer => ("Add a layer", "Make one half of the body of another material"),
            A::OwnWeight => ("Own weight", "Load the body by gravity, downwards. Each material weighs by its density"),
            A::Heat => ("Heat the body", "Warm the whole body by 100 degrees. The temperature can be any formula"),
            A::MakeCell => {
                ("Make it a unit cell", "Pull on a periodic pattern as a whole, and find its effective stiffness")
            }
            A::AddSegment => ("Add a segment", "Give part of a straight wall a load or a support of its own"),
            A::AddCorner => ("Add a corner", "Put a corner on the selected wall, to drag"),
            A::Delete => ("Delete selection", "Remove the selected force, hole, region, segment or corner"),
            A::BestETilde => ("Best Ẽ", "Set Ẽ to the most accurate value that is stable"),
            A::AutoETilde => (
                "Keep Ẽ at its best",
                "Choose the most accurate stable Ẽ again whenever ν moves. With walls, 0.15 or the nearest stable value",
            ),
            A::NearestStable => ("Nearest stable Ẽ", "Move Ẽ just inside the stable region"),
            A::TieTau4 => {
                ("Tie τ₄", "Relax the fourth moment at the same rate as the mean stress. Every ν and Ẽ is then stable")
            }
            A::Waves => ("Waves", "Give this body inertia, and watch waves travel through it in real time"),
            A::Fronts => ("Fronts", "Draw where theory has the middle of each pulse, before any reflection"),
            A::Perturb(Perturbation::Impact(_)) => ("Strike", "Set the solid ringing"),
            A::RunOrPause => ("Run or pause", "Start or stop stepping. A run that has ended is played again"),
            A::Step => ("Step", "Pause, and take a single step"),
            A::Restart => ("Restart", "Start again from the initial displacement"),
            A::Skip => {
                ("Skip to steady", "Solve the lattice equations directly for the state that stepping would reach")
            }
            A::Slower => ("Slower", "Go to the next slower pace"),
            A::Faster => ("Faster", "Go to the next faster pace"),
            A::Perturb(Perturbation::Noise) => {
                ("Add noise", "Disturb every wave by 1 %, so that a slow instability shows at once")
            }
            A::Perturb(Perturbation::WorstMode) => {
                ("Add the worst mode", "Add 1 % of the wave of this lattice that grows fastest or decays slowest")
            }
            A::TestMap => (
                "Test the map",
                "Step small lattices from noise at a scatter of points, and mark whether it grows or dies",
            ),
            A::Pin => ("Pin study", "Keep this convergence study, to compare it with the next"),
            A::MagnifyPeak => {
                ("Magnify the peak", "Solve every place that could hold the peak again, on finer lattices")
            }
            A::RemoveBoxes => ("Remove boxes", "Stop magnifying, and show the lattice of the whole body alone"),
            A::Unpin => ("Clear pins", "Remove the pinned convergence studies"),
            A::Tab(tab) => (tab.name(), meaning_of(tab)),
            A::Show(FieldSource::Computed) => ("Computed", "Show what the lattice has computed"),
            A::Show(FieldSource::Exact) => ("Exact", "Show the solution of the continuous equations"),
            A::Show(FieldSource::Error) => ("Error", "Show the computed solution less the exact one"),
            A::Tool(tool) => tool.words(),
            A::LogSteps => ("Log steps", "Put the steps of the history on a logarithmic axis"),
            A::PseudoTime => (
                "Pseudo-time",
                "Plot against the time of the march to equilibrium. Then change N: all lattices follow one curve",
            ),
            A::Norm => (
                "Norm H",
                "The energy method: plot H, a weighted sum of the squares of all populations. Where the map is hatched, \
                 no step can raise H, which proves stability",
            ),
            A::Spectrum => ("Spectrum", "Show how each wave grows or decays, and the eigenvalues of one"),
            A::Lobe => ("Lobe near ν = 1", "Zoom the map to the unstable region of almost incompressible solids"),
            A::ResetZoom => ("Reset zoom", "Show the whole body and the whole plane"),
            A::Theme => ("Dark theme", "Switch between the light and the dark theme"),
            A::Present => ("Present", "Full screen, with large figures and only the main sliders"),
            A::Larger => ("Larger interface", "Enlarge text and controls"),
            A::Smaller => ("Smaller interface", "Shrink text and controls"),
            A::NormalSize => ("Normal interface", "Return text and controls to their normal size"),
            A::Lessons => ("Lessons", "Guided tours beside the live views"),
            A::OpenLesson => ("Open a lesson…", "Open a lesson file of your own"),
            A::Keys => ("Keys and mouse", "List the keys and what the mouse does"),
            A::About => ("About Elastolab", "Version, licence and the papers"),
        }
    }

    /// Like `words`, but some actions have a different text for waves.
    pub fn words_for(self, scenario: &Scenario) -> (&'static str, &'static str) {
        match self {
            A::Tool(Tool::Draw) if scenario.mean_load.is_some() && !scenario.is_dynamic() => {
                ("Draw", "Drag a hole or a region to move it, and its edge to resize it")
            }
            A::Tool(Tool::Draw) if !scenario.has_walls() && !scenario.is_dynamic() => {
                ("Draw", "Drag to pull on the sheet. Click a side to give it a wall")
            }
            _ if !scenario.is_dynamic() => self.words(),
            A::Skip => ("Skip to the end", "Step to the end of the duration without showing the way"),
            A::Restart => ("Restart", "Start again from t = 0"),
            A::Tool(Tool::Draw) => {
                ("Strike", "Click the solid to strike it; drag and let go to pluck. Click a wall to change it")
            }
            A::Tool(Tool::Probe) => ("Probe", "Click a point to record its seismogram"),
            A::Tab(tab @ Tab::Fields) => (tab.name(), "Velocity, P and S waves, and the energy"),
            A::Tab(tab @ Tab::Accuracy) => {
                (tab.name(), "How far the speeds of waves are off, by direction and by length")
            }
            _ => self.words(),
        }
    }

    /// Actions for statics are hidden in a wave problem, and the other way round.
    pub fn is_offered(self, scenario: &Scenario) -> bool {
        match self {
            A::Fronts => scenario.is_dynamic(),
            A::BestETilde
            | A::AutoETilde
            | A::NearestStable
            | A::TieTau4
            | A::Norm
            | A::Spectrum
            | A::TestMap
            | A::LogSteps
            | A::PseudoTime
            | A::Lobe
            | A::AddRegion
            | A::AddLayer
            | A::Heat
            | A::OwnWeight
            | A::MakeCell
            | A::Tool(Tool::Region) => !scenario.is_dynamic(),
            A::Tool(Tool::Inspect) => scenario.can(Ability::Inspect),
            A::Tool(Tool::Pin) => scenario.can(Ability::Reactions) && !scenario.is_cell(),
            A::Tool(Tool::Magnify) => scenario.can(Ability::Magnify),
            _ => true,
        }
    }

    /// Why the action is not possible now. `None` if it is.
    pub fn why_not(self, state: &State) -> Option<&'static str> {
        let scenario = state.scenario();
        let assessment = state.theory.assessment.latest();
        let unless = |is_possible: bool, reason| (!is_possible).then_some(reason);
        match self {
            _ if !self.is_offered(scenario) => Some("This does not apply to this kind of problem"),
            A::Undo => unless(state.document.can_undo(), "There is nothing to undo"),
            A::Redo => unless(state.document.can_redo(), "There is nothing to redo"),
            A::Delete => state.instruments.obstacle_to_deleting(scenario),
            A::AddCorner => unless(
                state.instruments.edge_to_split(scenario).is_some(),
                "Click an edge of a polygon first, or a side of a rectangle that has walls all round",
            ),
            A::BestETilde => {
                let exists = assessment.is_some_and(|found| found.best.is_some());
                scenario
                    .why_not(Ability::EstimateError)
                    .or(unless(exists, "No Ẽ is stable with this ν and these rates"))
            }
            A::NearestStable => {
                let exists = assessment.is_some_and(|found| found.nearest_stable.is_some());
                unless(exists, "This Ẽ is stable already, or none is")
            }
            A::TieTau4 => {
                scenario.why_not(Ability::TieTau4).or(unless(scenario.tau4() != Tau4::TIED, "τ₄ is tied already"))
            }
            A::Show(FieldSource::Exact | FieldSource::Error) => scenario.why_not(Ability::Compare),
            A::Pin => unless(state.layout.tab == Tab::Convergence, "Open the Convergence tab first")
                .or(state.freshness(Computation::Study).why_not()),
            A::MagnifyPeak => scenario.why_not(Ability::Magnify),
            A::Heat => unless(!scenario.is_heated(), "It is heated already. The temperature is under Problem"),
            A::MakeCell => scenario.why_no_cell().or(unless(!scenario.is_cell(), "It is a unit cell already")),
            A::RemoveBoxes => unless(!scenario.magnify.is_empty(), "Nothing is magnified"),
            A::NextStep | A::PreviousStep => {
                unless(state.lessons.neighbouring_step(self == A::NextStep).is_some(), "There is no further step")
            }
            A::Unpin => unless(!state.study.pinned.is_empty(), "No study is pinned"),
            _ => None,
        }
    }

    /// Whether it is switched on and off by itself, and is not one of a row of choices.
    pub fn is_switch(self) -> bool {
        !matches!(self, A::Tab(_) | A::Show(_) | A::Tool(_))
    }

    /// For switches and choices, whether this one is on.
    pub fn is_chosen(self, state: &State) -> Option<bool> {
        Some(match self {
            A::AutoETilde => state.document.scenario.lattice.e_tilde == ETilde::Auto,
            A::Tab(tab) => state.layout.tab == tab,
            A::Show(source) => {
                !state.layout.shows_three(state.scenario())
                    && state.layout.panels.iter().all(|panel| panel.source == source)
            }
            A::Tool(tool) => state.instruments.tool == tool,
            A::LogSteps => state.layout.log_steps,
            A::PseudoTime => state.layout.pseudo_time,
            A::Norm => state.layout.norm,
            A::Spectrum => state.layout.spectrum,
            A::Waves => state.scenario().is_dynamic(),
            A::OwnWeight => state.scenario().has_own_weight(),
            A::Fronts => state.layout.fronts,
            A::Lobe => state.theory.region == MapRange::LOBE,
            A::TestMap => state.theory.test.is_some(),
            A::Theme => state.layout.dark,
            A::Present => state.presenting,
            A::Lessons => state.lessons.is_open,
            _ => return None,
        })
    }

    pub fn shortcut(self) -> Option<KeyboardShortcut> {
        let plain = Modifiers::NONE;
        let command = Modifiers::COMMAND;
        let (modifiers, key) = match self {
            A::New(Template::PeriodicSheet) => (command, Key::N),
            A::Open => (command, Key::O),
            A::Save => (command, Key::S),
            A::SaveAs => (command | Modifiers::SHIFT, Key::S),
            A::Export => (command, Key::E),
            A::Quit => (command, Key::Q),
            A::Undo => (command, Key::Z),
            A::Redo => (command | Modifiers::SHIFT, Key::Z),
            A::Copy => (command, Key::C),
            A::Paste => (command, Key::V),
            A::Larger => (command, Key::Plus),
            A::Smaller => (command, Key::Minus),
            A::NormalSize => (command, Key::Num0),
            A::Gallery => (plain, Key::G),
            // The key that a Mac calls delete.
            A::Delete if cfg!(target_os = "macos") => (plain, Key::Backspace),
            A::Delete => (plain, Key::Delete),
            A::BestETilde => (plain, Key::B),
            A::RunOrPause => (plain, Key::Space),
            A::Step => (plain, Key::S),
            A::Restart => (plain, Key::R),
            A::Skip => (plain, Key::K),
            A::Slower => (plain, Key::Comma),
            A::Faster => (plain, Key::Period),
            A::Perturb(kind) => (plain, if kind == Perturbation::Noise { Key::N } else { Key::W }),
            A::Pin => (plain, Key::P),
            A::Tab(tab) => (plain, [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num6, Key::Num5][tab as usize]),
            A::Show(source) => (plain, [Key::C, Key::X, Key::E][source as usize]),
            A::ResetZoom => (plain, Key::Num0),
            A::Theme => (plain, Key::T),
            A::Lessons => (plain, Key::L),
            A::NextStep => (plain, Key::PageDown),
            A::PreviousStep => (plain, Key::PageUp),
            A::Present => (plain, Key::F5),
            A::Keys => (plain, Key::F1),
            _ => return None,
        };
        Some(KeyboardShortcut::new(modifiers, key))
    }
}

impl Action {
    /// The action's button, if a lesson can point at it.
    pub fn control(self) -> Option<Control> {
        Some(match self {
            A::BestETilde => Control::BestETilde,
            A::NearestStable => Control::NearestStable,
            A::RunOrPause => Control::Run,
            A::Step => Control::Step,
            A::Restart => Control::Restart,
            A::Skip => Control::Skip,
            A::Tab(Tab::Convergence) => Control::ConvergenceTab,
            A::Tab(Tab::Modes) => Control::Modes,
            A::TestMap => Control::TestMap,
            A::Perturb(Perturbation::WorstMode) => Control::WorstMode,
            A::Pin => Control::Pin,
            A::Norm => Control::Norm,
            A::Fronts => Control::Fronts,
            _ => return None,
        })
    }
}

fn words_of_template(template: Template) -> (&'static str, &'static str) {
    match template {
        Template::Beam => ("New beam", "A steel cantilever, to resize, hold and load as you wish"),
        Template::BeamOnPins => ("New beam on pins", "A simply supported steel beam, with a load in the middle"),
        Template::Plate => ("New plate", "A steel plate in tension, to cut holes in"),
        Template::Polygon => ("New polygon", "A steel bracket with corners to drag"),
        Template::PeriodicSheet => ("New periodic sheet", "An unloaded periodic square to pull on"),
        Template::UnitCell => ("New unit cell", "One period of a perforated sheet, with its effective stiffness"),
    }
}

fn meaning_of(tab: Tab) -> &'static str {
    match tab {
        Tab::Fields => "Displacement, stress and the error history",
        Tab::Stability => "Where waves grow, beside the run that tests it",
        Tab::Accuracy => "The leading-order error, and the best Ẽ",
        Tab::Convergence => "The error on a series of lattices",
        Tab::Sweep => "Any result against any number of the scenario",
        Tab::Modes => "The natural frequencies of the body, and their shapes",
    }
}
