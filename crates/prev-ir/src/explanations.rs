//! What `prevc explain` says about the mistakes of IR text.

use prev_source::Explanation;

/// The codes that this crate reports. The examples are IR text.
pub const EXPLANATIONS: &[Explanation] = &[
    Explanation::new(
        "E1001",
        "IR text is not made of balanced lists",
        "A `.pir` file holds parentheses, words and white space, and every `(` needs its `)`. A comment runs from `;` \
         to the end of its line, and may hold anything.",
    )
    .with_examples(
        "(Function main (TupleT) (TupleT)\n  (Print (Int 1))",
        "(Function main (TupleT) (TupleT)\n  (Print (Int 1)))",
    ),
    Explanation::new(
        "E1002",
        "a list in IR text is no known form",
        "A list starts with the name of a declaration, a type, an expression or an assumption, and goes on with just \
         the operands that this takes. A constant is an expression only with its constructor: `(Int 1)`.",
    )
    .with_examples(
        "(Function main (TupleT) (TupleT)\n  (Print (Add (Int 1) (Int 2) (Int 3))))",
        "(Function main (TupleT) (TupleT)\n  (Print (Add (Int 1) (Add (Int 2) (Int 3)))))",
    ),
    Explanation::new(
        "E1003",
        "a name in IR text is not declared",
        "Functions and globals are known in the whole file, and slots in their function. A name from `Bind` is known \
         in the rest of its `Do`, and a label in the rest of its function.",
    )
    .with_examples(
        "(Function main (TupleT) (TupleT)\n  (Do (Bind x (Int 1)) (Print y)))",
        "(Function main (TupleT) (TupleT)\n  (Do (Bind x (Int 1)) (Print x)))",
    ),
    Explanation::new(
        "E1004",
        "something is declared twice in IR",
        "Functions, globals, exported symbols, and the slots and labels of one function each need a name of their \
         own, and the branches of a `Match` need different indices.",
    )
    .with_examples(
        "(Function main (TupleT) IntT (Int 1))\n(Function main (TupleT) IntT (Int 0))",
        "(Function one (TupleT) IntT (Int 1))\n(Function main (TupleT) IntT (Int 0))",
    ),
    Explanation::new(
        "E1005",
        "an IR expression has the wrong type",
        "Nothing is converted silently. `Cast` turns one cell into another, `Single` makes a tuple of one element, \
         and `Get` takes an element out of a tuple. Tuples are flat, and all branches of a choice have one type.",
    )
    .with_examples(
        "(Function main (TupleT) (TupleT)\n  (Print (Add (Int 1) (Bool true))))",
        "(Function main (TupleT) (TupleT)\n  (Print (Add (Int 1) (Cast (Bool true) IntT))))",
    ),
    Explanation::new(
        "E1006",
        "an IR declaration cannot be met",
        "A global has no more start values than cells. A function that C calls, or that C defines, has an identifier \
         as its symbol and a result of at most one cell. Every other function has a body.\n\
         A front end that uses the builder also gets this code for an id that belongs to another program.",
    )
    .with_examples(
        "(Global pair 1 10 20)\n(Function main (TupleT) (TupleT) (Print (Read (Global pair))))",
        "(Global pair 2 10 20)\n(Function main (TupleT) (TupleT) (Print (Read (Global pair))))",
    ),
    Explanation::new(
        "E1007",
        "an IR program is past a limit",
        "The globals may take 1 GiB together, and so may the slots of one function. Text may be nested 500,000 \
         deep.\n\
         A shared expression is compiled anew at each place where it stands. With its shared expressions and tuples \
         unfolded, a program may have four million parts, and 32 more for each expression that is written.",
    )
    .with_examples(
        "(Global table 1000000000)\n(Function main (TupleT) (TupleT) (Print (Read (Global table))))",
        "(Global table 1000)\n(Function main (TupleT) (TupleT) (Print (Read (Global table))))",
    ),
];
