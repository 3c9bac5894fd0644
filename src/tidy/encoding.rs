//! From a design's file to the text that an editor shows, and from the edited text back to a file.

use std::ops::Range;

use similar::DiffTag;

use super::difference::steps;
use crate::source::{self, Rewriter};

/// The text of a design's file, as every command reads it: UTF-8 or UTF-16, with Windows-1252 for
/// any other byte. Its lines end in `\n`.
pub fn decode(bytes: &[u8]) -> String {
    source::decode(bytes).text
}

/// The file for an edited text, with the encoding, the byte-order mark and the line ends of the
/// `original` file. What is unchanged keeps its very bytes.
///
/// In a file of Windows-1252, a character which that lacks is written in UTF-8.
///
/// ```
/// let original = b"// caf\xe9\r\nsize = 1\r\n";
/// let text = cfdg::tidy::decode(original).replace('1', "2");
/// assert_eq!(cfdg::tidy::encode(&text, original), b"// caf\xe9\r\nsize = 2\r\n");
/// ```
pub fn encode(text: &str, original: &[u8]) -> Vec<u8> {
    let (old, new) = (decode(original), text.replace("\r\n", "\n").replace('\r', "\n"));
    if old == new {
        return original.to_vec();
    }
    let parts = parts(&old, &new);
    let write = |mut rewriter: Rewriter| {
        // An end-of-file character takes the last line's end with it.
        let expected = if rewriter.has_end_mark() { new.trim_end_matches('\n') } else { &new };
        for (kept, added) in &parts {
            rewriter.copy(kept.clone());
            rewriter.write(&new[added.clone()]);
        }
        Some(rewriter.finish()).filter(|bytes| decode(bytes) == expected)
    };
    // Bytes can mean something else in their new company, as `Ã©` in Windows-1252 is `é` in UTF-8.
    write(Rewriter::new(original, &old).in_legacy_encoding())
        .or_else(|| write(Rewriter::new(original, &old)))
        .unwrap_or_else(|| new.replace('\n', Rewriter::new(original, &old).line_end()).into())
}

/// Where each line starts, and where the text ends.
fn line_starts(lines: &[&str]) -> Vec<usize> {
    let ends = lines.iter().scan(0, |end, line| {
        *end += line.len();
        Some(*end)
    });
    std::iter::once(0).chain(ends).collect()
}

/// The new text in turns: a range of the old text that is kept, and then one of its own.
fn parts(old: &str, new: &str) -> Vec<(Range<usize>, Range<usize>)> {
    let lines = [old, new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let [old_starts, new_starts] = [0, 1].map(|side| line_starts(&lines[side]));
    let mut parts = Vec::new();
    let mut add = |gone: Range<usize>, added: Range<usize>| {
        let gone = old_starts[gone.start]..old_starts[gone.end];
        let added = new_starts[added.start]..new_starts[added.end];
        let (head, tail) = common_ends(&old[gone.clone()], &new[added.clone()]);
        parts.push((gone.start..gone.start + head, added.start + head..added.end - tail));
        parts.push((gone.end - tail..gone.end, 0..0));
    };
    for (tag, gone, added) in steps(&lines[0], &lines[1]).iter().map(|step| step.as_tag_tuple()) {
        if tag == DiffTag::Replace && gone.len() == added.len() {
            gone.zip(added).for_each(|(old, new)| add(old..old + 1, new..new + 1));
        } else {
            add(gone, added);
        }
    }
    parts
}

/// How many bytes two texts share at their start, and then at the end of the rest.
fn common_ends(old: &str, new: &str) -> (usize, usize) {
    fn shared(pairs: impl Iterator<Item = (char, char)>) -> usize {
        pairs.take_while(|(old, new)| old == new).map(|(own, _)| own.len_utf8()).sum()
    }
    let head = shared(old.chars().zip(new.chars()));
    (head, shared(old[head..].chars().rev().zip(new[head..].chars().rev())))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn an_edit_keeps_the_encoding_and_the_line_ends() {
        let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>();
        let cases: [(&[u8], &str, &[u8]); 9] = [
            (b"a\r\nb\r\n", "a\nc\nd\nb\n", b"a\r\nc\r\nd\r\nb\r\n"),
            (b"a\rb", "a\r\nb\r\n", b"a\rb\r"),
            (b"a\r\nb\nc\r\n", "x\ny\nz\n", b"x\r\ny\nz\r\n"),
            (b"\xef\xbb\xbfa\n", "\u{e9}\n", b"\xef\xbb\xbf\xc3\xa9\n"),
            (b"// \xe9\n", "// \u{e9}\n\u{20ac}\u{221e}\n", b"// \xe9\n\x80\xe2\x88\x9e\n"),
            (b"\xc2\xb1 // \xe9\n", "\u{b1}\u{b1} // \u{e9}\n", b"\xc2\xb1\xc2\xb1 // \xe9\n"),
            (b"\xe9\n", "\u{e9}\n\u{c3}\u{a9}\n", b"\xe9\n\xc3\x83\xc2\xa9\n"),
            (b"a\r\n\x1a", "b", b"b\r\n\x1a"),
            (&utf16("\u{feff}a\r\n"), "a\n\u{1f331}\n", &utf16("\u{feff}a\r\n\u{1f331}\r\n")),
        ];
        for (original, text, expected) in cases {
            assert_eq!(encode(text, original), expected, "{text:?}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_new_file_reads_as_the_text(
            original in prop::collection::vec(prop::sample::select(&b"ab\r\n\n\xc3\xa9\xff\xfe\0"[..]), 0..24),
            text in "[ab\n\u{c3}\u{a9}\u{e9}\u{221e}]{0,16}[ab]",
        ) {
            prop_assert_eq!(encode(&decode(&original), &original), &original[..]);
            prop_assert_eq!(decode(&encode(&text, &original)), text);
        }
    }
}
