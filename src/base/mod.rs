//! What every stage shares: errors, limits and progress, and all access to the host.
//!
//! No other folder of the library reads the clock, starts a thread or a process, asks how much
//! memory there is, or changes a file. A port to another host changes only this folder.

pub mod advice;
pub mod budget;
pub mod clock;
pub mod diagnostic;
pub mod error;
pub mod files;
pub mod invariant;
pub mod limits;
pub mod memory;
pub mod monitor;
pub mod per_thread;
mod pool;
pub mod prefetch;
pub mod process;
pub mod sorting;
pub mod threads;
pub mod tuning;
pub mod unicode;
