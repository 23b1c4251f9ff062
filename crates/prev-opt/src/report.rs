//! What the optimiser tells its caller.

use std::fmt::Display;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use prev_ir::Dataflow;
use prev_source::Span;

use crate::analysis::facts::Reason;

/// What one run of [`optimise`](crate::optimise) did.
#[derive(Debug, Default)]
pub struct Report {
    pub(crate) times: Vec<(&'static str, Duration)>,
    pub(crate) dumps: Vec<(&'static str, Dataflow)>,
    pub(crate) remarks: Vec<Remark>,
}

impl Report {
    /// The time that each pass took, summed over its runs and over the threads.
    pub fn times(&self) -> &[(&'static str, Duration)] {
        &self.times
    }

    /// The program after each run of the passes that [`Options::dump_after`](crate::Options::dump_after) named.
    pub fn dumps(&self) -> &[(&'static str, Dataflow)] {
        &self.dumps
    }

    /// What was optimised, in the order of the source. Empty unless it was asked for.
    pub fn remarks(&self) -> &[Remark] {
        &self.remarks
    }
}

/// One thing that a pass did.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Remark {
    pub(crate) span: Span,
    pub(crate) pass: &'static str,
    pub(crate) message: String,
    pub(crate) assumption: Option<&'static str>,
}

impl Remark {
    /// Where in the source.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The name of the pass.
    pub fn pass(&self) -> &str {
        self.pass
    }

    /// What was done.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The assumption that allowed it, such as `InIf`, if it needed one.
    pub fn assumption(&self) -> Option<&str> {
        self.assumption
    }
}

/// Collects remarks from all threads, if they are wanted.
pub(crate) struct Remarks {
    /// The pass that is running.
    pub(crate) pass: &'static str,
    list: Option<Mutex<Vec<Remark>>>,
}

impl Remarks {
    pub(crate) fn new(are_wanted: bool) -> Remarks {
        Remarks { pass: "", list: are_wanted.then(Mutex::default) }
    }

    pub(crate) fn add(&self, assumption: Reason, span: Span, message: impl Display) {
        self.add_of(self.pass, assumption, span, message);
    }

    pub(crate) fn add_of(&self, pass: &'static str, assumption: Reason, span: Span, message: impl Display) {
        if let Some(list) = self.list.as_ref().filter(|_| span != Span::NONE) {
            let remark = Remark { span, pass, message: message.to_string(), assumption };
            list.lock().unwrap_or_else(PoisonError::into_inner).push(remark);
        }
    }

    /// In an order that does not depend on threads, and once each however often their code was copied.
    pub(crate) fn into_sorted(self) -> Vec<Remark> {
        let mut remarks = self.list.unwrap_or_default().into_inner().unwrap_or_else(PoisonError::into_inner);
        remarks.sort();
        remarks.dedup();
        remarks
    }
}

/// Why the optimiser stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The options name a pass that does not exist.
    #[error("there is no pass `{0}`; the passes are {list}", list = crate::pass_names().join(", "))]
    UnknownPass(String),
    /// A pass broke an invariant of the program. This is a bug in the pass.
    #[error("the pass `{pass}` broke the program: {reason}")]
    #[non_exhaustive]
    Broken {
        /// Its name.
        pass: &'static str,
        /// The invariant.
        reason: String,
    },
}
