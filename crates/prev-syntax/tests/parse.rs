//! The trees that valid texts get. Mistakes are tested in prev-sema, together with what checking makes of them.

use prev_source::Sources;
use prev_syntax::{Ast, DeclKind, ExprId, ExprKind, StmtId, StmtKind, parse};

fn tree(text: &str) -> (Sources, Ast) {
    let mut sources = Sources::new();
    sources.add("test.p22", text).unwrap();
    let (ast, mistakes) = parse(&sources);
    assert_eq!(mistakes, [], "in {text}");
    (sources, ast)
}

/// The expression with every operation in brackets. Leaves are shown by their spans, which tests those too.
fn grouped(expression: &str) -> String {
    let (sources, ast) = tree(&format!("fun f() : int = {expression} # the end"));
    let DeclKind::Function { body: Some(body), .. } = ast[ast.declarations()[0]].kind else { panic!("no body") };
    Grouping { sources: &sources, ast: &ast }.expr(body)
}

struct Grouping<'a> {
    sources: &'a Sources,
    ast: &'a Ast,
}

impl Grouping<'_> {
    fn expr(&self, id: ExprId) -> String {
        match &self.ast[id].kind {
            ExprKind::Prefix(op, operand) => format!("⟨{op} {}⟩", self.expr(*operand)),
            ExprKind::Infix(first, chain) => chain.iter().fold(self.expr(*first), |left, operation| {
                format!("⟨{left} {} {}⟩", operation.op, self.expr(operation.operand))
            }),
            ExprKind::Deref(pointer) => format!("⟨{}^⟩", self.expr(*pointer)),
            ExprKind::Where(body, _) => format!("⟨{} where⟩", self.expr(*body)),
            ExprKind::Block(statements) => statements.iter().map(|&statement| self.stmt(statement)).collect(),
            _ => self.sources.text(self.ast[id].span).to_owned(),
        }
    }

    fn stmt(&self, id: StmtId) -> String {
        match &self.ast[id].kind {
            StmtKind::Expr(expr) => self.expr(*expr),
            StmtKind::Assign(target, value) => format!("⟨{} = {}⟩", self.expr(*target), self.expr(*value)),
            StmtKind::While(condition, body) => format!("⟨while {} {}⟩", self.expr(*condition), self.stmt(*body)),
            StmtKind::If(arms, otherwise) => {
                let arms = arms.iter().map(|arm| format!("{}: {}, ", self.expr(arm.condition), self.stmt(arm.body)));
                format!("⟨{}{}⟩", arms.collect::<String>(), self.stmt(*otherwise))
            }
        }
    }
}

#[test]
fn operators_group_by_precedence_and_to_the_left() {
    assert_eq!(grouped("a | b & c == d + e * f"), "⟨a | ⟨b & ⟨c == ⟨d + ⟨e * f⟩⟩⟩⟩⟩");
    assert_eq!(grouped("a * b + c < d & e | f"), "⟨⟨⟨⟨⟨a * b⟩ + c⟩ < d⟩ & e⟩ | f⟩");
    assert_eq!(grouped("a - b * c / d - e"), "⟨⟨a - ⟨⟨b * c⟩ / d⟩⟩ - e⟩");
    assert_eq!(grouped("-p^ * new 8 + ^a[1].x"), "⟨⟨⟨- ⟨p^⟩⟩ * ⟨new 8⟩⟩ + ⟨^ a[1].x⟩⟩");
    assert_eq!(grouped("!a == b"), "⟨⟨! a⟩ == b⟩");
}

#[test]
fn a_sign_joins_a_constant_only_where_an_operand_is_expected() {
    assert_eq!(grouped("n-1"), "⟨n - 1⟩");
    assert_eq!(grouped("n--1"), "⟨n - -1⟩");
    assert_eq!(grouped("- 1"), "⟨- 1⟩");
    assert_eq!(grouped("--9223372036854775808"), "⟨- -9223372036854775808⟩");
    assert_eq!(grouped("p^-1<-1"), "⟨⟨⟨p^⟩ - 1⟩ < -1⟩");
}

#[test]
fn where_covers_the_last_expression_only() {
    let scope = "where { var v : int }";
    assert_eq!(grouped(&format!("a + b {scope} {scope}")), "⟨⟨⟨a + b⟩ where⟩ where⟩");
    assert_eq!(grouped(&format!("{{ x = e {scope}; }}")), "⟨x = ⟨e where⟩⟩");
    assert_eq!(grouped(&format!("{{ if c then a else b {scope}; }}")), "⟨c: a, ⟨b where⟩⟩");
}

#[test]
fn an_else_belongs_to_the_nearest_if_and_a_chain_is_flat() {
    assert_eq!(grouped("{ if a then if b then 1 else 2 else if c then 3 else 4; }"), "⟨a: ⟨b: 1, 2⟩, c: 3, 4⟩");
    assert_eq!(grouped("{ if a then while b do x = 1 else 2; }"), "⟨a: ⟨while b ⟨x = 1⟩⟩, 2⟩");
}

#[test]
fn words_of_other_languages_are_ordinary_names() {
    for name in ["return", "for", "not", "and", "or", "mod", "div", "elif", "end", "iffy", "do_", "int2", "nile"] {
        let text = format!("{{ {name} = {name} - 1; {name} (1); if {name} then {name} else {name} != 1; }}");
        assert_eq!(grouped(&text), format!("⟨{name} = ⟨{name} - 1⟩⟩{name} (1)⟨{name}: {name}, ⟨{name} != 1⟩⟩"));
    }
}

#[test]
fn the_longest_match_decides_about_backslashes() {
    let (_, ast) = tree("fun f() : int = g('\\', '\\'', '#', \"a\\\"b\", \"\\n\", \"c\\\"\n)");
    let constants: Vec<String> = ast.expressions().map(|expr| format!("{:?}", ast[expr].kind)).take(6).collect();
    let strings = [r#"a"b"#, r"\n", r"c\"].map(|text| format!("String({text:?})"));
    assert_eq!(constants[..3], ["Char(92)", "Char(39)", "Char(35)"]);
    assert_eq!(constants[3..], strings);
}

#[test]
fn a_large_file_gives_the_same_tree_wherever_it_is_split() {
    // Each nested function looks like an outermost one to a thread that parses ahead.
    let part = |count: usize| format!("fun f() : int = 1 where {{\n{}}}\n", "fun g() : int = 2 # ž\n".repeat(count));
    for (nested, copies) in [(1, 4000), (3000, 3)] {
        let (_, whole) = tree(&part(nested).repeat(copies));
        assert!(whole.to_string() == tree(&part(nested)).1.to_string().repeat(copies));
    }
}

#[test]
fn a_tree_displays_with_a_node_on_each_line() {
    let (_, ast) = tree("typ t = ^{ a : [2](int) } fun f(p : t) : void = { while !true do p^.a[0] = 1 + 2 - 3; }");
    let expected = "\
typ t
  pointer
    record
      component a
        array
          2
          int
fun f
  parameter p
    name t
  result
    void
  block
    while
      prefix !
        true
    do
      assign
        index
          component a
            postfix ^
              name p
          0
        infix + -
          1
          2
          3
";
    assert_eq!(ast.to_string(), expected);
}
