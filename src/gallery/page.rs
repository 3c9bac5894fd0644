//! The gallery's `index.html`: one file that fetches nothing but the pictures beside it.
//!
//! A design with several pictures has a section of its own. Neighbours that have one each share a
//! section. Cards lie in blocks, and a browser lays out only the blocks that are in view.

use std::collections::HashMap;

use super::manifest::{Entry, Sheet, Status};
use super::plan::Task;
use super::settings::Gallery;
use crate::api::shot::Shot;
use crate::collection::html::{self, counted, escape, link};
use crate::collection::inputs::Inputs;

/// The cards in a block. Each number of columns in `gallery.css` divides it.
const BLOCK: usize = 120;
/// A sweep with more values than this does not fit side by side, and its cards flow as others do.
const MOST_COLUMNS: usize = 12;

/// A picture's task and entry.
type Pair<'a> = (&'a Task<'a>, &'a Entry);

/// A picture, and those of other variations that are the same.
struct Card<'a> {
    first: Pair<'a>,
    same: Vec<Pair<'a>>,
}

impl Card<'_> {
    /// Its variations, and then so many of its swept values.
    fn label(&self, values: usize) -> String {
        let labels = &self.first.0.variant.labels;
        let others = self.same.iter().map(|(task, _)| &task.variant.labels[0]);
        let chances = match self.same.len() {
            0..4 => others.fold(labels[0].clone(), |text, other| format!("{text}, {other}")),
            more => format!("{} and {more} more", labels[0]),
        };
        labels[1..].iter().take(values).fold(chances, |text, value| format!("{text} {value}"))
    }
}

/// One design's pictures, with each variation that repeats an earlier one folded into that.
fn fold<'a>(pictures: &[Pair<'a>]) -> Vec<Card<'a>> {
    let mut cards: Vec<Card> = Vec::new();
    let mut starts = HashMap::new();
    for variation in
        pictures.chunk_by(|(first, _), (second, _)| first.variant.chance == second.variant.chance)
    {
        let look = |&(task, entry): &Pair<'a>| {
            Some((&task.variant.definitions, entry.facts.as_ref()?.pixels.as_ref()?))
        };
        let looks: Option<Vec<_>> = variation.iter().map(look).collect();
        match looks.map(|looks| *starts.entry(looks).or_insert(cards.len())) {
            Some(start) if start < cards.len() => {
                cards[start..]
                    .iter_mut()
                    .zip(variation)
                    .for_each(|(card, &pair)| card.same.push(pair));
            }
            _ => cards.extend(variation.iter().map(|&first| Card { first, same: Vec::new() })),
        }
    }
    cards
}

/// What is the same for all cards of a page.
struct Page<'a> {
    gallery: &'a Gallery,
    imports: Inputs,
    /// The contact sheets, by their designs.
    sheets: HashMap<&'a str, &'a str>,
}

/// The whole page. `entries` lie beside `tasks`.
pub fn gallery(gallery: &Gallery, tasks: &[Task], entries: &[Entry], sheets: &[Sheet]) -> String {
    let sheets =
        sheets.iter().map(|sheet| (sheet.source.as_str(), sheet.picture.as_str())).collect();
    let page = Page { gallery, imports: gallery.shown_imports(), sheets };
    let pairs: Vec<Pair> = tasks.iter().zip(entries).collect();
    let is_drawn = |(_, entry): &&Pair| entry.status == Status::Drawn;
    let designs: Vec<(usize, Vec<Card>)> = pairs
        .chunk_by(|(first, _), (second, _)| std::ptr::eq(first.subject, second.subject))
        .filter(|pictures| pictures.iter().any(|pair| is_drawn(&pair)))
        .map(fold)
        .enumerate()
        .collect();
    let sections: String = designs
        .chunk_by(|(_, first), (_, second)| first.len() == 1 && second.len() == 1)
        .map(|designs| page.section(designs))
        .collect();
    let data: String =
        designs.iter().map(|(number, cards)| page.design_data(*number, cards)).collect();
    let title = gallery.heading();
    let body = format!(
        "<header>\n<h1>{}</h1>\n\
         <span class=\"faint grow\"><span id=\"count\">{}</span> of {}</span>\n\
         <input id=\"filter\" type=\"search\" placeholder=\"Filter  ( / )\" aria-label=\"Filter by name\">\n\
         <button id=\"theme\">Light / dark</button>\n</header>\n<main>\n{sections}</main>\n{}{}{data}",
        escape(&title),
        counted(pairs.iter().filter(is_drawn).count() as u64, "picture"),
        counted(designs.len() as u64, "design"),
        page.problems(entries),
        include_str!("viewer.html"),
    );
    html::page(&title, include_str!("gallery.css"), &body, include_str!("gallery.js"))
}

fn blocks(cards: Vec<String>) -> String {
    let block = |cards: &[String]| format!("<div class=\"block\">\n{}</div>", cards.concat());
    format!("<div class=\"cards\">{}</div>", cards.chunks(BLOCK).map(block).collect::<String>())
}

