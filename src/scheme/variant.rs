//! The variants of the static scheme. They share one collision, and differ in its parameters and in what they correct.

/// A variant of the scheme: the three of the paper, and one of this project.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Scheme {
    /// The load as it is given.
    Standard,
    /// The load is corrected for its share of the leading-order error.
    #[default]
    Improved,
    /// Improved, with the τ3 and τ4 that cancel the rest, for solutions without mixed derivatives.
    FourthOrder,
    /// Of fourth order in displacement and stress for every smooth solution. It needs a periodic body, and is stable up
    /// to a two-dimensional ν of 0.964.
    GeneralFourthOrder,
}

/// How much of the error in Δx² a variant takes out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Correction {
    Nothing,
    /// The terms that are second derivatives of the load.
    Load,
    /// All of it: from the load, from the heat and from the stress. Ẽ then has no effect on the steady state.
    Everything,
}

/// Where θ, τ3 and τ4 come from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum RateRule {
    /// The user chooses all three.
    Given,
    /// τ3 makes C5 zero, and τ4 makes C1 zero. The user chooses θ.
    CancelC1AndC5,
    /// All three are such that the whole error acts through the load.
    ErrorThroughLoad,
}

/// All that the rest of the program may ask of a variant.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Variant {
    /// As files and flags spell it.
    pub name: &'static str,
    /// For buttons and legends.
    pub label: &'static str,
    pub meaning: &'static str,
    pub correction: Correction,
    pub rate_rule: RateRule,
}

impl Scheme {
    pub(crate) const ALL: [Self; 4] = [Self::Standard, Self::Improved, Self::FourthOrder, Self::GeneralFourthOrder];

    pub(crate) fn variant(self) -> Variant {
        match self {
            Self::Standard => Variant {
                name: "standard",
                label: "standard",
                meaning: "The standard scheme takes the load as it is given",
                correction: Correction::Nothing,
                rate_rule: RateRule::Given,
            },
            Self::Improved => Variant {
                name: "improved",
                label: "improved",
                meaning: "The improved scheme corrects the load for its share of the error: about ten times more accurate",
                correction: Correction::Load,
                rate_rule: RateRule::Given,
            },
            Self::FourthOrder => Variant {
                name: "fourth-order",
                label: "special 4th order",
                meaning: "The paper's special case: fourth order for the displacement, if it has no mixed derivatives",
                correction: Correction::Load,
                rate_rule: RateRule::CancelC1AndC5,
            },
            Self::GeneralFourthOrder => Variant {
                name: "general-fourth-order",
                label: "general 4th order",
                meaning: "Beyond the paper: fourth order in displacement and stress, for every smooth solution",
                correction: Correction::Everything,
                rate_rule: RateRule::ErrorThroughLoad,
            },
        }
    }

    pub(crate) fn name(self) -> &'static str {
        self.variant().name
    }

    pub(crate) fn correction(self) -> Correction {
        self.variant().correction
    }

    /// Whether it chooses τ3 and τ4 itself. Such a variant needs a periodic body, since the wall rules need τ4 = ½.
    pub(crate) fn sets_relaxation_times(self) -> bool {
        match self.variant().rate_rule {
            RateRule::Given => false,
            RateRule::CancelC1AndC5 | RateRule::ErrorThroughLoad => true,
        }
    }

    pub(crate) fn sets_theta(self) -> bool {
        match self.variant().rate_rule {
            RateRule::Given | RateRule::CancelC1AndC5 => false,
            RateRule::ErrorThroughLoad => true,
        }
    }
}
