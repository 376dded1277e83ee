//! A number with its uncertainty, written with no more digits than that supports.

use crate::number::{self, power_of_ten, round};

/// However small the uncertainty, a value is written to at most this many digits.
const MOST_DIGITS: i32 = 6;
/// An uncertainty is rounded up to one digit, but down if it exceeds the lower digit by less than this fraction.
const SLACK: f64 = 0.1;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Uncertain {
    pub value: f64,
    pub uncertainty: f64,
}

/// A result, as far as it is known.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Reading {
    Checked(Uncertain),
    Unchecked(f64),
    /// A stress at a singular place.
    Infinite,
    /// It has no meaning here.
    Undefined,
}

impl Reading {
    pub fn value(self) -> Option<f64> {
        match self {
            Self::Checked(Uncertain { value, .. }) | Self::Unchecked(value) => Some(value),
            Self::Infinite | Self::Undefined => None,
        }
    }

    pub fn uncertainty(self) -> Option<f64> {
        if let Self::Checked(found) = self { Some(found.uncertainty) } else { None }
    }
}

/// Both numbers as whole multiples of a power of ten.
struct RoundedDigits {
    value: f64,
    uncertainty: f64,
    exponent: i32,
}

fn exponent_of(value: f64) -> i32 {
    round(value.abs(), 12).log10().floor() as i32
}

impl Uncertain {
    /// `round_off` is the most that a solve leaves, and it usually leaves a hundredth of that. A value that is nothing
    /// but round-off is an exact zero.
    pub fn beside_round_off(value: f64, uncertainty: f64, round_off: f64) -> Self {
        // An estimate magnifies the differences of round-off a few times.
        if value.abs().max(uncertainty / 10.0) <= round_off {
            return Self { value: 0.0, uncertainty: 0.0 };
        }
        Self { value, uncertainty: uncertainty.max(round_off / 100.0) }
    }

    pub fn relative(self) -> f64 {
        self.uncertainty / self.value.abs().max(f64::MIN_POSITIVE)
    }

    /// The unit of the last digit that is ever written.
    fn last_digit(self) -> f64 {
        if self.value == 0.0 { 0.0 } else { 10f64.powi(exponent_of(self.value) + 1 - MOST_DIGITS) }
    }

    fn digits(self) -> Option<RoundedDigits> {
        let uncertainty = (self.uncertainty / (1.0 + SLACK)).max(self.last_digit());
        if !uncertainty.is_normal() || !self.value.is_finite() {
            return None;
        }
        let multiple = |exponent: i32| round(uncertainty / 10f64.powi(exponent), 12).ceil();
        let exponent = exponent_of(uncertainty) + i32::from(multiple(exponent_of(uncertainty)) > 9.0);
        // Adding zero turns −0 into 0.
        Some(RoundedDigits {
            value: (self.value / 10f64.powi(exponent)).round() + 0.0,
            uncertainty: multiple(exponent),
            exponent,
        })
    }

    /// The value, rounded to the decimal place of its uncertainty.
    pub fn rounded(self) -> f64 {
        self.digits().map_or(self.value, |digits| round(digits.value * 10f64.powi(digits.exponent), 12))
    }

    /// The largest that the value may be, rounded up to two digits.
    pub fn upper_bound(self) -> f64 {
        let most = self.value + self.uncertainty;
        let unit = 10f64.powi(exponent_of(most) - 1);
        round(round(most / unit, 12).ceil() * unit, 12)
    }

    /// `1.950 ± 0.004`, or `(2.13 ± 0.02)e-4`.
    pub fn brief(self) -> String {
        self.written(number::brief, |exponent| format!("e{exponent}"))
    }

    /// The same with a true minus sign and superscripts.
    pub fn typeset(self) -> String {
        self.written(number::typeset, |exponent| format!("×{}", power_of_ten(exponent))).replace('-', "−")
    }

    fn written(self, exact: fn(f64, usize) -> String, power: impl Fn(i32) -> String) -> String {
        let Some(RoundedDigits { value, uncertainty, exponent }) = self.digits() else { return self.value.to_string() };
        // A value that is right in all its digits needs no ±.
        if self.uncertainty < self.last_digit() / 2.0 {
            return exact(self.value, MOST_DIGITS as usize);
        }
        let leading = exponent + exponent_of(value.abs().max(uncertainty));
        let factored_out = if (-3..6).contains(&leading) { 0 } else { leading };
        let last = exponent - factored_out;
        let decimals = (-last).max(0) as usize;
        let unit = 10f64.powi(last);
        let pair = format!("{:.decimals$} ± {:.decimals$}", value * unit, uncertainty * unit);
        if factored_out == 0 { pair } else { format!("({pair}){}", power(factored_out)) }
    }
}

#[test]
fn the_last_digit_is_that_of_the_uncertainty() {
    let cases = [
        (1.9546, 0.0031, "1.955 ± 0.003"),
        (1.9546, 0.0036, "1.955 ± 0.004"),
        (-1.9996, 0.02, "-2.00 ± 0.02"),
        (38.2, 74.0, "40 ± 70"),
        (299.4, 10.5, "300 ± 10"),
        (2.131e-4, 2e-6, "(2.13 ± 0.02)e-4"),
        (-1e-9, 0.3, "0.0 ± 0.3"),
        (3.0, 1e-14, "3"),
        (3.0, 8e-6, "3.00000 ± 0.00001"),
        (0.0, 0.0, "0"),
    ];
    for (value, uncertainty, text) in cases {
        assert_eq!(Uncertain { value, uncertainty }.brief(), text);
    }
    assert_eq!(Uncertain { value: -2.131e7, uncertainty: 2e5 }.typeset(), "(−2.13 ± 0.02)×10⁷");
    assert_eq!(Uncertain { value: 0.123_456, uncertainty: 0.002 }.rounded(), 0.123);
}
