//! The shell command that draws a picture again.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::inputs::Inputs;
use super::shell::quoted;
use crate::api::animation::Animation;
use crate::api::recipe::Recipe;
use crate::api::settings::table::Settings;

/// The flags that a recipe comes to, each with its value if it takes one.
pub fn flags(recipe: &Recipe) -> Vec<String> {
    let mut settings = recipe.settings();
    settings.fps = settings.fps.filter(|&fps| fps != Animation::new(1).fps);
    settings.flags()
}

impl Settings {
    /// These files and folders, with the imports that it allows them.
    pub fn inputs(&self, paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Inputs {
        let mut inputs = Inputs::new(paths);
        inputs.import_folders = self.import_folders.clone().unwrap_or_default();
        inputs.sandbox = self.sandbox.unwrap_or_default();
        inputs
    }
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
