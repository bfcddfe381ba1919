//! `Option`, `Result`, ranges and iterators.

use super::*;

pub(crate) const OPTIONAL: &[Row] = &[
    ("unwrap", "() -> T", Optional(O::Unwrap), checked(Assertion)),
    ("expect", "(&str) -> T", Optional(O::Unwrap), checked(Assertion)),
    ("unwrap_unchecked", "() -> T", Optional(O::Unwrap), checked(Assertion)),
    ("unwrap_or", "(T) -> T", Optional(O::UnwrapOr), runs("Drop")),
    ("unwrap_or_default", "() -> T", Optional(O::UnwrapOrDefault), runs("Default Drop")),
    ("map_or", "(U, Fn(T) -> U) -> U", Optional(O::MapOr), runs("Fn Drop")),
    ("inspect", "(Fn(&T)) -> Self", Optional(O::KeepValue), runs("Fn")),
    ("iter", "() -> Iter<&T>", Adaptor(A::Stored), NEVER),
    ("into_iter", "() -> Iter<Item>", Adaptor(A::Stored), runs("Drop")),
];

pub(crate) const OPTION: &[Row] = &[
    ("is_some", "() -> bool", Optional(O::IsSome(true)), NEVER),
    ("is_none", "() -> bool", Optional(O::IsSome(false)), NEVER),
    ("is_some_and", "(Fn(T) -> bool) -> bool", Optional(O::IsSomeAnd), runs("Fn")),
    ("is_none_or", "(Fn(T) -> bool) -> bool", Optional(O::IsNoneOr), runs("Fn")),
    ("unwrap_or_else", "(Fn() -> T) -> T", Optional(O::UnwrapOrElse), runs("Fn")),
    ("map_or_else", "(Fn() -> U, Fn(T) -> U) -> U", Pure, runs("Fn")),
    ("ok_or", "(U) -> Result<T, U>", Optional(O::KeepValue), runs("Drop")),
    ("ok_or_else", "(Fn() -> U) -> Result<T, U>", Optional(O::KeepValue), runs("Fn")),
    ("map", "(Fn(T) -> U) -> Option<U>", Optional(O::Map), runs("Fn")),
    ("and_then", "(Fn(T) -> Option<U>) -> Option<U>", Optional(O::AndThen), runs("Fn")),
    ("filter", "(Fn(&T) -> bool) -> Self", Optional(O::Filter), runs("Fn Drop")),
    ("or", "(Self) -> Self", Optional(O::Or), runs("Drop")),
    ("or_else", "(Fn() -> Self) -> Self", Optional(O::OrElse), runs("Fn")),
    ("xor", "(Self) -> Self", Pure, runs("Drop")),
    ("and", "(Option<U>) -> Option<U>", Pure, runs("Drop")),
    ("zip", "(Option<U>) -> Option<(T, U)>", Pure, runs("Drop")),
    ("take", "() -> Self", Optional(O::Take), NEVER),
    ("replace", "(T) -> Self", Optional(O::Replace), NEVER),
    ("take_if", "(Fn(&mut T) -> bool) -> Self", Mutates, runs("Fn")),
    ("insert get_or_insert", "(T) -> &mut T", Optional(O::Fill), runs("Drop")),
    ("get_or_insert_with", "(Fn() -> T) -> &mut T", Optional(O::Fill), runs("Fn")),
    ("as_ref", "() -> Option<&T>", Same, NEVER),
    ("as_mut", "() -> Option<&mut T>", Optional(O::Lend), NEVER),
];

/// For an `Option` of a reference or of another pointer.
pub(crate) const OPTION_OF_POINTER: &[Row] = &[
    ("copied", "() -> Option<E>", Model::Clone, NEVER),
    ("cloned", "() -> Option<E>", Model::Clone, runs("Clone")),
    ("as_deref", "() -> Option<&Behind>", Optional(O::KeepValue), runs("Deref")),
    ("as_deref_mut", "() -> Option<&mut Behind>", Optional(O::Lend), runs("DerefMut")),
];

pub(crate) const OPTION_OF_OPTION: &[Row] = &[
    ("flatten", "() -> T", Pure, NEVER),
];

pub(crate) const OPTION_OF_RESULT: &[Row] = &[
    ("transpose", "() -> Result<_, _>", Pure, NEVER),
];

