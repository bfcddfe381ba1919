//! The items of a chunk or a block, without looking into any function's body.

use std::ops::Range;
use std::sync::Arc;

use invar_ir::Symbol;

use super::attributes::{Attributes, attributed};
use super::buried::{Buried, buried_methods};
use super::macro_text::MacroText;
use crate::text::{Anchor, Syntax, tokens};

/// Modules and `use` lists that nest deeper than this are not followed.
const MAX_ITEM_DEPTH: u32 = 32;

/// The path of an `extern crate` starts with this.
pub(crate) const EXTERN_CRATE: &str = "extern crate";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ItemKind {
    Function {
        body: Range<usize>,
    },
    /// A constant, or a static that is not `mut`.
    Constant,
    MutableStatic,
    Struct,
    Enum,
    Alias,
    Module,
    /// `mod name;`, whose file can use the private items of this one.
    ModuleFile,
    Impl {
        of_trait: bool,
    },
    Trait,
    Macro,
    /// A use of a macro where an item can stand.
    Invocation,
    Import(Vec<Symbol>),
    Glob(Vec<Symbol>),
    /// A function without a body.
    Signature,
    /// A union, or an associated type that a trait only declares.
    OtherType,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Visibility {
    Private,
    /// Any other `pub(in path)`.
    Restricted,
    /// `pub(in crate::a::b)`, with the number of names after `crate`.
    Within(u8),
    Super,
    Crate,
    Public,
}

#[derive(Clone)]
pub(crate) struct Declaration {
    pub kind: ItemKind,
    /// For an `impl`, how its functions are prefixed.
    pub name: Symbol,
    pub anchor: Anchor,
    pub attributes: Attributes,
    pub visibility: Visibility,
    pub members: Vec<Arc<Declaration>>,
    /// Of a macro or its use.
    pub macro_text: Option<Arc<MacroText>>,
    pub buried: Vec<Buried>,
    /// An import of `self` in a list takes no value and no macro of that name.
    pub is_for_types: bool,
    /// Of an `impl`: the last name of its type behind any references, if that is no generic parameter, and that of its trait.
    pub implements: (Option<Symbol>, Option<Symbol>),
}

impl Declaration {
    /// Whether its text may hold functions that are lowered.
    pub(crate) fn is_holder(&self) -> bool {
        matches!(self.kind, ItemKind::Function { .. } | ItemKind::Invocation)
    }

    /// The text of a macro. Where another macro wrote it, the marks of its names and fragments would be lost. An
    /// attribute may change what it means.
    pub(crate) fn text_of_macro(&self) -> Option<&str> {
        (self.kind == ItemKind::Macro && !self.attributes.foreign && !self.anchor.source.is_expansion())
            .then(|| self.anchor.text())
    }

    /// Its text up to its body.
    pub(crate) fn header(&self) -> &str {
        let (text, range) = (&self.anchor.source.text, &self.anchor.range);
        let end = match &self.kind {
            ItemKind::Function { body } => body.start,
            ItemKind::Impl { .. } | ItemKind::Trait => {
                self.anchor.syntax().field("body").map_or(range.end, |body| body.range().start)
            }
            _ => range.end,
        };
        text.get(range.start..end).unwrap_or_default()
    }
}

impl Visibility {
    /// What a `visibility_modifier` says.
    pub(crate) fn of(modifier: Option<Syntax>) -> Self {
        let Some(modifier) = modifier else { return Self::Private };
        // A macro's expansion has blanks between all tokens.
        match modifier.text().replace(' ', "").as_str() {
            "pub" => Self::Public,
            "pub(crate)" => Self::Crate,
            "pub(super)" => Self::Super,
            "pub(self)" => Self::Private,
            path if path.starts_with("pub(incrate::") && !path.contains("super") => {
                u8::try_from(path.matches("::").count()).map_or(Self::Restricted, Self::Within)
            }
            _ => Self::Restricted,
        }
    }
}

pub(crate) type Outline = Vec<Arc<Declaration>>;

pub(crate) fn is_item(node: Syntax) -> bool {
    let kind = node.kind();
    (kind.ends_with("_item") && !kind.ends_with("attribute_item"))
        || matches!(kind, "macro_definition" | "use_declaration" | "extern_crate_declaration")
}

/// The use of a macro that this child of `list` is, with the macro's name, unless it can only be an expression.
pub(crate) fn invocation<'a>(child: Syntax<'a>, list: Syntax) -> Option<(Syntax<'a>, Symbol)> {
    let node = if child.kind() == "expression_statement" { child.leftmost()? } else { child };
    let name = segments(node.field("macro").filter(|_| node.kind() == "macro_invocation")?).pop()?;
    let next = tokens(&list.source.text, node.range().end..list.range().end).next();
    let is_last = next.is_some_and(|next| next.text == "}") && list.kind() == "block";
    (node.text().ends_with('}') || !is_last).then_some((node, name))
}

