//! States in columns beside the source, and a table of iterates under each loop.

use std::collections::BTreeMap;

use invar_domains::solver::Coverage;
use invar_engine::Standing;
use serde_json::{Map, Value, json};
use unicode_width::UnicodeWidthStr;

use super::text::printable;
use crate::present::{FunctionSummary, Lesson, Lines, Origin, State, Style, Trace, TraceStep};

/// A state is broken into lines of this width, where its pieces allow. One that stands alone has more room.
const STATE_WIDTH: usize = 40;
const LONE_STATE_WIDTH: usize = 60;

/// Lines of text that stand side by side.
type Cells = Vec<Vec<String>>;

/// What stands to the right of the source.
#[derive(Default)]
pub(super) struct Margin {
    pub heading: Option<String>,
    /// By line of the source. All but the first of each need lines of their own.
    pub rows: BTreeMap<u32, Vec<String>>,
}

pub(super) fn margin(lesson: &Lesson, lines: &Lines, style: Style) -> Margin {
    let mut rows = BTreeMap::<u32, Cells>::new();
    for (index, column) in lesson.columns.iter().enumerate() {
        for (&offset, state) in &column.states {
            let cells = rows.entry(lines.line_of(offset)).or_insert_with(|| vec![Vec::new(); lesson.columns.len()]);
            cells[index] = wrapped(state, if lesson.columns.len() == 1 { LONE_STATE_WIDTH } else { STATE_WIDTH });
        }
    }
    if rows.is_empty() {
        return Margin::default();
    }
    let headings = lesson.columns.iter().map(|column| {
        vec![match column.origin {
            Origin::Fixpoint => format!("fixpoint ({})", lesson.domain),
            Origin::Paths(Coverage::All) => "join over all paths".into(),
            Origin::Paths(Coverage::UpTo(length)) => format!("join over paths {} {length}", pick(style, "≤", "<=")),
            Origin::Runs => "observed".into(),
        }]
    });
    let all: Vec<Cells> = [headings.collect()].into_iter().chain(rows.values().cloned()).collect();
    let mut laid_out = table(&all).into_iter();
    Margin { heading: laid_out.next().map(|lines| lines.concat()), rows: rows.into_keys().zip(laid_out).collect() }
}

pub(super) fn trace(trace: &Trace, style: Style) -> Vec<String> {
    let word = |text: &str| vec![text.to_owned()];
    let mut rows = vec![["step", "X", "F(X)", ""].map(word).to_vec()];
    for step in &trace.steps {
        let (brought, remark) = step.outcome.as_ref().map_or((Vec::new(), ""), |(state, standing)| {
            let remark = match standing {
                Standing::Growing => pick(style, "F(X) ⋢ X", "F(X) is not within X"),
                Standing::Inductive => pick(style, "F(X) ⊑ X: an invariant", "F(X) is within X: an invariant"),
                Standing::Fixpoint => "F(X) = X: a fixpoint",
            };
            (wrapped(state, STATE_WIDTH), remark)
        });
        rows.push(vec![word(step.name), wrapped(&step.head, STATE_WIDTH), brought, word(remark)]);
    }
    table(&rows).concat()
}

/// How to read what was shown.
pub(super) fn legend(lesson: &Lesson, functions: &[FunctionSummary], style: Style) -> Vec<String> {
    let mut notes = Vec::new();
    for column in lesson.columns.iter().filter(|column| !column.states.is_empty()) {
        notes.push(match column.origin {
            Origin::Fixpoint => format!(
                "A state holds after an assignment, at the head of a loop, and before any other statement.{}",
                pick(style, " ⊤ is any value.", "")
            ),
            Origin::Paths(Coverage::All) => {
                "Each path was followed on its own, and joined with the others last.".into()
            }
            Origin::Paths(Coverage::UpTo(length)) => {
                format!("Paths through more than {} may add to the join.", super::count(length as usize, "condition"))
            }
            Origin::Runs => "Observed values come from runs on made-up inputs; other inputs may add to them.".into(),
        });
    }
    if !lesson.traces.is_empty() {
        notes.push("X is the state at a loop's head. F(X) joins the state on entry with X after one round.".into());
    }
    let shortfall = |function: &FunctionSummary| {
        Some(format!("`{}` is {}: {}.", function.name, function.status.name(), function.status.reason()?))
    };
    notes.extend(
        functions.iter().filter(|_| !lesson.columns.is_empty()).filter_map(shortfall).map(|note| printable(&note)),
    );
    notes
}

/// The fields that `show --format json` gains.
pub(super) fn json(lesson: &Lesson, lines: &Lines) -> Map<String, Value> {
    let mut fields = Map::new();
    for column in &lesson.columns {
        let name = match column.origin {
            Origin::Fixpoint => "states",
            Origin::Paths(coverage) => {
                let length = if let Coverage::UpTo(length) = coverage { Some(length) } else { None };
                fields.insert("paths_up_to".into(), length.into());
                "paths"
            }
            Origin::Runs => "observed",
        };
        let row = |(&offset, state): (_, &State)| json!({"line": lines.line_of(offset), "state": state.to_string()});
        fields.insert(name.into(), column.states.iter().map(row).collect());
    }
    let step = |step: &TraceStep| {
        let next = step.outcome.as_ref().map(|(state, _)| state.to_string());
        let is_inductive = step.outcome.as_ref().is_some_and(|(_, standing)| *standing != Standing::Growing);
        json!({"step": step.name, "state": step.head.to_string(), "next": next, "inductive": is_inductive})
    };
    let trace = |trace: &Trace| json!({"line": lines.line_of(trace.offset), "steps": trace.steps.iter().map(step).collect::<Value>()});
    if !lesson.traces.is_empty() {
        fields.insert("traces".into(), lesson.traces.iter().map(trace).collect());
    }
    fields
}

fn pick(style: Style, unicode: &'static str, ascii: &'static str) -> &'static str {
    if style == Style::Unicode { unicode } else { ascii }
}

fn wrapped(State(pieces): &State, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for piece in pieces {
        match lines.last_mut() {
            Some(line) if line.width() + 2 + piece.width() <= width => *line += &format!(", {piece}"),
            Some(line) => {
                line.push(',');
                lines.push(format!(" {piece}"));
            }
            None => lines.push(piece.clone()),
        }
    }
    lines
}

/// The lines of each row, with its cells lined up.
fn table(rows: &[Cells]) -> Vec<Vec<String>> {
    let width = |column: usize| rows.iter().flat_map(|row| &row[column]).map(|line| line.width()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Cells, at: usize| {
        let cells = row.iter().zip(&widths).map(|(cell, width)| {
            let text = cell.get(at).map_or("", String::as_str);
            format!("{text}{}", " ".repeat(width - text.width() + 3))
        });
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(|row| (0..row.iter().map(Vec::len).max().unwrap_or(0)).map(|at| line(row, at)).collect()).collect()
}
