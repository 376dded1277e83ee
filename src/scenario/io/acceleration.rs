//! The acceleration as it is spelled in scenarios, lessons, flags and fields: a number, or `auto`.

use serde::{Deserialize, Deserializer};

use crate::scenario::Bounds;
use crate::scenario::formula::parse_number;
use crate::scenario::spelling::same_name;
use crate::scheme::Acceleration;

impl Acceleration {
    /// Parses the text, and checks that the value is within its bounds.
    pub(crate) fn read(text: &str) -> Result<Self, String> {
        if same_name(text, "auto") {
            return Ok(Self::Auto);
        }
        let factor = parse_number(text).map_err(|_| "must be a number such as 50, or \"auto\"")?;
        Bounds::ACCELERATION.admit(factor).map(Self::Factor)
    }
}

impl<'de> Deserialize<'de> for Acceleration {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        super::number_or_word(deserializer, "acceleration", Self::read)
    }
}
