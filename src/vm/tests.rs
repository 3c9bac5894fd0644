//! One small design for each opcode, and what the machine makes of it.

use super::{Call, Machine, RecordLayout, Request, Shared, Sink};
use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::compile::compile;
use crate::model::geometry::{Point, Rect, point};
use crate::program::{Instr, Offset, Program};
use crate::random::{Chance, Generator, Seed, Variation};
use crate::scene::{Bounds, Framing, Region, ShapeIndex};
use crate::source::Folders;
use crate::syntax::Lookalikes;
use crate::syntax::load::{Input, load};

/// What every case may use. `u` is 6 and `c` is 2 in the rule that is tested.
const COMMON: &str = "
    startshape Main(6, 2)
    shape B(n) { }
    shape C { }
    sum(n) = if(n, n + sum(n - 1), 0)
    count(n, done) = if(n, count(n - 1, done + 2), done)
    path Line(n) { MOVETO(0, 0) LINETO(n, 0) STROKE(1, CF::SquareCap) [] }
    path Wedge { MOVETO(0, 0) LINETO(3, 0) LINETO(0, 1) FILL [x 1] }
    path Boxes { loop 2 [x 2] path SQUARE [] }
    path Holds(shape part) { path part [y 1] }";

/// The opcodes that only Context Free 2.2 needs, and what their cases may use.
const OF_2_2: [&str; 4] = ["MixTagAhead", "Skip", "MarkFigure", "CopyFigure"];
const COMMON_2_2: &str = "startshape Main  rule C { }  path Steps { 3* {x 2} LINETO {x 1 y 1} }";

/// An opcode, a rule that compiles to it, and the trace of that rule.
const CASES: &[(&str, &str, &str)] = &[
    ("Arithmetic", "B(u * c + u - c) []", "B(16)"),
    ("Move", "B(if(u, c, u)) []", "B(2)"),
    ("Add", "B(u + c) []", "B(8)"),
    ("Subtract", "B(u - c) []", "B(4)"),
    ("Multiply", "B(u * c) []", "B(12)"),
    ("Divide", "B(u / c) []", "B(3)"),
    ("Less", "B(u < c) [] B(c < u) [] B(u < u) []", "B(0) B(1) B(0)"),
    ("Equal", "B(u == c) [] B(u == 6) []", "B(0) B(1)"),
    ("Unary", "B(factorial(u)) []", "B(720)"),
    ("Binary", "B(c ^ u) []", "B(64)"),
    ("Convert", "v = hsb2rgb((u * 10, 0.5, 1)) B(v[1]) [] B(v[2]) []", "B(1) B(0.5)"),
    ("Pick", "v = (5, 7, 9) B(v[c]) []", "B(9)"),
    ("MakeShape", "k = B(u) k []", "B(6)"),
    ("Uniform", "k = rand(c, u) B(k) [] B(k > 2 && k < 6) []", "B(p) B(1)"),
    ("PlusMinus", "k = u ± 1 B(k) [] B(k > 5 && k < 7) []", "B(p) B(1)"),
    ("Sample", "B(randint::binomial(u, 1)) []", "B(6)"),
    ("Discrete", "B(randint::discrete(0, 0, u, 0)) []", "B(2)"),
    ("MixTag", "k = rand() B(k) []", "B(p)"),
    ("MixTagAhead", "C {x 1}", "C@1,0"),
    ("Step", "transform [], [x 1] B(rand()) []", "B(p) B(q)@1,0"),
    ("Skip", "2* {x 1} C {} C {}", "C C@1,0 C"),
    ("SaveStream", "clone [], [x 1] B(rand()) []", "B(p) B(p)@1,0"),
    ("RestoreStream", "clone [], [x 1] B(rand()) []", "B(p) B(p)@1,0"),
    ("Reseed", "B(rand()) [] B(rand()) []", "B(p) B(q)"),
    ("Branch", "loop 2 [] B(rand()) []", "B(p) B(q)"),
    ("Jump", "if (u) B(1) [] else B(2) []", "B(1)"),
    ("JumpIfZero", "if (u - 6) B(1) [] if (u) B(2) []", "B(2)"),
    ("JumpUnlessZero", "B(u || c) [] B((u - 6) || c) []", "B(6) B(2)"),
    ("Switch", "loop i = 4 [] switch (i) { case 1..2: B(i) [] else: C [] }", "C B(1) B(2) C"),
    ("EnterLoop", "loop i = u, c [] B(i) [] C []", "C"),
    ("NextPass", "loop i = u, 0, -c [] B(i) []", "B(6) B(4) B(2)"),
    ("CallFunction", "B(sum(u)) []", "B(21)"),
    ("TailCall", "B(count(u, 1)) []", "B(13)"),
    ("Return", "B(sum(c)) [] C []", "B(3) C"),
    ("Stop", "", ""),
    ("Push", "C [] loop 2 [x 1] C []", "C C C@1,0"),
    ("PushOutline", "Boxes [x 1]", "box 0.5,-0.5 3.5,0.5"),
    ("PushForSubpath", "Holds(Wedge) [] Holds(SQUARE) []", "box 1,1 4,2 box -0.5,0.5 0.5,1.5"),
    ("Pop", "loop 1 [x 1] C [] C []", "C C"),
    ("BeginChild", "C [x 1 y u]", "C@1,6"),
    ("BeginDraft", "k = [[y 1 x u]] C [trans k]", "C@6,1"),
    ("EndDraft", "k = [x u] C [] C [trans k]", "C C@6,0"),
    ("Adjust", "loop 2 [y 3] C []", "C C@0,3"),
    ("AdjustBy", "k = [x u] C [[s 2 trans k]]", "C@12,0"),
    ("Term", "C [[s c x u]]", "C@12,0"),
    ("MapPoints", "C [[trans u 0 u c x 1]]", "C@6,2"),
    ("BeginMatrices", "transform [x 1] transform [y 2] C []", "C@1,2"),
    ("AddMatrix", "transform [x u], [y c] C []", "C@6,0 C@0,2"),
    ("AddGroup", "transform CF::Cyclic, c C [x 1]", "C@1,0 C@-1,0"),
    ("TakeMatrix", "transform [x 1], [x 2] C [] C []", "C@1,0 C@2,0 C"),
    ("PlainCalls", "C [x 1] B(u) [] SQUARE [s 10]", "C@1,0 B(6) box -5.5,-5.5 5.5,5.5"),
    ("Finish", "SQUARE [s 10 x u]", "box 0.5,-5.5 11.5,5.5"),
    ("CallShape", "B(c) [x u] Wedge []", "B(2)@6,0 box 1,0 4,1"),
    ("CallShapeValue", "k = select(c, C, C, B(u)) k [x 1]", "B(6)@1,0"),
    ("Subpath", "Boxes []", "box -0.5,-0.5 2.5,0.5"),
    ("SubpathValue", "Holds(Line(c)) []", "box -0.5,0.5 2.5,1.5"),
    ("Operation", "Line(u) []", "box -0.5,-0.5 6.5,0.5"),
    ("MarkFigure", "Steps {}", "box 0,0 5,1"),
    ("CopyFigure", "Steps {y 1}", "box 0,1 5,2"),
    ("SkipIfBuilt", "loop 3 [y 1] Wedge []", "box 1,0 4,1 box 1,1 4,2 box 1,2 4,3"),
    ("Fill", "Wedge [s c]", "box 2,0 8,2"),
    ("Stroke", "Line(1) [s c]", "box -1,-1 3,1"),
];

