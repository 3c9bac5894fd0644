//! The gallery's `index.html`: one file that fetches nothing but the pictures beside it.

use super::manifest::{Entry, Sheet, Status};
use super::plan::Task;
use crate::collection::html::{self, counted, escape, link};

/// The whole page. `entries` lie beside `tasks`.
pub fn gallery(title: &str, tasks: &[Task], entries: &[Entry], sheets: &[Sheet]) -> String {
    let mut cards = String::new();
    let mut sources = String::new();
    let mut designs = 0;
    let pairs: Vec<(&Task, &Entry)> =
        tasks.iter().zip(entries).filter(|(_, entry)| entry.status == Status::Drawn).collect();
    for pictures in pairs.chunk_by(|first, second| std::ptr::eq(first.0.subject, second.0.subject))
    {
        let text = pictures[0].0.subject.loaded.as_ref().map_or("", |loaded| &loaded.text);
        sources += &format!("<pre id=\"source-{designs}\" hidden>\n{}</pre>\n", escape(text));
        let sheet = sheets.iter().find(|sheet| sheet.source == pictures[0].1.source);
        cards.extend(pictures.iter().filter_map(|(_, entry)| card(entry, designs, sheet)));
        designs += 1;
    }
    let problems: String =
        entries.iter().filter(|entry| entry.status != Status::Drawn).map(problem).collect();
    let body = format!(
        "<header>\n<h1>{}</h1>\n<span class=\"faint grow\"><span id=\"count\">{}</span> of {}</span>\n\
         <input id=\"filter\" type=\"search\" placeholder=\"Filter  ( / )\" aria-label=\"Filter by name\">\n<button id=\"theme\">Light / dark</button>\n</header>\n\
         <main>\n{cards}</main>\n{}{}{sources}",
        escape(title),
        counted(pairs.len() as u64, "picture"),
        counted(designs as u64, "design"),
        if problems.is_empty() {
            problems
        } else {
            format!("<section id=\"problems\">\n<h3>Not drawn</h3>\n{problems}</section>\n")
        },
        include_str!("viewer.html"),
    );
    html::page(title, include_str!("gallery.css"), &body, include_str!("gallery.js"))
}

/// One picture's card. Without scripts, it is a plain link to the picture.
fn card(entry: &Entry, design: usize, sheet: Option<&Sheet>) -> Option<String> {
    let facts = entry.facts.as_ref()?;
    let summary = format!(
        "{} × {}, {}, {:.2} s",
        facts.width,
        facts.height,
        counted(facts.shapes, "shape"),
        facts.seconds
    );
    Some(format!(
        "<a class=\"card\" href=\"{}\" data-design=\"{design}\" data-facts=\"{summary}\" data-command=\"{}\" data-sheet=\"{}\">\
         <img src=\"{}\" alt=\"\" loading=\"lazy\"><span class=\"name\">{}</span><span class=\"label faint\">{}</span></a>\n",
        link(&facts.picture),
        escape(entry.command.as_deref().unwrap_or_default()),
        sheet.map(|sheet| link(&sheet.picture)).unwrap_or_default(),
        link(&facts.thumbnail),
        escape(&entry.source),
        escape(&entry.label),
    ))
}

fn problem(entry: &Entry) -> String {
    match &entry.error {
        Some(error) => format!(
            "<h2>{}</h2>\n<pre class=\"error\">{}</pre>\n",
            escape(&entry.title()),
            escape(error)
        ),
        None => format!("<p class=\"faint\">{} has nothing to draw.</p>\n", escape(&entry.source)),
    }
}
