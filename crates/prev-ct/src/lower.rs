//! Lowers a proved program to the IR.
//!
//! Every variable and every array literal gets a slot. The only branches are those of loops, and the only addresses
//! are slots and array parameters plus an index, all of which the proof has shown to be public. It has also shown
//! that every index is in range and every loop counts upwards, so nothing is checked at run time. There are no
//! globals and no calls of the runtime.

use cranelift_entity::SecondaryMap;
use prev_ir::{BinOp, CELL, Expr, Order, Program, SlotId, Type};
use prev_source::internal::deep;

use crate::tree::{Element, ExprId, ExprKind, FuncId, Literal, Loop, Role, StmtId, StmtKind, Unary, VarId};
use crate::{Checked, Proof};

/// The most cells of a repeated byte that are written without a loop.
const MOST_UNROLLED: usize = 16;

impl Proof<'_> {
    /// The program as IR that demands constant time, with the exposed function exported under its own name.
    pub fn lower(&self) -> Program {
        self.lower_as(self.program.name())
    }

    /// The same, but exported under another name.
    pub fn lower_as(&self, symbol: &str) -> Program {
        let program = self.program;
        let mut ir = Program::new();
        ir.require_constant_time();
        let last = program.functions.keys().next_back().expect("a checked program exposes a function");
        let exposed = declare(&mut ir, program, last, symbol);
        ir.export(exposed);
        let mut lowering = Lowering {
            program,
            ir,
            current: exposed,
            declared: SecondaryMap::new(),
            waiting: vec![(last, exposed)],
            slots: SecondaryMap::new(),
        };
        // Only what is called: the proof says nothing of the other functions.
        while let Some((id, declared)) = lowering.waiting.pop() {
            lowering.current = declared;
            lowering.function(id);
        }
        lowering.ir
    }
}

fn declare(ir: &mut Program, program: &Checked, id: FuncId, name: &str) -> prev_ir::FuncId {
    let function = &program.functions[id];
    let cell = |&param: &VarId| if program.vars[param].length().is_some() { Type::ADDRESS } else { Type::INT };
    let argument = ir.tuple_type(&function.params.iter().map(cell).collect::<Vec<_>>());
    ir.at(function.span).declare(name, argument, Type::INT)
}

struct Lowering<'a> {
    program: &'a Checked,
    ir: Program,
    current: prev_ir::FuncId,
    declared: SecondaryMap<FuncId, Option<prev_ir::FuncId>>,
    /// The functions that are declared, but have no body yet.
    waiting: Vec<(FuncId, prev_ir::FuncId)>,
    slots: SecondaryMap<VarId, Option<SlotId>>,
}

