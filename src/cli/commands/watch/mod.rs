//! `cfdg watch`: draws a design again on every save.

mod assets;
mod files;
mod jobs;
mod pictures;
mod query;
mod questions;
mod routes;
mod session;
mod setup;
mod state;

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use cfdg::{Chance, ErrorKind, Format, Guard};

use crate::cli::args::WatchArgs;
use crate::cli::exit::Exit;
use crate::cli::terminal::{self, counted};
use crate::cli::warnings::warn_before_render;
use crate::cli::{project, signals};
use session::{Revision, Session};
use setup::Setup;

pub fn run(mut args: WatchArgs) -> Result<(), Exit> {
    let named = match args.work.work {
        Some(_) => project::only_name(args.input.take(), args.output.is_some())?,
        None => args.output.clone(),
    };
    // Remarks would spoil pictures on standard output.
    args.quiet |= named.as_ref().is_some_and(Guard::is_standard_output);
    let setup = Arc::new(Setup::read(&args, args.quiet)?);
    // While the file is away, as in some editors' saves, one further up must not take its place.
    args.work.project = setup.work.as_ref().map(|(project, _)| project.clone());
    let output = named.or_else(|| (!args.serve).then(|| setup.usual_output()));
    setup.flags.start_threads(false)?;
    signals::handle(Exit::DONE);
    let profile = setup.options.icc.clone();
    let (design, chance) = (setup.design.display(), &setup.options.chance);
    let kind = if matches!(chance, Chance::Seed(_)) { "seed" } else { "variation" };
    let greeting = format!("Watching {design} with {kind} {chance}; Ctrl-C stops");
    let session = Arc::new(Session::new(args));

    let mut started = Instant::now();
    let (mut revision, mut files) = session.reload(setup);
    if let Some(output) = &output {
        profile.path().into_iter().for_each(|path| session.guard.protect(path));
        session.guard.check(output)?;
        let format = Format::from_path(output)?;
        if session.args.picture.is_typed("icc") {
            profile.check(format)?;
        }
    }
    if !session.args.quiet {
        terminal::say(greeting);
    }
    if session.args.serve {
        terminal::say(format_args!("Serving http://{}/", routes::serve(session.clone())?));
    }
    let here = std::env::current_dir().ok();
    loop {
        std::thread::scope(|scope| {
            let render = std::thread::Builder::new()
                .spawn_scoped(scope, || report(&session, &revision, output.as_deref(), started));
            if let Err(cause) = &render {
                terminal::complain(format_args!("error: cannot start a thread: {cause}"));
            }
            files.wait_for_save(here.as_deref());
            // The cancelled render is waited for, so an old picture can never replace a newer one.
            // If it has crashed, it has said so, and the next save may do better.
            revision.monitor.cancel();
            session.jobs.end_revision(revision.number);
            let _ = render.map(|render| render.join());
        });
        started = Instant::now();
        (revision, files) = session.reload(revision.setup.clone());
    }
}

/// Draws one revision to the output. After an error the last good picture stays.
fn report(session: &Session, revision: &Revision, output: Option<&Path>, started: Instant) {
    let is_quiet = session.args.quiet;
    let design = match &revision.design {
        Ok(design) => design,
        Err(error) => return terminal::complain(terminal::explained(error)),
    };
    let (mut options, overrides) = (revision.options(), &revision.setup.overrides);
    let format = output.and_then(|output| Format::from_path(output).ok());
    // The preview of a work that is meant for a press is sRGB.
    if !format.is_some_and(Format::uses_profile) {
        options.icc = Default::default();
    }
    if !is_quiet {
        terminal::warn(&overrides.warnings(design, format));
    }
    let held_back = (!is_quiet).then(|| warn_before_render(design, &options));
    let draw = |output| {
        design
            .draw_frame(&options, overrides.frame())
            .and_then(|drawing| drawing.save(output).map(|()| (drawing, output)))
    };
    let drawn = output.map(draw).transpose();
    if let Some(held_back) = held_back {
        held_back.warn(drawn.as_ref().err());
    }
    match drawn {
        Ok(Some((drawing, output))) if !is_quiet => {
            terminal::warn(&drawing.diagnostics());
            let shapes = counted(drawing.shapes(), "shape");
            terminal::say(format_args!(
                "Wrote {}: {shapes} in {} ms",
                output.display(),
                started.elapsed().as_millis()
            ));
        }
        Err(error) if error.kind() != ErrorKind::Cancelled => {
            terminal::complain(terminal::explained(&error))
        }
        _ => {}
    }
}
