//! States in the notation of the textbooks, which also says what is not known.

use invar_domains::{Domain, Interval, Number};
use invar_engine::{Invariant, Relation};
use invar_ir::{IntType, Symbol, Variable};

use super::State;
use crate::present::facts::Shape;
use crate::present::subject::Subject;
use crate::present::{Language, invariant};

/// A longer set is shortened: two members that differ in one variable become one.
const FEW_MEMBERS: usize = 4;

pub(super) struct Wording<'a> {
    subject: &'a Subject<'a>,
    /// `None` for states that were seen in runs.
    domain: Option<Domain>,
}

/// A number for each variable of a row. A run has none for a variable that it has not used yet.
type Member = Vec<Option<Number>>;

impl<'a> Wording<'a> {
    pub(super) fn of(subject: &'a Subject<'a>) -> Self {
        Self { subject, domain: Some(subject.domain) }
    }

    pub(super) fn of_runs(subject: &'a Subject<'a>) -> Self {
        Self { subject, domain: None }
    }

    /// What the disjuncts say of these variables.
    pub(super) fn state(&self, variables: &[&Variable], disjuncts: &[Invariant]) -> State {
        let mut members: Vec<Member> = disjuncts.iter().map(|each| self.member(variables, each)).collect();
        members.sort_by_cached_key(|member| member.iter().map(|number| number.map(sort_key)).collect::<Vec<_>>());
        members.dedup();
        if self.domain.is_some() {
            let all = members.clone();
            members.retain(|member| !all.iter().any(|other| other != member && is_within(member, other)));
        }
        if members.len() > FEW_MEMBERS || (variables.len() == 1 && self.domain.is_none()) {
            members = merged(members, variables.len());
        }
        State(match &members[..] {
            [] => vec![self.subject.spelling.pick("⊥", "unreachable").into()],
            [only] => [self.facts(variables, only), self.relations(variables, disjuncts)].concat(),
            several => {
                let tuple = |(at, member): (usize, &Member)| {
                    let (open, close) =
                        (if at == 0 { "{" } else { "" }, if at + 1 == several.len() { "}" } else { "" });
                    format!("{open}({}){close}", self.facts(variables, member).join(", "))
                };
                several.iter().enumerate().map(tuple).collect()
            }
        })
    }

    fn member(&self, variables: &[&Variable], state: &Invariant) -> Member {
        let number = |variable: &&Variable| {
            let mut facts = state.variables.iter();
            let fact =
                facts.find(|fact| Some(&fact.name) == variable.name.as_ref() && fact.declaration == variable.site);
            let number = fact.map(|fact| fact.number).or(self.domain.map(|_| Number::TOP))?;
            // These know no bounds, so they should not show those of a type.
            let is_boundless =
                |domain: &Domain| matches!(domain, Domain::Parity | Domain::ParitySets | Domain::Congruence);
            Some(self.domain.filter(is_boundless).map_or(number, |domain| domain.project(number)))
        };
        variables.iter().map(number).collect()
    }

    fn facts(&self, variables: &[&Variable], member: &Member) -> Vec<String> {
        variables.iter().zip(member).filter_map(|(variable, number)| self.fact(variable, number.as_ref()?)).collect()
    }

    fn relations(&self, variables: &[&Variable], disjuncts: &[Invariant]) -> Vec<String> {
        let [state] = disjuncts else { return Vec::new() };
        let is_shown = |name: &Symbol| {
            let mut namesakes = state.variables.iter().filter(|fact| fact.name == *name);
            variables.iter().any(|each| each.name.as_ref() == Some(name)) && namesakes.nth(1).is_none()
        };
        let among = state.relations.iter().filter(|relation| relation.terms.iter().all(|(_, name)| is_shown(name)));
        // Where an equality ties variables, their ranges mostly say what their differences would.
        let is_tied = |relation: &Relation| {
            let ties = |tie: &Relation| relation.terms.iter().all(|(_, name)| invariant::mentions(tie, name));
            !relation.is_equality && among.clone().any(|tie| tie.is_equality && ties(tie))
        };
        let shown = invariant::essential(among.clone().filter(|relation| !is_tied(relation)).collect());
        shown.iter().map(|relation| self.subject.spelling.relation(relation, None)).collect()
    }

    fn fact(&self, variable: &Variable, number: &Number) -> Option<String> {
        let spelling = self.subject.spelling;
        let (name, ty) = (spelling.name(variable.name.as_ref()?), variable.ty.as_int()?);
        let said = match self.domain {
            Some(Domain::Sign) => self.sign(number),
            _ => self.value(variable, number, ty),
        };
        Some(format!("{name} {}", said.unwrap_or_else(|| spelling.pick("= ⊤", "any").into())))
    }

    fn sign(&self, number: &Number) -> Option<String> {
        let (spelling, Interval { low, high }) = (self.subject.spelling, number.interval());
        let operator = match (low < 0, number.contains(0), high > 0) {
            (true, true, true) => return None,
            (true, true, false) => spelling.at_most(),
            (true, false, true) => spelling.differs(),
            (true, false, false) => "<",
            (false, true, true) => spelling.at_least(),
            (false, false, true) => ">",
            (false, _, false) => "=",
        };
        Some(format!("{operator} 0"))
    }

    /// `∈ [0, +∞] (even)`. A machine integer has no infinite bound, so there it is `≥ 0 (even)`.
    fn value(&self, variable: &Variable, number: &Number, ty: IntType) -> Option<String> {
        let spelling = self.subject.spelling;
        let shape = Shape::complete(number, ty, self.subject.notation_at(variable.site));
        let extent = match (shape.low, shape.high) {
            (low, high) if low.is_some() != high.is_some() && spelling.language == Language::While => {
                let low = low.map_or(spelling.pick("−∞", "-inf").into(), |low| spelling.plain(low));
                let high = high.map_or(spelling.pick("+∞", "+inf").into(), |high| spelling.plain(high));
                Some((spelling.member(), spelling.range(&low, &high)))
            }
            _ => shape.extent(spelling),
        };
        let qualities = Some(shape.qualities(spelling).join(" and ")).filter(|text| !text.is_empty());
        match (extent, qualities) {
            (Some((operator, operand)), Some(qualities)) => Some(format!("{operator} {operand} ({qualities})")),
            (Some((operator, operand)), None) => Some(format!("{operator} {operand}")),
            (None, qualities) => qualities,
        }
    }
}

fn is_within(member: &Member, other: &Member) -> bool {
    member.iter().flatten().zip(other.iter().flatten()).all(|(number, wider)| number.leq(wider))
}

fn sort_key(number: Number) -> (Option<(i128, i128)>, i128, i128) {
    (number.stride(), number.interval().low, number.interval().high)
}

/// Joins the members that differ in a single variable.
fn merged(mut members: Vec<Member>, variables: usize) -> Vec<Member> {
    for at in 0..variables {
        let mut fewer: Vec<Member> = Vec::new();
        for member in members {
            let is_alike = |other: &&mut Member| other[..at] == member[..at] && other[at + 1..] == member[at + 1..];
            match fewer.iter_mut().find(is_alike) {
                Some(other) => other[at] = other[at].into_iter().chain(member[at]).reduce(|a, b| a.join(&b)),
                None => fewer.push(member),
            }
        }
        members = fewer;
    }
    members
}
