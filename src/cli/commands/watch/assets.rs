//! The files that make up the live page.

/// The look of galleries and reports, then the viewer's, and then the page's own.
const STYLE: &str = concat!(
    include_str!("../../../collection/style.css"),
    include_str!("../../../../web/viewer/viewer.css"),
    include_str!("../../../../web/live/page.css"),
);

macro_rules! viewer_scripts {
    ($($name:literal),*) => {
        [$((concat!("/viewer/", $name, ".js"), include_str!(concat!("../../../../web/viewer/", $name, ".js")))),*]
    };
}

const SCRIPTS: [(&str, &str); 13] = viewer_scripts![
    "address",
    "chances",
    "dom",
    "download",
    "favourites",
    "grid",
    "player",
    "scheduler",
    "sliders",
    "stage",
    "storage",
    "theme",
    "viewer"
];

/// The type and the text of the file that a route serves, if it serves one.
pub fn find(route: &str) -> Option<(&'static str, &'static str)> {
    match route {
        "/" => Some(("text/html", include_str!("../../../../web/live/page.html"))),
        "/page.js" => Some(("text/javascript", include_str!("../../../../web/live/page.js"))),
        "/tabs.js" => Some(("text/javascript", include_str!("../../../../web/live/tabs.js"))),
        "/page.css" => Some(("text/css", STYLE)),
        _ => SCRIPTS
            .into_iter()
            .find(|&(own, _)| own == route)
            .map(|(_, text)| ("text/javascript", text)),
    }
}
