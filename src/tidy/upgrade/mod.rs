//! From version 2 to version 3.
//!
//! The text is edited in place, so that its comments and lines stay, and is then formatted. The
//! result counts only if it draws the same pixels.

mod codes;
mod convert;
mod edits;
mod names;
mod plain;
mod proof;
mod shapes;
mod targets;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use self::convert::Converter;
use self::edits::Edits;
use self::names::Names;
use self::targets::Target;
use super::format::{format, tokens_of};
use super::parsed::ParsedFile;
use super::rewrite::Rewrite;
use crate::api::design::{Design, Loader};
use crate::api::options::Options;
use crate::base::budget::Budget;
use crate::base::diagnostic::{Diagnostic, Problem, Severity, Span, Topic, display_path};
use crate::base::error::{Error, ErrorKind};
use crate::base::threads::on_deep_stack;
use crate::model::color::Channel;
use crate::random::Variation;
use crate::source::{Rewriter, Source, library};
use crate::syntax::Lookalikes;
use crate::syntax::tree::{ItemKind, TermKind, Version};

/// A design in version 3 that draws, with a seed, what it drew in version 2.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Upgrade {
    /// The new file.
    pub rewrite: Rewrite,
    /// Whether variation codes draw the same pictures too.
    pub keeps_codes: bool,
    /// A sentence for each change that its author may not expect, such as a new name.
    pub remarks: Vec<String>,
    /// The files that it imports and that are in version 2. Context Free takes a design only if all
    /// its files have one version.
    pub old_imports: Vec<PathBuf>,
    /// For a file with no start shape, the designs in its folder that import it and are in version 2.
    pub old_importers: Vec<PathBuf>,
}

/// One file to upgrade.
pub struct Upgrader<'a> {
    pub loader: &'a Loader,
    pub path: &'a Path,
    pub bytes: &'a [u8],
    pub is_on_disk: bool,
    pub options: &'a Options,
}

/// What a conversion can do in two ways.
#[derive(Clone, Copy, Default)]
struct Choices {
    /// Whether imports name the `NAME_v2.cfdg` that version 2 took for `NAME.cfdg`.
    names_twins: bool,
    /// Whether the file gets `CF::Impure = 1`.
    is_impure: bool,
}

/// A converted text that has not been drawn yet.
struct Draft {
    bytes: Vec<u8>,
    /// For a library, the text that gives it a picture.
    specimen: Option<String>,
    keeps_codes: bool,
    remarks: Vec<String>,
    /// Whether a design that imports it could notice the change.
    may_affect_importers: bool,
    has_twins: bool,
    /// The lines to blame if it draws another picture, if any are known.
    blame: Option<Error>,
}

/// Whether a file of a design is one of the built-in libraries.
fn is_built_in(source: &Source) -> bool {
    source.path.starts_with(library::FOLDER)
}

/// The imported files of a design that hold something of version 2.
fn old_imports(design: &Design) -> Vec<PathBuf> {
    let unit = design.unit();
    let old = unit.items.iter().filter(|item| {
        unit.origin(item.span).version == Version::Two
            && !matches!(item.kind, ItemKind::Start { .. })
    });
    let sources = old.map(|item| unit.sources.get(item.span.file));
    let paths: BTreeSet<_> =
        sources.filter(|source| source.imported_at.is_some()).map(|source| &source.path).collect();
    paths.into_iter().cloned().collect()
}

/// Where the terms of a file are that change the target colour or move toward it.
fn target_terms(file: &ParsedFile) -> Vec<Span> {
    let bodies = file.tree.items.iter().filter_map(shapes::definition);
    let statements = bodies.flat_map(|(_, body)| shapes::statements(body));
    let terms = statements.filter_map(shapes::adjustment_of).flat_map(|own| &own.terms);
    let is_of_target = |kind| matches!(kind, TermKind::Target(_) | TermKind::ColorTowardTarget(_));
    terms.filter(|term| is_of_target(term.kind)).map(|term| term.span).collect()
}

/// The imports of a file that need another name in version 3, by where they start, and whether any
/// has a twin. A built-in library has only its plain name there.
fn file_names(file: &ParsedFile, old: &Design, choices: Choices) -> (BTreeMap<u32, String>, bool) {
    let unit = old.unit();
    let imported = unit.sources.iter().zip(unit.origins()).filter(|(_, origin)| origin.depth == 2);
    let imports = file.tree.items.iter().filter_map(|item| match &item.kind {
        ItemKind::Import { file, .. } => Some((item.span.start, file)),
        _ => None,
    });
    let (mut names, mut has_twins) = (BTreeMap::new(), false);
    for ((start, name), (source, _)) in imports.zip(imported) {
        let found = source.path.file_name().unwrap_or_default().to_string_lossy();
        let is_twin = found.ends_with("_v2.cfdg") && !name.to_lowercase().ends_with("_v2.cfdg");
        has_twins |= is_twin;
        if is_built_in(source) && name.contains("_v2") {
            names.insert(start, name.replace("_v2", ""));
        } else if is_twin && choices.names_twins {
            let folder = name.trim_end_matches(|c| !matches!(c, '/' | '\\'));
            names.insert(start, format!("{folder}{found}"));
        }
    }
    (names, has_twins)
}

