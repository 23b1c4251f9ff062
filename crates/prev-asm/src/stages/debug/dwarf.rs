//! DWARF's encoding of entries. The numbers are those of the DWARF 4 standard, chapter 7.

use prev_ir::debug::TypeRef;

use super::lines::Ranges;

/// The language whose expressions a debugger is to take.
pub(super) const C99: u64 = 0x0c;

/// Encodings of base types.
pub(super) const BOOLEAN: u64 = 0x02;
pub(super) const SIGNED: u64 = 0x05;

/// `DW_OP_call_frame_cfa`: the stack pointer before the call.
pub(super) const CALL_FRAME_CFA: u8 = 0x9c;
/// The part of a pointer below the tag that checks put on it.
pub(super) const UNTAGGED_BYTES: u8 = 6;
/// `DW_OP_deref_size`.
pub(super) const FOLLOW_ADDRESS: [u8; 2] = [0x94, UNTAGGED_BYTES];
const ADDR: u8 = 0x03;
const FBREG: u8 = 0x91;

/// An attribute and its form.
type Attribute = [u8; 2];

const STRING: u8 = 0x08;
const UDATA: u8 = 0x0f;
const LOCATION: Attribute = [0x02, 0x18];
const NAME: Attribute = [0x03, STRING];
const BYTE_SIZE: Attribute = [0x0b, UDATA];
const STMT_LIST: Attribute = [0x10, 0x17];
const LOW_PC: Attribute = [0x11, 0x01];
const HIGH_PC: Attribute = [0x12, 0x01];
const LANGUAGE: Attribute = [0x13, UDATA];
const COMP_DIR: Attribute = [0x1b, STRING];
const CONST_VALUE: Attribute = [0x1c, UDATA];
const PRODUCER: Attribute = [0x25, STRING];
const PROTOTYPED: Attribute = [0x27, 0x0c];
const COUNT: Attribute = [0x37, UDATA];
const MEMBER_LOCATION: Attribute = [0x38, UDATA];
const DECL_FILE: Attribute = [0x3a, UDATA];
const DECL_LINE: Attribute = [0x3b, UDATA];
const ENCODING: Attribute = [0x3e, UDATA];
const FRAME_BASE: Attribute = [0x40, 0x18];
const TYPE: Attribute = [0x49, 0x13];
const BYTE_STRIDE: Attribute = [0x51, UDATA];
const RANGES: Attribute = [0x55, 0x17];

/// A kind of entry: an index into [`ABBREVIATIONS`].
#[derive(Clone, Copy)]
pub(super) enum Entry {
    Unit,
    Function,
    /// A function without a result.
    Procedure,
    Parameter,
    Variable,
    Scope,
    Void,
    Base,
    Enumeration,
    Enumerator,
    Pointer,
    Array,
    Length,
    Record,
    Component,
    Named,
}

/// The tag of each kind of entry, whether it has children, and its attributes.
const ABBREVIATIONS: [(u8, bool, &[Attribute]); 16] = [
    (0x11, true, &[PRODUCER, LANGUAGE, NAME, COMP_DIR, LOW_PC, HIGH_PC, STMT_LIST]),
    (0x2e, true, &[NAME, DECL_FILE, DECL_LINE, TYPE, LOW_PC, HIGH_PC, FRAME_BASE, PROTOTYPED]),
    (0x2e, true, &[NAME, DECL_FILE, DECL_LINE, LOW_PC, HIGH_PC, FRAME_BASE, PROTOTYPED]),
    (0x05, false, &[NAME, DECL_FILE, DECL_LINE, TYPE, LOCATION]),
    (0x34, false, &[NAME, DECL_FILE, DECL_LINE, TYPE, LOCATION]),
    (0x0b, true, &[RANGES]),
    (0x3b, false, &[NAME]),
    (0x24, false, &[NAME, BYTE_SIZE, ENCODING]),
    (0x04, true, &[BYTE_SIZE]),
    (0x28, false, &[NAME, CONST_VALUE]),
    (0x0f, false, &[BYTE_SIZE, TYPE]),
    (0x01, true, &[TYPE, BYTE_STRIDE]),
    (0x21, false, &[COUNT]),
    (0x13, true, &[NAME, BYTE_SIZE]),
    (0x0d, false, &[NAME, TYPE, MEMBER_LOCATION]),
    (0x16, false, &[NAME, TYPE]),
];

