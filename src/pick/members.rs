//! Choosing for each design of a gallery or a suite.

use std::collections::BTreeMap;

use super::choice::Choice;
use super::store::Store;
use super::tester::Report;
use super::trial::Candidates;
use crate::api::design::{Design, Loader};
use crate::api::options::Options;
use crate::api::shot::Shot;
use crate::base::error::{Error, ErrorKind};
use crate::base::files::Guard;
use crate::collection::loading::Loaded;
use crate::collection::members::Member;
use crate::collection::warnings::WarningList;
use crate::collection::work::poster;

/// Chooses for the designs of one run.
pub(crate) struct Chooser<'a> {
    /// The limits that all pictures share.
    pub run: &'a Options,
    pub guard: &'a Guard,
    /// Where the trials of the member with each index are kept, if anywhere.
    pub store: &'a dyn Fn(usize) -> Option<Store<'a>>,
    pub report: Report<'a>,
}

impl Chooser<'_> {
    /// Narrows each series that asks for it to its chosen pictures, and gives the choices after
    /// their members' labels. A design of which nothing can be chosen counts as one that does not
    /// load. `designs` lie beside the members.
    ///
    /// # Errors
    /// If no design has a shape that is asked for, or the run is cancelled.
    pub fn choose_all(
        &self,
        members: &[Member],
        designs: &mut [Result<Loaded, Error>],
        warnings: &mut WarningList,
    ) -> Result<Vec<(String, Choice)>, Error> {
        self.check_names(members, designs)?;
        let mut choices = Vec::new();
        for (index, (member, design)) in members.iter().zip(designs).enumerate() {
            let Ok(loaded) = design else { continue };
            if !(loaded.has_start && loaded.series.chooses()) {
                continue;
            }
            match self.choose(member, loaded, (self.store)(index).as_ref()) {
                Ok(choice) => {
                    loaded.series.chosen = Some(choice.chosen.as_slice().into());
                    let name = member.label().replace(char::is_control, " ");
                    warnings.extend(choice.warnings.iter().cloned().map(|mut warning| {
                        warning.message = format!("`{name}`: {}", warning.message);
                        warning
                    }));
                    choices.push((name, choice));
                }
                Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error),
                Err(error) => *design = Err(error),
            }
        }
        Ok(choices)
    }

    /// A member's design. One that was too large to keep is loaded again.
    fn design(&self, member: &Member, loaded: &Loaded) -> Result<Design, Error> {
        let Member { found, work, .. } = member;
        let load = || found.load(work.loader(&work.limits(self.run, self.run), self.guard));
        loaded.design.clone().map_or_else(load, Ok)
    }

    fn choose(
        &self,
        member: &Member,
        loaded: &Loaded,
        store: Option<&Store>,
    ) -> Result<Choice, Error> {
        let (design, run, guard) = (self.design(member, loaded)?, self.run, self.guard);
        let candidates = Candidates {
            design: &design,
            redefine: &|swept, options| {
                let loader = member.work.loader(options, guard);
                member.found.load(swept.iter().fold(loader, Loader::define))
            },
            series: &loaded.series,
            options: &|share| member.work.picture_options(share, run),
            run,
            frame: match member.work.shot() {
                Shot::Picture(frame) => frame,
                Shot::Film(film) => Some(film.frame(poster(film, &design))),
            },
        };
        Choice::among(candidates, store, self.report)
    }

    /// Fails if a shape is asked for that none of the designs has of which it is asked.
    fn check_names(
        &self,
        members: &[Member],
        designs: &[Result<Loaded, Error>],
    ) -> Result<(), Error> {
        let mut unknown: BTreeMap<&String, Option<Error>> = BTreeMap::new();
        for (member, loaded) in members.iter().zip(designs) {
            let series = &member.work.series;
            for name in series.with.iter().chain(&series.without) {
                // A design that does not load may be the one that was meant.
                let design = loaded.as_ref().ok().and_then(|own| self.design(member, own).ok());
                let job = design.and_then(|design| design.job(self.run).ok());
                match job.and_then(|job| job.program.shape_named(name).err()) {
                    Some(failure) => _ = unknown.entry(name).or_insert(Some(failure.into())),
                    None => _ = unknown.insert(name, None),
                }
            }
        }
        unknown.into_values().flatten().next().map_or(Ok(()), Err)
    }
}
