//! Semantic tokens: what each word is, for the editor to colour.

use std::collections::HashMap;

use lsp_types::{
    Position, Range, SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokens, SemanticTokensLegend,
};
use prev_source::{SourceFile, Span};
use prev_syntax::{DeclId, DeclKind, TokenKind};

use crate::program::{Program, range};

/// In the order of the legend.
#[derive(Clone, Copy)]
enum Class {
    Keyword,
    Comment,
    Number,
    String,
    Operator,
    Type,
    Function,
    Variable,
    Parameter,
    Property,
}

pub(crate) fn legend() -> SemanticTokensLegend {
    let types =
        ["keyword", "comment", "number", "string", "operator", "type", "function", "variable", "parameter", "property"];
    SemanticTokensLegend {
        token_types: types.map(SemanticTokenType::new).into(),
        token_modifiers: vec![SemanticTokenModifier::DECLARATION],
    }
}

pub(crate) fn tokens(program: &Program, file: &SourceFile) -> SemanticTokens {
    let (names, mut previous, mut data) = (names(program), Position::default(), Vec::new());
    for token in program.tokens(file) {
        let (class, is_declaration) = match (token.kind, file.slice(token.span)) {
            (TokenKind::Name, _) if let Some(&known) = names.get(&token.span) => known,
            (TokenKind::Keyword, "bool" | "char" | "int" | "void") => (Class::Type, false),
            (TokenKind::Keyword, _) => (Class::Keyword, false),
            (TokenKind::Comment, _) => (Class::Comment, false),
            (TokenKind::Int, _) => (Class::Number, false),
            (TokenKind::Char | TokenKind::String, _) => (Class::String, false),
            (TokenKind::Symbol, text) if !"()[]{},;:.".contains(text) => (Class::Operator, false),
            _ => continue,
        };
        let Range { start, end } = range(file, token.span);
        // A lone carriage return in a comment ends a line for the editor.
        if start.line == end.line {
            data.push(SemanticToken {
                delta_line: start.line - previous.line,
                delta_start: start.character - if start.line == previous.line { previous.character } else { 0 },
                length: end.character - start.character,
                token_type: class as u32,
                token_modifiers_bitset: is_declaration.into(),
            });
            previous = start;
        }
    }
    SemanticTokens { result_id: None, data }
}

/// For each name whose meaning is known, its class and whether it is declared there.
fn names(program: &Program) -> HashMap<Span, (Class, bool)> {
    let Program { ast, analysis, .. } = program;
    let class = |decl: DeclId| match ast[decl].kind {
        DeclKind::Type(_) => Class::Type,
        DeclKind::Function { .. } => Class::Function,
        DeclKind::Parameter(_) => Class::Parameter,
        DeclKind::Variable(_) | DeclKind::Error => Class::Variable,
    };
    let declared = ast.all_declarations().map(|decl| (ast[decl].name.span, (class(decl), true)));
    let used = analysis.references().iter().map(|used| (used.span(), (class(used.declaration()), false)));
    let components = analysis.component_references().iter().map(|component| {
        let field = analysis.field(component.record(), component.name().name);
        (component.name().span, (Class::Property, field.is_some_and(|field| field.name() == component.name())))
    });
    declared.chain(used).chain(components).collect()
}
