//! Builds blocks and statements.

use prev_source::Diagnostic;

use super::Builder;
use crate::mistakes::{is_word_char, starts_line};
use crate::pairs::{Children, Node, Rule};
use crate::{Arm, DeclId, ExprId, ExprKind, Stmt, StmtId, StmtKind};

impl Builder<'_> {
    /// A mistake inside a block damages one statement at most.
    pub(super) fn block(&mut self, node: Node) -> ExprId {
        let (mut statements, mut declared) = (Vec::new(), Vec::new());
        let mut children = node.children();
        while let Some(child) = children.next() {
            match child.rule() {
                Rule::type_decl | Rule::var_decl | Rule::fun_decl | Rule::scope => {
                    declared.extend(self.misplaced_declarations(child));
                }
                // The outline has found the braces to add up, so an earlier mistake has taken this one.
                Rule::no_rbrace if !self.diagnostics.is_empty() => self.damage += 1,
                Rule::no_rbrace => self.unexpected(child, node),
                Rule::stray_in_block if self.text_of(child) == ";" && !self.lost => {
                    self.understood(|wording| wording.empty_statement(child));
                    statements.push(self.error_stmt(child));
                }
                Rule::stray_in_block => {
                    self.stray_in_block(child, node);
                    statements.push(self.error_stmt(child));
                }
                _ => {
                    let returns = self.returns;
                    statements.push(self.terminated_statement(child, &mut children, node));
                    // An `if` whose branches `return` was meant to have a value.
                    if self.returns > returns {
                        statements.push(self.error_stmt(child));
                    }
                }
            }
        }
        let span = self.span_of(node);
        if node.children().next().is_none() {
            self.understood(|wording| wording.empty_block(node));
        }
        let kind = if statements.is_empty() { ExprKind::Error } else { ExprKind::Block(statements.into()) };
        let block = self.add_expr(kind, span);
        if declared.is_empty() { block } else { self.add_expr(ExprKind::Where(block, declared.into()), span) }
    }

    /// An `if` or a `while` that is the body of `function`. It is checked, though it gives the function no value.
    pub(super) fn statement_as_body(&mut self, node: Node, function: Node) -> ExprId {
        self.understood(|wording| wording.unexpected(node, function));
        let statements = [self.statement(node.children().required(), node), self.error_stmt(node)];
        self.add_expr(ExprKind::Block(statements.into()), self.span_of(node))
    }

    /// Declarations among statements. The block is checked as if they had stood in a `where` after it.
    fn misplaced_declarations(&mut self, node: Node) -> Vec<DeclId> {
        self.understood(|wording| wording.declaration_in_block(node));
        let (earlier, damage) = (self.diagnostics.len(), self.damage);
        let declared =
            if node.rule() == Rule::scope { self.scope(node) } else { self.declaration(node).into_iter().collect() };
        // Whatever else is wrong with these has the same cause: they are not written as PREV'22 declares things.
        if node.rule() == Rule::var_decl || self.damage > damage {
            self.diagnostics.truncate(earlier);
        }
        (self.lost, self.damage) = (false, damage);
        declared
    }

    fn stray_in_block(&mut self, node: Node, block: Node) {
        // An `else` here belongs to the last `if`, whose branch has several statements and no braces.
        let block_start = self.span_of(block).start();
        let latest = self.diagnostics.iter().rposition(|diagnostic| matches!(diagnostic.code(), "E0110" | "E0112"));
        let is_lone_if =
            |diagnostic: &Diagnostic| diagnostic.code() == "E0112" && diagnostic.span().start() > block_start;
        let lone_if = latest.filter(|&index| !self.lost && is_lone_if(&self.diagnostics[index]));
        match lone_if {
            Some(index) if node.children().next().is_some_and(|word| self.text_of(word) == "else") => {
                self.diagnostics[index] = self.wording.branch_without_braces(node, self.diagnostics[index].span());
            }
            _ => _ = self.intact(|builder| builder.unexpected(node, block)),
        }
        self.lost = false;
    }

    /// A statement of a block, with the `;` that must follow it.
    fn terminated_statement(&mut self, node: Node, following: &mut Children, block: Node) -> StmtId {
        let was_lost = self.lost;
        let statement = self.statement(node, block);
        let Some(missing) = following.next_of(&[Rule::no_semicolon]) else {
            self.lost = false;
            return if was_lost { self.dropped(statement) } else { statement };
        };
        let is_at_end = following.peek().is_none_or(|next| next.rule() == Rule::no_rbrace);
        let is_before_line = starts_line(self.text, missing.start())
            && following.peek().is_some_and(|next| next.rule() != Rule::stray_in_block);
        let follows_brace = self.text[..missing.end()].ends_with('}')
            && following.peek().is_some_and(|next| next.rule() != Rule::stray_in_block);
        if self.lost || !(is_at_end || is_before_line || follows_brace) {
            // `type name` and `let name` declare, though not in this language.
            if self.text_of(node).chars().all(is_word_char) {
                self.skip_names(missing.start()..missing.start() + self.wording.word_at(missing.start()).len());
            }
            self.intact(|builder| builder.unexpected(missing, node));
            self.lost = !is_before_line;
            return self.dropped(statement);
        }
        // The fix for a missing `else` brings its own `;`.
        let here = self.span_of(missing);
        let is_covered = self
            .diagnostics
            .last()
            .and_then(|last| last.fix()?.edits().first())
            .is_some_and(|edit| edit.span() == here);
        if !is_covered {
            self.understood(|wording| wording.missing_semicolon(missing, is_at_end));
        }
        statement
    }

    fn statement(&mut self, node: Node, parent: Node) -> StmtId {
        let mut children = node.children();
        let kind = self.contained(|builder| match node.rule() {
            Rule::simple_stmt => Some(builder.simple_statement(node)),
            Rule::if_stmt => builder.nested(node, |builder| builder.if_statement(node)),
            Rule::while_stmt => builder.nested(node, |builder| {
                let Arm { condition, body } = builder.arm(&mut children, node);
                StmtKind::While(condition, body)
            }),
            Rule::return_stmt => {
                builder.understood(|wording| wording.return_statement(node, parent));
                builder.returns += 1;
                Some(StmtKind::Expr(builder.expr(children.required(), node)))
            }
            _ => {
                builder.unexpected(node, parent);
                None
            }
        });
        let is_damaged = kind.is_err();
        let (Ok(Some(kind)) | Err(Some(kind))) = kind else { return self.error_stmt(node) };
        let statement = self.ast.stmts.push(Stmt { kind, span: self.span_of(node) });
        if is_damaged { self.dropped(statement) } else { statement }
    }

    fn simple_statement(&mut self, node: Node) -> StmtKind {
        let mut children = node.children();
        let first = children.required();
        let target = self.expr(first, node);
        if let Some(operator) = children.next_of(&[Rule::foreign_assign]) {
            self.understood(|wording| wording.foreign_assignment(first, operator, children.clone().required()));
        }
        match children.next() {
            Some(value) => StmtKind::Assign(target, self.expr(value, node)),
            None => StmtKind::Expr(target),
        }
    }

    fn if_statement(&mut self, node: Node) -> StmtKind {
        let mut children = node.children();
        let mut arms = Vec::new();
        let mut last_arm = node;
        loop {
            let child = children.clone().required();
            match child.rule() {
                Rule::value | Rule::statement_as_expr | Rule::no_expr => {
                    last_arm = child;
                    arms.push(self.arm(&mut children, node));
                    continue;
                }
                Rule::semicolon_before_else => self.understood(|wording| wording.semicolon_before_else(child)),
                Rule::foreign_else_if => self.understood(|wording| wording.foreign_else_if(child)),
                Rule::no_else => {
                    if self.wording.can_end_statement(child) {
                        self.understood(|wording| wording.missing_else(child, last_arm));
                    } else {
                        self.unexpected(child, node);
                    }
                    return StmtKind::If(arms.into(), self.error_stmt(child));
                }
                _ => return StmtKind::If(arms.into(), self.statement(child, node)),
            }
            children.next();
        }
    }

    /// A condition, its `then` or `do`, and the statement after that.
    fn arm(&mut self, children: &mut Children, parent: Node) -> Arm {
        let condition = self.contained(|builder| {
            let condition = builder.expr(children.required(), parent);
            if let Some(missing) = children.next_of(&[Rule::no_then, Rule::no_do]) {
                builder.slip(builder.wording.is_only_keyword_missing(missing), missing, parent);
            }
            condition
        });
        let body = children.required();
        match condition {
            Ok(condition) => Arm { condition, body: self.statement(body, parent) },
            Err(damaged) => {
                // Braces mark the body clearly. Anything else may be the rest of the condition.
                self.lost &= !self.text_of(body).starts_with('{');
                let statement = self.statement(body, parent);
                let body = if self.lost { self.dropped(statement) } else { statement };
                Arm { condition: self.error_over(damaged, parent), body }
            }
        }
    }

    /// An erroneous statement in the place of one that cannot be trusted.
    fn dropped(&mut self, statement: StmtId) -> StmtId {
        let span = self.ast[statement].span;
        let error = self.add_expr(ExprKind::Error, span);
        self.ast.remains.insert(error, statement);
        self.ast.stmts.push(Stmt { kind: StmtKind::Expr(error), span })
    }

    fn error_stmt(&mut self, node: Node) -> StmtId {
        let kind = StmtKind::Expr(self.error_expr(node));
        self.ast.stmts.push(Stmt { kind, span: self.span_of(node) })
    }
}
