//! The tags and the seeds of the old generators, to the last bit.

use super::tests::{compiled_for, seeds};
use crate::program::Instr;
use crate::random::Generator::{self, Standard, V22, V22PowerPc, V308, V309};
use crate::random::{Chance, Hasher, Place, Stream, Tag, Variation};

const LOW_48: u64 = (1 << 48) - 1;

fn abc() -> Chance {
    Variation::new(731).unwrap().into()
}

/// Every tag of a design but 0, in the order of its code.
fn tags(text: impl AsRef<[u8]>, generator: Generator) -> Vec<u64> {
    let program = compiled_for(text.as_ref(), &abc(), generator);
    let tag = |instr: &Instr| match *instr {
        Instr::BeginChild { tag, .. } | Instr::MixTag(tag) | Instr::MixTagAhead(tag) => Some(tag.0),
        Instr::PlainCalls { first, .. } => Some(program.plain_calls[first as usize].tag.0),
        _ => None,
    };
    program.code.iter().filter_map(tag).filter(|&tag| tag != 0).collect()
}

/// The tag of the last call in a version 3 rule that follows these definitions.
fn call_tag(definitions: &str, call: &str, generator: Generator) -> u64 {
    let text = format!("{definitions} startshape A shape B {{ }} shape A {{ {call} }}");
    tags(text, generator).pop().unwrap()
}

fn hash(generator: Generator, start: Tag, text: &[u8]) -> u64 {
    Hasher::new(generator, start).feed(text).finish().0
}

fn units(stream: &mut Stream) -> [String; 3] {
    [(); 3].map(|()| format!("{:.6}", stream.unit()))
}

#[test]
fn the_check_values_of_3_0_9() {
    assert_eq!(call_tag("", "B [x 1 2 3]", V309), 0x80EA_EE6D_A9D7_5C0F);
    assert_eq!(tags("startshape A rule A { 3* {r 30} A {} }", V309)[1], 0xC5EF_8066_E19F_82CC);
    assert_eq!(call_tag("", "B [r 30]", V309), call_tag("", "B [r 30]", Standard));
}

#[test]
fn the_check_values_of_3_0_8() {
    let text = "startshape A shape A { }";
    assert_eq!(Stream::at_start(&abc(), V308).state(), 0x4609_B8D8_A649_A6CE);
    assert_eq!(tags(text, V308), [0x7496_0A89_47E8_B732]);
    assert_eq!(seeds(text, &abc(), V308), [0xCB62_F034_D04F_AE9B]);
    let mut stream = Stream::new(&abc(), V308);
    stream.set_state(0xCB62_F034_D04F_AE9B);
    assert_eq!(units(&mut stream), ["0.232739", "0.442140", "0.094708"]);
    assert_eq!(call_tag("", "B [r 30]", V308), 0xFCE2_B4CA_3C71_CF4A);
    // Nothing is mixed in before the name, so an empty adjustment is as none.
    assert_eq!(tags("startshape A [] shape A { }", V308), tags(text, V308));
    assert_eq!(tags("CF::StartShape = A shape A { }", V308), tags(text, V308));
    let fill = tags("startshape P path P { LINETO(1, 1) FILL [] }", V308);
    assert_eq!(fill[1], hash(V308, Tag::INITIAL, b"FILL"));
}

#[test]
fn the_check_values_of_2_2() {
    assert_eq!(units(&mut Stream::new(&abc(), V22)), ["0.144446", "0.475778", "0.787152"]);
    let text = "startshape A rule B { } rule A { B {x -1 s .5} 3* {r 30} B {} }";
    let found = tags(text, V22);
    assert_eq!((found[0], found[2]), (0x059B_DB1F_29DB, 0x67E8_89BF_E1B7));
    let found = seeds(text, &abc(), V22);
    assert_eq!((found[0], found[1] & LOW_48), (0x02DB_0000_330E, 0xCC19_0B0A_03F8));
    let large = Variation::new(0x1234_5678).unwrap().into();
    assert_eq!(seeds(text, &large, V22)[0], 0x5678_1234_330E);
}

#[test]
fn constants_have_the_text_of_3_0() {
    const LIST: &[u8] = b"\xc5\x60\xa5\xc5\xc8\x74";
    const X: &[u8] = b"\x95\xe7\x48\x5e\xcc\x06";
    const Z: &[u8] = b"\xc8\x3a\x12\x32\x36\x71";
    const SIZE: &[u8] = b"\x64\xec\x5b\x4b\xee\x2b";
    const TRANS: &[u8] = b"\x88\x90\x54\xc5\xd3\x20";
    let cases: [(&str, &str, &[&[u8]]); 7] = [
        ("v = 4, 5, 6", "B [x v]", &[Z, LIST, X]),
        ("", "B [s 2 (3, 4)]", &[SIZE, LIST, SIZE]),
        ("", "B [s 1 1 4]", &[SIZE]),
        ("k = rand()", "B [s 1 1 k]", &[b"k", SIZE]),
        ("k = rand()", "B [x 1 2 k]", &[b"k", Z, b"12", LIST, X]),
        ("v = 4, 5", "B [x v]", &[b"v", LIST, X]),
        ("k = [r 5]", "B [trans k]", &[b"k", TRANS]),
    ];
    for (definitions, call, text) in cases {
        let wanted = hash(V309, Tag::ZERO, &[&text.concat()[..], b"B"].concat());
        assert_eq!(call_tag(definitions, call, V309), wanted, "{call}");
    }
}

