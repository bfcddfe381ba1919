//! How numbers and relations are written, in each language and style.

use invar_engine::{Contract, Relation};
use invar_ir::{IntType, Notation, Symbol};

use super::text::printable;
use super::{Language, Style};

/// A value this close to a wide type's limit is written from that limit.
const NEAR_LIMIT: i128 = 256;
pub(super) const RUST_CHAR: IntType = IntType::unsigned(32);

#[derive(Clone, Copy)]
pub(super) struct Spelling {
    pub language: Language,
    pub style: Style,
    pub pointer_bits: u8,
}

impl Spelling {
    pub(super) fn ascii(self) -> Self {
        Self { style: Style::Ascii, ..self }
    }

    pub(super) fn pick(self, unicode: &'static str, ascii: &'static str) -> &'static str {
        if self.style == Style::Unicode { unicode } else { ascii }
    }

    pub(super) fn ellipsis(self) -> &'static str {
        self.pick("…", "...")
    }

    pub(super) fn at_most(self) -> &'static str {
        self.pick("≤", "<=")
    }

    pub(super) fn at_least(self) -> &'static str {
        self.pick("≥", ">=")
    }

    pub(super) fn differs(self) -> &'static str {
        self.pick("≠", "!=")
    }

    pub(super) fn member(self) -> &'static str {
        self.pick("∈", "in")
    }

    fn minus(self) -> &'static str {
        if self.language == Language::Rust { "-" } else { self.pick("−", "-") }
    }

    pub(super) fn null(self) -> &'static str {
        if self.language == Language::C { "NULL" } else { "null" }
    }

    /// Both ends are included.
    pub(super) fn range(self, low: &str, high: &str) -> String {
        if self.language == Language::Rust { format!("{low}..={high}") } else { format!("[{low}, {high}]") }
    }

    pub(super) fn half_open_range(self, low: &str, end: &str) -> String {
        if self.language == Language::Rust { format!("{low}..{end}") } else { format!("[{low}, {end})") }
    }

    pub(super) fn decimal(self, value: i128) -> String {
        format!("{}{}", if value < 0 { self.minus() } else { "" }, value.unsigned_abs())
    }

    /// A value of no particular type.
    pub(super) fn plain(self, value: i128) -> String {
        self.number(value, IntType::UNBOUNDED, &Notation::Decimal)
    }

    pub(super) fn number(self, value: i128, ty: IntType, notation: &Notation) -> String {
        let special = match notation {
            Notation::Decimal => None,
            Notation::Mask => (value > 9).then(|| format!("{value:#X}")),
            Notation::Character => self.character(value, ty),
            Notation::Boolean => matches!(value, 0 | 1).then(|| (value == 1).to_string()),
            Notation::Enumeration(members) => {
                members.iter().find(|(_, each)| *each == value).map(|(name, _)| printable(name))
            }
        };
        special.or_else(|| self.near_limit(value, ty)).unwrap_or_else(|| {
            if is_round_in_binary(value) && self.language != Language::While {
                format!("{value:#X}")
            } else {
                self.decimal(value)
            }
        })
    }

    fn character(self, value: i128, ty: IntType) -> Option<String> {
        let is_rust = self.language == Language::Rust;
        let is_legible = |c: &char| c.is_ascii_graphic() || " \t\n\r\0".contains(*c);
        match u8::try_from(value).ok().map(char::from).filter(is_legible) {
            Some(character) => Some(format!("{}{character:?}", if is_rust && ty.bits == 8 { "b" } else { "" })),
            None => (is_rust && ty == RUST_CHAR).then(|| format!("'\\u{{{value:X}}}'")),
        }
    }

    /// `{A, B}`. In a set that is longer than `room`, names share their prefix and the last members give way.
    pub(super) fn set(self, members: &[String], room: usize) -> String {
        let write = |prefix: &str, members: &[String], rest: Option<&str>| {
            let shown: Vec<_> = members.iter().map(|each| &each[prefix.len()..]).chain(rest).collect();
            format!("{prefix}{{{}}}", shown.join(", "))
        };
        let fits = |text: &String| text.chars().count() <= room;
        let prefix = common_prefix(members);
        let cut = |count| write(prefix, &members[..count], Some(self.ellipsis()));
        let whole = ["", prefix].into_iter().map(|prefix| write(prefix, members, None));
        let mut ways = whole.chain((2..members.len().min(room)).rev().map(cut));
        ways.find(fits).unwrap_or_else(|| cut(members.len().min(1)))
    }

    fn near_limit(self, value: i128, ty: IntType) -> Option<String> {
        let wide = [IntType::signed(32), IntType::unsigned(32), IntType::signed(64), IntType::unsigned(64)];
        let near =
            |limit: i128| value.checked_sub(limit).filter(|distance| distance.unsigned_abs() <= NEAR_LIMIT as u128);
        wide.into_iter().find_map(|each| {
            let (distance, end) = match near(each.max()) {
                // One more than a limit is a single bit, and reads as such.
                Some(1) => return None,
                Some(distance) => (distance, "MAX"),
                None => (near(each.min()).filter(|_| each.signed)?, "MIN"),
            };
            Some(self.plus(self.limit_name(each, ty, end)?, distance))
        })
    }

    fn limit_name(self, limited: IntType, held_in: IntType, end: &str) -> Option<String> {
        let is_size = limited.bits == self.pointer_bits && held_in == IntType::unsigned(self.pointer_bits);
        let sign = if limited.signed { "" } else { "U" };
        Some(match self.language {
            Language::While => return None,
            Language::Rust if is_size => format!("{}size::{end}", if limited.signed { 'i' } else { 'u' }),
            Language::Rust => format!("{}{}::{end}", if limited.signed { 'i' } else { 'u' }, limited.bits),
            Language::C if limited.bits == 32 && self.pointer_bits > 16 => format!("{sign}INT_{end}"),
            Language::C if is_size => format!("{}_{end}", if limited.signed { "PTRDIFF" } else { "SIZE" }),
            Language::C => format!("{sign}INT{}_{end}", limited.bits),
        })
    }

    pub(super) fn name(self, name: &str) -> String {
        if name == Contract::RESULT { "result".into() } else { printable(name) }
    }

    fn plus(self, term: String, constant: i128) -> String {
        match constant {
            0 => term,
            1.. => format!("{term} + {}", self.plain(constant)),
            _ => format!("{term} {} {}", self.minus(), self.plain(constant.saturating_neg())),
        }
    }

    fn product(self, factor: u128, name: &str) -> String {
        let name = self.name(name);
        match factor {
            1 => name,
            _ if self.language == Language::Rust => format!("{factor} * {name}"),
            _ if name.chars().count() == 1 && self.style == Style::Unicode => format!("{factor}{name}"),
            _ => format!("{factor}{}{name}", self.pick("·", "*")),
        }
    }

    /// `n − i + 1`: what is added comes first.
    pub(super) fn sum(self, terms: &[(i128, Symbol)], constant: i128) -> String {
        let products = |sign: i128| {
            let signed = terms.iter().filter(move |(factor, _)| factor.signum() == sign);
            signed.map(move |(factor, name)| self.product(factor.unsigned_abs(), name))
        };
        let added = products(1).collect::<Vec<_>>().join(" + ");
        let subtracted = |start: String| products(-1).fold(start, |sum, each| format!("{sum} {} {each}", self.minus()));
        match (added.is_empty(), terms) {
            (true, [(factor, name)]) if constant == 0 => {
                format!("{}{}", self.minus(), self.product(factor.unsigned_abs(), name))
            }
            (true, _) => subtracted(self.plain(constant)),
            (false, _) => self.plus(subtracted(added), constant),
        }
    }

    /// As a programmer would write it, with no negative term, and with `focus` on the left.
    pub(super) fn relation(self, relation: &Relation, focus: Option<&str>) -> String {
        let (mut left, mut right) = sides(relation);
        let mut constant = relation.constant;
        let focus_is_right = right.iter().any(|(_, name)| Some(&**name) == focus);
        let is_flipped = left.is_empty() || focus_is_right;
        if is_flipped {
            std::mem::swap(&mut left, &mut right);
            constant = constant.saturating_neg();
        }
        let is_strict = !relation.is_equality && relation.constant == -1 && !right.is_empty();
        let operator = match (relation.is_equality, is_flipped, is_strict) {
            (true, ..) => "=",
            (_, false, false) => self.at_most(),
            (_, false, true) => "<",
            (_, true, false) => self.at_least(),
            (_, true, true) => ">",
        };
        format!("{} {operator} {}", self.sum(&left, 0), self.sum(&right, if is_strict { 0 } else { constant }))
    }
}