impl Lowering<'_> {
    fn function(&mut self, id: FuncId) {
        let function = &self.program.functions[id];
        let mut steps = Vec::new();
        for (&param, index) in function.params.iter().zip(0..) {
            let arg = self.ir.at(self.program.vars[param].span).arg();
            let (value, slot) = (self.ir.get(arg, index), self.slot(param));
            steps.push(self.ir.write(slot, value));
        }
        steps.push(self.stmt(function.body));
        let result = self.expr(function.result);
        let body = self.after(steps, result);
        self.ir.define(self.current, body);
    }

    /// The address of a variable: of its bytes if it is a defined array, and of its pointer if it is a passed one.
    fn slot(&mut self, id: VarId) -> Expr {
        let var = &self.program.vars[id];
        let own_bytes = var.length().filter(|_| var.role == Role::Defined);
        let cells = own_bytes.map_or(1, cells_for);
        let slot = *self.slots[id].get_or_insert_with(|| self.ir.declare_slot(self.current, &var.name, cells));
        let address = self.ir.slot(slot);
        if var.length().is_none() || own_bytes.is_some() {
            return address;
        }
        let to_pointer = self.ir.pointer_type(Type::ADDRESS);
        self.ir.cast(address, to_pointer)
    }

    fn stmt(&mut self, id: StmtId) -> Expr {
        let stmt = &self.program.stmts[id];
        deep(|| match stmt.kind {
            StmtKind::Skip => self.ir.empty(),
            StmtKind::Sequence(ref stmts) => {
                let steps: Vec<Expr> = stmts.iter().map(|&stmt| self.stmt(stmt)).collect();
                self.ir.sequence(&steps)
            }
            StmtKind::Def(var, value) | StmtKind::Assign(var, value) => {
                self.ir.at(stmt.span);
                let slot = self.slot(var);
                if let ExprKind::Array(literal) = &self.program.exprs[value].kind {
                    return self.fill(slot, literal);
                }
                let value = self.expr(value);
                self.ir.at(stmt.span).write(slot, value)
            }
            StmtKind::Store(element, value) => {
                let (address, value) = (self.address(element), self.expr(value));
                self.ir.at(stmt.span).write_byte(address, value)
            }
            StmtKind::For(of) => self.for_loop(of, stmt.span),
        })
    }

    fn for_loop(&mut self, of: Loop, head: prev_source::Span) -> Expr {
        let (from, to, body) = (self.expr(of.from), self.expr(of.to), self.stmt(of.body));
        self.ir.at(head);
        let counter = self.slot(of.counter);
        let rounds = self.count(counter, [from, to], 1, body);
        let (has_rounds, nothing) = (self.ir.binary(BinOp::Ne, from, to), self.ir.empty());
        self.ir.if_else(has_rounds, rounds, nothing)
    }

    /// A loop of at least one round.
    fn count(&mut self, counter: Expr, [from, to]: [Expr; 2], stride: i64, body: Expr) -> Expr {
        let ir = &mut self.ir;
        let (start, now, stride) = (ir.write(counter, from), ir.read(counter), ir.int(stride));
        let next = ir.binary(BinOp::Add, now, stride);
        let (advance, again) = (ir.write(counter, next), ir.binary(BinOp::Ne, now, to));
        let again = ir.single(again);
        let round = ir.sequence(&[body, advance, again]);
        ir.do_while(start, round)
    }

    /// Writes a literal to a slot, a whole cell at a time.
    fn fill(&mut self, slot: Expr, literal: &Literal) -> Expr {
        let cells = literal.len().div_ceil(CELL as usize);
        if let Literal::Repeat(byte, _) = *literal
            && cells > MOST_UNROLLED
        {
            let counter = self.ir.declare_slot(self.current, "offset", 1);
            let counter = self.ir.slot(counter);
            let offset = self.ir.read(counter);
            let body = self.write_cell(slot, offset, [byte; CELL as usize]);
            let bounds = [0, cells as i64 * CELL].map(|bound| self.ir.int(bound));
            return self.count(counter, bounds, CELL, body);
        }
        let mut bytes = literal.cells(|byte| byte);
        bytes.resize(cells * CELL as usize, 0);
        let write = |(&cell, index): (&[u8; CELL as usize], i64)| {
            let offset = self.ir.int(index * CELL);
            self.write_cell(slot, offset, cell)
        };
        let writes: Vec<Expr> = bytes.as_chunks().0.iter().zip(0..).map(write).collect();
        self.ir.sequence(&writes)
    }

    fn write_cell(&mut self, slot: Expr, offset: Expr, bytes: [u8; CELL as usize]) -> Expr {
        let (address, value) = (self.ir.offset(slot, offset), self.ir.int(i64::from_le_bytes(bytes)));
        self.ir.write(address, value)
    }

    fn expr(&mut self, id: ExprId) -> Expr {
        let expr = &self.program.exprs[id];
        self.ir.at(expr.span);
        deep(|| match expr.kind {
            ExprKind::Number(number) => self.ir.int(number as i64),
            ExprKind::Name(var) => {
                let (slot, var) = (self.slot(var), &self.program.vars[var]);
                if var.role == Role::Defined && var.length().is_some() { slot } else { self.ir.read(slot) }
            }
            ExprKind::Array(ref literal) => {
                let slot = self.ir.declare_slot(self.current, "array", cells_for(literal.len()));
                let slot = self.ir.slot(slot);
                let fill = self.fill(slot, literal);
                self.after(vec![fill], slot)
            }
            ExprKind::Get(element) => {
                let address = self.address(element);
                self.ir.at(expr.span).read_byte(address)
            }
            ExprKind::Unary(op, operand) => {
                let (op, constant) = match op {
                    Unary::Negate => (BinOp::Sub, 0),
                    Unary::Complement => (BinOp::Xor, -1),
                };
                let (constant, operand) = (self.ir.int(constant), self.expr(operand));
                self.ir.at(expr.span).binary(op, constant, operand)
            }
            ExprKind::Binary(op, left, right) => {
                let (left, right) = (self.expr(left), self.expr(right));
                let result = self.ir.at(expr.span).binary(op.in_ir(), left, right);
                if op.in_ir().is_comparison() { self.ir.cast(result, Type::INT) } else { result }
            }
            ExprKind::Call(function, ref arguments) => {
                let arguments: Vec<Expr> = arguments.iter().map(|&argument| self.expr(argument)).collect();
                let callee = self.callee(function);
                let argument = self.ir.at(expr.span).tuple(&arguments);
                self.ir.call(callee, argument)
            }
        })
    }

    fn callee(&mut self, id: FuncId) -> prev_ir::FuncId {
        *self.declared[id].get_or_insert_with(|| {
            let declared = declare(&mut self.ir, self.program, id, &self.program.functions[id].name);
            self.waiting.push((id, declared));
            declared
        })
    }

    fn address(&mut self, element: Element) -> Expr {
        let (array, index) = (self.expr(element.array), self.expr(element.index));
        self.ir.offset(array, index)
    }

    /// The value of `result`, evaluated after the statements.
    fn after(&mut self, statements: Vec<Expr>, result: Expr) -> Expr {
        let (statements, result) = (self.ir.sequence(&statements), self.ir.single(result));
        let both = self.ir.concat(Order::Sequential, statements, result);
        self.ir.get(both, 0)
    }
}

fn cells_for(bytes: usize) -> u64 {
    (bytes as u64).div_ceil(CELL as u64).max(1)
}