impl Upgrader<'_> {
    /// Converts the file and proves it. `rewrite` is given the new bytes.
    pub fn run(&self, rewrite: impl FnOnce(Vec<u8>) -> Rewrite) -> Result<Option<Upgrade>, Error> {
        let budget = self.loader.start();
        let is_old = on_deep_stack(|| {
            let tree = ParsedFile::strictest(self.path, self.bytes, &budget)?.tree;
            let is_of_both = |kind: &ItemKind| matches!(kind, ItemKind::Start { .. });
            Ok::<_, Error>(
                tree.version == Version::Two && !tree.items.iter().all(|own| is_of_both(&own.kind)),
            )
        })?;
        if !is_old {
            return Ok(None);
        }
        let old = self.loader.read(self.path, self.bytes)?;
        let (draft, new) = self.first_that_draws_alike(&old)?;
        let designs = [&old, &new];
        if self.is_on_disk
            && draft.may_affect_importers
            && let Some(importer) =
                proof::changed_importer(self.loader, self.path, &draft.bytes, self.options)?
        {
            let reason =
                format!("`{}` imports it, and its picture would change", display_path(&importer));
            return Err(self.refusal(&reason).hint(
                "give that design a `startshape`; or else it uses this file's colour targets, or a \
                 name that version 3 does not allow",
            ));
        }
        let keeps_codes = draft.keeps_codes
            && (!old.has_start() || proof::draw_alike(designs, Variation::A.into(), self.options)?);
        let (remarks, old_imports) = (draft.remarks, old_imports(&new));
        let is_library = self.is_on_disk && draft.specimen.is_some();
        let old_importers =
            if is_library { proof::old_importers(self.loader, self.path) } else { Vec::new() };
        let rewrite = rewrite(draft.bytes);
        Ok(Some(Upgrade { rewrite, keeps_codes, remarks, old_imports, old_importers }))
    }

    /// The error for a reason that has no line.
    fn refusal(&self, reason: &str) -> Error {
        let message = format!("cannot upgrade `{}`: {reason}", display_path(self.path));
        Error::plain(ErrorKind::Design, message)
    }

    /// Converts the file in the plainest way that keeps its pictures.
    fn first_that_draws_alike(&self, old: &Design) -> Result<(Draft, Design), Error> {
        let mut choices = Choices::default();
        loop {
            let draft = on_deep_stack(|| self.draft(old, choices, &self.loader.start()))?;
            let new = match self.loader.read(self.path, &draft.bytes[..]) {
                Err(error) if error.kind() != ErrorKind::Design => return Err(error),
                loaded => loaded,
            };
            if let Ok(new) = &new {
                let notes = self.notes(new);
                if !choices.is_impure
                    && notes.iter().any(|note| note.topic == Some(Topic::Impurity))
                {
                    choices.is_impure = true;
                    continue;
                }
                self.refuse_notes(old, &notes)?;
                if self.draws_alike(&draft, [old, new])? {
                    return Ok((draft, new.clone()));
                }
            }
            if choices.names_twins || !draft.has_twins {
                let cause =
                    new.err().and_then(|error| Some(error.diagnostics().first()?.message.clone()));
                if let Some(blame) = draft.blame.filter(|_| cause.is_none()) {
                    return Err(blame);
                }
                let reason = cause.unwrap_or_else(|| "it would draw another picture".to_owned());
                return Err(self.refusal(&format!("in version 3, {reason}")));
            }
            choices.names_twins = true;
        }
    }

    /// What Context Free would refuse in the main file of a design.
    fn notes(&self, design: &Design) -> Vec<Diagnostic> {
        let mut notes = design.diagnostics();
        let name = display_path(self.path);
        notes.retain(|note| {
            note.severity == Severity::Note
                && note.location.as_ref().is_some_and(|at| at.file == name)
        });
        notes
    }

    /// Fails if the new text has notes, and names the lines that they come from.
    fn refuse_notes(&self, old: &Design, notes: &[Diagnostic]) -> Result<(), Error> {
        let Some(first) = notes.first() else { return Ok(()) };
        let mut errors = self.notes(old);
        errors.retain(|own| notes.iter().any(|note| note.message == own.message));
        for error in &mut errors {
            error.severity = Severity::Error;
            error.message = format!("cannot upgrade this: {}", error.message);
        }
        Err(if errors.is_empty() {
            self.refusal(&first.message)
        } else {
            Error::new(ErrorKind::Design, errors)
        })
    }

    /// Whether the two versions draw the same: their own picture, and a library's shapes.
    fn draws_alike(&self, draft: &Draft, [old, new]: [&Design; 2]) -> Result<bool, Error> {
        let alike = |designs: [&Design; 2]| {
            proof::seeds_draw_alike(designs, self.options).map_err(|error| {
                let refusal = self.refusal("it must be drawn, to prove that its picture stays");
                Error::new(error.kind(), [refusal.diagnostics(), error.diagnostics()].concat())
            })
        };
        if let Some(specimen) = &draft.specimen
            && !alike([&old.extended(specimen)?, &new.extended(specimen)?])?
        {
            return Ok(false);
        }
        Ok(!old.has_start() || alike([old, new])?)
    }

    /// Converts the text. This recurses over the tree.
    fn draft(&self, old: &Design, choices: Choices, budget: &Budget) -> Result<Draft, Error> {
        let mut remarks = Vec::new();
        let mut file = ParsedFile::new(self.path, self.bytes, old.unit().lookalikes, budget)?;
        let oddity = plain::oddity(&file, self.bytes, budget);
        let plain = oddity.map(|_| plain::plain(&file, self.bytes, budget));
        if let Some((plain, what)) = plain.as_ref().zip(oddity) {
            remarks
                .push(format!("it is plain UTF-8 now, as Context Free refuses a file with {what}"));
            file = ParsedFile::new(self.path, plain, Lookalikes::Letters, budget)?;
        }
        let (tree, text) = (&file.tree, file.text());
        let names = Names::of(tree);
        let is_library = !tree.items.iter().any(|item| matches!(item.kind, ItemKind::Start { .. }));
        let target_terms = target_terms(&file);
        let mut problems = shared_problems(&names, &target_terms, is_library, old);
        let targets = Channel::ALL.map(|channel| {
            let parameter = names.free(&format!("{}_target", TermKind::Color(channel).name()));
            Target::follow(tree, channel, parameter, &mut problems)
        });
        if !problems.is_empty() {
            problems.sort_by_key(|problem| problem.span);
            return Err(file.error(problems));
        }
        let renamed = names.renamed.iter();
        remarks.extend(renamed.map(|(old, (_, new))| {
            format!("`{old}` is now `{new}`, a name that version 3 allows")
        }));

        let tokens = tokens_of(file.reading(budget), tree)?;
        let (file_names, has_twins) = file_names(&file, old, choices);
        if has_twins && !choices.names_twins {
            remarks
                .push("it no longer takes `NAME_v2.cfdg` for an import of `NAME.cfdg`".to_owned());
        }
        let mut edits = Edits::new(text, &tokens);
        if let Some(first) = tree.items.first().filter(|_| choices.is_impure) {
            edits.insert(first.span.start, ["CF::Impure = 1\n"]);
        }
        let (names, file_names, rehashed) = (&names, &file_names, BTreeSet::new());
        let mut converter =
            Converter { text, names, targets: &targets, file_names, edits, rehashed };
        converter.file(tree);
        let converted =
            converter.edits.apply(Rewriter::new(plain.as_deref().unwrap_or(self.bytes), text));
        let bytes = match ParsedFile::strictest(self.path, &converted, budget) {
            Ok(new) if new.tree.version == Version::Three => format(self.path, &converted, budget)?,
            Ok(_) => return Err(self.refusal("it would still be read as version 2")),
            Err(error) if error.kind() != ErrorKind::Design => return Err(error),
            Err(_) => return Err(self.refusal("it holds something that version 3 cannot say")),
        };
        Ok(Draft {
            bytes,
            specimen: is_library.then(|| proof::specimen(tree, names, old)),
            keeps_codes: codes::are_kept(tree, old.unit(), &converter.rehashed),
            remarks,
            may_affect_importers: is_library
                || !names.renamed.is_empty()
                || !target_terms.is_empty(),
            has_twins,
            blame: Some(shapes::reordered_samples(tree))
                .filter(|all| !all.is_empty())
                .map(|all| file.error(all)),
        })
    }
}

/// The names and colour targets that cannot change, because other files may count on them.
fn shared_problems(
    names: &Names,
    target_terms: &[Span],
    is_library: bool,
    old: &Design,
) -> Vec<Problem> {
    let unit = old.unit();
    let is_imported = |source: &Source| source.imported_at.is_some() && !is_built_in(source);
    let mut problems = Vec::new();
    if is_library || unit.sources.iter().any(is_imported) {
        let message = "cannot upgrade a colour target that other files may share";
        problems.extend(target_terms.iter().map(|&span| Problem::error(span, message)));
    }
    let others = unit.items.iter().filter(|item| unit.origin(item.span).depth > 1);
    let elsewhere: BTreeSet<_> =
        others.filter_map(shapes::definition).map(|(name, _)| name.key()).collect();
    for (key, (name, _)) in &names.renamed {
        if is_library || elsewhere.contains(key.as_str()) {
            let message = format!("cannot upgrade `{key}`, a name that version 3 does not allow");
            problems.push(
                Problem::error(name.span, message).hint("rename it in every file that uses it"),
            );
        }
    }
    problems
}
