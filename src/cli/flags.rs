//! The flags that several commands share, and the library options that they come to.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use cfdg::{Chance, Design, Folders, Generator, Loader, Options, Recipe, Seed, Variation};
use clap::{Args, value_parser};

use crate::exit::Exit;
use crate::values;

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
    /// The folders that are searched after the importing file's own.
    pub fn search_path(&self) -> Vec<PathBuf> {
        let variable = std::env::var_os("CFDG_PATH").filter(|_| !self.sandbox).unwrap_or_default();
        self.folders
            .iter()
            .cloned()
            .chain(std::env::split_paths(&variable).filter(|folder| !folder.as_os_str().is_empty()))
            .collect()
    }

    pub fn imports(&self, design: &Path) -> Folders {
        let folders = self.search_path().into_iter().fold(Folders::new(), Folders::search);
        if self.sandbox { folders.sandbox(design.parent().unwrap_or(design)) } else { folders }
    }

    /// The definitions of a recipe come first, so that `-D` replaces them.
    pub fn loader(&self, design: &Path, recipe: Option<&Recipe>) -> Loader {
        let definitions = recipe.into_iter().flat_map(|recipe| &recipe.definitions).chain(&self.definitions);
        definitions.fold(Loader::new().imports(self.imports(design)), Loader::define)
    }

    /// Loads a file, or standard input for `-`.
    pub fn load(&self, design: &Path, recipe: Option<&Recipe>) -> Result<Design, cfdg::Error> {
        read(&self.loader(design, recipe), design)
    }
}

fn read(loader: &Loader, design: &Path) -> Result<Design, cfdg::Error> {
    if design == Path::new("-") { loader.read("<stdin>", std::io::stdin()) } else { loader.load(design) }
}

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Picture")]
pub struct PictureFlags {
    /// The variation code: letters, or a number [default: random]
    #[arg(short, long, value_name = "CODE")]
    variation: Option<Variation>,
    /// Any text, in place of a variation code; its choices survive edits to the design
    #[arg(long, conflicts_with = "variation", allow_hyphen_values = true)]
    seed: Option<String>,
    /// The generator behind variation codes: standard, or 3.4.0 as in Debian 12
    #[arg(long, value_name = "NAME")]
    generator: Option<Generator>,
    /// Take the defaults from the recipe in this picture
    #[arg(long, value_name = "PICTURE")]
    like: Option<PathBuf>,
    /// The size in pixels: N, or WxH [default: 500]
    #[arg(short, long, value_parser = values::pair)]
    size: Option<(u32, u32)>,
    /// The width in pixels
    #[arg(short, long, value_parser = value_parser!(u32).range(10..))]
    width: Option<u32>,
    /// The height in pixels
    #[arg(short, long, value_parser = value_parser!(u32).range(10..))]
    height: Option<u32>,
    /// Repeat a tiled or frieze design: N, or NxM
    #[arg(short = 'T', long, value_name = "REPEATS", value_parser = values::pair)]
    tile: Option<(u32, u32)>,
    /// Trim the side that the design does not fill
    #[arg(short, long)]
    crop: bool,
    /// From -1 to 1, a border of 8 times as many pixels; up to 2, one that grows with the shapes [default: 2]
    #[arg(short, long, value_name = "SIZE", allow_negative_numbers = true)]
    bordersize: Option<f64>,
    /// Leave out shapes smaller than this many pixels [default: 0.3]
    #[arg(short = 'x', long, value_name = "PIXELS", allow_negative_numbers = true)]
    minimumsize: Option<f32>,
    /// Stop at this many shapes, and draw those
    #[arg(short, long, value_name = "N", value_parser = values::count)]
    maxshapes: Option<u64>,
    /// The print resolution that a PNG states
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
    /// Give up after this many instructions that finish no shape [default: 2e9]
    #[arg(long, value_name = "N", value_parser = values::count, help_heading = "Limits")]
    max_work: Option<u64>,
}

impl PictureFlags {
    /// The recipe of `--like`.
    pub fn recipe(&self) -> Result<Option<Recipe>, Exit> {
        self.like.as_deref().map(|picture| crate::info::recipe_of(picture).map_err(Exit::into_usage)).transpose()
    }

