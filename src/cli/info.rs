//! `cfdg info`: the recipe in a picture.

use std::path::Path;

use cfdg::{Chance, Options, Recipe};

use crate::args::InfoArgs;
use crate::exit::Exit;
use crate::{flags, terminal};

pub fn recipe_of(picture: &Path) -> Result<Recipe, Exit> {
    Recipe::read(picture)?.ok_or_else(|| {
        Exit::failure(format!(
            "`{}` has no recipe: cfdg did not write it, or another program has saved it since",
            picture.display()
        ))
    })
}

pub fn run(args: &InfoArgs) -> Result<(), Exit> {
    let recipe = recipe_of(&args.picture)?;
    if args.json {
        return terminal::output(format!("{}\n", recipe.to_json()).as_bytes());
    }
    let mut options = Options::default();
    recipe.apply_to(&mut options);
    let facts = [
        (
            if matches!(options.chance, Chance::Seed(_)) { "seed" } else { "variation" },
            Some(options.chance.to_string()),
        ),
        ("generator", Some(options.generator.to_string())),
        ("size", Some(format!("{}x{}{}", options.width, options.height, if options.crop { ", cropped" } else { "" }))),
        ("border", Some(options.border.to_string())),
        ("minimum size", Some((options.minimum_size as f32).to_string())),
        ("max shapes", options.max_shapes.map(|shapes| shapes.to_string())),
        ("tile", options.tile.map(|(across, down)| format!("{across}x{down}"))),
        (
            "frame",
            recipe.frame.map(|frame| {
                format!("{} of {}{}", frame.number, frame.frames, if frame.zoom { ", zoomed" } else { "" })
            }),
        ),
    ];
    let definitions = recipe.definitions.iter().map(|definition| ("definition", Some(definition.clone())));
    let last = [
        ("source", Some(recipe.source.clone())),
        ("command", Some(flags::command_for(&recipe, &[], Path::new("DESIGN"), "OUTPUT"))),
    ];
    // A stranger's picture must not be able to send codes to the terminal.
    let line =
        |(name, value): (&str, Option<String>)| Some(format!("{name:<14}{}\n", value?.replace(char::is_control, " ")));
    terminal::output(facts.into_iter().chain(definitions).chain(last).filter_map(line).collect::<String>().as_bytes())
}
