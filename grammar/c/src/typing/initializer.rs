//! Initialisers: which part of the object each value goes to.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Typer;
use crate::limits::MAX_REPEATED_TOKENS;
use crate::syntax::{Form, Node, NodeKind, Tokens};
use crate::typed::*;
use crate::types::{BitField, Kind, Length, Type};

#[derive(Clone, Copy)]
pub(super) enum Source<'t> {
    Syntax(Node<'t>),
    Value(TermId),
}

/// A part of the object.
#[derive(Clone)]
struct Slot {
    ty: Type,
    offset: Option<u64>,
    bits: Option<BitField>,
}

/// An aggregate, and the element or field of it that is next.
struct Level {
    slot: Slot,
    index: u64,
}

#[derive(Default)]
struct Gathered {
    /// By the position of their first bit.
    parts: BTreeMap<u128, Part>,
    misplaced: Vec<TermId>,
    is_lost: bool,
    /// The member that each union, named by its offset and its depth, was last given.
    members: FxHashMap<(u64, usize), u64>,
    depth: usize,
    repeated: u64,
}

impl Part {
    fn bit_range(&self) -> (u128, u128) {
        let start = u128::from(self.offset) * 8 + self.bits.map_or(0, |bits| bits.shift.into());
        (start, start + self.bits.map_or(u128::from(self.bytes) * 8, |bits| bits.width.into()))
    }
}

impl Gathered {
    fn misplace(&mut self, value: TermId) {
        self.misplaced.push(value);
        self.is_lost = true;
    }

    /// A later initialiser overrides those before it. Their side effects may or may not happen.
    fn clear(&mut self, (start, end): (u128, u128), tables: &Tables) {
        while let Some((&key, part)) =
            self.parts.range(..end).next_back().filter(|(_, part)| part.bit_range().1 > start)
        {
            let (value, is_within) = (part.value, key >= start && part.bit_range().1 <= end);
            self.parts.remove(&key);
            if !is_within
                || !matches!(tables[value].kind, TermKind::Integer(_) | TermKind::Float(_) | TermKind::Text(_))
            {
                self.misplace(value);
            }
        }
    }
}

