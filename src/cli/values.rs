//! The command-line names of the values of the library's enums.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::analysis::probes::quantity::{FieldSource, Quantity};
use crate::analysis::stability::maps::ErrorConstant;
use crate::figure::plots::studies::Abscissa;
use crate::solver::SolveMethod;

/// Lists the variants of an enum, each with its word and perhaps a line of help.
macro_rules! words {
    ($kind:ident { $($variant:ident = $word:literal $(: $help:literal)?),+ $(,)? }) => {
        impl ValueEnum for $kind {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$variant),+]
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(match self {
                    $(Self::$variant => PossibleValue::new($word)$(.help($help))?),+
                })
            }
        }
    };
}

words!(SolveMethod {
    Steps = "steps": "Take the steps",
    Direct = "direct": "Solve the lattice equations without stepping: the same answer, sooner",
});

words!(Abscissa { Spacing = "spacing", Work = "work": "Node updates to the steady state", Seconds = "seconds": "The time of each solve" });

words!(FieldSource { Computed = "computed", Exact = "exact", Error = "error" });

words!(Quantity {
    Ux = "ux",
    Uy = "uy",
    Magnitude = "magnitude",
    Deformed = "deformed",
    Sxx = "sxx",
    Syy = "syy",
    Sxy = "sxy",
    Szz = "szz",
    VonMises = "von-mises",
    MeanStress = "mean-stress",
    Principal = "principal",
    Bx = "bx",
    By = "by",
    Load = "load",
    Temperature = "temperature",
    Vx = "vx",
    Vy = "vy",
    Speed = "speed",
    Divergence = "divergence",
    Curl = "curl",
});

words!(ErrorConstant {
    C1 = "c1",
    C2 = "c2",
    C3 = "c3",
    C4 = "c4",
    C5 = "c5",
    D1 = "d1",
    D2 = "d2",
    D3 = "d3",
    R1 = "r1",
    R2 = "r2",
});
