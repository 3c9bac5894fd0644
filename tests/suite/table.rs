//! What follows from the table of settings: reading, layers, recipes and hints.

use std::collections::BTreeSet;

use cfdg::settings::{Setting, TABLE};
use cfdg::{ErrorKind, Format, FrontEnd, Loader, Options, Recipe, Settings};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::samples;
use crate::support::{parse, root, seeded};

fn read(settings: Value) -> Settings {
    Settings::from_json(&settings.to_string(), FrontEnd::Rust).unwrap()
}

fn options(settings: &Settings) -> Options {
    settings.options(&settings.overrides().unwrap()).unwrap()
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_recipe_brings_back_every_setting((settings, format) in samples::settings()) {
        let file = samples::file(&settings, format).unwrap();
        let recipe = Recipe::from_bytes(&file).unwrap().unwrap();
        prop_assert_eq!(&Recipe::from_json(&recipe.to_json()).unwrap(), &recipe);
        let again = serde_json::from_value(json!(recipe.settings())).unwrap();
        prop_assert!(samples::file(&again, format).unwrap() == file);
    }
}

#[test]
fn every_sample_value_that_is_not_the_default_shows_in_the_recipe() {
    let recipe = |settings: Value| {
        let settings = read(settings).over(&read(json!({ "size": 20, "frames": 2 })));
        Recipe::from_bytes(&samples::file(&settings, Format::Gif).unwrap()).unwrap().unwrap()
    };
    let plain = recipe(json!({}));
    for (name, values) in samples::values() {
        let differs = |value: &Value| recipe(json!({ name: value })) != plain;
        assert!(values.as_array().unwrap().iter().any(differs), "{name}");
    }
}

