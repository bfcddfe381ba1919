//! What is worth saying about one integer, and how to say it.

use invar_domains::{Interval, Number};
use invar_engine::Relation;
use invar_ir::{IntType, Notation, Symbol};

use super::Language;
use super::bits::Flags;
use super::spelling::{RUST_CHAR, Spelling};
use super::text::printable;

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
    value.unsigned_abs() > VAST && (!is_round || value.unsigned_abs() > 1 << 60)
}

/// How the code writes the values of one place.
#[derive(Clone, Debug, Default)]
pub(super) struct Idiom {
    pub notation: Notation,
    /// The constants that the function itself gives it by name.
    pub names: Vec<(i128, String)>,
    /// The same, and those that it gives as numbers.
    pub written: Vec<i128>,
    pub is_bitwise: bool,
}

impl From<&Notation> for Idiom {
    fn from(notation: &Notation) -> Self {
        Self { notation: notation.clone(), ..Self::default() }
    }
}

/// Whether sums and comparisons with numbers make sense of such a value.
pub(super) fn is_number(ty: IntType, notation: &Notation, language: Language) -> bool {
    match notation {
        _ if language != Language::Rust => true,
        Notation::Decimal | Notation::Mask => ty != IntType::BOOL,
        Notation::Character => ty != RUST_CHAR,
        Notation::Boolean | Notation::Enumeration(_) => false,
    }
}

/// The parts of a [`Number`] that are to be shown.
#[derive(Clone, Debug)]
pub(super) struct Shape {
    ty: IntType,
    idiom: Idiom,
    /// If there are any, they say it all.
    pub members: Vec<i128>,
    pub low: Option<i128>,
    pub high: Option<i128>,
    hole: Option<i128>,
    pub stride: Option<(i128, i128)>,
    /// They stand in place of the bounds and the stride.
    pub flags: Option<Flags>,
}

impl Shape {
    /// All that the type does not say, as an analysis has it.
    pub(super) fn complete(number: &Number, ty: IntType, notation: &Notation) -> Self {
        let range = number.interval();
        let mut members = members(number);
        let is_contiguous = range.high.checked_sub(range.low) == Some(members.len() as i128 - 1);
        if members.len() > 1 && is_contiguous && !matches!(notation, Notation::Enumeration(_)) {
            members.clear();
        }
        let (has_low, has_high) = (range.low > ty.min(), range.high < ty.max());
        Self {
            ty,
            idiom: notation.into(),
            members,
            low: (has_low || has_high && !ty.signed).then_some(range.low),
            high: has_high.then_some(range.high),
            hole: number.hole(),
            stride: number.stride().filter(|&(modulus, _)| modulus > 1),
            flags: None,
        }
    }

    /// The same in the terms of the code.
    pub(super) fn spoken(number: &Number, ty: IntType, mut idiom: Idiom, language: Language) -> Self {
        if language == Language::While {
            return Self::complete(number, ty, &idiom.notation);
        }
        let (few, range) = (members(number), number.interval());
        match &idiom.notation {
            // Names stand for all the values or for none.
            Notation::Enumeration(all)
                if few.iter().any(|&each| enumerator(all, each).is_none()) && language == Language::C =>
            {
                idiom.notation = Notation::Decimal;
            }
            Notation::Mask if range.high < 0xF => idiom.notation = Notation::Decimal,
            Notation::Decimal if ty == IntType::BOOL && language == Language::Rust => {
                idiom.notation = Notation::Boolean
            }
            _ => {}
        }
        let mut shape = Self { idiom: idiom.clone(), ..Self::complete(number, ty, &idiom.notation) };
        let is_written = |member: &i128| *member == 0 || idiom.written.contains(member);
        if few.iter().all(is_written) && few.iter().any(|&member| shape.name(member).is_some()) {
            shape.members = few;
        } else if shape.members.is_empty() {
            shape.idiom.names.clear();
        }
        match &idiom.notation {
            // A Rust enum holds nothing but its variants.
            Notation::Enumeration(all) if language == Language::Rust => {
                let members: Vec<_> = all.iter().map(|each| each.1).filter(|&each| number.contains(each)).collect();
                let is_any = members.len() == all.len();
                Self { members: if is_any { Vec::new() } else { members }, ..shape.without_numbers() }
            }
            Notation::Character if !is_number(ty, &idiom.notation, language) => Self {
                low: shape.low.filter(|&low| low > 0 || range.high < char::MAX as i128),
                high: shape.high.filter(|&high| high < char::MAX as i128),
                stride: None,
                ..shape
            },
            _ if idiom.is_bitwise && shape.members.is_empty() => {
                match Flags::of(number, ty).filter(|flags| flags.range() == range) {
                    flags @ Some(_) => Self { flags, ..shape.without_numbers() },
                    None => shape,
                }
            }
            _ => shape,
        }
    }

