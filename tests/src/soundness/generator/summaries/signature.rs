//! What a generated callee takes and gives.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Parameter {
    Integer,
    /// A small number that each recursive call decreases.
    Depth,
    Cell,
    /// A cell or null.
    MaybeCell,
    /// A cell that is only written, and so need not be initialised.
    Out,
    /// The bytes of a cell.
    Bytes,
    Record,
    /// A record that points to a cell and to another record.
    Outer,
    /// The address of a pointer to a record.
    Handle,
    Callback,
    /// An array, a length and an index, which are usually in order.
    Buffer,
}

impl Parameter {
    pub(super) const POINTERS: [Self; 13] = {
        use Parameter::*;
        [Cell, Cell, MaybeCell, Out, Bytes, Record, Record, Record, Outer, Outer, Handle, Callback, Buffer]
    };

    fn declaration(self, name: &str) -> String {
        match self {
            Self::Integer | Self::Depth => format!("int {name}"),
            Self::Cell | Self::MaybeCell | Self::Out => format!("int *{name}"),
            Self::Bytes => format!("unsigned char *{name}"),
            Self::Record => format!("struct S2 *{name}"),
            Self::Outer => format!("struct S3 *{name}"),
            Self::Handle => format!("struct S2 **{name}"),
            Self::Callback => format!("void (*{name})(int)"),
            Self::Buffer => format!("int *{name}, int {name}_count, int {name}_at"),
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Returns {
    #[default]
    Nothing,
    /// 0 or -1.
    Status,
    Truth,
    Integer,
    Cell,
    MaybeCell,
    Record,
}

impl Returns {
    pub(super) const ALL: [Self; 7] =
        [Self::Nothing, Self::Status, Self::Truth, Self::Integer, Self::Cell, Self::MaybeCell, Self::Record];

    pub(super) fn ty(self) -> &'static str {
        match self {
            Self::Nothing => "void",
            Self::Status | Self::Integer => "int",
            Self::Truth => "_Bool",
            Self::Cell | Self::MaybeCell => "int *",
            Self::Record => "struct S2 *",
        }
    }

    pub(super) fn is_pointer(self) -> bool {
        self.ty().ends_with('*')
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// Writes the statics of its file.
    Notifier,
    /// Does anything.
    Worker,
    /// Writes its out-parameter if it succeeds, and now and then if it fails.
    Fallible,
    /// Tests its arguments.
    Predicate,
    /// Exits if a test fails.
    Guard,
    /// Exits, without a declaration that says so.
    Fatal,
    /// One of the callees from `first` to `last`, which call one another.
    Recursive {
        first: usize,
        last: usize,
    },
    Client,
}

#[derive(Clone)]
pub(super) struct Callee {
    pub name: String,
    pub file: usize,
    pub is_static: bool,
    /// It may store the pointers that it is given.
    pub keeps_pointers: bool,
    pub parameters: Vec<Parameter>,
    pub returns: Returns,
    pub role: Role,
}

impl Callee {
    pub(super) fn named_parameters(&self) -> impl Iterator<Item = (String, Parameter)> {
        self.parameters.iter().enumerate().map(|(position, &parameter)| (format!("p{position}"), parameter))
    }

    pub(super) fn signature(&self) -> String {
        let parameters = Vec::from_iter(self.named_parameters().map(|(name, parameter)| parameter.declaration(&name)));
        let (linkage, space) =
            (if self.is_static { "static " } else { "" }, if self.returns.is_pointer() { "" } else { " " });
        format!("{linkage}{}{space}{}({})", self.returns.ty(), self.name, parameters.join(", "))
    }
}
