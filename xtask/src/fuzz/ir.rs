//! Generates IR text, for what PREV'22 cannot say: tuples as arguments and results, `Switch`, bytes, bit
//! operations and unsigned arithmetic. Its assumptions are all true.
//!
//! Every pointer is to [`CELLS`] cells of integers. Pointers are passed down but never returned or stored, so none
//! dangles. Loops count their rounds. A function calls only those before it, and itself with a smaller first cell.

use super::dice::{Dice, Generator, indent, only};

const CELLS: i64 = 8;
/// Roughly how many expressions a program may evaluate in any one call or loop.
const MOST_COST: u64 = 3000;
const MOST_DEPTH: i64 = 5;

const ARITHMETIC: &[&str] =
    &["Add", "Sub", "Mul", "And", "Or", "Xor", "Shl", "Shr", "Sar", "Add", "MulHigh", "UMulHigh"];
const DIVISIONS: &[&str] = &["Div", "Rem", "UDiv", "URem"];
const COMPARISONS: &[&str] = &[
    "Equal",
    "NotEqual",
    "LessThan",
    "LessEqual",
    "GreaterThan",
    "GreaterEqual",
    "ULessThan",
    "ULessEqual",
    "UGreaterThan",
    "UGreaterEqual",
];

#[derive(Clone, Copy, PartialEq)]
enum Cell {
    Int,
    Bool,
    Pointer,
}

#[derive(Clone, PartialEq)]
enum Type {
    One(Cell),
    Tuple(Vec<Cell>),
}

const NOTHING: Type = Type::Tuple(Vec::new());

impl Type {
    fn cells(&self) -> &[Cell] {
        match self {
            Type::One(cell) => std::slice::from_ref(cell),
            Type::Tuple(cells) => cells,
        }
    }

    fn text(&self) -> String {
        let name = |cell: &Cell| ["IntT", "BoolT", "(PointerT IntT)"][*cell as usize];
        match self {
            Type::One(cell) => name(cell).to_owned(),
            Type::Tuple(cells) => format!("(TupleT {})", cells.iter().map(name).collect::<Vec<_>>().join(" ")),
        }
    }
}

#[derive(Clone)]
struct Function {
    name: String,
    argument: Type,
    result: Type,
    cost: u64,
    is_recursive: bool,
}

struct Author<'a> {
    dice: &'a mut Dice,
    functions: Vec<Function>,
    argument: Type,
    named: Vec<(String, Cell)>,
    has_slot: bool,
    size: u32,
    /// How often the present place runs in one call of its function, at most.
    rounds: u64,
    cost: u64,
}

type Make<'a, T> = fn(&mut Author<'a>, T, u32) -> String;

/// A program and its input.
pub(super) fn generate(dice: &mut Dice) -> (String, String) {
    let input = dice.input();
    let (functions, named) = (Vec::new(), Vec::new());
    let mut author = Author { dice, functions, argument: NOTHING, named, has_slot: false, size: 0, rounds: 1, cost: 0 };
    let start: Vec<String> = (0..CELLS).map(|_| author.dice.integer().to_string()).collect();
    let mut text = format!("(Global set {CELLS} {})\n(Global zeroed {CELLS})\n", start.join(" "));
    text += &author
        .several("function", 3, |author| {
            let (name, argument, result) = (author.name("f"), author.any_type(true), author.any_type(false));
            author.function(name, argument, result)
        })
        .concat();
    text += &author.function("main".to_owned(), NOTHING, Type::One(Cell::Int));
    (indent(&text, '(', ')'), input)
}

impl Generator for Author<'_> {
    fn dice(&mut self) -> &mut Dice {
        self.dice
    }
}

