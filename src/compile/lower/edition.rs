//! The one table from a generator to the way in which it reads and compiles a design.

use std::sync::OnceLock;

use super::v2_2::Version22;
use super::walk::{Version3, Walk};
use crate::base::budget::Budget;
use crate::base::diagnostic::Problem;
use crate::compile::dialect::{Dialect, Today, V22, V308, V309};
use crate::random::Generator;
use crate::syntax::load::Unit;
use crate::syntax::v2_2::reread;

/// Reads the texts of a unit again. Every span keeps its meaning.
type Reread = fn(&Unit, &Budget) -> Result<Unit, Vec<Problem>>;

/// How one version of Context Free compiles.
#[derive(Clone, Copy)]
pub struct Edition {
    pub dialect: &'static dyn Dialect,
    pub walk: &'static dyn Walk,
    /// Its own reading of the files, if it has one.
    pub reread: Option<Reread>,
}

/// The table, once [`link_old_editions`] has been called.
static LINKED: OnceLock<fn(Generator) -> Edition> = OnceLock::new();

/// Makes the old generators part of a program for WebAssembly.
pub fn link_old_editions() {
    LINKED.get_or_init(|| table);
}

/// The edition of any generator.
fn table(generator: Generator) -> Edition {
    match generator {
        Generator::Standard | Generator::V340 => Edition::TODAY,
        Generator::V309 => Edition { dialect: &V309, ..Edition::TODAY },
        Generator::V308 => Edition { dialect: &V308, ..Edition::TODAY },
        Generator::V22 | Generator::V22PowerPc => {
            Edition { dialect: &V22, walk: &Version22, reread: Some(reread) }
        }
    }
}

impl Edition {
    pub const TODAY: Self = Self { dialect: &Today, walk: &Version3, reread: None };

    /// The edition of a generator. WebAssembly has the old ones only if the program asks for them.
    pub fn of(generator: Generator) -> Result<Self, Problem> {
        if !cfg!(target_family = "wasm") {
            return Ok(table(generator));
        }
        let linked = LINKED.get().map(|table| table(generator));
        linked
            .or((!generator.is_old()).then_some(Self::TODAY))
            .ok_or_else(|| Problem::error(None, "this build leaves out the old generators"))
    }
}
