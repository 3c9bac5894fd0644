//! The flags that are made from the table of settings, and the library options that they come to.

use std::ffi::{OsStr, OsString};
use std::marker::PhantomData;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use cfdg::settings::{Given, Group, Setting, TABLE};
use cfdg::{Design, FrontEnd, Inputs, Loader, Options, Overrides, Series, Settings, Variation};
use clap::builder::{OsStringValueParser, TypedValueParser};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use super::values::{self, Reading};
use crate::cli::exit::Exit;
use crate::cli::terminal;

/// The settings that a command takes.
pub trait Takes {
    /// Whether it draws a list of codes or seeds.
    const LISTS: bool = false;
    /// Whether it takes a random variation if none is named, and not `A`.
    const IS_RANDOM: bool = !Self::LISTS;

    fn takes(setting: &Setting) -> bool;
}

/// For a command that only reads designs.
#[derive(Clone, Debug)]
pub struct Reads;

impl Takes for Reads {
    fn takes(setting: &Setting) -> bool {
        setting.group == Group::Source
    }
}

/// For the commands that compile designs, but draw none.
#[derive(Clone, Debug)]
pub struct Compiles;

impl Takes for Compiles {
    fn takes(setting: &Setting) -> bool {
        Reads::takes(setting) || setting.name == "generator"
    }
}

/// For the plain command.
#[derive(Clone, Debug)]
pub struct Renders;

impl Takes for Renders {
    fn takes(setting: &Setting) -> bool {
        setting.group != Group::Series
    }
}

/// For `watch`, which draws one still picture or frame.
#[derive(Clone, Debug)]
pub struct Watches;

impl Takes for Watches {
    fn takes(setting: &Setting) -> bool {
        Renders::takes(setting) && !matches!(setting.name, "format" | "fps" | "plays")
    }
}

/// For `batch`.
#[derive(Clone, Debug)]
pub struct Batches;

impl Takes for Batches {
    const LISTS: bool = true;

    /// Its `--title` is the heading of the page.
    fn takes(setting: &Setting) -> bool {
        setting.name != "title"
    }
}

/// For `test`, whose goldens are always PNG files.
#[derive(Clone, Debug)]
pub struct Tests;

impl Takes for Tests {
    const LISTS: bool = true;

    fn takes(setting: &Setting) -> bool {
        !matches!(setting.name, "format" | "plays" | "icc")
    }
}

/// The flags that only say how designs are read.
pub type SourceFlags = Flags<Reads>;

/// The settings that a command line gives.
#[derive(Clone, Debug)]
pub struct Flags<C> {
    /// All but the number of threads, which serves the whole process.
    pub settings: Settings,
    threads: Option<NonZeroUsize>,
    /// About values that were read in part, or not at all.
    warnings: Vec<String>,
    /// The settings whose own flags were given.
    typed: Vec<&'static str>,
    command: PhantomData<C>,
}

/// The headings of the help, in its order.
const HEADINGS: [(&str, &[Group]); 5] = [
    ("Picture", &[Group::Choice, Group::Pixels, Group::File]),
    ("Animation", &[Group::Animation]),
    ("Pictures of each design", &[Group::Series]),
    ("Source", &[Group::Source]),
    ("Limits", &[Group::Limit]),
];

/// The settings that a command has flags for.
fn taken<C: Takes>() -> impl Iterator<Item = &'static Setting> {
    TABLE.iter().filter(|setting| FrontEnd::Command.takes(setting) && C::takes(setting))
}

/// A setting's line in the help, with what only the command needs to say of it.
fn help<C: Takes>(setting: &Setting) -> String {
    let sentence = setting.paragraphs().swap_remove(0);
    let sentence = sentence.trim_end_matches('.');
    let addition = match setting.name {
        "variation" if C::LISTS => "; or several, as in A,F,K",
        "frames" => ", or of SECONDSxFPS",
        "plays" => "; this also chooses that format",
        "import_folders" => ", before those in CFDG_PATH",
        _ if setting.form.is_list && (C::LISTS || setting.group != Group::Choice) => {
            "; it can be repeated"
        }
        _ => "",
    };
    let default = match setting.name {
        "variation" => Some(if C::IS_RANDOM { "random" } else { "A" }.to_owned()),
        _ => setting.default(),
    };
    let default = default.map_or(String::new(), |default| format!(" [default: {default}]"));
    format!("{sentence}{addition}{default}")
}

