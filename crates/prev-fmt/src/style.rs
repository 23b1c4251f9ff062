//! The style: walks the tree along the row of tokens, and gives each gap its rule.
//!
//! The author decides whether braces span several lines, which statements share a line, and whether a line ends before
//! an `else`, a body or an operator. Everything else follows from the width.

use prev_source::internal::deep;
use prev_syntax::{Arm, Ast, DeclId, DeclKind, ExprId, ExprKind, PrefixOp, StmtId, StmtKind, TypeExprId, TypeExprKind};

use crate::layout::{Gap, Indent, Layout, Rule};

/// `ast` is the tree of the layout's tokens, and has no mistakes.
pub(crate) fn apply(ast: &Ast, layout: &mut Layout) {
    let mut style = Style { ast, layout, next: 0, start: 0 };
    for &decl in ast.declarations() {
        style.outermost_line();
        style.decl(decl);
    }
    style.outermost_line();
    part_quotes(layout);
}

/// Ends the line of each open-ended string before another quote comes.
fn part_quotes(layout: &mut Layout) {
    let mut is_open = false;
    for word in &mut layout.words {
        if is_open && (matches!(word.gap.rule, Rule::Between(_)) || word.piece.text.contains('"')) {
            (word.gap.is_forced, is_open) = (true, false);
        }
        is_open |= word.piece.is_open_ended();
    }
}

struct Style<'a, 'text> {
    ast: &'a Ast,
    layout: &'a mut Layout<'text>,
    /// The first word that has not been passed.
    next: usize,
    /// The first word of the innermost statement or declaration.
    start: usize,
}

/// Declarations and types.
impl Style<'_, '_> {
    fn decl(&mut self, decl: DeclId) {
        let outer = std::mem::replace(&mut self.start, self.next);
        self.word();
        self.spaced_word();
        match &self.ast[decl].kind {
            DeclKind::Type(ty) | DeclKind::Variable(ty) => self.introduced_type(*ty),
            DeclKind::Function { parameters, result, body } => {
                self.parenthesised(parameters, 2, |style, parameter| {
                    style.word();
                    if let DeclKind::Parameter(ty) = style.ast[parameter].kind {
                        style.introduced_type(ty);
                    }
                });
                self.introduced_type(*result);
                body.iter().for_each(|&body| self.function_body(body));
            }
            DeclKind::Parameter(_) | DeclKind::Error => {}
        }
        self.start = outer;
    }

    fn function_body(&mut self, body: ExprId) {
        let (equals, start) = (self.next, self.start);
        self.spaced_word();
        if self.is_block(body) {
            return self.braced_body(body, start);
        }
        let group = self.open_group(equals);
        self.kept_break(Rule::With(group), Indent { anchor: start, levels: 1 });
        let (value, scopes) = self.without_scopes(body);
        self.start = self.next;
        self.expr(value);
        self.start = start;
        if scopes.is_empty() {
            return self.close_group(group);
        }
        self.soft_break(Rule::With(group), Indent { anchor: start, levels: 0 });
        self.layout.groups[group].end = self.next + 1;
        self.scopes(&scopes);
    }

    /// A `:` or an `=`, and a type.
    fn introduced_type(&mut self, ty: TypeExprId) {
        self.spaced_word();
        self.space();
        self.type_expr(ty);
    }

    fn type_expr(&mut self, ty: TypeExprId) {
        // The tree does not show a type's parentheses.
        let parentheses = self.layout.words[self.next..].iter().take_while(|word| word.piece.text == "(").count();
        (0..parentheses).for_each(|_| self.word());
        deep(|| match &self.ast[ty].kind {
            TypeExprKind::Array(length, element) => {
                self.enclosed(*length);
                self.type_expr(*element);
            }
            TypeExprKind::Pointer(target) => {
                self.word();
                self.type_expr(*target);
            }
            TypeExprKind::Record(components) => self.braced(components, self.next, |style, component| {
                let outer = std::mem::replace(&mut style.start, style.next);
                style.word();
                style.introduced_type(component.ty);
                if style.layout.words[style.next].piece.text == "," {
                    style.word();
                }
                style.start = outer;
            }),
            _ => self.word(),
        });
        (0..parentheses).for_each(|_| self.word());
    }
}

