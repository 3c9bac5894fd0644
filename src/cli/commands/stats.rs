//! `cfdg stats`: what each rule does, or the shape at one pixel.

use cfdg::stats::{Hit, Stats};
use cfdg::{Chance, FrontEnd, Loader, Options, Severity};

use crate::cli::args::StatsArgs;
use crate::cli::exit::Exit;
use crate::cli::progress::with_progress;
use crate::cli::{project, signals, terminal};

pub fn run(mut args: StatsArgs) -> Result<(), Exit> {
    let work = project::take_work(&args.work, &mut args.picture, args.quiet)?;
    let Some(input) = work.map(|(_, subject)| subject.design).or(args.input) else { return Ok(()) };
    let (flags, is_quiet) = (&args.picture, args.quiet);
    let overrides = flags.overrides(is_quiet)?;
    let options = flags.options(&overrides)?;
    let frame = overrides.frame();
    if flags.is_typed("frames") && !flags.settings.has("frame") {
        return Err(Exit::usage("`stats` looks at one picture, so `--animate` needs `--frame`"));
    }
    signals::handle(Exit::interrupted(""));
    flags.start_threads(true)?;
    let loader =
        overrides.all_definitions().fold(Loader::new().limited_as(&options), Loader::define);
    let design = flags.load(loader, &input)?;
    if !is_quiet {
        terminal::warn(&design.diagnostics());
        terminal::warn(&overrides.warnings(&design, None));
    }
    if let Some((x, y)) = args.at {
        let hit = with_progress(is_quiet, &options.monitor, |_| match frame {
            Some(_) => design.draw_frame(&options, frame)?.shape_at(x, y),
            None => design.shape_at(&options, x, y),
        })?;
        return print(match (args.json, &hit) {
            (true, _) => Hit::to_json(hit.as_ref()),
            (false, Some(hit)) => format!("At {x},{y} of {}: {hit}", choice(&options)),
            (false, None) => format!("At {x},{y} of {}: no shape", choice(&options)),
        });
    }
    signals::draw_first(frame.is_none().then(|| options.monitor.clone()));
    let stats = with_progress(is_quiet, &options.monitor, |_| match frame {
        Some(_) => design.draw_frame(&options, frame)?.stats(),
        None => design.stats(&options),
    })?;
    signals::draw_first(None);
    print(if args.json { stats.to_json() } else { stats.to_string() })?;
    end(stats, is_quiet)
}

/// The code or the seed, in words.
fn choice(options: &Options) -> String {
    let kind = if matches!(options.chance, Chance::Seed(_)) { "seed" } else { "variation" };
    format!("{kind} {}", options.chance)
}

fn print(text: String) -> Result<(), Exit> {
    Ok(terminal::output((terminal::harmless(text) + "\n").as_bytes())?)
}

/// Says what has ended the design, if it did not end by itself. Counting up to a limit is no failure.
fn end(stats: Stats, is_quiet: bool) -> Result<(), Exit> {
    let has_met_limit = stats.has_met_limit();
    let Some(failure) = stats.failure else { return Ok(()) };
    if !has_met_limit {
        return Err(failure.into());
    }
    for found in failure.diagnostics().iter().filter(|_| !is_quiet) {
        let mut warning = found.clone().spelled_for(FrontEnd::Command);
        warning.severity = Severity::Warning;
        terminal::complain(format_args!("{warning:#}"));
    }
    Ok(())
}
