//! Constructs of other languages that the grammar has no rule for. They are known by the words around a mistake.

use prev_source::Diagnostic;

use super::expected::TYPE_WORDS;
use super::{Wording, is_word_char};
use crate::pairs::Node;

pub(super) const ONLY_LOOP: &str = "the only loop is `while condition do statement`";
pub(super) const OUTPUT: &str =
    "declare and call `putInt`, `putChar` or `putString`, as in `fun putInt(n : int) : void`";
pub(super) const RECORD: &str = "a record type is `typ point = { x : int, y : int }`";

/// The words that belong to a construct which starts with this one. Once that is explained, they are no new mistakes.
pub(crate) fn companions(word: &str) -> &'static [&'static str] {
    match word {
        "begin" | "case" | "record" => &["end"],
        "repeat" => &["until"],
        "try" => &["catch", "except", "finally"],
        _ => &[],
    }
}

impl Wording<'_> {
    /// The advice for a statement or a type that starts with this word.
    pub(super) fn foreign_word(word: &str) -> Option<&'static str> {
        Some(match word {
            "begin" => "there is no `begin` or `end`; statements are grouped with `{` and `}`",
            "repeat" | "loop" | "until" | "foreach" => ONLY_LOOP,
            "case" | "match" => "use a chain: `if x == 1 then … else if x == 2 then … else …;`",
            "goto" => "there are no jumps; use `if` and `while`",
            "try" | "throw" | "raise" => "there are no exceptions; return a value that tells of the failure",
            "assert" => "there is no `assert`; test the condition with an `if`",
            "print" | "echo" => OUTPUT,
            "global" | "nonlocal" => "a function can assign to any variable that it sees; remove this line",
            "struct" | "record" | "class" => RECORD,
            "array" => "an array type is written `[10]int`, and its indices start at 0",
            _ => return None,
        })
    }

    /// The `(` at `node` follows `object.name`.
    pub(super) fn method_call(&self, node: Node) -> Option<Diagnostic> {
        let method = self.token_before(node.start());
        let before = self.text[..method.start].strip_suffix('.').filter(|_| self.word_at(node.start()) == "(")?;
        let (name, object) = (&self.text[method.clone()], &self.text[self.token_before(before.len())]);
        let help = match object {
            "out" | "err" | "console" | "Console" | "stdout" => OUTPUT.to_owned(),
            "Math" | "math" => format!("there is no library of mathematics; write a function `{name}` and call that"),
            _ if object.starts_with(is_word_char) => {
                format!(
                    "call a function, and pass what it works on: `{name}(^{object})`, or `{name}({object})` for a pointer"
                )
            }
            _ => format!("call a function, and pass what it works on: `{name}(…)`"),
        };
        let error = Diagnostic::error("E0110", self.span(method), "there are no methods");
        Some(error.with_primary_label("a component cannot be called").with_help(help))
    }

    /// The type at `node` stands in `sizeof(…)`.
    pub(super) fn size_of_type(&self, node: Node) -> Option<Diagnostic> {
        let call = self.token_before(self.text[..node.start()].trim_end().strip_suffix('(')?.len());
        let ty = self.token_at(node.start());
        let name = &self.text[ty.clone()];
        if !self.text[call.clone()].eq_ignore_ascii_case("sizeof") || !TYPE_WORDS.contains(&name) {
            return None;
        }
        let error = Diagnostic::error("E0110", self.span(call.clone()), "there is no `sizeof`");
        Some(match self.text[ty.end..].starts_with(')') && name != "void" {
            true => error.with_fix(format!("`{name}` takes 8 bytes"), [(self.span(call.start..ty.end + 1), "8")]),
            false => error.with_help("count 8 bytes for each `int`, `char`, `bool` and pointer"),
        })
    }

    /// Whether `list` is a type that holds nothing but names and commas, as `{ red, green }` does.
    pub(crate) fn is_enumeration(&self, list: Node) -> bool {
        let inside = self.text_of(list).strip_prefix(['{', '(']).and_then(|rest| rest.strip_suffix(['}', ')']));
        let is_listed = |c: char| is_word_char(c) || c.is_whitespace() || c == ',' || c == '=';
        inside.is_some_and(|inside| inside.chars().all(is_listed) && inside.contains(','))
            && !inside.is_some_and(|inside| inside.split_whitespace().any(|word| TYPE_WORDS.contains(&word)))
    }

    pub(crate) fn enumeration(&self, node: Node) -> Diagnostic {
        Diagnostic::error("E0120", self.head(node), "there are no enumerations")
            .with_help("use the numbers 0, 1, 2 … of an `int`; a function can name one: `fun red() : int = 0`")
    }

    /// The words for a variable that is declared as `type name`.
    pub(super) fn type_first(&self, ty: &str, name_at: usize) -> String {
        let rest = self.text[name_at..].trim_start();
        let name = Some(self.word_at(self.text.len() - rest.len())).filter(|name| name.starts_with(is_word_char));
        if let Some(ty) = name.filter(|name| TYPE_WORDS.contains(name) && !TYPE_WORDS.contains(&ty)) {
            return self.type_first(ty, self.text.len() - rest.len() + ty.len());
        }
        format!("a variable is declared after its block: `{{ … }} where {{ var {} : {ty} }}`", name.unwrap_or("x"))
    }
}
