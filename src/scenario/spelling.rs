//! Matching the names that people type.

/// Letter case and the choice between `-`, `_` and a space carry no meaning in a name.
pub(crate) fn same_name(a: &str, b: &str) -> bool {
    let plain = |c: char| if c == '-' || c == ' ' { '_' } else { c.to_ascii_lowercase() };
    a.trim().chars().map(plain).eq(b.chars().map(plain))
}

/// Terms that users know from elsewhere, each with the name that this program uses.
const SYNONYMS: [(&[&str], &str); 27] = [
    (&["rho", "ρ"], "density"),
    (&["cfl", "c"], "courant"),
    (&["damping", "gamma"], "drag"),
    (&["time", "t_end", "end_time"], "duration"),
    (&["e", "modulus", "youngs_modulus", "young_modulus", "elastic_modulus"], "young"),
    (&["poisson", "poissons_ratio", "poisson_ratio", "ν", "v"], "nu"),
    (&["n", "nx", "nodes", "cells"], "resolution"),
    (&["length", "l", "w"], "width"),
    (&["h"], "height"),
    (&["clamped", "clamp", "fix", "encastre", "built_in"], "fixed"),
    (&["slip", "sliding", "slider"], "roller"),
    (&["pinned", "hinge", "hinged"], "pin"),
    (&["sym", "symmetric", "mirror"], "symmetry"),
    (&["vertices", "corners"], "points"),
    (&["polygon"], "outline"),
    (&["r", "radii"], "radius"),
    (&["p"], "pressure"),
    (&["fx", "fy", "f"], "force"),
    (&["start"], "from"),
    (&["end"], "to"),
    (&["mesh", "grid"], "lattice"),
    (&["geometry"], "domain"),
    (&["arcsin"], "asin"),
    (&["arccos"], "acos"),
    (&["arctan"], "atan"),
    (&["arctan2"], "atan2"),
    (&["sgn", "signum"], "sign"),
];

/// The known name that `typed` probably means: by a synonym, a typo or an abbreviation. No typo is allowed in a word of
/// one or two letters, since any change makes another word.
pub(crate) fn nearest<'a>(typed: &str, known: &[&'a str]) -> Option<&'a str> {
    let typed = excerpt(typed).trim().to_lowercase().replace(['-', ' '], "_");
    let is_synonym =
        |name: &&str| SYNONYMS.iter().any(|(words, meant)| meant == name && words.contains(&typed.as_str()));
    let length = typed.chars().count();
    let typos_allowed = match length {
        0..=2 => 0,
        3..=5 => 1,
        _ => 2,
    };
    let typos = |name: &&str| strsim::damerau_levenshtein(&typed, &name.replace('-', "_"));
    let starts_alike = |name: &&str| name.chars().next() == typed.chars().next();
    let is_typo = |name: &&str| name.len() > 2 && typos(name) <= typos_allowed && (length > 4 || starts_alike(name));
    let is_abbreviated = |name: &&str| length >= 3 && name.starts_with(&typed);
    let names = || known.iter().copied();
    names()
        .find(is_synonym)
        .or_else(|| names().filter(is_typo).min_by_key(typos))
        .or_else(|| names().find(is_abbreviated))
}

/// The path, such as `hole[1].radius`, that `typed` is most like. Its last name counts most, and may be a synonym.
pub(crate) fn nearest_path<'a>(typed: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let typed = excerpt(typed).trim().to_lowercase();
    let last_name = |path: &str| path.rsplit('.').next().and_then(|last| last.split('[').next()).map(String::from);
    let typed_name = last_name(&typed)?;
    let distance = |path: &&str| {
        let is_meant =
            last_name(path).is_some_and(|name| name == typed_name || nearest(&typed_name, &[&name]).is_some());
        (!is_meant, strsim::damerau_levenshtein(&typed, path))
    };
    known.min_by_key(distance)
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

/// Whether `c` is a no-break space, another typographic space, or a zero-width character.
pub(super) fn is_odd_space(c: char) -> bool {
    (c.is_whitespace() && !c.is_ascii()) || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}
