//! "Sweep this number", in the menu of any field of the scenario.
//!
//! A field does not know the key of the number that it edits. So it makes a trial edit, which is never applied, and the
//! number that this would change is the one to sweep.

use egui::{Context, Id, Response, Ui};

#[derive(Clone, Copy, Default)]
struct IsOffered(bool);

#[derive(Clone, Copy, Default)]
struct TrialEdit;

fn id() -> Id {
    Id::unique("sweepable")
}

/// The fields in `contents` edit the scenario.
pub(in crate::app) fn within<T>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> T) -> T {
    ui.data_mut(|data| data.insert_temp(id(), IsOffered(true)));
    let result = contents(ui);
    ui.data_mut(|data| data.insert_temp(id(), IsOffered(false)));
    result
}

/// Adds the menu to a `field` that shows the number `present`. Returns the trial edit, once the user asks for the sweep.
/// `accept` gives what the field makes of a number, if it allows it.
pub(super) fn offer<T>(field: &Response, present: Option<f64>, accept: impl Fn(f64) -> Option<T>) -> Option<T> {
    let IsOffered(is_offered) = field.ctx.data(|data| data.get_temp(id())).unwrap_or_default();
    let present = present.filter(|_| is_offered)?;
    let mut is_asked = false;
    field.clone().on_hover_text("Right-click to sweep this number").context_menu(|ui| {
        is_asked = ui.button("Sweep this number").clicked();
    });
    let others = [0.99 * present, 1.01 * present, present + 1e-3, present + 1.0, present - 1.0];
    let trial = others.into_iter().filter(|other| is_asked && *other != present).find_map(accept)?;
    field.ctx.data_mut(|data| data.insert_temp(id(), TrialEdit));
    Some(trial)
}

/// Whether the edit of this frame is only a trial.
pub(in crate::app) fn take_trial(context: &Context) -> bool {
    context.data_mut(|data| data.remove_temp::<TrialEdit>(id())).is_some()
}
