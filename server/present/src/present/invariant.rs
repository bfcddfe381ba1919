//! Chooses, from all that holds at a point, the few facts that a programmer would have written.

use std::collections::BTreeMap;

use invar_engine::{Invariant, Relation, VariableFact};
use invar_ir::{Span, Symbol, Variable};

use super::Language;
use super::facts::{Claim, Fact, Shape, is_number, is_vast, verb_before};
use super::subject::Subject;

/// Looking for redundancy takes cubic time, so only this many relations are considered.
const RELATION_LIMIT: usize = 48;

/// Every fact of `state`, without the relations that follow from others.
pub(super) fn complete(subject: &Subject, state: &Invariant) -> Vec<String> {
    let spelling = subject.spelling;
    let values = state.variables.iter().filter_map(|variable| {
        let idiom = subject.notation_at(variable.declaration).into();
        let shape = Shape::spoken(&variable.number, variable.ty, idiom, spelling.language);
        Some(shape.fact(&variable.name, &spelling.name(&variable.name), spelling)?.text)
    });
    let relations = essential(state.relations.iter().filter(|relation| is_arithmetic(subject, relation)).collect());
    values.chain(relations.into_iter().map(|relation| spelling.relation(relation, None))).collect()
}

/// Whether the language could write the relation. Rust has no sum of a `bool`, an enum or a `char`.
pub(super) fn is_arithmetic(subject: &Subject, relation: &Relation) -> bool {
    let language = subject.spelling.language;
    let mut named = subject
        .function
        .variables
        .iter()
        .filter(|each| each.name.as_ref().is_some_and(|name| mentions(relation, name)));
    let is_number =
        |each: &Variable| each.ty.as_int().is_some_and(|ty| is_number(ty, subject.notation_at(each.site), language));
    language != Language::Rust || named.all(is_number)
}

/// The part of `state` that is about the variables that a loop changes or tests, as seen from `offset`.
pub(super) fn about_loop(subject: &Subject, state: &Invariant, offset: u32) -> Invariant {
    let mut state = visible(subject, state, offset);
    let changes = |name: &Symbol| state.variables.iter().any(|each| each.name == *name && each.changes);
    state.relations.retain(|relation| relation.terms.iter().any(|(_, name)| changes(name)));
    state.variables.retain(|variable| variable.changes || variable.in_guard);
    state
}

/// Without the variables whose names could mean something else at `offset`, or nothing at all.
pub(super) fn visible(subject: &Subject, state: &Invariant, offset: u32) -> Invariant {
    let is_hidden = |variable: &VariableFact| {
        let Some(declared) = variable.declaration.and_then(|site| subject.site(site)) else { return false };
        let later = Span::new(subject.locate(declared.span).start + 1, offset).range();
        let namesakes = subject.function.variables.iter().filter(|each| each.name.as_ref() == Some(&variable.name));
        let mut declarations = namesakes.filter_map(|each| subject.written_site(each.site?));
        declared.expanded || declarations.any(|site| later.contains(&subject.locate(site.span).range().start))
    };
    let (hidden, mut variables): (Vec<_>, Vec<_>) = state.variables.iter().cloned().partition(is_hidden);
    let mut counts = BTreeMap::<Symbol, u32>::new();
    variables.iter().for_each(|variable| *counts.entry(variable.name.clone()).or_default() += 1);
    variables.retain(|variable| counts[&variable.name] == 1);
    let is_clear =
        |name: &Symbol| counts.get(name).is_none_or(|&n| n == 1) && hidden.iter().all(|each| each.name != *name);
    let relations = state.relations.iter().filter(|relation| relation.terms.iter().all(|(_, name)| is_clear(name)));
    Invariant { variables, relations: relations.cloned().collect() }
}

/// `smaller ≤ larger + constant`.
#[derive(Clone, Copy)]
struct Difference<'a> {
    smaller: &'a Symbol,
    larger: &'a Symbol,
    constant: i128,
}

/// An equality gives two.
fn differences(relation: &Relation) -> impl Iterator<Item = Difference<'_>> {
    let forward = match &relation.terms[..] {
        [(1, smaller), (-1, larger)] | [(-1, larger), (1, smaller)] => {
            Some(Difference { smaller, larger, constant: relation.constant })
        }
        _ => None,
    };
    let backward = forward.filter(|_| relation.is_equality).map(|each| Difference {
        smaller: each.larger,
        larger: each.smaller,
        constant: each.constant.saturating_neg(),
    });
    forward.into_iter().chain(backward)
}

