//! Maps, sets, cells, locks and pointers. Nothing is followed of what they hold.

use super::*;

/// For maps, sets and heaps.
pub(crate) const COUNTED: &[Row] = &[
    ("len", "() -> usize", Pure, NEVER),
    ("is_empty", "() -> bool", Pure, NEVER),
    ("clear", "()", Pure, runs("Drop")),
    ("extend", "(Iterable)", Sequence(S::Extend), checked(Overflow).and("IntoIterator Iterator Hash PartialEq Ord Drop")),
];

pub(crate) const OF_COUNTED: &[Row] = &[
    ("new", "() -> Self", Pure, NEVER),
];

pub(crate) const HASHED: &[Row] = &[
    ("reserve", "(usize)", Reserve, checked(Overflow).and("Hash")),
    ("capacity", "() -> usize", Pure, NEVER),
    ("shrink_to_fit", "()", Pure, runs("Hash")),
];

pub(crate) const OF_HASHED: &[Row] = &[
    ("with_capacity", "(usize) -> Self", Reserve, checked(Overflow)),
];

pub(crate) const MAP: &[Row] = &[
    ("get", "(Key) -> Option<&E>", Pure, runs("Borrow Hash PartialEq Ord")),
    ("get_mut", "(Key) -> Option<&mut E>", Pure, runs("Borrow Hash PartialEq Ord")),
    ("get_key_value", "(Key) -> Option<(&T, &E)>", Pure, runs("Borrow Hash PartialEq Ord")),
    ("contains_key", "(Key) -> bool", Pure, runs("Borrow Hash PartialEq Ord")),
    ("insert", "(T, E) -> Option<E>", Pure, runs("Hash PartialEq Ord Drop")),
    ("remove", "(Key) -> Option<E>", Pure, runs("Borrow Hash PartialEq Ord Drop")),
    ("retain", "(Fn(&T, &mut E) -> bool)", Pure, runs("Fn Drop")),
    ("iter", "() -> Iter<(&T, &E)>", Adaptor(A::Stored), NEVER),
    ("iter_mut", "() -> Iter<(&T, &mut E)>", Adaptor(A::Stored), NEVER),
    ("into_iter", "() -> Iter<Item>", Adaptor(A::Stored), NEVER),
    ("keys", "() -> Iter<&T>", Adaptor(A::Stored), NEVER),
    ("values", "() -> Iter<&E>", Adaptor(A::Stored), NEVER),
    ("values_mut", "() -> Iter<&mut E>", Adaptor(A::Stored), NEVER),
    ("into_keys", "() -> Iter<T>", Adaptor(A::Stored), runs("Drop")),
    ("into_values", "() -> Iter<E>", Adaptor(A::Stored), runs("Drop")),
];

pub(crate) const HASHED_MAP: &[Row] = &[
    ("entry", "(T) -> Entry<T, E>", Pure, runs("Hash PartialEq Drop")),
];

pub(crate) const SORTED_MAP: &[Row] = &[
    ("entry", "(T) -> SortedEntry<T, E>", Pure, runs("Ord Drop")),
    ("first_key_value last_key_value", "() -> Option<(&T, &E)>", Pure, NEVER),
    ("pop_first pop_last", "() -> Option<(T, E)>", Pure, NEVER),
    ("range", "(Keys) -> Iter<(&T, &E)>", Adaptor(A::Stored), possibly(Assertion).and("RangeBounds Borrow Ord")),
];

pub(crate) const ENTRY: &[Row] = &[
    ("or_insert", "(E) -> &mut E", Pure, runs("Drop")),
    ("or_insert_with", "(Fn() -> E) -> &mut E", Pure, runs("Fn")),
    ("or_default", "() -> &mut E", Pure, runs("Default")),
    ("and_modify", "(Fn(&mut E)) -> Self", Pure, runs("Fn")),
    ("key", "() -> &T", Pure, NEVER),
];

