//! What the client can do, and what the server offers.

use tower_lsp_server::ls_types::*;

use super::positions::Encoding;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Abilities {
    pub encoding: Encoding,
    pub markdown: bool,
    pub related_information: bool,
    pub faded_diagnostics: bool,
    pub action_literals: bool,
    pub versioned_edits: bool,
    pub hint_refresh: bool,
    pub lens_refresh: bool,
    pub progress: bool,
    pub configuration: bool,
    pub file_watching: bool,
}

impl Abilities {
    pub(super) fn of(client: &ClientCapabilities) -> Self {
        let document = client.text_document.clone().unwrap_or_default();
        let workspace = client.workspace.clone().unwrap_or_default();
        let diagnostics = document.publish_diagnostics.unwrap_or_default();
        let encodings = client.general.iter().flat_map(|general| general.position_encodings.iter().flatten());
        let hover_formats = document.hover.and_then(|hover| hover.content_format).unwrap_or_default();
        let is = |flag: Option<bool>| flag == Some(true);
        Self {
            // The client's favourite is also what its other servers get, and some clients need them all alike.
            encoding: encodings.filter_map(Encoding::of).next().unwrap_or_default(),
            markdown: hover_formats.contains(&MarkupKind::Markdown),
            related_information: is(diagnostics.related_information),
            faded_diagnostics: diagnostics
                .tag_support
                .is_some_and(|it| it.value_set.contains(&DiagnosticTag::UNNECESSARY)),
            action_literals: document.code_action.is_some_and(|actions| actions.code_action_literal_support.is_some()),
            versioned_edits: is(workspace.workspace_edit.and_then(|edits| edits.document_changes)),
            hint_refresh: is(workspace.inlay_hint.and_then(|hints| hints.refresh_support)),
            lens_refresh: is(workspace.code_lens.and_then(|lenses| lenses.refresh_support)),
            progress: is(client.window.as_ref().and_then(|window| window.work_done_progress)),
            configuration: is(workspace.configuration),
            file_watching: is(workspace.did_change_watched_files.and_then(|watching| watching.dynamic_registration)),
        }
    }

    pub(super) fn offer(self) -> ServerCapabilities {
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(TextDocumentSyncSaveOptions::Supported(true)),
            ..Default::default()
        };
        let kinds = vec![CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR_REWRITE];
        let actions = CodeActionOptions { code_action_kinds: Some(kinds), ..Default::default() };
        let folders =
            WorkspaceFoldersServerCapabilities { supported: Some(true), change_notifications: Some(OneOf::Left(true)) };
        ServerCapabilities {
            position_encoding: Some(self.encoding.kind()),
            text_document_sync: Some(sync.into()),
            hover_provider: Some(true.into()),
            inlay_hint_provider: Some(OneOf::Left(true)),
            code_action_provider: self.action_literals.then(|| actions.into()),
            code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
            workspace: Some(WorkspaceServerCapabilities { workspace_folders: Some(folders), file_operations: None }),
            ..Default::default()
        }
    }
}

/// Asks to hear of changes to the files that can alter the facts about another.
pub(super) fn watched_files() -> Registration {
    let patterns =
        ["**/{invar.toml,compile_commands.json,compile_flags.txt,Cargo.toml,Cargo.lock}", "**/*.{h,c,inc,def,rs}"];
    let watchers = patterns.map(|pattern| FileSystemWatcher { glob_pattern: pattern.to_owned().into(), kind: None });
    Registration {
        id: "invar/files".into(),
        method: "workspace/didChangeWatchedFiles".into(),
        register_options: serde_json::to_value(DidChangeWatchedFilesRegistrationOptions { watchers: watchers.into() })
            .ok(),
    }
}
