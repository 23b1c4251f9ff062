//! The long explanations of the codes for mistakes of meaning, and for warnings.

use prev_source::Explanation;

/// The codes that checking reports, beyond those of the parser.
pub const EXPLANATIONS: &[Explanation] = &[
    Explanation::new(
        "E0201",
        "an undeclared name",
        "Every name needs a declaration, in the outermost scope, among the parameters, or in a `where` around the use. \
         The order of declarations does not matter, but upper and lower case do.\n\
         Even the runtime's functions, such as `putChar`, must be declared. Their declarations have no body.",
    )
    .with_examples("fun main() : void = putChar('!')", "fun putChar(c : char) : void\nfun main() : void = putChar('!')"),
    Explanation::new(
        "E0202",
        "a name declared twice",
        "A scope declares each name once, and types, variables and functions share one namespace. All files of a \
         program share the outermost scope.\n\
         A name is visible in its whole scope, so no function needs to be announced before its definition.",
    )
    .with_examples("typ size = int\nvar size : size", "typ size = int\nvar length : size"),
    Explanation::new(
        "E0203",
        "the wrong kind of name",
        "The name of a type stands only where a type is written, and that of a function only in a call. Only variables \
         and parameters are values. An inner declaration hides an outer one of any kind.",
    )
    .with_examples("fun one() : int = 1\nfun two() : int = one + 1", "fun one() : int = 1\nfun two() : int = one() + 1"),
    Explanation::new(
        "E0204",
        "a component declared twice",
        "The components of one record have different names. Different records may share names freely.",
    )
    .with_examples("typ point = { x : int, x : int }", "typ point = { x : int, y : int }"),
    Explanation::new("E0205", "an unknown component", "The name after `.` must be a component of the record before it.")
        .with_examples(
            "var tree : { left : int, right : int }\nfun first() : int = tree.lft",
            "var tree : { left : int, right : int }\nfun first() : int = tree.left",
        ),
    Explanation::new(
        "E0301",
        "mismatched types",
        "No value is converted by itself: a `char` is no `int`, an `int` is no `bool`, and an array is no pointer. Use \
         a cast or a comparison.\n\
         Types are equal if they are built alike, whatever their names. The names and the order of a record's \
         components count, and so does an array's length.\n\
         A block has the type of its last statement; an assignment, an `if` and a `while` have the type `void`. The \
         body of a function must have exactly its result type, even if that is `void`.",
    )
    .with_examples("fun code(c : char) : int = c", "fun code(c : char) : int = (c : int)"),
    Explanation::new(
        "E0302",
        "`nil` or `new` without a cast",
        "`nil` and `new n` have the type `^void`. They need a cast to be assigned to, passed as or compared with any \
         other pointer.",
    )
    .with_examples("fun isEmpty(p : ^int) : bool = p == nil", "fun isEmpty(p : ^int) : bool = p == (nil : ^int)"),
    Explanation::new(
        "E0303",
        "an operand of the wrong type",
        "`+`, `-`, `*`, `/` and `%` take `int`. `!`, `&` and `|` take `bool`. `<`, `>`, `<=` and `>=` take two `int`, \
         two `char` or two pointers of one type, and `==` and `!=` also two `bool`.\n\
         To compute with a char or a pointer, cast it to `int` and the result back.",
    )
    .with_examples("fun next(c : char) : char = c + 1", "fun next(c : char) : char = ((c : int) + 1 : char)"),
    Explanation::new(
        "E0304",
        "not an array, a record or a pointer",
        "`a[i]` needs an array, `r.c` a record, and `p^` and `del p` a pointer. A pointer is never followed by itself, \
         so write `p^[i]` and `p^.c`.\n\
         To index a string or another block, cast it to a pointer to an array: `(s : ^[1]char)^[i]`.",
    )
    .with_examples("fun first(p : ^[10]int) : int = p[0]", "fun first(p : ^[10]int) : int = p^[0]"),
    Explanation::new(
        "E0305",
        "the wrong number of arguments",
        "A call gives exactly one argument for each parameter. There are no default values and no overloading.",
    )
    .with_examples(
        "fun sum(a : int, b : int) : int = a + b\nfun main() : int = sum(1)",
        "fun sum(a : int, b : int) : int = a + b\nfun main() : int = sum(1, 2)",
    ),
    Explanation::new(
        "E0306",
        "an impossible cast",
        "A cast converts between `int`, `char` and pointers. A `bool` comes from a comparison, and becomes a number \
         through an `if`. An array or a record cannot be cast, but its address can.",
    )
    .with_examples("fun isSet(n : int) : bool = (n : bool)", "fun isSet(n : int) : bool = n != 0"),
    Explanation::new(
        "E0307",
        "an expression without an address",
        "The left side of `=`, the operand of a prefix `^`, and what stands before `[i]` or `.c` must have an address. \
         Variables, parameters and `p^` have one, and so have their elements and components.",
    )
    .with_examples("fun five() : ^int = ^5", "var n : int\nfun five() : ^int = { n = 5; ^n; }"),
    Explanation::new(
        "E0308",
        "an array or a record as a whole",
        "Only an `int`, a `char`, a `bool` or a pointer can be assigned, passed or returned. Copy an array or a record \
         part by part, and pass a pointer to it.",
    )
    .with_examples(
        "typ point = { x : int, y : int }\nfun sum(p : point) : int = p.x + p.y",
        "typ point = { x : int, y : int }\nfun sum(p : ^point) : int = p^.x + p^.y",
    ),
    Explanation::new(
        "E0309",
        "`void` as data",
        "`void` is the result type of a function that gives nothing, and the target of a pointer to anything. No \
         variable, parameter, element or component has it, and nothing is assigned through a `^void`.",
    )
    .with_examples("var anything : void", "var anything : ^void"),
    Explanation::new(
        "E0310",
        "a bad array length",
        "The length of an array is a positive integer constant: no name and no arithmetic. For a length that is known \
         only at run time, get `8 * n` bytes from `new` and cast the pointer to `^[1]int`; a length behind a pointer \
         does not limit the index.",
    )
    .with_examples("var board : [8 * 8]int", "var board : [64]int"),
    Explanation::new(
        "E0311",
        "a type that contains itself",
        "A type may lead back to itself only through a pointer. Otherwise it would have no size.",
    )
    .with_examples("typ node = { key : int, next : node }", "typ node = { key : int, next : ^node }"),
    Explanation::new(
        "E0401",
        "no function `main`",
        "A program starts by calling the function `main` of the outermost scope, which must have a body. If it returns \
         an `int`, that is the exit status. `prevc check` needs no `main`, so it can check a library alone.",
    )
    .with_examples("fun Main() : int = 0", "fun main() : int = 0"),
    Explanation::new(
        "E0402",
        "a runtime function with other types",
        "A function without a body that is named `putChar`, `putc`, `getChar`, `getc`, `putInt`, `getInt`, `putString` \
         or `exit` is the runtime's, and must be declared with its types. `putChar` and `getChar` may use `char` or \
         `int`, and `exit` may leave out its status.",
    )
    .with_examples(
        "fun putInt(n : char) : void\nfun main() : void = putInt('1')",
        "fun putInt(n : int) : void\nfun main() : void = putInt(1)",
    ),
    Explanation::new(
        "E0403",
        "variables that are too large",
        "The global variables together may take 1 GiB, and so may the variables of each function. Every `int`, `char`, \
         `bool` and pointer takes 8 bytes. Memory from `new` has no such limit.",
    )
    .with_examples(
        "var table : [200000000]int",
        "var table : ^[200000000]int\nfun start() : void = { table = (new 1600000000 : ^[200000000]int); }",
    ),
    Explanation::new(
        "W0001",
        "an unused local variable",
        "The variable is never named, which often means that another was used in its place. A name that starts with \
         `_` gets no warning.",
    )
    .with_examples("fun one() : int = 1 where { var n : int }", "fun one() : int = 1"),
    Explanation::new(
        "W0002",
        "a constant index out of range",
        "The indices of an array of length n run from 0 to n - 1, and what another does is undefined. An array behind a \
         pointer gets no warning, since its length promises nothing.",
    )
    .with_examples("var a : [10]int\nfun last() : int = a[10]", "var a : [10]int\nfun last() : int = a[9]"),
    Explanation::new(
        "W0003",
        "division by zero",
        "`/` and `%` with a divisor of zero stop the program with a run-time error and the exit status 70.",
    )
    .with_examples("fun parity(n : int) : int = n % 0", "fun parity(n : int) : int = n % 2"),
    Explanation::new(
        "W0004",
        "a block of the wrong size",
        "`new` takes a number of bytes, not of elements. Every `int`, `char`, `bool` and pointer takes 8 bytes, and \
         arrays and records take the sum of their parts. A block that is too small overlaps the next one.",
    )
    .with_examples("fun line() : ^[80]char = (new 80 : ^[80]char)", "fun line() : ^[80]char = (new 640 : ^[80]char)"),
    Explanation::new(
        "W0005",
        "`&` or `|` used as a guard",
        "`&` and `|` always evaluate both sides. A test on the left does not keep the right from following `nil`, \
         dividing by zero or leaving its array. Use an `if`.",
    )
    .with_examples(
        "fun isPositive(p : ^int) : bool = p != (nil : ^int) & p^ > 0",
        "fun isPositive(p : ^int) : bool = {\n    if p != (nil : ^int) then yes = p^ > 0 else yes = false;\n    yes;\n} \
         where { var yes : bool }",
    ),
    Explanation::new(
        "W0006",
        "a comparison as a statement",
        "`==` compares, and a statement drops the result. An assignment is written with `=`.",
    )
    .with_examples(
        "var count : int\nfun reset() : void = { count == 0; none; }",
        "var count : int\nfun reset() : void = { count = 0; none; }",
    ),
    Explanation::new(
        "W0007",
        "a runtime function with other capitals",
        "Names tell capitals from small letters, and a function without a body that the runtime does not have is taken \
         from C. C has no `putint`, and the -1 that its `getchar` gives at the end of the input has only 32 bits.",
    )
    .with_examples("fun getchar() : int", "fun getChar() : int"),
    Explanation::new(
        "W0008",
        "a C function that returns twice",
        "Compiled code takes each call to return at most once, and reuses the places of variables accordingly. \
         `setjmp`, `sigsetjmp`, `getcontext` and `vfork` return a second time, when those places may hold anything. \
         Use them only inside a C helper.",
    )
    .with_examples("fun vfork() : int", "fun fork() : int"),
    Explanation::new(
        "W0009",
        "an escape that strings do not have",
        "The only escape in a string is `\\\"`. So `\\n` and `\\t` are a backslash and a letter, and are printed as \
         such. A newline is `(10 : char)` and a tab `(9 : char)`.",
    )
    .with_examples(
        "fun putString(s : ^char) : void\nfun main() : void = putString(\"hi\\n\")",
        "fun putString(s : ^char) : void\nfun putChar(c : char) : void\n\
         fun main() : void = { putString(\"hi\"); putChar((10 : char)); }",
    ),
    Explanation::new(
        "W0010",
        "a comparison with a string constant",
        "A string is a pointer to its first char, and `==` and `!=` compare pointers. Each string constant has memory of \
         its own, so it differs from every other string, whatever their chars.",
    )
    .with_examples("fun isYes(s : ^char) : bool = s == \"y\"", "fun isYes(s : ^char) : bool = s^ == 'y'"),
    Explanation::new(
        "W0011",
        "the address of a local variable as a result",
        "A function's variables and parameters live until its call returns. What a later use of their addresses does is \
         undefined. Memory from `new` lives until `del`.",
    )
    .with_examples("fun cell() : ^int = ^n where { var n : int }", "fun cell() : ^int = (new 8 : ^int)"),
    Explanation::new(
        "W0012",
        "`++` or `--` before a variable",
        "There are no operators that count. `++n` is `+(+n)` and `--n` is `-(-n)`: both give `n` and leave it as it is.",
    )
    .with_examples("fun next(n : int) : int = { ++n; n; }", "fun next(n : int) : int = { n = n + 1; n; }"),
];
