//! The plain command: one design to one picture, film or run of frames.

mod naming;
mod plan;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use cfdg::{Animation, Chance, Design, Diagnostic, Drawing, Error, Loader, Options};

use crate::cli::args::RenderArgs;
use crate::cli::exit::Exit;
use crate::cli::progress::{Tally, with_progress};
use crate::cli::signals;
use crate::cli::terminal::{self, counted};
use crate::cli::warnings::warn_before_render;
use crate::cli::windows::split_words;
use plan::{Plan, Product};

/// What a render has made.
struct Made {
    /// In words.
    what: String,
    /// The first file that was written.
    path: Option<PathBuf>,
    /// About the picture or the file.
    warnings: Vec<Diagnostic>,
}

/// One design on its way to its files.
struct Render<'a> {
    design: &'a Design,
    options: &'a Options,
    plan: &'a Plan,
    tally: &'a Tally,
}

pub fn run(args: &RenderArgs) -> Result<(), Exit> {
    let started = Instant::now();
    let Some(input) = args.input.as_deref() else { return Ok(()) };
    let overrides = args.picture.overrides(args.quiet)?;
    let mut options = args.picture.options(&overrides)?;
    let loader =
        overrides.all_definitions().fold(Loader::new().limited_as(&options), Loader::define);
    signals::handle(Exit::interrupted(""));
    let deadline = options.timeout.map(signals::end_after);
    if args.check {
        let design = args.picture.load(loader, input)?;
        design.check()?;
        if !args.quiet {
            warn_before_render(&design, &options).warn(None);
            if args.output.is_some() || args.destination.outputtemplate.is_some() {
                terminal::complain(
                    "warning: `-C` only checks the design, so no picture is written",
                );
            }
        }
        return Ok(());
    }
    let plan = Plan::new(args, &options.chance, &overrides)?;
    options.pixels_only = !plan.format.is_vector();
    let is_quiet = args.quiet || plan.name.is_none();
    args.picture.start_threads(true)?;
    let design = args.picture.load(loader, input)?;
    let loading = started.elapsed();
    options.icc.path().into_iter().for_each(|path| design.guard().protect(path));
    plan.check(design.guard())?;
    if !matches!(plan.product, Product::Json) {
        options.icc.check(plan.format)?;
    }
    if !args.quiet {
        plan.warnings.iter().for_each(terminal::complain);
        terminal::warn(&overrides.warnings(&design, Some(plan.format)));
    }
    let held_back = (!is_quiet).then(|| warn_before_render(&design, &options));
    // The frames of an animation must all be whole, so only a still picture can be cut short.
    signals::draw_first(matches!(plan.product, Product::Still).then(|| options.monitor.clone()));
    if !is_quiet && !matches!(plan.product, Product::Json) {
        // This comes before the work, so that a render that fails or is stopped can be had again
        // too.
        let kind = if matches!(options.chance, Chance::Seed(_)) { "Seed" } else { "Variation" };
        terminal::say(format_args!("{kind} {}", options.chance));
    }
    let made = with_progress(is_quiet, &options.monitor, |tally| {
        Render { design: &design, options: &options, plan: &plan, tally }.make()
    });
    drop(deadline);
    signals::draw_first(None);
    if let Some(held_back) = held_back {
        held_back.warn(made.as_ref().err());
    }
    let Made { what, path, warnings } = made?;
    if !is_quiet {
        terminal::warn(&warnings);
        terminal::say(path.as_ref().map_or("Wrote no frames".to_owned(), |path| {
            format!("Wrote {}: {what}", path.display())
        }));
    }
    if args.time {
        print_times(&options, loading, started.elapsed());
    }
    args.destination
        .display
        .as_deref()
        .zip(path)
        .map_or(Ok(()), |(program, path)| display(program, &path))
}