/// The value of an attribute.
#[derive(Clone, Copy)]
pub(super) enum Field<'a> {
    Text(&'a str),
    Number(u64),
    Address(&'a str),
    Type(TypeRef),
    /// Operations, which may start from the address of a symbol.
    Expression(Option<&'a str>, &'a [u8]),
    Ranges(&'a Ranges),
    LineTable,
}

/// Writes entries to `.debug_info`, from within another section.
pub(super) struct Entries<'a>(&'a mut String);

impl Entries<'_> {
    pub(super) fn begin(out: &mut String) -> Entries<'_> {
        *out += &section("info");
        Entries(out)
    }

    pub(super) fn end(self) {
        *self.0 += "\t.popsection\n";
    }

    pub(super) fn unit_header(&mut self) {
        *self.0 += ".Lunit:\n\t.long\t.Lunit_end - .Lunit - 4\n\t.short\t4\n\t.long\t.Labbreviations\n\t.byte\t8\n";
    }

    /// Ends the unit, and writes the sections that its header refers to.
    pub(super) fn unit_footer(&mut self) {
        *self.0 += &format!(".Lunit_end:\n{}.Lline_table:\n\t.popsection\n", section("line"));
        *self.0 += &format!("{}.Labbreviations:\n", section("abbrev"));
        for ((tag, has_children, attributes), code) in ABBREVIATIONS.into_iter().zip(1..) {
            self.bytes(&[&[code, tag, has_children.into()], attributes.as_flattened(), &[0, 0]].concat());
        }
        *self.0 += "\t.byte\t0\n\t.popsection\n";
    }

    /// Makes the next entry the one that this type refers to.
    pub(super) fn define(&mut self, ty: TypeRef) {
        *self.0 += &format!("{}:\n", type_label(ty));
    }

    /// Writes an entry, with a field for each of its attributes.
    pub(super) fn add(&mut self, entry: Entry, fields: &[Field]) {
        debug_assert_eq!(fields.len(), ABBREVIATIONS[entry as usize].2.len());
        self.bytes(&[entry as u8 + 1]);
        fields.iter().for_each(|&field| self.field(field));
    }

    /// Ends the children of the innermost entry that has them.
    pub(super) fn close(&mut self) {
        self.bytes(&[0]);
    }

    fn field(&mut self, field: Field) {
        match field {
            Field::Text(text) => *self.0 += &format!("\t.string\t{}\n", quoted(text)),
            Field::Number(number) => *self.0 += &format!("\t.uleb128\t{number}\n"),
            Field::Address(label) => *self.0 += &format!("\t.quad\t{label}\n"),
            Field::Type(ty) => *self.0 += &format!("\t.long\t{} - .Lunit\n", type_label(ty)),
            Field::LineTable => *self.0 += "\t.long\t.Lline_table\n",
            Field::Expression(None, operations) => self.bytes(&[&[operations.len() as u8], operations].concat()),
            Field::Expression(Some(symbol), operations) => {
                self.bytes(&[(1 + size_of::<u64>() + operations.len()) as u8, ADDR]);
                self.field(Field::Address(symbol));
                self.bytes(operations);
            }
            Field::Ranges(ranges) => {
                // The first pair makes the addresses count from zero.
                *self.0 += &format!("\t.long\t1f\n{}1:\t.quad\t-1, 0\n", section("ranges"));
                ranges.iter().for_each(|[start, end]| *self.0 += &format!("\t.quad\t{start}, {end}\n"));
                *self.0 += "\t.quad\t0, 0\n\t.popsection\n";
            }
        }
    }

    fn bytes(&mut self, bytes: &[u8]) {
        if !bytes.is_empty() {
            *self.0 += &format!("\t.byte\t{}\n", bytes.iter().map(u8::to_string).collect::<Vec<_>>().join(", "));
        }
    }
}

fn section(name: &str) -> String {
    format!("\t.pushsection\t.debug_{name},\"\",@progbits\n")
}

fn type_label(ty: TypeRef) -> String {
    ty.map_or_else(|| ".Lvoid".to_owned(), |index| format!(".Ltype{index}"))
}

/// The operation for the address at this distance from the frame's base.
pub(super) fn in_frame(mut distance: i64) -> Vec<u8> {
    let mut bytes = vec![FBREG];
    while !(-64..64).contains(&distance) {
        bytes.push(distance as u8 | 0x80);
        distance >>= 7;
    }
    bytes.push(distance as u8 & 0x7f);
    bytes
}

/// A string for the assembler. Its hexadecimal escapes would swallow the digits after them, so these are octal.
pub(super) fn quoted(text: &str) -> String {
    let escaped = text.bytes().filter(|&byte| byte != 0).map(|byte| match byte {
        b' '..=b'~' if !b"\"\\".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
