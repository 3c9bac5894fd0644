//! A gallery's pictures as its page groups them: into works, each with its cards.

use std::collections::HashMap;

use crate::gallery::manifest::{Entry, Sheet, Status};
use crate::gallery::plan::{Subject, Task};
use crate::gallery::settings::Gallery;

/// A sweep with more values than this does not fit side by side, and its cards flow as others do.
const MOST_COLUMNS: usize = 12;

/// A picture's task and entry.
pub type Pair<'a> = (&'a Task<'a>, &'a Entry);

/// A picture, and those of other variations that are the same.
pub struct Card<'a> {
    pub first: Pair<'a>,
    pub same: Vec<Pair<'a>>,
}

impl Card<'_> {
    /// Its variations, and then so many of its swept values.
    fn label_with(&self, values: usize) -> String {
        let labels = &self.first.0.variant.labels;
        let others = self.same.iter().map(|(task, _)| &task.variant.labels[0]);
        let chances = match self.same.len() {
            0..4 => others.fold(labels[0].clone(), |text, other| format!("{text}, {other}")),
            more => format!("{} and {more} more", labels[0]),
        };
        labels[1..].iter().take(values).fold(chances, |text, value| format!("{text} {value}"))
    }

    /// What tells it from the other cards of its work.
    pub fn label(&self) -> String {
        self.label_with(usize::MAX)
    }

    /// What the cards in its row of a sweep share.
    pub fn row_label(&self) -> String {
        self.label_with(self.first.0.variant.labels.len().saturating_sub(2))
    }

    /// The value of its column in a sweep.
    pub fn column_label(&self) -> String {
        self.first.0.variant.labels.last().map_or(String::new(), |value| value.replace('=', " = "))
    }

    /// Each of its variations and values, for the filter.
    pub fn labels(&self) -> Vec<&String> {
        let others = self.same.iter().map(|(task, _)| &task.variant.labels[0]);
        self.first.0.variant.labels.iter().chain(others).collect()
    }
}

/// A design of which something was drawn.
pub struct Work<'a> {
    /// Its place on the page.
    pub number: usize,
    pub subject: &'a Subject<'a>,
    pub title: &'a str,
    pub credit: Option<&'a str>,
    pub description: Option<&'a str>,
    /// The pages of its contact sheet.
    pub sheets: Vec<&'a Sheet>,
    /// There is at least one.
    pub cards: Vec<Card<'a>>,
    /// The number of values of its last sweep, if its cards make a grid with a column for each.
    pub columns: Option<usize>,
}

impl Work<'_> {
    /// How many of its cards look best in a row, where there is room.
    pub fn across(&self) -> usize {
        match self.cards.len() {
            count @ ..=4 => count,
            5 | 6 | 9 => 3,
            10 | 15 | 20 => 5,
            7..=16 => 4,
            _ => 6,
        }
    }
}

/// The works in the gallery's order. `entries` lie beside `tasks`.
pub fn works<'a>(
    gallery: &Gallery,
    tasks: &'a [Task<'a>],
    entries: &'a [Entry],
    sheets: &'a [Sheet],
) -> Vec<Work<'a>> {
    let sheets: HashMap<&str, &Sheet> =
        sheets.iter().map(|own| (own.picture.as_str(), own)).collect();
    let work = |(number, pictures): (usize, &[Pair<'a>])| {
        let subject = pictures[0].0.subject;
        let work = &subject.member.work;
        let name = subject.name.strip_suffix(".cfdg").unwrap_or(&subject.name);
        Work {
            number,
            subject,
            title: work.title.as_deref().unwrap_or(name),
            credit: work.credit.as_deref(),
            description: work.description.as_deref(),
            sheets: subject
                .sheets()
                .filter_map(|path| sheets.get(path.as_str()).copied())
                .collect(),
            cards: fold(pictures),
            columns: subject
                .columns()
                .filter(|&columns| columns <= MOST_COLUMNS && gallery.shard.is_none()),
        }
    };
    let pairs: Vec<Pair> = tasks.iter().zip(entries).collect();
    pairs
        .chunk_by(|(first, _), (second, _)| std::ptr::eq(first.subject, second.subject))
        .filter(|pictures| pictures.iter().any(|(_, entry)| entry.status == Status::Drawn))
        .enumerate()
        .map(work)
        .collect()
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
