//! What a completion can write around its word, with places to fill in.

use super::answers::{Class, Completion};
use super::signature::form_of;
use super::words::Inside;
use crate::syntax::tree::Version;

/// Where a completion is offered.
#[derive(Clone, Copy)]
pub struct Site {
    pub version: Version,
    pub inside: Inside,
    /// Whether an item or a statement starts here, and not a value.
    pub starts_statement: bool,
}

/// The whole of what a keyword or a setting starts.
fn template(word: &str, version: Version) -> Option<&'static str> {
    Some(match (word, version) {
        ("rule", Version::Two) => "rule ${1:Name} {\n\t$0\n}",
        ("path", Version::Two) => {
            "path ${1:Name} {\n\tMOVETO {x ${2:0} y ${3:0}}\n\tLINETO {x ${4:1} y ${5:0}}$0\n\tSTROKE {}\n}"
        }
        ("background", Version::Two) => "background {hue ${1:0} sat ${2:0} b ${3:-1}}",
        (_, Version::Two) => return None,
        ("shape", _) => "shape ${1:Name} {\n\t$0\n}",
        ("rule", _) => "rule ${1:1} {\n\t$0\n}",
        ("path", _) => {
            "path ${1:Name} {\n\tMOVETO(${2:0}, ${3:0})\n\tLINETO(${4:1}, ${5:0})$0\n\tSTROKE []\n}"
        }
        ("loop", _) => "loop ${1:6} [${2:r 60}] {\n\t$0\n}",
        ("if", _) => "if (${1:1}) {\n\t$0\n}",
        ("switch", _) => "switch (${1:0}) {\n\tcase ${2:0}: {\n\t\t$0\n\t}\n}",
        ("transform", _) => "transform [${1:r 45}] {\n\t$0\n}",
        ("clone", _) => "clone ${1:CF::Cyclic, 6} {\n\t$0\n}",
        ("CF::Background", _) => "CF::Background = [hue ${1:0} sat ${2:0} b ${3:-1}]",
        ("CF::Size", _) => "CF::Size = [s ${1:10} ${2:10}]",
        ("CF::Tile", _) => "CF::Tile = [s ${1:10} ${2:10}]",
        ("CF::Symmetry", _) => "CF::Symmetry = ${1:CF::Cyclic}, ${2:6}",
        _ => return None,
    })
}

/// A list in parentheses with a place for each parameter of a declaration, if that has a list.
fn arguments(detail: &str) -> Option<String> {
    let form = form_of(detail)?;
    let names = form.parameters.iter().filter_map(|own| own.rsplit(' ').next());
    let names = names.map(|name| name.trim_end_matches('…')).filter(|name| !name.is_empty());
    let places: Vec<String> =
        names.zip(1..).map(|(name, at)| format!("${{{at}:{name}}}")).collect();
    Some(format!("({})", places.join(", ")))
}

/// The snippet for a completion, in the syntax of the Language Server Protocol.
pub fn snippet(Completion { label, class, detail, .. }: &Completion, site: Site) -> Option<String> {
    let is_v2 = site.version == Version::Two;
    let adjustment = if is_v2 { "{$0}" } else { "[$0]" };
    let is_in_body = site.starts_statement && site.inside != Inside::TopLevel;
    match class {
        Class::Keyword if label == "path" && site.inside == Inside::Path => None,
        Class::Keyword | Class::Setting if site.starts_statement => {
            template(label, site.version).map(str::to_owned)
        }
        Class::Function if is_in_body && (is_v2 || matches!(&**label, "FILL" | "STROKE")) => {
            Some(format!("{label} {adjustment}"))
        }
        Class::Shape if is_in_body => {
            Some(format!("{label}{} {adjustment}", arguments(detail).unwrap_or_default()))
        }
        Class::Shape | Class::Function => Some(format!("{label}{}", arguments(detail)?)),
        _ => None,
    }
}
