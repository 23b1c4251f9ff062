//! Builds expressions, giving the grammar's flat row of operands and operators its precedence.

use super::Builder;
use crate::mistakes::meant_infix;
use crate::pairs::{Children, Node, Rule};
use crate::{DeclId, ExprId, ExprKind, InfixOp, Operation, PrefixOp};

impl Builder<'_> {
    /// An expression, or an `Error` node if it is damaged.
    pub(super) fn contained_expr(&mut self, node: Node, parent: Node) -> ExprId {
        self.contained(|builder| builder.expr(node, parent)).unwrap_or_else(|damaged| self.error_over(damaged, node))
    }

    /// An `Error` node for `node`, of which `remains` could be read.
    pub(super) fn error_over(&mut self, remains: ExprId, node: Node) -> ExprId {
        let error = self.error_expr(node);
        self.keep_remains(error, remains);
        error
    }

    pub(super) fn expr(&mut self, node: Node, parent: Node) -> ExprId {
        if !matches!(node.rule(), Rule::expr | Rule::value) {
            self.unexpected(node, parent);
            return self.error_expr(node);
        }
        let built = self.nested(node, |builder| {
            let mut row = Row { rest: node.children(), node, parent };
            let mut expr = builder.operations(&mut row, 0);
            for (count, child) in row.rest.enumerate() {
                if child.rule() != Rule::scope {
                    builder.unexpected(child, node);
                } else if builder.has_room(child, count) {
                    let kind = ExprKind::Where(expr, builder.scope(child).into());
                    expr = builder.add_expr(kind, builder.span(node.start()..child.end()));
                }
            }
            expr
        });
        built.unwrap_or_else(|| self.error_expr(node))
    }

    /// The declarations of a `where`.
    pub(super) fn scope(&mut self, node: Node) -> Vec<DeclId> {
        let inner = node.children().required();
        if inner.rule() == Rule::no_declarations {
            self.unexpected(inner, node);
            return Vec::new();
        }
        if inner.children().next().is_none() {
            self.understood(|wording| wording.empty_scope(node));
        }
        let declared = self.declarations(inner);
        // A declaration may have ended in a mistake, but the closing brace is a fresh start.
        self.lost &= !self.text_of(inner).ends_with('}');
        declared
    }

    /// The operands and operators at the front of the row, as far as they have at least this precedence.
    fn operations(&mut self, row: &mut Row, weakest: u8) -> ExprId {
        let mut left = self.operand(row);
        while let Some((_, first)) = self.next_operator(row).filter(|(_, op)| op.precedence() >= weakest) {
            let mut chain = Vec::new();
            while let Some((node, op)) = self.next_operator(row).filter(|(_, op)| op.precedence() == first.precedence())
            {
                row.rest.next();
                self.judge_operator(node, row);
                let operand = self.operations(row, op.precedence() + 1);
                chain.push(Operation { op, span: self.span_of(node), operand });
            }
            let span = self.ast[left].span.to(self.ast[chain[chain.len() - 1].operand].span);
            if let [one, two, ..] = chain[..]
                && first.is_comparison()
            {
                let middle = self.ast[one.operand].span;
                self.lose_track(|wording| wording.chained_comparison(one.span, middle, two.span));
            }
            left = self.add_expr(ExprKind::Infix(left, chain.into()), span);
        }
        left
    }

    fn next_operator<'n>(&self, row: &Row<'n>) -> Option<(Node<'n>, InfixOp)> {
        let node = row.rest.peek().filter(|node| matches!(node.rule(), Rule::infix | Rule::equals_as_infix))?;
        let spelling = self.text_of(node);
        // An operator that has no counterpart damages its expression, so any stand-in will do.
        Some((node, InfixOp::from_spelling(spelling).or_else(|| meant_infix(spelling)).unwrap_or(InfixOp::Mul)))
    }

    fn judge_operator(&mut self, operator: Node, row: &Row) {
        match self.text_of(operator) {
            "/" if self.text[operator.start()..].starts_with("//") => {
                self.understood(|wording| wording.floor_division(operator));
            }
            spelling if InfixOp::from_spelling(spelling).is_some() => {}
            "=" if matches!(row.parent.rule(), Rule::if_stmt | Rule::while_stmt) => {
                self.understood(|wording| wording.equals_in_expression(operator, row.node, row.parent));
            }
            "=" => self.lose_track(|wording| wording.equals_in_expression(operator, row.node, row.parent)),
            spelling if meant_infix(spelling).is_some() => self.understood(|wording| wording.foreign_infix(operator)),
            _ => self.lose_track(|wording| wording.foreign_infix(operator)),
        }
    }

    /// A primary expression with its prefix and postfix operators.
    fn operand(&mut self, row: &mut Row) -> ExprId {
        let mut prefixes = Vec::new();
        while let Some(prefix) = row.rest.next_of(&[Rule::prefix, Rule::foreign_prefix]) {
            match PrefixOp::from_spelling(self.text_of(prefix)) {
                Some(op) => prefixes.push((op, self.span_of(prefix))),
                None => {
                    let has_infix = row.rest.clone().any(|node| node.rule() == Rule::infix);
                    let meant = match self.text_of(prefix) {
                        "&" => PrefixOp::Address,
                        "not" if !has_infix => PrefixOp::Not,
                        _ => {
                            self.lose_track(|wording| wording.foreign_prefix(prefix, has_infix));
                            continue;
                        }
                    };
                    self.understood(|wording| wording.foreign_prefix(prefix, has_infix));
                    prefixes.push((meant, self.span_of(prefix)));
                }
            }
        }
        let start = row.rest.clone().required().start();
        let mut operand = self.primary(row);
        let mut levels = prefixes.len();
        let postfixes = [Rule::index, Rule::deref, Rule::component, Rule::arrow, Rule::increment];
        while let Some(postfix) = row.rest.next_of(&postfixes) {
            let kind = self.postfix(operand, start, postfix, row.node);
            let inner = std::mem::replace(&mut operand, self.add_expr(kind, self.span(start..postfix.end())));
            if matches!(self.ast[operand].kind, ExprKind::Error) {
                self.keep_remains(operand, inner);
            }
            levels += 1;
        }
        if self.has_room(row.node, levels) {
            for (op, span) in prefixes.into_iter().rev() {
                operand = self.add_expr(ExprKind::Prefix(op, operand), span.to(self.ast[operand].span));
            }
        }
        operand
    }

    /// The operator `node`, applied to the `operand` that starts at `start` in the expression `whole`.
    fn postfix(&mut self, operand: ExprId, start: usize, node: Node, whole: Node) -> ExprKind {
        let mut children = node.children();
        match node.rule() {
            Rule::deref => ExprKind::Deref(operand),
            Rule::index => {
                let index = self.expr(children.required(), node);
                self.leftovers(children, node);
                ExprKind::Index(operand, index)
            }
            Rule::component => match children.next_of(&[Rule::name]) {
                Some(name) => ExprKind::Component(operand, self.ident(name)),
                None => {
                    self.leftovers(children, node);
                    ExprKind::Error
                }
            },
            _ => {
                self.understood(|wording| wording.foreign_postfix(start, node, whole));
                let Some(name) = children.next_of(&[Rule::name]) else { return ExprKind::Error };
                let record = self.add_expr(ExprKind::Deref(operand), self.span(start..node.start() + 2));
                ExprKind::Component(record, self.ident(name))
            }
        }
    }

    fn primary(&mut self, row: &mut Row) -> ExprId {
        let node = row.rest.required();
        let mut children = node.children();
        let kind = match node.rule() {
            Rule::name => {
                let name = self.ident(node);
                match row.rest.next_of(&[Rule::arguments]) {
                    Some(list) => {
                        let kind = ExprKind::Call(name, self.arguments(list));
                        return self.add_expr(kind, self.span(node.start()..list.end()));
                    }
                    None => ExprKind::Name(name.name),
                }
            }
            Rule::block => return self.block(node),
            Rule::enclosed => {
                let inner = self.expr(children.required(), node);
                let is_cast = children.peek().is_some_and(|next| next.rule() != Rule::no_rparen);
                let ty = is_cast.then(|| self.type_expr(&mut children, node));
                self.leftovers(children, node);
                ty.map_or(ExprKind::Enclosed(inner), |ty| ExprKind::Cast(inner, ty))
            }
            Rule::no_expr | Rule::statement_as_expr | Rule::array_constant => {
                self.unexpected(node, row.node);
                ExprKind::Error
            }
            _ => self.constant(node),
        };
        self.add_expr(kind, self.span_of(node))
    }

    fn arguments(&mut self, list: Node) -> Box<[ExprId]> {
        let mut children = list.children();
        let mut arguments = Vec::new();
        while let Some(argument) = children.next_of(&[Rule::value, Rule::statement_as_expr, Rule::no_expr]) {
            if argument.rule() == Rule::no_expr && self.wording.is_after_last_comma(argument) {
                self.slip(true, argument, list);
            } else {
                arguments.push(self.expr(argument, list));
            }
        }
        self.leftovers(children, list);
        arguments.into()
    }
}

/// The children of an expression that are yet to be built.
struct Row<'n> {
    rest: Children<'n>,
    node: Node<'n>,
    parent: Node<'n>,
}