/// Functions, steps and types.
impl Author<'_> {
    fn spend(&mut self, depth: u32) -> u32 {
        self.size += 1;
        self.cost += self.rounds;
        depth.saturating_sub(self.size / 150)
    }

    fn any_type(&mut self, with_pointers: bool) -> Type {
        let cell = |this: &mut Self| {
            this.dice.weighted(&[(6, Cell::Int), (2, Cell::Bool), (only(with_pointers, 2), Cell::Pointer)])
        };
        match self.dice.weighted(&[(6, 1), (8, 3), (1, 24)]) {
            1 => Type::One(cell(self)),
            most => Type::Tuple(self.several("cell", most, cell)),
        }
    }

    fn function(&mut self, name: String, argument: Type, result: Type) -> String {
        (self.argument, self.has_slot, self.cost) = (argument.clone(), self.dice.chance(50), 1);
        let (slot, start) = match self.has_slot {
            true => {
                (format!("(Slot own {CELLS})\n"), format!("(Runtime fill (Tuple (Slot own) (Int {CELLS}) (Int 7)))\n"))
            }
            false => Default::default(),
        };
        let is_recursive =
            matches!(&argument, Type::Tuple(cells) if cells.first() == Some(&Cell::Int)) && self.dice.chance(60);
        let body = match is_recursive {
            true => self.recursion(&name, &result),
            false => self.steps(&result, 4, if name == "main" { 8 } else { 3 }),
        };
        let heading = format!("(Function {name} {} {}", argument.text(), result.text());
        let text = format!("{heading}\n{slot}(Assume (InFunc {name}) (Do\n{start}{body})))\n");
        self.functions.push(Function { name, argument, result, cost: self.cost, is_recursive });
        text
    }

    /// A body that calls its function until the first cell of the argument is zero.
    fn recursion(&mut self, name: &str, result: &Type) -> String {
        self.rounds = MOST_DEPTH as u64;
        let (base, rest) = (self.steps(result, 1, 2), self.argument.cells()[1..].to_vec());
        let mut step =
            format!("(Call {name} (Concat Sequential (Single (Sub (Get (Arg) 0) (Int 1))) {}))", self.tuple(&rest, 2));
        match self.dice.below(3) {
            1 if *result == Type::One(Cell::Int) => {
                step = format!("({} {} {step})", self.dice.pick(ARITHMETIC), self.int(1))
            }
            2 => step = format!("(Let {step} {})", self.with_argument(result.clone(), |this| this.expr(result, 2))),
            _ => {}
        }
        self.rounds = 1;
        format!("(If (Equal (Get (Arg) 0) (Int 0))\n{base}\n{step})")
    }

    fn steps(&mut self, result: &Type, depth: u32, most: usize) -> String {
        let outer = self.named.len();
        let steps = self.several("step", most, |this| {
            if !this.dice.chance(50) {
                return this.effect(depth) + "\n";
            }
            let ty = this.any_type(true);
            let value = this.expr(&ty, depth);
            this.bind(ty.cells(), &value)
        });
        let shown = self.named[outer..].to_vec();
        let shown = shown.iter().filter(|_| self.dice.chance(60)).map(|(name, cell)| match cell {
            Cell::Pointer => format!("(Print (Read {name}))\n"),
            _ => format!("(Print {name})\n"),
        });
        let text = format!("(Do\n{}{}{})", steps.concat(), shown.collect::<String>(), self.expr(result, depth.min(2)));
        self.named.truncate(outer);
        text
    }

    fn bind(&mut self, cells: &[Cell], value: &str) -> String {
        let names: Vec<String> = cells.iter().map(|_| self.name("v")).collect();
        let step = format!("(Bind ({}) {value})\n", names.join(" "));
        self.named.extend(names.into_iter().zip(cells.iter().copied()));
        step
    }

    /// Reads and writes of cells and bytes that overlap at the start of one block.
    fn mixed_widths(&mut self) -> String {
        let pointer = self.cell(Cell::Pointer, 0);
        let accesses = self.several("access", 6, |this| {
            let (suffix, offset) =
                if this.dice.chance(50) { ("Byte", this.dice.between(0, 9)) } else { ("", this.dice.pick(&[0, 0, 8])) };
            let address = format!("(Offset block (Int {offset}))");
            match this.dice.chance(50) {
                true => format!("(Write{suffix} {address} {})\n", this.int(0)),
                false => format!("(Print (Read{suffix} {address}))\n"),
            }
        });
        format!("(Do (Bind block {pointer})\n{}(Empty))", accesses.concat())
    }

    fn effect(&mut self, depth: u32) -> String {
        self.part("effect", |this| {
            let depth = this.spend(depth);
            let make = this.dice.weighted::<Make<()>>(&[
                (4, |this, (), depth| format!("(Print {})", this.int(depth + 1))),
                (5, |this, (), depth| {
                    let (pointer, value) = (this.name("#"), this.name("#"));
                    let write = format!("(Write {pointer}={} {value}={})", this.address(1, depth), this.int(depth));
                    format!("(Do {write} (Assume (AfterWrite {pointer} {value}) (Empty)))")
                }),
                (2, |this, (), depth| format!("(WriteByte {} {})", this.byte_address(depth), this.int(depth))),
                (2, |this, (), depth| {
                    let ty = Type::Tuple(vec![Cell::Int, Cell::Bool, Cell::Int]);
                    format!(
                        "(Write (Cast {} (PointerT {})) {})",
                        this.address(3, depth),
                        ty.text(),
                        this.expr(&ty, depth)
                    )
                }),
                (1, |this, (), depth| {
                    format!("(Runtime fill (Tuple {} {} {}))", this.address(4, 0), this.count(), this.int(depth))
                }),
                (1, |this, (), _| {
                    format!("(Runtime copy (Tuple {} {} {}))", this.address(4, 0), this.address(4, 0), this.count())
                }),
                (3, |this, (), _| this.mixed_widths()),
                (1, |this, (), depth| format!("(Runtime put_char {})", this.int(depth))),
                (1, |this, (), depth| {
                    format!("(If (Equal {} (Int 5)) (Runtime exit {}) (Empty))", this.below(16, depth), this.int(0))
                }),
                (only(depth > 0, 10), |this, (), depth| this.control(&NOTHING, depth)),
            ]);
            make(this, (), depth.saturating_sub(1))
        })
    }
}

