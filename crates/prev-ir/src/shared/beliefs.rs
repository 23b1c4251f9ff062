//! What the optimiser believes about memory. It is here so that the interpreter can check it.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::FuncId;

/// The optimiser's name for the memory that an instruction can touch. The default stands for all memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Area(pub u32);

/// A global, a slot in all calls of its function, all blocks of one `new`, or several of those taken as one.
pub type Object = u32;

/// Stands for the memory of C code, and for every object that C or a rebuilt address can reach.
pub const WILD: Object = 0;

/// A set of objects, and some cells of them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Objects {
    /// Sorted.
    members: SmallVec<[Object; 4]>,
    /// A bit for each distance from an object's start, modulo 64 cells.
    cells: u64,
    all: bool,
}

impl Objects {
    /// A larger set counts as all memory, so that summaries stay small.
    const MOST_MEMBERS: usize = 256;

    pub fn all() -> Objects {
        Objects { all: true, cells: u64::MAX, ..Objects::default() }
    }

    pub fn one(object: Object) -> Objects {
        Objects::part(object, u64::MAX)
    }

    /// Only these cells of the object.
    pub fn part(object: Object, cells: u64) -> Objects {
        Objects { members: SmallVec::from_slice(&[object]), cells, all: false }
    }

    pub fn cells(&self) -> u64 {
        self.cells
    }

    pub fn members(&self) -> &[Object] {
        &self.members
    }

    /// The members, if they are all that the set holds and all are the program's alone.
    pub fn exactly(&self) -> Option<&[Object]> {
        (!self.all && self.members.first() != Some(&WILD)).then_some(&self.members)
    }

    pub fn is_all(&self) -> bool {
        self.all
    }

    pub fn is_empty(&self) -> bool {
        !self.all && self.members.is_empty()
    }

    pub fn overlaps(&self, other: &Objects) -> bool {
        self.cells & other.cells != 0 && self.shares_an_object(other)
    }

    pub fn shares_an_object(&self, other: &Objects) -> bool {
        let (few, many) = if self.members.len() < other.members.len() { (self, other) } else { (other, self) };
        self.all && !other.is_empty()
            || other.all && !self.is_empty()
            || few.members.iter().any(|member| many.members.binary_search(member).is_ok())
    }

    pub fn add(&mut self, other: &Objects) {
        if self.all || other.all || self.members.len() > Objects::MOST_MEMBERS {
            *self = Objects::all();
            return;
        }
        self.cells |= other.cells;
        for &member in &other.members {
            if let Err(at) = self.members.binary_search(&member) {
                self.members.insert(at, member);
            }
        }
    }

    pub fn remove(&mut self, is_gone: impl Fn(Object) -> bool) {
        self.members.retain(|member| !is_gone(*member));
    }
}

/// What an instruction or a function does besides giving results.
#[derive(Clone, Debug, Default)]
pub struct Effects {
    pub reads: Objects,
    pub writes: Objects,
    /// Doing it twice differs from doing it once: it does input or output, uses the heap, or runs C code.
    pub acts: bool,
    /// It may end the program, or never end.
    pub may_stop: bool,
}

impl Effects {
    pub fn anything() -> Effects {
        Effects { reads: Objects::all(), writes: Objects::all(), acts: true, may_stop: true }
    }

    pub fn add(&mut self, other: &Effects) {
        self.reads.add(&other.reads);
        self.writes.add(&other.writes);
        self.acts |= other.acts;
        self.may_stop |= other.may_stop;
    }

    /// Whether equal arguments and equal memory give equal results and leave no trace.
    pub fn is_repeatable(&self) -> bool {
        !self.acts && self.writes.is_empty()
    }

    /// Whether it can go when its results are not needed. A read that would fault is undefined, so it may.
    pub fn is_removable(&self) -> bool {
        self.is_repeatable() && !self.may_stop
    }
}

/// What the areas of a program stand for, and what its functions do.
#[derive(Clone, Debug)]
pub struct Beliefs {
    pub areas: Vec<Objects>,
    /// A summary leaves out the slots of its own call, and of the calls that this makes.
    pub summaries: SecondaryMap<FuncId, Effects>,
}

/// No belief at all: every access may touch anything, and every call may do anything.
impl Default for Beliefs {
    fn default() -> Beliefs {
        Beliefs { areas: vec![Objects::all()], summaries: SecondaryMap::with_default(Effects::anything()) }
    }
}

impl Beliefs {
    pub fn objects(&self, area: Area) -> &Objects {
        &self.areas[area.0 as usize]
    }

    /// Stops telling apart the cells of the objects whose contents have moved within them.
    pub fn forget_cells(&mut self, has_moved: impl Fn(Object) -> bool) {
        let of_functions = self.summaries.values_mut().flat_map(|it| [&mut it.reads, &mut it.writes]);
        for objects in self.areas.iter_mut().chain(of_functions) {
            if objects.members.iter().any(|&member| has_moved(member)) {
                objects.cells = u64::MAX;
            }
        }
    }
}
