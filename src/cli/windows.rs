//! What a shell does for a program on other systems, and leaves to it on Windows.

use std::path::{Path, PathBuf};

use super::args::{Cli, Command};
use super::exit::Exit;

/// The paths that fit a pattern with `*` or `?`, in order. Neither can be in a name on Windows, so
/// it does not matter whether the pattern was quoted.
#[cfg(windows)]
fn matches(path: &Path) -> Vec<PathBuf> {
    let Some(pattern) = path.to_str().filter(|text| text.contains(['*', '?'])) else {
        return Vec::new();
    };
    let options = glob::MatchOptions {
        case_sensitive: false,
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    // Brackets are plain characters here.
    glob::glob_with(&pattern.replace('[', "[[]"), options).into_iter().flatten().flatten().collect()
}

#[cfg(not(windows))]
fn matches(_path: &Path) -> Vec<PathBuf> {
    Vec::new()
}

/// A pattern that fits nothing stays, so that the error names it.
fn expand_all(paths: &mut Vec<PathBuf>) {
    let expand = |path: PathBuf| {
        Some(matches(&path)).filter(|found| !found.is_empty()).unwrap_or(vec![path])
    };
    *paths = std::mem::take(paths).into_iter().flat_map(expand).collect();
}

fn expand_one(path: &mut PathBuf) -> Result<(), Exit> {
    match &matches(path)[..] {
        [] => {}
        [only] => path.clone_from(only),
        several => {
            return Err(Exit::usage(format!(
                "`{}` fits {} files, and this takes one\n  = hint: `cfdg batch` draws many designs",
                path.display(),
                several.len()
            )));
        }
    }
    Ok(())
}

/// Replaces each pattern among a command's inputs by the paths that fit it.
pub fn expand_inputs(cli: &mut Cli) -> Result<(), Exit> {
    match &mut cli.command {
        Some(Command::Batch(args)) => expand_all(&mut args.inputs),
        Some(Command::Test(args)) => expand_all(&mut args.inputs),
        Some(Command::Init(args)) => expand_all(&mut args.inputs),
        Some(Command::Check(args)) => expand_all(&mut args.inputs),
        Some(Command::Fmt(args)) => expand_all(&mut args.inputs),
        Some(Command::Upgrade(args)) => expand_all(&mut args.inputs),
        Some(Command::Watch(args)) => args.input.iter_mut().try_for_each(expand_one)?,
        Some(Command::Find(args)) => {
            [&mut args.design, &mut args.picture].into_iter().try_for_each(expand_one)?
        }
        Some(Command::Stats(args)) => args.input.iter_mut().try_for_each(expand_one)?,
        Some(Command::Info(args)) => expand_one(&mut args.picture)?,
        Some(_) => {}
        None => cli.render.input.iter_mut().try_for_each(expand_one)?,
    }
    Ok(())
}

/// The words of a command, as this system's shells split them. On Windows, a backslash is a plain
/// character, and only double quotes keep a space.
pub fn split_words(line: &str) -> Option<Vec<String>> {
    if !cfg!(windows) {
        return shlex::split(line);
    }
    let mut is_quoted = false;
    let words = line.split(|c: char| {
        is_quoted ^= c == '"';
        c.is_whitespace() && !is_quoted
    });
    Some(words.filter(|word| !word.is_empty()).map(|word| word.replace('"', "")).collect())
}
