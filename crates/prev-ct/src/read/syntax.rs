//! Words the gaps that the grammar marked: the first in each statement, since the rest follow from it.

use pest::iterators::Pairs;
use prev_source::internal::describe_char;
use prev_source::{Diagnostic, SourceFile, Span};
use rustc_hash::FxHashSet;

use super::{MAX_ERRORS, Rule};

/// The syntax errors of a file, and what they leave in doubt.
#[derive(Default)]
pub(super) struct Damage<'a> {
    pub(super) mistakes: Vec<Diagnostic>,
    /// The statements that hold one, in order.
    broken: Vec<Span>,
    /// The words that were skipped or misplaced, any of which may have been meant as a definition.
    doubtful: FxHashSet<&'a str>,
}

impl Damage<'_> {
    /// Whether a mistake found at this place may only follow from a syntax error.
    pub(super) fn covers(&self, span: Span) -> bool {
        let after = self.broken.partition_point(|broken| broken.start() <= span.start());
        self.broken[..after].last().is_some_and(|broken| span.start() <= broken.end())
    }

    pub(super) fn may_define(&self, name: &str) -> bool {
        self.doubtful.contains(name)
    }
}

pub(super) fn survey<'a>(file: &'a SourceFile, pairs: Pairs<'a, Rule>) -> Damage<'a> {
    let mut damage = Damage::default();
    let (mut statement_start, mut is_broken) = (0, false);
    // The extents of the bracketed parts that have begun.
    let mut open = Vec::new();
    // A bracket that is left open or never opened upsets all the others of its function.
    let mut brackets_upset = false;
    let mut previous = Rule::EOI;
    for pair in pairs.flatten() {
        let (rule, at) = (pair.as_rule(), pair.as_span().start());
        match rule {
            // Without its `:`, it is not certain that a heading ends here.
            Rule::body if previous != Rule::colon => {}
            Rule::semicolon | Rule::at | Rule::function | Rule::body | Rule::EOI => {
                if std::mem::take(&mut is_broken) {
                    damage.broken.push(file.span(statement_start, at));
                }
                statement_start = at;
                brackets_upset &= rule != Rule::function;
            }
            Rule::block | Rule::brackets | Rule::arguments | Rule::index | Rule::array | Rule::parameters => {
                open.push((at, pair.as_span().end()));
            }
            Rule::skipped => drop(damage.doubtful.insert(pair.as_str())),
            _ => {}
        }
        previous = rule;
        let Some(wanted) = wanted(rule) else { continue };
        while open.pop_if(|&mut (_, end)| end < at).is_some() {}
        let is_bracket = matches!(rule, Rule::no_round | Rule::unopened | Rule::unopened_square);
        let follows_another = is_broken || is_bracket && brackets_upset;
        if !follows_another && damage.mistakes.len() < MAX_ERRORS {
            let gap = Gap::new(file, at);
            // After `return x;` or the like, the function's early end is no further mistake.
            let is_early_end = rule == Rule::no_statement && matches!(gap.found, "fdef" | "expose" | "");
            if !(is_early_end && damage.covers(file.span(statement_start, statement_start))) {
                damage.mistakes.push(gap.describe(rule, wanted, &open));
            }
        }
        brackets_upset |= is_bracket;
        is_broken |= rule != Rule::no_semicolon;
        if rule == Rule::no_becomes && damage.mistakes.len() < MAX_ERRORS {
            damage.doubtful.insert(Gap::new(file, at).word_before());
        }
    }
    damage
}

/// What should have stood at a mark.
fn wanted(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::no_at => "`@` and the function's result",
        Rule::no_becomes => "`:=`",
        Rule::no_colon => "`:`",
        Rule::no_comma | Rule::annotation => "`,` or `)`",
        Rule::no_end => "an operator or the end of the function",
        Rule::no_fdef => "`fdef`",
        Rule::no_from => "`from`",
        Rule::no_function => "`fdef` or `expose fdef`",
        Rule::no_name => "a name",
        Rule::no_number => "a number",
        Rule::no_operand => "an expression",
        Rule::no_parameters => "`(` and the parameters",
        Rule::no_round => "`)`",
        Rule::no_semicolon => "`;`",
        Rule::no_separator | Rule::unopened | Rule::unopened_square => "`;` or `@`",
        Rule::no_square => "`]`",
        Rule::no_statement => "a statement",
        Rule::no_to => "`to`",
        _ => return None,
    })
}

/// The place between two tokens.
struct Gap<'a> {
    file: &'a SourceFile,
    /// The text up to the end of the token before.
    before: &'a str,
    /// The token after, and where it starts. It is empty at the end of the file.
    found: &'a str,
    at: usize,
}