impl Typer<'_> {
    /// The value of an initialiser that is no list.
    pub(super) fn sole_value(&mut self, node: Node) -> Option<TermId> {
        (node.kind() != NodeKind::List).then(|| self.value(node))
    }

    /// The converted value of an initialiser that is no list, or a list of one value for a scalar.
    pub(super) fn scalar_initializer(&mut self, source: Source, ty: &Type) -> Option<TermId> {
        let value = match source {
            Source::Value(value) => value,
            Source::Syntax(node) if node.kind() == NodeKind::List && ty.is_scalar() => match node.children().next() {
                None => self.term(TermKind::Integer(0), self.int(), node.tokens().into()),
                Some(only) if node.children().count() == 1 && is_plain(only) => self.value(only),
                Some(_) => return None,
            },
            Source::Syntax(node) => self.sole_value(node)?,
        };
        Some(self.convert(value, ty, true))
    }

    /// With the type that the initialiser completes.
    pub(super) fn initializer(&mut self, source: Source, ty: Type) -> (Initializer, Type) {
        let mut gathered = Gathered::default();
        let slot = Slot { ty: ty.clone(), offset: Some(0), bits: None };
        let count = match source {
            Source::Syntax(node) if node.kind() == NodeKind::List => self.list(node, slot, &mut gathered),
            Source::Syntax(node) => {
                let term = self.expression(node);
                self.put_whole(term, &slot, &mut gathered)
            }
            Source::Value(term) => self.put_whole(term, &slot, &mut gathered),
        };
        let ty = match &ty.kind {
            Kind::Array(element, Length::Open) => {
                Type::clone(element).array(count.map_or(Length::Unknown, Length::Fixed))
            }
            _ => ty,
        };
        let Gathered { parts, misplaced, is_lost, .. } = gathered;
        (Initializer { parts: parts.into_values().collect(), misplaced, is_lost }, ty)
    }

    /// Gives the length of a string.
    fn put_whole(&mut self, term: TermId, slot: &Slot, gathered: &mut Gathered) -> Option<u64> {
        let is_text = self.is_text_for(term, &slot.ty);
        let length = match self.ty(term).kind {
            Kind::Array(_, Length::Fixed(length)) if is_text => Some(length),
            _ => None,
        };
        let value = if is_text { term } else { self.rvalue(term) };
        let value = if slot.ty.element().is_some() { value } else { self.convert(value, &slot.ty, true) };
        let bytes = match (&slot.ty.kind, slot.bits) {
            (_, Some(bits)) => Some(bits.bytes()),
            (Kind::Array(..), _) if !is_text => None,
            (Kind::Array(_, Length::Open), _) => self.scope.size(self.ty(term)),
            _ => self.scope.size(&slot.ty),
        };
        match slot.offset.zip(bytes).filter(|&(offset, bytes)| bytes > 0 && offset.checked_add(bytes).is_some()) {
            Some((offset, bytes)) => {
                let part = Part { offset, bytes, bits: slot.bits, value };
                gathered.clear(part.bit_range(), &self.tables);
                gathered.parts.insert(part.bit_range().0, part);
            }
            None => gathered.misplace(value),
        }
        length
    }

    fn is_text_for(&self, term: TermId, ty: &Type) -> bool {
        let width = |ty: &Type| ty.element().and_then(Type::integer).map(|integer| integer.bits);
        matches!(self.tables[term].kind, TermKind::Text(_)) && width(ty).is_some() && width(ty) == width(self.ty(term))
    }

    /// Gives the number of elements, if that is known.
    fn list(&mut self, node: Node, slot: Slot, gathered: &mut Gathered) -> Option<u64> {
        self.clear_slot(&slot, gathered);
        let mut levels = vec![Level { slot, index: 0 }];
        let (mut count, mut children) = (0, node.children());
        let is_placed = children.by_ref().all(|child| {
            let end = self.nested(|typer| typer.element(child, &mut levels, gathered)).flatten();
            count = count.max(end.unwrap_or(0));
            end.is_some()
        });
        children.for_each(|child| self.misplace_all(child, gathered));
        gathered.is_lost |= !is_placed;
        is_placed.then_some(count)
    }

    fn clear_slot(&self, slot: &Slot, gathered: &mut Gathered) {
        if let Some((offset, bytes)) = slot.offset.zip(self.scope.size(&slot.ty)).filter(|_| slot.bits.is_none()) {
            let start = u128::from(offset) * 8;
            gathered.clear((start, start + u128::from(bytes) * 8), &self.tables);
        }
    }

    fn misplace_all(&mut self, node: Node, gathered: &mut Gathered) {
        match node.kind() {
            NodeKind::List | NodeKind::Designated => {
                self.nested(|typer| node.children().for_each(|child| typer.misplace_all(child, gathered)));
            }
            NodeKind::MemberDesignator | NodeKind::IndexDesignator => {}
            _ if !is_plain(node) => gathered.is_lost = true,
            _ => gathered.misplace(self.value(node)),
        }
    }

    /// Places one entry of a list, and gives the number of the list's elements up to it. If that fails, its
    /// values count as misplaced.
    fn element(&mut self, node: Node, levels: &mut Vec<Level>, gathered: &mut Gathered) -> Option<u64> {
        if let (NodeKind::Atom, Some((Form::Numbers, tokens))) = (node.kind(), node.form()) {
            return (tokens.start..tokens.end).step_by(2).try_fold(0, |_, token| {
                let number = self.number(token);
                self.advance_to_free(levels);
                self.put(number, levels, gathered)
            });
        }
        if node.kind() != NodeKind::Designated {
            self.advance_to_free(levels);
            return self.entry(node, levels, gathered);
        }
        let (value, count) = (node.children().last()?, node.children().count());
        levels.truncate(1);
        let designators: Vec<_> = node.children().take(count - 1).collect();
        let Some(repeats) = self.designate(&designators, levels, gathered) else {
            self.misplace_all(value, gathered);
            return None;
        };
        gathered.repeated = gathered.repeated.saturating_add(repeats.saturating_mul(value.tokens().len().into()));
        let (depth, first_term) = (levels.len(), self.tables.terms.len());
        let mut end = self.entry(value, levels, gathered)?;
        if repeats > 0 {
            use TermKind::*;
            let is_constant = |term: &Term| {
                !matches!(term.kind, Read(_) | Call { .. } | Assign { .. } | Opaque(_) | Foreign { .. } | Block { .. })
            };
            let may_repeat = gathered.repeated <= MAX_REPEATED_TOKENS && levels.len() == depth;
            if !may_repeat || !self.tables.terms[first_term..].iter().all(is_constant) {
                return None;
            }
        }
        for _ in 0..repeats {
            end = self.entry(value, levels, gathered)?;
        }
        Some(end)
    }

    /// Leaves the levels that braces did not close and that are full.
    fn advance_to_free(&self, levels: &mut Vec<Level>) {
        while let [.., outer, inner] = &mut levels[..]
            && self.is_full(inner)
        {
            self.step(outer);
            levels.pop();
        }
    }

    fn is_full(&self, level: &Level) -> bool {
        match (&level.slot.ty.kind, self.scope.record(&level.slot.ty)) {
            (&Kind::Array(_, Length::Fixed(length)), _) => level.index >= length,
            (_, Some(record)) => level.index >= record.fields.len() as u64,
            _ => false,
        }
    }

    fn step(&self, level: &mut Level) {
        let is_union = self.scope.record(&level.slot.ty).is_some_and(|record| record.is_union);
        level.index = if is_union { u64::MAX } else { level.index.saturating_add(1) };
    }

    /// The part that is next, if it is known.
    fn current(&self, levels: &[Level], gathered: &mut Gathered) -> Option<Slot> {
        let level @ Level { slot, index } = levels.last()?;
        let at = |inner: Option<u64>| slot.offset?.checked_add(inner?);
        match &slot.ty.kind {
            _ if self.is_full(level) => None,
            // Without braces, the end of such an array cannot be told.
            Kind::Array(_, Length::Unknown | Length::Variable(_)) if levels.len() > 1 => None,
            Kind::Array(element, _) => {
                let offset = at(self.scope.size(element).and_then(|size| size.checked_mul(*index)));
                Some(Slot { ty: Type::clone(element), offset, bits: None })
            }
            Kind::Record(_) => {
                let record = self.scope.record(&slot.ty).filter(|record| !record.is_partial)?;
                if record.is_union
                    && let Some(offset) = slot.offset
                    && gathered
                        .members
                        .insert((offset, gathered.depth + levels.len()), *index)
                        .is_some_and(|last| last != *index)
                {
                    self.clear_slot(slot, gathered);
                }
                let field = &record.fields[*index as usize];
                Some(Slot { ty: field.ty.clone(), offset: at(field.offset), bits: field.bits })
            }
            _ => (*index == 0 && slot.ty.is_scalar()).then(|| slot.clone()),
        }
    }

    fn entry(&mut self, node: Node, levels: &mut Vec<Level>, gathered: &mut Gathered) -> Option<u64> {
        if node.kind() != NodeKind::List {
            let term = self.expression(node);
            return self.put(term, levels, gathered);
        }
        let Some(slot) = self.current(levels, gathered) else {
            self.misplace_all(node, gathered);
            return None;
        };
        gathered.depth += levels.len();
        self.list(node, slot, gathered);
        gathered.depth -= levels.len();
        self.finish_entry(levels)
    }

    fn finish_entry(&self, levels: &mut [Level]) -> Option<u64> {
        let end = levels.first()?.index.saturating_add(1);
        self.step(levels.last_mut()?);
        Some(end)
    }

    fn put(&mut self, term: TermId, levels: &mut Vec<Level>, gathered: &mut Gathered) -> Option<u64> {
        if let [whole @ Level { index: 0, .. }] = &mut levels[..]
            && self.is_text_for(term, &whole.slot.ty)
        {
            whole.index = u64::MAX;
            return self.put_whole(term, &whole.slot, gathered);
        }
        // An undeclared name may stand for several values, and an unknown type may take several.
        while let Some(slot) =
            self.current(levels, gathered).filter(|slot| !slot.ty.is_unknown() && !self.ty(term).is_unknown())
        {
            let is_same_record = slot.ty.is_record() && slot.ty.kind == self.ty(term).kind;
            if slot.ty.is_scalar() || is_same_record || self.is_text_for(term, &slot.ty) {
                self.put_whole(term, &slot, gathered);
                return self.finish_entry(levels);
            }
            levels.push(Level { slot, index: 0 });
        }
        let value = self.rvalue(term);
        gathered.misplace(value);
        None
    }

    /// Moves to the part that the designators name, and gives how many more a range adds.
    fn designate(&mut self, designators: &[Node], levels: &mut Vec<Level>, gathered: &mut Gathered) -> Option<u64> {
        let mut repeats = 0;
        for (position, &designator) in designators.iter().enumerate() {
            if position > 0 {
                let slot = self.current(levels, gathered).filter(|_| repeats == 0)?;
                levels.push(Level { slot, index: 0 });
            }
            if designator.kind() == NodeKind::MemberDesignator {
                self.designate_member(designator.tokens(), levels, gathered)?;
                continue;
            }
            let mut bounds =
                designator.children().map(|bound| self.constant(bound).and_then(|it| u64::try_from(it).ok()));
            let low = bounds.next()??;
            repeats = bounds.next().unwrap_or(Some(low))?.checked_sub(low)?;
            levels.last_mut().filter(|level| level.slot.ty.element().is_some())?.index = low;
        }
        Some(repeats)
    }

    fn designate_member(&self, tokens: Tokens, levels: &mut Vec<Level>, gathered: &mut Gathered) -> Option<()> {
        let name = self.word(tokens.end - 1);
        loop {
            let level = levels.last_mut()?;
            let fields = &self.scope.record(&level.slot.ty)?.fields;
            let index = fields.iter().position(|field| match field.name {
                Some(own) => own == name,
                None => self.select(&field.ty, name).is_some(),
            })?;
            let is_found = fields[index].name.is_some();
            level.index = index as u64;
            if is_found {
                return Some(());
            }
            let slot = self.current(levels, gathered)?;
            levels.push(Level { slot, index: 0 });
        }
    }
}

/// One expression.
fn is_plain(node: Node) -> bool {
    !matches!(node.kind(), NodeKind::List | NodeKind::Designated) && !matches!(node.form(), Some((Form::Numbers, _)))
}