pub(crate) const RESULT: &[Row] = &[
    ("is_ok", "() -> bool", Optional(O::IsSome(true)), NEVER),
    ("is_err", "() -> bool", Optional(O::IsSome(false)), NEVER),
    ("is_ok_and", "(Fn(T) -> bool) -> bool", Optional(O::IsSomeAnd), runs("Fn Drop")),
    ("is_err_and", "(Fn(E) -> bool) -> bool", Pure, runs("Fn Drop")),
    ("unwrap_err", "() -> E", Optional(O::UnwrapError), checked(Assertion)),
    ("expect_err", "(&str) -> E", Optional(O::UnwrapError), checked(Assertion)),
    ("unwrap_or_else", "(Fn(E) -> T) -> T", Optional(O::UnwrapOrElse), runs("Fn")),
    ("map_or_else", "(Fn(E) -> U, Fn(T) -> U) -> U", Pure, runs("Fn")),
    ("ok", "() -> Option<T>", Optional(O::KeepValue), runs("Drop")),
    ("err", "() -> Option<E>", Pure, runs("Drop")),
    ("map_err", "(Fn(E) -> U) -> Result<T, U>", Optional(O::KeepValue), runs("Fn")),
    ("inspect_err", "(Fn(&E)) -> Self", Optional(O::KeepValue), runs("Fn")),
    ("map", "(Fn(T) -> U) -> Result<U, E>", Optional(O::Map), runs("Fn")),
    ("and_then", "(Fn(T) -> Result<U, E>) -> Result<U, E>", Optional(O::AndThen), runs("Fn")),
    ("and", "(Result<U, E>) -> Result<U, E>", Pure, runs("Drop")),
    ("or", "(Result<T, U>) -> Result<T, U>", Pure, runs("Drop")),
    ("or_else", "(Fn(E) -> Result<T, U>) -> Result<T, U>", Pure, runs("Fn")),
    ("as_ref", "() -> Result<&T, &E>", Same, NEVER),
    ("as_mut", "() -> Result<&mut T, &mut E>", Optional(O::Lend), NEVER),
];

pub(crate) const RANGE: &[Row] = &[
    ("contains", "(&T) -> bool", Integer(I::Contains), runs("PartialOrd")),
    ("is_empty", "() -> bool", Consumer(C::IsEmpty), runs("PartialOrd")),
    ("clone", "() -> Self", Model::Clone, runs("Clone")),
];

pub(crate) const INCLUSIVE_RANGE: &[Row] = &[
    ("start end", "() -> &T", Pure, NEVER),
];

