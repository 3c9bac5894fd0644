//! One run over a gallery: the plan, the pictures, and then the sheets, the manifest and the page.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::draw::GalleryRenderer;
use super::manifest::{self, Entry, MANIFEST, Status};
use super::plan::{self, Task};
use super::record::Output;
use super::settings::Gallery;
use super::{page, sheet, stale};
use crate::api::options::Options;
use crate::api::shot::Shot;
use crate::base::diagnostic::{Diagnostic, display_path};
use crate::base::error::{Error, ErrorKind};
use crate::base::files::{Guard, make_folder_for, temporary};
use crate::collection::html;
use crate::collection::inputs::place_under;
use crate::collection::ownership::Survey;
use crate::collection::parallel::side_by_side;
use crate::encode::Format;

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
    /// Each error once, after the design and the label of the first picture that it stopped.
    pub errors: Vec<(String, Error)>,
    /// The pictures of earlier runs that this one does not have, from the gallery's folder. A shard
    /// looks for none.
    pub stale: Vec<String>,
    /// Those that were deleted, and so are not among the stale ones.
    pub pruned: Vec<String>,
    /// About links that were not followed, what a format cannot hold, and stale pictures that were
    /// not deleted.
    pub warnings: Vec<Diagnostic>,
    /// The path of the gallery's page.
    pub page: PathBuf,
}

impl Summary {
    /// Counts a picture that was not drawn. A design's pictures come one after another, and mostly
    /// fail alike.
    fn add_undrawn(&mut self, entry: &Entry, error: Error, previous: Option<&Entry>) {
        let is_repeat = previous.is_some_and(|previous| {
            previous.status == entry.status
                && previous.source == entry.source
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
    /// manifest. `progress` is told how many pictures are done, and how many there are.
    ///
    /// # Errors
    /// If the settings are wrong, a file in the way is not cfdg's own, the page cannot be written,
    /// or the run is cancelled. A picture that fails is no error, and stops no other; the
    /// [`Summary`] lists it.
    pub fn render(&self, progress: impl Fn(usize, usize) + Sync) -> Result<Summary, Error> {
        let mut options = self.picture_options()?;
        let (designs, warnings) = self.inputs.search_strictly()?;
        let root = self.inputs.common_folder()?;
        let members = place_under(&root, &designs)
            .map_err(|design| Error::unreadable(&design, &"its folder has gone"))?;
        let guard = Guard::default();
        let (subjects, design_bytes) = plan::load(self, &root, &members, &guard)?;
        let (tasks, task_bytes) =
            plan::tasks(self, &subjects, &options.chance, options.max_memory / 2)?;
        options.max_memory = options.max_memory.saturating_sub(design_bytes + task_bytes);
        self.clear_the_way(&tasks, &guard)?;

        let renderer = GalleryRenderer { gallery: self, guard: &guard };
        let results = side_by_side(&tasks, &options, &progress, |task, options| {
            renderer.draw(task, options)
        })?;
        let mut summary = Summary { warnings, page: self.folder.join(PAGE), ..Summary::default() };
        let mut entries: Vec<Entry> = Vec::with_capacity(tasks.len());
        for (task, result) in tasks.iter().zip(results) {
            match result {
                Ok(drawn) => {
                    *if drawn.was_current { &mut summary.unchanged } else { &mut summary.drawn } +=
                        1;
                    let named = |warning: Diagnostic| Diagnostic {
                        message: format!(
                            "`{}`: {}",
                            display_path(task.picture.as_ref()),
                            warning.message
                        ),
                        ..warning
                    };
                    summary.warnings.extend(drawn.warnings.into_iter().map(named));
                    entries.push(drawn.entry);
                }
                Err(error) => {
                    let entry = renderer.undrawn(task, &options, &error);
                    summary.add_undrawn(&entry, error, entries.last());
                    entries.push(entry);
                }
            }
        }

        let sheets = if self.makes_sheets() {
            sheet::write_all(self, &tasks, &entries, &options, &guard)?
        } else {
            Vec::new()
        };
        manifest::write(&self.folder.join(MANIFEST), &entries, &sheets, &guard)?;
        page::write(&summary.page, &guard, self, &tasks, &entries, &sheets)?;
        if self.shard.is_none() {
            let stale = stale::find(&self.folder, &tasks, &entries, &sheets);
            self.settle(stale, &guard, &mut summary);
        }
        Ok(summary)
    }

    /// Deletes the stale pictures if that is asked for, and notes those that stay.
    fn settle(&self, stale: Vec<String>, guard: &Guard, summary: &mut Summary) {
        for picture in stale {
            let output = Output { folder: &self.folder, picture: &picture };
            match self.prune.then(|| stale::remove(output, guard)) {
                Some(Ok(())) => summary.pruned.push(picture),
                Some(Err(warnings)) => {
                    summary.warnings.extend(warnings);
                    summary.stale.push(picture);
                }
                None if output.paths()[0].exists() => summary.stale.push(picture),
                None => {}
            }
        }
    }

    /// The options with the overrides applied, once all settings are checked.
    fn picture_options(&self) -> Result<Options, Error> {
        let mut options = self.options.clone();
        self.overrides.apply_to(&mut options);
        options.validate()?;
        self.series.validate()?;
        let complaint = match self.shot() {
            _ if self.prune && self.shard.is_some() => {
                "a shard cannot be pruned, since it does not know the other shards' pictures"
            }
            Shot::Film(animation) => return animation.validate_for(&options).map(|()| options),
            _ if self.overrides.animation.is_some() => {
                "an animation needs the format of a film: gif, apng, mp4, mov, prores or webm"
            }
            _ if self.format.is_film() && self.format != Format::Gif => {
                let error = Error::plain(ErrorKind::Options, "that is the format of a film");
                return Err(error.advise("say how many frames it has, with {frames}"));
            }
            _ => return Ok(options),
        };
        Err(Error::plain(ErrorKind::Options, complaint))
    }

    fn makes_sheets(&self) -> bool {
        self.sheets && self.shard.is_none()
    }

    /// Makes sure that no file of the user's is in the way, and only then readies the folder.
    fn clear_the_way(&self, tasks: &[Task], guard: &Guard) -> Result<(), Error> {
        let drawable = || {
            tasks
                .iter()
                .filter(|task| task.subject.loaded.as_ref().is_ok_and(|loaded| loaded.has_start))
        };
        let sheets: BTreeSet<String> =
            drawable().filter(|_| self.makes_sheets()).map(|task| task.subject.sheet()).collect();
        let mut survey = Survey::new(guard, self.force);
        let mut folders = BTreeSet::from([self.folder.clone()]);
        survey.add(&self.folder.join(PAGE), html::is_own_page)?;
        survey.add(&self.folder.join(MANIFEST), manifest::is_own)?;
        for picture in drawable().map(|task| &task.picture).chain(&sheets) {
            let output = Output { folder: &self.folder, picture };
            output.survey(&mut survey)?;
            folders
                .extend(output.paths().iter().filter_map(|path| path.parent().map(Path::to_owned)));
        }
        survey.finish()?;
        folders.iter().for_each(|folder| temporary::remove_abandoned(folder));
        make_folder_for(&self.folder.join(PAGE))
    }
}
