//! Smaller versions of any program, by changes to its syntax tree.

use std::collections::BTreeSet;
use std::sync::Arc;

use prev_sema::Analysis;
use prev_source::{Diagnostic, Sources};
use prev_syntax::{Ast, ExprKind};

use super::Shrinkable;
use super::edits::{Edit, Editor, ROUNDS};
use crate::referee::{self, End, Liberty, Run};
use crate::text;

/// A version may take so many times the steps of the first program, and some more, before it counts as endless.
const SLOWER: u64 = 4;
const MORE_STEPS: u64 = 20_000;

/// A program that is being shrunk. Its versions keep to its kind: those of a valid one are valid and defined and take
/// no new liberty, and those of an invalid one have the same errors.
pub struct Draft {
    sources: Sources,
    ast: Ast,
    analysis: Analysis,
    /// The words of each.
    errors: Vec<String>,
    run: Option<Run>,
    bounds: Arc<Bounds>,
}

/// What the first program allows its versions.
struct Bounds {
    input: Vec<u8>,
    fuel: u64,
    liberties: BTreeSet<Liberty>,
    /// The referee could not follow it to its end, so the caller has to tell whether a version is defined.
    is_beyond_referee: bool,
}

impl Draft {
    /// Nothing for what is no text.
    pub fn new(text: impl AsRef<[u8]>, input: &[u8]) -> Option<Draft> {
        let bounds = |fuel, liberties, is_beyond_referee| {
            Arc::new(Bounds { input: input.to_vec(), fuel, liberties, is_beyond_referee })
        };
        let mut draft = Draft::parsed(text, bounds(referee::FUEL, BTreeSet::new(), false))?.with_run();
        if let Some(run) = &draft.run {
            let fuel = referee::FUEL.min(run.steps * SLOWER + MORE_STEPS);
            draft.bounds = bounds(fuel, run.liberties.clone(), run.end == End::Unknown);
        }
        Some(draft)
    }

    pub fn text(&self) -> &str {
        self.sources.files()[0].text()
    }

    /// The same program without its comments, which shrinking would make meaningless.
    pub fn bare(&self) -> Option<Draft> {
        Some(Draft::parsed(text::without_comments(&self.sources.files()[0]), self.bounds.clone())?.with_run())
    }

    /// Its text, formatted and without blank lines.
    pub fn formatted(&self) -> String {
        let lines: String = self.text().split_inclusive('\n').filter(|line| !line.trim().is_empty()).collect();
        text::formatted(&lines)
    }

    /// What the referee makes of it, if it is valid.
    pub fn run(&self) -> Option<&Run> {
        self.run.as_ref()
    }

    fn parsed(text: impl AsRef<[u8]>, bounds: Arc<Bounds>) -> Option<Draft> {
        let sources = text::sources(text)?;
        let (ast, mut diagnostics) = prev_syntax::parse(&sources);
        let (analysis, more) = prev_sema::check(&ast);
        diagnostics.extend(more);
        let words = |error: &Diagnostic| format!("{}: {}", error.message(), error.primary_label());
        let errors = diagnostics.iter().filter(|found| found.is_error()).map(words).collect();
        Some(Draft { sources, ast, analysis, errors, run: None, bounds })
    }

    fn with_run(self) -> Draft {
        let run = || referee::run(&self.ast, &self.analysis, &self.bounds.input, self.bounds.fuel);
        Draft { run: self.errors.is_empty().then(run), ..self }
    }

    /// A name weighs more than a constant, since it keeps a declaration alive.
    fn size(&self) -> (usize, usize) {
        let ast = &self.ast;
        let names = ast.expressions().filter(|&expr| matches!(ast[expr].kind, ExprKind::Name(_) | ExprKind::Call(..)));
        let nodes = ast.expressions().count() + ast.statements().count() + 3 * ast.all_declarations().count();
        (nodes + names.count(), self.text().split_whitespace().map(str::len).sum())
    }

    fn edited(&self, mut edit: Edit) -> Option<Draft> {
        let start = self.sources.files()[0].span(0, 0).start();
        let (mut text, mut copied) = (String::new(), 0);
        edit.sort();
        for (span, replacement) in &edit {
            // A replacement inside one that has been made is moot.
            let Some(before) = self.text().get(copied..span.start().checked_sub(start)? as usize) else { continue };
            text.extend([before, replacement]);
            copied = (span.end() - start) as usize;
        }
        text += self.text().get(copied..)?;
        let draft = Draft::parsed(&text, self.bounds.clone())?;
        (draft.errors == self.errors && draft.size() < self.size())
            .then(|| draft.with_run())
            .filter(Draft::is_in_bounds)
    }

    fn is_in_bounds(&self) -> bool {
        self.run.as_ref().is_none_or(|run| match run.end {
            End::Exit(_) => self.bounds.is_beyond_referee || run.liberties.is_subset(&self.bounds.liberties),
            End::Unknown => self.bounds.is_beyond_referee,
            End::Undefined(..) | End::NoMain => false,
        })
    }
}

impl Shrinkable for Draft {
    const ROUNDS: usize = ROUNDS.len();

    fn versions(&self, round: usize, tried: usize) -> impl Iterator<Item = Option<Draft>> {
        let Draft { sources, ast, analysis, run, .. } = self;
        let edits = ROUNDS[round](&Editor { sources, ast, analysis, run: run.as_ref() });
        edits.into_iter().skip(tried).map(|edit| self.edited(edit))
    }
}
