//! The long explanation of each code.

use prev_source::Explanation;

/// The codes that this crate reports. The examples are `.ct` programs.
pub const EXPLANATIONS: &[Explanation] = &[
    Explanation::new(
        "E2001",
        "a syntax error in a .ct file",
        "A function is `fdef name(parameters): statements @ result`. A `;` stands between statements and between \
         functions, never after the last.\n\
         The statements are `skip`, `def x := e`, `x := e`, `x[i] := e`, `for i from a to b: statement`, and several \
         in round brackets. There is no conditional and no division.",
    )
    .with_examples("expose fdef f(x):\n    def y = x\n    @ y", "expose fdef f(x):\n    def y := x\n    @ y"),
    Explanation::new(
        "E2002",
        "a malformed or too large number",
        "A number is decimal, or hexadecimal after `0x`, and has at most 64 bits. One in an array literal is a byte, \
         from 0 to 255.",
    )
    .with_examples("expose fdef f(): def t := [256] @ t[0]", "expose fdef f(): def t := [255] @ t[0]"),
    Explanation::new(
        "E2003",
        "nested too deeply",
        "Brackets, loops and unary operators may be nested 5000 deep. A chain of binary operators or of statements is \
         not nesting, and may be of any length.",
    ),
    Explanation::new(
        "E2004",
        "not exactly one exposed function",
        "The last function of a file, and no other, starts with `expose`. It is the one that C can call and that \
         `prevc run` runs.",
    )
    .with_examples("fdef twice(x): skip @ x + x", "expose fdef twice(x): skip @ x + x"),
    Explanation::new(
        "E2101",
        "an unknown name",
        "A name must be a parameter, the variable of a loop around it, or defined by a `def` earlier in the same \
         function. The body of a loop is one statement, so several need brackets.",
    )
    .with_examples(
        "expose fdef f(x[4], y[4]):\n    for i from 0 to 4: x[i] := 0; y[i] := 0\n    @ 0",
        "expose fdef f(x[4], y[4]):\n    for i from 0 to 4: (x[i] := 0; y[i] := 0)\n    @ 0",
    ),
    Explanation::new(
        "E2102",
        "a name that is already taken",
        "Two functions, or two parameters of one, cannot share a name. A `def` cannot take the name of a parameter or \
         of a loop's variable, nor a loop that of a defined variable.\n\
         A second `def` of a name replaces the first. Within a loop that has already used the name, it must be of the \
         same kind and length.",
    )
    .with_examples("expose fdef f(x): def x := 1 @ x", "expose fdef f(x): def y := 1 @ x + y"),
    Explanation::new(
        "E2103",
        "a call of a function that is not above",
        "A function may call only those above it. That rules out recursion, so every program ends.",
    )
    .with_examples(
        "fdef a(x): skip @ b(x);\nfdef b(x): skip @ x;\nexpose fdef f(x): skip @ a(x)",
        "fdef b(x): skip @ x;\nfdef a(x): skip @ b(x);\nexpose fdef f(x): skip @ a(x)",
    ),
    Explanation::new("E2104", "the wrong number of arguments", "A call gives one argument for each parameter.")
        .with_examples(
            "fdef add(a, b): skip @ a + b;\nexpose fdef f(x): skip @ add(x)",
            "fdef add(a, b): skip @ a + b;\nexpose fdef f(x): skip @ add(x, 1)",
        ),
    Explanation::new(
        "E2105",
        "an array for a number, or a number for an array",
        "An array can be indexed, or passed for a parameter that has a length. It cannot be an operand or a result, \
         be assigned as a whole, or get a second name by `def`. A number cannot be indexed.",
    )
    .with_examples("expose fdef f(x[4]): skip @ x + 1", "expose fdef f(x[4]): skip @ x[0] + 1"),
    Explanation::new(
        "E2106",
        "an array of the wrong length",
        "An array is passed by reference, and must have exactly the length of its parameter.",
    )
    .with_examples(
        "fdef last(a[4]): skip @ a[3];\nexpose fdef f(x[2]): skip @ last(x)",
        "fdef last(a[2]): skip @ a[1];\nexpose fdef f(x[2]): skip @ last(x)",
    ),
    Explanation::new(
        "E2107",
        "an assignment to a parameter or a loop's variable",
        "These names are replaced by their values when the call or the round begins, so there is nothing to assign \
         to. The bytes of an array parameter can be changed.",
    )
    .with_examples("expose fdef f(x): x := x + 1 @ x", "expose fdef f(x): def y := x; y := y + 1 @ y"),
    Explanation::new(
        "E2108",
        "a loop bound that is not a value",
        "A bound is a number, a parameter or the variable of an outer loop. For a computed bound, put the loop in a \
         function and pass the bound to it.",
    )
    .with_examples(
        "expose fdef f(x[8]):\n    for i from 0 to 2 * 4: x[i] := 0\n    @ 0",
        "fdef clear(x[8], n):\n    for i from 0 to n: x[i] := 0\n    @ 0;\nexpose fdef f(x[8]): skip @ clear(x, 2 * 4)",
    ),
    Explanation::new(
        "E2109",
        "too large",
        "Defined arrays lie on the caller's stack. Those of a function and of any chain of calls from it may take \
         4 MiB together. The exposed function's array parameters may take 16 MiB, and the text of a program 4 MiB \
         without its comments and white space.",
    )
    .with_examples("expose fdef f(): def t := [0; 5000000] @ t[0]", "expose fdef f(t[5000000]): skip @ t[0]"),
    Explanation::new(
        "E2110",
        "a name that a C header cannot declare",
        "In C the exposed function has its own name, so that must not be `main`, a keyword of C or C++, or a name \
         that is reserved for the compiler or for <stdint.h>.",
    )
    .with_examples("expose fdef double(x): skip @ x + x", "expose fdef twice(x): skip @ x + x"),
    Explanation::new(
        "E2201",
        "a loop bound that depends on an input",
        "Every input is secret, and the running time would reveal the number of rounds. Run the greatest number of \
         rounds, and let a mask cancel those that are not wanted.",
    )
    .with_examples(
        "expose fdef sum(x[8], n):\n    def s := 0;\n    for i from 0 to n: s := s + x[i]\n    @ s",
        "expose fdef sum(x[8], n):\n    def s := 0;\n    for i from 0 to 8: s := s + (x[i] & -(i < n))\n    @ s",
    ),
    Explanation::new(
        "E2202",
        "an index that depends on an input",
        "Every input is secret, and the processor's cache would reveal which byte was touched. Touch them all, and \
         pick with a mask.\n\
         Whatever is computed from an input counts as secret, even `x & 0`. A variable or a byte is public again once \
         a public value is stored in it.",
    )
    .with_examples(
        "expose fdef pick(t[4], k): skip @ t[k & 3]",
        "expose fdef pick(t[4], k):\n    def r := 0;\n    for i from 0 to 4: r := r | (t[i] & -(i == k & 3))\n    @ r",
    ),
    Explanation::new(
        "E2203",
        "an index out of range",
        "The bytes of an array of length n are numbered from 0 to n - 1. A loop stops before its end.",
    )
    .with_examples(
        "expose fdef f(x[4]): for i from 0 to 5: x[i] := 0 @ 0",
        "expose fdef f(x[4]): for i from 0 to 4: x[i] := 0 @ 0",
    ),
    Explanation::new(
        "E2204",
        "a loop that starts above its end",
        "A loop counts upwards. It has no rounds if its bounds are equal, and is an error if its start is greater.",
    )
    .with_examples(
        "expose fdef f(x[4]): for i from 3 to 0: x[i] := i @ 0",
        "expose fdef f(x[4]): for i from 0 to 4: x[3 - i] := i @ 0",
    ),
    Explanation::new(
        "E2205",
        "a variable that has no value",
        "A `def` in a loop lasts beyond the loop, but only if the loop had a round.",
    )
    .with_examples(
        "expose fdef f(): for i from 0 to 0: def last := i @ last",
        "expose fdef f(): def last := 0; for i from 0 to 0: last := i @ last",
    ),
    Explanation::new(
        "E2206",
        "too many steps to prove",
        "The proof follows every step, and gives up past 20000000 of them. It also gives up past 100000000 units of \
         work that counts no step: a `skip`, the start of a loop, an argument, a variable of a called function, or \
         four bytes of a new array.\n\
         `prevc run --steps` needs no proof, and has no such limit.",
    )
    .with_examples(
        "expose fdef f(x):\n    def s := x;\n    for i from 0 to 1000000000: s := s * s\n    @ s",
        "expose fdef f(x):\n    def s := x;\n    for i from 0 to 1000: s := s * s\n    @ s",
    ),
    Explanation::new(
        "W2001",
        "an exposed function named like one that C programs need",
        "The exposed function keeps its name in the object file. A program that is linked with it would call it in \
         place of the C library's function of that name. `prevc run` is not affected.",
    )
    .with_examples(
        "expose fdef memcmp(a[1], b[1]): skip @ a[0] != b[0]",
        "expose fdef differ(a[1], b[1]): skip @ a[0] != b[0]",
    ),
    Explanation::new(
        "W2002",
        "a statement that only looks as if it were in a loop",
        "A loop repeats one statement, and indentation means nothing. Several statements become one between `(` and `)`.",
    )
    .with_examples(
        "expose fdef f(a[2]):\n    for i from 0 to 4:\n        a[0] := a[0] + 1;\n        a[1] := a[1] + 1\n    @ 0",
        "expose fdef f(a[2]):\n    for i from 0 to 4: (\n        a[0] := a[0] + 1;\n        \
         a[1] := a[1] + 1\n    )\n    @ 0",
    ),
];
