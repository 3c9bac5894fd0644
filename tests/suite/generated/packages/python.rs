//! The keywords of the Python package, with their types and their descriptions.

use cfdg::FrontEnd;
use cfdg::settings::{Group, Setting, TABLE};

use super::types::{Type, is_of_reading, types, union, wrapped};

const HEAD: &str = r#""""The settings, as keywords. `cargo test generated` writes this file from the library's table of settings."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, TypedDict

Path = str | os.PathLike[str]
"#;

fn spell(own: &Type) -> String {
    match own {
        Type::Switch => "bool".to_owned(),
        Type::Whole => "int".to_owned(),
        Type::Number => "float".to_owned(),
        Type::Text => "str".to_owned(),
        Type::Path => "Path".to_owned(),
        Type::Word(word) => format!("Literal[{word:?}]"),
        Type::List(all) if all == &[Type::Path] => "Iterable[Path]".to_owned(),
        Type::List(all) => format!("Sequence[{}]", union(all, spell)),
        Type::Tuple(all, count) => format!("tuple[{}]", vec![union(all, spell); *count].join(", ")),
        Type::Table(all) => format!("Mapping[str, {}]", union(all, spell)),
    }
}

fn keyword(setting: &Setting) -> String {
    FrontEnd::Python.key(setting.name)
}

fn field(setting: &Setting) -> String {
    let mut all = types(&setting.schema());
    if setting.name == "variations" {
        all.push(Type::List(vec![Type::Text]));
    }
    // Any text is allowed beside the words, since a variable that holds one has no narrower type.
    if matches!(all[0], Type::Word(_)) {
        all.push(Type::Text);
    }
    let spelled = union(&all, spell).replace("\"] | Literal[\"", "\", \"");
    let line = format!("    {}: {spelled} | None\n", keyword(setting));
    if line.len() <= 121 {
        return line;
    }
    format!(
        "    {}: (\n{}    )\n",
        keyword(setting),
        wrapped(&(spelled + " | None"), "        ", "        ")
    )
}

fn description(setting: &Setting) -> String {
    let default = setting.default().map_or(String::new(), |own| format!(" Default: {own}."));
    let text = format!("{}: {}{default}", keyword(setting), setting.paragraphs().join(" "));
    wrapped(&text, "    ", "        ")
}

/// The class that first has a setting.
fn class_of(setting: &Setting) -> &'static str {
    match setting.name {
        _ if is_of_reading(setting) => "SourceOptions",
        _ if setting.group == Group::Limit => "LimitOptions",
        _ if setting.group == Group::Series => "SeriesOptions",
        "frames" | "frame" => "RenderOptions",
        _ => "Options",
    }
}

#[test]
fn the_keywords_of_python_are_current() {
    let settings = || TABLE.iter().filter(|setting| FrontEnd::Python.takes(setting));
    let mut text = HEAD.to_owned();
    let all_described = format!(
        "What the functions that draw take as keywords. Each is a flag of the command, and None \
         leaves it out.\n\n{}    ",
        settings().map(description).collect::<String>()
    );
    for (class, base, about) in [
        ("SourceOptions", "TypedDict", "The keywords that bear on reading a design."),
        ("LimitOptions", "SourceOptions", "Those keywords, and the limits of a render."),
        ("Options", "LimitOptions", &all_described),
        ("RenderOptions", "Options", "The keywords of one picture, which may be a frame."),
        ("SeriesOptions", "RenderOptions", "The keywords of a gallery, a suite or a choice."),
    ] {
        text += &format!("\n\nclass {class}({base}, total=False):\n    \"\"\"{about}\"\"\"\n\n");
        text.extend(settings().filter(|setting| class_of(setting) == class).map(field));
    }
    text += "\n\n";
    type Test = fn(&Setting) -> bool;
    let sets: [(&str, &str, Test); 3] = [
        ("LISTS", "The settings that may be lists of any length.", |own| own.form.is_list),
        ("PATHS", "The settings whose values are paths.", Setting::is_path),
        ("IMPORTS", "The settings that say where imports come from.", |own| {
            own.group == Group::Source && own.name != "definitions"
        }),
    ];
    for (name, about, holds) in sets {
        let names: Vec<_> = settings().filter(|own| holds(own)).map(keyword).collect();
        text += &format!("{name} = frozenset({names:?})\n\"\"\"{about}\"\"\"\n");
    }
    crate::generated::assert_current("python/cfdg/_settings.py", &text);
}
