//! Values as users see them.

use invar_domains::Interval;
use invar_ir::{Object, Type};

use crate::state::{Nullness, State, Target};
use crate::transfer::{Operand, Transformer, enclosure};
use crate::{Place, PointerFact, TargetFact, ValueFact};

/// `None` where nothing can be said.
pub(super) fn describe(transformer: &Transformer, state: &State, operand: &Operand, ty: Type) -> Option<ValueFact> {
    match (operand, ty) {
        (Operand::Int(int), Type::Int(ty)) => {
            Some(ValueFact::Int { number: transformer.coarsened(int.value, ty).number, ty })
        }
        (Operand::Ptr(ptr), _) => {
            let mut targets: Vec<TargetFact> = Vec::new();
            ptr.pointer.targets.iter().for_each(|&each| add_target(&mut targets, target(transformer, state, each)));
            // An offset from an unknown place says nothing.
            let offset = if targets.contains(&TargetFact::Unknown) { Interval::TOP } else { ptr.offset.range() };
            Some(ValueFact::Pointer(PointerFact {
                may_be_null: ptr.pointer.nullness != Nullness::Never,
                targets,
                offset,
            }))
        }
        (Operand::Float(float), _) => Some(ValueFact::Float(enclosure(*float))),
        _ => None,
    }
}

fn target(transformer: &Transformer, state: &State, target: Target) -> TargetFact {
    let function = transformer.function;
    let bytes = transformer.size(state, target).map_or(Interval::NON_NEGATIVE, |size| size.range());
    match target {
        Target::Object(object) => match &function.objects[object.index()] {
            Object::Local { name, .. } | Object::Global(name) => TargetFact::Variable { name: name.clone(), bytes },
            Object::Literal(text) => TargetFact::Literal { bytes: text.len() as u64 },
        },
        Target::Block { site, .. } => {
            TargetFact::Block { allocated: Place { function: None, site: transformer.body.own_site(site) }, bytes }
        }
        Target::Function(index) => TargetFact::Function(transformer.dims.function(index).clone()),
        Target::Argument(index) => function
            .variable(function.parameters[index as usize])
            .name
            .clone()
            .map_or(TargetFact::Unknown, TargetFact::Argument),
        Target::Unknown | Target::Anchor { .. } => TargetFact::Unknown,
    }
}

fn add_target(targets: &mut Vec<TargetFact>, new: TargetFact) {
    for known in targets.iter_mut() {
        match (known, &new) {
            (known, new) if known == new => return,
            (TargetFact::Block { allocated, bytes }, TargetFact::Block { allocated: other, bytes: more })
                if allocated == other =>
            {
                return *bytes = bytes.join(*more);
            }
            _ => {}
        }
    }
    targets.push(new);
}

/// What is true of both visits.
pub(super) fn join(first: Option<ValueFact>, second: Option<ValueFact>) -> Option<ValueFact> {
    match (first?, second?) {
        (ValueFact::Int { number, ty }, ValueFact::Int { number: other, ty: other_ty }) => {
            let ty = if other_ty.max() > ty.max() { other_ty } else { ty };
            Some(ValueFact::Int { number: number.join(&other), ty })
        }
        (ValueFact::Pointer(mut pointer), ValueFact::Pointer(other)) => {
            pointer.offset = match (pointer.targets.is_empty(), other.targets.is_empty()) {
                (true, _) => other.offset,
                (_, true) => pointer.offset,
                _ => pointer.offset.join(other.offset),
            };
            pointer.may_be_null |= other.may_be_null;
            other.targets.into_iter().for_each(|target| add_target(&mut pointer.targets, target));
            Some(ValueFact::Pointer(pointer))
        }
        (ValueFact::Float(range), ValueFact::Float(other)) => Some(ValueFact::Float(range.join(other))),
        _ => None,
    }
}

/// The values seen at each site.
#[derive(Default)]
pub(super) struct SiteValues(rustc_hash::FxHashMap<invar_ir::SiteId, Option<ValueFact>>);

impl SiteValues {
    pub(super) fn add(&mut self, site: invar_ir::SiteId, fact: Option<ValueFact>) {
        let all = match self.0.remove(&site) {
            Some(earlier) => join(earlier, fact),
            None => fact,
        };
        self.0.insert(site, all);
    }

    pub(super) fn into_sorted(self, transformer: &Transformer) -> Vec<(invar_ir::SiteId, ValueFact)> {
        let mut facts: Vec<_> =
            self.0.into_iter().filter_map(|(site, fact)| Some((site, coarsened(transformer, fact?)))).collect();
        facts.sort_by_key(|fact| fact.0);
        facts
    }
}

/// A join may say more than the chosen domain can.
pub(super) fn coarsened(transformer: &Transformer, fact: ValueFact) -> ValueFact {
    match fact {
        ValueFact::Int { number, ty } => ValueFact::Int {
            number: transformer.coarsened(invar_domains::numeric::Value::untagged(number), ty).number,
            ty,
        },
        other => other,
    }
}