/// The flag of a setting.
fn argument<C: Takes>(setting: &'static Setting) -> Arg {
    let form = setting.form;
    let flag = Arg::new(setting.name).short(form.short).long(form.long).help(help::<C>(setting));
    let flag = match setting.name {
        "seed" => flag.conflicts_with("variation").allow_hyphen_values(true),
        "border" | "minimum_size" => flag.allow_hyphen_values(true),
        "title" | "author" | "copyright" => flag.allow_hyphen_values(true),
        _ => flag,
    };
    if setting.is_switch() {
        return flag.action(ArgAction::SetTrue);
    }
    let read = move |word: OsString| values::read(setting, OsStr::new(&word));
    flag.value_name(form.value_name)
        .action(if form.is_list { ArgAction::Append } else { ArgAction::Set })
        .value_parser(OsStringValueParser::new().try_map(read))
}

impl<C: Takes> Args for Flags<C> {
    fn augment_args(mut command: Command) -> Command {
        for (heading, groups) in HEADINGS {
            let settings = taken::<C>().filter(|setting| groups.contains(&setting.section()));
            command = command.args(settings.map(|own| argument::<C>(own).help_heading(heading)));
        }
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<C: Takes> FromArgMatches for Flags<C> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let (mut settings, mut warnings) = (Settings::default(), Vec::new());
        let mut give = |name: &str, given: &Given| {
            settings.give(name, given, FrontEnd::Command).map_err(|error| {
                clap::Error::raw(clap::error::ErrorKind::ValueValidation, values::plain(error))
            })
        };
        // `--variations` counts up from one code or seed, which is the last.
        let count = matches.try_get_one::<Reading>("variations").ok().flatten();
        let is_counted = count.is_some_and(|count| count.value.whole() > Some(1));
        for setting in taken::<C>() {
            if setting.is_switch() {
                if matches.get_flag(setting.name) {
                    give(setting.name, &Given::Switch(true))?;
                }
                continue;
            }
            let mut readings: Vec<&Reading> =
                matches.get_many(setting.name).into_iter().flatten().collect();
            if setting.group == Group::Choice {
                keep_choices(setting, &mut readings, C::LISTS && !is_counted, &mut warnings);
            }
            warnings.extend(readings.iter().filter_map(|reading| reading.warning.clone()));
            let values = readings.iter().map(|reading| reading.value.clone());
            match &readings[..] {
                [] => {}
                [only] => give(setting.name, &only.value)?,
                _ => give(setting.name, &Given::List(values.collect()))?,
            }
            for (name, given) in readings.iter().filter_map(|reading| reading.also.as_ref()) {
                if matches.try_contains_id(name).unwrap_or_default() {
                    let flag = setting.form.flag().unwrap_or_default();
                    let message = format!("`--{name}` repeats what the value of `{flag}` says");
                    return Err(clap::Error::raw(
                        clap::error::ErrorKind::ArgumentConflict,
                        message,
                    ));
                }
                give(name, given)?;
            }
        }
        let threads = settings.take_threads();
        let is_typed = |name: &&str| matches.value_source(name) == Some(ValueSource::CommandLine);
        let typed = taken::<C>().map(|setting| setting.name).filter(is_typed).collect();
        Ok(Self { settings, threads, warnings, typed, command: PhantomData })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}

/// Of a code or a seed that was given several times, keeps each once where a list is drawn,
/// and otherwise the last.
fn keep_choices(
    setting: &Setting,
    all: &mut Vec<&Reading>,
    is_list: bool,
    warnings: &mut Vec<String>,
) {
    let mut seen = std::collections::HashSet::new();
    if is_list {
        all.retain(|reading| seen.insert(reading.value.text()));
    } else if let Some(last) = all.pop() {
        if all.iter().any(|earlier| earlier.value != last.value) {
            let flag = setting.form.flag().unwrap_or_default();
            warnings.push(format!(
                "warning: only the last `{flag}` counts\n  \
                 = hint: `cfdg batch` draws them all, unless it has `--variations`"
            ));
        }
        *all = vec![last];
    }
}

/// Lets designs import from the folders of `CFDG_PATH` too, unless they are in the sandbox.
pub fn add_import_path(inputs: &mut Inputs) {
    let variable = std::env::var_os("CFDG_PATH").filter(|_| !inputs.sandbox);
    let listed = variable.iter().flat_map(std::env::split_paths);
    inputs.import_folders.extend(listed.filter(|folder| !folder.as_os_str().is_empty()));
}

impl<C> Flags<C> {
    /// Whether a setting's own flag was given.
    pub fn is_typed(&self, name: &str) -> bool {
        self.typed.contains(&name)
    }

