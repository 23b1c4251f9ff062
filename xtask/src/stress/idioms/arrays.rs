//! Where arrays live, how they are filled, and their checksums.

use prev_testgen::generator::only;

use super::Author;
use super::lanes::Lane;

/// The cells that an array has beyond the most rounds of a loop. An odd number, so that no count of its cells can be
/// taken for a count of bytes.
pub(super) const MARGIN: i64 = 21;

/// A variable that is an array, or holds the address of one.
pub(super) struct Object {
    pub(super) name: String,
    pub(super) ty: String,
    pub(super) is_local: bool,
    /// Whether it asks `new` for too little, in the way that the runtime forgives.
    pub(super) is_too_small: bool,
    /// Statements for the start and the end of the program.
    pub(super) start: String,
    pub(super) end: String,
}

/// An array of scalars, or one component of each record in an array.
#[derive(Clone)]
pub(super) struct Array {
    /// An lvalue of an array type.
    pub(super) whole: String,
    /// The type of an element.
    pub(super) element: String,
    /// From an element to the scalar; empty if they are the same.
    pub(super) component: String,
    pub(super) lane: Lane,
    pub(super) length: i64,
    /// Whether an unmapped page follows it, if there is one at either end.
    pub(super) fence: Option<bool>,
}

impl Array {
    pub(super) fn cell(&self, index: &str) -> String {
        format!("{}[{index}]{}", self.whole, self.component)
    }

    /// The address of an element, or of the array's end, as a pointer to an array.
    pub(super) fn from(&self, index: &str) -> String {
        format!("(^(^{} : ^[1]{element})^[{index}] : ^[1]{element})", self.whole, element = self.element)
    }

    pub(super) fn is_contiguous(&self) -> bool {
        self.component.is_empty()
    }

    fn cells(&self) -> Cells {
        Cells { cell: self.cell("k"), lane: self.lane, count: self.length }
    }
}

/// All cells of an array.
struct Cells {
    /// In terms of `k`.
    cell: String,
    lane: Lane,
    count: i64,
}

impl Cells {
    fn each(&self, step: &str) -> String {
        format!("k = 0;\nwhile k < {} do {{\n{step};\nk = k + 1;\n}};\n", self.count)
    }

    fn checksum(&self) -> String {
        format!("sum = 0;\n{}show(sum);\n", self.each(&format!("sum = sum * 31 + {}", self.lane.read(&self.cell))))
    }
}

impl Author<'_> {
    /// Adds an array of scalars or of records. A `basic` one has integers.
    pub(super) fn add_array(&mut self, is_basic: bool) {
        let (lanes, components): (Vec<Lane>, Vec<&str>) = match is_basic {
            true => (vec![Lane::of_integers(self.dice)], vec![""]),
            false if self.dice.chance(20) => {
                let count = self.dice.between(2, 4) as usize;
                [".x", ".y", ".z", ".w"][..count].iter().map(|&component| (Lane::draw(self.dice), component)).unzip()
            }
            false => (vec![Lane::draw(self.dice)], vec![""]),
        };
        let element = match lanes[..] {
            [lane] => lane.ty().to_owned(),
            _ => {
                let declared =
                    components.iter().zip(&lanes).map(|(name, lane)| format!("{} : {}", &name[1..], lane.ty()));
                format!("{{ {} }}", declared.collect::<Vec<_>>().join(", "))
            }
        };
        let length = self.most_rounds + MARGIN;
        let (mut object, whole, fence) = self.storage(&element, length, length * lanes.len() as i64);
        for (lane, component) in lanes.into_iter().zip(components) {
            let (whole, element, component) = (whole.clone(), element.clone(), component.to_owned());
            let array = Array { whole, element, component, lane, length, fence };
            object.start += &self.fill(&array.cells());
            object.end.insert_str(0, &array.cells().checksum());
            self.arrays.push(array);
        }
        self.objects.push(object);
    }

    /// An object for `length` elements that take `cells` cells, the lvalue of the array, and its fence.
    fn storage(&mut self, element: &str, length: i64, cells: i64) -> (Object, String, Option<bool>) {
        let (name, is_local) = (self.dice.name("a"), self.dice.chance(45));
        let (array, pointer) = (format!("[{length}]{element}"), format!("^[1]{element}"));
        let can_skimp = cells % 8 != 0 && cells < 2048;
        let fenced = only(self.dialect.has_c, 16);
        let (mut fence, mut is_too_small) = (None, false);
        let block = match self.dice.weighted(&[(10, 0), (4, 1), (6, 2), (only(can_skimp, 1), 3), (fenced, 4)]) {
            0 => {
                let (start, end) = Default::default();
                return (Object { name: name.clone(), ty: array, is_local, is_too_small, start, end }, name, None);
            }
            1 => format!("new {}", 8 * cells),
            2 => format!("{}({cells})", self.dice.pick(&["make", "make", "obtain"])),
            3 => {
                is_too_small = true;
                self.dice.pick(&[format!("new {cells}"), format!("skimp({cells})")])
            }
            _ => format!("cFenced({cells}, {})", fence.insert(!self.dice.chance(25))),
        };
        let (ty, holder) = match self.dice.below(6) {
            0..4 => (pointer.clone(), name.clone()),
            4 => (format!("{{ length : int, data : {pointer} }}"), format!("{name}.data")),
            _ => (format!("[3]{pointer}"), format!("{name}[2]")),
        };
        let start = format!("{holder} = ({block} : {pointer});\n");
        let end = if fence.is_none() && self.dice.chance(40) { format!("del {holder};\n") } else { String::new() };
        (Object { name, ty, is_local, is_too_small, start, end }, format!("{holder}^"), fence)
    }

    /// Statements that give the cells values of their lane, with both its ends among them.
    fn fill(&mut self, cells: &Cells) -> String {
        let (Cells { cell, lane, count, .. }, Lane { low, high, .. }) = (cells, cells.lane);
        let next = "noise = noise * 6364136223846793005 + 1442695040888963407";
        let drawn = if low == i64::MIN { "noise".to_owned() } else { lane.wrap("noise / 65536") };
        match self.dice.below(10) {
            0 => String::new(),
            // Only the last cell reaches the end of the lane.
            1 if high >= *count => {
                cells.each(&format!("{cell} = {}", lane.typed(&format!("(k + {})", high - count + 1))))
            }
            2 => cells.each(&format!("{next};\n{cell} = {}", lane.typed(&drawn))),
            _ => cells.each(&format!(
                "{next};\nif noise > 7000000000000000000 then drawn = {high}\n\
                 else if noise < -7000000000000000000 then drawn = {low}\nelse drawn = {drawn};\n{cell} = {}",
                lane.typed("drawn")
            )),
        }
    }

    /// One of the arrays that suit, whose checksum is then shown after each trial. The first array suits any use.
    pub(super) fn array(&mut self, suits: impl Fn(&Array) -> bool) -> Array {
        let options: Vec<Array> = self.arrays.iter().filter(|array| suits(array)).cloned().collect();
        let array = if options.is_empty() { self.arrays[0].clone() } else { self.dice.pick(&options) };
        let checksum = array.cells().checksum();
        if !self.kernel.checksums.contains(&checksum) {
            self.kernel.checksums.push(checksum);
        }
        array
    }
}
