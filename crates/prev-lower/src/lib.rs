//! Lowers a checked PREV'22 program to the expression form of the IR.
//!
//! The translation is plain, and leaves all cleverness to the optimiser:
//! - Every variable is a slot or a global of its own, and is read and written at each use.
//! - An `int` and a `char` are `IntT`, a `bool` is `BoolT`, `void` is the empty tuple, and every pointer is
//!   `(PointerT IntT)`. An array or a record has no value, only an address.
//! - A nested function becomes an outermost one, with a parameter for each variable that it needs from around it.
//!
//! ```
//! use prev_source::Sources;
//!
//! let mut sources = Sources::new();
//! sources.add("answer.p22", "fun main() : int = 6 * 7")?;
//! let checked = prev_sema::analyse(&sources).expect("the program is valid");
//! let program: prev_ir::Program = prev_lower::lower(&checked, &sources, &prev_lower::Options::default())?;
//! # Ok::<(), prev_source::Diagnostic>(())
//! ```

mod call;
mod captures;
mod casts;
mod checks;
mod debug;
mod declare;
mod expr;
mod frame;
mod guarded;
mod memory;
mod stmt;

use prev_ir::{FuncId, GlobalId, Program, Type};
use prev_sema::{Analysis, Checked, TypeKind};
use prev_source::{Diagnostic, Sources};
use prev_syntax::{Ast, DeclId, DeclKind, ExprId};
use rustc_hash::FxHashMap;

pub use {prev_ir, prev_sema, prev_source};

/// How to lower a program. By default, without checks and without debug information.
#[derive(Clone, Debug, Default)]
pub struct Options {
    checks: bool,
    debug: bool,
    needs_no_main: bool,
}

impl Options {
    /// Whether the program is to stop, with a report, at whatever the language leaves undefined. Such a program needs
    /// the native runtime, and cannot be interpreted.
    #[must_use]
    pub fn checks(self, checks: bool) -> Options {
        Options { checks, ..self }
    }

    /// Whether to describe the functions, variables and types, so that the back end writes debug information.
    #[must_use]
    pub fn debug(self, debug: bool) -> Options {
        Options { debug, ..self }
    }

    /// Whether a program without checks may lack `main`. It then exports its outermost functions, so that they stay.
    #[must_use]
    #[doc(hidden)]
    pub fn needs_no_main(self, needs_no_main: bool) -> Options {
        Options { needs_no_main, ..self }
    }
}

/// Lowers a whole program, which was read from `sources`.
///
/// # Errors
/// If it has no function `main`.
pub fn lower(checked: &Checked, sources: &Sources, options: &Options) -> Result<Program, Diagnostic> {
    let main = if options.needs_no_main && !options.checks { checked.main().ok() } else { Some(checked.main()?) };
    let (ast, analysis) = (checked.ast(), checked.analysis());
    let captures = captures::Captures::find(ast, analysis);
    let mut lowering = Lowering {
        ast,
        analysis,
        captures: &captures,
        guarded: guarded::Guarded::find(ast, analysis),
        ir: Program::new(),
        functions: FxHashMap::default(),
        globals: FxHashMap::default(),
        frame: frame::Frame::default(),
        checks: None,
        describer: options.debug.then(|| debug::Describer::new(ast, analysis, sources)),
    };
    if let Some(main) = main.filter(|_| options.checks) {
        lowering.add_checks(sources, main);
    }
    if main.is_some() && casts::has_plain_addresses(ast, analysis) {
        lowering.ir.promise_plain_addresses();
    }
    for function in lowering.declare_all() {
        if let DeclKind::Function { parameters, body: Some(body), .. } = &ast[function].kind {
            lowering.function(function, parameters, *body);
        }
        if main.is_none() && analysis.owner(function).is_none() {
            lowering.ir.export(lowering.functions[&function]);
        }
    }
    lowering.finish_description();
    main.into_iter().for_each(|main| lowering.entry(main));
    Ok(lowering.ir)
}

struct Lowering<'a> {
    ast: &'a Ast,
    analysis: &'a Analysis,
    captures: &'a captures::Captures,
    guarded: guarded::Guarded,
    ir: Program,
    /// Every function with a body, and each C function from its first call on.
    functions: FxHashMap<DeclId, FuncId>,
    /// The global of each outermost variable, and of each local that nested functions reach through one.
    globals: FxHashMap<DeclId, GlobalId>,
    /// The function being lowered.
    frame: frame::Frame,
    checks: Option<checks::Checks<'a>>,
    describer: Option<debug::Describer<'a>>,
}

impl<'a> Lowering<'a> {
    fn name(&self, decl: DeclId) -> &'a str {
        &self.ast[self.ast[decl].name.name]
    }

    fn kind_of(&self, expr: ExprId) -> &'a TypeKind {
        self.analysis.kind(self.analysis.type_of(expr))
    }

    /// The type of a variable, or the result type of a function.
    fn declared_kind(&self, decl: DeclId) -> &'a TypeKind {
        self.analysis.kind(self.analysis.declared_type(decl))
    }

    fn binding(&self, expr: ExprId) -> DeclId {
        self.analysis.binding(expr).expect("every name of a checked program is bound")
    }
}

/// The IR's type for the values of a PREV'22 type.
fn ir_type(kind: &TypeKind) -> Type {
    match kind {
        TypeKind::Int | TypeKind::Char => Type::INT,
        TypeKind::Bool => Type::BOOL,
        TypeKind::Pointer(_) => Type::ADDRESS,
        TypeKind::Void | TypeKind::Array(..) | TypeKind::Record(_) | TypeKind::Error => Type::EMPTY,
    }
}
