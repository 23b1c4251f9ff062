//! The vector units. Costs count simple scalar instructions.

/// What `has_vectors` gives on a processor that works on a vector in two halves, and so gains little by it.
pub const HALF_VECTORS: i64 = 1;

/// The cost of an instruction for lanes of 1, 2, 4 and 8 bytes.
type ByLane = [f64; 4];

/// The cost of an instruction that the unit lacks.
const NO: f64 = f64::INFINITY;

/// A set of vector instructions, as far as a plan depends on it.
#[derive(Debug, PartialEq)]
pub struct VectorUnit {
    pub name: &'static str,
    /// What `has_vectors` gives, at least, on a processor that runs it at full speed.
    pub grade: i64,
    /// The bytes of a vector. If processors differ in that, those that the costs are for.
    pub bytes: i64,
    /// The most bytes that it works on side by side.
    pub most_bytes: i64,

    /// The last iterations can run as a shorter vector. Otherwise they take a mask.
    pub has_length: bool,
    /// An access to consecutive elements can leave lanes out, and then touches nothing for them.
    pub masks_consecutive: bool,
    /// So can a strided one.
    pub masks_strided: bool,
    /// Strided and indexed loads extend their elements. Otherwise they load whole lanes.
    pub extends_elements: bool,
    /// An indexed access computes its distances in lanes, as bytes without a sign. Otherwise it takes signed indices.
    pub has_unsigned_distances: bool,
    /// The address of an element must be a multiple of its size.
    pub needs_alignment: bool,

    /// How many vectors can be live at once, if the back end cannot spill them.
    pub most_live_vectors: Option<usize>,
    /// The scalar registers for pointers and wide sums, and how many of them a pointer takes.
    pub scalar_registers: usize,
    pub registers_per_pointer: usize,
    pub most_results: usize,

    /// The cost of any instruction that is not named below.
    pub simple: f64,
    pub store: f64,
    pub reverse: f64,
    pub multiply: ByLane,
    pub multiply_high: ByLane,
    pub multiply_halves: f64,
    pub shift: ByLane,
    pub arithmetic_shift: ByLane,
    pub extremum: ByLane,
    pub absolute: ByLane,
    pub unsigned_comparison: f64,
    /// These four are for each element.
    pub strided_load: ByLane,
    pub strided_store: ByLane,
    pub gather: ByLane,
    pub scatter: ByLane,
    /// Adding all lanes to a sum in a scalar register.
    pub add_wide: f64,
    /// Combining all lanes into one. A unit that lacks this swaps lanes, and waits for each swap.
    pub across: f64,
    pub swap: f64,
}

/// Its masked accesses count as lacking: AMD's manual lets them fault on lanes that are left out, and QEMU 7.2 does.
pub const AVX2: VectorUnit = VectorUnit {
    name: "AVX2",
    grade: 2,
    bytes: 32,
    most_bytes: 32,
    has_length: false,
    masks_consecutive: false,
    masks_strided: false,
    extends_elements: false,
    has_unsigned_distances: false,
    needs_alignment: false,
    most_live_vectors: None,
    scalar_registers: 12,
    registers_per_pointer: 1,
    most_results: 6,
    simple: 1.2,
    store: 3.0,
    reverse: 1.2,
    multiply: [NO, 1.2, 1.2, NO],
    multiply_high: [NO, 1.2, NO, NO],
    multiply_halves: 1.2,
    shift: [NO, 1.2, 1.2, 1.2],
    arithmetic_shift: [NO, 1.2, 1.2, NO],
    extremum: [1.2, 1.2, 1.2, NO],
    absolute: [1.2, 1.2, 1.2, NO],
    unsigned_comparison: NO,
    strided_load: [NO, NO, 2.0, 2.0],
    strided_store: [NO, NO, 3.5, 3.5],
    gather: [NO, NO, 9.0, 9.0],
    scatter: [NO; 4],
    add_wide: NO,
    across: NO,
    swap: 12.0,
};

/// Many processors take two steps for each of its instructions.
pub const AVX512: VectorUnit = VectorUnit {
    name: "AVX-512",
    grade: 3,
    bytes: 64,
    most_bytes: 64,
    masks_consecutive: true,
    simple: 2.0,
    store: 6.0,
    reverse: 2.0,
    multiply: [NO, 2.0, 2.0, 8.0],
    multiply_high: [NO, 2.0, NO, NO],
    multiply_halves: 2.0,
    shift: [NO, 2.0, 2.0, 2.0],
    arithmetic_shift: [NO, 2.0, 2.0, 2.0],
    extremum: [2.0; 4],
    absolute: [2.0; 4],
    unsigned_comparison: 2.0,
    ..AVX2
};

/// RISC-V's V extension, in version 1.0.
pub const RVV: VectorUnit = VectorUnit {
    name: "RVV",
    grade: 2,
    bytes: 32,
    most_bytes: 512,
    has_length: true,
    masks_consecutive: true,
    masks_strided: true,
    extends_elements: true,
    has_unsigned_distances: true,
    needs_alignment: true,
    // Of the 32 registers, `v0` is for the mask at hand, and four are for values within one step of a plan.
    most_live_vectors: Some(27),
    scalar_registers: 21,
    registers_per_pointer: 2,
    most_results: 8,
    simple: 1.0,
    store: 1.0,
    reverse: 3.0,
    multiply: [3.0; 4],
    multiply_high: [3.0; 4],
    multiply_halves: NO,
    shift: [1.0; 4],
    arithmetic_shift: [1.0; 4],
    extremum: [1.0; 4],
    absolute: [NO; 4],
    unsigned_comparison: 1.0,
    strided_load: [1.2; 4],
    strided_store: [1.2; 4],
    gather: [NO, NO, 3.0, 3.0],
    scatter: [NO, NO, NO, 3.0],
    add_wide: 3.0,
    across: 16.0,
    swap: NO,
};
