//! `cfdg check`: a design's mistakes, without rendering.

use std::collections::HashSet;
use std::path::Path;

use cfdg::lint::{Finding, Fixed, Linter};
use cfdg::{Design, Error, ErrorKind, Found, FrontEnd, Loader, Severity};

use crate::cli::args::CheckArgs;
use crate::cli::exit::Exit;
use crate::cli::terminal::{self, counted};
use crate::cli::{project, rewriting};

/// What one file no longer uses may be unused in a file that it imports. So all are fixed again, as
/// often as this.
const MOST_PASSES: usize = 10;

/// Reports on each design, and fails if any has an error or, with `--strict`, a warning.
pub fn run(args: CheckArgs) -> Result<(), Exit> {
    let designs = project::designs(&args.inputs, args.project.project.as_deref(), &args.source)?;
    let is_stdin = |found: &Found| found.path() == Path::new("-");
    if args.fix && args.json && designs.iter().any(|(found, _)| is_stdin(found)) {
        return Err(Exit::usage("`--fix -` prints the design, so it cannot print JSON too"));
    }
    if args.strict && designs.is_empty() {
        return Err(Exit::usage("there is no `.cfdg` file in the inputs"));
    }
    let mut report = Report::default();
    let (fixing, mut piped) = if args.fix { fix(&designs, &args) } else { (Ok(()), None) };
    let linter = (args.strict || args.fix).then(|| linter_of(&designs));
    for (found, loader) in designs {
        let loaded = match piped.take_if(|_| is_stdin(&found)) {
            Some(loaded) => loaded,
            None if is_stdin(&found) => args.source.load(loader, found.path()),
            None => found.load(loader),
        };
        let findings = loaded.and_then(|design| match &linter {
            Some(linter) => linter.check(&design),
            None => Ok(design.check()?.into_iter().map(Finding::from).collect()),
        });
        let of_error =
            |error: Error| error.diagnostics().iter().cloned().map(Finding::from).collect();
        for finding in findings.unwrap_or_else(of_error) {
            report.add(finding, found.path(), &args)?;
        }
    }
    fixing.and(report.finish(&args))
}

/// A linter that knows all designs of this run.
fn linter_of(designs: &[(Found, Loader)]) -> Linter {
    let mut linter = Linter::new();
    designs.iter().for_each(|(found, loader)| linter.consider(loader, found));
    linter
}

/// Applies the safe fixes. Standard input is printed with its fixes, and given back as it then
/// loads. A design's own mistakes are left for the check to report.
fn fix(
    designs: &[(Found, Loader)],
    args: &CheckArgs,
) -> (Result<(), Exit>, Option<Result<Design, Error>>) {
    let (mut left, mut piped, mut outcome) = (designs.to_vec(), None, Ok(()));
    let imports = args.source.inputs(&[]);
    // One that cannot be read is reported by the check.
    left.retain(|(found, _)| found.path() == Path::new("-") || found.path().is_file());
    for _ in 0..MOST_PASSES {
        if left.is_empty() {
            break;
        }
        let (linter, mut done, mut has_changed) = (linter_of(designs), HashSet::new(), false);
        let pass = rewriting::for_each(left.clone(), &imports, |file, path| {
            let fixed = linter.fix(&file);
            if path.is_none() {
                let bytes = fixed.as_ref().map_or(file.bytes(), |own| own.rewrite.bytes());
                let loader = args.source.loader().imports(imports.imports_of(Path::new("-")));
                piped = Some(loader.read("<stdin>", bytes));
                terminal::output(bytes)?;
            }
            let fixed = match fixed {
                Ok(fixed) => fixed,
                Err(error) => return pass_over(error),
            };
            if let Some(path) = path {
                fixed.rewrite.save()?;
                has_changed |= fixed.rewrite.is_changed();
                done.insert(path.to_owned());
            }
            tell(&fixed, path, args);
            Ok(())
        });
        outcome = outcome.and(pass);
        left.retain(|(found, _)| has_changed && done.contains(found.path()));
    }
    (outcome, piped)
}

/// Passes on an error of fixing, unless it is a mistake in the design.
fn pass_over(error: Error) -> Result<(), Exit> {
    let has_place = error.diagnostics().iter().any(|own| own.location.is_some());
    if error.kind() == ErrorKind::Design && has_place { Ok(()) } else { Err(error.into()) }
}

/// Says what has been fixed. Standard output is kept for JSON, or for the design itself.
fn tell(fixed: &Fixed, path: Option<&Path>, args: &CheckArgs) {
    if !fixed.titles.is_empty() {
        let name = path.unwrap_or(Path::new("<stdin>")).display();
        let text = format!("Fixed {name}:\n  {}", fixed.titles.join("\n  "));
        rewriting::tell(path.filter(|_| !args.json), text);
    }
}

/// What has been printed so far.
#[derive(Default)]
struct Report {
    /// A mistake in a file that several designs import is reported once.
    printed: HashSet<String>,
    has_errors: bool,
    warnings: usize,
    /// The places of the warnings that `--fix` would mend.
    fixable: HashSet<String>,
    /// The name of a lint that was found.
    lint: Option<&'static str>,
}

impl Report {
    /// Prints a finding of the design at this path.
    fn add(&mut self, mut finding: Finding, path: &Path, args: &CheckArgs) -> Result<(), Exit> {
        finding.diagnostic = finding.diagnostic.spelled_for(FrontEnd::Command);
        let diagnostic = &finding.diagnostic;
        self.has_errors |= diagnostic.severity == Severity::Error;
        if finding.fix.as_ref().is_some_and(|fix| fix.is_safe) {
            self.fixable.insert(diagnostic.to_string());
        }
        if diagnostic.location.is_some() && !self.printed.insert(diagnostic.to_string()) {
            return Ok(());
        }
        self.warnings += usize::from(diagnostic.severity == Severity::Warning);
        self.lint = self.lint.or(diagnostic.lint);
        if args.json {
            terminal::output(json_line(&finding, path).as_bytes())?;
        } else if args.strict || args.fix {
            terminal::complain(format_args!("{finding:#}"));
        } else {
            terminal::complain(format_args!("{diagnostic:#}"));
        }
        Ok(())
    }

    /// Sums the warnings of a strict check up, and gives the outcome.
    fn finish(self, args: &CheckArgs) -> Result<(), Exit> {
        if let Some(lint) = self.lint.filter(|_| (args.strict || args.fix) && !args.json) {
            let fixable = match self.fixable.len() {
                count @ 1.. if !args.fix => format!(", of which `--fix` can mend {count}"),
                _ => String::new(),
            };
            terminal::complain(format_args!(
                "{}{fixable}.\nTo keep something as it is, end its line with a comment such as `// allow({lint})`",
                counted(self.warnings, "warning")
            ));
        }
        let has_failed = self.has_errors || args.strict && self.warnings > 0;
        if has_failed { Err(Exit::BAD_DESIGN) } else { Ok(()) }
    }
}

/// A finding as JSON. One that has no place still names the file that was being checked.
fn json_line(finding: &Finding, path: &Path) -> String {
    let mut object = serde_json::json!(finding);
    if finding.diagnostic.location.is_none() {
        object["file"] = path.to_string_lossy().into();
    }
    format!("{object}\n")
}