/// Writes down what a rule does: `B(2)@6,0` for a call, and `box` and two corners for a finished
/// shape. Random numbers are written as `p`, `q` and so on, and kept in `samples`.
struct Trace<'a> {
    program: &'a Program,
    bounds: Bounds,
    events: Vec<String>,
    samples: Vec<f64>,
    /// The seed of each call.
    seeds: Vec<u64>,
    last_record: Vec<f64>,
}

impl Trace<'_> {
    fn number(&mut self, number: f64) -> String {
        let rounded = (number * 1e3).round() / 1e3 + 0.0;
        if (number - rounded).abs() < 1e-9 {
            return rounded.to_string();
        }
        let known = self.samples.iter().position(|&sample| sample == number);
        let index = known.unwrap_or(self.samples.len());
        self.samples.push(number);
        char::from(b'p' + index as u8).to_string()
    }

    fn point(&mut self, point: Point) -> String {
        format!("{},{}", self.number(point.x), self.number(point.y))
    }
}

impl Sink for Trace<'_> {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn grow(&mut self, enlarged: Rect) {
        let event = format!("box {} {}", self.point(enlarged.min), self.point(enlarged.max));
        self.events.push(event);
    }

    fn queue(&mut self, _: f64, call: &Call) -> Result<(), Failure> {
        self.seeds.push(call.seed);
        self.last_record.clear();
        RecordLayout::new(self.program.features).append(call, &mut self.last_record);
        let mut args = Vec::new();
        call.args.append_to(&mut args);
        let mut event = self.program.shapes[call.shape.index()].name.clone();
        for arg in args {
            event += &format!("({})", self.number(arg));
        }
        if call.state.matrix.origin.length() > 1e-9 {
            event += &format!("@{}", self.point(call.state.matrix.origin));
        }
        self.events.push(event);
        Ok(())
    }

    fn count(&mut self) {}

    fn keep(&mut self, _: ShapeIndex) {}

    fn checkpoint(&mut self, _: u64, _: usize) -> Result<(), Failure> {
        Ok(())
    }
}

fn compiled(text: &str, chance: &Chance) -> Program {
    compiled_for(text.as_bytes(), chance, Generator::Standard)
}

pub fn compiled_for(text: &[u8], chance: &Chance, generator: Generator) -> Program {
    let budget = &Budget::unlimited();
    let input = Input { bytes: text.into(), ..Input::default() };
    let unit = load(&input, &Folders::default(), Lookalikes::Letters, budget).unwrap();
    assert!(!unit.has_errors(), "{}: {:?}", text.escape_ascii(), unit.problems);
    compile(&unit, chance, generator, budget).unwrap()
}

