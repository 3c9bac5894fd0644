//! Loading the designs of a run before any is drawn.

use std::collections::HashMap;
use std::sync::Arc;

use super::members::Member;
use super::parallel::in_batches;
use super::series::Series;
use crate::api::design::Design;
use crate::api::options::Options;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::files::Guard;
use crate::base::memory::MemoryCounter;

/// What is kept of a design that loads.
#[derive(Clone)]
pub struct Loaded {
    /// None if it is too large to keep, and must be loaded again for each picture.
    pub design: Option<Design>,
    /// Whether it has a start shape, and so is no library.
    pub has_start: bool,
    /// Its work's series, with the sweeps of the variables that it defines.
    pub series: Series,
    /// The hash of its text, as a recipe holds it.
    pub source: String,
    /// Its warnings and notes.
    pub diagnostics: Arc<[Diagnostic]>,
}

/// The designs of a run.
pub struct AllLoaded {
    /// One for each member.
    pub designs: Vec<Result<Loaded, Error>>,
    /// About how much memory they hold.
    pub bytes: u64,
}

/// Loads each member's design, which also tells the guard of all their files. Works that differ in
/// nothing that loading sees share one.
///
/// # Errors
/// If the run is cancelled, or a work sweeps a variable that none of its designs defines.
pub fn load_all(members: &[Member], run: &Options, guard: &Guard) -> Result<AllLoaded, Error> {
    let mut distinct: Vec<&Member> = Vec::new();
    let mut indexes = HashMap::new();
    let mut places = Vec::with_capacity(members.len());
    for member @ Member { found, work, .. } in members {
        let definitions: Vec<&String> = work.overrides.all_definitions().collect();
        let sweeps: Vec<&String> = work.series.sweeps.iter().map(|sweep| &sweep.name).collect();
        let limits = work.options.as_ref().map(|own| (own.max_memory, own.timeout));
        let imports = work.imports.as_ref().map(|own| (&own.import_folders, own.sandbox));
        let file = (found.path().as_os_str(), found.is_refused());
        let generator = work.picture_options(run, run).generator;
        let key = (file, definitions, sweeps, limits, imports, generator);
        places.push(*indexes.entry(key).or_insert_with(|| {
            distinct.push(member);
            distinct.len() - 1
        }));
    }

    let held = MemoryCounter::default();
    let load = |member: &&Member, share: &Options| {
        let work = &member.work;
        let design = member.found.load(work.loader(&work.picture_options(share, run), guard))?;
        let is_kept = ((held.bytes() + design.memory()) as u64) < run.max_memory / 8;
        held.add(if is_kept { design.memory() } else { 0 });
        Ok(Loaded {
            series: work.series.of(&design),
            source: design.recipe(share).source,
            has_start: design.has_start(),
            diagnostics: design.diagnostics().into(),
            design: is_kept.then_some(design),
        })
    };
    let loaded = in_batches(&distinct, run, load)?;
    let own_copy = |(member, place): (&Member, usize)| {
        let shared = loaded[place].clone()?;
        let mut series = member.work.series.clone();
        series.sweeps.retain(|own| shared.series.sweeps.iter().any(|used| used.name == own.name));
        Ok(Loaded { series, ..shared })
    };
    let designs: Vec<Result<Loaded, Error>> = members.iter().zip(places).map(own_copy).collect();
    check_sweeps(members, &designs)?;
    Ok(AllLoaded { designs, bytes: held.bytes() as u64 })
}

/// Fails if a work sweeps a variable that none of its designs defines.
fn check_sweeps(members: &[Member], mut designs: &[Result<Loaded, Error>]) -> Result<(), Error> {
    for of_work in members.chunk_by(|first, second| Arc::ptr_eq(&first.work, &second.work)) {
        let (own, rest) = designs.split_at(of_work.len());
        designs = rest;
        let series: Vec<_> = own.iter().map(|own| own.as_ref().map(|own| &own.series)).collect();
        let Member { work, is_listed, .. } = &of_work[0];
        // A work whose only design does not load fails alone, and stops no other.
        if !*is_listed || series.iter().any(Result::is_ok) {
            let blame = |error| if *is_listed { work.blame(error) } else { error };
            work.series.check_sweeps(&series).map_err(blame)?;
        }
    }
    Ok(())
}
