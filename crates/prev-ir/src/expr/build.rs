//! The builder: one method for each constructor. Building never fails; mistakes are left for the type checker.

use std::path::Path;

use cranelift_entity::{EntityRef, PrimaryMap};
use prev_source::{Sources, Span};

use super::{Assumption, Expr, FuncId, Function, GlobalId, Node, Order, Program, SlotId, Type, TypeData};
use crate::debug::DebugInfo;
use crate::shared::{Area, Global, Linkage, Slot, Width};
use crate::{BinOp, Runtime};

/// Declarations.
impl Program {
    /// A program with nothing in it.
    pub fn new() -> Program {
        Program::default()
    }

    /// Sets the place in the source of everything that is built from now on.
    pub fn at(&mut self, span: Span) -> &mut Program {
        self.span = span;
        self
    }

    /// `(PointerT target)`.
    pub fn pointer_type(&mut self, target: Type) -> Type {
        self.types.intern(TypeData::Pointer(target))
    }

    /// `(TupleT elements…)`. No element may be a tuple.
    pub fn tuple_type(&mut self, elements: &[Type]) -> Type {
        self.types.intern(TypeData::Tuple(elements.into()))
    }

    /// Declares a function, to be given its body by [`define`](Self::define). Names need not be unique.
    pub fn declare(&mut self, name: &str, argument: Type, result: Type) -> FuncId {
        let (name, span, slots) = (name.to_owned(), self.span, PrimaryMap::new());
        let linkage = Linkage::Local;
        self.functions.push(Function {
            name,
            span,
            linkage,
            argument,
            result,
            slots,
            plain_frame: None,
            names: 0,
            body: None,
        })
    }

    /// Declares the C function with this symbol, which must be an identifier. Its result takes one cell or none.
    ///
    /// To C, `IntT` is `int64_t`, `BoolT` is `bool`, and the cells of a tuple are separate arguments.
    pub fn declare_external(&mut self, symbol: &str, argument: Type, result: Type) -> FuncId {
        let function = self.declare(symbol, argument, result);
        self.functions[function].linkage = Linkage::External;
        function
    }

    /// Gives a declared function its body, in place of any that it had.
    pub fn define(&mut self, function: FuncId, body: Expr) {
        if let Some(function) = self.declared(function) {
            function.body = Some(body);
        }
    }

    /// Lets C call the function by its name, with the types of [`declare_external`](Self::declare_external).
    ///
    /// The name must be an identifier that no other function exports. As in C, it takes the place of a library's
    /// function of that name, so in a program with an entry the back end refuses those that the runtime needs.
    pub fn export(&mut self, function: FuncId) {
        if let Some(function) = self.declared(function) {
            function.linkage = Linkage::Exported;
        }
    }

    /// As [`export`](Self::export), with `symbol` in place of the function's name.
    pub fn export_as(&mut self, function: FuncId, symbol: &str) {
        if let Some(function) = self.declared(function) {
            function.name = symbol.to_owned();
        }
        self.export(function);
    }

    /// Makes the program start by calling this function with zeros. A result of type `IntT` is the exit status.
    pub fn set_entry(&mut self, function: FuncId) {
        self.entry = Some(function);
    }

    /// Whether the program has a function to start with.
    pub fn has_entry(&self) -> bool {
        self.entry.is_some()
    }

    /// Forbids passes and back ends to bring in a branch, an address that depends on data, or a runtime call.
    pub fn require_constant_time(&mut self) {
        self.constant_time = true;
    }

    /// Promises that every address which is followed is that of an object plus offsets: none is rebuilt from a
    /// number, and no offset reaches its cell only by wrapping round.
    #[doc(hidden)]
    pub fn promise_plain_addresses(&mut self) {
        self.plain_addresses = true;
    }

    /// Has the back end tell a debugger the line of each instruction, by the spans that were set with
    /// [`at`](Self::at). The debugger looks for the files in `folder`, unless their names are absolute.
    ///
    /// Declare each function at a span of its own: a later one with the same span counts as a helper to step over.
    pub fn debug_lines(&mut self, sources: &Sources, folder: &Path) {
        let info = self.debug_info_mut();
        info.sources = sources.clone();
        info.folder = folder.to_string_lossy().into_owned();
    }

