//! The table of built-in functions.

use std::ops::RangeInclusive;

use crate::compile::entropy::marks::Mark;

use crate::program::{Binary, Reg, Unary};
use crate::random::Distribution;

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
    /// A distribution, with its number of parameters.
    Sample(Distribution, usize),
    Discrete,
}

/// Every built-in function with its mark, sorted by name.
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

/// The built-in function of this name, with its mark.
pub fn find(name: &str) -> Option<(Builtin, Mark)> {
    BUILTINS
        .binary_search_by_key(&name, |&(name, ..)| name)
        .ok()
        .map(|index| (BUILTINS[index].1, BUILTINS[index].2))
}

impl Builtin {
    /// How many numbers it takes, counting each member of a vector.
    pub fn arity(self) -> RangeInclusive<usize> {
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

    /// Whether its value can change from one call to the next.
    pub fn varies(self) -> bool {
        matches!(
            self,
            Self::Frame(_) | Self::Rand | Self::RandInt | Self::Sample(..) | Self::Discrete
        )
    }

    /// Whether the purity rules want its arguments to be natural numbers.
    pub fn needs_naturals(self) -> bool {
        matches!(
            self,
            Self::Unary(Unary::Factorial | Unary::Sg)
                | Self::Binary(Binary::Div | Binary::Divides)
                | Self::IsNatural
        )
    }

    /// Whether its value is a natural number by construction, given whether all its arguments are.
    pub fn is_natural(self, from_naturals: bool) -> bool {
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
