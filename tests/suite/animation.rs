//! Frames and films.

use std::io::Cursor;

use cfdg::{Animation, Format, Reel};

use crate::support::{parse, pixel, sized, softened};

/// Six cells in a row, 20 pixels each.
fn reel(settings: &str, body: &str, frames: u32) -> Reel {
    parse(&format!("CF::Size = [s 6 1 x -2.5] {settings} shape Main {{ {body} }}"))
        .animate(&sized(120), Animation::new(frames))
        .unwrap()
}

/// Each frame as a row of `#` and `.`.
fn cells(reel: &Reel, frames: u32) -> Vec<String> {
    let row = |number| {
        (0..6)
            .map(|cell| {
                if pixel(reel.frame(number).unwrap().pixels().unwrap(), 20 * cell + 10, 10)[0] < 128
                {
                    '#'
                } else {
                    '.'
                }
            })
            .collect()
    };
    (1..=frames).map(row).collect()
}

#[test]
fn a_design_without_time_grows_by_area() {
    assert_eq!(cells(&reel("", "loop 6 [x 1] SQUARE [s 0.9]", 4), 4)[2..], ["####..", "######"]);
    assert_eq!(
        cells(&reel("", "SQUARE [] loop 5 [x 1] SQUARE [x 1 s 0.2]", 2), 2),
        ["......", "######"]
    );
}

#[test]
fn shapes_live_from_birth_to_death() {
    let row = "loop 6 [x 1 time 1 1] SQUARE [s 0.9 time 0.1 -0.1]";
    assert_eq!(cells(&reel("CF::Time = [time 0 6]", row, 3), 3), ["##....", "..##..", "....##"]);
    assert_eq!(cells(&reel("", row, 2), 2), ["###...", "...###"]);
}

#[test]
fn frame_functions_expand_again_for_each_frame() {
    assert_eq!(
        cells(&reel("", "SQUARE [s 0.9 x (4 * frame())]", 3), 3),
        ["#.....", "..#...", "....#."]
    );
    assert_eq!(
        cells(&reel("CF::Looped = 1", "SQUARE [s 0.9 x (3 * frame())]", 3), 3),
        ["#.....", ".#....", "..#..."]
    );
    assert_eq!(
        cells(&reel("CF::Time = [time 0 4]", "SQUARE [s 0.9 x ftime() time 0 ∞]", 2), 2),
        [".#....", "...#.."]
    );
}

#[test]
fn one_framing_holds_all_frames() {
    let reel = parse("shape Main { SQUARE [x (9 * frame())] }")
        .animate(&sized(120), Animation::new(2))
        .unwrap();
    let dark = |number, x| pixel(reel.frame(number).unwrap().pixels().unwrap(), x, 60)[0] == 0;
    assert_eq!([dark(1, 18), dark(1, 102), dark(2, 18), dark(2, 102)], [true, false, false, true]);
}

#[test]
fn one_frame_is_exactly_that_of_the_whole_run() {
    let tree = "rule 9 { SQUARE [hue 0..90 sat 1 b 1 a -0.3 EXTRA] Main [y 0.9 r -8..8 s 0.97] } rule { Main [r 25 s 0.8] Main [r -25 s 0.8] }";
    for (extra, zoom) in [
        ("", false),
        ("", true),
        ("z 0..1", false),
        ("time 0..1 0..1", false),
        ("r (90 * frame())", false),
    ] {
        let mut animation = Animation::new(13);
        animation.zoom = zoom;
        let reel = parse(&format!("shape Main {}", tree.replace("EXTRA", extra)))
            .animate(&sized(150), animation)
            .unwrap();
        let bytes = |drawing: &cfdg::Drawing| {
            let mut bytes = Vec::new();
            drawing.write(Format::Png, &mut bytes).map(|()| bytes)
        };
        let mut seen = Vec::new();
        let take = |number, whole: Vec<u8>| {
            bytes(&reel.frame(number)?).map(|alone| seen.push((number, alone == whole)))
        };
        reel.for_each(&(1..=13).collect::<Vec<_>>(), |_, drawing| bytes(drawing), take).unwrap();
        assert_eq!(
            seen,
            (1..=13).map(|number| (number, true)).collect::<Vec<_>>(),
            "{extra} {zoom}"
        );
    }
}

fn film(reel: &Reel, format: Format) -> Cursor<Vec<u8>> {
    let mut bytes = Vec::new();
    reel.write(format, &mut bytes, |_| {}).unwrap();
    Cursor::new(bytes)
}

