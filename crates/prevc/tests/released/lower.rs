//! The released items of `prev-lower`.

use std::fmt::Debug;

use prev_ir::Program;
use prev_lower::{Options, lower};
use prev_sema::Checked;
use prev_source::{Diagnostic, Sources};

const _: fn(&Checked, &Sources, &Options) -> Result<Program, Diagnostic> = lower;

const _: fn(prev_lower::prev_ir::Program) -> prev_ir::Program = |same| same;
const _: fn(prev_lower::prev_sema::Checked) -> prev_sema::Checked = |same| same;
const _: fn(prev_lower::prev_source::Span) -> prev_source::Span = |same| same;

implements!(Options: Clone + Debug + Default + Send + Sync);
const _: fn(Options, bool) -> Options = Options::checks;
const _: fn(Options, bool) -> Options = Options::debug;