    /// What the back end is to write as debug information. It writes none unless this has been called.
    #[doc(hidden)]
    pub fn debug_info_mut(&mut self) -> &mut DebugInfo {
        std::sync::Arc::make_mut(self.debug.get_or_insert_default())
    }

    /// Declares `cells` cells that start with the values of `start`, followed by zeros.
    pub fn declare_global(&mut self, name: &str, cells: u64, start: &[i64]) -> GlobalId {
        self.globals.push(Global {
            name: name.to_owned(),
            span: self.span,
            cells,
            start: start.to_vec(),
            area: Area::default(),
        })
    }

    /// Declares `cells` cells for each call of `function`. What they hold is unspecified until they are written.
    pub fn declare_slot(&mut self, function: FuncId, name: &str, cells: u64) -> SlotId {
        let slot = Slot::new(name, self.span, cells);
        self.declared(function).map_or(SlotId::new(0), |function| function.slots.push(slot))
    }

    /// The function, unless it belongs to another program, which is left for the checker to report.
    pub(super) fn declared(&mut self, function: FuncId) -> Option<&mut Function> {
        self.misused |= !self.functions.is_valid(function);
        self.functions.get_mut(function)
    }
}

/// Expressions. Operands are evaluated from left to right.
impl Program {
    /// `(Arg)`: the argument.
    pub fn arg(&mut self) -> Expr {
        self.add(Node::Arg(None))
    }

    /// `(Int value)`.
    pub fn int(&mut self, value: i64) -> Expr {
        self.add(Node::Int(value))
    }

    /// `(Bool value)`.
    pub fn bool(&mut self, value: bool) -> Expr {
        self.add(Node::Bool(value))
    }

    /// `(Empty)`: the empty tuple.
    pub fn empty(&mut self) -> Expr {
        self.add(Node::Empty)
    }

    /// An operator on two integers; a division by zero is a run-time error.
    ///
    /// `And`, `Or` and `Xor` also take two booleans, and a comparison takes any two cells of one type.
    pub fn binary(&mut self, op: BinOp, left: Expr, right: Expr) -> Expr {
        self.add(Node::Binary(op, left, right))
    }

    /// `(Not operand)`, of a boolean.
    pub fn not(&mut self, operand: Expr) -> Expr {
        self.add(Node::Not(operand))
    }

    /// `(Select condition yes no)`: evaluates all three, and picks one of two cells of one type.
    pub fn select(&mut self, condition: Expr, yes: Expr, no: Expr) -> Expr {
        self.add(Node::Select(condition, yes, no))
    }

    /// `(Cast operand ty)`: the same cell with another type. A cast to `BoolT` tells whether the cell is not zero.
    pub fn cast(&mut self, operand: Expr, ty: Type) -> Expr {
        self.add(Node::Cast(operand, ty))
    }

    /// `(Offset pointer bytes)`: a pointer of the same type, that many bytes further on.
    pub fn offset(&mut self, pointer: Expr, bytes: Expr) -> Expr {
        self.add(Node::Offset(pointer, bytes))
    }

    /// `(Slot name)`: the address of a slot of the running function, of type [`Type::ADDRESS`].
    pub fn slot(&mut self, slot: SlotId) -> Expr {
        self.add(Node::Slot(slot))
    }

    /// `(Global name)`: the address of a global, of type [`Type::ADDRESS`].
    pub fn global(&mut self, global: GlobalId) -> Expr {
        self.add(Node::Global(global))
    }

    /// `(Read pointer)`: the value pointed to. A boolean is true if its cell is not zero.
    pub fn read(&mut self, pointer: Expr) -> Expr {
        self.add(Node::Read(Width::Cell, pointer))
    }

    /// `(Peek pointer)`: a `Read` that may lie up to eight cells beside its object, and then gives any value.
    #[doc(hidden)]
    pub fn peek(&mut self, pointer: Expr) -> Expr {
        self.add(Node::Peek(Width::Cell, pointer))
    }

