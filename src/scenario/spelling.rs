//! Matching the names that people type.

/// Letter case and the choice between `-`, `_` and a space carry no meaning in a name.
pub(crate) fn same_name(a: &str, b: &str) -> bool {
    let plain = |c: char| if c == '-' || c == ' ' { '_' } else { c.to_ascii_lowercase() };
    a.trim().chars().map(plain).eq(b.chars().map(plain))
}

/// The known name that `typed` most resembles, if any does.
pub(crate) fn nearest<'a>(typed: &str, known: &[&'a str]) -> Option<&'a str> {
    let typed = excerpt(typed).to_lowercase();
    let likeness = |name: &str| {
        strsim::jaro_winkler(&typed, name).max(strsim::normalized_damerau_levenshtein(&typed, name) + 0.15)
    };
    known.iter().copied().filter(|name| likeness(name) > 0.6).max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}

/// The end of a message about an unknown name.
pub(crate) fn choices(typed: &str, known: &[&str]) -> String {
    let guess = nearest(typed, known).map(|name| format!("did you mean \"{name}\"? ")).unwrap_or_default();
    format!("{guess}Allowed: {}", known.join(", "))
}

/// Enough of a user's text to recognise it in a message.
pub(crate) fn excerpt(text: &str) -> String {
    text.chars().filter(|c| !c.is_control()).take(60).collect()
}
