//! `cfdg eval`: a calculator that speaks CFDG.

use std::io::{BufRead, IsTerminal, Write};
use std::path::Path;

use cfdg::{Design, Options, Variation};

use crate::args::EvalArgs;
use crate::exit::Exit;
use crate::terminal;

pub fn run(args: &EvalArgs) -> Result<(), Exit> {
    let mut options = Options::default();
    options.chance = args.variation.unwrap_or_else(Variation::random).into();
    let design = match &args.design {
        Some(path) => args.source.load(path, None)?,
        None => args.source.loader(Path::new(""), None).parse("")?,
    };
    match &args.expression {
        Some(expression) => print_value(&design, expression, &options),
        None => read_lines(&design, &options),
    }
}

fn print_value(design: &Design, expression: &str, options: &Options) -> Result<(), Exit> {
    terminal::output(format!("{}\n", design.evaluate(expression, options)?).as_bytes())
}

/// What stands before the `=` of a definition, or the whole of an import. A comparison or a `let` is neither.
fn head(line: &str) -> Option<&str> {
    let (head, rest) = line.split_once('=').unwrap_or((line, "="));
    let is_definition = !rest.starts_with('=')
        && !head.ends_with(['<', '>', '!'])
        && head.matches('(').count() == head.matches(')').count();
    (is_definition || line.starts_with("import ")).then_some(head)
}

/// A mistake is reported and the next line read. The last one decides the exit code, unless a person is typing.
fn read_lines(base: &Design, options: &Options) -> Result<(), Exit> {
    let is_typed = std::io::stdin().is_terminal();
    let prompt = || drop(is_typed.then(|| write!(std::io::stderr(), "> ")));
    let (mut kept, mut design, mut outcome) = (Vec::<String>::new(), base.clone(), Ok(()));
    prompt();
    for (number, line) in std::io::stdin().lock().split(b'\n').enumerate() {
        let line = line.map_err(|cause| Exit::failure(format!("cannot read standard input: {cause}")))?;
        let line = String::from_utf8_lossy(&line);
        let line = line.trim_start_matches('\u{feff}').trim();
        let result = match head(line) {
            _ if line.is_empty() || line.starts_with('#') || line.starts_with("//") => Ok(()),
            Some(new) => {
                // A design keeps the first of two functions, but here the later one must win.
                let function = |head: &str| {
                    head.split_once('(').and_then(|(name, _)| name.split_whitespace().last().map(str::to_owned))
                };
                let is_replaced =
                    |old: &String| function(new).is_some() && head(old).and_then(function) == function(new);
                let lines: Vec<String> =
                    kept.iter().filter(|old| !is_replaced(old)).cloned().chain([line.to_owned()]).collect();
                base.extended(&lines.join("\n")).map(|extended| (kept, design) = (lines, extended)).map_err(Exit::from)
            }
            // The extra definition stirs the stream, so that `rand()` differs from line to line.
            None => design
                .extended(&format!("_line{number} = rand()"))
                .map_err(Exit::from)
                .and_then(|stirred| print_value(&stirred, line, options)),
        };
        if let Err(mut exit) = result {
            terminal::complain(std::mem::take(&mut exit.message));
            outcome = if is_typed { Ok(()) } else { Err(exit) };
        }
        prompt();
    }
    outcome
}
