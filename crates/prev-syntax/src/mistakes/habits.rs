//! Mistakes whose meaning is clear: habits from other languages, and the corners of PREV'22 that surprise people.

use prev_source::{Diagnostic, Span};

use super::foreign::OUTPUT;
use super::{Wording, may_have_effects, starts_line};
use crate::InfixOp;
use crate::pairs::{Node, Rule};

const ONCE: &str = "write the assignment in full; keep the result of a call in a variable, so that it runs only once";

/// The operator that someone means who writes this.
pub(crate) fn meant_infix(spelling: &str) -> Option<InfixOp> {
    Some(match spelling {
        "&&" | "and" => InfixOp::And,
        "||" | "or" => InfixOp::Or,
        "=" | "===" => InfixOp::Eq,
        "<>" | "!==" => InfixOp::Ne,
        "=<" => InfixOp::Le,
        "=>" => InfixOp::Ge,
        "div" => InfixOp::Div,
        "mod" => InfixOp::Rem,
        _ => return None,
    })
}

/// Operators.
impl Wording<'_> {
    fn no_such_operator(&self, span: Span, spelling: &str) -> Diagnostic {
        Diagnostic::error("E0117", span, format!("`{spelling}` is not an operator of PREV'22"))
    }

    pub(crate) fn foreign_infix(&self, operator: Node) -> Diagnostic {
        let (span, spelling) = (self.span_of(operator), self.text_of(operator));
        let diagnostic = self.no_such_operator(span, spelling);
        match meant_infix(spelling) {
            Some(op @ (InfixOp::And | InfixOp::Or)) => diagnostic
                .with_note(format!("`{op}` always evaluates both sides; use an `if` where one must guard the other"))
                .with_fix(format!("write `{op}`"), [(span, op.to_string())]),
            Some(op) => diagnostic.with_fix(format!("write `{op}`"), [(span, op.to_string())]),
            None if matches!(self.word_before(operator.start()), "cout" | "cerr") => diagnostic.with_help(OUTPUT),
            None if self.word_before(operator.start()) == "cin" => {
                diagnostic.with_help("declare and call `getInt` or `getChar`, as in `fun getInt() : int`")
            }
            None if spelling == "**" => diagnostic.with_help("compute a power by multiplying in a loop"),
            None => diagnostic.with_help("multiply or divide by a power of two"),
        }
    }

    /// `operator` is the first `/` of two.
    pub(crate) fn floor_division(&self, operator: Node) -> Diagnostic {
        let span = self.span(operator.start()..operator.start() + 2);
        self.no_such_operator(span, "//")
            .with_note("`/` rounds towards zero, and a comment starts with `#`")
            .with_fix("write `/`, which divides integers", [(span, "/")])
    }

    /// `has_infix` tells whether an infix operator follows in the same expression.
    pub(crate) fn foreign_prefix(&self, operator: Node, has_infix: bool) -> Diagnostic {
        let (span, spelling) = (self.span_of(operator), self.text_of(operator));
        let misplaced = || Diagnostic::error("E0117", span, format!("`{spelling}` needs an operand on its left"));
        match spelling {
            "*" => misplaced().with_help("to follow a pointer, write `^` after it: `p^`"),
            "&" => misplaced().with_fix("to take an address, write `^`", [(span, "^")]),
            _ if has_infix => {
                self.no_such_operator(span, spelling).with_help("write `!`, which binds tightly: `!(a < b)`")
            }
            _ => self.no_such_operator(span, spelling).with_fix("write `!`", [(span, "!")]),
        }
    }

    /// `->`, `++` or `--` after the operand that starts at `operand`, in the expression `whole`.
    pub(crate) fn foreign_postfix(&self, operand: usize, operator: Node, whole: Node) -> Diagnostic {
        let range = operator.start()..operator.start() + 2;
        let (span, spelling) = (self.span(range.clone()), &self.text[range]);
        let diagnostic = self.no_such_operator(span, spelling);
        if operator.rule() == Rule::arrow {
            return diagnostic.with_fix("follow the pointer with `^`, then name the component", [(span, "^.")]);
        }
        let target = self.text[operand..operator.start()].trim_end();
        let assignment = format!(" = {target} {} 1", &spelling[1..]);
        if may_have_effects(target) {
            diagnostic.with_help(ONCE)
        } else if whole.rule() == Rule::expr && whole.range() == (operand..operator.end()) {
            diagnostic.with_fix("write the assignment in full", [(span, assignment)])
        } else {
            diagnostic.with_help(format!("an assignment has no value; write `{target}{assignment};` as a statement"))
        }
    }

    pub(crate) fn foreign_assignment(&self, target: Node, operator: Node, value: Node) -> Diagnostic {
        let range = operator.start()..operator.start() + if self.text_of(operator) == "//" { 3 } else { 2 };
        let (span, spelling) = (self.span(range.clone()), &self.text[range]);
        let diagnostic = self.no_such_operator(span, spelling);
        if spelling == ":=" {
            return diagnostic.with_fix("an assignment is written with `=`", [(span, "=")]);
        }
        if may_have_effects(self.text_of(target)) {
            return diagnostic.with_help(ONCE);
        }
        let mut edits = vec![(span, format!("= {} {}", self.text_of(target), &spelling[..1]))];
        if value.children().any(|child| child.rule() == Rule::infix) {
            edits.extend([(self.point(value.start()), "(".to_owned()), (self.point(value.end()), ")".to_owned())]);
        }
        diagnostic.with_fix("write the assignment in full", edits)
    }

    /// An `=` in the expression `value`, which is a child of `parent`.
    pub(crate) fn equals_in_expression(&self, operator: Node, value: Node, parent: Node) -> Diagnostic {
        let span = self.span_of(operator);
        let diagnostic = Diagnostic::error("E0116", span, "`=` assigns, and cannot stand inside an expression");
        match parent.rule() {
            Rule::fun_decl | Rule::enclosed if self.text[value.end()..].starts_with(';') => {
                diagnostic.with_help("statements stand in a block, between `{` and `}`")
            }
            _ if self.is_body_of_procedure(value, parent) => self.braced(diagnostic, value),
            Rule::simple_stmt => diagnostic.with_help("to compare, write `==`; to assign twice, write two statements"),
            Rule::enclosed if self.is_computed_with(parent) => {
                diagnostic.with_help("assign first, in a block: `while { c = getChar(); c != -1; } do …`")
            }
            Rule::arguments | Rule::index => diagnostic
                .with_help("give just the value, and assign in a statement of its own; to compare, write `==`"),
            _ => diagnostic.with_fix("to compare, write `==`", [(span, "==")]),
        }
    }

    /// Whether something in parentheses is the operand of a comparison or of arithmetic.
    pub(crate) fn is_computed_with(&self, enclosed: Node) -> bool {
        let is_operator =
            |word| InfixOp::from_spelling(word).is_some_and(|op| !matches!(op, InfixOp::And | InfixOp::Or));
        let before = self.text[..enclosed.start()].trim_end();
        let start = before.trim_end_matches(['=', '!', '<', '>', '+', '-', '*', '/', '%']).len();
        is_operator(self.word_after(enclosed.end())) || is_operator(&before[start..])
    }

    pub(crate) fn chained_comparison(&self, first: Span, middle: Span, second: Span) -> Diagnostic {
        let index = |offset: u32| (offset - self.point(0).start()) as usize;
        let repeated = &self.text[index(middle.start())..index(middle.end())];
        let diagnostic = Diagnostic::error("E0115", second, "comparisons cannot be chained")
            .with_primary_label("the second comparison")
            .with_label(first, "the first");
        let help = "compare twice, and join the two with `&`";
        if may_have_effects(repeated) {
            return diagnostic.with_help(format!("keep the middle in a variable, {help}"));
        }
        diagnostic.with_fix(help, [(self.point(index(middle.end())), format!(" & {repeated}"))])
    }

    pub(super) fn operator_after_scope(&self, node: Node, expr: Node) -> Diagnostic {
        let scope_end = self.token_before(node.start()).end;
        Diagnostic::error("E0110", self.head(node), "an operator cannot follow a `where`")
            .with_note("`where` binds more weakly than every operator")
            .with_fix(
                "put the left side in parentheses",
                [(self.point(expr.start()), "("), (self.point(scope_end), ")")],
            )
    }
}

