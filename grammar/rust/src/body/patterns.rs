//! Patterns, and the variables that they bind.

use super::builder::Builder;
use super::expressions::literal;
use super::names::Named;
use super::*;
use crate::items::Namespace;
use crate::text::{Syntax, TokenKind, tokens};

/// How a name in a pattern is to be bound.
#[derive(Clone, Copy)]
struct Site {
    /// Where the whole pattern's bindings start. The alternatives of an `|` share them.
    first_binding: usize,
    mutable: bool,
    by_reference: bool,
}

impl Site {
    fn plain(self) -> Self {
        Self { mutable: false, by_reference: false, ..self }
    }
}

impl Builder<'_, '_> {
    pub(super) fn whole_pattern(&mut self, node: Syntax, mutable: bool) -> PatternId {
        self.pattern(node, Site { first_binding: self.bindings.len(), mutable, by_reference: false })
    }

    pub(super) fn parameter(&mut self, node: Syntax) -> PatternId {
        match node.kind() {
            "self_parameter" => {
                let mutable = node.has("mutable_specifier") && !node.has("&");
                self.whole_pattern(node.part("self").unwrap_or(node), mutable)
            }
            "parameter" => self.whole_pattern(node.field("pattern").unwrap_or(node), node.has("mutable_specifier")),
            _ => self.whole_pattern(node, false),
        }
    }

    fn pattern(&mut self, node: Syntax, site: Site) -> PatternId {
        let read = self.deeper(|this| this.read_pattern(node, site)).flatten();
        let pattern = read.unwrap_or_else(|| self.unknown_pattern(node, site));
        self.add_pattern(pattern)
    }

    fn read_pattern(&mut self, node: Syntax, site: Site) -> Option<Pattern> {
        let last = || node.children().last().copied();
        Some(match node.kind() {
            _ if node.is_broken() => return None,
            "_" | "remaining_field_pattern" => Pattern::Wildcard,
            "self" => self.binding(node, site, None),
            "identifier" | "scoped_identifier" => self.path_pattern(node, site),
            "mut_pattern" => Pattern::Or(vec![self.pattern(last()?, Site { mutable: true, ..site })]),
            "ref_pattern" => Pattern::Or(vec![self.pattern(last()?, Site { by_reference: true, ..site })]),
            "captured_pattern" => {
                let inner = self.pattern(last()?, site.plain());
                self.binding(node.first()?, site, Some(inner))
            }
            "reference_pattern" => Pattern::Deref(self.pattern(last()?, site.plain())),
            "or_pattern" => self.alternatives(node, site),
            "tuple_pattern" => match (self.sequence(&node.children(), site), node.has(",")) {
                (Sequence { before, rest: None, .. }, false) if before.len() == 1 => Pattern::Or(before),
                (sequence, _) => Pattern::Tuple(sequence),
            },
            "slice_pattern" => Pattern::Slice(self.sequence(&node.children(), site)),
            "tuple_struct_pattern" => self.tuple_struct(node, site)?,
            "struct_pattern" => self.struct_pattern(node, site)?,
            "range_pattern" => {
                let [low, high] = ["left", "right"].map(|end| node.field(end).map(|end| self.constant(end)));
                Pattern::Range { low, high, inclusive: !node.has("..") }
            }
            _ => Pattern::Equal(self.add(literal(node)?, node.location())),
        })
    }

    /// Any name in it may be bound by it.
    fn unknown_pattern(&mut self, node: Syntax, site: Site) -> Pattern {
        self.leave_unresolved(node);
        self.body.has_hidden_uses = true;
        let mut parts = Vec::new();
        for token in tokens(&node.source.text, node.range()).filter(|token| token.kind == TokenKind::Word) {
            let mark = node.source.mark(token.start);
            let is_new = |local: LocalId| self.bindings[site.first_binding..].iter().any(|each| each.local == local);
            if let Some(hidden) = self.lookup(token.name(), mark).filter(|&local| !is_new(local)) {
                self.body.locals[hidden.0 as usize].untracked = true;
                let local = self.declare(token.name().into(), mark, node.location(), true);
                parts.push(self.add_pattern(Pattern::Binding { local, mode: None, inner: None }));
            }
        }
        Pattern::Unknown(parts)
    }

    fn alternatives(&mut self, node: Syntax, site: Site) -> Pattern {
        Pattern::Or(written_alternatives(node).into_iter().map(|each| self.pattern(each, site)).collect())
    }

