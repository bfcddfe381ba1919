//! Paths in expressions: variables, constants, constructors and callees.

use super::builder::Builder;
use super::*;
use crate::items::{Attributes, ItemKind, Meaning, Namespace, segments};
use crate::library::TraitItem;
use crate::text::Syntax;
use crate::types::Head;

pub(super) enum Named {
    Constant(Ty, Constant),
    Parameter(u32, Ty),
    Variant(Ty, usize),
    Callable(Callee),
    Unknown,
}

const UNKNOWN: ExprKind = ExprKind::Constant { ty: Ty::Unknown, value: Constant::Unknown, is_literal: false };

impl Builder<'_, '_> {
    fn local(&mut self, node: Syntax) -> Option<LocalId> {
        let local = matches!(node.kind(), "identifier" | "self").then(|| self.lookup(&node.name(), node.mark()))??;
        self.account(node);
        Some(local)
    }

    /// What a path that is no variable names.
    pub(super) fn named(&mut self, node: Syntax, namespace: Namespace) -> Named {
        let path = node.field("function").unwrap_or(node);
        if let Some(named) = self.bracketed(path) {
            return named;
        }
        let meaning = self.items.resolve(&segments(node), namespace, &self.context);
        match meaning {
            Meaning::Item(id) if namespace == Namespace::Values => self.item(id, Ty::Unknown),
            Meaning::Either(all) if namespace == Namespace::Values => self.versions(&all).unwrap_or(Named::Unknown),
            Meaning::Type(Ty::Parameter(index)) => {
                let declared = self.context.generics.get(index as usize).and_then(|generic| generic.constant.clone());
                declared.map_or(Named::Unknown, |ty| Named::Parameter(index, ty))
            }
            Meaning::Member(owner, name) => {
                let owner = self.owner_type(&owner, path);
                self.member(owner, name)
            }
            Meaning::Library(library) => {
                let (prefix, name) = library.rsplit_once("::").unwrap_or_default();
                match self.owner_type(&Meaning::Library(prefix.to_owned()), path) {
                    Ty::Unknown => {
                        // In `Into::<u8>::into` it stands after the trait.
                        let generic = path.field("path").filter(|_| !node.has("type_arguments")).unwrap_or(node);
                        Named::Callable(Callee::Library(library, self.turbofish(generic)))
                    }
                    // As in `None::<u8>`, the arguments of these may stand after the variant.
                    Ty::Applied(Head::Option | Head::Result, _)
                        if node.has("type_arguments") && name.starts_with(char::is_uppercase) =>
                    {
                        let arguments =
                            node.field("type_arguments").map(|list| self.items.written_types(list, &self.context));
                        let owner = self.items.named_type(&Meaning::Library(prefix.to_owned()), arguments);
                        self.member(owner, name.into())
                    }
                    owner => self.member(owner, name.into()),
                }
            }
            other => {
                let ty = self.items.named_type(&other, None);
                if self.items.adt(&ty).is_some_and(|adt| !adt.is_enum) { Named::Variant(ty, 0) } else { Named::Unknown }
            }
        }
    }

    /// A constant or a function that has a version for each of several builds.
    fn versions(&mut self, all: &[Meaning]) -> Option<Named> {
        let ids: Vec<ItemId> = all
            .iter()
            .map(|each| if let Meaning::Item(id) = each { Some(*id) } else { None })
            .collect::<Option<_>>()?;
        Some(match self.items.common_function(&ids) {
            Some(function) => self.item(function, Ty::Unknown),
            None => self.items.joined_constant(&ids).map(|(ty, value)| Named::Constant(ty, value))?,
        })
    }

    /// `<[u8]>::len` or `<u8 as From<bool>>::from`.
    fn bracketed(&mut self, path: Syntax) -> Option<Named> {
        let inside = path.field("path").filter(|prefix| prefix.kind() == "bracketed_type")?.first()?;
        let (name, of_trait) = (path.field("name")?.name(), inside.field("alias"));
        let written = if of_trait.is_some() { inside.field("type") } else { Some(inside) };
        let owner = self.items.written_type(written, &self.context);
        let Some(of_trait) = of_trait else { return Some(self.member(owner, name)) };
        let implemented = self.items.resolve(&segments(of_trait), Namespace::Types, &self.context);
        if let Some(member) = self.items.qualified_member(&owner, &implemented, &name, self.body.item) {
            return Some(self.item(member, owner));
        }
        let is_of_library =
            !matches!(owner.peeled(), Ty::Unknown | Ty::Parameter(_) | Ty::Applied(Head::Declared(_), _));
        let (Meaning::Library(library), true) = (implemented, is_of_library) else { return Some(Named::Unknown) };
        Some(Named::Callable(match crate::library::trait_item(&library, &name)? {
            TraitItem::Constructor => Callee::Associated(owner, name),
            TraitItem::Method => Callee::Library(format!("{library}::{name}"), self.turbofish(of_trait)),
        }))
    }

