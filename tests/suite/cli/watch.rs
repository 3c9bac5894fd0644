//! `cfdg watch`, and the server behind its live page and `cfdg test --review`.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use cfdg::golden::{Tolerance, Verdict, compare, read_picture};
use serde_json::{Value, json};

use super::{DOT, Desk};

/// A running command, and the lines that it prints on either stream.
struct Watcher(Child, Receiver<String>);

impl Watcher {
    fn start(desk: &Desk, line: &str) -> Self {
        Self::spawn(desk.command(&format!("watch {line}")))
    }

    fn spawn(mut command: Command) -> Self {
        let ((reader, writer), (sender, lines)) = (std::io::pipe().unwrap(), channel());
        let child = command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        std::thread::spawn(move || {
            BufReader::new(reader)
                .lines()
                .map_while(Result::ok)
                .try_for_each(|line| sender.send(line))
        });
        Self(child, lines)
    }

    /// The next line that holds these words.
    #[track_caller]
    fn until(&self, words: &str) -> String {
        std::iter::from_fn(|| self.1.recv_timeout(Duration::from_secs(30)).ok())
            .find(|line| line.contains(words))
            .unwrap_or_else(|| panic!("no `{words}`"))
    }

    /// The host and the port that it serves on.
    fn address(&self) -> String {
        self.until("Serving").split('/').nth(2).unwrap().to_owned()
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[test]
fn a_work_is_drawn_again_when_its_project_changes() {
    let project =
        |size| format!("[[work]]\nname = 'dot'\ndesign = 'a.cfdg'\nseed = 4\nsize = {size}");
    let desk = Desk::with(&[("a.cfdg", DOT), ("cfdg.toml", &project("20"))]);
    let watcher = Watcher::start(&desk, "--work dot --quality 5");
    watcher.until("the quality has no effect");
    watcher.until("Wrote dot.preview.png");
    desk.ok("--work dot --quality 5 once.png");
    assert!(desk.read("dot.preview.png") == desk.read("once.png"));

    desk.write("cfdg.toml", &project("true"));
    watcher.until("cfdg.toml:5:");
    watcher.until("Wrote");
    desk.write("cfdg.toml", &project("30"));
    watcher.until("Wrote");
    assert_eq!(desk.size_of("dot.preview.png"), (30, 30));
}

#[test]
fn a_watched_work_stays_with_its_project_file() {
    let project = |size| format!("[[work]]\ndesign = 'a.cfdg'\nsize = {size}");
    let desk = Desk::with(&[
        ("a.cfdg", DOT),
        ("cfdg.toml", &project(30)),
        ("in/a.cfdg", DOT),
        ("in/cfdg.toml", &project(20)),
    ]);
    let mut command = desk.command("watch --work a --serve --port 0 o.png");
    command.current_dir(desk.path("in"));
    let watcher = Watcher::spawn(command);
    let address = watcher.address();
    watcher.until("Wrote");
    std::fs::remove_file(desk.path("in/cfdg.toml")).unwrap();
    watcher.until("cannot read `cfdg.toml`");
    watcher.until("Wrote");
    assert_eq!(desk.size_of("in/o.png"), (20, 20));
    let mut page = TcpStream::connect(&address).unwrap();
    write!(page, "GET /state HTTP/1.1\r\nHost: {address}\r\nConnection: close\r\n\r\n").unwrap();
    assert!(std::io::read_to_string(page).unwrap().contains("cannot read `cfdg.toml`"));
}

#[test]
fn every_kind_of_save_redraws() {
    let row = |count: u32| format!("shape Row {{ loop {count} [x 1] SQUARE [r 0..90] }}");
    let desk = Desk::with(&[
        ("a.cfdg", "startshape Row import \"parts/row.cfdg\""),
        ("parts/row.cfdg", &row(2)),
    ]);
    let watcher = Watcher::start(&desk, "a.cfdg -s 40");
    watcher.until("2 shapes");
    let first = desk.read("a.png");

    desk.write("parts/row.cfdg", &row(3));
    watcher.until("3 shapes");
    desk.write("parts/new", &row(4));
    std::fs::rename(desk.path("parts/new"), desk.path("parts/row.cfdg")).unwrap();
    watcher.until("4 shapes");

    let last_good = desk.read("a.png");
    std::fs::remove_file(desk.path("parts/row.cfdg")).unwrap();
    watcher.until("no such file");
    assert!(desk.read("a.png") == last_good);

    // This render never ends, so only its cancelling lets the next one through.
    desk.write("parts/row.cfdg", "shape Row { SQUARE [] loop 1e6 [] if (0) CIRCLE [] Row [] }");
    watcher.until("never ends");
    desk.write("parts/row.cfdg", &row(2));
    watcher.until("2 shapes");
    assert!(desk.read("a.png") == first, "the variation stays");
}

#[test]
fn a_replaced_folder_and_a_late_import_redraw() {
    let row = |count: u32| format!("shape Row {{ loop {count} [x 1] SQUARE [] }}");
    let desk =
        Desk::with(&[("art/a.cfdg", &row(2)), ("next/a.cfdg", &row(3)), ("shelf/.keep", "")]);
    let watcher = Watcher::start(&desk, "art/a.cfdg out.png -s 40 -I shelf");
    watcher.until("2 shapes");
    std::fs::remove_dir_all(desk.path("art")).unwrap();
    std::fs::rename(desk.path("next"), desk.path("art")).unwrap();
    watcher.until("3 shapes");

    desk.write("art/a.cfdg", "startshape Row import \"parts/row.cfdg\"");
    watcher.until("no such file");
    desk.write("shelf/parts/row.cfdg", &row(4));
    watcher.until("4 shapes");
    desk.write("art/parts/row.cfdg", &row(5));
    watcher.until("5 shapes");
}

#[test]
fn a_change_that_keeps_the_length_and_the_time_redraws() {
    let desk = Desk::with(&[("a.cfdg", "shape Row { loop 2 [x 1] SQUARE [] }")]);
    let watcher = Watcher::start(&desk, "a.cfdg -s 40");
    watcher.until("2 shapes");
    let time = desk.path("a.cfdg").metadata().unwrap().modified().unwrap();
    let mut file = std::fs::File::options().write(true).open(desk.path("a.cfdg")).unwrap();
    file.write_all(b"shape Row { loop 7").and_then(|()| file.set_modified(time)).unwrap();
    watcher.until("7 shapes");
}

#[test]
fn no_request_ends_or_blocks_the_server() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    let watcher = Watcher::start(&desk, "a.cfdg --serve --port 0 -s 20");
    let address = watcher.address();
    let host = format!("Host: {address}\r\n");
    let requests = [
        format!("GET / HTTP/1.1\r\n{host}Content-Length: 18446744073709551615\r\n\r\n"),
        format!("GET / HTTP/1.1\r\n{host}Transfer-Encoding: chunked\r\n\r\nffffffffffffffff\r\n"),
        format!("GET /{} HTTP/1.1\r\n\r\n", "a".repeat(200_000)),
        "\0\u{ff}\r\n\r\n".to_owned(),
        "GET / HT".to_owned(),
    ];
    let _left_open = requests.map(|request| {
        let mut stream = TcpStream::connect(&address).unwrap();
        let _ = stream.write_all(request.as_bytes());
        stream
    });
    assert_eq!(ask(&address, "GET /state", &host).0, 200);
}

/// Sends a request. `headers` ends each line.
fn send(address: &str, request: &str, headers: &str) -> TcpStream {
    let mut stream = TcpStream::connect(address).unwrap();
    write!(stream, "{request} HTTP/1.0\r\n{headers}\r\n").unwrap();
    stream
}

/// The head and the body of an answer.
fn receive(mut stream: TcpStream) -> (String, Vec<u8>) {
    let mut head = Vec::new();
    stream.read_to_end(&mut head).unwrap();
    let body = head.split_off(head.windows(4).position(|end| end == b"\r\n\r\n").unwrap() + 4);
    (String::from_utf8(head).unwrap(), body)
}

/// The status and the body of the answer to a request.
fn ask(address: &str, request: &str, headers: &str) -> (u16, Vec<u8>) {
    let (head, body) = receive(send(address, request, headers));
    (head[9..12].parse().unwrap(), body)
}

/// The header that a browser would send through a forwarded port.
const FORWARDED: &str = "Host: localhost:8000\r\n";

/// Waits until a job runs, or until it does not.
#[track_caller]
fn wait_for_job(address: &str, job: &str, runs: bool) {
    let is_as_wanted = |_| {
        std::thread::sleep(Duration::from_millis(20));
        (ask(address, &format!("GET /progress?job={job}"), FORWARDED).1 != b"null") == runs
    };
    assert!((0..1500).any(is_as_wanted), "{job}");
}

#[test]
fn the_page_may_ask_through_a_forwarded_port_and_no_other_page_may() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    let watcher = Watcher::start(&desk, "a.cfdg --serve --port 0 -s 20");
    let address = watcher.address();
    for (host, origin, status) in [
        ("localhost:8000", "http://localhost:8000", 200),
        ("127.0.0.1:8000", "http://localhost:8000", 200),
        ("[::1]:8000", "http://[::1]:8000", 200),
        ("LOCALHOST", "http://localhost", 200),
        ("localhost:8000", "http://localhost:8001", 403),
        ("localhost:8000", "null", 403),
        ("localhost.example:8000", "http://localhost.example:8000", 403),
        ("localhost:8000@other.example", "http://localhost:8000", 403),
    ] {
        let headers = format!("Host: {host}\r\nOrigin: {origin}\r\n");
        assert_eq!(ask(&address, "GET /state", &headers).0, status, "{headers}");
    }
    let (head, _) = receive(send(&address, "PUT /state", FORWARDED));
    assert!(head.starts_with("HTTP/1.1 405 Method Not Allowed\r\nDate: "), "{head}");
    assert!(head.contains(" GMT\r\n") && head.contains("\r\nAllow: GET, HEAD\r\n"), "{head}");
}

