//! The flags that several commands share, and the library options that they come to.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use cfdg::{
    Chance, Design, Generator, Inputs, Loader, Options, Overrides, Painter, Recipe, Seed, Variation,
};
use clap::{Args, value_parser};

use super::values::{self, Lenient};
use crate::exit::Exit;
use crate::terminal;

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Source")]
pub struct SourceFlags {
    /// Define a variable, function or setting, in place of the design's own
    #[arg(short = 'D', value_name = "NAME=VALUE")]
    pub definitions: Vec<String>,
    /// Look for imports in this folder too, before those in CFDG_PATH
    #[arg(short = 'I', value_name = "DIR")]
    pub folders: Vec<PathBuf>,
    /// Import only from the design's own folder, the -I folders and the built-in libraries
    #[arg(long)]
    pub sandbox: bool,
}

impl SourceFlags {
    /// These paths, with the imports that the flags and `CFDG_PATH` allow them.
    pub fn inputs(&self, paths: &[PathBuf]) -> Inputs {
        let variable = std::env::var_os("CFDG_PATH").filter(|_| !self.sandbox).unwrap_or_default();
        let listed =
            std::env::split_paths(&variable).filter(|folder| !folder.as_os_str().is_empty());
        let mut inputs = Inputs::new(paths);
        inputs.import_folders = self.folders.iter().cloned().chain(listed).collect();
        inputs.sandbox = self.sandbox;
        inputs
    }

    /// A loader with the definitions of `-D`.
    pub fn loader(&self) -> Loader {
        self.definitions.iter().fold(Loader::new(), Loader::define)
    }

    /// Loads a file, or standard input for `-`, with the imports that the flags allow.
    pub fn load(&self, loader: Loader, design: &Path) -> Result<Design, cfdg::Error> {
        let loader = loader.imports(self.inputs(&[]).imports_of(design));
        if design == Path::new("-") { loader.load_standard_input() } else { loader.load(design) }
    }
}

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Picture")]
pub struct PictureFlags {
    /// The variation code: letters, or a number [default: random, but A in batch and test]
    #[arg(short, long, value_name = "CODE", value_parser = values::variation)]
    variation: Option<Lenient<Variation>>,
    /// Any text, in place of a variation code; its choices survive edits to the design
    #[arg(long, conflicts_with = "variation", allow_hyphen_values = true)]
    seed: Option<String>,
    /// The generator behind variation codes: standard, or 3.4.0 as in Debian 12
    #[arg(long, value_name = "NAME", value_parser = values::parsed::<Generator>)]
    generator: Option<Generator>,
    /// What paints the pixels: exact, or skia for tiny-skia [default: exact]
    #[arg(long, value_name = "NAME", value_parser = values::parsed::<Painter>)]
    painter: Option<Painter>,
    /// Take the defaults from the recipe in this picture
    #[arg(long, value_name = "PICTURE")]
    like: Option<PathBuf>,
    /// The size in pixels: N, or WxH [default: 500]
    #[arg(short, long, value_parser = values::pair)]
    size: Option<Lenient<(u32, u32)>>,
    /// The width in pixels
    #[arg(short, long, value_parser = value_parser!(u32).range(10..))]
    width: Option<u32>,
    /// The height in pixels
    #[arg(short, long, value_parser = value_parser!(u32).range(10..))]
    height: Option<u32>,
    /// Repeat a tiled or frieze design: N, or NxM
    #[arg(short = 'T', long, value_name = "REPEATS", value_parser = values::pair)]
    tile: Option<Lenient<(u32, u32)>>,
    /// Trim the side that the design does not fill
    #[arg(short, long)]
    crop: bool,
    /// From -1 to 1, a border of 8 times as many pixels; up to 2, one that grows with the shapes
    /// [default: 2]
    #[arg(short, long, value_name = "SIZE", allow_hyphen_values = true)]
    bordersize: Option<f64>,
    /// Leave out shapes smaller than this many pixels [default: 0.3]
    #[arg(short = 'x', long, value_name = "PIXELS", allow_hyphen_values = true)]
    minimumsize: Option<f32>,
    /// Stop before the next rule once this many shapes are finished or queued, and draw the
    /// finished ones
    #[arg(short, long, value_name = "N", value_parser = values::count)]
    maxshapes: Option<u64>,
    /// Stop at exactly this many shapes, even inside a loop, as Ctrl-C does
    #[arg(long, value_name = "N")]
    stop_after: Option<u64>,
    /// The print resolution that a PNG, JPEG or TIFF states
    #[arg(long)]
    dpi: Option<f64>,
    /// The quality of a JPEG, from 1 to 100 [default: 90]
    #[arg(long)]
    quality: Option<u8>,
    #[command(flatten)]
    pub source: SourceFlags,
    /// The number of threads, which changes no byte of the picture [default: one for each core]
    #[arg(short = 'j', long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024), help_heading = "Limits")]
    threads: Option<u16>,
    /// Give up on a picture after this long
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds, help_heading = "Limits")]
    timeout: Option<Duration>,
    /// Give up at this much memory, such as 500M [default: 3/5 of what the process can have]
    #[arg(long, value_name = "SIZE", value_parser = values::bytes, help_heading = "Limits")]
    max_memory: Option<u64>,
    /// Give up after this many instructions that neither finish nor queue a shape [default: 2e9]
    #[arg(long, value_name = "N", value_parser = values::count, help_heading = "Limits")]
    max_work: Option<u64>,
}

