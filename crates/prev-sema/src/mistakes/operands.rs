//! Operands that an operator, a call, a cast or an assignment cannot take.

use prev_source::{Diagnostic, Span};
use prev_syntax::{DeclId, ExprId, ExprKind, Ident, InfixOp, PrefixOp, TypeExprId};

use super::Wording;
use crate::{Access, Type, TypeKind};

/// One side of an infix operator.
#[derive(Clone, Copy)]
pub(crate) struct Operand {
    /// Absent for the front part of a chain, which is no node of the tree.
    pub(crate) expr: Option<ExprId>,
    pub(crate) span: Span,
    pub(crate) ty: Type,
}

impl Wording<'_> {
    pub(crate) fn bad_prefix_operand(&self, op: PrefixOp, operand: ExprId, needed: Type) -> Diagnostic {
        let found = self.show(self.analysis.type_of(operand));
        let diagnostic =
            self.at_typed("E0303", operand, format!("`{op}` needs `{}`, not `{found}`", self.show(needed)));
        match (op, self.kind_of(operand)) {
            (PrefixOp::Not, TypeKind::Int | TypeKind::Char | TypeKind::Pointer(_)) => {
                diagnostic.with_help("write a comparison; `!` binds tightly, so negate one as `!(a == b)`")
            }
            _ => diagnostic,
        }
    }

    pub(crate) fn bad_operands(&self, op: InfixOp, at: Span, sides: [Operand; 2], needed: Type) -> Diagnostic {
        let types = &self.analysis.types;
        let fits = |side: &Operand| types.resolved(side.ty) == needed || matches!(types.kind(side.ty), TypeKind::Error);
        let wrong: Vec<Operand> = sides.into_iter().filter(|side| !fits(side)).collect();
        let first = wrong[0];
        let message = format!("`{op}` needs `{}` on both sides, not `{}`", self.show(needed), self.show(first.ty));
        let diagnostic = Diagnostic::error("E0303", at, message).with_primary_label("cannot be applied");
        let diagnostic = wrong.iter().fold(diagnostic, |diagnostic, side| {
            let label = format!("this has type `{}`", self.show(side.ty));
            self.spelling_out(side.ty, diagnostic.with_label(side.span, label))
        });
        let steps = matches!(op, InfixOp::Add | InfixOp::Sub);
        match (types.kind(first.ty), first.expr.map(|expr| (expr, &self.ast[expr].kind)), needed) {
            (_, Some((_, &ExprKind::Prefix(PrefixOp::New, size))), Type::INT) if first.span == sides[0].span => {
                let help = "`new` binds tightly; put the size in parentheses".to_owned();
                let meant = Span::new(self.span(size).start(), self.arithmetic_from(first.span).end());
                self.surround(diagnostic, help, meant, ["(", ")"])
            }
            _ if op == InfixOp::Add && self.joins_strings(sides) => {
                diagnostic.with_help("strings cannot be joined with `+`; print them one after the other")
            }
            (_, Some((address, &ExprKind::Prefix(PrefixOp::Address, pointer))), _)
                if matches!(self.kind_of(pointer), TypeKind::Pointer(_)) =>
            {
                self.move_caret(diagnostic, address, needed)
            }
            (TypeKind::Char, _, Type::INT) => {
                let chars = wrong.iter().filter(|side| matches!(types.kind(side.ty), TypeKind::Char));
                let edits = chars.flat_map(|&Operand { span, .. }| {
                    [(Span::new(span.start(), span.start()), "("), (Span::new(span.end(), span.end()), " : int)")]
                });
                diagnostic.with_fix("cast a `char` to `int` to compute with its code", edits)
            }
            (&TypeKind::Pointer(target), Some((pointer, _)), _) if types.resolved(target) == needed && !steps => {
                self.add_caret(diagnostic, pointer)
            }
            (&TypeKind::Pointer(target), _, Type::INT) if steps => {
                let moving = format!("to move a pointer, cast it: `((p : int) {op} 8 : {})`", self.show(first.ty));
                let reading =
                    if types.resolved(target) == needed { "to use what it points to, write `p^`; " } else { "" };
                diagnostic.with_help(format!("{reading}{moving}"))
            }
            (TypeKind::Int, _, Type::BOOL) => diagnostic.with_note("there are no operators on the bits of an `int`"),
            _ => diagnostic,
        }
    }

    /// Whether a sum is meant to join strings, and not to move a pointer.
    fn joins_strings(&self, sides: [Operand; 2]) -> bool {
        let is_constant =
            |side: &Operand| side.expr.is_some_and(|expr| matches!(self.ast[expr].kind, ExprKind::String(_)));
        let is = |side: &Operand, ty| {
            self.analysis.equal(side.ty, ty) && !matches!(self.analysis.kind(side.ty), TypeKind::Error)
        };
        sides.iter().any(is_constant)
            || sides.iter().any(|side| is(side, Type::STRING))
                && sides.iter().all(|side| is(side, Type::STRING) || is(side, Type::CHAR))
    }

    /// The longest sum or product that begins with this operand.
    fn arithmetic_from(&self, operand: Span) -> Span {
        let is_arithmetic = |op: InfixOp| !op.is_comparison() && !matches!(op, InfixOp::And | InfixOp::Or);
        let chains = self
            .ast
            .expressions()
            .map(|expr| &self.ast[expr])
            .filter(|expr| matches!(&expr.kind, ExprKind::Infix(_, chain) if is_arithmetic(chain[0].op)));
        chains.map(|expr| expr.span).filter(|span| span.start() == operand.start()).fold(operand, Span::to)
    }

    pub(crate) fn not_comparable(&self, op: InfixOp, at: Span, operand: ExprId) -> Diagnostic {
        let ty = self.analysis.type_of(operand);
        let diagnostic =
            Diagnostic::error("E0303", at, format!("`{op}` cannot compare values of type `{}`", self.show(ty)))
                .with_primary_label("cannot be applied")
                .with_label(self.span(operand), format!("this has type `{}`", self.show(ty)));
        let diagnostic = self.spelling_out(ty, diagnostic);
        match self.kind_of(operand) {
            TypeKind::Bool => diagnostic.with_note("a `bool` has no order; only `==` and `!=` compare two"),
            TypeKind::Void => diagnostic,
            _ => diagnostic.with_help("compare the parts one by one"),
        }
    }

    pub(crate) fn not_an_array(&self, expr: ExprId) -> Diagnostic {
        let ty = self.show(self.analysis.type_of(expr));
        let diagnostic = self.at_typed("E0304", expr, format!("only an array can be indexed, but this is `{ty}`"));
        let TypeKind::Pointer(target) = *self.kind_of(expr) else { return diagnostic };
        match self.analysis.kind(target) {
            TypeKind::Array(..) => self.add_caret(diagnostic, expr),
            TypeKind::Void => diagnostic.with_help("cast it to a pointer to an array, such as `^[1]int`"),
            _ => {
                let help = "cast it to a pointer to an array, and follow that".to_owned();
                self.surround(diagnostic, help, self.span(expr), ["(", &format!(" : ^[1]{})^", self.show(target))])
            }
        }
    }

    pub(crate) fn not_a_record(&self, expr: ExprId, component: Ident) -> Diagnostic {
        let ty = self.show(self.analysis.type_of(expr));
        let diagnostic = self.at_typed("E0304", expr, format!("only a record has components, but this is `{ty}`"));
        match (self.kind_of(expr), &self.ast[component.name]) {
            (&TypeKind::Pointer(target), _) if matches!(self.analysis.kind(target), TypeKind::Record(_)) => {
                self.add_caret(diagnostic, expr)
            }
            (TypeKind::Array(length, _), "length" | "len" | "size") => {
                diagnostic.with_help(format!("write the length itself, {length}"))
            }
            _ => diagnostic,
        }
    }

    pub(crate) fn bad_dereference(&self, operand: ExprId) -> Diagnostic {
        let ty = self.show(self.analysis.type_of(operand));
        self.at_typed("E0304", operand, format!("`^` follows a pointer, but this is `{ty}`"))
            .with_help("remove the `^`; to take an address, write it in front")
    }

    pub(crate) fn bad_deletion(&self, operand: ExprId) -> Diagnostic {
        let ty = self.show(self.analysis.type_of(operand));
        self.at_typed("E0304", operand, format!("`del` takes a pointer, but this is `{ty}`"))
            .with_note("only memory that came from `new` is deleted")
    }

    pub(crate) fn argument_count(
        &self,
        call: ExprId,
        function: DeclId,
        parameters: &[DeclId],
        arguments: &[ExprId],
    ) -> Diagnostic {
        let (name, given) = (self.name(function), arguments.len());
        let takes =
            if parameters.len() == 1 { "1 argument".to_owned() } else { format!("{} arguments", parameters.len()) };
        let (span, label) = match parameters.get(given) {
            Some(&missing) => (self.span(call), format!("nothing is given for `{}`", self.name(missing))),
            None => (self.span(arguments[parameters.len()]).to(self.span(arguments[given - 1])), "too many".to_owned()),
        };
        let heading = parameters.iter().map(|&parameter| self.ast[parameter].span).reduce(Span::to);
        Diagnostic::error("E0305", span, format!("`{name}` takes {takes}, but is given {given}"))
            .with_primary_label(label)
            .with_label(heading.unwrap_or(self.ast[function].name.span), format!("`{name}` is declared here"))
    }

    pub(crate) fn bad_cast_target(&self, written: TypeExprId, ty: Type) -> Diagnostic {
        let span = self.ast[written].span;
        let diagnostic = Diagnostic::error("E0306", span, format!("nothing can be cast to `{}`", self.show(ty)))
            .with_primary_label("a cast gives an `int`, a `char` or a pointer");
        let diagnostic = self.spelling_out(ty, diagnostic);
        match self.analysis.kind(ty) {
            TypeKind::Bool => diagnostic.with_help("write a comparison, such as `n != 0`"),
            TypeKind::Void => diagnostic.with_help("to drop a value, write `{ value; none; }`"),
            _ => self.surround(diagnostic, "cast to a pointer to it".to_owned(), span, ["^", ""]),
        }
    }

    pub(crate) fn bad_cast_operand(&self, operand: ExprId) -> Diagnostic {
        let message = format!("a value of type `{}` cannot be cast", self.show(self.analysis.type_of(operand)));
        let diagnostic =
            self.at_typed("E0306", operand, message).with_note("a cast takes an `int`, a `char` or a pointer");
        match self.kind_of(operand) {
            TypeKind::Bool => diagnostic.with_help("choose the number with an `if`"),
            kind if kind.is_aggregate() && self.analysis.is_lvalue(self.ast, operand) => {
                self.surround(diagnostic, "cast its address".to_owned(), self.span(operand), ["^", ""])
            }
            _ => diagnostic,
        }
    }

    /// An expression without an address is assigned to, has its address taken, or has a part of it used.
    pub(crate) fn no_address(&self, expr: ExprId, access: Access) -> Diagnostic {
        let what = match self.ast[self.ast.without_parentheses(expr)].kind {
            ExprKind::Call(..) => "the result of a call",
            ExprKind::Cast(..) => "the result of a cast",
            ExprKind::Block(_) => "the value of a block",
            ExprKind::Where(..) => "the value of a `where`",
            ExprKind::Prefix(..) | ExprKind::Infix(..) => "the result of an operator",
            _ => "a constant",
        };
        let message = match access {
            Access::Assign => format!("cannot assign to {what}"),
            Access::Address => format!("cannot take the address of {what}"),
            _ => format!("cannot reach a part of {what}"),
        };
        let diagnostic = Diagnostic::error("E0307", self.span(expr), message)
            .with_primary_label("this has no address")
            .with_note("only variables, parameters, `p^`, and their elements and components have one");
        match (access, &self.ast[expr].kind) {
            (Access::Assign, ExprKind::Prefix(PrefixOp::Address, _)) => {
                diagnostic.with_help("`^` in front takes an address; to follow a pointer, write it behind: `p^`")
            }
            (Access::Address, _) => diagnostic.with_help("assign it to a variable, and take the address of that"),
            _ => diagnostic,
        }
    }

    pub(crate) fn not_assignable(&self, target: ExprId) -> Diagnostic {
        let ty = self.analysis.type_of(target);
        if matches!(self.kind_of(target), TypeKind::Void) {
            return self
                .at_typed("E0309", target, "nothing can be assigned through a `^void`")
                .with_help("cast the pointer first, as in `(p : ^int)^`");
        }
        let diagnostic =
            self.at_typed("E0308", target, format!("{} cannot be assigned as a whole", self.aggregate(ty)));
        match *self.kind_of(target) {
            TypeKind::Array(_, Type::CHAR) => {
                diagnostic.with_help("copy the chars in a loop, or keep a string as a `^char`")
            }
            _ => diagnostic.with_help("assign its parts one by one, or keep a pointer to it"),
        }
    }

    pub(super) fn aggregate(&self, ty: Type) -> &'static str {
        if matches!(self.analysis.kind(ty), TypeKind::Array(..)) { "an array" } else { "a record" }
    }
}
