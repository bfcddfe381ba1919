//! The insides of structs and enums, and the signatures of functions.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use invar_ir::{IntType, Symbol};

use super::type_syntax::anonymous_generics;
use super::{Attributes, Context, ItemId, ItemKind, Items, Visibility, attributed};
use crate::text::Syntax;
use crate::types::{Bounds, Head, Int, Ty};

pub(crate) struct Variant {
    pub name: Symbol,
    /// The discriminant if [`Adt::has_known_discriminants`], and otherwise its position.
    pub tag: i128,
    /// Their types are in terms of the generic parameters.
    pub fields: Vec<(Symbol, Ty)>,
}

/// A struct, which has one variant, or an enum.
pub(crate) struct Adt {
    pub variants: Vec<Variant>,
    pub is_enum: bool,
    pub has_known_discriminants: bool,
    pub derives_equality: bool,
    pub has_private_fields: bool,
    /// Those of the fields of a declared struct.
    pub(super) visibilities: Vec<Visibility>,
    /// Those of a struct that some builds leave out.
    pub conditional_fields: Vec<Symbol>,
    enumerators: OnceCell<Arc<[(Symbol, i128)]>>,
}

/// A variant's name, and for each field its name and the generic parameter that is its type.
type PlainVariant<'a> = (&'a str, &'a [(&'a str, u32)]);

impl Adt {
    fn plain(is_enum: bool, variants: &[PlainVariant]) -> Self {
        let variant = |(&(name, fields), tag): (&PlainVariant, i128)| Variant {
            name: name.into(),
            tag,
            fields: fields.iter().map(|&(name, parameter)| (name.into(), Ty::Parameter(parameter))).collect(),
        };
        let variants = variants.iter().zip(0..).map(variant).collect();
        Self {
            variants,
            is_enum,
            has_known_discriminants: false,
            derives_equality: false,
            has_private_fields: false,
            visibilities: Vec::new(),
            conditional_fields: Vec::new(),
            enumerators: OnceCell::new(),
        }
    }

    /// An enum whose tag is all there is to it.
    pub(crate) fn is_scalar(&self) -> bool {
        self.is_enum && self.variants.iter().all(|variant| variant.fields.is_empty())
    }

    pub(crate) fn tag_range(&self) -> (i128, i128) {
        let tags = || self.variants.iter().map(|variant| variant.tag);
        (tags().min().unwrap_or(0), tags().max().unwrap_or(0))
    }

    pub(crate) fn tag_type(&self) -> IntType {
        if matches!(self.tag_range(), (0.., ..=1)) { IntType::BOOL } else { IntType::signed(64) }
    }

    pub(crate) fn enumerators(&self) -> Arc<[(Symbol, i128)]> {
        Arc::clone(self.enumerators.get_or_init(|| self.variants.iter().map(|it| (it.name.clone(), it.tag)).collect()))
    }

    pub(crate) fn variant_named(&self, name: &str) -> Option<usize> {
        self.variants.iter().position(|variant| self.is_enum && &*variant.name == name)
    }

    /// The position of a field, and its type in `whole`.
    pub(crate) fn field(&self, variant: usize, name: &str, whole: &Ty) -> Option<(usize, Ty)> {
        let fields = &self.variants.get(variant)?.fields;
        let index = fields.iter().position(|(field, _)| &**field == name)?;
        Some((index, fields[index].1.substituted(whole.arguments())))
    }
}

pub(crate) struct Signature {
    /// `self` is the first, if there is one.
    pub parameters: Vec<Ty>,
    pub has_self: bool,
    pub result: Ty,
    pub generics: usize,
    /// How many of those, at the end, are written as `impl Trait`.
    pub anonymous_generics: usize,
    pub is_unsafe: bool,
    pub is_async: bool,
    /// A call runs the body as it is written, there and then, with one argument for each parameter.
    pub is_plain: bool,
}

