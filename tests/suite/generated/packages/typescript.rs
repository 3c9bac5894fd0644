//! The options of the npm package, with their types and their descriptions.

use cfdg::settings::{Group, Setting, TABLE};
use cfdg::{Format, FrontEnd};

use super::types::{Type, is_of_reading, types, union, wrapped};

const HEAD: &str = "/** The settings, as options. `cargo test generated` writes this file from the library's table of settings. */\n";

/// The settings that the package takes in another form, and describes itself.
const OWN: [&str; 2] = ["like", "format"];

fn spell(own: &Type) -> String {
    match own {
        Type::Switch => "boolean".to_owned(),
        Type::Whole | Type::Number => "number".to_owned(),
        Type::Text | Type::Path => "string".to_owned(),
        Type::Word(word) => format!("{word:?}"),
        Type::List(all) if all.len() == 1 => format!("readonly {}[]", union(all, spell)),
        Type::List(all) => format!("readonly ({})[]", union(all, spell)),
        Type::Tuple(all, count) => {
            format!("readonly [{}]", vec![union(all, spell); *count].join(", "))
        }
        Type::Table(all) => format!("Named<{}>", union(all, spell)),
    }
}

fn is_chance(setting: &Setting) -> bool {
    matches!(setting.name, "variation" | "seed")
}

fn property(setting: &Setting) -> String {
    let (mut all, mut paragraphs) = (types(&setting.schema()), setting.paragraphs());
    // The package draws one picture at a time, and has neither galleries nor a disk.
    if is_chance(setting) {
        all.retain(|own| !matches!(own, Type::List(_)));
        paragraphs.truncate(1);
    }
    let default = match setting.name {
        "variation" => Some("A".to_owned()),
        "max_memory" => {
            paragraphs.truncate(1);
            Some("1 GB, which is also the most".to_owned())
        }
        _ => setting.default(),
    };
    paragraphs.extend(default.map(|own| format!("Default: {own}.")));
    let text = paragraphs.join(" ");
    let comment = match wrapped(&format!("{text} */"), "  /** ", "") {
        line if line.lines().count() == 1 => line,
        _ => format!("  /**\n{}   */\n", wrapped(&text, "   * ", "   * ")),
    };
    format!("{comment}  {}?: {};\n", FrontEnd::JavaScript.key(setting.name), union(&all, spell))
}

/// The interface that has a setting.
fn interface_of(setting: &Setting) -> &'static str {
    match setting.name {
        _ if is_of_reading(setting) => "SourceSettings",
        _ if is_chance(setting) => "ChanceOptions",
        "frame" => "FrameSettings",
        _ if setting.group == Group::Animation => "AnimationSettings",
        _ => "PictureSettings",
    }
}

#[test]
fn the_options_of_the_npm_package_are_current() {
    let formats = Format::ALL.iter().filter(|format| !format.is_movie());
    let formats: Vec<_> = formats.map(|format| Type::Word(format.name().to_owned())).collect();
    let mut text = format!(
        "{HEAD}\n/** Values by their names. */\n\
         export type Named<T> = Readonly<Record<string, T>> | ReadonlyMap<string, T>;\n\n\
         /** The format of a file. Movies are not among them, since they need `ffmpeg`. */\n\
         export type FileFormat = {};\n",
        union(&formats, spell)
    );
    for (interface, about) in [
        ("SourceSettings", "The settings that bear on reading a design."),
        ("ChanceOptions", "What decides a design's random choices."),
        ("PictureSettings", "The settings of a picture and of its file."),
        ("AnimationSettings", "The settings of an animation."),
        ("FrameSettings", "The settings of one frame."),
    ] {
        text += &format!("\n/** {about} */\nexport interface {interface} {{\n");
        let taken = TABLE.iter().filter(|setting| FrontEnd::JavaScript.takes(setting));
        let own = taken.filter(|own| interface_of(own) == interface && !OWN.contains(&own.name));
        text.extend(own.map(property));
        text += "}\n";
    }
    crate::generated::assert_current("web/package/settings.ts", &text);
}