    /// Only what earns a place in a hint.
    pub(super) fn telling(number: &Number, ty: IntType, idiom: Idiom, language: Language) -> Self {
        let mut shape = Self::spoken(number, ty, idiom, language);
        if number.as_constant().is_some() {
            return shape;
        }
        let range = number.interval();
        let is_whole_type = is_whole_type(range.low, range.high, &shape.idiom.notation) && shape.members.is_empty();
        if language == Language::While {
            return if is_whole_type { Self { low: None, high: None, ..shape } } else { shape };
        }
        if is_whole_type || shape.is_truth(range) {
            return Self { members: Vec::new(), ..shape.without_numbers() };
        }
        // Other holes and residues are accidents of the code that nobody would write down.
        shape.hole = shape.hole.filter(|&hole| hole == 0);
        shape.stride = shape.stride.filter(|&(modulus, residue)| {
            let is_counted = matches!(shape.idiom.notation, Notation::Decimal | Notation::Mask);
            is_counted && (modulus <= 16 || residue == 0 && !is_vast(modulus))
        });
        let slack = if ty.bits <= 8 { 1 } else { 16 };
        shape.high = shape.high.filter(|&high| !is_vast(high) && high < ty.max() - slack);
        shape.low = shape.low.filter(|&low| match ty.signed {
            true => !is_vast(low) && low > ty.min() + slack,
            false => !is_vast(low) && (low > 0 || shape.high.is_some()),
        });
        shape
    }

    fn without_numbers(self) -> Self {
        Self { low: None, high: None, hole: None, stride: None, flags: None, ..self }
    }

    pub(super) fn without_stride(self) -> Self {
        Self { stride: None, ..self }
    }

    /// It only says yes or no, or that something worked or failed.
    fn is_truth(&self, range: Interval) -> bool {
        let is_verdict = |name: &str| ["true", "false"].iter().any(|word| name.to_ascii_lowercase().ends_with(word));
        let mut names = self.members.iter().filter_map(|&member| self.name(member));
        matches!((range.low, range.high), (0, 1) | (-1, 0)) && names.all(is_verdict)
    }

    /// The macro, constant or enumerator for this value.
    pub(super) fn name(&self, value: i128) -> Option<&str> {
        let own = self.idiom.names.iter().find(|each| each.0 == value).map(|each| &*each.1);
        match &self.idiom.notation {
            Notation::Enumeration(all) => own.filter(|own| !own.contains("::")).or(enumerator(all, value)),
            _ => own,
        }
    }

    /// It lists an error code that came from elsewhere, and so has no name here.
    pub(super) fn has_foreign_code(&self) -> bool {
        let is_foreign = |&member: &i128| self.name(member).is_none() && !self.idiom.written.contains(&member);
        self.members.iter().all(|&member| member <= 1) && self.members.iter().filter(|&&each| each < -1).any(is_foreign)
    }

    pub(super) fn names_every_value(&self) -> bool {
        matches!(&self.idiom.notation, Notation::Enumeration(all) if all.iter().all(|each| self.members.contains(&each.1)))
    }

    pub(super) fn is_character(&self) -> bool {
        self.idiom.notation == Notation::Character
    }

    pub(super) fn spell(&self, value: i128, spelling: Spelling) -> String {
        // A `char` that holds no printable value is a small number.
        let is_text = || self.members.iter().any(|each| (32..127).contains(each)) || value >= 32;
        let notation = match &self.idiom.notation {
            Notation::Character if is_number(self.ty, &Notation::Character, spelling.language) && !is_text() => {
                &Notation::Decimal
            }
            notation => notation,
        };
        self.name(value).map_or_else(|| spelling.number(value, self.ty, notation), printable)
    }

    /// A bound is written as a name only if the other one can be too.
    pub(super) fn spell_bound(&self, value: i128, spelling: Spelling) -> String {
        let plain = |bound| spelling.number(bound, self.ty, &Notation::Decimal);
        let is_named = |bound: Option<i128>| bound.is_some_and(|bound| self.spell(bound, spelling) != plain(bound));
        let is_special = self.idiom.notation == Notation::Mask
            || !is_number(self.ty, &self.idiom.notation, spelling.language)
            || is_named(self.low) && is_named(self.high);
        // A range reads badly in two bases.
        let ends_in_hexadecimal = self.high.is_some_and(|high| plain(high).starts_with("0x"));
        match is_special {
            true => self.spell(value, spelling),
            false if ends_in_hexadecimal && value > 0xFF => format!("{value:#X}"),
            false => plain(value),
        }
    }

