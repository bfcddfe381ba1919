//! What the text shows of the author's intent: remarks and expectations, by which the analysis chooses its warnings.

use invar_c_preprocessor::{Token, TokenKind, Word};
use invar_ir::*;
use rustc_hash::FxHashSet;

use super::Lowering;
use crate::scope::{Meaning, Name};
use crate::typed::{Definition, LocalId, Tables, TermId, TermKind};
use crate::types::Kind;

impl Lowering<'_> {
    /// Says which parameters a stranger does not pick freely.
    pub(super) fn describe_parameters(&mut self, definition: &Definition) {
        // A header declares a function for other files to call, and a static one that it defines is for them too.
        let entity = self.scope.get(Name::Ordinary(definition.name)).and_then(Meaning::entity);
        let has_callers = entity.is_some_and(|entity| entity.is_in_header || entity.is_static);
        for (position, (local, _)) in definition.parameters.iter().enumerate() {
            let var = self.ir.function.parameters[position];
            let Variable { ty: Type::Int(ty), site: Some(site), .. } = *self.ir.function.variable(var) else {
                continue;
            };
            let enumerators = enumerators(&self.tables[*local].ty.kind);
            if has_callers || !enumerators.is_empty() {
                self.ir.remark(site, Remark::Incidental);
            }
            for (op, bound) in [(Comparison::Ge, enumerators.first()), (Comparison::Le, enumerators.last())] {
                // Flags are combined, and lie beyond the greatest of them.
                let is_dense = enumerators.windows(2).all(|pair| pair[1] - pair[0] <= 1);
                if let Some(&bound) = bound.filter(|bound| is_dense && (ty.min()..=ty.max()).contains(bound)) {
                    let (left, right) = (self.ir.read(var), self.ir.int(bound, ty));
                    let condition = self.node(ExprKind::Compare { op, left, right }, Type::BOOL);
                    self.ir.expect(condition);
                }
            }
        }
    }

    /// Whether a switch on the term has a case for each of its enumerators.
    pub(super) fn names_every_enumerator(&self, term: TermId, cases: &[SwitchCase]) -> bool {
        let all = enumerators(&self.term(self.before_conversions(term)).ty.kind);
        let has_case = |value: &i128| {
            cases.get(cases.partition_point(|case| case.high < *value)).is_some_and(|case| case.low <= *value)
        };
        !all.is_empty() && all.iter().all(has_case)
    }

    fn before_conversions(&self, term: TermId) -> TermId {
        match self.term(term).kind {
            TermKind::Convert { operand, .. } => self.before_conversions(operand),
            _ => term,
        }
    }

    /// Whether a macro's body acts on the outcome of this test: it holds the `if`, `?`, `&&` or `||` that follows.
    pub(super) fn is_decided_in_macro(&self, test: TermId) -> bool {
        let after = self.tokens.get(self.term(test).origin.tokens.end as usize..).unwrap_or_default();
        let closed = after.iter().take_while(|token| token.word == Word::CLOSE_PAREN).count();
        let next = after.get(closed).filter(|next| closed == 0 || matches!(next.text(), "?" | "&&" | "||"));
        next.or(after.get(closed.wrapping_sub(1))).is_some_and(Token::is_expanded)
    }

    /// A macro tests what any of its users may pass, which says nothing of this one's values.
    pub(super) fn remark_on_test(&mut self, test: TermId, condition: ExprId) -> ExprId {
        let is_of_pointer = match self.ir.function.expr(condition).kind {
            ExprKind::Compare { left, .. } => self.type_of(left).is_pointer(),
            _ => self.type_of(condition).is_pointer(),
        };
        if !(self.is_in_macros_choice || is_of_pointer && self.is_decided_in_macro(test)) {
            return condition;
        }
        let Expr { kind, ty, site } = self.ir.function.expr(condition).clone();
        let own = site
            .unwrap_or_else(|| self.ir.site(Site { expanded: true, ..Site::new(self.span(test), Role::Statement) }));
        self.ir.remark(own, Remark::Incidental);
        if site.is_some() { condition } else { self.ir.expr(kind, ty, Some(own)) }
    }

    /// Whether a mask takes a field out of packed state, as an accessor macro does, or a shift of a member before it.
    /// It says how wide the field is, not which values are put there.
    pub(super) fn unpacks_a_field(&self, mask: TermId, operand: TermId) -> bool {
        let is_member = |term: TermId| {
            let place = self.read_place(self.before_conversions(term));
            place.is_some_and(|place| matches!(self.term(place).kind, TermKind::Member { .. }))
        };
        match self.term(self.before_conversions(operand)).kind {
            TermKind::Arithmetic { op: BinaryOp::Shr, left, .. } => is_member(left) || self.is_in_macro(mask),
            _ => is_member(operand) && self.is_in_macro(mask),
        }
    }

    fn is_in_macro(&self, term: TermId) -> bool {
        self.token(self.term(term).origin.operator).is_expanded()
    }

    /// Whether the value is a number that a macro or `sizeof` supplies, and so may be another in another build.
    pub(super) fn is_configured_value(&self, value: TermId) -> bool {
        let term = self.term(value);
        match term.kind {
            TermKind::Convert { operand, .. } => !term.ty.is_bool() && self.is_configured_value(operand),
            TermKind::Sequence(ref terms) => terms.last().is_some_and(|&last| self.is_configured_value(last)),
            TermKind::Integer(_) if term.ty.integer().is_some() && !term.ty.is_bool() => {
                term.origin.tokens.of(self.tokens).iter().any(|token| token.is_expanded() || token.word == Word::SIZEOF)
            }
            _ => false,
        }
    }

    /// Whether the value is put together from bits, or written in a base that shows them.
    pub(super) fn is_spelled_as_bits(&self, value: TermId) -> bool {
        let shows_bits = |token: &Token| match token.kind {
            TokenKind::Number => token.text().len() > 1 && token.text().starts_with('0') && !token.text().contains('.'),
            _ => matches!(token.text(), "&" | "|" | "^" | "~" | "<<" | ">>"),
        };
        let term = self.term(value);
        match term.kind {
            TermKind::Integer(_) => term.origin.tokens.of(self.tokens).iter().any(shows_bits),
            TermKind::Complement(_) => true,
            TermKind::Arithmetic { op, .. } if is_bitwise(op) => true,
            TermKind::Arithmetic { left, right, .. } | TermKind::Conditional { then: left, otherwise: right, .. } => {
                self.is_spelled_as_bits(left) || self.is_spelled_as_bits(right)
            }
            TermKind::Convert { operand, .. } => self.is_spelled_as_bits(operand),
            _ => false,
        }
    }

    /// Whether nothing depends on the sign of the term's value.
    pub(super) fn is_used_as_bits(&mut self, term: TermId) -> bool {
        self.bit_patterns.get_or_insert_with(|| used_as_bits(self.tables)).contains(&term)
    }
}

