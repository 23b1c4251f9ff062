//! A fix's edits, applied as an editor would, give the program that was meant.

use prev_source::Format;

use crate::Outcome;

const CONTEXT: &str = "
typ node = { key : int, next : ^node }
var p : ^node  var row : ^[4]int  var text : [4]char  var s : ^char  var q : ^int
var count : int  var c : char  var b : bool
fun answer() : int = 42
";

/// Checks that the fixes for the program `wrong` turn it into `right`, which is valid.
fn mends(wrong: &str, right: &str) {
    let mut text = format!("{wrong}\n{CONTEXT}");
    let outcome = Outcome::of(&text);
    let fixes = outcome.diagnostics.iter().filter_map(|diagnostic| diagnostic.fix());
    let mut edits: Vec<_> = fixes.flat_map(|fix| fix.edits()).collect();
    edits.sort_by_key(|edit| edit.span());
    for edit in edits.iter().rev() {
        text.replace_range(edit.span().start() as usize - 1..edit.span().end() as usize - 1, edit.replacement());
    }
    assert_eq!(text.strip_suffix(CONTEXT).unwrap().trim_end(), right, "{}", outcome.rendered(Format::Human));
    assert_eq!(Outcome::of(&text).rendered(Format::Short), "");
}

fn mends_statement(wrong: &str, right: &str) {
    mends(&format!("fun f() : void = {{ {wrong} none; }}"), &format!("fun f() : void = {{ {right} none; }}"));
}

#[test]
fn operators_of_other_languages() {
    mends_statement("b = b && b || b;", "b = b & b | b;");
    mends_statement("b = b and count <> 1;", "b = b & count != 1;");
    mends_statement("b = not b;", "b = ! b;");
    mends_statement("b = 0 < count <= 9;", "b = 0 < count & count <= 9;");
    mends_statement("while count = 1 do none;", "while count == 1 do none;");
    mends_statement("count++; p->key = 1;", "count = count + 1; p^.key = 1;");
    mends_statement("count *= count + 1; count := 2;", "count = count * (count + 1); count = 2;");
    mends_statement("count == 1; if b then { q^ == 2; } else none;", "count = 1; if b then { q^ = 2; } else none;");
    mends_statement("q = &count;", "q = ^count;");
}

#[test]
fn statements_of_other_languages() {
    mends_statement("if b then count = 1;", "if b then count = 1 else none;");
    mends_statement("if (b) { none; }", "if (b) then { none; } else none;");
    mends_statement("if b then none; else none;", "if b then none else none;");
    mends_statement("if b then none elif b then none else none;", "if b then none else if b then none else none;");
    mends_statement("while b then { }", "while b do { none; };");
    mends("fun f() : int = { count }", "fun f() : int = { count; }");
    mends("fun f() : int = { return count; }", "fun f() : int = { count; }");
    mends("fun f() : void = count = 1", "fun f() : void = { count = 1; }");
    mends("fun f() : void = while b do none", "fun f() : void = { while b do none; }");
}

#[test]
fn misspelt_keywords() {
    mends_statement("whlie b do none;", "while b do none;");
    mends_statement("If b then none else none;", "if b then none else none;");
    mends_statement("if b than none else none;", "if b then none else none;");
    mends_statement("if b then none esle none;", "if b then none else none;");
    mends("fun f() : int = n wehre { var n : int }", "fun f() : int = n where { var n : int }");
    mends("fun f() : int = n where { n : int }", "fun f() : int = n where { var n : int }");
}

#[test]
fn constants_and_comments() {
    mends_statement(r"c = '\n'; c = '''; c = '\\';", r"c = (10 : char); c = '\''; c = '\';");
    mends_statement("s = “a b”; c = ‘a’; s = 'ab';", "s = \"a b\"; c = 'a'; s = \"ab\";");
    mends_statement("count = 0x1F + 007;", "count = 31 + 7;");
    mends_statement("count =\u{A0}3 – 2;", "count = 3 - 2;");
    mends("var x : int (* one *)", "var x : int # one");
    mends("var x : int // one\n/* two\n three */", "var x : int # one\n# two\n# three");
}

#[test]
fn declarations() {
    mends("var a : int[3]  var r : int*", "var a : [3]int  var r : ^int");
    mends("var a : int; typ t : bool", "var a : int typ t = bool");
    mends("fun f(a : int; z : int) -> int = a", "fun f(a : int, z : int) : int = a");
    mends("fun f() : int { 1; }", "fun f() : int = { 1; }");
    mends("fun f() { none; }", "fun f() : void = { none; }");
    mends("type t = int", "typ t = int");
    mends("fun f(n : node) : int = 0", "fun f(n : ^node) : int = 0");
}

#[test]
fn names_and_components() {
    mends_statement("cuont = p^.kye + answer; b = True;", "count = p^.key + answer(); b = true;");
    mends("var name : string", "var name : ^char");
    mends("fun f() : void = putChar('a')", "fun putChar(c : char) : void\nfun f() : void = putChar('a')");
    mends("typ tree = { left : tree }", "typ tree = { left : ^tree }");
}

#[test]
fn pointers_and_casts() {
    mends_statement(
        "p = nil; b = nil == p; p = new 16;",
        "p = (nil : ^node); b = (nil : ^node) == p; p = (new 16 : ^node);",
    );
    mends_statement("p.key = row[1]; c = s[2];", "p^.key = row^[1]; c = (s : ^[1]char)^[2];");
    mends_statement("count = q; s = text; p = 0;", "count = q^; s = ^text[0]; p = (nil : ^node);");
    mends_statement(
        "count = c - '0'; c = count; c = \"a\";",
        "count = (c : int) - ('0' : int); c = (count : char); c = 'a';",
    );
    mends_statement("p = new node; p = new node();", "p = (new 16 : ^node); p = (new 16 : ^node);");
    mends_statement("q = (new count * 8 + 8 : ^int);", "q = (new (count * 8 + 8) : ^int);");
    mends_statement("count = ^q; count = ^q + 1; count = q * 2;", "count = q^; count = q^ + 1; count = q^ * 2;");
    mends_statement("c = c + 1; c = '0' + count;", "c = ((c : int) + 1 : char); c = (('0' : int) + count : char);");
    mends_statement("delete p;", "del p;");
    mends_statement("while count % 2 do none;", "while count % 2 != 0 do none;");
    mends_statement("p = (new 2 : ^node);", "p = (new 16 : ^node);");
}
