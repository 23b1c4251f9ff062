//! The check of an access through a pointer. It reads the structures of the runtime's `bounds.h`:
//!
//! ```text
//! distance = pointer - bounds
//! header   = bounds + (distance & bounds.masks[region of distance])
//! offset   = pointer - header.start + steps
//! unless offset < header.limit, unsigned: fail
//! ```
//!
//! The header is found from the pointer as it was before any index, so an index cannot reach another block, and a loop
//! over one block finds it once. Any word leads to a header that can be read.

use prev_ir::{BinOp, CELL, Expr, Runtime, Type};
use prev_sema::TypeKind;
use prev_syntax::{ExprId, ExprKind, InfixOp, Operation};

use super::{SiteKind, survey};
use crate::Lowering;
use crate::memory::Location;

const TAG_BITS: i64 = 16;
const REGION_BITS: i64 = 26;
const HEADER_CELLS: u64 = 4;
pub(super) const BOUNDS_CELLS: u64 = HEADER_CELLS + (1 << (64 - TAG_BITS - REGION_BITS));

/// What the check has in `Arg`. A value to be written follows the steps, and moves the rest up by one.
const POINTER: u32 = 0;
const STEPS: u32 = 1;
const VALUE: u32 = 2;

impl<'a> Lowering<'a> {
    /// Reads the place, or writes `value` to it. The check comes last, since the operands may delete the block.
    pub(crate) fn checked_access(&mut self, place: ExprId, location: Location, value: Option<Expr>) -> Expr {
        let (span, kind) = (self.ast[place].span, self.kind_of(place));
        let site = self.site(if value.is_some() { SiteKind::Write } else { SiteKind::Read }, span, span);
        let steps = location.steps.into_iter().reduce(|sum, step| self.ir.binary(BinOp::Add, sum, step));
        let steps = steps.unwrap_or_else(|| self.ir.int(0));
        let operands: Vec<Expr> = [location.base, steps].into_iter().chain(value).collect();

        let (pointer, steps) = (self.argument(POINTER), self.argument(STEPS));
        let check = self.check_bounds(site, operands.len() as u32);
        let base = self.without_tag(pointer);
        let address = self.ir.offset(base, steps);
        let body = if value.is_some() {
            let value = self.argument(VALUE);
            let store = self.store(address, value, kind);
            self.ir.sequence(&[check, store])
        } else {
            let load = self.load(address, kind);
            let load = self.ir.single(load);
            let both = self.ir.sequence(&[check, load]);
            self.ir.get(both, 0)
        };
        let operands = self.ir.tuple(&operands);
        self.ir.let_in(operands, body)
    }

    /// `Arg` has `known` elements, and gets the header and the offset next.
    fn check_bounds(&mut self, site: Expr, known: u32) -> Expr {
        let [pointer, steps, header, offset] = [POINTER, STEPS, known, known + 1].map(|index| self.argument(index));
        let pointer = self.ir.cast(pointer, Type::INT);
        let limit = self.cells_after(header, 1);
        let limit = self.ir.read(limit);
        let mut holds = self.ir.binary(BinOp::ULt, offset, limit);
        if self.checks().survey.calls_c {
            // C's memory may lie anywhere, so a large offset from nil would pass for it.
            let is_not_nil = self.is_not_zero(pointer);
            holds = self.ir.binary(BinOp::And, holds, is_not_nil);
        }
        let guard = self.guard(holds, Runtime::FailAccess, &[site, pointer, offset], known + 2);

        let start = self.ir.read(header);
        let offset = self.ir.binary(BinOp::Sub, pointer, start);
        let offset = self.ir.binary(BinOp::Add, offset, steps);
        let header = self.header(pointer);
        let [header, offset] = [header, offset].map(|value| self.ir.single(value));
        let guard = self.extended(offset, guard);
        self.extended(header, guard)
    }

    fn header(&mut self, pointer: Expr) -> Expr {
        let bounds = self.bounds();
        let origin = self.ir.cast(bounds, Type::INT);
        let distance = self.ir.binary(BinOp::Sub, pointer, origin);
        let shifted = self.with_constant(BinOp::Shl, distance, TAG_BITS);
        let region = self.with_constant(BinOp::Shr, shifted, TAG_BITS + REGION_BITS);
        let entry = self.with_constant(BinOp::Mul, region, CELL);
        let entry = self.ir.offset(bounds, entry);
        let entry = self.cells_after(entry, HEADER_CELLS);
        let mask = self.ir.read(entry);
        let slot = self.ir.binary(BinOp::And, distance, mask);
        self.ir.offset(bounds, slot)
    }

    /// The address that a pointer stands for.
    pub(crate) fn without_tag(&mut self, pointer: Expr) -> Expr {
        let word = self.ir.cast(pointer, Type::INT);
        let shifted = self.with_constant(BinOp::Shl, word, TAG_BITS);
        let address = self.with_constant(BinOp::Shr, shifted, TAG_BITS);
        self.ir.cast(address, Type::ADDRESS)
    }

    /// Takes `((p : int) + 8 * i : ^t)` apart, so that it can be checked as `p^[i]` is. Only constants and
    /// numbers of cells count as steps: any other term may be the distance to another block.
    pub(crate) fn stepped_pointer(&self, pointer: ExprId) -> Option<(ExprId, &'a [Operation])> {
        let ast = self.ast;
        let kind = |expr| &ast[ast.without_parentheses(expr)].kind;
        let ExprKind::Cast(sum, _) = *kind(pointer) else { return None };
        let ExprKind::Infix(first, terms) = kind(sum) else { return None };
        let ExprKind::Cast(base, _) = *kind(*first) else { return None };
        let is_step = |term: &Operation| {
            matches!(term.op, InfixOp::Add | InfixOp::Sub)
                && (matches!(kind(term.operand), ExprKind::Int(_)) || survey::has_factor_of_cells(ast, term.operand))
        };
        (matches!(self.kind_of(base), TypeKind::Pointer(_)) && terms.iter().all(is_step)).then_some((base, terms))
    }
}
