//! Telling JavaScript how far a render is. There is no other thread, so this is also its one chance
//! to stop it.

use std::cell::RefCell;

use cfdg::{Monitor, Progress};
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
extern "C" {
    /// An object that is told of progress.
    pub type Listener;

    /// Gives 0 to go on, 1 to finish with the shapes so far, and 2 to cancel.
    #[wasm_bindgen(method)]
    fn report(this: &Listener, is_painting: bool, done: f64, other: f64) -> u8;
}

thread_local! {
    static LISTENER: RefCell<Option<Listener>> = const { RefCell::new(None) };
}

/// Sets who is told of the renders from now on.
#[wasm_bindgen]
pub fn listen(listener: Option<Listener>) {
    LISTENER.set(listener);
}

/// Reports so many of some pictures as painted, and gives whether the listener wants no more.
pub fn is_ended_after(done: usize, total: usize) -> bool {
    let report = |listener: &Listener| listener.report(true, done as f64, total as f64) != 0;
    LISTENER.with_borrow(|listener| listener.as_ref().is_some_and(report))
}

/// A monitor that reports to the listener, and obeys it.
pub fn monitor() -> Monitor {
    Monitor::with_listener(|monitor, progress| {
        let (is_painting, done, other) = match progress {
            Progress::Expanding { finished, queued, .. } => (false, finished, queued),
            Progress::Painting { done, total, .. } => (true, done, total),
            _ => return,
        };
        let report = |listener: &Listener| listener.report(is_painting, done as f64, other as f64);
        match LISTENER.with_borrow(|listener| listener.as_ref().map(report)) {
            Some(1) => monitor.finish_early(),
            Some(2) => monitor.cancel(),
            _ => {}
        }
    })
}
