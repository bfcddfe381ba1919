//! Which state stands beside each line, and which variables it tells of.

use std::collections::{BTreeMap, BTreeSet};

use invar_engine::LoopDetails;
use invar_ir::{ExprKind, Mark, Role, SiteId, Stmt, VarId, Variable};

use crate::present::Language;
use crate::present::lines::readable_line;
use crate::present::subject::Subject;

/// While has no scopes, so up to this many variables are shown all along.
const FEW_VARIABLES: usize = 6;

pub(super) struct Row<'a> {
    /// The end of the line.
    pub offset: u32,
    pub site: SiteId,
    /// Named integers. No two have the same name.
    pub variables: Vec<&'a Variable>,
}

/// Lines go by the offsets of their ends.
pub(super) struct Rows<'a> {
    subject: &'a Subject<'a>,
    sites: BTreeMap<u32, (Rank, SiteId)>,
    /// With whether the line assigns to it.
    mentions: BTreeMap<u32, BTreeSet<(bool, VarId)>>,
    /// All the variables with the lines that declare them, if they are to be shown all along.
    few: Option<Vec<(u32, VarId)>>,
}

/// Of the states on one line, the greatest is shown.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Before(std::cmp::Reverse<u32>),
    After(u32),
    LoopHead(std::cmp::Reverse<u32>),
}

impl<'a> Rows<'a> {
    pub(super) fn of(subject: &'a Subject<'a>) -> Self {
        let mut rows = Self { subject, sites: BTreeMap::new(), mentions: BTreeMap::new(), few: None };
        for expr in &subject.function.exprs {
            if let (&ExprKind::Var(var), Some(site)) = (&expr.kind, expr.site) {
                rows.mention(site, var, false);
            }
        }
        subject.function.blocks.iter().flat_map(|block| &block.stmts).for_each(|stmt| rows.add(stmt));
        if subject.spelling.language == Language::While {
            let variables = subject.function.variables.iter().zip(0..);
            let declared = variables.filter_map(|(each, var)| Some((rows.line_of(each.site?)?, VarId(var))));
            rows.few = Some(declared.collect::<Vec<_>>()).filter(|all| all.len() <= FEW_VARIABLES);
        }
        rows
    }

    fn line_of(&self, site: SiteId) -> Option<u32> {
        let start = self.subject.locate(self.subject.written_site(site)?.span).start;
        Some(readable_line(self.subject.text, start)?.end)
    }

    fn mention(&mut self, site: SiteId, var: VarId, is_assigned: bool) {
        if let Some(line) = self.line_of(site) {
            self.mentions.entry(line).or_default().insert((is_assigned, var));
        }
    }

    fn add(&mut self, stmt: &Stmt) {
        let Some(site) = stmt.state_site() else { return };
        let (Some(line), Some(written)) = (self.line_of(site), self.subject.site(site)) else { return };
        let rank = match stmt {
            Stmt::Mark(Mark::LoopHead(_)) => Rank::LoopHead(std::cmp::Reverse(written.span.start)),
            Stmt::Mark(Mark::Statement(_)) => Rank::Before(std::cmp::Reverse(written.span.start)),
            _ => Rank::After(written.span.end),
        };
        let best = self.sites.entry(line).or_insert((rank, site));
        *best = (rank, site).max(*best);
        stmt.defined().into_iter().for_each(|var| self.mention(site, var, true));
    }

    pub(super) fn by_line(&self) -> impl Iterator<Item = Row<'a>> {
        self.sites.iter().map(|(&offset, &(_, site))| {
            let variables = match &self.few {
                Some(few) => self.named(few.iter().filter(|(line, _)| *line <= offset).map(|(_, var)| *var)),
                None => self.named(self.mentioned(offset)),
            };
            Row { offset, site, variables }
        })
    }

    /// It tells of what the loop's line mentions, and of what the loop changes but does not declare.
    pub(super) fn of_loop(&self, details: &LoopDetails) -> Option<Row<'a>> {
        let (offset, variables) = (self.line_of(details.site)?, &self.subject.function.variables);
        let Role::Loop { .. } = self.subject.site(details.site)?.role else { return None };
        let facts = details.trace.iter().flat_map(|round| &round.head).flat_map(|state| &state.variables);
        let moving: BTreeSet<_> =
            facts.filter(|fact| fact.changes).map(|fact| (&fact.name, fact.declaration)).collect();
        let moves = |variable: &Variable| {
            let is_outside = variable.site.and_then(|site| self.line_of(site)).is_some_and(|line| line <= offset);
            is_outside && variable.name.as_ref().is_some_and(|name| moving.contains(&(name, variable.site)))
        };
        let changed = variables.iter().zip(0..).filter(|(variable, _)| moves(variable)).map(|(_, var)| VarId(var));
        Some(Row { offset, site: details.site, variables: self.named(changed.chain(self.mentioned(offset))) })
    }

    fn mentioned(&self, line: u32) -> impl Iterator<Item = VarId> {
        self.mentions.get(&line).into_iter().flatten().map(|(_, var)| *var)
    }

    /// In the order of their declarations. Of namesakes, as in `let x = x + 1`, the last that is given stands.
    fn named(&self, vars: impl Iterator<Item = VarId>) -> Vec<&'a Variable> {
        let function = self.subject.function;
        let integers = vars.filter(|&var| function.variable(var).ty.as_int().is_some());
        let by_name: BTreeMap<_, _> =
            integers.filter_map(|var| Some((function.variable(var).name.as_ref()?, var))).collect();
        by_name.into_values().collect::<BTreeSet<_>>().into_iter().map(|var| function.variable(var)).collect()
    }
}