pub(crate) const SET: &[Row] = &[
    ("contains", "(Key) -> bool", Pure, runs("Borrow Hash PartialEq Ord")),
    ("get", "(Key) -> Option<&T>", Pure, runs("Borrow Hash PartialEq Ord")),
    ("insert", "(T) -> bool", Pure, runs("Hash PartialEq Ord Drop")),
    ("remove", "(Key) -> bool", Pure, runs("Borrow Hash PartialEq Ord Drop")),
    ("retain", "(Fn(&T) -> bool)", Pure, runs("Fn Drop")),
    ("is_subset is_superset is_disjoint", "(&Self) -> bool", Pure, runs("Hash PartialEq Ord")),
    ("iter", "() -> Iter<&T>", Adaptor(A::Stored), NEVER),
    ("into_iter", "() -> Iter<Item>", Adaptor(A::Stored), NEVER),
    ("union intersection difference", "(&Self) -> Iter<&T>", Adaptor(A::Stored), runs("Hash PartialEq Ord")),
    ("symmetric_difference", "(&Self) -> Iter<&T>", Adaptor(A::Stored), runs("Hash PartialEq Ord")),
];

pub(crate) const SORTED_SET: &[Row] = &[
    ("first last", "() -> Option<&T>", Pure, NEVER),
    ("pop_first pop_last", "() -> Option<T>", Pure, NEVER),
];

pub(crate) const HEAP: &[Row] = &[
    ("push", "(T)", Pure, runs("Ord PartialOrd")),
    ("pop", "() -> Option<T>", Pure, runs("Ord PartialOrd")),
    ("peek", "() -> Option<&T>", Pure, NEVER),
    ("iter", "() -> Iter<&T>", Adaptor(A::Stored), NEVER),
    ("into_vec into_sorted_vec", "() -> Vec<T>", Pure, runs("Ord PartialOrd")),
];

/// For cells, locks and atomics.
pub(crate) const OF_HOLDER: &[Row] = &[
    ("new", "(T) -> Self", Pure, NEVER),
];

pub(crate) const HOLDER: &[Row] = &[
    ("get_mut", "() -> &mut T", Pure, NEVER),
    ("into_inner", "() -> T", Pure, NEVER),
];

pub(crate) const CELL: &[Row] = &[
    ("get", "() -> T", Pure, NEVER),
    ("set", "(T)", Pure, runs("Drop")),
    ("replace", "(T) -> T", Pure, NEVER),
    ("take", "() -> T", Pure, runs("Default")),
];

pub(crate) const REF_CELL: &[Row] = &[
    ("borrow", "() -> Ref<T>", Pure, possibly(Assertion)),
    ("borrow_mut", "() -> RefMut<T>", Pure, possibly(Assertion)),
    ("try_borrow", "() -> Result<Ref<T>, _>", Pure, NEVER),
    ("try_borrow_mut", "() -> Result<RefMut<T>, _>", Pure, NEVER),
    ("replace", "(T) -> T", Pure, possibly(Assertion)),
    ("take", "() -> T", Pure, possibly(Assertion).and("Default")),
];

pub(crate) const UNSAFE_CELL: &[Row] = &[
    ("get", "() -> Pointer<T>", Pure, NEVER),
];

pub(crate) const ONCE: &[Row] = &[
    ("get", "() -> Option<&T>", Pure, NEVER),
    ("set", "(T) -> Result<(), T>", Pure, NEVER),
    ("get_or_init", "(Fn() -> T) -> &T", Pure, possibly(Assertion).and("Fn")),
];

/// A thread that takes a lock twice may panic.
pub(crate) const MUTEX: &[Row] = &[
    ("lock", "() -> Result<MutexGuard<T>, _>", Pure, possibly(Assertion)),
    ("try_lock", "() -> Result<MutexGuard<T>, _>", Pure, NEVER),
    ("into_inner", "() -> Result<T, _>", Pure, NEVER),
];

pub(crate) const RW_LOCK: &[Row] = &[
    ("read", "() -> Result<RwLockReadGuard<T>, _>", Pure, possibly(Assertion)),
    ("write", "() -> Result<RwLockWriteGuard<T>, _>", Pure, possibly(Assertion)),
];

