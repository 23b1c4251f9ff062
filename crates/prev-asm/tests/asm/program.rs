//! Targets, symbols, data, and the programs that are refused.

use prev_asm::{Error, Options, Target};
use prev_ir::{Dataflow, Program, Type};

use crate::{RISCV, X86, emit};

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(outcome: Result<T, Error>, start: &str) {
    let message = outcome.unwrap_err().to_string();
    assert!(message.starts_with(start), "{message}");
}

#[test]
fn targets_have_their_usual_names() {
    for name in ["x86_64", "x86-64", "amd64", "X64", "x86_64-linux-gnu", "x86_64-unknown-linux-musl"] {
        assert_eq!(name.parse(), Ok(X86), "{name}");
    }
    for name in ["riscv64", "riscv64gc", "rv64", "RISC-V", "riscv64-linux-gnu", "riscv64gc-unknown-linux-gnu"] {
        assert_eq!(name.parse(), Ok(RISCV), "{name}");
    }
    for name in
        ["", "-", "x86", "riscv32", "aarch64", "x86_64-pc-windows-msvc", "x86_64-apple-darwin", "x86_64-linux-gnux32"]
    {
        assert_refused(name.parse::<Target>(), &format!("`{name}` is not a supported target"));
    }
}

/// A program with two functions and a global of this name.
fn named(name: &str, export: bool) -> Result<String, Error> {
    let mut program = Program::new();
    program.declare_global(name, 1, &[7]);
    for is_exported in [false, export] {
        let (function, body) = (program.declare(name, Type::EMPTY, Type::INT), program.int(0));
        program.define(function, body);
        if is_exported {
            program.export(function);
        }
    }
    prev_asm::emit(&Dataflow::from_program(&program).unwrap(), &Options::new(X86))
}

#[test]
fn own_names_are_local_unique_and_harmless() {
    let text = named("malloc", false).unwrap();
    assert!(["\nmalloc.0:", "\nmalloc.1:", "\nmalloc.2:"].iter().all(|label| text.contains(label)), "{text}");
    assert!(!text.contains(".globl"));
    assert!(named("1 é\n.byte", false).unwrap().contains("\n_1____byte.0:"));
}

#[test]
fn an_exported_function_has_its_own_name_unless_that_is_the_entrys() {
    assert!(named("mix", true).unwrap().contains(".globl\tmix\n"));
    let mut program = crate::dataflow("(Function f IntT IntT (Arg)) (Export f) (Print (Int 1))");
    program.functions.values_mut().for_each(|function| function.name = "prev_main".into());
    assert_refused(prev_asm::emit(&program, &Options::new(X86)), "`prev_main` cannot be shared with C");
}

#[test]
fn only_the_runtimes_symbols_are_global_and_the_stack_is_not_executable() {
    for &target in Target::ALL {
        let text = emit("(Print (Int 1))", &Options::new(target)).unwrap();
        assert_eq!(
            text.lines().filter(|line| line.contains(".globl")).collect::<Vec<_>>(),
            ["\t.globl\tprev_main", "\t.globl\tprev_program"]
        );
        assert!(text.contains(".note.GNU-stack"));
    }
}

#[test]
fn small_globals_come_before_huge_ones() {
    let text = emit("(Global huge 134217727) (Global small 1) (Print (Int 1))", &Options::new(RISCV)).unwrap();
    assert!(text.find("\nsmall.").unwrap() < text.find("\nhuge.").unwrap());
    assert!(text.len() < 2000, "zeros are not written out");
}

#[test]
fn what_32_bits_cannot_reach_is_refused() {
    const GIBIBYTE: u64 = 1 << 27;
    let emit = |fill: fn(&mut Dataflow)| {
        let mut program =
            crate::dataflow("(Global a 1) (Global b 1) (Function f IntT IntT (Slot s 1) (Slot t 1) (Arg))");
        fill(&mut program);
        prev_asm::emit(&program, &Options::new(X86))
    };
    let globals = emit(|program| program.globals.values_mut().for_each(|global| global.cells = GIBIBYTE));
    assert_refused(globals, "the global variables take more than");
    let frame = emit(|program| {
        program.functions.values_mut().flat_map(|f| f.slots.values_mut()).for_each(|slot| slot.cells = GIBIBYTE);
    });
    assert_refused(frame, "the local variables of `f` take more than");
}
