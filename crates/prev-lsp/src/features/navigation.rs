//! Definitions and references.

use lsp_types::{GotoDefinitionResponse, Location};

use super::Cursor;
use super::symbol::Symbol;
use crate::workspace::Workspace;

pub(crate) fn definition(cursor: Cursor) -> Option<GotoDefinitionResponse> {
    let symbol = Symbol::at(cursor.program, cursor.name()?.span.start())?;
    cursor.program.location(symbol.span(cursor.program)).map(GotoDefinitionResponse::Scalar)
}

/// A library's names are looked for in every program that has it.
pub(crate) fn references(workspace: &mut Workspace, cursor: Cursor, with_declaration: bool) -> Option<Vec<Location>> {
    let symbol = Symbol::at(cursor.program, cursor.name()?.span.start())?;
    let mut found = Vec::new();
    for program in workspace.programs_with(symbol.path(cursor.program)?) {
        let Some(symbol) = symbol.in_other(cursor.program, &program) else { continue };
        let wanted = symbol
            .mentions(&program, false)
            .into_iter()
            .filter(|&span| with_declaration || span != symbol.span(&program));
        found.extend(wanted.filter_map(|span| program.location(span)));
    }
    found.sort_by(|a, b| (a.uri.as_str(), a.range.start).cmp(&(b.uri.as_str(), b.range.start)));
    found.dedup();
    Some(found)
}
