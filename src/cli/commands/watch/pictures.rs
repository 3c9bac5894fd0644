//! The live page's pictures and films, and the commands that draw them.

use std::io::Seek;
use std::path::Path;
use std::time::Duration;

use cfdg::{
    Animation, Design, Diagnostic, Drawing, Error, ErrorKind, Format, FrontEnd, Loader, Monitor,
    Options, Severity,
};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::json;
use tempfile::SpooledTempFile;

use super::jobs::{Advance, Job};
use super::query::{Query, chance_json};
use super::session::{Revision, Session};
use crate::cli::server::{Request, Response};

/// The header by which the page tells a picture that it shows from one that it downloads.
const PREVIEW: &str = "Cfdg-Preview";
/// A larger file waits on disk to be sent, as does one of more than a sixteenth of the memory.
const LARGEST_IN_MEMORY: u64 = 16 << 20;

/// An answer, or a refusal.
pub type Answer = Result<Response, Response>;

/// What a request is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// The page shows it, so the next save ends it.
    Page,
    Download,
}

impl Purpose {
    /// The options of the command line, with the limits that suit it where that has none.
    fn options(self, revision: &Revision) -> Options {
        let mut options = revision.options();
        let minutes = if self == Self::Page { 2 } else { 10 };
        options.timeout.get_or_insert(Duration::from_secs(60 * minutes));
        if self == Self::Download {
            options.monitor = Monitor::default();
        } else if options.temp_dir.is_none() {
            // Many a half-written design runs away, and should not wear a disk that it was not given.
            options.max_disk = options.max_disk.or(Some(0));
        }
        options
    }
}

pub fn refuse(error: Error) -> Response {
    Response::error(
        if error.kind() == ErrorKind::Cancelled { 409 } else { 422 },
        format!("{:#}", error.spelled_for(FrontEnd::LivePage)),
    )
}

/// What a request asks for, and the design with its sliders.
pub fn read(
    session: &Session,
    revision: &Revision,
    query: &str,
    purpose: Purpose,
) -> Result<(Query, Design), Response> {
    let design = revision.design.clone().map_err(refuse)?;
    let mut query = Query::parse(query, &design.variables(), purpose.options(revision))
        .map_err(|reason| Response::error(400, reason))?;
    let given = revision.setup.overrides.frame().filter(|_| query.film.is_none());
    query.frame = query.frame.or(given.map(|frame| {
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

/// The command that draws a picture or a film.
pub fn recipe(session: &Session, revision: &Revision, query: &str) -> Answer {
    let (query, design) = read(session, revision, query, Purpose::Download)?;
    let input = &revision.setup.design;
    let output = input.with_extension(query.format.extension());
    let name = output.file_name().unwrap_or_default();
    let mut recipe = design.recipe(&query.options);
    let frame = query.frame.or(query.film.map(|film| (1, film)));
    recipe.frame = frame.map(|(number, animation)| animation.frame(number));
    recipe.fps = query.film.map(|film| film.fps);
    recipe.plays = query.film.map_or(0, |film| film.plays);
    let mut command = revision.setup.inputs.command_for(&recipe, input, Path::new(name));
    if Format::from_path(name).ok() != Some(query.format) {
        command += &format!(" --format {}", query.format.name());
    }
    let answer = json!({ "chance": chance_json(&query.options.chance), "command": command, "file": name.to_string_lossy() });
    Ok(Response::json(&answer))
}

/// A picture's or a film's file. The drawing ends if the client leaves.
pub fn picture(session: &Session, revision: &Revision, request: &Request) -> Answer {
    let is_shown = request.values(PREVIEW).next().is_some();
    let purpose = if is_shown { Purpose::Page } else { Purpose::Download };
    let (query, design) = read(session, revision, request.route().1, purpose)?;
    let Query { options, format, frame, film, .. } = &query;
    let job = session.jobs.start(&query.job, is_shown.then_some(revision.number));
    let send = |drawing: &Drawing| {
        let mut file = spool(options);
        drawing.write(*format, &mut file)?;
        Ok(respond(file, *format, drawing, [drawing.diagnostics(), design.diagnostics()]))
    };
    let draw = || match (*film, *frame) {
        (Some(film), _) => {
            job.within_memory(options, |own| send_film(&design, own, (film, *format), &job))
        }
        (None, Some((number, animation))) => {
            job.with_reel(&design, options, animation, |reel| send(&reel.frame(number)?))
        }
        (None, None) => job.within_memory(options, |options| {
            let drawing = design.draw(options)?;
            if drawing.is_stopped() {
                job.note_stop(drawing.shapes());
            }
            send(&drawing)
        }),
    };
    request.client.attend(|| job.cancel(), draw).map_err(refuse)
}

fn send_film(
    design: &Design,
    options: &Options,
    (animation, format): (Animation, Format),
    job: &Job,
) -> Result<Response, Error> {
    let (reel, mut file) = (design.animate(options, animation)?, spool(options));
    let report = |number| job.report(Advance::Film(f64::from(number) / f64::from(reel.length())));
    reel.write(format, &mut file, report)?;
    Ok(respond(file, format, &reel.frame(1)?, [reel.diagnostics(), design.diagnostics()]))
}

/// Where a file waits to be sent.
fn spool(options: &Options) -> SpooledTempFile {
    let folder = options.temp_dir.clone().unwrap_or_else(std::env::temp_dir);
    tempfile::spooled_tempfile_in(LARGEST_IN_MEMORY.min(options.max_memory / 16) as usize, folder)
}

/// A file that has been written, with what is known about its picture in a header.
fn respond(
    mut file: SpooledTempFile,
    format: Format,
    drawing: &Drawing,
    diagnostics: [Vec<Diagnostic>; 2],
) -> Response {
    /// Browsers refuse long headers.
    const MOST_WARNINGS: usize = 10;
    let length = match file.stream_position().and_then(|length| file.rewind().map(|()| length)) {
        Ok(length) => length,
        Err(cause) => {
            return Response::error(500, format!("error: cannot store the picture: {cause}"));
        }
    };
    let warnings = diagnostics.into_iter().flatten();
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
    response.with("Cfdg-Picture", utf8_percent_encode(&facts.to_string(), NON_ALPHANUMERIC))
}
