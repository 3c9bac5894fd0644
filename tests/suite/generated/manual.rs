//! The manual's table of settings.

use cfdg::FrontEnd;
use cfdg::settings::{Group, Setting, TABLE};

use crate::support::root;

const PAGE: &str = "docs/settings.md";
const MARK: &str =
    "<!-- From here on, this page is written from the table of settings by a test. -->\n";

fn row(setting: &Setting) -> String {
    let form = setting.form;
    let flags =
        [form.short.map(|own| format!("`-{own}`")), form.long.map(|own| format!("`--{own}`"))];
    let flags = flags.into_iter().flatten().collect::<Vec<_>>().join(", ");
    let script = FrontEnd::JavaScript;
    let key = if script.takes(setting) {
        format!("`{}`", script.key(setting.name))
    } else {
        String::new()
    };
    let default = setting.default().map_or(String::new(), |own| format!(" Default: {own}."));
    format!(
        "| `{}` | {flags} | {key} | {}{default} |\n",
        setting.name,
        setting.paragraphs().join(" ")
    )
}

#[test]
fn the_page_of_settings_is_current() {
    let page = std::fs::read_to_string(root().join(PAGE)).unwrap();
    let mut text = format!("{}{MARK}", page.split_once(MARK).unwrap().0);
    let mut listed = 0;
    for (heading, groups) in [
        ("The picture", &[Group::Choice, Group::Pixels][..]),
        ("Its file", &[Group::File]),
        ("Animation", &[Group::Animation]),
        ("Several pictures of each design", &[Group::Series]),
        ("Reading the design", &[Group::Source]),
        ("Limits", &[Group::Limit]),
    ] {
        text += &format!(
            "\n## {heading}\n\n| Python and `cfdg.toml` | Flag | JavaScript | Meaning |\n| --- | --- | --- | --- |\n"
        );
        let settings = TABLE.iter().filter(|setting| groups.contains(&setting.section()));
        listed += settings.clone().count();
        text.extend(settings.filter(|setting| FrontEnd::Command.takes(setting)).map(row));
    }
    assert_eq!(listed, TABLE.len(), "a group has no heading");
    super::assert_current(PAGE, &text);
}
