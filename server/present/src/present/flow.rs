//! How a function's own code makes its values, read off the IR without any analysis.
//!
//! Nothing here says which values are possible. It only helps to choose words for them, and to tell news from what the
//! text already says.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use invar_ir::{BinaryOp, Expr, ExprId, ExprKind, Notation, Role, SiteId, Stmt, Terminator, Type};

use super::Language;
use super::facts::Idiom;
use super::source_text::{is_hexadecimal, is_name, is_word_character, unbracketed, words};
use super::subject::Subject;

/// The most expressions that one question looks at.
const REACH: usize = 128;

pub(super) struct Flow<'a> {
    subject: &'a Subject<'a>,
    /// What is assigned to each variable, anywhere in the function.
    definitions: Vec<Vec<ExprId>>,
    /// For each site, the value that it assigns or else the one that it spells.
    values: Vec<Option<ExprId>>,
    pub results: Vec<ExprId>,
    declared: OnceCell<BTreeSet<String>>,
}

impl<'a> Flow<'a> {
    pub(super) fn new(subject: &'a Subject<'a>) -> Self {
        let function = subject.function;
        let mut definitions = vec![Vec::new(); function.variables.len()];
        let (mut values, mut results) = (vec![None; subject.origin.map.sites.len()], Vec::new());
        let mut note = |site: Option<SiteId>, value| {
            site.and_then(|site| values.get_mut(site.index())).into_iter().for_each(|slot| *slot = Some(value));
        };
        // A remark has a site too, but is not its value.
        function
            .exprs
            .iter()
            .zip(0..)
            .filter(|(expr, _)| expr.ty != Type::Opaque)
            .for_each(|(expr, id)| note(expr.site, ExprId(id)));
        for block in &function.blocks {
            for stmt in &block.stmts {
                if let Stmt::Assign { value, site, .. } | Stmt::Store { value, site, .. } = *stmt {
                    note(site, value);
                    stmt.defined().inspect(|var| definitions[var.index()].push(value));
                }
            }
            if let Terminator::Return(value) = block.terminator {
                results.extend(value);
            }
        }
        Self { subject, definitions, values, results, declared: OnceCell::new() }
    }

    pub(super) fn value_at(&self, site: SiteId) -> Option<ExprId> {
        *self.values.get(site.index())?
    }

    /// The bytes in an element of what the pointer at `site` points to, or 0.
    pub(super) fn element_bytes(&self, site: SiteId) -> u32 {
        element_bytes(self.value_at(site).map(|value| self.subject.function.expr(value).ty))
    }

