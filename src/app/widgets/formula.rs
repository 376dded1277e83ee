//! A field for a formula. Valid text takes effect at once; a mistake is underlined and explained.

use egui::text::LayoutJob;
use egui::{FontId, RichText, Role, Stroke, TextEdit, TextFormat, Ui};

use super::{named, sweepable, symbol};
use crate::figure::render::text::plain;
use crate::scenario::formula::{Formula, vocabulary};

/// Text that does not parse yet, and the formula that it was typed over.
#[derive(Clone)]
struct UnparsedFormula {
    text: String,
    over: Formula,
}

#[derive(Clone)]
struct FormulaBeforeTyping(Formula);

/// `name` distinguishes this field from others with the same `label`.
pub(in crate::app) fn formula(ui: &mut Ui, name: &str, label: &str, formula: &mut Formula) {
    let name = format!("{name} {}", plain(label));
    let id = ui.scope_id().with(&name);

    let draft = ui.data(|data| data.get_temp::<UnparsedFormula>(id)).filter(|draft| draft.over == *formula);
    let mut text = draft.map_or_else(|| formula.text().to_owned(), |draft| draft.text);
    let mut layouter = |ui: &Ui, text: &dyn egui::TextBuffer, width: f32| {
        let mut job = underlined(ui, text.as_str());
        job.wrap.max_width = width;
        ui.fonts_mut(|fonts| fonts.layout_job(job))
    };
    let row = ui.horizontal_top(|ui| {
        symbol(ui, label, &format!("A formula, with + - * / ^ < <= > >= and {}", vocabulary()));
        ui.add(
            TextEdit::multiline(&mut text)
                .id(id)
                .desired_rows(1)
                .desired_width(f32::INFINITY)
                .return_key(None)
                .layouter(&mut layouter),
        )
    });
    let field = named(row.inner, Role::TextInput, &name);
    let number = formula.constant().filter(|value| value.is_finite());
    if let Some(trial) = sweepable::offer(&field, number, |other| Some(Formula::number(other))) {
        *formula = trial;
        return;
    }
    if field.gained_focus() {
        ui.data_mut(|data| data.insert_temp(id, FormulaBeforeTyping(formula.clone())));
    }
    if field.has_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter)) {
        field.surrender_focus();
    }
    if !field.changed() && text == formula.text() {
        return;
    }
    match Formula::parse(&text) {
        Ok(parsed) => {
            *formula = parsed;
            ui.data_mut(|data| data.remove::<UnparsedFormula>(id));
        }
        Err(mistake) => {
            // The valid beginning of a mistyped formula, such as the 8 of "8y", is not what the user meant.
            if field.lost_focus()
                && let Some(FormulaBeforeTyping(before)) = ui.data(|data| data.get_temp(id))
            {
                *formula = before;
            }
            let running = crate::scenario::spelling::excerpt(formula.text());
            ui.label(
                RichText::new(format!("{}. Still using {running}", mistake.message))
                    .small()
                    .color(ui.visuals().error_fg_color),
            );
            ui.data_mut(|data| data.insert_temp(id, UnparsedFormula { text, over: formula.clone() }));
        }
    }
}

/// Two formula fields, for x and y.
pub(in crate::app) fn formulas(ui: &mut Ui, name: &str, labels: [&str; 2], formulas: &mut [Formula; 2]) {
    for (label, value) in labels.into_iter().zip(formulas) {
        formula(ui, name, label, value);
    }
}

fn underlined(ui: &Ui, text: &str) -> LayoutJob {
    let normal = TextFormat::simple(FontId::proportional(12.5), ui.visuals().text_color());
    let red = ui.visuals().error_fg_color;
    let wrong = TextFormat {
        color: red,
        underline: Stroke::new(2.0, red),
        background: red.gamma_multiply(0.15),
        ..normal.clone()
    };
    let span = Formula::parse(text).err().map_or(0..0, |mistake| mistake.span);
    let [start, end] =
        [span.start, span.end].map(|index| text.char_indices().nth(index).map_or(text.len(), |(byte, _)| byte));
    let mut job = LayoutJob::default();
    job.append(&text[..start], 0.0, normal.clone());
    job.append(&text[start..end], 0.0, wrong);
    job.append(&text[end..], 0.0, normal);
    job
}
