//! The released items of `prev-ir`.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{ErrorKind, Read, Write};

use prev_ir::{
    Argument, Assumption, BinOp, CELL, Dataflow, EXPLANATIONS, Error, Expr, Fault, FaultKind, FuncId, GlobalId,
    Interpreter, Order, Program, Runtime, SlotId, Type,
};
use prev_source::{Diagnostic, Explanation, SourceFile, Span};

const _: i64 = CELL;
const _: &[Explanation] = EXPLANATIONS;

const _: fn(prev_ir::prev_source::Span) -> prev_source::Span = |same| same;

implements!(Argument<'static>: Debug + Send + Sync);
const _: fn(i64) -> Argument<'static> = Argument::Word;
const _: fn(&'static mut [u8]) -> Argument<'static> = Argument::Bytes;

implements!(Assumption: Copy + Debug + Eq + Hash + Send + Sync);
const _: fn(Expr) -> Assumption = Assumption::InLet;
const _: fn(Expr, Expr) -> Assumption = Assumption::InLoop;
const _: fn(FuncId) -> Assumption = Assumption::InFunc;
const _: fn(i64, Expr) -> Assumption = Assumption::InSwitch;
const _: fn(Expr) -> Assumption = Assumption::InDefault;
const _: fn(bool, Expr) -> Assumption = Assumption::InIf;
const _: fn(Expr, Expr) -> Assumption = Assumption::AfterWrite;

implements!(BinOp: Copy + Debug + Hash + Ord + Send + Sync);
const _: &[BinOp] = &[
    BinOp::Add,
    BinOp::Sub,
    BinOp::Mul,
    BinOp::MulHigh,
    BinOp::UMulHigh,
    BinOp::Div,
    BinOp::Rem,
    BinOp::UDiv,
    BinOp::URem,
    BinOp::And,
    BinOp::Or,
    BinOp::Xor,
    BinOp::Shl,
    BinOp::Shr,
    BinOp::Sar,
    BinOp::Eq,
    BinOp::Ne,
    BinOp::Lt,
    BinOp::Le,
    BinOp::Gt,
    BinOp::Ge,
    BinOp::ULt,
    BinOp::ULe,
    BinOp::UGt,
    BinOp::UGe,
];
const _: fn(BinOp, i64, i64) -> Option<i64> = BinOp::apply;

implements!(Dataflow: Clone + Debug + Default + Display + Send + Sync);
const _: fn(&Program) -> Result<Dataflow, Error> = Dataflow::from_program;
const _: fn(&Dataflow) -> Program = Dataflow::to_program;
const _: fn(&Dataflow) -> String = Dataflow::to_dot;

implements!(Error: Clone + Debug + Display + Send + Sync + std::error::Error);
const _: fn(&Error) -> Vec<Diagnostic> = Error::diagnostics;

implements!(Expr: Copy + Debug + Hash + Ord + Send + Sync);

implements!(Fault: Clone + Debug + Display + Eq + Send + Sync + std::error::Error);
const _: fn(&Fault) -> &FaultKind = Fault::kind;
const _: fn(&Fault) -> Span = Fault::span;

implements!(FaultKind: Clone + Debug + Display + Eq + Send + Sync + std::error::Error);
const _: fn(i64) -> FaultKind = FaultKind::BadSwitch;
const _: fn(i64) -> FaultKind = FaultKind::OutOfMemory;
const _: fn(i64) -> FaultKind = FaultKind::NegativeSize;
const _: fn(&'static str) -> FaultKind = FaultKind::FalseAssumption;
const _: fn(String) -> FaultKind = FaultKind::External;
const _: fn(String) -> FaultKind = FaultKind::NoFunction;
const _: fn(ErrorKind) -> FaultKind = FaultKind::Output;
const _: &[FaultKind] = &[
    FaultKind::DivideByZero,
    FaultKind::StackOverflow,
    FaultKind::BadAddress,
    FaultKind::Checks,
    FaultKind::NoEntry,
    FaultKind::OutOfFuel,
];

implements!(FuncId: Copy + Debug + Hash + Ord + Send + Sync);

implements!(GlobalId: Copy + Debug + Hash + Ord + Send + Sync);

implements!(Interpreter<'static>: Copy + Debug + Send + Sync);
fn _interpreter_new<'a>(program: &'a Program) -> Result<Interpreter<'a>, Error> {
    Interpreter::new(program)
}
fn _interpreter_with_fuel<'a>(it: Interpreter<'a>, fuel: u64) -> Interpreter<'a> {
    Interpreter::with_fuel(it, fuel)
}
fn _interpreter_run<'a>(it: &Interpreter<'a>, input: &mut dyn Read, output: &mut dyn Write) -> Result<i64, Fault> {
    Interpreter::run(it, input, output)
}
fn _interpreter_call<'a>(it: &Interpreter<'a>, name: &str, arguments: &mut [Argument<'_>]) -> Result<i64, Fault> {
    Interpreter::call(it, name, arguments)
}

implements!(Order: Copy + Debug + Eq + Hash + Send + Sync);
const _: fn(Order) = |it| match it {
    Order::Parallel | Order::Sequential => {}
};

