//! What the user should know about a problem that is solved all the same.

use crate::scenario::Remedy;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Notice {
    pub text: String,
    /// The changes that would settle the matter, the likeliest first.
    pub remedies: Vec<Remedy>,
}

impl Notice {
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), remedies: Vec::new() }
    }

    pub fn offering(self, remedies: impl IntoIterator<Item = Remedy>) -> Self {
        Self { remedies: remedies.into_iter().collect(), ..self }
    }
}
