//! The faulty compilers. Each rewrites a program into the one that such a compiler would really make of it, or
//! overlooks one kind of error, and leaves the rest to prevc and its interpreter.

use anyhow::{Result, anyhow};
use prev_ir::Interpreter;
use prev_sema::{Analysis, TypeKind};
use prev_syntax::{Ast, DeclId, DeclKind, ExprId, ExprKind, InfixOp, Operation, StmtKind};
use prevc::prev_source::Span;
use prevc::{Diagnostic, Level, Options, Sources, Target};

/// A fault may make a loop endless.
const FUEL: u64 = 100_000;
/// How many operands can wait in the registers of the compiler that loses a spill.
const REGISTERS: usize = 4;

type Edits = Vec<(Span, String)>;

pub(super) struct Fault {
    pub(super) name: &'static str,
    pub(super) mistake: &'static str,
    effect: Effect,
}

enum Effect {
    Rewrites(fn(&Ast, &Analysis) -> Edits),
    Overlooks(fn(&Ast, &Diagnostic) -> bool),
}

const fn rewrites(name: &'static str, mistake: &'static str, edits: fn(&Ast, &Analysis) -> Edits) -> Fault {
    Fault { name, mistake, effect: Effect::Rewrites(edits) }
}

const fn overlooks(name: &'static str, mistake: &'static str, error: fn(&Ast, &Diagnostic) -> bool) -> Fault {
    Fault { name, mistake, effect: Effect::Overlooks(error) }
}

pub(super) const FAULTS: &[Fault] = &[
    rewrites("static-link", "Follows at most one static link", static_link),
    rewrites("arguments", "Passes the last two arguments in the wrong order", arguments),
    rewrites("offset", "Gives a third component the offset of the second", offset),
    rewrites("associativity", "Groups `a - b - c` to the right", associativity),
    rewrites("precedence", "Gives both logical operators one precedence", precedence),
    rewrites("spill", "Loses the fifth operand that waits", spill),
    rewrites("operator", "Compiles `<=` as `<`", operator),
    rewrites("constant", "Cuts constants to 32 bits", constant),
    rewrites("scope", "Binds a name to the outer of two variables", scope),
    overlooks("condition", "Does not check the type of a condition", is_at_condition),
    overlooks("lvalue", "Does not check for lvalues", |_, error| error.code() == "E0307"),
];

impl Fault {
    /// Whether it takes an invalid program to show it.
    pub(super) fn is_lenient(&self) -> bool {
        matches!(self.effect, Effect::Overlooks(_))
    }

    /// What a program prints when this compiler has had it.
    pub(super) fn run(&self, text: &str) -> Result<Vec<u8>> {
        let mut sources = Sources::new();
        let start = sources.add("program.p22", text)?.span(0, 0).start();
        let mut edits = match (prev_sema::analyse(&sources), &self.effect) {
            (Ok(checked), Effect::Rewrites(edits)) => edits(checked.ast(), checked.analysis()),
            (Err(errors), Effect::Overlooks(is_overlooked)) => {
                let (ast, _) = prev_syntax::parse(&sources);
                let noticed = errors.into_iter().find(|error| !is_overlooked(&ast, error));
                return noticed.map_or(Ok(Vec::new()), |error| Err(error.into()));
            }
            _ => Vec::new(),
        };
        edits.sort();
        let mut text = text.to_owned();
        for (span, replacement) in edits.iter().rev() {
            text.replace_range((span.start() - start) as usize..(span.end() - start) as usize, replacement);
        }
        let (mut sources, mut output) = (Sources::new(), Vec::new());
        sources.add("program.p22", text)?;
        let (program, _) = prevc::lower(&sources, &Options::new(Target::X86_64, Level::O0))?;
        let ran = Interpreter::new(&program)?.with_fuel(FUEL).run(&mut std::io::empty(), &mut output);
        ran.map(|_| output).map_err(|fault| anyhow!("{fault}"))
    }
}

fn name(ast: &Ast, decl: DeclId) -> String {
    ast[ast[decl].name.name].to_owned()
}

fn is_integer_variable(ast: &Ast, analysis: &Analysis, decl: DeclId) -> bool {
    matches!(ast[decl].kind, DeclKind::Variable(_) | DeclKind::Parameter(_))
        && matches!(analysis.kind(analysis.declared_type(decl)), TypeKind::Int)
}

fn chains(ast: &Ast) -> impl Iterator<Item = (ExprId, &[Operation])> {
    ast.expressions().filter_map(|expr| match &ast[expr].kind {
        ExprKind::Infix(first, chain) => Some((*first, &chain[..])),
        _ => None,
    })
}

fn enclosed(first: Span, last: Span, after: &str) -> [(Span, String); 2] {
    [(Span::new(first.start(), first.start()), "(".into()), (Span::new(last.end(), last.end()), format!("){after}"))]
}

