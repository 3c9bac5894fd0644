//! Showing that an upgrade changes no picture, by drawing both versions.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::names::{self, Names};
use super::shapes::definition;
use crate::api::design::{Design, Loader};
use crate::api::options::Options;
use crate::base::error::{Error, ErrorKind};
use crate::model::primitive::Primitive;
use crate::random::{Chance, Seed};
use crate::source::{Imports, decode};
use crate::syntax::tree::{File, Version};

/// The maximum of shapes of each picture, unless the options have one.
const MOST_SHAPES: u64 = 200_000;
/// The seeds that are drawn.
const SEEDS: [&str; 2] = ["1", "2"];

/// Whether two designs give the same pixels. An error of the new one is a difference, unless it
/// comes from a limit.
pub fn draw_alike(
    [old, new]: [&Design; 2],
    chance: Chance,
    options: &Options,
) -> Result<bool, Error> {
    let max_shapes = options.max_shapes.or(Some(MOST_SHAPES));
    let options = Options { chance, max_shapes, ..options.clone() };
    let pixels = |design: &Design| {
        let drawing = design.draw(&options)?;
        Ok::<_, Error>((drawing.size(), drawing.pixels()?.to_rgba16()))
    };
    let expected = pixels(old)?;
    match pixels(new) {
        Err(error) if matches!(error.kind(), ErrorKind::Design | ErrorKind::Render) => Ok(false),
        found => Ok(found? == expected),
    }
}

/// Whether two designs give the same pixels with each seed.
pub fn seeds_draw_alike(designs: [&Design; 2], options: &Options) -> Result<bool, Error> {
    for seed in SEEDS {
        if !draw_alike(designs, Seed::new(seed).into(), options)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Text that gives a library a picture: a start shape that calls each of its shapes, and a square
/// for each shape that it leaves to its importer.
pub fn specimen(tree: &File, names: &Names, design: &Design) -> String {
    let unit = design.unit();
    let defined: BTreeSet<_> =
        unit.items.iter().filter_map(definition).map(|(name, _)| unit.qualified(name)).collect();
    let is_missing = |name: &&str| {
        let is_built_in = *name == "STROKE" || Primitive::NAMED.iter().any(|(_, own)| own == name);
        name.is_ascii() && !is_built_in && !defined.contains(*name)
    };
    let own: BTreeSet<_> =
        tree.items.iter().filter_map(definition).map(|(name, _)| name.key()).collect();
    let across = own.len().isqrt().max(1);
    let call = |(at, name)| format!("{name} [x {} y {}]\n", 3 * (at % across), 3 * (at / across));
    let calls: String = own.iter().enumerate().map(call).collect();
    let missing: BTreeSet<_> =
        names::written(tree).into_iter().map(|name| &*name.text).filter(is_missing).collect();
    let squares: String =
        missing.iter().map(|name| format!("shape {name} {{ SQUARE [] }}\n")).collect();
    let start = names.free("EveryShapeOfTheLibrary");
    format!(
        "startshape {start} [sat 0.5 b 0.5]\nshape {start} {{ CIRCLE [x -3]\n{calls} }}\n{squares}"
    )
}

/// Whether two paths lead to one file.
fn is_same_file(first: &Path, second: &Path) -> bool {
    same_file::is_same_file(first, second).unwrap_or(false)
}

/// Imports in which one file has new bytes.
struct Upgraded {
    imports: Arc<dyn Imports>,
    path: PathBuf,
    bytes: Vec<u8>,
}

impl Imports for Upgraded {
    fn find(&self, name: &str, importer: &Path) -> io::Result<Option<PathBuf>> {
        self.imports.find(name, importer)
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if is_same_file(path, &self.path) {
            Ok(self.bytes.clone())
        } else {
            self.imports.read(path)
        }
    }
}

/// The designs in the folder of a file whose text has its name, in order.
fn mentioning(loader: &Loader, path: &Path) -> Vec<PathBuf> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let folder = path.parent().unwrap_or(Path::new(""));
    let entries = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
    let mentions = |other: &PathBuf| {
        let text = || decode(&loader.imports.read(other).unwrap_or_default()).text.to_lowercase();
        other.extension().is_some_and(|own| own.eq_ignore_ascii_case("cfdg"))
            && !is_same_file(other, path)
            && text().contains(stem.trim_end_matches("_v2"))
    };
    // A link may lead out of the sandbox.
    let files = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file()));
    let mut found: Vec<_> =
        files.map(|entry| folder.join(entry.file_name())).filter(mentions).collect();
    found.sort();
    found
}

/// The designs beside this file that import it in version 2.
pub fn old_importers(loader: &Loader, path: &Path) -> Vec<PathBuf> {
    let imports_it = |design: Design| {
        let unit = design.unit();
        let own = unit.sources.iter().filter(|source| is_same_file(&source.path, path));
        let mut origins = own.filter_map(|source| Some(unit.origin(source.imported_at?)));
        origins.any(|origin| origin.depth == 1 && origin.version == Version::Two)
    };
    let mut found = mentioning(loader, path);
    found.retain(|other| loader.load(other).is_ok_and(imports_it));
    found
}

/// A design beside this file that imports it, and whose picture its new bytes would change.
pub fn changed_importer(
    loader: &Loader,
    path: &Path,
    bytes: &[u8],
    options: &Options,
) -> Result<Option<PathBuf>, Error> {
    let upgraded =
        Upgraded { imports: loader.imports.clone(), path: path.into(), bytes: bytes.into() };
    let new_loader = loader.clone().imports(upgraded);
    for importer in mentioning(loader, path) {
        // One that has no picture has none to lose.
        let Ok(old) = loader.load(&importer) else { continue };
        if !old.has_start() || !old.unit().sources.iter().any(|own| is_same_file(&own.path, path)) {
            continue;
        }
        let Ok(new) = new_loader.load(&importer) else { return Ok(Some(importer)) };
        match seeds_draw_alike([&old, &new], options) {
            Ok(false) => return Ok(Some(importer)),
            Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error),
            _ => {}
        }
    }
    Ok(None)
}