pub(crate) const ITERATOR: &[Row] = &[
    ("into_iter fuse peekable", "() -> Iter<T>", Adaptor(A::Same), NEVER),
    ("by_ref", "() -> &mut Self", Adaptor(A::ByRef), NEVER),
    ("inspect", "(Fn(&T)) -> Iter<T>", Adaptor(A::Same), runs("Fn")),
    ("rev", "() -> Iter<T>", Adaptor(A::Rev), NEVER),
    ("step_by", "(usize) -> Iter<T>", Adaptor(A::StepBy), checked(Division).and("Drop")),
    ("enumerate", "() -> Iter<(usize, T)>", Adaptor(A::Enumerate), NEVER),
    ("zip", "(Iterable) -> Iter<(T, Item)>", Adaptor(A::Zip), runs("IntoIterator Iterator")),
    ("chain", "(Iterable) -> Iter<T>", Adaptor(A::Chain), runs("IntoIterator Iterator")),
    ("take", "(usize) -> Iter<T>", Adaptor(A::Take), NEVER),
    ("skip", "(usize) -> Iter<T>", Adaptor(A::Skip), runs("Drop")),
    ("map", "(Fn(T) -> U) -> Iter<U>", Adaptor(A::Map), runs("Fn")),
    ("filter take_while skip_while", "(Fn(&T) -> bool) -> Iter<T>", Adaptor(A::Filter), runs("Fn Drop")),
    ("filter_map map_while", "(Fn(T) -> Option<U>) -> Iter<U>", Adaptor(A::FilterMap), runs("Fn")),
    ("flat_map", "(Fn(T) -> Iterable) -> Iter<_>", Adaptor(A::FlatMap), runs("Fn IntoIterator Iterator")),
    ("scan", "(U, Fn(&mut U, T) -> Option<V>) -> Iter<V>", Mutates, runs("Fn Drop")),
    ("cycle", "() -> Iter<T>", Mutates, runs("Clone")),
    ("all any", "(Fn(T) -> bool) -> bool", Consumer(C::Visit), runs("Fn")),
    ("for_each", "(Fn(T))", Consumer(C::Visit), runs("Fn")),
    ("try_for_each", "(Fn(T) -> Fallible) -> _", Consumer(C::Visit), runs("Fn")),
    ("find_map", "(Fn(T) -> Option<U>) -> Option<U>", Consumer(C::Visit), runs("Fn")),
    ("sum product", "() -> G", Consumer(C::Sum), checked(Overflow).and("Sum Product")),
    ("fold rfold", "(U, Fn(U, T) -> U) -> U", Consumer(C::Fold), runs("Fn")),
    ("try_fold", "(U, Fn(U, T) -> Fallible) -> _", Consumer(C::Fold), runs("Fn")),
    ("reduce", "(Fn(T, T) -> T) -> Option<T>", Consumer(C::Fold), runs("Fn")),
    ("next", "() -> Option<T>", Consumer(C::First), NEVER),
    ("next_back", "() -> Option<T>", Consumer(C::Any), NEVER),
    ("last", "() -> Option<T>", Consumer(C::Any), runs("Drop")),
    ("min max", "() -> Option<T>", Consumer(C::Any), runs("Ord Drop")),
    ("min_by_key max_by_key", "(Fn(&T) -> U) -> Option<T>", Consumer(C::Any), runs("Fn Ord Drop")),
    ("min_by max_by", "(Fn(&T, &T) -> Ordering) -> Option<T>", Consumer(C::Any), runs("Fn Drop")),
    ("nth nth_back", "(usize) -> Option<T>", Consumer(C::Pick), runs("Drop")),
    ("find rfind", "(Fn(&T) -> bool) -> Option<T>", Consumer(C::Pick), runs("Fn Drop")),
    ("position rposition", "(Fn(T) -> bool) -> Option<usize>", Consumer(C::Position), runs("Fn")),
    ("count", "() -> usize", Consumer(C::Count), checked(Overflow).and("Drop")),
    ("len", "() -> usize", Consumer(C::Length), NEVER),
    ("size_hint", "() -> (usize, Option<usize>)", Consumer(C::Look), NEVER),
    ("collect", "() -> G", Consumer(C::Collect), checked(Overflow).and("FromIterator")),
    ("partition", "(Fn(&T) -> bool) -> (Collection, Collection)", Consumer(C::Visit), runs("Fn Default Extend")),
];

pub(crate) const ITERATOR_OF_REFERENCES: &[Row] = &[
    ("copied", "() -> Iter<E>", Adaptor(A::Same), NEVER),
    ("cloned", "() -> Iter<E>", Adaptor(A::Same), runs("Clone")),
    ("clone", "() -> Self", Adaptor(A::Copy), runs("Clone")),
];

pub(crate) const ITERATOR_OF_PAIRS: &[Row] = &[
    ("unzip", "() -> (Collection, Collection)", Consumer(C::Collect), checked(Overflow).and("Default Extend")),
];

pub(crate) const ITERATOR_OF_ITERABLES: &[Row] = &[
    ("flatten", "() -> Iter<Inner>", Adaptor(A::FlatMap), runs("Flatten")),
];

pub(crate) const PEEKABLE: &[Row] = &[
    ("peek", "() -> Option<&T>", Consumer(C::First), NEVER),
    ("next_if", "(Fn(&T) -> bool) -> Option<T>", Consumer(C::Pick), runs("Fn")),
    ("next_if_eq", "(&T) -> Option<T>", Consumer(C::Pick), runs("PartialEq")),
];

pub(crate) const EXACT_CHUNKS: &[Row] = &[
    ("remainder", "() -> &Behind", Consumer(C::Remainder), NEVER),
];

pub(crate) const EXACT_CHUNKS_MUT: &[Row] = &[
    ("into_remainder", "() -> T", Consumer(C::Remainder), NEVER),
];

pub(crate) const CHARACTERS: &[Row] = &[
    ("as_str", "() -> &str", Consumer(C::Look), NEVER),
];
