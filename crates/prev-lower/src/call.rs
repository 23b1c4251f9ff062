//! Lowers calls: of the program's own functions, of the runtime, and of C.

use prev_ir::{Expr, Runtime};
use prev_sema::{Builtin, TypeKind};
use prev_syntax::{DeclId, DeclKind, ExprId};

use crate::Lowering;
use crate::captures::Route;

impl Lowering<'_> {
    pub(crate) fn call(&mut self, call: ExprId, arguments: &[ExprId]) -> Expr {
        let (function, span) = (self.binding(call), self.ast[call].span);
        if self.checks.is_some() && self.analysis.builtin(function) == Some(Builtin::PutString) {
            return self.checked_put_string(call, arguments[0]);
        }
        let mut arguments: Vec<Expr> = arguments.iter().map(|&argument| self.value(argument)).collect();
        let result = match self.analysis.builtin(function) {
            Some(builtin) => {
                self.ir.at(span);
                self.builtin(builtin, arguments)
            }
            None => {
                let callee = self.callee(function);
                self.ir.at(span);
                // These come last, since an argument may assign to a variable that is passed by value.
                arguments.extend(self.captures.of(function).iter().map(|&variable| self.captured(variable)));
                arguments.extend(self.chain_for(call));
                let arguments = self.ir.tuple(&arguments);
                self.ir.call(callee, arguments)
            }
        };
        // Foreign code defines only the low byte of a narrow result.
        let is_foreign = matches!(self.ast[function].kind, DeclKind::Function { body: None, .. });
        match self.declared_kind(function) {
            TypeKind::Char if is_foreign => self.low_byte(result),
            TypeKind::Bool if is_foreign => {
                let byte = self.low_byte(result);
                self.is_not_zero(byte)
            }
            _ => result,
        }
    }

    /// The extra argument that gives a nested function one of the variables around it.
    fn captured(&mut self, variable: DeclId) -> Expr {
        let address = self.variable_address(variable);
        match self.captures.route(variable) {
            Some(Route::Value) => self.load(address, self.declared_kind(variable)),
            _ => address,
        }
    }

    fn builtin(&mut self, builtin: Builtin, mut arguments: Vec<Expr>) -> Expr {
        let function = match builtin {
            Builtin::PutChar => Runtime::PutChar,
            Builtin::GetChar => Runtime::GetChar,
            Builtin::PutInt => Runtime::PutInt,
            Builtin::GetInt => Runtime::GetInt,
            Builtin::PutString => Runtime::PutString,
            Builtin::Exit => Runtime::Exit,
        };
        if builtin == Builtin::Exit && arguments.is_empty() {
            arguments.push(self.ir.int(0));
        }
        self.runtime(function, &arguments)
    }

    pub(crate) fn runtime(&mut self, function: Runtime, arguments: &[Expr]) -> Expr {
        let arguments = self.ir.tuple(arguments);
        self.ir.runtime(function, arguments)
    }
}
