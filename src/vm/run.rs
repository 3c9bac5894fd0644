//! The run loop, which does what each [`Instr`] says.
//!
//! It is one `match` in one function, so that the registers and the next instruction stay in the
//! processor's own registers. Rare or long work is in functions that are not inlined, to keep it
//! small. Fuel is charged only where code can repeat: at loops, calls and finished shapes.

use super::calls::{CallFrame, OnReturn};
use super::core::{Core, broken};
use super::record::{ArgSource, copy_words};
use super::sink::{Loss, Note, Sink};
use crate::base::error::Failure;
use crate::base::tuning::{BIND_COST, PASSES_PER_CALL};
use crate::model::adjustment::{Adjustable, Adjustment, ColorConflict, matrix_from_points};
use crate::model::color::{hsb_to_rgb, rgb_to_hsb};
use crate::model::geometry::Affine;
use crate::model::symmetry::{Group, Matrices};
use crate::program::{Instr, ListId, MulAdd, Offset, Pc, Reg, Seeding, Target};
use crate::random::{between, discrete};

/// Runs `$action` with `$name` bound to whatever a [`Target`] means.
macro_rules! on_target {
    ($core:expr, $target:expr, |$name:ident| $action:expr) => {
        match $target {
            Target::Child | Target::Current => {
                let $name = if $target == Target::Child {
                    &mut $core.child
                } else {
                    &mut $core.current.state
                };
                $action
            }
            Target::Draft => {
                let $name = $core.stacks.draft()?;
                $action
            }
        }?
    };
}

impl From<ColorConflict> for Failure {
    fn from(_: ColorConflict) -> Self {
        Self::render(
            "conflicting colour change: an adjustment that is a value holds one change for each colour channel",
        )
    }
}

/// Whether a loop makes a pass with this index.
#[inline]
fn makes_pass(index: f64, end: f64, step: f64) -> bool {
    if step > 0.0 { index < end } else { index > end }
}

/// The instruction that a jump leads to.
#[inline]
fn jump(next: usize, by: Offset) -> usize {
    next.wrapping_add_signed(by.0 as isize)
}

/// Stores a comparison's result, and at once takes the branch that mostly follows it. Gives the
/// next instruction.
#[inline]
fn store_and_branch(
    is_true: bool,
    mut result: Reg,
    r: &mut [f64],
    code: &[Instr],
    mut next: usize,
) -> usize {
    r[result.index()] = f64::from(is_true);
    // `||` and `&&` move it first.
    if let Some(&Instr::Move { to, from }) = code.get(next)
        && from == result
    {
        r[to.index()] = f64::from(is_true);
        result = to;
        next += 1;
    }
    match code.get(next) {
        Some(&Instr::JumpIfZero { value, by }) if value == result && !is_true => jump(next + 1, by),
        Some(&Instr::JumpUnlessZero { value, by }) if value == result && is_true => {
            jump(next + 1, by)
        }
        Some(&(Instr::JumpIfZero { value, .. } | Instr::JumpUnlessZero { value, .. }))
            if value == result =>
        {
            next + 1
        }
        _ => next,
    }
}

impl<'a> Core<'a> {
    /// Gathers the values of a list into `words`.
    #[inline]
    fn gather(&mut self, list: ListId, registers: &[f64]) {
        self.words.clear();
        ArgSource::Registers { list: &self.program.lists[list.index()], registers }
            .append_to(&mut self.words);
    }

