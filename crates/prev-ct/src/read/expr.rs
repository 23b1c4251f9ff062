//! Builds and checks expressions. One that is wrong becomes a zero of unknown shape.

use prev_source::{Diagnostic, Span};

use super::build::{Builder, child, children, part};
use super::scope::{describe, similar};
use super::{MAX_ERRORS, Pair, Rule, digits_of, parse_number};
use crate::faults::count;
use crate::tree::{Binary, Element, Expr, ExprId, ExprKind, FuncId, Literal, Shape, Unary};

type Shaped = (ExprId, Shape);

impl<'a> Builder<'a> {
    /// An expression that has to be a number.
    pub(super) fn number(&mut self, pair: &Pair<'a>) -> ExprId {
        let built = self.expression(pair);
        self.as_number(built)
    }

    /// Groups by precedence with a stack, so that a long chain takes no recursion.
    pub(super) fn expression(&mut self, pair: &Pair<'a>) -> Shaped {
        let mut parts = pair.clone().into_inner();
        let mut right = self.operand(&parts.next().expect("the grammar requires an operand"));
        let mut waiting: Vec<(ExprId, Binary)> = Vec::new();
        loop {
            let next = parts.next().and_then(|symbol| Binary::from_symbol(symbol.as_str()));
            let precedence = next.map_or(0, Binary::precedence);
            while let Some((left, op)) = waiting.pop_if(|(_, op)| op.precedence() >= precedence) {
                let (span, operand) = (self.span_of(left).to(self.span_of(right.0)), self.as_number(right));
                right = (self.add(ExprKind::Binary(op, left, operand), span), Shape::Number);
            }
            let (Some(op), Some(operand)) = (next, parts.next()) else { return right };
            waiting.push((self.as_number(right), op));
            right = self.operand(&operand);
        }
    }

    fn operand(&mut self, pair: &Pair<'a>) -> Shaped {
        let mut signs: Vec<Pair> = pair.clone().into_inner().collect();
        let core = signs.pop().expect("the grammar requires it");
        // A rule that ends in an optional part takes in the white space after it.
        let last = core.clone().into_inner().next_back().unwrap_or_else(|| core.clone());
        let span = self.file.span(core.as_span().start(), last.as_span().end());
        let has_inside = core.as_rule() == Rule::brackets || matches!(last.as_rule(), Rule::arguments | Rule::index);
        let built = self.nested(signs.len() + usize::from(has_inside), span, |this| {
            let core = this.primary(&core, span)?;
            Some(signs.iter().rfold(core, |operand, sign| {
                let op = if sign.as_str() == "-" { Unary::Negate } else { Unary::Complement };
                let operand = this.as_number(operand);
                (this.add(ExprKind::Unary(op, operand), this.span(sign).to(span)), Shape::Number)
            }))
        });
        built.flatten().unwrap_or_else(|| self.wrong(span))
    }

    fn primary(&mut self, pair: &Pair<'a>, span: Span) -> Option<Shaped> {
        let (kind, shape) = match pair.as_rule() {
            Rule::number => (ExprKind::Number(self.constant(pair)?), Shape::Number),
            Rule::brackets => {
                let inner = self.expression(&part(pair, Rule::expression));
                self.program.exprs[inner.0].span = span;
                return Some(inner);
            }
            Rule::array => {
                let literal = self.literal(pair)?;
                let length = literal.len();
                self.array_bytes = self.array_bytes.saturating_add(length);
                (ExprKind::Array(literal), Shape::Array(length))
            }
            Rule::named => match (part(pair, Rule::name), pair.clone().into_inner().nth(1)) {
                (name, None) => return Some(self.name(&name)),
                (name, Some(index)) if index.as_rule() == Rule::index => {
                    (ExprKind::Get(self.element(&name, &index)), Shape::Number)
                }
                (name, Some(arguments)) => (self.call(&name, &arguments, span)?, Shape::Number),
            },
            _ => return None,
        };
        Some((self.add(kind, span), shape))
    }

    fn name(&mut self, name: &Pair<'a>) -> Shaped {
        match self.look_up(name).map(|id| (id, self.program.vars[id].shape)) {
            Some((_, Shape::Unknown)) | None => self.wrong(self.span(name)),
            Some((id, shape)) => (self.add(ExprKind::Name(id), self.span(name)), shape),
        }
    }

    pub(super) fn element(&mut self, name: &Pair<'a>, index: &Pair<'a>) -> Element {
        let (array, shape) = self.name(name);
        if shape == Shape::Number {
            let message = format!("`{}` is a number, and cannot be indexed", name.as_str());
            let error = self.with_origin(Diagnostic::error("E2105", self.span(name), message), array);
            self.report(error.with_help("an array is a parameter like `x[16]`, or is made by `def x := [0; 16]`"));
        }
        Element { array, index: self.number(&part(index, Rule::expression)) }
    }

