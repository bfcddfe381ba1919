//! Where bounds come from. [`crate::triage`] tells `possible` from `unknown` by it; no proof rests on it.

use invar_domains::numeric::{Tag, Value};
use invar_domains::{Number, Operator};
use invar_ir::SiteId;

const WEAK: u32 = 1 << 31;
/// For the bounds of a test that is not the author's own. Unlike [`Tag::NONE`], it still says that there was a test.
pub(crate) const INCIDENTAL: Tag = Tag(WEAK);
const WIDEST_MASK: i128 = (1 << 24) - 1;

pub(crate) fn tag_of(site: SiteId) -> Tag {
    Tag(site.0 + 1)
}

pub(crate) fn tag_or_exact(site: Option<SiteId>) -> Tag {
    site.map_or(Tag::EXACT, tag_of)
}

/// For a value that the outside world picks, until something tests it.
pub(crate) fn untested(site: SiteId) -> Tag {
    Tag(tag_of(site).0 | WEAK)
}

pub(crate) fn is_untested(tag: Tag) -> bool {
    tag.is_weak() && tag != INCIDENTAL
}

pub(crate) fn site_of(tag: Tag) -> Option<SiteId> {
    (tag.0 & !WEAK).checked_sub(1).filter(|_| tag != Tag::EXACT).map(SiteId)
}

pub(crate) fn is_evidence(tag: Tag) -> bool {
    tag != Tag::NONE && !tag.is_weak()
}

/// The evidence for both bounds at once.
pub(crate) fn both(value: &Value) -> Tag {
    value.low.and(value.high)
}

/// `number`, a part of `old`, with `tag` on each bound that moved.
pub(crate) fn narrowed(old: &Value, number: Number, tag: Tag) -> Value {
    let (before, after) = (old.number.interval(), number.interval());
    let low = if before.low == after.low { old.low } else { tag };
    let high = if before.high == after.high { old.high } else { tag };
    Value { number, low, high }
}

/// The exact result of an operation that stands at `here`, with the evidence for its bounds.
pub(crate) fn of_result(operator: Operator, left: &Value, right: &Value, number: Number, here: Tag) -> Value {
    let (l, r, result) = (left.number.interval(), right.number.interval(), number.interval());
    let all = both(left).and(both(right));
    let (low, high) = match operator {
        Operator::Add => (left.low.and(right.low), left.high.and(right.high)),
        Operator::Sub => (left.low.and(right.high), left.high.and(right.low)),
        Operator::Mul if l.low == l.high && r.low != r.high => return of_result(operator, right, left, number, here),
        Operator::Mul | Operator::Div if r.high < 0 && r.low == r.high => (left.high, left.low),
        Operator::Mul | Operator::Shl if r.low >= 0 => {
            let factor = |is_large: bool| if is_large { right.high } else { right.low };
            (left.low.and(factor(l.low < 0)), left.high.and(factor(l.high > 0)))
        }
        Operator::Div | Operator::Shr if r.low >= 0 => {
            let divisor = |is_small: bool| if is_small { right.low } else { right.high };
            (left.low.and(divisor(l.low < 0)), left.high.and(divisor(l.high > 0)))
        }
        Operator::Rem => {
            let limit = here.and(right.high);
            let low = if result.low < 0 || result == l { left.low } else { limit };
            (low, if result.high == l.high { left.high } else { limit })
        }
        // Rounding down, as `& !7` does, leaves the upper bound where it came from.
        Operator::And if r.low == r.high && r.high > l.high / 2 + 1 && r.high <= l.high => {
            (here.and(right.low), left.high)
        }
        // So wide a mask only clears a sign, and says nothing of how large the value gets.
        Operator::And if result.high > WIDEST_MASK => (Tag::NONE, if all.is_weak() { all } else { Tag::NONE }),
        Operator::And if r.low >= 0 && r.high <= l.high => masked(left, right, here),
        Operator::And if l.low >= 0 && (l.high <= r.high || r.low < 0) => masked(right, left, here),
        Operator::Min | Operator::Max => {
            let low = if result.low == l.low { left.low } else { right.low };
            (low, if result.high == l.high { left.high } else { right.high })
        }
        _ => (all, all),
    };
    Value { number, low, high }
}

fn masked(value: &Value, mask: &Value, here: Tag) -> (Tag, Tag) {
    let low = match mask.number.as_constant() {
        // A mask says how wide a part of an unknown value is, not that the part can be zero.
        _ if value.low == Tag::NONE && value.high == Tag::NONE => Tag::NONE,
        Some(_) => here.and(mask.low),
        None => mask.low,
    };
    (low, here.and(mask.high))
}

/// What a callee leaves in memory. A positive least value is that of its smallest case, which the caller probably
/// tells from the others by means that the summary has lost.
pub(crate) fn of_stored(value: Value) -> Value {
    let is_least_size = value.number.as_constant().is_none() && value.number.interval().low > 0;
    if is_least_size { Value { low: Tag::NONE, ..value } } else { value }
}

/// What a function of another file returns. That a count starts at zero does not say that this one can stay there.
pub(crate) fn of_foreign_result(value: Value) -> Value {
    let is_count = value.number.interval().low == 0 && !is_evidence(value.high) && value.number.interval().high > 1;
    if is_count { Value { low: Tag::NONE, ..value } } else { value }
}
