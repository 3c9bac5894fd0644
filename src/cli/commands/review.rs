//! `cfdg test --review`: serves the report, on which each change can be accepted or skipped.

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};

use cfdg::golden::{Case, Results, Review};
use percent_encoding::percent_decode_str;
use serde_json::json;

use crate::cli::exit::Exit;
use crate::cli::server::{self, Request, Response};
use crate::cli::terminal::{self, counted};

/// The one after the live page's.
const DEFAULT_PORT: u16 = 2335;
/// The header in which the page sends its token.
const TOKEN: &str = "Cfdg-Review";

/// What answers the page.
struct Reviewer {
    review: Arc<Review>,
    /// Tells the page of this review from one that an earlier review left open on the same port.
    token: String,
    is_quiet: bool,
    finish: Sender<()>,
}

/// Serves a review until every change is accepted or the page ends it, and gives the results then.
pub fn serve(review: Review, port: Option<u16>, is_quiet: bool) -> Result<Results, Exit> {
    let review = Arc::new(review);
    let (finish, finished) = channel();
    // The standard library seeds these from the system's random numbers.
    let token = (0..2).map(|_| format!("{:016x}", RandomState::new().hash_one(0))).collect();
    let reviewer = Reviewer { review: review.clone(), token, is_quiet, finish };
    let changes = counted(review.changes_left() as u64, "change");
    let ports = port.map_or(vec![DEFAULT_PORT, 0], |port| vec![port]);
    let address = server::serve(&ports, move |request| reviewer.answer(request))?;
    let line = format!("Serving http://{address}/ to review {changes}; Ctrl-C stops");
    if is_quiet {
        terminal::complain(line)
    } else {
        terminal::say(line)
    }
    // The server holds the sender for as long as the process lives.
    let _ = finished.recv();
    Ok(review.results())
}

impl Reviewer {
    fn answer(&self, request: &Request) -> Response {
        match request.route() {
            ("/accept" | "/finish", _) if request.method != "POST" => Response::only("POST"),
            ("/accept" | "/finish", _) if !request.values(TOKEN).eq([self.token.as_str()]) => {
                Response::error(403, "This page is of an earlier review. Load it again.")
            }
            ("/accept", query) => match query.strip_prefix("case=").map(str::parse) {
                Some(Ok(index)) => self.accept(index),
                _ => Response::error(400, "`case` must be a number"),
            },
            ("/finish", _) => self.standing(true),
            _ if !request.is_reading() => Response::only("GET, HEAD"),
            ("/", _) => match self.review.page(&self.token) {
                Ok(page) => Response::page(page, &self.token),
                Err(error) => Response::error(500, error.to_string()),
            },
            (path, _) => {
                self.picture(path).unwrap_or_else(|| Response::error(404, "there is no such page"))
            }
        }
    }

    fn picture(&self, route: &str) -> Option<Response> {
        let path = percent_decode_str(route.strip_prefix('/')?).decode_utf8().ok()?;
        let file = self.review.picture(&path)?;
        Some(Response::new("image/png", file.metadata().ok()?.len(), file))
    }

    fn accept(&self, index: usize) -> Response {
        match self.review.accept(index) {
            Ok(Case { status, name, .. }) => {
                if !self.is_quiet {
                    terminal::say(format_args!(
                        "{status}: {}",
                        name.replace(char::is_control, " ")
                    ));
                }
                self.standing(self.review.changes_left() == 0)
            }
            Err(error) => Response::error(409, format!("{error:#}")),
        }
    }

    /// Says how the suite stands, and then ends the review if it is over.
    fn standing(&self, is_over: bool) -> Response {
        let counts = self.review.results().to_string();
        let response = Response::json(&json!({ "counts": counts, "isOver": is_over }));
        let finish = self.finish.clone();
        response.then(move || {
            // Nobody listens any more if the review has ended already.
            let _ = is_over.then(|| finish.send(()));
        })
    }
}
