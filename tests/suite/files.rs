//! Files as people save and paste them, and the files that they import.

use std::fs;

use cfdg::{Design, Folders, Loader, Picture};

use crate::support::{parse, picture, pixels, sized};

/// Its random rules make any change to the hashed text show.
const CLEAN: &str = "// Größe ± 5\nstartshape Äste\nk = 6 * 2 / 4\nshape Äste\nrule { SQUARE [r -9 ± 5] if (k > 1 && !0 || 0) Äste [x 1 r -20 s 0.9] }\nrule { CIRCLE [] Äste [y 1 s 0.9] }\n";

fn from_bytes(bytes: &[u8]) -> Picture {
    pixels(
        &Loader::new().read("design.cfdg", bytes).unwrap_or_else(|error| panic!("{error:#}")),
        &sized(100),
    )
}

#[test]
fn every_encoding_gives_the_same_picture() {
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{CLEAN}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let forms = [
        format!("\u{feff}{CLEAN}").into_bytes(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        utf16("", u16::to_be_bytes),
        CLEAN.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        [b"// \x93\xfa\x96\x7b \x83\x5c\n/* \xcf\xf0\xe8\xff */", CLEAN.as_bytes()].concat(),
        CLEAN.replace('\n', "\r\n").into_bytes(),
        CLEAN.replace('\n', "\r").into_bytes(),
        CLEAN.replace('\n', "\u{2028}").into_bytes(),
        format!("{CLEAN}\u{1a}").into_bytes(),
    ];
    forms
        .iter()
        .enumerate()
        .for_each(|(index, bytes)| assert_eq!(from_bytes(bytes), picture(CLEAN), "form {index}"));
}

#[test]
fn lookalikes_are_read_as_what_they_look_like() {
    let swaps = [
        (" ", "\u{a0}"),
        (" [", "\u{200b} ["),
        ("Äste [x", "Äs\u{200b}te [x"),
        ("rule {", "ru\u{ad}le {"),
        ("-", "−"),
        ("-", "–"),
        ("*", "×"),
        ("*", "·"),
        (" / ", " ÷ "),
        ("&&", "∧"),
        ("||", "∨"),
        ("!", "¬"),
    ];
    swaps.iter().for_each(|(plain, pasted)| {
        assert_eq!(picture(&CLEAN.replace(plain, pasted)), picture(CLEAN), "{pasted:?}")
    });
}

#[test]
fn context_frees_reading_wins_where_it_works() {
    let value =
        |text, expression| parse(text).evaluate(expression, &sized(10)).unwrap().to_string();
    assert_eq!(value("m = 2 n = 3 m×n = 7 k = m×n", "k"), "7");
    assert_eq!(value("m = 2 n = 3 k = m×n", "k"), "6");
    assert_eq!(
        picture("xa = 2 shape Main { SQUARE [s 3 r 5 x 0xa] CIRCLE [] }"),
        picture("shape Main { SQUARE [s 3 r 5 y 2] CIRCLE [] }")
    );
}

#[test]
fn blanks_that_an_editor_adds_or_trims_leave_the_recipe() {
    let hash = |text: &str| parse(text).recipe(&sized(10)).source;
    for saved in ["k = 1\nm = 2", "k = 1 \t\r\n  \r\nm = 2\r\n\r\n"] {
        assert_eq!(hash(saved), hash("k = 1\nm = 2\n"), "{saved:?}");
    }
    assert_ne!(hash("k = 1 // x\nm = 2"), hash("k = 1 // xm = 2"));
}

#[test]
fn a_text_may_end_in_any_kind_of_word() {
    let endings = [
        "12", "1.25", "12.", ".25", "1.5e2", "12.5%", "0xff", "π", "known", "(1.5)", "1.5..1.5",
        "1.5 // x",
    ];
    for ending in endings {
        let value = |end: &str| {
            parse(&format!("known = 3 k = {ending}{end}")).evaluate("k", &sized(10)).unwrap()
        };
        assert_eq!(value(""), value("\n"), "{ending}");
    }
    let defined = Loader::new().define("k=2.75").parse("k = 1").unwrap();
    assert_eq!(defined.evaluate("k + 0.5", &sized(10)).unwrap().numbers().unwrap(), [3.25]);
}

#[test]
fn old_designs_still_draw() {
    let plain = picture(
        "startshape A background { b -0.2 sat 1 } rule A { B { } SQUARE { x 1 } } rule B { CIRCLE { } }",
    );
    for (first, second) in [("shape", "loop"), ("arm_0.5", "if"), ("time", "clone")] {
        let text = format!(
            "startshape {first} background {{ b -0.2; sat 1 }} rule {first} {{ {second} {{ }} SQUARE {{ x 1 }} }} rule {second} {{ CIRCLE {{ }} }}"
        );
        assert_eq!(picture(&text), plain, "{text}");
    }
}

fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn importing(folder: &tempfile::TempDir, loader: Loader, text: &str) -> Result<u64, cfdg::Error> {
    Ok(loader
        .read(folder.path().join("art/main.cfdg"), text.as_bytes())?
        .draw(&sized(20))?
        .shapes())
}

#[test]
fn imports_are_found_however_they_are_written() {
    let folder = folder_with(&[
        ("art/Parts/Dot.cfdg", "rule Dot { 2 * { x 1 } CIRCLE { } }"),
        ("shelf/box.cfdg", "shape Dot { loop 3 [] SQUARE [] }"),
        ("shelf/box_v2.cfdg", "rule Dot { SQUARE { } }"),
    ]);
    let loader = Loader::new().imports(Folders::new().search(folder.path().join("shelf")));
    for name in
        [r#""Parts/Dot.cfdg""#, r#""Parts\Dot.cfdg""#, r#""parts/DOT.CFDG""#, "“Parts/Dot.cfdg”"]
    {
        assert_eq!(
            importing(&folder, loader.clone(), &format!("startshape Dot import {name}")).unwrap(),
            2,
            "{name}"
        );
    }
    assert_eq!(importing(&folder, loader.clone(), "startshape Dot import box.cfdg").unwrap(), 3);
    assert_eq!(importing(&folder, loader, "startshape Dot include box.cfdg").unwrap(), 1);
}

#[cfg(target_os = "linux")]
#[test]
fn a_name_that_fits_two_files_is_refused() {
    let folder = folder_with(&[("art/Dot.cfdg", ""), ("art/DOT.cfdg", "")]);
    assert!(
        importing(&folder, Loader::new(), "import dot.cfdg")
            .unwrap_err()
            .to_string()
            .contains("both `DOT.cfdg` and `Dot.cfdg`")
    );
}

#[test]
fn an_error_shows_the_chain_of_imports() {
    let folder = folder_with(&[
        ("art/a.cfdg", "\nimport b.cfdg"),
        ("art/b.cfdg", "\n\nimport \"../art/a.cfdg\""),
    ]);
    let error = importing(&folder, Loader::new(), "import a.cfdg").unwrap_err();
    let found = &error.diagnostics()[0];
    assert!(found.message.contains("circle"), "{error:#}");
    assert_eq!(
        found.location.iter().chain(&found.imported_from).map(|at| at.line).collect::<Vec<_>>(),
        [3, 2, 1]
    );
}

#[test]
fn the_least_deeply_imported_setting_wins() {
    let folder =
        folder_with(&[("art/lib.cfdg", "startshape Three shape Three { loop 3 [] SQUARE [] }")]);
    assert_eq!(importing(&folder, Loader::new(), "import lib.cfdg startshape SQUARE").unwrap(), 1);
    assert_eq!(
        importing(
            &folder,
            Loader::new().define("CF::StartShape = Three"),
            "import lib.cfdg startshape SQUARE"
        )
        .unwrap(),
        3
    );
}

#[cfg(unix)]
#[test]
fn the_sandbox_keeps_imports_in() {
    let folder = folder_with(&[
        ("art/sub/own.cfdg", ""),
        ("shelf/shared.cfdg", ""),
        ("private/notes.cfdg", ""),
    ]);
    std::os::unix::fs::symlink(
        folder.path().join("private/notes.cfdg"),
        folder.path().join("art/link.cfdg"),
    )
    .unwrap();
    let loader = Loader::new().imports(
        Folders::new().search(folder.path().join("shelf")).sandbox(folder.path().join("art")),
    );
    let import = |loader: &Loader, name: &str| {
        importing(&folder, loader.clone(), &format!("startshape SQUARE import \"{name}\""))
    };
    ["sub/own.cfdg", "shared.cfdg", "i_pix.cfdg"]
        .iter()
        .for_each(|name| assert!(import(&loader, name).is_ok(), "{name}"));
    for name in [
        "../private/notes.cfdg",
        "link.cfdg",
        folder.path().join("private/notes.cfdg").to_str().unwrap(),
    ] {
        assert!(import(&Loader::new(), name).is_ok(), "{name}");
        assert!(import(&loader, name).unwrap_err().to_string().contains("sandbox"), "{name}");
    }
    assert!(import(&loader, "../private/absent.cfdg").unwrap_err().to_string().contains("sandbox"));
}

#[test]
fn the_built_in_libraries_serve_both_versions() {
    for (library, shape, plain) in [
        ("i_pix", "pix_5by5_41", "shape Main { SQUARE [x 0.4 0.2 s 0.14] }"),
        (
            "i_polygons",
            "polygon6sided",
            "path Main { MOVETO(0, 0.5) loop 6 [r 60] LINETO(0, 0.5) }",
        ),
        ("i_curves", "curveleft_0_9_0", "shape Main { loop 9 [x 0.05 0.95 s 0.9] SQUARE [] }"),
    ] {
        let expected = picture(&format!("CF::Size = [s 3] {plain}"));
        for text in [
            format!("startshape {shape} import {library}.cfdg CF::Size = [s 3]"),
            format!("startshape {shape} include {library}.cfdg size {{ s 3 }}"),
        ] {
            let found = picture(&text);
            assert!(crate::support::distance_between(&expected, &found) < 0.001, "{text}");
        }
        assert_eq!(Design::parse(&format!("import {library}.cfdg")).unwrap().diagnostics(), []);
    }
}

#[test]
fn a_users_own_file_wins_over_a_built_in_library() {
    let folder = folder_with(&[("art/i_pix.cfdg", "shape A_5by5 { SQUARE [] }")]);
    assert_eq!(
        importing(&folder, Loader::new(), "startshape A_5by5 import i_pix.cfdg").unwrap(),
        1
    );
}
