//! What a trace knows: the counts so far, and where the running rule stands.

use super::ancestry::{Ancestry, LinkId};
use crate::base::tuning::{DEQUEUE_COST, FINISH_COST};
use crate::model::geometry::Rect;
use crate::program::{Body, Pc, Program, ShapeId};
use crate::vm::{Loss, Note};

/// No record has fewer words, so this many words of the slab hold the start of one at most.
const LEAST_RECORD_WORDS: usize = 8;

/// What one rule or path has done.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub drawn: u64,
    pub too_small: u64,
    pub invisible: u64,
    pub outside: u64,
    /// In instructions.
    pub work: u64,
}

impl Tally {
    fn lose(&mut self, loss: Loss) {
        match loss {
            Loss::TooSmall => self.too_small += 1,
            Loss::Outside => self.outside += 1,
            Loss::NeverAlive => self.invisible += 1,
        }
    }
}

/// A rule or a path, or else the code that calls the start shape.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// None for the start.
    pub shape: Option<ShapeId>,
    /// Its last instruction, whose span is its whole text.
    pub end: Pc,
    pub runs: u64,
    pub tally: Tally,
    /// Whether it is among the subpaths of the running path.
    is_subpath: bool,
}

/// A chain of calls that a ledger keeps.
#[derive(Debug)]
pub struct Pin(LinkId);

/// The account of one traced expansion.
#[derive(Debug)]
pub struct Ledger {
    /// The start comes first.
    pub rows: Vec<Row>,
    /// For each instruction, its row. Functions have that of the start.
    row_at: Vec<u32>,
    /// For each instruction, how often it has run. A plain call counts at its last one.
    pub runs_at: Vec<u64>,
    /// For each shape, the calls of it that went no further.
    pub lost_calls: Vec<Tally>,
    /// For each shape, whether it or a descendant has drawn anything.
    pub shows: Vec<bool>,
    /// The box around the outlines of all shapes, whether or not they show.
    pub extent: Rect,
    ancestry: Ancestry,
    /// The chain of each queued record, by its place in the slab.
    chains: Vec<LinkId>,
    /// The chain of the running rule.
    chain: LinkId,
    /// The row of the running rule or path, and the instruction that ran last.
    row: usize,
    at: Pc,
    /// While a path runs, the instruction that called it.
    path_call: Option<Pc>,
    /// The rows of the subpaths that it has taken.
    subpaths: Vec<usize>,
    highlighted: Option<ShapeId>,
    /// Whether the running rule is of that shape, or descends from it.
    is_highlighted: bool,
}

impl Ledger {
    /// An empty account, which follows the descendants of one shape if that is given.
    pub fn new(program: &Program, highlighted: Option<ShapeId>) -> Self {
        let start =
            Row { shape: None, end: Pc(0), runs: 1, tally: Tally::default(), is_subpath: false };
        let mut rows = vec![start];
        let mut row_at = vec![0; program.code.len()];
        for (shape, id) in program.shapes.iter().zip(0..) {
            let mut add = |entry: Pc, length: u32| {
                row_at[entry.index()..][..length as usize].fill(rows.len() as u32);
                let (shape, end) = (Some(ShapeId(id)), Pc(entry.0 + length - 1));
                rows.push(Row { shape, end, runs: 0, ..start });
            };
            match &shape.body {
                Body::Rules(rules) => {
                    rules.as_slice().iter().for_each(|rule| add(rule.entry, rule.length))
                }
                Body::Path { routine, .. } => {
                    let routine = &program.routines[routine.index()];
                    add(routine.entry, routine.length)
                }
                Body::Primitive(_) | Body::Undefined(_) => {}
            }
        }
        Self {
            rows,
            row_at,
            runs_at: vec![0; program.code.len()],
            lost_calls: vec![Tally::default(); program.shapes.len()],
            shows: vec![false; program.shapes.len()],
            extent: Rect::EMPTY,
            ancestry: Ancestry::new(program.code.len()),
            chains: Vec::new(),
            chain: LinkId::ROOT,
            row: 0,
            at: Pc(0),
            path_call: None,
            subpaths: Vec::new(),
            highlighted,
            is_highlighted: false,
        }
    }

    /// The bytes that it holds, or will when its tables next double.
    pub fn memory(&self) -> usize {
        self.ancestry.memory()
            + 3 * size_of_val(&self.chains[..])
            + size_of_val(&self.rows[..])
            + size_of_val(&self.row_at[..])
            + size_of_val(&self.runs_at[..])
    }

    /// The rule or path that holds an instruction.
    pub fn row_of(&self, at: Pc) -> &Row {
        &self.rows[self.row_at[at.index()] as usize]
    }

    /// The shape whose rule or path holds an instruction.
    pub fn owner(&self, at: Pc) -> Option<ShapeId> {
        self.row_of(at).shape
    }

    /// The counts of the running rule or path.
    #[inline]
    pub fn tally(&mut self) -> &mut Tally {
        &mut self.rows[self.row].tally
    }

