//! `cfdg upgrade`: designs of version 2 in version 3.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use cfdg::tidy::Upgrade;

use crate::cli::args::UpgradeArgs;
use crate::cli::exit::Exit;
use crate::cli::rewriting::{self, real, tell};
use crate::cli::terminal;

/// Upgrades each design, and then warns of the imports and importers that are left in version 2.
pub fn run(args: &UpgradeArgs) -> Result<(), Exit> {
    let flags = &args.picture;
    let options = flags.options(&flags.overrides(args.quiet)?)?;
    options.validate()?;
    let (found, warnings) = flags.inputs(&args.inputs).search()?;
    terminal::warn(&warnings);
    flags.start_threads(true)?;
    let loader = flags.loader().limited_as(&options);
    let designs = found.into_iter().map(|found| (found, loader.clone())).collect();
    let (mut upgraded, mut old_imports) = (HashSet::new(), BTreeMap::new());
    let mut old_importers = BTreeMap::new();
    let outcome = rewriting::for_each(designs, &flags.inputs(&[]), |file, path| {
        let name = path.unwrap_or(Path::new("<stdin>")).display().to_string();
        let upgrade = file.upgraded(&options)?;
        let backup = match (&upgrade, path) {
            (Some(upgrade), Some(_)) => upgrade.rewrite.save()?,
            (None, Some(_)) => None,
            (_, None) => {
                terminal::output(upgrade.as_ref().map_or(file.bytes(), |own| own.rewrite.bytes()))?;
                None
            }
        };
        if !args.quiet {
            tell(path, report(&name, upgrade.as_ref(), backup.as_deref()));
        }
        upgraded.extend(path.map(real));
        let Some(Upgrade { old_imports: imports, old_importers: importers, .. }) = upgrade else {
            return Ok(());
        };
        for (all, others) in [(&mut old_imports, imports), (&mut old_importers, importers)] {
            for other in others {
                all.entry(real(&other)).or_insert((other, name.clone()));
            }
        }
        Ok(())
    });
    for (relation, all) in [("imports", old_imports), ("is imported by", old_importers)] {
        for (_, (other, name)) in all.iter().filter(|(other, _)| !upgraded.contains(*other)) {
            terminal::complain(format_args!(
                "warning: `{name}` {relation} `{}`, which is in version 2\n  \
                 = hint: upgrade that too, as Context Free does not mix the versions",
                other.display()
            ));
        }
    }
    outcome
}

/// What has become of one design.
fn report(name: &str, upgrade: Option<&Upgrade>, backup: Option<&Path>) -> String {
    let Some(upgrade) = upgrade else { return format!("{name} is in version 3 already") };
    let codes = if upgrade.keeps_codes {
        "seeds and variation codes are kept"
    } else {
        "seeds are kept, but variation codes may change"
    };
    let backup = backup.map(|backup| format!("the old file is {}", backup.display()));
    let of_2_2 = "codes for `--generator 2.2` need the old file, as 2.2 cannot read the new one";
    let of_2_2 = upgrade.keeps_codes.then(|| of_2_2.to_owned());
    let lines = backup.iter().chain(&of_2_2).chain(&upgrade.remarks);
    lines.fold(format!("Upgraded {name}: {codes}"), |text, line| format!("{text}\n  {line}"))
}
