//! Keys, the clipboard, dropped files and the window's close button.

use egui::{Event, Key, Modifiers};

use super::App;
use super::actions::{self, Action};
use super::document::Gesture;
use super::files::{Errand, Intent};

pub(super) fn gesture(context: &egui::Context) -> Option<Gesture> {
    let is_pointing = context.input(|input| input.pointer.any_down() || input.pointer.any_released());
    if is_pointing {
        Some(Gesture::Pointer)
    } else {
        context.memory(egui::Memory::focused).filter(|_| context.text_edit_focused()).map(Gesture::Keyboard)
    }
}

impl App {
    pub(super) fn read_input(&mut self) {
        let context = self.context.clone();
        if context.input(|input| input.viewport().close_requested())
            && !self.files.may_close
            && self.document.state().has_unsaved_work()
        {
            context.send_viewport_cmd(egui::ViewportCommand::CancelClose);
            self.intend(Intent::Quit);
        }
        if let Some(path) = context.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned())) {
            self.run_errand(Errand::Open, path);
        }
        if self.dialog.is_some() {
            return;
        }
        let (typing, focused) = (context.text_edit_focused(), context.memory(egui::Memory::focused).is_some());
        let mut shortcuts: Vec<_> = actions::all().filter_map(|action| Some((action, action.shortcut()?))).collect();
        shortcuts.extend(
            [(Action::Redo, Key::Y), (Action::Larger, Key::Equals)]
                .map(|(action, key)| (action, egui::KeyboardShortcut::new(Modifiers::COMMAND, key))),
        );
        // egui lets a shortcut without Shift match with it too, so those with Shift are asked first.
        shortcuts.sort_by_key(|(_, shortcut)| !shortcut.modifiers.shift);
        for (action, shortcut) in shortcuts {
            let belongs_to_widget = match (action, shortcut.logical_key) {
                (_, Key::Space) => focused,
                (Action::Undo | Action::Redo | Action::Copy | Action::Paste, _) => typing,
                (_, Key::F1 | Key::F5) => false,
                _ => typing && shortcut.modifiers.is_none(),
            };
            if !belongs_to_widget
                && context.input_mut(|input| input.consume_shortcut(&shortcut))
                && action != Action::Paste
            {
                self.actions.push(action);
            }
        }
        if self.presenting && !focused && context.input(|input| input.key_pressed(Key::Escape)) {
            self.actions.push(Action::Present);
        }
        for event in context.input(|input| input.events.clone()).into_iter().filter(|_| !typing) {
            match event {
                Event::Copy => self.actions.push(Action::Copy),
                Event::Paste(text) => match text.parse() {
                    Ok(scenario) => self.intend(Intent::Paste(Box::new(scenario))),
                    Err(error) => self.messages.warn(format!("The pasted text is not a scenario: {error}")),
                },
                _ => {}
            }
        }
    }
}
