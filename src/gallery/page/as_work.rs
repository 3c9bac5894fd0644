//! A picture as a work for a project file. The lines that all pictures of a design share are on the
//! page once.
//!
//! A work states even some settings that have their defaults, so that the defaults of the project
//! that it is pasted into do not change it.

use super::works::{Card, Work};
use crate::api::settings::row::Group;
use crate::api::settings::table::Settings;
use crate::collection::series::{definition_part, name_part};
use crate::collection::toml::{lines, quoted};
use crate::encode::Format;
use crate::gallery::plan::Task;
use crate::gallery::privacy::Privacy;

/// A name that a work may have, and that differs for each picture.
fn name(Task { subject, variant, .. }: &Task) -> String {
    /// The longest part of a work's name, less some room for a hash.
    const MOST_BYTES: usize = 190;
    let swept = variant.definitions.iter().map(|own| definition_part(own));
    let first = format!("{}-{}", subject.stem, name_part(&variant.labels[0]));
    let whole = swept.fold(first, |name, part| format!("{name}-{part}"));
    let allowed = |part: &str| {
        let is_odd = |letter: char| letter.is_control() || "<>:\"|?*\\".contains(letter);
        let own = part.trim_start_matches('.').replace(is_odd, "_");
        match own.floor_char_boundary(MOST_BYTES) {
            end if own == part && end == own.len() => own,
            end => format!("{}~{}", &own[..end], &crate::gallery::record::key(part)[..6]),
        }
    };
    whole.split('/').map(allowed).collect::<Vec<_>>().join("/")
}

/// The lines that only this picture has.
pub fn own_lines(card: &Card) -> String {
    let (task, entry) = card.first;
    let definitions = entry.recipe.as_ref().map(|recipe| recipe.definitions.clone());
    let mut own = Settings { definitions, ..Settings::default() };
    own.set_chance(&task.variant.chance);
    format!("name = {}\n{}", quoted(&name(task)), lines(&own))
}

/// The lines that all pictures of a design have.
pub fn shared_lines(work: &Work, privacy: &Privacy) -> String {
    let member = work.subject.member;
    let recipe = work.cards.iter().find_map(|card| card.first.1.recipe.as_ref());
    let stated = recipe.map(|own| own.with_profile_at(|path| privacy.path(path)).settings());
    let imports = privacy.imports(member);
    let settings = Settings {
        variation: None,
        seed: None,
        definitions: None,
        variations: Some(1),
        format: Some(member.work.format).filter(|&format| format != Format::Png),
        import_folders: Some(imports.import_folders),
        sandbox: imports.sandbox.then_some(true),
        ..stated.unwrap_or_default()
    };
    let settings = settings.over(&member.work.overrides.more.only(|group| group == Group::Pixels));
    let design = privacy.path(member.found.path()).to_string_lossy().into_owned();
    let design = design.replace(std::path::MAIN_SEPARATOR, "/");
    let words =
        [("design", Some(&*design)), ("credit", work.credit), ("description", work.description)];
    let line = |(key, text): (&str, Option<&str>)| Some(format!("{key} = {}\n", quoted(text?)));
    words.into_iter().filter_map(line).collect::<String>() + &lines(&settings)
}
