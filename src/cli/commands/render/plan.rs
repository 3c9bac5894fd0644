//! What the plain command is to make, and where.

use std::io::IsTerminal;
use std::path::Path;

use cfdg::{Animation, Chance, Format, FrameChoice, Guard, Overrides};

use super::naming::Name;
use crate::cli::args::{RenderArgs, named_format};
use crate::cli::exit::Exit;
use crate::cli::signals;

/// What is to be made.
pub enum Product {
    /// The parsed design.
    Json,
    Still,
    Frame(FrameChoice),
    /// The frames with these numbers, each in a file of its own, of so many that play.
    Frames(Animation, Vec<u32>, u32),
    /// All frames in one file.
    Film(Animation),
}

/// A product, its format and its name.
pub struct Plan {
    pub product: Product,
    pub format: Format,
    /// None for standard output.
    pub name: Option<Name>,
    /// About flags that the name contradicts, or that have no effect.
    pub warnings: Vec<String>,
}

impl Plan {
    pub fn new(args: &RenderArgs, chance: &Chance, overrides: &Overrides) -> Result<Self, Exit> {
        let flags = &args.destination;
        let is_a_file = |path: &&Path| !matches!(path.to_str(), Some("" | "-"));
        let template =
            flags.outputtemplate.as_deref().filter(|template| is_a_file(&Path::new(template)));
        let mut name = match template {
            Some(template) => Some(Name::from_template(template, chance)),
            None => args.output.as_deref().filter(is_a_file).map(Name::plain),
        };
        let path = name.as_ref().map(|name| name.frame(1, 1));
        // A design's name is refused as that, before its extension is refused as an unknown format.
        let format = format(args, path.as_deref()).or_else(|exit| {
            path.iter()
                .try_for_each(|path| Guard::default().check(path))
                .map_err(Exit::from)
                .and(Err(exit))
        })?;
        let product = product(args, format, overrides)?;
        let warnings = warnings(args, path.as_deref(), format, &product);
        if path.as_ref().is_some_and(Guard::is_standard_output) {
            name = None;
        }
        if name.is_none() && flags.display.is_some() {
            // It outlives this process, since many viewers return before they have read it.
            let folder = tempfile::Builder::new().prefix("cfdg-").tempdir()?.keep();
            let extension = if flags.json { "json" } else { format.extension() };
            name = Some(Name::plain(&folder.join("picture").with_extension(extension)));
            signals::remove_if_empty_at_end(folder);
        }
        if name.is_none() && format != Format::Svg && std::io::stdout().is_terminal() {
            let example = "as in `cfdg design.cfdg picture.png`";
            return Err(Exit::usage(format!(
                "a picture cannot be written to a terminal: name an output file, {example}"
            )));
        }
        let name =
            if matches!(product, Product::Frames(..)) { name.map(Name::numbered) } else { name };
        Ok(Self { product, format, name, warnings })
    }

    /// Makes sure that every file may be written, before any is.
    pub fn check(&self, guard: &Guard) -> Result<(), cfdg::Error> {
        let Some(name) = &self.name else { return guard.check("/dev/stdout") };
        match &self.product {
            Product::Frames(_, numbers, length) => {
                numbers.iter().try_for_each(|&number| guard.check(name.frame(number, *length)))
            }
            Product::Frame(frame) => guard.check(name.frame(frame.number, frame.frames)),
            _ => guard.check(name.frame(1, 1)),
        }
    }
}

/// The format that the flags or the extension ask for. The parsed design counts as SVG, since both
/// are text.
fn format(args: &RenderArgs, path: Option<&Path>) -> Result<Format, Exit> {
    let flags = &args.destination;
    Ok(
        match (
            named_format(&args.picture)?,
            // A work's format serves only where the name does not tell.
            path.filter(|path| path.extension().is_some()).map_or(
                Ok(args.picture.settings.format().unwrap_or(Format::Png)),
                Format::from_path,
            ),
        ) {
            (Some(format), _) => format,
            _ if flags.svg || flags.json => Format::Svg,
            // Context Free ignores `--prores` for a still picture.
            (_, Ok(Format::Mov)) if flags.prores => Format::ProRes,
            _ if flags.prores && args.picture.settings.has("frames") => Format::ProRes,
            (_, Ok(Format::Mp4)) if flags.quicktime => Format::Mp4,
            _ if flags.quicktime => Format::Mov,
            (_, by_extension) => by_extension?,
        },
    )
}

