//! The table of settings. `CONTRIBUTING.md` says how to add one.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use super::declare::{declare, field_default, field_type, row};
use super::file_kinds::{Credit, Profiles};
use super::front_end::FrontEnd;
use super::kinds::{Choice, Kind, Switch, displayed, format_name};
use super::list_kinds::{Codes, Definitions, OnePath, Paths, Seeds, Sweeps};
use super::motion_kinds::{Morphs, Views};
use super::name_kinds::{CodeOrSeed, ShapeName, ShapeNames};
use super::number_kinds::{Bytes, Number, Seconds, Single, Threads, Whole};
use super::row::Stored::{self, Always, Since};
use super::row::{Group, Row, flag, no_flag};
use super::sheet_kinds::{Backgrounds, Lengths, Margins};
use super::size_kinds::{Millimetres, Pair, Size, Sizes};
use crate::api::length::{Length, Margin};
use crate::api::morph::Morph;
use crate::api::painter::Painter;
use crate::api::print::PrintSize;
use crate::api::profile::Profile;
use crate::api::sweep::Sweep;
use crate::api::view::View;
use crate::base::monitor::Monitor;
use crate::base::{limits, memory};
use crate::encode::Format;
use crate::model::background::Background;
use crate::random::{Chance, Generator, Seed, Variation};
use crate::scene::Fit;

/// One row of the table of settings.
pub type Setting = Row<Settings>;

/// A side of a picture.
const SIDE: Whole = Whole(1, limits::PICTURE_SIDE as u64);
/// A count of frames, or the number of one.
const FRAMES: Whole = Whole(1, limits::FRAMES as u64);

