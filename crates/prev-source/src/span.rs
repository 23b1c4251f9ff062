//! Places in the source text.

/// A range of bytes. The files of one program share one space of offsets, so a span also tells its file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// The span of something that stands nowhere in the source. No file starts at offset 0.
    pub const NONE: Span = Span { start: 0, end: 0 };

    /// The bytes from `start` up to, but not including, `end`.
    pub fn new(start: u32, end: u32) -> Span {
        Span { start, end: end.max(start) }
    }

    /// The offset of the first byte.
    pub fn start(self) -> u32 {
        self.start
    }

    /// The offset just past the last byte.
    pub fn end(self) -> u32 {
        self.end
    }

    /// The smallest span that covers both. [`Span::NONE`] adds nothing.
    pub fn to(self, other: Span) -> Span {
        match (self, other) {
            (Span::NONE, only) | (only, Span::NONE) => only,
            _ => Span::new(self.start.min(other.start), self.end.max(other.end)),
        }
    }
}

#[test]
fn joining_with_no_place_keeps_the_place() {
    let span = Span::new(4, 6);
    assert_eq!([span.to(Span::NONE), Span::NONE.to(span), span.to(Span::new(1, 2))], [span, span, Span::new(1, 6)]);
}
