//! What is worth saying about one integer, and how to say it.

use invar_domains::Number;
use invar_engine::Relation;
use invar_ir::{IntType, Notation, Symbol};

use super::spelling::Spelling;

/// A bound beyond this is some type's limit after a little arithmetic, unless it is a round number.
const VAST: u128 = 1 << 24;

/// Something that is true at a point, in words and as claims that an assertion can test.
#[derive(Clone, Debug)]
pub(super) struct Fact {
    pub text: String,
    pub claims: Vec<Claim>,
}

#[derive(Clone, Debug)]
pub(super) enum Claim {
    Linear(Relation),
    Differs(Symbol, i128),
    Among(Symbol, Vec<i128>),
    Stride { name: Symbol, modulus: i128, residue: i128 },
    NonNull(Symbol),
}

impl Claim {
    pub(super) fn at_least(name: &Symbol, low: i128) -> Self {
        Self::Linear(Relation { terms: vec![(-1, name.clone())], is_equality: false, constant: low.saturating_neg() })
    }

    pub(super) fn at_most(name: &Symbol, high: i128) -> Self {
        Self::Linear(Relation { terms: vec![(1, name.clone())], is_equality: false, constant: high })
    }
}

pub(super) fn is_vast(value: i128) -> bool {
    let is_round = (-1..=1).any(|step| value.saturating_add(step) % 1_000_000 == 0);
    value.unsigned_abs() > VAST && !is_round
}

/// The parts of a [`Number`] that are to be shown.
#[derive(Clone, Debug)]
pub(super) struct Shape<'a> {
    ty: IntType,
    notation: &'a Notation,
    /// If there are any, they say it all.
    pub members: Vec<i128>,
    pub low: Option<i128>,
    pub high: Option<i128>,
    hole: Option<i128>,
    stride: Option<(i128, i128)>,
}

impl<'a> Shape<'a> {
    /// All that the type does not say.
    pub(super) fn complete(number: &Number, ty: IntType, notation: &'a Notation) -> Self {
        let range = number.interval();
        let mut members = members(number);
        let is_contiguous = range.high.checked_sub(range.low) == Some(members.len() as i128 - 1);
        if members.len() > 1 && is_contiguous && !matches!(notation, Notation::Enumeration(_)) {
            members.clear();
        }
        let (has_low, has_high) = (range.low > ty.min(), range.high < ty.max());
        Self {
            ty,
            notation,
            members,
            low: (has_low || has_high && !ty.signed).then_some(range.low),
            high: has_high.then_some(range.high),
            hole: number.hole(),
            stride: number.stride().filter(|&(modulus, _)| modulus > 1),
        }
    }

    /// Only what earns a place in a hint.
    pub(super) fn telling(number: &Number, ty: IntType, notation: &'a Notation) -> Self {
        let mut shape = Self::complete(number, ty, notation);
        if number.as_constant().is_some() {
            return shape;
        }
        if ty != IntType::UNBOUNDED {
            // Other holes and residues are accidents of the code that nobody would write down.
            shape.hole = shape.hole.filter(|&hole| hole == 0);
            shape.stride =
                shape.stride.filter(|&(modulus, residue)| modulus <= 16 || residue == 0 && !is_vast(modulus));
        }
        let range = number.interval();
        if is_whole_type(range.low, range.high, notation) && (shape.members.is_empty() || shape.names_every_value()) {
            return Self { members: Vec::new(), low: None, high: None, ..shape };
        }
        if ty == IntType::UNBOUNDED {
            return shape;
        }
        let slack = if ty.bits <= 8 { 1 } else { 16 };
        shape.high = shape.high.filter(|&high| !is_vast(high) && high < ty.max() - slack);
        shape.low = shape.low.filter(|&low| match ty.signed {
            true => !is_vast(low) && low > ty.min() + slack,
            false => !is_vast(low) && (low > 0 || shape.high.is_some()),
        });
        shape
    }

    pub(super) fn without_stride(self) -> Self {
        Self { stride: None, ..self }
    }

    fn names_every_value(&self) -> bool {
        matches!(self.notation, Notation::Enumeration(all) if all.iter().all(|(_, each)| self.members.contains(each)))
    }

    pub(super) fn spell(&self, value: i128, spelling: Spelling) -> String {
        spelling.number(value, self.ty, self.notation)
    }

    /// A bound is written as a name only if the other one can be too.
    pub(super) fn spell_bound(&self, value: i128, spelling: Spelling) -> String {
        let is_named = |bound: Option<i128>| {
            bound
                .is_some_and(|bound| self.spell(bound, spelling) != spelling.number(bound, self.ty, &Notation::Decimal))
        };
        let is_special = *self.notation == Notation::Mask || is_named(self.low) && is_named(self.high);
        spelling.number(value, self.ty, if is_special { self.notation } else { &Notation::Decimal })
    }

