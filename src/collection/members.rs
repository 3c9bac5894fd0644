//! The designs of one run, each with its work and its place.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::inputs::{Found, Inputs, place_under};
use super::names::{folded, slashed};
use super::work::Work;
use crate::base::diagnostic::{Diagnostic, display_path};
use crate::base::error::{Error, ErrorKind};

/// Why a picture is not deleted while its design is [out of reach](Members::is_out_of_reach).
pub const OUT_OF_REACH: &str = "its design may be behind a link that leads nowhere just now";

/// One design of one work.
#[derive(Clone, Debug)]
pub struct Member {
    pub found: Found,
    /// The designs of the inputs share one work, and so do those of a work's folder.
    pub work: Arc<Work>,
    /// Whether its work was listed, and is not that of the inputs.
    pub is_listed: bool,
    /// What its work's name calls it, if that has one.
    pub name: Option<String>,
    /// Its path from the root. One with a name need not lie there, and then has its file's name.
    pub relative: PathBuf,
}

impl Member {
    /// What people know it by: its name, or else its path from the root.
    pub fn label(&self) -> String {
        self.name.clone().unwrap_or_else(|| slashed(&self.relative))
    }

    /// The start of its files' paths: its name, or else the stem that `by_place` gives its design.
    pub fn stem(&self, by_place: &BTreeMap<PathBuf, String>) -> String {
        self.name.as_deref().map_or_else(|| by_place[&self.relative].clone(), with_doubled_at)
    }
}

/// The members of a run: those of the inputs in the order of their paths, and then those of each
/// work.
#[derive(Debug, Default)]
pub struct Members {
    pub list: Vec<Member>,
    /// The inputs, and the designs and folders of the works that have no name.
    pub unnamed: Inputs,
    /// The name and the folder of each work that has both.
    named_folders: Vec<(String, PathBuf)>,
    /// About links that were not followed.
    pub warnings: Vec<Diagnostic>,
}

impl Members {
    /// Searches the inputs, whose designs get the settings of `shared`, and the works.
    /// [`Members::place`] must follow.
    ///
    /// # Errors
    /// If a path does not exist or holds no design, or a name cannot be that of a file.
    pub fn find(inputs: &Inputs, shared: Work, works: &[Work]) -> Result<Self, Error> {
        let mut members = Self { unnamed: inputs.clone(), ..Self::default() };
        if works.is_empty() || !inputs.paths.is_empty() {
            members.add(inputs, shared, false)?;
        }
        let shared = Inputs { paths: Vec::new(), ..inputs.clone() };
        for work in works {
            let mut own = work.imports.as_ref().unwrap_or(&shared).clone();
            own.paths = vec![work.design.clone()];
            members.add(&own, work.clone(), true).map_err(|error| work.blame(error))?;
        }
        Ok(members)
    }

    fn add(&mut self, inputs: &Inputs, work: Work, is_listed: bool) -> Result<(), Error> {
        let name = work.name.as_deref().map(checked_name).transpose()?;
        let (designs, warnings) = inputs.search_strictly()?;
        self.warnings.extend(warnings);
        match &name {
            None if is_listed => self.unnamed.paths.push(work.design.clone()),
            Some(name) if designs.iter().any(|found| found.path() != work.design) => {
                self.named_folders.push((name.clone(), work.design.clone()));
            }
            _ => {}
        }
        let work = Arc::new(work);
        for found in designs {
            let name = name.as_ref().map(|name| match found.path().strip_prefix(&work.design) {
                Ok(rest) if rest != Path::new("") => {
                    format!("{name}/{}", slashed(&rest.with_extension("")))
                }
                _ => name.clone(),
            });
            self.list.push(Member {
                found,
                work: work.clone(),
                is_listed,
                name,
                relative: PathBuf::new(),
            });
        }
        Ok(())
    }

    /// The designs that are named after their place under the root.
    pub fn without_names(&self) -> impl Iterator<Item = &Member> {
        self.list.iter().filter(|member| member.name.is_none())
    }