implements!(Program: Clone + Debug + Default + Send + Sync);
const _: fn() -> Program = Program::new;
const _: fn(&mut Program, Span) -> &mut Program = Program::at;
const _: fn(&mut Program, Type) -> Type = Program::pointer_type;
const _: fn(&mut Program, &[Type]) -> Type = Program::tuple_type;
const _: fn(&mut Program, &str, Type, Type) -> FuncId = Program::declare;
const _: fn(&mut Program, &str, Type, Type) -> FuncId = Program::declare_external;
const _: fn(&mut Program, FuncId, Expr) = Program::define;
const _: fn(&mut Program, FuncId) = Program::export;
const _: fn(&mut Program, FuncId) = Program::set_entry;
const _: fn(&Program) -> bool = Program::has_entry;
const _: fn(&mut Program) = Program::require_constant_time;
const _: fn(&mut Program, &str, u64, &[i64]) -> GlobalId = Program::declare_global;
const _: fn(&mut Program, FuncId, &str, u64) -> SlotId = Program::declare_slot;
const _: fn(&mut Program) -> Expr = Program::arg;
const _: fn(&mut Program, i64) -> Expr = Program::int;
const _: fn(&mut Program, bool) -> Expr = Program::bool;
const _: fn(&mut Program) -> Expr = Program::empty;
const _: fn(&mut Program, BinOp, Expr, Expr) -> Expr = Program::binary;
const _: fn(&mut Program, Expr) -> Expr = Program::not;
const _: fn(&mut Program, Expr, Expr, Expr) -> Expr = Program::select;
const _: fn(&mut Program, Expr, Type) -> Expr = Program::cast;
const _: fn(&mut Program, Expr, Expr) -> Expr = Program::offset;
const _: fn(&mut Program, SlotId) -> Expr = Program::slot;
const _: fn(&mut Program, GlobalId) -> Expr = Program::global;
const _: fn(&mut Program, Expr) -> Expr = Program::read;
const _: fn(&mut Program, Expr, Expr) -> Expr = Program::write;
const _: fn(&mut Program, Expr) -> Expr = Program::read_byte;
const _: fn(&mut Program, Expr, Expr) -> Expr = Program::write_byte;
const _: fn(&mut Program, Expr, Type) -> Expr = Program::alloc;
const _: fn(&mut Program, Expr) -> Expr = Program::print;
const _: fn(&mut Program, Expr, u32) -> Expr = Program::get;
const _: fn(&mut Program, Expr) -> Expr = Program::single;
const _: fn(&mut Program, Order, Expr, Expr) -> Expr = Program::concat;
const _: fn(&mut Program, &[Expr]) -> Expr = Program::sequence;
const _: fn(&mut Program, &[Expr]) -> Expr = Program::tuple;
const _: fn(&mut Program, FuncId, Expr) -> Expr = Program::call;
const _: fn(&mut Program, Runtime, Expr) -> Expr = Program::runtime;
const _: fn(&mut Program, Expr, Expr, Expr) -> Expr = Program::if_else;
const _: fn(&mut Program, Expr, &[Expr]) -> Expr = Program::switch;
const _: fn(&mut Program, Expr, &[(i64, Expr)], Expr) -> Expr = Program::match_on;
const _: fn(&mut Program, Expr, Expr) -> Expr = Program::let_in;
const _: fn(&mut Program, Expr, Expr) -> Expr = Program::do_while;
const _: fn(&mut Program, Assumption, Expr) -> Expr = Program::assume;
const _: fn(&Program) -> Result<(), Error> = Program::check;
const _: fn(&SourceFile) -> Result<Program, Error> = Program::from_text;
const _: fn(&Program) -> Result<String, Error> = Program::to_text;

implements!(Runtime: Copy + Debug + Eq + Hash + Send + Sync);
const _: &[Runtime] = &[
    Runtime::PutChar,
    Runtime::GetChar,
    Runtime::PutInt,
    Runtime::GetInt,
    Runtime::PutString,
    Runtime::PrintInt,
    Runtime::PrintBool,
    Runtime::New,
    Runtime::Del,
    Runtime::Fill,
    Runtime::Copy,
    Runtime::CopyDown,
    Runtime::Exit,
    Runtime::DivideByZero,
    Runtime::BadSwitch,
];

implements!(SlotId: Copy + Debug + Hash + Ord + Send + Sync);

implements!(Type: Copy + Debug + Hash + Ord + Send + Sync);
const _: Type = Type::INT;
const _: Type = Type::BOOL;
const _: Type = Type::EMPTY;
const _: Type = Type::ADDRESS;

// From the second release.
const _: fn(Expr, i64, i64) -> Assumption = Assumption::InRange;
const _: fn(u32) -> Assumption = Assumption::Independent;
implements!(prev_ir::Name: Debug + Send + Sync);
const _: fn(&prev_ir::Name) -> Expr = prev_ir::Name::get;
const _: fn(&mut Program, FuncId, &str) = Program::export_as;
const _: fn(&mut Program, &prev_source::Sources, &std::path::Path) = Program::debug_lines;
const _: fn(&mut Program, &[Expr], Expr) -> Expr = Program::block;
const _: fn(&mut Program, Expr) -> Expr = Program::discard;
const _: fn(&mut Program, Expr, Expr) -> Expr = Program::while_loop;
const _: fn(&mut Program, FuncId, Expr) -> prev_ir::Name = Program::name;
const _: fn(&mut Program, prev_ir::Name, Expr) -> Expr = Program::bind;