    /// `(Write pointer value)`: gives the empty tuple.
    pub fn write(&mut self, pointer: Expr, value: Expr) -> Expr {
        self.add(Node::Write(Width::Cell, pointer, value))
    }

    /// `(ReadByte pointer)`: the byte at any pointer, as an integer from 0 to 255.
    pub fn read_byte(&mut self, pointer: Expr) -> Expr {
        self.add(Node::Read(Width::Byte, pointer))
    }

    /// `(WriteByte pointer value)`: writes the low 8 bits of an integer at any pointer.
    pub fn write_byte(&mut self, pointer: Expr, value: Expr) -> Expr {
        self.add(Node::Write(Width::Byte, pointer, value))
    }

    /// `(Alloc count element)`: a pointer to `count` new zeroed elements.
    pub fn alloc(&mut self, count: Expr, element: Type) -> Expr {
        self.add(Node::Alloc(count, element))
    }

    /// `(Print value)`: writes a line with an integer or a boolean.
    pub fn print(&mut self, value: Expr) -> Expr {
        self.add(Node::Print(value))
    }

    /// `(Get tuple index)`, counting from 0.
    pub fn get(&mut self, tuple: Expr, index: u32) -> Expr {
        self.add(Node::Get(tuple, index))
    }

    /// `(Single element)`: a tuple of one.
    pub fn single(&mut self, element: Expr) -> Expr {
        self.add(Node::Single(element))
    }

    /// `(Concat order left right)`, of two tuples.
    pub fn concat(&mut self, order: Order, left: Expr, right: Expr) -> Expr {
        self.add(Node::Concat(order, left, right))
    }

    /// `Concat Sequential` of any number of tuples, such as statements.
    pub fn sequence(&mut self, tuples: &[Expr]) -> Expr {
        match tuples {
            [] => self.empty(),
            [only] => *only,
            _ => {
                // Balanced, so that a long sequence is not a deep expression.
                let (left, right) = tuples.split_at(tuples.len() / 2);
                let (left, right) = (self.sequence(left), self.sequence(right));
                self.concat(Order::Sequential, left, right)
            }
        }
    }

    /// The tuple of these elements.
    pub fn tuple(&mut self, elements: &[Expr]) -> Expr {
        let singles: Vec<Expr> = elements.iter().map(|&element| self.single(element)).collect();
        self.sequence(&singles)
    }

    /// `(Call function argument)`.
    pub fn call(&mut self, function: FuncId, argument: Expr) -> Expr {
        self.add(Node::Call(function, argument))
    }

    /// `(Runtime function arguments)`, with a tuple of any cells. Gives an integer or the empty tuple.
    pub fn runtime(&mut self, function: Runtime, arguments: Expr) -> Expr {
        self.add(Node::Runtime(function, arguments))
    }

    /// `(If condition yes no)`. The branches have one type, and keep the argument.
    pub fn if_else(&mut self, condition: Expr, yes: Expr, no: Expr) -> Expr {
        self.add(Node::If(condition, yes, no))
    }

    /// `(Switch index branches…)`, counting from 0. An index out of range is a run-time error.
    pub fn switch(&mut self, index: Expr, branches: &[Expr]) -> Expr {
        self.add(Node::Switch(index, branches.into()))
    }

    /// `(Match index (case branch)… default)`: the branch whose case is the index, or else `default`.
    pub fn match_on(&mut self, index: Expr, cases: &[(i64, Expr)], default: Expr) -> Expr {
        self.add(Node::Match(index, cases.into(), default))
    }

    /// `(Let input body)`: evaluates `body` with the value of `input` as its argument.
    pub fn let_in(&mut self, input: Expr, body: Expr) -> Expr {
        self.add(Node::Let(input, body))
    }

    /// `(DoWhile input body)`: the body gives a tuple of a boolean and its next argument, and runs until the
    /// boolean is false. The value is the last such argument.
    pub fn do_while(&mut self, input: Expr, body: Expr) -> Expr {
        self.add(Node::DoWhile(input, body))
    }

    /// `(Assume assumption body)`: the value of `body`.
    pub fn assume(&mut self, assumption: Assumption, body: Expr) -> Expr {
        self.add(Node::Assume(assumption, body))
    }
}
