//! Lowers blocks and statements. A statement is an expression that gives the empty tuple.

use prev_ir::{Expr, Order, Type};
use prev_source::internal::deep;
use prev_syntax::{Arm, ExprId, StmtId, StmtKind};

use crate::{Lowering, ir_type};

/// The greatest weight of a loop's condition that is evaluated in two places.
const SMALL_CONDITION: usize = 64;

impl Lowering<'_> {
    pub(crate) fn block(&mut self, block: ExprId, statements: &[StmtId]) -> Expr {
        let (&last, before) = statements.split_last().expect("a block has a statement");
        let mut steps: Vec<Expr> = before.iter().map(|&statement| self.stmt(statement)).collect();
        match self.ast[last].kind {
            StmtKind::Expr(result) if ir_type(self.kind_of(result)) != Type::EMPTY => {
                let result = self.value(result);
                if steps.is_empty() {
                    return result;
                }
                let ir = self.ir.at(self.ast[block].span);
                steps.push(ir.single(result));
                let tuple = ir.sequence(&steps);
                ir.get(tuple, 0)
            }
            _ => {
                steps.push(self.stmt(last));
                self.ir.at(self.ast[block].span).sequence(&steps)
            }
        }
    }

    fn stmt(&mut self, stmt: StmtId) -> Expr {
        deep(|| match &self.ast[stmt].kind {
            StmtKind::Expr(expr) => {
                let value = self.value(*expr);
                if ir_type(self.kind_of(*expr)) == Type::EMPTY { value } else { self.ir.discard(value) }
            }
            StmtKind::Assign(place, value) => self.assign(*place, *value),
            StmtKind::If(arms, otherwise) => self.if_chain(arms, *otherwise),
            StmtKind::While(condition, body) => self.while_loop(*condition, *body),
        })
    }

    fn if_chain(&mut self, arms: &[Arm], otherwise: StmtId) -> Expr {
        let lowered: Vec<(Expr, Expr)> =
            arms.iter().map(|arm| (self.value(arm.condition), self.stmt(arm.body))).collect();
        arms.iter().zip(lowered).rfold(self.stmt(otherwise), |rest, (arm, (condition, body))| {
            self.ir.at(self.ast[arm.condition].span).if_else(condition, body, rest)
        })
    }

    fn while_loop(&mut self, condition: ExprId, body: StmtId) -> Expr {
        let before = self.frame.weight;
        let test = self.value(condition);
        let is_small = self.frame.weight - before <= SMALL_CONDITION;
        let body = self.stmt(body);
        // A condition that held this loop would double it, and so on for each level.
        self.frame.weight += SMALL_CONDITION + 1;

        let ir = self.ir.at(self.ast[condition].span);
        let nothing = ir.empty();
        if is_small {
            let again = ir.single(test);
            let round = ir.concat(Order::Sequential, body, again);
            let rounds = ir.do_while(nothing, round);
            ir.if_else(test, rounds, nothing)
        } else {
            let [again, stop] = [true, false].map(|goes_on| {
                let goes_on = ir.bool(goes_on);
                ir.single(goes_on)
            });
            let taken = ir.concat(Order::Sequential, body, again);
            let round = ir.if_else(test, taken, stop);
            ir.do_while(nothing, round)
        }
    }
}