/// Drops each relation that one or two of the others imply. Earlier ones are kept by preference.
pub(super) fn essential(mut relations: Vec<&Relation>) -> Vec<&Relation> {
    relations.retain(|relation| !is_vast(relation.constant));
    relations.truncate(RELATION_LIMIT);
    for index in (0..relations.len()).rev() {
        let others = relations.iter().enumerate().filter(|(at, _)| *at != index);
        let known: Vec<_> = others.flat_map(|(_, relation)| differences(relation)).collect();
        let mut goals = differences(relations[index]).peekable();
        if goals.peek().is_some() && goals.all(|goal| follows(goal, &known)) {
            relations.remove(index);
        }
    }
    relations
}

fn follows(goal: Difference, known: &[Difference]) -> bool {
    known.iter().filter(|first| first.smaller == goal.smaller).any(|first| {
        let mut seconds = known.iter().filter(|second| second.smaller == first.larger && second.larger == goal.larger);
        first.larger == goal.larger && first.constant <= goal.constant
            || seconds.any(|second| first.constant.saturating_add(second.constant) <= goal.constant)
    })
}

/// The facts of a loop's hint, the most telling first. `state` is what is [`visible`] there.
pub(super) fn telling(subject: &Subject, state: &Invariant) -> Vec<Fact> {
    let mut moving: Vec<_> = state.variables.iter().filter(|variable| variable.changes).collect();
    moving.sort_by_key(|variable| !variable.in_guard);
    let mut chooser = Chooser { subject, state, unused: Vec::new() };
    let mut relations: Vec<_> = state.relations.iter().collect();
    relations.sort_by_key(|relation| (!relation.is_equality, !chooser.is_guard(relation), relation.terms.len()));
    chooser.unused = essential(relations).into_iter().filter(|relation| chooser.is_natural(relation)).collect();

    let mut facts: Vec<Fact> = Vec::new();
    for (index, variable) in moving.iter().enumerate() {
        let definition = chooser.take_definition(variable, &moving[index + 1..]);
        if let Some(chain) = facts.last_mut().filter(|fact| ends_in(fact, &variable.name)) {
            chooser.extend_chain(chain, variable);
        } else if definition.is_none() || variable.in_guard && chooser.has_guard(variable) {
            facts.extend(chooser.take_bounds(variable));
        }
        facts.extend(definition);
    }
    let guards = chooser.unused.iter().filter(|relation| chooser.is_guard(relation));
    facts.extend(guards.map(|relation| relation_fact(subject, relation, None)));
    facts
}

/// Whether the fact is a chain of `<` and `≤` whose greatest member is `name`.
fn ends_in(fact: &Fact, name: &Symbol) -> bool {
    let Some(Claim::Linear(last)) = fact.claims.last() else { return false };
    let is_greatest = !last.is_equality && differences(last).any(|difference| difference.larger == name);
    is_greatest && ["< ", "≤ ", "<= "].iter().any(|operator| fact.text.ends_with(&format!("{operator}{name}")))
}

pub(super) fn relation_fact(subject: &Subject, relation: &Relation, focus: Option<&str>) -> Fact {
    Fact { text: subject.spelling.relation(relation, focus), claims: vec![Claim::Linear(relation.clone())] }
}

pub(super) fn mentions(relation: &Relation, name: &str) -> bool {
    relation.terms.iter().any(|(_, each)| &**each == name)
}

struct Chooser<'a> {
    subject: &'a Subject<'a>,
    state: &'a Invariant,
    unused: Vec<&'a Relation>,
}

