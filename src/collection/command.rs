//! The shell command that draws a picture again.

use std::ffi::OsString;
use std::path::Path;

use super::inputs::Inputs;
use crate::api::options::Options;
use crate::api::recipe::Recipe;
use crate::random::Chance;

/// The flags that a recipe comes to, each with its value if it takes one.
fn flags(recipe: &Recipe) -> Vec<String> {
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
        ("-s", Some(pair((options.width, options.height)))),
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
fn as_argument(path: &Path) -> OsString {
    if path.as_os_str().as_encoded_bytes().starts_with(b"-") {
        Path::new(".").join(path).into()
    } else {
        path.into()
    }
}

/// A word as a POSIX shell reads it back, even if it is not UTF-8.
fn quoted(word: OsString) -> String {
    match word.to_str() {
        Some(text) => {
            shlex::Quoter::new().allow_nul(true).quote(text).unwrap_or_default().into_owned()
        }
        None => {
            format!(
                "$'{}'",
                word.as_encoded_bytes()
                    .iter()
                    .map(|byte| format!("\\{byte:03o}"))
                    .collect::<String>()
            )
        }
    }
}

impl Inputs {
    /// The shell command that draws a design with this recipe and these imports.
    pub fn command_for(&self, recipe: &Recipe, design: &Path, output: &Path) -> String {
        let mut words = vec![OsString::from("cfdg")];
        words.extend(flags(recipe).into_iter().map(OsString::from));
        words.extend(
            self.import_folders.iter().flat_map(|folder| ["-I".into(), as_argument(folder)]),
        );
        words.extend(self.sandbox.then(|| "--sandbox".into()));
        words.extend([design, output].map(as_argument));
        words.into_iter().map(quoted).collect::<Vec<_>>().join(" ")
    }
}