#[test]
fn a_variable_that_a_literal_defines_stirs_the_stream_in_3_0() {
    let stirs = |definition: &str, generator| {
        let all = tags(format!("{definition} startshape A shape A {{ }}"), generator);
        all.contains(&hash(generator, Tag::INITIAL, b"k"))
    };
    assert!(stirs("k = [r 5]", V309));
    assert!(!stirs("k = [r 5]", Standard) && !stirs("k = []", V309) && !stirs("k = ([r 5])", V309));
}

#[test]
fn each_expression_and_term_has_the_text_of_2_2() {
    for (terms, text) in [
        ("y +3 x -3 z 1.", "3YLocation-3XLocation1.ZLocation"),
        ("r (1+2*3-4/5^6)", "123*+456^/-()Orientation"),
        ("f (-1) skew (+2) atan2(1, -3)", "1NEG()Reflection2POS()13NEGatan2Skew"),
        ("s 1 1 rand_static(2, 3)", "1123Size"),
        ("h 1 sat 2 b 3 a 4", "1Hue2Saturation3Brightness4Alpha"),
        ("h 1| |b 2 x 5%", "1|Huetarget2BrightnessTarget5XLocation"),
    ] {
        let found = tags(format!("startshape A rule A {{ A {{ {terms} }} }}"), V22);
        assert_eq!(found, [hash(V22, Tag::ZERO, format!("{text}A").as_bytes())], "{terms}");
    }
}

fn step(seed: u64) -> u64 {
    seed.wrapping_mul(0x5_DEEC_E66D).wrapping_add(11) & LOW_48
}

#[test]
fn the_bytes_of_a_name_are_signed_and_as_saved_in_2_2() {
    let utf_8 = step(step(0xFFFF_FFFF_FFC3) ^ 0xFFFF_FFFF_A900);
    assert_eq!(tags("startshape é rule é { é {} }", V22), [utf_8]);
    assert_eq!(tags(b"startshape \xe9 rule \xe9 { \xe9 {} }", V22), [step(0xFFFF_FFFF_FFE9)]);
    assert_eq!(tags("startshape AB rule AB { AB {} }", V22PowerPc), [step(step(0x4100) ^ 0x42)]);
}

/// A call, or a loop with its passes and its body.
enum Item {
    Call,
    Loop(u64, Vec<Item>),
}

/// Some items, and their text.
fn random_items(chance: &mut Place, depth: u32) -> (Vec<Item>, String) {
    *chance = chance.branch(1);
    let count = [0, 1, 1, 1, 2, 2, 3, 3][chance.0 as usize % 8];
    let item = |_| {
        *chance = chance.branch(1);
        if depth == 0 || chance.0.is_multiple_of(3) {
            return (Item::Call, "B {} ".to_owned());
        }
        let count = (chance.0 >> 8) % 4;
        let (body, text) = random_items(chance, depth - 1);
        (Item::Loop(count, body), format!("{count}* {{}} {{ {text}}} "))
    };
    (0..count).map(item).unzip()
}

/// Runs items with a saved seed for each open loop, as Context Free 2.2 does.
fn run(items: &[Item], working: &mut u64, saved: &mut Vec<u64>, children: &mut Vec<u64>) {
    let call_tag = hash(V22, Tag::ZERO, b"B");
    for item in items {
        let Item::Loop(count, body) = item else {
            saved.iter_mut().chain([&mut *working]).for_each(|seed| *seed = step(*seed));
            children.push(step(*working) ^ call_tag);
            continue;
        };
        let loop_tag = hash(V22, Tag::ZERO, count.to_string().as_bytes());
        let is_one_call = matches!(body[..], [Item::Call]);
        saved.push(*working);
        run(body, working, saved, children);
        for _ in (1..*count).filter(|_| !is_one_call) {
            *working ^= loop_tag;
            run(body, working, saved, children);
        }
        let mut own = step(std::mem::replace(working, saved.pop().unwrap()));
        for _ in (1..*count).filter(|_| is_one_call) {
            *working = step(*working);
            own = step(own ^ loop_tag);
            children.push(own ^ call_tag);
        }
    }
}

#[test]
fn loops_in_loops_give_their_children_the_seeds_of_2_2() {
    let mut compared = 0;
    for number in 0..200 {
        let (items, text) = random_items(&mut Place(number), 3);
        let mut wanted = Vec::new();
        run(&items, &mut step(0x02DB_0000_330E), &mut Vec::new(), &mut wanted);
        let found = seeds(&format!("startshape A rule B {{ }} rule A {{ {text} }}"), &abc(), V22);
        assert_eq!(
            found[1..].iter().map(|seed| seed & LOW_48).collect::<Vec<_>>(),
            wanted,
            "{text}"
        );
        compared += wanted.len();
    }
    assert!(compared > 500, "only {compared} seeds");
}

#[test]
fn a_path_or_a_primitive_is_one_step_in_2_2() {
    let last = |first: &str| {
        let path = "path P { LINETO {x 1} 3* {r 9} STROKE {} LINETO {y 1} }";
        seeds(&format!("startshape A {path} rule B {{ }} rule A {{ {first} B {{}} }}"), &abc(), V22)
            .pop()
    };
    assert_eq!([last("P {}"), last("SQUARE {}")], [last("B {}"); 2]);
}
