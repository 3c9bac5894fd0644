//! The source keeps the layout that `docs/architecture.md` describes.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::root;

/// Each folder may import only from those before it.
const FOLDERS: [&str; 25] = [
    "base",
    "model",
    "random",
    "source",
    "syntax",
    "program",
    "compile",
    "scene",
    "reach",
    "vm",
    "expand",
    "raster",
    "encode",
    "api",
    "stats",
    "collection",
    "pick",
    "find",
    "golden",
    "gallery",
    "project",
    "tidy",
    "lint",
    "ide",
    "cli",
];

type Module = Vec<String>;

/// Each file's module path, and its code without comments and unit tests.
fn modules() -> BTreeMap<Module, String> {
    let source = root().join("src");
    let files = walkdir::WalkDir::new(&source).into_iter().map(|entry| entry.unwrap().into_path());
    let module = |path: std::path::PathBuf| {
        let name = path.strip_prefix(&source).unwrap().with_extension("");
        let parts = name.iter().map(|part| part.to_str().unwrap().to_owned());
        let text = std::fs::read_to_string(&path).unwrap();
        let lines = text.split("#[cfg(test)]\nmod ").next().unwrap().lines();
        let code: Vec<&str> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
        (parts.filter(|part| part != "mod").collect(), code.join("\n"))
    };
    files.filter(|path| path.extension().is_some_and(|own| own == "rs")).map(module).collect()
}

/// The paths that the text starts with: one, or several if it has a group in braces.
fn paths_at(text: &str) -> Vec<Module> {
    let end =
        text.find(|c: char| !(c.is_alphanumeric() || c == '_' || c == ':')).unwrap_or(text.len());
    let head: Module =
        text[..end].split("::").filter(|part| !part.is_empty()).map(str::to_owned).collect();
    let Some(group) = text[end..].strip_prefix('{') else { return vec![head] };
    let members = group.split('}').next().unwrap().split(',');
    members
        .flat_map(|member| paths_at(member.trim()))
        .map(|tail| [head.clone(), tail].concat())
        .collect()
}

/// For each module, the modules that it names.
fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let modules = modules();
    let resolve = |from: &Module, path: Module| {
        let mut full = if path[0] == "crate" { Vec::new() } else { from.clone() };
        for part in path.into_iter().filter(|part| part != "crate") {
            if part == "super" {
                full.pop();
            } else {
                full.push(part);
            }
        }
        (1..=full.len())
            .rev()
            .map(|length| full[..length].to_vec())
            .find(|module| modules.contains_key(module))
    };
    let named_by = |(module, code): (&Module, &String)| {
        let starts = ["crate::", "super::"].into_iter().flat_map(|word| code.match_indices(word));
        let paths = starts
            .filter(|&(at, _)| !code[..at].ends_with(':'))
            .flat_map(|(at, _)| paths_at(&code[at..]));
        (
            module.clone(),
            paths
                .filter_map(|path| resolve(module, path))
                .filter(|other| other != module)
                .collect(),
        )
    };
    modules.iter().map(named_by).collect()
}

#[test]
fn src_holds_only_lib_and_the_known_folders() {
    let names = root()
        .join("src")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    assert_eq!(
        names.collect::<BTreeSet<_>>(),
        FOLDERS.into_iter().chain(["lib.rs"]).map(str::to_owned).collect()
    );
}

#[test]
fn each_folder_imports_only_from_those_before_it() {
    let rank = |module: &Module| FOLDERS.iter().position(|folder| *folder == module[0]);
    let imports = imports();
    assert!(imports.values().map(BTreeSet::len).sum::<usize>() > 500, "the imports were not found");
    for (module, named) in &imports {
        let later: Vec<_> = named.iter().filter(|other| rank(other) > rank(module)).collect();
        assert!(later.is_empty(), "{module:?} imports {later:?}");
    }
}

/// A `mod.rs` has to name its own files, so those names are no imports.
#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut left = imports();
    left.iter_mut().for_each(|(module, named)| named.retain(|other| !other.starts_with(module)));
    while let Some(leaf) =
        left.iter().find(|(_, named)| named.is_empty()).map(|(module, _)| module.clone())
    {
        left.remove(&leaf);
        left.values_mut().for_each(|named| named.retain(|other| *other != leaf));
    }
    assert!(left.is_empty(), "these lead to a circle: {left:?}");
}

#[test]
fn the_library_reaches_the_host_only_through_base() {
    const HOST: [&str; 8] = [
        "Instant",
        "SystemTime",
        "std::thread",
        "ThreadPoolBuilder",
        "std::process",
        "/proc/",
        "rustix",
        "File::create",
    ];
    for (module, code) in
        modules().iter().filter(|(module, _)| !["base", "cli"].contains(&module[0].as_str()))
    {
        let found: Vec<_> = HOST.iter().filter(|word| code.contains(**word)).collect();
        assert!(found.is_empty(), "{module:?} uses {found:?}");
    }
}

#[test]
fn the_command_uses_only_the_public_api() {
    for (module, named) in imports().iter().filter(|(module, _)| module[0] == "cli") {
        assert!(named.iter().all(|other| other[0] == "cli"), "{module:?} imports {named:?}");
    }
}

#[test]
fn only_the_walk_over_the_tree_knows_the_compiler() {
    let modules = modules();
    let knowing: Vec<_> = modules.iter().filter(|(_, code)| code.contains("Compiler")).collect();
    assert!(!knowing.is_empty());
    for (module, _) in knowing {
        assert!(module.starts_with(&["compile".into(), "lower".into()]), "{module:?}");
    }
}
