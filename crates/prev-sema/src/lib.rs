//! Names, types, lvalues and layout of PREV'22, as side tables of the syntax tree. Knows nothing of the IR.
//!
//! Invariants:
//! - In a [`Checked`] program every name is bound, every expression has a type, and no type is [`TypeKind::Error`].
//! - A mistake is reported once: what depends on it has the error type, which fits everywhere.
//!
//! ```
//! use prev_source::Sources;
//!
//! let mut sources = Sources::new();
//! let file = sources.add("list.p22", "typ list = ^{ next : list }  fun rest(l : list) : list = l^.next")?;
//! let place = file.span(57, 58).start();
//! let program = prev_sema::analyse(&sources)?;
//! let (ast, analysis) = (program.ast(), program.analysis());
//!
//! let expr = analysis.expression_at(ast, place).unwrap();
//! assert_eq!(analysis.display(ast, analysis.type_of(expr)), "list");
//! let parameter = analysis.declaration_at(ast, place).unwrap();
//! assert_eq!(sources.text(ast[parameter].span), "l : list");
//! # Ok::<(), prev_source::Errors>(())
//! ```

mod analysis;
mod builtin;
mod check;
mod constant;
mod explanations;
mod mistakes;
mod queries;
mod trial;
mod types;
mod warnings;

use prev_source::{Diagnostic, Sources, Span};
use prev_syntax::{Ast, DeclId, DeclKind};

pub use analysis::{Access, Analysis, Reference};
#[doc(hidden)]
pub use builtin::Builtin;
pub use builtin::runtime_functions;
pub use explanations::EXPLANATIONS;
pub use queries::ComponentReference;
pub use trial::is_sound_fix;
pub use types::{Field, Type, TypeKind};
#[doc(hidden)]
pub use warnings::returns_twice;
pub use {prev_source, prev_syntax};

/// The most bytes that all global variables together, or the variables of one function, may take.
const MAX_VARIABLE_BYTES: u64 = 1 << 30;

/// The size in bytes of a `bool`, a `char`, an `int` and a pointer.
const CELL_BYTES: u64 = 8;

/// Parses and checks all files as one program.
///
/// # Errors
/// The independent mistakes of syntax and of meaning, in source order. `?` turns them into
/// [`Errors`](prev_source::Errors).
pub fn analyse(sources: &Sources) -> Result<Checked, Vec<Diagnostic>> {
    let (ast, mut diagnostics) = prev_syntax::parse(sources);
    let (analysis, more) = check(&ast);
    diagnostics.extend(more);
    diagnostics.sort_by_key(|diagnostic| diagnostic.span().start());
    trial::withdraw_unsound_edits(sources, &mut diagnostics);
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(diagnostics);
    }
    let start = sources.files().first().map_or(Span::NONE, |file| file.span(0, 0));
    Ok(Checked { ast, analysis, warnings: diagnostics, start })
}

/// Checks a tree, even one with syntax errors. Gives the errors or, if there are none of either kind, the warnings.
pub fn check(ast: &Ast) -> (Analysis, Vec<Diagnostic>) {
    let (analysis, mut diagnostics) = check::run(ast);
    if diagnostics.is_empty() && !ast.has_mistakes() {
        diagnostics = warnings::find(ast, &analysis);
    }
    diagnostics.sort_by_key(|diagnostic| diagnostic.span().start());
    (analysis, diagnostics)
}

/// A program without errors.
#[derive(Clone, Debug)]
pub struct Checked {
    ast: Ast,
    analysis: Analysis,
    warnings: Vec<Diagnostic>,
    /// The start of the first file, where something that is missing from the whole program is reported.
    start: Span,
}

impl Checked {
    /// The syntax tree.
    pub fn ast(&self) -> &Ast {
        &self.ast
    }

    /// What its names and expressions mean.
    pub fn analysis(&self) -> &Analysis {
        &self.analysis
    }

    /// The warnings, in source order.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The function with which the program starts.
    ///
    /// # Errors
    /// If the outermost scope has no function `main` with a body.
    pub fn main(&self) -> Result<DeclId, Diagnostic> {
        let ast = &self.ast;
        let is_main = |&decl: &DeclId| {
            &ast[ast[decl].name.name] == "main" && matches!(ast[decl].kind, DeclKind::Function { body: Some(_), .. })
        };
        ast.declarations().iter().copied().find(is_main).ok_or_else(|| mistakes::no_main(ast, self.start))
    }

    /// The tree as indented text, with the type of each expression, for people to read.
    pub fn dump_typed(&self) -> String {
        let Checked { ast, analysis, .. } = self;
        ast.dump(&|expr| Some(format!(" : {}", analysis.display(ast, analysis.type_of(expr)))))
    }
}
