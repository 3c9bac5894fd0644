//! Any text, whole or cut, has an answer to every question of an editor.
#![no_main]

use cfdg::ide::{Analysis, Position};
use cfdg::{Folders, Loader};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let loader = Loader::new().imports(Folders::new().sandbox("fuzz_targets"));
    for length in [bytes.len(), bytes.len() * 2 / 3] {
        let analysis =
            Analysis::new(&loader, "fuzz.cfdg", &String::from_utf8_lossy(&bytes[..length]));
        let tokens = analysis.tokens();
        assert!(tokens.windows(2).all(|pair| pair[0].range.end <= pair[1].range.start));
        drop(analysis.outline());
        let some_ends = tokens.iter().step_by(tokens.len() / 4 + 1).map(|token| token.range.end);
        for position in some_ends.chain([Position::new(u32::MAX, 0), Position::new(0, u32::MAX)]) {
            drop(analysis.completions(position));
            drop(analysis.hover(position));
            drop(analysis.definitions(position));
            drop(analysis.references("fuzz.cfdg".as_ref(), position, true));
        }
    }
});
