//! `cfdg init`: a first project file.

use std::path::Path;

use cfdg::Project;

use crate::cli::args::InitArgs;
use crate::cli::exit::Exit;
use crate::cli::terminal::{self, counted};

pub fn run(args: &InitArgs) -> Result<(), Exit> {
    let place = args.project.as_deref().unwrap_or(Path::new("."));
    let mut inputs = cfdg::Inputs::new(&args.inputs);
    inputs.import_folders.clone_from(&args.folders);
    if inputs.paths.is_empty() {
        let folder = if place.is_dir() { place } else { place.parent().unwrap_or(place) };
        inputs.paths.push(Path::new(".").join(folder));
    }
    let (path, works) = Project::init(place, &inputs)?;
    terminal::say(format_args!("Wrote {}: {}", path.display(), counted(works, "work")));
    terminal::say("`cfdg batch` draws the gallery, and `cfdg test --update` stores the goldens.");
    Ok(())
}