/// Expressions of any type.
impl Author<'_> {
    fn expr(&mut self, ty: &Type, depth: u32) -> String {
        match ty {
            Type::One(cell) => self.cell(*cell, depth),
            Type::Tuple(cells) => self.tuple(cells, depth),
        }
    }

    fn tuple(&mut self, cells: &[Cell], depth: u32) -> String {
        self.part("tuple", |this| {
            let (depth, ty) = (this.spend(depth), Type::Tuple(cells.to_vec()));
            let inner = depth.saturating_sub(1 + cells.len() as u32 / 6);
            match this.dice.weighted(&[
                (6, 0),
                (only(this.argument == ty, 2), 1),
                (only(depth > 0, 3), 2),
                (only(depth > 0, 5), 3),
            ]) {
                0 if cells.is_empty() && depth > 0 => this.effect(inner),
                0 => format!(
                    "(Tuple {})",
                    cells.iter().map(|&cell| this.cell(cell, inner)).collect::<Vec<_>>().join(" ")
                ),
                1 => "(Arg)".to_owned(),
                2 => {
                    let (left, right) = cells.split_at(this.dice.below(cells.len() + 1));
                    let left = this.tuple(left, inner);
                    // Either side of a parallel pair may run first, so one has only constants and names.
                    if this.dice.chance(30) && !right.contains(&Cell::Pointer) {
                        let leaves: Vec<String> = right.iter().map(|&cell| this.leaf(cell)).collect();
                        return format!("(Concat Parallel {left} (Tuple {}))", leaves.join(" "));
                    }
                    format!("(Concat Sequential {left} {})", this.tuple(right, inner))
                }
                _ => this.control(&ty, inner),
            }
        })
    }

    fn control(&mut self, ty: &Type, depth: u32) -> String {
        let make = self.dice.weighted::<Make<&Type>>(&[
            (5, Self::branch),
            (3, Self::switch),
            (3, Self::let_in),
            (only(self.rounds < 40, 5), Self::do_while),
            (5, Self::call),
            (3, |this, ty, depth| this.steps(ty, depth, 3)),
        ]);
        make(self, ty, depth)
    }

    fn branch(&mut self, ty: &Type, depth: u32) -> String {
        let (label, condition) = (self.name("#"), self.cell(Cell::Bool, depth + 1));
        let [yes, no] = [true, false].map(|way| format!("(Assume (InIf {way} {label}) {})", self.expr(ty, depth)));
        format!("(If {label}={condition}\n{yes}\n{no})")
    }

    fn switch(&mut self, ty: &Type, depth: u32) -> String {
        let (label, count, is_dense) = (self.name("#"), self.dice.between(1, 6), self.dice.chance(50));
        let (first, stride) =
            if is_dense { (0, 1) } else { (self.dice.integer(), self.dice.pick(&[1, -1, 3, 1 << 33])) };
        let can_miss = !is_dense || self.dice.chance(4);
        let index = self.below(count + i64::from(can_miss), depth);
        let mut arms = String::new();
        for case in (0..count).map(|step| first.wrapping_add(step * stride)) {
            let arm = format!("(Assume (InSwitch {case} {label}) {})", self.expr(ty, depth.saturating_sub(1)));
            arms += &if is_dense { format!("\n{arm}") } else { format!("\n({case} {arm})") };
        }
        if is_dense {
            return format!("(Switch {label}={index}{arms})");
        }
        let index = format!("(Add (Mul {index} (Int {stride})) (Int {first}))");
        format!("(Match {label}={index}{arms}\n(Assume (InDefault {label}) {}))", self.expr(ty, depth))
    }

    fn with_argument(&mut self, argument: Type, inside: impl FnOnce(&mut Self) -> String) -> String {
        let (outer, named) = (std::mem::replace(&mut self.argument, argument), self.named.len());
        let text = inside(self);
        self.argument = outer;
        self.named.truncate(named);
        text
    }

    fn let_in(&mut self, ty: &Type, depth: u32) -> String {
        let (label, mut argument) = (self.name("#"), self.any_type(true));
        let mut input = self.expr(&argument, depth);
        if let (Type::Tuple(old), Type::Tuple(added)) = (&self.argument, &mut argument)
            && self.dice.chance(50)
        {
            added.splice(..0, old.iter().copied());
            input = format!("(Concat Sequential (Arg) {input})");
        }
        let body = self.with_argument(argument, |this| this.expr(ty, depth));
        format!("(Let {label}={input}\n(Assume (InLet {label}) {body}))")
    }

    /// A loop that carries a counter and the cells of `ty`, which are its value.
    fn do_while(&mut self, ty: &Type, depth: u32) -> String {
        let (input, body, counter) = (self.name("#"), self.name("#"), self.name("v"));
        let carried = Type::Tuple(ty.cells().to_vec());
        let (first, rounds, stride) = (self.dice.integer(), self.dice.between(1, 9), self.dice.pick(&[1, 1, -1, 2, 8]));
        let (start, count) = (self.expr(&carried, depth.min(1)), self.below(rounds, 0));

        let test = self.dice.pick(if stride > 0 {
            &["NotEqual", "LessThan", "ULessThan"]
        } else {
            &["NotEqual", "GreaterThan", "UGreaterThan"]
        });
        // The first round runs even if the counter starts past its bound, which must not wrap for that.
        let least = if test != "NotEqual" && first.unsigned_abs() < 1 << 62 && !test.starts_with('U') { -1 } else { 1 };
        let bound = format!("(Add (Int {first}) (Mul (Add {count} (Int {least})) (Int {stride})))");
        self.rounds *= rounds as u64;
        let round = self.with_argument(Type::Tuple([&[Cell::Int], ty.cells()].concat()), |this| {
            let cells = this.argument.cells().to_vec();
            let names = this.bind(&cells, "(Arg)");
            let next = format!("(Bind {counter} (Add (Get (Arg) 0) (Int {stride})))");
            let rest = this.steps(&carried, depth, 2);
            format!(
                "(Do\n{names}{next}\n(Concat Sequential (Tuple ({test} {counter} {counter}.end) {counter}) {rest}))"
            )
        });
        self.rounds /= rounds as u64;
        let results: String = (1..=ty.cells().len()).map(|index| format!(" (Get (Arg) {index})")).collect();
        format!(
            "(Do (Bind {counter}.end {bound})\n(Let (DoWhile {input}=(Concat Sequential (Single (Int {first})) \
             {start})\n\
             (Assume (InLoop {input} {body}) {body}={round}))\n{}))",
            if matches!(ty, Type::One(_)) { results } else { format!("(Tuple{results})") }
        )
    }

    fn call(&mut self, ty: &Type, depth: u32) -> String {
        let affordable = self.functions.iter().filter(|function| function.cost * self.rounds <= MOST_COST);
        let Some(callee) = self.dice.recent(affordable) else { return self.expr(ty, depth) };
        self.cost += callee.cost * self.rounds;
        let argument = match callee.argument.cells() {
            [_, rest @ ..] if callee.is_recursive => {
                format!("(Concat Sequential (Single {}) {})", self.below(MOST_DEPTH, 0), self.tuple(rest, depth))
            }
            _ => self.expr(&callee.argument, depth),
        };
        let call = format!("(Call {} {argument})", callee.name);
        if callee.result == *ty {
            return call;
        }
        format!("(Let {call} {})", self.with_argument(callee.result, |this| this.expr(ty, depth)))
    }
}

