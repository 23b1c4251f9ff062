//! A checked program, and the way between its spans and the protocol's ranges.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use lsp_types::{Location, Position, Range, TextEdit, Uri, WorkspaceEdit};
use prev_sema::Analysis;
use prev_source::{Diagnostic, Edit, SourceFile, Sources, Span, Unit};
use prev_syntax::{Ast, DeclId, Reparser, Token};

use crate::CheckOther;

pub(crate) struct Program {
    pub(crate) sources: Sources,
    /// One for each of the sources.
    pub(crate) files: Vec<File>,
    /// A program in another language has only diagnostics, and an empty tree.
    pub(crate) is_prev: bool,
    pub(crate) ast: Ast,
    pub(crate) analysis: Analysis,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// The errors for files that could not be read.
    pub(crate) refusals: Vec<Diagnostic>,
    tokens: OnceCell<Vec<Token>>,
}

#[derive(Clone)]
pub(crate) struct File {
    pub(crate) path: PathBuf,
    pub(crate) uri: Uri,
    /// Absent unless it is open.
    pub(crate) version: Option<i32>,
}

impl Program {
    pub(crate) fn new(sources: Sources, files: Vec<File>, parser: &mut Reparser) -> Program {
        let (ast, mut diagnostics) = parser.parse(&sources);
        let (analysis, more) = prev_sema::check(&ast);
        diagnostics.extend(more);
        diagnostics.sort_by_key(Diagnostic::span);
        Program {
            sources,
            files,
            is_prev: true,
            ast,
            analysis,
            diagnostics,
            refusals: Vec::new(),
            tokens: OnceCell::new(),
        }
    }

    pub(crate) fn foreign(sources: Sources, files: Vec<File>, check: CheckOther) -> Program {
        Program {
            diagnostics: check(&sources),
            sources,
            is_prev: false,
            ..Program::new(Sources::new(), files, &mut Reparser::default())
        }
    }

    pub(crate) fn source(&self, path: &Path) -> Option<&SourceFile> {
        self.sources.files().get(self.files.iter().position(|file| file.path == path)?)
    }

    /// The file in which a span starts.
    pub(crate) fn file(&self, span: Span) -> Option<(&File, &SourceFile)> {
        self.files.iter().zip(self.sources.files()).find(|(_, source)| source.contains(span.start()))
    }

    /// The tokens and comments of a file.
    pub(crate) fn tokens(&self, file: &SourceFile) -> &[Token] {
        let files = self.sources.files().iter().filter(|_| self.is_prev);
        let all = self.tokens.get_or_init(|| files.flat_map(prev_syntax::tokens).collect());
        let from_start = &all[all.partition_point(|token| token.span.start() < file.span(0, 0).start())..];
        &from_start[..from_start.partition_point(|token| file.contains(token.span.start()))]
    }

    pub(crate) fn name(&self, decl: DeclId) -> &str {
        &self.ast[self.ast[decl].name.name]
    }

    pub(crate) fn location(&self, span: Span) -> Option<Location> {
        self.file(span).map(|(file, source)| Location::new(file.uri.clone(), range(source, span)))
    }

    pub(crate) fn located_edits(&self, edits: &[Edit]) -> Vec<(Uri, TextEdit)> {
        let located =
            |edit: &Edit| self.file(edit.span()).map(|(file, source)| (file.uri.clone(), text_edit(source, edit)));
        edits.iter().filter_map(located).collect()
    }
}

pub(crate) fn workspace_edit(mut edits: Vec<(Uri, TextEdit)>) -> WorkspaceEdit {
    edits.sort_by(|(a, _), (b, _)| a.as_str().cmp(b.as_str()));
    let files = edits.chunk_by(|(a, _), (b, _)| a == b);
    WorkspaceEdit::new(
        files.map(|file| (file[0].0.clone(), file.iter().map(|(_, edit)| edit.clone()).collect())).collect(),
    )
}

pub(crate) fn text_edit(file: &SourceFile, edit: &Edit) -> TextEdit {
    TextEdit::new(range(file, edit.span()), edit.replacement().replace('\n', file.line_end(edit.span().start())))
}

pub(crate) fn range(file: &SourceFile, span: Span) -> Range {
    let [start, end] = [span.start(), span.end()].map(|offset| file.position(offset, Unit::Utf16));
    Range::new(Position::new(start.line, start.column), Position::new(end.line, end.column))
}

pub(crate) fn offset(file: &SourceFile, position: Position) -> u32 {
    file.offset(prev_source::Position { line: position.line, column: position.character }, Unit::Utf16)
}