#[test]
fn drawing_ends_when_the_client_leaves_but_not_when_it_has_only_finished_sending() {
    let endless = "shape A { loop 1e15 [] { SQUARE [] loop 1e5 [] if (0) SQUARE [] } }";
    let desk = Desk::with(&[("a.cfdg", endless)]);
    let watcher = Watcher::start(&desk, "a.cfdg --serve --port 0 -s 20");
    let address = watcher.address();
    let patient = send(&address, "GET /picture?job=patient", FORWARDED);
    patient.shutdown(std::net::Shutdown::Write).unwrap();
    for query in ["", "&frame=2&frames=2"] {
        let leaving = send(&address, &format!("GET /picture?job=leaving{query}"), FORWARDED);
        wait_for_job(&address, "leaving", true);
        drop(leaving);
        wait_for_job(&address, "leaving", false);
    }
    ask(&address, "GET /stop?job=patient", FORWARDED);
    assert!(receive(patient).0.starts_with("HTTP/1.1 200 OK\r\n"));
}

#[test]
fn a_picture_gets_all_the_memory_if_it_needs_it() {
    let desk =
        Desk::with(&[("a.cfdg", "shape A { loop 400 [x 1] loop 400 [y 1] SQUARE [s 0.9] }")]);
    let flags = "-v A -s 20 -x 0.001 -j 1 --max-disk 0";
    desk.exits(5, &format!("{flags} --max-memory 5M a.cfdg a.png"));
    desk.ok(&format!("{flags} --max-memory 20M a.cfdg a.png"));
    let watcher =
        Watcher::start(&desk, &format!("a.cfdg --serve --port 0 {flags} --max-memory 20M"));
    let address = watcher.address();
    let at_once = ["", "?frame=2&frames=2", ""]
        .map(|query| send(&address, &format!("GET /picture{query}"), FORWARDED));
    let [first, frame, last] = at_once.map(receive);
    assert!(first.1 == desk.read("a.png") && last.1 == first.1, "{}", first.0);
    assert!(frame.0.starts_with("HTTP/1.1 200"), "{}", frame.0);
}

