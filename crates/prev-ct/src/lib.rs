//! The counted language, for routines whose running time must not reveal their inputs. Knows no target.
//!
//! [`analyse`] reads a file. The [`Machine`] runs it by the small-step rules and counts the steps.
//! [`Checked::prove`] shows that the count and every index are the same for all inputs, and only a [`Proof`] can be
//! lowered to the IR.
//!
//! Invariants of a [`Checked`] program:
//! - A function calls only those above it, so no variable is ever alive twice.
//! - A variable is always a number, or always an array of one length.
//! - Only a parameter can be a second name for an array.
//!
//! ```
//! use prev_ct::{Argument, Machine};
//! use prev_source::{Errors, Sources};
//!
//! let text = "expose fdef sum(x[2]): def s := 0; for i from 0 to 2: s := s + x[i] @ s";
//! let program = prev_ct::analyse(Sources::new().add("sum.ct", text)?).map_err(Errors::from)?;
//!
//! let mut machine = Machine::new(&program, vec![Argument::Bytes(vec![40, 2])])?;
//! assert_eq!(machine.run()?.result(), 42);
//!
//! let proof = program.prove().expect("no index depends on `x`");
//! assert_eq!(proof.steps(), machine.steps());
//! assert!(proof.lower().to_text()?.contains("(Export sum)"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arguments;
mod c;
mod explanations;
mod faults;
mod lower;
mod machine;
mod proof;
mod read;
mod tree;

pub use arguments::{Argument, ArgumentError, Outcome, Parameter};
pub use explanations::EXPLANATIONS;
pub use machine::{Machine, Rule};
pub use proof::{MAX_STEPS, Proof};
pub use read::analyse;
pub use tree::Checked;
pub use {prev_ir, prev_source};
