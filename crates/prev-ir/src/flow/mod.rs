//! The dataflow form: nested regions of named values. For prevc's own crates; no part of the public promise.
//!
//! Every value is a 64-bit word, and a condition holds if it is not zero. Constants and the addresses of globals
//! and slots belong to no region: they can be used anywhere in their function.
//!
//! Invariants, checked by [`Dataflow::verify`]:
//! - Any other value is defined once, before its uses, in their region or in one around it.
//! - Each instruction has the operands, results and regions that its [`Op`] describes.

mod areas;
mod display;
mod dot;
mod from_expr;
mod inst;
mod to_expr;
mod values;
mod verify;

use cranelift_entity::PrimaryMap;
use prev_source::Span;

pub use crate::naming::identifier;
pub use crate::shared::{Area, Beliefs, Effects, Global, Linkage, Object, Objects, Slot, WILD, Width};
pub use inst::{Assumption, Inst, Op, Operands, Region};
pub use values::{Value, ValueKind, Values};
pub use verify::VerifyError;

use crate::{FuncId, GlobalId, SlotId};

/// How many bytes on either side of a global, a slot or a block can be read, and written back, without a fault: a whole
/// vector that starts at a peek. The optimiser relies on it; the back ends, the runtime and the interpreter provide it.
pub const SLACK: i64 = 128;

/// A whole program in the form that passes and back ends work on. Displays as a listing, for people to read.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Dataflow {
    #[doc(hidden)]
    pub functions: PrimaryMap<FuncId, Function>,
    #[doc(hidden)]
    pub globals: PrimaryMap<GlobalId, Global>,
    /// The function that the runtime calls. It has no parameters, and gives the exit status.
    #[doc(hidden)]
    pub entry: Option<FuncId>,
    /// See [`Program::require_constant_time`](crate::Program::require_constant_time).
    #[doc(hidden)]
    pub constant_time: bool,
    /// See [`Program::promise_plain_addresses`](crate::Program::promise_plain_addresses).
    #[doc(hidden)]
    pub plain_addresses: bool,
    /// What the areas stand for, once the optimiser has run.
    #[doc(hidden)]
    pub beliefs: Option<std::sync::Arc<Beliefs>>,
    /// Whether the interpreter is to check them.
    #[doc(hidden)]
    pub audits_beliefs: bool,
    /// What the back end is to write as debug information.
    #[doc(hidden)]
    pub debug: Option<std::sync::Arc<crate::debug::DebugInfo>>,
}

#[derive(Clone, Debug)]
pub struct Function {
    /// From the source; need not be unique, unless the function is exported.
    pub name: String,
    pub span: Span,
    pub linkage: Linkage,
    pub values: Values,
    pub slots: PrimaryMap<SlotId, Slot>,
    /// Its parameters and results are the function's. An external function's has no instructions and yields zeros.
    pub body: Region,
    /// If it is part of a recursion: the fewest cells of stack that the same work takes without optimisation.
    pub plain_frame: Option<u64>,
    pub kernel: Option<Kernel>,
}

/// Marks a function that is one loop nest, whose innermost loop a back end may run many iterations at a time.
#[derive(Clone, Debug)]
pub struct Kernel {
    /// So many may run side by side: `Independent`.
    pub independent_iterations: u32,
    /// How to do that. The function means the same without.
    pub plans: std::sync::Arc<dyn Attachment>,
}

/// What other crates keep with a function. This one only shows it.
pub trait Attachment: std::any::Any + std::fmt::Debug + std::fmt::Display + Send + Sync {}

impl Function {
    /// A local function without slots.
    pub fn new(name: String, span: Span, values: Values, body: Region) -> Function {
        let slots = PrimaryMap::new();
        Function { name, span, linkage: Linkage::Local, values, slots, body, plain_frame: None, kernel: None }
    }
}

impl Dataflow {
    /// Checks a program, as [`Program::check`](crate::Program::check) does, and converts it.
    pub fn from_program(program: &crate::Program) -> Result<Dataflow, crate::Error> {
        program.check()?;
        Ok(from_expr::convert(program))
    }
}
