use egui_kittest::kittest::Queryable;

use super::Window;
use super::legibility::SMALL_WINDOW;
use super::without_a_window::HeadlessApp;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::files::DocumentChange;
use crate::app::state::lessons::{Control, Lesson, LessonCommand, LessonStep, StepOutcome};
use crate::app::state::settings::file::Settings;
use crate::app::state::{StartupState, State};
use crate::testing::preset;

fn outcome(state: &State) -> Option<StepOutcome> {
    state.lessons.progress.as_ref().unwrap().outcome.clone()
}

fn why_not(state: &State) -> &str {
    state.lessons.progress.as_ref().unwrap().why_not.as_deref().unwrap_or_default()
}

/// Whether the step is done. Panics with the lesson's readings if the program stays idle and the step is not done.
fn is_done(state: &State, step: &LessonStep, idle_frames: &std::cell::Cell<u32>) -> bool {
    let is_idle = !(state.is_computing() || state.solver.is_stepping());
    idle_frames.set(if is_idle { idle_frames.get() + 1 } else { 0 });
    let conditions = step.claims.values().chain([&step.until]).flatten();
    let readings = || conditions.map(|(name, range)| (name, range, state.reading(name))).collect::<Vec<_>>();
    assert!(idle_frames.get() < 50, "\"{}\" is not done. {} {:?}", step.title, why_not(state), readings());
    outcome(state).is_some()
}

impl Window {
    #[track_caller]
    fn assert_outlines(&mut self, controls: &[Control], step: &LessonStep) {
        self.0.run_steps(35);
        for control in controls {
            let outline = self.0.query_all_by_label(&format!("Outlined: {control:?}")).next().map(|node| node.rect());
            assert!(outline.is_some(), "\"{}\" names {control:?}, which is out of sight", step.title);
        }
    }

    /// Returns what could not be read on the way.
    fn play(&mut self, step: &LessonStep) -> Vec<String> {
        self.until("the scene", |app| !app.is_computing());
        assert_eq!(outcome(self.app()), None, "\"{}\" is done before the user has done anything", step.title);
        self.assert_outlines(&step.look_at, step);
        assert_eq!(self.says("Hidden until"), !step.hide.is_empty(), "{}", step.title);
        let opening = self.app().fill_in_as_before(&step.text);
        assert!(!opening.contains('…'), "{opening}");
        let mut faults = self.faults_of_legibility();

        if let Some(answer) = step.answer {
            assert!((1..=step.choices.len()).all(|choice| choice == answer || !step.reasons[choice - 1].is_empty()));
            self.click_button(&crate::figure::render::text::plain(&step.choices[answer % step.choices.len()]));
        }
        if !step.task.is_empty() {
            self.assert_outlines(&[&step.look_at[..], &step.controls].concat(), step);
            assert!(outcome(self.app()).is_none() && !why_not(self.app()).is_empty(), "{}", step.title);
            self.click("Do it for me");
        }
        let idle_frames = 0.into();
        self.until("the end of the step", |app| is_done(app, step, &idle_frames));
        let StepOutcome { conclusion, reason } = outcome(self.app()).unwrap();
        assert!(!conclusion.contains('…') && !step.claims.is_empty(), "{conclusion}");
        assert_eq!([self.says("prediction was wrong"), !reason.is_empty()], [step.answer.is_some(); 2]);
        assert_eq!(self.app().fill_in_as_before(&step.text), opening);
        println!("{opening}\n→ {conclusion}\n");
        faults.extend(self.faults_of_legibility());
        faults.into_iter().map(|fault| format!("{}, {fault}", step.title)).collect()
    }

    fn click_button(&mut self, label: &str) {
        self.0.get_all_by_role_and_label(egui::Role::Button, label).last().unwrap().click_accesskit();
        self.0.run_steps(3);
    }
}

/// A step ends only while its claims are true, so playing a whole lesson checks all its claims. The predictions are
/// wrong on purpose.
fn play(index: usize) {
    let mut window = Window::showing(preset("trig", 8));
    window.0.set_size(SMALL_WINDOW.into());
    let lesson = window.app().lessons.all[index].clone();
    let entry = format!("{}. {}", index + 1, lesson.title);
    window.click("Lessons");
    window.click(&format!("{entry} ›"));
    let mut faults = Vec::new();
    for (number, step) in lesson.steps.iter().enumerate() {
        faults.extend(window.play(step));
        window.click(if number + 1 == lesson.steps.len() { "Finish" } else { "Next" });
        assert!(window.app().dialog.is_none(), "the task of \"{}\" counts as unsaved work", step.title);
    }
    assert!(window.says(&format!("{entry} ✓")));
    assert!(faults.is_empty(), "{faults:#?}");
}

macro_rules! lessons {
    ($($name:ident = $index:literal),*) => {$(
        #[test]
        fn $name() {
            play($index);
        }
    )*};
}

lessons!(
    bar_and_beam = 0,
    one_step = 1,
    pseudo_time = 2,
    second_order = 3,
    numerical_knob = 4,
    stability_boundary = 5,
    incompressible_and_auxetic = 6,
    fourth_order = 7,
    general_fourth_order = 8,
    acceleration = 9,
    finite_elements = 10,
    stress_concentration = 11,
    no_exact_answer = 12,
    singular_corner = 13,
    conservation = 14,
    p_and_s_waves = 15,
    courant_limit = 16,
    no_unstable_region = 17,
    natural_frequencies = 18,
    unit_cells = 19
);

