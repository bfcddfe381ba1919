//! What the server says unasked, sent in order from one task.

use std::collections::HashSet;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use tokio::sync::mpsc;
use tower_lsp_server::Client;
use tower_lsp_server::ls_types::notification::Notification;
use tower_lsp_server::ls_types::{Diagnostic, MessageType, Uri};

use super::convert;
use super::document::Id;
use crate::config::ConfigError;
use crate::present::{Counts, FunctionStatus, FunctionSummary};

const PANIC_NOTICE: &str = "invar ran into a bug of its own, so some code is not analysed. What to attach to a report is in \
    the server's log: \"invar: Show Log\" in VS Code, \":Invar log\" in Neovim, and elsewhere its standard error.";

pub(super) enum Outgoing {
    /// Dropped if the document has been closed by then.
    Results {
        document: Id,
        diagnostics: Vec<Diagnostic>,
        status: Status,
    },
    Opened(Id),
    Closed(Id, Uri),
    RefreshHints,
    RefreshLenses,
    SettingsError(ConfigError),
    SettingsMended(PathBuf),
    Panicked,
}

/// The notification `invar/status`, which follows a document's diagnostics.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Status {
    uri: Uri,
    version: i32,
    counts: Counts,
    functions: FunctionCounts,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct FunctionCounts {
    analyzed: usize,
    degraded: usize,
    skipped: usize,
}

impl Notification for Status {
    type Params = Self;
    const METHOD: &str = "invar/status";
}

impl Status {
    pub(super) fn new(uri: Uri, version: i32, summaries: &[FunctionSummary]) -> Self {
        let mut functions = FunctionCounts::default();
        for summary in summaries {
            *match summary.status {
                FunctionStatus::Analyzed => &mut functions.analyzed,
                FunctionStatus::Degraded(_) => &mut functions.degraded,
                FunctionStatus::Skipped(_) => &mut functions.skipped,
            } += 1;
        }
        Self { uri, version, counts: summaries.iter().map(|summary| summary.counts).sum(), functions }
    }
}

#[derive(Clone)]
pub(super) struct Outbox(mpsc::UnboundedSender<Outgoing>);

impl Outbox {
    pub(super) fn open(client: Client) -> Self {
        let (sender, mut receiver) = mpsc::unbounded_channel();
        tokio::spawn(async move {
            let mut courier = Courier { client, open: HashSet::new() };
            while let Some(message) = receiver.recv().await {
                courier.deliver(message).await;
            }
        });
        Self(sender)
    }

    pub(super) fn send(&self, message: Outgoing) {
        // It fails only while the server exits.
        _ = self.0.send(message);
    }
}

struct Courier {
    client: Client,
    open: HashSet<Id>,
}

impl Courier {
    async fn deliver(&mut self, message: Outgoing) {
        let client = self.client.clone();
        match message {
            Outgoing::Results { document, diagnostics, status } => {
                if self.open.contains(&document) {
                    client.publish_diagnostics(status.uri.clone(), diagnostics, Some(status.version)).await;
                    client.send_notification::<Status>(status).await;
                }
            }
            Outgoing::Opened(document) => _ = self.open.insert(document),
            Outgoing::Closed(document, uri) => {
                self.open.remove(&document);
                client.publish_diagnostics(uri, Vec::new(), None).await;
            }
            // Nothing waits for the client's answer, which may itself wait for ours.
            Outgoing::RefreshHints => _ = tokio::spawn(async move { client.inlay_hint_refresh().await }),
            Outgoing::RefreshLenses => _ = tokio::spawn(async move { client.code_lens_refresh().await }),
            Outgoing::Panicked => client.show_message(MessageType::ERROR, PANIC_NOTICE).await,
            Outgoing::SettingsError(error) => self.show(error).await,
            Outgoing::SettingsMended(path) => {
                if let Some(uri) = Uri::from_file_path(path) {
                    client.publish_diagnostics(uri, Vec::new(), None).await;
                }
            }
        }
    }

    async fn show(&self, error: ConfigError) {
        if let Some(uri) = error.path.as_ref().and_then(Uri::from_file_path) {
            self.client.publish_diagnostics(uri, vec![convert::settings_error(&error)], None).await;
        }
        self.client.show_message(MessageType::WARNING, format!("invar: {error}")).await;
    }
}
