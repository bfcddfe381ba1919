//! Mends what tree-sitter-rust groups wrongly, without an error: it reads `0..*n` as `(0..) * n`, `break -1` as
//! `(break) - 1`, `return x = 1` as `(return x) = 1`, and `|| _ = x` as `(|| _) = x`.

use super::ExprId;
use super::builder::Builder;
use crate::text::{Composer, Mark, Syntax};

impl Builder<'_, '_> {
    /// Reads the expression again with parentheses, if it needs them.
    pub(super) fn regrouped(&mut self, node: Syntax) -> Option<ExprId> {
        let (range, cut) = (node.range(), missed_operand(node)?);
        let mut composer = Composer::new();
        composer.copy(node.source, range.start..cut);
        composer.write("(", Mark::USER);
        composer.copy(node.source, cut..range.end);
        composer.write(")", Mark::USER);
        let source = self.parse(composer, node);
        let only = source.as_ref().and_then(Syntax::expansion).and_then(Syntax::first);
        let id = self.required(only, node);
        self.body.exprs[id.0 as usize].at = node.location();
        Some(id)
    }
}

/// Where the operand starts that the leftmost part of `node` should have taken whole.
fn missed_operand(node: Syntax) -> Option<usize> {
    let mut leftmost = node;
    while starts_with_operand(leftmost.kind()) {
        leftmost = leftmost.leftmost()?;
    }
    let opener = match leftmost.kind() {
        _ if leftmost.range() == node.range() => None,
        "range_expression" if leftmost.text() != ".." || node.kind() != "assignment_expression" => {
            leftmost.parts().pop().filter(|last| last.kind() == "..")
        }
        "break_expression" | "return_expression" => {
            leftmost.parts().into_iter().rfind(|part| matches!(part.kind(), "break" | "return" | "label"))
        }
        "closure_expression" => leftmost.field("parameters").filter(|_| leftmost.text().ends_with('_')),
        _ => None,
    };
    Some(opener?.range().end)
}

fn starts_with_operand(kind: &str) -> bool {
    matches!(kind, "binary_expression" | "assignment_expression" | "compound_assignment_expr" | "type_cast_expression")
        || matches!(kind, "call_expression" | "field_expression" | "index_expression" | "try_expression")
}