/// Expressions of one cell.
impl Author<'_> {
    fn int(&mut self, depth: u32) -> String {
        self.cell(Cell::Int, depth)
    }

    fn cell(&mut self, cell: Cell, depth: u32) -> String {
        self.part(["int", "bool", "pointer"][cell as usize], |this| {
            let depth = this.spend(depth);
            let deep = |weight| only(depth > 0, weight);
            let (int, bool) = (u32::from(cell == Cell::Int), u32::from(cell == Cell::Bool));
            let make = this.dice.weighted::<Make<Cell>>(&[
                (10, |this, cell, _| this.leaf(cell)),
                (int, |_, _, _| "(Runtime get_int (Empty))".to_owned()),
                (only(cell == Cell::Pointer, 2), |_, _, _| format!("(Alloc (Int {CELLS}) IntT)")),
                (deep(5), |this, cell, depth| this.control(&Type::One(cell), depth)),
                (deep(2), |this, cell, depth| {
                    format!(
                        "(Select {} {} {})",
                        this.cell(Cell::Bool, depth),
                        this.cell(cell, depth),
                        this.cell(cell, depth)
                    )
                }),
                (deep(1), |this, cell, depth| format!("(Get {} 1)", this.tuple(&[Cell::Int, cell], depth))),
                (deep(16 * int), |this, _, depth| {
                    format!("({} {} {})", this.dice.pick(ARITHMETIC), this.int(depth), this.int(depth))
                }),
                (deep(5 * int), |this, _, depth| this.division(depth)),
                (deep(4 * int), |this, _, depth| format!("(Read {})", this.address(1, depth))),
                (deep(2 * int), |this, _, depth| format!("(ReadByte {})", this.byte_address(depth))),
                (deep(2 * int), |this, _, depth| format!("(Cast {} IntT)", this.cell(Cell::Bool, depth))),
                (deep(30 * bool), |this, _, depth| {
                    format!("({} {} {})", this.dice.pick(COMPARISONS), this.int(depth), this.int(depth))
                }),
                (deep(8 * bool), |this, cell, depth| {
                    format!(
                        "({} {} {})",
                        this.dice.pick(&["And", "Or", "Xor", "Equal"]),
                        this.cell(cell, depth),
                        this.cell(cell, depth)
                    )
                }),
                (deep(3 * bool), |this, cell, depth| format!("(Not {})", this.cell(cell, depth))),
                (deep(3 * bool), |this, _, depth| format!("(Cast {} BoolT)", this.int(depth))),
                (deep(bool), |this, _, depth| {
                    format!("(Get (Read (Cast {} (PointerT (TupleT IntT BoolT)))) 1)", this.address(2, depth))
                }),
            ]);
            make(this, cell, depth.saturating_sub(1))
        })
    }

    fn leaf(&mut self, cell: Cell) -> String {
        let positions: Vec<usize> =
            (0..self.argument.cells().len()).filter(|&at| self.argument.cells()[at] == cell).collect();
        match self.dice.below(4) {
            1 if self.argument == Type::One(cell) => format!("(Arg {})", self.argument.text()),
            1 if let Some(position) = self.dice.recent(positions.iter()) => format!("(Get (Arg) {position})"),
            1.. if let Some((name, _)) = self.dice.recent(self.named.iter().filter(|named| named.1 == cell)) => name,
            _ => match cell {
                Cell::Int => format!("(Int {})", self.dice.integer()),
                Cell::Bool => format!("(Bool {})", self.dice.chance(50)),
                Cell::Pointer if self.has_slot && self.dice.chance(50) => "(Slot own)".to_owned(),
                Cell::Pointer => self.dice.pick(&["(Global set)", "(Global zeroed)"]).to_owned(),
            },
        }
    }

    fn division(&mut self, depth: u32) -> String {
        let (operator, dividend) = (self.dice.pick(DIVISIONS), self.int(depth));
        let divisor = match self.dice.weighted(&[(20, 0), (8, 1), (1, 2)]) {
            0 => format!("(Int {})", Some(self.dice.integer()).filter(|&divisor| divisor != 0).unwrap_or(3)),
            1 => format!("(Or {} (Int 1))", self.int(depth)),
            _ => self.int(depth),
        };
        format!("({operator} {dividend} {divisor})")
    }

    /// An integer from 0 up to but not including `limit`.
    fn below(&mut self, limit: i64, depth: u32) -> String {
        match self.dice.chance(60) {
            true => format!("(URem {} (Int {limit}))", self.int(depth)),
            false => format!("(Int {})", self.dice.between(0, limit - 1)),
        }
    }

    /// A count for four cells, which may be negative.
    fn count(&mut self) -> String {
        format!("(Rem {} (Int 5))", self.int(0))
    }

    /// The address of `cells` cells within a block.
    fn address(&mut self, cells: i64, depth: u32) -> String {
        // Accesses meet more often if most are to the first cells.
        let starts = self.dice.pick(&[1, 2, CELLS - cells + 1]);
        format!("(Offset {} (Shl {} (Int 3)))", self.cell(Cell::Pointer, depth), self.below(starts, depth))
    }

    fn byte_address(&mut self, depth: u32) -> String {
        let bytes = self.dice.pick(&[10, 8 * CELLS]);
        format!("(Offset {} {})", self.cell(Cell::Pointer, depth), self.below(bytes, depth))
    }
}
