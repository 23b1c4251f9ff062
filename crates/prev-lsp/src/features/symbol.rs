//! What a name stands for, and how that is shown.

use std::path::Path;

use prev_sema::{Field, Type};
use prev_source::{SourceFile, Span};
use prev_syntax::{DeclId, DeclKind};

use crate::program::Program;

#[derive(Clone, Copy)]
pub(super) enum Symbol {
    Declared(DeclId),
    /// A component of this record type.
    Component(Type, Field),
}

impl Symbol {
    pub(super) fn at(program: &Program, offset: u32) -> Option<Symbol> {
        let Program { ast, analysis, .. } = program;
        analysis.declaration_at(ast, offset).map(Symbol::Declared).or_else(|| {
            let component = analysis.component_at(offset)?;
            Some(Symbol::Component(component.record(), *analysis.field(component.record(), component.name().name)?))
        })
    }

    /// The name in its declaration.
    pub(super) fn span(self, program: &Program) -> Span {
        match self {
            Symbol::Declared(decl) => program.ast[decl].name.span,
            Symbol::Component(_, field) => field.name().span,
        }
    }

    /// The file that declares it.
    pub(super) fn path(self, program: &Program) -> Option<&Path> {
        program.file(self.span(program)).map(|(file, _)| file.path.as_path())
    }

    /// The same symbol in another program that has the file which declares it.
    pub(super) fn in_other(self, program: &Program, other: &Program) -> Option<Symbol> {
        let span = self.span(program);
        let (file, source) = program.file(span)?;
        let index = source.index(span.start());
        Symbol::at(other, other.source(&file.path)?.span(index, index).start())
    }

    /// Its declaration and its uses, in source order. With `alike`, a component stands for its namesakes in all equal
    /// record types.
    pub(super) fn mentions(self, program: &Program, alike: bool) -> Vec<Span> {
        let analysis = &program.analysis;
        let mut spans: Vec<Span> = match self {
            Symbol::Declared(decl) => {
                let uses = analysis.references().iter().filter(|reference| reference.declaration() == decl);
                uses.map(|reference| reference.span()).chain([self.span(program)]).collect()
            }
            Symbol::Component(record, field) => {
                let namesakes =
                    analysis.component_references().iter().filter(|other| other.name().name == field.name().name);
                let same = namesakes
                    .filter(|other| other.record() == record || alike && analysis.equal(other.record(), record));
                same.map(|other| other.name().span).collect()
            }
        };
        spans.sort();
        spans
    }

    /// Its declaration, without a body.
    pub(super) fn heading(self, program: &Program) -> String {
        let Program { ast, analysis, .. } = program;
        let decl = match self {
            Symbol::Declared(decl) => decl,
            Symbol::Component(_, field) => {
                return format!("{} : {}", &ast[field.name().name], analysis.display(ast, field.ty()));
            }
        };
        let (name, ty) = (program.name(decl), analysis.declared_type(decl));
        let shown = analysis.display(ast, ty);
        match &ast[decl].kind {
            DeclKind::Type(_) => format!("typ {name} = {}", analysis.display_definition(ast, ty)),
            DeclKind::Variable(_) => format!("var {name} : {shown}"),
            DeclKind::Parameter(_) => format!("{name} : {shown}"),
            DeclKind::Function { parameters, .. } => {
                let parameters: Vec<String> =
                    parameters.iter().map(|&one| Symbol::Declared(one).heading(program)).collect();
                format!("fun {name}({}) : {shown}", parameters.join(", "))
            }
            DeclKind::Error => name.to_owned(),
        }
    }
}

/// The lines of comment directly above a declaration that starts its line, and the index at which they start.
pub(super) fn comment_above(file: &SourceFile, decl: Span) -> (&str, usize) {
    let end = file.index(decl.start());
    let before = file.text()[..end].trim_end_matches([' ', '\t']);
    if !before.ends_with('\n') {
        return ("", end);
    }
    let lines = before.split_inclusive('\n').rev().take_while(|line| line.trim_start().starts_with('#'));
    let start = before.len() - lines.map(str::len).sum::<usize>();
    (&before[start..], start)
}
