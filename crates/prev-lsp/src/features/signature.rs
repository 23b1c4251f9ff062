//! The heading of the function whose arguments are being typed.

use lsp_types::{ParameterInformation, ParameterLabel, SignatureHelp, SignatureInformation};
use prev_syntax::{DeclKind, Token, TokenKind};

use super::Cursor;
use super::symbol::Symbol;

pub(crate) fn help(cursor: Cursor) -> Option<SignatureHelp> {
    let (callee, argument) = open_call(cursor)?;
    let (program, name) = (cursor.program, cursor.text(callee));
    let visible = program.analysis.names_in_scope(&program.ast, callee.span.start());
    let (label, parameters): (String, Vec<String>) = match visible.into_iter().find(|&decl| program.name(decl) == name)
    {
        Some(decl) => {
            let DeclKind::Function { parameters, .. } = &program.ast[decl].kind else { return None };
            let heading = |&decl| Symbol::Declared(decl).heading(program);
            (heading(&decl), parameters.iter().map(heading).collect())
        }
        None => {
            let (_, declaration) = prev_sema::runtime_functions().find(|&(known, _)| known == name)?;
            let parameter = declaration.split(['(', ')']).nth(1).filter(|only| !only.is_empty()).map(str::to_owned);
            (declaration, parameter.into_iter().collect())
        }
    };
    let information = |label| ParameterInformation { label: ParameterLabel::Simple(label), documentation: None };
    let parameters = Some(parameters.into_iter().map(information).collect());
    let signature = SignatureInformation { label, parameters, documentation: None, active_parameter: None };
    Some(SignatureHelp { signatures: vec![signature], active_signature: Some(0), active_parameter: Some(argument) })
}

/// The name before the innermost call that is open at the cursor, and the number of arguments that are complete.
/// It goes by the tokens, since the call need not parse yet.
fn open_call(cursor: Cursor) -> Option<(Token, u32)> {
    let (mut depth, mut commas) = (0u32, 0);
    let mut before = cursor.code_before(cursor.offset);
    while let Some(token) = before.next() {
        match (cursor.text(token), depth) {
            (")" | "]" | "}", _) => depth += 1,
            ("(" | "[" | "{", 1..) => depth -= 1,
            (",", 0) => commas += 1,
            (";" | "{" | "fun" | "var" | "typ", 0) => return None,
            ("(" | "[", 0) => {
                let mut earlier = before.clone();
                match earlier.next().filter(|name| name.kind == TokenKind::Name && cursor.text(token) == "(") {
                    Some(_) if earlier.next().is_some_and(|word| cursor.text(word) == "fun") => return None,
                    Some(name) => return Some((name, commas)),
                    None => commas = 0,
                }
            }
            _ => {}
        }
    }
    None
}
