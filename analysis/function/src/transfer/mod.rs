//! What each statement does to a state. These are the abstract transformers, on which every fact rests.

mod aliasing;
mod arithmetic;
mod bindings;
mod blocks;
mod calls;
mod capture;
mod coarse;
mod constants;
mod entry;
mod evaluate;
mod floats;
mod form;
mod guards;
mod heap;
mod instantiate;
mod loads;
mod operand;
mod places;
mod pointers;
mod private_globals;
mod refine;
mod statements;
mod stores;
mod strings;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};

use invar_domains::numeric::{Dim, Tag};
use invar_domains::{Interval, Number};
use invar_ir::{Function, IntType, Object, ObjectId, Remark, SiteId, Symbol};
use invar_summary::{Effects, Stored};
use rustc_hash::FxHashMap;

pub(crate) use arithmetic::fits;
pub use arithmetic::operator_of;
pub(crate) use floats::enclosure;
pub(crate) use operand::{Int, Operand, Ptr};

use crate::effort::Effort;
use crate::environment::{Environment, GlobalView};
use crate::prepare::Body;
use crate::state::Dims;
use crate::{Options, evidence};

/// Runs one function's statements on abstract states.
pub(crate) struct Transformer<'a> {
    pub(crate) body: &'a Body,
    pub(crate) function: &'a Function,
    pub(crate) environment: &'a Environment,
    pub(crate) options: &'a Options,
    pub(crate) effort: Effort,
    pub(crate) dims: Dims,
    pub(crate) steps: u64,
    is_cancelled: &'a AtomicBool,
    /// The values that each dimension was compared with, where widening may stop.
    pub(crate) thresholds: FxHashMap<Dim, Vec<(i128, Tag)>>,
    /// What the statements that have run did outside the function.
    pub(crate) effects: Effects,
    /// What they stored in globals that no pointer reaches.
    pub(crate) stores: BTreeMap<Symbol, Option<Stored>>,
    unpublished: Vec<private_globals::Unpublished>,
    globals: Vec<Option<&'a GlobalView>>,
    tables: FxHashMap<(ObjectId, Number, IntType), Option<Number>>,
}

impl<'a> Transformer<'a> {
    pub(crate) fn new(
        body: &'a Body,
        environment: &'a Environment,
        options: &'a Options,
        effort: Effort,
        is_cancelled: &'a AtomicBool,
    ) -> Self {
        let view = |object: &Object| match object {
            Object::Global(name) => environment.globals.get(name),
            _ => None,
        };
        Self {
            body,
            function: &body.function,
            environment,
            options,
            effort,
            dims: Dims::new(body.function.variables.len()),
            steps: 0,
            is_cancelled,
            thresholds: FxHashMap::default(),
            effects: Effects::default(),
            stores: BTreeMap::new(),
            unpublished: Vec::new(),
            globals: body.function.objects.iter().map(view).collect(),
            tables: FxHashMap::default(),
        }
    }

    pub(crate) fn is_exhausted(&self) -> bool {
        self.steps > self.effort.budget || self.is_cancelled.load(Ordering::Relaxed)
    }

    /// The name of a global in summaries.
    fn key_of(&self, object: ObjectId) -> Option<&'a Symbol> {
        let Object::Global(name) = &self.function.objects[object.index()] else { return None };
        Some(self.globals[object.index()].map_or(name, |view| &view.key))
    }

    /// The evidence for the bounds that come from a site, or `otherwise` if there is none.
    fn evidence_at(&self, site: Option<SiteId>, otherwise: Tag) -> Tag {
        match site {
            Some(site) if self.body.remarks.has(site, Remark::Incidental) => evidence::INCIDENTAL,
            site => site.map_or(otherwise, evidence::tag_of),
        }
    }

    /// Linear forms serve only the domains that have bounds.
    fn keeps_forms(&self) -> bool {
        self.options.domain.needs_widening()
    }

    /// The offsets that an address can have without wrapping round.
    fn addressable(&self) -> Interval {
        Interval::of_type(self.function.pointer_bits, true)
    }
}

pub fn range_of(ty: IntType) -> Interval {
    Interval::of_type(ty.bits, ty.signed)
}
