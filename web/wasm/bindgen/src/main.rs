//! Writes the JavaScript glue for a WebAssembly file: `cfdg-bindgen WASM FOLDER`.
//!
//! This stands in for the `wasm-bindgen` command. The lock file keeps it at the same version as the
//! library, which it must be, and it builds in a fraction of the time.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let args: Vec<_> = std::env::args_os().skip(1).collect();
    let [wasm, folder] = &args[..] else { return Err("usage: cfdg-bindgen WASM FOLDER".into()) };
    let mut bindgen = Bindgen::new();
    // The names of functions stay for `wasm-opt`, which sorts by them and then drops them.
    bindgen.input_path(wasm).out_name("cfdg").remove_producers_section(true);
    // Such glue is one closure, so it can be run again for each instance.
    bindgen.no_modules(true)?.typescript(true).generate(folder)?;
    Ok(())
}