/// Statements.
impl Style<'_, '_> {
    fn stmt(&mut self, stmt: StmtId) {
        let outer = std::mem::replace(&mut self.start, self.next);
        deep(|| match &self.ast[stmt].kind {
            StmtKind::Expr(expr) => self.expr(*expr),
            StmtKind::Assign(target, value) => {
                self.expr(*target);
                self.spaced_word();
                self.space();
                self.expr(*value);
            }
            StmtKind::If(arms, otherwise) => self.if_chain(arms, *otherwise),
            StmtKind::While(condition, body) => {
                self.condition(*condition);
                self.branch(*body);
            }
        });
        self.start = outer;
    }

    fn if_chain(&mut self, arms: &[Arm], otherwise: StmtId) {
        let (group, indent) = (self.open_group(self.next), Indent { anchor: self.start, levels: 0 });
        for arm in arms {
            self.condition(arm.condition);
            self.branch(arm.body);
            let rule = if self.block_of(arm.body).is_some() { Rule::AfterBrace(group) } else { Rule::With(group) };
            self.kept_break(rule, indent);
            self.word();
            self.space();
        }
        // A last block may span lines though all before it shares one.
        let brace = self.block_of(otherwise).map(|_| self.next + 1);
        self.branch(otherwise);
        self.layout.groups[group].end = brace.unwrap_or(self.next);
    }

    /// From an `if` or a `while` to its `then` or `do`.
    fn condition(&mut self, condition: ExprId) {
        self.word();
        self.space();
        self.expr(condition);
        self.spaced_word();
    }

    /// The statement after a `then`, an `else` or a `do`.
    fn branch(&mut self, body: StmtId) {
        if let Some(block) = self.block_of(body) {
            return self.braced_body(block, self.start);
        }
        let group = self.open_group(self.next - 1);
        self.kept_break(Rule::With(group), Indent { anchor: self.start, levels: 1 });
        self.stmt(body);
        self.close_group(group);
    }

    /// A block with any `where`s after it, whose braces line up with the word `anchor`.
    fn braced_body(&mut self, body: ExprId, anchor: usize) {
        let (block, scopes) = self.without_scopes(body);
        self.space();
        self.gap().indent = Some(Indent { anchor, levels: 0 });
        if let ExprKind::Block(statements) = &self.ast[block].kind {
            self.block(statements, anchor);
        }
        self.scopes(&scopes);
    }

    fn block(&mut self, statements: &[StmtId], anchor: usize) {
        self.braced(statements, anchor, |style, statement| {
            let start = style.next;
            style.stmt(statement);
            style.gap().indent = Some(Indent { anchor: start, levels: 0 });
            style.word();
        });
    }

    fn block_of(&self, stmt: StmtId) -> Option<ExprId> {
        let StmtKind::Expr(expr) = self.ast[stmt].kind else { return None };
        self.is_block(expr).then_some(expr)
    }

    fn is_block(&self, expr: ExprId) -> bool {
        matches!(self.ast[self.without_scopes(expr).0].kind, ExprKind::Block(_))
    }
}

/// Expressions.
impl<'a> Style<'a, '_> {
    fn expr(&mut self, expr: ExprId) {
        deep(|| match &self.ast[expr].kind {
            ExprKind::Call(_, arguments) => {
                self.word();
                self.parenthesised(arguments, 1, Self::expr);
            }
            ExprKind::Prefix(op, operand) => {
                self.word();
                // A sign must not join a constant, nor look like C's `--`.
                let is_numeric = |c: char| c.is_ascii_digit() || c == '+' || c == '-';
                let would_join = matches!(op, PrefixOp::Plus | PrefixOp::Minus)
                    && self.layout.words[self.next].piece.text.starts_with(is_numeric);
                self.gap().is_space = would_join || matches!(op, PrefixOp::New | PrefixOp::Del);
                self.expr(*operand);
            }
            ExprKind::Infix(first, chain) => {
                self.expr(*first);
                for operation in chain {
                    self.gap().is_forced = self.ends_line_in_source();
                    self.filled(1, |style| {
                        style.word();
                        style.space();
                        style.expr(operation.operand);
                    });
                }
            }
            ExprKind::Index(array, index) => {
                self.expr(*array);
                self.enclosed(*index);
            }
            ExprKind::Deref(pointer) => {
                self.expr(*pointer);
                self.word();
            }
            ExprKind::Component(record, _) => {
                self.expr(*record);
                self.word();
                self.word();
            }
            ExprKind::Cast(operand, ty) => {
                self.word();
                self.expr(*operand);
                self.introduced_type(*ty);
                self.word();
            }
            ExprKind::Enclosed(inner) => self.enclosed(*inner),
            ExprKind::Block(statements) => self.block(statements, self.next),
            ExprKind::Where(..) => {
                let (value, scopes) = self.without_scopes(expr);
                self.expr(value);
                self.scopes(&scopes);
            }
            _ => self.word(),
        });
    }

    /// An expression between two brackets.
    fn enclosed(&mut self, inner: ExprId) {
        self.word();
        self.expr(inner);
        self.word();
    }

    /// An expression without its `where`s, and the declarations of each in source order.
    fn without_scopes(&self, mut expr: ExprId) -> (ExprId, Vec<&'a [DeclId]>) {
        let mut scopes = Vec::new();
        while let ExprKind::Where(inner, decls) = &self.ast[expr].kind {
            scopes.push(&**decls);
            expr = *inner;
        }
        scopes.reverse();
        (expr, scopes)
    }

    fn scopes(&mut self, scopes: &[&[DeclId]]) {
        for decls in scopes {
            let indent = Some(Indent { anchor: self.start, levels: 0 });
            self.space();
            self.gap().indent = indent;
            self.word();
            self.space();
            self.gap().indent = indent;
            self.braced(decls, self.start, Self::decl);
        }
    }
}

