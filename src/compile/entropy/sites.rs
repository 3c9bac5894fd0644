//! Under a seed, names each place that draws random numbers in a way that edits elsewhere leave
//! alone.
//!
//! A site is the n-th statement *of its role that needs one* in its rule, and within that, the n-th
//! term of its kind. So a new primitive, a new colour term or a changed number renumbers no call of
//! a rule. Pictures stored with a seed depend on every number here.

use std::collections::HashMap;

use super::marks;
use crate::base::diagnostic::Span;
use crate::compile::Compiler;
use crate::compile::emit::code::Fragment;
use crate::program::Instr;
use crate::random::Place;
use crate::syntax::tree::TermKind;

/// The kind of a site. Each kind is counted apart, and the numbers are part of the seed format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    RuleCall = 1,
    Primitive = 2,
    PathCall = 3,
    Definition = 4,
    Condition = 5,
    Loop = 6,
    Transform = 7,
    PathStep = 8,
    Setting = 9,
}

/// One place in a rule that draws random numbers.
pub struct Site {
    place: Place,
    terms: HashMap<u64, u64>,
}

impl Site {
    fn at(place: Place) -> Self {
        Self { place, terms: HashMap::new() }
    }

    /// Where a called shape's seed comes from.
    pub fn seed(&self) -> Self {
        Self::at(self.place.branch(0))
    }

    pub fn term(&mut self, kind: TermKind) -> Self {
        let key = marks::term(kind).map_or(1, |mark| mark.0);
        let count = self.terms.entry(key).or_default();
        *count += 1;
        Self::at(self.place.branch(key).branch(*count))
    }
}

/// The count of the sites in the body that is being compiled.
pub struct Sites {
    is_seeded: bool,
    counts: HashMap<Role, u64>,
    /// How many loops and transforms are open.
    pub depth: u64,
}

impl Sites {
    pub fn new(is_seeded: bool) -> Self {
        Self { is_seeded, counts: HashMap::new(), depth: 0 }
    }

    pub fn restart(&mut self) {
        self.counts.clear();
    }

    /// The next site of a role, if this is a seeded program and the statement needs one.
    pub fn next(&mut self, role: Role, is_needed: bool) -> Option<Site> {
        (self.is_seeded && is_needed).then(|| {
            let count = self.counts.entry(role).or_default();
            *count += 1;
            Site::at(Place(role as u64).branch(*count))
        })
    }
}

impl Compiler<'_> {
    pub fn reseed(&mut self, site: Option<&Site>, span: Span) {
        if let Some(site) = site {
            self.code.emit(Instr::Reseed(site.place.0), span);
        }
    }

    /// Pastes code, with the stream reseeded at its site if it draws.
    pub fn place(&mut self, code: Fragment, site: Option<&Site>, span: Span) {
        self.reseed(site.filter(|_| code.may_sample()), span);
        self.code.paste(code);
    }

    /// Runs `compile`, and gives its code a site of its own if it draws.
    pub fn sited<T>(&mut self, role: Role, span: Span, compile: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.code.here();
        let result = compile(self);
        if self.sites.is_seeded {
            let code = self.code.cut(start);
            let site = self.sites.next(role, code.may_sample());
            self.place(code, site.as_ref(), span);
        }
        result
    }

    /// Gives the coming pass of a loop or transform a place of its own.
    pub fn branch_place(&mut self, span: Span) {
        if self.sites.is_seeded {
            self.code.emit(Instr::Branch(self.sites.depth), span);
        }
    }
}