impl PictureFlags {
    /// What the flags ask of the picture. This reads the recipe of `--like`, and warns of values
    /// that were read in part.
    pub fn overrides(&self, is_quiet: bool) -> Result<Overrides, Exit> {
        let pairs = [&self.size, &self.tile].into_iter().flatten().map(|pair| &pair.warning);
        let warnings = pairs.chain(self.variation.iter().map(|code| &code.warning)).flatten();
        warnings.filter(|_| !is_quiet).for_each(terminal::complain);

        let size = self.size.as_ref().map(|size| size.value);
        let seed = self.seed.clone().map(|seed| Seed::new(seed).into());
        let mut overrides = Overrides::default();
        overrides.like =
            self.like.as_deref().map(recipe_of).transpose().map_err(Exit::into_usage)?;
        overrides.definitions = self.source.definitions.clone();
        overrides.chance = self.variation.as_ref().map(|code| Chance::from(code.value)).or(seed);
        overrides.generator = self.generator;
        overrides.painter = self.painter;
        overrides.width = size.map(|(width, _)| width).or(self.width);
        overrides.height = size.map(|(_, height)| height).or(self.height);
        overrides.border = self.bordersize;
        overrides.minimum_size = self.minimumsize.map(f64::from);
        overrides.max_shapes = self.maxshapes;
        overrides.stop_after = self.stop_after;
        overrides.crop = self.crop.then_some(true);
        overrides.tile = self.tile.as_ref().map(|tile| tile.value);
        overrides.dpi = self.dpi;
        overrides.quality = self.quality;
        Ok(overrides)
    }

    /// The default options, with the limits that the flags set.
    pub fn limits(&self) -> Options {
        let mut options = Options::default();
        options.timeout = self.timeout;
        options.max_memory = self.max_memory.unwrap_or(options.max_memory);
        options.max_work = self.max_work.unwrap_or(options.max_work);
        options
    }

    /// The options of one picture, which has a random variation unless the overrides name one.
    pub fn options(&self, overrides: &Overrides) -> Result<Options, Exit> {
        let mut options = self.limits();
        options.chance = Variation::random().into();
        overrides.apply_to(&mut options);
        options.validate()?;
        Ok(options)
    }

    /// Starts the threads that all renders share. A main thread that renders is one of them.
    pub fn start_threads(&self, main_thread_renders: bool) -> Result<(), Exit> {
        let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let threads = self.threads.map_or_else(cores, usize::from);
        let builder = rayon::ThreadPoolBuilder::new().num_threads(threads);
        let builder = if main_thread_renders { builder.use_current_thread() } else { builder };
        builder
            .build_global()
            .map_err(|cause| Exit::failure(format!("cannot start {threads} threads: {cause}")))
    }
}

/// The recipe in a picture, which must have one.
pub fn recipe_of(picture: &Path) -> Result<Recipe, Exit> {
    let reason = "cfdg did not write it, or another program has saved it since";
    Recipe::read(picture)?
        .ok_or_else(|| Exit::failure(format!("`{}` has no recipe: {reason}", picture.display())))
}
