//! `check`, `eval`, and what the command says about itself.

use super::{DOT, Desk};
use crate::support::root;

#[test]
fn check_reports_every_file_as_json_lines() {
    let desk = Desk::with(&[
        ("good.cfdg", DOT),
        ("odd.cfdg", "shape Main { Gone [] }"),
        ("bad.cfdg", "shape Main {\n SQUARE [r wrong] }"),
    ]);
    assert_eq!(desk.ok("check good.cfdg").said, "");
    desk.ok("check odd.cfdg").says("odd.cfdg:1:14: warning: ");
    let lost = Desk::with(&[("a.cfdg", "startshape Tre shape Tree { SQUARE [] }")]);
    lost.exits(3, "check a.cfdg").says("a.cfdg:1:12: error: ");
    lost.exits(3, "-C a.cfdg").says("did you mean `Tree`?");
    let said = desk.exits(3, "check --json bad.cfdg absent.cfdg good.cfdg odd.cfdg").said;
    let summary = |line: &str| {
        let found: serde_json::Value = serde_json::from_str(line).unwrap();
        format!("{} {} {} {}", found["file"], found["line"], found["column"], found["severity"])
    };
    assert_eq!(
        said.lines().map(summary).collect::<Vec<_>>(),
        [
            r#""bad.cfdg" 2 12 "error""#,
            r#""absent.cfdg" null null "error""#,
            r#""odd.cfdg" 1 14 "warning""#
        ]
    );
}

#[test]
fn eval_prints_values() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    for (line, value) in [
        ("'2 ^ 9'", "512"),
        ("-2^2", "-4"),
        ("'(1, 2) * 1.5'", "1.5, 3"),
        ("'size_ + 1' --in a.cfdg", "2"),
        ("'[r 90 b 0.5]'", "matrix(0, 1, -1, 0, 0, 0) hue 0 sat 0 b 0.5 a 0"),
    ] {
        assert_eq!(desk.ok(&format!("eval {line}")).said, format!("{value}\n"));
    }
    desk.exits(3, "eval 'size_'").says("no variable `size_`");
    desk.exits(5, "eval 'div(1, 0)'").says("zero");
}

#[test]
fn eval_keeps_definitions_and_goes_on_after_a_mistake() {
    let lines = "k = 2\ntwice(n) = 2 * n\ntwice(k)\n\nk = k + 1\ntwice(n) = n + n + 1\nbroken = (\ntwice(k) == 7\nlet(m = 1; m <= k)\nrand()\nrand()\n";
    let run = Desk::run_with(Desk::with(&[]).command("eval"), lines);
    let printed: Vec<&str> = str::from_utf8(&run.stdout).unwrap().lines().collect();
    assert_eq!(
        (run.code, &printed[..3], run.stderr.matches("error:").count()),
        (3, &["4", "1", "1"][..], 1)
    );
    assert_ne!(printed[3], printed[4]);
}

#[test]
fn completions_and_the_man_page_cover_the_subcommands() {
    let desk = Desk::with(&[]);
    desk.ok("completions bash").says("--goldens");
    desk.ok("man").says(".TH cfdg").says("CFDG BATCH").says("goldens");
}

/// `UPDATE_GOLDENS=1 cargo test` rewrites the page.
#[test]
fn the_command_line_page_equals_the_help() {
    const START: &str = "<!-- From here on, this page is written from --help by a test. -->\n";
    let (desk, path) = (Desk::with(&[]), root().join("docs/command-line.md"));
    let help_of = |name: &str| desk.ok(&format!("{name} --help")).said.replace("cfdg.exe", "cfdg");
    let shared = ["Picture:", "Source:", "Limits:"];
    let section = |name: &str| {
        let title = format!("cfdg {name}");
        let help = help_of(name);
        let is_shared =
            |part: &&str| !name.is_empty() && shared.iter().any(|start| part.starts_with(start));
        let (left_out, own): (Vec<&str>, Vec<&str>) = help.split("\n\n").partition(is_shared);
        let headings: Vec<&str> =
            left_out.iter().filter_map(|part| part.split(':').next()).collect();
        let also = format!(
            "\nIt also takes these groups of [the plain command's flags](#cfdg): {}.\n",
            headings.join(", ")
        );
        let help = own.join("\n\n");
        format!(
            "\n## {}\n\n```text\n{}\n```\n{}",
            title.trim(),
            help.lines().map(str::trim_end).collect::<Vec<_>>().join("\n"),
            if headings.is_empty() { "" } else { &also }
        )
    };
    let page = std::fs::read_to_string(&path).unwrap();
    let expected = format!(
        "{}{START}{}",
        page.split_once(START).unwrap().0,
        ["", "batch", "test", "check", "fmt", "upgrade", "watch", "eval", "info", "lsp"]
            .map(section)
            .concat()
    );
    if std::env::var_os("UPDATE_GOLDENS").is_some() {
        return std::fs::write(path, expected).unwrap();
    }
    assert_eq!(page, expected);
}

#[test]
fn each_help_gives_its_own_default_variation() {
    let desk = Desk::with(&[]);
    for (name, is_random) in [("", true), ("watch", true), ("batch", false), ("test", false)] {
        assert_eq!(
            desk.ok(&format!("{name} --help")).said.contains("random]"),
            is_random,
            "{name}"
        );
    }
}
