//! Mistakes of the form "expected this, found that", with a hint where the neighbouring tokens give one.

use prev_source::Diagnostic;
use prev_source::internal::most_similar;

use super::foreign::{ONLY_LOOP, RECORD};
use super::{Wording, is_word_char, starts_line};
use crate::pairs::{Node, Rule};

pub(super) const TYPE_WORDS: [&str; 4] = ["int", "char", "bool", "void"];

impl Wording<'_> {
    /// The diagnostic for a child of `parent` that stands for something missing or for skipped text.
    pub(crate) fn unexpected(&self, node: Node, parent: Node) -> Diagnostic {
        if let Some(stray) = self.stray_character(node.start()) {
            return stray;
        }
        let known = self.misspelt_keyword(node, parent).or_else(|| self.method_call(node));
        if let Some(known) = known.or_else(|| self.size_of_type(node)) {
            return known;
        }
        match node.rule() {
            Rule::no_name => self.no_name(node, parent),
            Rule::no_component => self.expected("the name of a component", node),
            Rule::no_type => self.no_type(node),
            Rule::no_expr => self.no_expression(node, parent),
            Rule::no_statement => self.expected("a statement", node).with_help("to do nothing, write `none`"),
            Rule::no_parameters => self
                .expected("`(`", node)
                .with_fix("a function without parameters has `()`", [(self.point(node.end()), "()")]),
            Rule::no_result => self.no_result(node),
            Rule::no_declarations => self.expected("`{`", node).with_help("write `where { … }`, with braces"),
            Rule::no_colon if self.text_of(node) == "=" => {
                self.expected("`:` and a type", node).with_help("a declaration gives a type and no value: `x : int`")
            }
            Rule::no_colon if self.word_at(node.start()) == "[" => {
                self.expected("`:` and a type", node).with_help("the length is part of the type: `a : [10]int`")
            }
            Rule::no_colon if !self.could_start_type(node) => self.expected("`:` and a type", node),
            Rule::no_colon => self.missing_token(":", node),
            Rule::no_equals => self.missing_token("=", node),
            Rule::no_comma => self.missing_token(",", node),
            Rule::no_then => self.no_keyword("then", node),
            Rule::no_do => self.no_keyword("do", node),
            Rule::no_else => self.after_expression("`else`", node),
            Rule::no_semicolon => self.no_semicolon(node, parent),
            Rule::no_rparen | Rule::no_rbracket | Rule::no_rbrace => self.unclosed_bracket(node, parent),
            Rule::more_names => Diagnostic::error("E0120", self.span_of(node), "each name needs a type of its own")
                .with_help(match parent.rule() {
                    Rule::var_decl => "declare one variable at a time: `var a : int  var b : int`",
                    _ => "repeat the type: `a : int, b : int`",
                }),
            Rule::for_stmt => self.for_statement(node),
            Rule::switch_stmt => self.switch_statement(node),
            Rule::array_constant => self.array_constant(node),
            Rule::statement_as_expr => self.statement_as_expression(node, parent),
            Rule::operator_after_scope => self.operator_after_scope(node, parent),
            Rule::stray_in_block => self.no_statement(node),
            _ => self.no_declaration(node, parent),
        }
    }

    /// The diagnostic for a word that is one slip away from the keyword that would fit.
    fn misspelt_keyword(&self, node: Node, parent: Node) -> Option<Diagnostic> {
        let (at, keywords): (Node, &[&str]) = match node.rule() {
            Rule::no_then => (node, &["then"]),
            Rule::no_do => (node, &["do"]),
            Rule::no_else => (node, &["else"]),
            // `whlie x` reads as a statement that is a name, and lacks its `;`.
            Rule::no_semicolon if self.span_of(parent) == self.head(parent) => (parent, &["if", "while"]),
            Rule::no_semicolon | Rule::stray_text | Rule::stray_in_scope => (node, &["where"]),
            _ => return None,
        };
        let word = self.word_at(at.start());
        let keyword = most_similar(word, keywords, |keyword| keyword).filter(|&&keyword| keyword != word)?;
        let diagnostic = Diagnostic::error("E0110", self.head(at), format!("expected `{keyword}`, found `{word}`"));
        Some(diagnostic.with_fix(format!("did you mean `{keyword}`?"), [(self.head(at), *keyword)]))
    }

    /// Whether a `then` or `do` is simply absent or mixed up, with the condition before it complete.
    pub(crate) fn is_only_keyword_missing(&self, node: Node) -> bool {
        match self.text_of(node) {
            "" => {
                let found = self.word_at(node.start());
                let is_misspelt = most_similar(found, ["then", "do"], |keyword| keyword).is_some();
                let follows_parenthesis = self.text[..node.end()].ends_with(')') && found.starts_with(is_word_char);
                found == "{" || starts_line(self.text, node.start()) || follows_parenthesis && !is_misspelt
            }
            text => matches!(text, "do" | "then" | ":"),
        }
    }

    /// Points at what was found, unless that is on a later line, where it is probably right.
    pub(super) fn expected(&self, what: &str, node: Node) -> Diagnostic {
        let found = match self.word_at(node.start()) {
            "" => "the end of the file".to_owned(),
            token => format!("`{token}`"),
        };
        let is_on_later_line = node.is_empty() && self.text[node.end()..node.start()].contains('\n');
        let span = if is_on_later_line { self.point(node.end()) } else { self.head(node) };
        Diagnostic::error("E0110", span, format!("expected {what}, found {found}"))
            .with_primary_label(format!("expected {what}"))
    }

    /// A token that is absent, or that the text of `node` stands in for.
    fn missing_token(&self, token: &str, node: Node) -> Diagnostic {
        let diagnostic = self.expected(&format!("`{token}`"), node);
        let space = if token == "," || !node.is_empty() && token.len() == 1 { "" } else { " " };
        match self.text_of(node) {
            "" => diagnostic.with_fix(format!("add `{token}`"), [(self.point(node.end()), format!("{space}{token}"))]),
            ":" => diagnostic.with_fix(format!("write `{token}`"), [(self.span_of(node), format!("{space}{token}"))]),
            _ => diagnostic.with_fix(format!("write `{token}`"), [(self.span_of(node), token)]),
        }
    }

    fn no_keyword(&self, keyword: &str, node: Node) -> Diagnostic {
        if self.is_only_keyword_missing(node) || node.is_empty() && self.word_at(node.start()).starts_with(is_word_char)
        {
            self.missing_token(keyword, node)
        } else {
            self.after_expression(&format!("`{keyword}`"), node)
        }
    }

    fn no_name(&self, node: Node, parent: Node) -> Diagnostic {
        let (before, found) = (self.token_before(node.start()), self.word_at(node.start()));
        let diagnostic = self.expected("a name", node);
        match (&self.text[before.clone()], found) {
            (",", ")" | "}") => diagnostic.with_fix("remove the last `,`", [(self.span(before), "")]),
            ("{", "}") => diagnostic.with_note("a record has at least one component"),
            ("(", "void") => diagnostic.with_help("a function without parameters has just `()`"),
            (_, "var") if parent.rule() == Rule::field => {
                diagnostic.with_help("write just `name : type`, without `var`")
            }
            _ if TYPE_WORDS.contains(&found) => diagnostic.with_help(format!("the name comes first: `x : {found}`")),
            _ if found.starts_with(|c: char| c.is_ascii_digit()) => diagnostic.with_note("no name starts with a digit"),
            _ => diagnostic,
        }
    }

    /// Whether `node` is what is missing between a last `,` and the end of its list.
    pub(crate) fn is_after_last_comma(&self, node: Node) -> bool {
        self.word_before(node.end().min(node.start())) == "," && matches!(self.word_at(node.start()), ")" | "}")
    }

    pub(crate) fn could_start_type(&self, node: Node) -> bool {
        let found = self.word_at(node.start());
        !starts_line(self.text, node.start()) && (TYPE_WORDS.contains(&found) || found == "^")
    }

    fn no_type(&self, node: Node) -> Diagnostic {
        let diagnostic = self.expected("a type", node);
        match self.word_at(node.start()) {
            "*" | "&" => diagnostic.with_fix("a pointer type is written with `^`", [(self.head(node), "^")]),
            "none" => diagnostic.with_fix("the type of `none` is `void`", [(self.head(node), "void")]),
            _ => diagnostic,
        }
    }

    fn no_result(&self, node: Node) -> Diagnostic {
        let diagnostic = self.expected("`:` and the type of the result", node);
        match self.text_of(node) {
            "" => {
                let heading_end = if self.word_at(node.start()) == "{" { " : void =" } else { " : void" };
                let help = "write the type of the result, which is `: void` if there is none";
                diagnostic.with_fix(help, [(self.point(node.end()), heading_end)])
            }
            text if text.starts_with("->") => {
                diagnostic.with_fix("write `:` for `->`", [(self.span(node.start()..node.start() + 2), ":")])
            }
            _ => diagnostic.with_fix("add `:`", [(self.point(node.start()), ": ")]),
        }
    }

    fn no_expression(&self, node: Node, parent: Node) -> Diagnostic {
        let (before, found) = (self.token_before(node.start()), self.word_at(node.start()));
        let diagnostic = self.expected("an expression", node);
        match (&self.text[before.clone()], found) {
            (",", ")") => diagnostic.with_fix("remove the last `,`", [(self.span(before), "")]),
            ("[", "]") if parent.rule() == Rule::array_type => {
                diagnostic.with_help("an array has a fixed length; for a block of any length, use `^[1]int`")
            }
            ("new", _) => diagnostic.with_help("`new` takes a number of bytes, 8 for each cell: `(new 8 : ^int)`"),
            (_, "[") => diagnostic.with_note("there are no array constants; assign the elements one by one"),
            _ if TYPE_WORDS.contains(&found) => diagnostic.with_help(format!("a cast is written `(value : {found})`")),
            _ => diagnostic,
        }
    }

    /// Something other than `what` follows a complete expression.
    pub(super) fn after_expression(&self, what: &str, node: Node) -> Diagnostic {
        let (before, found) = (&self.text[self.token_before(node.start())], self.word_at(node.start()));
        let diagnostic = self.expected(what, node);
        match (before, found) {
            ("^", _) if found.starts_with(is_word_char) => {
                diagnostic.with_note("`^` after an operand follows a pointer; there is no power or exclusive or")
            }
            (")", _)
                if found.starts_with(is_word_char)
                    && self.text[..node.end()].rsplit('(').next().is_some_and(|inside| inside.starts_with('^')) =>
            {
                diagnostic.with_help("a cast is written `(value : type)`")
            }
            ("delete" | "free" | "dispose", _) => {
                diagnostic.with_fix("write `del`", [(self.span(self.token_before(node.start())), "del")])
            }
            (word, _) if let Some(help) = Self::foreign_word(word) => diagnostic.with_help(help),
            (_, "is") => diagnostic.with_help("to compare, write `==` or `!=`"),
            (_, "in") => diagnostic.with_help("there is no `in`; compare with each value, or search in a loop"),
            (_, ":") => diagnostic.with_help("a cast stands in parentheses of its own: `(value : type)`"),
            (_, "!") => diagnostic.with_help("`!` comes before its operand, and \"not equal\" is `!=`"),
            (_, "end") if let Some(help) = Self::foreign_word("begin") => diagnostic.with_help(help),
            _ if self.text[..node.end()].ends_with('"') && found.starts_with(is_word_char) => {
                diagnostic.with_help("a quote inside a string is written `\\\"`")
            }
            _ => diagnostic,
        }
    }

    fn no_semicolon(&self, node: Node, statement: Node) -> Diagnostic {
        match (self.text_of(statement), self.word_at(node.start())) {
            ("let" | "const" | "final" | "auto" | "long" | "float" | "double" | "string" | "String", _) => {
                self.declaration_in_block(statement).with_help(self.type_first("…", node.start()))
            }
            (target, ",") if !target.contains(['=', '(']) => {
                Diagnostic::error("E0110", self.head(node), "only one variable is assigned at a time")
                    .with_help("write a statement for each; to swap two, use a third: `t = x; x = y; y = t;`")
            }
            (_, ")" | "]") => self.unopened_bracket(node.start()),
            (_, ",") => self.expected("`;`", node).with_fix("end the statement with `;`", [(self.head(node), ";")]),
            (text, _) => match self.after_expression("`;`", node) {
                plain
                    if plain.fix().is_none() && text.chars().all(is_word_char) && self.word_at(node.start()) != "{" =>
                {
                    let call = format!("if `{text}` is a function, call it as `{text}(…)`");
                    let next = self.token_at(node.start());
                    match (self.text[next.clone()].starts_with(char::is_alphabetic), self.word_after(next.end)) {
                        (true, "=") => plain.with_help(self.type_first(text, next.start)),
                        (true, ";") => plain.with_help(format!("{call}; {}", self.type_first(text, next.start))),
                        _ => plain.with_help(call),
                    }
                }
                diagnostic => diagnostic,
            },
        }
    }

    fn no_statement(&self, node: Node) -> Diagnostic {
        match self.word_at(node.start()) {
            found if TYPE_WORDS.contains(&found) => {
                self.expected("a statement", node).with_help(self.type_first(found, node.start() + found.len()))
            }
            ")" | "]" => self.unopened_bracket(node.start()),
            "do" => self.expected("a statement", node).with_help(ONLY_LOOP),
            _ => self.expected("a statement", node),
        }
    }

    pub(crate) fn no_declaration(&self, node: Node, parent: Node) -> Diagnostic {
        let diagnostic = self.expected("a declaration", node);
        let respelt =
            |keyword: &str| diagnostic.clone().with_fix(format!("write `{keyword}`"), [(self.head(node), keyword)]);
        let follows_on_line = !starts_line(self.text, node.start());
        match self.word_at(node.start()).to_lowercase().as_str() {
            _ if follows_on_line && let Some(help) = Self::foreign_word(self.word_before(node.start())) => {
                diagnostic.with_help(help)
            }
            word if word == "enum" || follows_on_line && self.word_before(node.start()) == "enum" => {
                self.enumeration(node)
            }
            "fun" | "function" | "func" | "fn" | "def" | "procedure" => respelt("fun"),
            "var" | "let" | "val" => respelt("var"),
            "const" | "final" => Diagnostic::error("E0110", self.head(node), "there are no named constants").with_help(
                "write an array's length as a number; elsewhere a function will do: `fun size() : int = 10`",
            ),
            "typ" | "type" => respelt("typ"),
            "typedef" => {
                diagnostic.with_help("a type is named with `typ`, and the name comes first: `typ number = int`")
            }
            "struct" | "record" | "class" => diagnostic.with_help(RECORD),
            "program" | "package" => diagnostic.with_help("a program has no heading; it starts at `fun main`"),
            "import" | "include" | "use" => diagnostic.with_help("name all files of the program on the command line"),
            "where" => diagnostic.with_help("`where` follows a function's body directly, with no `;` between"),
            ")" | "]" | "}" => self.unopened_bracket(node.start()),
            "void" if !follows_on_line => diagnostic.with_help("the type comes after the name: `fun f() : void = …`"),
            word if TYPE_WORDS.contains(&word) && !follows_on_line => diagnostic
                .with_help(format!("the type comes after the name: `var x : {word}`, or `fun f() : {word} = …`")),
            word if word.starts_with(is_word_char)
                && self.text[self.token_at(node.start()).end..].trim_start().starts_with(':') =>
            {
                diagnostic.with_fix("a variable is declared with `var`", [(self.point(node.start()), "var ")])
            }
            _ if follows_on_line && parent.children().next().is_some_and(|first| first.rule() == Rule::fun_decl) => {
                self.after_expression("a declaration", node)
                    .with_note("a function's body is one expression; several statements stand between `{` and `}`")
            }
            _ => diagnostic.with_note("a declaration starts with `fun`, `var` or `typ`; statements stand in functions"),
        }
    }
}
