//! What the result looks like.

use crate::formatted;

#[track_caller]
fn becomes(text: &str, expected: &str) {
    assert_eq!(formatted(text), expected);
}

#[test]
fn spaces_follow_the_tree() {
    becomes(
        "typ  t=^ ( [ 2 ] { a:int,b:t } )fun f ( p:t,n : int ):t={p ^ [ n-1 ] . a=- 1- -1*- - n;del(new(8):t);^ p ;}",
        "typ t = ^([2]{ a : int, b : t })\n\
         fun f(p : t, n : int) : t = { p^[n - 1].a = - 1 - -1 * - -n; del (new (8) : t); ^p; }\n",
    );
}

#[test]
fn the_authors_lines_stay_and_are_indented() {
    becomes(
        "\n\nfun f():int=\n{\na;b;\n\n\n\nif a then\n{\nb;\n}\nelse\nif b then c\nelse{d;};\n\
         while a do\nb;}\nwhere\n{var a:int}\n\n",
        "\
fun f() : int = {
    a; b;

    if a then {
        b;
    } else if b then c
    else { d; };
    while a do
        b;
} where { var a : int }
",
    );
}

#[test]
fn a_long_line_is_broken_from_the_outside() {
    let name = "n".repeat(50);
    let text = "fun f() : int = { a; if N then { N; } else N = N + N * f(N, N); } where { var a : int }";
    let expected = "\
fun f() : int = {
    a;
    if N then { N; }
    else
        N = N
            + N
            * f(N, N);
} where { var a : int }
";
    becomes(&text.replace('N', &name), &expected.replace('N', &name));
}

#[test]
fn comments_keep_their_places() {
    becomes(
        "  # a \nvar x : int # b\nvar long : int# c\nfun f() : int = { # d\n# e\n\n1 + # f\n2;\n# g\n}\n\n\n# h",
        "\
# a
var x : int         # b
var long : int      # c
fun f() : int = {   # d
    # e

    1 +   # f
        2;
    # g
}

# h
",
    );
}

#[test]
fn a_string_that_ends_in_a_backslash_meets_no_later_quote() {
    becomes("fun f() : int = g(\"a\\\",\n\"b\\\")\t# \"", "fun f() : int =\n    g(\"a\\\",\n        \"b\\\")\t# \"\n");
}

#[test]
fn a_file_needs_no_declaration() {
    assert_eq!(["", " \n\n", "\n# a"].map(formatted), ["", "", "# a\n"]);
}

#[test]
fn only_a_syntax_mistake_is_refused() {
    assert_eq!(prev_fmt::format_text("fun f() : int = { 1 }").unwrap_err()[0].code(), "E0111");
    becomes("var x:unknown", "var x : unknown\n");
}
