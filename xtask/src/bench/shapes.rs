//! Programs that are stretched one way, to show where compile time grows faster than the program.

/// One way to stretch a function.
pub(super) struct Shape {
    pub(super) name: &'static str,
    /// The size that has to compile quickly.
    pub(super) size: usize,
    /// Whether to try a depth of nesting that has to be refused, too.
    pub(super) nests: bool,
    /// For a size: statements that compute `s` from `x`, their declarations, and what `s` is if `x` is 1.
    parts: fn(usize) -> (String, String, usize),
}

impl Shape {
    /// A program that ends with status 0 on the input 1.
    pub(super) fn program(&self, size: usize) -> String {
        let (statements, declarations, result) = (self.parts)(size);
        format!(
            "fun getInt() : int\nfun main() : int = {{\nx = getInt();\n{statements}\n\
             if s == {result} then x = 0 else x = 1;\nx;\n}} where {{\nvar x : int\nvar s : int\n{declarations}}}\n"
        )
    }
}

fn each(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|i| line(i) + "\n").collect()
}

fn variables(count: usize) -> String {
    each(count, |i| format!("var v{i} : int"))
}

const fn long(name: &'static str, size: usize, parts: fn(usize) -> (String, String, usize)) -> Shape {
    Shape { name, size, nests: false, parts }
}

const fn deep(name: &'static str, parts: fn(usize) -> (String, String, usize)) -> Shape {
    Shape { name, size: 1000, nests: true, parts }
}

pub(super) const SHAPES: &[Shape] = &[
    long("statements", 50_000, |n| {
        (each(n, |i| format!("if x > {} then s = s * 3 + x else s = s + 1;", i + 1)), String::new(), n)
    }),
    long("sum", 50_000, |n| (format!("s = 0{};", " + x".repeat(n)), String::new(), n)),
    long("else-if", 5000, |n| {
        let arms = each(n, |i| format!("if x == {} then s = {} else", n - i, i * i % 1009));
        (arms + "none;", String::new(), (n - 1).pow(2) % 1009)
    }),
    long("locals", 10_000, |n| {
        (each(n, |i| format!("v{i} = x + getInt();")) + &each(n, |i| format!("s = s + v{i};")), variables(n), n)
    }),
    long("loops", 5000, |n| {
        (each(n, |i| format!("v{i} = x; while v{i} > 0 do {{ s = s + v{i}; v{i} = v{i} - 1; }};")), variables(n), n)
    }),
    long("functions", 5000, |n| {
        let chain = each(n, |i| format!("fun f{i}(a : int) : int = f{}(a) + x", i + 1));
        ("s = f0(x);".into(), chain + &format!("fun f{n}(a : int) : int = a - 1\n"), n)
    }),
    long("types", 2000, |n| {
        let tower = |t| each(n, |i| format!("typ {t}{} = {{ l : ^{t}{i}, r : ^{t}{i} }}", i + 1));
        let declarations =
            format!("var p : ^a{n} var q : ^b{n} typ a0 = int typ b0 = int\n{}{}", tower("a"), tower("b"));
        ("if p == q then s = 1 else none;".into(), declarations, 1)
    }),
    long("inlined-loops", 200, |n| {
        let calls = each(n, |i| format!("s = g{i}(s); s = g{i}(s);"));
        let chain = format!("{}mix(15, y){}", "mix(16, ".repeat(30), ")".repeat(30));
        let mix = "var a : [20]int\nfun mix(rounds : int, y : int) : int = {\nwhile i < rounds do {\n\
                   y = y * a[i] + a[i + 1] / 7 + a[i + 2] * y - a[i + 3] / 11; a[i] = y; i = i + 1;\n};\ny;\n\
                   } where { var i : int }\n";
        let callers = each(n, |i| format!("fun g{i}(y : int) : int = {chain}"));
        (format!("s = x;\nwhile x > 0 do {{\n{calls}x = getInt();\n}};"), callers + mix, 0)
    }),
    long("recursive-sum", 40_000, |n| {
        let terms = each(n, |i| format!("+ k * {}", 2 * i + 1));
        let body = format!("{{ if k == 0 then r = 0 else r = f(k - 1)\n{terms}; r; }} where {{ var r : int }}");
        ("s = f(x);".into(), format!("fun f(k : int) : int = {body}\n"), n * n)
    }),
    long("flags", 1500, |n| {
        let set = each(n, |i| {
            format!(
                "if getInt() < x then {{ getInt(); v{i} = 1; }} else v{i} = 0; if v{i} == 1 then getInt() else none;"
            )
        });
        (set + &each(n, |i| format!("s = s * x + v{i} + getInt();")), variables(n), n)
    }),
    long("nested-loops", 2000, |n| {
        let heads = each(n, |i| format!("v{i} = 0; while v{i} < x do {{"));
        let tails = each(n, |i| format!("s = s + x; v{0} = v{0} + 1; }};", n - 1 - i));
        (heads + &tails, variables(n), n)
    }),
    deep("parens", |n| (format!("s = {}x{};", "(".repeat(n), ")".repeat(n)), String::new(), 1)),
    deep("blocks", |n| (format!("s = {}x{};", "{".repeat(n), ";}".repeat(n)), String::new(), 1)),
    deep("ifs", |n| {
        let conditions = each(n, |i| format!("if x < {} then", n + 2 - i));
        (format!("{conditions}s = 1{};", "\nelse none".repeat(n)), String::new(), 1)
    }),
];
