//! How work in the background tells the window that there is news.

use std::sync::Arc;
use std::time::Duration;

#[derive(Clone)]
pub(in crate::app) struct Waker(Arc<dyn Fn(Duration) + Send + Sync>);

impl Waker {
    /// `wake_after` asks for a frame once this time has passed.
    pub fn new(wake_after: impl Fn(Duration) + Send + Sync + 'static) -> Self {
        Self(Arc::new(wake_after))
    }

    pub fn wake(&self) {
        self.wake_after(Duration::ZERO);
    }

    pub fn wake_after(&self, delay: Duration) {
        (self.0)(delay);
    }
}
