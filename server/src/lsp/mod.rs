//! The language server.
//!
//! One thread handles the protocol (`backend`) and records each event in the order of arrival (`schedule`). A fixed
//! `pool` of threads does the rest (`session`): it answers requests, loads projects and publishes diagnostics. All
//! documents of a project share its graph.

mod backend;
mod capabilities;
mod convert;
mod disk;
mod document;
mod framing;
mod memory;
mod outbox;
mod pool;
mod positions;
mod progress;
mod schedule;
mod session;
mod settings;
mod transport;

use std::process::ExitCode;

use tower_lsp_server::LspService;

/// For each thread that lowers or analyses. Only the pages that are touched take memory.
const STACK_BYTES: usize = 64 << 20;

/// Serves one client on standard input and output. It succeeds if the client asked for a shutdown first.
pub fn serve() -> ExitCode {
    // Front ends lower functions on this pool. If it cannot be built, they report that when they use it.
    _ = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build_global();
    let runtime = match tokio::runtime::Builder::new_current_thread().enable_time().build() {
        Ok(runtime) => runtime,
        Err(error) => {
            eprintln!("invar: cannot start the server: {error}");
            return ExitCode::FAILURE;
        }
    };
    let was_shut_down = runtime.block_on(async {
        let (service, socket) = LspService::new(backend::Backend::new);
        transport::run(service, socket).await
    });
    if was_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
