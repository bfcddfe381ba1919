//! Follows a function's risky calls down to the sites that may fail, breadth first.
//!
//! Where a callee's top-down result is final, it is used: it holds at every call, and may leave fewer checks open than
//! the summary that the caller saw.

use std::collections::VecDeque;

use invar_function::facts::FunctionId;
use invar_function::{Outcome, RiskCause, RiskyCall};
use invar_ir::{CheckKind, SiteId, Symbol};
use rustc_hash::FxHashSet;

use super::Worklist;
use crate::graph::NodeId;

/// How many sites are looked for behind one call.
const MAX_SITES_OF_A_CALL: usize = 8;

/// One way in which a function may fail.
#[derive(Clone, Debug, PartialEq)]
pub struct RiskPath {
    /// The calls that lead there, starting in the function itself, and last the site.
    pub steps: Vec<RiskStep>,
    pub end: RiskEnd,
}

#[derive(Clone, Debug, PartialEq)]
pub struct RiskStep {
    pub function: FunctionId,
    pub name: Symbol,
    pub site: SiteId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RiskEnd {
    /// A check that is not proved.
    Check(CheckKind),
    /// An [`invar_ir::Hazard::Unfollowed`].
    Unfollowed,
    /// A call of a function that is not analysed, or has several definitions.
    UnknownCallee,
    /// Code that one of the calls on the path supplies, and that is not followed.
    Supplied,
    /// Code that the function's own callers supply. This site of the function names its owner.
    Delegated(SiteId),
}

/// What matters in a function, given the calls that lead to it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Concern {
    checks: bool,
    /// The channels with code that is not followed, and those with what the first function's callers supply.
    unknown: u8,
    delegated: u8,
}

impl Concern {
    fn behind(self, call: &RiskyCall) -> Self {
        let forwarded = call.forwards.iter().fold(0, |all, (channel, _)| all | 1 << channel);
        Self {
            checks: self.checks && !call.settles_checks,
            unknown: call.supplies_unknown | self.unknown & forwarded,
            delegated: self.delegated & forwarded,
        }
    }
}

impl Worklist {
    /// It stops once it has `limit` paths that do not end in delegated code. `None` if the function has no such result.
    pub(crate) fn risks(&self, id: FunctionId, own: &Outcome, is_final: bool, limit: usize) -> Option<Vec<RiskPath>> {
        let (root, mut paths, mut left) = (self.graph.node_of(id)?, Vec::new(), limit);
        for risky in own.risks.as_ref()? {
            let (step, known) = (self.step(root, risky.site), paths.len());
            let end = match &risky.cause {
                RiskCause::Check(kind) => Some(RiskEnd::Check(*kind)),
                RiskCause::Unfollowed => Some(RiskEnd::Unfollowed),
                RiskCause::Delegated(_) => Some(RiskEnd::Delegated(risky.site)),
                RiskCause::UnknownCallee => Some(RiskEnd::UnknownCallee),
                RiskCause::Call(call) => {
                    paths.extend(self.behind_call(root, risky.site, call, is_final, left.min(MAX_SITES_OF_A_CALL)));
                    None
                }
            };
            paths.extend(end.map(|end| RiskPath { steps: vec![step], end }));
            left -= paths[known..].iter().filter(|path| !matches!(path.end, RiskEnd::Delegated(_))).count();
            if left == 0 {
                break;
            }
        }
        Some(paths)
    }

    fn step(&self, node: NodeId, site: SiteId) -> RiskStep {
        let node = &self.graph.nodes[node];
        RiskStep { function: node.id, name: node.function.name.clone(), site }
    }

    fn behind_call(&self, root: NodeId, site: SiteId, first: &RiskyCall, is_final: bool, most: usize) -> Vec<RiskPath> {
        let scope_of = |node: NodeId| self.scope_index(self.graph.nodes[node].id.module);
        let outcome = |node: NodeId| match is_final && scope_of(node) == scope_of(root) {
            true => self.slots[node].top_down.outcome.as_ref(),
            false => self.settled_outcome(node),
        };
        // Each call that is followed, with the position of the one that leads to it.
        let mut calls: Vec<(Option<usize>, NodeId, SiteId)> = vec![(None, root, site)];
        let steps = |calls: &[(Option<usize>, NodeId, SiteId)], last: usize| {
            let chain = std::iter::successors(Some(last), |&at| calls[at].0);
            let mut steps: Vec<_> = chain.map(|at| self.step(calls[at].1, calls[at].2)).collect();
            steps.reverse();
            steps
        };
        let everything = Concern { checks: true, unknown: 0, delegated: u8::MAX };
        let mut pending = VecDeque::from([(0, first, everything.behind(first))]);
        let (mut seen, mut paths, mut delegated, mut channels) = (FxHashSet::default(), Vec::new(), Vec::new(), 0u8);
        while let Some((at, call, concern)) = pending.pop_front().filter(|_| paths.len() < most) {
            let links = &self.graph.nodes[calls[at].1].links.calls;
            let definitions = links.iter().find(|(name, _)| *name == call.callee).map(|(_, all)| &all[..]);
            let callee = if let Some(&[only]) = definitions { Some(only) } else { None };
            let Some((callee, sites)) = callee.and_then(|it| Some((it, outcome(it)?.risks.as_ref()?))) else {
                paths.push(RiskPath { steps: steps(&calls, at), end: RiskEnd::UnknownCallee });
                continue;
            };
            if !seen.insert((callee, concern)) {
                continue;
            }
            for risky in sites {
                let (list, end) = match risky.cause {
                    RiskCause::Check(kind) if concern.checks => (&mut paths, RiskEnd::Check(kind)),
                    RiskCause::Unfollowed => (&mut paths, RiskEnd::Unfollowed),
                    RiskCause::UnknownCallee => (&mut paths, RiskEnd::UnknownCallee),
                    RiskCause::Delegated(channel) if concern.unknown >> channel & 1 == 1 => {
                        (&mut paths, RiskEnd::Supplied)
                    }
                    // The nearest site stands for its channel.
                    RiskCause::Delegated(channel) if (concern.delegated & !channels) >> channel & 1 == 1 => {
                        let Some(&(_, name)) = first.forwards.iter().find(|each| each.0 == channel) else { continue };
                        channels |= 1 << channel;
                        (&mut delegated, RiskEnd::Delegated(name))
                    }
                    RiskCause::Call(ref inner) => {
                        pending.push_back((calls.len(), inner, concern.behind(inner)));
                        calls.push((Some(at), callee, risky.site));
                        continue;
                    }
                    RiskCause::Check(_) | RiskCause::Delegated(_) => continue,
                };
                if list.len() < most || matches!(end, RiskEnd::Delegated(_)) {
                    list.push(RiskPath {
                        steps: [steps(&calls, at), vec![self.step(callee, risky.site)]].concat(),
                        end,
                    });
                }
            }
        }
        [paths, delegated].concat()
    }
}
