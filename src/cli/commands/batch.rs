//! `cfdg batch`: many designs, variations and values into one gallery.

use std::time::Instant;

use cfdg::gallery::{Gallery, Summary};

use crate::args::BatchArgs;
use crate::exit::Exit;
use crate::progress::with_progress;
use crate::signals;
use crate::terminal::{self, counted};

pub fn run(args: BatchArgs) -> Result<(), Exit> {
    let started = Instant::now();
    let mut gallery = Gallery::new(args.picture.source.inputs(&args.inputs), args.out);
    gallery.options = args.picture.limits();
    gallery.overrides = args.picture.overrides(args.quiet)?;
    gallery.format = args.format;
    gallery.variations = args.variations;
    gallery.sweeps = args.sweep;
    gallery.sheets = args.sheet;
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
        terminal::complain(format_args!("failed: {title}\n{error:#}"));
    }
    let Summary { drawn, unchanged, skipped, failed, .. } = summary;
    if !args.quiet {
        terminal::warn(&summary.warnings);
        summary.libraries.iter().for_each(|library| {
            terminal::say(format_args!("skipped: {library} has nothing to draw"))
        });
        terminal::say(format_args!(
            "{}: {drawn} drawn, {unchanged} unchanged, {skipped} skipped, {failed} failed, in {:.1} s",
            counted(drawn + unchanged + skipped + failed, "picture"),
            started.elapsed().as_secs_f64()
        ));
        terminal::say(format_args!("Gallery: {}", summary.page.display()));
    }
    if failed > 0 { Err(Exit::SOME_FAILED) } else { Ok(()) }
}
