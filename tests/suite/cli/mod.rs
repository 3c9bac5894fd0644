//! The `cfdg` command, as scripts and people call it.

mod batch;
mod collection_warnings;
mod coverage;
mod disk;
#[cfg(unix)]
mod examples;
mod find;
mod gallery_page;
mod golden_series;
mod golden_test;
mod golden_workflow;
#[cfg(unix)]
mod guard;
mod hex_colors;
mod lints;
mod lsp;
mod movies;
mod ownership;
mod pick;
mod platforms;
mod prints;
mod profiles;
mod project;
mod render;
mod sequences;
mod settings;
#[cfg(unix)]
mod signals;
mod stats;
mod tidy;
mod tools;
mod watch;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use crate::support::save_png;

pub const DOT: &str = "size_ = 1 // 0.5..3\nshape Main { SQUARE [s 3 b 0.8] loop 9 [r 40] CIRCLE [x 0.5..1 s (size_ / 3)] }\n";

/// The command. Under an emulator, a script that starts it stands in for it.
pub fn program() -> PathBuf {
    std::env::var_os("CFDG_UNDER_TEST").map_or(env!("CARGO_BIN_EXE_cfdg").into(), PathBuf::from)
}

/// A folder in which the command runs.
pub struct Desk(tempfile::TempDir);

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub stdout: Vec<u8>,
    /// Standard output and then standard error.
    pub said: String,
    pub stderr: String,
}

impl Desk {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| desk.write(name, text));
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    /// Makes `name` a symbolic link to `target`, which is counted from the link's folder.
    #[cfg(unix)]
    pub fn link(&self, name: &str, target: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::os::unix::fs::symlink(target, self.path(name)).unwrap();
    }

    #[cfg(unix)]
    pub fn set_mode(&self, name: &str, mode: u32) {
        std::fs::set_permissions(
            self.path(name),
            std::os::unix::fs::PermissionsExt::from_mode(mode),
        )
        .unwrap();
    }

    /// The command, started by a shell after `script` has run.
    #[cfg(unix)]
    pub fn command_after(&self, script: &str, line: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", &format!("{script}; exec \"$0\" {line}")]).arg(program());
        command
            .current_dir(self.0.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|cause| panic!("{name}: {cause}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// `image::open` is generic, and would compile every decoder again for this crate.
    pub fn image(&self, name: &str) -> image::DynamicImage {
        image::load_from_memory(&self.read(name)).unwrap()
    }

    pub fn size_of(&self, name: &str) -> (u32, u32) {
        let image = self.image(name);
        (image.width(), image.height())
    }

    /// Copies a PNG file's pixels, and nothing else that it holds.
    pub fn copy_pixels(&self, from: &str, to: &str) {
        let image = self.image(from).to_rgba8();
        save_png(&self.path(to), &image, image.width(), image.height());
    }

    /// The names in a folder, hidden ones too, sorted.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let mut names: Vec<String> = self
            .path(folder)
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// `line` is split into words as a shell would.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(program());
        command
            .args(shlex::split(line).unwrap())
            .current_dir(self.0.path())
            .env_remove("CFDG_PATH")
            .env_remove("COLUMNS");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Runs a command that cfdg has printed, as this system's shell does.
    #[track_caller]
    pub fn run_printed(&self, line: &str) {
        let arguments = line.strip_prefix("cfdg ").unwrap();
        #[cfg(unix)]
        let command = {
            let mut command = Command::new("bash");
            command.args(["-c", &format!("exec \"$0\" {arguments}")]).arg(program());
            command.current_dir(self.0.path()).stdin(Stdio::piped());
            command.stdout(Stdio::piped()).stderr(Stdio::piped());
            command
        };
        #[cfg(windows)]
        let command = {
            let mut command = self.command("");
            std::os::windows::process::CommandExt::raw_arg(&mut command, arguments);
            command
        };
        let run = Self::run_with(command, "");
        assert_eq!(run.code, 0, "{line}\n{}", run.said);
    }

    pub fn run_with(mut command: Command, input: &str) -> Run {
        let mut child = command.spawn().unwrap();
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        Run {
            code: output.status.code().unwrap(),
            said: format!("{}{stderr}", String::from_utf8_lossy(&output.stdout)),
            stdout: output.stdout,
            stderr,
        }
    }

    #[track_caller]
    pub fn exits(&self, code: i32, line: &str) -> Run {
        let run = Self::run_with(self.command(line), "");
        assert_eq!(run.code, code, "cfdg {line}\n{}", run.said);
        run
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> Run {
        self.exits(0, line)
    }
}

/// Waits until a condition holds, which it must within a minute.
#[track_caller]
#[cfg(unix)]
pub fn wait_until(mut holds: impl FnMut() -> bool) {
    let has_held = (0..6000).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        holds()
    });
    assert!(has_held, "it never happened");
}

impl Run {
    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        let with_slashes = self.said.replace(std::path::MAIN_SEPARATOR, "/");
        assert!(
            self.said.contains(words) || with_slashes.contains(words),
            "`{words}` is not in\n{}",
            self.said
        );
        self
    }
}
