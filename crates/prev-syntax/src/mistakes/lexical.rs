//! Mistakes in single characters, constants and comments.

use std::ops::Range;

use prev_source::Diagnostic;
use prev_source::internal::describe_char;

use super::{Wording, is_word_char, starts_line};
use crate::KEYWORDS;
use crate::pairs::{Node, Rule};

const ASCII_ONLY: &str = "outside comments, a program is written in ASCII";

/// What ends a comment of another language, unless the end of the line does.
pub(crate) fn comment_closer(comment: &str) -> Option<&'static str> {
    [("/*", "*/"), ("(*", "*)")].into_iter().find(|(opener, _)| comment.starts_with(opener)).map(|(_, closer)| closer)
}

impl Wording<'_> {
    /// The diagnostic for the character at `at`, if no token starts with it.
    pub(super) fn stray_character(&self, at: usize) -> Option<Diagnostic> {
        let c = self.text[at..].chars().next()?;
        let is_stray = !c.is_ascii_graphic() && !c.is_alphabetic() || "$?@\\`~".contains(c);
        is_stray.then(|| self.forbidden_character(at, c))
    }

    /// A name with a letter such as `č`.
    pub(crate) fn beyond_ascii(&self, name: Range<usize>) -> Diagnostic {
        let (index, c) = self.text[name.clone()].char_indices().find(|(_, c)| !c.is_ascii()).unwrap_or_default();
        self.forbidden_character(name.start + index, c).with_help("a name holds only `a`-`z`, `A`-`Z`, digits and `_`")
    }

    fn forbidden_character(&self, at: usize, c: char) -> Diagnostic {
        let span = self.span(at..at + c.len_utf8());
        let diagnostic = Diagnostic::error("E0101", span, format!("unexpected character {}", describe_char(c)));
        let meant = match c {
            '\u{2010}'..='\u{2015}' | '−' => "-",
            '×' | '∗' => "*",
            '÷' => "/",
            '≤' => "<=",
            '≥' => ">=",
            '≠' => "!=",
            'ˆ' | '∧' => "^",
            '\u{37E}' | '；' => ";",
            '~' => return diagnostic.with_help("negation is written `!`; there are no operators on bits"),
            '@' => return diagnostic.with_help("to take an address, write `^`"),
            '?' => return diagnostic.with_help("there is no `? :`; assign to a variable in both branches of an `if`"),
            _ if c.is_ascii() => return diagnostic,
            _ => return diagnostic.with_note(ASCII_ONLY),
        };
        diagnostic.with_note(ASCII_ONLY).with_fix(format!("write `{meant}`"), [(span, meant)])
    }

    /// A comment or a space that the grammar passed over, though PREV'22 does not have it.
    pub(crate) fn foreign_gap(&self, rule: Rule, range: Range<usize>) -> Diagnostic {
        let text = &self.text[range.clone()];
        if rule == Rule::foreign_space {
            return self
                .forbidden_character(range.start, text.chars().next().unwrap_or_default())
                .with_primary_label("this only looks like white space")
                .with_fix("replace it with a plain space", [(self.span(range), " ")]);
        }
        let opener = self.span(range.start..range.start + 2);
        let diagnostic = Diagnostic::error("E0105", opener, format!("`{}` does not start a comment", &text[..2]));
        let help = "a comment starts with `#` and runs to the end of its line";
        let ends_line = self.text[range.end..].lines().next().is_none_or(|rest| rest.trim().is_empty());
        match comment_closer(text).and_then(|closer| text[2..].strip_suffix(closer)) {
            _ if text.starts_with("//") && self.may_divide(range.clone()) => {
                diagnostic.with_help(format!("{help}; to divide, write `/`"))
            }
            _ if text.starts_with("//") => diagnostic.with_fix(help, [(opener, "#")]),
            Some(words) if ends_line => {
                diagnostic.with_fix(help, [(self.span(range), format!("#{}", words.trim_end().replace('\n', "\n#")))])
            }
            _ => diagnostic.with_help(help),
        }
    }

    /// Whether a `//` and the rest of its line may as well be a division as a comment.
    fn may_divide(&self, comment: Range<usize>) -> bool {
        let before = self.word_before(comment.start);
        let follows_operand =
            before.ends_with(|c| is_word_char(c) || c == ')' || c == ']') && !KEYWORDS.contains(&before);
        let words: Vec<&str> = self.text[comment.start + 2..comment.end].split_whitespace().collect();
        let is_prose =
            words.windows(2).any(|pair| pair[0].ends_with(is_word_char) && pair[1].starts_with(is_word_char));
        follows_operand && !starts_line(self.text, comment.start) && !words.is_empty() && !is_prose
    }

    pub(crate) fn bad_constant(&self, node: Node) -> Diagnostic {
        match node.rule() {
            Rule::integer => self.bad_integer(node),
            Rule::character => self.bad_character(node),
            Rule::string => self.bad_string(node),
            _ => self.curly_quotes(node),
        }
    }

    fn bad_integer(&self, node: Node) -> Diagnostic {
        let (text, span) = (self.text_of(node), self.span_of(node));
        let digits = text.trim_start_matches(['+', '-']);
        let sign = &text[..text.len() - digits.len()];
        let error = |why: &str| Diagnostic::error("E0102", span, format!("`{text}` {why}"));
        let in_radix = |prefix, radix| i64::from_str_radix(digits.to_lowercase().strip_prefix(prefix)?, radix).ok();
        if let Some(value) = in_radix("0x", 16).or_else(|| in_radix("0b", 2)) {
            error("is not a decimal number").with_fix("write it in decimal", [(span, format!("{sign}{value}"))])
        } else if digits.contains('.') {
            error("is not an integer").with_note("PREV'22 has no fractions; `int` is its only kind of number")
        } else if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            error("is neither a number nor a name").with_note("a number has only digits, and no name starts with one")
        } else if let Some(octal) = in_radix("0", 8).filter(|&octal| octal > 7) {
            error("starts with a zero")
                .with_help(format!("remove the leading zeros; for C's octal number, write {sign}{octal}"))
        } else if let Ok(value) = text.parse::<i64>() {
            error("starts with a zero").with_fix("remove the leading zeros", [(span, value.to_string())])
        } else {
            error("does not fit in an `int`").with_note(format!("an `int` runs from {} to {}", i64::MIN, i64::MAX))
        }
    }

    fn bad_character(&self, node: Node) -> Diagnostic {
        let span = self.span_of(node);
        let error = |message: &str| Diagnostic::error("E0103", span, message);
        let Some(inside) = self.text_of(node)[1..].strip_suffix('\'') else {
            return error("this char constant is never closed").with_help("add the closing `'`");
        };
        let code = match inside {
            "" => return error("this char constant is empty").with_help("the char with code 0 is `(0 : char)`"),
            "'" => return error("a quote in a char constant needs a backslash").with_fix("add it", [(span, r"'\''")]),
            r"\\" | "\\\"" => {
                return error(&format!("`'{inside}'` is not a char constant"))
                    .with_note(r"the only escape in a char is `\'`")
                    .with_fix("remove the first backslash", [(span, format!("'{}'", &inside[1..]))]);
            }
            r"\n" => 10,
            r"\t" | "\t" => 9,
            r"\r" => 13,
            r"\0" => 0,
            _ => {
                return self.unprintable_in(node, "E0103").unwrap_or_else(|| {
                    error("a char constant holds exactly one character")
                        .with_fix("for a string, use double quotes", [(span, format!("\"{inside}\""))])
                });
            }
        };
        error(&format!("`'{inside}'` is not a char constant")).with_note(r"the only escape in a char is `\'`").with_fix(
            format!("write the code of the character: `({code} : char)`"),
            [(span, format!("({code} : char)"))],
        )
    }

    fn bad_string(&self, node: Node) -> Diagnostic {
        let is_closed = self.text_of(node)[1..].ends_with('"');
        self.unprintable_in(node, "E0104").filter(|_| is_closed).unwrap_or_else(|| {
            Diagnostic::error("E0104", self.span_of(node), "this string is never closed")
                .with_note("a string ends on the line on which it starts")
                .with_help("add the closing `\"`")
        })
    }

    /// The diagnostic for the first character that may not stand in a char or a string.
    fn unprintable_in(&self, node: Node, code: &'static str) -> Option<Diagnostic> {
        let (index, c) = self.text_of(node).char_indices().find(|(_, c)| !matches!(c, ' '..='~'))?;
        let span = self.span(node.start() + index..node.start() + index + c.len_utf8());
        let name = if c == '\t' { "a tab (U+0009)".to_owned() } else { describe_char(c) };
        let diagnostic = Diagnostic::error(code, span, format!("{name} cannot stand in a constant"));
        Some(diagnostic.with_note("chars and strings hold the ASCII characters with codes 32 to 126"))
    }

    fn curly_quotes(&self, node: Node) -> Diagnostic {
        let mut inside = self.text_of(node).chars();
        let open = inside.next().unwrap_or_default();
        let is_closed = inside.next_back().is_some();
        let is_char = matches!(open, '\u{2018}'..='\u{201B}' | '´' | '`') && inside.clone().count() == 1;
        let quote = if is_char { '\'' } else { '"' };
        let diagnostic =
            self.forbidden_character(node.start(), open).with_primary_label("this is not a straight quote");
        let help = format!("use the straight quote `{quote}`");
        if is_closed {
            diagnostic.with_fix(help, [(self.span_of(node), format!("{quote}{}{quote}", inside.as_str()))])
        } else {
            diagnostic.with_help(help)
        }
    }
}