/// A large number that ends in a run of equal bits.
fn is_round_in_binary(value: i128) -> bool {
    value >= 0xF_FFFF && matches!(value & 0xFFFF, 0 | 0xFFFF) && !matches!(value % 1000, 0 | 999)
}

/// The words, each with its `_`, with which all the names begin.
fn common_prefix(names: &[String]) -> &str {
    let first = names.first().map_or("", String::as_str);
    let prefixes = first.rmatch_indices('_').map(|(at, _)| &first[..=at]);
    let starts =
        |name: &String, prefix| name.strip_prefix(prefix).is_some_and(|rest| rest.starts_with(char::is_alphabetic));
    prefixes.into_iter().find(|&prefix| names.iter().all(|name| starts(name, prefix))).unwrap_or("")
}

pub(super) type Terms = Vec<(i128, Symbol)>;

/// The terms of `left ≤ right + constant`, all with positive coefficients.
pub(super) fn sides(relation: &Relation) -> (Terms, Terms) {
    let (left, right): (Terms, Terms) = relation.terms.iter().cloned().partition(|(factor, _)| *factor > 0);
    (left, right.into_iter().map(|(factor, name)| (factor.saturating_neg(), name)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    const C: Spelling = Spelling { language: Language::C, style: Style::Unicode, pointer_bits: 64 };
    const RUST: Spelling = Spelling { language: Language::Rust, ..C };

    fn relation(terms: &[(i128, &str)], is_equality: bool, constant: i128) -> Relation {
        Relation { terms: terms.iter().map(|&(factor, name)| (factor, name.into())).collect(), is_equality, constant }
    }

    #[test]
    fn limits_go_by_their_names() {
        let (int, size) = (IntType::signed(32), IntType::unsigned(64));
        assert_eq!(C.number(int.max() - 1, int, &Notation::Decimal), "INT_MAX − 1");
        assert_eq!(C.number(size.max(), size, &Notation::Decimal), "SIZE_MAX");
        assert_eq!(RUST.number(i64::MAX.into(), size, &Notation::Decimal), "isize::MAX");
        assert_eq!(Spelling { pointer_bits: 16, ..C }.number(int.min(), int, &Notation::Decimal), "INT32_MIN");
        assert_eq!(C.number(1 << 32, size, &Notation::Decimal), "0x100000000");
        assert_eq!(C.number(240, int, &Notation::Mask), "0xF0");
    }

    #[test]
    fn a_long_set_shares_its_prefix_and_then_gives_way() {
        let names = ["JOB_STATE_IDLE", "JOB_STATE_BUSY", "JOB_STATE_DONE"].map(String::from);
        assert_eq!(C.set(&names, 48), "{JOB_STATE_IDLE, JOB_STATE_BUSY, JOB_STATE_DONE}");
        assert_eq!(C.set(&names, 28), "JOB_STATE_{IDLE, BUSY, DONE}");
        assert_eq!(C.set(&names, 27), "JOB_STATE_{IDLE, BUSY, …}");
        assert_eq!(C.set(&names, 0), "JOB_STATE_{IDLE, …}");
    }

    #[test]
    fn relations_have_no_negative_terms() {
        assert_eq!(C.relation(&relation(&[(1, "i"), (-1, "n")], false, -1), None), "i < n");
        assert_eq!(C.relation(&relation(&[(1, "i"), (-1, "n")], false, -2), Some("n")), "n ≥ i + 2");
        assert_eq!(C.relation(&relation(&[(-1, "x")], false, -1), None), "x ≥ 1");
        assert_eq!(C.relation(&relation(&[(2, "i"), (-1, "j")], true, 0), Some("j")), "j = 2i");
        assert_eq!(C.ascii().relation(&relation(&[(1, "x"), (1, "y"), (-1, "n")], true, -3), None), "x + y = n - 3");
    }
}
