//! Mends what tree-sitter-rust groups wrongly, without an error. It reads `0..*n` as `(0..) * n`, `break (x)` as a
//! call of `break`, `return x = 1` as `(return x) = 1`, and `|| _ = x` as `(|| _) = x`.

use super::builder::{Builder, MAX_DEPTH};
use super::{ExprId, ExprKind};
use crate::text::{Composer, Mark, Syntax};

impl Builder<'_, '_> {
    /// `None`, with nothing done, if the expression is grouped rightly.
    pub(super) fn regrouped(&mut self, node: Syntax) -> Option<ExprKind> {
        let (head, cut) = missed_operand(node)?;
        Some(match head.kind() {
            "range_expression" => {
                let start = head.first().map(|start| self.expression(start));
                ExprKind::Range { start, end: Some(self.reread(node, cut, cut)), inclusive: false }
            }
            "break_expression" => {
                ExprKind::Break { target: self.jump_target(head)?, value: Some(self.reread(node, cut, cut)) }
            }
            "return_expression" => ExprKind::Return(Some(self.reread(node, cut, cut))),
            _ => ExprKind::Consume(vec![self.reread(node, node.range().start, cut)]),
        })
    }

    /// Reads `node` from `start` on, with parentheses around what follows `cut`.
    fn reread(&mut self, node: Syntax, start: usize, cut: usize) -> ExprId {
        let mut composer = Composer::new();
        composer.copy(node.source, start..cut);
        composer.write("(", Mark::USER);
        composer.copy(node.source, cut..node.range().end);
        composer.write(")", Mark::USER);
        let source = self.parse(composer, node);
        self.required(source.as_ref().and_then(Syntax::expansion).and_then(Syntax::first), node)
    }
}

/// The leftmost part of `node` if it should have taken all the rest as its operand, and where that starts.
fn missed_operand(node: Syntax) -> Option<(Syntax, usize)> {
    let mut head = node;
    // What lies deeper is not read in any case.
    for _ in 0..2 * MAX_DEPTH {
        if !starts_with_operand(head.kind()) {
            break;
        }
        head = head.leftmost()?;
    }
    let opener = match head.kind() {
        _ if head.range() == node.range() => None,
        "range_expression" if !node.text().starts_with("..=") => head.parts().pop().filter(|last| last.kind() == ".."),
        "break_expression" | "return_expression" => {
            head.parts().into_iter().rfind(|part| matches!(part.kind(), "break" | "return" | "label"))
        }
        "closure_expression" => head.field("parameters").filter(|_| head.text().ends_with('_')),
        _ => None,
    };
    Some((head, opener?.range().end))
}

fn starts_with_operand(kind: &str) -> bool {
    matches!(kind, "binary_expression" | "assignment_expression" | "compound_assignment_expr" | "type_cast_expression")
        || matches!(kind, "call_expression" | "field_expression" | "index_expression" | "try_expression")
}
