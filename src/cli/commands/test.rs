//! `cfdg test`: designs against their golden pictures.

use cfdg::Guard;
use cfdg::golden::{Results, Status, Suite, Tolerance};

use crate::args::TestArgs;
use crate::exit::Exit;
use crate::progress::with_progress;
use crate::{signals, terminal};

pub fn run(args: TestArgs) -> Result<(), Exit> {
    // Remarks would spoil XML on standard output.
    let is_quiet = args.quiet || args.junit.as_ref().is_some_and(Guard::is_standard_output);
    let mut suite = Suite::new(args.picture.source.inputs(&args.inputs), args.goldens);
    suite.root = args.root;
    suite.options = args.picture.limits();
    suite.overrides = args.picture.overrides(args.quiet)?;
    suite.tolerance = if args.exact { Tolerance::EXACT } else { Tolerance::default() };
    suite.tolerance.threshold = args.threshold.unwrap_or(suite.tolerance.threshold);
    suite.tolerance.pixels = args.max_pixels.unwrap_or(suite.tolerance.pixels);
    suite.update = args.update;
    suite.report = args.report;
    suite.junit = args.junit;
    suite.force = args.force;
    args.picture.start_threads(false)?;
    signals::handle(Exit::interrupted(""));
    let results = with_progress(args.quiet, &suite.options.monitor, |tally| {
        suite.run(|done, total| tally.set(done, total))
    })?;
    if !args.quiet {
        terminal::warn(&results.warnings);
    }
    print(&results, is_quiet);
    if results.is_success() { Ok(()) } else { Err(Exit::SOME_FAILED) }
}

fn print(results: &Results, is_quiet: bool) {
    for case in results.cases.iter().filter(|case| case.status != Status::Same) {
        let separator = if case.status == Status::Failed { "\n" } else { ": " };
        let line = format!("{}: {}{separator}{}", case.status, case.name, case.detail);
        if case.status == Status::Failed || (is_quiet && case.status.fails()) {
            terminal::complain(line);
        } else if !is_quiet {
            terminal::say(line);
        }
    }
    if !is_quiet {
        results.orphans.iter().for_each(|golden| {
            terminal::say(format_args!("orphan: {golden} has no design any more"))
        });
        terminal::say(results);
        if results.cases.iter().any(|case| matches!(case.status, Status::Changed | Status::Missing))
        {
            terminal::say("`--report DIR` shows the differences, and `--update` accepts them.");
        }
    }
    if results.is_vacuous() {
        terminal::complain(
            "error: no design has anything to draw, so nothing was compared or written",
        );
    }
}
