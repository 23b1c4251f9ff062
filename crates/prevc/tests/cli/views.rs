//! The outputs that show each phase, and the page that shows them all.

use serde_json::Value;

use crate::{Desk, targets};

/// It has no `main`.
const NESTED: &str = "\
typ pair = { a : int, b : [2]char }
fun outer(n : int) : int = { inner(); total; } where {
    var total : int
    fun inner() : void = {
        if n > 0 then total = n * 4321 else none;
    }
}
";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("nested.p22", NESTED);
    desk
}

#[test]
fn tokens_need_no_syntax_but_are_checked() {
    let desk = Desk::new();
    desk.write("a.p22", "n-1 # gone\n\t(-2 nil 'a' do");
    let tokens = "1:1 name n\n1:2 symbol -\n1:3 int 1\n2:9 symbol (\n2:10 int -2\n2:13 constant nil\n2:17 char 'a'\n2:21 keyword do\n";
    desk.run("prevc --emit tokens a.p22").ends(0).prints(tokens);
    for wrong in ["$", "007", "'ab'", "\"open"] {
        desk.write("a.p22", format!("then then {wrong} then"));
        desk.run("prevc --emit tokens a.p22").ends(1).says("a.p22:1:11");
    }
}

#[test]
fn trees_have_positions_and_bindings() {
    let desk = desk();
    desk.run("prevc --emit ast nested.p22").prints_among_it("    var total @3:5\n");
    let typed = desk.run("prevc --emit typed nested.p22").prints_among_it("name total : int @2:39 -> var @3:5\n");
    typed.prints_among_it("call inner : void @2:30 -> fun @4:5\n");
}

#[test]
fn frames_are_those_of_the_plain_assembly() {
    let desk = desk();
    let frames = desk.run("prevc -t x86_64 --emit frames nested.p22").ends(0);
    let frames = frames.prints_among_it("fun outer.inner: depth 2").prints_among_it("uses n of outer (depth 1)\n");
    let frames = frames.prints_among_it("the address of total of outer").prints_among_it("the value of n of outer");
    let frames = frames.prints_among_it("record pair: 24 bytes").prints_among_it("offset 8     size 16    component b");
    let total = frames.stdout.lines().find(|line| line.ends_with("total : int")).unwrap();
    let offset = total.split_whitespace().nth(1).unwrap();
    desk.run("prevc -t x86_64 -O0 nested.p22 hello.p22 -o -").prints_among_it(&format!("leaq\t{offset}(%rsp)"));
}

#[test]
fn the_ir_needs_no_main_and_its_listing_quotes_the_source() {
    let desk = desk();
    desk.run("prevc nested.p22 -o a.pir && prevc --emit asm a.pir").ends(0).prints_among_it("4321");
    let listed = desk.run("prevc --emit flow --print-after promote nested.p22").ends(0);
    let listed = listed.prints_among_it("; nested.p22:5: if n > 0").prints_among_it("exported fn outer(v0):");
    listed.says("; after promote\n").says("InIf true:");
}

#[test]
fn the_listing_shows_what_passes_go_by() {
    let desk = Desk::new();
    desk.write(
        "marks.p22",
        "fun getInt() : int  var flags : [100]bool  var pair : ^{ a : int, b : int }
        fun main() : int = {
            pair = (new 16 : ^{ a : int, b : int });
            pair^.b = getInt();
            flags[getInt()] = true;
            if flags[getInt()] then pair^.a = 1 else none;
            pair^.a + pair^.b;
        }",
    );
    for listing in [
        desk.run("prevc --emit flow --passes simplify,narrow marks.p22").ends(0).stdout,
        desk.run("prevc --emit flow --print-after narrow marks.p22").ends(0).stderr,
    ] {
        for note in ["; in @flags, lossless", "(cells 0x2)", "acts, may stop"] {
            assert!(listing.contains(note), "{note}\n{listing}");
        }
    }
}

