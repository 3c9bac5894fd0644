//! Calls of the built-in functions.

use std::ops::RangeInclusive;

use crate::base::diagnostic::{Problem, Span};
use crate::base::limits;
use crate::compile::Compiler;
use crate::compile::entropy::marks::Mark;
use crate::compile::value::{ExprValue, Slot};
use crate::model::color::{hsb_to_rgb, rgb_to_hsb};
use crate::program::{Binary, Instr, Reg, Unary};
use crate::random::Distribution;
use crate::syntax::tree::{Expr, Name};

/// How a built-in function is compiled.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Builtin {
    Unary(Unary),
    Binary(Binary),
    Extreme(Binary),
    Abs,
    IsNatural,
    Infinity,
    Dot,
    Cross,
    Repeat,
    Convert {
        to_rgb: bool,
    },
    Frame(Reg),
    Rand,
    RandInt,
    RandStatic,
    /// With its number of parameters.
    Sample(Distribution, usize),
    Discrete,
}

/// Sorted by name.
pub const BUILTINS: [(&str, Builtin, Mark); 63] = [
    ("abs", Builtin::Abs, Mark(0x4189_18d1_ad82)),
    ("acos", Builtin::Unary(Unary::Acos), Mark(0x3acd_793e_adb4)),
    ("acosh", Builtin::Unary(Unary::Acosh), Mark(0x4f28_4820_b75c)),
    ("acot", Builtin::Unary(Unary::Acot), Mark(0x697c_c71a_f67b)),
    ("asin", Builtin::Unary(Unary::Asin), Mark(0x1d75_0bbc_5f52)),
    ("asinh", Builtin::Unary(Unary::Asinh), Mark(0x6c9b_32aa_4cd0)),
    ("atan", Builtin::Unary(Unary::Atan), Mark(0x0bc8_89ab_f8b7)),
    ("atan2", Builtin::Binary(Binary::Atan2), Mark(0x991b_c9e0_3fa4)),
    ("atanh", Builtin::Unary(Unary::Atanh), Mark(0x58ec_bb25_f8b6)),
    ("bitand", Builtin::Binary(Binary::BitAnd), Mark(0xc356_9e75_e044)),
    ("bitleft", Builtin::Binary(Binary::BitLeft), Mark(0x9147_e5e5_0daa)),
    ("bitnot", Builtin::Unary(Unary::BitNot), Mark(0x7919_1a9f_4da0)),
    ("bitor", Builtin::Binary(Binary::BitOr), Mark(0xf277_ab5c_3343)),
    ("bitright", Builtin::Binary(Binary::BitRight), Mark(0xf1ab_1700_faa5)),
    ("bitxor", Builtin::Binary(Binary::BitXor), Mark(0xbbfa_2bd2_9155)),
    ("ceiling", Builtin::Unary(Unary::Ceiling), Mark(0xf796_027c_27e4)),
    ("cos", Builtin::Unary(Unary::Cos), Mark(0xa1e7_9c1a_af7d)),
    ("cosh", Builtin::Unary(Unary::Cosh), Mark(0x4843_4335_6281)),
    ("cot", Builtin::Unary(Unary::Cot), Mark(0x77f5_b635_8cf0)),
    ("cross", Builtin::Cross, Mark(0x3938_40e5_93f8)),
    ("div", Builtin::Binary(Binary::Div), Mark(0x64ec_5b4b_ee2b)),
    ("divides", Builtin::Binary(Binary::Divides), Mark(0x788e_c82c_1c96)),
    ("dot", Builtin::Dot, Mark(0x60aa_b7e1_b906)),
    ("exp", Builtin::Unary(Unary::Exp), Mark(0x88a8_65f0_c106)),
    ("factorial", Builtin::Unary(Unary::Factorial), Mark(0x19d7_8329_4799)),
    ("floor", Builtin::Unary(Unary::Floor), Mark(0xb728_d7d7_a3cc)),
    ("frame", Builtin::Frame(Reg::FRAME), Mark(0x9070_6abb_bab0)),
    ("ftime", Builtin::Frame(Reg::FRAME_TIME), Mark(0x4fbe_a106_8006)),
    ("hsb2rgb", Builtin::Convert { to_rgb: true }, Mark(0xc3d4_5704_af9f)),
    ("infinity", Builtin::Infinity, Mark(0x2c28_50cc_de44)),
    ("isNatural", Builtin::IsNatural, Mark(0x49d6_f85b_4559)),
    ("log", Builtin::Unary(Unary::Log), Mark(0x8eb8_62a1_750f)),
    ("log10", Builtin::Unary(Unary::Log10), Mark(0x4a6c_a302_8b80)),
    ("max", Builtin::Extreme(Binary::Max), Mark(0xd355_5c0d_d851)),
    ("min", Builtin::Extreme(Binary::Min), Mark(0xa242_a349_b119)),
    ("mod", Builtin::Binary(Binary::Mod), Mark(0x0fe3_fe5f_bfbf)),
    ("rand", Builtin::Rand, Mark(0xda18_5be2_db79)),
    ("rand::cauchy", Builtin::Sample(Distribution::Cauchy, 2), Mark(0x226c_9e77_7989)),
    ("rand::chisquared", Builtin::Sample(Distribution::ChiSquared, 1), Mark(0x6d4b_49a8_83ad)),
    ("rand::exponential", Builtin::Sample(Distribution::Exponential, 1), Mark(0x32df_4afd_001f)),
    ("rand::extremeV", Builtin::Sample(Distribution::ExtremeValue, 2), Mark(0xe8cf_860b_fd8e)),
    ("rand::fisherF", Builtin::Sample(Distribution::FisherF, 2), Mark(0x9b76_1b51_cdae)),
    ("rand::gamma", Builtin::Sample(Distribution::Gamma, 2), Mark(0xc9d5_574f_e677)),
    ("rand::lognormal", Builtin::Sample(Distribution::LogNormal, 2), Mark(0x3665_085c_49aa)),
    ("rand::normal", Builtin::Sample(Distribution::Normal, 2), Mark(0xcfac_d412_09cc)),
    ("rand::studentT", Builtin::Sample(Distribution::StudentT, 1), Mark(0xf941_44f2_63a7)),
    ("rand::weibull", Builtin::Sample(Distribution::Weibull, 2), Mark(0xe7cf_a201_cd02)),
    ("rand_static", Builtin::RandStatic, Mark(0xc8f7_e53e_05a3)),
    ("randint", Builtin::RandInt, Mark(0x4814_4e27_352e)),
    ("randint::bernoulli", Builtin::Sample(Distribution::Bernoulli, 1), Mark(0xbed1_5504_d454)),
    ("randint::binomial", Builtin::Sample(Distribution::Binomial, 2), Mark(0x6a69_9a94_366c)),
    ("randint::discrete", Builtin::Discrete, Mark(0x1769_8d61_ff2a)),
    ("randint::geometric", Builtin::Sample(Distribution::Geometric, 1), Mark(0xd510_2ea5_03b4)),
    (
        "randint::negbinomial",
        Builtin::Sample(Distribution::NegativeBinomial, 2),
        Mark(0xed31_469c_a6ad),
    ),
    ("randint::poisson", Builtin::Sample(Distribution::Poisson, 1), Mark(0x0989_f377_ae67)),
    ("rgb2hsb", Builtin::Convert { to_rgb: false }, Mark(0xd02a_557a_5397)),
    ("sg", Builtin::Unary(Unary::Sg), Mark(0xb705_28ba_cd2e)),
    ("sin", Builtin::Unary(Unary::Sin), Mark(0xaf58_fe2c_d453)),
    ("sinh", Builtin::Unary(Unary::Sinh), Mark(0x5162_fb76_ed9c)),
    ("sqrt", Builtin::Unary(Unary::Sqrt), Mark(0x867c_fc20_cb97)),
    ("tan", Builtin::Unary(Unary::Tan), Mark(0x95ff_5911_0302)),
    ("tanh", Builtin::Unary(Unary::Tanh), Mark(0xbb91_54a9_6384)),
    ("vec", Builtin::Repeat, Mark(0xe175_95c9_80cf)),
];