impl<'a> Gap<'a> {
    fn new(file: &'a SourceFile, at: usize) -> Gap<'a> {
        let (mut before, rest) = file.text().split_at(at);
        loop {
            before = before.trim_ascii_end();
            let line = before.rfind('\n').map_or(0, |end| end + 1);
            let Some(comment) = before[line..].find('#') else { break };
            before = &before[..line + comment];
        }
        let word = rest.len() - rest.trim_start_matches(is_letter).len();
        let pair = [":=", "&&", "||", "//", "/*", "==", "+=", "-=", "*=", "^=", "|=", "&=", ".."];
        let sign = if pair.iter().any(|pair| rest.starts_with(pair)) { 2 } else { rest.ceil_char_boundary(1) };
        Gap { file, before, found: &rest[..if word > 0 { word } else { sign }], at }
    }

    fn word_before(&self) -> &'a str {
        &self.before[self.before.trim_end_matches(is_letter).len()..]
    }

    fn describe(&self, rule: Rule, wanted: &str, open: &[(usize, usize)]) -> Diagnostic {
        let (text, end) = (self.file.text(), self.before.len());
        let (token, behind) = (self.file.span(self.at, self.at + self.found.len()), self.file.span(end, end));
        let found = match self.found.chars().next() {
            None => "the end of the file".to_owned(),
            Some(c) if c.len_utf8() == self.found.len() => describe_char(c),
            Some(_) => format!("`{}`", self.found),
        };
        // What is missing at the end of a line belongs to that line, unless the next token fits nowhere.
        let is_stray = matches!(rule, Rule::no_function | Rule::no_separator | Rule::no_end | Rule::no_statement);
        let is_behind = self.found.is_empty() || !is_stray && text[end..self.at].contains('\n');
        let place = if is_behind { behind } else { token };
        let mut error = Diagnostic::error("E2001", place, format!("expected {wanted}, found {found}"));
        let opener = if rule == Rule::no_square { '[' } else { '(' };
        if matches!(rule, Rule::no_round | Rule::no_square | Rule::no_comma)
            && let Some(&(start, _)) = open.last().filter(|(start, _)| text[*start..].starts_with(opener))
        {
            error = error.with_label(self.file.span(start, start + 1), "to close this");
        }
        match (rule, self.found) {
            (Rule::unopened | Rule::unopened_square, _) => {
                Diagnostic::error("E2001", token, format!("this {found} closes nothing"))
            }
            (Rule::no_becomes, "=") => error.with_fix("a value is given with `:=`", [(token, ":=")]),
            (Rule::no_semicolon, _) => error.with_fix("put `;` between statements", [(behind, ";")]),
            (Rule::no_statement, "@" | ")") if self.before.ends_with(';') => {
                let extra = self.file.span(end - 1, end);
                Diagnostic::error("E2001", extra, error.message())
                    .with_fix("`;` stands only between statements; remove it", [(extra, "")])
            }
            (Rule::no_statement, "@") => error.with_fix("to do nothing, write `skip`", [(behind, " skip")]),
            (Rule::no_name, "skip" | "def" | "for" | "fdef" | "expose") => error.with_note("that is a keyword"),
            _ => match self.advice(rule) {
                Some(advice) => error.with_help(advice),
                None => error,
            },
        }
    }

    /// Help for a habit from another language.
    fn advice(&self, rule: Rule) -> Option<&'static str> {
        let word = if rule == Rule::no_becomes { self.word_before() } else { self.found };
        Some(match (word, self.found) {
            ("if" | "else", _) | (_, "?") => {
                "there is no conditional; choose with a mask, as in `b ^ (-bit & (a ^ b))`"
            }
            ("while" | "do", _) => "the only loop is `for i from 0 to 8: ...`",
            ("return", _) => "a function ends with `@` and its result",
            ("let" | "var", _) => "a variable is made with `def x := ...`",
            (_, "//" | "/*") => "a comment starts with `#`",
            (_, "/" | "%") => "there is no division, since its time varies; for a power of two use `>>` or `&`",
            (_, "&&" | "||") => "use `&` or `|`, which always evaluate both sides",
            (_, "!") => "write `x == 0` for a logical not, or `~x` to flip the bits",
            (_, "{" | "}") => "statements are grouped with `(` and `)`",
            (_, "+=" | "-=" | "*=" | "^=" | "|=" | "&=") => "write it out, as in `x := x + 1`",
            (_, "=") if rule != Rule::no_from => "`==` compares, and `:=` gives a value",
            (_, "(") if rule == Rule::no_becomes => "a call is not a statement; write `def unused := f(...)`",
            (_, "[") if rule == Rule::no_becomes => "an array is made with `def t := [0; 16]`",
            _ if matches!(rule, Rule::no_from | Rule::no_to) => "a loop is written `for i from 0 to 8: ...`",
            _ if rule == Rule::annotation => "a parameter has no type: `x` is a number, and `x[16]` an array",
            _ if rule == Rule::no_number => "lengths and the bytes of an array are written as plain numbers",
            _ => return None,
        })
    }
}

fn is_letter(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}
