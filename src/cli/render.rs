//! The plain command: one design to one picture, film or run of frames.

use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use cfdg::{Animation, Chance, Design, Drawing, Format, Options, Recipe, Reel, Variation, write_atomically};

use crate::args::RenderArgs;
use crate::exit::Exit;
use crate::naming::{Name, refuse_to_overwrite};
use crate::terminal::{self, Tally, counted};
use crate::values::Shard;

/// What is to be made.
enum Product {
    Json,
    Still,
    Frame(Animation, u32),
    Frames(Animation),
    Film(Animation),
}

struct Render<'a> {
    args: &'a RenderArgs,
    input: &'a Path,
    options: Options,
    format: Format,
    /// None for standard output.
    name: Option<Name>,
}

pub fn run(args: &RenderArgs) -> Result<(), Exit> {
    let started = Instant::now();
    let Some(input) = args.input.as_deref() else { return Ok(()) };
    let recipe = args.picture.recipe()?;
    let options = args.picture.options(recipe.as_ref(), Variation::random())?;
    if args.check {
        let design = args.picture.load(input, recipe.as_ref())?;
        if !args.quiet {
            terminal::warn(design.diagnostics());
        }
        return Ok(());
    }
    let (render, product) = Render::plan(args, input, options, recipe.as_ref())?;
    let is_quiet = args.quiet || render.name.is_none();
    args.picture.start_threads(true)?;
    let design = args.picture.load(input, recipe.as_ref())?;
    let loading = started.elapsed();
    terminal::handle_interrupts(render.options.monitor.clone(), true);
    if recipe.is_some_and(|recipe| recipe.source != design.recipe(&render.options).source) && !args.quiet {
        terminal::complain("warning: the design has changed since that picture was drawn, so this one may differ");
    }
    if !is_quiet {
        terminal::warn(design.diagnostics());
    }
    if !is_quiet && !matches!(product, Product::Json) {
        // Before the work, so that a render that fails or is stopped can be had again too.
        terminal::say(format!(
            "{} {}",
            if matches!(render.options.chance, Chance::Seed(_)) { "Seed" } else { "Variation" },
            render.options.chance
        ));
    }
    let (summary, shown, warnings) =
        terminal::with_progress(is_quiet, &render.options.monitor, |tally| render.make(&design, product, tally))?;
    if !is_quiet {
        terminal::warn(warnings);
        terminal::say(summary);
    }
    if args.time {
        print_times(&render.options, loading, started.elapsed());
    }
    args.destination.display.as_deref().zip(shown).map_or(Ok(()), |(program, path)| display(program, &path))
}

impl<'a> Render<'a> {
    fn plan(
        args: &'a RenderArgs,
        input: &'a Path,
        options: Options,
        recipe: Option<&Recipe>,
    ) -> Result<(Self, Product), Exit> {
        let flags = &args.destination;
        let template = flags
            .outputtemplate
            .as_deref()
            .filter(|&template| template != "-")
            .map(|template| Name::from_template(template, &options.chance));
        let mut name =
            template.or_else(|| args.output.as_deref().filter(|&path| path != Path::new("-")).map(Name::plain));
        let path = name.as_ref().map(|name| name.frame(1, 1));
        path.iter().try_for_each(|path| refuse_to_overwrite(input, path))?;
        let by_extension = path.as_ref().map_or(Ok(Format::Png), Format::from_path);
        let format = match (flags.format, by_extension) {
            (Some(format), _) => format,
            _ if flags.prores => Format::ProRes,
            (_, Ok(Format::Mp4)) if flags.quicktime => Format::Mp4,
            _ if flags.quicktime => Format::Mov,
            _ if flags.svg || flags.json => Format::Svg,
            (_, by_extension) => by_extension?,
        };
        if name.is_none() && flags.display.is_some() {
            // It outlives this process, since many viewers return before they have read it.
            let folder = tempfile::Builder::new().prefix("cfdg-").tempdir()?.keep();
            name = Some(Name::plain(&folder.join("picture").with_extension(if flags.json {
                "json"
            } else {
                format.extension()
            })));
        }
        if name.is_none() && !flags.json && format != Format::Svg && std::io::stdout().is_terminal() {
            return Err(Exit::usage(
                "a picture cannot be written to a terminal: name an output file, as in `cfdg design.cfdg picture.png`",
            ));
        }
        let product = Self::product(args, format, recipe)?;
        let name = if matches!(product, Product::Frames(_)) { name.map(Name::numbered) } else { name };
        Ok((Self { args, input, options, format, name }, product))
    }

    fn product(args: &RenderArgs, format: Format, recipe: Option<&Recipe>) -> Result<Product, Exit> {
        let flags = &args.animation;
        let animation = |frames, zoom| {
            let mut animation = Animation::new(frames);
            (animation.zoom, animation.fps) =
                (zoom, flags.animate.and_then(|length| length.fps).unwrap_or(animation.fps));
            animation
        };
        let is_movie = format.is_film() && !matches!(format, Format::Gif | Format::Apng);
        Ok(match (flags.animate.map(|length| animation(length.frames, flags.zoom)), flags.frame) {
            _ if args.destination.json => Product::Json,
            (None, _) | (_, Some(_)) if is_movie => {
                return Err(Exit::usage("a movie needs `-a FRAMES`, and cannot be one frame"));
            }
            (None, _) => recipe
                .and_then(|recipe| recipe.frame)
                .map_or(Product::Still, |frame| Product::Frame(animation(frame.frames, frame.zoom), frame.number)),
            (Some(whole), Some(number)) if number > whole.frames => {
                return Err(Exit::usage(format!("the animation has only {}", counted(whole.frames, "frame"))));
            }
            (Some(whole), Some(number)) => Product::Frame(whole, number),
            (Some(_), None) if format.is_film() && flags.shard.is_some() => {
                return Err(Exit::usage("`--shard` splits numbered frames, and cannot split one film"));
            }
            (Some(whole), None) if format.is_film() => Product::Film(whole),
            (Some(whole), None) => Product::Frames(whole),
        })
    }

