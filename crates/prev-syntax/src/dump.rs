//! Writes the tree as indented text, a node on each line.

use std::fmt;

use prev_source::Span;
use prev_source::internal::deep;

use crate::{Ast, DeclId, DeclKind, ExprId, ExprKind, StmtId, StmtKind, TypeExprId, TypeExprKind};

/// Deeper nodes are indented no further, so that the text stays linear in the size of the tree.
const MAX_INDENT: usize = 120;

impl fmt::Display for Ast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.dump(&|_| None))
    }
}

impl Ast {
    /// The text of `Display`, with a remark such as its type after each expression.
    #[doc(hidden)]
    pub fn dump(&self, remark: &dyn Fn(ExprId) -> Option<String>) -> String {
        self.rows(remark).into_iter().map(|(_, row)| row + "\n").collect()
    }

    /// The lines of [`dump`](Self::dump), each with the place of its node.
    #[doc(hidden)]
    pub fn rows(&self, remark: &dyn Fn(ExprId) -> Option<String>) -> Vec<(Span, String)> {
        let mut dump = Dump { ast: self, remark, out: Vec::new(), indent: 0 };
        self.declarations().iter().for_each(|&decl| dump.decl(decl));
        dump.out
    }
}

struct Dump<'a> {
    ast: &'a Ast,
    remark: &'a dyn Fn(ExprId) -> Option<String>,
    out: Vec<(Span, String)>,
    indent: usize,
}

impl Dump<'_> {
    fn node(&mut self, span: Span, heading: impl fmt::Display, children: impl FnOnce(&mut Self)) {
        self.out.push((span, format!("{:1$}{heading}", "", self.indent.min(MAX_INDENT))));
        self.indent += 2;
        deep(|| children(self));
        self.indent -= 2;
    }

    fn decl(&mut self, id: DeclId) {
        let ast = self.ast;
        let name = &ast[ast[id].name.name];
        match &ast[id].kind {
            DeclKind::Type(ty) => self.node(ast[id].span, format!("typ {name}"), |dump| dump.ty(*ty)),
            DeclKind::Variable(ty) => self.node(ast[id].span, format!("var {name}"), |dump| dump.ty(*ty)),
            DeclKind::Parameter(ty) => self.node(ast[id].span, format!("parameter {name}"), |dump| dump.ty(*ty)),
            DeclKind::Function { parameters, result, body } => self.node(ast[id].span, format!("fun {name}"), |dump| {
                parameters.iter().for_each(|&parameter| dump.decl(parameter));
                dump.node(ast[*result].span, "result", |dump| dump.ty(*result));
                body.iter().for_each(|&body| dump.expr(body));
            }),
            DeclKind::Error => self.node(ast[id].span, format!("error {name}"), |_| {}),
        }
    }

    fn ty(&mut self, id: TypeExprId) {
        let ast = self.ast;
        let heading = match &ast[id].kind {
            TypeExprKind::Void => "void",
            TypeExprKind::Char => "char",
            TypeExprKind::Int => "int",
            TypeExprKind::Bool => "bool",
            TypeExprKind::Named(name) => &format!("name {}", &ast[*name]),
            TypeExprKind::Array(..) => "array",
            TypeExprKind::Pointer(_) => "pointer",
            TypeExprKind::Record(_) => "record",
            TypeExprKind::Error => "error",
        };
        self.node(ast[id].span, heading, |dump| match &ast[id].kind {
            TypeExprKind::Array(length, element) => {
                dump.expr(*length);
                dump.ty(*element);
            }
            TypeExprKind::Pointer(target) => dump.ty(*target),
            TypeExprKind::Record(components) => {
                for component in components {
                    dump.node(component.name.span, format!("component {}", &ast[component.name.name]), |dump| {
                        dump.ty(component.ty)
                    });
                }
            }
            _ => {}
        });
    }

    fn expr(&mut self, id: ExprId) {
        let ast = self.ast;
        let heading = match &ast[id].kind {
            ExprKind::None => "none",
            ExprKind::Nil => "nil",
            ExprKind::Bool(value) => &value.to_string(),
            ExprKind::Int(value) => &value.to_string(),
            ExprKind::Char(b'\'') => "'\\''",
            ExprKind::Char(value) => &format!("'{}'", char::from(*value)),
            ExprKind::String(text) => &format!("\"{}\"", text.replace('"', "\\\"")),
            ExprKind::Name(name) => &format!("name {}", &ast[*name]),
            ExprKind::Call(function, _) => &format!("call {}", &ast[function.name]),
            ExprKind::Prefix(op, _) => &format!("prefix {op}"),
            ExprKind::Infix(_, chain) => &chain.iter().fold("infix".to_owned(), |text, o| text + &format!(" {}", o.op)),
            ExprKind::Index(..) => "index",
            ExprKind::Deref(_) => "postfix ^",
            ExprKind::Component(_, name) => &format!("component {}", &ast[name.name]),
            ExprKind::Cast(..) => "cast",
            ExprKind::Enclosed(inner) => return deep(|| self.expr(*inner)),
            ExprKind::Block(_) => "block",
            ExprKind::Where(..) => "where",
            ExprKind::Error => "error",
        };
        let remark = (self.remark)(id).unwrap_or_default();
        self.node(ast[id].span, format_args!("{heading}{remark}"), |dump| match &ast[id].kind {
            ExprKind::Call(_, arguments) => arguments.iter().for_each(|&argument| dump.expr(argument)),
            ExprKind::Prefix(_, inner) | ExprKind::Deref(inner) | ExprKind::Component(inner, _) => dump.expr(*inner),
            ExprKind::Infix(first, chain) => {
                dump.expr(*first);
                chain.iter().for_each(|operation| dump.expr(operation.operand));
            }
            ExprKind::Index(array, index) => [*array, *index].into_iter().for_each(|part| dump.expr(part)),
            ExprKind::Cast(inner, ty) => {
                dump.expr(*inner);
                dump.ty(*ty);
            }
            ExprKind::Block(statements) => statements.iter().for_each(|&statement| dump.stmt(statement)),
            ExprKind::Where(body, declarations) => {
                dump.expr(*body);
                declarations.iter().for_each(|&decl| dump.decl(decl));
            }
            _ => {}
        });
    }

    fn stmt(&mut self, id: StmtId) {
        let ast = self.ast;
        match &ast[id].kind {
            StmtKind::Expr(expr) => self.expr(*expr),
            StmtKind::Assign(target, value) => self.node(ast[id].span, "assign", |dump| {
                dump.expr(*target);
                dump.expr(*value);
            }),
            StmtKind::If(arms, otherwise) => {
                for (index, arm) in arms.iter().enumerate() {
                    let (span, heading) =
                        if index == 0 { (ast[id].span, "if") } else { (ast[arm.condition].span, "else if") };
                    self.node(span, heading, |dump| dump.expr(arm.condition));
                    self.node(ast[arm.body].span, "then", |dump| dump.stmt(arm.body));
                }
                self.node(ast[*otherwise].span, "else", |dump| dump.stmt(*otherwise));
            }
            StmtKind::While(condition, body) => {
                self.node(ast[id].span, "while", |dump| dump.expr(*condition));
                self.node(ast[*body].span, "do", |dump| dump.stmt(*body));
            }
        }
    }
}
