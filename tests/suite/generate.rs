//! Random valid designs that end quickly, and that use most of the language.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

/// The same design for the same seed. One in four is in version 2.
pub fn design(seed: u64) -> String {
    let mut generator = Generator {
        rng: ChaCha8Rng::seed_from_u64(seed),
        is_v2: seed.is_multiple_of(4),
        scope: Scope::default(),
        names: 0,
        rank: 0,
    };
    if generator.is_v2 { generator.v2_design() } else { generator.v3_design() }
}

#[derive(Clone, Default)]
struct Scope {
    numbers: Vec<String>,
    vectors: Vec<String>,
    adjustments: Vec<String>,
    functions: Vec<String>,
}

struct Generator {
    rng: ChaCha8Rng,
    is_v2: bool,
    scope: Scope,
    names: u32,
    /// A rule calls only shapes of a higher rank, or itself made smaller, so every design ends.
    rank: usize,
}

const SHAPES: usize = 4;

impl Generator {
    fn below(&mut self, count: usize) -> usize {
        self.rng.next_u32() as usize % count
    }

    fn pick<T: ToString>(&mut self, choices: &[T]) -> String {
        choices[self.below(choices.len())].to_string()
    }

    fn several(
        &mut self,
        least: usize,
        most: usize,
        mut each: impl FnMut(&mut Self) -> String,
    ) -> String {
        (0..least + self.below(most - least + 1)).map(|_| each(self)).collect::<Vec<_>>().join(" ")
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("n{}", self.names)
    }

    /// A simple expression whose value is from about -2 to 2.
    fn value(&mut self, depth: u32) -> String {
        let scope = self.scope.clone();
        let mut inner = || self.value(depth.saturating_sub(1));
        let [a, b, c] = if depth == 0 { Default::default() } else { [inner(), inner(), inner()] };
        match self.below(if depth == 0 {
            6
        } else if self.is_v2 {
            14
        } else {
            20
        }) {
            0 if !scope.numbers.is_empty() => self.pick(&scope.numbers),
            1 if !scope.vectors.is_empty() => {
                format!("{}[{}]", self.pick(&scope.vectors), self.pick(&["0", "1", "randint(2)"]))
            }
            2 => self.pick(&[
                "rand()",
                "rand(2)",
                "rand_static(-1, 1)",
                "randint(-1, 2)",
                "rand::normal(0, 0.5)",
                "rand::exponential(3)",
            ]),
            0..=5 => self.pick(&["0.5", ".25", "1", "-0.75", "1.5", "30%", "-1", "2e-1", "0"]),
            6 => format!("({a}..{b})"),
            7 => format!("({a} {} {b} / 2)", self.pick(&["+", "-", "+/-"])),
            8 => format!("({a} * {b} / 2)"),
            9 => format!("{}(90 * {a})", self.pick(&["sin", "cos"])),
            10 => format!("{}({a}, {b})", self.pick(&["min", "max", "abs", "rand"])),
            11 => format!("{}({a})", self.pick(&["floor", "tanh", "abs"])),
            12 => format!("({a} {} {b})", self.pick(&["<", ">=", "==", "<>", "&&", "||", "^^"])),
            13 => format!("(-({a}) ^ 2 / 2)"),
            14 => format!("if(rand() < {a}, {b}, {c})"),
            15 => format!("select(rand(3), {a}, {b}, {c})"),
            16 if !scope.functions.is_empty() => {
                format!("{}({a}, {b})", self.pick(&scope.functions))
            }
            17 => {
                let (first, second) = (self.name(), self.name());
                // Context Free 3.4.0 fails on most other mixtures of constant and computed
                // variables.
                format!(
                    "let({first} = rand() * {a}; {second} = 2, 0.5; {first} * {second}[1] - {b} / 4)"
                )
            }
            18 => format!("dot(({a}, 0.5), (0.5, {b}))"),
            _ => format!("(!{a})"),
        }
    }

