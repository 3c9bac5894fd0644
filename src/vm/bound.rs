//! Shapes with their arguments bound, as values that fit one register.

use std::collections::HashMap;
use std::sync::{Arc, PoisonError, RwLock};

use crate::base::memory::MemoryCounter;
use crate::program::ShapeId;

/// A shape without arguments is its own number. One with them is a negative number that leads into
/// this table, which holds each once. The numbers differ between runs, but no design can see them.
#[derive(Debug, Default)]
pub struct BoundShapes(RwLock<Table>);

/// Every shape with arguments that has become a value, each once.
#[derive(Debug, Default)]
struct Table {
    /// The bits of the arguments, and last the shape.
    entries: Vec<Arc<[u64]>>,
    places: HashMap<Arc<[u64]>, usize>,
}

impl BoundShapes {
    /// The value that stands for a shape with these arguments. A new one is charged to `memory`.
    pub fn bind(
        &self,
        shape: ShapeId,
        args: impl Iterator<Item = f64>,
        memory: &MemoryCounter,
    ) -> f64 {
        /// The bytes that an entry takes in the list and the map, with their spare capacity.
        const OVERHEAD: usize = 128;
        let key: Vec<u64> = args.map(f64::to_bits).chain([shape.0.into()]).collect();
        let known =
            self.0.read().unwrap_or_else(PoisonError::into_inner).places.get(&key[..]).copied();
        let place = known.unwrap_or_else(|| {
            memory.add(OVERHEAD + size_of_val(&key[..]));
            let Table { entries, places } =
                &mut *self.0.write().unwrap_or_else(PoisonError::into_inner);
            *places.entry(key.into()).or_insert_with_key(|key| {
                entries.push(key.clone());
                entries.len() - 1
            })
        });
        -1.0 - place as f64
    }

    /// Each shape with its arguments, in the order of their values from −1 down.
    pub fn entries(&self) -> Vec<(ShapeId, Vec<f64>)> {
        let count = self.0.read().unwrap_or_else(PoisonError::into_inner).entries.len();
        let entry = |place: usize| {
            let mut args = Vec::new();
            (self.unbind(-1.0 - place as f64, &mut args), args)
        };
        (0..count).map(entry).collect()
    }

    /// The shape that a value stands for. Its arguments replace `args`.
    pub fn unbind(&self, value: f64, args: &mut Vec<f64>) -> ShapeId {
        args.clear();
        if value >= 0.0 {
            return ShapeId(value as u32);
        }
        let table = self.0.read().unwrap_or_else(PoisonError::into_inner);
        let entry = &table.entries[(-1.0 - value) as usize];
        let (words, shape) = entry.split_at(entry.len() - 1);
        args.extend(words.iter().copied().map(f64::from_bits));
        ShapeId(shape[0] as u32)
    }
}
