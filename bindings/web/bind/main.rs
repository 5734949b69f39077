//! The one step of `wasm-bindgen` that the playground needs. The lock file keeps it at the module's version, and it
//! builds much sooner than the whole tool.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [module, folder] = &arguments[..] else { return Err("usage: bind MODULE FOLDER".into()) };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).out_name("fxsat").web(true)?.typescript(true).omit_default_module_path(true);
    Ok(bindgen.demangle(false).remove_producers_section(true).generate(folder)?)
}
