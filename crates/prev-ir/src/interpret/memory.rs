//! Memory addressed by the byte, as forgiving as the native runtime's.
//!
//! The high bits of an address pick a segment: none for nil, the globals, the stack, the small blocks, or one large
//! block. Within a segment things lie side by side with spare room at both ends, so an access just past one of them
//! reaches its neighbour, and only a wild one faults.

use std::collections::VecDeque;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use super::FaultKind;
use crate::shared::{Global, Width};
use crate::{CELL, GlobalId};

const SEGMENT_BITS: u32 = 40;
const GLOBALS: usize = 1;
const STACK: usize = 2;
const HEAP: usize = 3;

const CELL_BYTES: usize = CELL as usize;
/// At both ends of a segment. Far more than [`SLACK`](crate::flow::SLACK).
const SPARE_ROOM: usize = 16 << 10;
const STACK_LIMIT: usize = 1 << 30;
const LARGEST_SMALL_BLOCK: usize = 16 << 10;
/// A deleted block is not used again until this many others of its size have been deleted.
const QUARANTINE: usize = 64;
/// What slots start with. As a pointer it is wild, and as a character or a count it is conspicuous.
const JUNK: u8 = 0xA5;

type Outcome<T> = Result<T, FaultKind>;

pub(super) struct Memory {
    segments: Vec<Vec<u8>>,
    /// The segments of deleted large blocks.
    unused_segments: Vec<usize>,
    globals: PrimaryMap<GlobalId, i64>,
    stack_top: usize,
    heap_top: usize,
    /// The size of each live block.
    blocks: FxHashMap<i64, usize>,
    /// The deleted small blocks of each size, oldest first.
    deleted: FxHashMap<usize, VecDeque<i64>>,
}

fn address(segment: usize, offset: usize) -> i64 {
    (segment << SEGMENT_BITS | offset) as i64
}

fn split(address: i64) -> (usize, usize) {
    (address as usize >> SEGMENT_BITS, address as usize & ((1 << SEGMENT_BITS) - 1))
}

impl Memory {
    pub(super) fn new(declared: &PrimaryMap<GlobalId, Global>) -> Memory {
        let size = |global: &Global| global.cells as usize * CELL_BYTES;
        let mut data = vec![0; declared.values().map(size).sum::<usize>() + 2 * SPARE_ROOM];
        let (mut globals, mut offset) = (PrimaryMap::new(), SPARE_ROOM);
        for global in declared.values() {
            let bytes = global.start.iter().flat_map(|word| word.to_le_bytes());
            data[offset..].iter_mut().zip(bytes).for_each(|(place, byte)| *place = byte);
            globals.push(address(GLOBALS, offset));
            offset += size(global);
        }
        Memory {
            segments: vec![Vec::new(), data, Vec::new(), Vec::new()],
            unused_segments: Vec::new(),
            globals,
            stack_top: SPARE_ROOM,
            heap_top: SPARE_ROOM,
            blocks: FxHashMap::default(),
            deleted: FxHashMap::default(),
        }
    }

    pub(super) fn global(&self, global: GlobalId) -> i64 {
        self.globals[global]
    }

    #[inline]
    fn bytes<const N: usize>(&mut self, address: i64) -> Outcome<&mut [u8; N]> {
        let (segment, offset) = split(address);
        let bytes = self.segments.get_mut(segment).and_then(|bytes| bytes.get_mut(offset..)?.first_chunk_mut());
        bytes.ok_or(FaultKind::BadAddress)
    }

    #[inline]
    pub(super) fn read(&mut self, address: i64) -> Outcome<i64> {
        self.bytes(address).map(|bytes| i64::from_le_bytes(*bytes))
    }

    #[inline]
    pub(super) fn write(&mut self, address: i64, word: i64) -> Outcome<()> {
        self.bytes(address).map(|bytes| *bytes = word.to_le_bytes())
    }

    fn part(&mut self, address: i64, width: Width) -> Outcome<&mut [u8]> {
        let (segment, offset) = split(address);
        let bytes =
            self.segments.get_mut(segment).and_then(|bytes| bytes.get_mut(offset..offset + width.bytes() as usize));
        bytes.ok_or(FaultKind::BadAddress)
    }

    pub(super) fn read_part(&mut self, address: i64, width: Width) -> Outcome<i64> {
        let word = self.part(address, width)?.iter().rev().fold(0, |word, &byte| word << 8 | i64::from(byte));
        Ok(width.extend(word))
    }

