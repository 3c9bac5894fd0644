//! Finding the goldens of designs that were renamed or moved.
//!
//! A design that has no golden at all is paired with goldens that have no design. The tests go from
//! sure to likely, and each pairs only what it fits in just one way.

use std::collections::{BTreeMap, HashMap};

use super::changes::Changes;
use super::places::Places;
use super::stored::Notes;
use crate::api::design::Loader;
use crate::api::options::Options;
use crate::api::recipe::Recipe;
use crate::api::shot::Shot;
use crate::base::error::{Error, Failure};
use crate::collection::loading::Loaded;
use crate::collection::members::Member;
use crate::collection::redraw::{Likeness, Redraw};
use crate::encode::Format;

/// The share of their lines that an edited design and the text in a golden must have in common.
const LEAST_LIKENESS: f64 = 0.6;
/// The most pairs whose texts are compared, and the most that are drawn, beside those of one name.
const MOST_READ: usize = 10_000;
const MOST_DRAWN: usize = 16;

/// The goldens that follow their designs.
#[derive(Default)]
pub struct Moves(HashMap<usize, BTreeMap<String, String>>);

impl Moves {
    /// The present stems of the goldens of the member with this index, by their suffixes.
    pub fn of(&self, member: usize) -> Option<&BTreeMap<String, String>> {
        self.0.get(&member)
    }
}

/// A design that has no golden.
struct Newcomer<'a> {
    index: usize,
    member: &'a Member,
    loaded: &'a Loaded,
    /// The last part of its stem.
    name: String,
}

/// The goldens of one design that is gone.
struct Leftover {
    /// Their stems, by their suffixes.
    stems: BTreeMap<String, String>,
    /// The last part of what stands before the suffixes.
    name: String,
    /// The stem, the recipe and the kept text of the first.
    first: String,
    recipe: Recipe,
    text: Option<String>,
}

/// What is not paired yet, and what is.
struct Pairing<'a> {
    newcomers: Vec<Newcomer<'a>>,
    leftovers: Vec<Leftover>,
    moves: Moves,
}

fn last_part(stem: &str) -> String {
    stem.rsplit('/').next().unwrap_or(stem).to_owned()
}

/// Pairs the members that have no golden with these `strays`, which have no design. `loaded` lies
/// beside the members.
///
/// # Errors
/// Only if the run is cancelled.
pub fn find(
    places: &Places,
    strays: &[&String],
    loaded: &[Result<Loaded, Error>],
    run: &Options,
) -> Result<Moves, Error> {
    let newcomer = |(index, (member, loaded)): (usize, (_, _))| {
        let loaded: &Loaded = Result::as_ref(loaded).ok()?;
        let name = last_part(&places.stem(member, ""));
        (loaded.has_start && !places.has_golden(member)).then_some(Newcomer {
            index,
            member,
            loaded,
            name,
        })
    };
    let newcomers: Vec<Newcomer> =
        places.members.list.iter().zip(loaded).enumerate().filter_map(newcomer).collect();
    if newcomers.is_empty() {
        return Ok(Moves::default());
    }
    let mut pairing =
        Pairing { newcomers, leftovers: leftovers(places, strays), moves: Moves::default() };
    pairing.by_key(
        |new| (new.loaded.source.clone(), new.name.clone()),
        |old| (old.recipe.source.clone(), old.name.clone()),
    );
    pairing.by_key(
        |new| (new.loaded.source.clone(), settings_of(new, run)),
        |old| {
            let mut options = run.clone();
            old.recipe.apply_to(&mut options);
            (
                old.recipe.source.clone(),
                Some((options.chance.to_string(), options.width, options.height)),
            )
        },
    );
    pairing.by_key(|new| new.loaded.source.clone(), |old| old.recipe.source.clone());
    pairing.by_test(MOST_DRAWN, |new, old| draws(new, old, places, run));
    pairing.by_test(MOST_READ, |new, old| {
        let texts = new.loaded.design.as_ref().zip(old.text.as_ref());
        texts.is_some_and(|(design, kept)| keeps_most_lines(design.text(), kept))
    });
    if run.monitor.is_cancelled() { Err(Failure::cancelled().into()) } else { Ok(pairing.moves) }
}

/// The strays that a suite wrote, by design.
fn leftovers(places: &Places, strays: &[&String]) -> Vec<Leftover> {
    let mut groups = BTreeMap::<String, BTreeMap<String, String>>::new();
    // A link may not lead to its file from another folder.
    for &stem in strays.iter().filter(|stem| !places.path(stem).is_symlink()) {
        let (base, suffix) = places.split(stem);
        groups.entry(base).or_default().insert(suffix.to_owned(), stem.clone());
    }
    let leftover = |(base, stems): (String, BTreeMap<String, String>)| {
        let first = stems.values().next()?.clone();
        let recipe = Recipe::read(places.path(&first)).ok()??;
        let text = Notes::read(&places.path(&first)).text;
        (text.is_some() || !places.is_among_designs(&first)).then(|| Leftover {
            stems,
            name: last_part(&base),
            first,
            recipe,
            text,
        })
    };
    groups.into_iter().filter_map(leftover).collect()
}