pub(crate) fn outline(list: Syntax) -> Outline {
    outline_at(list, 0)
}

fn outline_at(list: Syntax, depth: u32) -> Outline {
    let mut found = Outline::new();
    if depth > MAX_ITEM_DEPTH {
        return found;
    }
    for (attributes, node) in attributed(list) {
        let (node, invoked) = invocation(node, list).map_or((node, None), |(node, name)| (node, Some(name)));
        let members = || node.field("body").map(|body| outline_at(body, depth + 1)).unwrap_or_default();
        let mut add = |kind, name, members, is_for_types| {
            let visibility = Visibility::of(node.part("visibility_modifier"));
            let macro_text = matches!(kind, ItemKind::Macro | ItemKind::Invocation).then(|| MacroText::of(node).into());
            let anchor = node.anchor();
            let is_list =
                matches!(kind, ItemKind::Module | ItemKind::Impl { .. } | ItemKind::Trait | ItemKind::Import(_));
            let buried = if is_list { Vec::new() } else { buried_methods(&anchor) };
            let implements = match kind {
                ItemKind::Impl { .. } => (implementor(node), node.field("trait").and_then(last_name)),
                _ => (None, None),
            };
            found.push(Arc::new(Declaration {
                kind,
                name,
                anchor,
                attributes,
                visibility,
                members,
                macro_text,
                buried,
                is_for_types,
                implements,
            }));
        };
        match node.kind() {
            "use_declaration" => {
                let mut imports = Vec::new();
                node.field("argument").inspect(|&tree| flatten_use(tree, &[], 0, &mut imports));
                imports.into_iter().for_each(|(name, kind, is_for_types)| add(kind, name, Vec::new(), is_for_types));
            }
            "impl_item" => {
                add(ItemKind::Impl { of_trait: node.field("trait").is_some() }, impl_name(node), members(), false)
            }
            "macro_invocation" => {
                invoked.into_iter().for_each(|name| add(ItemKind::Invocation, name, Vec::new(), false))
            }
            "foreign_mod_item" => found.extend(members().into_iter().map(|member| {
                Arc::new(Declaration { attributes: member.attributes.with(attributes), ..Declaration::clone(&member) })
            })),
            // What the parser could not place may still hold whole items.
            "ERROR" => found.extend(outline_at(node, depth + 1)),
            _ => {
                if let Some((kind, name)) = classify(node) {
                    let nests = matches!(kind, ItemKind::Module | ItemKind::Trait);
                    add(kind, name.name(), if nests { members() } else { Vec::new() }, false);
                }
            }
        }
    }
    found
}