    fn binding(&mut self, node: Syntax, site: Site, inner: Option<PatternId>) -> Pattern {
        self.account(node);
        let (name, mark) = (node.name(), node.mark());
        self.note_shadowing(&name, mark);
        let earlier = self.bindings[site.first_binding..].iter().find(|each| each.name == name && each.mark == mark);
        let local = match earlier {
            Some(earlier) => earlier.local,
            None => self.declare(name, mark, node.location(), site.mutable && !site.by_reference),
        };
        let mode = match (site.by_reference, site.mutable) {
            (true, true) => Some(BindingMode::RefMut),
            (true, false) => Some(BindingMode::Ref),
            (false, true) => Some(BindingMode::Move),
            (false, false) => None,
        };
        Pattern::Binding { local, mode, inner }
    }

    fn path_pattern(&mut self, node: Syntax, site: Site) -> Pattern {
        if site.mutable || site.by_reference {
            return self.binding(node, site, None);
        }
        match self.named(node, Namespace::Values) {
            Named::Constant(ty, value) => {
                Pattern::Equal(self.add(ExprKind::Constant { ty, value, is_literal: false }, node.location()))
            }
            Named::Variant(ty, variant) => Pattern::Variant { ty, variant, fields: Vec::new() },
            // A name with a capital letter may be a constant or a variant of another file.
            _ if node.kind() == "identifier" && !node.text().contains(char::is_uppercase) => {
                self.binding(node, site, None)
            }
            _ => self.unknown_pattern(node, site),
        }
    }

    fn constant(&mut self, node: Syntax) -> ExprId {
        let kind = literal(node).unwrap_or_else(|| match self.named(node, Namespace::Values) {
            Named::Constant(ty, value) => ExprKind::Constant { ty, value, is_literal: false },
            _ => ExprKind::Consume(Vec::new()),
        });
        self.add(kind, node.location())
    }

    fn sequence(&mut self, elements: &[Syntax], site: Site) -> Sequence {
        let mut sequence = Sequence::default();
        for &element in elements {
            let pattern = self.pattern(element, site.plain());
            if is_rest(element) {
                sequence.rest = Some(pattern);
            } else if sequence.rest.is_some() {
                sequence.after.push(pattern);
            } else {
                sequence.before.push(pattern);
            }
        }
        sequence
    }

    fn tuple_struct(&mut self, node: Syntax, site: Site) -> Option<Pattern> {
        let parts = node.children();
        let (&path, elements) = parts.split_first()?;
        let named = self.named(path, Namespace::Values);
        let sequence = self.sequence(elements, site);
        let count = match &named {
            Named::Variant(ty, variant) => self.items.adt(ty).map_or(0, |adt| adt.variants[*variant].fields.len()),
            _ => 0,
        };
        Some(variant_pattern(
            named,
            sequence.positions(count).map(|(at, each)| (at.to_string().into(), each)).collect(),
        ))
    }

    fn struct_pattern(&mut self, node: Syntax, site: Site) -> Option<Pattern> {
        let named = self.named(node.field("type")?, Namespace::Types);
        let mut fields = Vec::new();
        for field in node.children().into_iter().filter(|field| field.kind() == "field_pattern") {
            let name = field.field("name")?;
            self.account(name);
            let pattern = match field.field("pattern") {
                Some(pattern) => self.pattern(pattern, site.plain()),
                None => {
                    let site = Site { mutable: field.has("mutable_specifier"), by_reference: field.has("ref"), ..site };
                    let binding = self.binding(name, site, None);
                    self.add_pattern(binding)
                }
            };
            fields.push((name.name(), pattern));
        }
        Some(variant_pattern(named, fields))
    }
}

pub(super) fn written_alternatives(mut node: Syntax) -> Vec<Syntax> {
    // The parser nests them to the left.
    let mut written = Vec::new();
    while let ([left, right], "or_pattern", false) = (&node.children()[..], node.kind(), node.is_broken()) {
        written.push(*right);
        node = *left;
    }
    written.extend(if node.kind() == "or_pattern" && !node.is_broken() { node.first() } else { Some(node) });
    written.reverse();
    written
}

fn variant_pattern(named: Named, fields: Vec<(Symbol, PatternId)>) -> Pattern {
    match named {
        Named::Variant(ty, variant) => Pattern::Variant { ty, variant, fields },
        _ => Pattern::Unknown(fields.into_iter().map(|(_, pattern)| pattern).collect()),
    }
}

/// `..`, or `name @ ..`.
fn is_rest(mut node: Syntax) -> bool {
    while matches!(node.kind(), "captured_pattern" | "ref_pattern" | "mut_pattern") {
        let Some(&inner) = node.children().last() else { return false };
        node = inner;
    }
    node.kind() == "remaining_field_pattern"
}
