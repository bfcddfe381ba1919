//! The ways in which a function may fail that none of its checks and calls shows.
//!
//! A front end that lists them promises that the list is whole, so the analysis can conclude that the function never
//! fails. They are opaque nodes at the end of the function's expressions, and have no effect.

use crate::{Expr, ExprKind, Function, FunctionBuilder, SiteId, Type};

/// A kind of code that a function leaves to its callers to supply, such as the destructors of its type parameters.
/// The front end numbers the kinds, from 0 to 7.
pub type Channel = u8;

/// What is said of a site. Its role is a [`crate::Role::Read`], whose `name` has the words for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hazard {
    /// It runs code that is not followed. The words say how.
    Unfollowed,
    /// It runs code that the callers supply. The words name that code's owner.
    Delegated(Channel),
    /// What this call supplies on the channel cannot fail. Where nothing is said of a channel, it may.
    Harmless { call: SiteId, channel: Channel },
    /// This call passes on what the function's own callers supply. The words name that code's owner.
    Forwarded { call: SiteId, channel: Channel },
}

/// The codes lie below those of remarks.
const FIRST: i128 = -3;
/// They close the list, and say whether the function's text has anything that could fail.
const TRIVIAL: i128 = -1;
const FALLIBLE: i128 = -2;

impl Hazard {
    fn code(self) -> i128 {
        let (kind, channel, call) = match self {
            Self::Unfollowed => (0, 0, 0),
            Self::Delegated(channel) => (1, channel, 0),
            Self::Harmless { call, channel } => (2, channel, call.0),
            Self::Forwarded { call, channel } => (3, channel, call.0),
        };
        FIRST - (i128::from(call) << 16 | i128::from(channel) << 8 | kind)
    }

    fn of(expr: &Expr) -> Option<(SiteId, Self)> {
        let bits = FIRST - code_of(expr).filter(|&code| code <= FIRST)?;
        let (channel, call) = ((bits >> 8) as u8, SiteId((bits >> 16) as u32));
        let hazard = match bits as u8 {
            0 => Self::Unfollowed,
            1 => Self::Delegated(channel),
            2 => Self::Harmless { call, channel },
            _ => Self::Forwarded { call, channel },
        };
        Some((expr.site?, hazard))
    }
}

fn code_of(expr: &Expr) -> Option<i128> {
    if let (&ExprKind::Int(code), Type::Opaque) = (&expr.kind, expr.ty) { Some(code) } else { None }
}

impl FunctionBuilder {
    /// No expression may be added after this. `is_fallible` says that a reader could suspect the function of failing.
    pub fn list_hazards(&mut self, hazards: &[(SiteId, Hazard)], is_fallible: bool) {
        for &(site, hazard) in hazards.iter().rev() {
            self.expr(ExprKind::Int(hazard.code()), Type::Opaque, Some(site));
        }
        self.expr(ExprKind::Int(if is_fallible { FALLIBLE } else { TRIVIAL }), Type::Opaque, None);
    }
}

impl Function {
    /// `None` if its front end does not list them.
    pub fn hazards(&self) -> Option<impl Iterator<Item = (SiteId, Hazard)>> {
        let (last, others) = self.exprs.split_last()?;
        matches!(code_of(last), Some(TRIVIAL | FALLIBLE)).then(|| others.iter().rev().map_while(Hazard::of))
    }

    /// Whether it is news that the function cannot fail.
    pub fn looks_fallible(&self) -> bool {
        self.exprs.last().and_then(code_of) == Some(FALLIBLE)
    }
}
