//! Random sequences of runs, edits, renames and kills, after which every file of the user's is whole.

use std::collections::BTreeSet;
use std::path::PathBuf;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::Desk;
use super::ownership::{save_again, snapshot};

const DESIGNS: [&str; 5] = ["oak", "elm", "ash", "trees/oak", "trees/fir"];

/// An artist's folder, and what they have made in it.
struct Model {
    desk: Desk,
    random: ChaCha8Rng,
    /// The folder of goldens, which may be that of the designs.
    goldens: &'static str,
    /// The content of each file that the user has made or changed, and not replaced or deleted.
    mine: BTreeSet<Vec<u8>>,
    /// What has been done, for the message of a failure.
    steps: Vec<String>,
    /// How often a run refused, kept a file, pruned, moved and was killed.
    tally: [usize; 5],
}

impl Model {
    fn below(&mut self, count: usize) -> usize {
        self.random.next_u32() as usize % count
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// One of the files with one of these endings, as a path from the desk.
    fn some_file(&mut self, endings: &[&str]) -> Option<String> {
        let top = self.desk.path("");
        let name =
            |(path, _): (PathBuf, _)| path.strip_prefix(&top).unwrap().to_str().unwrap().to_owned();
        let mut names: Vec<String> = snapshot(&self.desk).into_iter().map(name).collect();
        names.retain(|name| endings.iter().any(|ending| name.ends_with(ending)));
        (!names.is_empty()).then(|| self.pick(&names))
    }

    /// Lets the user change or make a file.
    fn change(&mut self, name: &str, change: impl FnOnce(&Desk)) {
        self.steps.push(format!("change {name}"));
        self.mine.remove(&std::fs::read(self.desk.path(name)).unwrap_or_default());
        change(&self.desk);
        self.mine.extend(std::fs::read(self.desk.path(name)));
    }

    fn write_design(&mut self) {
        let name = format!("art/{}.cfdg", self.pick(&DESIGNS));
        let (step, turn) = (self.steps.len(), self.below(90));
        let text = format!("shape Main {{ SQUARE [r {turn} b 0..0.5] }} // {step}");
        self.change(&name, |desk| desk.write(&name, &text));
    }

    fn rename_or_delete_design(&mut self) {
        let Some(old) = self.some_file(&[".cfdg"]) else { return };
        let new = format!("art/{}.cfdg", self.pick(&DESIGNS));
        if self.desk.path(&new).exists() {
            return self.change(&old, |desk| std::fs::remove_file(desk.path(&old)).unwrap());
        }
        self.steps.push(format!("mv {old} {new}"));
        std::fs::create_dir_all(self.desk.path(&new).parent().unwrap()).unwrap();
        std::fs::rename(self.desk.path(&old), self.desk.path(&new)).unwrap();
    }

    fn edit_output(&mut self) {
        let Some(name) = self.some_file(&[".png", ".svg", ".html"]) else { return };
        let (step, how) = (self.steps.len(), self.below(2));
        self.change(&name, |desk| match name.ends_with(".png") && how == 0 {
            true => save_again(desk, &name, |pixels| pixels[step % 100] ^= 0x80),
            false => {
                // A pixel that no design draws keeps a golden from being one that was only saved again.
                if name.ends_with(".png") {
                    save_again(desk, &name, |pixels| pixels[100 + step % 40] ^= 0x40);
                }
                let signed = [desk.read(&name), format!("<!-- {step} -->").into_bytes()].concat();
                std::fs::write(desk.path(&name), signed).unwrap();
            }
        });
    }

    fn command(&mut self) -> String {
        let inputs = self.pick(&["art", "art", "art", "art/trees", "art/oak.cfdg"]);
        let picture = self.pick(&["-s 12", "-s 12", "-s 14", "-s 12 -v A,B"]);
        let goldens = self.goldens;
        match self.below(2) {
            0 => {
                let flags =
                    self.pick(&["", "--prune", "--prune", "--format svg --prune", "--sheet"]);
                format!("batch {inputs} --out site {picture} {flags}")
            }
            _ => {
                let flags = self.pick(&[
                    "--report report",
                    "--update",
                    "--update",
                    "--update=missing",
                    "--prune",
                    "--update --prune",
                    "--prune --root art/trees",
                ]);
                format!("test {inputs} --goldens {goldens} {picture} {flags}")
            }
        }
    }

    fn run(&mut self) {
        let line = self.command();
        self.steps.push(line.clone());
        let before = snapshot(&self.desk);
        let run = Desk::run_with(self.desk.command(&line), "");
        assert!(run.code <= 2, "{:#?}\n{}", self.steps, run.said);
        assert!(run.code < 2 || snapshot(&self.desk) == before, "{:#?}\n{}", self.steps, run.said);
        for (count, words) in
            self.tally.iter_mut().zip(["nothing was written", "is kept", "pruned: ", "or moved"])
        {
            *count += usize::from(run.said.contains(words));
        }
    }

    /// Kills a run once it has been seen to change the folder a few times.
    fn run_and_kill(&mut self) {
        let line = self.command();
        self.steps.push(format!("kill {line}"));
        let (mut seen, mut changes) = (snapshot(&self.desk), 1 + self.below(3));
        let mut child = self.desk.command(&line).spawn().unwrap();
        while changes > 0 && child.try_wait().unwrap().is_none() {
            let now = snapshot(&self.desk);
            changes -= usize::from(now != seen);
            seen = now;
        }
        child.kill().unwrap();
        self.tally[4] += usize::from(child.wait().unwrap().code().is_none_or(|_| changes == 0));
    }

    /// A golden may follow its design, so a file is looked for by its content.
    fn check_files(&self) {
        let present: BTreeSet<Vec<u8>> =
            snapshot(&self.desk).into_iter().map(|(_, bytes)| bytes).collect();
        assert!(self.mine.is_subset(&present), "a file was lost: {:#?}", self.steps);
    }

    /// Once the user's edits are out of the way, nothing that cfdg left needs force.
    fn finish(&mut self) {
        self.write_design();
        for (path, bytes) in snapshot(&self.desk) {
            if self.mine.contains(&bytes) && path.extension().unwrap() != "cfdg" {
                std::fs::remove_file(path).unwrap();
            }
        }
        let test = format!("test art --goldens {} --root art -s 12", self.goldens);
        for line in [
            "batch art --out site -s 12 --sheet --prune",
            &format!("{test} --update --report report"),
            &test,
        ] {
            let run = Desk::run_with(self.desk.command(line), "");
            // The first update of a sequence may have been given a lower folder, which is then the root.
            assert!(
                run.code == 0 || run.said.contains("belong to") || line == test,
                "{line}\n{}\n{:#?}",
                run.said,
                self.steps
            );
        }
    }
}

#[test]
fn every_file_of_the_users_is_whole_after_any_sequence() {
    let mut tally = [0; 5];
    for seed in 0..6 {
        let mut model = Model {
            desk: Desk::with(&[]),
            random: ChaCha8Rng::seed_from_u64(seed),
            goldens: if seed % 3 == 0 { "art" } else { "gold" },
            mine: BTreeSet::new(),
            steps: Vec::new(),
            tally,
        };
        (0..4).for_each(|_| model.write_design());
        model.desk.ok(&format!("test art --goldens {} --update -s 12", model.goldens));
        model.desk.ok("batch art --out site -s 12");
        for _ in 0..40 {
            match model.below(12) {
                0 | 1 => model.write_design(),
                2 | 3 => model.rename_or_delete_design(),
                4 => model.edit_output(),
                5 | 6 => model.run_and_kill(),
                _ => model.run(),
            }
            model.check_files();
        }
        model.finish();
        tally = model.tally;
    }
    assert!(!tally.contains(&0), "some kind of step never happened: {tally:?}");
}
