//! Compiling a design again for each frame in which its variables have other values.

use std::collections::HashMap;
use std::hash::Hash;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::checked::Checked;
use super::job::Job;
use crate::base::budget::Budget;
use crate::base::diagnostic::{Problem, closest};
use crate::base::error::{Error, ErrorKind, Failure};
use crate::model::color::Channels;
use crate::source::Imports;
use crate::syntax::defined_name;

/// Imports that are looked up and read only once, so that all frames have the same files.
struct KeptImports {
    imports: Arc<dyn Imports>,
    paths: Mutex<HashMap<(String, PathBuf), Option<PathBuf>>>,
    files: Mutex<HashMap<PathBuf, Vec<u8>>>,
}

/// The value that is kept for a key, or else the one that `get` gives.
fn kept<K: Eq + Hash, V: Clone>(
    all: &Mutex<HashMap<K, V>>,
    key: K,
    get: impl FnOnce() -> io::Result<V>,
) -> io::Result<V> {
    let mut all = all.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(value) = all.get(&key) {
        return Ok(value.clone());
    }
    get().inspect(|value| drop(all.insert(key, value.clone())))
}

impl Imports for KeptImports {
    fn find(&self, name: &str, importer: &Path) -> io::Result<Option<PathBuf>> {
        kept(&self.paths, (name.into(), importer.into()), || self.imports.find(name, importer))
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        kept(&self.files, path.into(), || self.imports.read(path))
    }
}

/// Gives each frame of an animation its job.
pub struct Morpher {
    job: Arc<Job>,
    imports: KeptImports,
    /// The channels that all frames get. A background that fades needs alpha only at one end.
    channels: Channels,
}

impl Morpher {
    /// Checks that the design has each variable, and reads its imports.
    pub fn new(job: &Arc<Job>, imports: Arc<dyn Imports>) -> Result<Self, Error> {
        let names = || job.program.globals.iter().map(|global| global.name.as_str());
        let mut morphed = job.options.morph.iter().map(|morph| morph.name.as_str());
        let is_unknown = |name: &&str| !name.starts_with("CF::") && names().all(|own| own != *name);
        if let Some(name) = morphed.find(is_unknown) {
            let message = format!("the design has no global variable `{name}` to morph");
            let problem = Problem::error(None, message);
            let problem = match closest(name, names()) {
                Some(meant) => problem.respell(name, meant),
                None => problem,
            };
            return Err(Failure::new(ErrorKind::Options, problem).into());
        }
        let imports = KeptImports { imports, paths: Mutex::default(), files: Mutex::default() };
        let mut morpher = Self { job: job.clone(), imports, channels: Channels::Grey };
        for share in [0.0, 1.0] {
            morpher.channels = morpher.job_at(share, &job.budget)?.program.settings.format.channels;
        }
        Ok(morpher)
    }

    /// The job of the frame that lies at this share of the animation.
    pub fn job_at(&self, share: f64, budget: &Budget) -> Result<Arc<Job>, Error> {
        let Job { design, options, .. } = &*self.job;
        if options.morph.is_empty() {
            return Ok(self.job.clone());
        }
        let mut input = design.input.clone();
        for morph in &options.morph {
            let definition = morph.definition(share);
            let is_same = |held: &&mut String| defined_name(held).as_ref() == Some(&morph.name);
            match input.overrides.iter_mut().find(is_same) {
                Some(held) => *held = definition,
                None => input.overrides.push(definition),
            }
        }
        let compile = || {
            let variant = Checked::new(
                input,
                options.generator,
                &self.imports,
                design.guard.clone(),
                budget,
            )?;
            self.job.with_variant(variant, self.channels, budget)
        };
        budget.timed(|timings| &mut timings.compile, compile)
    }
}