/// Lists, and single words and gaps.
impl Style<'_, '_> {
    /// Items between braces: all on one line, or else indented below the line of the word `anchor`.
    fn braced<T: Copy>(&mut self, items: &[T], anchor: usize, item: impl Fn(&mut Self, T)) {
        let (group, indent) = (self.open_group(self.next), Indent { anchor, levels: 1 });
        self.word();
        // Where the author has laid the items out, those that share a line form a group of their own.
        let is_laid_out = self.ends_line_in_source();
        let mut row = group;
        for (index, &next) in items.iter().enumerate() {
            let starts_row = index == 0 || self.ends_line_in_source();
            self.kept_break(Rule::Between(if starts_row { group } else { row }), indent);
            if starts_row && is_laid_out {
                row = self.open_group(self.next);
            }
            item(self, next);
            self.close_group(row);
        }
        self.kept_break(Rule::Between(group), Indent { anchor, levels: 0 });
        self.word();
        self.close_group(group);
    }

    /// Items between parentheses and commas, as many on each line as fit.
    fn parenthesised<T: Copy>(&mut self, items: &[T], levels: usize, item: impl Fn(&mut Self, T)) {
        self.word();
        if let Some((&first, rest)) = items.split_first() {
            item(self, first);
            for &next in rest {
                self.word();
                self.filled(levels, |style| item(style, next));
            }
        }
        self.word();
    }

    /// A part that follows a space if it fits on the line, and else goes on the next.
    fn filled(&mut self, levels: usize, part: impl FnOnce(&mut Self)) {
        let first = self.next;
        self.soft_break(Rule::Fill(first), Indent { anchor: self.start, levels });
        part(self);
        // A comment after an operator ends the line already.
        let end = if self.layout.words[first + 1].comments.is_empty() { self.next } else { first + 1 };
        self.layout.words[first].gap.rule = Rule::Fill(end);
    }

    fn outermost_line(&mut self) {
        let group = self.open_group(self.next);
        self.soft_break(Rule::Between(group), Indent::default());
        self.gap().is_forced = true;
    }

    /// Passes a word. Should a comment push it to a new line, it is indented as the rest of its statement.
    fn word(&mut self) {
        let indent = Indent { anchor: self.start, levels: 1 };
        self.gap().indent.get_or_insert(indent);
        self.next += 1;
    }

    fn spaced_word(&mut self) {
        self.space();
        self.word();
    }

    fn space(&mut self) {
        self.gap().is_space = true;
    }

    fn soft_break(&mut self, rule: Rule, indent: Indent) {
        *self.gap() = Gap { is_space: true, rule, indent: Some(indent), ..*self.gap() };
    }

    /// A gap that also ends a line if it does in the source.
    fn kept_break(&mut self, rule: Rule, indent: Indent) {
        self.soft_break(rule, indent);
        self.gap().is_forced = self.ends_line_in_source();
    }

    fn ends_line_in_source(&self) -> bool {
        self.layout.words[self.next].piece.line_ends > 0
    }

    /// The gap before the next word.
    fn gap(&mut self) -> &mut Gap {
        &mut self.layout.words[self.next].gap
    }

    fn open_group(&mut self, first: usize) -> usize {
        self.layout.groups.push(first..first);
        self.layout.groups.len() - 1
    }

    fn close_group(&mut self, group: usize) {
        self.layout.groups[group].end = self.next;
    }
}
