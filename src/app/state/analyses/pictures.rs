//! The row of pictures of a study or a sweep, one for each case.

use crate::analysis::probes::snapshot::Snapshot;
use crate::figure::body::field::FieldPanel;
use crate::figure::plots::studies;
use crate::figure::{Figure, ViewRange};

/// The longer side of each picture.
pub(super) const PIXELS: usize = 320;

pub(in crate::app) struct CasePicture {
    /// The resolution, or the swept number.
    pub value: f64,
    pub caption: String,
    pub figure: Figure,
}

/// All on one colour scale. Each case comes as its value, its caption and its fields.
pub(super) fn of_cases(
    cases: Vec<(f64, String, Snapshot)>,
    panel: FieldPanel,
    zoom: Option<ViewRange>,
) -> Vec<CasePicture> {
    let (values, snapshots): (Vec<f64>, Vec<(String, Snapshot)>) =
        cases.into_iter().map(|(value, caption, snapshot)| (value, (caption, snapshot))).unzip();
    let figures = studies::strip(&snapshots, panel, zoom, PIXELS);
    let all = values.into_iter().zip(snapshots).zip(figures);
    all.map(|((value, (caption, _)), figure)| CasePicture { value, caption, figure }).collect()
}
