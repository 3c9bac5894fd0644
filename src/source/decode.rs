//! From the bytes that editors save to text with plain line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// A file's text, and what about its bytes Context Free would refuse.
pub struct Decoded {
    pub text: String,
    pub oddity: Option<&'static str>,
}

/// Never fails: a byte that is not UTF-8 is read as Windows-1252. That is right for Western files,
/// and harmless for any other legacy encoding as long as it appears only in comments.
pub fn decode(bytes: &[u8]) -> Decoded {
    let mut oddity = None;
    let (encoding, body) = match Encoding::for_bom(bytes) {
        Some((encoding, mark)) => {
            oddity = Some("a byte-order mark");
            (encoding, &bytes[mark..])
        }
        None => (guess_utf16(bytes).unwrap_or(UTF_8), bytes),
    };
    let mut text = String::with_capacity(body.len());
    if encoding == UTF_8 {
        for chunk in body.utf8_chunks() {
            text += chunk.valid();
            text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
        }
    } else {
        oddity = Some("UTF-16");
        text += &encoding.decode_without_bom_handling(body).0;
    }
    let content = text.trim_end_matches(['\u{1a}', '\0', '\r', '\n']).len();
    if text[content..].contains(['\u{1a}', '\0']) {
        oddity = Some("an end-of-file character");
        text.truncate(content);
    }
    const UNICODE_LINE_ENDS: [char; 3] = ['\u{85}', '\u{2028}', '\u{2029}'];
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    } else if !text.trim_end().contains('\n') && text.contains(UNICODE_LINE_ENDS) {
        oddity = Some("Unicode line separators");
        text = text.replace(UNICODE_LINE_ENDS, "\n");
    }
    Decoded { text, oddity }
}

/// A design is mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn guess_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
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
