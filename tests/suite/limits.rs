//! Runaway designs end with a message.

use std::time::Duration;

use cfdg::{Animation, Design, ErrorKind, Format, Options, Progress, Topic};

use crate::support::{parse, quick_or_thorough, sized};

fn tight() -> Options {
    let mut options = sized(100);
    (options.max_memory, options.max_work) = (48 << 20, 20_000_000);
    options
}

fn failure(text: &str, options: &Options) -> cfdg::Error {
    Design::parse(text)
        .and_then(|design| design.draw(options)?.write(Format::Png, std::io::sink()))
        .expect_err(text)
}

#[test]
fn each_runaway_meets_its_limit() {
    let cases = [
        ("shape Loop { SQUARE [] Loop [] }", "memory limit"),
        ("shape Fork { if (rand() < 2) { Fork [] Fork [] } }", "memory limit"),
        ("shape Main { loop 1e15 [] SQUARE [] }", "memory limit"),
        (
            "shape Main { SQUARE [] Dust [] } shape Dust { SQUARE [s 1e-9] Dust [] }",
            "without finishing a shape",
        ),
        ("shape Main { SQUARE [] loop 1e15 [] SQUARE [s 1e-9] }", "without finishing a shape"),
        ("shape Idle { if (rand() < 2) Idle [s 0.5] }", "without finishing a shape"),
        ("shape Main { loop 1e15 [] if (0) SQUARE [] }", "without finishing a shape"),
        ("CF::Size = [s 1] shape Main { loop 1e15 [] SQUARE [x 9] }", "without finishing a shape"),
        ("spin(n) = spin(n + 1) k = spin(0) shape Main { SQUARE [] }", "without finishing a shape"),
        (
            "twice(n) = if(n, twice(n - 1) + twice(n - 1), 1) shape Main { SQUARE [s twice(99)] }",
            "without finishing a shape",
        ),
        ("shape Main { loop 1e17, 1e18 [] SQUARE [] }", "never ends"),
        ("path Main { loop 1e15 [] LINETO(1, 1) }", "memory limit"),
        ("path Main { LINETO(1, 1) loop 1e15 [] STROKE [] }", "memory limit"),
        ("path Main { path Main [] }", "memory limit"),
        (
            "shape Hold(shape inner) { if (rand() < 2) Hold(Hold(inner)) [] } startshape Hold(SQUARE)",
            "memory limit",
        ),
        ("CF::Symmetry = CF::Cyclic, 1e9 shape Main { SQUARE [] }", "from 1 to 10000"),
        ("shape Main { transform CF::Dihedral, 1e9 SQUARE [] }", "from 1 to 10000"),
        ("CF::Tile = [s 1] shape Main { SQUARE [s 1e6] }", "repeats more than"),
        ("shape Grow { if (rand() < 2) Grow [s 2] }", "grow"),
        ("v = vec(1e9, 1) shape Main { SQUARE [] }", "constant length"),
    ];
    for (text, words) in cases {
        let mut options = tight();
        options.max_memory = quick_or_thorough(8 << 20, options.max_memory);
        // A design that only queues shapes gets a hundred times its limit on work.
        if words == "without finishing a shape" {
            options.max_work = quick_or_thorough(50_000, 500_000);
        }
        let error = failure(text, &options);
        assert!(error.to_string().contains(words), "{text}\n{error:#}");
    }
}

#[test]
fn shapes_too_small_to_paint_are_progress_while_the_queue_shrinks() {
    let text = "shape Main { SQUARE [] Dust [] } shape Dust { loop 20 [] SQUARE [s 1e-9] Dust [s 0.9999] }";
    let mut options = tight();
    options.max_work = 2_000_000;
    assert!(parse(text).draw(&options).unwrap().shapes() > 900_000);
}

#[test]
fn a_text_too_long_for_the_memory_is_not_parsed() {
    let load = |calls| {
        cfdg::Loader::new()
            .max_memory(1 << 20)
            .parse(&format!("shape Main {{ {} }}", "SQUARE [x 1] ".repeat(calls)))
    };
    assert!(load(500).is_ok());
    assert_eq!(load(5000).unwrap_err().kind(), ErrorKind::Memory);
}

#[test]
fn deep_calls_do_not_use_the_native_stack() {
    let depth = |n: u32| {
        parse("count(n) = if(n, 1 + count(n - 1), 0)").evaluate(&format!("count({n})"), &sized(10))
    };
    assert_eq!(depth(900_000).unwrap().to_string(), "900000");
    assert!(depth(1_100_000).unwrap_err().to_string().contains("1000000 deep"));
}

