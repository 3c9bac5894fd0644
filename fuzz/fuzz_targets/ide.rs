//! Any text, whole or cut, has an answer to every question of an editor.
#![no_main]

use cfdg::ide::{Analysis, Color, Position};
use cfdg::lint::Linter;
use cfdg::{Folders, Loader};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let loader = Loader::new().imports(Folders::new().sandbox("fuzz_targets"));
    for length in [bytes.len(), bytes.len() * 2 / 3] {
        let analysis =
            Analysis::new(&loader, "fuzz.cfdg", &String::from_utf8_lossy(&bytes[..length]));
        let analysis = analysis.linted(&Linter::new(), &loader);
        let tokens = analysis.tokens();
        assert!(tokens.windows(2).all(|pair| pair[0].range.end <= pair[1].range.start));
        drop((analysis.outline(), analysis.folds(), analysis.chances()));
        analysis.problems().iter().for_each(|problem| drop(analysis.fixes(problem)));
        for swatch in analysis.colors().iter().take(4) {
            let edits = analysis.recolor(swatch.range.start, Color::new(0.2, 0.4, 0.6, 0.8));
            assert!(edits.windows(2).all(|pair| pair[0].range.end <= pair[1].range.start));
        }
        let some_ends = tokens.iter().step_by(tokens.len() / 4 + 1).map(|token| token.range.end);
        for position in some_ends.chain([Position::new(u32::MAX, 0), Position::new(0, u32::MAX)]) {
            drop(analysis.completions_with_snippets(position));
            drop((analysis.signature(position), analysis.highlights(position)));
            drop(analysis.rename(position, "fresh", &[&analysis]));
            drop(analysis.hover(position));
            drop(analysis.definitions(position));
            drop(analysis.references("fuzz.cfdg".as_ref(), position, true));
        }
    }
});
