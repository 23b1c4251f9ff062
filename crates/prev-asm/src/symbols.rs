//! The names of functions and globals in the assembly.
//!
//! A name of the program's own is its source name, a dot and a number. No C symbol has a dot, so these clash with
//! nothing, and no character of a source name but letters, digits and `_` reaches the assembler.

use cranelift_entity::EntityRef;
use prev_ir::flow::{Function, Linkage};
use prev_ir::{Dataflow, FuncId, GlobalId};
use rustc_hash::FxHashSet;

use crate::Error;

/// The symbol that the runtime calls.
pub(crate) const ENTRY: &str = "prev_main";

const LONGEST_NAME: usize = 100;

pub(crate) struct Symbols {
    functions: Vec<String>,
    globals: Vec<String>,
}

impl Symbols {
    pub(crate) fn new(program: &Dataflow) -> Result<Symbols, Error> {
        let mut exported = FxHashSet::default();
        let mut functions = Vec::with_capacity(program.functions.len());
        for (number, function) in program.functions.values().enumerate() {
            if function.linkage == Linkage::Local {
                functions.push(own_name(&function.name, number));
                continue;
            }
            let is_repeated = function.linkage == Linkage::Exported && !exported.insert(&function.name);
            let fault = if is_repeated { Some("another function is exported under that name") } else { None };
            if let Some(reason) = fault.or_else(|| obstacle_for_c(function, program)) {
                return Err(Error::NotForC { name: function.name.clone(), span: function.span, reason });
            }
            functions.push(function.name.clone());
        }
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

fn obstacle_for_c(function: &Function, program: &Dataflow) -> Option<&'static str> {
    let name = &function.name;
    if name.is_empty() || name.starts_with(|c: char| c.is_ascii_digit()) || !name.chars().all(is_word_char) {
        Some("its name is not a C identifier")
    } else if name == ENTRY && program.entry.is_some() {
        Some("its name is that of the program's entry")
    } else if function.body.yields.len() > 2 {
        Some("it has more than two results")
    } else {
        None
    }
}

fn is_word_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// A source name in a form that is safe in a label or a comment.
pub(crate) fn sanitised(name: &str) -> String {
    let word = name.chars().take(LONGEST_NAME).map(|c| if is_word_char(c) { c } else { '_' });
    let needs_prefix = !name.starts_with(|c: char| !c.is_ascii_digit());
    needs_prefix.then_some('_').into_iter().chain(word).collect()
}

fn own_name(name: &str, number: usize) -> String {
    format!("{}.{number}", sanitised(name))
}
