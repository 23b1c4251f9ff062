//! The changes to a syntax tree that may make a program smaller. Each is a guess; the front end and the referee judge
//! what comes of it.

use std::cmp::Reverse;

use prev_sema::{Analysis, TypeKind};
use prev_source::{Sources, Span};
use prev_syntax::{Ast, DeclId, DeclKind, ExprId, ExprKind, StmtId, StmtKind, TypeExprId, TypeExprKind};

use crate::referee::Run;

/// Places in the source, and what is to stand there.
pub(super) type Edit = Vec<(Span, String)>;

pub(super) const ROUNDS: [fn(&Editor) -> Vec<Edit>; 6] = [
    |editor| editor.without_statements(),
    |editor| editor.without_declarations(),
    |editor| editor.simpler_statements(),
    |editor| editor.simpler_expressions(),
    |editor| editor.simpler_functions(),
    |editor| editor.simpler_types(),
];

pub(super) struct Editor<'a> {
    pub(super) sources: &'a Sources,
    pub(super) ast: &'a Ast,
    pub(super) analysis: &'a Analysis,
    pub(super) run: Option<&'a Run>,
}

impl Editor<'_> {
    fn text(&self, span: Span) -> String {
        self.sources.text(span).to_owned()
    }

    /// Removes runs of statements from blocks, the longest first.
    fn without_statements(&self) -> Vec<Edit> {
        let mut edits = Vec::new();
        for expr in self.ast.expressions() {
            let ExprKind::Block(statements) = &self.ast[expr].kind else { continue };
            let spans: Vec<Span> = statements.iter().map(|&statement| self.ast[statement].span).collect();
            edits.extend(runs(spans.len()).filter_map(|run| without(&spans, run)));
        }
        largest_first(edits)
    }

    /// Removes all that nothing names at once, and then each alone. A variable goes with the assignments to it.
    fn without_declarations(&self) -> Vec<Edit> {
        let ast = self.ast;
        let mut scopes = vec![(None, ast.declarations())];
        scopes.extend(ast.expressions().filter_map(|expr| match &ast[expr].kind {
            ExprKind::Where(body, declarations) => Some((Some((expr, *body)), &declarations[..])),
            _ => None,
        }));
        let mut is_needed = rustc_hash::FxHashSet::default();
        for used in self.analysis.references() {
            is_needed.extend(Some(used.declaration()).filter(|&decl| !contains(ast[decl].span, used.span())));
        }
        let (mut at_once, mut edits) = (Vec::new(), Vec::new());
        for (scope, declarations) in scopes {
            let remove = |gone: &[DeclId]| match scope {
                Some((whole, body)) if gone.len() == declarations.len() => {
                    vec![(Span::new(ast[body].span.end(), ast[whole].span.end()), String::new())]
                }
                _ => gone.iter().map(|&decl| (ast[decl].span, String::new())).collect(),
            };
            let is_unused = |decl: &DeclId| !is_needed.contains(decl) && &ast[ast[*decl].name.name] != "main";
            at_once.extend(remove(&declarations.iter().copied().filter(is_unused).collect::<Vec<_>>()));
            for &decl in declarations {
                edits.push([remove(&[decl]), self.without_assignments(decl)].concat());
                // In the outermost scope, it no longer holds on to the function around it.
                if scope.is_some() {
                    let start = ast[ast.declarations()[0]].span.start();
                    edits.push(
                        [remove(&[decl]), vec![(Span::new(start, start), self.text(ast[decl].span) + "\n")]].concat(),
                    );
                }
            }
        }
        [vec![at_once], edits].concat()
    }

    fn without_assignments(&self, variable: DeclId) -> Edit {
        let ast = self.ast;
        let root = |mut target: ExprId| {
            while let ExprKind::Index(inner, _) | ExprKind::Component(inner, _) | ExprKind::Deref(inner) =
                ast[target].kind
            {
                target = inner;
            }
            self.analysis.binding(target)
        };
        let assigns =
            |&id: &StmtId| matches!(ast[id].kind, StmtKind::Assign(target, _) if root(target) == Some(variable));
        ast.statements().filter(assigns).map(|id| (ast[id].span, "none".to_owned())).collect()
    }

    /// Puts one of its parts in the place of a statement, or the statements of a block in the place of that.
    fn simpler_statements(&self) -> Vec<Edit> {
        let ast = self.ast;
        let mut edits = Vec::new();
        for statement in ast.statements() {
            let parts = match &ast[statement].kind {
                StmtKind::If(arms, otherwise) => {
                    let arms = arms.iter().flat_map(|arm| [ast[arm.body].span, ast[arm.condition].span]);
                    [ast[*otherwise].span].into_iter().chain(arms).collect()
                }
                StmtKind::While(condition, body) => vec![ast[*body].span, ast[*condition].span],
                StmtKind::Assign(_, value) => vec![ast[*value].span],
                StmtKind::Expr(expr) => match &ast[*expr].kind {
                    ExprKind::Block(inner) => vec![inner.iter().fold(Span::NONE, |all, &id| all.to(ast[id].span))],
                    _ => self.operands(*expr).into_iter().map(|operand| ast[operand].span).collect(),
                },
            };
            let texts = ["none".to_owned()].into_iter().chain(parts.into_iter().map(|part| self.text(part)));
            edits.extend(texts.map(|text| vec![(ast[statement].span, text)]));
        }
        largest_first(edits)
    }

    /// Puts a constant or an inner expression in the place of an expression, or shortens a chain of operators.
    fn simpler_expressions(&self) -> Vec<Edit> {
        let (ast, analysis) = (self.ast, self.analysis);
        let mut edits = Vec::new();
        for expr in ast.expressions() {
            let near = self.operands(expr);
            let far: Vec<ExprId> = near.iter().flat_map(|&operand| self.operands(operand)).collect();
            let fits = |&inner: &ExprId| analysis.equal(analysis.type_of(inner), analysis.type_of(expr));
            let inner = far.into_iter().chain(near).filter(fits).map(|inner| self.text(ast[inner].span));
            let texts = self.constants(expr).into_iter().chain(inner);
            edits.extend(texts.map(|text| vec![(ast[expr].span, text)]));
            if let ExprKind::Infix(first, chain) = &ast[expr].kind {
                let operands = [*first].into_iter().chain(chain.iter().map(|operation| operation.operand));
                let spans: Vec<Span> = operands.map(|operand| ast[operand].span).collect();
                edits.extend(runs(spans.len()).filter_map(|run| without(&spans, run)));
                edits.extend(chain.iter().map(|step| vec![(step.span.to(ast[step.operand].span), String::new())]));
            }
        }
        largest_first(edits)
    }

    /// The simplest constants of an expression's type, and the value that it first had.
    fn constants(&self, expr: ExprId) -> Vec<String> {
        let seen = self.run.and_then(|run| run.first_values.get(&expr).copied());
        let mut constants: Vec<String> = match self.analysis.kind(self.analysis.type_of(expr)) {
            TypeKind::Void => vec!["none".into()],
            TypeKind::Bool => vec!["true".into(), "false".into()],
            TypeKind::Char => vec!["'a'".into()],
            TypeKind::Int => [0].into_iter().chain(seen).chain([1, 2]).map(|value| value.to_string()).collect(),
            _ => Vec::new(),
        };
        constants.dedup();
        constants
    }

    fn operands(&self, expr: ExprId) -> Vec<ExprId> {
        let ast = self.ast;
        match &ast[expr].kind {
            ExprKind::Call(_, arguments) => arguments.to_vec(),
            ExprKind::Infix(first, chain) => {
                [*first].into_iter().chain(chain.iter().map(|step| step.operand)).collect()
            }
            ExprKind::Index(array, index) => vec![*array, *index],
            ExprKind::Prefix(_, inner)
            | ExprKind::Deref(inner)
            | ExprKind::Component(inner, _)
            | ExprKind::Cast(inner, _)
            | ExprKind::Enclosed(inner)
            | ExprKind::Where(inner, _) => vec![*inner],
            ExprKind::Block(statements) => match statements.last().map(|&last| &ast[last].kind) {
                Some(StmtKind::Expr(last)) => vec![*last],
                _ => Vec::new(),
            },
            _ => Vec::new(),
        }
    }

    /// Writes a function out at its only call, or removes a parameter with its arguments.
    fn simpler_functions(&self) -> Vec<Edit> {
        let ast = self.ast;
        let mut edits = Vec::new();
        for function in ast.all_declarations() {
            let DeclKind::Function { parameters, body: Some(body), .. } = &ast[function].kind else { continue };
            let calls: Vec<(Span, Vec<Span>)> = (ast.expressions())
                .filter(|&expr| self.analysis.binding(expr) == Some(function))
                .map(|call| (ast[call].span, self.operands(call).iter().map(|&it| ast[it].span).collect()))
                .filter(|(_, arguments): &(_, Vec<Span>)| arguments.len() == parameters.len())
                .collect();
            if let [(call, arguments)] = &calls[..] {
                let body = self.with_arguments(ast[*body].span, parameters, arguments);
                // The last declaration of a `where` cannot just go.
                for rest in [String::new(), format!("var {} : int", &ast[ast[function].name.name])] {
                    edits.push(vec![(*call, format!("({body})")), (ast[function].span, rest)]);
                }
            }
            let heading: Vec<Span> = parameters.iter().map(|&parameter| ast[parameter].span).collect();
            for index in 0..parameters.len() {
                let lists = calls.iter().map(|(_, arguments)| arguments).chain([&heading]);
                let remove =
                    |list: &Vec<Span>| without(list, index..index + 1).unwrap_or(vec![(list[0], String::new())]);
                edits.push(lists.flat_map(remove).collect());
            }
        }
        edits
    }

    /// The text of a body, with the arguments in the place of the parameters.
    fn with_arguments(&self, body: Span, parameters: &[DeclId], arguments: &[Span]) -> String {
        let argument = |decl| Some(arguments[parameters.iter().position(|&parameter| parameter == decl)?]);
        let uses = self.analysis.references().iter();
        let mut uses: Vec<_> = uses.filter_map(|used| Some((used.span(), argument(used.declaration())?))).collect();
        uses.sort();
        let (mut text, mut copied) = (String::new(), body.start());
        for (name, argument) in uses {
            let (before, argument) = (self.text(Span::new(copied, name.start())), self.text(argument));
            let is_word = argument.chars().all(|c| c.is_ascii_alphanumeric());
            text += &if is_word { before + &argument } else { format!("{before}({argument})") };
            copied = name.end();
        }
        text + &self.text(Span::new(copied, body.end()))
    }

    /// Removes components from records.
    fn simpler_types(&self) -> Vec<Edit> {
        let ast = self.ast;
        let written = ast.all_declarations().filter_map(|decl| match ast[decl].kind {
            DeclKind::Type(ty) | DeclKind::Variable(ty) => Some(ty),
            _ => None,
        });
        let (mut unvisited, mut edits): (Vec<TypeExprId>, _) = (written.collect(), Vec::new());
        while let Some(ty) = unvisited.pop() {
            match &ast[ty].kind {
                TypeExprKind::Array(_, inner) | TypeExprKind::Pointer(inner) => unvisited.push(*inner),
                TypeExprKind::Record(components) => {
                    unvisited.extend(components.iter().map(|component| component.ty));
                    let spans: Vec<Span> = components.iter().map(|it| it.name.span.to(ast[it.ty].span)).collect();
                    edits.extend(runs(spans.len()).filter_map(|run| without(&spans, run)));
                }
                _ => {}
            }
        }
        edits
    }
}

/// The halves of a list, its quarters and so on, down to single items.
fn runs(count: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
    let lengths = std::iter::successors(Some(count.div_ceil(2).max(1)), |&length| (length > 1).then_some(length / 2));
    lengths.flat_map(move |length| (0..count).step_by(length).map(move |start| start..count.min(start + length)))
}

/// Removes some items of a list with their separators, unless none would be left.
fn without(items: &[Span], run: std::ops::Range<usize>) -> Option<Edit> {
    let span = match items.get(run.end) {
        Some(next) => Span::new(items[run.start].start(), next.start()),
        None => Span::new(items[run.start.checked_sub(1)?].end(), items[run.end - 1].end()),
    };
    Some(vec![(span, String::new())])
}

fn largest_first(mut edits: Vec<Edit>) -> Vec<Edit> {
    edits.sort_by_key(|edit| Reverse(edit[0].0.end() - edit[0].0.start()));
    edits
}

fn contains(outer: Span, inner: Span) -> bool {
    outer.to(inner) == outer
}
