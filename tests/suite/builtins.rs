//! A value for each built-in function, from its mathematical definition.

use cfdg::{Options, Seed};

use crate::support::{parse, root};

/// Calls, with their exact values. Angles are in degrees.
const VALUES: &[(&str, &[f64])] = &[
    ("abs(-2.5)", &[2.5]),
    ("abs(2, 7)", &[5.0]),
    ("acos(0.5)", &[60.0]),
    ("acosh(1.25)", &[LN_2]),
    ("acot(sqrt(3))", &[30.0]),
    ("asin(-0.5)", &[-30.0]),
    ("asinh(0.75)", &[LN_2]),
    ("atan(1)", &[45.0]),
    ("atan2(1, -1)", &[135.0]),
    ("atanh(0.6)", &[LN_2]),
    ("bitand(12, 10)", &[8.0]),
    ("bitleft(3, 4)", &[48.0]),
    ("bitnot(bitnot(5) - 1)", &[6.0]),
    ("bitor(12, 10)", &[14.0]),
    ("bitright(50, 3)", &[6.0]),
    ("bitxor(12, 10)", &[6.0]),
    ("ceiling(-1.5)", &[-1.0]),
    ("cos(120)", &[-0.5]),
    ("cosh(log(2))", &[1.25]),
    ("cot(atan(4))", &[0.25]),
    ("cross((1, 2, 3), (4, 5, 6))", &[-3.0, 6.0, -3.0]),
    ("div(17, 5)", &[3.0]),
    ("divides(12, 4), divides(12, 5)", &[1.0, 0.0]),
    ("dot((1, 2, 3), (4, 5, 6))", &[32.0]),
    ("exp(1)", &[std::f64::consts::E]),
    ("factorial(6)", &[720.0]),
    ("floor(-1.5)", &[-2.0]),
    ("frame()", &[0.25]),
    ("ftime()", &[7.0]),
    ("hsb2rgb((210, 0.5, 0.8))", &[0.4, 0.6, 0.8]),
    ("infinity(), infinity(-1)", &[f64::INFINITY, f64::NEG_INFINITY]),
    ("isNatural(3), isNatural(2.5), isNatural(-1)", &[1.0, 0.0, 0.0]),
    ("log(2)", &[LN_2]),
    ("log10(0.001)", &[-3.0]),
    ("max(1, 9, 4)", &[9.0]),
    ("min(4, -2, 1)", &[-2.0]),
    ("mod(17, 5), mod(-5.5, 2)", &[2.0, -1.5]),
    ("rgb2hsb((0.4, 0.6, 0.8))", &[210.0, 0.5, 0.8]),
    ("sg(0), sg(4)", &[0.0, 1.0]),
    ("sin(210)", &[-0.5]),
    ("sinh(log(2))", &[0.75]),
    ("sqrt(6.25)", &[2.5]),
    ("tan(135)", &[-1.0]),
    ("tanh(log(2))", &[0.6]),
    ("vec(3, (1, 2))", &[1.0, 2.0, 1.0]),
];
const LN_2: f64 = std::f64::consts::LN_2;

/// Random calls, each with two bounds and the probability of a value below each.
const SHARES: &[(&str, [(f64, f64); 2])] = &[
    ("rand(2, 6)", [(3.0, 0.25), (5.6, 0.9)]),
    ("rand::cauchy(1, 2)", [(1.0, 0.5), (3.0, 0.75)]),
    ("rand::chisquared(4)", [(2.0, 0.2642), (6.0, 0.8009)]),
    ("rand::exponential(2)", [(0.25, 0.3935), (1.0, 0.8647)]),
    ("rand::extremeV(1, 2)", [(1.0, 0.3679), (5.0, 0.8734)]),
    ("rand::fisherF(2, 4)", [(1.0, 0.5556), (4.0, 0.8889)]),
    ("rand::gamma(2, 3)", [(3.0, 0.2642), (9.0, 0.8009)]),
    ("rand::lognormal(0, 2)", [(1.0, 0.5), (7.389, 0.8413)]),
    ("rand::normal(1, 2)", [(-1.0, 0.1587), (2.0, 0.6915)]),
    ("rand::studentT(2)", [(-1.0, 0.2113), (2.0, 0.9082)]),
    ("rand::weibull(2, 3)", [(1.5, 0.2212), (3.0, 0.6321)]),
    ("randint(2, 6)", [(2.5, 0.25), (4.5, 0.75)]),
    ("randint::bernoulli(0.3)", [(0.5, 0.7), (1.5, 1.0)]),
    ("randint::binomial(4, 0.25)", [(0.5, 0.3164), (1.5, 0.7383)]),
    ("randint::discrete(1, 3, 6)", [(0.5, 0.1), (1.5, 0.4)]),
    ("randint::geometric(0.25)", [(0.5, 0.25), (2.5, 0.5781)]),
    ("randint::negbinomial(2, 0.5)", [(0.5, 0.25), (2.5, 0.6875)]),
    ("randint::poisson(2)", [(0.5, 0.1353), (2.5, 0.6767)]),
];