    /// The operator and its right operand: `∈` and `[0, 15]`.
    pub(super) fn extent(&self, spelling: Spelling) -> Option<(&'static str, String)> {
        self.extent_within(usize::MAX, spelling)
    }

    /// The same, with a set shortened to about `room` characters.
    pub(super) fn extent_within(&self, room: usize, spelling: Spelling) -> Option<(&'static str, String)> {
        let bound = |value| self.spell_bound(value, spelling);
        Some(match (&self.members[..], self.low, self.high) {
            ([only], ..) => ("=", self.spell(*only, spelling)),
            ([_, ..], ..) => {
                let mut members = self.members.clone();
                // Success comes before the errors.
                if members.iter().all(|&each| each <= 0) && members.iter().any(|&each| self.name(each).is_some()) {
                    members.reverse();
                }
                let all: Vec<_> = members.into_iter().map(|each| self.spell(each, spelling)).collect();
                (spelling.member(), spelling.set(&all, room))
            }
            (_, Some(low), Some(high)) => (spelling.member(), spelling.range(&bound(low), &bound(high))),
            (_, Some(low), None) => (spelling.at_least(), bound(low)),
            (_, None, Some(high)) => (spelling.at_most(), bound(high)),
            (_, None, None) => return None,
        })
    }

    /// What is known besides the extent, without a subject: `≠ 0`, `even`, `bit 0x4 set`.
    pub(super) fn qualities(&self, spelling: Spelling) -> Vec<String> {
        if !self.members.is_empty() {
            return Vec::new();
        }
        let hole = self.hole.map(|hole| format!("{} {}", spelling.differs(), self.spell(hole, spelling)));
        let stride = self.stride.map(|stride| match stride {
            (2, 0) => "even".into(),
            (2, _) => "odd".into(),
            (modulus, 0) if self.idiom.notation == Notation::Mask && modulus > 16 => {
                format!("multiple of {modulus:#X}")
            }
            (modulus, 0) => format!("multiple of {modulus}"),
            (modulus, residue) => format!("{} {residue} (mod {modulus})", spelling.pick("≡", "=")),
        });
        hole.into_iter().chain(stride).chain(self.flags.into_iter().flat_map(Flags::phrases)).collect()
    }

    pub(super) fn quality_claims(&self, name: &Symbol) -> Vec<Claim> {
        let hole = self.hole.map(|hole| Claim::Differs(name.clone(), hole));
        let stride = self.stride.map(|(modulus, residue)| Claim::Stride { name: name.clone(), modulus, residue });
        hole.into_iter().chain(stride).collect()
    }

    /// `level ∈ [0, 30], even`, with `shown` for the name.
    pub(super) fn fact(&self, name: &Symbol, shown: &str, spelling: Spelling) -> Option<Fact> {
        self.fact_within(usize::MAX, name, shown, spelling)
    }

    /// The same, with a set shortened so that all of it has about `room` characters.
    pub(super) fn fact_within(&self, room: usize, name: &Symbol, shown: &str, spelling: Spelling) -> Option<Fact> {
        let extent = self.extent_within(room.saturating_sub(shown.chars().count() + 4), spelling);
        let extent = extent.map(|(operator, operand)| format!("{operator} {operand}"));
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
        _ if predicate.starts_with("bit") || predicate.starts_with("only") => "has ",
        _ => "",
    }
}

fn enumerator(all: &[(Symbol, i128)], value: i128) -> Option<&str> {
    all.iter().find(|each| each.1 == value).map(|each| &*each.0)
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

/// Whether a bound is that of a 16-bit type, give or take a comparison or two.
pub(super) fn is_near_short_limit(bound: i128) -> bool {
    [1 << 15, 1 << 16].iter().any(|limit: &u128| limit.abs_diff(bound.unsigned_abs()) <= 3) && bound.count_ones() != 1
}

/// Whether the range is that of a type of one of these widths.
pub(super) fn fills_type(low: i128, high: i128, widths: [u8; 2]) -> bool {
    let mut types = widths.into_iter().flat_map(|bits| [IntType::signed(bits), IntType::unsigned(bits)]);
    types.any(|ty| (low, high) == (ty.min(), ty.max()))
}
