//! What the file says of traits: which methods they may add to a type, and which of the library's are in scope.

use invar_ir::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{ItemId, ItemKind, Items, ScopeId};
use crate::library::Probe;
use crate::text::{Anchor, Token, TokenKind, tokens};
use crate::types::{Head, Ty};

/// The methods of the traits that are declared in the file, or in the function at hand.
#[derive(Default)]
pub(super) struct Declared {
    names: FxHashSet<Symbol>,
    /// A macro stands among a trait's methods, so any name that a macro writes may be one.
    has_written: bool,
}

#[derive(Default)]
pub(super) struct Methods {
    outer: Declared,
    pub(super) local: Declared,
    /// The `impl`s of traits that have a member of each name.
    implemented: FxHashMap<Symbol, Vec<ItemId>>,
    /// Those with a macro among their members.
    written_impls: Vec<ItemId>,
    /// The first word of each type that a [`BuriedMethod`] of this name is for.
    buried: FxHashMap<Symbol, Vec<Symbol>>,
}

/// The traits that a scope imports by name.
#[derive(Default)]
pub(super) struct Imports {
    of_library: FxHashSet<Symbol>,
    /// Another file or crate may pass on any trait, under any name.
    has_others: bool,
}

impl Imports {
    pub(super) fn add(&mut self, path: &[Symbol]) {
        let (Some(root), Some(last)) = (path.iter().find(|name| !name.is_empty()), path.last()) else { return };
        match &**root {
            "std" | "core" | "alloc" => drop(self.of_library.insert(last.clone())),
            _ => self.has_others |= last.starts_with(char::is_uppercase),
        }
    }
}

/// A method of a trait's `impl` that stands in a function, a constant or a macro. It applies outside them too.
#[derive(Hash)]
pub(crate) struct BuriedMethod {
    name: Symbol,
    /// The first word of its type, unless that type is declared beside it.
    implementor: Option<Symbol>,
}

pub(super) fn buried_methods(item: &Anchor) -> Vec<BuriedMethod> {
    if !item.text().contains("impl") {
        return Vec::new();
    }
    let all: Vec<Token> = tokens(&item.source.text, item.range.clone()).filter(|token| token.text != "$").collect();
    let is_type = |pair: &&[Token]| matches!(pair[0].text, "struct" | "enum");
    let own_types: FxHashSet<&str> = all.windows(2).filter(is_type).map(|pair| pair[1].text).collect();
    // The open `impl`s, each with its type and its depth, and the header that is being read.
    let (mut found, mut open, mut depth) = (Vec::new(), Vec::new(), 0usize);
    let (mut is_header, mut implementor) = (false, None);
    for (at, token) in all.iter().enumerate() {
        let next = all.get(at + 1).map_or("", Token::name);
        match token.text {
            "impl" => (is_header, implementor) = (true, None),
            "for" if is_header && implementor.is_none() => {
                let is_name = |it: &&Token| it.text != "mut" && it.kind == TokenKind::Word;
                implementor = all[at + 1..].iter().take(4).find(is_name).map_or(Some(""), |name| Some(name.text));
            }
            "{" => {
                depth += 1;
                open.extend(implementor.take().map(|name| (name, depth)));
                is_header = false;
            }
            "}" => {
                open.pop_if(|(_, inside)| *inside == depth);
                depth = depth.saturating_sub(1);
            }
            "fn" => found.extend(open.last().filter(|(_, inside)| *inside == depth).map(|&(ty, _)| BuriedMethod {
                name: next.into(),
                implementor: (!own_types.contains(ty)).then(|| ty.into()),
            })),
            _ => {}
        }
    }
    found
}

