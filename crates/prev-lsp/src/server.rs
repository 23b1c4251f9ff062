//! The protocol's life cycle, and the way from each message to what handles it.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as notice, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{PublishDiagnosticsParams, TextDocumentPositionParams, Uri};
use serde_json::{Value, json};

use crate::features::{self, Cursor, completion, diagnostics, hover, navigation, outline, rename, semantic, signature};
use crate::program::{self, Program};
use crate::workspace::Workspace;
use crate::{CheckOther, paths};

type Refusal = (ErrorCode, String);

pub(crate) struct Server {
    workspace: Workspace,
    /// The diagnostics that the editor shows.
    published: BTreeMap<PathBuf, PublishDiagnosticsParams>,
    stage: Stage,
    has_exited: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Starting,
    Running,
    ShutDown,
}

impl Server {
    pub(crate) fn new(check_other: CheckOther) -> Server {
        Server {
            workspace: Workspace::new(check_other),
            published: BTreeMap::new(),
            stage: Stage::Starting,
            has_exited: false,
        }
    }

    pub(crate) fn has_exited(&self) -> bool {
        self.has_exited
    }

    pub(crate) fn is_shut_down(&self) -> bool {
        self.stage == Stage::ShutDown
    }

    /// Gives the messages to send. A bug that one message meets does not take the editor's server away.
    pub(crate) fn handle(&mut self, message: Message) -> Vec<Message> {
        match message {
            Message::Request(Request { id, method, params }) => {
                let crash = |_| Err((ErrorCode::InternalError, "this is a bug in prevc; please report it".to_owned()));
                vec![match catch_unwind(AssertUnwindSafe(|| self.answer(&method, params))).unwrap_or_else(crash) {
                    Ok(result) => Response::new_ok(id, result).into(),
                    Err((code, why)) => Response::new_err(id, code as i32, why).into(),
                }]
            }
            Message::Notification(Notification { method, params }) => {
                self.has_exited = method == notice::Exit::METHOD;
                let heed = || self.heed(&method, params).unwrap_or_else(|error| vec![complaint(&method, &error)]);
                catch_unwind(AssertUnwindSafe(heed)).unwrap_or_default()
            }
            Message::Response(_) => Vec::new(),
        }
    }

