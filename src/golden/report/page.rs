//! The report's `index.html`.

use crate::collection::html::{self, escape, link};
use crate::golden::changes::{Changes, Field, Line};
use crate::golden::results::{Case, Evidence, Results, Status};

const KEYS: &str = "<p class=\"keys faint\"><kbd>J</kbd> <kbd>K</kbd> next and previous · \
    <kbd>←</kbd> <kbd>→</kbd> slide · <kbd>Space</kbd> flip · \
    <kbd>C</kbd> copy the command that accepts it <span id=\"said\" role=\"status\"></span></p>\n";

/// The whole page. What fails comes first.
pub fn page(results: &Results) -> String {
    let has = |statuses: &'static [Status]| {
        results.cases.iter().filter(move |case| statuses.contains(&case.status))
    };
    let failing = has(&[Status::Failed, Status::Changed, Status::Missing]);
    let sections: String =
        failing.chain(has(&[Status::Updated, Status::Added])).map(section).collect();
    let names = |status| has(status).map(|case| case.name.clone()).collect::<Vec<_>>();
    let lists = [
        list("Goldens whose design is gone", &results.orphans),
        list("Goldens that were deleted", &results.pruned),
        list("Designs with nothing to draw", &names(&[Status::Skipped])),
        list("The same", &names(&[Status::Same])),
    ];
    let body = format!(
        "<header><h1>Golden test</h1><span class=\"faint grow\">{results}</span>{}</header>\n\
         <main>\n{sections}{}</main>\n",
        if sections.is_empty() { "" } else { KEYS },
        lists.concat()
    );
    html::page("Golden test", include_str!("report.css"), &body, include_str!("report.js"))
}

fn list(heading: &str, names: &[String]) -> String {
    if names.is_empty() {
        return String::new();
    }
    format!("<section><h2>{heading}</h2><pre>{}</pre></section>\n", escape(&names.join("\n")))
}

fn section(case: &Case) -> String {
    let Evidence { frames, changes, accept, .. } = &case.evidence;
    let detail = match case.status {
        Status::Failed => format!("<pre class=\"error\">{}</pre>", escape(&case.detail)),
        _ => format!("<p>{}</p>", escape(&case.detail)),
    };
    let rows: String = (0..frames.len().max(1)).map(|index| row(&case.evidence, index)).collect();
    let accept = accept.as_deref().map_or(String::new(), |command| {
        format!(
            "<h3>To accept it <button class=\"copy\">Copy</button></h3>\
             <pre class=\"command\">{}</pre>\n",
            escape(command)
        )
    });
    format!(
        "<section class=\"case\" tabindex=\"0\"><h2>{}: <span class=\"{}\">{}</span></h2>\
         {detail}\n{rows}{}{accept}</section>\n",
        escape(&case.name),
        if case.status.fails() { "fails" } else { "faint" },
        case.status,
        changes.as_ref().map_or(String::new(), what_changed),
    )
}

/// The pictures of a still, or those of the shown frame with this index.
fn row(
    Evidence { pictures, size: (width, height), frames, .. }: &Evidence,
    index: usize,
) -> String {
    let (heading, style) = frames.get(index).map_or_else(Default::default, |number| {
        let place = 100.0 * index as f64 / (frames.len() - 1).max(1) as f64;
        let style = format!("aspect-ratio: {width} / {height}; object-position: 0 {place:.4}%");
        (format!("<h3>Frame {number}</h3>"), format!(" class=\"frame\" style=\"{style}\""))
    });
    let image = |(role, path): &(&str, String)| {
        format!("<img src=\"{}\" alt=\"{role}\" loading=\"lazy\"{style}>", link(path))
    };
    let figure = |caption: &str, content: String| {
        format!("<figure><figcaption class=\"faint\">{caption}</figcaption>{content}</figure>\n")
    };
    let linked = |picture: &(&str, String)| {
        figure(picture.0, format!("<a href=\"{}\">{}</a>", link(&picture.1), image(picture)))
    };
    let mut figures: String = pictures.iter().map(linked).collect();
    if let [expected, actual, ..] = &pictures[..] {
        let pair = format!(
            "<div class=\"pair\">{}{}</div>\
             <input type=\"range\" aria-label=\"Where the actual picture begins\">",
            image(expected),
            image(actual)
        );
        figures += &figure("expected | actual", pair);
    }
    format!("{heading}<div class=\"row\">\n{figures}</div>\n")
}

fn what_changed(Changes { fields, is_edited, hunks }: &Changes) -> String {
    let field = |Field { name, old, new }: &Field| {
        let [name, old, new] = [name, old, new].map(|text| escape(text));
        format!("<p>{name}: <del>{old}</del> → <ins>{new}</ins></p>")
    };
    let recipe = match &fields[..] {
        [] => "<p>It is the same.</p>".to_owned(),
        _ => fields.iter().map(field).collect(),
    };
    let line = |Line { number, sign, text }: &Line| {
        let tag = match sign {
            '-' => "del",
            '+' => "ins",
            _ => "span",
        };
        format!("<{tag}>{number:4} {sign} {}\n</{tag}>", escape(text))
    };
    let hunk = |lines: &Vec<Line>| lines.iter().map(line).collect::<String>();
    let source = match (is_edited, &hunks[..]) {
        (false, _) => "<p>It is the same.</p>".to_owned(),
        (true, []) => {
            "<p>It has changed, but this golden has not kept the text to show how.</p>".into()
        }
        _ => format!(
            "<pre class=\"diff\">{}</pre>",
            hunks.iter().map(hunk).collect::<Vec<_>>().join("<span>   ⋮\n</span>")
        ),
    };
    format!("<h3>The recipe</h3>{recipe}\n<h3>The source</h3>{source}\n")
}