/// Statements.
impl Wording<'_> {
    pub(crate) fn missing_semicolon(&self, missing: Node, is_last: bool) -> Diagnostic {
        let span = self.point(missing.end());
        let diagnostic = Diagnostic::error("E0111", span, "missing `;` after this statement")
            .with_primary_label("expected `;`")
            .with_fix("add `;`", [(span, ";")]);
        if is_last {
            diagnostic.with_note("the last statement of a block ends in `;` too, and still gives the block its value")
        } else if self.text[..missing.end()].ends_with('}') {
            diagnostic.with_note("every statement ends in `;`, even after a `}`")
        } else {
            diagnostic
        }
    }

    /// Whether what follows the missing `else` shows that the statement was meant to end there.
    pub(crate) fn can_end_statement(&self, missing: Node) -> bool {
        matches!(self.word_at(missing.start()), ";" | "}" | "")
            || self.text[..missing.end()].ends_with('}')
            || starts_line(self.text, missing.start())
    }

    /// `condition` is that of the last `if` of the chain.
    pub(crate) fn missing_else(&self, missing: Node, condition: Node) -> Diagnostic {
        let end = self.point(missing.end());
        let addition = if self.word_at(missing.start()) == ";" { " else none" } else { " else none;" };
        Diagnostic::error("E0112", self.span(self.token_before(condition.start())), "this `if` has no `else`")
            .with_primary_label("every `if` needs an `else`")
            .with_label(end, "expected `else`")
            .with_fix("add `else none` if there is nothing to do", [(end, addition)])
    }

    pub(crate) fn branch_without_braces(&self, stray_else: Node, lone_if: Span) -> Diagnostic {
        Diagnostic::error("E0110", self.head(stray_else), "this `else` is cut off from its `if`")
            .with_label(lone_if, "this `if` ends at the first `;` after its `then`")
            .with_help("a branch is one statement; put several between `{` and `}`")
    }

    pub(crate) fn semicolon_before_else(&self, semicolon: Node) -> Diagnostic {
        let span = self.span_of(semicolon);
        Diagnostic::error("E0110", span, "no `;` may stand before `else`")
            .with_note("the whole `if … then … else …` is one statement, with one `;` at its end")
            .with_fix("remove the `;`", [(span, "")])
    }

    pub(crate) fn empty_statement(&self, semicolon: Node) -> Diagnostic {
        let span = self.span_of(semicolon);
        Diagnostic::error("E0110", span, "expected a statement, found `;`").with_fix("remove the `;`", [(span, "")])
    }

    pub(crate) fn empty_block(&self, block: Node) -> Diagnostic {
        let span = self.span_of(block);
        Diagnostic::error("E0119", span, "a block needs at least one statement")
            .with_fix("to do nothing, write `none`", [(span, "{ none; }")])
    }

    pub(crate) fn foreign_else_if(&self, word: Node) -> Diagnostic {
        let span = self.span_of(word);
        Diagnostic::error("E0118", span, format!("PREV'22 has no `{}`", self.text_of(word)))
            .with_fix("write `else if`", [(span, "else if")])
    }

    pub(crate) fn return_statement(&self, node: Node, parent: Node) -> Diagnostic {
        let diagnostic = Diagnostic::error("E0118", self.head(node), "PREV'22 has no `return`")
            .with_note("a function gives the value of its body, and a block that of its last statement");
        let is_last = self.text[node.end()..].trim_start_matches([';', ' ', '\t', '\n']).starts_with('}');
        // In an inner block, the function would go on after it.
        let is_body = matches!(self.word_before(parent.start()), "=" | ")" | "int" | "char" | "bool")
            && !matches!(self.word_after(parent.end()), ";" | "else" | "}");
        if parent.rule() == Rule::block && is_last && is_body {
            let keyword = self.span(node.start()..node.children().required().start());
            diagnostic.with_fix("remove `return`", [(keyword, "")])
        } else {
            diagnostic.with_help("keep the result in a variable, and name it as the last statement")
        }
    }

    pub(super) fn for_statement(&self, node: Node) -> Diagnostic {
        Diagnostic::error("E0118", self.head(node), "PREV'22 has no `for`")
            .with_help("use `while`: `i = 0; while i < n do { …; i = i + 1; };`")
    }

    pub(super) fn switch_statement(&self, node: Node) -> Diagnostic {
        Diagnostic::error("E0118", self.head(node), "PREV'22 has no `switch`")
            .with_help("use a chain: `if x == 1 then … else if x == 2 then … else …;`")
    }

    pub(super) fn array_constant(&self, node: Node) -> Diagnostic {
        Diagnostic::error("E0110", self.span_of(node), "there are no constants of arrays or records")
            .with_help("assign the parts one by one")
    }

    pub(super) fn statement_as_expression(&self, node: Node, parent: Node) -> Diagnostic {
        let message = format!("`{}` starts a statement, but an expression is needed here", self.word_at(node.start()));
        let diagnostic = Diagnostic::error("E0121", self.head(node), message);
        if self.is_body_of_procedure(node, parent) {
            self.braced(diagnostic, node)
        } else {
            let diagnostic = diagnostic.with_note("a statement has no value, and stands only in a block");
            diagnostic.with_help("let it assign to a variable: `{ if … then v = … else v = …; v; }`")
        }
    }

    /// Whether `node` is the body of a function that returns `void`.
    fn is_body_of_procedure(&self, node: Node, parent: Node) -> bool {
        let heading = self.text[parent.start()..node.start()].trim_end_matches([' ', '\t', '\n', '=']);
        parent.rule() == Rule::fun_decl && heading.ends_with("void")
    }

    fn braced(&self, diagnostic: Diagnostic, statement: Node) -> Diagnostic {
        let edits = [(self.point(statement.start()), "{ "), (self.point(statement.end()), "; }")];
        diagnostic.with_fix("put the statement in a block", edits)
    }
}