    /// The deepest folder that holds all designs without a name or, if there are none, all designs.
    pub fn common_folder(&self) -> Result<PathBuf, Error> {
        if self.unnamed.paths.is_empty() {
            Inputs::new(self.list.iter().map(|member| &member.work.design)).common_folder()
        } else {
            self.unnamed.common_folder()
        }
    }

    /// Gives each its place under a real root, in an order that is the same on every machine. A
    /// design that the inputs reach twice counts once.
    ///
    /// # Errors
    /// The first design without a name that does not lie under the root.
    pub fn place(&mut self, root: &Path) -> Result<(), PathBuf> {
        let places = place_under(root, self.list.iter().map(|member| &member.found));
        for (member, place) in self.list.iter_mut().zip(places) {
            let path = member.found.path();
            let elsewhere = member.name.as_ref().and(path.file_name()).map(PathBuf::from);
            member.relative = place.or(elsewhere).ok_or_else(|| path.to_owned())?;
        }
        let is_one_work = |first: &Member, second: &Member| Arc::ptr_eq(&first.work, &second.work);
        for work in self.list.chunk_by_mut(is_one_work) {
            work.sort_by_cached_key(|member| (slashed(&member.relative), member.relative.clone()));
        }
        self.list.dedup_by(|second, first| {
            is_one_work(first, second)
                && first.relative == second.relative
                && first.name == second.name
        });
        Ok(())
    }

    /// The [stem](Member::stem) of each member.
    ///
    /// # Errors
    /// If the files of a listed work would be those of another member, on any disk.
    pub fn stems(&self, by_place: &BTreeMap<PathBuf, String>) -> Result<Vec<String>, Error> {
        let stems: Vec<String> = self.list.iter().map(|member| member.stem(by_place)).collect();
        let mut owners = HashMap::new();
        for (member, stem) in self.list.iter().zip(&stems) {
            if let Some(other) = owners.insert(folded(stem), member).filter(|_| member.is_listed) {
                let [first, second] = [other, member].map(|own| display_path(own.found.path()));
                let name = stem.escape_debug();
                let message =
                    format!("two works, of `{first}` and of `{second}`, are both called `{name}`");
                return Err(
                    Error::plain(ErrorKind::Options, message).hint("give each a name of its own")
                );
            }
        }
        Ok(stems)
    }

    /// Whether the design of a picture with this path from its gallery or suite would lie behind a
    /// link that leads nowhere, as it does while a disk is not mounted.
    pub fn is_out_of_reach(&self, root: &Path, picture: &str) -> bool {
        let in_works = self.named_folders.iter().filter_map(|(name, folder)| {
            Some(folder.join(Path::new(picture).strip_prefix(name).ok()?))
        });
        let is_broken = |above: &Path| above.is_symlink() && !above.exists();
        in_works.chain([root.join(picture)]).any(|place| place.ancestors().any(is_broken))
    }
}

/// A stem with each `@` in its last part doubled.
pub fn with_doubled_at(stem: &str) -> String {
    let (folders, name) = stem.split_at(stem.rfind('/').map_or(0, |slash| slash + 1));
    format!("{folders}{}", name.replace('@', "@@"))
}

/// A work's name with `/` between its parts, if it can name files inside a folder on every system.
pub fn checked_name(name: &str) -> Result<String, Error> {
    let name = name.replace('\\', "/");
    let parts = || name.split('/');
    let reason = if parts().any(str::is_empty) {
        "be empty, or start or end with `/`"
    } else if parts().any(|part| part.starts_with('.')) {
        "have a part that starts with a dot"
    } else if name.contains(|c: char| c.is_control() || "<>:\"|?*".contains(c)) {
        "hold a control character or any of < > : \" | ? *"
    } else if parts().any(|part| part.len() > 200) {
        "have a part of more than 200 bytes"
    } else if parts().any(|part| part.eq_ignore_ascii_case("_gallery")) {
        "be `_gallery`, which is where a gallery keeps its records"
    } else {
        return Ok(name);
    };
    Err(Error::plain(
        ErrorKind::Options,
        format!("a work's name is that of its files, and so cannot {reason}"),
    ))
}
