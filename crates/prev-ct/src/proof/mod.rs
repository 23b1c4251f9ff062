//! The proof that κ and every index are the same for all inputs.
//!
//! It runs the program once, with each number and each byte either *public*, with its value, or *secret*. Inputs are
//! secret, and so is whatever is computed from something secret. There is no conditional, so as long as every bound
//! and index is public, each real run takes the same steps as this one, and has the same public values: by induction
//! over the steps, a public value is computed from public values alone.
//!
//! Arrays are followed by identity and byte by byte, so two names for one array need no special care. Only the arrays
//! of the exposed function can overlap in a way that is not known, and a store to one makes all the others secret.

mod trail;

use cranelift_entity::SecondaryMap;
use prev_source::internal::deep;
use prev_source::{Diagnostic, Span};
use rustc_hash::FxHashSet;

use crate::tree::{Element, ExprId, ExprKind, Function, Loop, Role, StmtId, StmtKind, VarId};
use crate::{Checked, faults};
use trail::{Hop, Leak, Origin, Trails};

/// The greatest κ that [`Checked::prove`] follows.
pub const MAX_STEPS: u64 = 20_000_000;

/// A limit on the work that κ does not count: `skip`, empty loops, arguments, and the bytes of new arrays.
const MAX_FREE_WORK: u64 = 5 * MAX_STEPS;
const BYTES_PER_WORK: usize = 4;
const MAX_ERRORS: usize = 20;
/// How many levels of recursion go between two looks at the stack, which cost more than a step does.
const LEVELS_PER_LOOK: u32 = 16;

const BOUND: Leak = ("E2201", "loop bound");
const INDEX: Leak = ("E2202", "index");

/// Evidence that a program takes the same steps and touches the same bytes, whatever its inputs.
#[derive(Clone, Copy, Debug)]
pub struct Proof<'a> {
    pub(crate) program: &'a Checked,
    steps: u64,
}

impl Proof<'_> {
    /// The κ at the end of every run.
    pub fn steps(&self) -> u64 {
        self.steps
    }
}

impl Checked {
    /// Proves that κ and every index are the same for all inputs, and that no run gets stuck.
    ///
    /// # Errors
    /// Each bound and index that depends on an input, with the way from that input; each place where every run gets
    /// stuck; or that κ is above [`MAX_STEPS`].
    pub fn prove(&self) -> Result<Proof<'_>, Vec<Diagnostic>> {
        // Only a second run, for a program that leaks, pays for recording how.
        let quick = Prover::run(self, false);
        let Prover { steps, mut mistakes, .. } = if quick.leaks { Prover::run(self, true) } else { quick };
        mistakes.sort_by_key(Diagnostic::span);
        if mistakes.is_empty() { Ok(Proof { program: self, steps }) } else { Err(mistakes) }
    }
}

/// A number, or the place of an array. Its value means something only if it is public.
#[derive(Clone, Copy)]
struct Word {
    value: u64,
    origin: Origin,
}

impl Word {
    const SPOILT: Word = Word { value: 0, origin: Origin::SPOILT };

    fn public(value: u64) -> Word {
        Word { value, origin: Origin::PUBLIC }
    }
}

type Byte = (u8, Origin);

/// The run goes no further; the reason is among the mistakes.
struct Stop;

struct Prover<'a> {
    program: &'a Checked,
    vars: SecondaryMap<VarId, Option<Word>>,
    arrays: Vec<Vec<Byte>>,
    arguments: Vec<Word>,
    /// The origins of the input arrays, which are the first of `arrays`.
    inputs: Vec<Origin>,
    /// The input array that was stored to last, and its bytes that have become public since another one was.
    overwritten: (usize, FxHashSet<usize>),
    steps: u64,
    free_work: u64,
    depth: u32,
    trails: Trails,
    mistakes: Vec<Diagnostic>,
    reported: FxHashSet<Span>,
    leaks: bool,
}

