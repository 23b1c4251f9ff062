//! The passes, one to a file, grouped by what they work on.

pub(crate) mod analyses;

pub(crate) mod branches {
    pub(crate) mod merge;
    pub(crate) mod select;
    pub(crate) mod split;
    pub(crate) mod switch;
}

pub(crate) mod calls {
    pub(crate) mod inline;
    pub(crate) mod prune;
    pub(crate) mod recurse;
    pub(crate) mod share;
    pub(crate) mod signatures;
    pub(crate) mod specialise;
    pub(crate) mod tail;
}

pub(crate) mod loops {
    mod cost;
    pub(crate) mod count;
    pub(crate) mod driver;
    pub(crate) mod evaluate;
    pub(crate) mod factor;
    pub(crate) mod flatten;
    pub(crate) mod hoist;
    pub(crate) mod idioms;
    pub(crate) mod reciprocals;
    pub(crate) mod reduce;
    pub(crate) mod rotate;
    pub(crate) mod steps;
    pub(crate) mod unroll;
}

pub(crate) mod memory {
    pub(crate) mod carry;
    pub(crate) mod dead_stores;
    pub(crate) mod forward;
    pub(crate) mod hold;
    pub(crate) mod narrow;
    pub(crate) mod promote;
}

pub(crate) mod values {
    mod algebra;
    pub(crate) mod dce;
    pub(crate) mod divide;
    pub(crate) mod reassociate;
    pub(crate) mod simplify;
    pub(crate) mod sink;
}
