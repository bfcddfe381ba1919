//! The IR's variables, each made when a part of a Rust variable is first mentioned.

use invar_ir::{Notation, Role, Symbol, Type, VarId};

use super::Lowering;
use super::shapes::{Leaf, Shape};
use super::values::PRESENT;
use crate::body::{Body, LocalId};
use crate::infer::Types;
use crate::types::Ty;

/// From a value to a part of it, through any references.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Step {
    Field { variant: usize, index: usize },
    Tag,
    Length,
}

impl Step {
    pub(super) const PAYLOAD: Self = Self::Field { variant: PRESENT, index: 0 };
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Path {
    pub root: usize,
    pub steps: Vec<Step>,
}

impl Path {
    pub(super) fn then(&self, steps: &[Step]) -> Self {
        Self { root: self.root, steps: [&self.steps, steps].concat() }
    }
}

/// A variable of the body, or a temporary.
pub(super) struct Root {
    pub local: Option<LocalId>,
    pub ty: Ty,
    pub slots: Vec<Slot>,
}

pub(super) struct Slot {
    pub steps: Vec<Step>,
    pub var: VarId,
    pub leaf: Leaf,
}

impl Root {
    pub(super) fn of_locals(body: &Body, types: &Types) -> Vec<Self> {
        let locals = (0..body.locals.len() as u32).map(LocalId);
        locals.map(|local| Self { local: Some(local), ty: types.local(local).clone(), slots: Vec::new() }).collect()
    }
}

impl Lowering<'_, '_> {
    pub(super) fn slots_under<'s>(&'s self, path: &'s Path) -> impl Iterator<Item = &'s Slot> {
        self.roots[path.root].slots.iter().filter(|slot| slot.steps.starts_with(&path.steps))
    }

    /// The variable for the integer at `path`, if that is what the path leads to.
    pub(super) fn slot(&mut self, path: &Path) -> Option<VarId> {
        if let Some(slot) = self.roots[path.root].slots.iter().find(|slot| slot.steps == path.steps) {
            return Some(slot.var);
        }
        let (name, leaf, notation) = self.describe(path)?;
        let declared = self.roots[path.root].local.filter(|_| name.is_some()).map(|local| self.body[local].at);
        let site = declared.map(|at| self.site(at, Role::Declaration));
        site.inspect(|site| self.ir.map.sites[site.index()].notation = notation);
        let var = self.ir.variable(name, Type::Int(leaf.ty), site);
        self.roots[path.root].slots.push(Slot { steps: path.steps.clone(), var, leaf });
        Some(var)
    }

    /// How Rust spells the integer at `path`, if it can.
    fn describe(&mut self, path: &Path) -> Option<(Option<Symbol>, Leaf, Notation)> {
        let root = &self.roots[path.root];
        let local = root.local.map(|local| &self.body[local]).filter(|local| !local.is_ambiguous);
        let (mut name, mut ty) = (local.map(|local| local.name.to_string()), root.ty.clone());
        let mut leaf = None;
        for &step in &path.steps {
            match (self.shape(&ty), step) {
                (Shape::Sequence, Step::Length) => {
                    let name = name.map(|name| format!("{name}.len()").into());
                    return Some((name, self.length_leaf(&ty), Notation::Decimal));
                }
                (Shape::Adt(adt), Step::Tag) => {
                    name = name.filter(|_| adt.is_scalar());
                    leaf = Some(Leaf::tag(&adt));
                }
                (Shape::Adt(adt), Step::Field { variant, index }) => {
                    let (field, declared) = adt.variants.get(variant)?.fields.get(index)?;
                    name = name.filter(|_| !adt.is_enum).map(|name| format!("{name}.{field}"));
                    ty = declared.substituted(ty.peeled().arguments());
                }
                _ => return None,
            }
        }
        let stars = "*".repeat(std::iter::successors(ty.pointee(), |ty| ty.pointee()).count());
        Some((name.map(|name| (stars + &name).into()), leaf.or(self.scalar_leaf(&ty))?, self.notation(&ty)))
    }

    /// A const generic, which is any one value throughout the function.
    pub(super) fn generic(&mut self, index: u32) -> Option<VarId> {
        if let Some(&var) = self.generics.get(&index) {
            return Some(var);
        }
        let generic = self.items.context(self.function).generics.get(index as usize)?.clone();
        let leaf = self.scalar_leaf(&generic.constant?)?;
        let var = self.ir.variable(Some(generic.name), Type::Int(leaf.ty), None);
        self.generics.insert(index, var);
        Some(var)
    }
}
