//! Speculative expansion: other threads run rules before their turn, and the committer replays
//! them.
//!
//! # The model
//!
//! Queued shapes are gathered into *blocks* of similar area. A *worker* takes a block, runs the
//! rule of each record in it, and writes down what the rules did as a list of *events*: a child was
//! queued, shapes were finished, the bounds grew. It goes on with the children that are large
//! enough to be due soon.
//!
//! The committer pops shapes in heap order. If a shape's block has been expanded, it replays that
//! shape's events, and applies the size test with the true bounds. If not, it runs the rule in
//! place, which is all that happens on one thread or with a narrow queue. A child that fails the
//! size test is dropped with all that was recorded under it.
//!
//! Work goes in *rounds*. In each, the workers expand the waiting blocks with the largest areas,
//! while this thread replays earlier rounds until it comes to a block that a worker still has; then
//! it helps. Scheduling decides only who runs a rule, and never what is committed.

mod block;
mod replay;
mod scheduler;
mod worker;

pub use replay::Pause;
pub use scheduler::{Driver, Scheduler};
pub use worker::Worker;