    fn term(&mut self, has_color: bool) -> String {
        let depth = self.below(3) as u32;
        let (a, b) = (self.value(depth), self.value(0));
        match self.below(if has_color { 15 } else { 10 }) {
            0 => format!("x {a}"),
            1 => format!("y {a}"),
            2 => format!("x {a} y {b}"),
            // A path takes neither colour nor z.
            3 | 4 | 6 if !has_color => {
                self.pick(&["r 30", "r -45..45", "f 90", "skew 10 0..10", "s 0.7..1", "s 1 0.6"])
            }
            3 => format!("x {a} {b} {}", self.pick(&["", "1", "0..1"])),
            4 => self.pick(&["r 30", "r -45..45", "f 90", "skew 10 0..10", "z 1"]),
            5 => format!("r (40 * {a})"),
            6 => self.pick(&["s 0.9", "s 0.7..1", "s 1 0.6", "s 0.8 0.9 2"]),
            7 if !self.scope.vectors.is_empty() => {
                format!("x {}", self.pick(&self.scope.vectors.clone()))
            }
            8 if !self.scope.adjustments.is_empty() && has_color => {
                format!("trans {}", self.pick(&self.scope.adjustments.clone()))
            }
            9 if !self.is_v2 => self.pick(&[
                "trans ([r 10 x 0.5])",
                "trans ([[y 0..1 s 0.9]])",
                "trans 0 0 0.8 0.3",
            ]),
            7..=9 => format!("x {a} {b}"),
            10 => format!("h (100 * {a})"),
            11 => format!("{} ({a} / 3)", self.pick(&["sat", "b"])),
            12 => self.pick(&["h 0.3 200", "b 0.2 0.9", "a -0.2", "sat 0.1..0.4 0.5"]),
            13 if self.is_v2 => self.pick(&["|h 120", "|b 0.6", "h 0.4| ", "b 0.1..0.3| "]),
            _ => "h 0..360".to_owned(),
        }
    }

    fn adjustment(&mut self, last: &str) -> String {
        let terms = format!("{} {last}", self.several(0, 4, |this| this.term(true)));
        let brackets =
            if self.is_v2 { [("{", "}"), ("[", "]")] } else { [("[", "]"), ("[[", "]]")] }
                [usize::from(self.below(3) == 0)];
        format!("{}{terms}{}", brackets.0, brackets.1)
    }

    fn geometry(&mut self) -> String {
        format!("[{}]", self.several(1, 2, |this| this.term(false)))
    }

    /// Odd ranks take a number and a vector, in version 3.
    fn callee(&mut self, rank: usize) -> String {
        if rank.is_multiple_of(2) || self.is_v2 {
            format!("S{rank}")
        } else {
            format!("S{rank}({}, ({}, {}))", self.value(1), self.value(0), self.value(0))
        }
    }

    fn call(&mut self) -> String {
        let callee = match self.below(6) {
            0..=2 if self.rank + 1 < SHAPES => {
                let rank = self.rank + 1 + self.below(SHAPES - self.rank - 1);
                self.callee(rank)
            }
            3 => "P".to_owned(),
            4 if !self.is_v2 => {
                self.pick(&["select(rand(3), CIRCLE, P, SQUARE)", "if(randint(2), Dot, TRIANGLE)"])
            }
            _ => self.pick(&["Dot", "Dot", "CIRCLE", "SQUARE", "TRIANGLE"]),
        };
        format!("{callee} {}", self.adjustment(""))
    }

    fn definition(&mut self) -> String {
        let name = self.name();
        let (value, names): (_, fn(&mut Scope) -> &mut Vec<String>) = match self.below(4) {
            0 => (format!("{}, {}", self.value(1), self.value(0)), |scope| &mut scope.vectors),
            1 => (
                format!("[{} {}]", self.term(false), self.pick(&["", "h 40", "b 0.1", "h 0..90"])),
                |scope| &mut scope.adjustments,
            ),
            _ => (self.value(2), |scope| &mut scope.numbers),
        };
        names(&mut self.scope).push(name.clone());
        format!("{name} = {value}\n")
    }

    fn block(&mut self, depth: u32) -> String {
        let outer = self.scope.clone();
        let body = self.several(1, 3, |this| this.statement(depth));
        self.scope = outer;
        format!("{{ {body} }}\n")
    }

    fn statement(&mut self, depth: u32) -> String {
        match self.below(if depth == 0 { 4 } else { 10 }) {
            4..=6 if self.is_v2 => format!(
                "{} * {} {{ {} }}",
                self.pick(&["2", "3", "2.5"]),
                self.adjustment(""),
                self.several(1, 2, Self::call)
            ),
            _ if self.is_v2 => self.call(),
            3 => self.definition(),
            4 => format!(
                "loop {} {} {}",
                self.pick(&["2", "1, 3", "3, 1, -1", "1..3"]),
                self.adjustment(""),
                self.block(depth - 1)
            ),
            5 => {
                let index = self.name();
                self.scope.numbers.push(index.clone());
                let text = format!(
                    "loop {index} = 2 {} {} finally {}",
                    self.adjustment(""),
                    self.block(depth - 1),
                    self.block(0)
                );
                self.scope.numbers.pop();
                text
            }
            6 => format!("if ({}) {} else {}", self.value(2), self.block(depth - 1), self.block(0)),
            7 => format!(
                "switch (randint(4)) {{ case 0: {} case 1..2: {} else: {} }}",
                self.block(0),
                self.block(0),
                self.block(0)
            ),
            8 => {
                let group =
                    self.pick(&["", ", CF::Cyclic, 2", ", CF::Dihedral, 1, 30", ", [h 50 x 1]"]);
                format!(
                    "{} {}{group} {}",
                    self.pick(&["transform", "clone"]),
                    self.geometry(),
                    self.block(depth - 1)
                )
            }
            _ => self.call(),
        }
    }