/// Declarations.
impl Wording<'_> {
    pub(crate) fn keyword_as_name(&self, keyword: Node) -> Diagnostic {
        let message = format!("`{}` is a reserved word, and cannot be a name", self.text_of(keyword));
        Diagnostic::error("E0114", self.span_of(keyword), message).with_help("choose another name")
    }

    /// A declaration or a `where` that stands among statements.
    pub(crate) fn declaration_in_block(&self, node: Node) -> Diagnostic {
        if node.rule() == Rule::scope {
            return Diagnostic::error("E0120", self.head(node), "`where` must follow an expression")
                .with_help("move it after the `}` of its block: `{ … } where { … }`");
        }
        let diagnostic = Diagnostic::error("E0120", self.head(node), "a declaration cannot stand among statements");
        let end = node.children().find(|child| child.rule() == Rule::initialiser).map_or(node.end(), Node::start);
        match self.text[node.start()..end].trim_end() {
            text if text.len() <= 40 && !text.contains('\n') => {
                diagnostic.with_help(format!("declare it after the block: `{{ … }} where {{ {text} }}`"))
            }
            _ => diagnostic.with_help("declare it after the block: `{ … } where { … }`"),
        }
    }

    pub(crate) fn initialiser(&self, node: Node) -> Diagnostic {
        Diagnostic::error("E0120", self.span_of(node), "a variable's declaration cannot give it a value")
            .with_note("every variable starts as zero")
            .with_help("assign the value in a statement")
    }

    pub(crate) fn stray_separator(&self, node: Node) -> Diagnostic {
        let (span, separator) = (self.span_of(node), self.text_of(node));
        Diagnostic::error("E0120", span, format!("no `{separator}` follows a declaration"))
            .with_fix(format!("remove the `{separator}`"), [(span, "")])
    }

    pub(crate) fn empty_scope(&self, scope: Node) -> Diagnostic {
        let span = self.span_of(scope);
        Diagnostic::error("E0119", span, "a `where` needs at least one declaration").with_fix("remove it", [(span, "")])
    }

    /// `int[10]`, `int*` or `int^`.
    pub(crate) fn type_suffix(&self, ty: Node, suffix: Node) -> Diagnostic {
        let (span, text) = (self.span_of(suffix), self.text_of(suffix));
        let diagnostic = Diagnostic::error("E0120", span, format!("`{text}` cannot follow a type"));
        if ty.is_empty() {
            return diagnostic;
        }
        let edits =
            [(self.point(ty.start()), text.replace('*', "^")), (self.span(ty.end()..suffix.end()), String::new())];
        match text {
            "[]" => diagnostic.with_help("an array has a length, which comes first: `[10]int`"),
            _ => diagnostic.with_fix("an array type is written `[10]int`, and a pointer type `^int`", edits),
        }
    }
}