#[test]
fn an_apng_holds_every_frame_exactly() {
    let reel = reel("CF::Alpha = 1", "loop 6 [x 1] CIRCLE [hue 0..360 sat 1 b 1]", 5);
    let mut reader = png::Decoder::new(film(&reel, Format::Apng)).read_info().unwrap();
    assert_eq!(
        reader.info().animation_control.map(|control| (control.num_frames, control.num_plays)),
        Some((5, 0))
    );
    for number in 1..=5 {
        let mut frame = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut frame).unwrap();
        assert_eq!(
            reader.info().frame_control.map(|control| (control.delay_num, control.delay_den)),
            Some((1, 15))
        );
        assert!(frame == reel.frame(number).unwrap().pixels().unwrap().to_rgba8());
    }
}

#[test]
fn a_shape_born_as_a_frame_ends_is_zoomed_to_from_the_next() {
    let first_frame = |birth: f64| {
        let text = format!(
            "CF::Time = [time 0 2] shape Main {{ SQUARE [time 0 1] SQUARE [x 9 time {birth} 1 a -1] }}"
        );
        let mut animation = Animation::new(2);
        animation.zoom = true;
        parse(&text)
            .animate(&sized(100), animation)
            .unwrap()
            .frame(1)
            .unwrap()
            .pixels()
            .unwrap()
            .clone()
    };
    assert_eq!(first_frame(1.0), first_frame(1.5));
    assert_ne!(first_frame(1.0), first_frame(0.5));
}

#[test]
fn a_gif_loops_keeps_its_pace_and_its_colours() {
    let reel = reel(
        "CF::Background = [hue 40 sat 0.13]",
        "loop 400 [x 0.012] CIRCLE [y -0.3..0.3 s 0.25 hue 0..360 sat 0.8 b 0.9 a -0.5]",
        15,
    );
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let decoder = options.read_info(film(&reel, Format::Gif)).unwrap();
    assert_eq!(decoder.repeat(), gif::Repeat::Infinite);
    let frames: Vec<gif::Frame> = decoder.into_iter().map(Result::unwrap).collect();
    assert_eq!((frames.len(), frames.iter().map(|frame| frame.delay).sum::<u16>()), (15, 100));
    let expected = reel.frame(15).unwrap().pixels().unwrap().to_rgba8();
    assert_eq!(frames[14].buffer[..4], expected[..4], "the background is exact");
    // Dithering is right on average, so the eye's blur is part of the measure.
    let [expected, found] = [&expected[..], &frames[14].buffer]
        .map(|rgba| softened(rgba, frames[14].width.into(), false));
    let error =
        expected.iter().zip(&found).map(|(expected, found)| (expected - found).abs()).sum::<f64>()
            / found.len() as f64;
    assert!(error < 2.5, "the mean error is {error}");
}

#[test]
fn a_gif_has_one_palette_and_its_still_parts_stay_still() {
    let body = "loop i = 120 [x 0.05] SQUARE [x -0.5 s 0.06 1 hue (3 * i) sat 0.7 b (1 - i / 300)]
                loop 40 [hue 9] CIRCLE [x (frame() + rand(0.5)) y -0.4..0.4 s 0.3 sat 1 b 1 a -0.5]";
    let decoder =
        gif::DecodeOptions::new().read_info(film(&reel("", body, 4), Format::Gif)).unwrap();
    let mut screen = vec![0; 120 * 20];
    let mut right_halves = Vec::new();
    for frame in decoder.into_iter().map(Result::unwrap) {
        assert!(frame.palette.is_none());
        let is_drawn = |&(_, &index): &(usize, &u8)| Some(index) != frame.transparent;
        for (at, &index) in frame.buffer.iter().enumerate().filter(is_drawn) {
            let width = usize::from(frame.width);
            screen[(usize::from(frame.top) + at / width) * 120
                + usize::from(frame.left)
                + at % width] = index;
        }
        right_halves
            .push(screen.chunks(120).flat_map(|row| row[60..].to_vec()).collect::<Vec<_>>());
    }
    assert_eq!(right_halves.len(), 4);
    assert!(right_halves.iter().all(|half| *half == right_halves[0]));
}

#[test]
fn a_gif_lasts_as_long_as_asked_or_warns() {
    let design = parse("shape Main { loop 6 [x 1] SQUARE [] }");
    for fps in [1, 7, 24, 30, 50, 51, 100] {
        let mut animation = Animation::new(fps.into());
        animation.fps = fps;
        let reel = design.animate(&sized(20), animation).unwrap();
        let frames = gif::DecodeOptions::new().read_info(film(&reel, Format::Gif)).unwrap();
        let delays: Vec<u16> = frames.into_iter().map(|frame| frame.unwrap().delay).collect();
        assert!(delays.iter().all(|&delay| delay >= 2), "viewers slow a shorter delay down");
        let has_warning = reel.diagnostics().iter().any(|warning| warning.message.contains("GIF"));
        assert_eq!(
            (delays.iter().sum::<u16>() == 100, has_warning),
            (fps <= 50, fps > 50),
            "{fps}"
        );
    }
}