    /// The path that is running, if one is.
    pub fn path(&self) -> Option<ShapeId> {
        self.path_call.and(self.rows[self.row].shape)
    }

    /// Whether the shape that is followed has made the primitive or path that is being finished, or
    /// is that itself or one of its subpaths.
    pub fn is_highlighted(&self, finished: Option<ShapeId>) -> bool {
        self.is_highlighted
            || finished == self.highlighted
            || self.subpaths.iter().any(|&row| self.rows[row].shape == self.highlighted)
    }

    /// Takes in that the running rule has queued the record that starts here in the slab.
    #[inline]
    pub fn queue(&mut self, record: u32) {
        let place = record as usize / LEAST_RECORD_WORDS;
        if self.chains.len() <= place {
            self.chains.resize(place + 1, LinkId::ROOT);
        }
        self.chains[place] = self.ancestry.extend(self.chain, self.at, self.is_highlighted);
    }

    /// Takes in that the rule at `entry` now runs, for the record that started here in the slab.
    #[inline]
    pub fn begin_rule(&mut self, record: u32, entry: Pc) {
        self.ancestry.release(self.chain);
        self.chain = self.ancestry.shortened(self.chains[record as usize / LEAST_RECORD_WORDS]);
        self.row = self.row_at.get(entry.index()).map_or(0, |&row| row as usize);
        let row = &mut self.rows[self.row];
        row.runs += 1;
        row.tally.work += u64::from(DEQUEUE_COST);
        self.is_highlighted =
            self.ancestry.is_highlighted(self.chain) || row.shape == self.highlighted;
    }

    /// Takes in what the machine does.
    #[inline(always)]
    pub fn note(&mut self, note: Note, program: &Program) {
        match note {
            Note::Instruction(at) => {
                self.at = Pc(at as u32);
                self.runs_at[at] += 1;
                self.tally().work += 1;
                if self.path_call.is_some() {
                    self.note_subpath(at);
                }
            }
            Note::CallLost(shape, loss) => {
                self.lost_calls[shape.index()].lose(loss);
                self.tally().lose(loss);
            }
            Note::PathBegins(shape) => {
                if let Body::Path { routine, .. } = program.shapes[shape.index()].body {
                    self.path_call = Some(self.at);
                    self.row =
                        self.row_at[program.routines[routine.index()].entry.index()] as usize;
                    self.rows[self.row].runs += 1;
                }
            }
            Note::PathEnds => {
                self.subpaths.drain(..).for_each(|row| self.rows[row].is_subpath = false);
                self.row = self.path_call.take().map_or(0, |at| self.row_at[at.index()] as usize)
            }
            Note::Primitive(primitive, matrix) => self.take_in(primitive.outline(&matrix)),
            Note::Path(bounds) => self.take_in(bounds),
            Note::Dropped(loss) => self.tally().lose(loss),
        }
    }

    /// Takes in an instruction of the running path, which may be one of a subpath.
    fn note_subpath(&mut self, at: usize) {
        let row = self.row_at[at] as usize;
        if row != self.row && !std::mem::replace(&mut self.rows[row].is_subpath, true) {
            self.subpaths.push(row);
        }
    }

    /// Takes in the box of a finished shape.
    #[inline]
    fn take_in(&mut self, bounds: Rect) {
        self.tally().work += FINISH_COST as u64;
        if bounds.size().is_finite() {
            self.extent = self.extent.union(bounds);
        }
    }

    /// Takes in that the primitive or path that is being finished shows, and so all that led to it.
    #[inline]
    pub fn mark_shown(&mut self, finished: Option<ShapeId>) {
        let Self { rows, row_at, shows, .. } = self;
        let mut show =
            |shape: Option<ShapeId>| shape.iter().for_each(|id| shows[id.index()] = true);
        let owner = |at: Pc| rows[row_at[at.index()] as usize].shape;
        show(finished);
        self.subpaths.iter().for_each(|&row| show(rows[row].shape));
        show(owner(self.path_call.unwrap_or(self.at)));
        self.ancestry.visit_new(self.chain, |site| show(owner(site)));
    }

    /// Keeps the chain of the primitive or path that is being finished, until it is unpinned.
    pub fn pin(&mut self) -> Pin {
        Pin(self.ancestry.extend(self.chain, self.path_call.unwrap_or(self.at), false))
    }

    /// Gives up a chain.
    pub fn unpin(&mut self, Pin(chain): Pin) {
        self.ancestry.release(chain);
    }

    /// Each site of a chain once, from the last call back, with how many calls it made.
    pub fn calls(&mut self, Pin(chain): &Pin) -> Vec<(Pc, u32)> {
        self.ancestry.fold(*chain).to_vec()
    }

    /// Counts the runs of each path, as a subpath too, once the expansion is over. A path that
    /// a limit has ended did run, though it never came to its end.
    pub fn close(&mut self, program: &Program) {
        for row in &mut self.rows {
            let body = row.shape.map(|shape| &program.shapes[shape.index()].body);
            if matches!(body, Some(Body::Path { .. })) {
                row.runs = row.runs.max(self.runs_at[row.end.index()]);
            }
        }
    }
}
