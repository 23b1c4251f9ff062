//! Reads the body of one function.

use std::num::NonZeroU64;

use prev_source::internal::deep;
use rustc_hash::FxHashMap;

use super::OPERATORS;
use super::form::{Form, Reading, Table, count, integer, number, read_name, stem};
use super::read::Reader;
use super::sexp::Datum;
use crate::error::Mistake;
use crate::expr::{Node, Step};
use crate::shared::Width;
use crate::{Assumption, Expr, FuncId, Order, Runtime, SlotId};

/// Every constructor but the operators, with its operands.
const CONSTRUCTORS: &[(&str, &str)] = &[
    ("Arg", "[type]"),
    ("Int", "integer"),
    ("Num", "integer"),
    ("Bool", "true|false"),
    ("Empty", ""),
    ("Not", "operand"),
    ("Select", "condition yes no"),
    ("Cast", "operand type"),
    ("Offset", "pointer bytes"),
    ("Slot", "name"),
    ("Global", "name"),
    ("Read", "pointer"),
    ("Load", "pointer"),
    ("ReadByte", "pointer"),
    ("ReadI8", "pointer"),
    ("ReadU16", "pointer"),
    ("ReadI16", "pointer"),
    ("ReadU32", "pointer"),
    ("ReadI32", "pointer"),
    ("Peek", "pointer"),
    ("PeekByte", "pointer"),
    ("PeekI8", "pointer"),
    ("PeekU16", "pointer"),
    ("PeekI16", "pointer"),
    ("PeekU32", "pointer"),
    ("PeekI32", "pointer"),
    ("Write", "pointer value"),
    ("Store", "pointer value"),
    ("WriteByte", "pointer value"),
    ("WriteI8", "pointer value"),
    ("WriteU16", "pointer value"),
    ("WriteI16", "pointer value"),
    ("WriteU32", "pointer value"),
    ("WriteI32", "pointer value"),
    ("Alloc", "count type"),
    ("Print", "value"),
    ("Get", "tuple index"),
    ("Single", "element"),
    ("Tuple", "element..."),
    ("Concat", "Sequential|Parallel tuple tuple"),
    ("Call", "function argument"),
    ("Runtime", "function arguments"),
    ("If", "condition yes no"),
    ("Switch", "index branch..."),
    ("Match", "index (integer branch)... default"),
    ("Let", "input body"),
    ("DoWhile", "input body"),
    ("Do", "step... result"),
    ("Assume", "assumption body"),
    ("Context", "assumption body"),
];

const ASSUMPTIONS: &[(&str, &str)] = &[
    ("InLet", "input"),
    ("InLoop", "input body"),
    ("InFunc", "function"),
    ("InSwitch", "integer index"),
    ("InDefault", "index"),
    ("InIf", "true|false condition"),
    ("AfterWrite", "pointer value"),
    ("InRange", "least greatest value"),
    ("Independent", "iterations"),
    ("Rare", ""),
];

fn constructors() -> impl Iterator<Item = (&'static str, &'static str)> + Clone {
    OPERATORS.iter().map(|&(name, _)| (name, "left right")).chain(CONSTRUCTORS.iter().copied())
}

pub(super) fn is_constructor(word: &str) -> bool {
    constructors().any(|(name, _)| name == word)
}

/// The mistake in a form that no rule has read: its operands, or else its head.
fn unreadable<T>(
    form: &Form,
    wanted: &'static str,
    known: impl Iterator<Item = (&'static str, &'static str)> + Clone,
) -> Reading<T> {
    match known.clone().find(|(name, _)| *name == form.head) {
        Some((_, operands)) => form.misused(operands),
        None => form.unknown(wanted, known.map(|(name, _)| name)),
    }
}

