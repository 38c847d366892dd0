//! Bundles every file in `experiments/` into the binary.

use std::error::Error;
use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    // `experiments` is a link, which `cargo package` follows. A checkout without links has only the original.
    let here = Path::new(&env::var("CARGO_MANIFEST_DIR")?).to_path_buf();
    let folder =
        here.join(if here.join("experiments").is_dir() { "experiments" } else { "../experiments" });
    println!("cargo::rerun-if-changed={}", folder.display());
    let mut files: Vec<_> = fs::read_dir(&folder)?
        .map(|entry| entry.map(|entry| entry.path()))
        .collect::<Result<_, _>>()?;
    files.retain(|path| path.extension().is_some_and(|extension| extension == "ron"));
    files.sort();
    let mut list = String::new();
    for path in files {
        writeln!(list, "({:?}, include_str!({path:?})),", path.file_stem().unwrap_or_default())?;
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("examples.rs"), format!("&[{list}]"))?)
}
