//! `cfdg watch`, and the server of its live page.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Child;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use super::{DOT, Desk};

/// A running `cfdg watch`, and the lines that it prints on either stream.
struct Watcher(Child, Receiver<String>);

impl Watcher {
    fn start(desk: &Desk, line: &str) -> Self {
        let ((reader, writer), (sender, lines)) = (std::io::pipe().unwrap(), channel());
        let child = desk
            .command(&format!("watch {line}"))
            .stdout(writer.try_clone().unwrap())
            .stderr(writer)
            .spawn()
            .unwrap();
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
}

impl Drop for Watcher {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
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
    let address = watcher
        .until("Serving")
        .trim_start_matches("Serving http://")
        .trim_end_matches('/')
        .to_owned();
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

/// The status and the body. `headers` ends each line.
fn ask(address: &str, request: &str, headers: &str) -> (u16, Vec<u8>) {
    let (mut stream, mut response) = (TcpStream::connect(address).unwrap(), Vec::new());
    write!(stream, "{request} HTTP/1.0\r\n{headers}\r\n").unwrap();
    stream.read_to_end(&mut response).unwrap();
    let body = response.windows(4).position(|end| end == b"\r\n\r\n").unwrap() + 4;
    (str::from_utf8(&response[9..12]).unwrap().parse().unwrap(), response[body..].to_vec())
}

#[test]
fn the_server_draws_what_the_page_asks_and_refuses_the_rest() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    let watcher = Watcher::start(&desk, "a.cfdg --serve --port 0 -v A -s 80x40");
    let address = watcher
        .until("Serving")
        .trim_start_matches("Serving http://")
        .trim_end_matches('/')
        .to_owned();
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

    for query in [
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
