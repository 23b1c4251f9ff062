//! What the passes after `vectorise` may do to its work.

use prev_ir::Dataflow;
use prev_opt::{Level, Options, pass_names};

use crate::harness::{behaviours, optimised};

/// The kernels have one call each and constant arguments, and their arrays hold only small numbers.
const SOURCE: &str = "fun getInt() : int  fun putInt(n : int) : void  var a : [200]int  var b : [200]int
    fun main() : void = {
        n = getInt() % 100;
        while i < 200 do { a[i] = (i * n) % 7; i = i + 1; };
        while j < 200 do { b[j] = a[j] + 3; j = j + 1; };
        while k < 200 do { sum = sum + b[k]; k = k + 1; };
        putInt(sum);
    } where { var n : int var i : int var j : int var k : int var sum : int }";

const VECTORISE: &str = "promote simplify dce rotate simplify dce alias hoist ranges dce vectorise";

pub(crate) fn survive_every_later_pass() {
    let mut sources = prevc::Sources::new();
    sources.add("kernels.p22", SOURCE).unwrap();
    let (program, _) = prevc::lower(&sources, &prevc::Options::new(prevc::Target::X86_64, Level::O2)).unwrap();
    let program = Dataflow::from_program(&program).unwrap();
    let run = |later: &[&str]| {
        let passes = VECTORISE.split(' ').chain(later.iter().copied());
        optimised(&program, Options::default().only(passes)).unwrap().0
    };
    let kernels = |program: &Dataflow| {
        let ids = program.functions.keys().filter(|&id| program.functions[id].kernel.is_some());
        ids.map(|id| program.listing(id)).collect::<Vec<_>>()
    };
    let made = kernels(&run(&[]));
    assert!(made.len() >= 2, "{}", run(&[]));
    let expected = behaviours(&program, &["5"]).unwrap();
    let whole_pipeline = Options::new(Level::O2);
    for later in pass_names().into_iter().map(|pass| vec![pass]).chain([whole_pipeline.pipeline()]) {
        let after = run(&[&later[..], &["prune"]].concat());
        assert!(kernels(&after).starts_with(&made), "{later:?}\n{after}");
        assert_eq!(behaviours(&after, &["5"]).unwrap(), expected, "{later:?}");
    }
}
