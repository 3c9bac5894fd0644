//! What is watched, and how it is drawn.

use std::path::{Path, PathBuf};

use cfdg::{Inputs, Options, Overrides};

use crate::cli::args::{Flags, WatchArgs, Watches};
use crate::cli::exit::Exit;
use crate::cli::project;

/// The design and its settings, from the flags or from a work under them.
pub struct Setup {
    pub design: PathBuf,
    pub inputs: Inputs,
    pub options: Options,
    pub overrides: Overrides,
    /// The project file and the name of the picture, if it is a work.
    pub work: Option<(PathBuf, String)>,
    pub flags: Flags<Watches>,
}

impl Setup {
    /// Reads the flags, and the project if they name a work.
    pub fn read(args: &WatchArgs, is_quiet: bool) -> Result<Self, Exit> {
        let mut flags = args.picture.clone();
        let (design, work) = match project::take_work(&args.work, &mut flags, is_quiet)? {
            Some((project, subject)) => (subject.design, Some((project, subject.name))),
            None => (args.input.clone().unwrap_or_default(), None),
        };
        let overrides = flags.overrides(is_quiet)?;
        let options = flags.options(&overrides)?;
        if !design.parent().is_some_and(|folder| Path::new(".").join(folder).is_dir()) {
            let design = design.display();
            return Err(Exit::usage(format!("cannot watch `{design}`: its folder does not exist")));
        }
        Ok(Self { design, inputs: flags.inputs(&[]), options, overrides, work, flags })
    }

    /// The picture that is written if none is named.
    pub fn usual_output(&self) -> PathBuf {
        match &self.work {
            // The work's own name may be that of its golden.
            Some((_, name)) => {
                format!("{}.preview.png", name.rsplit('/').next().unwrap_or(name)).into()
            }
            None => self.design.with_extension("png"),
        }
    }
}
