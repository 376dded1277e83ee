//! The names that a formula can use, and hints for unknown names.

use super::graph::{Binary, Unary};
use crate::scenario::spelling::nearest;

/// One entry of a formula in postfix order.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum PostfixItem {
    Number(f64),
    X,
    Y,
    Time,
    /// The scenario's Poisson's ratio.
    Nu,
    Young,
    /// That of the material at the point.
    Density,
    Unary(Unary),
    Binary(Binary),
    /// With its operands swapped: a > b is b < a.
    Reversed(Binary),
    If,
}

impl PostfixItem {
    pub fn operands(self) -> usize {
        match self {
            Self::Number(_) | Self::X | Self::Y | Self::Time | Self::Nu | Self::Young | Self::Density => 0,
            Self::Unary(_) => 1,
            Self::Binary(_) | Self::Reversed(_) => 2,
            Self::If => 3,
        }
    }

    pub fn kinks(self) -> bool {
        matches!(self, Self::Unary(Unary::Abs) | Self::Binary(Binary::Min | Binary::Max))
    }

    pub fn jumps(self) -> bool {
        matches!(
            self,
            Self::Unary(Unary::Sign | Unary::Step)
                | Self::Binary(Binary::Less | Binary::AtMost)
                | Self::Reversed(_)
                | Self::If
        )
    }
}

const NAMES: [(&str, PostfixItem); 30] = [
    ("x", PostfixItem::X),
    ("y", PostfixItem::Y),
    ("pi", PostfixItem::Number(std::f64::consts::PI)),
    ("nu", PostfixItem::Nu),
    ("young", PostfixItem::Young),
    ("density", PostfixItem::Density),
    ("sin", PostfixItem::Unary(Unary::Sin)),
    ("cos", PostfixItem::Unary(Unary::Cos)),
    ("tan", PostfixItem::Unary(Unary::Tan)),
    ("asin", PostfixItem::Unary(Unary::Asin)),
    ("acos", PostfixItem::Unary(Unary::Acos)),
    ("atan", PostfixItem::Unary(Unary::Atan)),
    ("atan2", PostfixItem::Binary(Binary::Atan2)),
    ("sinh", PostfixItem::Unary(Unary::Sinh)),
    ("cosh", PostfixItem::Unary(Unary::Cosh)),
    ("tanh", PostfixItem::Unary(Unary::Tanh)),
    ("exp", PostfixItem::Unary(Unary::Exp)),
    ("ln", PostfixItem::Unary(Unary::Ln)),
    ("log", PostfixItem::Unary(Unary::Ln)),
    ("log10", PostfixItem::Unary(Unary::Log10)),
    ("sqrt", PostfixItem::Unary(Unary::Sqrt)),
    ("pow", PostfixItem::Binary(Binary::Pow)),
    ("hypot", PostfixItem::Binary(Binary::Hypot)),
    ("erf", PostfixItem::Unary(Unary::Erf)),
    ("abs", PostfixItem::Unary(Unary::Abs)),
    ("sign", PostfixItem::Unary(Unary::Sign)),
    ("step", PostfixItem::Unary(Unary::Step)),
    ("min", PostfixItem::Binary(Binary::Min)),
    ("max", PostfixItem::Binary(Binary::Max)),
    ("if", PostfixItem::If),
];

/// Names from other programs and from textbooks, with what to write here. Some differ by one letter from an unrelated
/// function, so this list is checked before guessing at a typo.
const FOREIGN: [(&[&str], &str); 15] = [
    (&["e"], "write young for Young's modulus, or 2.718281828 for Euler's number"),
    (&["rho", "ρ"], "write density"),
    (&["g"], "write 9.81 for gravity in m/s², or 9810 in mm/s²"),
    (&["r"], "write hypot(x, y) for the distance from the origin"),
    (&["theta", "phi", "θ", "φ"], "write atan2(y, x) for the angle"),
    (&["heaviside", "unitstep"], "write step(…)"),
    (&["where", "piecewise", "ifelse", "iif"], "write if(test, a, b)"),
    (&["log2"], "write ln(…)/ln(2)"),
    (&["erfc"], "write 1 - erf(…)"),
    (&["cot", "cotan"], "write 1/tan(…)"),
    (&["coth"], "write 1/tanh(…)"),
    (&["sech"], "write 1/cosh(…)"),
    (&["sinc"], "write sin(x)/x"),
    (&["sqr"], "write sqrt(…) for a root, or ^2 for a square"),
    (&["asinh", "acosh", "atanh", "log1p", "expm1", "exp2"], "write it with ln and exp"),
];

pub(super) fn meaning(name: &str) -> Option<PostfixItem> {
    // Only waves have a time, so t is not in `NAMES` and is never suggested for a typo.
    NAMES.iter().chain(&[("t", PostfixItem::Time)]).find(|(known, _)| *known == name).map(|(_, item)| *item)
}

/// All the names, for a help text.
pub(crate) fn vocabulary() -> String {
    NAMES.map(|(name, _)| name).join(", ") + ", and with waves the time t and ricker(frequency, delay)"
}

/// How a function is written.
pub(super) fn usage(name: &str, item: PostfixItem) -> String {
    match item {
        PostfixItem::If => "if(test, a, b)".to_owned(),
        PostfixItem::Binary(Binary::Atan2) => "atan2(y, x)".to_owned(),
        PostfixItem::Binary(_) => format!("{name}(a, b)"),
        _ => format!("{name}(…)"),
    }
}

/// What to write in place of a name that is not known.
pub(super) fn hint(name: &str) -> String {
    if let Some((_, advice)) = FOREIGN.iter().find(|(names, _)| names.contains(&name)) {
        return (*advice).to_owned();
    }
    let as_product =
        |first: &'static str| Some((first, name.strip_prefix(first).filter(|rest| meaning(rest).is_some())?));
    if let Some((first, rest)) = ["x", "y", "pi"].into_iter().find_map(as_product) {
        return format!("write {first}*{rest} for a product");
    }
    match nearest(name, &NAMES.map(|(known, _)| known)) {
        Some(known) => format!("did you mean {known}?"),
        None => format!("put in its number. A formula can use {}", vocabulary()),
    }
}
