//! Sets of memory objects. An object is a global, a slot in all calls of its function, or all blocks of one `new`.

use smallvec::SmallVec;

pub(crate) type Object = u32;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Objects {
    /// Sorted.
    members: SmallVec<[Object; 4]>,
    /// Which cells of the members are meant, a bit for each distance from an object's start modulo 64 cells.
    cells: u64,
    /// A member has escaped: pointers to it went where they could not be followed.
    has_escaped_member: bool,
    /// It also holds every escaped object, and the memory of C code.
    wild: bool,
    all: bool,
}

impl Objects {
    /// A larger set counts as all memory, so that summaries stay small.
    const MOST_MEMBERS: usize = 256;

    pub(crate) fn all() -> Objects {
        Objects { all: true, cells: u64::MAX, ..Objects::default() }
    }

    pub(crate) fn wild() -> Objects {
        Objects { wild: true, cells: u64::MAX, ..Objects::default() }
    }

    pub(crate) fn one(object: Object, escaped: bool) -> Objects {
        Objects {
            members: SmallVec::from_slice(&[object]),
            cells: u64::MAX,
            has_escaped_member: escaped,
            ..Objects::default()
        }
    }

    /// Only these cells of the members.
    pub(crate) fn only(self, cells: u64) -> Objects {
        Objects { cells, ..self }
    }

    pub(crate) fn members(&self) -> &[Object] {
        &self.members
    }

    /// The members, if they are all that the set holds.
    pub(crate) fn exactly(&self) -> Option<&[Object]> {
        (!self.wild && !self.all).then_some(&self.members)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.exactly().is_some_and(<[Object]>::is_empty)
    }

    pub(crate) fn overlaps(&self, other: &Objects) -> bool {
        self.cells & other.cells != 0 && self.shares_an_object(other)
    }

    pub(crate) fn shares_an_object(&self, other: &Objects) -> bool {
        let reaches = |a: &Objects, b: &Objects| a.all && !b.is_empty() || a.wild && (b.wild || b.has_escaped_member);
        let (few, many) = if self.members.len() < other.members.len() { (self, other) } else { (other, self) };
        reaches(self, other)
            || reaches(other, self)
            || few.members.iter().any(|member| many.members.binary_search(member).is_ok())
    }

    pub(crate) fn add(&mut self, other: &Objects) {
        if self.all || other.all || self.members.len() > Objects::MOST_MEMBERS {
            *self = Objects::all();
            return;
        }
        self.cells |= other.cells;
        self.wild |= other.wild;
        self.has_escaped_member |= other.has_escaped_member;
        for &member in &other.members {
            if let Err(at) = self.members.binary_search(&member) {
                self.members.insert(at, member);
            }
        }
    }

    pub(crate) fn remove(&mut self, objects: &std::ops::Range<Object>) {
        self.members.retain(|member| !objects.contains(member));
    }
}
