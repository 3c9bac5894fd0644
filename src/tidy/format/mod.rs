//! The formatter. It changes only the blanks between a file's tokens and comments.
//!
//! [`tokens`] walks the tree and says what belongs in each gap, [`layout`] turns that into lines,
//! and the result is parsed again and compared.

mod expressions;
pub mod layout;
mod statements;
pub mod tokens;

use std::path::Path;

pub use statements::tokens_of;

use super::parsed::{ParsedFile, READINGS};
use crate::base::budget::Budget;
use crate::base::diagnostic::display_path;
use crate::base::error::{Error, ErrorKind};
use crate::source::Rewriter;
use crate::syntax::{is_lookalike, json};

/// A file in the one style. This recurses over the tree.
pub fn format(path: &Path, bytes: &[u8], budget: &Budget) -> Result<Vec<u8>, Error> {
    let old = ParsedFile::strictest(path, bytes, budget)?;
    let tokens = tokens_of(old.reading(budget), &old.tree)?;
    let new = layout::write(old.text(), &tokens, Rewriter::new(bytes, old.text()), budget)?;
    if new == bytes || is_same_design(&old, bytes, &new, budget)? {
        return Ok(new);
    }
    let message = format!("cannot format `{}`: its meaning would change", display_path(path));
    Err(Error::plain(ErrorKind::Design, message)
        .hint("look for pasted characters that are invisible, or only look like spaces"))
}

/// Whether the new bytes have the same characters but for blanks, and the same tree in every
/// reading that the compiler may choose.
fn is_same_design(
    old: &ParsedFile,
    old_bytes: &[u8],
    new_bytes: &[u8],
    budget: &Budget,
) -> Result<bool, Error> {
    let read = |bytes, lookalikes| match ParsedFile::new(old.path(), bytes, lookalikes, budget) {
        Err(error) if error.kind() == ErrorKind::Design => Ok(None),
        outcome => outcome.map(Some),
    };
    let is_same = |old: &ParsedFile| -> Result<bool, Error> {
        let Some(new) = read(new_bytes, old.lookalikes)? else { return Ok(false) };
        let shows = |c: &char| !(c.is_whitespace() || is_lookalike(*c));
        Ok(old.text().chars().filter(shows).eq(new.text().chars().filter(shows))
            && json::is_same_tree(&old.tree, &new.tree, budget)?)
    };
    if old.text().contains(is_lookalike) {
        for lookalikes in READINGS.into_iter().skip_while(|&own| own != old.lookalikes).skip(1) {
            if let Some(lenient) = read(old_bytes, lookalikes)?
                && !is_same(&lenient)?
            {
                return Ok(false);
            }
        }
    }
    is_same(old)
}