/// The code or seed and the size of a listed work's first golden, which tell two works of one design
/// apart.
fn settings_of(new: &Newcomer, run: &Options) -> Option<(String, u32, u32)> {
    let options = new.member.is_listed.then(|| new.member.work.picture_options(run, run))?;
    let series = &new.loaded.series;
    let variants = (0..series.count()).map(|index| series.variant(index, &options.chance));
    let first = variants.min_by(|first, second| first.suffix.cmp(&second.suffix))?;
    Some((first.chance.to_string(), options.width, options.height))
}

/// Whether a design draws just the first of some goldens, with its recipe.
fn draws(new: &Newcomer, old: &Leftover, places: &Places, run: &Options) -> bool {
    let mut options = new.member.work.limits(run, run);
    old.recipe.apply_to(&mut options);
    let loader =
        old.recipe.definitions.iter().fold(Loader::new().limited_as(&options), Loader::define);
    let shot = Shot::of(&old.recipe);
    // Drawing all frames of a film would take too long.
    matches!(shot, Shot::Picture(_))
        && new.member.found.load(loader).is_ok_and(|design| {
            let picture = Redraw { design, options, shot, format: Format::Png };
            picture
                .compare_picture(&places.path(&old.first), u64::MAX)
                .is_ok_and(|own| own == Likeness::Same)
        })
}

/// Whether a design and the text in a golden have most of their lines in common. Imports do not
/// count, since moving a design changes them.
pub fn keeps_most_lines(design: &str, kept: &str) -> bool {
    let counts = |line: &&str| {
        line.contains(char::is_alphanumeric)
            && !["import", "include"].iter().any(|word| line.starts_with(word))
    };
    let new: Vec<&str> = design.lines().map(str::trim).filter(counts).collect();
    let old: Vec<&str> =
        Changes::main_lines(kept).into_iter().map(str::trim).filter(counts).collect();
    let mut left = HashMap::<&str, usize>::new();
    old.iter().for_each(|line| *left.entry(line).or_default() += 1);
    let mut take = |line: &&&str| {
        left.get_mut(**line).filter(|count| **count > 0).map(|count| *count -= 1).is_some()
    };
    let shared = new.iter().filter(&mut take).count();
    2.0 * shared as f64 / (new.len() + old.len()).max(1) as f64 >= LEAST_LIKENESS
}

impl Pairing<'_> {
    /// The indexes of the newcomers and of the leftovers, by a key of each.
    fn grouped<K: Ord>(
        &self,
        of_new: impl Fn(&Newcomer) -> K,
        of_old: impl Fn(&Leftover) -> K,
    ) -> Vec<(usize, usize)> {
        let mut groups = BTreeMap::<K, (Vec<usize>, Vec<usize>)>::new();
        for (index, new) in self.newcomers.iter().enumerate() {
            groups.entry(of_new(new)).or_default().0.push(index);
        }
        for (index, old) in self.leftovers.iter().enumerate() {
            groups.entry(of_old(old)).or_default().1.push(index);
        }
        let only_pair = |(news, olds): (Vec<usize>, Vec<usize>)| match (&news[..], &olds[..]) {
            (&[new], &[old]) => Some((new, old)),
            _ => None,
        };
        groups.into_values().filter_map(only_pair).collect()
    }

    /// Pairs those that alone share a key.
    fn by_key<K: Ord>(&mut self, of_new: impl Fn(&Newcomer) -> K, of_old: impl Fn(&Leftover) -> K) {
        self.settle(&self.grouped(of_new, of_old));
    }

    /// Pairs those that pass a test: first those of one name, and then any if there are at `most`
    /// so many pairs.
    fn by_test(&mut self, most: usize, test: impl Fn(&Newcomer, &Leftover) -> bool) {
        let mut namesakes = self.grouped(|new| new.name.clone(), |old| old.name.clone());
        namesakes.retain(|&(new, old)| test(&self.newcomers[new], &self.leftovers[old]));
        self.settle(&namesakes);
        let (news, olds) = (self.newcomers.len(), self.leftovers.len());
        if news.saturating_mul(olds) > most {
            return;
        }
        let all = (0..news).flat_map(|new| (0..olds).map(move |old| (new, old)));
        let mut fits: Vec<_> =
            all.filter(|&(new, old)| test(&self.newcomers[new], &self.leftovers[old])).collect();
        let (mut of_new, mut of_old) = (vec![0; news], vec![0; olds]);
        for &(new, old) in &fits {
            of_new[new] += 1;
            of_old[old] += 1;
        }
        fits.retain(|&(new, old)| of_new[new] == 1 && of_old[old] == 1);
        self.settle(&fits);
    }

    /// Notes these pairs of indexes, and takes them out of the search.
    fn settle(&mut self, pairs: &[(usize, usize)]) {
        for &(new, old) in pairs {
            self.moves
                .0
                .insert(self.newcomers[new].index, std::mem::take(&mut self.leftovers[old].stems));
        }
        self.newcomers.retain(|new| self.moves.of(new.index).is_none());
        self.leftovers.retain(|old| !old.stems.is_empty());
    }
}
