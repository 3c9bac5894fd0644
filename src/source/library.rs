//! The built-in libraries: our own for colours, and those that old designs import. The latter share
//! their public names, sizes and placing with Context Free's, and are generated as version 3 text,
//! which a file of either version can import.

/// The names of the libraries.
pub const NAMES: [&str; 4] = ["colors.cfdg", "i_curves.cfdg", "i_pix.cfdg", "i_polygons.cfdg"];
/// The folder that their paths have in messages.
pub const FOLDER: &str = "<built-in>";

/// The text of the library of this name, in any letter case and with or without `_v2`.
pub fn find(name: &str) -> Option<String> {
    let name = name.to_ascii_lowercase();
    match name.strip_suffix(".cfdg").map(|stem| stem.trim_end_matches("_v2"))? {
        "colors" => Some(include_str!("colors.cfdg").to_owned()),
        "i_polygons" => Some(polygons()),
        "i_curves" => Some(curves()),
        "i_pix" => Some(pixel_font()),
        _ => None,
    }
}

/// Whether Context Free has a library of its own in place of the one with this name.
pub fn is_in_context_free(name: &str) -> bool {
    name.starts_with(['i', 'I'])
}

/// Whether Context Free serves an example design of this name to any import.
pub fn is_context_free_example(name: &str) -> bool {
    const EXAMPLES: &str = "ciliasun demo1 demo2 funky_flower lesson lesson2 mtree octopi quadcity rose sierpinski \
                            snowflake tangle triples underground weighting_demo welcome ziggy";
    let stem = name.strip_suffix(".cfdg").unwrap_or_default().trim_end_matches("_v2");
    EXAMPLES.split(' ').any(|example| example == stem)
}

/// A text with one line for each item.
fn lines<T>(items: impl IntoIterator<Item = T>, line: impl Fn(T) -> String) -> String {
    items.into_iter().map(|item| line(item) + "\n").collect()
}

/// Regular polygons in a circle of diameter 1, with a side facing right.
fn polygons() -> String {
    let fixed = "startshape polygontest
path polygon(sides) {
  MOVETO(cos(180 / sides) / 2, -sin(180 / sides) / 2)
  loop sides - 1 [r (360 / sides)] LINETO(cos(180 / sides) / 2, sin(180 / sides) / 2)
  CLOSEPOLY()
}
shape polygonRightTriangle { TRIANGLE [trans 0.165 -0.16632 1.165 -0.16632 1.74235 0.98868] }
shape polygontest { loop i = 20 [] polygon(i + 5) [x (1.2 * mod(i, 5)) (-1.2 * floor(i / 5))] }
";
    fixed.to_owned()
        + &lines(5..=24, |sides| format!("shape polygon{sides}sided {{ polygon({sides}) [] }}"))
}

/// Chains of squares, each hinged on the outer corner of the one before. `curveleft_0_95_2` shrinks
/// to 0.95 and turns left by 2 degrees at each step.
fn curves() -> String {
    let label = |hundredths: u32| (f64::from(hundredths) / 100.0).to_string().replace('.', "_");
    let name = |hundredths, turn: i32| {
        format!(
            "curve{}_{}_{}",
            if turn < 0 { "right" } else { "left" },
            label(hundredths),
            turn.abs()
        )
    };
    let chains = lines(
        (90..=110).flat_map(|hundredths| (-5..=5).map(move |turn| (hundredths, turn))),
        |(hundredths, turn)| {
            let name = name(hundredths, turn);
            let hinge = if turn < 0 { -0.5 } else { 0.5 };
            format!(
                "shape {name} {{ SQUARE [] {name} [[x {hinge} 0.5 r {turn} s {hundredths}% x {} 0.5]] }}",
                -hinge
            )
        },
    );
    let fan = lines(-5..=5, |turn| format!("  {} [x {}]", name(97, turn), -2 * turn));
    format!("startshape test_i_curves\nshape test_i_curves {{\n{fan}}}\n{chains}")
}

