//! The page that shows each changed picture beside its golden.

use std::path::Path;

use cfdg::golden::Outcome;
use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder};

use super::{Case, Status};
use crate::html::{self, escape, link};
use crate::inputs::{Fault, save};

/// The folder of the report's pictures.
pub const PICTURES: &str = "pictures";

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

/// Gives each picture's role and its path from the report.
pub fn save_pictures(folder: &Path, stem: &str, outcome: &Outcome) -> Result<Vec<(&'static str, String)>, Fault> {
    let difference = outcome.difference();
    let pictures = [
        ("expected", outcome.expected.as_ref()),
        ("actual", Some(&outcome.actual)),
        ("difference", difference.as_ref()),
    ];
    let write = |(role, picture): (&'static str, &cfdg::Picture)| {
        let (path, mut file) = (format!("{PICTURES}/{stem}.{role}.png"), Vec::new());
        PngEncoder::new(&mut file)
            .write_image(&picture.to_rgba8(), picture.width(), picture.height(), ExtendedColorType::Rgba8)
            .map_err(Fault::plain)?;
        save(&folder.join(&path), &file).map(|()| (role, path))
    };
    pictures.into_iter().filter_map(|(role, picture)| Some((role, picture?))).map(write).collect()
}

pub fn page(summary: &str, cases: &[Case], orphans: &[String]) -> String {
    let mut body = format!("<header><h1>Golden test</h1><span class=\"faint\">{}</span></header>\n", escape(summary));
    body.extend(cases.iter().filter(|case| case.status != Status::Same).map(section));
    let same: Vec<String> =
        cases.iter().filter(|case| case.status == Status::Same).map(|case| case.name.clone()).collect();
    for (heading, names) in [("Goldens whose design is gone", orphans), ("The same", &same)]
        .into_iter()
        .filter(|(_, names)| !names.is_empty())
    {
        body += &format!("<section><h2>{heading}</h2><pre>{}</pre></section>\n", escape(&names.join("\n")));
    }
    html::page("Golden test", STYLE, &body, SCRIPT)
}

fn section(case: &Case) -> String {
    let image = |(role, path): &(&str, String)| format!("<img src=\"{}\" alt=\"{role}\">", link(path));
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
        case.status.name()
    )
}
