//! What each statement does to a state. The soundness of every fact rests on this module.

mod aliasing;
mod arithmetic;
mod blocks;
mod calls;
mod coarse;
mod constants;
mod entry;
mod evaluate;
mod floats;
mod form;
mod guards;
mod heap;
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

use invar_domains::numeric::{Dim, Tag};
use invar_domains::{Interval, Number};
use invar_ir::{Function, IntType, Object, ObjectId, Remark, SiteId, Symbol};
use rustc_hash::FxHashMap;

pub(crate) use arithmetic::{fits, operator_of};
pub(crate) use floats::enclosure;
pub(crate) use operand::{Int, Operand, Ptr};

use crate::effort::Effort;
use crate::prepare::Body;
use crate::state::Dims;
use crate::summary::{Effects, Environment, GlobalView, Stored};
use crate::{Options, evidence};

/// Runs one function's statements on abstract states.
pub(crate) struct Machine<'a> {
    pub(crate) body: &'a Body,
    pub(crate) function: &'a Function,
    pub(crate) environment: &'a Environment,
    pub(crate) options: &'a Options,
    pub(crate) effort: Effort,
    pub(crate) dims: Dims,
    pub(crate) steps: u64,
    /// The values that each dimension was compared with, where widening may stop.
    pub(crate) pivots: FxHashMap<Dim, Vec<(i128, Tag)>>,
    /// What the statements that have run did outside the function.
    pub(crate) effects: Effects,
    /// What they stored in globals that no pointer reaches.
    pub(crate) stores: BTreeMap<Symbol, Option<Stored>>,
    unpublished: Vec<private_globals::Unpublished>,
    globals: Vec<Option<&'a GlobalView>>,
    tables: FxHashMap<(ObjectId, Number, IntType), Option<Number>>,
}

impl<'a> Machine<'a> {
    pub(crate) fn new(body: &'a Body, environment: &'a Environment, options: &'a Options, effort: Effort) -> Self {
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
            pivots: FxHashMap::default(),
            effects: Effects::default(),
            stores: BTreeMap::new(),
            unpublished: Vec::new(),
            globals: body.function.objects.iter().map(view).collect(),
            tables: FxHashMap::default(),
        }
    }

    pub(crate) fn is_exhausted(&self) -> bool {
        self.steps > self.effort.budget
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

pub(crate) fn range_of(ty: IntType) -> Interval {
    Interval::of_type(ty.bits, ty.signed)
}
