//! The limit on work that leads to nothing, which `--max-work` sets.

use crate::base::error::Failure;
use crate::base::limits;

/// Two counts that rise as a design gets on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Advance {
    /// Rises with each shape that is queued.
    pub queued: u64,
    /// Rises only with what cannot go on for ever within the other limits, such as a shape that is
    /// stored.
    pub lasting: u64,
}

/// Counts the instructions since a design last got on.
///
/// Queueing a shape starts the count again. But a rule that only ever queues its own successor
/// would then run for ever, so a second count, with a higher limit, goes on until something lasting
/// happens.
#[derive(Debug)]
pub struct WorkMeter {
    limit: u64,
    last: Advance,
    since_queued: u64,
    since_lasting: u64,
}

impl WorkMeter {
    pub fn new(limit: u64) -> Self {
        Self { limit, last: Advance::default(), since_queued: 0, since_lasting: 0 }
    }

    /// Adds the work since the last call, and fails if a limit is passed.
    pub fn add(&mut self, work: u64, now: Advance) -> Result<(), Failure> {
        let last = std::mem::replace(&mut self.last, now);
        let has_lasted = now.lasting != last.lasting;
        self.since_lasting = if has_lasted { 0 } else { self.since_lasting + work };
        self.since_queued =
            if has_lasted || now.queued != last.queued { 0 } else { self.since_queued + work };
        let higher_limit = self
            .limit
            .saturating_mul(limits::QUEUEING_WORK_FACTOR)
            .min(limits::WORK)
            .max(self.limit);
        let passed = match (self.since_queued > self.limit, self.since_lasting > higher_limit) {
            (false, false) => return Ok(()),
            (true, _) => self.limit,
            (false, true) => higher_limit,
        };
        Err(Failure::render(format!(
            "the design ran {passed} instructions without finishing a shape"
        ))
        .hint("look for a loop or a recursion that never ends or never draws")
        .advise("{max_work} raises the limit"))
    }
}