pub fn find(name: &str) -> Option<(Builtin, Mark)> {
    BUILTINS
        .binary_search_by_key(&name, |&(name, ..)| name)
        .ok()
        .map(|index| (BUILTINS[index].1, BUILTINS[index].2))
}

impl Builtin {
    /// How many numbers it takes, counting each member of a vector.
    fn arity(self) -> RangeInclusive<usize> {
        match self {
            Self::Unary(_) | Self::IsNatural => 1..=1,
            Self::Binary(_) => 2..=2,
            Self::Extreme(_) | Self::Dot | Self::Repeat => 2..=usize::MAX,
            Self::Abs => 1..=2,
            Self::Infinity => 0..=1,
            Self::Cross => 6..=6,
            Self::Convert { .. } => 3..=3,
            Self::Frame(_) => 0..=0,
            Self::Rand | Self::RandInt | Self::RandStatic => 0..=2,
            Self::Sample(_, count) => count..=count,
            Self::Discrete => 1..=usize::MAX,
        }
    }

    fn needs_naturals(self) -> bool {
        matches!(
            self,
            Self::Unary(Unary::Factorial | Unary::Sg)
                | Self::Binary(Binary::Div | Binary::Divides)
                | Self::IsNatural
        )
    }

    /// Whether its value is a natural number by construction, given whether all its arguments are.
    fn is_natural(self, from_naturals: bool) -> bool {
        use Binary::{Atan2, Divides};
        match self {
            Self::Unary(Unary::Factorial | Unary::Sg | Unary::BitNot)
            | Self::Binary(Divides)
            | Self::IsNatural
            | Self::Discrete => true,
            Self::Sample(distribution, _) => distribution as u8 >= Distribution::Bernoulli as u8,
            Self::Binary(Atan2) => false,
            Self::Binary(_) | Self::Extreme(_) | Self::Abs | Self::RandInt => from_naturals,
            _ => false,
        }
    }
}

