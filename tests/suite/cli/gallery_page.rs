//! What a gallery's page holds. `tests/browser` drives it in a browser.

use cfdg::gallery::Gallery;
use cfdg::{Inputs, Work};

use super::{DOT, Desk};

#[test]
fn folders_above_the_inputs_stay_off_the_page_and_sources_can() {
    let desk = Desk::with(&[
        ("client/art/a.cfdg", &format!("// recipe of the house\nimport part.cfdg\n{DOT}")),
        ("client/art/bad.cfdg", "import wrong.cfdg shape { // recipe of the house"),
        ("client/art/worse.cfdg", "import wrong.cfdg"),
        ("vault/part.cfdg", "k = 1"),
        ("vault/wrong.cfdg", "shape {"),
    ]);
    let [art, file, vault] = ["client/art", "client/art/a.cfdg", "vault"]
        .map(|name| desk.path(name).display().to_string());
    for (code, input) in [(1, art.as_str()), (1, "client/art"), (0, &file)] {
        desk.exits(code, &format!("batch '{input}' -I '{vault}' --out out -s 20"));
        let page = desk.text("out/index.html");
        let body = page.split_once("<title>").unwrap().1;
        let (head, body) =
            (body.split_once("<style>").unwrap().0, body.split_once("<body>").unwrap().1);
        assert!(body.contains("recipe of the house") && body.contains("-I IMPORTS"));
        for hidden in ["client", "vault", ".tmp"] {
            assert!(!head.contains(hidden) && !body.contains(hidden), "`{hidden}` is in\n{body}");
        }
    }
    desk.exits(1, "batch client/art -I vault --out out -s 20 --no-source --title '<Mine>'");
    assert!(desk.text("out/index.html").contains("<h1>&lt;Mine&gt;</h1>"));
    for file in ["out/index.html", "out/manifest.json"] {
        assert!(!desk.text(file).contains("of the house"), "{file}");
    }
}

#[test]
fn equal_variations_fold_and_labels_are_short() {
    let still = "turn = 10 shape Main { SQUARE [r turn] }";
    let desk = Desk::with(&[("random.cfdg", DOT), ("still.cfdg", still)]);
    desk.ok("batch . --out out -s 60 --variations 3 --sweep turn=10..24:4");
    let page = desk.text("out/index.html");
    assert_eq!(page.matches("<a class=\"card\"").count(), 3 + 4);
    assert!(page.contains(">turn = 14.67<") && page.contains(">A, B, C<"));
    assert!(desk.path("out/still@C@turn=14.6666666667.png").exists());
}

#[test]
fn works_keep_their_order_and_their_words_stay_text() {
    let desk = Desk::with(&[("dot.cfdg", DOT), ("blank.cfdg", "shape Main { SQUARE [b 1] }")]);
    let mut gallery = Gallery::new(Inputs::default(), desk.path("out"));
    for (name, design) in [("zeal", "dot.cfdg"), ("arch", "blank.cfdg")] {
        let mut work = Work::new(desk.path(design));
        work.name = Some(name.to_owned());
        [work.title, work.credit, work.description] =
            ["title", "credit", "words"].map(|what| Some(format!("<i>\"{name} {what}")));
        gallery.works.push(work);
    }
    (gallery.options.width, gallery.options.height) = (20, 20);
    gallery.description = Some("<i>\"Winter".to_owned());
    gallery.url = Some("https://example.org/art/index.html".to_owned());
    gallery.render(|_, _| {}).unwrap();

    let page = desk.text("out/index.html");
    assert!(!page.contains("<i>") && !page.contains(".tmp"), "{page}");
    let mut rest = page.as_str();
    for part in [
        "property=\"og:description\" content=\"&lt;i&gt;&quot;Winter\"",
        "property=\"og:url\" content=\"https://example.org/art/\"",
        "property=\"og:image\" content=\"https://example.org/art/zeal.png\"",
        ">&lt;i&gt;&quot;Winter<",
        ">&lt;i&gt;&quot;zeal title<",
        ">&lt;i&gt;&quot;zeal credit<",
        ">&lt;i&gt;&quot;zeal words<",
        "data-warnings=",
        ">&lt;i&gt;&quot;arch title<",
        ">1 warning<",
    ] {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("`{part}` is not next in\n{rest}")).1;
    }
}

#[test]
fn a_preview_is_made_mended_and_removed_with_its_picture_unless_it_is_edited() {
    let desk = Desk::with(&[("a.cfdg", "shape Main { SQUARE [r 20] }")]);
    let (line, preview) =
        ("batch a.cfdg --out out --format tiff", "out/_gallery/a.tiff.preview.webp");
    desk.ok(&format!("{line} -s 260"));
    assert_eq!(image::image_dimensions(desk.path(preview)).unwrap(), (260, 260));
    assert!(desk.text("out/index.html").contains("content=\"_gallery/a.tiff.preview.webp\""));
    desk.ok(&format!("{line} -s 260")).says("1 unchanged");
    std::fs::remove_file(desk.path(preview)).unwrap();
    desk.ok(&format!("{line} -s 260"));

    let whole = desk.read(preview);
    std::fs::write(desk.path(preview), [&whole[..], b"mine"].concat()).unwrap();
    desk.exits(2, &format!("{line} -s 20")).says("preview.webp");
    std::fs::write(desk.path(preview), whole).unwrap();
    desk.ok(&format!("{line} -s 20"));
    assert!(!desk.path(preview).exists());

    desk.ok(&format!("{line} -s 260"));
    desk.ok("batch a.cfdg --out out -s 260 --prune");
    assert_eq!(desk.list("out/_gallery"), ["a.png.json", "a.png.thumb.webp"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_page_that_is_larger_than_the_memory_limit_is_written_within_it() {
    let desk = Desk::with(&[]);
    // Each quotation mark takes six bytes on the page.
    let design = format!("{DOT}\n// {}", "\"".repeat(46_000));
    (0..200).for_each(|number| desk.write(&format!("in/{number}.cfdg"), &design));
    let mut run =
        desk.command("batch in --out out -q -s 16 -j 1 --max-memory 30M").spawn().unwrap();
    let mut peak_kilobytes = 0;
    while run.try_wait().unwrap().is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", run.id())).unwrap();
        let peak = status.split_whitespace().skip_while(|&word| word != "VmHWM:").nth(1);
        peak_kilobytes = peak.map_or(peak_kilobytes, |number| number.parse().unwrap());
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    assert!(run.wait().unwrap().success());
    let page_kilobytes = desk.path("out/index.html").metadata().unwrap().len() >> 10;
    assert!(page_kilobytes > 50 << 10, "{page_kilobytes} KB");
    assert!((1..45 << 10).contains(&peak_kilobytes), "{peak_kilobytes} KB");
}
