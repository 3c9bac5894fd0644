//! The live page's pictures, and the commands that draw them.

use std::io::Seek;
use std::path::Path;

use cfdg::{Animation, Design, Drawing, ErrorKind, Format, FrontEnd, Loader, Options, Severity};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::json;

use super::query::{Query, chance_json};
use super::session::{Revision, Session};
use crate::cli::server::{Request, Response};

/// The header by which the page tells a picture that it shows from one that it downloads.
const PREVIEW: &str = "Cfdg-Preview";
/// A larger file waits on disk to be sent, as does one of more than a sixteenth of the memory.
const LARGEST_IN_MEMORY: u64 = 16 << 20;

/// An answer, or a refusal.
type Answer = Result<Response, Response>;

fn refuse(error: cfdg::Error) -> Response {
    Response::error(
        if error.kind() == ErrorKind::Cancelled { 409 } else { 422 },
        format!("{:#}", error.spelled_for(FrontEnd::LivePage)),
    )
}

/// What a request asks for, and the design with its sliders.
fn read(session: &Session, revision: &Revision, query: &str) -> Result<(Query, Design), Response> {
    let design = revision.design.clone().map_err(refuse)?;
    let mut query = Query::parse(query, &design.variables(), revision.options())
        .map_err(|reason| Response::error(400, reason))?;
    query.frame = query.frame.or(revision.setup.overrides.frame().map(|frame| {
        let mut animation = Animation::new(frame.frames);
        animation.zoom = frame.zoom;
        (frame.number, animation)
    }));
    if query.definitions.is_empty() {
        return Ok((query, design));
    }
    let loader = query
        .definitions
        .iter()
        .fold(session.loader(&revision.setup, &query.options), Loader::define);
    Ok((query, loader.read(&revision.setup.design, design.text().as_bytes()).map_err(refuse)?))
}

/// The command that draws a picture.
pub fn recipe(session: &Session, revision: &Revision, query: &str) -> Answer {
    let (query, design) = read(session, revision, query)?;
    let input = &revision.setup.design;
    let output = input.with_extension(query.format.extension());
    let name = output.file_name().unwrap_or_default();
    let mut recipe = design.recipe(&query.options);
    recipe.frame = query.frame.map(|(number, animation)| animation.frame(number));
    let command = revision.setup.inputs.command_for(&recipe, input, Path::new(name));
    let answer = json!({ "chance": chance_json(&query.options.chance), "command": command, "file": name.to_string_lossy() });
    Ok(Response::json(&answer))
}

/// A picture's file. The drawing ends if the client leaves.
pub fn picture(session: &Session, revision: &Revision, request: &Request) -> Answer {
    let (query, design) = read(session, revision, request.route().1)?;
    let Query { mut options, format, frame, job, .. } = query;
    // Many a half-written design runs away, and should not wear a disk that it was not given.
    if request.values(PREVIEW).next().is_some() && options.temp_dir.is_none() {
        options.max_disk = options.max_disk.or(Some(0));
    }
    let job = revision.jobs.start(&job);
    let send = |drawing: &Drawing| send(&design, drawing, format, &options);
    let draw = || match frame {
        Some((number, animation)) => {
            job.with_reel(&design, &options, animation, |reel| send(&reel.frame(number)?))
        }
        None => job.within_memory(&options, |options| {
            let drawing = design.draw(options)?;
            if drawing.is_stopped() {
                job.note_stop(drawing.shapes());
            }
            send(&drawing)
        }),
    };
    request.client.attend(|| job.cancel(), draw).map_err(refuse)
}

/// A picture's file, with what is known about it in a header.
fn send(
    design: &Design,
    drawing: &Drawing,
    format: Format,
    options: &Options,
) -> Result<Response, cfdg::Error> {
    /// Browsers refuse long headers.
    const MOST_WARNINGS: usize = 10;
    let folder = options.temp_dir.clone().unwrap_or_else(std::env::temp_dir);
    let in_memory = LARGEST_IN_MEMORY.min(options.max_memory / 16) as usize;
    let mut file = tempfile::spooled_tempfile_in(in_memory, folder);
    drawing.write(format, &mut file)?;
    let length = match file.stream_position().and_then(|length| file.rewind().map(|()| length)) {
        Ok(length) => length,
        Err(cause) => {
            return Ok(Response::error(500, format!("error: cannot store the picture: {cause}")));
        }
    };
    let warnings = drawing.diagnostics().into_iter().chain(design.diagnostics());
    let warnings = warnings.filter(|found| found.severity == Severity::Warning).take(MOST_WARNINGS);
    let (width, height) = drawing.size();
    let facts = json!({
        "width": width,
        "height": height,
        "shapes": drawing.shapes(),
        "isStopped": drawing.is_stopped(),
        "warnings": warnings.map(|found| format!("{:#}", found.spelled_for(FrontEnd::LivePage)).chars().take(600).collect()).collect::<Vec<String>>(),
    });
    let response = Response::new(format.media_type(), length, file);
    Ok(response.with("Cfdg-Picture", utf8_percent_encode(&facts.to_string(), NON_ALPHANUMERIC)))
}
