//! Saves a scenario into the text that it came from, and changes only what was edited.
//!
//! The old scenario and the new one are both written with `to_toml`. Where the two results differ, the text is patched.
//! The patched text is read back as a check, so a bug here can lose a comment but never a value.

use std::collections::HashMap;

use toml_edit::DocumentMut;

use super::decode;
use super::patch::{patch_table, replace};
use super::read;
use crate::scenario::Scenario;

impl Scenario {
    pub(crate) fn written_into(&self, original: &str) -> String {
        self.patched_into(original).unwrap_or_else(|| {
            let comments = decode::tidy(original);
            let comments = comments.lines().filter(|line| line.trim_start().starts_with('#'));
            let with_comments = comments.map(|line| format!("{line}\n")).chain([self.to_toml()]).collect::<String>();
            if self.is_read_from(&with_comments) { with_comments } else { self.to_toml() }
        })
    }

    fn is_read_from(&self, text: &str) -> bool {
        Self::parse_draft(text).as_ref() == Ok(self)
    }

    pub(super) fn patched_into(&self, original: &str) -> Option<String> {
        let original = &read::with_present_names(original.to_owned());
        let before = Self::parse_draft(original).ok()?;
        if before == *self {
            return Some(original.to_owned());
        }
        let mended = read::mended(original);
        let mut document: DocumentMut = mended.parse().ok()?;
        let old: toml::Table = before.to_toml().parse().ok()?;
        let new: toml::Table = self.to_toml().parse().ok()?;
        patch_table(document.as_table_mut(), "", &old, &new);
        // The defaults of the domain depend on the outline, so its keys may have to be written explicitly.
        if !self.is_read_from(&document.to_string()) {
            replace(document.as_table_mut(), "domain", new.get("domain")?);
        }
        let patched = with_free_comments(&document.to_string(), &mended);
        let spelled_as_before = with_original_lines(&patched, &mended, &decode::tidy(original));
        let text = [spelled_as_before, patched].into_iter().find(|text| self.is_read_from(text))?;
        Some(if original.contains("\r\n") { text.replace('\n', "\r\n") } else { text })
    }
}

/// Restores the file's header and free-standing comments, if they were removed with the key or table below them.
fn with_free_comments(patched: &str, original: &str) -> String {
    let is_comment = |line: &str| line.trim_start().starts_with('#');
    let old: Vec<&str> = original.split('\n').collect();
    let mut lines: Vec<&str> = patched.split('\n').collect();
    let mut start = 0;
    for block in old.chunk_by(|a, b| is_comment(a) == is_comment(b)) {
        let end = start + block.len();
        let stands_apart = start == 0 || old.get(end).is_none_or(|next| next.trim().is_empty());
        if is_comment(block[0]) && stands_apart && !lines.windows(block.len()).any(|found| found == block) {
            let only_place = |wanted: &&str| {
                let place = lines.iter().position(|line| line == wanted)?;
                (lines.iter().rposition(|line| line == wanted) == Some(place)).then_some(place + 1)
            };
            let place =
                old[..start].iter().rev().filter(|line| !line.trim().is_empty()).find_map(only_place).unwrap_or(0);
            let gap_above = (place > 0).then_some("");
            lines.splice(place..place, gap_above.into_iter().chain(block.iter().copied()).chain([""]));
        }
        start = end;
    }
    lines.join("\n")
}

/// Restores the original form of lines that were repaired to be TOML, such as `nu = 0,3`, unless they were edited.
fn with_original_lines(patched: &str, mended: &str, original: &str) -> String {
    let pairs: Vec<(&str, &str)> = mended.split('\n').zip(original.split('\n')).collect();
    let mut lines: Vec<&str> = patched.split('\n').collect();
    // The text around a code block was blanked, so those lines are matched by position and not by content.
    let first = lines.iter().zip(&pairs).take_while(|(line, (mended, _))| *line == mended).count();
    let from_the_end = lines[first..].iter().rev().zip(pairs[first..].iter().rev());
    let last = from_the_end.take_while(|(line, (mended, _))| *line == mended).count();
    let middle = &pairs[first..pairs.len() - last];
    let by_text: HashMap<&str, &str> = middle.iter().copied().filter(|(mended, _)| !mended.is_empty()).collect();
    let count = lines.len();
    for (index, line) in lines.iter_mut().enumerate() {
        *line = match index {
            _ if index < first => pairs[index].1,
            _ if index >= count - last => pairs[pairs.len() - (count - index)].1,
            _ => by_text.get(line).copied().unwrap_or(line),
        };
    }
    lines.join("\n")
}

#[cfg(test)]
mod tests;
