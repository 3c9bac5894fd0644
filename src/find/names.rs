//! The codes that a file's name may hold.

use std::path::Path;

use crate::random::Variation;

/// No more words of a name are tried. That of a real file has fewer.
const MOST_WORDS: usize = 200;

/// Each word or number of the name that is a code, the last first. The capitals that end a word, as
/// in `oakABC`, count as a word too.
pub fn codes_in(path: &Path) -> Vec<Variation> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let words = stem.rsplit(|c: char| !c.is_ascii_alphabetic()).flat_map(|word| {
        [&word[word.trim_end_matches(|c: char| c.is_ascii_uppercase()).len()..], word]
    });
    let numbers = stem.rsplit(|c: char| !c.is_ascii_digit()).map(|own| own.trim_start_matches('0'));
    let mut codes = Vec::new();
    for code in words.chain(numbers).filter_map(|word| word.parse().ok()) {
        if !codes.contains(&code) && codes.len() < MOST_WORDS {
            codes.push(code);
        }
    }
    codes
}

#[cfg(test)]
mod tests {
    #[test]
    fn words_capitals_and_numbers_are_codes() {
        for (name, expected) in [
            ("art/oak-abc.png", "ABC OAK"),
            ("sunflowerXY_0731.jpg", "XY ABC"),
            ("Bäume (QRST) QRST.png", "QRST UME B"),
            ("untitled.png", ""),
        ] {
            let codes: Vec<_> =
                super::codes_in(name.as_ref()).iter().map(|own| own.to_string()).collect();
            assert_eq!(codes.join(" "), expected);
        }
    }
}
