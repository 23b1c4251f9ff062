//! Odd, huge and damaged input. These run on a test's small stack, so they also show that nothing overflows it.

use prev_ct::{MAX_STEPS, Machine};
use prev_source::{Format, Renderer, Sources};

use crate::{analyse, codes, prove};

const SAMPLE: &str = "# A comment.\nfdef pick(t[3], i): skip @ t[i];\nexpose fdef f(n, x[2]):\n    def t := [1, 0x2, 3];\n    \
    def s := -n;\n    for i from 0 to 2: (for j from i to 2: s := s * pick(t, j) >> 1; x[i] := ~s <= pick([7; 3], i))\n    \
    @ s | (x[0] != 1)\n";

#[test]
fn every_saved_form_reads_as_the_clean_file() {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    let marked = format!("\u{FEFF}{SAMPLE}");
    let forms = [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        marked.into(),
        SAMPLE.replace('\n', "\r\n").into(),
        SAMPLE.replace('\n', "\r").into(),
        SAMPLE.replace("    ", "\t").trim_end().into(),
        [SAMPLE.as_bytes(), b"# Latin-2: \xe8\xb9"].concat(),
    ];
    let clean = prove(SAMPLE).unwrap();
    forms.iter().for_each(|form| assert_eq!(prove(form), Ok(clean)));
}

#[test]
fn an_empty_and_a_binary_file_get_one_error() {
    assert_eq!(codes(""), ["E2004"]);
    assert_eq!(codes((0..=255).cycle().take(9999).collect::<Vec<u8>>()), ["E2001"]);
}

fn nestings(depth: usize) -> [String; 6] {
    let nest = |open: &str, core: &str, close: &str| open.repeat(depth) + core + &close.repeat(depth);
    let expressions = [nest("(", "0", ")"), nest("~", "0", ""), nest("t[", "0", "]"), nest("g(", "0", ")")];
    let [a, b, c, d] = expressions.map(|expression| format!("skip @ {expression}"));
    let bodies = [a, b, c, d, nest("(skip;", "skip", ")") + "@ 0", nest("for i from 0 to 1:", "skip @ 0", "")];
    bodies.map(|body| format!("fdef g(v): skip @ v; expose fdef f(): def t := [0]; {body}"))
}

/// Takes a program without parameters through everything that walks it.
fn walk(text: &str) {
    let program = analyse(text).unwrap();
    let (proof, mut machine) = (program.prove().unwrap(), Machine::new(&program, vec![]).unwrap());
    for _ in 0..4 {
        assert!(machine.step().unwrap() && !machine.term().to_string().is_empty());
    }
    machine.run().unwrap();
    assert_eq!(machine.steps(), proof.steps());
    proof.lower().check().unwrap();
}

#[test]
fn nesting_is_limited_to_5000() {
    nestings(5000).iter().for_each(|text| walk(text));
    for text in nestings(5001).into_iter().chain(nestings(200_000).into_iter().take(1)) {
        let errors = prove(text).unwrap_err();
        assert!(errors.len() == 1 && errors[0].code() == "E2003" && errors[0].message().contains("nested"));
    }
}

#[test]
fn chains_are_not_nesting() {
    walk(&format!("expose fdef f(): skip @ 1{}", "+1".repeat(20_000)));
    walk(&format!("expose fdef f(): def x := 0{} @ x", "; x := 1".repeat(10_000)));
    let calls: String = (0..6000).map(|n| format!("fdef f{}(): skip @ f{n}();", n + 1)).collect();
    walk(&format!("fdef f0(): skip @ 0; {calls} expose fdef f(): skip @ f6000()"));
}

#[test]
fn the_proof_goes_up_to_its_stated_limit() {
    let rounds = |rounds: u64| format!("expose fdef f(): for i from 0 to {rounds}: skip @ 0");
    assert_eq!(prove(rounds(MAX_STEPS - 1)), Ok(MAX_STEPS));
    assert_eq!(codes(rounds(MAX_STEPS)), ["E2206"]);
    assert_eq!(codes(rounds(u64::MAX)), ["E2206"]);
}

#[test]
fn work_without_steps_is_limited_too() {
    assert_eq!(codes("expose fdef f(): for i from 0 to 1000000: def t := [0; 1000000] @ 0"), ["E2206"]);
}

#[test]
fn sizes_are_limited() {
    let two_calls = "fdef g(): def t := [0; 3000000] @ 0; expose fdef f(): def t := [0; 2000000] @ g()";
    assert_eq!(codes(two_calls), ["E2109"]);
    assert_eq!(codes("expose fdef f(): def t := [0; 0xffffffffffffffff] @ 0"), ["E2109"]);
    assert_eq!(codes("expose fdef f(a[0xffffffffffffffff], b[2]): skip @ 0"), ["E2109"]);
    assert_eq!(codes("skip;".repeat(1 << 20)), ["E2109"]);
    assert_eq!(codes(format!("expose fdef f(): {} @ 0", "x = 1;".repeat(1000))).len(), 100);
}

#[test]
fn damaged_text_gets_a_diagnostic_or_runs() {
    let pieces: Vec<&str> =
        "( ) [ ] ; : := @ , - << # \n 0 9 0x x t s i n f pick def for from to skip fdef expose ž \0"
            .split(' ')
            .collect();
    let mut random = fastrand::Rng::with_seed(7);
    let mut proved = 0;
    for _ in 0..4000 {
        let mut tokens: Vec<&str> = SAMPLE.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
        for _ in 0..random.usize(1..4) {
            let (at, other) = (random.usize(..tokens.len()), random.usize(..tokens.len()));
            match random.u8(..16) {
                0 => tokens.truncate(at + 1),
                1..4 => tokens.swap(at, other),
                4..8 => tokens[at] = "",
                8..12 => tokens[at] = pieces[random.usize(..pieces.len())],
                _ => tokens.insert(at, pieces[random.usize(..pieces.len())]),
            }
        }
        let (mut sources, text) = (Sources::new(), tokens.concat());
        let lower = |program: prev_ct::Checked| program.prove().map(|proof| proof.lower());
        match prev_ct::analyse(sources.add("damaged.ct", &text).unwrap()).and_then(lower) {
            Ok(ir) => proved += ir.check().map(|()| 1).expect(&text),
            Err(mistakes) => {
                let shown = Renderer::new(Format::Short).render_all(&sources, &mistakes);
                assert!(
                    shown.starts_with("damaged.ct:") && !shown.contains("no_") && !shown.contains("nested"),
                    "{text}"
                );
            }
        }
    }
    assert!(proved > 100, "only {proved} of the damaged programs reach the later stages");
}