impl Compiler<'_> {
    pub fn builtin(
        &mut self,
        name: &Name,
        (builtin, mark): (Builtin, Mark),
        args: &[Expr],
        span: Span,
    ) -> ExprValue {
        let values = self.arguments(args);
        if args.is_empty()
            && matches!(builtin, Builtin::Rand | Builtin::RandInt | Builtin::RandStatic)
        {
            Mark::LIST.append_to(&mut self.text);
        }
        mark.append_to(&mut self.text);
        let lengths: Vec<usize> = values.iter().map(|value| value.slots.len()).collect();
        let first_is_constant = values.first().is_some_and(|value| value.is_constant);
        if let (Builtin::Repeat, Some(length)) = (builtin, values.first()) {
            self.note_constant_variable(length, &args[0], "as the length of `vec()`");
        }
        let Some(all) = self.join_numbers(values.into_iter().zip(args)) else {
            return ExprValue::ERROR;
        };
        if !self.check_count(&format!("`{}`", name.text), all.slots.len(), builtin.arity(), span) {
            return ExprValue::ERROR;
        }
        if builtin.needs_naturals() && !all.is_natural {
            self.note_impurity(span, "an argument that may not be a natural number");
        }
        let misuse = match builtin {
            Builtin::Dot | Builtin::Cross if lengths.len() != 2 || lengths[0] != lengths[1] => {
                Some("two vectors of one length".to_owned())
            }
            Builtin::Repeat
                if !first_is_constant
                    || !all.slots[0]
                        .known()
                        .is_some_and(|n| (1.0..=limits::VECTOR_LENGTH as f64).contains(&n)) =>
            {
                Some(format!("a constant length from 1 to {} first", limits::VECTOR_LENGTH))
            }
            Builtin::RandStatic if !all.is_constant => Some("constant arguments".to_owned()),
            _ => None,
        };
        if let Some(needed) = misuse {
            return self.fail(Problem::error(span, format!("`{}` needs {needed}", name.text)));
        }
        let varies = matches!(
            builtin,
            Builtin::Frame(_)
                | Builtin::Rand
                | Builtin::RandInt
                | Builtin::Sample(..)
                | Builtin::Discrete
        );
        let slots = self.apply_builtin(builtin, &all.slots, span);
        ExprValue {
            is_constant: all.is_constant && !varies,
            is_natural: builtin.is_natural(all.is_natural),
            ..ExprValue::derived(slots, [&all])
        }
    }

    fn apply_builtin(&mut self, builtin: Builtin, args: &[Slot], span: Span) -> Vec<Slot> {
        let [zero, one] = [0.0, 1.0].map(Slot::Known);
        let range = |default: f64| match *args {
            [] => (zero, Slot::Known(default)),
            [end] => (zero, end),
            [start, end, ..] => (start, end),
        };
        let (left, right) = args.split_at(args.len() / 2);
        vec![match builtin {
            Builtin::Unary(function) => self.code.unary(function, args[0], span),
            Builtin::Binary(function) | Builtin::Extreme(function) => args[1..]
                .iter()
                .fold(args[0], |result, &next| self.code.binary(function, result, next, span)),
            Builtin::Abs => {
                let difference = args.get(1).map_or(args[0], |&second| {
                    self.code.binary(Binary::Subtract, args[0], second, span)
                });
                self.code.unary(Unary::Abs, difference, span)
            }
            Builtin::IsNatural if self.switches.is_impure => one,
            Builtin::IsNatural => self.code.binary(
                Binary::IsNatural,
                args[0],
                Slot::Known(self.switches.max_natural),
                span,
            ),
            Builtin::Infinity => {
                self.code.unary(Unary::Infinity, args.first().copied().unwrap_or(one), span)
            }
            Builtin::Dot => left.iter().zip(right).fold(zero, |sum, (&a, &b)| {
                let product = self.code.binary(Binary::Multiply, a, b, span);
                self.code.binary(Binary::Add, sum, product, span)
            }),
            Builtin::Cross => {
                let component = |(i, j): (usize, usize)| {
                    let products = [(i, j), (j, i)]
                        .map(|(i, j)| self.code.binary(Binary::Multiply, left[i], right[j], span));
                    self.code.binary(Binary::Subtract, products[0], products[1], span)
                };
                return [(1, 2), (2, 0), (0, 1)].map(component).to_vec();
            }
            Builtin::Repeat => {
                return args[1..]
                    .iter()
                    .copied()
                    .cycle()
                    .take(args[0].known().unwrap_or(1.0) as usize)
                    .collect();
            }
            Builtin::Convert { to_rgb } => {
                if let [Slot::Known(a), Slot::Known(b), Slot::Known(c)] = *args {
                    return if to_rgb { hsb_to_rgb([a, b, c]) } else { rgb_to_hsb([a, b, c]) }
                        .map(Slot::Known)
                        .to_vec();
                }
                let from = self.code.list(args);
                return self.code.produce(3, span, |to| Instr::Convert { to_rgb, to, from });
            }
            Builtin::Frame(register) => {
                self.code.program.features.frames = true;
                Slot::Reg(register)
            }
            Builtin::Rand => {
                self.code.produce_from(range(1.0), span, |to, a, b| Instr::Uniform { to, a, b })
            }
            Builtin::RandInt => {
                let drawn = self.code.produce_from(range(2.0), span, |to, a, b| Instr::Uniform {
                    to,
                    a,
                    b,
                });
                self.code.unary(Unary::Floor, drawn, span)
            }
            Builtin::RandStatic => {
                let unit = self
                    .unit
                    .static_samples
                    .get(&(span.file, span.end))
                    .map_or(0.0, |&index| self.static_units[index]);
                let (a, b) = range(1.0);
                Slot::Known(crate::random::between(
                    unit,
                    a.known().unwrap_or(f64::NAN),
                    b.known().unwrap_or(f64::NAN),
                ))
            }
            Builtin::Sample(distribution, count) => {
                self.code.produce_from((args[0], args[count - 1]), span, |to, a, b| Instr::Sample {
                    distribution,
                    to,
                    a,
                    b,
                })
            }
            Builtin::Discrete => {
                let weights = self.code.list(args);
                return self.code.produce(1, span, |to| Instr::Discrete { to, weights });
            }
        }]
    }
}
