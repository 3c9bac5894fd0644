//! How commands find the project file, and take one work from it.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use cfdg::settings::{Group, TABLE};
use cfdg::{Found, FrontEnd, Inputs, Loader, Options, Project, Settings, Subject, Work};

use super::args::{Flags, RenderArgs, WorkFlags, add_import_path};
use super::exit::Exit;
use super::terminal::{self, counted};

/// The project that `--project` names, or else the one here or above.
pub fn open(named: Option<&Path>) -> Result<Project, Exit> {
    let path = named.map(Path::to_owned).or_else(|| Project::find("")).ok_or_else(|| {
        Exit::usage(
            "no design is named, and there is no `cfdg.toml` in this folder or above it\n  \
             = hint: name designs or a folder of them, or let `cfdg init` write that file",
        )
    })?;
    Ok(Project::load(path)?)
}

/// The designs of the inputs, or else of the project, each with the loader of its definitions. A
/// design that several works read in the same way comes once.
pub fn designs<C: Clone>(
    inputs: &[PathBuf],
    project: Option<&Path>,
    flags: &Flags<C>,
) -> Result<Vec<(Found, Loader)>, Exit> {
    let mut groups = vec![(inputs.to_vec(), flags.clone())];
    if inputs.is_empty() {
        let mut seen = HashSet::new();
        groups.clear();
        for subject in open(project)?.subjects(&flags.settings)? {
            let mut own = flags.clone();
            own.replace_settings(subject.settings);
            let Inputs { import_folders, sandbox, .. } = own.inputs(&[]);
            let definitions = own.settings.definitions().to_vec();
            let reading = (definitions, import_folders, sandbox, own.settings.generator());
            if seen.insert((subject.design.clone(), reading)) {
                groups.push((vec![subject.design], own));
            }
        }
    }
    let mut designs = Vec::new();
    for (paths, flags) in groups {
        let (found, warnings) = flags.inputs(&paths).search()?;
        terminal::warn(&warnings);
        designs.extend(found.into_iter().map(|found| (found, flags.loader())));
    }
    Ok(designs)
}

/// Makes the options and the works of a project's gallery or suite those of this command, with its
/// threads, its hints and the folders of `CFDG_PATH`.
pub fn adopt<C>(flags: &mut Flags<C>, options: &mut Options, works: &mut [Work], is_quiet: bool) {
    flags.warn(is_quiet);
    flags.take_threads(options);
    options.front_end = FrontEnd::Command;
    works.iter_mut().filter_map(|work| work.imports.as_mut()).for_each(add_import_path);
}

/// Puts the settings of the work that `--work` names under the flags, and gives the project file and
/// that work.
pub fn take_work<C>(
    named: &WorkFlags,
    flags: &mut Flags<C>,
    is_quiet: bool,
) -> Result<Option<(PathBuf, Subject)>, Exit> {
    let Some(name) = &named.work else { return Ok(None) };
    let project = open(named.project.as_deref())?;
    let (subject, pictures) = project.work(name, &flags.settings)?;
    if pictures > 1 && subject.name != *name && !is_quiet {
        terminal::complain(format_args!(
            "note: `{name}` has {}, and this is the first, `{}`",
            counted(pictures, "picture"),
            subject.name
        ));
    }
    let beaten = beaten_in_recipe(&flags.settings, &subject.settings)?;
    if !beaten.is_empty() && !is_quiet {
        terminal::complain(format_args!(
            "warning: the project wins over the recipe of `--like` for {}\n  \
             = hint: name the design in place of `--work` to draw that picture again",
            beaten.join(", ")
        ));
    }
    flags.replace_settings(subject.settings.clone());
    Ok(Some((project.path().to_owned(), subject)))
}

/// The keys by which a work departs from the picture of the caller's `--like`. `merged` has the
/// caller's settings over the work's.
fn beaten_in_recipe(caller: &Settings, merged: &Settings) -> Result<Vec<String>, Exit> {
    if !caller.has("like") {
        return Ok(Vec::new());
    }
    let Some(recipe) = merged.overrides()?.like else { return Ok(Vec::new()) };
    let asked = caller.over(&recipe.settings());
    let drawn = merged.over(&recipe.settings());
    let differing = TABLE.iter().filter(|setting| {
        (setting.group == Group::Pixels
            || ["variation", "seed", "definitions"].contains(&setting.name))
            && drawn.has(setting.name)
            && setting.words(&drawn) != setting.words(&asked)
    });
    Ok(differing.map(|setting| format!("`{}`", setting.name)).collect())
}

/// With `--work`, the one name on the command line is the picture's.
pub fn only_name(first: Option<PathBuf>, has_second: bool) -> Result<Option<PathBuf>, Exit> {
    if first.is_some() && has_second {
        return Err(Exit::usage("`--work` names the design, so give only the name of the picture"));
    }
    Ok(first)
}

/// Turns the arguments of `cfdg --work` into those of the plain command.
pub fn for_render(args: &mut RenderArgs) -> Result<(), Exit> {
    if let Some((_, subject)) = take_work(&args.work, &mut args.picture, args.quiet)? {
        let has_second = args.output.is_some() || args.destination.outputtemplate.is_some();
        args.output = only_name(args.input.replace(subject.design), has_second)?;
    }
    Ok(())
}
