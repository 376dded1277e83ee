//! What the user is told about a checked result: that its lattice is too coarse, and where the stress is infinite.

use super::checked_answer::CheckedAnswer;
use super::features::UnresolvedPlace;
use super::lattice_check::LatticeCheck;
use crate::analysis::lattice_choice::LatticeChooser;
use crate::key::MagnifyTarget;
use crate::notice::Notice;
use crate::number::{brief_point, per_cent};
use crate::remedy::Remedy;
use crate::solver::least_resolution;

/// A lattice is too coarse above this relative uncertainty of a displacement, a frequency or a stiffness.
const MOST_UNCERTAINTY: f64 = 0.03;
const MOST_FOR_A_PEAK: f64 = 0.1;
/// The advised resolution aims at this share of those limits, since its own check will scatter too.
const AIM: f64 = 0.4;
/// It gives a spike in a formula this many cells.
const CELLS_OF_A_SPIKE: f64 = 6.0;
/// A resolution is advised only if its solve is estimated to take at most this many seconds.
const MOST_ADVISED_COST: f64 = 120.0;
/// A value with a larger relative uncertainty than this is not resolved at all.
const UNRESOLVED: f64 = 0.5;

/// A result whose relative uncertainty may be too large.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Doubt {
    /// Such as "the displacement".
    subject: &'static str,
    share: f64,
    most: f64,
}

impl Doubt {
    pub fn about(subject: &'static str, share: f64) -> Self {
        Self { subject, share, most: MOST_UNCERTAINTY }
    }

    pub fn is_too_large(&self) -> bool {
        self.share > self.most
    }

