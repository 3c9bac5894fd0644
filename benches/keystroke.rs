//! How long an editor waits for the problems after a keystroke in a design of 1,000 lines, through
//! `cfdg lsp`.

use std::error::Error;
use std::io::BufReader;
use std::process::{Command, Stdio};
use std::time::Instant;

use lsp_server::{Message, Notification, Request};
use serde_json::json;

const URI: &str = "file:///keystroke.cfdg";
const TYPED: &str = "loop i = 3 [r 120] Branch7(depth -- 1) [y (i * step7) hue 10..20 sat 0.5] ";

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

fn main() -> Result<(), Box<dyn Error>> {
    let mut server = Command::new(env!("CARGO_BIN_EXE_cfdg"))
        .arg("lsp")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let mut input = server.stdin.take().ok_or("no standard input")?;
    let mut output = BufReader::new(server.stdout.take().ok_or("no standard output")?);
    // Each of these messages gets exactly one in return.
    let mut milliseconds = |message: Message| -> Result<f64, Box<dyn Error>> {
        let start = Instant::now();
        message.write(&mut input)?;
        Message::read(&mut output)?.ok_or("the server has ended")?;
        Ok(start.elapsed().as_secs_f64() * 1000.0)
    };
    milliseconds(Request::new(1.into(), "initialize".into(), json!({})).into())?;
    let text = design();
    let opened = json!({ "textDocument": { "uri": URI, "version": 0, "text": text } });
    milliseconds(Notification::new("textDocument/didOpen".into(), opened).into())?;

    let mut times = Vec::new();
    for (column, typed) in TYPED.repeat(4).chars().enumerate() {
        let at = json!({ "line": 504, "character": column });
        let change = json!({ "range": { "start": at, "end": at }, "text": typed });
        let params = json!({ "textDocument": { "uri": URI, "version": column + 1 }, "contentChanges": [change] });
        times
            .push(milliseconds(Notification::new("textDocument/didChange".into(), params).into())?);
    }
    times.sort_by(f64::total_cmp);
    let [median, most, worst] =
        [50, 95, 100].map(|percent| times[(times.len() - 1) * percent / 100]);
    println!(
        "{} keystrokes in {} lines of {} bytes",
        times.len(),
        text.lines().count(),
        text.len()
    );
    println!("median {median:.1} ms, 95th percentile {most:.1} ms, slowest {worst:.1} ms");
    server.kill()?;
    server.wait()?;
    Ok(())
}