fn numbers(design: &str, expression: &str, options: &Options) -> Vec<f64> {
    let value = parse(design)
        .evaluate(expression, options)
        .unwrap_or_else(|error| panic!("{error:#}"))
        .to_string();
    let number =
        |text: &str| text.trim_matches([' ', '(', ')']).replace('∞', "inf").parse().expect(&value);
    value.split(',').map(number).collect()
}

#[test]
fn each_function_has_its_value_when_folded_and_when_run() {
    const DESIGN: &str = "CF::Frame = 0.25 CF::FrameTime = 7 zero = rand(0, 0)";
    for &(call, expected) in VALUES {
        // Adding a computed zero to the last argument keeps the compiler from folding the call.
        let has_last_number =
            call.strip_suffix(')').is_some_and(|rest| rest.ends_with(|c: char| c.is_ascii_digit()));
        let computed = has_last_number.then(|| format!("{} + zero)", &call[..call.len() - 1]));
        for expression in [Some(call.to_owned()), computed].into_iter().flatten() {
            let found = numbers(DESIGN, &expression, &Options::default());
            let is_close = |(found, expected): (&f64, &f64)| {
                found == expected || (found - expected).abs() < 1e-9
            };
            assert!(
                found.len() == expected.len() && found.iter().zip(expected).all(is_close),
                "{expression}: {found:?}"
            );
        }
    }
}

#[test]
fn each_random_function_has_its_distribution_under_a_code_and_a_seed() {
    let mut seeded = Options::default();
    seeded.chance = Seed::new("shares").into();
    for options in [Options::default(), seeded] {
        for &(call, shares) in SHARES {
            for (bound, expected) in shares {
                let design = format!(
                    "CF::Size = [s 1] shape Main {{ loop 20000 [] if ({call} < {bound}) SQUARE [] }}"
                );
                let found = parse(&design).draw(&options).unwrap().shapes() as f64 / 20_000.0;
                assert!(
                    (found - expected).abs() < 0.015,
                    "{call} is below {bound} in {found} of all draws"
                );
            }
        }
    }
}

#[test]
fn rand_static_draws_once_for_each_place() {
    let draws = numbers(
        "fixed() = rand_static(2, 6)",
        "fixed(), fixed(), rand_static(2, 6)",
        &Options::default(),
    );
    assert!(draws[0] == draws[1] && draws[0] != draws[2], "{draws:?}");
    assert!(draws.iter().all(|draw| (2.0..6.0).contains(draw)), "{draws:?}");
}

#[test]
fn no_built_in_lacks_a_value() {
    let source = std::fs::read_to_string(root().join("src/compile/expression/builtin.rs")).unwrap();
    let table = source.split("pub const BUILTINS").nth(1).unwrap().split("];\n").next().unwrap();
    let names: Vec<&str> = table.split('"').skip(1).step_by(2).collect();
    let calls = VALUES.iter().map(|(call, _)| *call).chain(SHARES.iter().map(|(call, _)| *call));
    let tested: Vec<&str> =
        calls.filter_map(|call| call.split('(').next()).chain(["rand_static"]).collect();
    assert!(names.len() >= 63, "the table was not found");
    assert_eq!(
        names.iter().filter(|name| !tested.contains(name)).collect::<Vec<_>>(),
        [""; 0].iter().collect::<Vec<_>>()
    );
}
