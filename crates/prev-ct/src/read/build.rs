//! Builds and checks functions and statements.

use cranelift_entity::SecondaryMap;
use pest::iterators::Pairs;
use prev_source::internal::deep;
use prev_source::{Diagnostic, SourceFile, Span};
use rustc_hash::FxHashMap;

use super::indentation::outside_its_loop;
use super::scope::{Scope, describe_role};
use super::syntax::Damage;
use super::{MAX_ERRORS, MAX_NESTING, Pair, Rule, too_deep};
use crate::tree::{Checked, ExprId, ExprKind, FuncId, Function, Loop, Role, Shape, Stmt, StmtId, StmtKind, VarId};

/// The most bytes in the arrays of the exposed function's parameters.
const MAX_INPUT: usize = 16 << 20;
/// The most stack that a call may need: half of what Linux usually gives a program.
const MAX_STACK: usize = 4 << 20;
/// What is reckoned for a frame, and for each variable in it, besides the bytes of arrays.
const FRAME_BYTES: usize = 64;
const VARIABLE_BYTES: usize = 8;

pub(super) struct Builder<'a> {
    pub(super) file: &'a SourceFile,
    pub(super) damage: &'a Damage<'a>,
    pub(super) program: Checked,
    pub(super) mistakes: Vec<Diagnostic>,
    /// Every function of the file, with its id once it has been read to its end.
    pub(super) functions: FxHashMap<&'a str, (Span, Option<FuncId>)>,
    pub(super) scope: Scope<'a>,
    /// The stack that each function needs, with all that it calls.
    pub(super) stack_needs: SecondaryMap<FuncId, usize>,
    /// For the function being read: the bytes of its arrays, and the most stack that one of its calls needs.
    pub(super) array_bytes: usize,
    pub(super) callee_stack: usize,
    depth: usize,
}

pub(super) fn program<'a>(
    file: &'a SourceFile,
    pairs: Pairs<'a, Rule>,
    damage: &'a Damage<'a>,
) -> (Checked, Vec<Diagnostic>) {
    let mut builder = Builder {
        file,
        damage,
        program: Checked::empty(),
        mistakes: Vec::new(),
        functions: FxHashMap::default(),
        scope: Scope::default(),
        stack_needs: SecondaryMap::new(),
        array_bytes: 0,
        callee_stack: 0,
        depth: 0,
    };
    let functions: Vec<Pair> = pairs.filter(|pair| pair.as_rule() == Rule::function).collect();
    for name in functions.iter().filter_map(|function| child(function, Rule::name)) {
        let span = builder.span(&name);
        builder.functions.entry(name.as_str()).or_insert((span, None));
    }
    functions.iter().for_each(|function| builder.function(function));
    if damage.mistakes.is_empty() {
        builder.check_order(&functions);
    }
    builder.program.warnings.sort_by_key(Diagnostic::span);
    (builder.program, builder.mistakes)
}

pub(super) fn children<'a>(pair: &Pair<'a>, rule: Rule) -> impl Iterator<Item = Pair<'a>> + use<'a> {
    pair.clone().into_inner().filter(move |child| child.as_rule() == rule)
}

pub(super) fn child<'a>(pair: &Pair<'a>, rule: Rule) -> Option<Pair<'a>> {
    children(pair, rule).next()
}

/// A child that the grammar always gives.
pub(super) fn part<'a>(pair: &Pair<'a>, rule: Rule) -> Pair<'a> {
    child(pair, rule).expect("the grammar requires it")
}

/// The name that something introduces, or the empty mark in its place.
fn name_of<'a>(pair: &Pair<'a>) -> Pair<'a> {
    child(pair, Rule::name).unwrap_or_else(|| part(pair, Rule::no_name))
}

impl<'a> Builder<'a> {
    pub(super) fn span(&self, token: &Pair) -> Span {
        self.file.span(token.as_span().start(), token.as_span().end())
    }

    pub(super) fn report(&mut self, mistake: Diagnostic) {
        if self.mistakes.len() < MAX_ERRORS && !self.damage.covers(mistake.span()) {
            self.mistakes.push(mistake);
        }
    }

    /// Builds something that lies `levels` deeper, unless that is too deep.
    pub(super) fn nested<T>(&mut self, levels: usize, at: Span, build: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.depth + levels > MAX_NESTING {
            if !self.mistakes.iter().any(|mistake| mistake.code() == "E2003") {
                self.report(too_deep(at));
            }
            return None;
        }
        self.depth += levels;
        let built = deep(|| build(self));
        self.depth -= levels;
        Some(built)
    }

