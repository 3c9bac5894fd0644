//! `cfdg upgrade`: designs of version 2 in version 3.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use cfdg::tidy::Upgrade;

use crate::cli::args::UpgradeArgs;
use crate::cli::exit::Exit;
use crate::cli::rewriting::{self, real, tell};
use crate::cli::terminal;

/// Upgrades each design, and then warns of the imports that are left in version 2.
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
        for import in upgrade.into_iter().flat_map(|upgrade| upgrade.old_imports) {
            old_imports.entry(real(&import)).or_insert((import, name.clone()));
        }
        Ok(())
    });
    old_imports.retain(|import, _| !upgraded.contains(import));
    for (import, importer) in old_imports.values() {
        terminal::complain(format_args!(
            "warning: `{importer}` imports `{}`, which is in version 2\n  \
             = hint: upgrade that too, as Context Free does not mix the versions",
            import.display()
        ));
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
    let lines = backup.iter().chain(&upgrade.remarks);
    lines.fold(format!("Upgraded {name}: {codes}"), |text, line| format!("{text}\n  {line}"))
}
