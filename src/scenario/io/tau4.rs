//! τ4 as it is spelled in scenarios, lessons, flags and fields: a number, `tied`, or a part of the way, as `50 % tied`.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::scenario::Bounds;
use crate::scenario::formula::parse_number;
use crate::scheme::Tau4;

const SPELLINGS: &str = "must be a number such as 0.5, or \"tied\", or a part of the way such as \"50 % tied\"";

impl Tau4 {
    /// Parses the text, and checks that the value is within its bounds.
    pub(crate) fn read(text: &str) -> Result<Self, String> {
        let text = text.trim().to_lowercase();
        let Some(part) = text.strip_suffix("tied").map(str::trim) else {
            let tau = parse_number(&text).map_err(|_| SPELLINGS)?;
            return Bounds::TAU.admit(tau).map(Self::Fixed);
        };
        if part.is_empty() {
            return Ok(Self::TIED);
        }
        let per_cent = part.strip_suffix('%').ok_or(SPELLINGS)?;
        Bounds::PER_CENT.read(per_cent).map(Self::tied_by)
    }
}

impl Serialize for Tau4 {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Fixed(tau) => serializer.serialize_f64(*tau),
            Self::Tied { .. } => serializer.collect_str(self),
        }
    }
}

impl<'de> Deserialize<'de> for Tau4 {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        super::number_or_word(deserializer, "tau4", Self::read)
    }
}