    fn rules(&mut self) -> String {
        let rule = |this: &mut Self| {
            let (weight, body) =
                (this.pick(&["", "", "2", "0.5"]), this.block(if this.rank < 2 { 2 } else { 1 }));
            let callee = this.callee(this.rank);
            let again = match (this.below(3), this.is_v2) {
                (0, true) => format!("{callee} {{ s 0.45 x 1 r 0..90 }}"),
                (0, false) => format!("{callee} [s 0.45 x 1 r 0..90]"),
                _ => String::new(),
            };
            let name = if this.is_v2 { format!("S{}", this.rank) } else { String::new() };
            format!("rule {name} {weight} {{ {again} {}", &body[1..])
        };
        self.several(1, 3, rule)
    }

    fn path_operation(&mut self) -> String {
        let (x, y) = (self.value(1), self.value(0));
        match (self.below(6), self.is_v2) {
            (0, true) => format!("CURVETO {{ x {x} y {y} x1 1 y1 0..1 }}"),
            (1, true) => format!("ARCREL {{ x 0.5 y {y} r 1.5 }}"),
            (2, true) => format!("3 * {{ r 40 }} LINETO {{ y 1 x {x} }}"),
            (_, true) => format!("LINEREL {{ y {y} x {x} }}"),
            (0, _) => format!("CURVETO({x}, {y}, 1, 0..1)"),
            (1, _) => format!("ARCREL(0.5, {y}, 1.5, CF::ArcCW)"),
            (2, _) => format!("loop 3 [r 40] LINETO({x}, 1)"),
            (3, _) => {
                format!("path {} {}", self.pick(&["SQUARE", "CIRCLE", "Hook"]), self.geometry())
            }
            _ => format!("LINEREL({x}, {y})"),
        }
    }

    fn path(&mut self) -> String {
        let commands = if self.is_v2 {
            [
                "",
                "FILL { h 0..90 }",
                "STROKE { width 0.1..0.3 p roundcap }",
                "CLOSEPOLY { } FILL { } STROKE { b -0.5 }",
            ]
        } else {
            [
                "",
                "FILL [h 0..90]",
                "STROKE(0.1..0.3, CF::RoundCap) []",
                "CLOSEPOLY() FILL [] loop 2 [x 0.2] STROKE [b -0.5]",
            ]
        };
        format!(
            "path P {{ {} {} }}\n",
            self.several(2, 4, Self::path_operation),
            self.pick(&commands)
        )
    }

    fn v2_design(&mut self) -> String {
        let mut text = "startshape Top\nsize { s 14 }\nrule Top { S0 { sat 0.7 b 0.7 } }\nrule Dot { SQUARE { s 0.5 x -2..2 -2..2 h 0..360 } }\n".to_owned() + &self.path();
        for rank in 0..SHAPES {
            self.rank = rank;
            text += &self.rules();
        }
        text
    }

    fn v3_design(&mut self) -> String {
        let mut text = "CF::Impure = 1\nCF::AllowOverlap = 1\n".to_owned();
        text += &self.pick(&[
            "CF::Size = [s 14]\n",
            "CF::Size = [s 14]\nCF::Symmetry = CF::Cyclic, 2\n",
            "CF::Tile = [s 9]\n",
            "CF::BorderFixed = 2\n",
        ]);
        text += &self.several(0, 3, Self::definition);
        let globals = self.scope.clone();
        self.scope.numbers.extend(["u".to_owned(), "v".to_owned()]);
        text += &format!("\nfun(u, v) = {}\n", self.value(2));
        self.scope = Scope { functions: vec!["fun".to_owned()], ..globals };
        text += &format!(
            "startshape S0 {}\nshape Dot {{ SQUARE [s 0.5 x -2..2 -2..2 h 0..360] }}\n",
            self.adjustment("sat 0.7 b 0.7")
        );
        text += &format!("path Hook {{ LINETO(1, 0) LINETO(1, 0.5..1) }}\n{}", self.path());
        for rank in 0..SHAPES {
            let outer = self.scope.clone();
            text += &if rank.is_multiple_of(2) {
                format!("shape S{rank}\n")
            } else {
                format!("shape S{rank}(k, vector2 w)\n")
            };
            if !rank.is_multiple_of(2) {
                self.scope.numbers.push("k".to_owned());
                self.scope.vectors.push("w".to_owned());
            }
            self.rank = rank;
            text += &self.rules();
            self.scope = outer;
        }
        text
    }
}
