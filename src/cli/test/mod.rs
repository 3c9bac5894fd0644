//! `cfdg test`: designs against their golden pictures.

mod junit;
mod report;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::Instant;

use cfdg::golden::{Check, Tolerance, Verdict};
use cfdg::{ErrorKind, Options, Recipe, Variation};

use crate::args::TestArgs;
use crate::exit::Exit;
use crate::inputs::{self, Fault, Found, Inputs, side_by_side, slashed};
use crate::terminal::{self, counted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Same,
    Changed,
    Missing,
    Updated,
    Added,
    Skipped,
    Failed,
}

impl Status {
    const ALL: [Self; 7] =
        [Self::Same, Self::Changed, Self::Missing, Self::Updated, Self::Added, Self::Skipped, Self::Failed];

    pub fn name(self) -> &'static str {
        ["same", "changed", "missing", "updated", "added", "skipped", "failed"][self as usize]
    }

    pub fn fails(self) -> bool {
        matches!(self, Self::Changed | Self::Missing | Self::Failed)
    }
}

/// How one design fared.
pub struct Case {
    pub name: String,
    pub status: Status,
    pub detail: String,
    pub seconds: f64,
    /// The pictures in the report, by their role.
    pub pictures: Vec<(&'static str, String)>,
}

struct Suite<'a> {
    args: &'a TestArgs,
    /// Where the goldens of the inputs' root are.
    goldens: PathBuf,
    like: Option<Recipe>,
    options: Options,
}

pub fn run(args: &TestArgs) -> Result<(), Exit> {
    let like = args.picture.recipe()?;
    let options = args.picture.options(like.as_ref(), Variation::A)?;
    args.picture.start_threads(false)?;
    let inputs = inputs::find(&args.inputs)?;
    terminal::handle_interrupts(options.monitor.clone(), false);
    let suite = Suite { args, goldens: golden_folder(&args.goldens, &inputs), like, options };
    let results = terminal::with_progress(args.quiet, &suite.options.monitor, |tally| {
        tally.start(inputs.designs.len());
        side_by_side(&inputs.designs, args.picture.threads(), suite.options.max_memory, |found, memory| {
            let case = suite.case(found, memory);
            tally.add_one();
            case
        })
    });
    let mut cases = Vec::new();
    for (found, result) in inputs.designs.iter().zip(results) {
        let undrawn =
            |status, detail| Case { name: found.relative.clone(), status, detail, seconds: 0.0, pictures: Vec::new() };
        cases.push(match result {
            Ok(case) => case,
            Err(Fault { kind: Some(ErrorKind::Cancelled), .. }) => return Err(Exit::interrupted()),
            Err(Fault { kind: Some(ErrorKind::NoStartShape), .. }) if !suite.golden(found).exists() => {
                undrawn(Status::Skipped, "it has nothing to draw".to_owned())
            }
            Err(fault) => undrawn(Status::Failed, fault.text),
        });
    }
    let orphans = suite.orphans(&inputs)?;
    let counts = Status::ALL.map(|status| (status, cases.iter().filter(|case| case.status == status).count()));
    let counts: Vec<String> = counts
        .iter()
        .filter(|(_, count)| *count > 0)
        .map(|(status, count)| format!("{count} {}", status.name()))
        .collect();
    let summary = format!("{}: {}", counted(cases.len(), "design"), counts.join(", "));
    print(args, &cases, &orphans, &summary);
    if let Some(folder) = &args.report {
        inputs::save(&folder.join("index.html"), report::page(&summary, &cases, &orphans).as_bytes())?;
    }
    if let Some(file) = &args.junit {
        inputs::save(file, junit::document(&cases).as_bytes())?;
    }
    if cases.iter().any(|case| case.status.fails()) { Err(Exit::SOME_FAILED) } else { Ok(()) }
}

/// The goldens mirror the inputs. When only part of a suite is given, they lie in the subfolder that mirrors that part.
fn golden_folder(goldens: &Path, inputs: &Inputs) -> PathBuf {
    let folders = inputs.root.ancestors().filter_map(|above| {
        Some(goldens.join(inputs.root.strip_prefix(above).ok().filter(|rest| rest.is_relative())?))
    });
    let count = |folder: &PathBuf| {
        inputs.designs.iter().filter(|found| folder.join(format!("{}.png", found.stem)).is_file()).count()
    };
    folders
        .map(|folder| (count(&folder), folder))
        .filter(|(count, _)| *count > 0)
        .max_by_key(|(count, _)| *count)
        .map_or(goldens.to_owned(), |(_, folder)| folder)
}

