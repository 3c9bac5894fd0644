//! The painter against arithmetic on small shapes, and against tiny-skia on large ones.

use cfdg::Picture;
use tiny_skia::{
    BlendMode, Color, FillRule, LineCap, LineJoin, Paint, PathBuilder, Pixmap, Rect, Stroke,
    Transform,
};

use crate::support::{distance, parse, picture, pixel, pixels, sized, softened};

/// In pixels' worth of black.
fn ink(picture: &Picture) -> f64 {
    picture.to_rgba8().iter().step_by(4).map(|&red| f64::from(255 - red) / 255.0).sum()
}

/// One unit is one pixel, with the origin at the bottom left.
fn in_pixels(body: &str, paths: &str) -> Picture {
    picture(&format!(
        "startshape Main CF::Size = [s 100 x -50 -50] shape Main {{ {body} }} {paths}"
    ))
}

#[test]
fn each_pixel_gets_its_exact_share() {
    let found = in_pixels(
        "Box []",
        "path Box { MOVETO(10.25, 10.5) LINETO(12.75, 10.5) LINETO(12.75, 12) LINETO(10.25, 12) }",
    );
    let row = |y| [9, 10, 11, 12, 13].map(|x| 255 - pixel(&found, x, y)[0]);
    assert_eq!(
        [row(87), row(88), row(89), row(90)],
        [[0; 5], [0, 192, 255, 192, 0], [0, 96, 128, 96, 0], [0; 5]]
    );
}

#[test]
fn a_primitive_leaves_its_swollen_area_wherever_it_lies() {
    let polygon = |corners: f64| corners / 8.0 * pxfm::f_sin(std::f64::consts::TAU / corners);
    for size in [0.6, 1.5, 3.0, 7.0, 11.0, 30.0] {
        let corners = ((size / 2.0) as u32 + 8).next_multiple_of(8);
        for (name, area, swelling) in [
            ("SQUARE", 1.0, 0.8),
            ("TRIANGLE", 0.75f64.sqrt() / 2.0, 0.9),
            ("CIRCLE", polygon(corners.into()), 0.3),
        ] {
            let side = size * (1.0 + swelling / f64::max(size, 5.0));
            // Across the edges of blocks, strips and bands, at many angles.
            for step in 0..12 {
                let found = ink(&in_pixels(
                    &format!(
                        "{name} [x {} {} r {} s {size}]",
                        30.0 + f64::from(step) * 0.37,
                        46.0 + f64::from(step) * 0.93,
                        step * 31
                    ),
                    "",
                ));
                // Each pixel on the edge is rounded by up to one and a half of 255 steps.
                assert!(
                    (found - area * side * side).abs() < 1.5 / 255.0 * (4.0 + 4.0 * size),
                    "{name} of size {size}, step {step}: {found}"
                );
            }
        }
    }
}

#[test]
fn a_mirrored_shape_is_a_step_lighter() {
    let darkness = |flip| {
        255 - pixel(&in_pixels(&format!("SQUARE [x 50.5 49.5 s 0.5 {flip}]"), ""), 50, 50)[0]
    };
    // (0.5 · 1.16)² · 256 = 86.1
    assert_eq!([darkness(""), darkness("flip 0")], [87, 86]);
}

#[test]
fn shapes_far_larger_than_the_picture_keep_their_edges() {
    let half = ink(&in_pixels("SQUARE [x 50 0 s 200 100]", ""));
    // A curve is flattened to within half a pixel, here along 100 of them.
    let shapes = [
        "SQUARE [x 50 (50 - 5e8) s 1e9]",
        "CIRCLE [x 50 (50.25 - 5e8) s 1e9]",
        "Far [x 50 (50.4 - 1e9) s 1e9]",
    ];
    for (body, most) in shapes.into_iter().zip([3.0, 3.0, 50.0]) {
        let found = ink(&in_pixels(body, "path Far { MOVETO(-1, 0) CURVETO(1, 0, 0, 2) }"));
        assert!((found - half).abs() < most, "{body}: {found} against {half}");
    }
}

#[test]
fn scale_and_distance_from_the_origin_do_not_show() {
    let at = |place: &str| {
        picture(&format!(
            "startshape Main [{place}] shape Main {{ loop 9 [r 40 x 1] SQUARE [] Hook [] }} path Hook {{ CURVETO(2, 2, 2, 0) STROKE [] }}"
        ))
    };
    for place in ["s 1e-60", "s 1e60", "x 1e9 -1e9"] {
        assert!(crate::support::distance_between(&at(""), &at(place)) < 0.001, "{place}");
    }
}

fn white_pixmap(side: u32) -> Pixmap {
    let mut pixmap = Pixmap::new(side, side).unwrap();
    pixmap.fill(Color::WHITE);
    pixmap
}

fn assert_like(pixmap: &Pixmap, design: &str, most: f64) {
    let side = pixmap.width();
    let found = pixels(
        &parse(&format!(
            "CF::Size = [s {side}] startshape Main [x -{0} {0} flip 0] {design}",
            side / 2
        )),
        &sized(side),
    );
    let apart = distance(
        &softened(pixmap.data(), side as usize, true),
        &softened(&found.to_rgba8(), side as usize, false),
    );
    assert!(apart < most, "{design}: {apart}");
}