#[cfg(unix)]
#[test]
fn a_large_file_waits_in_the_temporary_folder_that_was_given() {
    let desk = Desk::with(&[("a.cfdg", "shape A { SQUARE [sat 1 b 1] }"), ("scratch/.keep", "")]);
    let mut command =
        desk.command("watch a.cfdg --serve --port 0 --max-memory 40M --temp-dir scratch");
    command.env("TMPDIR", desk.path("absent"));
    let watcher = Watcher::spawn(command);
    let (status, file) = ask(&watcher.address(), "GET /picture?size=1000&format=tiff", FORWARDED);
    assert!(status == 200 && file.len() > (40 << 20) / 16, "{status}: {} bytes", file.len());
}

#[test]
fn the_server_draws_what_the_page_asks_and_refuses_the_rest() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    let watcher = Watcher::start(&desk, "a.cfdg --serve --port 0 -v A -s 80x40");
    let address = watcher.address();
    assert!(address.starts_with("127.0.0.1:"));
    let host = format!("Host: {address}\r\n");
    let get = |path: &str| ask(&address, &format!("GET {path}"), &host);
    let json = |path: &str| serde_json::from_slice::<serde_json::Value>(&get(path).1).unwrap();

    assert_eq!(
        json("/state")["variables"],
        serde_json::json!([{ "name": "size_", "value": 1.0, "range": [0.5, 3.0] }])
    );
    let query = "?seed=oak&step=1&size=60&set.size_=2";
    let command = json(&format!("/recipe{query}"))["command"].as_str().unwrap().to_owned();
    assert_eq!(command.replace('\'', ""), "cfdg --seed oak-1 -s 60x30 -D size_=2 a.cfdg a.png");
    desk.run_printed(&command);
    assert!(get(&format!("/picture{query}")) == (200, desk.read("a.png")));
    // Every setting of one picture can be asked for by its name.
    let query = "?variation=F&size=1x2cm&dpi=100&crop=true&border=0&format=jpg&quality=40";
    desk.ok("-v F -s 1x2cm --dpi 100 -c -b 0 --quality 40 a.cfdg a.jpg");
    assert!(get(&format!("/picture{query}")) == (200, desk.read("a.jpg")));

    for query in [
        "like=a.png",
        "temp_dir=.",
        "definitions=k%3D1",
        "max_memory=9G",
        "size=A0&dpi=9999",
        "v=A,B",
        "crop=no",
        "size=9",
        "size=99999",
        "size=-1",
        "v=1A",
        "step=1e9",
        "format=mp4",
        "set.other=1",
        "set.size_=NaN",
        "set.size_=1%20import%20b.cfdg",
        "file=a.cfdg",
    ] {
        assert_eq!(get(&format!("/picture?{query}")).0, 400, "{query}");
    }
    ["/a.cfdg", "/../a.cfdg", "/picture/../a.cfdg"]
        .iter()
        .for_each(|path| assert_eq!(get(path).0, 404, "{path}"));
    assert_eq!(ask(&address, "POST /picture", &host).0, 405);
    for headers in [
        String::new(),
        "Host: other.example\r\n".to_owned(),
        format!("{host}Origin: http://other.example\r\n"),
        format!("{host}Sec-Fetch-Site: cross-site\r\n"),
    ] {
        assert_eq!(ask(&address, "GET /state", &headers).0, 403, "{headers}");
    }

    desk.write("a.cfdg", "shape Main { SQUARE }");
    assert!(json("/state?seen=1")["error"].as_str().unwrap().contains("1 | shape Main { SQUARE }"));
}