impl Items<'_> {
    pub(super) fn register_methods(&mut self, id: ItemId, is_local: bool) {
        let (declaration, owner) = (self.declaration(id), self.item(id).owner);
        let text = declaration.macro_text.as_deref();
        let is_use = declaration.kind == ItemKind::Invocation;
        let names = match text {
            Some(text) if is_use => &text.names[..],
            _ => std::slice::from_ref(&declaration.name),
        };
        let names_methods = is_use && self.macro_names.may_write_trait(&declaration.name);
        let owner_kind = owner.map(|owner| &self.items[owner.0 as usize].declaration.kind);
        let Methods { outer, local, implemented, written_impls, buried } = &mut self.methods;
        let declared = if is_local { local } else { outer };
        declared.names.extend(text.into_iter().flat_map(|text| text.methods.iter().cloned()));
        if owner_kind == Some(&ItemKind::Trait) || names_methods {
            declared.names.extend(names.iter().cloned());
            declared.has_written |= is_use && owner.is_some();
        }
        // The `impl`s of a block are already among the buried ones.
        if is_local {
            return;
        }
        if owner_kind == Some(&ItemKind::Impl { of_trait: true }) {
            names.iter().for_each(|name| implemented.entry(name.clone()).or_default().extend(owner));
            written_impls.extend(owner.filter(|owner| is_use && written_impls.last() != Some(owner)));
        }
        for BuriedMethod { name, implementor } in &declaration.buried {
            buried.entry(name.clone()).or_default().extend(implementor.clone());
        }
    }

    /// The `impl`s of traits, outside any block, that may have a member of this name.
    pub(super) fn implementations(&self, name: &str) -> Vec<ItemId> {
        let written = self.macro_names.is_written(name).then_some(&self.methods.written_impls);
        self.methods.implemented.get(name).into_iter().chain(written).flatten().copied().collect()
    }

    /// Whether a trait that this file declares, or implements for types that are not its own, has a method of this
    /// name, which might be chosen over the library's.
    pub(crate) fn is_extension(&mut self, name: &str) -> bool {
        let implementations = self.implementations(name);
        let extends = |implementation| {
            !matches!(self.context(implementation).this.peeled(), Ty::Unknown | Ty::Applied(Head::Declared(_), _))
        };
        implementations.into_iter().any(extends)
            || self.methods.buried.get(name).is_some_and(|types| types.iter().any(|ty| !self.is_own_type(ty)))
            || [&self.methods.outer, &self.methods.local]
                .iter()
                .any(|each| each.names.contains(name) || each.has_written && self.macro_names.is_written(name))
    }

    /// Whether an `impl` in a function, a constant or a macro may give the type a trait's method of this name.
    pub(super) fn may_bury_method(&self, ty: ItemId, name: &str) -> bool {
        let (item, Some(types)) = (self.item(ty), self.methods.buried.get(name)) else { return false };
        !self.scope(item.scope).is_module
            || types.iter().any(|it| *it == item.declaration.name || !self.is_own_type(it))
    }

    fn is_own_type(&self, name: &str) -> bool {
        let is_type = |id: &ItemId| matches!(self.item(*id).declaration.kind, ItemKind::Struct | ItemKind::Enum);
        self.scopes.first().and_then(|root| root.names.get(name)).is_some_and(|named| named.iter().any(is_type))
    }

    /// Whether the file implements some trait's member of this name.
    pub(crate) fn is_implemented(&self, name: &str) -> bool {
        self.methods.buried.contains_key(name) || !self.implementations(name).is_empty()
    }

    /// Whether the file implements some trait's member of this name for a reference or a box.
    pub(crate) fn is_implemented_for_pointer(&mut self, name: &str) -> bool {
        self.implementations(name).into_iter().any(|each| self.context(each).this.pointee().is_some())
    }

    /// Whether a call in `scope` may reach the method of one of the library's traits first.
    pub(crate) fn has_library_rival(&self, probe: &Probe, name: &str, scope: ScopeId) -> bool {
        probe.rivals(name).any(|rival| {
            rival.needs.is_none_or(|needed| self.is_implemented(needed))
                && (rival.names.is_empty() || self.may_import(rival.names, scope))
        })
    }

    fn may_import(&self, traits: &str, scope: ScopeId) -> bool {
        let blocks = self.around(scope).take_while(|&each| !self.scope(each).is_module).count();
        self.around(scope).take(blocks + 1).map(|each| self.scope(each)).any(|scope| {
            scope.imports.has_others
                || !scope.globs.is_empty()
                || scope.unseen.has_written
                || traits.split(' ').any(|name| scope.imports.of_library.contains(name))
        })
    }
}
