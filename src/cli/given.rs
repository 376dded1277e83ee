//! Which flags were typed, so that none is ignored in silence.

use clap::ArgMatches;
use clap::parser::ValueSource;

use super::notices::Notices;

pub(super) struct Given<'a>(pub &'a ArgMatches);

impl Given<'_> {
    /// Warns of each of these flags that was typed, unless it `has_effect`. Scripts that pass one still work.
    pub fn require(&self, has_effect: bool, flags: &[&str], needed: &str, notices: &mut Notices) {
        let typed = flags.iter().filter(|flag| self.0.value_source(flag) == Some(ValueSource::CommandLine));
        for flag in typed.filter(|_| !has_effect) {
            notices.warn(format!("--{flag} has no effect {needed}"));
        }
    }
}
