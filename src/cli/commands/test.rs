//! `cfdg test`: designs against their golden pictures.

use std::collections::HashSet;

use cfdg::Guard;
use cfdg::golden::{Case, Coverage, Results, Review, Status, Suite, Tolerance};

use super::review;
use crate::cli::args::{TestArgs, Update};
use crate::cli::exit::Exit;
use crate::cli::progress::with_progress;
use crate::cli::{project, signals, terminal};

/// The suite of the inputs, or else of the project.
fn suite(args: &mut TestArgs) -> Result<Suite, Exit> {
    let flags = &mut args.picture;
    if let Some(goldens) = args.goldens.as_ref().filter(|_| !args.inputs.is_empty()) {
        let mut suite = Suite::new(flags.inputs(&args.inputs), goldens);
        suite.options = flags.limits();
        (suite.series, suite.overrides) = flags.series(args.quiet)?;
        return Ok(suite);
    }
    let mut suite = project::open(args.project.project.as_deref())?.suite(&flags.settings)?;
    project::adopt(flags, &mut suite.options, &mut suite.works, args.quiet);
    suite.goldens = args.goldens.take().unwrap_or(suite.goldens);
    Ok(suite)
}

pub fn run(mut args: TestArgs) -> Result<(), Exit> {
    if let Some(file) = args.lcov.as_mut().filter(|file| file.as_os_str() == "-") {
        *file = "/dev/stdout".into();
    }
    let printed = [&args.junit, &args.lcov]
        .into_iter()
        .flatten()
        .filter(|path| Guard::is_standard_output(path));
    let printed = printed.count() + usize::from(args.json);
    if printed > 1 {
        return Err(Exit::usage(match args.lcov {
            Some(_) => "only one of `--json`, `--junit` and `--lcov` can write to standard output",
            None => "`--json` and `--junit` cannot both write to standard output",
        }));
    }
    // Remarks would spoil what is on standard output.
    let is_quiet = args.quiet || printed > 0;
    let mut suite = suite(&mut args)?;
    suite.root = args.root;
    suite.only =
        args.only.iter().map(|name| name.replace(std::path::MAIN_SEPARATOR, "/")).collect();
    suite.strict = args.strict;
    suite.prune = args.prune;
    suite.tolerance = if args.exact { Tolerance::EXACT } else { suite.tolerance };
    suite.tolerance.threshold = args.threshold.unwrap_or(suite.tolerance.threshold);
    suite.tolerance.pixels = args.max_pixels.unwrap_or(suite.tolerance.pixels);
    suite.shard = args.shard;
    suite.update = args.update == Some(Update::All);
    suite.add_missing = args.update == Some(Update::Missing);
    suite.report = args.report;
    suite.junit = args.junit;
    suite.coverage = args.coverage;
    suite.lcov = args.lcov;
    suite.force = args.force;
    args.picture.start_threads(false)?;
    signals::handle(Exit::interrupted(""));
    let (mut results, review) = with_progress(args.quiet, &suite.options.monitor, |tally| {
        let progress = |done, total| tally.set(done, total);
        if args.review {
            Review::new(&suite, progress).map(|review| (review.results(), Some(review)))
        } else {
            suite.run(progress).map(|results| (results, None))
        }
    })?;
    if !args.quiet {
        terminal::warn(&results.warnings);
    }
    print_cases(&results, is_quiet);
    if let Some(coverage) = results.coverage.as_ref().filter(|_| printed == 0) {
        // The list is what was asked for, so even a quiet run prints it.
        for gap in coverage.gaps.iter().filter(|_| args.coverage || !args.quiet) {
            terminal::say(format_args!("not run: {}", gap.to_string().replace('\n', " ")));
        }
        if !args.quiet {
            terminal::say(coverage);
            print_how_to_add(coverage);
        }
    }
    if let Some(review) = review.filter(|review| review.changes_left() > 0) {
        results = review::serve(review, args.port, is_quiet)?;
    }
    print_summary(&results, is_quiet, suite.strict);
    if args.json {
        terminal::output((results.to_json() + "\n").as_bytes())?;
    }
    if results.is_success() { Ok(()) } else { Err(Exit::SOME_FAILED) }
}

/// Says how to make goldens of the suggested pictures.
fn print_how_to_add(coverage: &Coverage) {
    let suggestions = || coverage.gaps.iter().filter_map(|gap| gap.suggestion.as_ref());
    let mut printed = HashSet::new();
    for command in suggestions().filter_map(|own| own.command.as_ref()) {
        if printed.is_empty() {
            terminal::say("To add the suggested goldens:");
        }
        if printed.insert(command) {
            terminal::say(format_args!("  {command}"));
        }
    }
    if suggestions().any(|own| own.command.is_none()) {
        terminal::say(
            "To add a work's suggested golden, list its code or seed in the project file, beside \
             the work's own, and run with `--update=missing`",
        );
    }
}

fn print_cases(results: &Results, is_quiet: bool) {
    let mut last_error = None;
    for case in results.cases.iter().filter(|case| case.status != Status::Same) {
        let Case { status, detail, .. } = case;
        let name = case.name.replace(char::is_control, " ");
        match status {
            // A mistake in a design fails each of its goldens, and is told once.
            Status::Failed if last_error.replace(detail) == Some(detail) => {
                terminal::complain(format_args!("{status}: {name}: as above"));
            }
            Status::Failed => terminal::complain(format_args!("{status}: {name}\n{detail}")),
            _ if !is_quiet => terminal::say(format_args!("{status}: {name}: {detail}")),
            _ if status.fails() => terminal::complain(format_args!("{status}: {name}: {detail}")),
            _ => {}
        }
    }
}

fn print_summary(results: &Results, is_quiet: bool, is_strict: bool) {
    for golden in &results.orphans {
        let line =
            format!("orphan: {} has no design any more", golden.replace(char::is_control, " "));
        if !is_quiet {
            terminal::say(line);
        } else if is_strict {
            terminal::complain(line);
        }
    }
    if !is_quiet {
        results.pruned.iter().for_each(|golden| terminal::say(format_args!("pruned: {golden}")));
        terminal::say(results);
        let has =
            |wanted: &[Status]| results.cases.iter().any(|case| wanted.contains(&case.status));
        if has(&[Status::Moved]) {
            terminal::say("`--update` moves the goldens after their designs, with their recipes.");
        }
        if has(&[Status::Changed, Status::Missing]) {
            terminal::say(
                "`--review` or `--report DIR` shows the differences, and `--update` accepts them all.",
            );
        }
    }
    if results.is_vacuous() {
        terminal::complain(
            "error: no design has anything to draw, so nothing was compared or written",
        );
    }
}
