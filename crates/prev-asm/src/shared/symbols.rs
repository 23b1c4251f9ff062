//! The names of functions and globals in the assembly.
//!
//! A name of the program's own is its source name, a dot and a number. No C symbol has a dot, so these clash with
//! nothing, and no character of a source name but letters, digits and `_` reaches the assembler.

use cranelift_entity::EntityRef;
use prev_ir::flow::{Function, Linkage, identifier};
use prev_ir::{Dataflow, FuncId, GlobalId};

use crate::shared::error::Error;
use crate::shared::error::Refusal;

/// The symbol that the runtime calls.
pub(crate) const ENTRY: &str = "prev_main";
/// The symbol by which the runtime has the linker take the program from an archive.
pub(crate) const PROGRAM: &str = "prev_program";
/// The label of the byte that says which vectors the processor has.
pub(crate) const VECTORS: &str = ".Lvectors";
/// The symbol that tells the runtime to make a larger stack.
pub(crate) const STACK_BYTES: &str = "prev_stack_bytes";

/// What the runtime defines or takes from the C library, beside the names that begin with `prev_` or `_`.
const RUNTIME_SYMBOLS: &str = "exit feof fflush fprintf getc_unlocked getrlimit isatty madvise main memcpy memmove \
    memset mmap mprotect munmap poll setvbuf sigaction sigaltstack stderr stdin stdout strerror sysinfo ungetc vfprintf \
    vsnprintf write";

const LONGEST_NAME: usize = 100;

pub(crate) struct Symbols {
    functions: Vec<String>,
    globals: Vec<String>,
}

impl Symbols {
    pub(crate) fn new(program: &Dataflow) -> Result<Symbols, Error> {
        if program.entry.is_some() {
            check_runtime_names(program)?;
        }
        let symbol = |(id, function): (FuncId, &Function)| match function.linkage {
            Linkage::Local => own_name(&function.name, id.index()),
            // The IR's checker has made sure that this is an identifier, and that no other function exports it.
            _ => function.name.clone(),
        };
        let functions: Vec<String> = program.functions.iter().map(symbol).collect();
        let numbers = functions.len()..;
        let globals = program.globals.values().zip(numbers).map(|(global, n)| own_name(&global.name, n)).collect();
        Ok(Symbols { functions, globals })
    }

    pub(crate) fn function(&self, id: FuncId) -> &str {
        &self.functions[id.index()]
    }

    pub(crate) fn global(&self, id: GlobalId) -> &str {
        &self.globals[id.index()]
    }
}

/// Refuses a program that cannot be linked with the runtime, since they would disagree about a symbol.
pub fn check_runtime_names(program: &Dataflow) -> Result<(), Error> {
    let mut shared = program.functions.values().filter(|function| function.linkage != Linkage::Local);
    let clash = shared.find(|function| displaces_runtime(function));
    clash.map_or(Ok(()), |function| Err(Refusal::NeededByRuntime(function.name.clone()).at(function.span)))
}

/// Whether the runtime would take this function, which is shared with C, for another of its name.
fn displaces_runtime(Function { name, linkage, .. }: &Function) -> bool {
    let is_runtimes =
        || name.starts_with("prev_") || name.starts_with('_') || RUNTIME_SYMBOLS.split(' ').any(|it| it == name);
    name == ENTRY || *linkage == Linkage::Exported && is_runtimes()
}

/// A source name in a form that is safe in a label or a comment.
pub(crate) fn sanitised(name: &str) -> String {
    identifier(&name.chars().take(LONGEST_NAME).collect::<String>())
}

fn own_name(name: &str, number: usize) -> String {
    format!("{}.{number}", sanitised(name))
}
