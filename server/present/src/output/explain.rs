//! What each check means. `invar explain`, docs/checks.md and SARIF's rules all come from the pages in checks/.

use std::io::{self, Write};

use invar_ir::CheckKind;

/// A page has a one-line summary, a paragraph, and then examples.
pub(super) struct Page {
    pub summary: &'static str,
    pub description: &'static str,
    pub markdown: &'static str,
}

pub(super) fn page(kind: CheckKind) -> Page {
    let markdown = match kind {
        CheckKind::Index => include_str!("checks/index.md"),
        CheckKind::Null => include_str!("checks/null.md"),
        CheckKind::Division => include_str!("checks/division.md"),
        CheckKind::Overflow => include_str!("checks/overflow.md"),
        CheckKind::Shift => include_str!("checks/shift.md"),
        CheckKind::Conversion => include_str!("checks/conversion.md"),
        CheckKind::Wraparound => include_str!("checks/wraparound.md"),
        CheckKind::Assertion => include_str!("checks/assertion.md"),
        CheckKind::Precondition => include_str!("checks/precondition.md"),
        CheckKind::Uninitialized => include_str!("checks/uninitialized.md"),
        CheckKind::Lifetime => include_str!("checks/lifetime.md"),
        CheckKind::Resource => include_str!("checks/resource.md"),
    };
    let mut paragraphs = markdown.split("\n\n");
    Page {
        summary: paragraphs.next().unwrap_or_default(),
        description: paragraphs.next().unwrap_or_default(),
        markdown,
    }
}

pub fn write_list(out: &mut dyn Write) -> io::Result<()> {
    CheckKind::ALL.into_iter().try_for_each(|kind| writeln!(out, "{:<14} {}", kind.name(), page(kind).summary))
}

/// Code is indented instead of fenced.
pub fn write_one(out: &mut dyn Write, kind: CheckKind) -> io::Result<()> {
    write!(out, "{}: ", kind.name())?;
    let mut in_code = false;
    for line in page(kind).markdown.lines() {
        match line.starts_with("```") {
            true => in_code = !in_code,
            false => writeln!(out, "{}{line}", if in_code && !line.is_empty() { "    " } else { "" })?,
        }
    }
    writeln!(out, "\nTo accept one finding, end its line with `// invar: ignore[{}]`.", kind.name())
}

pub fn manual() -> String {
    let rows = CheckKind::ALL.map(|kind| format!("| [`{0}`](#{0}) | {1} |\n", kind.name(), page(kind).summary));
    let sections = CheckKind::ALL.map(|kind| format!("\n## {}\n\n{}", kind.name(), page(kind).markdown));
    format!(
        "{}\n| Check | Fails when |\n|---|---|\n{}{}",
        include_str!("checks/preface.md"),
        rows.concat(),
        sections.concat()
    )
}
