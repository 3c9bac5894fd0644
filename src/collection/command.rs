//! The shell command that draws a picture again.

use std::ffi::OsString;
use std::path::Path;

use super::inputs::Inputs;
use super::shell::quoted;
use crate::api::options::Options;
use crate::api::recipe::Recipe;
use crate::random::Chance;

/// The flags that a recipe comes to, each with its value if it takes one.
pub fn flags(recipe: &Recipe) -> Vec<String> {
    let defaults = Options::default();
    let mut options = defaults.clone();
    recipe.apply_to(&mut options);
    let pair = |(first, second): (u32, u32)| {
        if first == second { first.to_string() } else { format!("{first}x{second}") }
    };
    let length = |frames: u32| match recipe.fps.map(u32::from) {
        Some(fps) if fps != 15 && frames.is_multiple_of(fps) => format!("{}x{fps}", frames / fps),
        _ => frames.to_string(),
    };
    let size =
        options.print_size.map_or(pair((options.width, options.height)), |size| size.to_string());
    let valued = [
        (
            if matches!(options.chance, Chance::Seed(_)) { "--seed" } else { "-v" },
            Some(options.chance.to_string()),
        ),
        (
            "--generator",
            (options.generator != defaults.generator).then(|| options.generator.to_string()),
        ),
        ("--painter", (options.painter != defaults.painter).then(|| options.painter.to_string())),
        ("-s", Some(size)),
        ("-b", (options.border != defaults.border).then(|| options.border.to_string())),
        (
            "-x",
            (options.minimum_size != defaults.minimum_size)
                .then(|| (options.minimum_size as f32).to_string()),
        ),
        ("-m", options.max_shapes.map(|shapes| shapes.to_string())),
        ("--stop-after", options.stop_after.map(|shapes| shapes.to_string())),
        ("-T", options.tile.map(pair)),
        ("--dpi", options.dpi.map(|dpi| dpi.to_string())),
        ("--quality", (options.quality != defaults.quality).then(|| options.quality.to_string())),
        ("-a", recipe.frame.map(|frame| length(frame.frames))),
        ("-G", (recipe.plays > 0).then(|| recipe.plays.to_string())),
        ("-f", recipe.frame.filter(|_| recipe.fps.is_none()).map(|frame| frame.number.to_string())),
    ];
    let mut words: Vec<String> = valued
        .into_iter()
        .filter_map(|(flag, value)| Some([flag.to_owned(), value?]))
        .flatten()
        .collect();
    words.extend(options.crop.then(|| "-c".to_owned()));
    words.extend(recipe.frame.filter(|frame| frame.zoom).map(|_| "-z".to_owned()));
    words.extend(
        recipe.definitions.iter().flat_map(|definition| ["-D".to_owned(), definition.clone()]),
    );
    words
}

/// A path that cannot be taken for a flag.
pub fn as_argument(path: &Path) -> OsString {
    if path.as_os_str().as_encoded_bytes().starts_with(b"-") {
        Path::new(".").join(path).into()
    } else {
        path.into()
    }
}

/// The line that runs `cfdg` with these words.
pub fn line(words: impl IntoIterator<Item = OsString>) -> String {
    words.into_iter().fold("cfdg".to_owned(), |line, word| format!("{line} {}", quoted(&word)))
}

impl Inputs {
    /// The flags that give a command these imports.
    pub(crate) fn flags(&self) -> impl Iterator<Item = OsString> {
        let folders = self.import_folders.iter();
        let searched = folders.flat_map(|folder| ["-I".into(), as_argument(folder)]);
        searched.chain(self.sandbox.then(|| "--sandbox".into()))
    }

    /// The shell command that draws a design with this recipe and these imports.
    pub fn command_for(&self, recipe: &Recipe, design: &Path, output: &Path) -> String {
        let flags = flags(recipe).into_iter().map(OsString::from).chain(self.flags());
        line(flags.chain([design, output].map(as_argument)))
    }
}
