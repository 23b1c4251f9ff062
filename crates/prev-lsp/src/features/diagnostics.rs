//! Diagnostics, and their fixes as code actions.

use std::collections::BTreeMap;
use std::path::PathBuf;

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, DiagnosticRelatedInformation,
    DiagnosticSeverity, NumberOrString, PublishDiagnosticsParams,
};
use prev_source::{Diagnostic, SourceFile, Span};

use crate::program::{Program, range, workspace_edit};
use crate::workspace::Workspace;

/// Each fix is tried by checking the program again, so only so many are offered at once.
const MOST_FIXES: usize = 16;

/// The diagnostics of each open file, and of each closed one that has any and is part of an open file's program.
pub(crate) fn of_workspace(workspace: &mut Workspace) -> BTreeMap<PathBuf, PublishDiagnosticsParams> {
    let mut all = BTreeMap::new();
    for path in workspace.open_paths().map(PathBuf::from).collect::<Vec<_>>() {
        let program = workspace.program_of(&path);
        for (file, source) in program.files.iter().zip(program.sources.files()) {
            let diagnostics: Vec<_> =
                of_file(&program, source).map(|found| converted(&program, source, found)).collect();
            if file.path == path || file.version.is_none() && !diagnostics.is_empty() {
                all.insert(
                    file.path.clone(),
                    PublishDiagnosticsParams::new(file.uri.clone(), diagnostics, file.version),
                );
            }
        }
    }
    all
}

/// The fixes for the diagnostics on the lines that are asked about.
pub(crate) fn fixes(program: &Program, file: &SourceFile, asked: &CodeActionParams) -> Vec<CodeActionOrCommand> {
    let is_wanted = asked.context.only.as_ref().is_none_or(|kinds| kinds.contains(&CodeActionKind::QUICKFIX));
    let near = of_file(program, file).filter(|diagnostic| {
        let own = range(file, diagnostic.span());
        is_wanted && own.start.line <= asked.range.end.line && asked.range.start.line <= own.end.line
    });
    let mendable =
        near.filter_map(|diagnostic| Some((diagnostic, diagnostic.fix().filter(|fix| !fix.edits().is_empty())?)));
    let is_sound =
        |diagnostic| !program.is_prev || prev_sema::is_sound_fix(&program.sources, &program.diagnostics, diagnostic);
    let sound = mendable.take(MOST_FIXES).filter(|(diagnostic, _)| is_sound(diagnostic));
    let actions = sound.map(|(diagnostic, fix)| CodeAction {
        title: fix.message().to_owned(),
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![converted(program, file, diagnostic)]),
        edit: Some(workspace_edit(program.located_edits(fix.edits()))),
        ..Default::default()
    });
    actions.map(CodeActionOrCommand::from).collect()
}

/// One without a place is shown at the start of every file.
fn of_file<'a>(program: &'a Program, file: &'a SourceFile) -> impl Iterator<Item = &'a Diagnostic> {
    let all = program.refusals.iter().chain(&program.diagnostics);
    all.filter(|diagnostic| diagnostic.span() == Span::NONE || file.contains(diagnostic.span().start()))
}

fn converted(program: &Program, file: &SourceFile, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
    let notes = diagnostic.notes().iter().map(|note| format!("\nnote: {note}"));
    let help = diagnostic.fix().map(|fix| format!("\nhelp: {}", fix.message()));
    let related = diagnostic.labels().iter().filter_map(|label| {
        Some(DiagnosticRelatedInformation {
            location: program.location(label.span())?,
            message: label.message().to_owned(),
        })
    });
    lsp_types::Diagnostic {
        range: range(file, diagnostic.span()),
        severity: Some(if diagnostic.is_error() { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING }),
        code: Some(NumberOrString::String(diagnostic.code().to_owned())),
        source: Some("prevc".to_owned()),
        message: [diagnostic.message().to_owned()].into_iter().chain(notes).chain(help).collect(),
        related_information: Some(related.collect::<Vec<_>>()).filter(|related| !related.is_empty()),
        ..Default::default()
    }
}