    fn answer(&mut self, method: &str, params: Value) -> Result<Value, Refusal> {
        match (self.stage, method) {
            (Stage::Starting, request::Initialize::METHOD) => {
                self.stage = Stage::Running;
                let info = json!({ "name": "prevc", "version": env!("CARGO_PKG_VERSION") });
                Ok(json!({ "capabilities": features::capabilities(), "serverInfo": info }))
            }
            (Stage::Starting, _) => Err((ErrorCode::ServerNotInitialized, "`initialize` comes first".to_owned())),
            (Stage::ShutDown, _) => Err((ErrorCode::InvalidRequest, "the server has been shut down".to_owned())),
            (_, request::Initialize::METHOD) => Err((ErrorCode::InvalidRequest, "the server has started".to_owned())),
            (_, request::Shutdown::METHOD) => {
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            _ => self.answer_about_file(method, params),
        }
    }

    fn answer_about_file(&mut self, method: &str, params: Value) -> Result<Value, Refusal> {
        use request::*;
        match method {
            HoverRequest::METHOD => typed::<HoverRequest>(params, |asked| {
                Ok(self.at(&asked.text_document_position_params, |_, cursor| hover::hover(cursor)))
            }),
            GotoDefinition::METHOD => typed::<GotoDefinition>(params, |asked| {
                Ok(self.at(&asked.text_document_position_params, |_, cursor| navigation::definition(cursor)))
            }),
            References::METHOD => typed::<References>(params, |asked| {
                Ok(self.at(&asked.text_document_position, |workspace, cursor| {
                    navigation::references(workspace, cursor, asked.context.include_declaration)
                }))
            }),
            PrepareRenameRequest::METHOD => typed::<PrepareRenameRequest>(params, |asked| {
                self.at(&asked, |_, cursor| rename::prepare(cursor)).transpose()
            }),
            Rename::METHOD => typed::<Rename>(params, |asked| {
                let renamed = |workspace: &mut _, cursor: Cursor| rename::rename(workspace, cursor, &asked.new_name);
                self.at(&asked.text_document_position, renamed).transpose()
            }),
            Completion::METHOD => typed::<Completion>(params, |asked| {
                Ok(self.at(&asked.text_document_position, |_, cursor| Some(completion::complete(cursor).into())))
            }),
            SignatureHelpRequest::METHOD => typed::<SignatureHelpRequest>(params, |asked| {
                Ok(self.at(&asked.text_document_position_params, |_, cursor| signature::help(cursor)))
            }),
            DocumentSymbolRequest::METHOD => typed::<DocumentSymbolRequest>(params, |asked| {
                Ok(self.about(&asked.text_document.uri, |program, file| Some(outline::outline(program, file).into())))
            }),
            SemanticTokensFullRequest::METHOD => typed::<SemanticTokensFullRequest>(params, |asked| {
                Ok(self.about(&asked.text_document.uri, |program, file| Some(semantic::tokens(program, file).into())))
            }),
            Formatting::METHOD => {
                typed::<Formatting>(params, |asked| Ok(self.about(&asked.text_document.uri, features::format)))
            }
            CodeActionRequest::METHOD => typed::<CodeActionRequest>(params, |asked| {
                Ok(self
                    .about(&asked.text_document.uri, |program, file| Some(diagnostics::fixes(program, file, &asked))))
            }),
            _ => Err((ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
        }
    }

    fn about<T>(&mut self, uri: &Uri, ask: impl FnOnce(&Program, &prev_source::SourceFile) -> Option<T>) -> Option<T> {
        let path = paths::of_uri(uri);
        let program = self.workspace.program_of(&path);
        ask(&program, program.source(&path)?)
    }

    fn at<T>(
        &mut self,
        place: &TextDocumentPositionParams,
        ask: impl FnOnce(&mut Workspace, Cursor) -> Option<T>,
    ) -> Option<T> {
        let path = paths::of_uri(&place.text_document.uri);
        let program = self.workspace.program_of(&path);
        let file = program.source(&path).filter(|_| program.is_prev)?;
        ask(&mut self.workspace, Cursor { program: &program, file, offset: program::offset(file, place.position) })
    }

    fn heed(&mut self, method: &str, params: Value) -> serde_json::Result<Vec<Message>> {
        match method {
            _ if self.stage != Stage::Running => return Ok(Vec::new()),
            notice::DidOpenTextDocument::METHOD => {
                let lsp_types::DidOpenTextDocumentParams { text_document } = serde_json::from_value(params)?;
                self.published.remove(&paths::of_uri(&text_document.uri));
                self.workspace.open(text_document);
            }
            notice::DidChangeTextDocument::METHOD => {
                let lsp_types::DidChangeTextDocumentParams { text_document, content_changes } =
                    serde_json::from_value(params)?;
                let path = paths::of_uri(&text_document.uri);
                self.published.remove(&path);
                self.workspace.change(&path, text_document.version, content_changes);
            }
            notice::DidCloseTextDocument::METHOD => {
                let lsp_types::DidCloseTextDocumentParams { text_document } = serde_json::from_value(params)?;
                self.workspace.close(&paths::of_uri(&text_document.uri));
            }
            notice::DidSaveTextDocument::METHOD | notice::DidChangeWatchedFiles::METHOD => self.workspace.reread_disk(),
            _ => return Ok(Vec::new()),
        }
        Ok(self.publish())
    }

    /// The notifications that bring the editor's diagnostics up to date.
    fn publish(&mut self) -> Vec<Message> {
        let old = std::mem::replace(&mut self.published, diagnostics::of_workspace(&mut self.workspace));
        let gone = old.iter().filter(|(path, _)| !self.published.contains_key(*path));
        let cleared = gone.map(|(_, file)| PublishDiagnosticsParams::new(file.uri.clone(), Vec::new(), None));
        let changed = self.published.iter().filter(|(path, file)| old.get(*path) != Some(file));
        let news = changed.map(|(_, file)| file.clone()).chain(cleared);
        news.map(|file| Notification::new(notice::PublishDiagnostics::METHOD.to_owned(), file).into()).collect()
    }
}

/// Answers a request of the type `R`. An error of `answer` is for the user to read.
fn typed<R: request::Request>(
    params: Value,
    answer: impl FnOnce(R::Params) -> Result<R::Result, String>,
) -> Result<Value, Refusal> {
    let params = serde_json::from_value(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))?;
    answer(params).map(|result| json!(result)).map_err(|why| (ErrorCode::RequestFailed, why))
}

/// A notification has no answer, so a malformed one goes into the editor's log.
fn complaint(method: &str, error: &serde_json::Error) -> Message {
    let message = format!("`{method}` is malformed: {error}");
    let params = lsp_types::LogMessageParams { typ: lsp_types::MessageType::ERROR, message };
    Notification::new(notice::LogMessage::METHOD.to_owned(), params).into()
}
