//! How long an editor waits after a keystroke in a design of 1,000 lines, through `cfdg lsp`: for
//! the problems, and for the answers that it asks for after each key.

use std::error::Error;
use std::io::{BufRead, BufReader, Read};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::Instant;

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

const URI: &str = "file:///keystroke.cfdg";
const TYPED: &str = "loop i = 3 [r 120] Branch7(depth -- 1) [y (i * step7) hue 10..20 sat 0.5] ";

/// What an editor asks as the key goes down.
const AT_ONCE: [&str; 2] = ["completion", "signatureHelp"];
/// What it asks when the typing pauses.
const LATER: [&str; 7] = [
    "semanticTokens/full",
    "inlayHint",
    "documentColor",
    "foldingRange",
    "documentHighlight",
    "documentSymbol",
    "codeAction",
];

/// A hundred shapes of ten lines each.
fn design() -> String {
    let shape = |n: usize| {
        format!(
            "step{n} = 0.1 * {n} + 1
bend{n}(k) = sin(k * 12) * 4 + step{n}
shape Branch{n}(natural depth)
rule 3 {{
  loop i = 4 [r 90] CIRCLE [x (i / 2) s 0.4 hue (depth * 3) sat 0.7 b 0.9]
  if (depth > 0) Branch{}(depth -- 1) [y step{n} r bend{n}(depth) s 0.97]
}}
rule {{
  SQUARE [r -5..5 s 0.3 1.2 b 0.1]
}}
",
            (n + 1) % 100
        )
    };
    (0..100).map(shape).collect()
}

/// The command, as an editor runs it.
struct Server {
    child: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Server {
    fn start() -> Result<Self, Box<dyn Error>> {
        let mut child = Command::new(env!("CARGO_BIN_EXE_cfdg"))
            .arg("lsp")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let input = child.stdin.take().ok_or("no standard input")?;
        let output = BufReader::new(child.stdout.take().ok_or("no standard output")?);
        Ok(Self { child, input, output })
    }

    /// Sends messages that each get exactly one in return, and gives the time until the last has
    /// come. Parsing them is the editor's work, and is not counted.
    fn milliseconds(&mut self, messages: Vec<Message>) -> Result<f64, Box<dyn Error>> {
        let start = Instant::now();
        messages.iter().try_for_each(|message| message.write(&mut self.input))?;
        let bodies: Vec<_> = messages.iter().map(|_| self.read()).collect::<Result<_, _>>()?;
        let elapsed = start.elapsed();
        for body in bodies {
            if let Some(error) = serde_json::from_slice::<Value>(&body)?.get("error") {
                return Err(error.to_string().into());
            }
        }
        Ok(elapsed.as_secs_f64() * 1000.0)
    }

    /// The body of the next message.
    fn read(&mut self) -> Result<Vec<u8>, Box<dyn Error>> {
        let mut header = String::new();
        self.output.read_line(&mut header)?;
        self.output.read_line(&mut header)?;
        let length =
            header.trim().strip_prefix("Content-Length: ").ok_or("the server has ended")?;
        let mut body = vec![0; length.parse()?];
        self.output.read_exact(&mut body)?;
        Ok(body)
    }
}

/// A request about the cursor, or about the sixty lines around it.
fn request(method: &str, cursor: &Value) -> Message {
    let [start, end] = [474, 534].map(|line| json!({ "line": line, "character": 0 }));
    let params = json!({
        "textDocument": { "uri": URI },
        "position": cursor,
        "range": { "start": start, "end": end },
    });
    Request::new(method.to_owned().into(), format!("textDocument/{method}"), params).into()
}

fn print_row(name: &str, mut times: Vec<f64>) {
    times.sort_by(f64::total_cmp);
    let [median, most, worst] =
        [50, 95, 100].map(|percent| times[(times.len() - 1) * percent / 100]);
    println!("{name:40} {median:6.1} {most:6.1} {worst:7.1}");
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut server = Server::start()?;
    let snippets = json!({ "completion": { "completionItem": { "snippetSupport": true } } });
    let params = json!({ "capabilities": { "textDocument": snippets } });
    server.milliseconds(vec![Request::new(1.into(), "initialize".into(), params).into()])?;
    let text = design();
    let opened = json!({ "textDocument": { "uri": URI, "version": 0, "text": text } });
    server.milliseconds(vec![Notification::new("textDocument/didOpen".into(), opened).into()])?;

    let mut version = 0;
    let mut change = |start: usize, end: usize, text: &str| -> Message {
        let [start, end] = [start, end].map(|column| json!({ "line": 504, "character": column }));
        let change = json!({ "range": { "start": start, "end": end }, "text": text });
        version += 1;
        let document = json!({ "uri": URI, "version": version });
        let params = json!({ "textDocument": document, "contentChanges": [change] });
        Notification::new("textDocument/didChange".into(), params).into()
    };
    let (mut alone, mut sound, mut with_requests) = (Vec::new(), Vec::new(), Vec::new());
    let mut later = LATER.map(|_| Vec::new());
    for (column, typed) in TYPED.repeat(4).chars().map(String::from).enumerate() {
        let cursor = json!({ "line": 504, "character": column + 1 });
        alone.push(server.milliseconds(vec![change(column, column, &typed)])?);
        let again = [change(column, column + 1, &typed)].into_iter();
        let asked = again.chain(AT_ONCE.map(|method| request(method, &cursor)));
        with_requests.push(server.milliseconds(asked.collect())?);
        for (method, times) in LATER.iter().zip(&mut later) {
            times.push(server.milliseconds(vec![request(method, &cursor)])?);
        }
    }
    // Most of those keys leave a syntax error. The lints run only where there is none.
    for _ in 0..100 {
        sound.push(server.milliseconds(vec![change(0, 0, " ")])?);
    }
    let (keys, lines) = (alone.len(), text.lines().count());
    println!("{keys} keystrokes in {lines} lines of {} bytes", text.len());
    println!("{:40} median   95th slowest", "milliseconds");
    print_row("problems", alone);
    print_row("problems and lints, with no error", sound);
    print_row("problems, completions and signature", with_requests);
    LATER.iter().zip(later).for_each(|(method, times)| print_row(&format!("then {method}"), times));
    server.child.kill()?;
    server.child.wait()?;
    Ok(())
}