/// A live page's server, and a way to ask it for JSON.
struct Served(Watcher, String);

impl Served {
    fn start(desk: &Desk, line: &str) -> Self {
        let watcher = Watcher::start(desk, &format!("{line} --serve --port 0"));
        let address = watcher.address();
        Self(watcher, address)
    }

    fn get(&self, path: &str) -> (u16, Vec<u8>) {
        ask(&self.1, &format!("GET {path}"), FORWARDED)
    }

    #[track_caller]
    fn json(&self, path: &str) -> Value {
        let (_, body) = self.get(path);
        serde_json::from_slice(&body)
            .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&body)))
    }
}

#[test]
fn a_download_has_the_bytes_of_its_command() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    let served = Served::start(&desk, "a.cfdg -v A -s 30 --margin 2 --view 0.4,0.4,2 -a 3 -f 2");
    for (query, words, file) in [
        ("format=gif&frames=3&fps=5&morph=size_=1..2&bounce=true", "--bounce", "a.gif"),
        ("format=apng&frames=2&view=&margin=&fit=", "-s 30 -a 2 a.cfdg", "a.apng"),
        ("format=pdf&size=A6&dpi=20&fit=cover&view=0.5,0.4,3@40x20", "@40x20", "a.pdf"),
        ("generator=3.4.0&stop_after=1", "--generator 3.4.0", "a.png"),
    ] {
        let command = served.json(&format!("/recipe?{query}"))["command"].take();
        assert!(command.as_str().unwrap().contains(words), "{command}");
        desk.run_printed(command.as_str().unwrap());
        assert!(served.get(&format!("/picture?{query}")) == (200, desk.read(file)), "{query}");
    }
    let command = served.json("/recipe?format=prores&frames=2")["command"].take();
    assert!(command.as_str().unwrap().ends_with("a.mov --format prores"), "{command}");
    assert_eq!(served.get("/picture?format=gif&frames=2&frame=1").0, 400);
}

