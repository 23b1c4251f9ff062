//! Hand-built kernels: the code from their plans has to do what their scalar functions do in the interpreter.

use prev_ir::BinOp::{self, *};
use prev_ir::Interpreter;
use prev_ir::flow::{Dataflow, Inst, Op, Width};
use prev_source::Span;
use prev_target::{AVX2, AVX512, RVV};
use prev_vector::Position::{Ahead, Stride};
use prev_vector::{
    Access, Carried, Definition, Kernel, Member, Node, Obstacle, OuterLoop, Plan, Position, Range, Scalar,
};
use prevc::{Cpu, Level, Options, Sources, Target};

/// Calls the kernel with many trip counts, each a multiple of `MULTIPLE`, and prints its results and what it stores.
const DRIVER: &str = "fun putInt(n : int) : void  fun putChar(c : int) : void
    var a : [700]int  var b : [700]int  var c : [700]int
    fun kernel(n : int, a : ^int, b : ^int, c : ^int, rows : int, depth : int, cell : int, row : int, one : int) : int = 0
    fun main() : void = {
        while i < 700 do {
            x = x * 6364136223846793005 + 1442695040888963407; a[i] = x; b[i] = x * x / 7; c[i] = x / 1000003; i = i + 1;
        };
        while n < 140 do {
            n = (n * 3 / 2 + MULTIPLE) / MULTIPLE * MULTIPLE;
            putInt(kernel(n, ^a[300], ^b[300], ^c[300], 1 + n % 3, 2 + n % 2, 8, 400, 1)); putChar(10);
        };
        while i > 0 do { i = i - 1; x = x * 31 + c[i]; };
        putInt(x);
    } where { var i : int var n : int var x : int }";
const A: usize = 1;
const B: usize = 2;
const C: usize = 3;
const ROWS: usize = 4;
const DEPTH: usize = 5;
const CELL: usize = 6;
const ROW: usize = 7;
const ONE: usize = 8;
const ANY: Range = (i64::MIN, i64::MAX);

struct Builder(Kernel);

impl Builder {
    fn new(outer_loops: &[(usize, &[(usize, usize)])]) -> Builder {
        let outer = |&(trip_count, steps): &(usize, &[_])| OuterLoop { trip_count, steps: steps.to_vec() };
        let mut parameters = vec![ANY; 9];
        parameters[0] = (1, 1000);
        Builder(Kernel {
            span: Span::NONE,
            parameters,
            outer_loops: outer_loops.iter().map(outer).collect(),
            nodes: Default::default(),
            carried: Vec::new(),
            goes_on: None,
            independent_iterations: 512,
            may_read_slack: true,
            may_write_back: true,
        })
    }

    fn add(&mut self, operation: Scalar, range: Range) -> Node {
        self.0.nodes.push(Definition { operation, range, span: Span::NONE })
    }

    fn constant(&mut self, constant: i64) -> Node {
        self.add(Scalar::Constant(constant), (constant, constant))
    }

    fn binary(&mut self, op: BinOp, a: Node, b: Node) -> Node {
        self.add(Scalar::Binary(op, a, b), if op.is_comparison() { (0, 1) } else { ANY })
    }

    fn load(&mut self, base: usize, position: Position, width: Width) -> Node {
        self.add(Scalar::Load(access(base, position, width, None)), width.range())
    }

    fn store(&mut self, position: Position, width: Width, mask: Option<Node>, value: Node) {
        self.add(Scalar::Store(access(C, position, width, mask), value), ANY);
    }
}

fn access(base: usize, position: Position, width: Width, mask: Option<Node>) -> Access {
    let source = Inst { is_lossless: false, ..Inst::new(Op::Load(width), &[], &[], Span::NONE) };
    Access { base, offset: 16, position, width, mask, source }
}

