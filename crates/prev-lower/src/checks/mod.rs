//! Lowers with checks: code that stops the program, with a report, at whatever the language leaves undefined.
//!
//! An index into a variable is compared with the array's length. An access through a pointer is compared with the
//! bounds that the runtime keeps for the pointer's block; a variable or a string that has a pointer to it is *boxed*,
//! which is to say kept in such a block. Each check is a guard, which the optimiser may remove or move like any other.

mod access;
mod chain;
mod sites;
mod survey;

use prev_ir::{BinOp, CELL, Expr, GlobalId, Runtime, Type};
use prev_source::{Sources, Span};
use prev_syntax::{DeclId, ExprId, ExprKind};

use crate::Lowering;
use chain::Chains;
pub(crate) use sites::SiteKind;
use sites::Sites;
use survey::Survey;

/// In bytes. No two addresses are further apart.
const FARTHEST_STEP: u64 = 1 << 48;

pub(crate) struct Checks<'a> {
    survey: Survey,
    chains: Chains,
    sites: Sites<'a>,
    /// The runtime's table of bounds.
    bounds: GlobalId,
    /// What boxes the globals and the strings, before `main` runs.
    on_start: Vec<Expr>,
}

impl<'a> Lowering<'a> {
    pub(crate) fn add_checks(&mut self, sources: &'a Sources, main: DeclId) {
        let survey = Survey::of(self.ast, self.analysis);
        let mut sites = Sites::new(sources);
        let chains = Chains::plan(self.ast, &survey, main, &mut sites);
        let bounds = self.ir.declare_global("checks.bounds", access::BOUNDS_CELLS, &[]);
        self.checks = Some(Checks { survey, chains, sites, bounds, on_start: Vec::new() });
    }

