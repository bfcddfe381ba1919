//! Tells the editor how far a long analysis or the loading of a project has come.

use std::time::Duration;

use invar_engine::Progress;
use tokio::runtime::Handle;
use tokio::sync::watch;
use tower_lsp_server::Client;
use tower_lsp_server::ls_types::ProgressToken;

/// Work that ends sooner is not worth a flicker in the status bar.
const PATIENCE: Duration = Duration::from_millis(400);
const REPORT_INTERVAL: Duration = Duration::from_millis(100);

/// The work counts as done when this is dropped.
pub(super) struct Reporter(watch::Sender<Progress>);

impl Reporter {
    pub(super) fn start(runtime: &Handle, client: Client, title: String) -> Self {
        let (sender, receiver) = watch::channel(Progress { done: 0, total: 0 });
        runtime.spawn(report(client, title, receiver));
        Self(sender)
    }

    pub(super) fn update(&self, progress: Progress) {
        self.0.send_replace(progress);
    }
}

async fn report(client: Client, title: String, latest: watch::Receiver<Progress>) {
    let is_running = || latest.has_changed().is_ok();
    tokio::time::sleep(PATIENCE).await;
    if !is_running() {
        return;
    }
    let token = ProgressToken::String(format!("invar/{}", client.next_request_id()));
    if client.create_work_done_progress(token.clone()).await.is_err() {
        return;
    }
    let bar = client.progress(token, title).with_percentage(0).begin().await;
    let mut shown = 0;
    while is_running() {
        let Progress { done, total } = *latest.borrow();
        // An edit may add work, but the protocol wants a percentage that only rises.
        let percentage = (done * 100).checked_div(total).unwrap_or(0).min(100) as u32;
        if percentage > shown {
            shown = percentage;
            bar.report(percentage).await;
        }
        tokio::time::sleep(REPORT_INTERVAL).await;
    }
    bar.finish().await;
}
