//! `cfdg batch`: many designs, variations and values into one gallery.

mod draw;
mod page;
mod plan;
mod record;
mod sheet;

use std::time::Instant;

use cfdg::{ErrorKind, Format, Variation};

use crate::args::BatchArgs;
use crate::exit::Exit;
use crate::inputs::{self, side_by_side};
use crate::terminal::{self, counted};
use draw::{Drawn, Studio};
use record::{Entry, Status};

pub fn run(args: &BatchArgs) -> Result<(), Exit> {
    let started = Instant::now();
    if args.format.is_film() && args.format != Format::Gif {
        return Err(Exit::usage("a batch makes still pictures: png, svg, jpg, webp, tiff or gif"));
    }
    let recipe = args.picture.recipe()?;
    let options = args.picture.options(recipe.as_ref(), Variation::A)?;
    args.picture.start_threads(false)?;
    let (inputs, threads) = (inputs::find(&args.inputs)?, args.picture.threads());
    let subjects = plan::load(args, &inputs.designs, recipe.as_ref(), threads);
    let tasks = plan::tasks(args, &subjects, &options.chance)?;
    inputs::make_folder_for(&args.out.join(record::MANIFEST))?;
    record::sweep_up(&args.out, args.shard.is_some());
    terminal::handle_interrupts(options.monitor.clone(), false);

    let studio = Studio { args, options: &options };
    let results = terminal::with_progress(args.quiet, &options.monitor, |tally| {
        tally.start(tasks.len());
        side_by_side(&tasks, threads, options.max_memory, |task, memory| {
            studio.draw(task, memory).inspect(|_| tally.add_one()).inspect_err(|_| tally.add_one())
        })
    });
    if results.iter().any(|result| result.as_ref().is_err_and(|fault| fault.kind == Some(ErrorKind::Cancelled))) {
        terminal::complain("The pictures so far are kept; the same command goes on from here.");
        return Err(Exit::interrupted());
    }
    let unchanged = results.iter().filter(|result| result.as_ref().is_ok_and(|drawn| drawn.was_current)).count();
    let entry = |(task, result): (_, Result<Drawn, _>)| {
        result.map_or_else(|fault| studio.undrawn(task, fault), |drawn| drawn.entry)
    };
    let entries: Vec<Entry> = tasks.iter().zip(results).map(entry).collect();

    let sheets = if args.sheet && args.shard.is_none() {
        sheet::write_all(&args.out, &tasks, &entries, threads)?
    } else {
        Vec::new()
    };
    record::write_manifest(&args.out, &entries, &sheets)?;
    let title = inputs.root.file_name().map_or("Gallery".into(), |name| name.to_string_lossy());
    inputs::save(&args.out.join("index.html"), page::gallery(&title, &tasks, &entries, &sheets).as_bytes())?;
    summarise(args, &entries, unchanged, started)
}

fn summarise(args: &BatchArgs, entries: &[Entry], unchanged: usize, started: Instant) -> Result<(), Exit> {
    let with = |status| entries.iter().filter(move |entry| entry.status == status);
    for failed in with(Status::Failed) {
        terminal::complain(format!("failed: {}\n{}", failed.title(), failed.error.as_deref().unwrap_or_default()));
    }
    let [drawn, skipped, failed] = [Status::Drawn, Status::Skipped, Status::Failed].map(|status| with(status).count());
    if !args.quiet {
        let mut libraries: Vec<&str> = with(Status::Skipped).map(|entry| entry.source.as_str()).collect();
        libraries.dedup();
        libraries.into_iter().for_each(|source| terminal::say(format!("skipped: {source} has nothing to draw")));
        let (time, index) = (started.elapsed().as_secs_f64(), args.out.join("index.html"));
        terminal::say(format!(
            "{}: {} drawn, {unchanged} unchanged, {skipped} skipped, {failed} failed, in {time:.1} s",
            counted(entries.len(), "picture"),
            drawn - unchanged
        ));
        terminal::say(format!("Gallery: {}", index.display()));
    }
    if failed > 0 { Err(Exit::SOME_FAILED) } else { Ok(()) }
}
