//! The formatter, through the library.

use cfdg::tidy::{DesignFile, format};
use cfdg::{Design, ErrorKind, Loader};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::manual::{blocks, pages};
use crate::support::{files_in, parse, pixels, quick_or_thorough, sized};

/// The bytes of a file once it is formatted, which a second run must leave as they are.
#[track_caller]
fn formatted(bytes: &[u8]) -> Vec<u8> {
    let once = |bytes: &[u8]| {
        let file = DesignFile::read(&Loader::new(), "x.cfdg", bytes).unwrap();
        let shown = String::from_utf8_lossy(bytes);
        file.formatted().unwrap_or_else(|error| panic!("{error:#}\n{shown}"))
    };
    let new = once(bytes).bytes().to_vec();
    let again = once(&new);
    assert!(!again.is_changed(), "{}", again.difference());
    new
}

#[track_caller]
fn becomes(text: &str, expected: &str) {
    assert_eq!(String::from_utf8(formatted(text.as_bytes())).unwrap(), expected);
}

#[test]
fn version_3_gets_its_spaces() {
    for (text, expected) in [
        ("startshape  A ( 1,2 )[ r 5 ]", "startshape A(1, 2) [r 5]"),
        ("import @ n  \"a  b.cfdg\"", "import @n \"a  b.cfdg\""),
        ("vector2 g( natural n,m )=n*-m^2,!n", "vector2 g(natural n, m) = n * -m ^ 2, !n"),
        ("shape g(n)=if (n,A,B)", "shape g(n) = if(n, A, B)"),
        ("k=let (m=1;n=v[ 0,1 ];m--n)", "k = let(m = 1; n = v[0, 1]; m -- n)"),
        ("k=1 .. 2,1+2..3,1..2*3,0±1,1...5", "k = 1..2, 1 + 2 .. 3, 1 .. 2 * 3, 0 ± 1, 1 .. .5"),
        ("k=- - 1e3%≤∞ _0xff", "k = - -1e3% ≤ ∞ _ 0xff"),
        ("shape A{B( = )[ [ r 9s 2 ] ]}", "shape A { B(=) [[r 9 s 2]] }"),
        (
            "shape A(){B()[x 1-2 y - 1 .. 2;r 0 +/- 5]}",
            "shape A() { B() [x 1 -2 y -1..2; r 0+/-5] }",
        ),
        ("shape A{B[x n (1) y g(1) r sin (1)]}", "shape A { B [x n (1) y g(1) r sin(1)] }"),
        ("shape A{B[x n+1 s n -1]}", "shape A { B [x n+1 s n -1] }"),
        ("shape A{loop i=1,3[]B[]finally{}}", "shape A { loop i = 1, 3 [] B [] finally { } }"),
        ("shape A{if(n)B[]else if(n,B,C)[]}", "shape A { if (n) B [] else if(n, B, C) [] }"),
        (
            "shape A{switch(n){case 1,2 :B[]else :{}}}",
            "shape A { switch (n) { case 1, 2: B [] else: { } } }",
        ),
        ("shape A{clone[r 1],[r 2]B[]}", "shape A { clone [r 1], [r 2] B [] }"),
        ("path P{LINETO (1,2)path Q[]FILL (n)[]}", "path P { LINETO(1, 2) path Q [] FILL(n) [] }"),
    ] {
        becomes(text, &format!("{expected}\n"));
    }
}

#[test]
fn version_2_gets_its_spaces() {
    becomes(
        "CFDG2 startshape a.b include x.cfdg background{b -1}rule a.b 2{3*[r 1]{loop{|h 9 b .1 | s 2}}}\
         path P{ARCTO{y 1 x 2 x 3 p\"cw  large\"}STROKE{}}",
        "CFDG2\nstartshape a.b\ninclude x.cfdg\nbackground { b -1 }\n\
         rule a.b 2 { 3 * [ r 1 ] { loop { |h 9 b .1| s 2 } } }\n\
         path P { ARCTO { y 1 x 2 x 3 p \"cw  large\" } STROKE { } }\n",
    );
}

