//! Variables, strings and blocks, each so far from the others that no stray address reaches one.

use prev_source::Span;

use super::End;

pub(super) const CELL: i64 = 8;
/// The most cells that may be alive at once.
const MOST_CELLS: u64 = 1 << 22;
/// The upper half of an address tells the object.
const OFFSET_BITS: u32 = 32;

/// How objects get their addresses.
#[derive(Clone, Copy)]
pub(super) struct Placement {
    flipped_bits: i64,
    first_offset: i64,
}

impl Placement {
    pub(super) const ASCENDING: Placement = Placement { flipped_bits: 0x4000_0000, first_offset: 1 << 30 };
    pub(super) const DESCENDING: Placement = Placement { flipped_bits: 0x3fff_ffff, first_offset: 123_456_792 };
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Variable,
    String,
    New,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Cell {
    pub(super) value: i64,
    pub(super) is_set: bool,
}

struct Object {
    origin: Origin,
    /// None once its life has ended.
    cells: Option<Box<[Cell]>>,
}

pub(super) struct Memory {
    placement: Placement,
    objects: Vec<Object>,
    live_cells: u64,
}

impl Memory {
    pub(super) fn new(placement: Placement) -> Memory {
        Memory { placement, objects: Vec::new(), live_cells: 0 }
    }

    pub(super) fn allocate(&mut self, origin: Origin, cells: u64) -> Result<i64, End> {
        self.live_cells = self.live_cells.checked_add(cells).filter(|&sum| sum <= MOST_CELLS).ok_or(End::Unknown)?;
        let number = self.objects.len() as i64 ^ self.placement.flipped_bits;
        self.objects.push(Object { origin, cells: Some(vec![Cell::default(); cells as usize].into()) });
        Ok((number << OFFSET_BITS) + self.placement.first_offset)
    }

    /// The object that an address is near, and how many bytes after its start.
    fn find(&mut self, address: i64) -> Option<(&mut Object, i64)> {
        let number = usize::try_from((address >> OFFSET_BITS) ^ self.placement.flipped_bits).ok()?;
        Some((self.objects.get_mut(number)?, i64::from(address as u32) - self.placement.first_offset))
    }

    /// Ends the life of the object that starts here. Tells whether there was a live one of this origin.
    pub(super) fn release(&mut self, address: i64, origin: Origin) -> bool {
        let found = self.find(address).filter(|(object, offset)| object.origin == origin && *offset == 0);
        let cells = found.and_then(|(object, _)| object.cells.take());
        cells.inspect(|cells| self.live_cells -= cells.len() as u64).is_some()
    }

    /// Lets a variable keep its values, but only by prevc's ruling.
    pub(super) fn unset(&mut self, address: i64) {
        let cells = self.find(address).and_then(|(object, _)| object.cells.as_mut());
        cells.into_iter().flatten().for_each(|cell| cell.is_set = false);
    }

    pub(super) fn cell(&mut self, address: i64, at: Span) -> Result<&mut Cell, End> {
        let undefined = |what| End::Undefined(at, what);
        let stray = if (0..1 << 20).contains(&address) { "follows `nil`" } else { "follows a pointer to nothing" };
        let (object, offset) = self.find(address).ok_or(undefined(stray))?;
        let gone = match object.origin {
            Origin::New => "uses a block after its `del`",
            _ => "uses a variable of a call that has returned",
        };
        let cells = object.cells.as_mut().ok_or(undefined(gone))?;
        if offset % CELL != 0 {
            return Err(End::Unknown);
        }
        let cell = usize::try_from(offset / CELL).ok().and_then(|index| cells.get_mut(index));
        cell.ok_or(undefined("reaches outside a variable or a block"))
    }
}
