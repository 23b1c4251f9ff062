//! Reads the declarations and types of a file. Functions and globals may be used before they are declared.

use prev_source::internal::deep;

use super::MAIN;
use super::form::{Form, Reading, Table, count, integer, read_name, stem};
use super::read_expr::{BodyReader, is_constructor};
use super::sexp::{Datum, Forest};
use crate::error::{Mistake, Problem};
use crate::shared::Linkage;
use crate::{FuncId, GlobalId, Program, Type};

/// More than anyone reads, and few enough that a file of nothing but mistakes is refused quickly.
const MOST_PROBLEMS: usize = 1000;

const DECLARATIONS: &[&str] = &["Function", "External", "Export", "Global", "ConstantTime", "PlainAddresses"];

pub(super) fn read(forest: &Forest) -> Result<Program, Vec<Problem>> {
    let mut reader = Reader {
        program: Program::new(),
        functions: Table::new("function"),
        globals: Table::new("global"),
        problems: Vec::new(),
    };
    let mut rests = Vec::new();
    for root in forest.roots() {
        if reader.has_given_up() {
            return Err(reader.problems);
        }
        let declared = reader.declare(root);
        rests.extend(reader.note(declared).flatten());
    }
    // A declaration that could not be read would make every use of its name a further mistake.
    if reader.problems.is_empty() {
        for rest in rests {
            let outcome = reader.finish(rest);
            reader.note(outcome);
        }
    }
    if let Some(main) = reader.functions.get(MAIN) {
        reader.program.set_entry(main);
    }
    if reader.problems.is_empty() { Ok(reader.program) } else { Err(reader.problems) }
}

pub(super) struct Reader<'a> {
    pub(super) program: Program,
    pub(super) functions: Table<'a, FuncId>,
    pub(super) globals: Table<'a, GlobalId>,
    problems: Vec<Problem>,
}

/// What is left of a declaration until all names are known.
enum Rest<'a> {
    Function(FuncId, Vec<Datum<'a>>, Datum<'a>),
    /// An expression outside any function, which stands for a `main` that evaluates it.
    Script(FuncId, Datum<'a>),
    Export(Form<'a>),
}

impl<'a> Reader<'a> {
    /// Records a failure, so that reading can go on.
    pub(super) fn note<T>(&mut self, outcome: Reading<T>) -> Option<T> {
        match outcome {
            Ok(value) => return Some(value),
            Err(problem) if !self.has_given_up() => self.problems.push(problem),
            Err(_) => {}
        }
        None
    }

    pub(super) fn has_given_up(&self) -> bool {
        self.problems.len() >= MOST_PROBLEMS
    }

    fn declare(&mut self, datum: Datum<'a>) -> Reading<Option<Rest<'a>>> {
        let form = Form::list(datum, "a declaration, such as `(Function ...)`")?;
        self.program.at(form.head_span);
        match (form.head, form.operands.as_slice()) {
            ("Function", &[name, argument, result, ref slots @ .., body]) => {
                let (argument, result) = (self.ty(argument)?, self.ty(result)?);
                let function = self.program.at(name.span()).declare(&stem(name)?, argument, result);
                self.functions.declare(name, function)?;
                return Ok(Some(Rest::Function(function, slots.to_vec(), body)));
            }
            ("External", &[name, argument, result, ref symbol @ ..]) if symbol.len() <= 1 => {
                let (argument, result) = (self.ty(argument)?, self.ty(result)?);
                let symbol = read_name(*symbol.first().unwrap_or(&name))?;
                let function = self.program.at(name.span()).declare_external(symbol, argument, result);
                self.functions.declare(name, function)?;
            }
            ("Global", &[name, cells, ref start @ ..]) => {
                let start = start.iter().map(|&value| integer(value)).collect::<Reading<Vec<i64>>>()?;
                let global = self.program.at(name.span()).declare_global(&stem(name)?, count(cells)?, &start);
                self.globals.declare(name, global)?;
            }
            ("Export", [_] | [_, _]) => return Ok(Some(Rest::Export(form))),
            ("ConstantTime", []) => self.program.require_constant_time(),
            ("PlainAddresses", []) => self.program.promise_plain_addresses(),
            ("Function", _) => return form.misused("name argument-type result-type slot... body"),
            ("External", _) => return form.misused("name argument-type result-type [symbol]"),
            ("Global", _) => return form.misused("name cells start-value..."),
            ("Export", _) => return form.misused("name [symbol]"),
            ("ConstantTime" | "PlainAddresses", _) => return form.misused(""),
            (head, _) if is_constructor(head) => {
                let main = self.program.declare(MAIN, Type::EMPTY, Type::EMPTY);
                self.functions.insert(MAIN, form.head_span, main)?;
                return Ok(Some(Rest::Script(main, datum)));
            }
            _ => return form.unknown("a declaration", DECLARATIONS.iter().copied()),
        }
        Ok(None)
    }

    fn finish(&mut self, rest: Rest<'a>) -> Reading<()> {
        match rest {
            Rest::Function(function, slots, body) => {
                let body = BodyReader::new(self, function, &slots)?.expr(body);
                self.program.define(function, body);
            }
            Rest::Script(main, body) => {
                let value = BodyReader::new(self, main, &[])?.expr(body);
                let body = self.program.discard(value);
                self.program.define(main, body);
            }
            Rest::Export(Form { operands, .. }) => {
                let function = self.functions.find(operands[0])?;
                if self.program.functions[function].linkage != Linkage::Local {
                    return Err(Mistake::Declaration("this function already has a symbol").at(operands[0].span()));
                }
                self.program.export_as(function, read_name(operands[operands.len() - 1])?);
            }
        }
        Ok(())
    }

    pub(super) fn ty(&mut self, datum: Datum<'a>) -> Reading<Type> {
        let form = Form::list_or_word(datum, "a type")?;
        match (form.head, form.operands.as_slice()) {
            ("IntT", []) => Ok(Type::INT),
            ("BoolT", []) => Ok(Type::BOOL),
            ("PointerT", &[target]) => deep(|| self.ty(target)).map(|target| self.program.pointer_type(target)),
            ("TupleT", elements) => {
                let element = |&datum: &Datum<'a>| match deep(|| self.ty(datum))? {
                    ty if self.program.types.is_tuple(ty) => Err(Mistake::NestedTuple.at(datum.span())),
                    ty => Ok(ty),
                };
                let elements = elements.iter().map(element).collect::<Reading<Vec<Type>>>()?;
                Ok(self.program.tuple_type(&elements))
            }
            ("IntT" | "BoolT", _) => form.misused(""),
            ("PointerT", _) => form.misused("type"),
            _ => form.unknown("a type", ["IntT", "BoolT", "PointerT", "TupleT"].into_iter()),
        }
    }
}
