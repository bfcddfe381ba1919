//! Turns written types into [`Ty`].

use std::rc::Rc;
use std::sync::Arc;

use invar_ir::Symbol;

use super::{Attributes, ItemId, ItemKind, Items, Meaning, Namespace, ScopeId, segments};
use crate::library;
use crate::text::Syntax;
use crate::types::{Head, Ty};

#[derive(Clone)]
pub(crate) struct Generic {
    pub name: Symbol,
    /// The type of a const generic.
    pub constant: Option<Ty>,
}

/// What names mean in an item.
#[derive(Clone)]
pub(crate) struct Context {
    pub item: ItemId,
    pub scope: ScopeId,
    /// Those of the `impl` or the trait, whose first is `Self`, then the item's own, then one for each `impl Trait`
    /// among its parameters. Lifetimes are left out.
    pub generics: Rc<[Generic]>,
    /// `Self`.
    pub this: Ty,
}

impl Items<'_> {
    pub(crate) fn context(&mut self, id: ItemId) -> Context {
        if let Some(known) = self.contexts.get(&id) {
            return known.clone();
        }
        let declaration = self.declaration(id);
        let node = declaration.anchor.syntax();
        let mut context = match self.item(id).owner {
            Some(owner) => Context { item: id, ..self.context(owner) },
            None => Context { item: id, scope: self.item(id).scope, generics: Rc::new([]), this: Ty::Unknown },
        };
        let own = node.field("type_parameters").map(Syntax::children).unwrap_or_default();
        let own = own.into_iter().filter_map(|node| self.generic(node, &context));
        let named = |name: &str| Generic { name: name.into(), constant: None };
        let this = (declaration.kind == ItemKind::Trait).then(|| named("Self"));
        let anonymous = anonymous_generics(node)
            .into_iter()
            .map(|each| named(&Vec::from_iter(each.text().split_whitespace()).join(" ")));
        context.generics = context.generics.iter().cloned().chain(this).chain(own).chain(anonymous).collect();
        match declaration.kind {
            ItemKind::Impl { .. } => {
                // The type may mention a constant of this very `impl`.
                self.contexts.insert(id, context.clone());
                context.this = self.written_type(node.field("type"), &context);
            }
            ItemKind::Trait => context.this = Ty::Parameter(0),
            ItemKind::Struct | ItemKind::Enum => {
                context.this = Ty::new(Head::Declared(id), (0..context.generics.len() as u32).map(Ty::Parameter));
            }
            _ => {}
        }
        self.contexts.insert(id, context.clone());
        context
    }

    pub(crate) fn written_type(&mut self, node: Option<Syntax>, context: &Context) -> Ty {
        let ty =
            node.filter(|node| !node.has_error()).and_then(|node| self.nested(|items| items.type_of(node, context)));
        ty.filter(|ty| !ty.is_huge()).unwrap_or(Ty::Unknown)
    }

    fn type_of(&mut self, node: Syntax, context: &Context) -> Ty {
        match node.kind() {
            "unit_type" => Ty::unit(),
            "never_type" => Ty::Never,
            "reference_type" => {
                let iterator = node.field("type").and_then(|target| self.iterator_object(target, context));
                let target = iterator.unwrap_or_else(|| self.written_type(node.field("type"), context));
                target.reference(node.has("mutable_specifier"))
            }
            "pointer_type" => Ty::new(Head::RAW_POINTER, [self.written_type(node.field("type"), context)]),
            "tuple_type" if !node.has(",") => self.written_type(node.first(), context),
            "tuple_type" => Ty::new(Head::Tuple, self.written_types(node, context)),
            "array_type" => {
                let element = self.written_type(node.field("element"), context);
                match node.field("length") {
                    Some(length) => Ty::new(Head::Array, [element, self.written_length(length, context)]),
                    None => Ty::new(Head::Slice, [element]),
                }
            }
            "integer_literal" => self.written_length(node, context),
            "abstract_type" | "bounded_type" => {
                let all = anonymous_generics(self.item(context.item).declaration.anchor.syntax());
                let position =
                    all.iter().position(|each| each.range() == node.range() && Arc::ptr_eq(each.source, node.source));
                match position {
                    Some(at) => Ty::Parameter((context.generics.len() - all.len() + at) as u32),
                    None => self.opaque_type(node, context),
                }
            }
            "primitive_type"
            | "type_identifier"
            | "identifier"
            | "scoped_type_identifier"
            | "scoped_identifier"
            | "generic_type"
            | "generic_type_with_turbofish" => {
                let arguments = node.field("type_arguments").map(|list| self.written_types(list, context));
                let path = segments(node);
                match self.resolve(&path, Namespace::Types, context) {
                    Meaning::Member(owner, name) if arguments.is_none() => {
                        self.associated_type(&owner, &name, &path[0], context)
                    }
                    // A module of this name does not hide a primitive type.
                    Meaning::Module(_) if path.len() == 1 => Ty::primitive(&path[0]).unwrap_or(Ty::Unknown),
                    Meaning::Unknown if arguments.is_none() => self.constant_argument(&path, context),
                    meaning => self.named_type(&meaning, arguments),
                }
            }
            _ => Ty::Unknown,
        }
    }

    /// `dyn Iterator<Item = T>`. Only a borrowed one is like the library's iterators, as its destructor may be anyone's.
    fn iterator_object(&mut self, node: Syntax, context: &Context) -> Option<Ty> {
        let bound = node.field("trait").filter(|_| node.kind() == "dynamic_type")?;
        let item = bound.field("type_arguments")?.first()?.field("type")?;
        let is_iterator =
            self.resolve(&segments(bound), Namespace::Types, context) == Meaning::Library("iter::Iterator".into());
        is_iterator.then(|| Ty::new(Head::Iterator, [self.written_type(Some(item), context)]))
    }

    /// A name that is no type may be the argument for a const generic.
    fn constant_argument(&mut self, path: &[Symbol], context: &Context) -> Ty {
        let Meaning::Item(id) = self.resolve(path, Namespace::Values, context) else { return Ty::Unknown };
        let is_constant = self.item(id).declaration.kind == ItemKind::Constant && self.lacks_type(path, context);
        match is_constant.then(|| self.constant(id)) {
            Some((ty, value)) if ty == Ty::USIZE => value.number().map_or(Ty::Unknown, Ty::Number),
            _ => Ty::Unknown,
        }
    }

    /// `T::Item` where a bound says what that is, and `Self::Item` in the `impl` that defines it.
    fn associated_type(&mut self, owner: &Meaning, name: &str, first: &str, context: &Context) -> Ty {
        let holder = self.item(context.item).owner.filter(|_| first == "Self");
        match (holder.map(|holder| self.members_named(holder, name)).as_deref(), owner) {
            (Some(&[own]), _) if self.item(own).declaration.kind == ItemKind::Alias && self.is_of_trait(own) => {
                self.alias(own)
            }
            (_, &Meaning::Type(Ty::Parameter(index))) => {
                self.bounds(context.item, index).iter().find_map(|bound| bound.binding(name)).unwrap_or(Ty::Unknown)
            }
            _ => Ty::Unknown,
        }
    }

    pub(crate) fn written_types(&mut self, list: Syntax, context: &Context) -> Vec<Ty> {
        let types = list.children().into_iter().filter(|child| child.kind() != "lifetime");
        types.map(|child| self.written_type(Some(child), context)).collect()
    }

    /// The type that a path names. Without `arguments`, they are left to inference.
    pub(crate) fn named_type(&mut self, meaning: &Meaning, arguments: Option<Vec<Ty>>) -> Ty {
        let id = match meaning {
            Meaning::Type(ty) => return ty.clone(),
            Meaning::Library(path) => return library::type_named(path, arguments).unwrap_or(Ty::Unknown),
            Meaning::Item(id) => *id,
            Meaning::Either(all) => {
                let types: Vec<Ty> = all.iter().map(|each| self.named_type(each, arguments.clone())).collect();
                return types
                    .iter()
                    .reduce(|a, b| if a == b { a } else { &Ty::Unknown })
                    .cloned()
                    .unwrap_or(Ty::Unknown);
            }
            _ => return Ty::Unknown,
        };
        let general = match self.item(id).declaration.kind {
            ItemKind::Struct | ItemKind::Enum => self.context(id).this,
            ItemKind::Alias => self.alias(id),
            _ => Ty::Unknown,
        };
        general.substituted(&arguments.filter(|_| !self.has_conditional_generics(id)).unwrap_or_default())
    }

    /// Whether it depends on the build which parameter an argument is for.
    pub(crate) fn has_conditional_generics(&self, id: ItemId) -> bool {
        let generics = self.item(id).declaration.anchor.syntax().field("type_parameters");
        generics.is_some_and(|generics| Attributes::inside(generics).conditional)
    }

    fn generic(&self, node: Syntax, context: &Context) -> Option<Generic> {
        let constant = match node.kind() {
            "type_parameter" => None,
            "const_parameter" => {
                match node.field("type").map(|ty| self.resolve(&segments(ty), Namespace::Types, context)) {
                    Some(Meaning::Type(ty @ (Ty::Int(_) | Ty::Bool | Ty::Char))) => Some(ty),
                    Some(Meaning::Library(path)) => Some(library::type_named(&path, None).unwrap_or(Ty::Unknown)),
                    _ => Some(Ty::Unknown),
                }
            }
            _ => return None,
        };
        Some(Generic { name: node.field("name")?.name(), constant })
    }

    fn alias(&mut self, id: ItemId) -> Ty {
        if let Some(known) = self.aliases.get(&id).cloned() {
            self.note_reuse(id);
            return known;
        }
        self.aliases.insert(id, Ty::Unknown);
        let context = self.context(id);
        let declaration = self.declaration(id);
        let ty = self.measured(id, |items| items.written_type(declaration.anchor.syntax().field("type"), &context));
        self.aliases.insert(id, ty.clone());
        ty
    }
}

/// Each `impl Trait` in the parameters of a function, which is a generic parameter without a name.
pub(super) fn anonymous_generics(function: Syntax) -> Vec<Syntax> {
    let mut waiting = Vec::from_iter(function.field("parameters").filter(|list| list.text().contains("impl")));
    let mut found = Vec::new();
    while let Some(node) = waiting.pop() {
        match node.kind() {
            "abstract_type" | "bounded_type" if node.text().starts_with("impl") => found.push(node),
            _ => waiting.extend(node.children().into_iter().rev()),
        }
    }
    found
}
