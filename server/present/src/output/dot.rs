//! Flow graphs with the state on entry to each block, for Graphviz.

use std::collections::BTreeMap;
use std::io::{self, Write};

use invar_engine::{Depth, FunctionId};
use invar_ir::{BlockId, Function, Terminator};

use super::text::printable;
use crate::present::View;

pub fn write(out: &mut dyn Write, view: &mut View, functions: &[FunctionId]) -> io::Result<()> {
    writeln!(out, "digraph {{")?;
    writeln!(out, "  graph [fontname=monospace, labeljust=l, color=gray70];")?;
    writeln!(out, "  node [shape=plain, fontname=monospace, fontsize=10];")?;
    writeln!(out, "  edge [fontname=monospace, fontsize=9];")?;
    for &id in functions {
        let function = &view.source().unit.module.functions[id.index as usize];
        let (states, node) = (states(view, id), |block: BlockId| format!("f{}_{}", id.index, block.0));
        writeln!(
            out,
            "  subgraph cluster_{} {{\n    label=<{}>;",
            id.index,
            escaped(invar_ir::short_name(&function.name))
        )?;
        for block in connected(function) {
            writeln!(out, "    {} [label=<{}>];", node(block), table(function, block, states.as_ref()))?;
            for (target, label) in edges(&function.block(block).terminator) {
                let label = if label.is_empty() { label } else { format!(" [label=\" {label}\"]") };
                writeln!(out, "    {} -> {}{label};", node(block), node(target))?;
            }
        }
        writeln!(out, "  }}")?;
    }
    writeln!(out, "}}")
}

type States = BTreeMap<BlockId, Vec<String>>;

/// The facts on entry to each reachable block. A function that was skipped has none, not even for its entry.
fn states(view: &mut View, id: FunctionId) -> Option<States> {
    let blocks = view.details(id, Depth::States).blocks.into_iter().map(|(block, disjuncts)| {
        let described: Vec<_> = disjuncts.iter().map(|state| view.describe(id, state)).collect();
        (block, if described.iter().any(Vec::is_empty) { Vec::new() } else { described.join(&"— or —".to_owned()) })
    });
    Some(blocks.collect::<States>()).filter(|states| !states.is_empty())
}

/// Lowering leaves blocks that no edge leads to.
fn connected(function: &Function) -> impl Iterator<Item = BlockId> {
    let (mut seen, mut pending) = (std::collections::BTreeSet::new(), vec![Function::ENTRY]);
    while let Some(block) = pending.pop() {
        if block.index() < function.blocks.len() && seen.insert(block) {
            pending.extend(function.block(block).terminator.successors());
        }
    }
    seen.into_iter()
}

fn edges(terminator: &Terminator) -> Vec<(BlockId, String)> {
    match terminator {
        Terminator::Branch { then, otherwise, .. } => vec![(*then, "true".into()), (*otherwise, "false".into())],
        Terminator::Switch { cases, default, .. } => {
            let label = |low, high| if low == high { format!("{low}") } else { format!("{low} ... {high}") };
            let cases = cases.iter().map(|case| (case.target, label(case.low, case.high)));
            cases.chain([(*default, "default".into())]).collect()
        }
        _ => terminator.successors().into_iter().map(|target| (target, String::new())).collect(),
    }
}

fn table(function: &Function, block: BlockId, states: Option<&States>) -> String {
    let (color, facts) = match states.map(|states| states.get(&block)) {
        Some(Some(facts)) => ("#dff3f7", facts.clone()),
        Some(None) => ("#e4e4e4", vec!["unreachable".into()]),
        None => ("white", Vec::new()),
    };
    let row = |color: &str, lines: &[String]| {
        let text: String = lines.iter().map(|line| escaped(line) + "<br/>").collect();
        format!(r#"<tr><td align="left" balign="left" bgcolor="{color}">{text}</td></tr>"#)
    };
    let rows = row(color, &[vec![format!("{block}:")], facts].concat()) + &row("white", &function.block_lines(block));
    format!(r#"<table border="0" cellborder="1" cellspacing="0" cellpadding="4">{rows}</table>"#)
}

/// Graphviz reads backslashes and closing brackets even in these labels.
fn escaped(text: &str) -> String {
    let markup = printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    markup.replace('"', "&quot;").replace(']', "&#93;").replace('\\', "\\\\")
}
