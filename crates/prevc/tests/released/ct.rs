//! The released items of `prev-ct`.

use std::fmt::{Debug, Display};
use std::hash::Hash;

use prev_ct::{
    Argument, ArgumentError, Checked, EXPLANATIONS, MAX_STEPS, Machine, Outcome, Parameter, Proof, Rule, analyse,
};
use prev_ir::Program;
use prev_source::{Diagnostic, Explanation, SourceFile};

const _: &[Explanation] = EXPLANATIONS;
const _: u64 = MAX_STEPS;
const _: fn(&SourceFile) -> Result<Checked, Vec<Diagnostic>> = analyse;

const _: fn(prev_ct::prev_ir::Program) -> prev_ir::Program = |same| same;
const _: fn(prev_ct::prev_source::Span) -> prev_source::Span = |same| same;

implements!(Argument: Clone + Debug + Display + Eq + Send + Sync);
const _: fn(u64) -> Argument = Argument::Number;
const _: fn(Vec<u8>) -> Argument = Argument::Bytes;
const _: fn(Argument) = |it| match it {
    Argument::Number(..) | Argument::Bytes(..) => {}
};

implements!(ArgumentError: Clone + Debug + Display + Eq + Send + Sync + std::error::Error);

implements!(Checked: Clone + Debug + Send + Sync);
fn _checked_parameters(it: &Checked) -> impl ExactSizeIterator<Item = Parameter<'_>> {
    Checked::parameters(it)
}
fn _checked_parse_arguments(it: &Checked, words: &[impl AsRef<str>]) -> Result<Vec<Argument>, ArgumentError> {
    Checked::parse_arguments(it, words)
}
const _: fn(&Checked) -> Result<Proof<'_>, Vec<Diagnostic>> = Checked::prove;
const _: fn(&Checked) -> &str = Checked::name;

implements!(Machine<'static>: Clone + Debug + Send + Sync);
fn _machine_new<'a>(program: &'a Checked, arguments: Vec<Argument>) -> Result<Machine<'a>, ArgumentError> {
    Machine::new(program, arguments)
}
fn _machine_run<'a>(it: &mut Machine<'a>) -> Result<Outcome, Diagnostic> {
    Machine::run(it)
}
fn _machine_step<'a>(it: &mut Machine<'a>) -> Result<bool, Diagnostic> {
    Machine::step(it)
}
fn _machine_steps<'a>(it: &Machine<'a>) -> u64 {
    Machine::steps(it)
}
fn _machine_rules<'a>(it: &Machine<'a>) -> impl Iterator<Item = Rule> {
    Machine::rules(it)
}
fn _machine_term<'a>(it: &Machine<'a>) -> impl Display {
    Machine::term(it)
}

implements!(Outcome: Clone + Debug + Display + Eq + Send + Sync);
const _: fn(&Outcome) -> u64 = Outcome::result;
const _: fn(&Outcome) -> &[Vec<u8>] = Outcome::arrays;

implements!(Parameter<'static>: Copy + Debug + Display + Eq + Send + Sync);
fn _parameter_name<'a>(it: &Parameter<'a>) -> &'a str {
    Parameter::name(it)
}
fn _parameter_length<'a>(it: &Parameter<'a>) -> Option<usize> {
    Parameter::length(it)
}

implements!(Proof<'static>: Copy + Debug + Send + Sync);
fn _proof_header<'t>(it: &Proof<'t>) -> Result<String, Diagnostic> {
    Proof::header(it)
}
fn _proof_name_warning<'t>(it: &Proof<'t>) -> Option<Diagnostic> {
    Proof::name_warning(it)
}
fn _proof_lower<'t>(it: &Proof<'t>) -> Program {
    Proof::lower(it)
}
fn _proof_lower_as<'t>(it: &Proof<'t>, symbol: &str) -> Program {
    Proof::lower_as(it, symbol)
}
fn _proof_steps<'t>(it: &Proof<'t>) -> u64 {
    Proof::steps(it)
}

implements!(Rule: Copy + Debug + Display + Eq + Hash + Send + Sync);
const _: &[Rule] = &[
    Rule::Var,
    Rule::ArrGetExpr,
    Rule::ArrGetVal,
    Rule::UnopExpr,
    Rule::UnopVal,
    Rule::BinopL,
    Rule::BinopR,
    Rule::BinopVal,
    Rule::FnExpr,
    Rule::FnCall,
    Rule::SkipExpr,
    Rule::SkipVal,
    Rule::Seq,
    Rule::SeqSkip,
    Rule::DefExpr,
    Rule::DefVal,
    Rule::DefArr,
    Rule::AssignExpr,
    Rule::AssignVal,
    Rule::ArrAssignExprL,
    Rule::ArrAssignExprR,
    Rule::ArrAssignVal,
    Rule::For,
    Rule::ForBase,
];

// From the second release.
const _: fn(&prev_ct::Checked) -> &[prev_source::Diagnostic] = prev_ct::Checked::warnings;
