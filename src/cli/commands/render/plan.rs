//! What the plain command is to make, and where.

use std::io::IsTerminal;
use std::path::Path;

use cfdg::{Animation, Chance, Format, Guard, Recipe};

use super::naming::Name;
use crate::cli::args::{RenderArgs, named_format};
use crate::cli::exit::Exit;
use crate::cli::signals;
use crate::cli::terminal::counted;

/// What is to be made.
pub enum Product {
    /// The parsed design.
    Json,
    Still,
    /// The frame with this number.
    Frame(Animation, u32),
    /// The frames with these numbers, each in a file of its own.
    Frames(Animation, Vec<u32>),
    /// All frames in one file.
    Film(Animation),
}

/// A product, its format and its name.
pub struct Plan {
    pub product: Product,
    pub format: Format,
    /// None for standard output.
    pub name: Option<Name>,
}

impl Plan {
    /// `like` is the recipe of `--like`.
    pub fn new(args: &RenderArgs, chance: &Chance, like: Option<&Recipe>) -> Result<Self, Exit> {
        let flags = &args.destination;
        let is_a_file = |path: &&Path| !matches!(path.to_str(), Some("" | "-"));
        let template =
            flags.outputtemplate.as_deref().filter(|template| is_a_file(&Path::new(template)));
        let mut name = match template {
            Some(template) => Some(Name::from_template(template, chance)),
            None => args.output.as_deref().filter(is_a_file).map(Name::plain),
        };
        let path = name.as_ref().map(|name| name.frame(1, 1));
        // A design's name is refused as that, before its extension is refused as an unknown format.
        let format = format(args, path.as_deref()).or_else(|exit| {
            path.iter()
                .try_for_each(|path| Guard::default().check(path))
                .map_err(Exit::from)
                .and(Err(exit))
        })?;
        let product = product(args, format, like)?;
        if path.as_ref().is_some_and(Guard::is_standard_output) {
            name = None;
        }
        if name.is_none() && flags.display.is_some() {
            // It outlives this process, since many viewers return before they have read it.
            let folder = tempfile::Builder::new().prefix("cfdg-").tempdir()?.keep();
            let extension = if flags.json { "json" } else { format.extension() };
            name = Some(Name::plain(&folder.join("picture").with_extension(extension)));
            signals::remove_if_empty_at_end(folder);
        }
        if name.is_none() && format != Format::Svg && std::io::stdout().is_terminal() {
            let example = "as in `cfdg design.cfdg picture.png`";
            return Err(Exit::usage(format!(
                "a picture cannot be written to a terminal: name an output file, {example}"
            )));
        }
        let name =
            if matches!(product, Product::Frames(..)) { name.map(Name::numbered) } else { name };
        Ok(Self { product, format, name })
    }

    /// Makes sure that every file may be written, before any is.
    pub fn check(&self, guard: &Guard) -> Result<(), cfdg::Error> {
        let Some(name) = &self.name else { return guard.check("/dev/stdout") };
        match &self.product {
            Product::Frames(animation, numbers) => numbers
                .iter()
                .try_for_each(|&number| guard.check(name.frame(number, animation.frames))),
            Product::Frame(animation, number) => guard.check(name.frame(*number, animation.frames)),
            _ => guard.check(name.frame(1, 1)),
        }
    }
}

/// The format that the flags or the extension ask for. The parsed design counts as SVG, since both
/// are text.
fn format(args: &RenderArgs, path: Option<&Path>) -> Result<Format, Exit> {
    let flags = &args.destination;
    Ok(
        match (
            named_format(flags.format, flags.gif)?,
            path.map_or(Ok(Format::Png), Format::from_path),
        ) {
            (Some(format), _) => format,
            _ if flags.svg || flags.json => Format::Svg,
            // Context Free ignores `--prores` for a still picture.
            (_, Ok(Format::Mov)) if flags.prores => Format::ProRes,
            _ if flags.prores && args.animation.animate.is_some() => Format::ProRes,
            (_, Ok(Format::Mp4)) if flags.quicktime => Format::Mp4,
            _ if flags.quicktime => Format::Mov,
            (_, by_extension) => by_extension?,
        },
    )
}

fn product(args: &RenderArgs, format: Format, like: Option<&Recipe>) -> Result<Product, Exit> {
    let flags = &args.animation;
    let stored = like.and_then(|recipe| recipe.frame);
    let stored_fps = like.and_then(|recipe| recipe.fps);
    let asked = flags.animate.as_ref().map(|length| length.value);
    let animation =
        asked.map(|length| length.frames).or(stored.map(|frame| frame.frames)).map(|frames| {
            let mut animation = Animation::new(frames);
            animation.zoom = flags.zoom || stored.is_some_and(|frame| frame.zoom);
            animation.fps =
                asked.and_then(|length| length.fps).or(stored_fps).unwrap_or(animation.fps);
            let plays = args.destination.gif.or(like.map(|recipe| recipe.plays));
            animation.plays = plays.unwrap_or_default();
            animation
        });
    // Without `-a`, a recipe gives its own frame, or its whole film if the format can hold one.
    let is_stored_film = stored_fps.is_some() && format.is_film();
    let number = flags
        .frame
        .or(stored.filter(|_| asked.is_none() && !is_stored_film).map(|frame| frame.number));
    Ok(match (animation, number) {
        _ if args.destination.json => Product::Json,
        (None, _) | (_, Some(_)) if format.is_movie() => {
            return Err(Exit::usage("a movie needs `-a FRAMES`, and cannot be one frame"));
        }
        (None, _) => Product::Still,
        (Some(whole), Some(number)) if number > whole.frames => {
            return Err(Exit::usage(format!(
                "the animation has only {}",
                counted(whole.frames, "frame")
            )));
        }
        (Some(whole), Some(number)) => Product::Frame(whole, number),
        (Some(_), None) if format.is_film() && flags.shard.is_some() => {
            return Err(Exit::usage("`--shard` splits numbered frames, and cannot split one film"));
        }
        (Some(whole), None) if format.is_film() => Product::Film(whole),
        (Some(whole), None) => {
            whole.validate()?;
            let places = flags.shard.unwrap_or_default().places(whole.frames as usize);
            Product::Frames(whole, places.map(|place| place as u32 + 1).collect())
        }
    })
}
