//! The coverage as an lcov tracefile, which editors and CI systems show beside the source.

use std::collections::BTreeMap;
use std::io::{self, SeekFrom, Write};
use std::path::Path;

use super::{Sums, is_branch, is_rule};
use crate::base::error::Error;
use crate::base::files::{Guard, make_folder_for};
use crate::collection::ownership::{Proof, Survey, bytes_at};
use crate::stats::parts::Part;

/// The first line, which also tells a file of ours.
const HEAD: &str = "TN:cfdg\n";

/// Adds the file to a survey. It may be replaced only if it is such a file of ours.
pub fn survey_lcov(path: &Path, survey: &Survey) -> Result<(), Error> {
    fn is_own(path: &Path) -> bool {
        bytes_at(path, SeekFrom::Start(0), HEAD.len() as _) == HEAD.as_bytes()
    }
    if path.is_file() && !Guard::is_standard_output(path) {
        survey.add(path, &[Proof::Content(is_own)])?;
    }
    Ok(())
}

/// Writes the record of one source file.
fn write_record(parts: &[&Part], out: &mut dyn Write) -> io::Result<()> {
    let have_run = |parts: &[&&Part]| parts.iter().filter(|part| part.runs > 0).count();
    writeln!(out, "SF:{}", parts[0].location.file.replace(char::is_control, "?"))?;
    // Each rule is a function, and needs a name of its own.
    let name = |Part { shape, location, .. }: &Part| {
        format!("{}@{}:{}", shape.as_deref().unwrap_or_default(), location.line, location.column)
    };
    let rules: Vec<_> = parts.iter().filter(|part| is_rule(part.kind)).collect();
    rules.iter().try_for_each(|rule| writeln!(out, "FN:{},{}", rule.location.line, name(rule)))?;
    rules.iter().try_for_each(|rule| writeln!(out, "FNDA:{},{}", rule.runs, name(rule)))?;
    writeln!(out, "FNF:{}\nFNH:{}", rules.len(), have_run(&rules))?;

    let branches: Vec<_> = parts.iter().filter(|part| is_branch(part.kind)).collect();
    for of_line in branches.chunk_by(|first, second| first.location.line == second.location.line) {
        for (number, branch) in of_line.iter().enumerate() {
            writeln!(out, "BRDA:{},0,{number},{}", branch.location.line, branch.runs)?;
        }
    }
    writeln!(out, "BRF:{}\nBRH:{}", branches.len(), have_run(&branches))?;

    let mut lines = BTreeMap::new();
    for part in parts {
        let runs = lines.entry(part.location.line).or_insert(0);
        *runs = part.runs.max(*runs);
    }
    lines.iter().try_for_each(|(line, runs)| writeln!(out, "DA:{line},{runs}"))?;
    let hit = lines.values().filter(|&&runs| runs > 0).count();
    writeln!(out, "LF:{}\nLH:{hit}\nend_of_record", lines.len())
}

/// Writes the whole file.
pub fn write_lcov(path: &Path, guard: &Guard, sums: &Sums) -> Result<(), Error> {
    let parts: Vec<&Part> = sums.parts.values().collect();
    make_folder_for(path)?;
    guard.write(path, |out| {
        out.write_all(HEAD.as_bytes())?;
        let mut files = parts.chunk_by(|first, second| first.real_file == second.real_file);
        Ok(files.try_for_each(|of_file| write_record(of_file, out))?)
    })
}
