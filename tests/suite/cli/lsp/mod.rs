//! `cfdg lsp`, as an editor talks to it. `editors/neovim` has the test with a real editor.

mod features;

use std::io::{BufRead, BufReader, Read, Write};
use std::process::Child;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use super::Desk;

struct Editor {
    desk: Desk,
    server: Child,
    messages: Receiver<Value>,
    /// What has come while something else was waited for.
    unread: Vec<Value>,
    last_id: u32,
    /// The capabilities of the server.
    offer: Value,
}

impl Editor {
    fn with(files: &[(&str, &str)]) -> Self {
        Self::able_to(json!({}), files)
    }

    /// An editor with these capabilities, whose workspace is the desk.
    fn able_to(capabilities: Value, files: &[(&str, &str)]) -> Self {
        let desk = Desk::with(files);
        let mut server = desk.command("lsp --stdio").spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, messages) = channel();
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0
                && output.read_line(&mut header).unwrap() > 0
            {
                let mut body =
                    vec![
                        0;
                        header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap()
                    ];
                output.read_exact(&mut body).unwrap();
                let _ = sender.send(serde_json::from_slice(&body).unwrap());
                header.clear();
            }
        });
        let mut editor =
            Self { desk, server, messages, unread: Vec::new(), last_id: 0, offer: Value::Null };
        let params = json!({ "capabilities": capabilities, "rootUri": editor.uri("") });
        editor.offer = editor.request("initialize", params)["result"]["capabilities"].take();
        editor
    }

    /// The URI of a file on the desk. A name with a colon is a URI already.
    fn uri(&self, name: &str) -> String {
        if name.contains(':') {
            return name.to_owned();
        }
        let path = self
            .desk
            .path(name)
            .to_str()
            .unwrap()
            .replace('\\', "/")
            .replace(' ', "%20")
            .replace(':', "%3A");
        format!("file:///{}", path.trim_start_matches('/'))
    }

    fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    fn frame(&mut self, body: &[u8]) {
        self.write(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.frame(
            json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string().as_bytes(),
        );
    }

    fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(at) = self.unread.iter().position(&is_wanted) {
                return self.unread.remove(at);
            }
            self.unread.push(self.messages.recv_timeout(Duration::from_secs(120)).unwrap());
        }
    }

    fn send_request(&mut self, method: &str, params: Value) -> u32 {
        self.last_id += 1;
        self.frame(
            json!({ "jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params })
                .to_string()
                .as_bytes(),
        );
        self.last_id
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.send_request(method, params);
        self.wait_for(|message| message["id"] == id && message["method"].is_null())
    }

    fn ask(&mut self, method: &str, name: &str, line: u32, character: u32) -> Value {
        self.ask_with(method, name, (line, character), Value::Null)
    }

    fn ask_with(&mut self, method: &str, name: &str, at: (u32, u32), context: Value) -> Value {
        let at = json!({ "line": at.0, "character": at.1 });
        let params = json!({
            "textDocument": { "uri": self.uri(name) },
            "position": at,
            "range": { "start": at, "end": at },
            "context": context,
        });
        self.request(&format!("textDocument/{method}"), params)["result"].clone()
    }

    fn open(&mut self, name: &str, text: &str) {
        self.notify(
            "textDocument/didOpen",
            json!({ "textDocument": { "uri": self.uri(name), "version": 1, "text": text } }),
        );
    }

    fn change(&mut self, name: &str, changes: Value) {
        let document = json!({ "uri": self.uri(name), "version": 2 });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": changes }),
        );
    }

    /// The next problems that are published for a file.
    fn problems(&mut self, name: &str) -> Vec<Value> {
        let uri = self.uri(name);
        self.wait_for(|message| message["params"]["uri"] == uri)["params"]["diagnostics"]
            .as_array()
            .unwrap()
            .clone()
    }

    fn quit(mut self) {
        assert_eq!(self.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
        self.notify("exit", Value::Null);
        let output = self.server.wait_with_output().unwrap();
        assert_eq!(
            (output.status.code(), &*String::from_utf8_lossy(&output.stderr)),
            (Some(0), "")
        );
    }
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

#[test]
fn problems_follow_edits_in_utf16_with_cr_lf() {
    let mut editor = Editor::with(&[]);
    editor.open("a b.cfdg", "shape Main {\r\n/* 🌳 */ SQUARE [rotat 1]\r\n}");
    let problems = editor.problems("a b.cfdg");
    assert_eq!(
        (problems.len(), &problems[0]["range"], &problems[0]["severity"]),
        (1, &range(1, 17, 22), &json!(1))
    );
    let edits = editor.ask("codeAction", "a b.cfdg", 1, 19)[0]["edit"]["changes"]
        [editor.uri("a b.cfdg")]
    .clone();
    assert_eq!(edits, json!([{ "range": range(1, 17, 22), "newText": "rotate" }]));
    editor.change("a b.cfdg", json!([{ "range": range(1, 17, 22), "text": "rotate" }, { "range": range(1, 25, 999), "text": "]" }]));
    assert_eq!(editor.problems("a b.cfdg"), [Value::Null; 0]);
    assert_eq!(
        editor.ask("semanticTokens/full", "a b.cfdg", 0, 0)["data"].as_array().unwrap()[10..20],
        [1, 0, 8, 0, 0, 0, 9, 6, 6, 0]
    );
    editor.quit();
}

#[test]
fn unsaved_imports_count_and_check_their_importers_again() {
    let mut editor = Editor::with(&[("lib.cfdg", "import \"deep/new.cfdg\"")]);
    editor.open("main.cfdg", "import lib.cfdg\nshape Main { Leaf(1) [] }");
    assert!(
        editor.problems("main.cfdg")[0]["message"]
            .as_str()
            .unwrap()
            .starts_with("in lib.cfdg, line 1: cannot import")
    );
    editor.open("deep/new.cfdg", "\nshape Leaf(n) { CIRCLE [] }");
    assert!(editor.problems("main.cfdg").is_empty());
    let place = json!({ "uri": editor.uri("deep/new.cfdg"), "range": range(1, 6, 10) });
    assert_eq!(editor.ask("definition", "main.cfdg", 1, 14), json!([place]));
    let usage = json!({ "uri": editor.uri("main.cfdg"), "range": range(1, 13, 17) });
    assert_eq!(editor.ask("references", "deep/new.cfdg", 1, 7), json!([place, usage]));

    editor.change("deep/new.cfdg", json!([{ "text": "shape Leaf { CIRCLE [] }" }]));
    assert_eq!(editor.problems("main.cfdg")[0]["range"], range(1, 13, 20));
    editor.desk.write("lib.cfdg", "shape Leaf(n) { CIRCLE [] }");
    editor.notify(
        "workspace/didChangeWatchedFiles",
        json!({ "changes": [{ "uri": editor.uri("lib.cfdg"), "type": 2 }] }),
    );
    assert!(editor.problems("main.cfdg").is_empty());
    editor.quit();
}

#[test]
fn a_colon_opens_the_list_only_within_a_name() {
    let mut editor = Editor::with(&[]);
    let typed = json!({ "triggerKind": 2, "triggerCharacter": ":" });
    for (line, opens) in [
        ("switch (n) { case 1:", false),
        ("switch (n) { case n:", false),
        ("switch (n) { case (1 + 2):", false),
        ("switch (n) { case CF::Plus:", false),
        ("switch (n) { else:", false),
        ("SQUARE [blend CF:", true),
        ("SQUARE [blend CF::", true),
        ("switch (n) { case CF::", true),
    ] {
        editor.open("a.cfdg", &format!("n = 1 nn = 2 shape A {{\n{line}\n}}"));
        for context in [typed.clone(), Value::Null] {
            let list = editor.ask_with("completion", "a.cfdg", (1, line.len() as u32), context);
            assert_eq!(list != json!([]), opens, "{line}");
        }
    }
    editor.open("a.cfdg", "shape A { switch (1) {\ncase 1:\n} }");
    let asked = editor.ask_with("completion", "a.cfdg", (1, 7), json!({ "triggerKind": 1 }));
    assert!(asked.as_array().unwrap().iter().any(|item| item["label"] == "CIRCLE"));
    editor.quit();
}

#[test]
fn code_actions_are_of_the_kinds_that_were_asked_for() {
    let mut editor = Editor::with(&[]);
    editor.open("a.cfdg", "shape A { SQUARE [rotat 1] }");
    for (only, count) in [
        (json!(null), 1),
        (json!(["source", "quickfix"]), 1),
        (json!([""]), 1),
        (json!(["source.fixAll", "refactor"]), 0),
        (json!(["quickfix.other", "quick"]), 0),
    ] {
        let actions = editor.ask_with("codeAction", "a.cfdg", (0, 20), json!({ "only": only }));
        assert_eq!(actions.as_array().unwrap().len(), count, "{only}");
    }
    editor.quit();
}

#[test]
fn an_old_version_finds_its_imports_and_never_stands_for_the_file() {
    let mut editor = Editor::with(&[("my art/lib.cfdg", "shape Leaf { CIRCLE [] }")]);
    let [old, old_library] = ["a", "lib"].map(|name| {
        editor.uri(&format!("my art/{name}.cfdg")).replace("file://", "git:") + "?ref=a/b"
    });
    let text = "import lib.cfdg\nshape Main { Leaf [] }";
    editor.open(&old_library, "shape Leaf(n) { CIRCLE [] }");
    for name in [&old, "my art/a.cfdg", "vscode-vfs://host/art/a.cfdg", "zip:/none.zip/a.cfdg"] {
        editor.open(name, text);
        assert_eq!(editor.problems(name), [Value::Null; 0], "{name}");
    }
    assert_eq!(editor.ask("definition", &old, 1, 14)[0]["uri"], editor.uri("my art/lib.cfdg"));
    for name in [&old, "untitled:1"] {
        editor.open(name, "import none.cfdg\nshape Main { }");
        assert!(editor.problems(name)[0]["message"].as_str().unwrap().contains("cannot import"));
    }
    editor.quit();
}

#[test]
fn references_wait_for_the_designs_that_are_being_read() {
    let library = "shape Leaf { CIRCLE [] }";
    let filler: String = (0..2000).map(|at| format!("shape S{at} {{ SQUARE [x 1] }}\n")).collect();
    let mut editor = Editor::with(&[]);
    let count =
        |editor: &mut Editor| editor.ask("references", "lib.cfdg", 0, 7).as_array().unwrap().len();
    editor.open("lib.cfdg", library);
    editor.open("long.cfdg", &format!("import lib.cfdg\nshape S {{ Leaf [] }}\n{filler}"));
    assert_eq!(count(&mut editor), 2, "just after it is opened");
    editor.change("lib.cfdg", json!([{ "text": format!("{library} ") }]));
    assert_eq!(count(&mut editor), 2, "just after the library has changed");
    editor.change("long.cfdg", json!([{ "range": range(1, 10, 10), "text": "Leaf [] " }]));
    assert_eq!(count(&mut editor), 3, "just after it has changed itself");
    editor.quit();
}

#[test]
fn no_message_ends_the_server() {
    let mut editor = Editor::with(&[]);
    for body in [&b"{"[..], b"", b"\xff\xfe", "[".repeat(100_000).as_bytes()] {
        editor.frame(body);
        assert_eq!(editor.wait_for(|_| true)["error"]["code"], -32700);
    }
    for body in ["[]", "7", r#"{"id":1.5,"method":"shutdown"}"#, r#"{"id":9}"#] {
        editor.frame(body.as_bytes());
        assert_eq!(editor.wait_for(|_| true)["error"]["code"], -32600, "{body}");
    }
    editor.write(b"Content-Length: many\r\n\r\nnoise\r\n");
    assert_eq!(editor.request("textDocument/moniker", json!({}))["error"]["code"], -32601);
    assert_eq!(
        editor.request("textDocument/hover", json!({ "position": -1 }))["error"]["code"],
        -32602
    );
    assert_eq!(editor.ask("hover", "unopened.cfdg", 0, 0), Value::Null);
    for method in ["didOpen", "didChange", "didClose", "didSave"] {
        editor.notify(&format!("textDocument/{method}"), json!([{ "textDocument": 3 }]));
    }
    let half_a_pair = r#"{"method":"textDocument/didOpen","params":{"textDocument":{"uri":"untitled:1","text":"/*\ud83c*/ ?"}}}"#;
    editor.frame(half_a_pair.as_bytes());
    assert_eq!(editor.wait_for(|_| true)["params"]["diagnostics"][0]["range"], range(0, 6, 7));
    for (name, text) in [
        ("deep.cfdg", format!("k = {}", "(".repeat(100_000))),
        ("self.cfdg", "import self.cfdg\0".to_owned()),
    ] {
        editor.open(name, &text);
        assert!(!editor.problems(name).is_empty());
        assert!(editor.ask("completion", name, u32::MAX, u32::MAX).is_array());
    }
    editor.quit();
}

#[test]
fn a_slow_design_holds_up_no_other_and_can_be_cancelled() {
    let large = "shape Part { SQUARE [x 1 r 5 s 0.9 hue 3] }\n".repeat(500);
    let mut editor = Editor::with(&[("large.cfdg", &large)]);
    editor.open("slow.cfdg", &"import large.cfdg\n".repeat(9000));
    let waiting = editor.send_request(
        "textDocument/documentSymbol",
        json!({ "textDocument": { "uri": editor.uri("slow.cfdg") } }),
    );
    editor.open("quick.cfdg", "shape Quick { }");
    assert_eq!(editor.ask("documentSymbol", "quick.cfdg", 0, 0)[0]["name"], "Quick");
    editor.notify("$/cancelRequest", json!({ "id": waiting }));
    assert_eq!(
        editor.wait_for(|message| message["id"] == waiting)["error"]["code"],
        -32800,
        "it was still waiting"
    );
    editor.change("slow.cfdg", json!([{ "text": "shape Mended { }" }]));
    assert!(editor.problems("slow.cfdg").is_empty());
    editor.quit();
}

#[test]
fn the_end_of_the_input_without_a_shutdown_is_exit_code_1() {
    Desk::with(&[]).exits(1, "lsp");
}

#[test]
fn a_document_is_formatted_from_its_first_changed_line() {
    let mut editor = Editor::with(&[]);
    editor.open("a.cfdg", "k = 1\r\nm=2\r\nn=3 // 𝄞");
    let range =
        json!({ "start": { "line": 1, "character": 0 }, "end": { "line": 2, "character": 9 } });
    let edit = json!({ "range": range, "newText": "m = 2\r\nn = 3 // 𝄞\r\n" });
    assert_eq!(editor.ask("formatting", "a.cfdg", 0, 0), json!([edit]));
    editor.open("a.cfdg", "k = 1\n");
    assert_eq!(editor.ask("formatting", "a.cfdg", 0, 0), json!([]));
    editor.open("a.cfdg", "k=(1\n");
    assert_eq!(editor.ask("formatting", "a.cfdg", 0, 0), Value::Null);
}
