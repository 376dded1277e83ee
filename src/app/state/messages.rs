//! Short messages for the user. News fades; a warning stays until it is dismissed.

use std::fmt::Display;
use std::time::{Duration, Instant};

const NEWS_LASTS: Duration = Duration::from_secs(5);
const MOST_SHOWN: usize = 3;

#[derive(Debug, Clone, PartialEq)]
pub(in crate::app) struct Message {
    pub text: String,
    /// `None` for a warning.
    pub until: Option<Instant>,
}

#[derive(Default)]
pub(in crate::app) struct Messages {
    pub shown: Vec<Message>,
}

impl Messages {
    pub fn tell(&mut self, text: impl Display) {
        let text = text.to_string();
        let reading_time = Duration::from_millis(30 * text.len() as u64);
        self.push(Message { text, until: Some(Instant::now() + NEWS_LASTS.max(2 * reading_time)) });
    }

    pub fn warn(&mut self, text: impl Display) {
        self.push(Message { text: text.to_string(), until: None });
    }

    fn push(&mut self, message: Message) {
        self.shown.retain(|shown| shown.text != message.text);
        self.shown.drain(..self.shown.len().saturating_sub(MOST_SHOWN - 1));
        self.shown.push(message);
    }

    /// Drops old news, and returns how long it is until more will be old.
    pub fn expire(&mut self) -> Option<Duration> {
        let now = Instant::now();
        self.shown.retain(|message| message.until.is_none_or(|until| until > now));
        self.shown.iter().filter_map(|message| message.until).min().map(|until| until - now)
    }
}

/// A message with the keys of the file put as the window names them: `hole[1].radius` is "hole 1 radius".
pub(in crate::app) fn in_window_words(message: &str) -> String {
    let word = |word: &str| {
        let (key, ending) = word.split_at(word.trim_end_matches([':', ',', '.']).len());
        let plain = match key.split_once('.') {
            _ if ["hole[", "force[", "stretch[", "outline."].iter().any(|start| key.starts_with(start)) => {
                key.replace(".walls", ".edge").replace(".wall", "").replace(['[', '.'], " ").replace(']', "")
            }
            Some(("lattice", "e_tilde")) => "Ẽ".to_owned(),
            Some(("domain", side @ ("left" | "right" | "bottom" | "top"))) => format!("the {side} side"),
            Some(("material" | "lattice" | "domain" | "run", name)) => name.to_owned(),
            Some(("exact" | "load" | "initial", _)) => key.replace('.', " "),
            _ => key.to_owned(),
        };
        plain + ending
    };
    let text = message.split(' ').map(word).collect::<Vec<_>>().join(" ");
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

#[test]
fn keys_become_words() {
    let message = "hole[2].radius: too near domain.left, at x = 0.5. See lattice.e_tilde.";
    assert_eq!(in_window_words(message), "Hole 2 radius: too near the left side, at x = 0.5. See Ẽ.");
}