impl Suite<'_> {
    fn golden(&self, found: &Found) -> PathBuf {
        self.goldens.join(format!("{}.png", found.stem))
    }

    fn case(&self, found: &Found, memory: u64) -> Result<Case, Fault> {
        let (started, args, golden) = (Instant::now(), self.args, self.golden(found));
        let mut check = Check::default();
        check.update = args.update;
        check.tolerance = if args.exact { Tolerance::EXACT } else { Tolerance::default() };
        check.tolerance.threshold = args.threshold.unwrap_or(check.tolerance.threshold);
        check.tolerance.pixels = args.max_pixels.unwrap_or(check.tolerance.pixels);
        // In an update the flags go over the golden's recipe, which is how a golden gets another size or variation.
        let stored = Recipe::read(&golden).ok().flatten().filter(|recipe| args.update && recipe.frame.is_none());
        let recipe = self.like.as_ref().or(stored.as_ref());
        check.ignore_recipe = stored.is_some();
        check.loader = args.picture.loader(&found.path, recipe);
        check.options =
            args.picture.options(recipe, Variation::A).map_err(|exit| Fault { kind: None, text: exit.message })?;
        (check.options.max_memory, check.options.monitor) = (memory, self.options.monitor.clone());

        let outcome = check.run(&found.path, &golden)?;
        let status = match (outcome.verdict, args.update) {
            (Verdict::Same, _) => Status::Same,
            (Verdict::Missing, is_update) => {
                if is_update {
                    Status::Added
                } else {
                    Status::Missing
                }
            }
            (_, is_update) => {
                if is_update {
                    Status::Updated
                } else {
                    Status::Changed
                }
            }
        };
        let pictures = args
            .report
            .as_deref()
            .filter(|_| status != Status::Same)
            .map(|folder| report::save_pictures(folder, &found.stem, &outcome))
            .transpose()?;
        let detail = if status == Status::Added { golden.display().to_string() } else { outcome.to_string() };
        Ok(Case {
            name: found.relative.clone(),
            status,
            detail,
            seconds: started.elapsed().as_secs_f64(),
            pictures: pictures.unwrap_or_default(),
        })
    }

    /// The goldens whose design is gone, as opposed to left out of this run.
    fn orphans(&self, inputs: &Inputs) -> Result<Vec<String>, Exit> {
        let wanted: HashSet<PathBuf> = inputs.designs.iter().map(|found| self.golden(found)).collect();
        let report = self.args.report.as_ref().and_then(|folder| folder.join(report::PICTURES).canonicalize().ok());
        let in_report = |golden: &PathBuf| {
            report.as_ref().is_some_and(|report| golden.canonicalize().is_ok_and(|golden| golden.starts_with(report)))
        };
        let goldens = if self.goldens.is_dir() { inputs::files_under(&self.goldens, "png")? } else { Vec::new() };
        let others = goldens
            .iter()
            .filter(|golden| !wanted.contains(*golden) && !in_report(golden))
            .filter_map(|golden| golden.strip_prefix(&self.goldens).ok());
        Ok(others.filter(|relative| !inputs.root.join(relative.with_extension("cfdg")).exists()).map(slashed).collect())
    }
}

fn print(args: &TestArgs, cases: &[Case], orphans: &[String], summary: &str) {
    for case in cases.iter().filter(|case| case.status != Status::Same) {
        let line = format!(
            "{}: {}{}{}",
            case.status.name(),
            case.name,
            if case.status == Status::Failed { "\n" } else { ": " },
            case.detail
        );
        if case.status == Status::Failed || (args.quiet && case.status.fails()) {
            terminal::complain(line);
        } else if !args.quiet {
            terminal::say(line);
        }
    }
    if !args.quiet {
        orphans.iter().for_each(|golden| terminal::say(format!("orphan: {golden} has no design any more")));
        terminal::say(summary);
        if cases.iter().any(|case| matches!(case.status, Status::Changed | Status::Missing)) {
            terminal::say("`--report DIR` shows the differences, and `--update` accepts them.");
        }
    }
}
