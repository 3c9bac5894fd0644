//! A queued shape as a run of words, holding only what the design can change.

use crate::base::invariant::invariant;
use crate::model::adjustment::{State, Time, Z};
use crate::model::color::{Blend, Hsba};
use crate::model::geometry::Affine;
use crate::program::{Features, Program, Reg, ShapeId};

/// A shape that is called, on its way into the queue.
pub struct Call<'a> {
    pub shape: ShapeId,
    pub seed: u64,
    pub state: &'a State,
    pub args: ArgSource<'a>,
}

/// Where the arguments of a call are read from.
#[derive(Clone, Copy)]
pub enum ArgSource<'a> {
    Registers { list: &'a [Reg], registers: &'a [f64] },
    Words(&'a [f64]),
}

impl ArgSource<'_> {
    /// How many words the arguments have.
    #[inline(always)]
    pub fn len(&self) -> usize {
        match self {
            Self::Registers { list, .. } => list.len(),
            Self::Words(words) => words.len(),
        }
    }

    /// Adds the arguments to the end of a list.
    #[inline(always)]
    pub fn append_to(&self, words: &mut Vec<f64>) {
        match *self {
            Self::Registers { list, registers } => {
                words.extend(list.iter().map(|reg| registers[reg.index()]))
            }
            Self::Words(own) => words.extend_from_slice(own),
        }
    }

    /// Writes the arguments over as many words.
    #[inline(always)]
    fn copy_to(&self, words: &mut [f64]) {
        match *self {
            Self::Registers { list, registers } => {
                words.iter_mut().zip(list).for_each(|(word, reg)| *word = registers[reg.index()])
            }
            Self::Words(own) => words.copy_from_slice(own),
        }
    }
}

/// Where a record keeps each part. The words are: shape and blend mode, seed, matrix; then colour, z, time and target colour where
/// the design uses them; then the arguments.
#[derive(Clone, Copy, Debug)]
pub struct RecordLayout {
    features: Features,
    state_words: usize,
}

impl RecordLayout {
    /// The layout for a design that uses these features.
    pub fn new(features: Features) -> Self {
        let optional =
            [(features.color, 4), (features.z, 2), (features.time, 3), (features.target, 4)];
        Self {
            features,
            state_words: 8 + optional
                .iter()
                .map(|&(is_kept, words)| usize::from(is_kept) * words)
                .sum::<usize>(),
        }
    }

    /// How many words the record of a call has.
    #[inline(always)]
    pub fn words(&self, call: &Call) -> usize {
        self.state_words + call.args.len()
    }

    /// The record that these words start with.
    #[inline(always)]
    pub fn first<'w>(&self, program: &Program, words: &'w [f64]) -> &'w [f64] {
        &words[..self.state_words + program.shapes[words[0].to_bits() as u32 as usize].params.len()]
    }

    /// Writes the record of a call over [`RecordLayout::words`] words.
    #[inline(always)]
    pub fn write(&self, call: &Call, mut record: &mut [f64]) {
        let State { matrix, color, z, time, target, blend } = call.state;
        let [a, b, c, d, x, y] = matrix.to_array();
        let head = u64::from(call.shape.0) | (*blend as u64) << 32;
        put(&mut record, true, [f64::from_bits(head), f64::from_bits(call.seed), a, b, c, d, x, y]);
        put(&mut record, self.features.color, color.0);
        put(&mut record, self.features.z, [z.scale, z.offset]);
        put(&mut record, self.features.time, [time.scale, time.birth, time.death]);
        put(&mut record, self.features.target, target.0);
        invariant!(record.len() == call.args.len(), "a record has the wrong length");
        call.args.copy_to(record);
    }

    /// Adds a record to the end of a list.
    #[inline(always)]
    pub fn append(&self, call: &Call, words: &mut Vec<f64>) {
        /// Clearing a fixed number of words needs no call of `memset`, and most records fit in these.
        const USUAL_WORDS: usize = 16;
        let start = words.len();
        let end = start + self.words(call);
        if end - start <= USUAL_WORDS && words.capacity() - start >= USUAL_WORDS {
            words.extend_from_slice(&[0.0; USUAL_WORDS]);
        }
        words.resize(end, 0.0);
        self.write(call, &mut words[start..]);
    }

    /// Sets what the record holds of `state`, and gives the shape, its seed and the words from its
    /// arguments on.
    #[inline(always)]
    pub fn read<'w>(&self, mut record: &'w [f64], state: &mut State) -> (ShapeId, u64, &'w [f64]) {
        let [head, seed, matrix @ ..] = take::<8>(&mut record);
        state.matrix = Affine::from_array(matrix);
        state.blend = Blend::NAMED[(head.to_bits() >> 32) as usize].0;
        if self.features.color {
            let color = take(&mut record);
            state.color = Hsba(color);
        }
        if self.features.z {
            let [scale, offset] = take(&mut record);
            state.z = Z { scale, offset };
        }
        if self.features.time {
            let [scale, birth, death] = take(&mut record);
            state.time = Time { scale, birth, death };
        }
        if self.features.target {
            let target = take(&mut record);
            state.target = Hsba(target);
        }
        (ShapeId(head.to_bits() as u32), seed.to_bits(), record)
    }
}

/// Copies as many words as both have, one at a time. They are few and were just written one at a
/// time, so a wider load would stall until those writes had landed.
#[inline(always)]
pub fn copy_words(from: &[f64], to: &mut [f64]) {
    for (to, &word) in to.iter_mut().zip(from) {
        *to = std::hint::black_box(word);
    }
}

/// Writes words at the start of a record, if the design keeps them, and moves past them.
#[inline(always)]
fn put<const N: usize>(record: &mut &mut [f64], is_kept: bool, words: [f64; N]) {
    if is_kept {
        let (first, rest) = std::mem::take(record).split_at_mut(N);
        first.copy_from_slice(&words);
        *record = rest;
    }
}

/// Reads the words at the start of a record, and moves past them.
#[inline(always)]
fn take<const N: usize>(record: &mut &[f64]) -> [f64; N] {
    let (first, rest) = record.split_at(N);
    *record = rest;
    std::array::from_fn(|at| first[at])
}
