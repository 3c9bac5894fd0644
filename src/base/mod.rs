//! What every stage shares: errors, limits, progress, and all access to the host.

pub mod diagnostic;
pub mod error;
pub mod limits;
pub mod monitor;
pub mod output;
pub mod per_thread;
pub mod prefetch;
