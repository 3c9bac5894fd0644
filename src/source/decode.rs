//! From the bytes that editors save to text with plain line ends.

/// How the bytes of a file stand for its text.
///
/// These are decoded here, as a crate for them would bring in the tables of every other encoding
/// too, which the WebAssembly has no room for.
#[derive(Clone, Copy)]
pub(super) enum Encoding {
    Utf8,
    /// UTF-16, with the function that reads a code unit in its byte order.
    Utf16(fn([u8; 2]) -> u16),
}

/// They end lines only in a file that has no other line ends.
pub(super) const UNICODE_LINE_ENDS: [char; 3] = ['\u{85}', '\u{2028}', '\u{2029}'];

const UTF_16LE: Encoding = Encoding::Utf16(u16::from_le_bytes);
const UTF_16BE: Encoding = Encoding::Utf16(u16::from_be_bytes);

/// Windows-1252 is Latin-1 but for the bytes from 0x80 to 0x9f.
pub(super) fn windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    byte.checked_sub(0x80)
        .and_then(|index| FROM_0X80.chars().nth(index.into()))
        .unwrap_or(byte.into())
}

/// A text in Windows-1252. A character that this lacks stays in UTF-8.
pub fn to_windows_1252(text: &str) -> Vec<u8> {
    let bytes = |c: char| match (0..=u8::MAX).find(|&byte| windows_1252(byte) == c) {
        Some(byte) => vec![byte],
        None => c.to_string().into_bytes(),
    };
    text.chars().flat_map(bytes).collect()
}

/// A file's encoding, and its bytes after any byte-order mark.
pub(super) fn split_mark(bytes: &[u8]) -> (Encoding, &[u8]) {
    match bytes {
        [0xef, 0xbb, 0xbf, body @ ..] => (Encoding::Utf8, body),
        [0xff, 0xfe, body @ ..] => (UTF_16LE, body),
        [0xfe, 0xff, body @ ..] => (UTF_16BE, body),
        _ => (guess_utf16(bytes).unwrap_or(Encoding::Utf8), bytes),
    }
}

/// A file's text, and what about its bytes Context Free would refuse.
pub struct Decoded {
    pub text: String,
    pub oddity: Option<&'static str>,
    /// Whether any byte was read as Windows-1252.
    pub is_legacy: bool,
}

/// Never fails: a byte that is not UTF-8 is read as Windows-1252. That is right for Western files,
/// and harmless for any other legacy encoding as long as it appears only in comments.
pub fn decode(bytes: &[u8]) -> Decoded {
    let (encoding, body) = split_mark(bytes);
    let mut oddity = (body.len() < bytes.len()).then_some("a byte-order mark");
    let mut text = String::with_capacity(body.len());
    let mut is_legacy = false;
    if let Encoding::Utf16(unit) = encoding {
        oddity = Some("UTF-16");
        let (pairs, odd_byte) = body.as_chunks();
        let chars = char::decode_utf16(pairs.iter().copied().map(unit));
        text.extend(chars.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)));
        text.extend(odd_byte.iter().map(|_| char::REPLACEMENT_CHARACTER));
    } else {
        for chunk in body.utf8_chunks() {
            text += chunk.valid();
            is_legacy |= !chunk.invalid().is_empty();
            text.extend(chunk.invalid().iter().copied().map(windows_1252));
        }
    }
    let content = text.trim_end_matches(['\u{1a}', '\0', '\r', '\n']).len();
    if text[content..].contains(['\u{1a}', '\0']) {
        oddity = Some("an end-of-file character");
        text.truncate(content);
    }
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    } else if !text.trim_end().contains('\n') && text.contains(UNICODE_LINE_ENDS) {
        oddity = Some("Unicode line separators");
        text = text.replace(UNICODE_LINE_ENDS, "\n");
    }
    Decoded { text, oddity, is_legacy }
}

/// A design is mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn guess_utf16(bytes: &[u8]) -> Option<Encoding> {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros =
        |first: usize| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    let (most, fewest) = (even.max(odd), even.min(odd));
    (most * 8 > sample.len() && most > fewest * 8).then_some(if odd > even {
        UTF_16LE
    } else {
        UTF_16BE
    })
}