#[test]
fn nesting_is_bounded_and_the_bound_fits_the_stack() {
    let forms: [fn(usize) -> String; 7] = [
        |n| format!("shape Main {{ SQUARE [x {}1{}] }}", "(".repeat(n), ")".repeat(n)),
        |n| format!("shape Main {{ SQUARE [x ({}1)] }}", "!".repeat(n)),
        |n| format!("shape Main {{ SQUARE [x ({}1)] }}", "1 ^ ".repeat(n)),
        |n| format!("shape Main {{ SQUARE [x {}1{}] }}", "sin(".repeat(n), ")".repeat(n)),
        |n| format!("shape Main {{ {} SQUARE [] }}", "if (0) CIRCLE [] else ".repeat(n)),
        |n| format!("shape Main {{ SQUARE [{}{}] }}", "trans ([".repeat(n / 2), "])".repeat(n / 2)),
        |n| format!("startshape Main rule Main {{ {} SQUARE {{ }} }}", "1 * { } ".repeat(n)),
    ];
    for form in forms {
        let design = parse(&form(990));
        assert_eq!(design.draw(&tight()).unwrap().shapes(), 1);
        assert!(design.to_json().unwrap().starts_with('{'));
        let too_deep = form(quick_or_thorough(2100, 100_000));
        assert!(failure(&too_deep, &tight()).to_string().contains("nested more than 1000"));
    }
}

#[test]
fn long_flat_designs_are_fine() {
    assert_eq!(
        parse(&format!("k = 0{}", " + 1".repeat(100_000)))
            .evaluate("k", &tight())
            .unwrap()
            .to_string(),
        "100000"
    );
    let shapes: String =
        (0..20_000).map(|n| format!("shape S{n} {{ SQUARE [] S{} [] }}\n", n + 1)).collect();
    assert_eq!(
        parse(&format!("{shapes} shape S20000 {{ }}")).draw(&tight()).unwrap().shapes(),
        20_000
    );
}

#[test]
fn doubling_cannot_blow_up_the_compiler() {
    let vectors: String = (0..60).map(|n| format!("v{} = v{n}, v{n}\n", n + 1)).collect();
    assert!(
        failure(&format!("v0 = 1\n{vectors}"), &tight())
            .to_string()
            .contains("at most 10000 numbers")
    );
    let functions: String =
        (0..60).map(|n| format!("g{}(n) = g{n}(n) + g{n}(n)\n", n + 1)).collect();
    assert!(
        failure(&format!("g0(n) = n\n{functions} shape Main {{ SQUARE [s g60(1)] }}"), &tight())
            .to_string()
            .contains("without finishing")
    );
}

#[test]
fn a_limit_names_the_busiest_shape_and_the_way_out() {
    let mut options = sized(100);
    options.timeout = Some(Duration::from_millis(50));
    let text = "shape Main { SQUARE [] Spinner [] } shape Spinner { if (rand() < 2) Spinner [] }";
    let error = failure(text, &options);
    assert_eq!(error.kind(), ErrorKind::Timeout);
    assert!(
        format!("{error:#}").contains("`Spinner`")
            && format!("{error:#}").contains("`max_shapes = N`"),
        "{error:#}"
    );
}

#[test]
fn queueing_a_shape_is_progress() {
    let text = "slow(n) = if(n, slow(n - 1), 1)
                shape Main { loop 2000 [x 1] Dot [s slow(400)] } shape Dot { SQUARE [] }";
    assert_eq!(parse(text).draw(&tight()).unwrap().shapes(), 2000);
}

#[test]
fn painting_and_stroking_stay_within_the_memory() {
    let mut options = tight();
    (options.width, options.height) = (3000, 3000);
    for command in ["FILL", "STROKE(0.5, CF::RoundJoin)"] {
        let text =
            format!("path Main {{ loop 150000 [r 170] CURVETO(1, 1, 9, 0, 0, 9) {command} [] }}");
        options.max_work = u64::MAX;
        assert_eq!(failure(&text, &options).kind(), ErrorKind::Memory, "{command}");
    }
}

#[test]
fn a_size_near_zero_is_a_wrong_setting() {
    for setting in
        ["CF::Size = [s 5e-324]", "CF::Size = [s 1e-310 1e-320]", "CF::Tile = [s 1e-320]"]
    {
        let error = failure(&format!("{setting} shape Main {{ SQUARE [] }}"), &tight());
        assert_eq!(error.kind(), ErrorKind::Setting, "{setting}");
    }
}

#[test]
fn the_time_limit_holds_while_reading() {
    let text = format!("shape Main {{ {} }}", "SQUARE [x 1] ".repeat(200_000));
    let error = cfdg::Loader::new().timeout(Duration::from_millis(1)).parse(&text).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Timeout);
}

/// A file whose first write takes this long.
struct Slow(Duration);

