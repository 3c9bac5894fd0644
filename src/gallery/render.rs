//! One run over a gallery: the plan, the pictures, and then the sheets, the manifest and the page.
//!
//! The folder is locked while the plan is checked, while each file is put in place, and while the
//! page is written and stale pictures go. Several runs can therefore draw into it at once.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::draw::{Drawn, GalleryRenderer, Standing};
use super::manifest::{self, Entry, MANIFEST, Status};
use super::output::Outputs;
use super::plan::{self, Task};
use super::settings::Gallery;
use super::{page, sheet, stale, trials};
use crate::api::options::Options;
use crate::base::diagnostic::{Diagnostic, display_path};
use crate::base::error::{Error, ErrorKind};
use crate::base::files::{Guard, temporary};
use crate::base::invariant::invariant;
use crate::collection::html;
use crate::collection::inputs::real_folder;
use crate::collection::loading::load_all;
use crate::collection::members::{Members, OUT_OF_REACH};
use crate::collection::ownership::{Owner, Proof, Survey, changed_meanwhile, kept, lock_warning};
use crate::collection::parallel::{in_batches, side_by_side};
use crate::collection::series::Series;
use crate::collection::warnings::WarningList;
use crate::pick::Choice;
use crate::pick::members::Chooser;

const PAGE: &str = "index.html";

/// What a run did. The counts are of pictures.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Summary {
    /// Drawn in this run.
    pub drawn: usize,
    /// There already, and up to date.
    pub unchanged: usize,
    /// Left out because their design is a library with nothing to draw.
    pub skipped: usize,
    /// Not drawn because of an error.
    pub failed: usize,
    /// The designs that have nothing to draw.
    pub libraries: Vec<String>,
    /// Each error once, after the design and the label of the first picture that it stopped, or
    /// after the path of a contact sheet.
    pub errors: Vec<(String, Error)>,
    /// The pictures of earlier runs that this one does not have, from the gallery's folder. A shard
    /// looks for none.
    pub stale: Vec<String>,
    /// Those that were deleted, and so are not among the stale ones.
    pub pruned: Vec<String>,
    /// Each warning of a design or a picture, whether or not that was drawn in this run. Also about
    /// settings without effect, links that were not followed, and stale pictures that were kept.
    pub warnings: Vec<Diagnostic>,
    /// What was kept of each design whose series chooses, after its name.
    pub choices: Vec<(String, Choice)>,
    /// The path of the gallery's page.
    pub page: PathBuf,
}

impl Summary {
    /// Counts a picture that was not drawn. A design's pictures come one after another, and mostly
    /// fail alike.
    fn add_undrawn(&mut self, entry: &Entry, error: Error, previous: Option<&Entry>) {
        let is_repeat = previous.is_some_and(|previous| {
            previous.status == entry.status
                && (&previous.source, &previous.name) == (&entry.source, &entry.name)
                && previous.error == entry.error
        });
        if entry.status == Status::Skipped {
            self.skipped += 1;
            self.libraries.extend((!is_repeat).then(|| entry.source.clone()));
        } else {
            self.failed += 1;
            self.errors.extend((!is_repeat).then(|| (entry.title(), error)));
        }
    }
}

impl Gallery {
    /// Draws the pictures that are missing, damaged or out of date, and writes the page and the
    /// manifest. `progress` is told how many pictures are done, and how many there are. Before that,
    /// it counts the trials of each design whose series chooses.
    ///
    /// # Errors
    /// If the settings are wrong, a file in the way is not cfdg's own, the page cannot be written,
    /// or the run is cancelled. A picture that fails is no error, and stops no other; the
    /// [`Summary`] lists it.
    pub fn render(&self, progress: impl Fn(usize, usize) + Sync) -> Result<Summary, Error> {
        self.render_with(&progress)
    }

