//! What passes can find out about a program. Nothing here changes what a program does.

pub(crate) mod alias;
pub(crate) mod alignment;
pub(crate) mod bounds;
pub(crate) mod call_graph;
pub(crate) mod defs;
pub(crate) mod effects;
pub(crate) mod facts;
pub(crate) mod footprint;
pub(crate) mod known;
pub(crate) mod linear;
pub(crate) mod measure;
pub(crate) mod nest;
pub(crate) mod order;
pub(crate) mod place;
pub(crate) mod points_to;
pub(crate) mod ranges;
pub(crate) mod starts;
pub(crate) mod unknowns;