    /// These paths, with the imports that the flags and `CFDG_PATH` allow them.
    pub fn inputs(&self, paths: &[PathBuf]) -> Inputs {
        let mut inputs = self.settings.inputs(paths);
        add_import_path(&mut inputs);
        inputs
    }

    /// Takes these settings, which a project has made of its own.
    pub fn replace_settings(&mut self, mut settings: Settings) {
        let threads = settings.take_threads();
        (self.settings, self.threads) = (settings, self.threads.or(threads));
    }

    /// Takes a project's number of threads, unless a flag has given one.
    pub fn take_threads(&mut self, options: &mut Options) {
        self.threads = self.threads.or(options.threads.take());
    }

    /// Prints the warnings about values that were read in part.
    pub fn warn(&self, is_quiet: bool) {
        self.warnings.iter().filter(|_| !is_quiet).for_each(terminal::complain);
    }

    /// A loader with the definitions of `-D`, and with the generator.
    pub fn loader(&self) -> Loader {
        let loader = Loader::new().generator(self.settings.generator());
        self.settings.definitions().iter().fold(loader, Loader::define)
    }

    /// Loads a file, or standard input for `-`, with the imports that the flags allow.
    pub fn load(&self, loader: Loader, design: &Path) -> Result<Design, cfdg::Error> {
        let loader = loader.imports(self.inputs(&[]).imports_of(design));
        if design == Path::new("-") { loader.load_standard_input() } else { loader.load(design) }
    }

    /// What the flags ask of the picture. This reads the recipe of `--like`, and warns of values
    /// that were read in part.
    pub fn overrides(&self, is_quiet: bool) -> Result<Overrides, Exit> {
        self.warn(is_quiet);
        let overrides =
            self.settings.overrides().map_err(|error| Exit::from(error).into_usage())?;
        // Context Free writes a still GIF for `-G`, so that needs no animation.
        match ["fps", "zoom"].into_iter().find(|name| self.is_typed(name)) {
            Some(name) if overrides.animation.is_none() => {
                Err(Exit::usage(format!("`--{name}` needs `--animate FRAMES`")))
            }
            _ => Ok(overrides),
        }
    }

    /// The series, and what the flags ask of each picture in it.
    pub fn series(&self, is_quiet: bool) -> Result<(Series, Overrides), Exit> {
        Ok((self.settings.series(), self.overrides(is_quiet)?))
    }

    /// The default options, with the limits that the flags set.
    pub fn limits(&self) -> Options {
        let mut options = self.settings.limits();
        options.front_end = FrontEnd::Command;
        options
    }

    /// The options of one picture, which has the command's default variation unless the overrides
    /// name one.
    pub fn options(&self, overrides: &Overrides) -> Result<Options, Exit>
    where
        C: Takes,
    {
        if self.settings.chances().len() > 1 {
            return Err(Exit::usage("one picture has one variation; `cfdg batch` takes a list"));
        }
        let mut options = self.settings.options(overrides)?;
        if C::IS_RANDOM && overrides.chance.is_none() && overrides.like.is_none() {
            options.chance = Variation::random().into();
        }
        Ok(options)
    }

    /// Starts the threads that all renders share. A main thread that renders is one of them.
    pub fn start_threads(&self, main_thread_renders: bool) -> Result<(), Exit> {
        /// As in the library's own pools, the threads' stacks must leave the shapes their room.
        const MEMORY_PER_THREAD: u64 = 16 << 20;
        let fitting = (Options::default().max_memory / MEMORY_PER_THREAD).max(1) as usize;
        let cores = || std::thread::available_parallelism().ok();
        let threads = self.threads.or_else(cores).map_or(1, NonZeroUsize::get).min(fitting);
        let builder = rayon::ThreadPoolBuilder::new().num_threads(threads);
        let builder = if main_thread_renders { builder.use_current_thread() } else { builder };
        builder
            .build_global()
            .map_err(|cause| Exit::failure(format!("cannot start {threads} threads: {cause}")))
    }
}