    pub(super) fn write_part(&mut self, address: i64, width: Width, word: i64) -> Outcome<()> {
        self.part(address, width).map(|bytes| bytes.copy_from_slice(&word.to_le_bytes()[..bytes.len()]))
    }

    /// Gives the address of `bytes` bytes of junk on the stack.
    pub(super) fn push_frame(&mut self, bytes: usize) -> Outcome<i64> {
        let (start, end) = (self.stack_top, self.stack_top + bytes);
        if end > STACK_LIMIT || !self.grow(STACK, end) {
            return Err(FaultKind::StackOverflow);
        }
        self.segments[STACK][start..end].fill(JUNK);
        self.stack_top = end;
        Ok(address(STACK, start))
    }

    pub(super) fn pop_frame(&mut self, frame: i64) {
        self.stack_top = split(frame).1;
    }

    pub(super) fn allocate(&mut self, bytes: i64) -> Outcome<i64> {
        let asked = usize::try_from(bytes).map_err(|_| FaultKind::NegativeSize(bytes))?;
        // A small size that is no whole number of cells was most likely meant as a count of cells.
        let size = match asked {
            0 => CELL_BYTES,
            _ if asked % CELL_BYTES != 0 && asked <= LARGEST_SMALL_BLOCK / CELL_BYTES => asked * CELL_BYTES,
            _ => asked.next_multiple_of(CELL_BYTES),
        };
        let block = if size <= LARGEST_SMALL_BLOCK { self.small_block(size) } else { self.large_block(size) };
        let block = block.ok_or(FaultKind::OutOfMemory(bytes))?;
        self.blocks.insert(block, size);
        Ok(block)
    }

    fn small_block(&mut self, size: usize) -> Option<i64> {
        let reusable = self.deleted.get_mut(&size).filter(|blocks| blocks.len() > QUARANTINE);
        let offset = match reusable.and_then(VecDeque::pop_front) {
            Some(block) => split(block).1,
            None => {
                if !self.grow(HEAP, self.heap_top + size) {
                    return None;
                }
                self.heap_top += size;
                self.heap_top - size
            }
        };
        self.segments[HEAP][offset..offset + size].fill(0);
        Some(address(HEAP, offset))
    }

    fn large_block(&mut self, size: usize) -> Option<i64> {
        // `vec!` leaves pages untouched until they are used, but aborts if it fails, so a reservation goes first.
        if size >= 1 << (SEGMENT_BITS - 1) || Vec::<u8>::new().try_reserve_exact(size + 2 * SPARE_ROOM).is_err() {
            return None;
        }
        Some(self.add_segment(vec![0; size + 2 * SPARE_ROOM]))
    }

    /// Frees a block. Like the native runtime, it lets anything that is no live block pass.
    pub(super) fn free(&mut self, block: i64) {
        match (self.blocks.remove(&block), split(block).0) {
            (None, _) => {}
            (Some(size), HEAP) => self.deleted.entry(size).or_default().push_back(block),
            (Some(_), segment) => {
                self.segments[segment] = Vec::new();
                self.unused_segments.push(segment);
            }
        }
    }

    /// Gives the address of a copy of a caller's bytes.
    pub(super) fn lend(&mut self, bytes: &[u8]) -> i64 {
        self.add_segment([&[0; SPARE_ROOM], bytes, &[0; SPARE_ROOM]].concat())
    }

    pub(super) fn take_back(&self, address: i64, bytes: &mut [u8]) {
        bytes.copy_from_slice(&self.segments[split(address).0][SPARE_ROOM..][..bytes.len()]);
    }

    /// Gives the address past the spare room at the start of `bytes`.
    fn add_segment(&mut self, bytes: Vec<u8>) -> i64 {
        let segment = self.unused_segments.pop().unwrap_or_else(|| {
            self.segments.push(Vec::new());
            self.segments.len() - 1
        });
        self.segments[segment] = bytes;
        address(segment, SPARE_ROOM)
    }

    /// Makes a segment reach past `end`, if the memory can be had.
    fn grow(&mut self, segment: usize, end: usize) -> bool {
        let (bytes, length) = (&mut self.segments[segment], end + SPARE_ROOM);
        if length > bytes.len() {
            if bytes.try_reserve(length - bytes.len()).is_err() {
                return false;
            }
            bytes.resize(length, 0);
        }
        true
    }
}