    fn in_words(&self) -> String {
        match self.share {
            ..=UNRESOLVED => format!("{} may be off by {}", self.subject, per_cent(self.share, 2)),
            _ => format!("{} is not resolved", self.subject),
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct AdvisedResolution {
    pub resolution: usize,
    is_in_reach: bool,
}

impl<T> LatticeCheck<T> {
    /// `None` if no doubt is too large. The lattice must have a spacing of at most `needed_spacing`.
    fn advise(&self, doubts: &[Doubt], needed_spacing: f64) -> Option<AdvisedResolution> {
        doubts.iter().find(|doubt| doubt.is_too_large())?;
        let problem = &self.problem;
        let own = problem.grid.nx as f64;
        let softening = self.features.softening;
        let for_doubt = |doubt: &Doubt| {
            // Once the holes are in, their share of the doubt is gone.
            let with_holes = problem.scenario.without_annotations();
            let for_holes =
                (softening > AIM * doubt.most).then(|| 2 * least_resolution(&with_holes, &with_holes.sketch()));
            let excess = (doubt.share.min(UNRESOLVED) - softening).max(0.0) / (AIM * doubt.most);
            (own * self.features.refinement_for(excess)).max(for_holes.unwrap_or(0) as f64)
        };
        let wanted = doubts.iter().map(for_doubt).fold(own * problem.grid.dx / needed_spacing, f64::max);
        let lattices = LatticeChooser::new(&problem.scenario, &problem.region);
        let is_enough = |resolution: &usize| *resolution as f64 >= 0.9 * wanted && *resolution as f64 > own;
        let fitting = [wanted, 1.1 * wanted].into_iter().filter_map(|wanted| lattices.near(wanted)).find(is_enough);
        Some(AdvisedResolution {
            resolution: fitting.unwrap_or(wanted.min(1e9) as usize),
            is_in_reach: fitting.is_some_and(|resolution| lattices.is_within(resolution, MOST_ADVISED_COST)),
        })
    }

    /// A warning, if the doubt is too large.
    pub fn too_coarse(&self, doubt: Doubt) -> Option<Notice> {
        Some(too_coarse(&[doubt], self.advise(&[doubt], f64::INFINITY)?, false))
    }
}

fn too_coarse(doubts: &[Doubt], advice: AdvisedResolution, can_magnify: bool) -> Notice {
    let AdvisedResolution { resolution, is_in_reach } = advice;
    let complaints: Vec<String> = doubts.iter().filter(|doubt| doubt.is_too_large()).map(Doubt::in_words).collect();
    let remedy = match (can_magnify, is_in_reach) {
        (true, true) => format!("Magnify the peak to resolve it. A resolution of {resolution} would do too."),
        (true, false) => "Magnify the peak to resolve it.".to_owned(),
        (false, true) => format!("A resolution of {resolution} would do."),
        (false, false) => format!(
            "It would take a resolution of about {resolution}, which is out of reach. Solve a smaller part of the body, or \
             widen its thinnest parts and its narrowest supports."
        ),
    };
    let remedies = [
        can_magnify.then_some(Remedy::Magnify(MagnifyTarget::Peak)),
        is_in_reach.then_some(Remedy::Resolution(resolution)),
    ];
    Notice::new(format!("The lattice is too coarse: {}. {remedy}", complaints.join(", and ")))
        .offering(remedies.into_iter().flatten())
}

impl CheckedAnswer {
    pub fn doubt_of_displacement(&self) -> Doubt {
        Doubt::about("the displacement", self.u)
    }

    pub fn doubt_of_peak(&self) -> Doubt {
        Doubt { subject: "the peak stress", share: self.relative_peak().unwrap_or(0.0), most: MOST_FOR_A_PEAK }
    }

    pub fn is_too_coarse(&self) -> bool {
        self.doubt_of_displacement().is_too_large() || self.doubt_of_peak().is_too_large()
    }

    /// An upper bound for the peak stress, if the lattice resolves it too poorly to give a value.
    pub fn unresolved_peak(&self) -> Option<f64> {
        Some(self.peak.filter(|peak| peak.relative() > UNRESOLVED)?.upper_bound())
    }

    /// A resolution that is fine enough, if this one is not.
    pub fn advice(&self) -> Option<AdvisedResolution> {
        let spacings = self.places_above_the_peak().into_iter().map(|place| place.width / CELLS_OF_A_SPIKE);
        self.check.advise(&[self.doubt_of_displacement(), self.doubt_of_peak()], spacings.fold(f64::INFINITY, f64::min))
    }

    fn places_above_the_peak(&self) -> Vec<UnresolvedPlace> {
        let mut places = UnresolvedPlace::all(&self.solution.snapshot);
        places.retain(|place| place.upper_bound().von_mises > self.solution.peak.von_mises);
        places
    }

    pub fn notices(&self) -> Vec<Notice> {
        let doubts = [self.doubt_of_displacement(), self.doubt_of_peak()];
        let of_lattice = self.advice().map(|advice| too_coarse(&doubts, advice, !doubts[0].is_too_large()));
        // A peak at a singular place says nothing about a small feature elsewhere.
        let unresolved = self.places_above_the_peak().first().filter(|_| self.peak.is_none()).map(|place| {
            let text =
                format!("This lattice cannot show the stress at {}, which may be higher.", brief_point(place.at, 4));
            Notice::new(text).offering([Remedy::Magnify(MagnifyTarget::Peak)])
        });
        of_lattice.into_iter().chain(self.on_singular_places()).chain(unresolved).collect()
    }

    fn on_singular_places(&self) -> Option<Notice> {
        let at_peak = self.solution.corner_at_peak();
        let place = at_peak.or(self.solution.singularities.first().copied())?;
        let named = format!("{} {}", place.kind.in_words(), brief_point(place.at, 4));
        Some(Notice::note(if at_peak.is_some() {
            format!(
                "The peak lies at {named}, where the stress is infinite in theory (singular). Each finer lattice shows more \
                 of it, so read the stress a little away from there."
            )
        } else {
            format!(
                "The stress is infinite in theory at {named}. The peak is the highest stress away from such places."
            )
        }))
    }
}
