//! Which positions are sure to lie between the characters of a string: a forward must-analysis of the finished IR.
//!
//! A string is known by the variable for its length, which every change of the string assigns. A position is a sum of
//! variables and of the widths of characters. Sums are taken modulo the size of a `usize`, so wrapping does no harm.

use std::collections::{BTreeMap, BTreeSet};

use invar_ir::{BinaryOp, Comparison, ExprId, ExprKind, Function, Obligation, Stmt, Terminator, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

const MAX_FACTS: usize = 64;
/// The most statements that are visited, counting each once for every fact. Past it, nothing is shown.
const MAX_WORK: usize = 2_000_000;

/// What a statement that defines a certain variable stands for.
pub(super) enum Event {
    /// `position` plus `past`, or every position if there is none, is a boundary where `given` is true.
    Learn {
        text: VarId,
        position: Option<ExprId>,
        past: Option<Atom>,
        given: Option<VarId>,
    },
    /// The variable is the width of this character.
    Width(VarId),
    /// The variable stands for the payload of a `None`. Nothing looks at it, so anything may be said of it.
    Absent,
    Ask {
        text: VarId,
        position: ExprId,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Atom {
    Value(VarId),
    /// The width of this character.
    Width(VarId),
    /// Zero if this byte is ASCII, and otherwise a number that is not known.
    UnlessAscii(VarId),
    /// It makes up the fact that the variable is [`Event::Absent`].
    Absent(VarId),
}

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Sum {
    terms: BTreeMap<Atom, i128>,
    constant: i128,
}

impl Sum {
    fn of(atom: Atom) -> Self {
        Self { terms: [(atom, 1)].into(), constant: 0 }
    }

    fn number(constant: i128) -> Self {
        Self { constant, ..Self::default() }
    }

    fn plus(mut self, factor: i128, other: &Self) -> Self {
        for (&atom, &count) in &other.terms {
            let own = self.terms.entry(atom).or_default();
            *own = own.wrapping_add(factor.wrapping_mul(count));
        }
        self.terms.retain(|_, count| *count != 0);
        self.constant = self.constant.wrapping_add(factor.wrapping_mul(other.constant));
        self
    }

    fn mentions(&self, var: VarId) -> bool {
        [Atom::Value(var), Atom::Width(var), Atom::UnlessAscii(var), Atom::Absent(var)]
            .iter()
            .any(|atom| self.terms.contains_key(atom))
    }

    /// The same number in terms of `var`, which has the value `value`, if that takes the place of all its terms.
    fn in_terms_of(&self, var: VarId, value: &Self) -> Option<Self> {
        [1, -1].into_iter().find_map(|factor| {
            let rest = self.clone().plus(-factor, value);
            let cancels = rest.terms.len() + value.terms.len() == self.terms.len() && !rest.mentions(var);
            let is_useful = !value.terms.is_empty() || factor == 1 && rest == Self::default();
            (cancels && is_useful).then(|| rest.plus(factor, &Self::of(Atom::Value(var))))
        })
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Fact {
    /// `None` for every string.
    text: Option<VarId>,
    /// `None` for every position up to the string's end.
    position: Option<Sum>,
    given: Option<VarId>,
}

impl Fact {
    fn absent(var: VarId) -> Self {
        Self { text: None, position: Some(Sum::of(Atom::Absent(var))), given: None }
    }

    /// The facts that each imply this one.
    fn stronger(&self) -> impl Iterator<Item = Self> {
        let atoms = self.position.iter().flat_map(|sum| sum.terms.keys());
        let absent = atoms.filter_map(|atom| if let Atom::Value(var) = atom { Some(Self::absent(*var)) } else { None });
        absent.chain(self.text.map(|_| Self { text: None, ..self.clone() }))
    }
}

type State = BTreeSet<Fact>;

/// The answer to an [`Event::Ask`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Answer {
    /// It is a boundary, and so it is not past the end.
    Boundary,
    BoundaryIfInside,
}

struct Flow<'a> {
    function: &'a Function,
    events: &'a FxHashMap<VarId, Event>,
    pointer_bits: u8,
    /// The start of every string, and the end of each that is asked about.
    axioms: Vec<Fact>,
    /// The variables whose values may reach a question.
    relevant: FxHashSet<VarId>,
}

pub(super) fn answers(
    function: &Function,
    events: &FxHashMap<VarId, Event>,
    pointer_bits: u8,
) -> FxHashMap<VarId, Answer> {
    let flow = Flow::new(function, events, pointer_bits);
    let mut entries: Vec<Option<State>> = vec![None; function.blocks.len()];
    entries[0] = Some(State::new());
    let (mut pending, mut answers, mut work) = (BTreeSet::from([0]), FxHashMap::default(), 0);
    while let Some(index) = pending.pop_first() {
        let (block, mut state) = (&function.blocks[index], entries[index].clone().unwrap_or_default());
        for stmt in &block.stmts {
            flow.step(stmt, &mut state, &mut answers);
            work += state.len() + 1;
        }
        if work > MAX_WORK {
            return FxHashMap::default();
        }
        for (next, state) in flow.edges(&block.terminator, &state) {
            let met = entries[next].as_ref().map(|known| flow.meet(known, &state)).or(Some(state));
            if std::mem::replace(&mut entries[next], met) != entries[next] {
                pending.insert(next);
            }
        }
    }
    answers
}

impl<'a> Flow<'a> {
    fn new(function: &'a Function, events: &'a FxHashMap<VarId, Event>, pointer_bits: u8) -> Self {
        let mut sources: FxHashMap<VarId, Vec<ExprId>> = FxHashMap::default();
        for stmt in function.blocks.iter().flat_map(|block| &block.stmts) {
            if let Stmt::Assign { var, value, .. } = *stmt {
                sources.entry(var).or_default().push(value);
            }
        }
        let (mut texts, mut needed, mut relevant) = (BTreeSet::new(), Vec::new(), FxHashSet::default());
        for event in events.values() {
            if let Event::Ask { text, position } = *event {
                texts.insert(text);
                needed.push(position);
            }
        }
        while let Some(expr) = needed.pop() {
            function.walk(expr, &mut |_, part| {
                if let ExprKind::Var(var) = part.kind
                    && relevant.insert(var)
                {
                    needed.extend(sources.get(&var).into_iter().flatten());
                }
            });
        }
        let ends = texts.into_iter().take(MAX_FACTS).map(|text| (Some(text), Sum::of(Atom::Value(text))));
        let axioms = ends.chain([(None, Sum::default())]);
        let axioms = axioms.map(|(text, sum)| Fact { text, position: Some(sum), given: None }).collect();
        Self { function, events, pointer_bits, axioms, relevant }
    }

    fn sum(&self, id: ExprId) -> Option<Sum> {
        let expr = self.function.expr(id);
        expr.ty.as_int().filter(|ty| ty.bits == 0 || ty.bits >= self.pointer_bits)?;
        match expr.kind {
            ExprKind::Int(value) => Some(Sum::number(value)),
            ExprKind::Var(var) => Some(Sum::of(Atom::Value(var))),
            ExprKind::Cast(operand) => self.sum(operand),
            ExprKind::Binary { op: op @ (BinaryOp::Add | BinaryOp::Sub), left, right, .. } => {
                Some(self.sum(left)?.plus(if op == BinaryOp::Add { 1 } else { -1 }, &self.sum(right)?))
            }
            _ => None,
        }
    }

    fn holds(&self, state: &State, fact: &Fact) -> bool {
        let is_listed = |each: &Fact| state.contains(each) || self.axioms.contains(each);
        is_listed(fact) || fact.stronger().any(|each| is_listed(&each))
    }

    /// What holds in both. A fact is added only in the place of a stronger one, so the iteration ends.
    fn meet(&self, known: &State, other: &State) -> State {
        let is_lost = |fact: Fact| known.contains(&fact) && !self.holds(other, &fact);
        let weaker = other.iter().filter(|fact| fact.stronger().any(is_lost));
        known.iter().filter(|fact| self.holds(other, fact)).chain(weaker).cloned().collect()
    }

    fn step(&self, stmt: &Stmt, state: &mut State, answers: &mut FxHashMap<VarId, Answer>) {
        let Some(var) = stmt.defined() else {
            match stmt {
                &Stmt::Assume { condition, .. } => self.assume(condition, true, state),
                Stmt::Check(check) if check.stops => check.obligations.iter().for_each(|obligation| {
                    if let Obligation::NonZero(condition) = *obligation {
                        self.assume(condition, true, state);
                    }
                }),
                _ => {}
            }
            return;
        };
        let value = match (self.events.get(&var), stmt) {
            (Some(&Event::Learn { text, position, past, given }), _) => {
                let width = past.map(Sum::of).unwrap_or_default();
                let sum = position.map(|position| Some(self.sum(position)?.plus(1, &width)));
                if sum != Some(None) {
                    add(state, [Fact { text: Some(text), position: sum.flatten(), given }]);
                }
                return;
            }
            (Some(&Event::Ask { text, position }), _) => {
                let holds = |position| self.holds(state, &Fact { text: Some(text), position, given: None });
                answers.remove(&var);
                if self.sum(position).is_some_and(|sum| holds(Some(sum))) {
                    answers.insert(var, Answer::Boundary);
                } else if holds(None) {
                    answers.insert(var, Answer::BoundaryIfInside);
                }
                return;
            }
            (Some(Event::Absent), _) => return add(state, self.relevant.get(&var).copied().map(Fact::absent)),
            (Some(&Event::Width(character)), _) => Some(Sum::of(Atom::Width(character))),
            (_, &Stmt::Assign { value, .. }) => self.sum(value),
            (_, &Stmt::Input { low: Some(low), high: Some(high), .. }) => {
                self.sum(low).filter(|low| self.sum(high).as_ref() == Some(low))
            }
            _ => None,
        };
        let mut derived = value.map(|value| self.renamed(state, var, &value)).unwrap_or_default();
        if let Stmt::Assign { value, .. } = *stmt
            && let ExprKind::Var(source) = self.function.expr(value).kind
        {
            let is_absent = self.relevant.contains(&var) && state.contains(&Fact::absent(source));
            derived.extend(is_absent.then(|| Fact::absent(var)));
            let is_current = |fact: &&Fact| fact.position.as_ref().is_some_and(|sum| !sum.mentions(var));
            for atom in [Atom::Width, Atom::UnlessAscii] {
                derived.extend(substituted(state.iter().filter(is_current), atom(source), &Sum::of(atom(var))));
            }
        }
        let is_apart = |fact: &Fact| fact.text != Some(var) && fact.given != Some(var);
        state.retain(|fact| is_apart(fact) && !fact.position.as_ref().is_some_and(|sum| sum.mentions(var)));
        add(state, derived.into_iter().filter(is_apart));
    }

    /// The facts that can be put in terms of `var`, if it has this value.
    fn renamed(&self, state: &State, var: VarId, value: &Sum) -> Vec<Fact> {
        let facts = state.iter().chain(&self.axioms).filter(|_| self.relevant.contains(&var));
        let rename = |fact: &Fact| {
            Some(Fact { position: Some(fact.position.as_ref()?.in_terms_of(var, value)?), ..fact.clone() })
        };
        facts.filter_map(rename).collect()
    }

    fn edges(&self, terminator: &Terminator, state: &State) -> Vec<(usize, State)> {
        let edge = |next: &invar_ir::BlockId| {
            let mut state = state.clone();
            match *terminator {
                Terminator::Branch { condition, then, otherwise } if then != otherwise => {
                    self.assume(condition, *next == then, &mut state);
                }
                Terminator::Switch { value, ref cases, default, .. } if *next != default => {
                    let own = cases.iter().filter(|case| case.target == *next).map(|case| (case.low, case.high));
                    if let Some((low, high)) = own.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) {
                        self.confine(value, low, high, &mut state);
                    }
                }
                _ => {}
            }
            (next.index(), state)
        };
        terminator.successors().iter().map(edge).collect()
    }

    fn assume(&self, condition: ExprId, truth: bool, state: &mut State) {
        match self.function.expr(condition).kind {
            ExprKind::Var(flag) if truth => {
                let met = state.iter().filter(|fact| fact.given == Some(flag));
                add(state, met.map(|fact| Fact { given: None, ..fact.clone() }).collect::<Vec<_>>());
            }
            ExprKind::Binary { op, left, right, .. } if op == if truth { BinaryOp::And } else { BinaryOp::Or } => {
                [left, right].into_iter().for_each(|part| self.assume(part, truth, state));
            }
            ExprKind::Compare { op, left, right } => {
                let ExprKind::Int(limit) = self.function.expr(right).kind else { return };
                match if truth { op } else { op.negated() } {
                    Comparison::Eq => self.confine(left, limit, limit, state),
                    Comparison::Le | Comparison::Lt => self.confine(left, i128::MIN, limit, state),
                    _ => {}
                }
            }
            _ => {}
        }
    }

    /// The value is found to lie in a range.
    fn confine(&self, value: ExprId, low: i128, high: i128, state: &mut State) {
        let ExprKind::Var(var) = self.function.expr(value).kind else { return };
        if low == high {
            add(state, self.renamed(state, var, &Sum::number(low)));
        }
        if utf8_width(low) == utf8_width(high) {
            add(state, substituted(state.iter(), Atom::Width(var), &Sum::number(utf8_width(low))));
        }
        if high < 0x80 {
            add(state, substituted(state.iter(), Atom::UnlessAscii(var), &Sum::default()));
        }
    }
}

pub(super) fn utf8_width(code: i128) -> i128 {
    1 + [0x80, 0x800, 0x1_0000].into_iter().map(|first| i128::from(code >= first)).sum::<i128>()
}

/// The facts that have the atom, with `value` in its place.
fn substituted<'f>(facts: impl Iterator<Item = &'f Fact>, atom: Atom, value: &Sum) -> Vec<Fact> {
    let replace = |fact: &Fact| {
        let mut sum = fact.position.clone()?;
        let count = sum.terms.remove(&atom)?;
        Some(Fact { position: Some(sum.plus(count, value)), ..fact.clone() })
    };
    facts.filter_map(replace).collect()
}

fn add(state: &mut State, facts: impl IntoIterator<Item = Fact>) {
    let room = MAX_FACTS.saturating_sub(state.len());
    state.extend(facts.into_iter().take(room));
}
