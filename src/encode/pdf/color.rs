//! What a PDF says of its colours.
//!
//! A page draws in device RGB, which its profile then stands in for, or in device CMYK, whose
//! profile is the file's output intent. So a press takes the inks as they are.

use pdf_writer::Ref;
use pdf_writer::types::OutputIntentSubtype;
use pdf_writer::writers::{Catalog, ColorSpace};

use super::file::File;
use crate::base::error::Failure;
use crate::encode::tags::Tags;

/// The colour space of a page.
#[derive(Clone, Copy)]
pub enum PageSpace<'a> {
    Unstated,
    /// With its profile.
    Rgb(Ref),
    /// With its profile, and the name of that.
    Cmyk(Ref, &'a str),
}

impl<'a> PageSpace<'a> {
    /// Adds the profile. It is not compressed, so that a recipe's reader finds it.
    pub fn add_to(file: &mut File, tags: &Tags<'a>) -> Result<Self, Failure> {
        let Some(bytes) = tags.embedded_profile(false) else { return Ok(Self::Unstated) };
        let press = tags.profile().filter(|profile| profile.is_cmyk);
        let id = file.add(|chunk, id| {
            chunk.icc_profile(id, &bytes).n(if press.is_some() { 4 } else { 3 });
        })?;
        Ok(press.map_or(Self::Rgb(id), |press| Self::Cmyk(id, &press.name)))
    }

    /// Names it, as the space of an image or of blending.
    pub fn write(self, space: ColorSpace) {
        match self {
            Self::Unstated => space.device_rgb(),
            Self::Rgb(profile) => space.icc_based(profile),
            Self::Cmyk(..) => space.device_cmyk(),
        }
    }

    /// Names the press, if there is one.
    pub fn write_intent(self, catalog: &mut Catalog) {
        if let Self::Cmyk(profile, name) = self {
            catalog
                .output_intents()
                .push()
                .subtype(OutputIntentSubtype::PDFX)
                .output_condition_identifier(pdf_writer::TextStr("Custom"))
                .info(pdf_writer::TextStr(name))
                .dest_output_profile(profile);
        }
    }
}
