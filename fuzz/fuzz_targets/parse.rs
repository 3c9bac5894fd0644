//! Any bytes give a design or an error, and both can be shown.
#![no_main]

use cfdg::{Folders, Loader};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match Loader::new().imports(Folders::new().sandbox("fuzz_targets")).read("fuzz.cfdg", bytes) {
        Ok(design) => {
            design.diagnostics().iter().for_each(|diagnostic| drop(format!("{diagnostic:#}")));
            drop((design.to_json(), design.variables()));
        }
        Err(error) => drop(format!("{error:#}")),
    }
});