/// A load or a store panics if it is given an ordering that makes no sense for it.
pub(crate) const ATOMIC: &[Row] = &[
    ("load", "(MemoryOrder) -> T", Pure, possibly(Assertion)),
    ("store", "(T, MemoryOrder)", Pure, possibly(Assertion)),
    ("swap fetch_add fetch_sub fetch_and fetch_or fetch_xor fetch_min fetch_max", "(T, MemoryOrder) -> T", Pure, NEVER),
    ("compare_exchange", "(T, T, MemoryOrder, MemoryOrder) -> Result<T, T>", Pure, possibly(Assertion)),
    ("compare_exchange_weak", "(T, T, MemoryOrder, MemoryOrder) -> Result<T, T>", Pure, possibly(Assertion)),
];

/// For `Box`, `Rc`, `Arc` and `Cow` themselves.
pub(crate) const OWNER: &[Row] = &[
    ("clone", "() -> Self", Model::Clone, runs("Clone")),
];

pub(crate) const OF_SHARED: &[Row] = &[
    ("ptr_eq", "(&Self, &Self) -> bool", Pure, NEVER),
    ("strong_count weak_count", "(&Self) -> usize", Pure, NEVER),
];

/// For raw pointers and `NonNull`. To break the contract of an `unsafe` function is no panic.
pub(crate) const ADDRESS: &[Row] = &[
    ("add sub", "(usize) -> Self", Pure, NEVER),
    ("offset", "(isize) -> Self", Pure, NEVER),
    ("offset_from", "(Self) -> isize", Pure, NEVER),
    ("read read_unaligned read_volatile", "() -> T", Pure, NEVER),
    ("write write_unaligned write_volatile", "(T)", Mutates, NEVER),
    ("write_bytes", "(u8, usize)", Mutates, NEVER),
    ("copy_to copy_to_nonoverlapping copy_from copy_from_nonoverlapping", "(Self, usize)", Mutates, NEVER),
    ("align_offset", "(usize) -> usize", Pure, possibly(Assertion)),
];

pub(crate) const POINTER: &[Row] = &[
    ("is_null", "() -> bool", Pure, NEVER),
    ("wrapping_add wrapping_sub", "(usize) -> Self", Pure, NEVER),
    ("wrapping_offset", "(isize) -> Self", Pure, NEVER),
    ("cast", "() -> Pointer<G>", Pure, NEVER),
    ("cast_const", "() -> Self", Pure, NEVER),
    ("as_ref", "() -> Option<&T>", Pure, NEVER),
    ("as_mut", "() -> Option<&mut T>", Pure, NEVER),
];

pub(crate) const CONST_POINTER: &[Row] = &[
    ("cast_mut", "() -> Self", Pure, NEVER),
];

pub(crate) const NON_NULL: &[Row] = &[
    ("as_ptr", "() -> Pointer<T>", Pure, NEVER),
    ("cast", "() -> NonNull<G>", Pure, NEVER),
    ("as_ref", "() -> &T", Pure, NEVER),
    ("as_mut", "() -> &mut T", Pure, NEVER),
];

pub(crate) const OF_NON_NULL: &[Row] = &[
    ("new", "(Pointer<T>) -> Option<Self>", Pure, NEVER),
    ("new_unchecked", "(Pointer<T>) -> Self", Pure, NEVER),
    ("dangling", "() -> Self", Pure, NEVER),
];

pub(crate) const MAYBE_UNINIT: &[Row] = &[
    ("write", "(T) -> &mut T", Pure, NEVER),
    ("as_ptr as_mut_ptr", "() -> Pointer<T>", Pure, NEVER),
    ("assume_init assume_init_read", "() -> T", Pure, NEVER),
    ("assume_init_ref", "() -> &T", Pure, NEVER),
    ("assume_init_mut", "() -> &mut T", Pure, NEVER),
    ("assume_init_drop", "()", Pure, runs("Drop")),
];

pub(crate) const OF_MAYBE_UNINIT: &[Row] = &[
    ("new", "(T) -> Self", Pure, NEVER),
    ("uninit zeroed", "() -> Self", Pure, NEVER),
];
