//! The live page's pictures, and the commands that draw them.

use std::io::Seek;
use std::path::Path;

use cfdg::{Animation, Design, Drawing, ErrorKind, Format, Loader, Monitor, Severity};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::json;

use super::http::Response;
use super::query::{Query, chance_json};
use super::session::{Revision, Session};

/// An answer, or a refusal.
type Answer = Result<Response, Response>;

fn refuse(error: cfdg::Error) -> Response {
    Response::error(
        if error.kind() == ErrorKind::Cancelled { 409 } else { 422 },
        format!("{error:#}"),
    )
}

/// What a request asks for, and the design with its sliders.
fn read(session: &Session, revision: &Revision, query: &str) -> Result<(Query, Design), Response> {
    let design = revision.design.clone().map_err(refuse)?;
    let mut query = Query::parse(query, &design.variables(), session.options(revision))
        .map_err(|reason| Response::error(400, reason))?;
    query.frame = query.frame.or(session.frame().map(|frame| {
        let mut animation = Animation::new(frame.frames);
        animation.zoom = frame.zoom;
        (frame.number, animation)
    }));
    if query.definitions.is_empty() {
        return Ok((query, design));
    }
    let loader = query.definitions.iter().fold(session.loader(&query.options), Loader::define);
    Ok((query, loader.read(&session.args.input, design.text().as_bytes()).map_err(refuse)?))
}

/// The command that draws a picture.
pub fn recipe(session: &Session, revision: &Revision, query: &str) -> Answer {
    let (query, design) = read(session, revision, query)?;
    let input = &session.args.input;
    let output = input.with_extension(query.format.extension());
    let name = output.file_name().unwrap_or_default();
    let mut recipe = design.recipe(&query.options);
    recipe.frame = query.frame.map(|(number, animation)| animation.frame(number));
    let command = session.inputs.command_for(&recipe, input, Path::new(name));
    let answer = json!({ "chance": chance_json(&query.options.chance), "command": command, "file": name.to_string_lossy() });
    Ok(Response::json(&answer))
}

pub fn picture(session: &Session, revision: &Revision, query: &str) -> Answer {
    let (Query { mut options, format, frame, job, .. }, design) = read(session, revision, query)?;
    // The page asks for several pictures at once, and a poster is better kept on disk.
    options.max_memory /= 4;
    // Many a half-written design runs away, and should end soon and not wear the disk.
    options.max_disk = options.max_disk.or(Some(0));
    options.monitor = Monitor::default();
    let jobs = &revision.jobs;
    let _listed = jobs.start(&job, &options.monitor);
    let Some((number, animation)) = frame else {
        return send(&design, &design.draw(&options).map_err(refuse)?, format);
    };
    let (reel, monitor) = jobs.reel(&design, &options, animation).map_err(refuse)?;
    let _listed = jobs.start(&job, &monitor);
    let answer =
        reel.frame(number).map_err(refuse).and_then(|drawing| send(&design, &drawing, format));
    answer.inspect_err(|_| jobs.forget_reel())
}

/// A picture's file, with what is known about it in a header.
fn send(design: &Design, drawing: &Drawing, format: Format) -> Answer {
    /// Browsers refuse long headers.
    const MOST_WARNINGS: usize = 10;
    let mut file = tempfile::spooled_tempfile(16 << 20);
    drawing.write(format, &mut file).map_err(refuse)?;
    let length = file.stream_position().and_then(|length| file.rewind().map(|()| length));
    let length = length.map_err(|cause| {
        Response::error(500, format!("error: cannot store the picture: {cause}"))
    })?;
    let warnings = drawing.diagnostics().into_iter().chain(design.diagnostics());
    let warnings = warnings.filter(|found| found.severity == Severity::Warning).take(MOST_WARNINGS);
    let (width, height) = drawing.size();
    let facts = json!({
        "width": width,
        "height": height,
        "shapes": drawing.shapes(),
        "isStopped": drawing.is_stopped(),
        "warnings": warnings.map(|found| format!("{found:#}").chars().take(600).collect()).collect::<Vec<String>>(),
    });
    Ok(Response {
        status: 200,
        content_type: format.media_type().to_owned(),
        headers: format!(
            "Cfdg-Picture: {}\r\n",
            utf8_percent_encode(&facts.to_string(), NON_ALPHANUMERIC)
        ),
        length,
        body: Box::new(file),
    })
}