    fn call(&mut self, name: &Pair<'a>, arguments: &Pair<'a>, span: Span) -> Option<ExprKind> {
        let arguments: Vec<Shaped> = children(arguments, Rule::expression).map(|pair| self.expression(&pair)).collect();
        let id = self.callee(name)?;
        self.callee_stack = self.callee_stack.max(self.stack_needs[id]);
        let callee = &self.program.functions[id];
        if self.damage.covers(callee.span) {
            return None;
        }
        if callee.params.len() != arguments.len() {
            let (wanted, given) = (count(callee.params.len(), "argument"), arguments.len());
            let message = format!("`{}` takes {wanted}, but is given {given}", callee.name);
            self.report(Diagnostic::error("E2104", span, message).with_label(callee.span, "defined here"));
            return None;
        }
        for (param, &(argument, given)) in callee.params.clone().into_iter().zip(&arguments) {
            let param = &self.program.vars[param];
            let code = match (param.shape, given) {
                (Shape::Array(wanted), Shape::Array(given)) if wanted != given => "E2106",
                (Shape::Array(_), Shape::Number) | (Shape::Number, Shape::Array(_)) => "E2105",
                _ => continue,
            };
            let message = format!("expected {}, found {}", describe(param.shape), describe(given));
            let error = Diagnostic::error(code, self.span_of(argument), message)
                .with_label(param.span, "it is passed for this parameter");
            self.report(self.with_origin(error, argument));
        }
        Some(ExprKind::Call(id, arguments.into_iter().map(|(argument, _)| argument).collect()))
    }

    fn callee(&mut self, name: &Pair<'a>) -> Option<FuncId> {
        let (text, span) = (name.as_str(), self.span(name));
        let error = match self.functions.get(text) {
            Some(&(_, Some(id))) => return Some(id),
            Some(&(defined, None)) if defined < span => {
                Diagnostic::error("E2103", span, format!("`{text}` calls itself"))
                    .with_note("a function may call only those above it, so that every program ends")
            }
            Some(&(defined, None)) => Diagnostic::error("E2103", span, format!("`{text}` is defined below its call"))
                .with_label(defined, "defined here")
                .with_help("move it up: a function may call only those above it"),
            None if self.damage.may_define(text) || self.mistakes.len() >= MAX_ERRORS => return None,
            None => {
                let error = Diagnostic::error("E2101", span, format!("there is no function `{text}`"));
                match similar(text, self.functions.keys().copied()) {
                    Some(other) => error.with_fix(format!("did you mean `{other}`?"), [(span, other)]),
                    None => error,
                }
            }
        };
        self.report(error);
        None
    }

    fn literal(&mut self, pair: &Pair<'a>) -> Option<Literal> {
        let numbers: Vec<Pair> = children(pair, Rule::number).collect();
        if let (Some(_), [byte, count]) = (child(pair, Rule::times), &numbers[..]) {
            let (byte, count) = (self.byte(byte), self.length(count));
            return Some(Literal::Repeat(byte, count?));
        }
        Some(Literal::List(numbers.iter().map(|number| self.byte(number)).collect()))
    }

    fn byte(&mut self, number: &Pair<'a>) -> u8 {
        let value = self.constant(number).unwrap_or(0);
        if value > 255 {
            let error = Diagnostic::error("E2002", self.span(number), format!("{value} does not fit in a byte"));
            self.report(error.with_note("an array holds numbers from 0 to 255"));
        }
        value as u8
    }

    pub(super) fn length(&mut self, number: &Pair<'a>) -> Option<usize> {
        self.constant(number).map(|length| usize::try_from(length).unwrap_or(usize::MAX))
    }

    fn constant(&mut self, number: &Pair<'a>) -> Option<u64> {
        let (text, span) = (number.as_str(), self.span(number));
        let value = parse_number(text);
        if value.is_none() {
            self.report(match digits_of(text) {
                Some(_) => Diagnostic::error("E2002", span, "this number does not fit in 64 bits")
                    .with_note(format!("the largest is {}", u64::MAX)),
                None => Diagnostic::error("E2002", span, format!("`{text}` is not a number"))
                    .with_note("a number is decimal, or hexadecimal after `0x`"),
            });
        }
        value
    }

    fn as_number(&mut self, (id, shape): Shaped) -> ExprId {
        if let Shape::Array(_) = shape {
            let message = format!("expected a number, found {}", describe(shape));
            let error = self.with_origin(Diagnostic::error("E2105", self.span_of(id), message), id);
            self.report(error.with_help("an array can only be indexed, as in `x[0]`, or passed to a function"));
        }
        id
    }

    /// Adds the place that gave an expression its shape, if it is a name.
    fn with_origin(&self, error: Diagnostic, id: ExprId) -> Diagnostic {
        let ExprKind::Name(var) = self.program.exprs[id].kind else { return error };
        let var = &self.program.vars[var];
        error.with_label(var.span, format!("`{}` is {}", var.name, describe(var.shape)))
    }

    fn span_of(&self, id: ExprId) -> Span {
        self.program.exprs[id].span
    }

    fn add(&mut self, kind: ExprKind, span: Span) -> ExprId {
        self.program.exprs.push(Expr { kind, span })
    }

    fn wrong(&mut self, span: Span) -> Shaped {
        (self.add(ExprKind::Number(0), span), Shape::Unknown)
    }
}