impl<'a> Chooser<'a> {
    fn variable(&self, name: &str) -> Option<&'a VariableFact> {
        self.state.variables.iter().find(|variable| &*variable.name == name)
    }

    fn shape(&self, variable: &VariableFact) -> Shape {
        let idiom = self.subject.notation_at(variable.declaration).into();
        Shape::telling(&variable.number, variable.ty, idiom, self.subject.spelling.language)
    }

    fn is_guard(&self, relation: &Relation) -> bool {
        relation.terms.iter().all(|(_, name)| self.variable(name).is_some_and(|variable| variable.in_guard))
    }

    fn has_guard(&self, variable: &VariableFact) -> bool {
        self.unused.iter().any(|relation| mentions(relation, &variable.name) && self.is_guard(relation))
    }

    /// It is about the loop, and simple enough not to be an accident of the analysis.
    fn is_natural(&self, relation: &Relation) -> bool {
        let moves = relation.terms.iter().any(|(_, name)| self.variable(name).is_some_and(|each| each.changes));
        let is_simple = match relation.is_equality {
            true => relation.terms.len() <= 3,
            false => self.is_guard(relation) || relation.terms.len() == 2 && matches!(relation.constant, -1 | 0),
        };
        // `i ≤ j` adds nothing to `j = 2i`.
        let is_settled = |other: &Relation| {
            other.is_equality && other.terms.len() == 2 && relation.terms.iter().all(|(_, name)| mentions(other, name))
        };
        moves
            && is_simple
            && (relation.is_equality || self.is_guard(relation) || !self.state.relations.iter().any(is_settled))
    }

    fn take(&mut self, wanted: impl Fn(&Relation) -> bool) -> Option<&'a Relation> {
        let index = self.unused.iter().position(|relation| wanted(relation))?;
        Some(self.unused.remove(index))
    }

    /// An equality that gives the variable in terms of those that were described before it.
    fn take_definition(&mut self, variable: &VariableFact, later: &[&VariableFact]) -> Option<Fact> {
        let relation = self.take(|relation| {
            let waits = later.iter().any(|each| mentions(relation, &each.name));
            relation.is_equality && mentions(relation, &variable.name) && !waits
        })?;
        Some(relation_fact(self.subject, relation, Some(&variable.name)))
    }

    fn take_above(&mut self, name: &Symbol) -> Option<&'a Relation> {
        self.take(|relation| !relation.is_equality && differences(relation).any(|each| each.smaller == name))
    }

    /// Makes `low < high` into `low < high ≤ n`. The chain says enough of how small the variable can be.
    fn extend_chain(&mut self, chain: &mut Fact, variable: &VariableFact) {
        let (name, spelling) = (&variable.name, self.subject.spelling);
        let shape = self.shape(variable);
        let numeric =
            shape.high.map(|high| (shape.spell_bound(high, spelling), spelling.at_most(), Claim::at_most(name, high)));
        if let Some((high, operator, claim)) =
            self.take_above(name).map(|above| self.neighbour(above, name)).or(numeric)
        {
            chain.text += &format!(" {operator} {high}");
            chain.claims.push(claim);
        }
    }

    /// `0 ≤ i < n`, or a plain range if no other variable bounds this one.
    fn take_bounds(&mut self, variable: &VariableFact) -> Option<Fact> {
        let (name, spelling) = (&variable.name, self.subject.spelling);
        let shape = self.shape(variable);
        let shown = spelling.name(name);
        if variable.number.as_constant().is_some() {
            return shape.fact(name, &shown, spelling);
        }
        let above = self.take_above(name);
        let below =
            self.take(|relation| !relation.is_equality && differences(relation).any(|each| each.larger == name));
        if above.is_none() && below.is_none() {
            return shape.fact(name, &shown, spelling);
        }
        let natural_low = (!variable.ty.signed && variable.number.interval().low == 0).then_some(0);
        let numeric = |bound: i128| shape.spell_bound(bound, spelling);
        let low = below.map(|relation| self.neighbour(relation, name)).or_else(|| {
            let low = shape.low.or(natural_low)?;
            Some((numeric(low), spelling.at_most(), Claim::at_least(name, low)))
        });
        let high = above
            .map(|relation| self.neighbour(relation, name))
            .or_else(|| shape.high.map(|high| (numeric(high), spelling.at_most(), Claim::at_most(name, high))));
        let mut fact = match (low, high) {
            (Some((low, from, first)), Some((high, to, second))) => {
                Fact { text: format!("{low} {from} {shown} {to} {high}"), claims: vec![first, second] }
            }
            _ => relation_fact(self.subject, above.or(below)?, Some(name)),
        };
        for quality in shape.qualities(spelling) {
            fact.text += &format!(", {shown} {}{quality}", verb_before(&quality));
        }
        fact.claims.extend(shape.quality_claims(name));
        Some(fact)
    }

    /// The other side of a difference with `name`, and the operator between them.
    fn neighbour(&self, relation: &Relation, name: &Symbol) -> (String, &'static str, Claim) {
        let spelling = self.subject.spelling;
        let (operator, offset) =
            if relation.constant == -1 { ("<", 0) } else { (spelling.at_most(), relation.constant) };
        let others = relation.terms.iter().filter(|(_, each)| each != name);
        let side = others.map(|(factor, other)| spelling.sum(&[(1, other.clone())], offset.saturating_mul(-factor)));
        (side.collect(), operator, Claim::Linear(relation.clone()))
    }
}
