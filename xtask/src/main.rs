//! The project's chores, run as `cargo xtask COMMAND`.

mod bench;
mod bochs;
mod command;
mod coverage;
mod fuzz;
mod packages;
mod planted;
mod processors;
mod project;
mod stress;
mod test;

use clap::Parser;

/// The fuzzer spends its time in the compiler, which allocates much.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Tests and measures prevc.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run the unit tests, and every program in tests/, examples/ and the docs
    Test(test::Options),
    /// Measure the generated code and the compiler beside gcc and clang
    Bench(bench::Options),
    /// Compare generated programs in the interpreter and as native code, and shrink any that differ
    Fuzz(fuzz::Options),
    /// List the tests in the optimiser that the fuzzer never sees go both ways
    Coverage(coverage::Options),
    /// Measure how soon generated programs show typical mistakes of a compiler, and how small they shrink
    Planted(planted::Options),
    /// Install the system packages that the tests need
    Setup,
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Test(options) => test::run(&options),
        Task::Bench(options) => bench::run(&options),
        Task::Fuzz(options) => fuzz::run(&options),
        Task::Coverage(options) => coverage::run(&options),
        Task::Planted(options) => planted::run(&options),
        Task::Setup => packages::ensure(&packages::for_tests(false)),
    }
}
