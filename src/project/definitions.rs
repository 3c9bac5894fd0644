//! Finds the definitions of a project file that no design could take.

use std::io;
use std::path::{Path, PathBuf};

use crate::api::settings::given::Given;
use crate::base::budget::Budget;
use crate::base::error::{Error, ErrorKind};
use crate::source::Imports;
use crate::syntax::Lookalikes;
use crate::syntax::load::{Input, load};

/// Keeps the check from reading any file.
struct NoImports;

impl Imports for NoImports {
    fn find(&self, _name: &str, _importer: &Path) -> io::Result<Option<PathBuf>> {
        Ok(None)
    }

    fn read(&self, _path: &Path) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::NotFound.into())
    }
}

/// Checks the syntax of a definition. Whether its names exist depends on the design. It must be
/// wrong however its characters are read, since a loader tries each way. The parser needs a
/// deep stack.
pub fn check(definition: &str) -> Result<(), Error> {
    let input = Input { overrides: vec![definition.to_owned()], ..Input::default() };
    let mut first = None;
    for way in [Lookalikes::Letters, Lookalikes::Symbols, Lookalikes::SymbolsOrNothing] {
        let unit = load(&input, &NoImports, way, &Budget::unlimited())?;
        match unit.problems.into_iter().find(|problem| problem.is_error()) {
            Some(problem) if !unit.lacks_import => first = first.or(Some(problem)),
            _ => return Ok(()),
        }
    }
    first.map_or(Ok(()), |mut problem| {
        problem.message = format!("in {}: {}", Given::Text(definition.to_owned()), problem.message);
        Err(Error::new(ErrorKind::Options, vec![problem.into()]))
    })
}
