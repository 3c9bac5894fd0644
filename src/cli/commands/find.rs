//! `cfdg find`: the code of a picture.

use std::path::{Path, PathBuf};

use cfdg::find::{Candidate, Clue, Outcome, Search, Sought};
use cfdg::{Chance, Design, Error, ErrorKind, Generator, Options};
use indicatif::HumanCount;
use serde_json::json;

use crate::cli::args::FindArgs;
use crate::cli::exit::Exit;
use crate::cli::progress::with_progress;
use crate::cli::signals;
use crate::cli::terminal::{self, counted};

/// That of the object that `--json` prints.
const JSON_VERSION: u32 = 1;

pub fn run(args: &FindArgs) -> Result<(), Exit> {
    let flags = &args.flags;
    flags.warn(args.quiet);
    let mut search = Search::default();
    (search.letters, search.generator) = (args.letters, args.only);
    (search.shard, search.options) = (args.shard.unwrap_or_default(), flags.limits());
    signals::handle(Exit::interrupted(""));
    flags.start_threads(false)?;
    let sought = Sought::open(&args.picture, &search.options)?;
    let design = load(args, &search.options)?;
    signals::draw_first(Some(search.options.monitor.clone()));
    let outcome = with_progress(args.quiet, &search.options.monitor, |tally| {
        search.run(&design, &sought, |done, total| tally.set(done, total))
    });
    signals::draw_first(None);
    let outcome = outcome?;
    let text = match &outcome.found {
        _ if args.json => to_json(args, &outcome),
        Some(found) if args.quiet => command(args, found),
        None if args.quiet => String::new(),
        Some(found) => format!("{}\n{}", of_match(found, &outcome), command(args, found)),
        None => of_no_match(args, &outcome),
    };
    if !text.is_empty() {
        terminal::output((terminal::harmless(text) + "\n").as_bytes())?;
    }
    match outcome {
        Outcome { found: Some(_), .. } => Ok(()),
        Outcome { is_stopped: true, .. } => Err(Exit::interrupted("")),
        _ => Err(Exit::SOME_FAILED),
    }
}

/// Loads the design, even if only an old version of Context Free reads it.
fn load(args: &FindArgs, limits: &Options) -> Result<Design, Error> {
    let loader = args.flags.loader().limited_as(limits);
    let load_for = |generator| args.flags.load(loader.clone().generator(generator), &args.design);
    let may_retry = args.only.is_none() && args.design.is_file();
    match load_for(args.only.unwrap_or(Generator::V22)) {
        Err(error) if error.kind() == ErrorKind::Design && may_retry => load_for(Generator::V309),
        loaded => loaded,
    }
}

/// The command that draws a candidate. Its picture gets a name that no file has, since the obvious
/// one may be that of the only copy of the original.
fn command(args: &FindArgs, candidate: &Candidate) -> String {
    let stem = args.design.file_stem().filter(|&stem| stem != "-").unwrap_or("design".as_ref());
    let extension = match candidate.recipe.fps {
        Some(_) => "apng",
        None if candidate.recipe.profile().is_some() => "tiff",
        None => "png",
    };
    let name = |number: u32| {
        let count = if number > 1 { format!("-{number}") } else { String::new() };
        let mut name = stem.to_owned();
        name.push(format!("-{}{count}.{extension}", candidate.chance.to_file_name()));
        PathBuf::from(name)
    };
    let is_free = |path: &PathBuf| Path::symlink_metadata(path).is_err();
    let output = (1..u32::MAX).map(name).find(is_free).unwrap_or_default();
    let inputs = args.flags.settings.inputs([&args.design]);
    candidate.command(&inputs, &args.design, &output)
}

fn of_match(found: &Candidate, outcome: &Outcome) -> String {
    let Candidate { chance, generator, likeness, .. } = found;
    let which = match chance {
        Chance::Seed(_) => format!("seed {chance}"),
        _ => format!("variation {chance} with generator {generator}"),
    };
    let how = match outcome.clue {
        Some(Clue::Recipe) => "in the picture's recipe".to_owned(),
        Some(_) => "in the picture's name".to_owned(),
        None => format!("among {}", counted(outcome.tried, "code")),
    };
    if outcome.is_random {
        format!("Found {which} {how}: likeness {likeness:.3}")
    } else {
        format!(
            "The design has no randomness, so every code draws this picture: likeness {likeness:.3}"
        )
    }
}

fn of_no_match(args: &FindArgs, outcome: &Outcome) -> String {
    let failed = match outcome.failed {
        0 => String::new(),
        failed => format!(", of which {} failed to draw", HumanCount(failed as u64)),
    };
    let tried = counted(outcome.tried, "code");
    let mut lines = vec![match outcome {
        Outcome { is_blank: true, .. } => "No match: the picture is blank.".to_owned(),
        Outcome { is_random: false, .. } => {
            "No match: the design has no randomness, and its one picture is another.".to_owned()
        }
        Outcome { is_stopped: true, .. } => format!("No match so far, among {tried}{failed}."),
        _ => format!("No match among {tried}{failed}."),
    }];
    if !outcome.nearest.is_empty() {
        lines.push("The nearest, by likeness:".to_owned());
    }
    let line = |own: &Candidate| format!("  {:.3}  {}", own.likeness, command(args, own));
    lines.extend(outcome.nearest.iter().map(line));
    if outcome.is_random && !outcome.is_blank && !outcome.is_stopped {
        let longer = match args.letters {
            ..6 => format!("`--letters {}` tries longer codes; ", args.letters + 1),
            _ => String::new(),
        };
        lines.push(format!("  = hint: {longer}the design must be as it was, since an edit changes what a code draws"));
    }
    lines.join("\n")
}

fn to_json(args: &FindArgs, outcome: &Outcome) -> String {
    let candidate = |own: &Candidate| {
        let kind = if matches!(own.chance, Chance::Seed(_)) { "seed" } else { "variation" };
        json!({
            kind: own.chance.to_string(),
            "generator": own.generator.to_string(),
            "likeness": own.likeness,
            "command": command(args, own),
        })
    };
    let object = json!({
        "version": JSON_VERSION,
        "found": outcome.found.as_ref().map(candidate),
        "nearest": outcome.nearest.iter().map(candidate).collect::<Vec<_>>(),
        "clue": outcome.clue.map(|clue| clue.to_string()),
        "tried": outcome.tried,
        "failed": outcome.failed,
        "random": outcome.is_random,
        "blank": outcome.is_blank,
        "stopped": outcome.is_stopped,
    });
    object.to_string()
}