impl Items<'_> {
    /// The variants and fields of a type that has them. `Some` and `Ok` are variant 1.
    pub(crate) fn adt(&mut self, ty: &Ty) -> Option<Rc<Adt>> {
        let built_in = match ty.head()? {
            Head::Option => Adt::plain(true, &[("None", &[]), ("Some", &[("0", 0)])]),
            Head::Result => Adt::plain(true, &[("Err", &[("0", 1)]), ("Ok", &[("0", 0)])]),
            Head::Range(Bounds::HALF_OPEN) => Adt::plain(false, &[("Range", &[("start", 0), ("end", 0)])]),
            Head::ORDERING => {
                Adt { derives_equality: true, ..Adt::plain(true, &[("Less", &[]), ("Equal", &[]), ("Greater", &[])]) }
            }
            Head::Tuple => {
                let fields = (0..ty.arguments().len() as u32).map(|at| (at.to_string().into(), Ty::Parameter(at)));
                let variants = vec![Variant { name: "".into(), tag: 0, fields: fields.collect() }];
                Adt { variants, ..Adt::plain(false, &[]) }
            }
            Head::Declared(id) => return self.declared_adt(id),
            _ => return None,
        };
        Some(Rc::new(built_in))
    }

    fn declared_adt(&mut self, id: ItemId) -> Option<Rc<Adt>> {
        if let Some(known) = self.adts.get(&id) {
            return known.clone();
        }
        self.adts.insert(id, None);
        let adt = self.read_adt(id).map(Rc::new);
        self.adts.insert(id, adt.clone());
        adt
    }

    fn read_adt(&mut self, id: ItemId) -> Option<Adt> {
        let declaration = self.declaration(id);
        let node = Some(declaration.anchor.syntax()).filter(|node| !node.has_error())?;
        let context = self.context(id);
        let is_enum = declaration.kind == ItemKind::Enum;
        let nodes = if is_enum { attributed(node.field("body")?) } else { vec![(Default::default(), node)] };
        let mut variants: Vec<Variant> = Vec::new();
        let (mut next, mut discriminants) = (Some(0), Vec::new());
        for (attributes, variant) in nodes {
            let name = variant.field("name")?.name();
            if attributes.conditional && nodes_named(node, &name) > 1 {
                return None;
            }
            let discriminant = match variant.field("value") {
                Some(value) => self.evaluate(value, &Ty::Int(Int::Uncertain), &context).number(),
                None => next,
            };
            // After a variant that may be left out, the count is not known.
            next = discriminant.filter(|_| !attributes.conditional).and_then(|value| value.checked_add(1));
            discriminants.push(discriminant.filter(|&value| i64::try_from(value).is_ok()));
            let fields = self.fields(variant.field("body"), &context)?;
            variants.push(Variant { name, tag: variants.len() as i128, fields });
        }
        let discriminants: Option<Vec<i128>> = discriminants.into_iter().collect();
        variants.iter_mut().zip(discriminants.iter().flatten()).for_each(|(variant, &value)| variant.tag = value);
        let fields = variants.first().map_or(&[][..], |only| &only.fields);
        let visibilities = if is_enum { Vec::new() } else { visibilities(node, fields) };
        let derives_equality = declaration.attributes.derives_equality;
        Some(Adt {
            has_private_fields: visibilities.iter().any(|&each| each < Visibility::Crate),
            visibilities,
            conditional_fields: conditional_fields(node),
            variants,
            is_enum,
            has_known_discriminants: discriminants.is_some(),
            derives_equality,
            enumerators: OnceCell::new(),
        })
    }

    fn fields(&mut self, list: Option<Syntax>, context: &Context) -> Option<Vec<(Symbol, Ty)>> {
        let mut fields: Vec<(Symbol, Ty)> = Vec::new();
        for (attributes, field) in list.map(attributed).unwrap_or_default() {
            let (name, written) = match field.kind() {
                "field_declaration" => (field.field("name")?.name(), field.field("type")),
                _ if attributes.conditional => return None,
                _ => (fields.len().to_string().into(), Some(field)),
            };
            let ty = self.written_type(written, context);
            match fields.iter_mut().find(|(other, _)| attributes.conditional && *other == name) {
                Some((_, twin)) => *twin = Ty::Unknown,
                None => fields.push((name, ty)),
            }
        }
        Some(fields)
    }

    pub(super) fn has_variant(&self, id: ItemId, name: &str) -> bool {
        let declaration = &self.item(id).declaration;
        declaration.kind == ItemKind::Enum
            && declaration.anchor.text().contains(name)
            && nodes_named(declaration.anchor.syntax(), name) > 0
    }

    pub(crate) fn signature(&mut self, id: ItemId) -> Rc<Signature> {
        if let Some(known) = self.signatures.get(&id) {
            return Rc::clone(known);
        }
        let declaration = self.declaration(id);
        let node = declaration.anchor.syntax();
        let context = self.context(id);
        let listed = node.field("parameters").map(attributed).unwrap_or_default();
        let modifier = |word| node.part("function_modifiers").is_some_and(|modifiers| modifiers.has(word));
        let written_result = node.field("return_type");
        // Another parameter may have the name of one that is configured out.
        let typed = |&(attributes, parameter): &(Attributes, Syntax)| match attributes.conditional {
            true => Ty::Unknown,
            false => self.parameter_type(parameter, &context),
        };
        let parameters = listed.iter().map(typed).collect();
        let signature = Rc::new(Signature {
            parameters,
            has_self: listed.first().is_some_and(|&(_, first)| {
                first.kind() == "self_parameter" || first.field("pattern").is_some_and(|name| name.kind() == "self")
            }),
            result: if written_result.is_some() { self.written_type(written_result, &context) } else { Ty::unit() },
            generics: context.generics.len(),
            anonymous_generics: anonymous_generics(node).len(),
            is_unsafe: modifier("unsafe") || declaration.kind == ItemKind::Signature,
            is_async: modifier("async"),
            is_plain: !modifier("async")
                && !declaration.attributes.foreign
                && !node.field("parameters").is_some_and(Syntax::has_error)
                && listed
                    .iter()
                    .all(|(attributes, node)| !attributes.conditional && node.kind() != "variadic_parameter"),
        });
        self.signatures.insert(id, Rc::clone(&signature));
        signature
    }

    fn parameter_type(&mut self, parameter: Syntax, context: &Context) -> Ty {
        match parameter.kind() {
            "self_parameter" if parameter.has("&") => {
                context.this.clone().reference(parameter.has("mutable_specifier"))
            }
            "self_parameter" => context.this.clone(),
            "parameter" => self.written_type(parameter.field("type"), context),
            _ => Ty::Unknown,
        }
    }
}

