//! `cfdg watch`: draws a design again on every save.

mod files;
mod query;
mod server;
mod session;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use cfdg::{Chance, ErrorKind, Format, Variation};

use crate::args::WatchArgs;
use crate::exit::Exit;
use crate::naming::refuse_to_overwrite;
use crate::terminal::{self, counted};
use files::Saves;
use session::{Revision, Session};

pub fn run(args: WatchArgs) -> Result<(), Exit> {
    let output = args.output.clone().or_else(|| (!args.serve).then(|| args.input.with_extension("png")));
    if let Some(output) = &output {
        refuse_to_overwrite(&args.input, output)?;
        Format::from_path(output)?;
    }
    let recipe = args.picture.recipe()?;
    let options = args.picture.options(recipe.as_ref(), Variation::random())?;
    args.picture.start_threads(false)?;
    let mut saves = Saves::new(&args.input, args.picture.source.search_path())?;
    if !args.quiet {
        let kind = if matches!(options.chance, Chance::Seed(_)) { "seed" } else { "variation" };
        terminal::say(format!("Watching {} with {kind} {}; Ctrl-C stops", args.input.display(), options.chance));
    }
    let session = Arc::new(Session::new(args, options, recipe));
    if session.args.serve {
        terminal::say(format!("Serving http://{}/", server::start(&session)?));
    }
    let interrupt = saves.stopper();
    // Without a handler, Ctrl-C still ends the process.
    let _ = ctrlc::set_handler(interrupt);

    loop {
        let started = Instant::now();
        let revision = saves.following(|read| session.reload(read));
        let goes_on = std::thread::scope(|scope| {
            scope.spawn(|| report(&session, &revision, output.as_ref(), started));
            let goes_on = saves.wait(revision.design.is_err());
            // The scope waits for the cancelled render, so an old picture can never replace a newer one.
            revision.monitor.cancel();
            goes_on
        });
        if !goes_on {
            return Ok(());
        }
    }
}

/// Draws one revision to the output. After an error the last good picture stays.
fn report(session: &Session, revision: &Revision, output: Option<&PathBuf>, started: Instant) {
    let is_quiet = session.args.quiet;
    let draw = || -> Result<(), cfdg::Error> {
        let design = revision.design.as_ref().map_err(Clone::clone)?;
        if !is_quiet {
            terminal::warn(design.diagnostics());
        }
        let Some(output) = output else { return Ok(()) };
        let drawing = design.draw(&session.options(revision))?;
        drawing.save(output)?;
        if !is_quiet {
            terminal::warn(drawing.diagnostics());
            terminal::say(format!(
                "Wrote {}: {} in {} ms",
                output.display(),
                counted(drawing.shapes(), "shape"),
                started.elapsed().as_millis()
            ));
        }
        Ok(())
    };
    if let Some(error) = draw().err().filter(|error| error.kind() != ErrorKind::Cancelled) {
        terminal::complain(format!("{error:#}"));
    }
}
