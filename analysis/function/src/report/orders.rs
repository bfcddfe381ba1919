//! How the result of a division, a remainder or the like compares with its operands: `low ≤ middle < high`.

use std::collections::BTreeMap;

use invar_domains::Interval;
use invar_ir::{BinaryOp, ExprId, ExprKind, Function, SiteId, VarId};

use crate::Relation;
use crate::state::State;
use crate::transfer::Transformer;

/// An assigned variable minus each operand.
type Differences = BTreeMap<(VarId, VarId), Interval>;

/// What holds on all visits of each assignment.
#[derive(Default)]
pub(super) struct Orders(BTreeMap<SiteId, Differences>);

impl Orders {
    /// `state` is that after `var` was given `value`.
    pub(super) fn add(
        &mut self,
        transformer: &Transformer,
        state: &mut State,
        site: SiteId,
        var: VarId,
        value: ExprId,
    ) {
        let found = differences(transformer, state, var, value);
        // Statements that share a site may have different operands.
        let merge = |all: &mut Differences| {
            all.retain(|pair, range| found.get(pair).map(|new| *range = range.join(*new)).is_some())
        };
        self.0.entry(site).and_modify(merge).or_insert(found);
    }

    pub(super) fn into_relations(self, function: &Function) -> Vec<(SiteId, Relation)> {
        let of_site = |(site, all): (SiteId, Differences)| {
            all.into_iter().filter_map(move |(pair, range)| Some((site, order(function, pair, range)?)))
        };
        self.0.into_iter().flat_map(of_site).collect()
    }
}

fn differences(transformer: &Transformer, state: &mut State, var: VarId, value: ExprId) -> Differences {
    let function = transformer.function;
    let (mut shrinks, mut operands) = (false, Vec::new());
    function.walk(value, &mut |_, node| match node.kind {
        ExprKind::Binary { op: BinaryOp::Div | BinaryOp::Rem | BinaryOp::Shr | BinaryOp::Min, .. } => shrinks = true,
        ExprKind::Var(operand) if operand != var && function.variable(operand).name.is_some() => operands.push(operand),
        _ => {}
    });
    let difference = |operand: VarId| {
        let result = transformer.read_int(state, var.0, function.variable(var).ty.as_int()?);
        let other = transformer.read_int(state, operand.0, function.variable(operand).ty.as_int()?);
        Some(((var, operand), result.minus(&other, state).range()))
    };
    operands.into_iter().filter(|_| shrinks).filter_map(difference).collect()
}

fn order(function: &Function, (var, operand): (VarId, VarId), difference: Interval) -> Option<Relation> {
    let (sign, slack) = if difference.high <= 0 { (1, difference.high) } else { (-1, difference.neg().high) };
    let name = |var| function.variable(var).name.clone();
    let terms = vec![(sign, name(var)?), (-sign, name(operand)?)];
    (slack <= 0 && terms[0].1 != terms[1].1).then_some(Relation { terms, is_equality: false, constant: slack.max(-1) })
}
