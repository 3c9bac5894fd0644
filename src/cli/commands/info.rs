//! `cfdg info`: the recipe in a picture.

use std::path::Path;

use cfdg::settings::{Group, Setting, TABLE};
use cfdg::{Inputs, Options, Profile, Recipe};

use crate::cli::args::InfoArgs;
use crate::cli::exit::Exit;
use crate::cli::terminal;

pub fn run(args: &InfoArgs) -> Result<(), Exit> {
    let recipe = Recipe::read_required(&args.picture)?;
    if args.json {
        return Ok(terminal::output(format!("{}\n", recipe.to_json()).as_bytes())?);
    }
    let output = match (recipe.fps, args.picture.extension()) {
        (Some(_), Some(own)) if recipe.plays > 0 || own == "gif" => "OUTPUT.gif",
        (Some(_), _) => "OUTPUT.apng",
        (None, _) if recipe.profile().is_some() => "OUTPUT.tiff",
        (None, _) => "OUTPUT",
    };
    let command = Inputs::default().command_for(&recipe, Path::new("DESIGN"), Path::new(output));
    let last = [("source".to_owned(), recipe.source.clone()), ("command".to_owned(), command)];
    // The definitions may be many and long, so they come after the others.
    let (definitions, others): (Vec<_>, Vec<_>) =
        TABLE.iter().partition(|setting| setting.group == Group::Source);
    let (moving, still): (Vec<_>, Vec<_>) =
        others.into_iter().partition(|setting| setting.group == Group::Animation);
    let mut settings = [still, moving, definitions].concat();
    // Scripts read these lines, so two that the table has elsewhere keep their released places.
    for (name, after) in [("print_size", "width"), ("tile", "quality")] {
        let moved: Vec<_> = settings.extract_if(.., |own| own.name == name).collect();
        let at = settings.iter().position(|own| own.name == after).map_or(0, |at| at + 1);
        settings.splice(at..at, moved);
    }
    let facts = settings.into_iter().flat_map(|setting| facts(setting, &recipe)).chain(last);
    // A stranger's picture must not be able to send codes to the terminal.
    let line = |(name, value): (String, String)| {
        format!("{name:<13} {}\n", value.replace(char::is_control, " "))
    };
    Ok(terminal::output(facts.map(line).collect::<String>().as_bytes())?)
}

/// What a recipe says of one setting, as the name and the value of each line. The size and the
/// animation each take one line for several settings.
fn facts(setting: &Setting, recipe: &Recipe) -> Vec<(String, String)> {
    let Some(words) = setting.words(&recipe.settings()) else { return Vec::new() };
    let one = |name: &str, value| vec![(name.to_owned(), value)];
    let mut options = Options::default();
    recipe.apply_to(&mut options);
    match (setting.name, recipe.frame) {
        ("tile", _) => options
            .tile
            .map_or(Vec::new(), |(across, down)| one("tile", format!("{across}x{down}"))),
        ("width", _) => {
            let cropped = if options.crop { ", cropped" } else { "" };
            one("size", format!("{}x{}{cropped}", options.width, options.height))
        }
        ("frames", Some(frame)) => {
            let zoomed = if frame.zoom { ", zoomed" } else { "" };
            match recipe.fps {
                Some(fps) => {
                    one("film", format!("{} frames at {fps} a second{zoomed}", frame.frames))
                }
                None => one("frame", format!("{} of {}{zoomed}", frame.number, frame.frames)),
            }
        }
        ("height" | "crop" | "fps" | "frame" | "zoom", _) => Vec::new(),
        ("icc", _) => {
            one("profile", recipe.profile().and_then(Profile::name).unwrap_or_default().to_owned())
        }
        ("plays", _) => one("plays", words.concat()),
        _ => words.into_iter().map(|word| (setting.label(), word)).collect(),
    }
}