impl Page<'_> {
    /// The section of one design with several cards, or of several designs with one each.
    fn section(&self, designs: &[(usize, Vec<Card>)]) -> String {
        let (number, cards) = match designs {
            [(number, cards)] if cards.len() > 1 => (*number, cards),
            _ => {
                let single = |(number, cards): &(usize, Vec<Card>)| {
                    let name = escape(&cards[0].first.1.source);
                    self.card(&cards[0], *number, &format!("<b>{name}</b>{}", caption(&cards[0])))
                };
                return format!(
                    "<section>{}</section>\n",
                    blocks(designs.iter().map(single).collect())
                );
            }
        };
        let source = cards[0].first.1.source.as_str();
        let sheet = self.sheets.get(source).map_or(String::new(), |sheet| {
            format!(" <a href=\"{}\">Contact sheet</a>", link(sheet))
        });
        let flowing =
            || blocks(cards.iter().map(|card| self.card(card, number, &caption(card))).collect());
        let content = self.grid(cards, number).unwrap_or_else(flowing);
        format!("<section><h2>{}{sheet}</h2>\n{content}</section>\n", escape(source))
    }

    /// A design's cards with a column for each value of its last sweep, if they make such a grid.
    fn grid(&self, cards: &[Card], design: usize) -> Option<String> {
        let sweeps = &cards[0].first.0.subject.loaded.as_ref().ok()?.series.sweeps;
        let columns = Some(sweeps.last()?.values.len())
            .filter(|&columns| columns <= MOST_COLUMNS && self.gallery.shard.is_none())?;
        let heading = |card: &Card| {
            let value = card.first.0.variant.labels.last().map_or("", String::as_str);
            format!("<span role=\"columnheader\">{}</span>", escape(&value.replace('=', " = ")))
        };
        let row = |cards: &[Card]| {
            let cell = |card| format!("<div role=\"cell\">{}</div>", self.card(card, design, ""));
            format!(
                "<div role=\"row\"><span role=\"rowheader\">{}</span>{}</div>\n",
                escape(&cards[0].label(sweeps.len() - 1)),
                cards.iter().map(cell).collect::<String>()
            )
        };
        Some(format!(
            "<div class=\"sweep\" role=\"table\" style=\"--columns: {columns}\">\
             <div role=\"row\"><span role=\"cell\"></span>{}</div>\n{}</div>",
            cards.iter().take(columns).map(heading).collect::<String>(),
            cards.chunks(columns).map(row).collect::<String>()
        ))
    }

    /// One picture's card. Without scripts, it is a plain link to the picture.
    fn card(&self, card: &Card, design: usize, caption: &str) -> String {
        let (task, entry) = card.first;
        let (Some(facts), Some(recipe)) = (&entry.facts, &entry.recipe) else {
            return format!("<span class=\"undrawn faint\">Not drawn{caption}</span>");
        };
        let frames = match self.gallery.shot() {
            Shot::Film(film) => format!(", {}", counted(film.frames.into(), "frame")),
            Shot::Picture(_) => String::new(),
        };
        let shapes = counted(facts.shapes, "shape");
        let shown_design = task.subject.found.path_within_input();
        let same: Vec<String> = card.same.iter().map(|(task, _)| link(&task.picture)).collect();
        let classes = [
            (" tall", facts.height > facts.width),
            (" clear", facts.transparent),
            (" film", !frames.is_empty()),
        ];
        format!(
            "<a class=\"card\" href=\"{}\" aria-label=\"{} {}\" data-design=\"{design}\" \
             data-facts=\"{width} × {height}, {shapes}{frames}\" data-command=\"{}\" data-same=\"{}\">\
             <span class=\"frame{}\"><img src=\"{}\" width=\"{width}\" height=\"{height}\" alt=\"\" \
             loading=\"lazy\"></span>{caption}</a>\n",
            link(&facts.picture),
            escape(&entry.source),
            escape(&card.label(usize::MAX)),
            escape(&self.gallery.command(&self.imports, recipe, &shown_design, task)),
            same.join(" "),
            classes.iter().filter(|(_, has)| *has).map(|(class, _)| *class).collect::<String>(),
            link(&facts.thumbnail),
            width = facts.width,
            height = facts.height,
        )
    }

    /// What the viewer shows of a design: its contact sheet and its text.
    fn design_data(&self, number: usize, cards: &[Card]) -> String {
        let subject = cards[0].first.0.subject;
        let loaded = subject.loaded.as_ref().ok().filter(|_| self.gallery.shows_source);
        format!(
            "<pre id=\"design-{number}\" data-sheet=\"{}\" hidden>\n{}</pre>\n",
            self.sheets.get(subject.name.as_str()).map_or(String::new(), |sheet| link(sheet)),
            loaded.map_or(String::new(), |loaded| escape(&loaded.text))
        )
    }

    /// The section on what was not drawn. A design's pictures mostly fail alike, and say so once.
    fn problems(&self, entries: &[Entry]) -> String {
        let mut undrawn: Vec<&Entry> =
            entries.iter().filter(|own| own.status != Status::Drawn).collect();
        undrawn
            .dedup_by(|second, first| first.source == second.source && first.error == second.error);
        let problem = |entry: &&Entry| match &entry.error {
            Some(error) => format!(
                "<h2>{}</h2>\n<pre class=\"error\">{}</pre>\n",
                escape(&entry.title()),
                escape(&self.gallery.shown_error(error))
            ),
            None => {
                format!("<p class=\"faint\">{} has nothing to draw.</p>\n", escape(&entry.source))
            }
        };
        let problems: String = undrawn.iter().map(problem).collect();
        if problems.is_empty() {
            return problems;
        }
        format!("<section id=\"problems\">\n<h3>Not drawn</h3>\n{problems}</section>\n")
    }
}

fn caption(card: &Card) -> String {
    format!("<span class=\"label faint\">{}</span>", escape(&card.label(usize::MAX)))
}
