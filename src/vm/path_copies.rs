//! Context Free 2.2's loop of path operations, which copies the points of its first pass.

use super::core::Core;
use super::sink::Sink;
use crate::base::error::Failure;
use crate::model::geometry::Affine;

impl Core<'_> {
    /// Adds so many copies of the figure from the verb and the point in `mark` on, the k-th under
    /// the k-th power of a matrix.
    #[inline(never)]
    pub fn copy_figure(
        &mut self,
        mark: [f64; 2],
        copies: f64,
        matrix: Affine,
        sink: &mut impl Sink,
    ) -> Result<(), Failure> {
        let Some(pass) = self.paths.builder.pass_since(mark.map(|place| place as usize)) else {
            return Ok(());
        };
        let mut power = Affine::IDENTITY;
        for _ in 0..copies as u64 {
            power = power * matrix;
            let work = self.paths.builder.copy(&pass, &power)?;
            self.charge(work, sink)?;
        }
        Ok(())
    }
}
