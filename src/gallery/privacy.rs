//! Keeping the folders above the inputs off a gallery's page, which is made to be published.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use super::settings::Gallery;
use crate::base::diagnostic::display_path;
use crate::collection::inputs::Inputs;

/// What stands for an import folder that lies in no input.
const ELSEWHERE: &str = "IMPORTS";

impl Gallery {
    /// The page's heading: the one that was asked for, or the name of the only input.
    pub(super) fn heading(&self) -> String {
        let name = match &self.inputs.paths[..] {
            [only] if only.is_dir() => {
                only.canonicalize().ok().and_then(|real| real.file_name().map(PathBuf::from))
            }
            [only] => only.file_stem().map(PathBuf::from),
            _ => None,
        };
        let fallback = || name.map_or("Gallery".to_owned(), |name| display_path(&name));
        self.title.clone().unwrap_or_else(fallback)
    }

    /// An import folder as the page names it.
    fn shown_folder(&self, folder: &Path) -> PathBuf {
        let within = |input: &PathBuf| {
            let real = folder.canonicalize().ok()?;
            let rest = real.strip_prefix(input.canonicalize().ok()?).ok()?;
            Some(Path::new(input.file_name().unwrap_or(".".as_ref())).join(rest))
        };
        self.inputs.paths.iter().find_map(within).unwrap_or(ELSEWHERE.into())
    }

    /// The imports as the page's commands give them.
    pub(super) fn shown_imports(&self) -> Inputs {
        let folders = self.inputs.import_folders.iter();
        let mut import_folders: Vec<PathBuf> = folders.map(|own| self.shown_folder(own)).collect();
        import_folders.dedup();
        Inputs { import_folders, sandbox: self.inputs.sandbox, ..Inputs::default() }
    }

    /// An error's text, in which each path starts at an input or at the gallery.
    pub(super) fn shown_error(&self, error: &str) -> String {
        /// What a path follows in a message.
        const LEADS: [&str; 3] = ["\n", "`", "imported from "];
        let kept =
            self.inputs.paths.iter().chain([&self.folder]).map(|path| match path.file_name() {
                Some(_) => (path.parent().unwrap_or(path), PathBuf::new()),
                None => (path.as_path(), PathBuf::new()),
            });
        let imports =
            self.inputs.import_folders.iter().map(|own| (own.as_path(), self.shown_folder(own)));
        // The empty last part gives each a separator at its end.
        let mut starts: Vec<[String; 2]> = kept
            .chain(imports)
            .map(|(hidden, shown)| [hidden, &shown].map(|path| display_path(&path.join(""))))
            .filter(|[hidden, _]| hidden.len() > MAIN_SEPARATOR.len_utf8())
            // On Windows, that may have been typed as either kind of slash.
            .flat_map(|[hidden, shown]| {
                let slashed = format!("{}/", hidden.trim_end_matches(std::path::is_separator));
                [[hidden, shown.clone()], [slashed, shown]]
            })
            .collect();
        starts.dedup();
        starts.sort_by_key(|[hidden, _]| std::cmp::Reverse(hidden.len()));
        let mut text = format!("\n{error}");
        for [hidden, shown] in &starts {
            for lead in LEADS {
                text = text.replace(&format!("{lead}{hidden}"), &format!("{lead}{shown}"));
            }
        }
        text.split_off(1)
    }
}
