//! What names mean. Every look at the file scope is recorded, so that a result is redone only if an answer changes.

use std::cell::RefCell;
use std::sync::Arc;

use invar_c_preprocessor::Word;
use invar_ir::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::ids::{LabelId, LocalId};
use crate::library::Usage;
use crate::syntax::NameClass;
use crate::types::{Alignment, Kind, Layout, Length, Record, RecordName, TargetInfo, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Name {
    Ordinary(Word),
    Tag(Word),
    /// A tag inside a function, which hides the file's tag without changing the types that name it.
    LocalTag(Word),
    LocalLabel(Word),
    /// A function's body, wherever in the unit it stands.
    Definition(Word),
    /// Another file of the project defines a function of this name.
    ProjectFunction(Word),
    /// A declaration that makes the name weak, wherever in the unit it stands.
    Weak(Word),
    /// A declaration by which the linker's name and the program's part ways, wherever in the unit it stands.
    Relabelled(Word),
    /// A use of the library that changes what other calls do, wherever in the unit it stands.
    Usage(Usage),
}

impl Name {
    /// Whether the items before its declaration see it too.
    fn holds_in_whole_unit(self) -> bool {
        matches!(
            self,
            Self::Definition(_) | Self::ProjectFunction(_) | Self::Weak(_) | Self::Relabelled(_) | Self::Usage(_)
        )
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// A `typedef`, or the tag of an enumeration.
    Type(Type),
    /// An enumerator or a `constexpr`.
    Constant(Option<i128>, Type),
    Entity(Arc<Entity>),
    Local(LocalId),
    Record(Arc<Record>),
    LocalRecord {
        index: u32,
        depth: usize,
    },
    Label(LabelId),
    /// Of a name that is only there or not, such as [`Name::Weak`].
    Present,
    /// Of a [`Name::Definition`]. It has no entity if its head was not understood.
    Defined {
        entity: Option<Arc<Entity>>,
        is_in_header: bool,
    },
}

/// A function, or an object with static storage.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Entity {
    pub name: Word,
    pub symbol: Symbol,
    pub ty: Type,
    pub is_static: bool,
    pub never_returns: bool,
    pub returns_twice: bool,
    /// Its address may be null, and another definition may replace it.
    pub is_weak: bool,
    /// It shares its memory with something else.
    pub is_alias: bool,
    /// A header of the C library declares it.
    pub is_from_library: bool,
    /// Any header declares it.
    pub is_in_header: bool,
    /// Each declaration so far says `inline`, and none says `extern`.
    pub is_only_inline: bool,
    pub has_gnu_inline: bool,
    /// It asks for rules of arithmetic of its own.
    pub has_own_arithmetic: bool,
    /// A record whose initialiser gives it zeros alone.
    pub is_zeroed_record: bool,
}

impl Entity {
    /// One with external linkage, of which nothing more is said.
    pub(crate) fn new(name: Word, ty: Type) -> Self {
        Self {
            name,
            symbol: name.as_str().into(),
            ty,
            is_static: false,
            never_returns: false,
            returns_twice: false,
            is_weak: false,
            is_alias: false,
            is_from_library: false,
            is_in_header: false,
            is_only_inline: false,
            has_gnu_inline: false,
            has_own_arithmetic: false,
            is_zeroed_record: false,
        }
    }
}

/// Each meaning that a name has had, with the position of the item that gave it.
#[derive(Default)]
pub(crate) struct FileScope(FxHashMap<Name, SmallVec<[(usize, Meaning); 1]>>);

impl FileScope {
    /// Items declare in their order.
    pub(crate) fn declare(&mut self, position: usize, name: Name, meaning: &Meaning) {
        let history = self.0.entry(name).or_default();
        if history.last().is_none_or(|last| last.1 != *meaning) {
            history.push((position, meaning.clone()));
        }
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    /// The scope that the items before `position` make.
    pub(crate) fn before(&self, position: usize) -> View<'_> {
        View { scope: self, position }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    scope: &'a FileScope,
    position: usize,
}

impl<'a> View<'a> {
    pub(crate) fn get(self, name: Name) -> Option<&'a Meaning> {
        let history = self.scope.0.get(&name)?;
        let end = if name.holds_in_whole_unit() { usize::MAX } else { self.position };
        history[..history.partition_point(|entry| entry.0 < end)].last().map(|entry| &entry.1)
    }
}

/// The answers that the file scope gave.
#[derive(Debug, Default)]
pub(crate) struct Reads(Box<[(Name, Option<Meaning>)]>);

impl Reads {
    pub(crate) fn hold_in(&self, scope: View) -> bool {
        self.0.iter().all(|(name, meaning)| scope.get(*name) == meaning.as_ref())
    }
}

pub(crate) struct Scope<'a> {
    pub target_info: &'a TargetInfo,
    file: View<'a>,
    reads: RefCell<FxHashSet<Name>>,
    /// What the item at hand has declared.
    own: FxHashMap<Name, Meaning>,
    shadowed: Vec<(Name, Option<Meaning>)>,
    /// The length of `shadowed` at the start of each open block.
    blocks: Vec<usize>,
    local_records: Vec<Option<Arc<Record>>>,
    /// The locals whose names mean something else in an inner block.
    hidden: FxHashSet<LocalId>,
}