    /// Runs from `stopped_at` until `Stop`, on the registers `r`. After a failure, `stopped_at` is
    /// just past the instruction that failed.
    pub fn execute(
        &mut self,
        r: &mut [f64],
        stopped_at: &mut usize,
        sink: &mut impl Sink,
    ) -> Result<(), Failure> {
        let program = self.program;
        let mut next = *stopped_at;
        let code = &program.code[..];
        let mut passes = 0u64;
        loop {
            let instr = &code[next];
            // Plain calls note themselves, one by one.
            if sink.traces() && !matches!(instr, Instr::PlainCalls { .. }) {
                sink.note(Note::Instruction(next));
            }
            next += 1;
            *stopped_at = next;
            match *instr {
                Instr::Arithmetic { first, count } => {
                    for &MulAdd { to, a, b, c, k } in
                        &program.steps[first as usize..][..count as usize]
                    {
                        r[to.index()] = r[a.index()] * r[b.index()] + r[c.index()] * k;
                    }
                    next += count as usize - 1;
                }
                Instr::Move { to, from } => r[to.index()] = r[from.index()],
                Instr::Add { to, a, b } => r[to.index()] = r[a.index()] + r[b.index()],
                Instr::Subtract { to, a, b } => r[to.index()] = r[a.index()] - r[b.index()],
                Instr::Multiply { to, a, b } => r[to.index()] = r[a.index()] * r[b.index()],
                Instr::Divide { to, a, b } => r[to.index()] = r[a.index()] / r[b.index()],
                Instr::Less { to, a, b } => {
                    next = store_and_branch(r[a.index()] < r[b.index()], to, r, code, next)
                }
                Instr::Equal { to, a, b } => {
                    next = store_and_branch(r[a.index()] == r[b.index()], to, r, code, next)
                }
                Instr::Unary { function, to, a } => {
                    r[to.index()] = function.apply(r[a.index()]).map_err(Failure::render)?
                }
                Instr::Binary { function, to, a, b } => {
                    r[to.index()] =
                        function.apply(r[a.index()], r[b.index()]).map_err(Failure::render)?
                }
                Instr::Convert { to_rgb, to, from } => {
                    let color = std::array::from_fn(|channel| {
                        r[program.lists[from.index()][channel].index()]
                    });
                    r[to.index()..][..3].copy_from_slice(&if to_rgb {
                        hsb_to_rgb(color)
                    } else {
                        rgb_to_hsb(color)
                    });
                }
                Instr::Pick { to, index, options } => {
                    let index = r[index.index()];
                    let option =
                        program.lists[options.index()].get(index as usize).filter(|_| index > -1.0);
                    r[to.index()] = r[option
                        .ok_or_else(|| {
                            Failure::render(format!("the index {index} reaches outside the vector"))
                        })?
                        .index()];
                }
                Instr::MakeShape { to, shape, args } => {
                    r[to.index()] = self.shared.bound.bind(
                        shape,
                        program.lists[args.index()].iter().map(|reg| r[reg.index()]),
                        &self.shared.memory,
                    );
                    self.charge(BIND_COST, sink)?;
                }

                Instr::Uniform { to, a, b } => {
                    r[to.index()] =
                        between(self.sampling_stream().unit(), r[a.index()], r[b.index()])
                }
                Instr::PlusMinus { to, a, b } => {
                    r[to.index()] =
                        (2.0 * self.sampling_stream().unit() - 1.0) * r[b.index()] + r[a.index()]
                }
                Instr::Sample { distribution, to, a, b } => {
                    r[to.index()] =
                        distribution.sample(self.sampling_stream(), r[a.index()], r[b.index()]);
                    self.charge(distribution.cost(r[a.index()]) as usize, sink)?;
                }
                Instr::Discrete { to, weights } => {
                    self.gather(weights, r);
                    self.paths.note_sample();
                    r[to.index()] = discrete(&mut self.stream, &self.words);
                    self.charge(self.words.len(), sink)?;
                }
                Instr::MixTag(tag) => self.stream.mix_tag(tag),
                Instr::MixTagAhead(tag) => self.stream.mix_tag_ahead(tag),
                Instr::Step => self.stream.step(),
                Instr::Skip(steps) => self.stream.skip(steps),
                Instr::SaveStream { to } => r[to.index()] = f64::from_bits(self.stream.state()),
                Instr::RestoreStream { from } => self.stream.set_state(r[from.index()].to_bits()),
                Instr::Reseed(branch) => self.stream.set_state(self.current.place.branch(branch).0),
                Instr::Branch(branch) => self.current.place = self.current.place.branch(branch),

                Instr::Jump(by) => next = jump(next, by),
                Instr::JumpIfZero { value, by } if r[value.index()] == 0.0 => next = jump(next, by),
                Instr::JumpUnlessZero { value, by } if r[value.index()] != 0.0 => {
                    next = jump(next, by)
                }
                Instr::SkipIfBuilt(by) if self.paths.is_replaying() => next = jump(next, by),
                Instr::JumpIfZero { .. } | Instr::JumpUnlessZero { .. } | Instr::SkipIfBuilt(_) => {
                }
                Instr::Switch { value, table } => {
                    next = jump(next, program.switches[table.index()].offset(r[value.index()]))
                }
                Instr::EnterLoop { counter, exit } => {
                    let [index, end, step] = std::array::from_fn(|part| r[counter.index() + part]);
                    if !makes_pass(index, end, step) {
                        next = jump(next, exit);
                    } else if index + step == index {
                        return Err(Failure::render(format!(
                            "this loop never ends: a step of {step} does not move its index"
                        )));
                    }
                }
                Instr::NextPass { counter, back } => {
                    let [index, end, step] = std::array::from_fn(|part| r[counter.index() + part]);
                    r[counter.index()] = index + step;
                    self.charge(back.0.unsigned_abs() as usize, sink)?;
                    if makes_pass(index + step, end, step) {
                        next = jump(next, back);
                    }
                    passes += 1;
                    // A path needs its figures until it ends, so a rule pauses only outside one.
                    if (cfg!(target_family = "wasm") && passes == PASSES_PER_CALL)
                        || (sink.needs_pause() && self.calls.is_empty())
                    {
                        self.paused_at = Some(Pc(next as u32));
                        return Ok(());
                    }
                }
                Instr::CallFunction { routine, args, to } => {
                    self.gather(args, r);
                    next = self.enter(
                        CallFrame { back: next, routine, on_return: OnReturn::StoreResults(to) },
                        r,
                        sink,
                    )?;
                }
                Instr::TailCall { routine, args } => {
                    let routine = &program.routines[routine.index()];
                    for (param, arg) in routine.params.clone().zip(&program.lists[args.index()]) {
                        r[param] = r[arg.index()];
                    }
                    self.charge(routine.length as usize, sink)?;
                    next = routine.entry.index();
                }
                Instr::Return { values } => {
                    self.gather(values, r);
                    let frame =
                        self.calls.pop(program, r).ok_or_else(|| broken("no call is open"))?;
                    next = frame.back;
                    match frame.on_return {
                        OnReturn::StoreResults(to) => copy_words(&self.words, &mut r[to.index()..]),
                        OnReturn::FinishPath => self.finish_path(sink)?,
                        OnReturn::Continue => {}
                    }
                }
                Instr::Stop => return self.charge(0, sink),

                Instr::Push => self.push(),
                Instr::PushOutline => self.push_outline(),
                Instr::PushForSubpath { value } => self.push_for_subpath(r[value.index()]),
                Instr::Pop => self.pop()?,
                Instr::BeginChild { tag, folded } => {
                    self.stream.mix_tag(tag);
                    self.stream.step();
                    let constant = &program.adjustments[folded.index()];
                    if let Some(plain) = &constant.plain {
                        self.child = self.adjusted(plain);
                    } else {
                        self.child = self.current.state;
                        self.child.apply(&constant.adjustment)?;
                    }
                }
                Instr::BeginDraft(folded) => {
                    self.stacks.drafts.push(program.adjustments[folded.index()].adjustment)
                }
                Instr::EndDraft { to } => {
                    let words = self.stacks.draft()?.to_words();
                    r[to.index()..][..Adjustment::WORDS].copy_from_slice(&words);
                    self.stacks.drafts.pop();
                }
                Instr::Adjust { target, adjustment } => {
                    let constant = &program.adjustments[adjustment.index()];
                    match (target, &constant.plain) {
                        (Target::Current, Some(plain)) => self.current.state = self.adjusted(plain),
                        _ => on_target!(self, target, |it| it.apply(&constant.adjustment)),
                    }
                }
                Instr::AdjustBy { target, words } => {
                    let list = &program.lists[words.index()];
                    let adjustment = Adjustment::from_words(|word| r[list[word].index()]);
                    on_target!(self, target, |it| it.apply(&adjustment));
                }
                Instr::Term { target, term, a, b } => {
                    on_target!(self, target, |it| it.apply_term(term, r[a.index()], r[b.index()]))
                }
                Instr::MapPoints { target, numbers } => {
                    self.gather(numbers, r);
                    let matrix = matrix_from_points(&self.words);
                    on_target!(self, target, |it| {
                        it.transform(matrix);
                        Ok::<(), ColorConflict>(())
                    });
                }

                Instr::BeginMatrices => self.stacks.matrices.push(Matrices::default()),
                Instr::AddMatrix { numbers } => {
                    self.gather(numbers, r);
                    self.add_matrices(None, sink)?;
                }
                Instr::AddGroup { group, numbers } => {
                    self.gather(numbers, r);
                    self.add_matrices(Some(group), sink)?;
                }
                Instr::TakeMatrix { index, exit } => {
                    match self.stacks.matrix_list()?.as_slice().get(r[index.index()] as usize) {
                        Some(&matrix) => self.current.state.transform(matrix),
                        None => {
                            self.stacks.matrices.pop();
                            next = jump(next, exit);
                        }
                    }
                }

                Instr::PlainCalls { first, count, .. } => {
                    let calls = &program.plain_calls[first as usize..][..count as usize];
                    *stopped_at -= 1;
                    self.make_plain_calls(calls, r, stopped_at, sink)?;
                    next = *stopped_at;
                }
                Instr::Finish(primitive) if self.is_alive(&self.child)? => {
                    self.finish_primitive(primitive, sink)?
                }
                Instr::Finish(_) => sink.note(Note::Dropped(Loss::NeverAlive)),
                Instr::CallShape { shape, args } => {
                    let args =
                        ArgSource::Registers { list: &program.lists[args.index()], registers: r };
                    if let Some(path) =
                        self.call_shape(shape, args, self.stream.child_seed(), sink)?
                    {
                        self.words.clear();
                        args.append_to(&mut self.words);
                        next = self.begin_path(path, self.stream.child_seed(), next, r, sink)?;
                    }
                }
                Instr::CallShapeValue { value, seeding } => {
                    let mut args = std::mem::take(&mut self.words);
                    let shape = self.shared.bound.unbind(r[value.index()], &mut args);
                    let seed = if seeding == Seeding::Start {
                        self.stream.state()
                    } else {
                        self.stream.child_seed()
                    };
                    let path = self.call_shape(shape, ArgSource::Words(&args), seed, sink)?;
                    self.words = args;
                    if let Some(path) = path {
                        next = self.begin_path(path, seed, next, r, sink)?;
                    }
                }

                Instr::Subpath { shape, args } => {
                    self.gather(args, r);
                    next = self.subpath(shape, next, r, sink)?;
                }
                Instr::SubpathValue { value } => {
                    let shape = self.shared.bound.unbind(r[value.index()], &mut self.words);
                    next = self.subpath(shape, next, r, sink)?;
                }
                Instr::Operation { operation, flags, args } => {
                    self.gather(args, r);
                    self.operation(operation, flags)?;
                }
                Instr::MarkFigure { to, opens } => {
                    let mark = self.paths.builder.mark(opens)?;
                    r[to.index()..][..2].copy_from_slice(&mark.map(|place| place as f64));
                }
                Instr::CopyFigure { mark, copies, adjustment } => {
                    let matrix = program.adjustments[adjustment.index()].adjustment.matrix;
                    let mark = [r[mark.index()], r[mark.index() + 1]];
                    self.copy_figure(mark, r[copies.index()], matrix, sink)?;
                }
                Instr::Fill { flags } => self.command(flags, None, sink)?,
                Instr::Stroke { flags, width } => {
                    self.command(flags, Some(r[width.index()]), sink)?
                }
            }
        }
    }

    /// The stream, for sampling a number. A path that does so cannot be reused.
    #[inline]
    fn sampling_stream(&mut self) -> &mut crate::random::Stream {
        self.paths.note_sample();
        &mut self.stream
    }

    /// Adds a group to the top list, or else one matrix. The numbers are in `words`.
    fn add_matrices(&mut self, group: Option<Group>, sink: &mut impl Sink) -> Result<(), Failure> {
        let list = self.stacks.matrix_list()?;
        let before = list.as_slice().len();
        match group {
            Some(group) => list
                .add_group(group, &self.words, self.finisher.lattice)
                .map_err(Failure::render)?,
            None => list.add(Affine::from_array(std::array::from_fn(|at| self.words[at]))),
        }
        // Each new matrix is compared with those before it.
        let after = list.as_slice().len();
        self.charge((after - before + 1) * (after / 2 + 10), sink)
    }
}
