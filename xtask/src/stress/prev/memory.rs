//! Arrays, records, pointers and the heap. All their cells are integers, and any may be seen through any type.

use prev_testgen::generator::{Declaration, Generator, only};

use super::Author;
use super::scope::{Counter, Scalar};

/// The length of the global `spare`, which serves where nothing else in scope is large enough.
const SPARE_CELLS: i64 = 80;

/// An array or a record.
#[derive(Clone)]
pub(super) struct Block {
    name: String,
    shape: Shape,
    cells: i64,
    level: u32,
}

#[derive(Clone, Copy)]
enum Shape {
    Array,
    Matrix { columns: i64 },
    Record,
    Records,
}

/// A place that holds the address of at least `cells` cells.
#[derive(Clone)]
pub(super) struct Pointer {
    pub(super) place: String,
    /// Its declared type, which may be `int`.
    ty: &'static str,
    cells: i64,
    level: u32,
    /// Whether it holds a block that its scope frees, and so never changes.
    pub(super) is_owner: bool,
}

/// Cells that can be indexed.
#[derive(Clone)]
pub(super) struct Row {
    /// An lvalue of an array type.
    pub(super) array: String,
    pub(super) cells: i64,
    level: u32,
}

impl Row {
    fn dump(&self) -> (String, u64) {
        let Row { array, cells, .. } = self;
        let text = match cells {
            // Constant indices leave a small variable free to become values.
            ..=4 => (0..*cells).map(|index| format!("show({array}[{index}]);\n")).collect(),
            _ => format!(
                "{{ k = 0; while k < {cells} do {{ sum = sum * 31 + {array}[k]; k = k + 1; }}; }} \
                 where {{ var k : int }};\n"
            ),
        };
        (text, 3 * *cells as u64)
    }
}

impl Block {
    fn row(&self) -> Row {
        let array = match self.shape {
            Shape::Array => self.name.clone(),
            _ => format!("(^{} : ^[{}]int)^", self.name, self.cells),
        };
        Row { array, cells: self.cells, level: self.level }
    }

    /// A statement that shows its cells, and what that costs.
    pub(super) fn dump(&self) -> (String, u64) {
        self.row().dump()
    }
}

impl Pointer {
    /// A variable or parameter of type `^int`.
    pub(super) fn plain(name: &str, cells: i64, level: u32) -> Pointer {
        Pointer { place: name.to_owned(), ty: "^int", cells, level, is_owner: false }
    }

    fn seen_as(&self, ty: &str) -> String {
        if self.ty == ty { self.place.clone() } else { format!("({} : {ty})", self.place) }
    }

    fn row(&self) -> Row {
        Row { array: format!("{}^", self.seen_as("^[1]int")), cells: self.cells, level: self.level }
    }

    pub(super) fn dump(&self) -> (String, u64) {
        self.row().dump()
    }

    fn set(&self, address: &str) -> String {
        match self.ty {
            "^int" => format!("{} = {address}", self.place),
            ty => format!("{} = ({address} : {ty})", self.place),
        }
    }
}