fn product(args: &RenderArgs, format: Format, overrides: &Overrides) -> Result<Product, Exit> {
    let shard = args.destination.shard;
    // A film's recipe gives only its first frame, unless the format can hold it all or the frames
    // are asked for.
    let wants_all = format.is_film() || args.picture.settings.has("frames") || shard.is_some();
    let whole = overrides.film().filter(|_| wants_all);
    Ok(match (whole, overrides.frame()) {
        _ if args.destination.json => Product::Json,
        (None, _) if format.is_movie() => {
            return Err(Exit::usage("a movie needs `-a FRAMES`, and cannot be one frame"));
        }
        (None, _) if shard.is_some() => {
            return Err(Exit::usage("`--shard` splits numbered frames, so it needs `-a FRAMES`"));
        }
        (None, None) => Product::Still,
        (None, Some(frame)) => Product::Frame(frame),
        (Some(_), _) if format.is_film() && shard.is_some() => {
            return Err(Exit::usage("`--shard` splits numbered frames, and cannot split one film"));
        }
        (Some(whole), _) if format.is_film() => Product::Film(whole),
        (Some(whole), _) => {
            whole.validate()?;
            let mut options = cfdg::Options::default();
            overrides.apply_to(&mut options);
            let length = whole.length(&options);
            let places = shard.unwrap_or_default().places(length as usize);
            Product::Frames(whole, places.map(|place| place as u32 + 1).collect(), length)
        }
    })
}

/// What to say of flags that the output's name contradicts, or that have no effect.
fn warnings(
    args: &RenderArgs,
    path: Option<&Path>,
    format: Format,
    product: &Product,
) -> Vec<String> {
    let flags = &args.destination;
    let named = path.filter(|path| path.extension().is_some()).map(Format::from_path);
    let contents = if flags.json { "JSON".to_owned() } else { format.to_string() };
    // An APNG is a PNG too.
    let is_alike = |named: Format| {
        let both = |pair: [Format; 2]| pair.contains(&named) && pair.contains(&format);
        named.extension() == format.extension() || both([Format::Png, Format::Apng])
    };
    let misnamed = named.and_then(Result::ok).filter(|&named| flags.json || !is_alike(named));
    let misnamed = misnamed
        .map(|named| format!("the file is named as {named}, but the flags make it {contents}"));
    let is_template = |name: &&Path| {
        ["%v", "%V", "%f"].iter().any(|field| name.to_string_lossy().contains(field))
    };
    let template = args.output.as_deref().filter(is_template).map(|_| {
        "the name is taken as it is\n  = hint: `-o NAME` fills in `%v`, `%V` and `%f`".to_owned()
    });
    let has_rate = matches!(product, Product::Film(_)) || args.picture.settings.has("hold");
    let is_text = flags.svg || flags.json;
    let reason = if is_text { "with `-V` or `-J`" } else { "without `-a FRAMES`" };
    let prores = (flags.prores && format != Format::ProRes)
        .then(|| format!("`--prores` has no effect {reason}"));
    let undrawn = (flags.json && (flags.svg || args.picture.is_typed("frames")))
        .then(|| "`-J` draws nothing, so `-V` and `-a` have no effect".to_owned());
    let rate = (args.picture.is_typed("fps") && !has_rate && !matches!(product, Product::Still))
        .then(|| "`--fps` has no effect on frames in files of their own".to_owned());
    let all = [misnamed, template, prores, undrawn, rate].into_iter().flatten();
    all.map(|warning| format!("warning: {warning}")).collect()
}
