//! Debug information, as DWARF 4 in assembler directives.
//!
//! The assembler builds the line table from `.loc`, and the unwind table from `.cfi`, which is written in any case. The
//! entries for functions, variables and types are spelled out here. Text from a source or a path reaches the assembler
//! only as an escaped string, or in a comment of printable ASCII.

mod dwarf;
mod lines;
mod types;

use prev_ir::debug::{self, DebugInfo, Storage, Variable};
use prev_ir::flow::Linkage;
use prev_ir::{Dataflow, FuncId};
use prev_source::{Location, Span};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use lines::Lines;

use crate::shared::mir::FramePart;
use crate::shared::unit::Unit;
use crate::stages::frame::Frame;
use dwarf::{Entries, Entry, Field, quoted};

/// The labels around all code.
const TEXT: [&str; 2] = [".Ltext_start", ".Ltext_end"];

/// A program's description, as all of its functions need it.
pub(crate) struct DebugWriter<'a> {
    info: &'a DebugInfo,
    /// The number of each file in the line table.
    files: FxHashMap<&'a str, usize>,
    /// Functions that have the span of an earlier one, such as the entry that only calls `main`.
    helpers: FxHashSet<FuncId>,
}

impl<'a> DebugWriter<'a> {
    pub(crate) fn of(program: &'a Dataflow) -> Option<DebugWriter<'a>> {
        let info = program.debug.as_deref()?;
        let files = info.sources.files().iter().zip(1..).map(|(file, number)| (file.name(), number)).collect();
        let mut spans = FxHashSet::default();
        let defined = program.functions.iter().filter(|(_, function)| function.linkage != Linkage::External);
        let helpers = defined.filter(|(_, function)| !spans.insert(function.span)).map(|(id, _)| id).collect();
        Some(DebugWriter { info, files, helpers })
    }

    /// What comes before the first function.
    pub(crate) fn begin(&self, out: &mut String) {
        for (file, number) in self.info.sources.files().iter().zip(1..) {
            *out += &format!("\t.file\t{number} {}\n", quoted(file.name()));
        }
        *out += &format!("{}:\n", TEXT[0]);
        let name = self.info.sources.files().first().map_or("", |file| file.name());
        let producer = concat!("prevc ", env!("CARGO_PKG_VERSION"));
        let [low, high] = TEXT.map(Field::Address);
        let mut entries = Entries::begin(out);
        entries.unit_header();
        let [producer, name, folder] = [producer, name, &self.info.folder].map(Field::Text);
        entries.add(Entry::Unit, &[producer, Field::Number(dwarf::C99), name, folder, low, high, Field::LineTable]);
        entries.end();
    }

    /// What comes after the last function.
    pub(crate) fn end(&self, unit: &Unit, out: &mut String) {
        *out += &format!("{}:\n\n", TEXT[1]);
        let mut entries = Entries::begin(out);
        if !unit.options.optimise {
            self.variables(unit, &mut entries, Entry::Variable, &self.info.globals, None);
        }
        types::describe(&mut entries, self.info);
        entries.close();
        entries.unit_footer();
        entries.end();
    }

    /// The entries of a function whose code, with its `lines`, has been written and ends here.
    pub(crate) fn function(&self, unit: &Unit, id: FuncId, frame: &Frame, lines: Lines, out: &mut String) {
        let (function, described) = (&unit.program.functions[id], lines.function);
        let (end, ranges) = lines.finish(out);
        let mut entries = Entries::begin(out);
        let name = described.map_or(&function.name, |described| &described.name);
        let [file, line] = self.declared_at(function.span);
        let (low, high) = (Field::Address(unit.symbols.function(id)), Field::Address(&end));
        let result = described.and_then(|described| described.result);
        let (name, base) = (Field::Text(name), Field::Expression(None, &[dwarf::CALL_FRAME_CFA]));
        // To a debugger the entry for `void` is an unknown type, and it calls no function that gives one.
        if described.map_or(function.body.yields.is_empty(), |_| types::is_void(self.info, result)) {
            entries.add(Entry::Procedure, &[name, file, line, low, high, base, Field::Number(1)]);
        } else {
            entries.add(Entry::Function, &[name, file, line, Field::Type(result), low, high, base, Field::Number(1)]);
        }
        if let Some(described) = described.filter(|_| !unit.options.optimise) {
            let frame = Some((id, frame));
            self.variables(unit, &mut entries, Entry::Parameter, &described.parameters, frame);
            self.variables(unit, &mut entries, Entry::Variable, &described.variables, frame);
            let mut around: Vec<&debug::Scope> = Vec::new();
            for (scope, ranges) in described.scopes.iter().zip(&ranges).filter(|(_, ranges)| !ranges.is_empty()) {
                while around.pop_if(|outer| outer.span.end() <= scope.span.start()).is_some() {
                    entries.close();
                }
                entries.add(Entry::Scope, &[Field::Ranges(ranges)]);
                self.variables(unit, &mut entries, Entry::Variable, &scope.variables, frame);
                around.push(scope);
            }
            around.iter().for_each(|_| entries.close());
        }
        entries.close();
        entries.end();
    }

    fn variables(
        &self,
        unit: &Unit,
        entries: &mut Entries,
        entry: Entry,
        variables: &[Variable],
        frame: Option<(FuncId, &Frame)>,
    ) {
        for variable in variables {
            // The spans differ if chosen passes have removed or renumbered the storage.
            let (symbol, mut operations) = match (variable.storage, frame) {
                (Storage::Global(id), _) if unit.program.globals.get(id).is_some_and(|it| it.span == variable.span) => {
                    (Some(unit.symbols.global(id)), Vec::new())
                }
                (Storage::Slot(id), Some((function, frame)))
                    if unit.program.functions[function].slots.get(id).is_some_and(|it| it.span == variable.span) =>
                {
                    (None, dwarf::in_frame(frame.offset(FramePart::Slot(id)) - frame.offset(FramePart::Incoming)))
                }
                _ => continue,
            };
            if variable.is_indirect {
                operations.extend(dwarf::FOLLOW_ADDRESS);
            }
            let ([file, line], place) = (self.declared_at(variable.span), Field::Expression(symbol, &operations));
            entries.add(entry, &[Field::Text(&variable.name), file, line, Field::Type(variable.ty), place]);
        }
    }

    /// A place, and the number of its file.
    fn locate(&self, span: Span) -> Option<(usize, Location<'a>)> {
        self.info.sources.locate(span).map(|place| (self.files[place.file()], place))
    }

    fn declared_at(&self, span: Span) -> [Field<'static>; 2] {
        self.locate(span).map_or([0, 0], |(file, place)| [file as u64, place.line().into()]).map(Field::Number)
    }
}
