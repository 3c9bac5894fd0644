//! Searching a folder, and all under it, for one kind of file.

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::base::diagnostic::{Diagnostic, Problem, display_path};
use crate::base::error::{Error, ErrorKind};
use crate::base::limits;

/// What a search found.
#[derive(Debug, Default)]
pub struct Listing {
    /// In the order of their names. A link that leads nowhere is among them if it has the
    /// extension.
    pub files: Vec<PathBuf>,
    /// One for each link that was not followed.
    pub warnings: Vec<Diagnostic>,
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

pub fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// Lists the files with an extension, but for hidden ones. A linked folder is searched if
/// `may_follow` says so.
pub fn files_under(
    folder: &Path,
    extension: &str,
    may_follow: impl Fn(&Path) -> bool,
) -> Result<Listing, Error> {
    let cannot_search = |cause: &dyn std::fmt::Display| {
        Error::plain(
            ErrorKind::Options,
            format!("cannot search `{}`: {cause}", display_path(folder)),
        )
    };
    let not_followed = |link: &Path, reason: &str| {
        Diagnostic::from(Problem::warning(
            None,
            format!("the link `{}` is not followed: {reason}", display_path(link)),
        ))
    };
    let mut listing = Listing::default();
    let mut linked_folders = 0;
    let mut entries =
        WalkDir::new(folder).min_depth(1).follow_links(true).sort_by_file_name().into_iter();
    while let Some(entry) = entries.next() {
        match entry {
            Ok(entry) if entry.file_type().is_dir() => {
                if is_hidden(entry.path()) {
                    entries.skip_current_dir();
                } else if entry.path_is_symlink() && !may_follow(entry.path()) {
                    listing
                        .warnings
                        .push(not_followed(entry.path(), "it leads out of the sandbox"));
                    entries.skip_current_dir();
                } else if entry.path_is_symlink() {
                    linked_folders += 1;
                }
            }
            Ok(entry) if has_extension(entry.path(), extension) && !is_hidden(entry.path()) => {
                listing.files.push(entry.into_path())
            }
            Ok(_) => {}
            Err(error) => match error.path().filter(|path| *path != folder) {
                Some(path) if is_hidden(path) => {}
                Some(link) if error.loop_ancestor().is_some() => {
                    listing.warnings.push(not_followed(link, "it leads back to a folder above it"));
                }
                Some(link) if link.is_symlink() && has_extension(link, extension) => {
                    listing.files.push(link.to_owned())
                }
                Some(link) if link.is_symlink() && !link.exists() => {
                    listing.warnings.push(not_followed(link, "it leads nowhere"))
                }
                _ => return Err(cannot_search(&error)),
            },
        }
        if linked_folders > limits::LINKED_FOLDERS {
            return Err(cannot_search(&format!(
                "it leads through more than {} linked folders",
                limits::LINKED_FOLDERS
            )));
        }
    }
    Ok(listing)
}
