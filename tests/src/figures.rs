//! Tables of measurements, printed and kept in the documentation.

use std::fmt::Write;

use crate::{Result, read, repository};

#[derive(clap::Args, Clone, Copy)]
pub struct Figures {
    /// Also put the figures into their page under docs/
    #[arg(long)]
    pub write: bool,
}

impl Figures {
    /// In the page, `markdown` stands between `<!-- section -->` and `<!-- /section -->`.
    pub fn publish(self, page: &str, section: &str, markdown: &str) -> Result<()> {
        println!("{markdown}");
        if self.write {
            let path = repository().join("docs").join(page);
            let updated = replaced(&read(&path)?, section, markdown);
            std::fs::write(&path, updated.ok_or_else(|| format!("docs/{page} has no section `{section}`"))?)?;
        }
        Ok(())
    }
}

fn replaced(page: &str, section: &str, markdown: &str) -> Option<String> {
    let (open, close) = (format!("<!-- {section} -->"), format!("<!-- /{section} -->"));
    let (before, rest) = page.split_once(&open)?;
    Some(format!("{before}{open}\n\n{}\n\n{close}{}", markdown.trim_end(), rest.split_once(&close)?.1))
}

/// A Markdown table that also lines up in a terminal. All columns but the first are set to the right.
pub fn table(heading: &[&str], rows: &[Vec<String>]) -> String {
    let heading: Vec<_> = heading.iter().map(|each| each.to_string()).collect();
    let width = |column: usize| rows.iter().chain([&heading]).map(|row| row[column].chars().count().max(3)).max();
    let widths: Vec<_> = (0..heading.len()).filter_map(width).collect();
    let rule =
        widths.iter().enumerate().map(|(column, width)| "-".repeat(width - 1) + if column == 0 { "-" } else { ":" });
    let mut text = String::new();
    for row in [&heading, &rule.collect()].into_iter().chain(rows) {
        for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
            _ = if column == 0 { write!(text, "| {cell:width$} |") } else { write!(text, " {cell:>width$} |") };
        }
        text.push('\n');
    }
    text
}

/// Rounded down, so that 100% means all.
pub fn percent(part: usize, whole: usize) -> String {
    (part * 1000).checked_div(whole).map_or("–".into(), |tenths| format!("{}.{}%", tenths / 10, tenths % 10))
}

pub fn grouped(number: usize) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", grouped(number / 1000), number % 1000) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_named_section_is_replaced() {
        let page = "a\n<!-- x -->old<!-- /x -->\n<!-- y -->old<!-- /y -->\n";
        assert_eq!(
            replaced(page, "x", "new\n").unwrap(),
            "a\n<!-- x -->\n\nnew\n\n<!-- /x -->\n<!-- y -->old<!-- /y -->\n"
        );
        assert_eq!(replaced(page, "z", "new"), None);
    }
}
