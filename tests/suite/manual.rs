//! Runs every example in the manual.
//!
//! A `cfdg` block is followed by its picture, or states `// error: …` on the line of the mistake,
//! or starts with `// N shapes`. Each line of a `cfdg-eval` block is a definition, or
//! `EXPRESSION // VALUE`.

use std::path::{Path, PathBuf};

use cfdg::golden::Verdict;
use cfdg::{Design, Options};

use crate::goldens::{complaint, exact_check};
use crate::support::{files_in, parse, root};

/// The README and each page of the manual, with its text.
pub fn pages() -> Vec<(PathBuf, String)> {
    let paths = files_in("docs", "md").into_iter().chain([root().join("README.md")]);
    paths.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

/// Each fenced block's language, its text, and the text after it.
pub fn blocks(page: &str) -> Vec<(&str, &str, &str)> {
    let parts: Vec<&str> = page.split("```").collect();
    let block = |at: usize| {
        parts[at].split_once('\n').map(|(language, text)| (language, text, parts[at + 1]))
    };
    (1..parts.len() - 1).step_by(2).filter_map(block).collect()
}

fn check_values(text: &str) {
    let mut design = parse("");
    for line in text.lines() {
        match line.split_once(" // ") {
            Some((expression, stated)) => {
                let found = design.evaluate(expression, &Options::default()).map_or_else(
                    |error| format!("error: {}", error.diagnostics()[0].message),
                    |value| value.to_string(),
                );
                assert_eq!(found, stated, "{expression}");
            }
            None => design = design.extended(line).unwrap_or_else(|error| panic!("{error:#}")),
        }
    }
}

fn check_design(page: &Path, text: &str, after: &str) {
    let draw = || Design::parse(text)?.draw(&Options::default());
    if let Some((line, stated)) = text
        .lines()
        .zip(1..)
        .find_map(|(line, number)| Some((number, line.split_once("// error: ")?.1)))
    {
        let error = draw().unwrap_err();
        let found = &error.diagnostics()[0];
        return assert_eq!(
            (found.location.as_ref().unwrap().line, found.message.as_str()),
            (line, stated)
        );
    }
    if let Some(count) = text
        .lines()
        .next()
        .and_then(|line| line.strip_prefix("// ")?.strip_suffix(" shapes")?.parse::<u64>().ok())
    {
        return assert_eq!(draw().unwrap().shapes(), count, "{text}");
    }
    let link = after
        .lines()
        .take(4)
        .find_map(|line| line.split_once("![")?.1.split_once("](")?.1.split_once(')'));
    let picture = page.parent().unwrap().join(
        link.unwrap_or_else(|| panic!("{}: no result is stated for\n{text}", page.display())).0,
    );
    let (folder, check) = (tempfile::tempdir().unwrap(), exact_check(200));
    std::fs::write(folder.path().join("example.cfdg"), text).unwrap();
    let outcome = check
        .run(folder.path().join("example.cfdg"), &picture)
        .unwrap_or_else(|error| panic!("{error:#}"));
    assert!(
        outcome.verdict == Verdict::Same || check.update,
        "{}",
        complaint(picture.file_stem().unwrap().to_str().unwrap(), &outcome)
    );
}

#[test]
fn every_example_gives_its_stated_result() {
    let mut examples = 0;
    for (page, whole) in pages() {
        for (language, text, after) in blocks(&whole) {
            match language {
                "cfdg" => check_design(&page, text, after),
                "cfdg-eval" => check_values(text),
                "rust" => assert!(page.ends_with("library.md"), "only that page's Rust is run"),
                _ => continue,
            }
            examples += 1;
        }
    }
    assert!(examples > 25, "only {examples} examples were found");
}

#[test]
fn every_link_leads_to_a_file() {
    for (page, text) in pages() {
        let prose: String = text.split("```").step_by(2).collect();
        for link in prose
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
            .filter(|link| !link.contains("://"))
        {
            assert!(page.parent().unwrap().join(link).exists(), "{}: {link}", page.display());
        }
    }
}

#[test]
fn every_constant_of_a_sample_declares_its_range() {
    for sample in files_in("samples", "cfdg") {
        let design = Design::load(&sample).unwrap();
        let sliders: Vec<_> =
            design.variables().into_iter().filter(|own| own.value.is_some()).collect();
        assert!(!sliders.is_empty() || design.text().contains("in version 2"), "{sample:?}");
        for cfdg::Variable { name, value, range, .. } in sliders {
            let holds = |(low, high): (f64, f64)| (low..=high).contains(&value.unwrap());
            assert!(range.is_some_and(holds), "{name} in {sample:?}");
        }
    }
}