pub(super) struct BodyReader<'r, 'a> {
    reader: &'r mut Reader<'a>,
    function: FuncId,
    slots: Table<'a, SlotId>,
    labels: Table<'a, Expr>,
    names: FxHashMap<&'a str, u32>,
    /// What each name that is in scope meant before it was bound.
    hidden: Vec<(&'a str, Option<u32>)>,
}

impl<'r, 'a> BodyReader<'r, 'a> {
    pub(super) fn new(reader: &'r mut Reader<'a>, function: FuncId, declarations: &[Datum<'a>]) -> Reading<Self> {
        const WANTED: &str = "`(Slot name cells)`, since a function has only one body";
        let mut slots = Table::new("slot");
        for &declaration in declarations {
            let form = Form::list(declaration, WANTED)?;
            match (form.head, form.operands.as_slice()) {
                ("Slot", &[name, cells, ref promise @ ..]) if promise.len() <= 1 => {
                    let slot = reader.program.at(name.span()).declare_slot(function, &stem(name)?, count(cells)?);
                    slots.declare(name, slot)?;
                    if let &[promise] = promise {
                        reader.program.functions[function].slots[slot].is_set_first =
                            keyword(promise, "`SetFirst`", |word| (word == "SetFirst").then_some(true))?;
                    }
                }
                ("PlainFrame", &[cells]) => {
                    let cells: NonZeroU64 = number(cells, "a count of cells above zero")?;
                    reader.program.functions[function].plain_frame = Some(cells.get());
                }
                _ => return Err(Mistake::Expected(WANTED).at(declaration.span())),
            }
        }
        let (labels, names, hidden) = (Table::new("label"), FxHashMap::default(), Vec::new());
        Ok(BodyReader { reader, function, slots, labels, names, hidden })
    }

    /// Reads an expression. One that cannot be read is noted and stands as `Empty`, so that its neighbours are read.
    pub(super) fn expr(&mut self, datum: Datum<'a>) -> Expr {
        let outcome = (!self.reader.has_given_up()).then(|| deep(|| self.try_expr(datum)));
        outcome.and_then(|outcome| self.reader.note(outcome)).unwrap_or_else(|| self.reader.program.empty())
    }

    fn try_expr(&mut self, datum: Datum<'a>) -> Reading<Expr> {
        if let Some(label) = datum.label() {
            let expr = self.expr(datum.items().next().expect("a label owns one datum"));
            return self.labels.insert(label, datum.span(), expr).map(|()| expr);
        }
        let node = match datum.word() {
            Some(word) if word.starts_with('#') => return self.labels.find(datum),
            Some(word) => self.word(word).map_err(|mistake| mistake.at(datum.span()))?,
            None => {
                let form = Form::list(datum, "an expression, such as `(Int 1)`")?;
                if form.head == "Tuple" {
                    let elements: Vec<Expr> = form.operands.iter().map(|&element| self.expr(element)).collect();
                    return Ok(self.reader.program.at(datum.span()).tuple(&elements));
                }
                self.node(&form)?
            }
        };
        Ok(self.reader.program.at(datum.span()).add(node))
    }

    fn word(&self, word: &str) -> Result<Node, Mistake> {
        match (self.names.get(word), word) {
            (Some(&name), _) => Ok(Node::Name(name)),
            (None, "Arg") => Ok(Node::Arg(None)),
            (None, "Empty") => Ok(Node::Empty),
            (None, "true" | "false") => Err(Mistake::Expected("an expression; a boolean is written `(Bool true)`")),
            _ if word.parse::<i128>().is_ok() => Err(Mistake::Expected("an expression; a number is written `(Int 1)`")),
            _ => Err(Mistake::Undeclared { kind: "value", name: word.to_owned() }),
        }
    }

    fn node(&mut self, form: &Form<'a>) -> Reading<Node> {
        Ok(match (form.head, form.operands.as_slice()) {
            ("Arg", []) => Node::Arg(None),
            ("Arg", &[ty]) => Node::Arg(Some(self.reader.ty(ty)?)),
            ("Int" | "Num", &[value]) => Node::Int(integer(value)?),
            ("Bool", &[value]) => Node::Bool(truth(value)?),
            ("Empty", []) => Node::Empty,
            ("Not", &[operand]) => Node::Not(self.expr(operand)),
            ("Select", &[condition, yes, no]) => Node::Select(self.expr(condition), self.expr(yes), self.expr(no)),
            ("Cast", &[operand, ty]) => Node::Cast(self.expr(operand), self.reader.ty(ty)?),
            ("Offset", &[pointer, bytes]) => Node::Offset(self.expr(pointer), self.expr(bytes)),
            ("Slot", &[name]) => Node::Slot(self.slots.find(name)?),
            ("Global", &[name]) => Node::Global(self.reader.globals.find(name)?),
            (head, &[pointer]) if let Some(width) = width_after("Peek", head) => Node::Peek(width, self.expr(pointer)),
            ("Load", &[pointer]) => Node::Read(Width::Cell, self.expr(pointer)),
            (head, &[pointer]) if let Some(width) = width_after("Read", head) => Node::Read(width, self.expr(pointer)),
            ("Store", &[pointer, value]) => Node::Write(Width::Cell, self.expr(pointer), self.expr(value)),
            (head, &[pointer, value]) if let Some(width) = width_after("Write", head) => {
                Node::Write(width, self.expr(pointer), self.expr(value))
            }
            ("Alloc", &[count, ty]) => Node::Alloc(self.expr(count), self.reader.ty(ty)?),
            ("Print", &[value]) => Node::Print(self.expr(value)),
            ("Get", &[tuple, index]) => Node::Get(self.expr(tuple), number(index, "an index, counted from 0")?),
            ("Single", &[element]) => Node::Single(self.expr(element)),
            ("Concat", &[first, left, right]) => Node::Concat(order(first)?, self.expr(left), self.expr(right)),
            ("Call", &[function, argument]) => Node::Call(self.reader.functions.find(function)?, self.expr(argument)),
            ("Runtime", &[function, arguments]) => Node::Runtime(runtime(function)?, self.expr(arguments)),
            ("If", &[condition, yes, no]) => Node::If(self.expr(condition), self.expr(yes), self.expr(no)),
            ("Switch", &[index, ref branches @ ..]) => {
                Node::Switch(self.expr(index), branches.iter().map(|&branch| self.expr(branch)).collect())
            }
            ("Match", &[index, ref cases @ .., default]) => {
                let index = self.expr(index);
                let cases = cases.iter().map(|&case| self.case(case)).collect::<Reading<_>>()?;
                Node::Match(index, cases, self.expr(default))
            }
            ("Let", &[input, body]) => Node::Let(self.expr(input), self.expr(body)),
            ("DoWhile", &[input, body]) => Node::DoWhile(self.expr(input), self.expr(body)),
            ("Do", &[ref steps @ .., result]) => self.steps(steps, result),
            ("Assume" | "Context", &[assumption, body]) => self.assume(assumption, Some(body))?,
            ("Bind", _) => {
                return Err(Mistake::Expected("an expression; `Bind` is a step of a `Do`").at(form.head_span));
            }
            (head, operands) => match (OPERATORS.iter().find(|(name, _)| *name == head), operands) {
                (Some(&(_, op)), &[left, right]) => Node::Binary(op, self.expr(left), self.expr(right)),
                _ => return unreadable(form, "an expression", constructors()),
            },
        })
    }

    fn case(&mut self, datum: Datum<'a>) -> Reading<(i64, Expr)> {
        match datum.items().collect::<Vec<_>>()[..] {
            [index, branch] => Ok((integer(index)?, self.expr(branch))),
            _ => Err(Mistake::Expected("a case, `(integer branch)`").at(datum.span())),
        }
    }

    fn steps(&mut self, data: &[Datum<'a>], result: Datum<'a>) -> Node {
        let outer = self.hidden.len();
        let mut steps = Vec::with_capacity(data.len());
        for &datum in data {
            let step = self.step(datum);
            steps.extend(self.reader.note(step));
        }
        let result = self.expr(result);
        for (name, meaning) in self.hidden.drain(outer..).rev() {
            match meaning {
                Some(meaning) => self.names.insert(name, meaning),
                None => self.names.remove(name),
            };
        }
        Node::Do(steps.into(), result)
    }

    fn step(&mut self, datum: Datum<'a>) -> Reading<Step> {
        let Ok(form) = Form::list(datum, "a step") else { return Ok(Step { names: 0..0, value: self.expr(datum) }) };
        let value = match (form.head, form.operands.as_slice()) {
            ("Bind", &[names, value]) => return self.bind(names, value),
            ("Bind", _) => return form.misused("name|(name...) value"),
            ("Assume" | "Context", &[assumption]) => {
                let node = self.assume(assumption, None)?;
                self.reader.program.at(datum.span()).add(node)
            }
            _ => self.expr(datum),
        };
        Ok(Step { names: 0..0, value })
    }

    fn bind(&mut self, names: Datum<'a>, value: Datum<'a>) -> Reading<Step> {
        let value = self.expr(value);
        let names: Vec<Datum> = if names.is_list() { names.items().collect() } else { vec![names] };
        let next = &mut self.reader.program.functions[self.function].names;
        let first = *next;
        for name in names {
            let name = read_name(name)?;
            self.hidden.push((name, self.names.insert(name, *next)));
            *next += 1;
        }
        Ok(Step { names: first..*next, value })
    }

    /// The operand of an assumption may be the label of the body that follows, as that of `InLoop` usually is.
    fn assume(&mut self, assumption: Datum<'a>, body: Option<Datum<'a>>) -> Reading<Node> {
        let form = Form::list(assumption, "an assumption, such as `(InFunc main)`")?;
        let (constant, operands) = match (form.head, form.operands.as_slice()) {
            ("InFunc" | "Independent", &[constant]) => (Some(constant), &[][..]),
            ("InSwitch" | "InIf", &[constant, ref operands @ ..]) if operands.len() == 1 => (Some(constant), operands),
            ("InRange", [_, _, operands @ ..]) if operands.len() == 1 => (None, operands),
            ("Rare", []) => (None, &[][..]),
            ("InLet" | "InDefault", operands @ [_]) | ("InLoop" | "AfterWrite", operands @ [_, _]) => (None, operands),
            _ => return unreadable(&form, "an assumption", ASSUMPTIONS.iter().copied()),
        };
        let is_body = |operand: Datum| operand.word().is_some() && operand.word() == body.and_then(Datum::label);
        let operands: Vec<Option<Expr>> =
            operands.iter().map(|&operand| (!is_body(operand)).then(|| self.expr(operand))).collect();
        let body = match body {
            Some(body) => self.expr(body),
            None => self.reader.program.empty(),
        };
        let operand = |index: usize| operands[index].unwrap_or(body);
        let assumption = match (form.head, constant) {
            ("InFunc", Some(function)) => Assumption::InFunc(self.reader.functions.find(function)?),
            ("InSwitch", Some(case)) => Assumption::InSwitch(integer(case)?, operand(0)),
            ("InIf", Some(branch)) => Assumption::InIf(truth(branch)?, operand(0)),
            ("InRange", _) => Assumption::InRange(operand(0), integer(form.operands[0])?, integer(form.operands[1])?),
            ("Independent", Some(iterations)) => Assumption::Independent(number(iterations, "a number of iterations")?),
            ("Rare", _) => Assumption::Rare,
            ("InLet", _) => Assumption::InLet(operand(0)),
            ("InDefault", _) => Assumption::InDefault(operand(0)),
            ("InLoop", _) => Assumption::InLoop(operand(0), operand(1)),
            _ => Assumption::AfterWrite(operand(0), operand(1)),
        };
        Ok(Node::Assume(assumption, body))
    }
}

/// The width that a constructor such as `ReadByte` names.
fn width_after(verb: &str, head: &str) -> Option<Width> {
    let name = head.strip_prefix(verb)?;
    Width::ALL.into_iter().find(|width| width.name() == name)
}

fn keyword<T>(datum: Datum, wanted: &'static str, meaning: impl Fn(&str) -> Option<T>) -> Reading<T> {
    let form = Form::list_or_word(datum, wanted)?;
    meaning(form.head).filter(|_| form.operands.is_empty()).ok_or_else(|| Mistake::Expected(wanted).at(datum.span()))
}

fn truth(datum: Datum) -> Reading<bool> {
    keyword(datum, "`true` or `false`", |word| match word {
        "true" | "True" | "⊤" => Some(true),
        "false" | "False" | "⊥" => Some(false),
        _ => None,
    })
}

fn order(datum: Datum) -> Reading<Order> {
    keyword(datum, "`Sequential` or `Parallel`", |word| match word {
        "Sequential" => Some(Order::Sequential),
        "Parallel" => Some(Order::Parallel),
        _ => None,
    })
}

fn runtime(datum: Datum) -> Reading<Runtime> {
    let wanted = "a function of the runtime, such as `put_int`";
    keyword(datum, wanted, |word| Runtime::ALL.iter().copied().find(|function| function.name() == word))
}
