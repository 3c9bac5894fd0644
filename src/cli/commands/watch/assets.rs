//! The files that make up the live page.

use std::sync::LazyLock;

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
    address aside cards chances dom download favourites form gestures grid keys numbers player
    previews recipe scheduler settings sheet sliders stage stars state status
    storage theme variables view viewer works
);

/// The page's modules as one script, since a request for each would delay the first picture.
static JOINED: LazyLock<String> = LazyLock::new(|| {
    let mut script = "const modules = {};\n".to_owned();
    join("page.js", &mut script, &mut Vec::new());
    script
});

/// The last part of a route or of an import's path, which no two modules share.
fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// Adds a module to a script, in a scope of its own and after those that it imports. Each import is
/// one line of names in braces, and each export starts a declaration.
fn join(name: &'static str, script: &mut String, joined: &mut Vec<&'static str>) {
    let module = PAGE.iter().chain(VIEWER).find(|(route, _)| file_name(route) == name);
    let Some((_, text)) = module.filter(|_| !joined.contains(&name)) else { return };
    joined.push(name);
    let (mut body, mut exports) = (String::new(), Vec::new());
    for line in text.lines() {
        let import = line.strip_prefix("import ").and_then(|rest| rest.split_once(" from "));
        if let Some((names, path)) = import {
            let imported = file_name(path.trim_matches(['"', ';']));
            join(imported, script, joined);
            body += &format!("const {names} = modules[{imported:?}];");
        } else if let Some(declaration) = line.strip_prefix("export ") {
            let is_name = |word: &&str| !["async", "class", "const", "function"].contains(word);
            exports.extend(declaration.split([' ', '(']).find(is_name));
            body += declaration;
        } else {
            body += line;
        }
        body.push('\n');
    }
    let exports = exports.join(", ");
    *script += &format!("modules[{name:?}] = (() => {{\n{body}return {{ {exports} }};\n}})();\n");
}

/// The type and the text of the file that a route serves, if it serves one.
pub fn find(route: &str) -> Option<(&'static str, &'static str)> {
    match route {
        "/" => Some(("text/html", include_str!("../../../../web/live/page.html"))),
        "/page.js" => Some(("text/javascript", &JOINED)),
        "/page.css" => Some(("text/css", STYLE)),
        _ => {
            let (_, text) = PAGE.iter().chain(VIEWER).find(|(own, _)| *own == route)?;
            Some(("text/javascript", text))
        }
    }
}
