//! Which state stands beside each line, and which variables it tells of.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use invar_domains::solver::Wto;
use invar_ir::{Block, ExprKind, Function, Mark, SiteId, Stmt, VarId, Variable};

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
    loops: Wto,
    /// The block of each loop's head.
    heads: BTreeMap<SiteId, u32>,
}

/// Of the states on one line, the greatest is shown.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Before(Reverse<u32>),
    After(u32),
    LoopHead(Reverse<u32>),
}

impl<'a> Rows<'a> {
    pub(super) fn of(subject: &'a Subject<'a>) -> Self {
        let targets = |block: &Block| block.terminator.successors().iter().map(|target| target.0).collect();
        let loops = Wto::new(&subject.function.blocks.iter().map(targets).collect::<Vec<_>>(), Function::ENTRY.0);
        let (sites, mentions, heads) = Default::default();
        let mut rows = Self { subject, sites, mentions, few: None, loops, heads };
        for expr in &subject.function.exprs {
            if let (&ExprKind::Var(var), Some(site)) = (&expr.kind, expr.site) {
                rows.mention(site, var, false);
            }
        }
        for (index, block) in (0..).zip(&subject.function.blocks) {
            block.stmts.iter().for_each(|stmt| rows.add(index, stmt));
        }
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

    fn add(&mut self, block: u32, stmt: &Stmt) {
        let Some(site) = stmt.state_site() else { return };
        let (Some(line), Some(written)) = (self.line_of(site), self.subject.site(site)) else { return };
        let rank = match stmt {
            Stmt::Mark(Mark::LoopHead(_)) => {
                self.heads.insert(site, block);
                Rank::LoopHead(Reverse(written.span.start))
            }
            Stmt::Mark(Mark::Statement(_)) => Rank::Before(Reverse(written.span.start)),
            _ => Rank::After(written.span.end),
        };
        let best = self.sites.entry(line).or_insert((rank, site));
        *best = (rank, site).max(*best);
        stmt.defined().into_iter().for_each(|var| self.mention(site, var, true));
    }

    pub(super) fn by_line(&self) -> impl Iterator<Item = Row<'a>> {
        self.sites.iter().map(|(&offset, &(_, site))| match &self.few {
            Some(few) => {
                let variables = self.named(few.iter().filter(|(line, _)| *line <= offset).map(|(_, var)| *var));
                Row { offset, site, variables }
            }
            None => self.row(offset, site),
        })
    }

    pub(super) fn of_loop(&self, site: SiteId) -> Option<Row<'a>> {
        Some(self.row(self.line_of(site)?, site))
    }

    /// It tells of what the line mentions and, at a loop, of what the loop changes but does not declare.
    fn row(&self, offset: u32, site: SiteId) -> Row<'a> {
        let function = self.subject.function;
        let head = self.heads.get(&site).filter(|&&head| self.loops.is_head(head));
        let blocks = head.map_or(&[][..], |&head| self.loops.component(head));
        let changed = blocks.iter().flat_map(|&block| &function.blocks[block as usize].stmts).filter_map(Stmt::defined);
        let is_outside = |var: &VarId| {
            function.variable(*var).site.and_then(|site| self.line_of(site)).is_some_and(|line| line <= offset)
        };
        let changed: BTreeSet<_> = changed.collect();
        Row {
            offset,
            site,
            variables: self.named(changed.into_iter().filter(is_outside).chain(self.mentioned(offset))),
        }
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
