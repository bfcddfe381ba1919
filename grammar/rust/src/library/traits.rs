//! The library's traits, whose methods a call may reach before the one of the receiver's own type.
//!
//! The compiler tries the receiver's type as it is, then borrowed, then borrowed mutably, and starts again with what it
//! points to. The first method that takes such a `self` is called. On a tie the type's own comes before a trait's.

use crate::types::{Head, Ty};
use Implementors::*;

/// Which of the library's own types have the trait. A type of the program may have any.
#[derive(Clone, Copy)]
enum Implementors {
    /// None for which a model of the same name would be wrong.
    Modelled,
    /// `&[u8]`, also behind `&mut` and boxes.
    Readers,
    /// `&mut [u8]` and `Vec<u8>`, also behind `&mut` and boxes.
    Writers,
    /// Any box, also behind references.
    Boxes,
    /// Every type.
    All,
}

pub(crate) struct Trait {
    /// The names by which it is imported. The prelude's have none.
    pub names: &'static str,
    /// Where it is given, the trait counts only in a file that implements a method of this name. It is for traits that
    /// few types have, and whose methods have everyday names.
    pub needs: Option<&'static str>,
    implementors: Implementors,
    /// Those that take `self`, `&self` and `&mut self`.
    methods: [&'static str; 3],
}

const fn row(names: &'static str, implementors: Implementors, methods: [&'static str; 3]) -> Trait {
    Trait { names, needs: None, implementors, methods }
}

const TRAITS: &[Trait] = &[
    row("", Modelled, ["clamp into max min try_into", "clone clone_into to_owned to_string", "clone_from extend"]),
    row("", Modelled, ["into_future poll", "cmp eq ge gt le lt ne partial_cmp", ""]),
    row("", Boxes, ["", "as_ref", "as_mut"]),
    row(
        "",
        Modelled,
        [
            "chain cloned cmp collect copied count cycle enumerate eq filter filter_map flat_map flatten fold for_each \
             fuse ge gt inspect into_iter is_sorted is_sorted_by is_sorted_by_key last le lt map map_while max max_by \
             max_by_key min min_by min_by_key ne partial_cmp partition peekable product reduce rev rfold scan skip \
             skip_while step_by sum take take_while unzip zip",
            "size_hint",
            "all any by_ref find find_map next next_back nth nth_back position rfind rposition try_fold try_for_each \
             try_rfold",
        ],
    ),
    Trait { needs: Some("next"), ..row("", Modelled, ["", "len", ""]) },
    Trait { needs: Some("start_bound"), ..row("RangeBounds", Modelled, ["", "contains end_bound start_bound", ""]) },
    row("Read", Readers, ["bytes chain take", "", "by_ref read read_exact read_to_end read_to_string read_vectored"]),
    row("BufRead", Readers, ["lines split", "", "consume fill_buf read_line read_until skip_until"]),
    row("Write", Writers, ["", "", "by_ref flush write write_all write_char write_fmt write_str write_vectored"]),
    row("Seek", Modelled, ["", "", "rewind seek seek_relative stream_position"]),
    row("Any", Modelled, ["", "type_id", ""]),
    row("Borrow BorrowMut", All, ["", "borrow", "borrow_mut"]),
    row("Deref DerefMut", Modelled, ["", "deref", "deref_mut"]),
    row("Index IndexMut", Modelled, ["", "index", "index_mut"]),
    row("Error", Modelled, ["", "cause description source", ""]),
    row("ToSocketAddrs", Modelled, ["", "to_socket_addrs", ""]),
    row("Binary Debug Display LowerExp LowerHex Octal Pointer UpperExp UpperHex", Modelled, ["", "fmt", ""]),
    row("BuildHasher Hash", Modelled, ["", "build_hasher hash hash_one", ""]),
    row(
        "Hasher",
        Modelled,
        [
            "",
            "finish",
            "write write_i8 write_i16 write_i32 write_i64 write_i128 write_isize write_u8 write_u16 write_u32 \
             write_u64 write_u128 write_usize",
        ],
    ),
    row(
        "Add BitAnd BitOr BitXor Div Mul Neg Not Rem Shl Shr Sub",
        Modelled,
        ["add bitand bitor bitxor div mul neg not rem shl shr sub", "", ""],
    ),
    row(
        "AddAssign BitAndAssign BitOrAssign BitXorAssign DivAssign MulAssign RemAssign ShlAssign ShrAssign SubAssign",
        Modelled,
        [
            "",
            "",
            "add_assign bitand_assign bitor_assign bitxor_assign div_assign mul_assign rem_assign shl_assign \
             shr_assign sub_assign",
        ],
    ),
];

/// Whether one of the library's traits has a member of this name.
pub(crate) fn is_trait_method(name: &str) -> bool {
    let without_receiver = "default from from_iter from_str hash_slice try_from";
    TRAITS
        .iter()
        .flat_map(|each| each.methods)
        .chain([without_receiver])
        .any(|names| names.split(' ').any(|it| it == name))
}

/// A method call, with each type as the references and boxes before `base`, from the outside in.
pub(crate) struct Probe {
    receiver: Vec<Head>,
    /// The `self` of the type's own method.
    taken: Vec<Head>,
    base: Option<Head>,
}

fn pointers(ty: &Ty) -> Vec<Head> {
    let levels = std::iter::successors(Some(ty), |ty| ty.pointee());
    levels.filter(|ty| ty.pointee().is_some()).filter_map(Ty::head).collect()
}

impl Probe {
    pub(crate) fn new(receiver: &Ty, taken: &Ty, base: &Ty) -> Self {
        Self { receiver: pointers(receiver), taken: pointers(taken), base: base.head() }
    }

    /// Whether the type's own method is the first that is tried, so that no trait can come before it.
    pub(crate) fn is_exact(&self) -> bool {
        self.receiver == self.taken
    }

    /// The types of `self` that are tried before that of the type's own method.
    fn earlier(&self) -> impl Iterator<Item = Vec<Head>> {
        let steps = (0..=self.receiver.len()).map(|depth| &self.receiver[depth..]);
        let tried = steps.flat_map(|step| [&[][..], &[Head::Ref], &[Head::RefMut]].map(|added| [added, step].concat()));
        tried.take_while(|candidate| *candidate != self.taken)
    }

    /// The traits whose method of this name comes first where they are in scope.
    pub(crate) fn rivals(&self, name: &str) -> impl Iterator<Item = &'static Trait> {
        TRAITS.iter().filter(move |rival| {
            let ways = [&[][..], &[Head::Ref], &[Head::RefMut]].into_iter().zip(rival.methods);
            let mut ways = ways.filter(|(_, names)| names.contains(name) && names.split(' ').any(|each| each == name));
            ways.any(|(way, _)| {
                self.earlier().any(|tried| tried.strip_prefix(way).is_some_and(|this| self.may_have(this, rival)))
            })
        })
    }

    fn may_have(&self, this: &[Head], rival: &Trait) -> bool {
        let is_unique = |outer: &[Head]| !outer.contains(&Head::Ref);
        match (self.base, rival.implementors, this) {
            (Some(Head::Declared(_)), ..) | (_, All, _) => true,
            (Some(Head::Slice), Readers, [outer @ .., Head::Ref]) => is_unique(outer),
            (Some(Head::Slice), Writers, [outer @ .., Head::RefMut]) => is_unique(outer),
            (Some(Head::Vec), Writers, outer) => is_unique(outer),
            (_, Boxes, _) => this.contains(&Head::Box),
            _ => false,
        }
    }
}
