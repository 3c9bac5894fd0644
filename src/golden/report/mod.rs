//! The page that shows each changed picture beside its golden.

use std::io::SeekFrom;
use std::path::Path;

use super::compare::Outcome;
use super::results::{Case, Results, Status};
use crate::base::error::Error;
use crate::base::files::Guard;
use crate::collection::html::{self, escape, link};
use crate::collection::ownership::{Survey, bytes_at, is_marked_png};
use crate::encode::png;

pub const PAGE: &str = "index.html";
/// The folder of the report's pictures.
const PICTURES: &str = "pictures";
const ROLES: [&str; 3] = ["expected", "actual", "difference"];

const STYLE: &str = "\
section { margin: 0 24px 20px; padding: 16px; border: 1px solid var(--line); border-radius: 8px; background: var(--card); }
.row { display: grid; grid-template-columns: repeat(auto-fill, minmax(240px, 1fr)); gap: 14px; margin-top: 10px; }
figure { margin: 0; }
figure img, figure input { display: block; width: 100%; margin: 0; }
figure img { outline: 1px solid var(--line); }
.pair { position: relative; margin-bottom: 6px; }
.pair img + img { position: absolute; inset: 0; height: 100%; clip-path: inset(0 0 0 var(--split, 50%)); }
";
const SCRIPT: &str = "\
for (const slider of document.querySelectorAll('input')) {
  slider.oninput = () => slider.previousElementSibling.style.setProperty('--split', slider.value + '%');
}
";

/// A picture's path from the report.
fn picture_path(stem: &str, role: &str) -> String {
    format!("{PICTURES}/{stem}.{role}.png")
}

/// Whether a file lies among the pictures of the report in this folder.
pub fn holds(folder: &Path, file: &Path) -> bool {
    folder
        .join(PICTURES)
        .canonicalize()
        .is_ok_and(|pictures| file.canonicalize().is_ok_and(|file| file.starts_with(pictures)))
}

/// Whether a PNG is as the first release wrote those of a report: RGBA at 8 bits, with nothing
/// before its pixels.
fn is_first_release_picture(path: &Path) -> bool {
    let head = bytes_at(path, SeekFrom::Start(0), 41);
    head.starts_with(b"\x89PNG")
        && head.get(24..26) == Some(&[8, 6])
        && head.get(37..) == Some(b"IDAT")
}

/// Adds every file that a report on goldens with these stems could write.
pub fn survey<'a>(
    folder: &Path,
    stems: impl Iterator<Item = &'a str>,
    survey: &mut Survey,
) -> Result<(), Error> {
    let has_report = html::is_own_page(&folder.join(PAGE));
    survey.add(&folder.join(PAGE), |_| has_report)?;
    let is_ours =
        |path: &Path| is_marked_png(path) || (has_report && is_first_release_picture(path));
    stems
        .flat_map(|stem| ROLES.map(|role| picture_path(stem, role)))
        .try_for_each(|path| survey.add(&folder.join(path), is_ours))
}

/// Writes the pictures of one case, and gives each one's role and its path from the report.
pub fn save_pictures(
    folder: &Path,
    stem: &str,
    outcome: &Outcome,
    guard: &Guard,
) -> Result<Vec<(&'static str, String)>, Error> {
    let difference = outcome.difference();
    let mut saved = Vec::new();
    for (role, picture) in ROLES.into_iter().zip([
        outcome.expected.as_ref(),
        Some(&outcome.actual),
        difference.as_ref(),
    ]) {
        let Some(picture) = picture else { continue };
        let path = picture_path(stem, role);
        guard.save(&folder.join(&path), &png::marked_file(picture)?)?;
        saved.push((role, path));
    }
    Ok(saved)
}

/// The report's page.
pub fn page(results: &Results) -> String {
    let Results { cases, orphans, .. } = results;
    let mut body =
        format!("<header><h1>Golden test</h1><span class=\"faint\">{results}</span></header>\n");
    body.extend(cases.iter().filter(|case| case.status != Status::Same).map(section));
    let same: Vec<String> = cases
        .iter()
        .filter(|case| case.status == Status::Same)
        .map(|case| case.name.clone())
        .collect();
    for (heading, names) in [("Goldens whose design is gone", orphans), ("The same", &same)]
        .into_iter()
        .filter(|(_, names)| !names.is_empty())
    {
        body += &format!(
            "<section><h2>{heading}</h2><pre>{}</pre></section>\n",
            escape(&names.join("\n"))
        );
    }
    html::page("Golden test", STYLE, &body, SCRIPT)
}

fn section(case: &Case) -> String {
    let image =
        |(role, path): &(&str, String)| format!("<img src=\"{}\" alt=\"{role}\">", link(path));
    let figure = |picture: &(&str, String)| {
        format!(
            "<figure><figcaption class=\"faint\">{}</figcaption><a href=\"{}\">{}</a></figure>\n",
            picture.0,
            link(&picture.1),
            image(picture)
        )
    };
    let mut figures: String = case.pictures.iter().map(figure).collect();
    if let [expected, actual, ..] = &case.pictures[..] {
        figures += &format!(
            "<figure><figcaption class=\"faint\">expected | actual</figcaption><div class=\"pair\">{}{}</div>\
             <input type=\"range\" aria-label=\"Where the actual picture begins\"></figure>\n",
            image(expected),
            image(actual)
        );
    }
    let detail = if case.status == Status::Failed {
        format!("<pre class=\"error\">{}</pre>", escape(&case.detail))
    } else {
        escape(&case.detail)
    };
    format!(
        "<section><h2>{}: {}</h2>{detail}\n<div class=\"row\">\n{figures}</div></section>\n",
        escape(&case.name),
        case.status
    )
}
