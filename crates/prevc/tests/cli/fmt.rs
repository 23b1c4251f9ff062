//! `prevc fmt`.

use crate::Desk;

const MESSY: &str = "var  x:int\n";
const TIDY: &str = "var x : int\n";

#[test]
fn a_folder_is_formatted_but_for_its_wrong_and_foreign_files() {
    let desk = Desk::new();
    desk.run("mkdir -p src/deep src/.hidden && ln -s .. src/loop").ends(0);
    ["src/deep/b.p22", "src/c.txt", "src/.hidden/d.p22"].iter().for_each(|name| desk.write(name, MESSY));
    desk.write("src/a.p22", "var  x int");
    desk.run("prevc fmt src").ends(1).prints("").says("src/a.p22:1:8");
    let after = ["src/a.p22", "src/deep/b.p22", "src/c.txt", "src/.hidden/d.p22"].map(|name| desk.read(name));
    assert_eq!(after, ["var  x int", TIDY, MESSY, MESSY]);
}

#[test]
fn a_check_shows_the_difference_and_changes_nothing() {
    let desk = Desk::new();
    desk.write("a.p22", MESSY);
    desk.run("prevc fmt --check .").ends(1).prints_among_it("-var  x:int\n+var x : int\n").quietly();
    assert_eq!(desk.read("a.p22"), MESSY);
    desk.run("prevc fmt a.p22 && prevc fmt --check .").ends(0).prints("").quietly();
}

#[test]
fn a_dash_is_standard_input_and_output() {
    let desk = Desk::new();
    desk.write("a.p22", MESSY);
    desk.run("prevc fmt - < a.p22 | prevc fmt -").ends(0).prints(TIDY).quietly();
    desk.run("echo var | prevc fmt -").ends(1).prints("").says("<stdin>");
}

#[test]
fn a_wrong_call_is_refused() {
    let desk = Desk::new();
    desk.run("prevc fmt a.ct").ends(2).says("no PREV'22 file");
    desk.run("prevc fmt missing.p22").ends(1).says("E3001");
}

#[test]
fn the_examples_are_formatted() {
    let script = concat!("prevc fmt --check '", env!("CARGO_MANIFEST_DIR"), "/../../examples'");
    Desk::new().run(script).prints("").ends(0).quietly();
}
