//! The least radii that satisfy all calls, by policy iteration.
//!
//! A recursion that shrinks by 0.9999 would need a million rounds of plain iteration. Here each node
//! instead picks the call that reaches furthest, the radii of those picks are solved for in closed
//! form, and the picks are improved until none can be. The radii only ever rise.

use super::graph::{Edge, Node};
use super::map::Spread;
use crate::base::budget::Budget;
use crate::base::error::Failure;

/// A call must reach further by this factor to be picked, so that the rounding of a plain turn does
/// not look like growth.
const TOLERANCE: f64 = 1.0 + 1e-12;
/// Calls and nodes looked at in all, after which nothing is bounded.
const MOST_VISITS: usize = 30_000_000;

/// The radius of each node.
pub fn least_radii(nodes: &[Node], budget: &Budget) -> Result<Vec<f64>, Failure> {
    let mut radii: Vec<f64> = nodes.iter().map(|node| node.own).collect();
    let mut picks = vec![None; nodes.len()];
    let visits: usize = nodes.iter().map(|node| 1 + node.edges.len()).sum();
    for _ in 0..MOST_VISITS / visits.max(1) {
        budget.check()?;
        let mut has_risen = false;
        // Callees mostly come after their callers.
        for (place, node) in nodes.iter().enumerate().rev() {
            for edge in &node.edges {
                let radius = edge.spread.of(radii[edge.callee]);
                if radius > radii[place] * TOLERANCE {
                    (radii[place], picks[place], has_risen) = (radius, Some(*edge), true);
                }
            }
        }
        if !has_risen {
            return Ok(radii);
        }
        follow(&picks, &mut radii);
    }
    Ok(vec![f64::INFINITY; nodes.len()])
}

/// Raises each radius to what its node reaches if every node makes only the call that it has picked.
fn follow(picks: &[Option<Edge>], radii: &mut [f64]) {
    let mut is_seen = vec![false; picks.len()];
    let mut chain: Vec<(usize, Edge)> = Vec::new();
    for first in 0..picks.len() {
        let mut place = first;
        while let (false, Some(edge)) = (std::mem::replace(&mut is_seen[place], true), picks[place])
        {
            chain.push((place, edge));
            place = edge.callee;
        }
        if let Some(start) = chain.iter().position(|link| link.0 == place) {
            let round =
                chain[start..].iter().fold(Spread::NONE, |all, link| all.then(link.1.spread));
            // Each pick raised a radius, so a cycle of picks that does not shrink raises it for ever.
            let radius =
                if round.gain < 1.0 { round.offset / (1.0 - round.gain) } else { f64::INFINITY };
            radii[place] = radii[place].max(radius);
        }
        for (place, edge) in chain.drain(..).rev() {
            radii[place] = radii[place].max(edge.spread.of(radii[edge.callee]));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A callee, an offset and a gain.
    type Call = (usize, f64, f64);

    /// Each node is its own radius and its calls.
    fn solve(nodes: &[(f64, &[Call])]) -> Vec<f64> {
        let edge = |&(callee, offset, gain)| Edge { callee, spread: Spread { offset, gain } };
        let nodes = nodes.iter().map(|&(own, edges)| Node {
            shape: None,
            args: Vec::new(),
            own,
            edges: edges.iter().map(edge).collect(),
        });
        least_radii(&nodes.collect::<Vec<_>>(), &Budget::unlimited()).unwrap()
    }

    #[test]
    fn the_radii_are_the_least_that_hold_every_call() {
        let slow = 1.0 - 1.0 / 1048576.0;
        assert_eq!(solve(&[(1.0, &[(0, 10.0, 0.5), (0, 1.0, slow)])]), [1048576.0]);
        assert_eq!(solve(&[(0.0, &[(1, 1.0, 2.0)]), (1.0, &[(0, 1.0, 0.25)])]), [6.0, 2.5]);
        assert_eq!(solve(&[(3.0, &[(0, 0.0, 1.0 + f64::EPSILON), (0, 1.0, 0.5)])]), [3.0]);
    }

    #[test]
    fn a_move_that_does_not_shrink_has_no_bound_and_neither_have_its_callers() {
        let found = solve(&[(1.0, &[(1, 0.0, 0.0)]), (1.0, &[(1, 0.01, 1.0)]), (2.0, &[])]);
        assert_eq!(found, [f64::INFINITY, f64::INFINITY, 2.0]);
    }
}