impl<'a> Prover<'a> {
    fn run(program: &'a Checked, is_recording: bool) -> Prover<'a> {
        let mut prover = Prover {
            program,
            vars: SecondaryMap::with_capacity(program.vars.len()),
            arrays: Vec::new(),
            arguments: Vec::new(),
            inputs: Vec::new(),
            overwritten: Default::default(),
            steps: 0,
            free_work: 0,
            depth: 0,
            trails: Trails::new(is_recording),
            mistakes: Vec::new(),
            reported: FxHashSet::default(),
            leaks: false,
        };
        let exposed = program.exposed();
        for &param in &exposed.params {
            let origin = prover.trails.start(param, program.vars[param].span);
            prover.vars[param] = Some(match program.vars[param].length() {
                None => Word { value: 0, origin },
                Some(length) => {
                    prover.inputs.push(origin);
                    prover.new_array(vec![(0, origin); length])
                }
            });
        }
        // A stop has left its reason among the mistakes.
        deep(|| prover.body(exposed)).and_then(|_| prover.check_limits(0, exposed.span)).ok();
        prover
    }

    fn body(&mut self, function: &Function) -> Result<Word, Stop> {
        self.steps += 1;
        self.stmt(function.body)?;
        let result = self.expr(function.result)?;
        function.defined.iter().for_each(|&var| self.vars[var] = None);
        self.free_work += function.defined.len() as u64;
        Ok(result)
    }

    fn stmt(&mut self, id: StmtId) -> Result<(), Stop> {
        let stmt = &self.program.stmts[id];
        match stmt.kind {
            StmtKind::Skip => self.free_work += 1,
            StmtKind::Sequence(ref stmts) => self.deeper(|this| stmts.iter().try_for_each(|&stmt| this.stmt(stmt)))?,
            StmtKind::Def(var, value) | StmtKind::Assign(var, value) => {
                let mut word = self.expr(value)?;
                word.origin = self.trails.extend(word.origin, Hop::Assigned(var), stmt.span);
                match self.vars[var] {
                    // Nothing can name the array of an earlier round any more, so the new one takes its place.
                    Some(old) if self.program.vars[var].length().is_some() => {
                        self.arrays.swap_remove(old.value as usize);
                    }
                    _ => self.vars[var] = Some(word),
                }
                self.steps += 1;
            }
            StmtKind::Store(element, value) => {
                let (place, word) = (self.place(element)?, self.expr(value)?);
                if let Some((array, index)) = place {
                    let var = self.program.array_of(element);
                    let origin = self.trails.extend(word.origin, Hop::Stored(var), stmt.span);
                    self.arrays[array][index] = (word.value as u8, origin);
                    if array < self.inputs.len() {
                        self.note_input_store(array, index, var, stmt.span);
                    }
                }
                self.steps += 1;
            }
            StmtKind::For(ref of) => self.deeper(|this| this.for_loop(of, stmt.span))?,
        }
        Ok(())
    }

    /// Forgets what was known of the other input arrays, which a caller in C may have laid over this one.
    fn note_input_store(&mut self, array: usize, index: usize, var: VarId, span: Span) {
        let (last, public) = &mut self.overwritten;
        if *last != array && !public.is_empty() {
            let origin = self.trails.extend(self.inputs[*last], Hop::Overlapped(var), span);
            std::mem::take(public).into_iter().for_each(|index| self.arrays[*last][index].1 = origin);
        }
        *last = array;
        if self.arrays[array][index].1 == Origin::PUBLIC && self.inputs.len() > 1 {
            public.insert(index);
        }
    }

    fn for_loop(&mut self, of: &Loop, head: Span) -> Result<(), Stop> {
        self.free_work += 1;
        let (Some(from), Some(to)) = (self.public(of.from, BOUND)?, self.public(of.to, BOUND)?) else {
            // One round shows the other mistakes in the body.
            self.vars[of.counter] = Some(Word::SPOILT);
            return self.stmt(of.body);
        };
        if from > to {
            return self.stuck(head, |_| faults::backward_loop(head, from, to));
        }
        for round in from..to {
            // After the first round, which may show a mistake, a hopeless loop is refused without being run.
            self.check_limits(if round == from { 0 } else { to - round }, head)?;
            self.steps += 1;
            self.vars[of.counter] = Some(Word::public(round));
            self.stmt(of.body)?;
        }
        Ok(())
    }

    fn expr(&mut self, id: ExprId) -> Result<Word, Stop> {
        let expr = &self.program.exprs[id];
        let word = match expr.kind {
            ExprKind::Number(number) => return Ok(Word::public(number)),
            ExprKind::Name(var) => return self.name(var, expr.span),
            ExprKind::Array(ref literal) => {
                self.free_work += (literal.len() / BYTES_PER_WORK) as u64;
                self.check_limits(0, expr.span)?;
                return Ok(self.new_array(literal.cells(|byte| (byte, Origin::PUBLIC))));
            }
            ExprKind::Call(function, ref arguments) => {
                return self.deeper(|this| this.call(&this.program.functions[function], arguments, expr.span));
            }
            ExprKind::Get(element) => {
                self.deeper(|this| this.place(element))?.map_or(Word::SPOILT, |(array, index)| {
                    let (byte, origin) = self.arrays[array][index];
                    let hop = Hop::Read(self.program.array_of(element));
                    Word { value: byte.into(), origin: self.trails.extend(origin, hop, expr.span) }
                })
            }
            ExprKind::Unary(op, operand) => {
                let operand = self.deeper(|this| this.expr(operand))?;
                Word { value: op.apply(operand.value), ..operand }
            }
            ExprKind::Binary(op, left, right) => {
                let (left, right) = self.deeper(|this| Ok((this.expr(left)?, this.expr(right)?)))?;
                Word { value: op.apply(left.value, right.value), origin: left.origin.join(right.origin) }
            }
        };
        self.steps += 1;
        Ok(word)
    }

    fn name(&mut self, var: VarId, span: Span) -> Result<Word, Stop> {
        self.steps += u64::from(self.program.vars[var].role == Role::Defined);
        match self.vars[var] {
            Some(word) => Ok(word),
            None => self.stuck(span, |program| faults::undefined(&program.vars[var], span)).map(|()| Word::SPOILT),
        }
    }

    fn call(&mut self, function: &Function, arguments: &[ExprId], span: Span) -> Result<Word, Stop> {
        self.free_work += arguments.len() as u64;
        self.check_limits(0, span)?;
        let (first, arrays) = (self.arguments.len(), self.arrays.len());
        for (&param, &argument) in function.params.iter().zip(arguments) {
            let word = self.expr(argument)?;
            let origin = self.trails.extend(word.origin, Hop::Passed(param), self.program.exprs[argument].span);
            self.arguments.push(Word { origin, ..word });
        }
        for (&param, word) in function.params.iter().zip(self.arguments.drain(first..)) {
            self.vars[param] = Some(word);
        }
        let result = self.body(function)?;
        self.arrays.truncate(arrays);
        Ok(Word { origin: self.trails.extend(result.origin, Hop::Returned, span), ..result })
    }

    fn new_array(&mut self, bytes: Vec<Byte>) -> Word {
        self.arrays.push(bytes);
        Word::public(self.arrays.len() as u64 - 1)
    }

    /// The array and the index, unless a mistake keeps them from being known.
    fn place(&mut self, element: Element) -> Result<Option<(usize, usize)>, Stop> {
        let (array, index) = (self.expr(element.array)?, self.public(element.index, INDEX)?);
        let (Origin::PUBLIC, Some(index)) = (array.origin, index) else { return Ok(None) };
        if index < self.arrays[array.value as usize].len() as u64 {
            return Ok(Some((array.value as usize, index as usize)));
        }
        self.stuck(self.program.exprs[element.index].span, |program| program.out_of_range(element, index))?;
        Ok(None)
    }

    /// The value of something that must be public.
    fn public(&mut self, id: ExprId, leak: Leak) -> Result<Option<u64>, Stop> {
        let (word, span) = (self.expr(id)?, self.program.exprs[id].span);
        if word.origin.is_secret() && self.reported.insert(span) {
            self.leaks = true;
            let error = self.trails.leak(self.program, word.origin, leak, span);
            self.report(error.with_help(if leak == BOUND {
                "the time would reveal it; run the greatest number of rounds, and mask the effect of the extra ones"
            } else {
                "the cache would reveal it; go through every byte, and pick with a mask such as `-(i == wanted)`"
            }))?;
        }
        Ok((word.origin == Origin::PUBLIC).then_some(word.value))
    }

    /// Reports a place where no rule applies. After a leak the values are not those of any real run.
    fn stuck(&mut self, span: Span, fault: impl FnOnce(&Checked) -> Diagnostic) -> Result<(), Stop> {
        if !self.leaks && self.reported.insert(span) { self.report(fault(self.program)) } else { Ok(()) }
    }

    fn report(&mut self, mistake: Diagnostic) -> Result<(), Stop> {
        self.mistakes.push(mistake);
        if self.mistakes.len() < MAX_ERRORS { Ok(()) } else { Err(Stop) }
    }

    /// Stops if the work so far, and the steps that are sure to follow, are too much.
    fn check_limits(&mut self, steps_to_come: u64, span: Span) -> Result<(), Stop> {
        let message = if self.steps.saturating_add(steps_to_come) > MAX_STEPS {
            format!("the program takes more than {MAX_STEPS} steps, which is the limit of the proof")
        } else if self.free_work > MAX_FREE_WORK {
            "the program is past the limit of the proof: it does too much work that counts no steps".to_owned()
        } else {
            return Ok(());
        };
        if self.mistakes.is_empty() {
            let error = Diagnostic::error("E2206", span, message).with_primary_label("the limit is passed here");
            self.mistakes.push(error.with_help("expose the work on one block, and call that in a loop from C"));
        }
        Err(Stop)
    }

    #[inline]
    fn deeper<T>(&mut self, level: impl FnOnce(&mut Self) -> Result<T, Stop>) -> Result<T, Stop> {
        self.depth += 1;
        let result = if self.depth.is_multiple_of(LEVELS_PER_LOOK) { deep(|| level(self)) } else { level(self) };
        self.depth -= 1;
        result
    }
}