    /// The type before the last `::` of `path`.
    fn owner_type(&mut self, owner: &Meaning, path: Syntax) -> Ty {
        let written = path.field("path").and_then(|prefix| prefix.field("type_arguments"));
        let arguments = written.map(|list| self.items.written_types(list, &self.context));
        self.items.named_type(owner, arguments)
    }

    fn turbofish(&mut self, node: Syntax) -> Ty {
        let first = node.field("type_arguments").and_then(Syntax::first);
        self.items.written_type(first, &self.context)
    }

    fn item(&mut self, id: ItemId, owner: Ty) -> Named {
        let declaration = self.items.declaration(id);
        match declaration.kind {
            // It has no IR, and a function that has may have the same name.
            ItemKind::Function { .. } if declaration.anchor.source.is_expansion() && self.items.is_in_block(id) => {
                Named::Unknown
            }
            ItemKind::Function { .. } | ItemKind::Signature => {
                Named::Callable(Callee::Function { id, owner, turbofish: Vec::new() })
            }
            ItemKind::Constant | ItemKind::MutableStatic => {
                let (ty, value) = self.items.constant(id);
                Named::Constant(ty, value)
            }
            ItemKind::Struct => Named::Variant(self.items.named_type(&Meaning::Item(id), None), 0),
            _ => Named::Unknown,
        }
    }

    fn member(&mut self, owner: Ty, name: Symbol) -> Named {
        if let Some(variant) = self.items.adt(&owner).and_then(|adt| adt.variant_named(&name)) {
            return Named::Variant(owner, variant);
        }
        if let Some(id) = self.declared_member(&owner, &name) {
            return self.item(id, owner);
        }
        let limit = |value: i128| {
            let is_exact = value != i128::MIN && value != i128::MAX;
            Named::Constant(owner.clone(), if is_exact { Constant::Number(value) } else { Constant::Unknown })
        };
        match (&owner, &*name) {
            (Ty::Int(int), "MIN") => limit(int.machine(self.items.pointer_bits).min()),
            (Ty::Int(int), "MAX") => limit(int.machine(self.items.pointer_bits).max()),
            (Ty::Int(int), "BITS") => {
                Named::Constant(Ty::U32, Constant::Number(int.machine(self.items.pointer_bits).bits.into()))
            }
            (Ty::Unknown, _) => Named::Unknown,
            (&Ty::Parameter(index), _) => match self.items.bound_member(self.body.item, index, &name) {
                Some((id, _)) if self.items.item(id).declaration.kind == ItemKind::Constant => {
                    Named::Constant(self.items.constant(id).0, Constant::Unknown)
                }
                _ => Named::Callable(Callee::Associated(owner, name)),
            },
            _ if crate::library::is_own_constant(&owner, &name) => Named::Constant(owner, Constant::Unknown),
            _ => Named::Callable(Callee::Associated(owner, name)),
        }
    }

    fn declared_member(&mut self, owner: &Ty, name: &str) -> Option<ItemId> {
        let inherent = self.items.inherent_member(owner, name, self.body.item);
        inherent.or_else(|| self.items.trait_member(owner, name, self.context.scope, self.body.item))
    }

    pub(super) fn path_expression(&mut self, node: Syntax) -> ExprKind {
        if let Some(local) = self.local(node) {
            return ExprKind::Local(local);
        }
        match self.named(node, Namespace::Values) {
            Named::Constant(ty, value) => ExprKind::Constant { ty, value, is_literal: false },
            Named::Parameter(index, ty) => ExprKind::Parameter { index, ty },
            Named::Variant(ty, variant) => match self.items.adt(&ty) {
                Some(adt) if adt.variants[variant].fields.is_empty() => {
                    let discriminant = adt.has_known_discriminants.then_some(adt.variants[variant].tag);
                    ExprKind::Construct { ty, variant, fields: Vec::new(), rest: None, discriminant }
                }
                _ => UNKNOWN,
            },
            Named::Callable(_) | Named::Unknown => {
                self.leave_name_unresolved(node);
                UNKNOWN
            }
        }
    }

