//! Plans as text, for people to read.

use std::fmt::{self, Display, Formatter};

use crate::plan::{Layout, Operation, Place, Plan, Plans, Remainder, Step};

impl Display for Plans {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        self.0.iter().try_for_each(|plan| plan.fmt(out))
    }
}

impl Display for Plan {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let order = if self.is_reversed { ", the last one first" } else { "" };
        write!(out, "plan for {}: {}-byte lanes, ", self.unit.name, self.lane)?;
        writeln!(out, "up to {} iterations at a time{order}", self.side_by_side)?;
        write!(out, "  costs {:.1} an iteration, ", self.cost_per_iteration())?;
        writeln!(out, "{:.0} a run of the vector loop, and {:.0} a call", self.cost_per_run(), self.fixed_cost())?;
        self.section(out, "once", &self.setup)?;
        for outer in &self.outer_loops {
            let steps = outer.steps.iter().map(|(parameter, step)| format!(", p{parameter} += p{step}"));
            writeln!(out, "  repeat p{} times{}", outer.trip_count, steps.collect::<String>())?;
        }
        self.section(out, "ahead of the vector loop", &self.entry)?;
        self.section(out, "for each vector of the p0 iterations i", &self.body)?;
        match &self.remainder {
            Remainder::Shortened => writeln!(out, "  the last vector may be shorter")?,
            Remainder::Masked(steps) => self.section(out, "for the iterations that are left", steps)?,
            Remainder::Forbidden => writeln!(out, "  no iterations may be left")?,
            Remainder::Search(stops) => writeln!(out, "  stop at the first lane of {stops:?}")?,
        }
        self.section(out, "at the end", &self.finish)?;
        self.results.iter().try_for_each(|(vector, _)| writeln!(out, "  give the first lane of {vector:?}"))
    }
}

impl Plan {
    fn section(&self, out: &mut Formatter, heading: &str, steps: &[Step]) -> fmt::Result {
        if !steps.is_empty() {
            writeln!(out, "  {heading}:")?;
        }
        for step in steps {
            let result = step.result;
            match step.operation {
                Operation::Store(place) => write!(out, "    store {}", self.place(place)),
                Operation::Load(place) => write!(out, "    {result:?} = load {}", self.place(place)),
                Operation::Parameter(index) => write!(out, "    {result:?} = p{index}"),
                Operation::Constant(constant) => write!(out, "    {result:?} = {constant}"),
                Operation::IfAny | Operation::EndIf => write!(out, "    {:?}", step.operation),
                Operation::Binary(op) => write!(out, "    {result:?} = {op:?}"),
                operation => write!(out, "    {result:?} = {operation:?}"),
            }?;
            step.operands.iter().try_for_each(|operand| write!(out, " {operand:?}"))?;
            if let Some(mask) = step.mask {
                write!(out, " where {mask:?}")?;
            }
            if step.lane != self.lane {
                write!(out, " in {}-byte lanes", step.lane)?;
            }
            writeln!(out)?;
        }
        Ok(())
    }

    fn place(&self, Place { pointer, offset, width, layout }: Place) -> String {
        let pointer = self.pointers[pointer];
        match layout {
            Layout::Indexed(scale) => format!("{width:?} [p{} + {scale} * index + {offset}]", pointer.base),
            _ => format!("{width:?} [p{} + {} * i + {offset}]", pointer.base, pointer.stride),
        }
    }
}
