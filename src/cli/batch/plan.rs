//! Which pictures a batch consists of, and what each is called.

use cfdg::{Chance, Design, Loader, Recipe};

use crate::args::BatchArgs;
use crate::exit::Exit;
use crate::inputs::{Fault, Found, side_by_side};
use crate::naming::file_safe;
use crate::values::{Shard, Sweep};

const MOST_PICTURES: usize = 10_000_000;

/// One design of the batch.
pub struct Subject<'a> {
    pub found: &'a Found,
    pub loader: Loader,
    pub design: Result<Design, Fault>,
}

/// One picture of the batch.
pub struct Task<'a> {
    pub subject: &'a Subject<'a>,
    pub chance: Chance,
    /// The swept values, as definitions.
    pub definitions: Vec<String>,
    /// What tells it from its design's other pictures.
    pub label: String,
    /// From the gallery's folder, without an extension.
    pub stem: String,
    /// How many pictures of its design make one row of a grid, if it is part of one.
    pub row: Option<usize>,
}

pub fn load<'a>(args: &BatchArgs, designs: &'a [Found], recipe: Option<&Recipe>, threads: usize) -> Vec<Subject<'a>> {
    let loader = |found: &Found| args.picture.loader(&found.path, recipe);
    let loaded = side_by_side(designs, threads, 0, |found, _| Ok(loader(found).load(&found.path)?));
    designs.iter().zip(loaded).map(|(found, design)| Subject { found, loader: loader(found), design }).collect()
}

/// A design is swept only by the names that it defines.
fn sweeps_of<'s>(subject: &Subject, sweeps: &'s [Sweep]) -> Vec<&'s Sweep> {
    let variables =
        subject.design.as_ref().ok().filter(|_| !sweeps.is_empty()).map(Design::variables).unwrap_or_default();
    sweeps.iter().filter(|sweep| variables.iter().any(|variable| variable.name == sweep.name)).collect()
}

/// This shard's pictures.
pub fn tasks<'a>(args: &BatchArgs, subjects: &'a [Subject<'a>], first: &Chance) -> Result<Vec<Task<'a>>, Exit> {
    let sweeps: Vec<Vec<&Sweep>> = subjects.iter().map(|subject| sweeps_of(subject, &args.sweep)).collect();
    for (place, sweep) in args.sweep.iter().enumerate() {
        if args.sweep[..place].iter().any(|earlier| earlier.name == sweep.name) {
            return Err(Exit::usage(format!("`{}` is swept twice", sweep.name)));
        }
        if !sweeps.iter().flatten().any(|used| used.name == sweep.name) {
            let broken = subjects
                .iter()
                .filter_map(|subject| subject.design.as_ref().err())
                .map(|fault| format!("\n{}", fault.text));
            return Err(Exit::usage(format!(
                "no design defines a global variable `{}` to sweep{}",
                sweep.name,
                broken.collect::<String>()
            )));
        }
    }
    let count = |sweeps: &Vec<&Sweep>| {
        sweeps.iter().fold(args.variations as usize, |count, sweep| count.saturating_mul(sweep.values.len()))
    };
    if sweeps.iter().map(count).fold(0, usize::saturating_add) > MOST_PICTURES {
        return Err(Exit::usage(format!("that is more than {MOST_PICTURES} pictures")));
    }
    let mut tasks = Vec::new();
    for (subject, sweeps) in subjects.iter().zip(&sweeps) {
        let widen = |grid: Vec<Vec<String>>, sweep: &&Sweep| -> Vec<Vec<String>> {
            grid.iter()
                .flat_map(|earlier| {
                    sweep.values.iter().map(|value| [&earlier[..], &[format!("{}={value}", sweep.name)]].concat())
                })
                .collect()
        };
        let grid = sweeps.iter().fold(vec![Vec::new()], widen);
        let row = sweeps.last().map(|sweep| sweep.values.len()).filter(|_| sweeps.len() > 1 || args.variations > 1);
        // A design that does not load fails once, and not once for each variation.
        for step in 0..if subject.design.is_ok() { args.variations } else { 1 } {
            let chance = first.offset(step.into());
            for definitions in &grid {
                let parts: Vec<String> = (args.variations > 1)
                    .then(|| chance.to_string())
                    .into_iter()
                    .chain(definitions.iter().cloned())
                    .collect();
                // No part holds an `@` and a design's own are doubled, so no two pictures get one name.
                let stem = parts
                    .iter()
                    .fold(subject.found.stem.replace('@', "@@"), |stem, part| format!("{stem}@{}", file_safe(part)));
                let label = if args.variations > 1 {
                    parts.join(" ")
                } else {
                    [&[chance.to_string()], &parts[..]].concat().join(" ")
                };
                tasks.push(Task {
                    subject,
                    chance: chance.clone(),
                    definitions: definitions.clone(),
                    label,
                    stem,
                    row,
                });
            }
        }
    }
    Ok(tasks
        .into_iter()
        .enumerate()
        .filter(|&(place, _)| Shard::holds(args.shard, place))
        .map(|(_, task)| task)
        .collect())
}
