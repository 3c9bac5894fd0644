//! Testing many pictures side by side, unless their trials are stored.

use super::store::{BLOCK, Block, Store};
use super::trial::{Candidates, Test, Trial};
use crate::api::options::Options;
use crate::base::error::Error;
use crate::collection::parallel::side_by_side;

/// It is told how many pictures are done, and how many there are.
pub type Report<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// Tests the pictures of one series.
#[derive(Clone, Copy)]
pub struct Tester<'a> {
    pub candidates: Candidates<'a>,
    pub store: Option<&'a Store<'a>>,
    /// What the names of its files start with.
    pub prefix: &'a str,
}

impl Tester<'_> {
    /// The trial of each of these indexes, which must be in order.
    ///
    /// # Errors
    /// If the run is cancelled, or the trials cannot be stored.
    pub fn test(&self, test: Test, indexes: &[usize], report: Report) -> Result<Vec<Trial>, Error> {
        let key = self.candidates.key(test);
        let name = match test {
            Test::Look(level) => format!("{}look{level}", self.prefix),
            Test::Shapes => format!("{}shapes", self.prefix),
        };
        let is_one_block = |first: &usize, second: &usize| first / BLOCK == second / BLOCK;
        let mut trials = Vec::with_capacity(indexes.len());
        for part in indexes.chunks(BLOCK) {
            let mut known = Vec::with_capacity(part.len());
            for near in part.chunk_by(is_one_block) {
                let stored = self.store.map(|store| store.read(&name, &key, near[0] / BLOCK));
                let mut stored = stored.unwrap_or_default();
                known.extend(near.iter().map(|index| stored.remove(&((index % BLOCK) as u8))));
            }
            let missing = part.iter().zip(&known).filter(|(_, known)| known.is_none());
            let missing: Vec<usize> = missing.map(|(&index, _)| index).collect();
            let before = trials.len() + part.len() - missing.len();
            let report = |done, _| report(before + done, indexes.len());
            let work = |&index: &usize, share: &Options| self.candidates.test(test, index, share);
            let results = side_by_side(&missing, self.candidates.run, &report, work)?;
            let new: Vec<Trial> =
                results.into_iter().map(|result| result.unwrap_or_else(Trial::from)).collect();
            if let Some(store) = self.store {
                let mut copies = new.iter().cloned();
                for near in missing.chunk_by(is_one_block) {
                    let places = near.iter().map(|index| (index % BLOCK) as u8);
                    store.add(
                        &name,
                        &key,
                        near[0] / BLOCK,
                        Block::from_iter(places.zip(&mut copies)),
                    )?;
                }
            }
            let mut new = new.into_iter();
            trials.extend(known.into_iter().filter_map(|known| known.or_else(|| new.next())));
        }
        Ok(trials)
    }
}
