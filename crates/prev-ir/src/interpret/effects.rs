//! The big-step rules that read or change the state: memory, input and output.

use super::FaultKind;
use super::audit::Access;
use super::machine::{Cell, Machine, Run, Stop};
use crate::expr::TypeData;
use crate::shared::Width;
use crate::{CELL, Expr, Runtime, Type};

impl Machine<'_> {
    /// Applies an effect to the state, unless this is a trial.
    fn effect<T>(&mut self, expr: Expr, apply: impl FnOnce(&mut Self) -> Result<T, FaultKind>) -> Run<T> {
        // Which fault ends a trial makes no difference.
        let outcome = if self.on_trial { Err(FaultKind::OutOfFuel) } else { apply(self) };
        outcome.map_err(|kind| self.fault(expr, kind))
    }

    /// Checks an access against what is assumed of the loops around it, and against the optimiser's beliefs.
    #[inline(always)]
    fn audit(&mut self, expr: Expr, access: Access, address: i64, width: Width) -> Result<(), FaultKind> {
        if !self.locksteps.iter_mut().all(|lockstep| lockstep.allows(expr, access, address, width.bytes())) {
            return Err(FaultKind::FalseAssumption("Independent"));
        }
        let Some(audit) = &self.audit else { return Ok(()) };
        self.program.areas[expr].map_or(Ok(()), |area| audit.access(access, address, width.bytes(), area))
    }

    fn read_cell(&mut self, expr: Expr, address: i64) -> Result<i64, FaultKind> {
        self.audit(expr, Access::Read, address, Width::Cell)?;
        self.memory.read(address)
    }

    fn write_cell(&mut self, expr: Expr, address: i64, word: i64) -> Result<(), FaultKind> {
        self.audit(expr, Access::Write, address, Width::Cell)?;
        self.memory.write(address, word)
    }

    /// E-Print.
    pub(super) fn e_print(&mut self, expr: Expr, value: Expr) -> Run {
        let cell = self.cell(value)?;
        let function = if cell.ty == Type::BOOL { Runtime::PrintBool } else { Runtime::PrintInt };
        self.effect(expr, |this| this.apply_runtime(expr, function, [cell.word, 0, 0, 0, 0])).map(drop)
    }

    /// E-Read, which is also called E-Load.
    #[inline(always)]
    pub(super) fn e_read(&mut self, expr: Expr, width: Width, pointer: Expr) -> Run {
        let pointer = self.cell(pointer)?;
        let read = self.audit(expr, Access::Read, pointer.word, width).and_then(|()| self.push_target(width, pointer));
        read.map_err(|kind| self.fault(expr, kind))
    }

    /// E-Peek. Nothing is believed or assumed of where it lies.
    pub(super) fn e_peek(&mut self, expr: Expr, width: Width, pointer: Expr) -> Run {
        let pointer = self.cell(pointer)?;
        self.push_target(width, pointer).map_err(|kind| self.fault(expr, kind))
    }

    /// Pushes the value that `pointer` points to.
    #[inline(always)]
    pub(super) fn push_target(&mut self, width: Width, pointer: Cell) -> Result<(), FaultKind> {
        let types = &self.program.types;
        match (width, types.get(pointer.ty)) {
            (Width::Cell, TypeData::Pointer(target)) => {
                for (index, &ty) in types.cells(target).iter().enumerate() {
                    self.stack.push(Cell::of(self.memory.read(cell_at(pointer.word, index as i64))?, ty));
                }
            }
            _ => self.stack.push(Cell::int(self.memory.read_part(pointer.word, width)?)),
        }
        Ok(())
    }

    /// E-Write, which is also called E-Store.
    pub(super) fn e_write(&mut self, expr: Expr, width: Width, pointer: Expr, value: Expr) -> Run {
        let (address, start) = (self.cell(pointer)?.word, self.stack.len());
        self.eval(value)?;
        self.effect(expr, |this| {
            (this.last_write, this.has_written) = (Some(expr), true);
            this.audit(expr, Access::Write, address, width)?;
            this.stack.drain(start..).zip(0..).try_for_each(|(cell, index)| match width {
                Width::Cell => this.memory.write(cell_at(address, index), cell.word),
                _ => this.memory.write_part(address, width, cell.word),
            })
        })
    }

    /// E-Alloc.
    pub(super) fn e_alloc(&mut self, expr: Expr, count: Expr, element: Type) -> Run<Cell> {
        let (count, types) = (self.cell(count)?.word, &self.program.types);
        let size = types.cells(&element).len() as i64 * CELL;
        // Native code asks for the same sizes.
        let bytes = if count < 0 { -1 } else { count.saturating_mul(size) };
        let ty = types.pointer_to(element).expect("an `Alloc` has its type interned");
        self.effect(expr, |this| this.memory.allocate(bytes)).map(|word| Cell { word, ty })
    }

    /// E-Runtime.
    pub(super) fn e_runtime(&mut self, expr: Expr, function: Runtime, arguments: Expr) -> Run {
        self.eval(arguments)?;
        let mut words = [0; 5];
        words[..function.arity()].iter_mut().rev().for_each(|word| *word = self.pop().word);
        let result = self.effect(expr, |this| this.apply_runtime(expr, function, words))?;
        if function == Runtime::Exit {
            return Err(Box::new(Stop::Exit(words[0])));
        }
        self.stack.extend(function.has_result().then_some(Cell::int(result)));
        Ok(())
    }

    fn apply_runtime(&mut self, expr: Expr, function: Runtime, words: [i64; 5]) -> Result<i64, FaultKind> {
        let ([first, second, third, ..], Machine { program, memory, streams, audit, .. }) = (words, &mut *self);
        let only_writes = matches!(function, Runtime::Fill | Runtime::Copy | Runtime::CopyDown);
        if let Some(audit) =
            audit.as_ref().filter(|_| !only_writes && !function.never_returns() && function != Runtime::HasVectors)
        {
            audit.act()?;
        }
        match function {
            Runtime::GetChar => return streams.get_char(),
            Runtime::GetInt => return streams.get_int(),
            Runtime::New => {
                let block = memory.allocate(first)?;
                if let (Some(audit), Some(area)) = (audit, program.areas[expr]) {
                    audit.create(block, first, area);
                }
                return Ok(block);
            }
            Runtime::DivideByZero => return Err(FaultKind::DivideByZero),
            Runtime::BadSwitch => return Err(FaultKind::BadSwitch(first)),
            Runtime::CheckStart | Runtime::CheckNew | Runtime::CheckDel | Runtime::CheckString => {
                return Err(FaultKind::Checks);
            }
            Runtime::FailAccess | Runtime::FailIndex | Runtime::FailDivision => return Err(FaultKind::Checks),
            Runtime::HasVectors => return Ok(i64::MAX),
            Runtime::Exit => {}
            Runtime::PutChar => streams.put_char(first)?,
            Runtime::PutInt => streams.put(format_args!("{first}"))?,
            Runtime::PrintInt => streams.put(format_args!("{first}\n"))?,
            Runtime::PrintBool => streams.put(format_args!("{}\n", first != 0))?,
            Runtime::PutString | Runtime::PutBytes => {
                let width = if function == Runtime::PutString { Width::Cell } else { Width::Byte };
                for address in (first..).step_by(width.bytes() as usize) {
                    self.audit(expr, Access::Read, address, width)?;
                    match self.memory.read_part(address, width)? {
                        0 => break,
                        character => self.streams.put_char(character)?,
                    }
                }
            }
            Runtime::Del => {
                audit.iter_mut().for_each(|audit| audit.destroy(first));
                memory.free(first);
            }
            Runtime::Fill => (0..second).try_for_each(|index| self.write_cell(expr, cell_at(first, index), third))?,
            Runtime::Copy | Runtime::CopyDown => (0..third).try_for_each(|step| {
                let index = if function == Runtime::Copy { step } else { third - 1 - step };
                let word = self.read_cell(expr, cell_at(second, index))?;
                self.write_cell(expr, cell_at(first, index), word)
            })?,
        }
        if only_writes {
            (self.last_write, self.has_written) = (None, true);
        }
        Ok(0)
    }
}

fn cell_at(base: i64, index: i64) -> i64 {
    base.wrapping_add(index.wrapping_mul(CELL))
}