#[test]
fn lines_are_indented_and_blank_lines_between_groups_stay() {
    becomes(
        "\n\nshape A\n\n\n\nrule 2\n{\n\n\tB [] B []\n\n\n if (n) {B []\n}\nelse\n{ C [] }\n\
         loop 2 []\nB [x 1\ny 2\n]\nfinally B [\nx 1]\n\n} rule {\n}",
        "shape A\n\nrule 2 {\n  B []\n  B []\n\n  if (n) {\n    B []\n  } else { C [] }\n  \
         loop 2 []\n    B [x 1\n      y 2]\n  finally B [\n    x 1\n  ]\n}\nrule { }\n",
    );
    becomes(" \n\t\n", "");
}

#[test]
fn a_block_that_is_too_wide_is_opened_up() {
    let text = |count| format!("shape A {{ {}}}\n", "CIRCLE [] ".repeat(count));
    becomes(&text(10), &text(10));
    becomes(&text(11), &format!("shape A {{\n{}}}\n", "  CIRCLE []\n".repeat(11)));
}

#[test]
fn comments_keep_their_lines() {
    becomes(
        "  # one  \n\n\n/* two\n     lines */\nshape A // three\n{ // four\n\n// five\n\n\
         /*six*/B[/*7*/x 1/*8*/] /*9*/ B []\n//ten\n\n}\n\n// end",
        "# one\n\n/* two\n     lines */\nshape A // three\n{       // four\n\n  // five\n\n  \
         /*six*/ B [ /*7*/x 1 /*8*/] /*9*/\n  B []\n  //ten\n}\n\n// end\n",
    );
}

#[test]
fn sliders_keep_their_ranges() {
    let text = "k=1 turn=\n20// 0..90\n\nlong_name=2 #1..3\nn=3      /* 2..4 */\nm=4// 0..9\n名前=5// 0..9\n";
    let expected = "k = 1\nturn =\n  20 // 0..90\n\nlong_name = 2 #1..3\nn = 3 /* 2..4 */\nm = 4    // 0..9\n名前 = 5 // 0..9\n";
    becomes(text, expected);
    assert_eq!(parse(text).variables(), parse(expected).variables());
    assert_eq!(parse(text).variables().iter().filter(|own| own.range.is_some()).count(), 5);
}

#[test]
fn the_encoding_and_the_line_ends_stay() {
    let (old, new) = ("# é 𝄞\nshape Ä{B[]\n\n}", "# é 𝄞\nshape Ä {\n  B []\n}\n");
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| {
            text.replace('\u{feff}', "").chars().map(|c| u8::try_from(c).unwrap_or(0x80)).collect()
        },
    ];
    for encode in encodings {
        for mark in ["", "\u{feff}"] {
            for line_end in ["\n", "\r\n", "\r", "\u{2028}"] {
                let file = |text: &str| encode(&format!("{mark}{}", text.replace('\n', line_end)));
                if encode(line_end) != [0x80] {
                    assert_eq!(formatted(&file(old)), file(new), "{mark:?} {line_end:?}");
                }
            }
        }
    }
    becomes("k=1\r\nm=2\nn=3 q=4\r\n", "k = 1\r\nm = 2\nn = 3\r\nq = 4\r\n");
    becomes("k=1\r \nm=2\n", "k = 1\r\r\nm = 2\n");
    becomes("k=1\r\n\x1a", "k = 1\r\n\x1a");
}

#[test]
fn pasted_characters_keep_their_meaning() {
    becomes("k=a·b\u{a0}c", "k = a·b\u{a0}c\n");
    becomes("shape\u{a0}A{B[x (2×−1)]}", "shape A { B [x (2 × −1)] }\n");
    becomes("sha\u{200b}pe A{}", "sha\u{200b}pe A { }\n");
}

