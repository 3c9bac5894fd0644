//! `cfdg info`: the recipe in a picture.

use std::path::Path;

use cfdg::{Chance, Inputs, Options, Painter, Recipe};

use crate::cli::args::InfoArgs;
use crate::cli::exit::Exit;
use crate::cli::terminal;

pub fn run(args: &InfoArgs) -> Result<(), Exit> {
    let recipe = Recipe::read_required(&args.picture)?;
    if args.json {
        return Ok(terminal::output(format!("{}\n", recipe.to_json()).as_bytes())?);
    }
    let mut options = Options::default();
    recipe.apply_to(&mut options);
    let facts = [
        (
            if matches!(options.chance, Chance::Seed(_)) { "seed" } else { "variation" },
            Some(options.chance.to_string()),
        ),
        ("generator", Some(options.generator.to_string())),
        ("painter", (options.painter != Painter::default()).then(|| options.painter.to_string())),
        (
            "size",
            Some(format!(
                "{}x{}{}",
                options.width,
                options.height,
                if options.crop { ", cropped" } else { "" }
            )),
        ),
        ("print size", options.print_size.map(|size| size.to_string())),
        ("border", Some(options.border.to_string())),
        ("minimum size", Some((options.minimum_size as f32).to_string())),
        ("max shapes", options.max_shapes.map(|shapes| shapes.to_string())),
        ("stopped after", options.stop_after.map(|shapes| shapes.to_string())),
        ("dpi", options.dpi.map(|dpi| dpi.to_string())),
        (
            "quality",
            (options.quality != Options::default().quality).then(|| options.quality.to_string()),
        ),
        ("tile", options.tile.map(|(across, down)| format!("{across}x{down}"))),
        (
            if recipe.fps.is_some() { "film" } else { "frame" },
            recipe.frame.map(|frame| {
                let zoomed = if frame.zoom { ", zoomed" } else { "" };
                match recipe.fps {
                    Some(fps) => format!("{} frames at {fps} a second{zoomed}", frame.frames),
                    None => format!("{} of {}{zoomed}", frame.number, frame.frames),
                }
            }),
        ),
        ("plays", (recipe.plays > 0).then(|| recipe.plays.to_string())),
    ];
    let definitions =
        recipe.definitions.iter().map(|definition| ("definition", Some(definition.clone())));
    let output = match (recipe.fps, args.picture.extension()) {
        (Some(_), Some(own)) if recipe.plays > 0 || own == "gif" => "OUTPUT.gif",
        (Some(_), _) => "OUTPUT.apng",
        (None, _) => "OUTPUT",
    };
    let last = [
        ("source", Some(recipe.source.clone())),
        (
            "command",
            Some(Inputs::default().command_for(&recipe, Path::new("DESIGN"), Path::new(output))),
        ),
    ];
    // A stranger's picture must not be able to send codes to the terminal.
    let line = |(name, value): (&str, Option<String>)| {
        Some(format!("{name:<14}{}\n", value?.replace(char::is_control, " ")))
    };
    let text: String = facts.into_iter().chain(definitions).chain(last).filter_map(line).collect();
    Ok(terminal::output(text.as_bytes())?)
}