/// The driver, which folds the results of this function into one.
fn driven(function: prev_ir::flow::Function, multiple: u32, options: &Options) -> Dataflow {
    let mut sources = Sources::new();
    sources.add("driver.p22", DRIVER.replace("MULTIPLE", &multiple.to_string())).unwrap();
    let mut flow = Dataflow::from_program(&prevc::lower(&sources, options).unwrap().0).unwrap();
    let id = flow.functions.keys().find(|&id| flow.functions[id].name == "kernel").unwrap();
    for caller in flow.functions.values_mut() {
        let values = &mut caller.values;
        caller.body.walk_mut(&mut |owner| {
            for insts in owner.regions.iter_mut().map(|region| &mut region.insts) {
                let Some(at) = insts.iter().position(|inst| inst.op == Op::Call(id)) else { continue };
                let (mut rest, wanted) = (insts.split_off(at + 1), insts[at].results[0]);
                insts[at].results = function.body.yields.iter().map(|_| values.fresh()).collect();
                let mut hash = values.constant(0);
                for result in insts[at].results.clone() {
                    hash = values.binary(insts, Add, hash, result, Span::NONE);
                    hash = values.with_constant(insts, Mul, hash, 31, Span::NONE);
                }
                insts.push(Inst::new(Op::Binary(Or), &[hash, hash], &[wanted], Span::NONE));
                insts.append(&mut rest);
            }
        });
    }
    flow.functions[id] = prev_ir::flow::Function { name: "kernel".into(), ..function };
    flow.verify().unwrap();
    flow
}

fn interpreted(flow: &Dataflow) -> String {
    let mut output = Vec::new();
    Interpreter::new(&flow.to_program()).unwrap().run(&mut std::io::empty(), &mut output).unwrap();
    String::from_utf8(output).unwrap()
}

/// Plans the kernel for each unit, and runs it where this machine can. Gives the plans' lanes.
fn check(Builder(kernel): Builder) -> [i64; 3] {
    [(&AVX2, "x86-64-v3"), (&AVX512, "x86-64-v4"), (&RVV, "rv64gcv")].map(|(unit, name)| {
        let plan = Plan::new(&kernel, unit).unwrap();
        let multiple = if plan.needs_whole_vectors() { plan.side_by_side } else { 1 };
        let cpu: Cpu = name.parse().unwrap();
        let options = Options::new(Target::of(cpu), Level::O0).cpu(cpu);
        let assembly =
            prevc::emit(&driven(kernel.with_plans(vec![plan.clone()]), multiple, &options), &options).unwrap();
        assert!(assembly.contains("vzeroupper") || assembly.contains("vsetvli"));
        let runs_here = match Target::host() == Some(Target::of(cpu)) {
            true => Cpu::host().is_some_and(|host| *host.to_string() >= *name),
            false => unit != &AVX512 && std::env::var_os("PREVC_HOST_ONLY").is_none(),
        };
        if runs_here {
            let expected = interpreted(&driven(kernel.to_function(), multiple, &options));
            let folder = tempfile::tempdir().unwrap();
            let program = folder.path().join("program");
            options.toolchain().link(&assembly, &[], &program).unwrap();
            for bits in [128, 1024] {
                let mut command = options.toolchain().command(&program);
                if unit == &RVV {
                    let spoils = "rvv_ta_all_1s=true,rvv_ma_all_1s=true";
                    command.env("QEMU_CPU", format!("rv64,v=true,vlen={bits},vext_spec=v1.0,{spoils}"));
                }
                assert_eq!(String::from_utf8_lossy(&command.output().unwrap().stdout), expected, "{plan}");
            }
        }
        plan.lane
    })
}

#[test]
fn a_product_of_matrices_is_one_kernel() {
    for (width, ahead) in [(Width::Cell, Width::Cell), (Width::I32, Width::I8), (Width::U16, Width::Cell)] {
        let mut it = Builder::new(&[(ROWS, &[(A, ROW), (C, ROW)]), (DEPTH, &[(A, CELL), (B, ROW)])]);
        let factor = it.load(A, Ahead, ahead);
        let squared = it.binary(Mul, factor, factor);
        let element = it.load(B, Stride(width.bytes()), width);
        let old = it.load(C, Stride(width.bytes()), width);
        let product = it.binary(Mul, squared, element);
        let sum = it.binary(Add, old, product);
        it.store(Stride(width.bytes()), width, None, sum);
        assert_eq!(check(it), [width.bytes(); 3]);
    }
}

#[test]
fn sums_and_extrema_last_through_a_triangular_nest() {
    for width in [Width::Byte, Width::I16, Width::I32, Width::Cell] {
        let mut it = Builder::new(&[(ROWS, &[(0, ONE), (A, ROW)]), (DEPTH, &[(0, ONE), (A, CELL), (ROWS, ONE)])]);
        let element = it.load(A, Stride(-width.bytes()), width);
        let start = it.add(Scalar::Parameter(ROWS), (1, 9));
        let one = it.constant(1);
        let induction = it.add(Scalar::Induction { start, step: one }, (1, 1009));
        let mixed = it.binary(Xor, induction, element);
        let bits = it.constant(0x7f);
        let low = it.add(Scalar::Binary(And, mixed, bits), (0, 0x7f));
        let when = it.binary(Gt, low, start);
        it.0.carried = vec![
            Carried::Reduction { op: Add, term: element },
            Carried::Reduction { op: Xor, term: low },
            Carried::Selection { when: Some(when), key: Some(Lt), members: vec![Member { start, offer: element }] },
        ];
        assert_eq!(check(it), [width.bytes(); 3]);
    }
}