/// The seeds of the start shape, and of the shapes that its rule queues.
pub fn seeds(text: &str, chance: &Chance, generator: Generator) -> Vec<u64> {
    run(&compiled_for(text.as_bytes(), chance, generator), chance, generator).2
}

/// The trace of the start shape's rule, the random numbers in it, and the seeds of the calls.
fn run(program: &Program, chance: &Chance, generator: Generator) -> (String, Vec<f64>, Vec<u64>) {
    let request = Request {
        chance: chance.clone(),
        generator,
        size: point(100.0, 100.0),
        border: 0.0,
        minimum_size: 0.3,
        crops: false,
        layout: None,
        background: None,
        max_shapes: None,
        stop_after: None,
        max_work: u64::MAX,
        disk: None,
        is_animated: false,
        moment: None,
        close_up: None,
        highlight: None,
    };
    let framing = Framing {
        request: request.size,
        region: Region::Free,
        lattice: None,
        border: 0.0,
        enlargement: 1.0,
        has_margins: true,
        minimum_size: request.minimum_size,
        crops: false,
        layout: None,
        is_animated: false,
        close_up: None,
    };
    let shared = Shared::default();
    let mut machine = Machine::new(program, &request, &shared);
    let bounds = Bounds::new(framing);
    let trace = &mut Trace {
        program,
        bounds,
        events: Vec::new(),
        samples: Vec::new(),
        seeds: Vec::new(),
        last_record: Vec::new(),
    };
    machine.run_prelude(trace).unwrap();
    machine.run_backdrop(&framing, trace).unwrap();
    machine.run_start(program.start.unwrap(), Point::ORIGIN, trace).unwrap();
    let rule = machine.load(&trace.last_record);
    machine.run(rule, trace).unwrap();
    (trace.events[1..].join(" "), trace.samples.clone(), trace.seeds.clone())
}

#[test]
fn each_opcode_does_what_its_sentence_says() {
    let mut wrong = Vec::new();
    for &(opcode, rule, wanted) in CASES {
        let chance = match opcode {
            "Reseed" | "Branch" => Chance::Seed(Seed::new("opcodes")),
            _ => Variation::A.into(),
        };
        let (generator, text) = match OF_2_2.contains(&opcode) {
            true => (Generator::V22, format!("{COMMON_2_2} rule Main {{ {rule} }}")),
            false => (Generator::Standard, format!("{COMMON} shape Main(u, c) {{ {rule} }}")),
        };
        let mut program = compiled_for(text.as_bytes(), &chance, generator);
        let listing = program.disassemble(0..program.code.len());
        assert!(
            program.code.iter().any(|instr| instr.opcode() == opcode),
            "no {opcode}:\n{listing}"
        );
        let (trace, samples, seeds) = run(&program, &chance, generator);
        if trace != wanted {
            wrong.push(format!("{opcode}: `{rule}` gives `{trace}`, not `{wanted}`"));
        }
        for instr in program.code.iter_mut().filter(|instr| instr.opcode() == opcode) {
            *instr = Instr::Jump(Offset(0));
        }
        // These only move the stream, which shows in the numbers that are sampled without them.
        let without = || run(&program, &chance, generator);
        match opcode {
            "MixTag" | "Step" | "SaveStream" | "RestoreStream" | "Reseed" | "Branch" => {
                assert_ne!(without().1, samples, "{opcode} does nothing")
            }
            "MixTagAhead" | "Skip" => assert_ne!(without().2, seeds, "{opcode} does nothing"),
            _ => {}
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn each_opcode_has_a_sentence_and_a_case() {
    let source = include_str!("../program/instruction.rs");
    let body =
        source.split("pub enum Instr {").nth(1).unwrap().lines().take_while(|line| *line != "}");
    let lines: Vec<&str> = body.collect();
    let mut opcodes = Vec::new();
    for pair in lines.windows(2) {
        let line = pair[1].strip_prefix("    ").unwrap_or_default();
        if line.starts_with(char::is_uppercase) {
            assert!(
                pair[0].starts_with("    ///") && pair[0].ends_with('.'),
                "{line} has no sentence"
            );
            opcodes.push(line.split(|c: char| !c.is_alphabetic()).next().unwrap());
        }
    }
    assert_eq!(opcodes, CASES.iter().map(|case| case.0).collect::<Vec<_>>());
}

#[test]
fn a_small_design_compiles_to_this_listing() {
    let text = "startshape Row(3)
        down(n) = if(n > 1, down(n - 1), n)
        shape Row(n) { loop i = n [x 1] if (down(i)) SQUARE [s (2 * 3)] else Row(i) [r i] }";
    let program = compiled(text, &Variation::A.into());
    let listing = program.disassemble(0..program.code.len());
    assert!(listing == include_str!("listing.txt"), "the listing is now:\n{listing}");
}