impl std::io::Write for Slow {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        std::thread::sleep(std::mem::take(&mut self.0));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// A still picture's limit counts from the start of the render, and passes here between expanding and
/// writing. An animation's counts only its calls, and passes in one of them.
#[test]
fn the_time_limit_holds_in_every_encoder() {
    const LIMIT: Duration = Duration::from_secs(2);
    let design = parse("shape Main { loop 3000 [r 7] SQUARE [x 0..9 hue 0..360 sat 1 b 1] }");
    let mut options = sized(600);
    options.timeout = Some(LIMIT);
    let formats = [
        Format::Png,
        Format::Svg,
        Format::Pdf,
        Format::Jpeg,
        Format::WebP,
        Format::Tiff,
        Format::Gif,
    ];
    let stills = formats.map(|format| (format, design.draw(&options).unwrap()));
    let reel = design.animate(&options, Animation::new(3)).unwrap();
    let waiting = design.animate(&options, Animation::new(3000)).unwrap();
    let slow = reel.write(Format::Apng, Slow(LIMIT), |_| {});
    assert_eq!(slow.unwrap_err().kind(), ErrorKind::Timeout);
    for (format, drawing) in stills {
        let error = drawing.write(format, std::io::sink()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Timeout, "{format:?}");
    }
    let error = reel.write(Format::Gif, std::io::sink(), |_| {}).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Timeout);
    assert!(waiting.frame(2).is_ok(), "the wait between two calls is no work");
}

#[test]
fn a_reel_works_again_after_a_cancel() {
    for text in ["shape Main { SQUARE [r frame()] }", "shape Main { loop 9 [x 1] SQUARE [] }"] {
        let options = sized(20);
        let reel = parse(text).animate(&options, Animation::new(3)).unwrap();
        let expected = reel.to_bytes(Format::Gif).unwrap();
        options.monitor.cancel();
        options.monitor.finish_early();
        assert_eq!(reel.frame(1).unwrap_err().kind(), ErrorKind::Cancelled);
        options.monitor.reset();
        assert!(reel.to_bytes(Format::Gif).unwrap() == expected, "{text}");
    }
}

#[test]
fn a_picture_says_when_the_maximum_of_shapes_cut_it_short() {
    let chain = "shape Main { SQUARE [r frame()] Main [x 1 s 0.9] }";
    for (text, max_shapes, expected) in [
        (chain.to_owned(), None, None),
        (chain.to_owned(), Some(5), Some(5)),
        (chain.replace("frame()", "1"), Some(5), Some(5)),
        (format!("{chain} CF::MaxShapes = 7"), None, Some(7)),
        (format!("{chain} CF::MaxShapes = 7"), Some(5000), None),
        // The last rule passes the maximum, and nothing is left out.
        ("shape Main { loop 9 [x 1] SQUARE [] }".to_owned(), Some(5), None),
    ] {
        let mut options = sized(50);
        options.max_shapes = max_shapes;
        let drawing = parse(&text).draw(&options).unwrap();
        let reel = parse(&text).animate(&options, Animation::new(2)).unwrap();
        let frame = reel.frame(2).unwrap();
        let cuts = [drawing.cut_short_at(), reel.cut_short_at(), frame.cut_short_at()];
        assert_eq!(cuts, [expected; 3], "{text}");
        let warning = expected.map(|most| {
            (
                Some(Topic::CutShort),
                format!("the design was cut short at the maximum of {most} shapes"),
            )
        });
        for found in [drawing.diagnostics(), reel.diagnostics(), frame.diagnostics()] {
            let found: Vec<_> = found.into_iter().map(|own| (own.topic, own.message)).collect();
            assert_eq!(found, warning.as_slice(), "{text}");
        }
    }
}

#[test]
fn a_limit_says_if_the_shapes_kept_growing() {
    let mut options = sized(200);
    (options.max_memory, options.max_disk) = (8 << 20, Some(0));
    for (text, grows) in [
        ("shape W rule { SQUARE [] W [y 1 s 1.002] } rule 0.1 { W [r 90] W [r -90] }", true),
        ("shape W { SQUARE [] W [r 1 s 1.000001] }", true),
        ("shape W { SQUARE [] W [r 1] }", false),
        ("shape V { W [s 1000] } shape W { SQUARE [] W [r 1 s 0.9999999] }", false),
    ] {
        let error = failure(text, &options);
        assert_eq!(error.kind(), ErrorKind::Memory, "{text}");
        assert_eq!(error.to_string().contains("kept growing"), grows, "{text}\n{error}");
    }
}