declare! {
    /// Settings by name, as a caller or a project file gives them. Each may be absent.
    ///
    /// The manual's page of settings lists the names. With serde, they are a map from name to
    /// value.
    ///
    /// ```
    /// let mut settings = cfdg::Settings::default();
    /// settings.set("size", "10x5cm")?;
    /// settings.set("dpi", "254")?;
    /// let options = settings.options(&settings.overrides()?)?;
    /// assert_eq!((options.width, options.height), (1000, 500));
    /// # Ok::<(), cfdg::Error>(())
    /// ```
    pub struct Settings {
        Choice {
            /// The variation code: letters, or a number.
            ///
            /// A gallery or a suite takes a list.
            variation: Vec<Variation>, Codes,
                flag("-v --variation CODE ...").default("A, but random for the plain command");
            /// Any text, in place of a variation code; its choices survive edits to the design.
            ///
            /// A gallery or a suite takes a list.
            seed: Vec<Seed>, Seeds, flag("--seed SEED ...");
            /// Take the defaults from the recipe in this picture.
            like: PathBuf, OnePath, flag("--like PICTURE");
            /// The size: N or WxH pixels, a paper such as A4 or letter-landscape, or lengths such
            /// as 30cm or 20x30in.
            ///
            /// `CF::Size`, `CF::Tile` and cropping shrink one side, unless there is a fit or a margin.
            size: Size, Sizes, flag("-s --size SIZE").default("500");
            /// The format of the file: png, svg, pdf, jpg, webp, tiff, gif, apng, mp4, mov, prores
            /// or webm.
            format: Format, Choice(Format::ALL, format_name),
                flag("--format FORMAT").default("by the file's extension, or png; gif for a film");
        }
        Source {
            /// Define a variable, function or setting, in place of the design's own.
            definitions: Vec<String>, Definitions, flag("-D NAME=VALUE ...").label("definition");
            /// Look for imports in this folder too.
            import_folders: Vec<PathBuf>, Paths, flag("-I DIR ...").needs_host();
            /// Import only from the design's own folder, the folders for imports and the built-in
            /// libraries.
            sandbox: bool, Switch, flag("--sandbox").needs_host();
        }
        Animation {
            /// Make an animation of so many frames.
            frames: u32, FRAMES, flag("-a --animate FRAMES");
            /// The frames a second of a film.
            fps: u16, Whole(1, 1000), flag("--fps RATE").default("15").label("frame rate");
            /// Make only this frame, counted from 1.
            frame: u32, FRAMES, flag("-f --frame FRAME");
            /// Follow the growth with the framing.
            zoom: bool, Switch, flag("-z --zoom");
            /// How many times a GIF plays, or for ever at 0.
            plays: u16, Whole(0, u16::MAX as u64),
                flag("-G --gif N").default("0").label("number of plays");
        }
        Series {
            /// So many variations, counting up from the code or the seed.
            variations: u32, Whole(1, 1_000_000),
                flag("--variations N").default("1").needs_host();
            /// Evenly spaced values of a global variable, or a list of values such as
            /// `ink=#264653,#2a9d8f`; several make a grid.
            sweep: Vec<Sweep>, Sweeps, flag("--sweep NAME=A..B:N ...").needs_host();
            /// Try all of a design's pictures small, and keep so many that differ most.
            ///
            /// Those that are blank, fail or are cut short are dropped.
            pick: u32, Whole(1, 1_000_000), flag("--pick N").needs_host();
            /// Pick those most like the picture of this code, or of this seed among seeds.
            ///
            /// It picks 12, unless it is told how many.
            near: String, CodeOrSeed, flag("--near CODE").needs_host();
            /// Keep the pictures in which this shape is drawn.
            with: Vec<String>, ShapeNames, flag("--with SHAPE ...").needs_host();
            /// Keep the pictures in which this shape is not drawn.
            without: Vec<String>, ShapeNames, flag("--without SHAPE ...").needs_host();
        }
    }

    /// How to draw a design. Start from [`Options::default`], and set what should differ.
    pub struct Options {
        Pixels {
            /// The Context Free that a variation code was made with: standard, 3.4.0, 3.0.9, 3.0.8,
            /// 2.2 or 2.2-ppc.
            ///
            /// Debian 12 has 3.4.0. Codes from before 2019 need one of the older ones.
            generator: Generator = Generator::Standard, Choice(Generator::ALL, displayed),
                flag("--generator NAME").stored(Always);
            /// What paints the pixels: exact, or skia for tiny-skia.
            painter: Painter = Painter::Exact, Choice(Painter::ALL, displayed),
                flag("--painter NAME").stored(Since(2));
            /// The width in pixels.
            width: u32 = 500, SIDE, flag("-w --width WIDTH").stored(Always);
            /// The height in pixels.
            height: u32 = 500, SIDE, flag("-h --height HEIGHT").stored(Always);
            /// From -1 to 1, a border of 8 times as many pixels; up to 2, one that grows with the
            /// shapes.
            ///
            /// A design's own setting for the border wins.
            border: f64 = 2.0, Number(-1.0, 2.0), flag("-b --bordersize SIZE").stored(Always);
            /// Leave out shapes smaller than this many pixels.
            ///
            /// A design's own `CF::MinimumSize` wins.
            minimum_size: f64 = 0.3f32 as f64, Single,
                flag("-x --minimumsize PIXELS").stored(Always);
            /// Stop before the next rule once this many shapes are finished or queued, and draw the
            /// finished ones.
            ///
            /// It wins over `CF::MaxShapes`. As in Context Free, one rule's loop runs to its end.
            max_shapes: u64, Whole(1, u64::MAX), flag("-m --maxshapes N").stored(Always);
            /// Trim the side that the design does not fill.
            crop: bool = false, Switch, flag("-c --crop").stored(Always).label("cropping");
            /// Repeat a tiled or frieze design: N times each way, or NxM across and down.
            tile: (u32, u32), Pair(u32::MAX), flag("-T --tile REPEATS").stored(Always);
            /// Give exactly the size asked: contain pads with the background, and cover crops or
            /// repeats a tile.
            fit: Fit, Choice(Fit::ALL, displayed), flag("--fit FIT").stored(Since(3));
            /// Blank space inside the size, in pixels, mm, cm, in or %: one, two or four lengths,
            /// as in CSS.
            ///
            /// It implies the fit `contain`. A percentage is of the shorter side.
            margin: Margin, Margins, flag("--margin LENGTH").stored(Since(3));
            /// Extend the picture by this much beyond each edge, to be cut off after printing.
            bleed: Length, Lengths, flag("--bleed LENGTH").stored(Since(3));
            /// Add crop marks outside the bleed.
            marks: bool = false, Switch, flag("--marks").stored(Since(3)).label("crop marks");
            /// The background, in place of the design's own: a colour such as '#2a9d8f', or none.
            background: Background, Backgrounds, flag("--background COLOR").stored(Since(3));
            /// Stop at exactly this many shapes, even inside a loop, as Ctrl-C does.
            ///
            /// An interrupted picture's recipe has it. Such a render expands on one thread.
            stop_after: u64, Whole(0, u64::MAX),
                flag("--stop-after N").stored(Since(2)).label("stopped after");
            /// Show the place at the fractions X and Y of the picture, ZOOM times closer; an
            /// animation can fly from one view to another, as in A..B.
            ///
            /// With @WxH after it, the fractions are of the picture at that size.
            view: View, Views, flag("--view X,Y,ZOOM").stored(Since(3));
            /// Fade all that this shape did not make.
            ///
            /// Such a render expands on one thread. An empty name fades nothing.
            highlight: String = String::new(), ShapeName,
                flag("--highlight SHAPE").stored(Since(3));
            /// Take a global variable evenly from its first value to its last over the frames.
            morph: Vec<Morph> = Vec::new(), Morphs,
                flag("--morph NAME=A..B ...").stored(Since(3)).needs_frames();
            /// Play the frames there and back.
            bounce: bool = false, Switch, flag("--bounce").stored(Since(3)).needs_frames();
            /// Rest on the last frame for this many seconds.
            hold: f64 = 0.0, Number(0.0, 3600.0),
                flag("--hold SECONDS").stored(Since(3)).needs_frames();
        }
        File {
            /// The print resolution, in dots an inch.
            ///
            /// A PNG, JPEG or TIFF states it, and it gives an SVG or PDF its size.
            dpi: f64, Number(1.0, 1e6),
                flag("--dpi DPI").stored(Since(1)).default("300 for a size on paper");
            /// The size on paper that the width and height were rounded from.
            ///
            /// It counts only while they and the resolution still fit it.
            /// [`Overrides`](crate::Overrides) sets all four.
            print_size: PrintSize, Millimetres, no_flag().stored(Since(1));
            /// The quality of a JPEG or a movie, from 1 to 100.
            quality: u8 = 90, Whole(1, 100), flag("--quality QUALITY").stored(Since(1));
            /// Convert a TIFF, JPEG or PDF to this ICC profile of CMYK or RGB, and embed it.
            ///
            /// With none, a file is sRGB.
            icc: Profile = Profile::default(), Profiles,
                flag("--icc PROFILE").stored(Since(3)).label("profile").needs_host();
            /// The title that the file states.
            title: String = String::new(), Credit, flag("--title TEXT").stored(Since(3));
            /// The author that the file states.
            author: String = String::new(), Credit, flag("--author TEXT").stored(Since(3));
            /// The copyright notice that the file states.
            copyright: String = String::new(), Credit, flag("--copyright TEXT").stored(Since(3));
        }
        Limit {
            /// The number of threads, which changes no byte of the picture.
            threads: NonZeroUsize, Threads,
                flag("-j --threads N").default("one for each core").needs_host();
            /// Give up on a picture after this many seconds.
            ///
            /// It is for all stages together, and loading counts too if it had a limit.
            timeout: Duration, Seconds, flag("--timeout SECONDS");
            /// Give shapes and pixels this much memory, such as 500M.
            ///
            /// Where there is a disk, the shapes of a still picture that do not fit go there.
            max_memory: u64 = memory::default_limit(), Bytes(1),
                flag("--max-memory SIZE").default("3/5 of what the process can have");
            /// Give up at this many bytes of shapes on disk; 0 keeps all in memory.
            max_disk: u64, Bytes(0),
                flag("--max-disk SIZE")
                    .default("2 to 4 times the memory, but at most half of the free space")
                    .needs_host();
            /// Keep the shapes that go to disk in this folder.
            temp_dir: PathBuf, OnePath,
                flag("--temp-dir FOLDER")
                    .default("the system's for temporary files, unless it is held in memory")
                    .needs_host();
            /// Give up after this many instructions that neither finish nor queue a shape.
            max_work: u64 = limits::WORK, Whole(1, u64::MAX), flag("--max-work N");
        }
    }

    /// The variation code or seed; variation `A` by default.
    pub chance: Chance = Variation::A.into();
    /// Promises that no SVG or PDF will be asked for. A still picture with `CF::Size` or `CF::Tile`
    /// and no z may then be painted while it is expanded, which saves time and memory.
    pub pixels_only: bool = false;
    /// Keep a clone to follow or stop the render.
    pub monitor: Monitor = Monitor::default();
    /// Whose spelling the hints get that a gallery or a suite puts into its results as text.
    pub front_end: FrontEnd = FrontEnd::Rust;
    /// Writes files that do not say that they are sRGB, to recognise those of earlier releases.
    pub(crate) is_untagged: bool = false;
}

impl Setting {
    /// The setting with this name, as Python and the project file spell it.
    pub fn named(name: &str) -> Option<&'static Self> {
        TABLE.iter().find(|setting| setting.name == name)
    }
}