impl Render<'_> {
    fn make(&self) -> Result<Made, Error> {
        match &self.plan.product {
            Product::Json => {
                let json = self.design.to_json()?;
                let path = self.write(1, 1, |writer| Ok(writer.write_all(json.as_bytes())?))?;
                Ok(Made { what: "the parsed design".to_owned(), path, warnings: Vec::new() })
            }
            Product::Still => self.picture(self.design.draw(self.options)?, 1, 1),
            &Product::Frame(frame) => self.picture(
                self.design.draw_frame(self.options, Some(frame))?,
                frame.number,
                frame.frames,
            ),
            &Product::Film(animation) => {
                let reel = self.design.animate(self.options, animation)?;
                self.tally.set(0, reel.length() as usize);
                let path = self.write(1, 1, |writer| {
                    reel.write(self.plan.format, writer, |_| self.tally.add_one())
                })?;
                Ok(Made {
                    what: counted(reel.length(), "frame"),
                    path,
                    warnings: reel.diagnostics(),
                })
            }
            Product::Frames(animation, numbers, _) => self.frames(*animation, numbers),
        }
    }

    fn picture(&self, drawing: Drawing, number: u32, frames: u32) -> Result<Made, Error> {
        let path = self.write(number, frames, |writer| drawing.write(self.plan.format, writer))?;
        let (width, height) = drawing.size();
        let what = format!("{width} × {height}, {}", counted(drawing.shapes(), "shape"));
        let warnings = drawing.diagnostics();
        // The system takes the memory back faster than freeing it piece by piece does.
        std::mem::forget(drawing);
        Ok(Made { what, path, warnings })
    }

    /// Writes each frame to its own file. On standard output they follow one another.
    fn frames(&self, animation: Animation, numbers: &[u32]) -> Result<Made, Error> {
        let reel = self.design.animate(self.options, animation)?;
        self.tally.set(0, numbers.len());
        let first_warnings = OnceLock::new();
        let done = |_, drawing: &Drawing| {
            let warnings = drawing.diagnostics();
            if !warnings.is_empty() {
                first_warnings.get_or_init(|| warnings);
            }
            self.tally.add_one();
        };
        let format = self.plan.format;
        let save = |number, drawing: &Drawing| {
            self.write(number, reel.length(), |writer| drawing.write(format, writer))
                .map(|_| done(number, drawing))
        };
        match self.plan.name {
            Some(_) => reel.for_each(numbers, save, |_, ()| Ok(()))?,
            None => {
                drop(self.write(1, 1, |writer| reel.write_frames(numbers, format, writer, done))?)
            }
        }
        Ok(Made {
            what: format!("the first of {}", counted(numbers.len(), "frame")),
            path: self
                .plan
                .name
                .as_ref()
                .zip(numbers.first())
                .map(|(name, &number)| name.frame(number, reel.length())),
            warnings: first_warnings.into_inner().unwrap_or_default(),
        })
    }

    /// Writes the file of one frame or of the whole, and gives its path unless it is standard
    /// output.
    fn write(
        &self,
        number: u32,
        frames: u32,
        write: impl FnOnce(&mut (dyn Write + Send)) -> Result<(), Error>,
    ) -> Result<Option<PathBuf>, Error> {
        let Some(path) = self.plan.name.as_ref().map(|name| name.frame(number, frames)) else {
            let mut stdout = std::io::BufWriter::with_capacity(1 << 16, std::io::stdout());
            write(&mut stdout)?;
            return Ok(stdout.flush().map(|()| None)?);
        };
        self.design.guard().write(&path, write).map(|()| Some(path))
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
        terminal::complain(format_args!("{stage:<7}{:9.1} ms", time.as_secs_f64() * 1e3));
    }
}

/// Opens a picture with a program, which may come with arguments of its own. No shell sees the
/// file's name.
fn display(program: &str, picture: &Path) -> Result<(), Exit> {
    let words = split_words(program)
        .filter(|_| !Path::new(program).is_file())
        .unwrap_or_else(|| vec![program.to_owned()]);
    let Some((name, args)) = words.split_first() else {
        return Err(Exit::usage("`--display` needs a program"));
    };
    let picture = if picture.to_string_lossy().starts_with('-') {
        Path::new(".").join(picture)
    } else {
        picture.to_owned()
    };
    match std::process::Command::new(name).args(args).arg(&picture).status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(Exit::failure(format!(
            "`{name}` could not show `{}` ({status})",
            picture.display()
        ))),
        Err(cause) => Err(Exit::failure(format!(
            "cannot start `{name}` to show `{}`: {cause}",
            picture.display()
        ))),
    }
}