    fn render_with(&self, progress: &(dyn Fn(usize, usize) + Sync)) -> Result<Summary, Error> {
        let mut warnings = WarningList::default();
        warnings.extend(self.validate()?);
        let (members, root) = self.find_members()?;
        warnings.extend(self.origin.iter().flat_map(|origin| origin.warnings.clone()));
        warnings.extend(members.warnings.iter().cloned());
        let guard = Guard::default();
        let stems = plan::stems(&root, &members)?;
        let mut loaded = load_all(&members.list, &self.options, &guard)?;
        self.check_before_trials(&members, &guard)?;
        let max_memory = self.options.max_memory.saturating_sub(loaded.bytes);
        let chooser = Chooser {
            run: &Options { max_memory, ..self.options.clone() },
            guard: &guard,
            store: &|member| Some(trials::store(&self.folder, &stems[member], Some(&guard))),
            report: progress,
        };
        let choices = chooser.choose_all(&members.list, &mut loaded.designs, &mut warnings)?;
        let subjects = plan::subjects(self, &members, stems, loaded.designs);
        let (tasks, task_bytes) = plan::tasks(self, &subjects, self.options.max_memory / 2)?;
        let max_memory = max_memory.saturating_sub(task_bytes);
        let run = Options { max_memory, ..self.options.clone() };

        let outputs = Outputs::new(self, &guard);
        let renderer = GalleryRenderer { gallery: self, outputs: &outputs, run: &run };
        let standings = self.check_plan(&renderer, &tasks, &mut warnings)?;
        let mut summary = Summary { page: self.folder.join(PAGE), choices, ..Summary::default() };
        let entries = draw_all(&renderer, &tasks, standings, progress, &mut summary)?;
        for (task, entry) in tasks.iter().zip(&entries) {
            warnings.add(&task.subject.name, &task.picture, &entry.warnings);
        }
        let mut sheets = Vec::new();
        if self.makes_sheets() {
            for sheet in sheet::write_all(&outputs, &tasks, &entries, &run)? {
                sheet.map_or_else(|failure| summary.errors.push(failure), |own| sheets.push(own));
            }
        }

        let _lock = outputs.lock()?;
        if let Some(path) =
            self.survey_index(&Survey::new(&guard, self.force))?.filter(|_| !self.force)
        {
            return Err(changed_meanwhile(&path));
        }
        let words = (&*self.heading(), self.description.as_deref());
        manifest::write(&self.folder.join(MANIFEST), words, &entries, &sheets, &guard)?;
        page::write(&summary.page, &guard, self, &tasks, &entries, &sheets)?;
        if self.shard.is_none() {
            let stale = stale::find(&outputs, &tasks, &entries, self.makes_sheets());
            let is_out_of_reach = |picture: &str| members.is_out_of_reach(&root, picture);
            self.settle(stale, &outputs, &is_out_of_reach, &mut summary, &mut warnings);
            warnings.extend(
                self.prune.then(|| trials::prune(&outputs, &subjects)).into_iter().flatten(),
            );
        }
        summary.warnings = warnings.finish(self.options.front_end);
        Ok(summary)
    }

    /// The series of its first design, narrowed to the pictures that it would draw. This uses the
    /// stored trials, and writes nothing.
    pub(crate) fn first_series(&self) -> Result<Series, Error> {
        let (members, root) = self.find_members()?;
        let (stems, guard) = (plan::stems(&root, &members)?, Guard::default());
        let mut loaded = load_all(&members.list, &self.options, &guard)?.designs;
        let store = &|member: usize| Some(trials::store(&self.folder, &stems[member], None));
        let chooser = Chooser { run: &self.options, guard: &guard, store, report: &|_, _| {} };
        chooser.choose_all(&members.list, &mut loaded, &mut WarningList::default())?;
        loaded.into_iter().next().map_or(Ok(Series::default()), |own| Ok(own?.series))
    }

    /// The designs, and the real folder that their places start from.
    fn find_members(&self) -> Result<(Members, PathBuf), Error> {
        let mut members = Members::find(&self.inputs, self.work_of_inputs(), &self.works)?;
        let root = self.root.as_deref().map_or_else(|| members.common_folder(), real_folder)?;
        members.place(&root).map_err(|design| {
            let [design, root] = [&design, &root].map(|path| display_path(path));
            Error::plain(ErrorKind::Options, format!("`{design}` is not under `{root}`"))
                .hint("give its work a name")
        })?;
        Ok((members, root))
    }

    /// Fails at once if the page or the manifest is the user's, and there are trials to make. Those
    /// take long, and are stored in the folder.
    fn check_before_trials(&self, members: &Members, guard: &Guard) -> Result<(), Error> {
        let survey = Survey::new(guard, self.force);
        if members.list.iter().any(|member| member.work.series.chooses()) {
            self.survey_index(&survey)?;
        }
        survey.finish()
    }

    /// Adds the page and the manifest to a survey, and gives the first that is the user's.
    fn survey_index(&self, survey: &Survey) -> Result<Option<PathBuf>, Error> {
        let mut foreign = None;
        for (name, proof) in [
            (PAGE, Proof::Content(html::is_own_page)),
            (MANIFEST, Proof::Content(manifest::is_own)),
        ] {
            let path = self.folder.join(name);
            if survey.add(&path, &[proof])? == Owner::User {
                foreign.get_or_insert(path);
            }
        }
        Ok(foreign)
    }

