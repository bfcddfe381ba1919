//! The language server.
//!
//! One thread handles the protocol and applies edits in the order in which they arrive. Each open
//! document has a thread of its own for its analysis, so a large file delays no other.

mod backend;
mod capabilities;
mod convert;
mod framing;
mod outbox;
mod positions;
mod progress;
mod settings;
mod transport;
mod worker;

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