/// A variable from further out is looked for in the frame of the nearest outer function.
fn static_link(ast: &Ast, analysis: &Analysis) -> Edits {
    let misplace = |used: &prev_sema::Reference| {
        let (variable, user) = (used.declaration(), used.function()?);
        let (owner, parent) = (analysis.owner(variable)?, analysis.owner(user)?);
        let is_far = owner != user && owner != parent && is_integer_variable(ast, analysis, variable);
        let in_scope = is_far.then(|| analysis.names_in_scope(ast, used.span().start()))?;
        let is_there =
            |&other: &DeclId| analysis.owner(other) == Some(parent) && is_integer_variable(ast, analysis, other);
        Some((used.span(), name(ast, in_scope.into_iter().find(is_there)?)))
    };
    analysis.references().iter().filter_map(misplace).collect()
}

fn arguments(ast: &Ast, analysis: &Analysis) -> Edits {
    let swap = |function: DeclId| {
        let DeclKind::Function { parameters, .. } = &ast[function].kind else { return None };
        let &[one, other] = parameters.last_chunk()?;
        let swapped = [(ast[one].name.span, name(ast, other)), (ast[other].name.span, name(ast, one))];
        analysis.equal(analysis.declared_type(one), analysis.declared_type(other)).then_some(swapped)
    };
    ast.all_declarations().filter_map(swap).flatten().collect()
}

fn offset(ast: &Ast, analysis: &Analysis) -> Edits {
    let misplace = |expr: ExprId| {
        let ExprKind::Component(record, component) = ast[expr].kind else { return None };
        let TypeKind::Record(fields) = analysis.kind(analysis.type_of(record)) else { return None };
        let [_, second, third] = fields.first_chunk()?;
        let is_third = third.name().name == component.name && analysis.equal(second.ty(), third.ty());
        is_third.then(|| (component.span, ast[second.name().name].to_owned()))
    };
    ast.expressions().filter_map(misplace).collect()
}

fn associativity(ast: &Ast, _: &Analysis) -> Edits {
    let pairs = chains(ast).flat_map(|(_, chain)| chain.chunks_exact(2)).filter(|pair| pair[0].op == InfixOp::Sub);
    pairs.flat_map(|pair| enclosed(ast[pair[0].operand].span, ast[pair[1].operand].span, "")).collect()
}

fn precedence(ast: &Ast, _: &Analysis) -> Edits {
    let regroup = |first: ExprId, step: &Operation| match &ast[step.operand].kind {
        ExprKind::Infix(next, inner) if inner[0].op == InfixOp::And => {
            Some(enclosed(ast[first].span, ast[*next].span, ""))
        }
        _ => None,
    };
    chains(ast).flat_map(|(first, chain)| chain.iter().filter_map(move |step| regroup(first, step))).flatten().collect()
}

/// An operand waits while the one to its right is worked out. It is read back as zero if it has had no register.
fn spill(ast: &Ast, analysis: &Analysis) -> Edits {
    let right_sides: Vec<Span> = chains(ast).flat_map(|(_, chain)| chain).map(|step| ast[step.operand].span).collect();
    let is_lost = |&first: &ExprId| {
        let waiting = right_sides.iter().filter(|side| side.to(ast[first].span) == **side).count();
        waiting == REGISTERS && matches!(analysis.kind(analysis.type_of(first)), TypeKind::Int)
    };
    let lost = chains(ast).map(|(first, _)| first).filter(is_lost);
    lost.flat_map(|first| enclosed(ast[first].span, ast[first].span, " * 0")).collect()
}

fn operator(ast: &Ast, _: &Analysis) -> Edits {
    chains(ast)
        .flat_map(|(_, chain)| chain)
        .filter(|step| step.op == InfixOp::Le)
        .map(|step| (step.span, "<".into()))
        .collect()
}

fn constant(ast: &Ast, _: &Analysis) -> Edits {
    let cut = |expr: ExprId| match ast[expr].kind {
        ExprKind::Int(value) => Some((ast[expr].span, (value as i32).to_string())),
        _ => None,
    };
    ast.expressions().filter_map(cut).collect()
}

/// The inner variable gets a name that nothing uses.
fn scope(ast: &Ast, analysis: &Analysis) -> Edits {
    let scopes: Vec<(Span, &[DeclId])> = (ast.expressions())
        .filter_map(|expr| match &ast[expr].kind {
            ExprKind::Where(_, declarations) => Some((ast[expr].span, &declarations[..])),
            _ => None,
        })
        .collect();
    let variables = || {
        let declared =
            scopes.iter().flat_map(|&(span, declarations)| declarations.iter().map(move |&decl| (span, decl)));
        declared.filter(|&(_, decl)| is_integer_variable(ast, analysis, decl))
    };
    let hides = |&(inner, decl): &(Span, DeclId)| {
        variables().any(|(outer, other)| {
            other != decl && ast[other].name.name == ast[decl].name.name && outer.to(inner) == outer
        })
    };
    variables().filter(hides).map(|(_, decl)| (ast[decl].name.span, name(ast, decl) + "_inner")).collect()
}

fn is_at_condition(ast: &Ast, error: &Diagnostic) -> bool {
    ast.statements().any(|statement| match &ast[statement].kind {
        StmtKind::If(arms, _) => arms.iter().any(|arm| ast[arm.condition].span == error.span()),
        StmtKind::While(condition, _) => ast[*condition].span == error.span(),
        _ => false,
    })
}
