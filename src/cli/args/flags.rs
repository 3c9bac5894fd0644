//! The flags that several commands share, and the library options that they come to.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use cfdg::{
    Animation, Chance, Design, Generator, Inputs, Loader, Options, Overrides, Painter, Recipe,
    Seed, Series, Sweep, Variation,
};
use clap::{Args, value_parser};

use super::values::{self, Length, Lenient, Size};
use crate::cli::exit::Exit;
use crate::cli::terminal;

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
    /// The variation code: letters, or a number [default: random]
    #[arg(short, long, value_name = "CODE", value_parser = values::variations)]
    variation: Option<Lenient<Vec<Variation>>>,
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
    /// The size: N or WxH pixels, a paper such as A4 or letter-landscape, or lengths such as 30cm
    /// or 20x30in [default: 500]
    #[arg(short, long, value_parser = values::size)]
    size: Option<Lenient<Size>>,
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
    /// The print resolution, in dots an inch [default: 300 for a size on paper]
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
    /// Give shapes and pixels this much memory, such as 500M, and move further shapes to disk
    /// [default: 3/5 of what the process can have]
    #[arg(long, value_name = "SIZE", value_parser = values::bytes, help_heading = "Limits")]
    max_memory: Option<u64>,
    /// Give up at this many bytes of shapes on disk; 0 keeps all in memory [default: 2 to 4 times
    /// --max-memory, but at most half of the free space]
    #[arg(long, value_name = "SIZE", value_parser = values::bytes_or_none, help_heading = "Limits")]
    max_disk: Option<u64>,
    /// Keep those shapes in this folder [default: the system's for temporary files, unless it is
    /// held in memory]
    #[arg(long, value_name = "FOLDER", help_heading = "Limits")]
    temp_dir: Option<PathBuf>,
    /// Give up after this many instructions that neither finish nor queue a shape [default: 2e9]
    #[arg(long, value_name = "N", value_parser = values::count, help_heading = "Limits")]
    max_work: Option<u64>,
}

impl PictureFlags {
    /// What the flags ask of the picture. This reads the recipe of `--like`, and warns of values
    /// that were read in part.
    pub fn overrides(&self, is_quiet: bool) -> Result<Overrides, Exit> {
        let warnings = [
            self.size.as_ref().map(|size| &size.warning),
            self.tile.as_ref().map(|tile| &tile.warning),
            self.variation.as_ref().map(|codes| &codes.warning),
        ];
        warnings.into_iter().flatten().flatten().filter(|_| !is_quiet).for_each(terminal::complain);

        let seed = self.seed.clone().map(|seed| Seed::new(seed).into());
        let like = self.like.as_deref().map(Recipe::read_required).transpose();
        let mut overrides = Overrides::default();
        overrides.like = like.map_err(|error| Exit::from(error).into_usage())?;
        overrides.definitions = self.source.definitions.clone();
        overrides.chance = self.codes().first().map(|&code| Chance::from(code)).or(seed);
        overrides.generator = self.generator;
        overrides.painter = self.painter;
        match self.size.as_ref().map(|size| size.value) {
            Some(Size::Pixels(width, height)) => {
                (overrides.width, overrides.height) = (Some(width), Some(height));
            }
            Some(Size::Print(size)) => overrides.print_size = Some(size),
            None => (overrides.width, overrides.height) = (self.width, self.height),
        }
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

    /// The codes of `-v`.
    fn codes(&self) -> &[Variation] {
        self.variation.as_ref().map_or(&[], |codes| &codes.value)
    }

    /// The default options, with the limits that the flags set.
    pub fn limits(&self) -> Options {
        let mut options = Options::default();
        options.timeout = self.timeout;
        options.max_memory = self.max_memory.unwrap_or(options.max_memory);
        options.max_disk = self.max_disk;
        options.temp_dir.clone_from(&self.temp_dir);
        options.max_work = self.max_work.unwrap_or(options.max_work);
        options
    }

    /// The options of one picture, which has a random variation unless the overrides name one.
    pub fn options(&self, overrides: &Overrides) -> Result<Options, Exit> {
        if self.codes().len() > 1 {
            return Err(Exit::usage("one picture has one variation; `cfdg batch` takes a list"));
        }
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

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = SeriesFlags::HEADING)]
pub struct SeriesFlags {
    /// So many variations, counting up from -v or --seed
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..=1_000_000))]
    variations: u32,
    /// N evenly spaced values of a global variable; repeat it for a grid
    #[arg(long, value_name = "NAME=A..B:N", value_parser = values::parsed::<Sweep>)]
    sweep: Vec<Sweep>,
    /// An animation of FRAMES frames at 15 a second, or of SECONDSxFPS
    #[arg(short, long, value_name = "FRAMES", value_parser = values::length)]
    animate: Option<Lenient<Length>>,
    /// Follow the growth with the framing
    #[arg(short, long, requires = "animate")]
    zoom: bool,
}

impl SeriesFlags {
    const HEADING: &str = "Pictures of each design";

    /// `-v` as the commands with these flags take it.
    pub fn variation_list(flag: clap::Arg) -> clap::Arg {
        let help = "The variation code, or several as in A,F,K [default: A]";
        flag.help(help).value_name("CODES").help_heading(Self::HEADING)
    }

    /// The series, and what these and the picture's flags ask of each picture in it.
    pub fn resolve(
        &self,
        picture: &PictureFlags,
        is_quiet: bool,
    ) -> Result<(Series, Overrides), Exit> {
        let mut overrides = picture.overrides(is_quiet)?;
        overrides.animation = self.animate.as_ref().map(|length| {
            length.warning.iter().filter(|_| !is_quiet).for_each(terminal::complain);
            let mut animation = Animation::new(length.value.frames);
            animation.fps = length.value.fps.unwrap_or(animation.fps);
            animation.zoom = self.zoom;
            animation
        });
        let mut series = Series::default();
        series.variations = self.variations;
        series.sweeps.clone_from(&self.sweep);
        if picture.codes().len() > 1 {
            series.codes = picture.codes().to_vec();
        }
        Ok((series, overrides))
    }
}
