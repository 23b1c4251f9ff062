//! The fast paths of runtime functions, as `prev.h` describes them, and short fills and copies.

use prev_ir::flow::{Inst, Value, Width};
use prev_ir::{BinOp, CELL, Runtime};

use super::{Builder, fresh, reg};
use crate::shared::mir::{Address, BlockId, Callee, Op, Operand, Reg, Symbol};

// The offsets of the fields of `prev_state`.
const OUT_NEXT: i64 = 0;
const OUT_END: i64 = 8;
const HEAP_START: i64 = 16;
const HEAP_SIZE: i64 = 24;
const MARKS: i64 = 32;
const DELS_LEFT: i64 = 40;
const RUNS: i64 = 48;

const STATE: Operand = Operand::Addr(Address::of(Symbol::RuntimeState));

/// The most cells that are written one by one.
const MOST_CELLS: i64 = 16;

impl Builder<'_> {
    /// Does the work of a runtime function in place, if there is a short way to. Tells whether there was.
    pub(super) fn fast_path(
        &mut self,
        function: Runtime,
        results: &[Value],
        args: &[Operand],
        following: &[Inst],
    ) -> bool {
        match (function, args) {
            _ if !self.unit.options.optimise => return false,
            (Runtime::Fill, &[to, Operand::Imm(cells @ ..=MOST_CELLS), value]) => {
                (0..cells).for_each(|cell| self.store(to, cell * CELL, value));
            }
            (Runtime::Copy, &[to, from, Operand::Imm(cells @ ..=MOST_CELLS)]) => {
                for offset in (0..cells).map(|cell| cell * CELL) {
                    let value = self.load(from, offset);
                    self.store(to, offset, value);
                }
            }
            _ if self.seldom => return false,
            // Outside a loop, a constant character is most likely part of a message.
            (Runtime::PutChar, &[c]) if self.loops > 0 || !c.is_constant() => self.put_char(c),
            (Runtime::New, &[Operand::Imm(bytes)]) if (1..=MOST_CELLS * CELL).contains(&bytes) && bytes % CELL == 0 => {
                let written = fresh::written_first(&self.source.values, results[0], following);
                self.new_block(reg(results[0]), bytes / CELL, written);
            }
            (Runtime::Del, &[block]) => self.del(block),
            _ => return false,
        }
        true
    }

    fn put_char(&mut self, c: Operand) {
        let (slow, done) = self.slow_path(Runtime::PutChar, c, &[]);
        let (next, end) = (self.load(STATE, OUT_NEXT), self.load(STATE, OUT_END));
        self.rarely(BinOp::UGe, next, end, |this| this.jump(slow, &[]));
        self.push(Op::Store(Width::Byte), &[], &[next, c]);
        let next = self.binary(BinOp::Add, next, Operand::Imm(1));
        self.store(STATE, OUT_NEXT, next);
        self.jump(done, &[]);
        self.current = done;
    }

    /// Zeroes the cells that have no bit in `written`.
    fn new_block(&mut self, result: Reg, cells: i64, written: u64) {
        let (bytes, run) = (Operand::Imm(cells * CELL), RUNS + 2 * cells * CELL);
        let (slow, done) = self.slow_path(Runtime::New, bytes, &[result]);
        let (block, end) = (self.load(STATE, run), self.load(STATE, run + CELL));
        self.rarely(BinOp::Eq, block, end, |this| this.jump(slow, &[]));
        let next = self.binary(BinOp::Add, block, bytes);
        self.store(STATE, run, next);
        (0..cells)
            .filter(|cell| written >> cell & 1 == 0)
            .for_each(|cell| self.store(block, cell * CELL, Operand::ZERO));
        self.jump(done, &[block]);
        self.current = done;
    }

    fn del(&mut self, block: Operand) {
        let (slow, done) = self.slow_path(Runtime::Del, block, &[]);
        let start = self.load(STATE, HEAP_START);
        let offset = self.binary(BinOp::Sub, block, start);
        let size = self.load(STATE, HEAP_SIZE);
        self.rarely(BinOp::UGe, offset, size, |this| this.jump(slow, &[]));
        let left = self.load(STATE, DELS_LEFT);
        let left = self.binary(BinOp::Add, left, Operand::Imm(-1));
        self.store(STATE, DELS_LEFT, left);
        self.rarely(BinOp::Lt, left, Operand::ZERO, |this| this.jump(slow, &[]));
        let (marks, cell) = (self.load(STATE, MARKS), self.binary(BinOp::Shr, offset, Operand::Imm(3)));
        let mark = self.binary(BinOp::Add, marks, cell);
        self.push(Op::Store(Width::Byte), &[], &[mark, Operand::Imm(1)]);
        self.jump(done, &[]);
        self.current = done;
    }

    /// Makes a block that calls the whole function, and the block after it, which defines `results`.
    fn slow_path(&mut self, function: Runtime, argument: Operand, results: &[Reg]) -> (BlockId, BlockId) {
        let (slow, done) = (self.block(&[]), self.block(results));
        let fast = std::mem::replace(&mut self.current, slow);
        let given: Vec<Reg> = results.iter().map(|_| self.func.fresh()).collect();
        self.func.blocks[slow].rare = true;
        self.call(Callee::Runtime(function), &given, &[argument]);
        self.jump(done, &given.into_iter().map(Operand::Reg).collect::<Vec<_>>());
        self.current = fast;
        (slow, done)
    }

    fn load(&mut self, base: Operand, offset: i64) -> Operand {
        let address = self.binary(BinOp::Add, base, Operand::Imm(offset));
        self.compute(Op::Load(Width::Cell), &[address])
    }

    fn store(&mut self, base: Operand, offset: i64, value: Operand) {
        let address = self.binary(BinOp::Add, base, Operand::Imm(offset));
        self.push(Op::Store(Width::Cell), &[], &[address, value]);
    }
}
