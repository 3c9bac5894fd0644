//! Whether variation codes draw the same pictures after an upgrade.
//!
//! A statement that is hashed differently changes the random numbers of the rest of its rule, and
//! of every shape that is called from there on. Codes are kept if none of those numbers is used.

use std::collections::BTreeSet;

use super::shapes::{Callers, adjustment_of, callee, definition, is_random, statements};
use crate::syntax::load::Unit;
use crate::syntax::tree::{File, ItemKind, Name, Statement, StatementKind};

/// Whether a statement itself may use a random number.
fn samples(statement: &Statement) -> bool {
    let terms = adjustment_of(statement).into_iter().flat_map(|adjustment| &adjustment.terms);
    terms.flat_map(|term| &term.args).any(is_random)
        || match &statement.kind {
            StatementKind::Call { shape, .. } => is_random(shape),
            StatementKind::Loop(repeat) => is_random(&repeat.bounds),
            StatementKind::Operation { args, .. } => args.iter().any(is_random),
            _ => true,
        }
}

/// The shapes of a design and its imports that make a random choice, or lead to one that does.
fn random_shapes(unit: &Unit) -> BTreeSet<String> {
    let (mut callers, mut defined, mut choosing) =
        (Callers::default(), BTreeSet::new(), Vec::new());
    for (name, body) in unit.items.iter().filter_map(definition) {
        let (shape, body) = (unit.qualified(name), statements(body));
        if !defined.insert(shape.clone()) || body.iter().any(|statement| samples(statement)) {
            choosing.push(shape.clone());
        }
        for name in body.into_iter().filter_map(callee) {
            callers.add(shape.clone(), unit.qualified(name));
        }
    }
    callers.leading_to(choosing)
}

/// Whether codes are kept for a file of this design, if the items and statements that start at
/// these offsets are hashed differently.
pub fn are_kept(tree: &File, unit: &Unit, rehashed: &BTreeSet<u32>) -> bool {
    let random = random_shapes(unit);
    let is_random_shape = |name: &Name| random.contains(&*name.key());
    let is_rehashed = |statement: &Statement| rehashed.contains(&statement.span.start);
    // A path runs on the random numbers of the rule that calls it.
    let rehashed_paths: BTreeSet<_> = (tree.items.iter())
        .filter(|item| matches!(item.kind, ItemKind::Path { .. }))
        .filter_map(definition)
        .filter(|(_, body)| statements(body).into_iter().any(is_rehashed))
        .map(|(name, _)| name.key())
        .collect();
    let is_library = !tree.items.iter().any(|item| matches!(item.kind, ItemKind::Start { .. }));
    let keeps = |body| {
        let mut has_changed = false;
        statements(body).into_iter().all(|statement| {
            let name = callee(statement);
            has_changed |= is_rehashed(statement);
            let is_kept =
                !(has_changed && (samples(statement) || name.is_some_and(is_random_shape)));
            has_changed |= name.is_some_and(|name| rehashed_paths.contains(&name.key()));
            is_kept
        })
    };
    (!is_library || rehashed_paths.is_empty())
        && tree.items.iter().all(|item| match &item.kind {
            ItemKind::Start { shape, .. } => {
                !(rehashed.contains(&item.span.start) && is_random_shape(shape))
            }
            _ => definition(item).is_none_or(|(_, body)| keeps(body)),
        })
}
