//! What the kernel says about the processor.

use std::fs;

use crate::project::HOST;

/// With its numbers, since virtual machines give one name to different processors.
pub(super) fn name() -> String {
    let name = field(&["model name", "uarch"]).unwrap_or_else(|| format!("an unknown {HOST}"));
    match (field(&["cpu family"]), field(&["model"])) {
        (Some(family), Some(model)) => format!("{name} (family {family}, model {model})"),
        _ => name,
    }
}

/// Its name and its extensions.
pub(super) fn features() -> String {
    name() + &field(&["flags", "isa"]).unwrap_or_default()
}

/// The first field that has one of these keys.
fn field(keys: &[&str]) -> Option<String> {
    let info = fs::read_to_string("/proc/cpuinfo").ok()?;
    let mut fields = info.lines().filter_map(|line| line.split_once(':'));
    fields.find(|(key, _)| keys.contains(&key.trim())).map(|(_, value)| value.trim().to_owned())
}