#[test]
fn a_picture_of_shapes_with_no_area_says_why_it_is_blank() {
    for (text, words) in [
        ("path A { MOVETO(0, 0) LINETO(1, 1) }", "`STROKE []`"),
        ("path A { MOVETO(0, 0) LINETO(1, 0) }", "`STROKE []`"),
        ("path A { MOVETO(0, 0) LINETO(0, 1) FILL [] }", "`STROKE []`"),
        ("path A { loop 3 [r 30] { MOVETO(0, 0) LINETO(1, 2) LINETO(3, 6) } }", "`STROKE []`"),
        ("path A { MOVETO(0, 0) LINETO(1, 1) STROKE(0) [] }", "both a width and a length"),
        ("shape A { SQUARE [[r 45 s 1 0]] }", "both a width and a length"),
        ("path A { MOVETO(0, 0) LINETO(1, 1) STROKE [] }", ""),
        ("path A { MOVETO(0, 0) LINETO(1, 1) LINETO(1, 0.9) }", ""),
        ("path A { MOVETO(0, 0) CURVETO(1, 1, 0, 1) }", ""),
    ] {
        let drawing = parse(text).draw(&sized(40)).unwrap();
        let said: String = drawing.diagnostics().iter().map(|own| format!("{own:#}")).collect();
        let is_blank = drawing.pixels().unwrap().to_rgba8().iter().all(|&byte| byte == 255);
        assert_eq!((is_blank, said.is_empty()), (!words.is_empty(), words.is_empty()), "{text}");
        assert!(said.contains(words), "{text}\n{said}");
    }
}

#[test]
fn the_maximum_of_shapes_is_looked_at_between_rules() {
    let design = parse("shape Main { loop 50 [x 1] SQUARE [] Main [y 1] }");
    let mut options = tight();
    options.max_shapes = Some(60);
    assert_eq!(design.draw(&options).unwrap().shapes(), 100);
    options.stop_after = Some(60);
    assert_eq!(design.draw(&options).unwrap().shapes(), 60);
}

#[test]
fn reaching_the_maximum_of_shapes_is_a_success() {
    let mut options = tight();
    options.max_shapes = Some(700);
    assert_eq!(
        parse("CF::MaxShapes = 5 shape Loop { SQUARE [] Loop [] }")
            .draw(&options)
            .unwrap()
            .shapes(),
        700
    );
}

#[test]
fn a_monitor_stops_a_render_in_any_stage() {
    let design = parse("shape Main { loop 1e15 [r 1] { loop 1e5 [] if (0) CIRCLE [] SQUARE [] } }");
    for is_cancelled in [false, true] {
        let options = sized(100);
        let outcome = std::thread::scope(|scope| {
            let render = scope.spawn(|| design.draw(&options));
            while !matches!(options.monitor.progress(), Progress::Expanding { finished: 1.., .. }) {
                std::thread::yield_now();
            }
            if is_cancelled {
                options.monitor.cancel()
            } else {
                options.monitor.finish_early()
            }
            render.join().unwrap()
        });
        if is_cancelled {
            assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
        } else {
            let drawing = outcome.unwrap();
            assert!(drawing.shapes() > 0);
            options.monitor.cancel();
            assert_eq!(drawing.pixels().unwrap_err().kind(), ErrorKind::Cancelled);
        }
    }
}

#[test]
fn a_stopped_render_gives_its_shapes_or_an_error_but_never_starts_again() {
    let design = parse("shape Main { loop 1e15 [r 1] SQUARE [x 1..99] }");
    let mut failures = 0;
    // At some of these stops, the disk has taken the first shapes and has no room for the last.
    for stop in (40_000..=80_000).step_by(8000) {
        let mut options = sized(100);
        (options.max_memory, options.max_disk) = (4 << 20, Some(2 << 20));
        options.threads = std::num::NonZeroUsize::new(1);
        options.monitor = cfdg::Monitor::with_listener(move |monitor, progress| {
            if matches!(progress, Progress::Expanding { finished, .. } if finished >= stop) {
                monitor.finish_early();
            }
        });
        match design.draw(&options) {
            Ok(drawing) => assert!(drawing.shapes() >= stop, "{} of {stop}", drawing.shapes()),
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::Memory);
                failures += 1;
            }
        }
    }
    assert!((1..6).contains(&failures), "{failures}");
}

#[test]
fn a_poster_needs_no_memory_for_its_pixels() {
    let mut options = tight();
    (options.width, options.height, options.threads) =
        (12_000, 12_000, std::num::NonZeroUsize::new(2));
    let drawing = parse("shape Main { CIRCLE [] }").draw(&options).unwrap();
    assert_eq!(drawing.pixels().unwrap_err().kind(), ErrorKind::Memory);
    drawing.write(Format::Png, std::io::sink()).unwrap();
}