#[test]
fn a_syntax_error_is_named_and_other_mistakes_do_not_matter() {
    let error = format("shape A {\n  B [x 1\n").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Design);
    assert!(error.to_string().starts_with("<text>:2:5: error"), "{error}");
    becomes("import gone.cfdg k=unknown", "import gone.cfdg\nk = unknown\n");
}

#[test]
fn the_deepest_design_is_formatted_and_the_limits_hold() {
    let deep = format!("shape A{{{}B[]{}}}", "if(1){".repeat(990), "}".repeat(990));
    assert!(formatted(deep.as_bytes()).len() > 1_000_000);
    let file = DesignFile::read(&Loader::new().max_memory(100_000), "x", deep.as_bytes()).unwrap();
    assert_eq!(file.formatted().unwrap_err().kind(), ErrorKind::Memory);
}

/// A generated design with blanks and numbered comments between all its tokens, and their count.
pub fn commented(seed: u64) -> (String, usize) {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let plain: Vec<char> = crate::generate::design(seed).chars().collect();
    let is_word = |c: char| c.is_alphanumeric() || ".%:_".contains(c);
    let (mut text, mut count) = (String::new(), 0);
    for (at, &c) in plain.iter().enumerate() {
        text.push(c);
        let next = plain.get(at + 1).copied().unwrap_or(' ');
        let is_joined = is_word(c) && (is_word(next) || next == '[')
            || c == '|' && next.is_alphabetic()
            || ["e-", "+/", "/-", ">=", "==", "<>", "&&", "||", "^^"]
                .contains(&&*format!("{c}{next}"))
            || c == '-' && at > 0 && plain[at - 1] == 'e';
        // Every gap of an odd seed gets a comment, and some of an even one.
        if is_joined
            || c.is_whitespace()
            || seed.is_multiple_of(2) && seed % 8 != 4 && rng.next_u32() % 8 > 0
        {
            continue;
        }
        for _ in 0..=rng.next_u32() % 2 {
            count += 1;
            text += [" ", " ", "\n", "\n\n\n\t"][rng.next_u32() as usize % 4];
            text += &match rng.next_u32() % 6 {
                0 => format!("// <{count}> }}\n"),
                1 => format!("# <{count}> /*  \n\n"),
                2 => format!("/* <{count}>\n // */"),
                _ => format!("/*<{count}>*/"),
            };
        }
    }
    (text, count)
}

/// The numbers of the comments that [`commented`] made, in their order.
pub fn comment_numbers(text: &str) -> Vec<usize> {
    text.split('<').filter_map(|rest| rest.split_once('>')?.0.parse().ok()).collect()
}

#[test]
fn generated_designs_keep_their_comments_and_their_pictures() {
    let mut options = sized(24);
    options.max_shapes = Some(200);
    for seed in 0..quick_or_thorough(24, 400) {
        let (text, count) = commented(seed);
        let new = String::from_utf8(formatted(text.as_bytes())).unwrap();
        assert!(count > 20 && comment_numbers(&new).into_iter().eq(1..=count), "{seed}");
        let bare = String::from_utf8(formatted(crate::generate::design(seed).as_bytes())).unwrap();
        let picture = |text: &str| pixels(&parse(text), &options).to_rgba8();
        assert!(picture(&text) == picture(&new) && picture(&text) == picture(&bare), "{seed}");
    }
}

#[test]
fn the_samples_and_the_manual_are_in_the_style() {
    let samples = files_in("samples", "cfdg").into_iter();
    let mut texts: Vec<_> =
        samples.map(|path| Design::load(path).unwrap().text().to_owned()).collect();
    for (_, page) in pages() {
        let designs = blocks(&page).into_iter().filter(|(language, ..)| *language == "cfdg");
        texts.extend(designs.map(|(_, text, _)| text.to_owned()));
    }
    assert!(texts.len() > 30);
    for text in texts {
        match format(&text) {
            Ok(new) => assert_eq!(new, text),
            Err(error) => assert!(text.contains("// error: "), "{error}"),
        }
    }
}