#[test]
fn a_save_ends_the_pictures_of_the_page_and_no_download() {
    let endless = "shape A { loop 1e15 [] { SQUARE [] loop 1e5 [] if (0) SQUARE [] } }";
    let desk = Desk::with(&[("a.cfdg", endless)]);
    let served = Served::start(&desk, "a.cfdg -s 20");
    let shown = send(&served.1, "GET /picture?job=a", &format!("{FORWARDED}Cfdg-Preview: 1\r\n"));
    let download = send(&served.1, "GET /picture?job=b", FORWARDED);
    ["a", "b"].iter().for_each(|job| wait_for_job(&served.1, job, true));
    desk.write("a.cfdg", "shape A {");
    assert!(receive(shown).0.starts_with("HTTP/1.1 409"));
    served.0.until("error");
    served.get("/stop?job=b");
    assert!(receive(download).0.starts_with("HTTP/1.1 200"));
}

#[test]
fn the_page_learns_what_drew_a_pixel_and_what_the_command_was_told() {
    let main = "CF::Size = [s 4]\r\nimport \"pièces/dot.cfdg\"\r\nk = 1\r\nshape A { Dot [x k] }";
    let dot = "\nshape Dot { CIRCLE [] }";
    let desk = Desk::with(&[("a.cfdg", &format!("startshape A {main}")), ("pièces/dot.cfdg", dot)]);
    let served = Served::start(&desk, "a.cfdg -s 40 -D k=1 -b 0 -j 1 --view 0.5,0.5,2");
    for query in ["view=&x=30", "view=&x=10&set.k=-1", "x=38", "view=&x=30&frame=2&frames=2"] {
        let hit = served.json(&format!("/shape?y=20&{query}"));
        let [own, above] = [0, 1].map(|index| &hit["calls"][index]);
        let found = json!([hit["shape"], own["caller"], own["line"], above["file"], above["line"]]);
        assert_eq!(found, json!(["CIRCLE", "Dot", 2, "a.cfdg", 4]), "{query}");
        assert_eq!(std::fs::read_to_string(own["path"].as_str().unwrap()).unwrap(), dot);
    }
    assert_eq!(served.json("/shape?x=0&y=0"), json!({ "shape": null, "calls": [] }));
    assert_eq!(served.get("/shape?x=40&y=0").0, 422);

    let state = served.json("/state");
    let work =
        json!({ "design": "a.cfdg", "size": [40, 40], "border": 0.0, "definitions": ["k=1"] });
    assert_eq!(state["work"], work);
    assert_eq!(json!([state["view"], state["isChanceGiven"]]), json!(["0.5,0.5,2@40x40", false]));
    assert!(state["generators"].as_array().unwrap().contains(&json!("3.4.0")));
    let (head, _) = receive(send(&served.1, "GET /", FORWARDED));
    assert!(head.contains("frame-ancestors vscode-webview: vscode-file:;"), "{head}");
}

