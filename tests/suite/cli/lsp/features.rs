//! What depends on the files that are not open, and on what the editor can do.

use serde_json::{Value, json};

use super::{Editor, range};

const LIBRARY: &str = "shape Leaf { CIRCLE [] }";

impl Editor {
    /// The whole response to a request about a document.
    fn about(&mut self, method: &str, name: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": self.uri(name) });
        self.request(&format!("textDocument/{method}"), params)
    }

    fn rename(&mut self, name: &str, (line, character): (u32, u32), new: &str) -> Value {
        let position = json!({ "line": line, "character": character });
        self.about("rename", name, json!({ "position": position, "newName": new }))
    }
}

fn edit(line: u32, start: u32, end: u32, text: &str) -> Value {
    json!([{ "range": range(line, start, end), "newText": text }])
}

#[test]
fn a_rename_reaches_the_files_that_are_not_open_in_any_encoding() {
    let mut editor = Editor::with(&[
        ("parts/Lib.cfdg", LIBRARY),
        ("a/b/c/far.cfdg", "import @p \"../../../via.cfdg\"\r\n/*🌳*/ k = p::Leaf"),
        ("via.cfdg", "import \"parts/lib.cfdg\""),
        ("own.cfdg", "import colors.cfdg shape Leaf { } shape Bud { }"),
        (".old/hidden.cfdg", "import \"../via.cfdg\" k = Leaf"),
    ]);
    let text = "import via.cfdg\n/*é*/ k = Leaf";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin: Vec<u8> = text.chars().map(|c| c as u8).collect();
    for (name, bytes) in [("wide.cfdg", utf16), ("latin.cfdg", latin)] {
        std::fs::write(editor.desk.path(name), bytes).unwrap();
    }
    editor.open("parts/Lib.cfdg", &format!("\n{LIBRARY}"));
    let expected = json!({
        editor.uri("parts/Lib.cfdg"): edit(1, 6, 10, "Bud"),
        editor.uri("a/b/c/far.cfdg"): edit(1, 14, 18, "Bud"),
        editor.uri("wide.cfdg"): edit(1, 10, 14, "Bud"),
        editor.uri("latin.cfdg"): edit(1, 10, 14, "Bud"),
    });
    assert_eq!(editor.rename("parts/Lib.cfdg", (1, 7), "Bud")["result"]["changes"], expected);
    let warning = editor.wait_for(|message| message["method"] == "window/showMessage");
    let warning = warning["params"]["message"].as_str().unwrap();
    assert!(warning.contains("variation code") && warning.contains("latin.cfdg is not in UTF-8"));
    assert_eq!(editor.ask("references", "parts/Lib.cfdg", 1, 7).as_array().unwrap().len(), 4);

    editor.desk.write("new.cfdg", "import via.cfdg shape Bud { }");
    let refusal = editor.rename("parts/Lib.cfdg", (1, 7), "Bud")["error"].take();
    assert_eq!(refusal["message"], "`Bud` already names a shape, in line 1 of new.cfdg");
    editor.quit();
}