#[test]
fn the_stored_form_of_a_recipe_stays() {
    let first = r#"{"version":1,"variation":"B","generator":"standard","width":118,"height":118,"border":2.0,"minimum_size":0.30000001192092896,"max_shapes":null,"crop":false,"tile":[2,1],"dpi":300.0,"print_size":[10.0,10.0],"quality":7,"definitions":["k=1"],"frame":{"number":1,"frames":3,"zoom":true},"fps":4,"plays":2,"source":"s"}"#;
    let second = r#"{"version":2,"seed":"7","generator":"3.4.0","painter":"skia","width":5,"height":6,"border":-1.0,"minimum_size":0.7,"max_shapes":9,"crop":true,"tile":null,"stop_after":4,"definitions":[],"source":"s"}"#;
    for json in [first, second] {
        assert_eq!(Recipe::from_json(json).unwrap().to_json(), json);
    }
    for (whole, broken) in [(r#""width":5,"#, ""), ("skia", "oil"), ("-1.0", "[]")] {
        let error = Recipe::from_json(&second.replace(whole, broken)).unwrap_err();
        assert!(error.to_string().contains("the recipe is damaged: its "), "{error}");
    }
}

#[test]
fn a_value_of_the_wrong_type_is_refused_by_every_setting() {
    for setting in TABLE.iter().filter(|setting| FrontEnd::Python.takes(setting)) {
        let mut wrong = vec![json!([[1]]), json!([null]), json!({ "a": {} })];
        wrong.extend(if setting.is_switch() {
            [json!(1), json!("no")]
        } else {
            [json!(true), json!([true])]
        });
        for value in wrong {
            let key = FrontEnd::Python.key(setting.name);
            let given = json!({ &key: value }).to_string();
            let error = Settings::from_json(&given, FrontEnd::Python).expect_err(&given);
            assert_eq!(error.kind(), ErrorKind::Options);
            assert!(error.to_string().contains(&format!("`{key}` must be")), "{error}");
        }
    }
    for given in
        [r#"{"max_shapes":1.5}"#, r#"{"size":[1,2,3]}"#, r#"{"quality":300}"#, r#"{"seed":[]}"#]
    {
        assert!(Settings::from_json(given, FrontEnd::Rust).is_err(), "{given}");
    }
}

#[test]
fn what_is_plainly_meant_is_taken() {
    let settings =
        read(json!({ "import_folders": "/a/b", "seed": 7, "max_shapes": 1e3, "size": "8x6" }));
    assert_eq!(settings.inputs(["a"]).import_folders, [std::path::Path::new("/a/b")]);
    let found = options(&settings);
    assert_eq!((found.chance.to_string(), found.max_shapes), ("7".to_owned(), Some(1000)));
    assert_eq!((found.width, found.height), (8, 6));
}

#[test]
fn a_wrong_key_gets_the_nearest_right_one_in_its_own_spelling() {
    for (front_end, key, meant) in [
        (FrontEnd::Rust, "sise", "size"),
        (FrontEnd::Python, "maxshapes", "max_shapes"),
        (FrontEnd::Python, "bordersize", "border"),
        (FrontEnd::Rust, "max-memory", "max_memory"),
        (FrontEnd::JavaScript, "minimum_size", "minimumSize"),
    ] {
        let error = Settings::from_json(&json!({ key: 1 }).to_string(), front_end).unwrap_err();
        assert_eq!(error.diagnostics()[0].hint, Some(format!("did you mean `{meant}`?")));
    }
    assert!(Settings::from_json(r#"{"tempDir":"a"}"#, FrontEnd::JavaScript).is_err());
}

#[test]
fn an_upper_layer_wins_over_all_that_it_contradicts() {
    for (upper, lower, merged) in [
        (json!({ "seed": 1 }), json!({ "variation": "F" }), json!({ "seed": 1 })),
        (json!({ "size": 9 }), json!({ "size": "A4", "width": 5 }), json!({ "size": 9 })),
        (json!({ "size": "A4" }), json!({ "size": 9 }), json!({ "size": "A4" })),
        (json!({ "width": 5 }), json!({ "size": 9 }), json!({ "size": [5, 9] })),
        (json!({ "seed": [1, 2] }), json!({ "variations": 3 }), json!({ "seed": [1, 2] })),
        (
            json!({ "variations": 3 }),
            json!({ "seed": [1, 2] }),
            json!({ "variations": 3, "seed": 1 }),
        ),
        (
            json!({ "definitions": { "k": 3 }, "import_folders": "x" }),
            json!({ "definitions": ["k = 1", "n = 2"], "import_folders": "y" }),
            json!({ "definitions": ["k=3", "n = 2"], "import_folders": ["x", "y"] }),
        ),
    ] {
        assert_eq!(json!(read(upper).over(&read(lower))), json!(read(merged)));
    }
}

#[test]
fn each_front_end_spells_a_hint_in_its_own_way() {
    let hints = |error: cfdg::Error| {
        use FrontEnd::{Command, JavaScript, Playground, Python, Rust};
        [Rust, Command, Python, JavaScript, Playground].map(|front_end| {
            error.spelled_for(front_end).diagnostics()[0].hint.clone().unwrap_or_default()
        })
    };
    let raises = |spelled: &str| format!("`{spelled}` raises the limit");
    assert_eq!(
        hints(Loader::new().max_memory(1).parse("shape A { SQUARE [] }").unwrap_err()),
        [
            raises("max_memory"),
            raises("--max-memory"),
            raises("max_memory="),
            raises("maxMemory"),
            String::new()
        ]
    );
    let beside = |rest: &str| format!("put it beside this file{rest}");
    assert_eq!(
        hints(Loader::new().parse("import nowhere.cfdg").unwrap_err()),
        [
            beside(", or name its folder with `import_folders`"),
            beside(", or name its folder with `-I`, or in `CFDG_PATH`"),
            beside(", or name its folder with `import_folders=`"),
            beside(""),
            beside(""),
        ]
    );
}

/// Each file of the library that is no part of the command, without its comments and unit tests.
fn library_code() -> impl Iterator<Item = (String, String)> {
    let files = walkdir::WalkDir::new(root().join("src")).into_iter();
    let paths =
        files.filter_entry(|entry| entry.file_name() != "cli").map(|own| own.unwrap().into_path());
    paths.filter(|path| path.extension().is_some_and(|own| own == "rs")).map(|path| {
        let text = std::fs::read_to_string(&path).unwrap();
        let lines = text.split("#[cfg(test)]\nmod ").next().unwrap().lines();
        let code: Vec<_> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
        (path.display().to_string(), code.join("\n"))
    })
}

#[test]
fn no_message_of_the_library_spells_a_flag() {
    let letters: Vec<_> = TABLE.iter().filter_map(|setting| setting.form.short).collect();
    for (file, code) in library_code() {
        let has_letter = letters
            .iter()
            .any(|letter| ["`", " "].iter().any(|end| code.contains(&format!("`-{letter}{end}"))));
        let has_word = code.split("`--").skip(1).any(|rest| rest.starts_with(char::is_alphabetic));
        assert!(!has_letter && !has_word, "{file} should advise on a setting");
    }
}

#[test]
#[cfg(feature = "cli")]
fn all_advice_names_a_setting_or_a_flag_that_exists() {
    let manual = std::fs::read_to_string(root().join("docs/command-line.md")).unwrap();
    let mut names = BTreeSet::new();
    for (_, code) in library_code() {
        for clause in code
            .split(".advise(")
            .skip(1)
            .filter_map(|rest| rest.trim_start().strip_prefix('"')?.split('"').next())
        {
            names.extend(
                clause
                    .split('{')
                    .skip(1)
                    .map(|rest| rest.split(['}', '=']).next().unwrap().to_owned()),
            );
        }
    }
    assert!(names.len() > 10, "{names:?}");
    for name in names {
        let flag = if name.starts_with(char::is_uppercase) {
            name.clone()
        } else {
            format!("--{}", name.replace('_', "-"))
        };
        assert!(Setting::named(&name).is_some() || manual.contains(&flag), "`{name}` is unknown");
    }
}

#[test]
fn a_setting_with_no_effect_gets_a_warning() {
    let design =
        parse("CF::MinimumSize = 1 CF::BorderFixed = 2 CF::Size = [s 1] shape A { SQUARE [] }");
    let warnings = |settings: Value, format| {
        let all = read(settings).overrides().unwrap().warnings(&design, Some(format));
        all.into_iter().map(|warning| warning.message).collect::<String>()
    };
    for (settings, format, words) in [
        (json!({ "quality": 5 }), Format::Png, "the quality has no effect on PNG"),
        (json!({ "dpi": 5 }), Format::Gif, "GIF files state no resolution"),
        (json!({ "frames": 2, "plays": 2 }), Format::Apng, "how often it plays"),
        (json!({ "fps": 2 }), Format::Png, "no frame rate"),
        (json!({ "size": 20, "width": 30 }), Format::Png, "the size wins"),
        (json!({ "seed": 1, "generator": "3.4.0" }), Format::Png, "no effect on a seed"),
        (json!({ "minimum_size": 2 }), Format::Png, "`CF::MinimumSize` wins"),
        (json!({ "border": 0 }), Format::Png, "wins over the border"),
        (json!({ "frames": 2, "zoom": true }), Format::Gif, "does not zoom"),
    ] {
        assert!(warnings(settings, format).contains(words), "{words}");
    }
    assert_eq!(warnings(json!({ "margin": "5mm", "dpi": 100 }), Format::WebP), "");
    assert_eq!(warnings(json!({ "quality": 5, "dpi": 5 }), Format::Jpeg), "");
    assert_eq!(
        warnings(json!({ "size": "A6", "dpi": 5, "frames": 2, "plays": 2 }), Format::Gif),
        ""
    );
}
