//! What follows from the options of a render. The table of settings declares their fields.

pub use super::painter::Painter;
use super::print::{MILLIMETRES_PER_INCH, PrintSize};
pub use super::settings::table::Options;
use super::settings::table::{Settings, TABLE};
use crate::base::diagnostic::display_path;
use crate::base::error::{Error, ErrorKind};
use crate::base::limits;

impl Options {
    /// Whether a morph or a flight makes the frames of an animation differ.
    pub(crate) fn moves(&self) -> bool {
        !self.morph.is_empty() || self.view.is_some_and(|view| view.is_flight())
    }

    /// The size on paper, if it still counts.
    pub(crate) fn valid_print_size(&self) -> Option<PrintSize> {
        let dpi = self.dpi?;
        self.print_size.filter(|size| size.pixels(dpi) == (self.width, self.height))
    }

    /// The size in millimetres of a picture with these pixels, if there is a resolution. A side
    /// that has all its pixels has exactly the length that was asked for.
    pub(crate) fn millimetres(&self, (width, height): (u32, u32)) -> Option<(f64, f64)> {
        let dpi = self.dpi?;
        let asked = self.valid_print_size();
        let length = |pixels: u32, all: u32, asked: Option<f64>| {
            let exact = asked.filter(|_| pixels == all);
            exact.unwrap_or(f64::from(pixels) / dpi * MILLIMETRES_PER_INCH)
        };
        Some((
            length(width, self.width, asked.map(|size| size.width)),
            length(height, self.height, asked.map(|size| size.height)),
        ))
    }

    /// Checks the ranges. Every render does so first.
    ///
    /// # Errors
    /// [`ErrorKind::Options`], naming the first value that is out of range.
    pub fn validate(&self) -> Result<(), Error> {
        let checked = Settings { threads: self.threads, ..Settings::stated_in(self) };
        // A wrong resolution comes first, since it makes the sides of a print wrong too.
        let wrong = TABLE.iter().rev().find(|setting| !(setting.is_in_range)(&checked));
        let complaint = match (wrong, self.valid_print_size().zip(self.dpi)) {
            (Some(setting), print) if matches!(setting.name, "width" | "height") => {
                let reason = print.map_or(String::new(), |(size, dpi)| {
                    let (width, height) = (self.width, self.height);
                    format!(", but {size} at {dpi} dots an inch is {width} × {height}")
                });
                let most = limits::PICTURE_SIDE;
                format!("a picture's sides must be from 1 to {most} pixels{reason}")
            }
            (Some(setting), _) => format!("`{}` must be {}", setting.name, setting.expected()),
            (None, _) => match self.temp_dir.as_ref().filter(|folder| !folder.is_dir()) {
                Some(folder) => format!(
                    "`{}` is no folder, and so cannot take temporary files",
                    display_path(folder)
                ),
                None => return self.validate_layout(),
            },
        };
        Err(Error::plain(ErrorKind::Options, complaint))
    }
}
