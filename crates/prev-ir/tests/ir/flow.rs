//! The dataflow form: its listing, its verifier, its drawing and the way back to expressions.

use prev_ir::flow::{Assumption, Op, Region};
use prev_ir::{Argument, Dataflow, Interpreter};

use crate::{EVERY_FORM, read, through_dataflow};

const HALVE: &str = "
(Global last 1)
(Function halve IntT IntT
  (DoWhile (Arg) (Do
    (Bind half (Div (Int 100) (Arg)))
    (If (LessThan half (Int 9)) (Write (Global last) half) (Empty))
    (Tuple (Cast half BoolT) (Add (Mul half (Int 3)) (Int 1))))))";

fn flow(text: &str) -> Dataflow {
    Dataflow::from_program(&read(text)).unwrap()
}

#[test]
fn the_listing_has_an_instruction_a_line() {
    let expected = "\
global @last[1]
fn halve(v0):
  v1 = loop v0
    InLoop(v2):
      guard v2 else divide_by_zero()
      v3 = div 100, v2
      v4 = lt v3, 9
      if v4
        InIf true:
          store @last, v3
        InIf false:
      v5 = ne v3, 0
      v6 = mul v3, 3
      v7 = add v6, 1
      repeat if v5 with v7
  return v1
";
    assert_eq!(flow(HALVE).to_string(), expected);
}

#[test]
fn the_text_has_every_assumption_in_place() {
    let expected = "\
(Global last 1)

(Function halve IntT IntT
  (Assume (InFunc halve) (Do
    (Bind v0 (Arg))
    (DoWhile v0
      (Assume (InLoop v0 #1) #1=(Do
        (Bind v1 (Arg))
        (Bind v2 (Div (Int 100) v1))
        (Bind v3 (LessThan v2 (Int 9)))
        (If v3
          (Assume (InIf true v3) (Do
            (Write (Global last) v2)
            (Assume (AfterWrite (Global last) v2))
            (Empty)))
          (Assume (InIf false v3) (Empty)))
        (Tuple (NotEqual v2 (Int 0)) (Add (Mul v2 (Int 3)) (Int 1)))))))))
";
    assert_eq!(through_dataflow(&read(HALVE)), expected);
}

#[test]
fn the_dataflow_form_comes_back_from_its_text_unchanged() {
    for text in [HALVE, EVERY_FORM] {
        assert_eq!(flow(&through_dataflow(&read(text))).to_string(), flow(text).to_string());
    }
}

#[test]
fn only_the_low_byte_of_a_boolean_from_c_counts() {
    let program = flow("(Function f BoolT IntT (Cast (Arg) IntT)) (Export f)").to_program();
    let call = |word| Interpreter::new(&program).unwrap().call("f", &mut [Argument::Word(word)]).unwrap();
    assert_eq!([0x100, 0x101].map(call), [0, 1]);
}

#[test]
fn the_verifier_finds_each_kind_of_damage() {
    type Damage = fn(&mut Region);
    let verdict = |damage: Damage| {
        let mut flow = flow(HALVE);
        damage(&mut flow.functions.values_mut().next().unwrap().body.insts[0].regions[0]);
        flow.verify().map_or_else(|error| error.to_string(), |()| "sound".to_owned())
    };
    let damages: [(Damage, &str); 8] = [
        (|_| {}, "sound"),
        (|round| round.insts.swap(1, 2), "used before it is defined"),
        (|round| round.insts.push(round.insts[1].clone()), "defined twice"),
        (|round| _ = round.yields.pop(), "1 yields where 2 are needed"),
        (|round| round.insts[1].op = Op::Select, "2 operands where 3 are needed"),
        (|round| round.insts[3].regions.swap(0, 1), "wrong assumptions"),
        (|round| round.assumption = Assumption::InFunc, "wrong assumptions"),
        (
            |round| {
                let moved = round.insts.remove(4);
                round.insts[3].regions[0].insts.push(moved);
            },
            "used outside the region",
        ),
    ];
    for (damage, expected) in damages {
        assert!(verdict(damage).contains(expected), "{}", verdict(damage));
    }
}

#[test]
fn the_drawing_nests_a_box_for_each_region() {
    let (mut depth, mut boxes) = (0, Vec::new());
    for line in flow(HALVE).to_dot().lines() {
        if line.starts_with("subgraph") {
            boxes.push(format!("{depth} {}", line.split('"').nth(1).unwrap()));
        }
        depth += line.matches('{').count();
        depth -= line.matches('}').count();
    }
    assert_eq!(boxes, ["1 InFunc halve", "2 InLoop v0", "3 InIf true v3", "3 InIf false v3"]);
    assert_eq!(depth, 0);
}

#[test]
fn deep_regions_can_be_shown_for_debugging() {
    const DEPTH: usize = 3000;
    let (open, close) = ("(If (LessThan (Runtime get_char (Empty)) (Int 0)) ", " (Int 1))");
    let deep = flow(&format!("{}(Int 0){}", open.repeat(DEPTH), close.repeat(DEPTH)));
    assert_eq!(format!("{deep:?}").matches("get_char").count(), DEPTH);
}

#[test]
fn hints_and_promises_survive_the_text() {
    let text = "(Function main (TupleT) (TupleT) (PlainFrame 4) (Slot s 1 SetFirst) (Slot t 1)
        (If (Equal (Runtime get_int Empty) (Int 0)) (Print (Int 1)) (Assume (Rare) (Print (Int 2)))))";
    let again = flow(&through_dataflow(&read(text)));
    let main = again.functions.values().next().unwrap();
    assert_eq!(main.plain_frame, Some(4));
    assert_eq!(main.slots.values().map(|slot| slot.is_set_first).collect::<Vec<_>>(), [true, false]);
    let branch = main.body.insts.last().unwrap();
    assert_eq!([branch.regions[0].rare, branch.regions[1].rare], [false, true]);
    for (right, wrong) in [("Frame 4", "Frame 0"), ("SetFirst", "SetLast"), ("(Rare)", "(Rare 1)")] {
        assert!(crate::try_read(text.replace(right, wrong)).is_err(), "{wrong}");
    }
}

#[test]
fn the_interpreter_checks_that_a_lossless_store_is_one() {
    let text = "(Global g 1) (WriteByte (Global g) (Runtime get_int Empty))";
    let mut marked = flow(text);
    let main = marked.functions.values_mut().next().unwrap();
    main.body.walk_mut(&mut |inst| inst.is_lossless = matches!(inst.op, Op::Store(_)));
    let program = read(&marked.to_program().to_text().unwrap());
    assert_eq!(crate::behaviour(&program, "255"), "");
    assert!(crate::behaviour(&program, "256").contains("InRange"));
}