    /// Gives a line that says what was made, the first file written, and warnings about the picture.
    fn make(
        &self,
        design: &Design,
        product: Product,
        tally: &Tally,
    ) -> Result<(String, Option<PathBuf>, Vec<cfdg::Diagnostic>), Exit> {
        let still = |drawing: Drawing, number, frames| -> Result<_, Exit> {
            let path = self.write(number, frames, |writer| Ok(drawing.write(self.format, writer)?))?;
            let (what, warnings) = (
                format!("{} × {}, {}", drawing.size().0, drawing.size().1, counted(drawing.shapes(), "shape")),
                drawing.diagnostics(),
            );
            // The system takes the memory back faster than freeing it piece by piece does.
            std::mem::forget(drawing);
            Ok((what, path, warnings))
        };
        let (what, path, warnings) = match product {
            Product::Json => (
                "the parsed design".to_owned(),
                self.write(1, 1, |writer| Ok(writer.write_all(design.to_json()?.as_bytes())?))?,
                Vec::new(),
            ),
            Product::Still => still(design.draw(&self.options)?, 1, 1)?,
            Product::Frame(animation, number) => {
                still(design.animate(&self.options, animation)?.frame(number)?, number, animation.frames)?
            }
            Product::Film(animation) => {
                let reel = design.animate(&self.options, animation)?;
                tally.start(animation.frames as usize);
                let path = self.write(1, 1, |writer| Ok(reel.write(self.format, writer, |_| tally.add_one())?))?;
                (counted(animation.frames, "frame"), path, Vec::new())
            }
            Product::Frames(animation) => {
                let numbers: Vec<u32> = (1..=animation.frames)
                    .filter(|&number| Shard::holds(self.args.animation.shard, number as usize - 1))
                    .collect();
                self.frames(&design.animate(&self.options, animation)?, &numbers, animation.frames, tally)?;
                let first =
                    self.name.as_ref().zip(numbers.first()).map(|(name, &number)| name.frame(number, animation.frames));
                (format!("the first of {}", counted(numbers.len(), "frame")), first, Vec::new())
            }
        };
        Ok((
            path.as_ref()
                .map_or_else(|| "Wrote no frames".to_owned(), |path| format!("Wrote {}: {what}", path.display())),
            path,
            warnings,
        ))
    }

    /// On standard output the frames follow one another.
    fn frames(&self, reel: &Reel, numbers: &[u32], frames: u32, tally: &Tally) -> Result<(), Exit> {
        tally.start(numbers.len());
        let make = |number, drawing: &Drawing| -> Result<Vec<u8>, Exit> {
            let mut bytes = Vec::new();
            match self.name {
                Some(_) => drop(self.write(number, frames, |writer| Ok(drawing.write(self.format, writer)?))?),
                None => drawing.write(self.format, &mut bytes)?,
            }
            tally.add_one();
            Ok(bytes)
        };
        reel.for_each(numbers, make, |_, bytes| terminal::output(&bytes))
    }

    fn write(
        &self,
        number: u32,
        frames: u32,
        write: impl FnOnce(&mut (dyn Write + Send)) -> Result<(), Exit>,
    ) -> Result<Option<PathBuf>, Exit> {
        let Some(path) = self.name.as_ref().map(|name| name.frame(number, frames)) else {
            let mut stdout = std::io::BufWriter::with_capacity(1 << 16, std::io::stdout());
            write(&mut stdout)?;
            return Ok(stdout.flush().map(|()| None)?);
        };
        refuse_to_overwrite(self.input, &path)?;
        write_atomically(&path, write).map(|()| Some(path))
    }
}

fn print_times(options: &Options, loading: Duration, total: Duration) {
    let timings = options.monitor.timings();
    let stages = [
        ("load", loading + timings.compile),
        ("expand", timings.expand),
        ("paint", timings.paint),
        ("encode", timings.encode),
        ("total", total),
    ];
    for (stage, time) in stages {
        terminal::complain(format!("{stage:<7}{:9.1} ms", time.as_secs_f64() * 1e3));
    }
}

/// The program may come with arguments of its own. No shell sees the file's name.
fn display(program: &str, picture: &Path) -> Result<(), Exit> {
    let words =
        shlex::split(program).filter(|_| !Path::new(program).is_file()).unwrap_or_else(|| vec![program.to_owned()]);
    let Some((name, args)) = words.split_first() else { return Err(Exit::usage("`--display` needs a program")) };
    let picture =
        if picture.to_string_lossy().starts_with('-') { Path::new(".").join(picture) } else { picture.to_owned() };
    match std::process::Command::new(name).args(args).arg(&picture).status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(Exit::failure(format!("`{name}` could not show `{}` ({status})", picture.display()))),
        Err(cause) => Err(Exit::failure(format!("cannot start `{name}` to show `{}`: {cause}", picture.display()))),
    }
}