    /// The flags, over the recipe, over the defaults.
    pub fn options(&self, recipe: Option<&Recipe>, default: Variation) -> Result<Options, Exit> {
        let mut options = Options::default();
        options.chance = default.into();
        if let Some(recipe) = recipe {
            recipe.apply_to(&mut options);
        }
        let chance = self.variation.map(Chance::from).or_else(|| self.seed.clone().map(|seed| Seed::new(seed).into()));
        options.chance = chance.unwrap_or(options.chance);
        options.generator = self.generator.unwrap_or(options.generator);
        (options.width, options.height) =
            self.size.unwrap_or((self.width.unwrap_or(options.width), self.height.unwrap_or(options.height)));
        options.tile = self.tile.or(options.tile);
        options.crop |= self.crop;
        options.border = self.bordersize.unwrap_or(options.border);
        options.minimum_size = self.minimumsize.map_or(options.minimum_size, f64::from);
        options.max_shapes = self.maxshapes.or(options.max_shapes);
        options.quality = self.quality.unwrap_or(options.quality);
        (options.dpi, options.timeout) = (self.dpi, self.timeout);
        options.max_memory = self.max_memory.unwrap_or(options.max_memory);
        options.max_work = self.max_work.unwrap_or(options.max_work);
        options.validate()?;
        Ok(options)
    }

    /// One that keeps to `--max-memory`.
    pub fn loader(&self, design: &Path, recipe: Option<&Recipe>) -> Loader {
        self.max_memory.into_iter().fold(self.source.loader(design, recipe), Loader::max_memory)
    }

    /// Loads the one design of this run, and ends the process if that alone outlasts `--timeout`.
    pub fn load(&self, design: &Path, recipe: Option<&Recipe>) -> Result<Design, cfdg::Error> {
        let (_loading, loaded) = mpsc::channel::<()>();
        if let Some(timeout) = self.timeout {
            std::thread::spawn(move || {
                if loaded.recv_timeout(timeout) == Err(RecvTimeoutError::Timeout) {
                    Exit::failure("the time limit was reached while reading the design").now();
                }
            });
        }
        read(&self.loader(design, recipe), design)
    }

    pub fn threads(&self) -> usize {
        self.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get), usize::from)
    }

    /// Starts the threads that all renders share. A main thread that renders is one of them.
    pub fn start_threads(&self, main_thread_renders: bool) -> Result<(), Exit> {
        let builder = rayon::ThreadPoolBuilder::new().num_threads(self.threads());
        let builder = if main_thread_renders { builder.use_current_thread() } else { builder };
        builder
            .build_global()
            .map_err(|cause| Exit::failure(format!("cannot start {} threads: {cause}", self.threads())))
    }
}

/// The shell command that draws a picture with this recipe again.
pub fn command_for(recipe: &Recipe, folders: &[PathBuf], design: &Path, output: &str) -> String {
    let (defaults, mut options) = (Options::default(), Options::default());
    recipe.apply_to(&mut options);
    let pair =
        |(first, second): (u32, u32)| if first == second { first.to_string() } else { format!("{first}x{second}") };
    let valued = [
        (if matches!(options.chance, Chance::Seed(_)) { "--seed" } else { "-v" }, Some(options.chance.to_string())),
        ("--generator", (options.generator != defaults.generator).then(|| options.generator.to_string())),
        ("-s", Some(pair((options.width, options.height)))),
        ("-b", (options.border != defaults.border).then(|| options.border.to_string())),
        ("-x", (options.minimum_size != defaults.minimum_size).then(|| (options.minimum_size as f32).to_string())),
        ("-m", options.max_shapes.map(|shapes| shapes.to_string())),
        ("-T", options.tile.map(pair)),
        ("-a", recipe.frame.map(|frame| frame.frames.to_string())),
        ("-f", recipe.frame.map(|frame| frame.number.to_string())),
    ];
    let as_path = |text: &str| if text.starts_with('-') { format!("./{text}") } else { text.to_owned() };
    let mut words = vec!["cfdg".to_owned()];
    words.extend(valued.into_iter().filter_map(|(flag, value)| Some([flag.to_owned(), value?])).flatten());
    words.extend(
        [("-c", options.crop), ("-z", recipe.frame.is_some_and(|frame| frame.zoom))]
            .into_iter()
            .filter(|(_, is_on)| *is_on)
            .map(|(flag, _)| flag.to_owned()),
    );
    words.extend(recipe.definitions.iter().flat_map(|definition| ["-D".to_owned(), definition.clone()]));
    words.extend(folders.iter().flat_map(|folder| ["-I".to_owned(), as_path(&folder.to_string_lossy())]));
    words.extend([as_path(&design.to_string_lossy()), as_path(output)]);
    shlex::Quoter::new().allow_nul(true).join(words.iter().map(String::as_str)).unwrap_or_default()
}
