//! Running the library's work while Python goes on, and raising its errors.

use std::panic::resume_unwind;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use cfdg::{Diagnostic, Error, Monitor};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use serde_json::{Value, json};

/// How often a wait looks for Ctrl-C.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(30);

/// The threads of this process. A forked process has none of its parent's, and would wait for ever
/// on rayon's global pool, so the pool is kept with the number of the process that made it.
fn pool() -> PyResult<Arc<ThreadPool>> {
    static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);
    let mut kept = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, pool)) = kept.as_ref().filter(|(process, _)| *process == std::process::id()) {
        return Ok(pool.clone());
    }
    let pool = ThreadPoolBuilder::new().build().map(Arc::new);
    let pool = pool.map_err(|cause| PyRuntimeError::new_err(cause.to_string()))?;
    // Dropping the parent's pool would try to wake its threads.
    std::mem::forget(kept.replace((std::process::id(), pool.clone())));
    Ok(pool)
}

/// Runs work without the interpreter's lock. Ctrl-C cancels it through the monitor that it is
/// given, and is raised once it has cleaned up.
pub fn interruptible<T: Send>(
    py: Python,
    work: impl FnOnce(Monitor) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let monitor = Monitor::default();
    let pool = pool()?;
    let outcome = py.detach(|| {
        std::thread::scope(|scope| {
            let (running, ended) = channel::<()>();
            let worker = std::thread::Builder::new().spawn_scoped(scope, || {
                let _running = running;
                pool.install(|| work(monitor.clone()))
            })?;
            let mut signals = Ok(());
            while signals.is_ok()
                && ended.recv_timeout(SIGNAL_INTERVAL) == Err(RecvTimeoutError::Timeout)
            {
                signals = Python::attach(|py| py.check_signals()).inspect_err(|_| monitor.cancel());
            }
            let outcome = worker.join().unwrap_or_else(|panic| resume_unwind(panic));
            signals.map(|()| outcome)
        })
    });
    outcome?.map_err(|error| exception(py, &error))
}

/// Diagnostics as JSON, each with its text as the command prints it.
pub fn diagnostics(found: &[Diagnostic]) -> Value {
    let with_text = |diagnostic: &Diagnostic| {
        let mut object = json!(diagnostic);
        object["text"] = format!("{diagnostic:#}").into();
        object
    };
    found.iter().map(with_text).collect()
}

/// The package's exception for an error.
pub fn exception(py: Python, error: &Error) -> PyErr {
    let arguments = (format!("{:?}", error.kind()), diagnostics(error.diagnostics()).to_string());
    let made =
        py.import("cfdg._errors").and_then(|module| module.call_method1("make_error", arguments));
    made.map_or_else(|failure| failure, PyErr::from_value)
}