#[test]
fn the_grid_gets_the_most_different_variations_and_the_most_alike() {
    let kinds = "shape A rule 3 { SQUARE [] } rule { CIRCLE [sat 1 b 1] }";
    let desk = Desk::with(&[("a.cfdg", kinds)]);
    let served = Served::start(&desk, "a.cfdg -s 20");
    let shapes = |route: &str| -> Vec<Value> {
        let picked = served.json(&format!("/{route}&among=16&count=2"));
        let shape = |own: &Value| {
            let seed = own["text"].as_str().unwrap();
            served.json(&format!("/shape?seed={seed}&x=10&y=10"))["shape"].take()
        };
        picked.as_array().unwrap().iter().map(shape).collect()
    };
    let different = shapes("different?seed=1");
    assert!(different.len() == 2 && different[0] != different[1], "{different:?}");
    let own = served.json("/shape?seed=1&x=10&y=10")["shape"].take();
    assert_eq!(shapes("alike?seed=1"), [own.clone(), own]);
    assert_eq!(served.get("/alike?among=1001").0, 400);
}

#[test]
fn the_recipe_of_a_dropped_picture_is_read() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    desk.ok("--seed oak -s 200 a.cfdg a.tiff");
    let served = Served::start(&desk, "a.cfdg");
    let post = |body: &[u8], length: usize| {
        let headers = format!("{FORWARDED}Content-Length: {length}\r\n");
        let mut stream = send(&served.1, "POST /info", &headers);
        stream.write_all(body).and_then(|()| stream.shutdown(std::net::Shutdown::Write)).unwrap();
        let (head, body) = receive(stream);
        format!("{} {}", &head[9..12], String::from_utf8_lossy(&body))
    };
    let picture = desk.read("a.tiff");
    assert!(post(&picture, picture.len()).starts_with(r#"200 {"version":1,"seed":"oak""#));
    assert!(post(b"text", 4).starts_with("422 error: cannot read the picture"));
    assert!(post(b"text", 5).starts_with("400"));
    assert!(post(b"", 1 << 30).starts_with("413"));
    assert_eq!(served.get("/info").0, 405);
}

#[test]
fn every_script_of_the_page_is_served() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    let served = Served::start(&desk, "a.cfdg");
    let joined = String::from_utf8(served.get("/page.js").1).unwrap();
    assert!(!joined.contains("\nimport ") && !joined.contains("\nexport "));
    for (folder, route) in [("live", "/"), ("viewer", "/viewer/")] {
        let folder = format!("{}/web/{folder}", env!("CARGO_MANIFEST_DIR"));
        for file in std::fs::read_dir(folder).unwrap() {
            let name = file.unwrap().file_name().into_string().unwrap();
            if name.ends_with(".js") {
                assert_eq!(served.get(&format!("{route}{name}")).0, 200, "{name}");
                assert!(joined.contains(&format!("modules[{name:?}] = ")), "{name}");
            }
        }
    }
}

/// A running `cfdg test --review` of the folder `in`, with what its page knows.
struct Reviewing {
    command: Watcher,
    address: String,
    /// The headers with which the page changes something.
    headers: String,
}

impl Reviewing {
    fn start(desk: &Desk, flags: &str) -> Self {
        let line = format!("test in --goldens gold --review --port 0 {flags}");
        let command = Watcher::spawn(desk.command(&line));
        let address = command.address();
        let page = String::from_utf8(ask(&address, "GET /", FORWARDED).1).unwrap();
        let token = page.split_once(" nonce=\"").unwrap().1.split('"').next().unwrap();
        Self { command, address, headers: format!("{FORWARDED}Cfdg-Review: {token}\r\n") }
    }

    /// The status and the text of the answer.
    fn post(&self, route: &str) -> (u16, String) {
        let (status, body) = ask(&self.address, &format!("POST {route}"), &self.headers);
        (status, String::from_utf8(body).unwrap())
    }

    fn exit_code(mut self) -> Option<i32> {
        self.command.0.wait().unwrap().code()
    }
}

const TURNED: &str = "shape Main { SQUARE [r 10..80 s 2 1] }";

