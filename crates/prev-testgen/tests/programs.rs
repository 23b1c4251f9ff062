//! What the generated programs promise, and what the referee and the shrinker make of others.

use std::collections::BTreeSet;

use prev_source::Sources;
use prev_testgen::fair::{self, Feature};
use prev_testgen::invalid;
use prev_testgen::referee::{End, Liberty};
use prev_testgen::shrink::{Draft, shrink};

fn program(body: &str) -> Draft {
    let text = format!(
        "fun putChar(c : char) : void fun putInt(n : int) : void var n : int var a : [2]int var p : ^int\n\
         fun local() : ^int = ^x where {{ var x : int }}\nfun main() : void = {{ {body}; none; }}"
    );
    Draft::new(&text, &[]).unwrap()
}

/// `generate` itself has the referee vouch for each program.
#[test]
fn programs_are_fair_and_grow() {
    let lines = |index| {
        let sample = fair::generate(1, index, &Feature::ALL);
        assert!(!sample.output.is_empty() && sample.output.len() < 20_000, "{}", sample.text);
        sample.text.lines().count()
    };
    let lines: Vec<usize> = (0..120).map(lines).collect();
    assert!(lines[0] < 10 && lines[100..].iter().sum::<usize>() > 20 * 80, "{lines:?}");
    assert!(lines.iter().all(|&count| count < 600), "{lines:?}");
}

#[test]
fn a_program_has_the_chosen_feature_and_not_the_others() {
    let signs = [
        (Feature::Locals, "where"),
        (Feature::Branches, "if "),
        (Feature::Loops, "while "),
        (Feature::Functions, "show("),
        (Feature::Arrays, "["),
        (Feature::Records, "typ "),
        (Feature::Heap, "new "),
        (Feature::Strings, "\"^"),
    ];
    for (chosen, _) in signs {
        let texts: String = (30..45).map(|index| fair::generate(2, index, &[chosen]).text).collect();
        for (feature, sign) in signs {
            assert_eq!(texts.contains(sign), feature == chosen, "`{sign}` with {chosen:?}");
        }
    }
}

#[test]
fn an_invalid_program_has_one_mistake_where_it_says() {
    let (mut rules, mut wrong) = (String::new(), Vec::new());
    for text in (0..100).map(|index| invalid::generate(3, index, &Feature::ALL)) {
        let mut sources = Sources::new();
        sources.add("invalid.p22", &text).unwrap();
        let (heading, errors) = (text.lines().next().unwrap(), prev_sema::analyse(&sources).err().unwrap_or_default());
        let lines: Vec<u32> = errors.iter().map(|error| sources.locate(error.span()).unwrap().line()).collect();
        let is_of_text = |code: &str| code.starts_with("E01") == heading.contains("analysis");
        if !matches!(lines[..], [line] if heading.contains(&format!("line {line}:")) && is_of_text(errors[0].code())) {
            wrong.push(format!("{heading}: {lines:?}"));
        }
        rules += &heading.replace([',', ')'], " ");
    }
    assert_eq!(wrong, [""; 0]);
    for (letter, count) in [('T', 5), ('V', 15), ('S', 3), ('D', 4)] {
        (1..=count).for_each(|number| assert!(rules.contains(&format!(" {letter}{number} ")), "{letter}{number}"));
    }
}

#[test]
fn the_referee_notes_each_liberty() {
    for (body, liberty) in [
        ("n + 1", Liberty::UnsetValue),
        (
            "n = 0; while n < 2 do { if n == 0 then x = 1 else x; n = n + 1; } where { var x : int }",
            Liberty::UnsetValue,
        ),
        ("-7 / 2", Liberty::NegativeDivision),
        ("9223372036854775807 + 1", Liberty::Overflow),
        ("(200 : char)", Liberty::OddChar),
        ("(^n : int)", Liberty::Addresses),
        ("(^n : ^char)", Liberty::Layout),
        ("^a[2]", Liberty::Layout),
        ("del nil", Liberty::EmptyBlock),
        ("putInt(1)", Liberty::Runtime),
        ("(n) = 1", Liberty::EnclosedLvalue),
    ] {
        assert_eq!(program(body).run().unwrap().liberties, BTreeSet::from([liberty]), "{body}");
    }
}

#[test]
fn the_referee_stops_at_what_is_undefined() {
    for (body, reason) in [
        ("1 / n", "by zero"),
        ("a[2]", "outside an array"),
        ("p^", "nil"),
        ("p = (new 8 : ^int); del p; p^", "after its `del`"),
        ("del ^n", "no live block"),
        ("local()^", "has returned"),
        ("(new 8 : ^[2]int)^[1] = 1", "outside a variable"),
        ("putInt((^n : int))", "where its variables lie"),
    ] {
        let end = program(body).run().unwrap().end;
        assert!(matches!(end, End::Undefined(_, what) if what.contains(reason)), "{body}: {end:?}");
    }
}

#[test]
fn shrinking_keeps_a_program_fair() {
    let draft = program("n = 66; a[0] = 1; a[1] = n; while n > 64 do { putChar((a[1] : char)); n = n - 1; }");
    let has_cause = |draft: &Draft| draft.text().contains("(a[");
    let small = shrink(draft, 1, || true, |drafts| Ok::<_, ()>(drafts.iter().position(has_cause))).unwrap();
    let run = small.run().unwrap();
    assert!(run.liberties.is_empty() && run.end == End::Exit(0), "{}", small.text());
    assert!(!small.text().contains("local") && !small.text().contains("putInt"), "{}", small.text());
}
