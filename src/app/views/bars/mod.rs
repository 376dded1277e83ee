//! The bars above and below the tab, and the messages that float over it.

pub(super) mod menu;
pub(super) mod messages;
pub(super) mod run_controls;
pub(super) mod strip;
