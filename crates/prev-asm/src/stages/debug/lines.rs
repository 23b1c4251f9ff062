//! Marks a function's instructions with their lines, and notes which of them lie in which scope.

use cranelift_entity::EntityRef;
use prev_ir::FuncId;
use prev_ir::debug::{Function, Scope};
use prev_source::Span;

use super::DebugWriter;
use crate::shared::mir::{Inst, Op};
use crate::shared::unit::Unit;

/// The most characters of a source line, or of a file's name, that a comment shows.
const LONGEST_COMMENT: usize = 160;

/// The labels at the start and the end of each run of a scope's instructions.
pub(super) type Ranges = Vec<[String; 2]>;

pub(crate) struct Lines<'a> {
    debug: &'a DebugWriter<'a>,
    pub(super) function: Option<&'a Function>,
    id: FuncId,
    heading: Span,
    /// Whether the function has no lines, so that no breakpoint lands in it.
    is_hidden: bool,
    /// Whether only the code that sets up the frame and the variables has been seen.
    in_prologue: bool,
    /// The file and line of the last row of the line table, and of the last comment.
    row: Option<(usize, u32)>,
    comment: Option<(usize, u32)>,
    scopes: &'a [Scope],
    /// For each scope, the one around it.
    parents: Vec<Option<usize>>,
    /// The innermost scope of the last instruction.
    scope: Option<usize>,
    ranges: Vec<Ranges>,
    labels: usize,
}

impl<'a> Lines<'a> {
    /// Begins at the function's first instruction.
    pub(crate) fn begin(unit: &Unit, debug: &'a DebugWriter<'a>, id: FuncId, out: &mut String) -> Lines<'a> {
        let (heading, is_helper) = (unit.program.functions[id].span, debug.helpers.contains(&id));
        let function = debug.info.functions.get(&heading).filter(|_| !is_helper);
        let scopes = function.filter(|_| !unit.options.optimise).map_or(&[][..], |function| &function.scopes);
        let mut lines = Lines {
            debug,
            function,
            id,
            heading,
            is_hidden: is_helper && !unit.options.optimise,
            in_prologue: true,
            row: None,
            comment: None,
            scopes,
            parents: Vec::new(),
            scope: None,
            ranges: vec![Vec::new(); scopes.len()],
            labels: 0,
        };
        for (index, scope) in scopes.iter().enumerate() {
            lines.parents.push(lines.around(index.checked_sub(1), scope.span));
        }
        lines.mark(heading, out);
        lines
    }

    /// Notes that a jump may land here. A debugger stops only at the start of a row.
    pub(crate) fn join(&mut self) {
        self.row = None;
    }

    /// Writes what comes before an instruction.
    pub(crate) fn before(&mut self, inst: &Inst, out: &mut String) {
        match (inst.op, self.function) {
            (Op::Return, Some(function)) => self.mark(function.end, out),
            // A jump only ends what came before it, and may be left out.
            (Op::Entry | Op::Jump, _) => {}
            _ => self.mark(inst.span, out),
        }
    }

    pub(crate) fn mark(&mut self, span: Span, out: &mut String) {
        let Some((file, place)) = self.debug.locate(span).filter(|_| !self.is_hidden) else { return };
        let last = self.scopes.partition_point(|scope| scope.span.start() <= span.start()).checked_sub(1);
        self.move_to(self.around(last, span), out);

        let here = Some((file, place.line()));
        if std::mem::replace(&mut self.comment, here) != here {
            let text = self.debug.info.sources.files()[file - 1].line(place.line()).trim();
            // The dashes keep the assembler from reading a name that starts with a digit as a line marker.
            *out += &format!("# -- {}:{}: {}\n", printable(place.file()), place.line(), printable(text));
        }
        let ends_prologue = span != self.heading && std::mem::take(&mut self.in_prologue);
        if std::mem::replace(&mut self.row, here) != here || ends_prologue {
            let flag = if ends_prologue { " prologue_end" } else { "" };
            *out += &format!("\t.loc\t{file} {} {}{flag}\n", place.line(), place.column());
        }
    }

    /// The first scope, from `scope` outwards, that holds the start of `span`.
    fn around(&self, scope: Option<usize>, span: Span) -> Option<usize> {
        let mut outwards = std::iter::successors(scope, |&inner| self.parents[inner]);
        outwards.find(|&index| span.start() < self.scopes[index].span.end())
    }

    /// Ends the runs of the scopes that are left, and begins those of the scopes that are entered.
    fn move_to(&mut self, scope: Option<usize>, out: &mut String) {
        let (mut left, mut entered) = (std::mem::replace(&mut self.scope, scope), scope);
        if left == entered {
            return;
        }
        let label = self.label(out);
        // A scope comes after those around it, so the later of the two is not common to both.
        while let Some(index) = left.max(entered).filter(|_| left != entered) {
            if left > entered {
                self.ranges[index].last_mut().expect("it was entered")[1] = label.clone();
                left = self.parents[index];
            } else {
                self.ranges[index].push([label.clone(), String::new()]);
                entered = self.parents[index];
            }
        }
    }

    fn label(&mut self, out: &mut String) -> String {
        self.labels += 1;
        let label = format!(".L{}_debug{}", self.id.index(), self.labels);
        *out += &format!("{label}:\n");
        label
    }

    /// Ends after the last instruction. Gives the label there, and the ranges of each scope.
    pub(super) fn finish(mut self, out: &mut String) -> (String, Vec<Ranges>) {
        self.move_to(None, out);
        (self.label(out), self.ranges)
    }
}

fn printable(text: &str) -> String {
    let shown = |c| match c {
        ' '..='~' => c,
        '\t' => ' ',
        _ => '?',
    };
    text.chars().take(LONGEST_COMMENT).map(shown).collect()
}
