//! Keys, the clipboard and dropped files.

use egui::{Context, Event, Key, KeyboardShortcut, Modifiers};

use crate::app::action::{self, Action};
use crate::app::command::Command;
use crate::app::state::State;
use crate::app::state::document::Gesture;
use crate::app::widgets::fill;

pub(in crate::app) fn gesture(context: &Context) -> Option<Gesture> {
    if context.input(|input| input.pointer.any_down() || input.pointer.any_released()) {
        return Some(Gesture::Pointer);
    }
    if !context.text_edit_focused() {
        return None;
    }
    context.memory(egui::Memory::focused).map(|id| Gesture::Keyboard(id.value()))
}

pub(in crate::app) fn commands(context: &Context, state: &State) -> Vec<Command> {
    let mut commands = Vec::new();
    context.input(|input| {
        commands.extend(input.raw.dropped_files.first().map(|file| Command::OpenFile(file.path().to_owned())));
    });
    if state.dialog.is_some() {
        return commands;
    }
    if state.is_dragging() && context.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape)) {
        commands.push(Command::CancelDrag);
    }
    commands.extend(pressed_shortcuts(context).into_iter().map(Command::Do));
    let has_focus = context.memory(egui::Memory::focused).is_some();
    // Escape first closes what lies on top.
    if state.presenting
        && !has_focus
        && !egui::Popup::is_any_open(context)
        && !fill::is_filled(context)
        && state.instruments.card.is_none()
        && context.input(|input| input.key_pressed(Key::Escape))
    {
        commands.push(Command::Do(Action::Present));
    }
    if !context.text_edit_focused() {
        context.input(|input| commands.extend(input.events.iter().filter_map(from_clipboard)));
    }
    commands
}

fn from_clipboard(event: &Event) -> Option<Command> {
    match event {
        Event::Copy => Some(Command::Do(Action::Copy)),
        Event::Paste(text) => Some(Command::Paste(text.clone())),
        _ => None,
    }
}

fn pressed_shortcuts(context: &Context) -> Vec<Action> {
    let is_typing = context.text_edit_focused();
    let has_focus = context.memory(egui::Memory::focused).is_some();
    let second_keys = [(Action::Redo, Key::Y), (Action::Larger, Key::Equals)];
    let mut shortcuts: Vec<_> = action::all().filter_map(|action| Some((action, action.shortcut()?))).collect();
    shortcuts.extend(second_keys.map(|(action, key)| (action, KeyboardShortcut::new(Modifiers::COMMAND, key))));
    shortcuts
        .extend([Key::Delete, Key::Backspace].map(|key| (Action::Delete, KeyboardShortcut::new(Modifiers::NONE, key))));
    // In egui a shortcut without Shift also matches while Shift is down, so shortcuts with Shift are tested first.
    shortcuts.sort_by_key(|(_, shortcut)| !shortcut.modifiers.shift);
    let mut pressed = Vec::new();
    for (action, shortcut) in shortcuts {
        let belongs_to_widget = match (action, shortcut.logical_key) {
            (_, Key::Space) => has_focus,
            (Action::Undo | Action::Redo | Action::Copy | Action::Paste, _) => is_typing,
            (_, Key::F1 | Key::F5 | Key::PageDown | Key::PageUp) => false,
            _ => is_typing && shortcut.modifiers.is_none(),
        };
        let is_pressed = !belongs_to_widget && context.input_mut(|input| input.consume_shortcut(&shortcut));
        // The paste shortcut needs no action: its text arrives separately, as `Event::Paste`.
        pressed.extend((is_pressed && action != Action::Paste).then_some(action));
    }
    pressed
}
