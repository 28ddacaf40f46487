//! The order of the layers in `src`.

use std::path::{Path, PathBuf};

/// Each may use those before it. The kernel comes before all, and cargo sees to that.
const LAYERS: [&str; 7] = ["study", "files", "report", "job", "capi", "tool", "compat"];

fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

#[test]
fn no_layer_uses_a_later_one() {
    let mut faults = Vec::new();
    for (index, layer) in LAYERS.into_iter().enumerate() {
        for path in sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(layer)) {
            for line in std::fs::read_to_string(&path).unwrap().lines() {
                // A released name keeps its path, though its code has moved.
                let is_exempt = line.starts_with("pub use crate::compat") || line.trim().starts_with("//");
                if !is_exempt
                    && LAYERS[index + 1..].iter().any(|later| line.contains(&format!("crate::{later}")))
                {
                    faults.push(format!("{}: {line}", path.display()));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