fn enter(headless: &mut HeadlessApp, title: &str, step: usize) {
    let lesson = headless.0.lessons.all.iter().rposition(|lesson| lesson.title == title).unwrap();
    headless.send(Command::Intend(DocumentChange::Lesson { lesson, step }));
    headless.until(|state| !state.is_computing());
}

#[test]
fn an_open_task_says_why_and_has_a_way_out() {
    let mut headless = HeadlessApp::with(preset("trig", 8));
    enter(&mut headless, "Pseudo-time", 0);
    headless.send(Command::Do(Action::Skip));
    headless.until(|state| why_not(state).contains("solved directly"));
    headless.send(Command::Lesson(LessonCommand::DoItForMe));
    headless.until(|state| outcome(state).is_some());

    enter(&mut headless, "Second order", 0);
    headless.send(Command::Lesson(LessonCommand::Choose(1)));
    headless.until(|state| why_not(state) == "N is 20, and should be 40.");
    headless.edit(|scenario| *scenario = scenario.clone().with_resolution(40).with_nu(0.2));
    headless.until(|state| why_not(state).starts_with("Something else has changed"));
    headless.send(Command::Lesson(LessonCommand::DoItForMe));
    headless.until(|state| outcome(state).is_some());
    assert_eq!(headless.0.scenario(), &preset("trig", 40));
}

#[test]
fn finished_steps_are_remembered() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("settings.toml");
    let mut headless = HeadlessApp::from(StartupState::load(None, Some(path.clone())));
    enter(&mut headless, "A steel bar and a beam", 2);
    headless.send(Command::Lesson(LessonCommand::DoItForMe));
    headless.until(|state| outcome(state).is_some());
    headless.0.store.close().unwrap();
    assert_eq!(Settings::load(&path).0.layout.steps_done["A steel bar and a beam"], [3].into());
}

#[test]
fn a_half_finished_lesson_resumes() {
    let mut headless = HeadlessApp::with(preset("trig", 8));
    assert_eq!(headless.0.lessons.step_to_resume(0, &headless.0.layout), 0);
    headless.0.layout.steps_done.insert("A steel bar and a beam".to_owned(), [1, 2, 3].into());
    assert_eq!(headless.0.lessons.step_to_resume(0, &headless.0.layout), 3);
}

#[test]
fn a_step_accepts_the_resolution_that_its_warning_offers() {
    let (lesson, step) = (0, 4);
    let mut headless = HeadlessApp::with(preset("trig", 8));
    let LessonStep { answer, .. } = headless.0.lessons.all[lesson].steps[step];
    headless.send(Command::Intend(DocumentChange::Lesson { lesson, step }));
    headless.until(|state| state.reading("too_coarse") == Some(1.0));
    if let Some(answer) = answer {
        headless.send(Command::Lesson(LessonCommand::Choose(answer - 1)));
    }
    let notices = headless.0.checks.static_estimate(headless.0.solver.current().unwrap()).unwrap().notices();
    headless.send(Command::ApplyRemedy(notices.iter().find_map(|notice| notice.remedies.last().copied()).unwrap()));
    headless.until(|state| outcome(state).is_some());
}

#[test]
fn the_lessons_of_format_1_still_play() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/lessons-1");
    let files: Vec<_> = folder.read_dir().unwrap().flatten().collect();
    assert_eq!(files.len(), 9);
    for file in files {
        let mut window = Window::showing(preset("trig", 8));
        let lesson = window.state_mut().lessons.add(Lesson::open(&file.path()).unwrap().into());
        for (number, step) in window.app().lessons.all[lesson].clone().steps.iter().enumerate() {
            window.state_mut().request_change(DocumentChange::Lesson { lesson, step: number });
            window.until("the scene", |app| !app.is_computing());
            for action in step
                .answer
                .map(|answer| LessonCommand::Choose(answer - 1))
                .into_iter()
                .chain([LessonCommand::DoItForMe])
            {
                window.state_mut().move_in_lesson(action);
            }
            let idle_frames = 0.into();
            window.until("the end of the step", |app| is_done(app, step, &idle_frames));
        }
    }
}

#[test]
fn the_example_in_the_manual_opens_and_mistakes_in_it_are_named() {
    let manual = include_str!("../../../docs/lessons.md");
    let example = manual.split("```toml\n").nth(1).unwrap().split("```").next().unwrap();
    assert_eq!(Lesson::parse(example).unwrap().steps[0].setup.start, Some(preset("trig", 20)));
    let cases = [
        ("[[u_error]]", "[[u_eror]]", "did you mean \"u_error\""),
        ("answer = 2", "answer = 7", "from 1 to 3"),
        ("task", "tsak", "line "),
        ("= 20", "= 1", "resolution"),
        ("claims.\"a quarter", "claims.\"a half", "does not say"),
        ("[\"resolution\"]", "[\"knob\"]", "unknown variant"),
    ];
    for (from, to, expected) in cases {
        let message = Lesson::parse(&example.replacen(from, to, 1)).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn format_1_opens_whole() {
    let lesson = Lesson::parse(include_str!("../../../tests/formats/lesson-1.toml")).unwrap();
    let [first, second] = &lesson.steps[..] else { panic!("it has two steps") };
    let expected = preset("trig", 24).with_nu(0.5).with_e_tilde(0.2).with_scheme(crate::Scheme::Standard);
    assert_eq!((first.setup.start.as_ref(), first.answer), (Some(&expected), Some(2)));
    assert_eq!((first.until["steps"], first.solution.as_ref().unwrap().steps), ([1.0, f64::INFINITY], 2));
    assert_eq!(second.setup.start, Some(crate::Scenario::default().with_nu(0.1)));
}
