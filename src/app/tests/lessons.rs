use super::Window;
use crate::app::state::course::Lesson;
use crate::testing::preset;

/// Each step's `until` holds the numbers that its text states, so playing a lesson through checks them.
fn play(index: usize) {
    let mut window = Window::showing(preset("trig", 8));
    let lesson = window.app().course.lessons[index].clone();
    window.click("Lessons");
    window.click(&format!("{}. {} ›", index + 1, lesson.title));
    for (number, step) in lesson.steps.iter().enumerate() {
        let outcome = |app: &crate::app::state::State| app.course.progress.as_ref().unwrap().outcome.clone();
        window.until("the scene", |app| app.lab.is_up_to_date() && app.study.job.task().is_none());
        assert_eq!(outcome(window.app()), None, "step {} is done before the user has done anything", number + 1);
        if let Some(answer) = step.answer {
            window.click(&step.choices[answer - 1]);
        }
        if step.solution.is_some() {
            window.click("Do it for me");
        }
        let start = std::time::Instant::now();
        window.until("the end of the step", |app| {
            let readings =
                || step.until.iter().map(|(name, range)| (name, range, app.reading(name))).collect::<Vec<_>>();
            assert!(start.elapsed() < super::PATIENCE / 2, "step {} is not done: {:?}", number + 1, readings());
            outcome(app).is_some()
        });
        let conclusion = outcome(window.app()).unwrap();
        assert!(!conclusion.contains('…') && !conclusion.contains("[["), "{conclusion}");
        println!("{conclusion}");
        window.click(if number + 1 == lesson.steps.len() { "Finish" } else { "Next" });
    }
    assert!(window.app().course.progress.is_none());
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
    one_step = 0,
    pseudo_time = 1,
    second_order = 2,
    numerical_knob = 3,
    stability_boundary = 4,
    incompressible_and_auxetic = 5,
    fourth_order = 6,
    finite_elements = 7,
    stress_concentration = 8
);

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
