//! From the presentation model to the protocol's types.

use std::path::{Path, PathBuf};

use invar_ir::Span;
use tower_lsp_server::ls_types::*;

use super::capabilities::Abilities;
use super::positions::Buffer;
use crate::config::ConfigError;
use crate::present::{self, FunctionSummary, Severity};

const SOURCE: &str = "invar";

/// One version of one document, for one client.
pub(super) struct Converter<'a> {
    pub uri: &'a Uri,
    pub path: &'a Path,
    pub version: i32,
    pub buffer: &'a Buffer,
    pub client: Abilities,
}

impl Converter<'_> {
    pub(super) fn hint(&self, hint: &present::Hint) -> InlayHint {
        let items: Vec<_> = hint.tooltip.iter().map(|fact| format!("- {}", present::code_span(fact))).collect();
        let tooltip = match self.client.markdown {
            true => MarkupContent { kind: MarkupKind::Markdown, value: items.join("\n") },
            false => MarkupContent { kind: MarkupKind::PlainText, value: hint.tooltip.join("\n") },
        };
        InlayHint {
            position: self.buffer.position(hint.offset),
            label: hint.label.clone().into(),
            kind: None,
            text_edits: None,
            tooltip: (!items.is_empty()).then(|| tooltip.into()),
            padding_left: Some(true),
            padding_right: None,
            data: None,
        }
    }

    pub(super) fn hover(&self, hover: &present::Hover) -> Hover {
        let content = match self.client.markdown {
            true => MarkupContent { kind: MarkupKind::Markdown, value: hover.markdown() },
            false => MarkupContent { kind: MarkupKind::PlainText, value: hover.plain_text() },
        };
        Hover { contents: HoverContents::Markup(content), range: Some(self.buffer.range(hover.span)) }
    }

    pub(super) fn diagnostic(&self, diagnostic: &present::Diagnostic) -> Diagnostic {
        let related: Vec<_> = diagnostic.related.iter().filter_map(|related| self.related(related)).collect();
        Diagnostic {
            range: self.buffer.range(diagnostic.span),
            severity: Some(match diagnostic.severity {
                Severity::Hint => DiagnosticSeverity::HINT,
                Severity::Information => DiagnosticSeverity::INFORMATION,
                Severity::Warning => DiagnosticSeverity::WARNING,
                Severity::Error => DiagnosticSeverity::ERROR,
            }),
            code: Some(NumberOrString::String(diagnostic.cause.code().into())),
            source: Some(SOURCE.into()),
            message: diagnostic.message.to_string(),
            related_information: (self.client.related_information && !related.is_empty()).then_some(related),
            ..Default::default()
        }
    }

    fn related(&self, related: &present::Related) -> Option<DiagnosticRelatedInformation> {
        let location = if *related.path == *self.path {
            Location::new(self.uri.clone(), self.buffer.range(related.span))
        } else {
            let range = Buffer::new(&related.text, self.client.encoding).range(related.span);
            Location::new(Uri::from_file_path(crate::files::absolute(&related.path))?, range)
        };
        Some(DiagnosticRelatedInformation { location, message: related.message.to_string() })
    }

    pub(super) fn faded(&self, span: Span) -> Diagnostic {
        Diagnostic {
            range: self.buffer.range(span),
            severity: Some(DiagnosticSeverity::HINT),
            code: Some(NumberOrString::String("unreachable".into())),
            source: Some(SOURCE.into()),
            message: "no execution gets here".into(),
            tags: self.client.faded_diagnostics.then(|| vec![DiagnosticTag::UNNECESSARY]),
            ..Default::default()
        }
    }

    pub(super) fn action(&self, action: &present::Action) -> CodeAction {
        let insert = |(offset, text): &(u32, String)| {
            TextEdit::new(self.buffer.range(Span::new(*offset, *offset)), text.clone())
        };
        let edits = action.insertions.iter().map(insert);
        let edit = if self.client.versioned_edits {
            let text_document = OptionalVersionedTextDocumentIdentifier::new(self.uri.clone(), self.version);
            let changes = vec![TextDocumentEdit { text_document, edits: edits.map(OneOf::Left).collect() }];
            WorkspaceEdit { document_changes: Some(DocumentChanges::Edits(changes)), ..Default::default() }
        } else {
            WorkspaceEdit::new([(self.uri.clone(), edits.collect())].into())
        };
        CodeAction {
            title: action.title.clone(),
            kind: Some(if action.fixes.is_some() {
                CodeActionKind::QUICKFIX
            } else {
                CodeActionKind::REFACTOR_REWRITE
            }),
            diagnostics: action.fixes.as_ref().map(|fixed| vec![self.diagnostic(fixed)]),
            edit: Some(edit),
            ..Default::default()
        }
    }

    pub(super) fn lens(&self, function: &FunctionSummary) -> CodeLens {
        let title = match function.status.reason() {
            Some(reason) => format!("{} ({}: {reason})", function.counts, function.status.name()),
            None => function.counts.to_string(),
        };
        let start = function.extent.start;
        let command = Command::new(title, String::new(), None);
        CodeLens { range: self.buffer.range(Span::new(start, start)), command: Some(command), data: None }
    }
}

/// `None` for a document that is not a file.
pub(super) fn file_path(uri: &Uri) -> Option<PathBuf> {
    uri.scheme().as_str().eq_ignore_ascii_case("file").then(|| uri.to_file_path()).flatten().map(Into::into)
}

/// Marks the rest of the line where a settings file goes wrong.
pub(super) fn settings_error(error: &ConfigError) -> Diagnostic {
    let line = error.line.saturating_sub(1);
    Diagnostic {
        range: Range::new(Position::new(line, error.column.saturating_sub(1)), Position::new(line + 1, 0)),
        severity: Some(DiagnosticSeverity::ERROR),
        code: Some(NumberOrString::String("settings".into())),
        source: Some(SOURCE.into()),
        message: error.message.clone(),
        ..Default::default()
    }
}