fn conditional_fields(structure: Syntax) -> Vec<Symbol> {
    let fields = structure.field("body").map(attributed).unwrap_or_default().into_iter();
    let conditional =
        fields.filter(|(attributes, field)| attributes.conditional && field.kind() == "field_declaration");
    conditional.filter_map(|(_, field)| Some(field.field("name")?.name())).collect()
}

/// Of a field with versions for different builds, it is the least.
fn visibilities(structure: Syntax, fields: &[(Symbol, Ty)]) -> Vec<Visibility> {
    let mut all = vec![Visibility::Public; fields.len()];
    for (position, (_, field)) in structure.field("body").map(attributed).unwrap_or_default().into_iter().enumerate() {
        let (index, modifier) = match field.field("name").filter(|_| field.kind() == "field_declaration") {
            Some(name) => (fields.iter().position(|(each, _)| *each == name.name()), field.part("visibility_modifier")),
            None => (Some(position), field.previous().filter(|before| before.kind() == "visibility_modifier")),
        };
        index
            .and_then(|index| all.get_mut(index))
            .into_iter()
            .for_each(|least| *least = Visibility::of(modifier).min(*least));
    }
    all
}

/// How many variants of the enum have this name.
fn nodes_named(enumeration: Syntax, name: &str) -> usize {
    let variants = enumeration.field("body").map(Syntax::children).unwrap_or_default();
    variants.into_iter().filter_map(|variant| variant.field("name")).filter(|found| found.text() == name).count()
}
