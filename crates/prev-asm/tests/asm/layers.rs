//! Each part of the crate uses only those below it.

use std::fs;
use std::path::Path;

fn sources(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path.with_extension("rs")).unwrap(),
    }
}

#[test]
fn no_part_uses_one_above_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut parts = Vec::new();
    for folder in ["shared", "stages"] {
        let list = fs::read_to_string(root.join(folder).join("mod.rs")).unwrap();
        let names = list.lines().filter_map(|line| line.strip_prefix("pub(crate) mod ")?.strip_suffix(';'));
        parts.extend(names.map(|name| format!("{folder}::{name}")));
    }
    parts.extend(["targets", "pipeline"].map(String::from));
    for (at, part) in parts.iter().enumerate() {
        let text = sources(&root.join(part.replace("::", "/")));
        for used in text.lines().filter_map(|line| line.strip_prefix("use crate::")).filter(|_| part != "pipeline") {
            assert!(parts[..=at].iter().any(|below| used.starts_with(below)), "`{part}` uses `{used}`");
        }
    }
}
