//! Renaming. The new name is tried out: every program that it touches is checked again, and must mean the same.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::PathBuf;

use lsp_types::{PrepareRenameResponse, WorkspaceEdit};
use prev_source::{Diagnostic, Edit, Sources, Span};
use prev_syntax::{DeclKind, Reparser, TokenKind};

use super::Cursor;
use super::symbol::Symbol;
use crate::program::{Program, range, workspace_edit};
use crate::workspace::Workspace;

/// For each file, the start and the end in its text of each name to replace. Spans would hold for one program only.
type Places = BTreeMap<PathBuf, BTreeSet<(usize, usize)>>;

/// Gives nothing if there is no name at the cursor.
pub(crate) fn prepare(cursor: Cursor) -> Option<Result<PrepareRenameResponse, String>> {
    let name = cursor.name()?.span;
    Some(renameable(cursor, name).map(|_| PrepareRenameResponse::Range(range(cursor.file, name))))
}

pub(crate) fn rename(
    workspace: &mut Workspace,
    cursor: Cursor,
    new_name: &str,
) -> Option<Result<WorkspaceEdit, String>> {
    let name = cursor.name()?.span;
    Some(renameable(cursor, name).and_then(|symbol| {
        if !is_name(new_name) {
            return Err(format!("`{new_name}` cannot be a name"));
        }
        let mut attempt = |alike| tried(workspace, cursor.program, symbol, alike, new_name);
        // Record types are equal only while their components have the same names.
        attempt(false).or_else(|why| if matches!(symbol, Symbol::Component(..)) { attempt(true) } else { Err(why) })
    }))
}

fn renameable(cursor: Cursor, name: Span) -> Result<Symbol, String> {
    let (program, text) = (cursor.program, cursor.file.slice(name));
    let symbol = Symbol::at(program, name.start()).ok_or(format!("it is not known what `{text}` stands for"))?;
    let Symbol::Declared(decl) = symbol else { return Ok(symbol) };
    match program.ast[decl].kind {
        DeclKind::Function { body: None, .. } => {
            Err(format!("`{text}` has no body, so its name says which function it is"))
        }
        DeclKind::Function { .. } if text == "main" && program.ast.declarations().contains(&decl) => {
            Err("a program starts at `main`".to_owned())
        }
        _ => Ok(symbol),
    }
}

fn is_name(text: &str) -> bool {
    let is_whole_name = |file: &_| matches!(prev_syntax::tokens(file)[..], [token] if token.kind == TokenKind::Name && file.slice(token.span) == text);
    text.is_ascii() && Sources::new().add("", text).is_ok_and(is_whole_name)
}

fn tried(
    workspace: &mut Workspace,
    home: &Program,
    symbol: Symbol,
    alike: bool,
    new_name: &str,
) -> Result<WorkspaceEdit, String> {
    let (mut places, mut located) = (Places::new(), Vec::new());
    for program in symbol.path(home).into_iter().flat_map(|path| workspace.programs_with(path)) {
        let old_name = home.sources.text(symbol.span(home));
        let doubt = || format!("a mistake hides what some `{old_name}` stands for; mend that first");
        let symbol = symbol.in_other(home, &program).filter(|_| !has_unbound(&program, old_name)).ok_or_else(doubt)?;
        for span in symbol.mentions(&program, alike) {
            let Some((file, source)) = program.file(span) else { continue };
            if places
                .entry(file.path.clone())
                .or_default()
                .insert((source.index(span.start()), source.index(span.end())))
            {
                located.extend(program.located_edits(&[Edit::new(span, new_name)]));
            }
        }
    }
    let mut programs: Vec<_> = places.keys().flat_map(|path| workspace.programs_with(path)).collect();
    programs.sort_by_key(std::rc::Rc::as_ptr);
    programs.dedup_by_key(|program| std::rc::Rc::as_ptr(program));
    for before in programs {
        let after = renamed(&before, &places, new_name).map_err(|error| error.message().to_owned())?;
        same_meaning(&before, &after).map_err(|why| format!("cannot rename it to `{new_name}`: {why}"))?;
    }
    Ok(workspace_edit(located))
}

/// Whether the name stands somewhere that checking could make nothing of.
fn has_unbound(program: &Program, name: &str) -> bool {
    let Program { ast, analysis, sources, .. } = program;
    let declared = ast.all_declarations().map(|decl| ast[decl].name.span);
    let used = analysis.references().iter().map(|reference| reference.span());
    let components = analysis.component_references().iter().map(|reference| reference.name().span);
    let known: HashSet<Span> = declared.chain(used).chain(components).collect();
    let mut tokens = sources.files().iter().flat_map(|file| program.tokens(file));
    tokens.any(|token| sources.text(token.span) == name && !known.contains(&token.span))
}

fn renamed(program: &Program, places: &Places, new_name: &str) -> Result<Program, Diagnostic> {
    let mut sources = Sources::new();
    for (file, source) in program.files.iter().zip(program.sources.files()) {
        let spans = places.get(&file.path).into_iter().flatten().map(|&(start, end)| source.span(start, end));
        sources.add(source.name(), source.edited(&spans.map(|span| Edit::new(span, new_name)).collect::<Vec<_>>()))?;
    }
    Ok(Program::new(sources, program.files.clone(), &mut Reparser::default()))
}

/// The two trees have one shape, so their declarations have the same ids.
fn same_meaning(before: &Program, after: &Program) -> Result<(), String> {
    let count = |program: &Program, code| program.diagnostics.iter().filter(|other| other.code() == code).count();
    let is_new = |error: &&Diagnostic| error.is_error() && count(after, error.code()) > count(before, error.code());
    if let Some(error) = after.diagnostics.iter().find(is_new) {
        return Err(error.message().to_owned());
    }
    let bindings =
        |program: &Program| -> Vec<_> { program.analysis.references().iter().map(|used| used.declaration()).collect() };
    let components = |program: &Program| program.analysis.component_references().len();
    if bindings(before) != bindings(after) || components(before) != components(after) {
        return Err("a name would then stand for another declaration".to_owned());
    }
    Ok(())
}
