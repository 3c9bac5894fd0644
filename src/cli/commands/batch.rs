//! `cfdg batch`: many designs, variations and values into one gallery.

use std::time::Instant;

use cfdg::gallery::{Gallery, Summary};

use crate::cli::args::{BatchArgs, named_format};
use crate::cli::exit::Exit;
use crate::cli::progress::with_progress;
use crate::cli::terminal::{self, counted};
use crate::cli::{project, signals};

/// The gallery of the inputs, or else of the project.
fn gallery(args: &mut BatchArgs) -> Result<Gallery, Exit> {
    let flags = &mut args.picture;
    if let Some(format) = named_format(flags)? {
        flags.settings.set("format", format.name())?;
    }
    if let Some(folder) = args.out.as_ref().filter(|_| !args.inputs.is_empty()) {
        let mut gallery = Gallery::new(flags.inputs(&args.inputs), folder);
        gallery.options = flags.limits();
        (gallery.series, gallery.overrides) = flags.series(args.quiet)?;
        if flags.is_typed("plays") && gallery.overrides.animation.is_none() {
            return Err(Exit::usage("`-G` needs `--animate FRAMES`"));
        }
        gallery.format = flags.settings.gallery_format(&gallery.overrides);
        return Ok(gallery);
    }
    let mut gallery = project::open(args.project.project.as_deref())?.gallery(&flags.settings)?;
    project::adopt(flags, &mut gallery.options, &mut gallery.works, args.quiet);
    gallery.folder = args.out.take().unwrap_or(gallery.folder);
    Ok(gallery)
}

pub fn run(mut args: BatchArgs) -> Result<(), Exit> {
    let started = Instant::now();
    let mut gallery = gallery(&mut args)?;
    gallery.title = args.title.or(gallery.title);
    gallery.shows_source &= !args.no_source;
    gallery.prune = args.prune;
    gallery.sheets |= args.sheet;
    gallery.shard = args.shard;
    gallery.force = args.force;
    args.picture.start_threads(false)?;
    signals::handle(Exit::interrupted(
        ": the pictures so far are kept, and the same command goes on from here",
    ));
    let summary = with_progress(args.quiet, &gallery.options.monitor, |tally| {
        gallery.render(|done, total| tally.set(done, total))
    })?;

    for (title, error) in &summary.errors {
        terminal::complain(format_args!("failed: {title}\n{}", terminal::explained(error)));
    }
    let Summary { drawn, unchanged, skipped, failed, .. } = summary;
    if !args.quiet {
        terminal::warn(&summary.warnings);
        summary.libraries.iter().for_each(|library| {
            terminal::say(format_args!("skipped: {library} has nothing to draw"))
        });
        for (name, choice) in &summary.choices {
            terminal::say(format_args!("{name}: {choice}"));
        }
        list("pruned", &summary.pruned);
        list("stale", &summary.stale);
        if !summary.stale.is_empty() && !gallery.prune {
            terminal::say("`--prune` deletes the stale pictures, which only earlier runs had.");
        }
        terminal::say(format_args!(
            "{}: {drawn} drawn, {unchanged} unchanged, {skipped} skipped, {failed} failed, in {:.1} s",
            counted(drawn + unchanged + skipped + failed, "picture"),
            started.elapsed().as_secs_f64()
        ));
        terminal::say(format_args!("Gallery: {}", summary.page.display()));
    }
    if summary.errors.is_empty() { Ok(()) } else { Err(Exit::SOME_FAILED) }
}

/// Names the first few of some pictures.
fn list(word: &str, pictures: &[String]) {
    const MOST_NAMED: usize = 20;
    for picture in pictures.iter().take(MOST_NAMED) {
        terminal::say(format_args!("{word}: {}", picture.replace(char::is_control, " ")));
    }
    if pictures.len() > MOST_NAMED {
        terminal::say(format_args!("{word}: and {} more", pictures.len() - MOST_NAMED));
    }
}