impl<'a> Scope<'a> {
    pub(crate) fn new(target_info: &'a TargetInfo, file: View<'a>) -> Self {
        let (reads, own, shadowed, blocks, local_records, hidden) = Default::default();
        Self { target_info, file, reads, own, shadowed, blocks, local_records, hidden }
    }

    pub(crate) fn get(&self, name: Name) -> Option<&Meaning> {
        match name {
            Name::LocalTag(_) | Name::LocalLabel(_) => self.own.get(&name),
            _ => self.own.get(&name).or_else(|| self.in_file(name)),
        }
    }

    pub(crate) fn in_file(&self, name: Name) -> Option<&'a Meaning> {
        self.reads.borrow_mut().insert(name);
        self.file.get(name)
    }

    pub(crate) fn class(&self, word: Word) -> NameClass {
        match self.get(Name::Ordinary(word)) {
            Some(Meaning::Type(_)) => NameClass::Type,
            Some(_) => NameClass::Value,
            None => NameClass::Undeclared,
        }
    }

    pub(crate) fn declare(&mut self, name: Name, meaning: Meaning) {
        // Each use of the marker stands for another macro.
        if name == Name::Ordinary(Word::UNKNOWN_MACRO) {
            return;
        }
        let previous = self.own.insert(name, meaning);
        if let Some(Meaning::Local(local)) = previous {
            self.hidden.insert(local);
        }
        self.shadowed.push((name, previous));
    }

    pub(crate) fn is_hidden_somewhere(&self, local: LocalId) -> bool {
        self.hidden.contains(&local)
    }

    pub(crate) fn depth(&self) -> usize {
        self.blocks.len()
    }

    pub(crate) fn enter(&mut self) {
        self.blocks.push(self.shadowed.len());
    }

    pub(crate) fn leave(&mut self) {
        let start = self.blocks.pop().unwrap_or(0);
        for (name, previous) in self.shadowed.drain(start..).rev() {
            match previous {
                Some(meaning) => self.own.insert(name, meaning),
                None => self.own.remove(&name),
            };
        }
    }

    /// What was read from the file scope, and what the item adds to it.
    pub(crate) fn finish(self) -> (Reads, FxHashMap<Name, Meaning>) {
        let reads = self.reads.into_inner().into_iter().map(|name| (name, self.file.get(name).cloned()));
        (Reads(reads.collect()), self.own)
    }

    pub(crate) fn declare_local_record(&mut self, tag: Word) -> u32 {
        let index = self.local_records.len() as u32;
        self.local_records.push(None);
        self.declare(Name::LocalTag(tag), Meaning::LocalRecord { index, depth: self.depth() });
        index
    }

    pub(crate) fn complete_local_record(&mut self, index: u32, record: Arc<Record>) {
        self.local_records[index as usize] = Some(record);
    }

    /// `None` for an incomplete record, and for any other type.
    pub(crate) fn record<'s>(&'s self, ty: &'s Type) -> Option<&'s Arc<Record>> {
        match &ty.kind {
            Kind::Record(RecordName::Anonymous(record)) => Some(record),
            Kind::Record(RecordName::Local(index)) => self.local_records.get(*index as usize)?.as_ref(),
            Kind::Record(RecordName::FileScope(tag)) => match self.get(Name::Tag(*tag))? {
                Meaning::Record(record) => Some(record),
                _ => None,
            },
            _ => None,
        }
    }

    pub(crate) fn layout(&self, ty: &Type) -> Option<Layout> {
        let target_info = self.target_info;
        let natural = match &ty.kind {
            Kind::Void | Kind::Function(_) => return None,
            Kind::Integer(_) | Kind::Enum(_) => target_info.scalar_layout(ty.integer()?.bytes())?,
            Kind::Float(precision) => target_info.float_layout(*precision)?,
            Kind::Pointer(_) => target_info.scalar_layout(target_info.pointer_bytes())?,
            Kind::Array(element, Length::Fixed(length)) => {
                let Layout { size, align } = self.layout(element)?;
                Layout { size: size.checked_mul(*length)?, align }
            }
            Kind::Array(..) => return None,
            Kind::Record(_) => self.record(ty)?.layout?,
            Kind::Unknown(layout) => (*layout)?,
        };
        // Compilers pad and align atomic types in their own ways.
        let is_disputed = ty.qualifiers.is_atomic && natural.size != natural.align;
        if is_disputed || !target_info.difference().holds(natural.size.into()) {
            return None;
        }
        match ty.alignment {
            Alignment::Natural => Some(natural),
            Alignment::Bytes(bytes) => Some(Layout { align: bytes.into(), ..natural }),
            Alignment::Unknown => None,
        }
    }

    pub(crate) fn size(&self, ty: &Type) -> Option<u64> {
        self.layout(ty).map(|layout| layout.size)
    }

    /// The step of a pointer to this type. GNU C gives `void` and functions one byte.
    pub(crate) fn stride(&self, ty: &Type) -> Option<u64> {
        if matches!(ty.kind, Kind::Void | Kind::Function(_)) { Some(1) } else { self.size(ty) }
    }
}
