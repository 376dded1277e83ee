//! Scenario files: reading them, writing them, and saving edits into a file without losing its comments.

mod acceleration;
pub(super) mod decode;
mod embedded;
pub(super) mod file;
mod paste;
mod patch;
pub(super) mod read;
mod read_body;
mod rewrite;
mod table;
mod tau4;
pub(super) mod write;

/// For a key of a lesson that holds a number or a word. `read` parses either as text.
fn number_or_word<'de, D: serde::Deserializer<'de>, T>(
    deserializer: D,
    key: &str,
    read: fn(&str) -> Result<T, String>,
) -> Result<T, D::Error> {
    let text = match serde::Deserialize::deserialize(deserializer)? {
        toml::Value::String(text) => text,
        number => number.to_string(),
    };
    read(&text).map_err(|problem| serde::de::Error::custom(format!("{key} {problem}")))
}
