//! `cfdg eval`: a calculator that speaks CFDG.

use std::io::{BufRead, IsTerminal, Write};
use std::path::Path;

use cfdg::{Design, Options, Variation};

use crate::cli::args::EvalArgs;
use crate::cli::exit::Exit;
use crate::cli::terminal;

pub fn run(args: &EvalArgs) -> Result<(), Exit> {
    let mut options = Options::default();
    options.chance = args.variation.unwrap_or_else(Variation::random).into();
    options.generator = args.source.settings.generator();
    let design = match &args.design {
        Some(path) => args.source.load(args.source.loader(), path)?,
        None => args
            .source
            .loader()
            .imports(args.source.inputs(&[]).imports_of(Path::new("")))
            .parse("")?,
    };
    match &args.expression {
        Some(expression) => print_value(&design, expression, &options),
        None => read_lines(design, &options),
    }
}

fn print_value(design: &Design, expression: &str, options: &Options) -> Result<(), Exit> {
    Ok(terminal::output(format!("{}\n", design.evaluate(expression, options)?).as_bytes())?)
}

/// Keeps a definition, or prints the value of an expression. `number` is that of the line.
fn take_line(
    design: &mut Design,
    line: &str,
    number: usize,
    options: &Options,
) -> Result<(), Exit> {
    let is_color = line.strip_prefix('#').is_some_and(|digits| {
        digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
    });
    if line.is_empty() || line.starts_with('#') && !is_color || line.starts_with("//") {
        return Ok(());
    }
    match design.with_definition(line) {
        Some(extended) => *design = extended?,
        // The extra definition changes the random numbers, so that `rand()` differs from line to
        // line.
        None => print_value(&design.extended(&format!("_line{number} = rand()"))?, line, options)?,
    }
    Ok(())
}

/// Reads standard input. A mistake is reported and the next line read. The last one decides the
/// exit code, unless a person is typing.
fn read_lines(mut design: Design, options: &Options) -> Result<(), Exit> {
    let is_typed = std::io::stdin().is_terminal();
    let prompt = || drop(is_typed.then(|| write!(std::io::stderr(), "> ")));
    let mut outcome = Ok(());
    prompt();
    for (number, line) in std::io::stdin().lock().split(b'\n').enumerate() {
        let line =
            line.map_err(|cause| Exit::failure(format!("cannot read standard input: {cause}")))?;
        let line = String::from_utf8_lossy(&line);
        let line = line.trim_start_matches('\u{feff}').trim();
        if let Err(mut exit) = take_line(&mut design, line, number, options) {
            terminal::complain(std::mem::take(&mut exit.message));
            outcome = if is_typed { Ok(()) } else { Err(exit) };
        }
        prompt();
    }
    outcome
}
