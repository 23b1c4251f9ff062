//! The released items of `prev-runtime`.

use prev_runtime::source;

const _: fn() -> String = source;