#[test]
fn a_nest_takes_strides_indices_and_conditions() {
    let mut it = Builder::new(&[(ROWS, &[(A, CELL), (B, CELL), (C, ROW)])]);
    let limit = it.load(B, Ahead, Width::I16);
    let index = it.load(A, Stride(-8), Width::I8);
    let found = it.load(B, Position::Indexed { index, scale: 8 }, Width::Cell);
    let column = it.load(A, Stride(12), Width::I16);
    let is_greater = it.binary(Gt, column, limit);
    it.store(Stride(8), Width::Cell, Some(is_greater), found);
    let one = it.constant(1);
    let odd = it.binary(Or, found, one);
    it.0.carried.push(Carried::Reduction { op: Mul, term: odd });
    assert_eq!(check(it), [8; 3]);
}

#[test]
fn more_values_than_registers_are_spilled_or_refused() {
    let chain = |length: i64| {
        let mut it = Builder::new(&[(ROWS, &[(A, ROW), (C, CELL)])]);
        let element = it.load(A, Stride(8), Width::Cell);
        let mut value = element;
        for number in 1..=length {
            let constant = it.constant(number.wrapping_mul(0x1234_5678_9abc_def1));
            let is_less = it.binary(Lt, element, constant);
            let sum = it.binary(Add, value, constant);
            value = it.add(Scalar::Select(is_less, sum, value), ANY);
        }
        it.store(Stride(8), Width::Cell, None, value);
        it
    };
    assert_eq!(Plan::new(&chain(40).0, &RVV).err(), Some(Obstacle::Registers));
    let longest = (1..40).rev().find(|&length| Plan::new(&chain(length).0, &RVV).is_ok()).unwrap();
    assert!(longest > 16);
    check(chain(longest));
}

#[test]
fn without_slack_avx2_touches_only_whole_vectors() {
    let copy = |is_conditional: bool| {
        let mut it = Builder::new(&[]);
        (it.0.may_read_slack, it.0.may_write_back) = (false, false);
        let element = it.load(A, Stride(1), Width::Byte);
        it.store(Stride(1), Width::Byte, is_conditional.then_some(element), element);
        it
    };
    assert!(Plan::new(&copy(false).0, &AVX2).unwrap().needs_whole_vectors());
    assert_eq!(Plan::new(&copy(true).0, &AVX2).err(), Some(Obstacle::Access));
    assert!(!Plan::new(&copy(true).0, &AVX512).unwrap().needs_whole_vectors());
    check(copy(false));
}

#[test]
fn a_listing_shows_the_plans() {
    let mut it = Builder::new(&[(ROWS, &[(A, ROW)])]);
    let term = it.load(A, Stride(4), Width::I32);
    it.0.carried.push(Carried::Reduction { op: Add, term });
    let plans = [&AVX2, &AVX512].map(|unit| Plan::new(&it.0, unit).unwrap());
    let listing = driven(it.0.with_plans(plans.into()), 1, &Options::new(Target::X86_64, Level::O0)).to_string();
    for line in [
        "Independent 16",
        "plan for AVX2: 4-byte lanes, up to 8 iterations at a time",
        "plan for AVX-512: 4-byte lanes, up to 16 iterations at a time",
        "repeat p4 times, p1 += p7",
        "= load I32 [p1 + 4 * i + 16]",
    ] {
        assert!(listing.contains(line), "no `{line}` in {listing}");
    }
}

#[test]
fn words_do_what_the_elements_do() {
    let mut it = Builder::new(&[(ROWS, &[(A, ROW), (C, CELL)])]);
    let element = it.load(A, Stride(2), Width::I16);
    let bits = it.add(Scalar::Parameter(ROW), ANY);
    let flipped = it.binary(Xor, element, bits);
    it.store(Stride(2), Width::I16, None, flipped);
    let options = Options::new(Target::X86_64, Level::O0);
    let in_words = interpreted(&driven(it.0.in_words().unwrap(), 4, &options));
    assert_eq!(in_words, interpreted(&driven(it.0.to_function(), 4, &options)));
    it.binary(Add, element, bits);
    assert!(it.0.in_words().is_none());
}
