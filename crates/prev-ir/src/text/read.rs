//! Reads the declarations and types of a file. Functions and globals may be used before they are declared.

use prev_source::Span;
use prev_source::internal::{deep, most_similar};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::MAIN;
use super::read_expr::{BodyReader, is_constructor};
use super::sexp::{Datum, Forest};
use crate::error::{Mistake, Problem};
use crate::naming::identifier;
use crate::{FuncId, GlobalId, Program, Type};

/// More than anyone reads, and few enough that a file of nothing but mistakes is refused quickly.
const MOST_PROBLEMS: usize = 1000;

const DECLARATIONS: &[&str] = &["Function", "External", "Export", "Global", "ConstantTime"];

pub(super) type Reading<T> = Result<T, Problem>;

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
        outcome.map_err(|problem| self.problems.extend((!self.has_given_up()).then_some(problem))).ok()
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
            ("Function", _) => return form.misused("name argument-type result-type slot... body"),
            ("External", _) => return form.misused("name argument-type result-type [symbol]"),
            ("Global", _) => return form.misused("name cells start-value..."),
            ("Export", _) => return form.misused("name [symbol]"),
            ("ConstantTime", _) => return form.misused(""),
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
                let nothing = self.program.empty();
                let body = self.program.let_in(value, nothing);
                self.program.define(main, body);
            }
            Rest::Export(Form { operands, .. }) => {
                let function = self.functions.find(operands[0])?;
                if self.program.functions[function].linkage != crate::flow::Linkage::Local {
                    return Err(Mistake::Declaration("this function already has a symbol").at(operands[0].span()));
                }
                self.program.functions[function].name = read_name(operands[operands.len() - 1])?.to_owned();
                self.program.export(function);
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

/// A constructor with its operands.
pub(super) struct Form<'a> {
    pub(super) head: &'a str,
    pub(super) head_span: Span,
    pub(super) operands: SmallVec<[Datum<'a>; 3]>,
}

impl<'a> Form<'a> {
    pub(super) fn list(datum: Datum<'a>, wanted: &'static str) -> Reading<Form<'a>> {
        let mut items = datum.items();
        match items.next().and_then(|first| Some((first.word()?, first.span()))) {
            Some((head, head_span)) if datum.is_list() => Ok(Form { head, head_span, operands: items.collect() }),
            _ => Err(Mistake::Expected(wanted).at(datum.span())),
        }
    }

    /// A constructor without operands needs no parentheses.
    pub(super) fn list_or_word(datum: Datum<'a>, wanted: &'static str) -> Reading<Form<'a>> {
        match datum.word() {
            Some(head) => Ok(Form { head, head_span: datum.span(), operands: SmallVec::new() }),
            None => Form::list(datum, wanted),
        }
    }

    pub(super) fn misused<T>(&self, operands: &'static str) -> Reading<T> {
        Err(Mistake::Operands { head: self.head.to_owned(), operands }.at(self.head_span))
    }

    pub(super) fn unknown<T>(&self, wanted: &'static str, known: impl Iterator<Item = &'static str>) -> Reading<T> {
        let word: String = self.head.chars().take(40).collect();
        let nearest = most_similar(&word, known, |name| name);
        Err(Mistake::Unknown { word, wanted, nearest }.at(self.head_span))
    }
}

/// The declared names of one kind.
pub(super) struct Table<'a, T> {
    kind: &'static str,
    entries: FxHashMap<&'a str, (T, Span)>,
}

impl<'a, T: Copy> Table<'a, T> {
    pub(super) fn new(kind: &'static str) -> Self {
        Table { kind, entries: FxHashMap::default() }
    }

    pub(super) fn declare(&mut self, name: Datum<'a>, meaning: T) -> Reading<()> {
        self.insert(read_name(name)?, name.span(), meaning)
    }

    pub(super) fn insert(&mut self, name: &'a str, span: Span, meaning: T) -> Reading<()> {
        match *self.entries.entry(name).or_insert((meaning, span)) {
            (_, first) if first == span => Ok(()),
            (_, first) => Err(Mistake::Redeclared { name: name.to_owned(), first }.at(span)),
        }
    }

    pub(super) fn get(&self, name: &str) -> Option<T> {
        self.entries.get(name).map(|entry| entry.0)
    }

    pub(super) fn find(&self, datum: Datum<'a>) -> Reading<T> {
        let name = datum.word().ok_or_else(|| Mistake::Expected("a name").at(datum.span()))?;
        self.get(name).ok_or_else(|| Mistake::Undeclared { kind: self.kind, name: name.to_owned() }.at(datum.span()))
    }
}

pub(super) fn read_name(datum: Datum<'_>) -> Reading<&str> {
    let name = datum.word().filter(|word| word.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_'));
    name.ok_or_else(|| Mistake::Expected("a name, which starts with a letter or `_`").at(datum.span()))
}

/// What a name is called in assembly. The part after a dot only keeps it apart from others in the text.
pub(super) fn stem(name: Datum) -> Reading<String> {
    let name = read_name(name)?;
    Ok(identifier(name.split_once('.').map_or(name, |(stem, _)| stem)))
}

pub(super) fn integer(datum: Datum) -> Reading<i64> {
    number(datum, "a decimal integer that fits in 64 bits")
}

pub(super) fn count(datum: Datum) -> Reading<u64> {
    number(datum, "a count of cells")
}

pub(super) fn number<T: std::str::FromStr>(datum: Datum, wanted: &'static str) -> Reading<T> {
    datum.word().and_then(|word| word.parse().ok()).ok_or_else(|| Mistake::Expected(wanted).at(datum.span()))
}