impl Author<'_> {
    pub(super) fn block(&mut self) -> (Declaration, String) {
        let name = self.dice.name("a");
        let (rows, columns) = (self.dice.between(2, 6), self.dice.between(2, 7));
        let (shape, cells, ty) = match self.dice.below(7) {
            0..4 => {
                // The last makes a frame too large for short offsets.
                let cells =
                    self.dice.pick(&[2, 3, 4, 8, 9, 16, 24, 41, 70, if self.budget.rounds == 1 { 300 } else { 5 }]);
                (Shape::Array, cells, format!("[{cells}]int"))
            }
            4 => (Shape::Matrix { columns }, rows * columns, format!("[{rows}][{columns}]int")),
            5 => (Shape::Record, 4, "quad".to_owned()),
            _ => (Shape::Records, rows * 4, format!("[{rows}]quad")),
        };
        let block = Block { name: name.clone(), shape, cells, level: self.level };
        let start = self.scatter(&block.row());
        self.scope.blocks.push(block);
        ((name.clone(), format!("var {name} : {ty}")), start)
    }

    /// Often, a statement that gives the cells different values.
    fn scatter(&mut self, Row { array, cells, .. }: &Row) -> String {
        if !self.dice.chance(80) || self.budget.rounds * *cells as u64 > 500 {
            return String::new();
        }
        self.budget.charge(*cells as u64 * 3);
        let value = format!("(k * k + {}) % {} - 3", self.int_variable(), self.dice.pick(&[11, 7, 1009]));
        format!("{{ k = 0; while k < {cells} do {{ {array}[k] = {value}; k = k + 1; }}; }} where {{ var k : int }};\n")
    }

    pub(super) fn pointer_variable(&mut self) -> (Declaration, String) {
        let (name, cells) = (self.dice.name("p"), self.dice.pick(&[1, 1, 2, 4, 4, 8, 20, 36]));
        let types = ["^int", "^int", "^[1]int", "^[1]int", "^char", "^quad", "int", "^void"];
        let ty = self.dice.pick(if self.dialect.has_casts { &types } else { &types[..6] });
        let (place, declared) = match self.dice.below(6) {
            0..4 => (name.clone(), ty.to_owned()),
            4 => (format!("{name}[1]"), format!("[2]{ty}")),
            _ => (format!("{name}.to"), format!("{{ tag : char, to : {ty} }}")),
        };
        let is_owner = self.level > 0 && ty != "int" && self.dice.chance(30);
        let pointer = Pointer { place, ty, cells, level: self.level, is_owner };
        let start = if is_owner {
            let block = self.allocation(cells);
            format!("{};\n{}", pointer.set(&block), self.scatter(&pointer.row()))
        } else {
            format!("{};\n", pointer.set(&self.pointer(cells, self.level, 1)))
        };
        self.scope.pointers.push(pointer);
        ((name.clone(), format!("var {name} : {declared}")), start)
    }

    fn allocation(&mut self, cells: i64) -> String {
        match self.dice.below(3) {
            0 => format!("(new {} : ^int)", 8 * cells),
            1 => format!("(new (8 * ({cells} + {})) : ^int)", self.bounded(40, 0)),
            _ => format!("fresh({cells})"),
        }
    }

    /// At least `cells` cells that live as long as the scope of `level` does.
    pub(super) fn row(&mut self, cells: i64, level: u32) -> Row {
        let rows = self.scope.blocks.iter().map(Block::row).chain(self.scope.pointers.iter().map(Pointer::row));
        let mut rows: Vec<Row> = rows.filter(|row| row.cells >= cells && row.level <= level).collect();
        rows.sort_by_key(|row| row.level);
        self.dice.recent(rows.iter()).unwrap_or(Row { array: "spare".to_owned(), cells: SPARE_CELLS, level: 0 })
    }

    /// A `^int` to at least `cells` cells that live as long as the scope of `level` does.
    pub(super) fn pointer(&mut self, cells: i64, level: u32, depth: u32) -> String {
        self.part("pointer", |this| {
            let depth = this.budget.spend(depth);
            let form = this.dice.weighted(&[(4, 0), (only(cells <= 4, 5), 1), (2, 2), (only(depth > 0, 2), 3), (1, 4)]);
            let depth = depth.saturating_sub(1);
            let variables = this
                .scope
                .variables
                .iter()
                .filter(|found| found.scalar != Scalar::Bool && found.cells >= cells && found.level <= level);
            match form {
                1 if let Some(variable) = this.dice.recent(variables) => format!("(^{} : ^int)", variable.name),
                3 => {
                    let condition = this.condition(depth);
                    format!(
                        "either({condition}, {}, {})",
                        this.pointer(cells, level, depth),
                        this.pointer(cells, level, depth)
                    )
                }
                4 if !this.is_pure => this.allocation(cells),
                _ => {
                    let row = this.row(cells, level);
                    let index = this.index(row.cells - cells + 1, depth);
                    match form {
                        2 if this.dialect.has_casts => format!("((^{} : int) + 8 * {index} : ^int)", row.array),
                        2 if let Ok(index) = index.parse::<i64>() => {
                            format!("((^{} : int) + {} : ^int)", row.array, 8 * index)
                        }
                        _ => format!("(^{}[{index}])", row.array),
                    }
                }
            }
        })
    }

    /// An integer from 0 up to but not including `length`.
    pub(super) fn index(&mut self, length: i64, depth: u32) -> String {
        self.part("index", |this| {
            let form = this.dice.weighted(&[(3, 0), (only(!this.scope.counters.is_empty(), 12), 1), (2, 2)]);
            match form {
                1 if let Some(index) = this.counted_index(length) => index,
                2 => this.bounded(length, depth),
                _ => this.dice.between(0, length - 1).to_string(),
            }
        })
    }

    /// A sum of multiples of one or two counters, and the constant that brings it into range.
    fn counted_index(&mut self, length: i64) -> Option<String> {
        let (mut text, mut least, mut room) = (String::new(), 0i64, i128::from(length - 1));
        for _ in 0..self.dice.pick(&[1, 1, 2]) {
            let width = |counter: &Counter| i128::from(counter.most) - i128::from(counter.least);
            let Some(counter) = self.dice.recent(self.scope.counters.iter().filter(|counter| width(counter) <= room))
            else {
                break;
            };
            let factor: i64 = self.dice.pick(&[1, 1, 1, 1, -1, 2, 3, 5]);
            let factor = if width(&counter) * i128::from(factor.abs()) <= room { factor } else { 1 };
            room -= width(&counter) * i128::from(factor.abs());
            least = least.wrapping_add(factor.wrapping_mul(if factor > 0 { counter.least } else { counter.most }));
            text +=
                &if factor == 1 { format!("{} + ", counter.name) } else { format!("{} * {factor} + ", counter.name) };
        }
        let offset = self.dice.between(0, room.min(3) as i64).wrapping_sub(least);
        (!text.is_empty()).then(|| format!("({text}{offset})"))
    }

    pub(super) fn hot_place(&mut self) -> Option<String> {
        let is_wanted = !self.scope.hot_places.is_empty() && self.dice.chance(70);
        is_wanted.then(|| self.dice.pick(&self.scope.hot_places))
    }

    /// An lvalue of type `int` in an array, a record or behind a pointer.
    pub(super) fn int_place(&mut self, depth: u32) -> String {
        if let Some(place) = self.hot_place() {
            return place;
        }
        let component = self.dice.pick(&["a", "b", "c", "d"]);
        match self.dice.below(5) {
            0 | 1 if let Some(Block { name, shape, cells, .. }) = self.dice.recent(self.scope.blocks.iter()) => {
                match shape {
                    Shape::Array => format!("{name}[{}]", self.index(cells, depth)),
                    Shape::Matrix { columns } => {
                        format!("{name}[{}][{}]", self.index(cells / columns, depth), self.index(columns, depth))
                    }
                    Shape::Record => format!("{name}.{component}"),
                    Shape::Records => format!("{name}[{}].{component}", self.index(cells / 4, depth)),
                }
            }
            2 if let Some(pointer) = self.dice.recent(self.scope.pointers.iter()) => match pointer.cells {
                4.. => format!("{}^.{component}", pointer.seen_as("^quad")),
                _ => format!("{}^", pointer.seen_as("^int")),
            },
            3 => format!("{}^", self.pointer(1, u32::MAX, depth)),
            _ => {
                let row = self.row(1, u32::MAX);
                format!("{}[{}]", row.array, self.index(row.cells, depth))
            }
        }
    }

    /// The distance between two cells of one row.
    pub(super) fn distance(&mut self) -> String {
        let Row { array, cells, .. } = self.row(2, u32::MAX);
        // Without effects in the indices, a pointer in `array` is the same both times.
        let [first, second] = [(); 2].map(|()| self.purely(|this| this.index(cells, 0)));
        format!("((^{array}[{first}] : int) - (^{array}[{second}] : int))")
    }

    /// Points a pointer elsewhere, perhaps through a pointer to it.
    pub(super) fn redirect(&mut self, depth: u32) -> String {
        let Some(pointer) = self.dice.recent(self.scope.pointers.iter().filter(|pointer| !pointer.is_owner)) else {
            return self.assignment(depth);
        };
        let address = self.pointer(pointer.cells, pointer.level, depth);
        match self.dice.below(6) {
            4 if self.dialect.has_casts || pointer.ty == "^int" => format!("(^{} : ^^int)^ = {address}", pointer.place),
            5 if self.dialect.has_casts => format!("((^{} : int) + zero : ^^int)^ = {address}", pointer.place),
            _ => pointer.set(&address),
        }
    }

    /// Pushes on, pops from or walks along the one linked list. Nothing else can reach its nodes.
    pub(super) fn list_operation(&mut self, depth: u32) -> String {
        let node = self.dice.name("n");
        let body = match self.dice.below(4) {
            0 | 1 => format!(
                "{node} = (new 24 : ^node); {node}^.value = {node}^.value + {}; {node}^.at = {}; \
                 {node}^.next = list; list = {node};",
                self.int(depth),
                self.pointer(1, 0, depth)
            ),
            2 => format!(
                "if list != (nil : ^node) then {{ {node} = list; list = {node}^.next; show({node}^.value); \
                 del {node}; }} else none;"
            ),
            _ => {
                self.budget.charge(40);
                format!(
                    "{node} = list; k = 0; while {node} != (nil : ^node) & k < 6 do {{ sum = sum + {node}^.value; \
                     {node}^.at^ = {node}^.at^ + {}; {node} = {node}^.next; k = k + 1; }};",
                    self.int_variable()
                )
            }
        };
        format!("({{ {body} }} where {{ var {node} : ^node var k : int }})")
    }
}
