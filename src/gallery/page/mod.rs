//! The gallery's `index.html`: one file that fetches nothing but the pictures beside it.
//!
//! A work with several pictures has a section of its own. Neighbours that have one each share a
//! section. Cards lie in blocks, and a browser lays out only the blocks that are in view. The page
//! is written as it is made, so it takes no memory of its size.

mod as_work;
mod picture;
mod works;

use std::borrow::Cow;
use std::path::Path;

use askama::Template;

use super::manifest::{Entry, Sheet, Status};
use super::plan::Task;
use super::privacy::Privacy;
use super::settings::Gallery;
use crate::base::error::Error;
use crate::base::files::Guard;
use crate::collection::html::{self, counted, link};
use crate::pick::look::Look;
use picture::Picture;
use works::{Card, Work};

/// The cards in a block. Each number of columns in `gallery.css` divides it.
const BLOCK: usize = 120;
const STYLE: &str = include_str!("gallery.css");

/// What fills `gallery.html`.
#[derive(Template)]
#[template(path = "gallery/page/gallery.html")]
struct Page<'a> {
    gallery: &'a Gallery,
    title: String,
    description: Option<&'a str>,
    /// The address at which the folder is published.
    url: Option<&'a str>,
    privacy: Privacy<'a>,
    entries: &'a [Entry],
    works: Vec<Work<'a>>,
    /// Whether the cards are few enough to be shown large, each in its own proportions.
    is_roomy: bool,
    script: String,
}

/// Writes the page. `entries` lie beside `tasks`.
pub fn write(
    path: &Path,
    guard: &Guard,
    gallery: &Gallery,
    tasks: &[Task],
    entries: &[Entry],
    sheets: &[Sheet],
) -> Result<(), Error> {
    let works = works::works(gallery, tasks, entries, sheets);
    let modules = [
        include_str!("cards.js"),
        include_str!("stars.js"),
        include_str!("order.js"),
        include_str!("filter.js"),
        include_str!("viewer.js"),
        include_str!("gallery.js"),
    ];
    let page = Page {
        gallery,
        title: gallery.heading(),
        description: gallery.description.as_deref(),
        url: gallery.url.as_deref(),
        privacy: Privacy::of(gallery),
        entries,
        is_roomy: works.iter().map(|work| work.cards.len()).sum::<usize>() <= BLOCK,
        works,
        script: html::script(&modules),
    };
    html::write_page(path, guard, &page)
}

impl<'a> Page<'a> {
    /// Each is one work with several cards, or some works with one each.
    fn sections(&self) -> impl Iterator<Item = &[Work<'a>]> {
        self.works.chunk_by(|first, second| first.cards.len() == 1 && second.cards.len() == 1)
    }

    fn picture(&self, card: &Card<'a>) -> Option<Picture<'a>> {
        Picture::of(card, &self.privacy)
    }

    /// The lines of a project file that all pictures of a work share.
    fn shared_lines(&self, work: &Work) -> String {
        as_work::shared_lines(work, &self.privacy)
    }

    /// What the script needs to compare looks.
    fn weights(&self) -> String {
        Look::weights()
    }

    /// The picture that stands for the gallery in the preview of a link.
    fn cover(&self) -> Option<Picture<'a>> {
        self.works.first()?.cards.iter().find_map(|card| self.picture(card))
    }

    /// A file's address: a whole one if the gallery's is known.
    fn address_of(&self, path: &str) -> String {
        let folder = self.url.map(|url| url.trim_end_matches("index.html").trim_end_matches('/'));
        format!("{}{}", folder.map_or(String::new(), |folder| format!("{folder}/")), link(path))
    }

    /// How many pictures have this status.
    fn count(&self, status: Status) -> u64 {
        self.entries.iter().filter(|entry| entry.status == status).count() as u64
    }

    /// How many pictures failed, in words.
    fn failures(&self) -> String {
        counted(self.count(Status::Failed), "picture")
    }

    /// How many pictures there are, and of how many designs if that differs.
    fn extent(&self) -> String {
        let (pictures, works) = (self.count(Status::Drawn), self.works.len() as u64);
        let of = (works != pictures).then(|| format!(" of {}", counted(works, "design")));
        counted(pictures, "picture") + &of.unwrap_or_default()
    }

    /// The pictures with this status. A design's pictures mostly fail alike, and say so once.
    fn undrawn(&self, status: Status) -> impl Iterator<Item = &'a Entry> {
        let alike = |first: &Entry, second: &Entry| {
            (&first.source, &first.name) == (&second.source, &second.name)
                && first.status == second.status
                && first.error == second.error
        };
        self.entries.chunk_by(alike).map(|run| &run[0]).filter(move |own| own.status == status)
    }

    /// The text of a work's design, if the page is to hold it.
    fn source(&self, work: &Work<'a>) -> Option<Cow<'a, str>> {
        self.gallery.shows_source.then(|| work.subject.text())
    }
}