    /// Checks that `;` parts the functions, and that the last and no other is exposed.
    fn check_order(&mut self, functions: &[Pair<'a>]) {
        let Some((last, others)) = functions.split_last() else {
            let error = Diagnostic::error("E2004", self.file.span(0, 0), "the file has no function");
            return self.report(error.with_help("the least program is `expose fdef f(): skip @ 0`"));
        };
        for function in others {
            if let Some(expose) = child(function, Rule::expose) {
                let error = Diagnostic::error("E2004", self.span(&expose), "only the last function can be exposed")
                    .with_label(self.span(&name_of(last)), "this is the last");
                self.report(error.with_help("a file exposes one function, below those that it calls"));
            }
        }
        if !functions.iter().any(|function| child(function, Rule::expose).is_some()) {
            let fdef = self.span(&part(last, Rule::fdef));
            let error = Diagnostic::error("E2004", fdef, "no function is exposed");
            self.report(error.with_fix("expose the last one", [(fdef, "expose fdef")]));
        }
        for (function, built) in others.iter().zip(self.program.functions.keys()) {
            if child(function, Rule::semicolon).is_none() && child(function, Rule::expose).is_none() {
                let end = self.program.exprs[self.program.functions[built].result].span.end();
                let behind = Span::new(end, end);
                let error = Diagnostic::error("E2001", behind, "expected `;` before the next function");
                self.report(error.with_fix("put `;` between functions", [(behind, ";")]));
            }
        }
        if let Some(extra) = child(last, Rule::semicolon).map(|extra| self.span(&extra)) {
            let error = Diagnostic::error("E2001", extra, "expected the end of the file, found `;`");
            self.report(error.with_fix("`;` stands only between functions; remove it", [(extra, "")]));
        }
    }

    fn function(&mut self, pair: &Pair<'a>) {
        (self.scope, self.array_bytes, self.callee_stack) = (Scope::default(), 0, 0);
        let (name, vars_before) = (name_of(pair), self.program.vars.len());
        let span = self.span(&name);
        let params: Vec<VarId> =
            children(&part(pair, Rule::parameters), Rule::parameter).map(|param| self.parameter(&param)).collect();
        if child(pair, Rule::expose).is_some() {
            self.check_input_size(&params, span);
        }
        let body = self.statements(&part(pair, Rule::body));
        let result = self.number(&part(pair, Rule::expression));
        let defined = std::mem::take(&mut self.scope.defined);
        let function = Function { name: name.as_str().to_owned(), span, params, defined, body, result };
        let id = self.program.functions.push(function);
        self.check_stack(id, self.program.vars.len() - vars_before);

        match self.functions.get_mut(name.as_str()) {
            Some((_, unread @ None)) => *unread = Some(id),
            Some(&mut (first, Some(_))) => {
                let message = format!("there is already a function `{}`", name.as_str());
                self.report(Diagnostic::error("E2102", span, message).with_label(first, "defined here"));
            }
            None => {}
        }
    }

    fn parameter(&mut self, pair: &Pair<'a>) -> VarId {
        let shape = match child(pair, Rule::number) {
            _ if self.damage.covers(self.span(pair)) => Shape::Unknown,
            Some(length) => self.length(&length).map_or(Shape::Unknown, Shape::Array),
            None => Shape::Number,
        };
        self.declare_parameter(&name_of(pair), shape)
    }

    fn check_input_size(&mut self, params: &[VarId], span: Span) {
        let lengths = params.iter().filter_map(|&param| self.program.vars[param].length());
        if lengths.fold(0, usize::saturating_add) > MAX_INPUT {
            let message = "the arrays of this function's parameters are too large: the limit is 16 MiB together";
            self.report(Diagnostic::error("E2109", span, message));
        }
    }

    fn check_stack(&mut self, id: FuncId, variables: usize) {
        let need = self.array_bytes.saturating_add(self.callee_stack + FRAME_BYTES + variables * VARIABLE_BYTES);
        if need <= MAX_STACK {
            self.stack_needs[id] = need;
            return;
        }
        let Function { name, span, .. } = &self.program.functions[id];
        let message = format!("the variables of `{name}` and of the functions that it calls are too large");
        let error = Diagnostic::error("E2109", *span, message)
            .with_note("they lie on the caller's stack, of which they may take 4 MiB");
        self.report(error.with_help("let the caller pass a large array as a parameter"));
    }

    fn add_stmt(&mut self, kind: StmtKind, span: Span) -> StmtId {
        self.program.stmts.push(Stmt { kind, span })
    }

    fn statements(&mut self, list: &Pair<'a>) -> StmtId {
        let pairs: Vec<Pair> = children(list, Rule::statement).collect();
        let warnings = pairs.windows(2).filter_map(|pair| outside_its_loop(self.file, &pair[0], &pair[1]));
        self.program.warnings.extend(warnings.take(MAX_ERRORS - self.program.warnings.len()));
        let stmts: Box<[StmtId]> = pairs.iter().map(|stmt| self.statement(stmt)).collect();
        match *stmts {
            [] => self.add_stmt(StmtKind::Skip, self.span(list)),
            [only] => only,
            _ => self.add_stmt(StmtKind::Sequence(stmts), self.span(list)),
        }
    }

    fn statement(&mut self, pair: &Pair<'a>) -> StmtId {
        let mut heads: Vec<Pair> = pair.clone().into_inner().collect();
        let core = heads.pop().expect("the grammar requires it");
        let levels = heads.len() + usize::from(core.as_rule() == Rule::block);
        let built = self.nested(levels, self.span(&core), |this| {
            let heads: Vec<_> = heads.iter().map(|head| this.loop_head(head)).collect();
            let core = this.simple_statement(&core);
            heads.into_iter().rfold(core, |body, (counter, [from, to], span)| {
                this.leave_loop();
                this.add_stmt(StmtKind::For(Loop { counter, from, to, body }), span)
            })
        });
        built.unwrap_or_else(|| self.add_stmt(StmtKind::Skip, Span::NONE))
    }

    fn loop_head(&mut self, head: &Pair<'a>) -> (VarId, [ExprId; 2], Span) {
        let mut bounds = children(head, Rule::expression);
        let bounds = [(); 2].map(|()| self.bound(&bounds.next().expect("the grammar requires two")));
        let span = self.span(&part(head, Rule::for_)).to(self.program.exprs[bounds[1]].span);
        (self.enter_loop(&name_of(head)), bounds, span)
    }

    fn bound(&mut self, pair: &Pair<'a>) -> ExprId {
        let reported = self.mistakes.len();
        let id = self.number(pair);
        let is_value = match self.program.exprs[id].kind {
            ExprKind::Number(_) => true,
            ExprKind::Name(var) => self.program.vars[var].role != Role::Defined,
            _ => false,
        };
        if !is_value && self.mistakes.len() == reported {
            let message = "a bound must be a number, a parameter or the variable of an outer loop";
            let error = Diagnostic::error("E2108", self.program.exprs[id].span, message);
            self.report(error.with_help("move the loop into a function, and pass this value as an argument"));
        }
        id
    }

    fn simple_statement(&mut self, pair: &Pair<'a>) -> StmtId {
        let (kind, span) = match pair.as_rule() {
            Rule::block => return self.statements(pair),
            Rule::definition => (self.definition(pair), self.span(&name_of(pair))),
            Rule::assignment => (self.assignment(pair).unwrap_or(StmtKind::Skip), self.span(&name_of(pair))),
            _ => (StmtKind::Skip, self.span(pair)),
        };
        self.add_stmt(kind, span)
    }

    fn definition(&mut self, pair: &Pair<'a>) -> StmtKind {
        let (value, mut shape) = self.expression(&part(pair, Rule::expression));
        let expr = &self.program.exprs[value];
        if self.damage.covers(expr.span) {
            shape = Shape::Unknown;
        } else if let (ExprKind::Name(_), Shape::Array(length)) = (&expr.kind, shape) {
            let error = Diagnostic::error("E2105", expr.span, "`def` cannot give an array a second name");
            self.report(error.with_help(format!("to copy it, define `[0; {length}]` and fill that in a loop")));
        }
        StmtKind::Def(self.define(&name_of(pair), shape), value)
    }

    fn assignment(&mut self, pair: &Pair<'a>) -> Option<StmtKind> {
        let (name, value) = (name_of(pair), child(pair, Rule::expression)?);
        if let Some(index) = child(pair, Rule::index) {
            return Some(StmtKind::Store(self.element(&name, &index), self.number(&value)));
        }
        let (target, span) = (self.look_up(&name), self.span(&name));
        let error = target.map(|id| &self.program.vars[id]).and_then(|var| {
            let (code, what, help) = match (var.shape, var.role) {
                (Shape::Array(_), _) => ("E2105", "an array", "set its bytes one by one, in a loop"),
                (Shape::Unknown, _) | (_, Role::Defined) => return None,
                (_, role) => ("E2107", describe_role(role), "copy it with `def`, and change the copy"),
            };
            let message = format!("`{}` is {what}, and cannot be assigned to", var.name);
            Some(Diagnostic::error(code, span, message).with_label(var.span, "introduced here").with_help(help))
        });
        let Some(error) = error else {
            let value = self.number(&value);
            return Some(StmtKind::Assign(target?, value));
        };
        self.report(error);
        self.expression(&value);
        None
    }
}
