//! The questions that tools ask of an analysis.

use prev_sema::{Access, Analysis, Builtin, TypeKind};
use prev_syntax::{Ast, DeclId};

use crate::Outcome;

const PROGRAM: &str = "
typ pair = { flags : [3]bool, next : ^pair }
var x : pair
fun putc(c : int) : void
fun getc(stream : ^void) : int
fun outer(x : int) : ^int = { x = 1; inner(); ^x; } where { fun inner() : int = x }
";

fn offset_of(text: &str) -> u32 {
    PROGRAM.find(text).unwrap() as u32 + 1
}

#[test]
fn a_position_gives_its_declaration_and_type() {
    let sources = Outcome::of(PROGRAM).sources;
    let program = prev_sema::analyse(&sources).unwrap();
    let (ast, analysis) = (program.ast(), program.analysis());

    let parameter = analysis.declaration_at(ast, offset_of("x }")).unwrap();
    assert_eq!(sources.text(ast[parameter].span), "x : int");
    assert_eq!(analysis.owner(parameter), analysis.declaration_at(ast, offset_of("outer")));
    let uses = analysis.references().iter().filter(|reference| reference.declaration() == parameter);
    assert_eq!(
        uses.map(|reference| reference.access()).collect::<Vec<_>>(),
        [Access::Assign, Access::Address, Access::Use]
    );

    let address = analysis.expression_at(ast, offset_of("^x")).unwrap();
    assert_eq!(analysis.display(ast, analysis.type_of(address)), "^int");
    assert!(!analysis.is_lvalue(ast, address));
    assert_eq!(analysis.expression_at(ast, offset_of("typ")), None);
}

#[test]
fn records_are_laid_out_in_cells() {
    let program = prev_sema::analyse(&Outcome::of(PROGRAM).sources).unwrap();
    let (ast, analysis) = (program.ast(), program.analysis());
    let pair = analysis.declared_type(ast.declarations()[1]);
    let TypeKind::Record(fields) = analysis.kind(pair) else { panic!("not a record") };
    assert_eq!((analysis.cells(pair), fields[0].offset(), fields[1].offset()), (4, 0, 3));
    assert_eq!(analysis.type_name(pair), Some(ast.declarations()[0]));
}

#[test]
fn only_a_fitting_declaration_is_the_runtimes() {
    let program = prev_sema::analyse(&Outcome::of(PROGRAM).sources).unwrap();
    let builtin = |index: usize| program.analysis().builtin(program.ast().declarations()[index]);
    assert_eq!((builtin(2), builtin(3)), (Some(Builtin::PutChar), None));
}

#[test]
fn types_are_equal_by_their_structure() {
    let text = "typ a = ^{ next : a } typ b = ^{ next : b } typ c = ^{ other : c }";
    let program = prev_sema::analyse(&Outcome::of(text).sources).unwrap();
    let [a, b, c] = [0, 1, 2].map(|index| program.analysis().declared_type(program.ast().declarations()[index]));
    assert!(a != b && program.analysis().equal(a, b) && !program.analysis().equal(a, c));
}

/// Checks a text with mistakes. Gives the offset of its `‸` too.
fn half_typed(text: &str) -> (Ast, Analysis, u32) {
    let (ast, _) = prev_syntax::parse(&Outcome::of(text.replace('‸', "")).sources);
    let (analysis, diagnostics) = prev_sema::check(&ast);
    assert_eq!(diagnostics, [], "{text}");
    (ast, analysis, text.find('‸').unwrap() as u32 + 1)
}

#[test]
fn half_typed_code_keeps_its_types_and_its_scope() {
    for body in [
        "{ ‸p^.; }",
        "{ ‸p^. }",
        "{ n = 1 + ‸p^.\n while true do none; }",
        "{ if ‸p^. then none else none; }",
        "{ while ‸p^. }",
        "{ f(‸p^.); }",
        "{ f(‸p^.\n }",
        "(‸p^.)",
    ] {
        let text = format!("typ r = {{ a : int }} var n : bool fun f(p : ^r) : void = {body} where {{ var n : int }}");
        let (ast, analysis, offset) = half_typed(&text);
        let p = analysis.expression_at(&ast, offset).unwrap();
        assert_eq!(analysis.display(&ast, analysis.type_of(p)), "^r", "{body}");
        let show = |decl: DeclId| {
            format!("{} {}", &ast[ast[decl].name.name], analysis.display(&ast, analysis.declared_type(decl)))
        };
        let names: Vec<String> = analysis.names_in_scope(&ast, offset).into_iter().map(show).collect();
        assert_eq!(names, ["n int", "p ^r", "r r", "f void"], "{body}");
    }
}

#[test]
fn a_syntax_mistake_brings_no_false_warning() {
    half_typed("fun f() : int = { ‸n + ; 1; } where { var n : int }");
    half_typed("fun f() : int = { 1 ‸n; 1; } where { var n : int }");
}

#[test]
fn a_component_leads_to_its_declaration_and_its_uses() {
    let text = "typ a = { x : ^a } typ b = { x : int } fun f(p : ^a, q : ^b) : int = { p^.‸x^.x; q^.x; }";
    let (ast, analysis, offset) = half_typed(text);
    let used = analysis.component_at(offset).unwrap();
    let declared = analysis.field(used.record(), used.name().name).unwrap().name().span;
    let same = analysis.component_references().iter().filter(|other| other.record() == used.record());
    assert_eq!(same.map(|other| other.name().span.start()).collect::<Vec<_>>(), [declared.start(), offset, offset + 3]);

    let shown = |written| analysis.display_definition(&ast, analysis.written_type(written));
    assert_eq!(ast.type_expressions().take(3).map(shown).collect::<Vec<_>>(), ["{ x : ^a }", "^a", "{ x : ^a }"]);
}
