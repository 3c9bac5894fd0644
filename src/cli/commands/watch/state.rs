//! What the live page is told about the design, beside its pictures.

use cfdg::settings::{Group, Setting};
use cfdg::{Design, FrontEnd, Options, Severity, Variable};
use serde_json::{Map, Value, json};

use super::query::chance_json;
use super::session::Revision;
use super::setup::Setup;

/// The answer to `/state`.
pub fn describe(revision: &Revision) -> Value {
    let (options, setup) = (revision.options(), &*revision.setup);
    let design = revision.design.as_ref();
    let sliders: Vec<_> =
        design.map(Design::variables).unwrap_or_default().into_iter().filter_map(slider).collect();
    let mut warnings = design.map(Design::diagnostics).unwrap_or_default();
    warnings.retain(|found| found.severity == Severity::Warning);
    let spelled =
        warnings.into_iter().map(|own| format!("{:#}", own.spelled_for(FrontEnd::LivePage)));
    let warnings: Vec<_> = revision.project_error.iter().cloned().chain(spelled).collect();
    json!({
        "revision": revision.number,
        "name": setup.design.file_name().map(|name| name.to_string_lossy()),
        "key": std::path::absolute(&setup.design).ok().map(|path| path.to_string_lossy().into_owned()),
        "isAnimated": design.is_ok_and(Design::is_animated),
        "chance": chance_json(&options.chance),
        "isChanceGiven": setup.overrides.chance.is_some() || setup.overrides.like.is_some(),
        "generator": options.generator.to_string(),
        "generators": Setting::named("generator").map(|setting| setting.schema()["enum"].take()),
        "view": view_with_size(&options),
        "size": options.width.max(options.height),
        "sides": [options.width, options.height],
        "work": work(setup),
        "error": design.err().map(|error| format!("{:#}", error.spelled_for(FrontEnd::LivePage))),
        "projectError": revision.project_error,
        "warnings": warnings,
        "variables": sliders,
    })
}

/// A variable that is a number.
fn slider(variable: Variable) -> Option<Value> {
    let value = variable.value.filter(|value| value.is_finite())?;
    let mut slider = json!({ "name": variable.name, "value": value, "range": variable.range });
    for (name, holds) in [("isDerived", variable.is_derived), ("isColor", variable.is_color)] {
        if holds {
            slider[name] = true.into();
        }
    }
    Some(slider)
}

/// The view of the command line, with the size that its fractions are of.
fn view_with_size(options: &Options) -> Option<String> {
    let view = options.view?.to_string();
    Some(match view.contains('@') {
        true => view,
        false => format!("{view}@{}x{}", options.width, options.height),
    })
}

/// What the command line says of each picture and the page does not choose, as keys of a work.
fn work(setup: &Setup) -> Map<String, Value> {
    let is_kept = |name: &str| match name {
        "generator" | "view" => false,
        "size" | "like" | "import_folders" => true,
        _ => {
            Setting::named(name).is_some_and(|own| matches!(own.group, Group::Pixels | Group::File))
        }
    };
    // Only a path that is not Unicode has no JSON, and a project file could not hold that either.
    let Ok(Value::Object(mut keys)) = serde_json::to_value(&setup.flags.settings) else {
        return Map::new();
    };
    keys.retain(|name, _| is_kept(name));
    keys.insert("design".to_owned(), setup.design.to_string_lossy().into());
    keys.insert("definitions".to_owned(), setup.overrides.all_definitions().cloned().collect());
    keys
}
