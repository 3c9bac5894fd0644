//! Running the library's work while Python goes on, and raising its errors.

use std::panic::resume_unwind;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use cfdg::{Diagnostic, Error, FrontEnd, Monitor};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use serde_json::{Value, json};

/// How often a wait looks for Ctrl-C.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(30);

/// Runs work without the interpreter's lock. Ctrl-C cancels it through the monitor that it is
/// given, and is raised once it has cleaned up.
pub fn interruptible<T: Send>(
    py: Python,
    work: impl FnOnce(Monitor) -> Result<T, Error> + Send,
) -> PyResult<T> {
    run(py, work, |_, _, _| false)?.map_err(|error| exception(py, &error))
}

/// As [`interruptible`], but the first Ctrl-C asks the work to finish early. It also gives whether
/// that has happened, which the caller must then raise.
pub fn finishing_early<T: Send>(
    py: Python,
    work: impl FnOnce(Monitor) -> Result<T, Error> + Send,
) -> PyResult<(T, bool)> {
    let mut is_interrupted = false;
    let outcome = run(py, work, |py, signal, monitor| {
        let is_first = !is_interrupted && signal.is_instance_of::<PyKeyboardInterrupt>(py);
        if is_first {
            is_interrupted = true;
            monitor.finish_early();
        }
        is_first
    })?;
    match outcome {
        Ok(value) => Ok((value, is_interrupted)),
        Err(_) if is_interrupted => Err(PyKeyboardInterrupt::new_err(())),
        Err(error) => Err(exception(py, &error)),
    }
}

/// Runs work on a thread of its own. What a signal raises cancels it, unless `absorbs` deals with that.
fn run<T: Send>(
    py: Python,
    work: impl FnOnce(Monitor) -> T + Send,
    mut absorbs: impl FnMut(Python, &PyErr, &Monitor) -> bool + Send,
) -> PyResult<T> {
    let monitor = Monitor::default();
    py.detach(|| {
        std::thread::scope(|scope| {
            let (running, ended) = channel::<()>();
            let worker = std::thread::Builder::new().spawn_scoped(scope, || {
                let _running = running;
                work(monitor.clone())
            })?;
            let mut signals = Ok(());
            while signals.is_ok()
                && ended.recv_timeout(SIGNAL_INTERVAL) == Err(RecvTimeoutError::Timeout)
            {
                // A daemon thread may still be here while the interpreter ends.
                let checked = Python::try_attach(|py| match py.check_signals() {
                    Err(signal) if absorbs(py, &signal, &monitor) => Ok(()),
                    checked => checked,
                });
                signals = checked.unwrap_or(Ok(())).inspect_err(|_| monitor.cancel());
            }
            let outcome = worker.join().unwrap_or_else(|panic| resume_unwind(panic));
            signals.map(|()| outcome)
        })
    })
}

/// Diagnostics as JSON, each with Python's spelling of settings and with its whole text.
pub fn diagnostics(found: impl IntoIterator<Item = Diagnostic>) -> Value {
    let with_text = |diagnostic: Diagnostic| {
        let diagnostic = diagnostic.spelled_for(FrontEnd::Python);
        let mut object = json!(diagnostic);
        object["text"] = format!("{diagnostic:#}").into();
        object
    };
    found.into_iter().map(with_text).collect()
}

/// The kind and the diagnostics of an error, as `make_error` in the package takes them.
pub fn parts_of(error: &Error) -> (String, String) {
    (format!("{:?}", error.kind()), diagnostics(error.diagnostics().to_vec()).to_string())
}

/// The package's exception for an error.
pub fn exception(py: Python, error: &Error) -> PyErr {
    made_by(py, "make_error", parts_of(error))
}

/// The package's exception for options that contradict each other.
pub fn wrong_option(py: Python, message: &str, hint: &str) -> PyErr {
    made_by(py, "wrong_option", (message, hint))
}

/// The package's exception for an argument of the wrong type.
pub fn wrong_type(py: Python, name: &str, expected: &str, value: &Bound<PyAny>) -> PyErr {
    made_by(py, "wrong_type", (name, expected, value))
}

/// The exception that a function of `cfdg/_errors.py` makes.
fn made_by<'py>(
    py: Python<'py>,
    function: &str,
    arguments: impl pyo3::call::PyCallArgs<'py>,
) -> PyErr {
    let made =
        py.import("cfdg._errors").and_then(|module| module.call_method1(function, arguments));
    made.map_or_else(|failure| failure, PyErr::from_value)
}
