//! Which goldens a run checks.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::places::Places;
use super::suite::Suite;
use crate::base::error::{Error, ErrorKind};
use crate::base::limits;
use crate::collection::inputs::Member;
use crate::collection::names::{folded, slashed};
use crate::collection::series::{Series, Variant};
use crate::random::Chance;

/// One golden to check.
pub struct Task<'a> {
    pub member: &'a Member,
    /// Its path from the folder of goldens, without the extension.
    pub stem: String,
    /// What tells it from its design's other goldens. It is empty for the plain one.
    pub suffix: String,
    /// What the series asks of it, if it is one of the series.
    pub asked: Option<Variant>,
}

impl Task<'_> {
    /// The name of its case.
    pub fn name(&self) -> String {
        slashed(&self.member.relative) + &self.suffix
    }
}

/// The goldens that each member has, and those that its series asks for. `series` lies beside the
/// members.
pub fn tasks<'a>(
    suite: &Suite,
    places: &'a Places,
    series: &[Series],
    first: &Chance,
) -> Result<Vec<Task<'a>>, Error> {
    let count = series.iter().map(Series::count).fold(0, usize::saturating_add);
    if (count as u64).saturating_mul(limits::BYTES_PER_LISTED_PICTURE)
        > suite.options.max_memory / 2
    {
        let limit = suite.options.max_memory >> 20;
        let message = format!("{count} goldens do not fit in the memory limit of {limit} MB");
        return Err(Error::plain(ErrorKind::Memory, message).hint("ask for fewer"));
    }
    let mut tasks = Vec::new();
    for (member, series) in places.members.iter().zip(series) {
        let mut goldens: BTreeMap<String, Option<Variant>> =
            places.suffixes(member).iter().map(|suffix| (suffix.clone(), None)).collect();
        let variants = (0..series.count()).map(|index| series.variant(index, first));
        let named = variants.filter(|variant| !variant.suffix.is_empty());
        let asked: Vec<_> = named.map(|variant| (variant.suffix.clone(), Some(variant))).collect();
        // A single variation goes into the plain golden, as it does into a gallery's plain picture.
        let asks_for_plain = suite.update && asked.is_empty() && suite.overrides.chance.is_some();
        goldens.extend(asked);
        if goldens.is_empty() || asks_for_plain || places.files.contains(&places.stem(member, "")) {
            goldens.insert(String::new(), None);
        }
        let task = |(suffix, asked): (String, _)| Task {
            member,
            stem: places.stem(member, &suffix),
            suffix,
            asked,
        };
        tasks.extend(goldens.into_iter().map(task));
    }
    check_new_names(places, &tasks)?;
    keep_only(&suite.only, &mut tasks)?;
    Ok(tasks)
}

/// Fails if a variant would be one file with another golden, on any disk.
fn check_new_names(places: &Places, tasks: &[Task]) -> Result<(), Error> {
    let claimed: HashSet<&String> = places.claimed().collect();
    let all = places
        .files
        .iter()
        .chain(claimed.iter().copied().collect::<std::collections::BTreeSet<_>>());
    let mut taken: HashMap<String, &String> = all.map(|stem| (folded(stem), stem)).collect();
    for Task { stem, .. } in tasks.iter().filter(|task| task.asked.is_some()) {
        let other = *taken.entry(folded(stem)).or_insert(stem);
        if claimed.contains(stem) || (other != stem && !places.files.contains(stem)) {
            let message = format!("the golden `{stem}.png` would share a file with `{other}.png`");
            let error = Error::plain(ErrorKind::Options, message);
            return Err(error.hint("choose another seed, or rename one of the designs"));
        }
    }
    Ok(())
}

fn keep_only(names: &[String], tasks: &mut Vec<Task>) -> Result<(), Error> {
    let is_named = |task: &Task, name: &String| name.strip_suffix(".png") == Some(&task.stem);
    if let Some(name) = names.iter().find(|name| !tasks.iter().any(|task| is_named(task, name))) {
        let message = format!("`{}` is not a golden of these designs", name.escape_debug());
        let hint = "give its path from the folder of goldens, as in `trees/oak@C.png`";
        return Err(Error::plain(ErrorKind::Options, message).hint(hint));
    }
    tasks.retain(|task| names.is_empty() || names.iter().any(|name| is_named(task, name)));
    Ok(())
}
