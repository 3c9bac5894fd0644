//! How commands find the project file, and take one work from it.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use cfdg::{Found, FrontEnd, Inputs, Loader, Options, Project, Work};

use super::args::{Flags, RenderArgs, SourceFlags, WatchArgs, add_import_path};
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
pub fn designs(
    inputs: &[PathBuf],
    project: Option<&Path>,
    flags: &SourceFlags,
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
            if seen.insert((subject.design.clone(), definitions, import_folders, sandbox)) {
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

/// Puts a work's settings under the flags, and gives its design and the name of its picture.
fn take_work<C>(
    name: &str,
    project: Option<&Path>,
    flags: &mut Flags<C>,
    is_quiet: bool,
) -> Result<(PathBuf, String), Exit> {
    let (subject, pictures) = open(project)?.work(name, &flags.settings)?;
    if pictures > 1 && subject.name != name && !is_quiet {
        terminal::complain(format_args!(
            "note: `{name}` has {}, and this is the first, `{}`",
            counted(pictures, "picture"),
            subject.name
        ));
    }
    flags.replace_settings(subject.settings);
    Ok((subject.design, subject.name))
}

/// With `--work`, the one name on the command line is the picture's.
fn only_name(first: Option<PathBuf>, has_second: bool) -> Result<Option<PathBuf>, Exit> {
    if first.is_some() && has_second {
        return Err(Exit::usage("`--work` names the design, so give only the name of the picture"));
    }
    Ok(first)
}

/// Turns the arguments of `cfdg --work` into those of the plain command.
pub fn for_render(args: &mut RenderArgs) -> Result<(), Exit> {
    let Some(name) = &args.work.work else { return Ok(()) };
    let has_second = args.output.is_some() || args.destination.outputtemplate.is_some();
    args.output = only_name(args.input.take(), has_second)?;
    let project = args.work.project.as_deref();
    args.input = Some(take_work(name, project, &mut args.picture, args.quiet)?.0);
    Ok(())
}

/// Turns the arguments of `cfdg watch --work` into those for a design.
pub fn for_watch(args: &mut WatchArgs) -> Result<(), Exit> {
    let Some(name) = &args.work.work else { return Ok(()) };
    let first = Some(std::mem::take(&mut args.input)).filter(|path| *path != Path::new(""));
    args.output = only_name(first, args.output.is_some())?;
    let (design, name) =
        take_work(name, args.work.project.as_deref(), &mut args.picture, args.quiet)?;
    args.input = design;
    if args.output.is_none() && !args.serve {
        // The design's own name may be that of a golden beside it.
        let last = name.rsplit('/').next().unwrap_or(&name);
        args.output = Some(format!("{last}.preview.png").into());
    }
    Ok(())
}