    /// The operator and its right operand: `∈` and `[0, 15]`.
    pub(super) fn extent(&self, spelling: Spelling) -> Option<(&'static str, String)> {
        let bound = |value| self.spell_bound(value, spelling);
        Some(match (&self.members[..], self.low, self.high) {
            ([only], ..) => ("=", self.spell(*only, spelling)),
            ([_, ..], ..) => {
                let all: Vec<_> = self.members.iter().map(|&each| self.spell(each, spelling)).collect();
                (spelling.member(), format!("{{{}}}", all.join(", ")))
            }
            (_, Some(low), Some(high)) => (spelling.member(), spelling.range(&bound(low), &bound(high))),
            (_, Some(low), None) => (spelling.at_least(), bound(low)),
            (_, None, Some(high)) => (spelling.at_most(), bound(high)),
            (_, None, None) => return None,
        })
    }

    /// What is known besides the extent, without a subject: `≠ 0`, `even`.
    pub(super) fn qualities(&self, spelling: Spelling) -> Vec<String> {
        if !self.members.is_empty() {
            return Vec::new();
        }
        let hole = self.hole.map(|hole| format!("{} {}", spelling.differs(), self.spell(hole, spelling)));
        let stride = self.stride.map(|stride| match stride {
            (2, 0) => "even".into(),
            (2, _) => "odd".into(),
            (modulus, 0) => format!("multiple of {modulus}"),
            (modulus, residue) => format!("{} {residue} (mod {modulus})", spelling.pick("≡", "=")),
        });
        hole.into_iter().chain(stride).collect()
    }

    pub(super) fn quality_claims(&self, name: &Symbol) -> Vec<Claim> {
        let hole = self.hole.map(|hole| Claim::Differs(name.clone(), hole));
        let stride = self.stride.map(|(modulus, residue)| Claim::Stride { name: name.clone(), modulus, residue });
        hole.into_iter().chain(stride).collect()
    }

    /// `level ∈ [0, 30], even`, with `shown` for the name.
    pub(super) fn fact(&self, name: &Symbol, shown: &str, spelling: Spelling) -> Option<Fact> {
        let extent = self.extent(spelling).map(|(operator, operand)| format!("{operator} {operand}"));
        let parts: Vec<_> = extent.into_iter().chain(self.qualities(spelling)).collect();
        let verb = verb_before(parts.first()?);
        let claims = if self.members.is_empty() {
            let low = self.low.map(|low| Claim::at_least(name, low));
            let high = self.high.map(|high| Claim::at_most(name, high));
            low.into_iter().chain(high).chain(self.quality_claims(name)).collect()
        } else {
            vec![Claim::Among(name.clone(), self.members.clone())]
        };
        Some(Fact { text: format!("{shown} {verb}{}", parts.join(", ")), claims })
    }
}

/// What goes between a name and something that is said of it.
pub(super) fn verb_before(predicate: &str) -> &'static str {
    match predicate {
        "even" | "odd" => "is ",
        _ if predicate.starts_with("multiple") => "is a ",
        _ => "",
    }
}

fn members(number: &Number) -> Vec<i128> {
    match number.as_constant() {
        Some(constant) => vec![constant],
        None => number.members().map(|all| all.iter().copied().collect()).unwrap_or_default(),
    }
}

/// Whether the range only says which type the value had before it was converted.
fn is_whole_type(low: i128, high: i128, notation: &Notation) -> bool {
    match notation {
        Notation::Boolean => true,
        Notation::Enumeration(members) if members.iter().all(|(_, each)| (low..=high).contains(each)) => true,
        _ => fills_type(low, high, [32, 64]),
    }
}

/// Whether the range is that of a type of one of these widths.
pub(super) fn fills_type(low: i128, high: i128, widths: [u8; 2]) -> bool {
    let mut types = widths.into_iter().flat_map(|bits| [IntType::signed(bits), IntType::unsigned(bits)]);
    types.any(|ty| (low, high) == (ty.min(), ty.max()))
}

/// `…0??1 ?000`: the low bits, where that says more than the range and the stride do.
pub(super) fn known_bits(number: &Number, ty: IntType, spelling: Spelling) -> Option<String> {
    let range = number.interval();
    if !members(number).is_empty() || ty.bits == 0 || ty.bits > 64 {
        return None;
    }
    let (zeros, ones) = number.known_bits();
    let width = if range.low < 0 { u32::from(ty.bits) } else { 128 - range.high.leading_zeros() }.min(64);
    let known = zeros | ones;
    let is_known = |bit: u32| known >> bit & 1 == 1;
    let lowest_unknown = (0..width).find(|&bit| !is_known(bit))?;
    let highest_unknown = (0..width).rfind(|&bit| !is_known(bit))?;
    let highest_gap = (lowest_unknown..highest_unknown).rfind(|&bit| is_known(bit))?;
    let shown = if width <= 32 { width } else { highest_gap + 1 }.next_multiple_of(4).min(64);
    let digit = |bit: u32| match (is_known(bit), ones >> bit & 1) {
        (false, _) => '?',
        (true, 1) => '1',
        (true, _) => '0',
    };
    let group = |group: u32| (0..4).rev().map(|bit| digit(group * 4 + bit)).collect::<String>();
    let groups: Vec<_> = (0..shown / 4).rev().map(group).collect();
    Some(format!("{}{}", if shown < width { spelling.ellipsis() } else { "" }, groups.join(" ")))
}