    /// The last operation that computes `value`, behind any conversions and temporaries.
    pub(super) fn operation(&self, value: ExprId) -> &'a Expr {
        let function = self.subject.function;
        let behind = |expr: &&'a Expr| match expr.kind {
            ExprKind::Cast(operand) => Some(function.expr(operand)),
            ExprKind::Var(var) if function.variable(var).name.is_none() => match self.definitions[var.index()][..] {
                [only] => Some(function.expr(only)),
                _ => None,
            },
            _ => None,
        };
        let first = function.expr(value);
        std::iter::successors(Some(first), behind).take(REACH).last().unwrap_or(first)
    }

    pub(super) fn constant(&self, value: ExprId) -> Option<i128> {
        if let ExprKind::Int(constant) = self.operation(value).kind { Some(constant) } else { None }
    }

    pub(super) fn is_sum(&self, value: ExprId) -> bool {
        matches!(self.operation(value).kind, ExprKind::Binary { op: BinaryOp::Add | BinaryOp::Sub, .. })
    }

    /// The expressions whose values may be copied to one of `values`.
    fn sources(&self, values: &[ExprId]) -> Vec<&'a Expr> {
        let (mut seen, mut sources): (Vec<_>, _) = (values.iter().copied().take(REACH).collect(), Vec::new());
        let mut next = 0;
        while let Some(&id) = seen.get(next) {
            let expr = self.subject.function.expr(id);
            let behind = match &expr.kind {
                ExprKind::Cast(operand) => std::slice::from_ref(operand),
                ExprKind::Var(var) => &self.definitions[var.index()],
                _ => &[],
            };
            sources.extend(behind.is_empty().then_some(expr));
            for each in behind.iter().take(REACH - seen.len()) {
                seen.extend(Some(each).filter(|each| !seen.contains(each)));
            }
            next += 1;
        }
        sources
    }

    /// The text of a constant, if it has exactly that value.
    fn spelling(&self, expr: &Expr) -> Option<(&'a str, i128)> {
        let ExprKind::Int(value) = expr.kind else { return None };
        let site = self.subject.written_site(expr.site?).filter(|site| site.role == Role::Expression)?;
        Some((unbracketed(self.subject.spelled(site.span)), value))
    }

    /// Such a name may mean something else on the line of a hint than where it is used.
    fn is_declared_inside(&self, name: &str) -> bool {
        let declared = self.declared.get_or_init(|| {
            let text = super::slice(self.subject.text, self.subject.extent());
            let all: Vec<_> = words(text).collect();
            let introduced = all.windows(2).filter(|pair| matches!(pair[0], "define" | "undef" | "const" | "static"));
            let lists = text.split("enum").skip(1).filter_map(|rest| {
                let (head, list) = rest.split_once('{')?;
                head.trim().chars().all(is_word_character).then(|| list.split('}').next())?
            });
            let variables = self.subject.function.variables.iter().filter_map(|variable| variable.name.as_deref());
            introduced.map(|pair| pair[1]).chain(lists.flat_map(words)).chain(variables).map(String::from).collect()
        });
        declared.contains(name)
    }

    /// How the code writes what may be copied to `values`, whose type reads best in the `declared` notation.
    pub(super) fn idiom(&self, values: &[ExprId], declared: &Notation) -> Idiom {
        let sources = self.sources(values);
        let spelled: Vec<_> = sources.iter().filter_map(|source| self.spelling(source)).collect();
        let names = spelled.iter().filter(|(text, _)| {
            let name = text.strip_prefix('-').unwrap_or(text);
            is_name(name) && !name.starts_with("__") && !self.is_declared_inside(name)
        });
        let mut names: Vec<_> = names.map(|&(text, value)| (value, text.to_owned())).collect();
        names.sort();
        names.dedup();
        // Of two names for one value, either would hide the other.
        let unique = names.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() == 1);
        // In Rust, only a byte can stand for a character without being one.
        let is_byte = |value: &ExprId| self.subject.function.expr(*value).ty.as_int().is_some_and(|ty| ty.bits == 8);
        let may_be_text = self.subject.spelling.language != Language::Rust || values.iter().all(is_byte);
        let is_numeric = || {
            let is_number = |text: &str| text.starts_with(|first: char| first.is_ascii_digit()) && !text.contains('\'');
            spelled.len() == sources.len() && !spelled.is_empty() && spelled.iter().all(|(text, _)| is_number(text))
        };
        let notation = match declared {
            Notation::Decimal if may_be_text && spelled.iter().any(|(text, _)| text.ends_with('\'')) => {
                Notation::Character
            }
            Notation::Enumeration(all) if self.subject.spelling.language == Language::C => {
                Notation::Enumeration(all.iter().filter(|each| !self.is_declared_inside(&each.0)).cloned().collect())
            }
            // A `char` that is given a number holds that number.
            Notation::Character if self.subject.spelling.language == Language::C && is_numeric() => Notation::Decimal,
            Notation::Decimal if sources.iter().any(|source| self.is_mask(source)) => Notation::Mask,
            declared => declared.clone(),
        };
        Idiom {
            notation,
            names: unique.flatten().cloned().collect(),
            written: spelled.iter().map(|&(_, value)| value).collect(),
            is_bitwise: sources.iter().any(|source| self.is_bitwise(source)),
        }
    }

    /// Whether it combines bits, and then perhaps shifts them down. A mask on a sum rounds a number instead.
    fn is_bitwise(&self, expr: &Expr) -> bool {
        match expr.kind {
            ExprKind::Binary { op: BinaryOp::Shr, left, .. } => bitwise_operands(self.operation(left)).is_some(),
            ExprKind::Binary { op: BinaryOp::And, left, .. } => !self.is_sum(left),
            _ => bitwise_operands(expr).is_some(),
        }
    }

    /// It is a constant with a hexadecimal number in it, or combines bits with one or with a name for some.
    fn is_mask(&self, expr: &Expr) -> bool {
        let text = |expr: &Expr| self.spelling(expr).map_or("", |(text, _)| text.trim_start_matches(['~', '!']));
        let has_hexadecimal = |expr: &Expr| words(text(expr)).take(REACH).any(is_hexadecimal);
        let Some(operands) = bitwise_operands(expr) else { return has_hexadecimal(expr) };
        let mut found = operands.iter().any(|&operand| is_name(text(self.operation(operand))));
        for operand in operands {
            self.subject.function.walk(operand, &mut |_, part| found |= has_hexadecimal(part));
        }
        found
    }
}

fn bitwise_operands(expr: &Expr) -> Option<[ExprId; 2]> {
    match expr.kind {
        ExprKind::Binary { op: BinaryOp::And | BinaryOp::Or | BinaryOp::Xor, left, right, .. } => Some([left, right]),
        _ => None,
    }
}

pub(super) fn element_bytes(pointer: Option<Type>) -> u32 {
    if let Some(Type::Pointer { pointee }) = pointer { pointee } else { 0 }
}
