//! The files that make up the live page.

/// The look of galleries and reports, then the viewer's, and then the page's own.
const STYLE: &str = concat!(
    include_str!("../../../collection/style.css"),
    include_str!("../../../../web/viewer/viewer.css"),
    include_str!("../../../../web/live/page.css"),
);

/// The routes of some scripts in a folder of `web`, with their texts.
macro_rules! scripts {
    ($route:literal, $folder:literal: $($name:ident)*) => {
        &[$((
            concat!($route, stringify!($name), ".js"),
            include_str!(concat!("../../../../web/", $folder, "/", stringify!($name), ".js")),
        )),*]
    };
}

const PAGE: &[(&str, &str)] = scripts!("/", "live": editor host page tabs);
const VIEWER: &[(&str, &str)] = scripts!("/viewer/", "viewer":
    address aside cards chances dom download favourites form gestures grid keys player
    previews recipe scheduler settings sheet sliders stage stars state status
    storage theme variables view viewer works
);

/// The type and the text of the file that a route serves, if it serves one.
pub fn find(route: &str) -> Option<(&'static str, &'static str)> {
    match route {
        "/" => Some(("text/html", include_str!("../../../../web/live/page.html"))),
        "/page.css" => Some(("text/css", STYLE)),
        _ => {
            let (_, text) = PAGE.iter().chain(VIEWER).find(|(own, _)| *own == route)?;
            Some(("text/javascript", text))
        }
    }
}
