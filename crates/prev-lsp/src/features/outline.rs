//! A file's declarations as a tree.

use std::collections::HashMap;

use lsp_types::{DocumentSymbol, SymbolKind};
use prev_source::{SourceFile, Span};
use prev_syntax::{DeclId, DeclKind, TypeExprKind};

use super::symbol::Symbol;
use crate::program::{Program, range};

/// Deeper declarations are left out: readers of JSON refuse much more nesting.
const MAX_DEPTH: usize = 24;

pub(crate) fn outline(program: &Program, file: &SourceFile) -> Vec<DocumentSymbol> {
    let ast = &program.ast;
    let is_shown =
        |&decl: &DeclId| file.contains(ast[decl].span.start()) && !matches!(ast[decl].kind, DeclKind::Parameter(_));
    let mut decls: Vec<DeclId> = ast.all_declarations().filter(is_shown).collect();
    decls.sort_by_key(|&decl| ast[decl].span);
    let mut outline = Outline { program, file, members: HashMap::new() };
    for decl in decls {
        outline.members.entry(program.analysis.owner(decl)).or_default().push(decl);
    }
    outline.members_of(None, 0)
}

struct Outline<'a> {
    program: &'a Program,
    file: &'a SourceFile,
    /// The declarations of each function, and those of none.
    members: HashMap<Option<DeclId>, Vec<DeclId>>,
}

impl Outline<'_> {
    fn members_of(&self, owner: Option<DeclId>, depth: usize) -> Vec<DocumentSymbol> {
        let members = self.members.get(&owner).filter(|_| depth < MAX_DEPTH);
        members.into_iter().flatten().map(|&decl| self.declaration(decl, depth)).collect()
    }

    fn declaration(&self, decl: DeclId, depth: usize) -> DocumentSymbol {
        let ast = &self.program.ast;
        let (kind, children) = match ast[decl].kind {
            DeclKind::Function { .. } => (SymbolKind::FUNCTION, self.members_of(Some(decl), depth + 1)),
            DeclKind::Type(ty) if let TypeExprKind::Record(components) = &ast[ty].kind => {
                let fields = components.iter().map(|part| {
                    let detail = self.program.analysis.display(ast, self.program.analysis.written_type(part.ty));
                    self.symbol(SymbolKind::FIELD, part.name.span, ast[part.ty].span, detail)
                });
                (SymbolKind::STRUCT, fields.collect())
            }
            DeclKind::Type(_) => (SymbolKind::STRUCT, Vec::new()),
            _ => (SymbolKind::VARIABLE, Vec::new()),
        };
        let symbol =
            self.symbol(kind, ast[decl].name.span, ast[decl].span, Symbol::Declared(decl).heading(self.program));
        DocumentSymbol { children: Some(children).filter(|children| !children.is_empty()), ..symbol }
    }

    #[expect(deprecated, reason = "the protocol's type cannot be made without its old field")]
    fn symbol(&self, kind: SymbolKind, name: Span, rest: Span, detail: String) -> DocumentSymbol {
        DocumentSymbol {
            name: self.file.slice(name).to_owned(),
            detail: Some(detail),
            kind,
            range: range(self.file, name.to(rest)),
            selection_range: range(self.file, name),
            children: None,
            tags: None,
            deprecated: None,
        }
    }
}
