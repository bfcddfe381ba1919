//! The traits that a generic parameter is said to have.

use std::rc::Rc;

use invar_ir::Symbol;

use super::type_syntax::anonymous_generics;
use super::{Attributes, Context, ItemId, ItemKind, Items, Meaning, Namespace, segments};
use crate::text::Syntax;
use crate::types::{Head, Ty};

/// Traits and those that they extend are followed up to this many.
const MAX_BOUNDS: usize = 32;

#[derive(Clone)]
pub(crate) struct Bound {
    pub named: Meaning,
    /// For `Fn(A, B)`, its parameters.
    pub arguments: Vec<Ty>,
    /// As in `Item = u8`. The result of an `Fn` is its `Output`.
    bindings: Vec<(Symbol, Ty)>,
}

impl Bound {
    pub(crate) fn binding(&self, name: &str) -> Option<Ty> {
        self.bindings.iter().find(|(each, _)| &**each == name).map(|(_, ty)| ty.clone())
    }

    pub(crate) fn is_iterator(&self) -> bool {
        matches!(self.library_name(), Some("DoubleEndedIterator" | "ExactSizeIterator" | "Iterator"))
    }

    /// The name of the trait, if it is one of the library's.
    pub(crate) fn library_name(&self) -> Option<&str> {
        if let Meaning::Library(path) = &self.named { path.rsplit("::").next() } else { None }
    }
}

impl Items<'_> {
    /// Those of the generic parameter at `index` in `user`, with the traits that they extend.
    pub(crate) fn bounds(&mut self, user: ItemId, index: u32) -> Rc<[Bound]> {
        if let Some(known) = self.bounds.get(&(user, index)) {
            return known.clone();
        }
        // A bound may mention an associated type of the parameter itself.
        self.bounds.insert((user, index), Rc::new([]));
        let holders = [user].into_iter().chain(self.item(user).owner);
        let mut all: Vec<Bound> = holders.flat_map(|holder| self.written_bounds(holder, index)).collect();
        let mut at = 0;
        while let Some(bound) = all.get(at).filter(|_| all.len() < MAX_BOUNDS).cloned() {
            at += 1;
            if let Meaning::Item(extending) = bound.named {
                let given: Vec<Ty> = [Ty::Parameter(index)].into_iter().chain(bound.arguments).collect();
                for mut extended in self.written_bounds(extending, 0).into_iter().filter(|it| it.named != bound.named) {
                    let types = extended.arguments.iter_mut().chain(extended.bindings.iter_mut().map(|(_, ty)| ty));
                    types.for_each(|ty| *ty = ty.substituted(&given));
                    all.push(extended);
                }
            }
        }
        self.bounds.entry((user, index)).insert_entry(all.into()).get().clone()
    }

    fn written_bounds(&mut self, holder: ItemId, index: u32) -> Vec<Bound> {
        let (declaration, context) = (self.declaration(holder), self.context(holder));
        let (node, Some(generic)) = (declaration.anchor.syntax(), context.generics.get(index as usize)) else {
            return Vec::new();
        };
        let lists = [node.field("type_parameters"), node.part("where_clause")].into_iter().flatten();
        let certain = lists.filter(|&list| !Attributes::inside(list).conditional).flat_map(Syntax::children);
        let is_about =
            |each: &Syntax| each.field("name").or(each.field("left")).is_some_and(|it| it.text() == &*generic.name);
        let mut written: Vec<Syntax> = certain.filter(is_about).filter_map(|each| each.field("bounds")).collect();

        let anonymous = anonymous_generics(node);
        let position = (index as usize + anonymous.len()).checked_sub(context.generics.len());
        written.extend(position.and_then(|position| anonymous.get(position)));
        let is_self = declaration.kind == ItemKind::Trait && index == 0;
        written.extend(node.field("bounds").filter(|_| is_self));

        let arguments = (1..context.generics.len() as u32).map(Ty::Parameter).collect();
        let mut all =
            Vec::from_iter(is_self.then(|| Bound { named: Meaning::Item(holder), arguments, bindings: Vec::new() }));
        all.extend(self.listed_bounds(written, &context));
        all
    }

    /// An `impl Trait` that is a result. Only the items of an iterator are kept.
    pub(super) fn opaque_type(&mut self, node: Syntax, context: &Context) -> Ty {
        let bounds = if node.text().starts_with("impl") { self.listed_bounds(vec![node], context) } else { Vec::new() };
        let item = bounds.iter().filter(|bound| bound.is_iterator()).find_map(|bound| bound.binding("Item"));
        item.map_or(Ty::Unknown, |item| Ty::new(Head::OPAQUE_ITERATOR, [item]))
    }

    fn listed_bounds(&mut self, mut written: Vec<Syntax>, context: &Context) -> Vec<Bound> {
        let mut all = Vec::new();
        while let Some(each) = written.pop() {
            match each.kind() {
                "trait_bounds" | "bounded_type" => written.extend(each.children()),
                "abstract_type" => written.extend(each.field("trait")),
                "higher_ranked_trait_bound" => written.extend(each.field("type")),
                "lifetime" | "removed_trait_bound" => {}
                _ => all.push(self.bound(each, context)),
            }
        }
        all
    }

    fn bound(&mut self, node: Syntax, context: &Context) -> Bound {
        let path = if node.kind() == "function_type" { node.field("trait").unwrap_or(node) } else { node };
        let named = self.resolve(&segments(path), Namespace::Types, context);
        let mut bound = Bound { named, arguments: Vec::new(), bindings: Vec::new() };
        let listed =
            node.field("type_arguments").or(node.field("parameters")).map(Syntax::children).unwrap_or_default();
        for each in listed.into_iter().filter(|each| each.kind() != "lifetime") {
            match each.field("name").filter(|_| each.kind() == "type_binding") {
                Some(name) => bound.bindings.push((name.name(), self.written_type(each.field("type"), context))),
                None => bound.arguments.push(self.written_type(Some(each), context)),
            }
        }
        if node.kind() == "function_type" {
            let result =
                node.field("return_type").map_or(Ty::unit(), |result| self.written_type(Some(result), context));
            bound.bindings.push(("Output".into(), result));
        }
        bound
    }

    /// The one member of this name among the crates' traits that bound the parameter, with the arguments of its trait.
    pub(crate) fn bound_member(&mut self, user: ItemId, index: u32, name: &str) -> Option<(ItemId, Vec<Ty>)> {
        let mut found: Vec<(ItemId, Vec<Ty>)> = Vec::new();
        for bound in self.bounds(user, index).iter() {
            let Meaning::Item(declared) = bound.named else { continue };
            let given: Vec<Ty> = [Ty::Parameter(index)].into_iter().chain(bound.arguments.iter().cloned()).collect();
            found.extend(self.members_named(declared, name).into_iter().map(|member| (member, given.clone())));
        }
        let first = found.pop()?;
        let is_certain = !self.item(first.0).declaration.attributes.conditional;
        (is_certain && found.iter().all(|other| *other == first)).then_some(first)
    }
}