    /// Finds which pictures are to be drawn, makes sure that no file of the user's is in the way,
    /// and only then readies the folder.
    fn check_plan(
        &self,
        renderer: &GalleryRenderer,
        tasks: &[Task],
        warnings: &mut WarningList,
    ) -> Result<Vec<Standing>, Error> {
        let outputs = renderer.outputs;
        let mut lock = outputs.lock()?;
        warnings.extend(lock_warning(&lock, &self.folder));
        let survey = Survey::new(outputs.guard, self.force);
        self.survey_index(&survey)?;
        let inspect = |task: &Task, share: &Options| renderer.inspect(task, share, &survey);
        let mut standings = Vec::with_capacity(tasks.len());
        for (task, standing) in tasks.iter().zip(in_batches(tasks, renderer.run, inspect)?) {
            standings.push(match standing {
                // A picture that is too large to draw again cannot be shown to be cfdg's.
                Err(error) if error.kind() == ErrorKind::Memory => {
                    survey.add_foreign(&self.folder.join(&task.picture));
                    Standing::Wanted(None)
                }
                standing => standing?,
            });
        }
        let drawable = || tasks.iter().filter(|task| task.subject.is_drawable());
        for sheet in plan::sheets_of(drawable().filter(|_| self.makes_sheets())) {
            let output = outputs.at(&sheet);
            output.survey(&survey, output.record().as_ref(), &[])?;
        }
        survey.finish()?;

        lock.keep_folder();
        let mut folders = BTreeSet::from([self.folder.clone()]);
        for task in drawable() {
            let paths = outputs.at(&task.picture).paths();
            folders.extend(paths.iter().filter_map(|path| path.parent().map(Path::to_owned)));
        }
        folders.iter().for_each(|folder| temporary::remove_abandoned(folder));
        Ok(standings)
    }

    /// Deletes the stale pictures if that is asked for, and notes those that stay.
    fn settle(
        &self,
        stale: Vec<String>,
        outputs: &Outputs,
        is_out_of_reach: &dyn Fn(&str) -> bool,
        summary: &mut Summary,
        warnings: &mut WarningList,
    ) {
        for picture in stale {
            let output = outputs.at(&picture);
            let [path, ..] = output.paths();
            let remove = || match is_out_of_reach(&picture) {
                true => Err(vec![kept(&path, OUT_OF_REACH).into()]),
                false => output.remove(),
            };
            match self.prune.then(remove) {
                Some(Ok(())) => summary.pruned.push(picture),
                Some(Err(reasons)) => {
                    warnings.extend(reasons);
                    summary.stale.push(picture);
                }
                None if path.exists() => summary.stale.push(picture),
                None => {}
            }
        }
    }
}

/// Draws the pictures that are wanted, counts all, and gives the entry of each.
fn draw_all(
    renderer: &GalleryRenderer,
    tasks: &[Task],
    standings: Vec<Standing>,
    progress: &(dyn Fn(usize, usize) + Sync),
    summary: &mut Summary,
) -> Result<Vec<Entry>, Error> {
    let wanted: Vec<(&Task, Option<&str>)> = tasks
        .iter()
        .zip(&standings)
        .filter_map(|(task, standing)| match standing {
            Standing::Wanted(surveyed) => Some((task, surveyed.as_deref())),
            Standing::Current(_) => None,
        })
        .collect();
    let report = |done, _| progress(tasks.len() - wanted.len() + done, tasks.len());
    let draw = |&(task, surveyed): &(&Task, Option<&str>), share: &Options| {
        renderer.draw(task, share, surveyed)
    };
    let mut results = side_by_side(&wanted, renderer.run, &report, draw)?.into_iter();
    let mut entries: Vec<Entry> = Vec::with_capacity(tasks.len());
    for (task, standing) in tasks.iter().zip(standings) {
        let result = match standing {
            Standing::Current(entry) => Some(Ok(Drawn { entry: *entry, is_unchanged: true })),
            Standing::Wanted(_) => results.next(),
        };
        invariant!(result.is_some(), "each wanted picture has a result");
        entries.extend(result.map(|result| match result {
            Ok(Drawn { entry, is_unchanged }) => {
                *if is_unchanged { &mut summary.unchanged } else { &mut summary.drawn } += 1;
                entry
            }
            Err(error) => {
                let entry = renderer.undrawn(task, &error);
                summary.add_undrawn(&entry, error, entries.last());
                entry
            }
        }));
    }
    Ok(entries)
}
