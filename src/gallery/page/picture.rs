//! What the page says of one picture, and which of its files a browser is given.

use super::as_work::own_lines;
use super::works::Card;
use crate::api::shot::Shot;
use crate::collection::html::{counted, link};
use crate::encode::Format;
use crate::gallery::manifest::Facts;
use crate::gallery::privacy::Privacy;
use crate::gallery::thumbnail::{THUMBNAIL, is_light};
use crate::pick::look::Look;

/// How the viewer shows a file. `viewer.js` knows these by their names.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Picture,
    /// A picture that is sharp at any size.
    Vector,
    Movie,
    /// Browsers cannot show it, so its preview stands in.
    Download,
}

/// A picture that was drawn.
pub struct Picture<'a> {
    pub facts: &'a Facts,
    /// The command that draws it again.
    pub command: String,
    /// Its own lines of a project file.
    pub lines: String,
    pub look: &'a Look,
    pub warnings: Vec<String>,
    /// The number of its frames, if it is a film.
    pub frames: Option<u32>,
    format: Format,
}

impl<'a> Picture<'a> {
    /// The picture of a card, unless it was not drawn.
    pub fn of(card: &Card<'a>, privacy: &Privacy) -> Option<Self> {
        let (task, entry) = card.first;
        let work = &entry.work;
        Some(Self {
            facts: entry.facts.as_ref()?,
            command: privacy.command(task, entry.recipe.as_ref()?),
            lines: own_lines(card),
            look: entry.look.as_ref()?,
            warnings: entry.warnings.iter().map(|warning| privacy.diagnostic(&warning)).collect(),
            frames: match work.shot() {
                Shot::Film(film) => Some(film.frames),
                Shot::Picture(_) => None,
            },
            format: work.format,
        })
    }

    fn kind(&self) -> Kind {
        match self.format {
            format if !format.shows_in_browsers() => Kind::Download,
            format if format.is_vector() => Kind::Vector,
            format if format.is_movie() => Kind::Movie,
            _ => Kind::Picture,
        }
    }

    /// The name of its [`Kind`].
    pub fn kind_name(&self) -> &'static str {
        ["picture", "vector", "movie", "download"][self.kind() as usize]
    }

    /// Its size, its shapes and its frames.
    pub fn summary(&self) -> String {
        let Facts { width, height, shapes, .. } = self.facts;
        let frames = self.frames.map(|frames| format!(", {}", counted(frames.into(), "frame")));
        format!("{width} × {height}, {}{}", counted(*shapes, "shape"), frames.unwrap_or_default())
    }

    /// How many warnings it has, in words.
    pub fn warning_count(&self) -> String {
        counted(self.warnings.len() as u64, "warning")
    }

    /// Its width over its height, within what a row of cards can hold.
    pub fn proportion(&self) -> f64 {
        (f64::from(self.facts.width) / f64::from(self.facts.height.max(1))).clamp(0.5, 3.0)
    }

    /// Whether the file itself is a still that can be fetched unasked.
    fn is_light(&self) -> bool {
        let Facts { width, height, shapes, .. } = *self.facts;
        self.frames.is_none() && is_light(self.format, (width, height), shapes)
    }

    /// The largest still of it, in pixels, that can be fetched unasked.
    pub fn light_still(&self) -> &'a str {
        match &self.facts.preview {
            Some(preview) => preview,
            None if self.is_light() && self.kind() == Kind::Picture => &self.facts.picture,
            None => &self.facts.thumbnail,
        }
    }

    /// The address of what its card shows. A large card is worth more than a thumbnail.
    pub fn on_card(&self, is_large: bool) -> String {
        let Facts { picture, thumbnail, width, height, .. } = self.facts;
        let file = match self.kind() {
            _ if !is_large => thumbnail,
            Kind::Vector if self.is_light() => picture,
            _ if *width.max(height) <= THUMBNAIL => thumbnail,
            _ => self.light_still(),
        };
        link(file).to_string()
    }
}