#[test]
fn a_review_stores_what_it_showed_and_ends_when_all_is_accepted() {
    let desk = Desk::with(&[("in/a.cfdg", DOT), ("in/c.cfdg", TURNED), ("scratch/.keep", "")]);
    desk.ok("test in --goldens gold --update -s 30 -v A,B");
    desk.ok("test in --goldens gold --review").says("4 same");
    desk.write("in/a.cfdg", &DOT.replace("r 40", "r 41"));
    desk.write("in/b.cfdg", "shape Main { TRIANGLE [] }");
    std::fs::rename(desk.path("in/c.cfdg"), desk.path("in/d.cfdg")).unwrap();
    let review = Reviewing::start(&desk, "-s 30 --report report --temp-dir scratch");
    // Another run may write into the report's folder.
    desk.write("report/pictures/a@A.actual.png", "another");
    let (status, shown) = ask(&review.address, "GET /pictures/a%40A.actual.png", FORWARDED);
    assert_eq!(status, 200);
    std::fs::write(desk.path("shown.png"), shown).unwrap();
    for index in [0, 0, 1, 2, 3, 4] {
        let (status, text) = review.post(&format!("/accept?case={index}"));
        assert!(status == 200 && text.contains(&format!("Over\":{}", index == 4)), "{text}");
    }
    assert_eq!(review.exit_code(), Some(0));
    let [shown, stored] =
        ["shown.png", "gold/a@A.png"].map(|name| read_picture(desk.path(name)).unwrap());
    assert_eq!(compare(shown, stored, Tolerance::EXACT).verdict, Verdict::Same);
    desk.ok("test in --goldens gold --exact --strict").says("5 same");
    assert_eq!(desk.list("scratch"), [".keep"]);
}

#[test]
fn a_review_refuses_other_pages_and_what_has_changed_since() {
    let desk = Desk::with(&[("in/a.cfdg", DOT), ("in/b.cfdg", DOT)]);
    desk.ok("test in --goldens gold --update -s 30");
    ["in/a.cfdg", "in/b.cfdg"].iter().for_each(|name| desk.write(name, TURNED));
    let review = Reviewing::start(&desk, "");
    let Reviewing { address, headers, .. } = &review;
    let goldens = || ["gold/a.png", "gold/b.png"].map(|name| desk.read(name));
    let before = goldens();
    for (request, headers, status) in [
        ("GET /accept?case=0", headers.clone(), 405),
        ("POST /accept?case=0", FORWARDED.to_owned(), 403),
        ("POST /finish", format!("{FORWARDED}Cfdg-Review: earlier\r\n"), 403),
        ("POST /accept?case=0", format!("{headers}Origin: http://localhost:8001\r\n"), 403),
        ("POST /accept?case=x", headers.clone(), 400),
        ("POST /accept?case=2", headers.clone(), 409),
        ("GET /", "Host: other.example\r\n".to_owned(), 403),
        ("GET /pictures/../pictures/a.actual.png", headers.clone(), 404),
        ("GET /index.html", headers.clone(), 404),
    ] {
        assert_eq!(ask(address, request, &headers).0, status, "{request}\n{headers}");
    }
    assert!(goldens() == before);

    desk.write("in/a.cfdg", &TURNED.replace("80", "81"));
    desk.ok("test in/b.cfdg --goldens gold --update -s 40");
    let before = goldens();
    for (index, changed) in ["the design has changed", "the golden has changed"].iter().enumerate()
    {
        let (status, text) = review.post(&format!("/accept?case={index}"));
        assert!(status == 409 && text.contains(changed), "{text}");
    }
    assert_eq!(review.post("/finish").0, 200);
    assert_eq!(review.exit_code(), Some(1));
    assert!(goldens() == before);
}

#[test]
fn a_variable_says_whether_it_is_derived_and_whether_it_is_a_colour() {
    let text = "import colors.cfdg  petals = 6 // 3..12\n angle = 360 / petals  third = -1 / 3 \
                root = sqrt(2)  twice(n) = 2 * n  four = twice(2)  luck = rand_static(1, 2) \
                deep = let(k = 2; max(k, (petals)))  ink = 2792847  half = 0.5  my_ink = 7 \
                paper = 255 // colour\r\n my_rgb(n) = n \
                shape A { SQUARE [trans rgb( ink ) trans rgb(half) r my_rgb(my_ink)] }";
    let variables = cfdg::Design::parse(text).unwrap().variables();
    let names = |test: fn(&&cfdg::Variable) -> bool| -> Vec<_> {
        variables.iter().filter(test).map(|own| own.name.as_str()).collect()
    };
    assert_eq!(names(|own| own.is_derived), ["angle", "four", "luck", "deep"]);
    assert_eq!(names(|own| own.is_color), ["ink", "paper"]);
}
