//! The long explanations of the codes for syntax mistakes.

use prev_source::Explanation;

/// The codes that [`parse`](crate::parse) reports.
pub const EXPLANATIONS: &[Explanation] = &[
    Explanation::new(
        "E0002",
        "a binary file",
        "The file is full of control characters, so it is no program. Most often an executable, an archive or a word \
         processor's document was named by mistake. Text in UTF-8 or UTF-16 is fine, with any kind of line end.",
    ),
    Explanation::new(
        "E0003",
        "nested too deeply",
        "Brackets, statements, prefix and postfix operators, types and declarations may be nested 5000 levels deep. \
         Move the inner part into a function or a named type.\n\
         A chain such as `a + b + c` or `if … else if … else …` is not nesting, and may have any length.",
    ),
    Explanation::new(
        "E0004",
        "an empty program",
        "A program has at least one declaration, and needs a function `main` to run. If the file should not be empty, \
         check that it was saved. Among several files, some may be empty.",
    )
    .with_examples("# Nothing yet.", "fun main() : int = 0"),
    Explanation::new(
        "E0101",
        "a character that PREV'22 does not use",
        "Outside comments a program is written in ASCII, and `$`, `?`, `@`, `\\`, `~` and the backquote stand only in \
         chars and strings.\n\
         Text copied from slides or a word processor often brings curly quotes, long dashes and non-breaking spaces \
         that look like the right ones. The message names the code point, such as U+201C.",
    )
    .with_examples("fun greeting() : ^char = “hello”", "fun greeting() : ^char = \"hello\""),
    Explanation::new(
        "E0102",
        "a malformed integer constant",
        "An integer constant is decimal, has no leading zeros, and lies between -9223372036854775808 and \
         9223372036854775807. There are no fractions, no other bases and no separators between digits.",
    )
    .with_examples("fun agent() : int = 007", "fun agent() : int = 7"),
    Explanation::new(
        "E0103",
        "a malformed char constant",
        "A char constant is one character with a code from 32 to 126, between single quotes. The only escape is `\\'`, \
         so `'\\'` is a backslash.\n\
         Any other char is made from its code: `(10 : char)` is a newline and `(0 : char)` ends a string.",
    )
    .with_examples("fun newline() : char = '\\n'", "fun newline() : char = (10 : char)"),
    Explanation::new(
        "E0104",
        "a malformed string constant",
        "A string stands between double quotes on one line, and holds characters with codes from 32 to 126. The only \
         escape is `\\\"`, so `\"\\n\"` is two characters.",
    )
    .with_examples("fun greeting() : ^char = \"hello", "fun greeting() : ^char = \"hello\""),
    Explanation::new(
        "E0105",
        "a comment of another language",
        "A comment starts with `#` and runs to the end of its line. There is no `//`, `/* */` or `(* *)`.",
    )
    .with_examples("var total : int // so far", "var total : int # so far"),
    Explanation::new(
        "E0110",
        "unexpected text",
        "The grammar allows something else here, and the message says what. The cause often lies just before the \
         place that is shown. These are the forms:\n\
         Declarations: `var x : T`, `typ t = T`, `fun f(a : T, b : T) : T = expression`.\n\
         Statements: `expression`, `x = expression`, `if c then statement else statement`, `while c do statement`.",
    )
    .with_examples(
        "fun count(n : int) : void = {\n    while n > 0 { n = n - 1; };\n}",
        "fun count(n : int) : void = {\n    while n > 0 do { n = n - 1; };\n}",
    ),
    Explanation::new(
        "E0111",
        "a missing semicolon",
        "Every statement of a block ends in `;`. That includes the last, which gives the block its value, and one that \
         ends in `}`.",
    )
    .with_examples("fun next(n : int) : int = { n = n + 1; n }", "fun next(n : int) : int = { n = n + 1; n; }"),
    Explanation::new(
        "E0112",
        "an `if` without `else`",
        "Every `if` has both branches. Where there is nothing to do, write `else none`.",
    )
    .with_examples(
        "fun abs(n : int) : int = { if n < 0 then n = -n; n; }",
        "fun abs(n : int) : int = { if n < 0 then n = -n else none; n; }",
    ),
    Explanation::new(
        "E0113",
        "an unmatched bracket",
        "Every `(`, `[` and `{` is closed by its own kind, the innermost first. For a brace, the place that is shown \
         is a guess from the indentation.",
    )
    .with_examples("fun mean(a : int, b : int) : int = (a + b / 2", "fun mean(a : int, b : int) : int = (a + b) / 2"),
    Explanation::new(
        "E0114",
        "a reserved word as a name",
        "These words cannot be names: bool, char, del, do, else, false, fun, if, int, new, nil, none, then, true, typ, \
         var, void, where, while.",
    )
    .with_examples("var new : int", "var fresh : int"),
    Explanation::new(
        "E0115",
        "chained comparisons",
        "A comparison has exactly two operands. To test a range, compare twice and join the results with `&`. To \
         compare the result of a comparison, put it in parentheses.",
    )
    .with_examples(
        "fun isDigit(c : char) : bool = '0' <= c <= '9'",
        "fun isDigit(c : char) : bool = '0' <= c & c <= '9'",
    ),
    Explanation::new(
        "E0116",
        "`=` inside an expression",
        "`=` assigns and `==` compares. An assignment is a statement: it has no value, cannot be chained, and needs a \
         block around it to be the body of a function.",
    )
    .with_examples(
        "fun fix(n : int) : int = { if n = 0 then n = 1 else none; n; }",
        "fun fix(n : int) : int = { if n == 0 then n = 1 else none; n; }",
    ),
    Explanation::new(
        "E0117",
        "an operator of another language",
        "The infix operators are `|`, `&`, `==`, `!=`, `<`, `>`, `<=`, `>=`, `+`, `-`, `*`, `/` and `%`. Unlike C's \
         `&&` and `||`, `&` and `|` always evaluate both sides.\n\
         `^x` takes an address, `p^` follows a pointer, and `p^.x` is C's `p->x`. There is no `++` and no `+=`.",
    )
    .with_examples("fun both(a : bool, b : bool) : bool = a && b", "fun both(a : bool, b : bool) : bool = a & b"),
    Explanation::new(
        "E0118",
        "a statement of another language",
        "PREV'22 has no `return`, `break`, `continue`, `for` or `switch`. A function gives the value of its body, and \
         a block that of its last statement. A loop ends only when its condition is false; to leave early, keep a \
         `bool` that the condition tests.",
    )
    .with_examples("fun square(n : int) : int = { return n * n; }", "fun square(n : int) : int = { n * n; }"),
    Explanation::new(
        "E0119",
        "empty braces",
        "A block has at least one statement, and a `where` at least one declaration. The expression that does nothing \
         is `none`.",
    )
    .with_examples("fun idle() : void = { }", "fun idle() : void = none"),
    Explanation::new(
        "E0120",
        "a declaration in the style of another language",
        "Local names are declared in a `where` after the expression that uses them, never among the statements. A \
         declaration has one name, no initial value and no `;` after it. Array and pointer types are written \
         `[10]int` and `^int`.",
    )
    .with_examples(
        "fun one() : int = {\n    var n : int;\n    n = 1;\n    n;\n}",
        "fun one() : int = {\n    n = 1;\n    n;\n} where { var n : int }",
    ),
    Explanation::new(
        "E0121",
        "a statement in place of an expression",
        "`if` and `while` are statements. They stand only in a block, and have no value. To choose between two values, \
         assign to a variable in each branch and end the block with that variable.",
    )
    .with_examples(
        "fun max(a : int, b : int) : int = if a > b then a else b",
        "fun max(a : int, b : int) : int = { if b > a then a = b else none; a; }",
    ),
];
