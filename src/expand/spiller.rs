//! Moving the committed shapes to disk when memory is tight.

use super::committer::Committer;
use crate::base::error::{ErrorKind, Failure};
use crate::base::files::{DiskLimits, HAS_DISK, SpillFile};
use crate::scene::{ShapeIndex, Shapes, Spill};

/// The shapes that the machines have handed over, in memory and on disk.
pub struct Spiller<'a> {
    limits: Option<&'a DiskLimits>,
    pub shapes: Shapes,
    pub spill: Option<Spill>,
    /// Why the shapes stayed in memory, though they should have gone to disk.
    refusal: Option<Failure>,
}

impl<'a> Spiller<'a> {
    pub fn new(limits: Option<&'a DiskLimits>) -> Self {
        Self { limits, shapes: Shapes::default(), spill: None, refusal: None }
    }

    /// Moves the committed shapes to disk, and frees all but those that may yet be committed.
    pub fn spill(
        &mut self,
        committer: &mut Committer,
        pending: impl Iterator<Item = ShapeIndex>,
    ) -> Result<(), Failure> {
        let before = self.memory();
        match self.write(committer) {
            Ok(()) => {
                committer.spilled += committer.order.len() as u64;
                committer.order.clear();
                self.shapes.keep_only(pending);
            }
            // The rest of the memory may still be enough.
            Err(failure) if failure.kind() == ErrorKind::Memory && committer.spilled == 0 => {
                self.spill = None;
                self.refusal = Some(failure);
                committer.gauge.can_spill = false;
            }
            Err(failure) => return Err(failure),
        }
        committer.shared_memory.add(self.memory());
        committer.shared_memory.release(before);
        committer.gauge.note_spill(committer.own_memory() + committer.shared_memory.bytes());
        Ok(())
    }

    fn write(&mut self, committer: &Committer) -> Result<(), Failure> {
        let Some(limits) = self.limits.filter(|_| HAS_DISK && !committer.order.is_empty()) else {
            return Ok(());
        };
        let spill = match &mut self.spill {
            Some(spill) => spill,
            none => none.insert(Spill::new(SpillFile::create(limits)?)),
        };
        spill.add(&self.shapes, &committer.order, committer.budget)
    }

    /// Ends an expansion with its shapes either all in memory or all on disk.
    pub fn finish(&mut self, committer: &mut Committer) -> Result<(), Failure> {
        if HAS_DISK && self.spill.is_some() {
            self.spill(committer, std::iter::empty())?;
            committer.order.shrink_to_fit();
        }
        Ok(())
    }

    /// Makes a failure for want of memory say why the disk did not help.
    pub fn explain(&mut self, failure: Failure) -> Failure {
        self.refusal.take().filter(|_| failure.kind() == ErrorKind::Memory).unwrap_or(failure)
    }

    fn memory(&self) -> usize {
        self.shapes.memory() + self.spill.as_ref().map_or(0, Spill::memory)
    }
}
