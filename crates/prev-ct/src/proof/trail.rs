//! Where each secret value came from, and the diagnostic that tells it.

use prev_source::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use crate::tree::{Checked, VarId};

/// The most hops that one trail keeps, that all trails keep together, and that a diagnostic shows.
const LONGEST: usize = 24;
const MOST_HOPS: usize = 1 << 20;
const MOST_SHOWN: usize = 8;

/// What is known of a value: nothing but its last hop from an input, unless it is one of the constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Origin(u32);

impl Origin {
    /// The value is the same for all inputs.
    pub(super) const PUBLIC: Origin = Origin(u32::MAX);
    /// The value follows from a mistake that is already reported.
    pub(super) const SPOILT: Origin = Origin(u32::MAX - 1);

    /// Of a value made from two. The earlier hop wins, as its trail tends to be the shorter.
    pub(super) fn join(self, other: Origin) -> Origin {
        self.min(other)
    }

    pub(super) fn is_secret(self) -> bool {
        self < Origin::SPOILT
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Hop {
    Input(VarId),
    Assigned(VarId),
    Stored(VarId),
    Read(VarId),
    Passed(VarId),
    Returned,
    /// A byte of an input array may have been changed through this other one.
    Overlapped(VarId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Link {
    hop: Hop,
    span: Span,
    before: Option<Origin>,
}

#[derive(Default)]
pub(super) struct Trails {
    /// Otherwise only the inputs are told apart, which is all that a proof without mistakes needs.
    is_recording: bool,
    links: Vec<Link>,
    known: FxHashMap<Link, Origin>,
}

impl Trails {
    pub(super) fn new(is_recording: bool) -> Trails {
        Trails { is_recording, ..Trails::default() }
    }

    pub(super) fn start(&mut self, input: VarId, span: Span) -> Origin {
        self.add(Link { hop: Hop::Input(input), span, before: None })
    }

    #[inline]
    pub(super) fn extend(&mut self, origin: Origin, hop: Hop, span: Span) -> Origin {
        if self.is_recording && origin.is_secret() { self.record(origin, hop, span) } else { origin }
    }

    fn record(&mut self, origin: Origin, hop: Hop, span: Span) -> Origin {
        // A value that comes round to the same place has gone through a loop, which need not be told again.
        let mut length = 0;
        for (earlier, link) in self.back_from(origin) {
            if (link.hop, link.span) == (hop, span) {
                return earlier;
            }
            length += 1;
        }
        let before = if length < LONGEST { Some(origin) } else { self.links[origin.0 as usize].before };
        if self.links.len() < MOST_HOPS { self.add(Link { hop, span, before }) } else { origin }
    }

    fn add(&mut self, link: Link) -> Origin {
        *self.known.entry(link).or_insert_with(|| {
            self.links.push(link);
            Origin(self.links.len() as u32 - 1)
        })
    }

    fn back_from(&self, origin: Origin) -> impl Iterator<Item = (Origin, Link)> {
        let origins = std::iter::successors(Some(origin), |origin| self.links[origin.0 as usize].before);
        origins.map(|origin| (origin, self.links[origin.0 as usize]))
    }

    /// Says that `what`, at `span`, depends on an input, and by which way.
    pub(super) fn leak(&self, program: &Checked, origin: Origin, (code, what): Leak, span: Span) -> Diagnostic {
        let mut links: Vec<Link> = self.back_from(origin).map(|(_, link)| link).collect();
        links.reverse();
        let name = |var: VarId| &program.vars[var].name;
        let Hop::Input(input) = links[0].hop else { unreachable!("every trail starts at an input") };
        let mut error = Diagnostic::error(code, span, format!("this {what} depends on the input `{}`", name(input)));
        if links.len() > MOST_SHOWN {
            links.drain(MOST_SHOWN / 2..links.len() - MOST_SHOWN / 2);
            error = error.with_note("the middle of the way is left out");
        }
        links.retain(|link| link.span != span || matches!(link.hop, Hop::Input(_)));
        for (link, number) in links.iter().zip(1..) {
            let words = match link.hop {
                Hop::Input(var) => format!("`{}` is an input, and so is secret", name(var)),
                Hop::Assigned(var) => format!("it flows into `{}`", name(var)),
                Hop::Stored(var) => format!("it is stored in `{}`", name(var)),
                Hop::Read(var) => format!("it is read from `{}`", name(var)),
                Hop::Passed(var) => format!("it is passed as `{}`", name(var)),
                Hop::Returned => "it is returned by this call".to_owned(),
                Hop::Overlapped(var) => format!("this may change it, as a caller can make it overlap `{}`", name(var)),
            };
            error = error.with_label(link.span, format!("{number}. {words}"));
        }
        error.with_primary_label(format!("{}. it decides this {what}", links.len() + 1))
    }
}

/// The code and the name of something that must not depend on an input.
pub(super) type Leak = (&'static str, &'static str);
