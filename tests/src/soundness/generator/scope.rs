//! What a generated program has declared so far.

use std::fmt;

use crate::random::Random;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Type(&'static str);

impl Type {
    pub(super) const INT: Type = Type("int");
    pub(super) const BOOL: Type = Type("_Bool");
    pub(super) const WIDE: Type = Type("__int128");
    pub(super) const BYTE: Type = Type("unsigned char");

    pub(super) fn any(random: &mut Random) -> Type {
        const NAMES: &str = "_Bool,char,signed char,unsigned char,unsigned char,short,unsigned short,int,unsigned,unsigned,\
            unsigned,long,unsigned long,size_t,long long,unsigned long long,__int128,enum E0,enum E1";
        Type(random.pick(&NAMES.split(',').collect::<Vec<_>>()))
    }

    pub(super) fn is_byte(self) -> bool {
        self.0.ends_with("char")
    }

    pub(super) fn is_narrow_and_signed(self) -> bool {
        ["char", "signed char", "short", "int"].contains(&self.0)
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Storage {
    /// A local that only its own name reaches, so it can safely be changed inside an expression.
    Private,
    Memory,
    BitField,
    Constant,
}

/// An integer place.
#[derive(Clone)]
pub(super) struct Scalar {
    pub text: String,
    pub ty: Type,
    pub storage: Storage,
    pub is_global: bool,
    /// Other files can change it.
    pub is_exposed: bool,
    pub is_addressable: bool,
}

impl Scalar {
    pub(super) fn new(text: &str, ty: Type, storage: Storage) -> Self {
        Self { text: text.into(), ty, storage, is_global: false, is_exposed: false, is_addressable: false }
    }
}

#[derive(Clone)]
pub(super) struct Array {
    pub name: String,
    pub ty: Type,
    /// A number, or the constant variable that a variable-length array was declared with.
    pub length: String,
    /// A length that it has at least.
    pub least: i64,
    pub is_global: bool,
    pub is_exposed: bool,
    pub is_constant: bool,
    /// It is an object of its own, so a pointer into it is bounded as its subscripts are.
    pub is_whole: bool,
}

impl Array {
    pub(super) fn new(name: &str, ty: Type, length: i64) -> Self {
        let (name, least, length) = (name.into(), length, length.to_string());
        Self { name, ty, length, least, is_global: false, is_exposed: false, is_constant: false, is_whole: true }
    }
}

/// Null, or at a live element. A span points into a tracked object, and may be subscripted and moved within it.
#[derive(Clone)]
pub(super) struct Pointer {
    pub name: String,
    pub ty: Type,
    pub is_span: bool,
    pub is_global: bool,
    /// The element count of the heap block that it always points to.
    pub block: Option<String>,
}

impl Pointer {
    pub(super) fn new(name: &str, ty: Type, is_span: bool) -> Self {
        Self { name: name.into(), ty, is_span, is_global: false, block: None }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Parameter {
    Integer(Type),
    Pointer,
    Span,
    Record,
    RecordPointer,
    Node,
}

#[derive(Clone)]
pub(super) struct Function {
    pub name: String,
    pub result: Type,
    pub parameters: Vec<Parameter>,
    pub file: usize,
    pub is_exported: bool,
    /// Its type is `int (int)`, which function pointers have.
    pub is_unary: bool,
}

impl Function {
    pub(super) fn is_visible_in(&self, file: usize) -> bool {
        self.is_exported || self.file == file
    }

    pub(super) fn signature(&self, cell: Type) -> String {
        let declare = |(position, parameter): (usize, &Parameter)| match parameter {
            Parameter::Integer(ty) => format!("{ty} p{position}"),
            Parameter::Pointer | Parameter::Span => format!("{cell} *p{position}"),
            Parameter::Record => format!("struct S0 p{position}"),
            Parameter::Node => format!("struct S1 *p{position}"),
            Parameter::RecordPointer => format!("struct S0 *p{position}"),
        };
        let parameters: Vec<_> = self.parameters.iter().enumerate().map(declare).collect();
        let linkage = if self.is_exported { "" } else { "static " };
        format!("{linkage}{} {}({})", self.result, self.name, parameters.join(", "))
    }
}

#[derive(Clone, Default)]
pub(super) struct Scope {
    pub scalars: Vec<Scalar>,
    pub arrays: Vec<Array>,
    pub pointers: Vec<Pointer>,
    pub records: Vec<String>,
    pub record_pointers: Vec<String>,
    pub nodes: Vec<String>,
    pub texts: Vec<String>,
    /// A local that is declared without a value.
    pub late: Option<String>,
    /// A private global that other statements leave alone.
    pub counter: Option<Scalar>,
    pub has_hook: bool,
    pub labels: Vec<String>,
    pub unplaced_labels: Vec<String>,
    /// No label may stand here: a jump to it would skip a declaration.
    pub has_inner_declarations: bool,
    pub is_in_loop: bool,
}
