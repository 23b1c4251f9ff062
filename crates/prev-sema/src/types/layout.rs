//! Resolves the names of types, computes sizes and offsets, and finds types that contain themselves.
//!
//! All three follow the same edges: every one but a pointer's.

use prev_source::internal::deep;
use prev_syntax::DeclId;

use super::{Form, Type, TypeKind, Types};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Progress {
    New,
    /// On the path that is being followed.
    Open,
    /// Open, and reached again from itself.
    Cyclic,
    Done,
}

impl Types {
    /// Lays out a type whose names are all defined. Each name that contains itself becomes the error type, and is
    /// added to `cycles`.
    pub(crate) fn lay_out(&mut self, ty: Type, cycles: &mut Vec<DeclId>) {
        match self.nodes[ty].progress {
            Progress::New => self.nodes[ty].progress = Progress::Open,
            // Only a name can be reached twice: every other node has one parent.
            Progress::Open | Progress::Cyclic => return self.nodes[ty].progress = Progress::Cyclic,
            Progress::Done => return,
        }
        let mut form = self.nodes[ty].form.clone();
        let mut cells_of = |part: Type| {
            deep(|| self.lay_out(part, cycles));
            self.cells(part)
        };
        let cells = match &mut form {
            Form::Named(_, target) => cells_of(*target),
            Form::Plain(TypeKind::Array(length, element)) => cells_of(*element).saturating_mul(*length),
            Form::Plain(TypeKind::Record(fields)) => fields.iter_mut().fold(0, |offset, field| {
                field.offset = offset;
                cells_of(field.ty).saturating_add(offset)
            }),
            Form::Plain(_) => self.cells(ty),
        };
        let (resolved, cells) = match form {
            Form::Named(decl, _) if self.nodes[ty].progress == Progress::Cyclic => {
                cycles.push(decl);
                (Type::ERROR, 1)
            }
            Form::Named(_, target) => (self.resolved(target), cells),
            Form::Plain(_) => (ty, cells),
        };
        self.nodes[ty] = super::Node { form, resolved, cells, progress: Progress::Done };
    }
}
