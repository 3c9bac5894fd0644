//! Finding the designs that `batch` and `test` work on, and working through them side by side.

use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use cfdg::ErrorKind;
use walkdir::WalkDir;

use crate::exit::Exit;

/// A design, and its name among the outputs.
#[derive(Clone, Debug)]
pub struct Found {
    /// As the user would type it.
    pub path: PathBuf,
    /// From the folder that holds all inputs, with `/` between its parts.
    pub relative: String,
    /// `relative` without its extension. No two are equal, even in a file system that ignores letter case.
    pub stem: String,
}

pub struct Inputs {
    /// The deepest folder that holds all inputs.
    pub root: PathBuf,
    /// In an order that is the same on every machine.
    pub designs: Vec<Found>,
}

pub fn slashed(path: &Path) -> String {
    path.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
}

/// The files with this extension in a folder and those under it, but for hidden ones.
pub fn files_under(folder: &Path, extension: &str) -> Result<Vec<PathBuf>, Exit> {
    let is_shown =
        |entry: &walkdir::DirEntry| entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.');
    let mut files = Vec::new();
    for entry in WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(is_shown) {
        let path =
            entry.map_err(|cause| Exit::usage(format!("cannot search `{}`: {cause}", folder.display())))?.into_path();
        if path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension)) && path.is_file() {
            files.push(path);
        }
    }
    Ok(files)
}

pub fn find(inputs: &[PathBuf]) -> Result<Inputs, Exit> {
    let (mut root, mut all) = (None::<PathBuf>, Vec::new());
    for input in inputs {
        let missing = |cause| Exit::usage(format!("cannot read `{}`: {cause}", input.display()));
        let given = if input.is_dir() {
            input
        } else {
            input.metadata().map(|_| input.parent().unwrap_or(input)).map_err(missing)?
        };
        let folder = Path::new(".").join(given).canonicalize().map_err(missing)?;
        for path in if input.is_dir() { files_under(input, "cfdg")? } else { vec![input.clone()] } {
            all.push((folder.join(path.strip_prefix(given).unwrap_or(&path)), path));
        }
        root = Some(root.map_or(folder.clone(), |root| {
            root.ancestors().find(|shared| folder.starts_with(shared)).unwrap_or(Path::new("")).to_owned()
        }));
    }
    if all.is_empty() {
        return Err(Exit::usage("there is no `.cfdg` file in the inputs"));
    }
    let root = root.unwrap_or_default();
    let plain = |full: &Path| {
        full.strip_prefix(&root)
            .unwrap_or(full)
            .components()
            .filter(|part| matches!(part, std::path::Component::Normal(_)))
            .collect::<PathBuf>()
    };
    all.sort_by_cached_key(|(full, _)| (slashed(&plain(full)), full.clone()));
    all.dedup_by(|second, first| first.0 == second.0);
    let mut taken = HashSet::new();
    let name = |(full, path): (PathBuf, PathBuf)| {
        let wanted = slashed(&plain(&full).with_extension(""));
        let mut choices = std::iter::once(wanted.clone()).chain((2..).map(|count: u32| format!("{wanted}~{count}")));
        Found {
            path,
            relative: slashed(&plain(&full)),
            stem: choices.find(|stem| taken.insert(stem.to_lowercase())).unwrap_or_default(),
        }
    };
    Ok(Inputs { designs: all.into_iter().map(name).collect(), root })
}

/// Why one of many items failed.
#[derive(Clone, Debug)]
pub struct Fault {
    pub kind: Option<ErrorKind>,
    pub text: String,
}

impl Fault {
    pub fn plain(text: impl std::fmt::Display) -> Self {
        Self { kind: None, text: format!("error: {text}") }
    }
}

impl From<cfdg::Error> for Fault {
    fn from(error: cfdg::Error) -> Self {
        Self { kind: Some(error.kind()), text: format!("{error:#}") }
    }
}

/// Works on `threads` items at once, and gives the results in order. `work` is told how much memory it may use.
///
/// An item gets an equal share of the memory, and if that is too little, all of it once the others are done.
/// The threads are plain ones, so that an item's time limit never includes another's work.
pub fn side_by_side<I: Sync, T: Send>(
    items: &[I],
    threads: usize,
    memory: u64,
    work: impl Fn(&I, u64) -> Result<T, Fault> + Sync,
) -> Vec<Result<T, Fault>> {
    let guarded = |item, memory| {
        catch_unwind(AssertUnwindSafe(|| work(item, memory)))
            .unwrap_or_else(|_| Err(Fault::plain("cfdg crashed on this design; please report it")))
    };
    let (next, threads) = (AtomicUsize::new(0), threads.min(items.len()).max(1));
    let take_turns = || -> Vec<_> {
        let places = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        places.map_while(|place| Some((place, guarded(items.get(place)?, memory / threads as u64)))).collect()
    };
    let mut results: Vec<_> = std::thread::scope(|scope| {
        let helpers: Vec<_> =
            (1..threads).filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, take_turns).ok()).collect();
        take_turns().into_iter().chain(helpers.into_iter().filter_map(|helper| helper.join().ok()).flatten()).collect()
    });
    results.sort_by_key(|&(place, _)| place);
    let retry = |(place, result): (usize, Result<T, Fault>)| match result {
        Err(Fault { kind: Some(ErrorKind::Memory), .. }) if threads > 1 => guarded(&items[place], memory),
        result => result,
    };
    results.into_iter().map(retry).collect()
}

/// Writes a file whole or not at all, and makes its folder if need be.
pub fn save(path: &Path, bytes: &[u8]) -> Result<(), Fault> {
    make_folder_for(path)?;
    cfdg::write_atomically(path, |writer| {
        writer.write_all(bytes).map_err(|cause| Fault::plain(format!("cannot write `{}`: {cause}", path.display())))
    })
}

pub fn make_folder_for(path: &Path) -> Result<(), Fault> {
    let folder = path.parent().unwrap_or(Path::new(""));
    std::fs::create_dir_all(folder)
        .map_err(|cause| Fault::plain(format!("cannot make the folder `{}`: {cause}", folder.display())))
}

impl From<Fault> for Exit {
    fn from(fault: Fault) -> Self {
        Self::failure(fault.text.trim_start_matches("error: "))
    }
}
