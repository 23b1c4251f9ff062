//! The type and the size of what is under the cursor.

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};
use prev_sema::{Type, TypeKind};
use prev_source::Span;
use prev_syntax::{DeclKind, ExprKind, TokenKind};

use super::Cursor;
use super::symbol::{Symbol, comment_above};
use crate::program::{Program, range};

const CELL_BYTES: u64 = 8;

pub(crate) fn hover(cursor: Cursor) -> Option<Hover> {
    let program = cursor.program;
    let named = cursor.name().and_then(|name| Some((name.span, Symbol::at(program, name.span.start())?)));
    let (span, paragraphs) = match named {
        Some((span, symbol)) => (span, of_symbol(program, symbol)),
        None => {
            let (span, ty) = typed_phrase(cursor)?;
            (span, of_value(program, program.analysis.display(&program.ast, ty), ty))
        }
    };
    let contents = HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value: paragraphs.join("\n\n") });
    Some(Hover { contents, range: Some(range(cursor.file, span)) })
}

/// The innermost expression or type expression around the token under the cursor, unless it has a mistake.
fn typed_phrase(cursor: Cursor) -> Option<(Span, Type)> {
    let Cursor { program: Program { ast, analysis, .. }, offset, .. } = cursor;
    cursor
        .tokens_before(offset + 1)
        .next()
        .filter(|token| offset < token.span.end() && token.kind != TokenKind::Comment)?;
    // The keywords and separators in a block belong to its statements, which have no type.
    let exprs = analysis
        .expression_at(ast, offset)
        .filter(|&expr| !matches!(ast[expr].kind, ExprKind::Block(_) | ExprKind::Where(..)));
    let types = ast.type_expressions().map(|written| (ast[written].span, analysis.written_type(written)));
    let all = types.chain(exprs.map(|expr| (ast[expr].span, analysis.type_of(expr))));
    let innermost = all
        .filter(|(span, _)| (span.start()..span.end()).contains(&offset))
        .min_by_key(|(span, _)| span.end() - span.start());
    innermost.filter(|&(_, ty)| !matches!(analysis.kind(ty), TypeKind::Error))
}

fn of_symbol(program: &Program, symbol: Symbol) -> Vec<String> {
    let heading = symbol.heading(program);
    let decl = match symbol {
        Symbol::Declared(decl) => decl,
        Symbol::Component(_, field) => {
            let offset = format!("Offset: {} bytes", field.offset().saturating_mul(CELL_BYTES));
            return of_value(program, heading, field.ty()).into_iter().chain([offset]).collect();
        }
    };
    let (declaration, ty) = (&program.ast[decl], program.analysis.declared_type(decl));
    let mut paragraphs = match declaration.kind {
        DeclKind::Variable(_) | DeclKind::Parameter(_) => of_value(program, heading, ty),
        DeclKind::Type(_) => [fenced(&heading)].into_iter().chain(size(program, ty)).collect(),
        DeclKind::Function { .. } | DeclKind::Error => vec![fenced(&heading)],
    };
    let comment = program.file(declaration.span).map_or("", |(_, file)| comment_above(file, declaration.span).0);
    let lines: Vec<&str> = comment.lines().map(|line| line.trim().trim_start_matches('#').trim_start()).collect();
    paragraphs.extend((!lines.is_empty()).then(|| lines.join("\n")));
    paragraphs
}

/// A heading, with the definition of the type if that is a name, and its size.
fn of_value(program: &Program, heading: String, ty: Type) -> Vec<String> {
    let definition = program.analysis.type_name(ty).map(|name| Symbol::Declared(name).heading(program));
    let code: Vec<String> = [heading].into_iter().chain(definition).collect();
    [fenced(&code.join("\n"))].into_iter().chain(size(program, ty)).collect()
}

fn size(program: &Program, ty: Type) -> Option<String> {
    let bytes = program.analysis.cells(ty).checked_mul(CELL_BYTES)?;
    (!matches!(program.analysis.kind(ty), TypeKind::Error)).then(|| format!("Size: {bytes} bytes"))
}

fn fenced(code: &str) -> String {
    format!("```prev\n{code}\n```")
}
