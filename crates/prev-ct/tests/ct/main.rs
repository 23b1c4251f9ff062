//! Tests of the counted language that need no other tool. Those of its native code are in the crate `prevc`.

mod limits;
mod messages;
mod proof;
mod rules;

use prev_ct::Checked;
use prev_source::{Diagnostic, Sources};

fn analyse(text: impl AsRef<[u8]>) -> Result<Checked, Vec<Diagnostic>> {
    prev_ct::analyse(Sources::new().add("test.ct", text).unwrap())
}

/// The proved count, or the mistakes of the first stage that finds any.
fn prove(text: impl AsRef<[u8]>) -> Result<u64, Vec<Diagnostic>> {
    analyse(text)?.prove().map(|proof| proof.steps())
}

fn codes(text: impl AsRef<[u8]>) -> Vec<&'static str> {
    prove(text).err().unwrap_or_default().iter().map(Diagnostic::code).collect()
}