    fn leave_name_unresolved(&mut self, path: Syntax) {
        self.body.unresolved.extend(segments(path).pop());
    }

    pub(super) fn call(&mut self, node: Syntax) -> Option<ExprKind> {
        let written = node.field("function")?;
        let function = if written.kind() == "generic_function" { written.field("function")? } else { written };
        if function.kind() == "field_expression" {
            return self.method_call(node, written, function);
        }
        let is_path = matches!(function.kind(), "identifier" | "scoped_identifier") && self.local(function).is_none();
        let named =
            if is_path && !written.has_error() { self.named(written, Namespace::Values) } else { Named::Unknown };
        let name = function.field("name").unwrap_or(function);
        let callee = match named {
            Named::Callable(Callee::Library(path, Ty::Int(int))) if path == "mem::size_of" => {
                let value = Constant::Number((int.machine(self.items.pointer_bits).bits / 8).into());
                return Some(ExprKind::Constant { ty: Ty::USIZE, value, is_literal: false });
            }
            Named::Callable(mut callee) => {
                if let (Callee::Function { id, turbofish, .. }, Some(list)) =
                    (&mut callee, written.field("type_arguments"))
                    && !self.items.has_conditional_generics(*id)
                {
                    *turbofish = self.items.written_types(list, &self.context);
                }
                self.account(name);
                Ok(callee)
            }
            Named::Variant(ty, variant) => Err((ty, variant)),
            _ => Ok(Callee::Value(self.expression(written))),
        };
        Some(match (callee, self.list(node.field("arguments")?)) {
            (Ok(callee), Ok(arguments)) => ExprKind::Call { callee, name_at: name.location(), arguments },
            (Err((ty, variant)), Ok(arguments)) => {
                let fields =
                    arguments.into_iter().enumerate().map(|(at, value)| (at.to_string().into(), value)).collect();
                ExprKind::Construct { ty, variant, fields, rest: None, discriminant: None }
            }
            (_, Err(uncertain)) => self.uncertain_call(node, *uncertain),
        })
    }

    fn method_call(&mut self, node: Syntax, written: Syntax, function: Syntax) -> Option<ExprKind> {
        let name = function.field("field").filter(|_| !function.is_broken())?;
        self.account(name);
        let receiver = self.expression(function.field("value")?);
        let generic = self.turbofish(written);
        Some(match self.list(node.field("arguments")?) {
            Ok(arguments) => {
                let scope = self.context.scope;
                ExprKind::Method { receiver, name: name.name(), name_at: name.location(), generic, scope, arguments }
            }
            Err(uncertain) => self.uncertain_call(node, *uncertain),
        })
    }

    /// A call whose arguments are broken or depend on `cfg`.
    fn uncertain_call(&mut self, node: Syntax, arguments: ExprKind) -> ExprKind {
        let parts = [self.opaque(node), arguments, self.opaque(node)];
        ExprKind::Consume(parts.map(|part| self.add(part, node.location())).to_vec())
    }

    pub(super) fn struct_expression(&mut self, node: Syntax) -> Option<ExprKind> {
        let list = node.field("body").filter(|list| !list.is_broken())?;
        let (mut fields, mut rest) = (Vec::new(), None);
        for entry in list.children() {
            let parts = entry.children();
            let value =
                self.maybe_conditional(*parts.last().filter(|_| !entry.is_broken())?, Attributes::inside(entry));
            match entry.kind() {
                "base_field_initializer" => rest = Some(value),
                _ => {
                    let name = entry.field("field").or(parts.last().copied())?;
                    self.account(name);
                    fields.push((name.name(), value));
                }
            }
        }
        Some(match self.named(node.field("name")?, Namespace::Types) {
            Named::Variant(ty, variant) => ExprKind::Construct { ty, variant, fields, rest, discriminant: None },
            _ => ExprKind::Consume(fields.into_iter().map(|(_, value)| value).chain(rest).collect()),
        })
    }
}
