//! Tries a fix before it is offered. Wording sees one mistake at a time, and cannot know all that an edit sets off.

use prev_source::{Diagnostic, Sources};
use prev_syntax::MAX_ERRORS;

/// The most bytes of source that are checked again for the fixes of one program.
const BUDGET: usize = 1 << 20;

/// Whether the edits of `diagnostic`, which is one of `all` that the sources get, remove it and add no error.
///
/// This checks the whole program once more. [`analyse`](crate::analyse) asks it of the fixes that it offers.
pub fn is_sound_fix(sources: &Sources, all: &[Diagnostic], diagnostic: &Diagnostic) -> bool {
    let Some(fix) = diagnostic.fix().filter(|fix| !fix.edits().is_empty()) else { return false };
    let mut mended = Sources::new();
    if sources.files().iter().any(|file| mended.add(file.name(), fix.apply(file)).is_err()) {
        return false;
    }
    let (ast, mut after) = prev_syntax::parse(&mended);
    after.extend(crate::check(&ast).1);
    if all.len() >= MAX_ERRORS {
        // The lists are cut short, so their lengths say nothing.
        return !after.contains(diagnostic);
    }
    let count = |list: &[Diagnostic], code| list.iter().filter(|other| other.code() == code).count();
    count(&after, diagnostic.code()) < count(all, diagnostic.code())
        && after.iter().all(|other| !other.is_error() || count(&after, other.code()) <= count(all, other.code()))
}

/// Leaves only the words of each fix that fails its trial. The first fixes are tried, as far as the budget goes.
pub(crate) fn withdraw_unsound_edits(sources: &Sources, diagnostics: &mut [Diagnostic]) {
    let size: usize = sources.files().iter().map(|file| file.text().len()).sum();
    let has_edits = |&index: &usize| diagnostics[index].fix().is_some_and(|fix| !fix.edits().is_empty());
    let tried: Vec<usize> = (0..diagnostics.len()).filter(has_edits).take(BUDGET / size.max(1)).collect();
    for index in tried {
        let diagnostic = &diagnostics[index];
        if let Some(fix) = diagnostic.fix().filter(|_| !is_sound_fix(sources, diagnostics, diagnostic)) {
            diagnostics[index] = diagnostic.clone().with_help(fix.message());
        }
    }
}