#[test]
fn workspace_symbols_are_of_all_files_as_they_are_now() {
    let mut editor =
        Editor::with(&[("deep/a.cfdg", "rule Leaf { } rule Leaf { }"), ("b.cfdg", "old = 1")]);
    editor.open("b.cfdg", "half = 1 CF::Looped = 1 shape Tree {");
    let names = |editor: &mut Editor, query: &str| {
        let found = editor.request("workspace/symbol", json!({ "query": query }))["result"].take();
        found.as_array().unwrap().iter().map(|own| own["name"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(names(&mut editor, ""), ["half", "Tree", "Leaf"]);
    assert_eq!(names(&mut editor, "lf"), ["half", "Leaf"]);
    editor.desk.write("deep/a.cfdg", "rule Loaf { }");
    assert_eq!(names(&mut editor, "lf"), ["half", "Loaf"]);
    editor.quit();
}

#[test]
fn an_editor_gets_only_what_it_can_do() {
    let able = json!({
        "workspace": { "workspaceEdit": { "documentChanges": true } },
        "textDocument": {
            "completion": { "completionItem": { "snippetSupport": true } },
            "signatureHelp": { "signatureInformation": { "parameterInformation": { "labelOffsetSupport": true } } },
            "rename": { "prepareSupport": true },
            "foldingRange": { "rangeLimit": 1 },
            "hover": { "contentFormat": ["plaintext"] },
        },
    });
    for (capabilities, is_able) in [(json!({}), false), (able, true)] {
        let mut editor = Editor::able_to(capabilities, &[]);
        let either = |plain: Value, able: Value| if is_able { able } else { plain };
        editor.open("a.cfdg", "shape É(n, m) {\nÉ(1, 2) []\n\n}\n// a\n// b");
        assert_eq!(
            editor.offer["renameProvider"],
            either(json!(true), json!({ "prepareProvider": true }))
        );
        let call = editor.ask("completion", "a.cfdg", 2, 0)[0].take();
        assert_eq!(
            call["textEdit"]["newText"],
            either(json!("É"), json!("É(${1:n}, ${2:m}) [$0]"))
        );
        assert_eq!(call["insertTextFormat"], either(Value::Null, json!(2)));
        let help = editor.ask("signatureHelp", "a.cfdg", 1, 5);
        assert_eq!(help["activeParameter"], 1);
        assert_eq!(
            help["signatures"][0]["parameters"][1]["label"],
            either(json!("m"), json!([11, 12]))
        );
        let folds = editor.ask("foldingRange", "a.cfdg", 0, 0);
        assert_eq!(folds.as_array().unwrap().len(), if is_able { 1 } else { 2 });
        let hover = editor.ask("hover", "a.cfdg", 0, 8)["contents"]["value"].take();
        assert_eq!(hover, either(json!("```cfdg\nn\n```"), json!("n")));
        let (uri, edits) = (editor.uri("a.cfdg"), edit(0, 8, 9, "k"));
        let versioned = json!([{ "textDocument": { "uri": uri, "version": 1 }, "edits": edits }]);
        let expected =
            either(json!({ "changes": { uri: edits } }), json!({ "documentChanges": versioned }));
        assert_eq!(editor.rename("a.cfdg", (0, 8), "k")["result"], expected);
        editor.quit();
    }
}

#[test]
fn columns_are_counted_in_an_encoding_that_the_editor_lists() {
    for (listed, chosen, width) in [
        (json!(["utf-8"]), "utf-8", 6),
        (json!(["utf-32"]), "utf-32", 2),
        (json!(["utf-8", "utf-16"]), "utf-16", 3),
    ] {
        let general = json!({ "general": { "positionEncodings": listed } });
        let mut editor = Editor::able_to(general, &[("lib.cfdg", &format!("/*🌳é*/{LIBRARY}"))]);
        assert_eq!(editor.offer["positionEncoding"], chosen);
        editor.open("a.cfdg", "import lib.cfdg shape A {\r\n/*é🌳*/Leaf [rotat 1] }");
        let (leaf, typo) = (width + 4, range(1, width + 10, width + 15));
        assert_eq!(editor.problems("a.cfdg")[0]["range"], typo);
        editor.change("a.cfdg", json!([{ "range": typo, "text": "r" }]));
        assert_eq!(editor.problems("a.cfdg"), [Value::Null; 0]);
        let tokens = editor.ask("semanticTokens/full", "a.cfdg", 0, 0)["data"].take();
        assert_eq!(tokens.as_array().unwrap()[20..28], [1, 0, leaf, 0, 0, 0, leaf, 4]);
        let expected = json!({
            editor.uri("a.cfdg"): edit(1, leaf, leaf + 4, "Bud"),
            editor.uri("lib.cfdg"): edit(0, leaf + 6, leaf + 10, "Bud"),
        });
        assert_eq!(editor.rename("a.cfdg", (1, leaf + 4), "Bud")["result"]["changes"], expected);
        editor.quit();
    }
}

#[test]
fn colours_chances_and_highlights_are_served() {
    let mut editor = Editor::with(&[]);
    editor.open("a.cfdg", "shape A\nrule 3 { A [b 1 s 0.5 sat 1] }\nrule { }");
    let (red, terms) =
        (json!({ "red": 1.0, "green": 0.0, "blue": 0.0, "alpha": 1.0 }), range(1, 12, 15));
    assert_eq!(
        editor.ask("documentColor", "a.cfdg", 0, 0),
        json!([{ "range": terms, "color": red }])
    );
    let blue = json!({ "red": 0, "green": 0, "blue": 1, "alpha": 1 });
    let picked =
        editor.about("colorPresentation", "a.cfdg", json!({ "range": terms, "color": blue }));
    assert_eq!(picked["result"][0]["textEdit"], edit(1, 12, 15, "hue 240 sat 1 b 1")[0]);
    assert_eq!(picked["result"][0]["additionalTextEdits"], edit(1, 21, 27, ""));
    let hints =
        editor.about("inlayHint", "a.cfdg", json!({ "range": range(2, 0, 8) }))["result"].take();
    assert_eq!(
        hints,
        json!([{ "position": range(2, 4, 4)["end"], "label": "25%", "paddingLeft": true }])
    );
    let expected =
        json!([{ "range": range(0, 6, 7), "kind": 3 }, { "range": range(1, 9, 10), "kind": 2 }]);
    assert_eq!(editor.ask("documentHighlight", "a.cfdg", 1, 9), expected);
    assert_eq!(editor.ask("prepareRename", "a.cfdg", 1, 9)["placeholder"], "A");
    editor.quit();
}

#[test]
fn what_no_design_uses_is_faded() {
    let library = "startshape A shape A { SQUARE [] }\nnear = 1\nfar = 2";
    let user = "import lib.cfdg startshape B shape B { A [s near] }";
    let mut editor = Editor::with(&[("lib.cfdg", library), ("user.cfdg", user)]);
    editor.open("lib.cfdg", library);
    let [unused] = &editor.problems("lib.cfdg")[..] else { panic!() };
    let shown = [&unused["range"], &unused["code"], &unused["tags"]];
    assert_eq!(shown, [&range(2, 0, 3), &json!("unused-variable"), &json!([1])]);
    let actions = editor.ask("codeAction", "lib.cfdg", 2, 1);
    let allowing = &actions[1]["edit"]["changes"][editor.uri("lib.cfdg")];
    assert_eq!(allowing, &edit(2, 0, 0, "// allow(unused-variable)\n"));

    editor.desk.write("user.cfdg", &user.replace("near", "near far"));
    let changes = json!([{ "uri": editor.uri("user.cfdg"), "type": 2 }]);
    editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
    assert_eq!(editor.problems("lib.cfdg"), [Value::Null; 0]);
    editor.quit();
}