#[test]
fn large_fills_and_strokes_match_tiny_skias() {
    let lines =
        "MOVETO(30, 350) LINETO(200, 20) LINETO(370, 350) LINETO(-40, 120) LINETO(380, 140)";
    let curve = "CURVETO(60, 250, 300, 500, 100, 0)";
    let path = |has_curve| {
        let mut builder = PathBuilder::new();
        builder.move_to(30.0, 350.0);
        [(200.0, 20.0), (370.0, 350.0), (-40.0, 120.0), (380.0, 140.0)]
            .into_iter()
            .for_each(|(x, y)| builder.line_to(x, y));
        if has_curve {
            builder.cubic_to(300.0, 500.0, 100.0, 0.0, 60.0, 250.0);
        }
        builder.finish().unwrap()
    };
    for (rule, flag) in [(FillRule::Winding, ""), (FillRule::EvenOdd, "(CF::EvenOdd)")] {
        let mut pixmap = white_pixmap(400);
        pixmap.fill_path(&path(true), &Paint::default(), rule, Transform::identity(), None);
        assert_like(&pixmap, &format!("path Main {{ {lines} {curve} FILL{flag} [] }}"), 0.005);
    }
    let pens = [
        (LineJoin::MiterClip, LineCap::Butt, "CF::MiterJoin"),
        (LineJoin::Round, LineCap::Round, "CF::RoundJoin + CF::RoundCap"),
        (LineJoin::Bevel, LineCap::Square, "CF::BevelJoin + CF::SquareCap"),
    ];
    for (line_join, line_cap, flags) in pens {
        for (width, has_curve) in [(24.0, false), (24.0, true), (6.0, true)] {
            let mut pixmap = white_pixmap(400);
            pixmap.stroke_path(
                &path(has_curve),
                &Paint::default(),
                &Stroke { width, line_join, line_cap, ..Stroke::default() },
                Transform::identity(),
                None,
            );
            assert_like(
                &pixmap,
                &format!(
                    "path Main {{ {lines} {} STROKE({width}, {flags}) [] }}",
                    if has_curve { curve } else { "" }
                ),
                0.25 / f64::from(width),
            );
        }
    }
}

#[test]
fn every_blend_mode_matches_tiny_skias() {
    use BlendMode::*;
    let modes = [
        SourceOver, Clear, Xor, Plus, Multiply, Screen, Overlay, Darken, Lighten, ColorDodge,
        ColorBurn, HardLight, SoftLight, Difference, Exclusion,
    ];
    for (mode, depth) in modes.into_iter().flat_map(|mode| [(mode, 8), (mode, 16)]) {
        let name = if mode == SourceOver { "Normal".to_owned() } else { format!("{mode:?}") };
        let found = picture(&format!(
            "CF::ColorDepth = {depth} CF::Background = [hue 210 sat 0.75 b -0.2 a -0.2] shape Main {{ SQUARE [hue 30 sat 0.8 b 0.9 a -0.4 blend CF::{name}] }}"
        ));
        let (mut pixmap, mut paint) = (
            white_pixmap(1),
            Paint { blend_mode: mode, force_hq_pipeline: true, ..Paint::default() },
        );
        pixmap.fill(tiny_skia::Color::from_rgba(0.2, 0.5, 0.8, 0.8).unwrap());
        paint.set_color(tiny_skia::Color::from_rgba(0.9, 0.54, 0.18, 0.6).unwrap());
        pixmap.fill_rect(
            Rect::from_xywh(0.0, 0.0, 1.0, 1.0).unwrap(),
            &paint,
            Transform::identity(),
            None,
        );
        let (expected, found) = (pixmap.pixels()[0].demultiply(), pixel(&found, 50, 50));
        let expected = [expected.red(), expected.green(), expected.blue(), expected.alpha()];
        assert!(
            expected.iter().zip(found).all(|(expected, found)| expected.abs_diff(found) <= 3),
            "{name}: {found:?} against {expected:?}"
        );
    }
}

#[test]
fn a_channel_that_is_pushed_below_zero_is_clamped() {
    assert_eq!(pixel(&picture("shape Main { SQUARE [b 0.5 -1] }"), 50, 50), [0, 0, 0, 255]);
}

#[test]
fn the_box_of_a_curved_stroke_is_the_true_one() {
    let mut options = sized(200);
    (options.border, options.crop) = (0.0, true);
    // From (0, 0) up to 1 and down to (4, 0), half a unit thick with round caps: 4.5 by 1.5.
    let arch = parse("path Main { CURVETO(4, 0, 2, 2) STROKE(0.5, CF::RoundCap) [] }");
    assert_eq!(arch.draw(&options).unwrap().size(), (200, 68));
}

#[test]
fn repeats_of_a_tile_are_copies_of_it() {
    let (design, mut options) =
        (parse("CF::Tile = [s 2] shape Main { CIRCLE [x 0.8 0.3] }"), sized(40));
    let tile = pixels(&design, &options);
    options.tile = Some((3, 1));
    let wall = pixels(&design, &options);
    assert_eq!((wall.width(), wall.height()), (120, 40));
    assert!((0..120).all(|x| pixel(&wall, x, 14) == pixel(&tile, x % 40, 14)));
}
