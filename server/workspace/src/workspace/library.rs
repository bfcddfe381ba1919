//! The C library's functions that a project defines for itself. Calls to them must not be lowered to the library's models.
//!
//! Such a definition can change any file, since a program's own `malloc` also ends the models of all that allocates.
//! So every unit records the names that it was lowered with, and is lowered again if the project's turn out to differ.

use std::sync::Arc;

use invar_c::is_library_function;
use invar_ir::{Linkage, Symbol};
use invar_syntax::Unit;

/// Sorted, each once.
pub(super) type Names = Arc<[Symbol]>;

pub(super) fn collect(names: impl IntoIterator<Item = Symbol>) -> Names {
    let mut names = Vec::from_iter(names);
    names.sort_unstable();
    names.dedup();
    names.into()
}

/// A header's inline version of a function is no definition for other files.
pub(super) fn defined_by(unit: &Unit) -> Names {
    let functions = unit.module.functions.iter().zip(&unit.sources);
    let offered = functions.filter(|(function, source)| match function.linkage {
        Linkage::Private => false,
        Linkage::Shared => true,
        Linkage::Replaceable => source.header.is_none(),
    });
    collect(offered.map(|(function, _)| &function.name).filter(|name| is_library_function(name)).cloned())
}

/// A look at the text, by which such files are lowered first and most others only once. It decides no result.
pub(super) fn seems_to_define(text: &str) -> bool {
    let is_in_name = |each: char| each.is_ascii_alphanumeric() || each == '_';
    let headings = text.lines().filter(|line| line.starts_with(is_in_name) && !line.starts_with("static"));
    headings.filter_map(|line| line.split_once('(')).any(|(before, after)| {
        let name = before.trim_end().rsplit(|each| !is_in_name(each)).next().unwrap_or_default();
        !after.trim_end().ends_with(';') && is_library_function(name)
    })
}