#[test]
fn the_back_end_s_stages_can_be_watched() {
    let desk = desk();
    let after = |stage: &str| desk.run(&format!("prevc -t riscv64 --print-after {stage} hello.p22")).ends(0);
    for stage in ["lower", "clean", "instructions"] {
        after(stage).says(&format!("; after {stage}\nfn main:")).says("live in:").says("; hello.p22:2:");
    }
    after("allocate").says("a0 = move 42");
    after("frame").says("saved ra").says("prologue");
    after("clean -O0").says("`clean` did not run");
    after("allocate --emit ir").says("`allocate` did not run");
}

#[test]
fn few_registers_give_the_same_output() {
    let desk = Desk::new();
    let values = || (1..=12).map(|n| format!("v{n}"));
    let (declared, read): (String, String) =
        values().map(|v| (format!("var {v} : int "), format!("{v} = getInt(); "))).unzip();
    let sum = values().collect::<Vec<_>>().join(" - ");
    let main = format!("fun main() : void = {{ {read} putInt({sum}); }} where {{ {declared} }}");
    desk.write("many.p22", format!("fun getInt() : int fun putInt(n : int) : void {main}"));
    for target in targets() {
        let least = target.least_registers();
        desk.run(&format!("seq 12 | prevc run -t {target} --registers {least} many.p22")).prints("-76");
        desk.run(&format!("prevc -t {target} --registers {} many.p22", least - 1)).ends(2).says("at least");
        let places = |options: &str| {
            let listing = desk.run(&format!("prevc -t {target} {options} --print-after allocate many.p22")).stderr;
            let choices = listing.lines().filter_map(|line| line.strip_prefix("  ; v")?.split_once(": "));
            let places = choices.flat_map(|(_, places)| places.split(", then ").map(str::to_owned));
            places.filter(|it| it != "memory" && it != "constant").collect::<std::collections::BTreeSet<_>>().len()
        };
        assert!(places(&format!("--registers {least}")) <= least && places("") > least);
    }
}

/// What `page.js` sees in headless Chromium.
fn browse(desk: &Desk, page: &str) -> Value {
    let script = format!("<script type=module>{}</script></body>", include_str!("page.js"));
    desk.write("driven.html", desk.read(page).replace("</body>", &script));
    let options = "--headless --no-sandbox --disable-gpu --disable-background-networking --user-data-dir=profile";
    let shown = desk.run(&format!("HOME=$PWD TMPDIR=$PWD chromium {options} --dump-dom driven.html")).ends(0).stdout;
    let seen = &shown[shown.find('{').unwrap()..=shown.rfind('}').unwrap()];
    serde_json::from_str(&seen.replace("&lt;", "<").replace("&gt;", ">")).unwrap()
}

#[test]
fn the_page_works_in_a_browser() {
    let desk = Desk::new();
    let comment = "# </script><img src=x onerror=alert(1)> <!-- {data}";
    desk.write("<b>.p22", format!("{comment}\n{NESTED}"));
    desk.run("prevc '<b>.p22' -o page.html").ends(0);
    let seen = browse(&desk, "page.html");
    let has = |value: &Value, text: &str| assert!(value.as_str().unwrap().contains(text), "no `{text}` in {seen:#}");
    assert_eq!((&seen["first"], &seen["title"], &seen["images"]), (&comment.into(), &"<b>.p22".into(), &0.into()));
    ["tree", "ir", "assembly"].iter().for_each(|pane| has(&seen["pointed"][pane], "4321"));
    has(&seen["frame"], "the address of total");
    has(&seen["assumptions"], "is true");
    has(&seen["remarks"], "inline");
    has(&seen["keyed"], "typ pair");
    has(&seen["stepped"]["status"], "after promote");
    assert!(seen["bars"].as_u64() > Some(0) && seen["stepped"]["removed"].as_u64() > Some(0), "{seen:#}");
    assert_eq!(seen["changesTheme"], true);
}