    fn checks(&mut self) -> &mut Checks<'a> {
        self.checks.as_mut().expect("only a program with checks gets here")
    }

    pub(crate) fn is_boxed(&self, variable: DeclId) -> bool {
        self.checks.as_ref().is_some_and(|checks| checks.survey.boxed.contains(&variable))
    }

    /// The number of a new site in the function being lowered. `subject` is the text that its report quotes.
    pub(crate) fn site(&mut self, kind: SiteKind, span: Span, subject: Span) -> Expr {
        let function = self.frame.declaration;
        let checks = self.checks();
        let function = function.map_or(0, |function| checks.chains.number(function));
        let site = checks.sites.add(kind, function, span, subject);
        self.ir.at(span).int(site.into())
    }

    fn bounds(&mut self) -> Expr {
        let bounds = self.checks().bounds;
        self.ir.global(bounds)
    }

    /// Calls a function of the runtime whose last arguments are the chain of calls.
    fn with_chain(&mut self, function: Runtime, arguments: &[Expr]) -> Expr {
        let chain = self.own_chain();
        self.runtime(function, &[arguments, &chain].concat())
    }

    /// Unless `holds`, calls `fail`. The arguments must be constants or among the `known` elements of `Arg`, since the
    /// `If` becomes a guard only if its failing branch evaluates nothing.
    fn guard(&mut self, holds: Expr, fail: Runtime, arguments: &[Expr], known: u32) -> Expr {
        let chain = self.own_chain();
        let chain = self.ir.tuple(&chain);
        let words = [self.argument(known), self.argument(known + 1)];
        let (nothing, stop) = (self.ir.empty(), self.runtime(fail, &[arguments, &words].concat()));
        let guard = self.ir.if_else(holds, nothing, stop);
        self.extended(chain, guard)
    }

    /// Evaluates `body` with the elements of `added` after those of the argument.
    fn extended(&mut self, added: Expr, body: Expr) -> Expr {
        let argument = self.ir.arg();
        let input = self.ir.concat(prev_ir::Order::Sequential, argument, added);
        self.ir.let_in(input, body)
    }

    /// Gives `value`, after a guard that sees it as the argument's only element.
    fn guarded(&mut self, value: Expr, guard: Expr) -> Expr {
        let (input, argument) = (self.ir.single(value), self.ir.arg());
        let body = self.ir.sequence(&[guard, argument]);
        let result = self.ir.let_in(input, body);
        self.ir.get(result, 0)
    }

    /// The value of an index, which must lie below `limit`.
    pub(crate) fn checked_index(&mut self, index: ExprId, array: ExprId, length: u64, limit: u64) -> Expr {
        let value = self.value(index);
        let site = self.site(SiteKind::Index, self.ast[array].span, self.ast[array].span);
        let (index, length) = (self.argument(0), self.ir.int(length as i64));
        let holds = self.with_constant(BinOp::ULt, index, limit as i64);
        let guard = self.guard(holds, Runtime::FailIndex, &[site, index, length], 1);
        self.guarded(value, guard)
    }

    /// The value of an index behind a pointer. Its product with `stride` must be so small that neither it nor its sum
    /// with other steps can wrap round into the block.
    pub(crate) fn near_index(&mut self, index: ExprId, array: ExprId, stride: i64) -> Expr {
        let (value, reach) = (self.value(index), (FARTHEST_STEP / stride.unsigned_abs().max(1)) as i64);
        if matches!(self.ast[index].kind, ExprKind::Int(constant) if (-reach..=reach).contains(&constant)) {
            return value;
        }
        let site = self.site(SiteKind::Index, self.ast[array].span, self.ast[array].span);
        let (index, no_length) = (self.argument(0), self.ir.int(0));
        let shifted = self.with_constant(BinOp::Add, index, reach);
        let holds = self.with_constant(BinOp::ULe, shifted, 2 * reach);
        let guard = self.guard(holds, Runtime::FailIndex, &[site, index, no_length], 1);
        self.guarded(value, guard)
    }

    /// The value of a divisor, which must not be zero.
    pub(crate) fn checked_divisor(&mut self, divisor: ExprId, operation: Span) -> Expr {
        let value = self.value(divisor);
        if survey::is_nonzero_constant(self.ast, divisor) {
            return value;
        }
        let (site, divisor) = (self.site(SiteKind::Division, operation, Span::NONE), self.argument(0));
        let holds = self.is_not_zero(divisor);
        let guard = self.guard(holds, Runtime::FailDivision, &[site], 1);
        self.guarded(value, guard)
    }

    pub(crate) fn checked_new(&mut self, new: ExprId, bytes: Expr) -> Expr {
        let kind =
            if self.checks().survey.sized_in_bytes.contains(&new) { SiteKind::NewInBytes } else { SiteKind::New };
        let site = self.site(kind, self.ast[new].span, Span::NONE);
        self.checked_block(site, bytes)
    }

    fn checked_block(&mut self, site: Expr, bytes: Expr) -> Expr {
        let bounds = self.bounds();
        let address = self.with_chain(Runtime::CheckNew, &[bounds, site, bytes]);
        self.ir.cast(address, Type::ADDRESS)
    }

    /// Ends a block: by a `del`, or at the return from the function whose name is `subject`.
    pub(crate) fn checked_del(&mut self, kind: SiteKind, span: Span, subject: Span, pointer: Expr) -> Expr {
        let (site, bounds) = (self.site(kind, span, subject), self.bounds());
        self.with_chain(Runtime::CheckDel, &[bounds, pointer, site])
    }

    /// The address of a new zeroed block for a boxed variable, which the code at `span` makes.
    pub(crate) fn new_box(&mut self, kind: SiteKind, variable: DeclId, span: Span) -> Expr {
        let name = self.ast[variable].name.span;
        let (site, bytes) = (self.site(kind, name, name), self.cells(variable) as i64 * CELL);
        let bytes = self.ir.at(span).int(bytes);
        self.checked_block(site, bytes)
    }

    /// Makes `holder` hold the address of an outermost variable's box.
    pub(crate) fn box_global(&mut self, variable: DeclId, holder: GlobalId) {
        let (block, holder) = (self.new_box(SiteKind::Global, variable, Span::NONE), self.ir.global(holder));
        let block = self.ir.cast(block, Type::INT);
        let write = self.ir.write(holder, block);
        self.checks().on_start.push(write);
    }

    /// The address of a boxed copy of a string's cells.
    pub(crate) fn box_string(&mut self, span: Span, string: Expr, cells: u64) -> Expr {
        let (site, bounds) = (self.site(SiteKind::String, span, Span::NONE), self.bounds());
        self.ir.at(Span::NONE);
        let [zero, bytes, cells] = [0, cells as i64 * CELL, cells as i64].map(|number| self.ir.int(number));
        let block = self.runtime(Runtime::CheckNew, &[bounds, site, bytes, zero, zero]);
        let holder = self.ir.declare_global("string.address", 1, &[]);
        let holder = self.ir.global(holder);
        let (keep, held) = (self.ir.write(holder, block), self.ir.read(holder));
        let pointer = self.ir.cast(held, Type::ADDRESS);
        let address = self.without_tag(pointer);
        let copy = self.runtime(Runtime::Copy, &[address, string, cells]);
        self.checks().on_start.extend([keep, copy]);
        let held = self.ir.at(span).read(holder);
        self.ir.cast(held, Type::ADDRESS)
    }

    /// Writes a string, which must end within its block.
    pub(crate) fn checked_put_string(&mut self, call: ExprId, string: ExprId) -> Expr {
        let span = self.ast[call].span;
        // Nothing else can reach a constant that goes straight out, so it needs no box.
        if let ExprKind::String(text) = &self.ast[string].kind {
            self.ir.at(span);
            let address = self.string(text);
            return self.runtime(Runtime::PutString, &[address]);
        }
        let value = self.value(string);
        let (site, bounds, pointer) = (self.site(SiteKind::Read, span, span), self.bounds(), self.argument(0));
        let check = self.with_chain(Runtime::CheckString, &[bounds, pointer, site]);
        let address = self.without_tag(pointer);
        let put = self.runtime(Runtime::PutString, &[address]);
        let (input, body) = (self.ir.single(value), self.ir.sequence(&[check, put]));
        self.ir.let_in(input, body)
    }

    /// What must run before `main`, or nothing in a program without checks.
    pub(crate) fn start_checks(&mut self) -> Option<Expr> {
        let Checks { survey, chains, mut sites, bounds, mut on_start } = self.checks.take()?;
        let functions = chains.table(self.ast, &mut sites);
        let (sites, text) = sites.into_tables();
        let mut arguments = vec![self.ir.global(bounds)];
        for (name, cells) in [("checks.sites", sites), ("checks.functions", functions), ("checks.text", text)] {
            let table = self.ir.declare_global(name, cells.len() as u64, &cells);
            arguments.push(self.ir.global(table));
        }
        arguments.push(self.ir.int(survey.calls_c.into()));
        on_start.insert(0, self.runtime(Runtime::CheckStart, &arguments));
        Some(self.ir.sequence(&on_start))
    }
}
