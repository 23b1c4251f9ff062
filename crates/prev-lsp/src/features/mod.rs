//! What the server can do, a file for each.

pub(crate) mod completion;
pub(crate) mod diagnostics;
pub(crate) mod hover;
pub(crate) mod navigation;
pub(crate) mod outline;
pub(crate) mod rename;
pub(crate) mod semantic;
pub(crate) mod signature;
mod symbol;

use lsp_types::{
    CodeActionKind, CodeActionOptions, CompletionOptions, OneOf, RenameOptions, SemanticTokensFullOptions,
    SemanticTokensOptions, ServerCapabilities, SignatureHelpOptions, TextDocumentSyncKind, TextDocumentSyncOptions,
    TextEdit,
};
use prev_source::SourceFile;
use prev_syntax::{Token, TokenKind};

use crate::program::{Program, text_edit};

pub(crate) fn capabilities() -> ServerCapabilities {
    let characters = |all: &str| Some(all.chars().map(String::from).collect());
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::FULL),
        save: Some(true.into()),
        ..Default::default()
    };
    let actions = CodeActionOptions { code_action_kinds: Some(vec![CodeActionKind::QUICKFIX]), ..Default::default() };
    let rename = RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() };
    let full = Some(SemanticTokensFullOptions::Bool(true));
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        code_action_provider: Some(actions.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        rename_provider: Some(OneOf::Right(rename)),
        completion_provider: Some(CompletionOptions { trigger_characters: characters("."), ..Default::default() }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: characters("(,"),
            ..Default::default()
        }),
        document_symbol_provider: Some(OneOf::Left(true)),
        semantic_tokens_provider: Some(
            SemanticTokensOptions { legend: semantic::legend(), full, ..Default::default() }.into(),
        ),
        document_formatting_provider: Some(OneOf::Left(true)),
        ..Default::default()
    }
}

/// A file with a syntax mistake is left alone; its diagnostics say why.
pub(crate) fn format(program: &Program, file: &SourceFile) -> Option<Vec<TextEdit>> {
    let edits = program.is_prev.then(|| prev_fmt::edits(file))?.ok()?;
    Some(edits.iter().map(|edit| text_edit(file, edit)).collect())
}

/// The place that a request asks about.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    pub(crate) program: &'a Program,
    pub(crate) file: &'a SourceFile,
    pub(crate) offset: u32,
}

impl<'a> Cursor<'a> {
    /// The tokens and comments that start before an offset, the nearest first.
    fn tokens_before(&self, offset: u32) -> impl Iterator<Item = Token> + Clone + use<'a> {
        let tokens = self.program.tokens(self.file);
        tokens[..tokens.partition_point(|token| token.span.start() < offset)].iter().rev().copied()
    }

    /// The same, without the comments.
    fn code_before(&self, offset: u32) -> impl Iterator<Item = Token> + Clone + use<'a> {
        self.tokens_before(offset).filter(|token| token.kind != TokenKind::Comment)
    }

    /// The name that the cursor is in, or just after.
    fn name(&self) -> Option<Token> {
        let near = self.tokens_before(self.offset + 1).take(2);
        near.filter(|token| token.kind == TokenKind::Name).find(|token| self.offset <= token.span.end())
    }

    fn text(&self, token: Token) -> &'a str {
        self.file.slice(token.span)
    }
}
