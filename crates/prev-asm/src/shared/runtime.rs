//! How a program uses the runtime, and what lets a library that only computes do without it.

use cranelift_entity::EntitySet;
use prev_ir::flow::{Linkage, Op};
use prev_ir::{Dataflow, FuncId, Runtime};
use rustc_hash::FxHashMap;

use crate::shared::machine::{Spec, StandIns};

pub(crate) struct RuntimeUse {
    /// Whether each call of an external function follows one of `prev_flush`.
    pub(crate) flushes_before_c: bool,
    /// The functions that may print, by themselves or through others.
    printers: EntitySet<FuncId>,
    /// The runtime functions that are called.
    called: Vec<Runtime>,
}

impl RuntimeUse {
    pub(crate) fn of(program: &Dataflow) -> RuntimeUse {
        let mut found =
            RuntimeUse { flushes_before_c: !program.constant_time, printers: EntitySet::new(), called: Vec::new() };
        let (mut callers, mut printing) = (FxHashMap::<FuncId, Vec<FuncId>>::default(), Vec::new());
        for (id, function) in &program.functions {
            function.body.walk(&mut |inst| match inst.op {
                Op::Call(callee) => callers.entry(callee).or_default().push(id),
                Op::Runtime(Runtime::HasVectors) => {}
                Op::Runtime(called) | Op::Guard(called) => {
                    printing.extend(prints(called).then_some(id));
                    if !found.called.contains(&called) {
                        found.called.push(called);
                    }
                }
                _ => {}
            });
        }
        while let Some(id) = printing.pop() {
            found.flushes_before_c = true;
            found.printers.insert(id);
            printing.extend(callers.remove(&id).unwrap_or_default());
        }
        found
    }

    /// Whether the function may leave output in the runtime's buffer.
    pub(crate) fn may_print(&self, id: FuncId) -> bool {
        self.printers.contains(id)
    }

    /// Defines all that a library calls of the runtime, if that can be done. A runtime that is linked takes precedence.
    pub(crate) fn write_stand_ins(&self, out: &mut String, program: &Dataflow, spec: &Spec) {
        let wanted = self.called.iter().map(|&called| Some((called.name(), stand_in(called, &spec.stand_ins)?)));
        let Some(mut wanted) = wanted.collect::<Option<Vec<_>>>().filter(|_| program.entry.is_none()) else { return };
        if self.flushes_before_c && program.functions.values().any(|function| function.linkage == Linkage::External) {
            wanted.push(("flush", "ret".into()));
        }
        let landing = spec.branch_protection.as_ref().map(|it| format!("\t{}\n", it.landing)).unwrap_or_default();
        for (name, code) in wanted {
            let (name, alignment) = (format!("prev_{name}"), spec.function_alignment);
            *out += &format!("\n\t{alignment}\n\t.weak\t{name}\n\t.type\t{name}, @function\n{name}:\n{landing}");
            *out += &format!("\t{code}\n\t.size\t{name}, .-{name}\n");
        }
    }
}

fn prints(function: Runtime) -> bool {
    matches!(
        function,
        Runtime::PutChar
            | Runtime::PutInt
            | Runtime::PutString
            | Runtime::PutBytes
            | Runtime::PrintInt
            | Runtime::PrintBool
    )
}

fn stand_in(function: Runtime, code: &StandIns) -> Option<String> {
    let fail = |cause| {
        format!("{}\n\t.pushsection\t.rodata\n1:\t.string\t\"runtime error: {cause}\\n\"\n\t.popsection", code.fail)
    };
    match function {
        Runtime::Fill => Some(code.fill.into()),
        Runtime::Copy => Some(code.copy.into()),
        Runtime::CopyDown => Some(code.copy_down.into()),
        Runtime::DivideByZero => Some(fail("division by zero")),
        Runtime::BadSwitch => Some(fail("switch index %ld is out of range")),
        _ => None,
    }
}