/// The values of an enumeration, in order.
fn enumerators(kind: &Kind) -> Vec<i128> {
    let Kind::Enum(enumeration) = kind else { return Vec::new() };
    let mut values: Vec<i128> = enumeration.members.iter().map(|member| member.1).collect();
    values.sort_unstable();
    values
}

fn is_bitwise(op: BinaryOp) -> bool {
    matches!(op, BinaryOp::And | BinaryOp::Or | BinaryOp::Xor | BinaryOp::Shl | BinaryOp::Shr)
}

/// The terms that are combined bit by bit, tested for zero or made unsigned, at once or through a variable.
fn used_as_bits(tables: &Tables) -> FxHashSet<TermId> {
    let integer = |term: TermId| tables[term].ty.integer().map(|integer| integer.ir());
    let local = |place: TermId| if let TermKind::Local(local) = tables[place].kind { Some(local) } else { None };
    let (mut bits, mut locals) = (FxHashSet::default(), FxHashSet::<LocalId>::default());
    // Users come after their operands, and most reads after their assignments.
    for (id, term) in tables.terms.iter().enumerate().rev().map(|(id, term)| (TermId(id as u32), term)) {
        let is_bits = bits.contains(&id);
        match term.kind {
            TermKind::Arithmetic { op: BinaryOp::And | BinaryOp::Or | BinaryOp::Xor, left, right }
            | TermKind::Compare { op: Comparison::Eq | Comparison::Ne, left, right } => bits.extend([left, right]),
            TermKind::Complement(only) | TermKind::Not(only) => drop(bits.insert(only)),
            TermKind::Conditional { then, otherwise, .. } if is_bits => bits.extend([then, otherwise]),
            // A wider type would get copies of the sign.
            TermKind::Convert { operand, .. } => {
                let keeps_bits = |(to, from): (IntType, IntType)| to.bits <= from.bits && (is_bits || !to.signed);
                bits.extend(integer(id).zip(integer(operand)).is_some_and(keeps_bits).then_some(operand));
            }
            TermKind::Read(place) if is_bits => locals.extend(local(place)),
            TermKind::Assign { target, value } if local(target).is_some_and(|local| locals.contains(&local)) => {
                bits.insert(value);
            }
            _ => {}
        }
    }
    bits
}