/// Each glyph is five rows from the top, with the leftmost pixel as the highest bit.
#[rustfmt::skip]
const GLYPHS: [(char, [u8; 5]); 36] = [
    ('A', [14, 17, 17, 31, 17]), ('B', [30, 17, 30, 17, 30]), ('C', [15, 16, 16, 16, 15]), ('D', [30, 17, 17, 17, 30]),
    ('E', [31, 16, 30, 16, 31]), ('F', [31, 16, 30, 16, 16]), ('G', [15, 16, 19, 17, 15]), ('H', [17, 17, 31, 17, 17]),
    ('I', [31, 4, 4, 4, 31]), ('J', [7, 1, 1, 17, 14]), ('K', [17, 18, 28, 18, 17]), ('L', [16, 16, 16, 16, 31]),
    ('M', [17, 27, 21, 17, 17]), ('N', [17, 25, 21, 19, 17]), ('O', [14, 17, 17, 17, 14]), ('P', [30, 17, 30, 16, 16]),
    ('Q', [14, 17, 21, 18, 13]), ('R', [30, 17, 30, 18, 17]), ('S', [15, 16, 14, 1, 30]), ('T', [31, 4, 4, 4, 4]),
    ('U', [17, 17, 17, 17, 14]), ('V', [17, 17, 10, 10, 4]), ('W', [17, 17, 21, 21, 10]), ('X', [17, 10, 4, 10, 17]),
    ('Y', [17, 10, 4, 4, 4]), ('Z', [31, 2, 4, 8, 31]),
    ('0', [14, 19, 21, 25, 14]), ('1', [12, 20, 4, 4, 31]), ('2', [30, 1, 14, 16, 31]), ('3', [30, 1, 14, 1, 30]),
    ('4', [18, 18, 31, 2, 2]), ('5', [31, 16, 30, 1, 30]), ('6', [14, 16, 30, 17, 14]), ('7', [31, 1, 2, 4, 4]),
    ('8', [14, 17, 14, 17, 14]), ('9', [14, 17, 15, 1, 14]),
];

/// Letters and digits of 5 × 5 pixels in a unit square. A design restyles them by adding rules to
/// `block_5by5`.
fn pixel_font() -> String {
    let name = |letter: char| {
        if letter.is_ascii_digit() {
            format!("NUM_{letter}_5by5")
        } else {
            format!("{letter}_5by5")
        }
    };
    let cells = || (0..5).flat_map(|row| (0..5).map(move |column| (column, row)));
    let pixels = lines(cells(), |(column, row): (i32, i32)| {
        format!(
            "shape pix_5by5_{column}{row} {{ block_5by5 [x {} {} s 0.2] }}",
            f64::from(column - 2) / 5.0,
            f64::from(2 - row) / 5.0
        )
    });
    let glyphs = lines(GLYPHS, |(letter, rows)| {
        let lit = cells().filter(|&(column, row)| rows[row as usize] << column & 16 != 0);
        format!(
            "shape {} {{\n{}}}",
            name(letter),
            lines(lit, |(column, row)| format!("  pix_5by5_{column}{row} []"))
        )
    });
    let any = |glyphs: &[(char, _)]| {
        lines(glyphs, |&(letter, _)| format!("rule {{ {} [] }}", name(letter)))
    };
    let specimen = lines(GLYPHS.iter().zip(0..), |(&(letter, _), index)| {
        format!("  {} [x ({} * 1.2) ({} * -1.2)]", name(letter), index % 6, index / 6)
    });
    format!(
        "startshape the5by5_test\nshape the5by5_test {{\n{specimen}}}\nshape block_5by5 {{ SQUARE [s 0.7] }}\n{pixels}{glyphs}\
         shape RANDOM_LETTER_5by5\n{}shape RANDOM_NUMBER_5by5\n{}shape RANDOM_ALNUM_5by5\n{}",
        any(&GLYPHS[..26]),
        any(&GLYPHS[26..]),
        any(&GLYPHS),
    )
}
