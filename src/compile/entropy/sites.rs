//! Under a seed, names each place that samples random numbers in a way that edits elsewhere leave
//! alone.
//!
//! A site is the n-th statement *of its role that needs one* in its rule, and within that, the n-th
//! term of its kind. So a new primitive, a new colour term or a changed number renumbers no call of
//! a rule. Pictures stored with a seed depend on every number here.

use std::collections::HashMap;

use super::marks;
use crate::base::diagnostic::Span;
use crate::compile::emit::{Code, Fragment};
use crate::program::{Instr, Pc};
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

/// One place in a rule that samples random numbers.
pub struct Site {
    place: Place,
    /// How many terms of each kind have had a site within it.
    terms: HashMap<u64, u64>,
}

impl Site {
    /// A site with no terms yet.
    fn at(place: Place) -> Self {
        Self { place, terms: HashMap::new() }
    }

    /// Where a called shape's seed comes from.
    pub fn seed(&self) -> Self {
        Self::at(self.place.branch(0))
    }

    /// The site of its next term of this kind.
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
    depth: u64,
}

impl Sites {
    /// A count that gives no sites at all unless the program is for a seed.
    pub fn new(is_seeded: bool) -> Self {
        Self { is_seeded, counts: HashMap::new(), depth: 0 }
    }

    /// Starts the count again for another body.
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

    /// Gives the code from `start` on a site of its own, if it samples.
    pub fn attach(&mut self, code: &mut Code, start: Pc, role: Role, span: Span) {
        if self.is_seeded {
            let fragment = code.cut(start);
            let site = self.next(role, fragment.may_sample());
            paste(code, fragment, site.as_ref(), span);
        }
    }

    /// Notes that a loop or a transform opens.
    pub fn enter_loop(&mut self) {
        self.depth += 1;
    }

    /// Notes that the innermost loop or transform closes.
    pub fn leave_loop(&mut self) {
        self.depth -= 1;
    }

    /// Gives the coming pass of a loop or transform a place of its own.
    pub fn branch(&self, code: &mut Code, span: Span) {
        if self.is_seeded {
            code.emit(Instr::Branch(self.depth), span);
        }
    }
}

/// Emits the reseeding of the stream at a site, if there is one.
pub fn reseed(code: &mut Code, site: Option<&Site>, span: Span) {
    if let Some(site) = site {
        code.emit(Instr::Reseed(site.place.0), span);
    }
}

/// Pastes a fragment, with the stream reseeded at its site if it samples.
pub fn paste(code: &mut Code, fragment: Fragment, site: Option<&Site>, span: Span) {
    reseed(code, site.filter(|_| fragment.may_sample()), span);
    code.paste(fragment);
}
