//! The transformations that the [driver](super::driver) chooses among. Each is a small step on a loop or a nest, and
//! none decides whether it is legal or pays: [`legality`](crate::analysis::nest::legality) and [`cost`](super::cost) do.

pub(crate) mod interchange;
pub(crate) mod jam;
pub(crate) mod peel;
pub(crate) mod promote;
pub(crate) mod specialise;
pub(crate) mod split;
pub(crate) mod vectorise;
pub(crate) mod version;
