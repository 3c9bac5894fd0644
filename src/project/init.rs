//! Writing a first project file.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;
use std::path::{Path, PathBuf};

use super::designs::name_of;
use super::file::Project;
use super::keys::VERSION;
use crate::api::design::Loader;
use crate::base::diagnostic::display_path;
use crate::base::error::{Error, ErrorKind};
use crate::base::files::Guard;
use crate::collection::inputs::{Found, Inputs, real_folder};
use crate::collection::names::folded;
use crate::collection::toml::quoted;
use crate::golden::way_between;

impl Project {
    /// Writes a first project file at `path`, or in that folder, with a work and a seed for each
    /// design of the inputs that has something to draw. It gives the file and its number of works.
    ///
    /// # Errors
    /// [`ErrorKind::Options`] if the file exists or there is no design, and [`ErrorKind::Io`] if it
    /// cannot be written.
    pub fn init(path: impl AsRef<Path>, inputs: &Inputs) -> Result<(PathBuf, usize), Error> {
        let path = Self::file_at(path.as_ref());
        if path.symlink_metadata().is_ok() {
            let message = format!("`{}` exists already", display_path(&path));
            let error = Error::plain(ErrorKind::Options, message);
            return Err(error.hint("add works to it in an editor, or move it away first"));
        }
        let folder = real_folder(path.parent().unwrap_or(&path))?;
        let (mut designs, _) = inputs.search_strictly()?;
        // A design with a mistake is a work all the same, but a library is none.
        designs.retain(|found| !found.load(Loader::new()).is_ok_and(|design| !design.has_start()));
        let mut ways =
            designs.iter().map(|own| way_to(own, &folder)).collect::<Result<Vec<_>, _>>()?;
        let mut seen = HashSet::new();
        ways.retain(|way| seen.insert(way.clone()));
        if ways.is_empty() {
            return Err(Error::plain(ErrorKind::Options, "no design has anything to draw"));
        }
        let real_imports = inputs.import_folders.iter().map(|own| real_folder(own));
        let imports = real_imports.map(|real| Ok(way_between(&folder, &real?)));
        let imports = imports.collect::<Result<Vec<_>, Error>>()?;
        let title = folder.file_name().unwrap_or_default().to_string_lossy();
        Guard::default().create(&path, first_text(&title, &imports, &ways).as_bytes())?;
        Ok((path, ways.len()))
    }
}

/// The way from a real folder to a design, with `/` between its parts.
fn way_to(design: &Found, from: &Path) -> Result<String, Error> {
    let path = design.path();
    let (folder, name) = (path.parent().unwrap_or(path), path.file_name().unwrap_or_default());
    let down = crate::collection::inputs::way_down(from, folder);
    let folder = down.map_or_else(|| real_folder(folder), |down| Ok(from.join(down)))?;
    let name = name.to_str().ok_or_else(|| {
        let message = format!("a project file cannot spell the name `{}`", display_path(path));
        Error::plain(ErrorKind::Options, message).hint("rename it")
    })?;
    Ok(match way_between(from, &folder).as_str() {
        "" | "." => name.to_owned(),
        way => format!("{way}/{name}"),
    })
}

/// The file for these designs and folders of imports.
fn first_text(title: &str, imports: &[String], designs: &[String]) -> String {
    let mut text = format!(
        "# `cfdg batch` draws these works into a gallery. `cfdg test` holds them to their goldens.\n\
         version = {VERSION}\ntitle = {}\ngallery = \"gallery\"\ngoldens = \"goldens\"\n\n\
         # Any setting can stand here, or in a work.\n[defaults]\nsize = 800\n",
        quoted(title)
    );
    if !imports.is_empty() {
        let folders: Vec<_> = imports.iter().map(|own| quoted(own)).collect();
        let _ = writeln!(text, "import_folders = [{}]", folders.join(", "));
    }
    let plain_name = |design: &str| name_of(design.rsplit('/').next().unwrap_or(design).as_ref());
    let mut uses = HashMap::<_, usize>::new();
    designs.iter().for_each(|own| *uses.entry(folded(&plain_name(own))).or_default() += 1);
    let mut taken = HashSet::new();
    for design in designs {
        // Designs of one name are told apart by their folders, or else by a number.
        let plain = plain_name(design);
        let long = name_of(design.trim_start_matches("../").as_ref());
        let first = if uses[&folded(&plain)] == 1 { plain.clone() } else { long };
        let numbered = (2..).map(|number| format!("{first}-{number}"));
        let is_free = |name: &String| {
            (*name == first || !uses.contains_key(&folded(name))) && taken.insert(folded(name))
        };
        let name = std::iter::once(first.clone()).chain(numbered).find(is_free).unwrap_or_default();
        let _ = write!(
            text,
            "\n[[work]]\nname = {}\ndesign = {}\nseed = \"1\"\n",
            quoted(&name),
            quoted(design)
        );
    }
    text
}