fn classify(node: Syntax) -> Option<(ItemKind, Syntax)> {
    let kind = match node.kind() {
        "function_item" => ItemKind::Function { body: node.field("body")?.range() },
        "function_signature_item" => ItemKind::Signature,
        "static_item" if node.has("mutable_specifier") || node.field("value").is_none() => ItemKind::MutableStatic,
        "const_item" | "static_item" => ItemKind::Constant,
        "struct_item" => ItemKind::Struct,
        "enum_item" => ItemKind::Enum,
        "type_item" => ItemKind::Alias,
        "mod_item" if node.field("body").is_some() => ItemKind::Module,
        "mod_item" => ItemKind::ModuleFile,
        "trait_item" => ItemKind::Trait,
        "macro_definition" => ItemKind::Macro,
        "union_item" | "associated_type" => ItemKind::OtherType,
        "extern_crate_declaration" => {
            let name = node.field("name")?;
            return Some((
                ItemKind::Import(vec![EXTERN_CRATE.into(), name.name()]),
                node.field("alias").unwrap_or(name),
            ));
        }
        _ => return None,
    };
    Some((kind, node.field("name")?))
}

fn implementor(implementation: Syntax) -> Option<Symbol> {
    let generics = implementation.field("type_parameters").map(Syntax::children).unwrap_or_default();
    let is_generic =
        |name: &Symbol| generics.iter().filter_map(|each| each.field("name")).any(|each| each.text() == &**name);
    let ty = implementation.field("type")?;
    // A path may lead to another crate's type of the same name, though not for an `impl` of no trait.
    let is_path =
        || implementation.field("trait").is_some() && ty.text().split('<').next().is_some_and(|it| it.contains("::"));
    last_name(ty).filter(|name| !is_generic(name) && !is_path())
}

fn last_name(mut ty: Syntax) -> Option<Symbol> {
    while ty.kind() == "reference_type" {
        ty = ty.field("type")?;
    }
    let is_path = matches!(ty.kind(), "generic_type" | "primitive_type" | "scoped_type_identifier" | "type_identifier");
    segments(ty).pop().filter(|_| is_path)
}

fn impl_name(node: Syntax) -> Symbol {
    let spell = |ty: Syntax| ty.text().split_whitespace().collect::<Vec<_>>().join(" ");
    let Some(ty) = node.field("type") else { return "impl".into() };
    let ty = if ty.kind() == "generic_type" { ty.field("type").unwrap_or(ty) } else { ty };
    match node.field("trait") {
        Some(implemented) => format!("<{} as {}>", spell(ty), spell(implemented)).into(),
        None => spell(ty).into(),
    }
}

fn flatten_use(tree: Syntax, prefix: &[Symbol], depth: u32, imports: &mut Vec<(Symbol, ItemKind, bool)>) {
    let extended = |path: Option<Syntax>| [prefix, &path.map(segments).unwrap_or_default()].concat();
    let mut import = |mut path: Vec<Symbol>, alias: Option<Symbol>| {
        let is_self = path.len() > 1 && path.pop_if(|last| &**last == "self").is_some();
        imports.extend(alias.or_else(|| path.last().cloned()).map(|name| (name, ItemKind::Import(path), is_self)));
    };
    match tree.kind() {
        _ if depth > MAX_ITEM_DEPTH => {}
        "use_list" => tree.children().into_iter().for_each(|each| flatten_use(each, prefix, depth + 1, imports)),
        "scoped_use_list" => {
            tree.field("list").inspect(|&list| flatten_use(list, &extended(tree.field("path")), depth + 1, imports));
        }
        "use_as_clause" => import(extended(tree.field("path")), tree.field("alias").map(Syntax::name)),
        "use_wildcard" => imports.push(("*".into(), ItemKind::Glob(extended(tree.first())), false)),
        _ => import(extended(Some(tree)), None),
    }
}

/// The names of a path, without generic arguments. A leading `::` gives an empty name.
pub(crate) fn segments(mut path: Syntax) -> Vec<Symbol> {
    let mut names: Vec<Symbol> = Vec::new();
    loop {
        let next = match path.kind() {
            "scoped_identifier" | "scoped_type_identifier" => {
                names.push(path.field("name").map_or_else(|| "".into(), Syntax::name));
                path.field("path")
            }
            "generic_type" | "generic_type_with_turbofish" => path.field("type"),
            "generic_function" => path.field("function"),
            _ => {
                names.push(path.name());
                break;
            }
        };
        let Some(next) = next else {
            names.push("".into());
            break;
        };
        path = next;
    }
    names.reverse();
    names
}
