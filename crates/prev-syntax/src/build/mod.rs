//! Builds the syntax tree from the grammar's nodes, and decides which of their mistakes are worth reporting.
//!
//! A mistake is either *understood*, like `&&`: it is reported, and the tree holds what was meant. Or it leaves the
//! builder *lost*: it is reported, nothing else is until the next statement or declaration, and the part that it
//! damaged becomes an `Error` node, about which later phases say nothing.

mod constant;
mod decl;
mod expr;
mod stmt;

use std::ops::Range;

use prev_source::internal::deep;
use prev_source::{Diagnostic, SourceFile, Span};

use crate::mistakes::{Wording, comment_closer, companions, starts_line};
use crate::outline::{Fault, line_start};
use crate::pairs::{Children, Item, Node, Rule};
use crate::{Ast, DeclId, DeclKind, Expr, ExprId, ExprKind, Ident, MAX_ERRORS, MAX_NESTING, Stmt, StmtKind};

pub(crate) struct Builder<'a> {
    file: &'a SourceFile,
    text: &'a str,
    ast: &'a mut Ast,
    wording: Wording<'a>,
    diagnostics: Vec<Diagnostic>,
    /// Set from a mistake that was not understood until the next statement or declaration.
    lost: bool,
    /// Counts the mistakes whose damage no `Error` node has contained yet.
    damage: usize,
    /// The end of the line of the last unexpected text that was reported.
    damaged_line_end: usize,
    depth: usize,
    /// How many `return` statements have been met.
    returns: usize,
    /// Keywords that were declared as names. Each of their uses would be one more mistake.
    keywords_as_names: Vec<&'a str>,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(file: &'a SourceFile, ast: &'a mut Ast) -> Builder<'a> {
        Builder {
            file,
            text: file.text(),
            ast,
            wording: Wording::new(file),
            diagnostics: Vec::new(),
            lost: false,
            damage: 0,
            damaged_line_end: 0,
            depth: 0,
            returns: 0,
            keywords_as_names: Vec::new(),
        }
    }

    /// Adds an item's declaration to the outermost scope.
    pub(crate) fn item(&mut self, item: &Item) {
        let root = item.root();
        self.lost = false;
        let declared = self.declarations(root);
        self.ast.outermost.extend(&declared);
        if let (Some(&decl), Some(stray)) = (declared.first(), root.children().find(|n| n.rule() == Rule::stray_text)) {
            // Stray text may be the rest of the declaration, and always is if it goes on in the same line.
            self.distrust(decl, !starts_line(self.text, stray.start()));
        }
        for (rule, range) in &item.foreign_gaps {
            self.understood(|wording| wording.foreign_gap(*rule, range.clone()));
            // What follows an unclosed comment was never read.
            let text = &self.text[range.clone()];
            self.ast.abandoned |= comment_closer(text).is_some_and(|closer| !text.ends_with(closer));
        }
    }

    /// Adds an item whose braces do not add up, and skips to `end`. Past the wrong brace nothing can be trusted.
    pub(crate) fn item_with_wrong_brace(&mut self, item: &Item, fault: Fault, end: usize) {
        let (earlier, declared) = (self.diagnostics.len(), self.ast.outermost.len());
        self.item(item);
        if let Some(&decl) = self.ast.outermost.get(declared) {
            self.distrust(decl, true);
        }
        self.skip_names(item.root().start()..end);

        let (from, to) = match fault {
            Fault::Unclosed { open, .. } => (open, open),
            Fault::Unopened { close, line } => (line.unwrap_or(close), close),
        };
        let line = self.span(line_start(self.text, from)..to);
        let mut found = self.diagnostics.split_off(earlier);
        // A mistake just before the brace, on its line, is the better account of what is wrong there.
        let is_cause = |diagnostic: &Diagnostic| {
            from == to
                && diagnostic.code() == "E0110"
                && (line.start()..=line.end()).contains(&diagnostic.span().start())
        };
        let cause = found.iter().find(|diagnostic| is_cause(diagnostic)).cloned();
        let trusted = match fault {
            Fault::Unclosed { belongs, .. } if cause.is_none() => self.span(0..line_start(self.text, belongs)).end(),
            _ => line.start(),
        };
        // An `if` loses its `else` to a wrong brace, wherever it starts. Giving up is never a consequence.
        let is_sound = |diagnostic: &Diagnostic| diagnostic.span().start() < trusted && diagnostic.code() != "E0112";
        found.retain(|diagnostic| is_sound(diagnostic) || self.ast.abandoned);
        self.diagnostics.append(&mut found);
        self.lost = false;
        self.understood(|wording| cause.unwrap_or_else(|| wording.unmatched_brace(fault)));
    }

    /// Drops a function's body, which may have lost its `where` or its last statement, or else perhaps its type.
    fn distrust(&mut self, decl: DeclId, even_type: bool) {
        let error = self.add_expr(ExprKind::Error, self.ast[decl].span);
        match &mut self.ast.decls[decl].kind {
            DeclKind::Function { body: Some(body), .. } => {
                let dropped = std::mem::replace(body, error);
                self.keep_remains(error, dropped);
            }
            kind if even_type => *kind = DeclKind::Error,
            _ => {}
        }
    }

    pub(crate) fn has_given_up(&self) -> bool {
        self.ast.abandoned
    }

    pub(crate) fn give_up_nested(&mut self, at: usize) {
        self.understood(|wording| wording.nested_too_deeply(at));
        self.ast.abandoned = true;
    }

    pub(crate) fn finish(mut self) -> Vec<Diagnostic> {
        let is_use_of_keyword = |diagnostic: &Diagnostic| {
            let start = (diagnostic.span().start() - self.file.span(0, 0).start()) as usize;
            diagnostic.code() == "E0110" && self.wording.is_next_to_any(start, &self.keywords_as_names)
        };
        // The uses may go only if their cause is reported, or a wrong program could be left without any error.
        if self.diagnostics.iter().any(|diagnostic| diagnostic.code() == "E0114") {
            self.diagnostics.retain(|diagnostic| !is_use_of_keyword(diagnostic));
        }
        self.diagnostics
    }

    /// Reports a mistake after which it is still clear what the text means.
    fn understood(&mut self, describe: impl FnOnce(&Wording) -> Diagnostic) {
        if self.diagnostics.len() >= MAX_ERRORS {
            self.ast.abandoned = true;
        } else if !self.lost || self.depth == 0 {
            self.diagnostics.push(describe(&self.wording));
        }
    }

    /// Reports a mistake after which the text cannot be followed.
    fn lose_track(&mut self, describe: impl FnOnce(&Wording) -> Diagnostic) {
        if !self.lost {
            self.understood(describe);
        }
        self.lost = true;
        self.damage += 1;
    }

    /// Reports a `no_…` or `stray_…` child of `parent`.
    fn unexpected(&mut self, node: Node, parent: Node) {
        self.skip_names(node.range());
        for word in companions(self.wording.word_before(node.start())) {
            let name = self.ast.intern(word);
            self.ast.skipped_names.insert(name);
        }
        // Text that is left over on the line of a mistake is part of that mistake.
        let is_stray =
            matches!(node.rule(), Rule::stray_text | Rule::stray_in_scope | Rule::stray_in_block | Rule::no_semicolon);
        self.lost |= node.rule() == Rule::token || is_stray && node.start() < self.damaged_line_end;
        if !self.lost {
            self.damaged_line_end = self.text[node.start()..].find('\n').map_or(self.text.len(), |n| node.start() + n);
        }
        self.lose_track(|wording| wording.unexpected(node, parent));
    }

    /// As [`unexpected`](Self::unexpected), but keeps track if it `is_clear` what was meant.
    fn slip(&mut self, is_clear: bool, node: Node, parent: Node) {
        if is_clear {
            self.understood(|wording| wording.unexpected(node, parent))
        } else {
            self.unexpected(node, parent)
        }
    }

    /// Reports the children that remain after the last meaningful one.
    fn leftovers(&mut self, children: Children, parent: Node) {
        children.for_each(|child| self.unexpected(child, parent));
    }

    /// Notes every word of a text as a name that may have been declared there.
    fn skip_names(&mut self, range: Range<usize>) {
        if !self.ast.abandoned {
            for word in self.text[range].split(|c: char| !c.is_alphanumeric() && c != '_') {
                let name = self.ast.intern(word);
                self.ast.skipped_names.insert(name);
            }
        }
    }

    /// Builds a part, and gives `None` if a mistake damaged it. The damage spreads no further.
    fn intact<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.contained(build).ok()
    }

    /// As [`intact`](Self::intact), but gives a damaged part too, as the error.
    fn contained<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> Result<T, T> {
        let before = self.damage;
        let built = build(self);
        if std::mem::replace(&mut self.damage, before) == before { Ok(built) } else { Err(built) }
    }

    /// Builds a part one level deeper, unless that is too deep.
    fn nested<T>(&mut self, node: Node, build: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.depth += 1;
        let built = self.has_room(node, 0).then(|| deep(|| build(self)));
        self.depth -= 1;
        built
    }

    /// Whether `levels` more levels of nesting are allowed here.
    fn has_room(&mut self, node: Node, levels: usize) -> bool {
        // The outermost declaration, its body and its statements take a few levels that nobody would count.
        if self.depth + levels > MAX_NESTING + 8 && !self.ast.abandoned {
            self.lost = false;
            self.give_up_nested(node.start());
        }
        !self.ast.abandoned
    }

    fn add_expr(&mut self, kind: ExprKind, span: Span) -> ExprId {
        self.ast.exprs.push(Expr { kind, span })
    }

    fn error_expr(&mut self, node: Node) -> ExprId {
        self.add_expr(ExprKind::Error, self.span_of(node))
    }

    /// Keeps what an `Error` node replaces, so that an editor can still ask about it.
    fn keep_remains(&mut self, error: ExprId, remains: ExprId) {
        let statement = self.ast.stmts.push(Stmt { kind: StmtKind::Expr(remains), span: self.ast[remains].span });
        self.ast.remains.insert(error, statement);
    }

    fn ident(&mut self, node: Node) -> Ident {
        let spelling = self.text_of(node);
        let name = self.ast.intern(spelling);
        // Once for each name, not for each of its uses.
        if !spelling.is_ascii() && self.ast.skipped_names.insert(name) {
            self.understood(|wording| wording.beyond_ascii(node.range()));
        }
        Ident { name, span: self.span_of(node) }
    }

    fn text_of(&self, node: Node) -> &'a str {
        &self.text[node.range()]
    }

    fn span_of(&self, node: Node) -> Span {
        self.span(node.range())
    }

    fn span(&self, range: Range<usize>) -> Span {
        self.file.span(range.start, range.end)
    }
}
