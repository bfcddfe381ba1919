//! Connects the service to standard input and output.
//!
//! The library's own transport stops at the first malformed message, and may start handlers out of order.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use futures_util::{FutureExt, SinkExt, StreamExt};
use serde_json::Value;
use tokio::sync::mpsc;
use tower_lsp_server::jsonrpc::{Error, Id, Request, Response};
use tower_lsp_server::{ClientSocket, LspService};
use tower_service::Service;

use super::backend::Backend;
use super::framing;

/// After the input has ended, how long a client that no longer reads may hold up the exit.
const GRACE: Duration = Duration::from_secs(2);
const CLIENT_POLL: Duration = Duration::from_secs(1);

enum Incoming {
    Call(Request),
    Reply(Response),
    Malformed(Id, Error),
}

/// Runs until `exit` or the end of the input. Returns whether `shutdown` came first.
pub(super) async fn run(mut service: LspService<Backend>, socket: ClientSocket) -> bool {
    let (mut calls_to_client, mut replies_from_client) = socket.split();
    tokio::spawn(async move {
        while let Some(call) = calls_to_client.next().await {
            send(&call);
        }
    });
    let mut incoming = read_input();
    while let Some(message) = incoming.recv().await {
        match message {
            Incoming::Call(call) if call.method() == "exit" => break,
            Incoming::Call(call) => dispatch(&mut service, call),
            Incoming::Reply(reply) => _ = replies_from_client.send(reply).await,
            Incoming::Malformed(id, error) => send(&Response::from_error(id, error)),
        }
    }
    service.inner().was_shut_down()
}

/// Runs the handler up to its first wait before the next message is looked at, which keeps edits and requests in order.
fn dispatch(service: &mut LspService<Backend>, call: Request) {
    let id = call.id().cloned();
    let (method, start) = (call.method().to_owned(), Instant::now());
    let handler = service.call(call);
    let mut answer = Box::pin(async move {
        match (handler.await, id) {
            (Ok(Some(response)), _) => {
                send(&response);
                tracing::debug!(method, time = ?start.elapsed(), is_ok = response.is_ok(), "answered");
            }
            // The library ignores unknown `$/` requests, which the protocol allows only for notifications.
            (_, Some(id)) => send(&Response::from_error(id, Error::method_not_found())),
            (_, None) => {}
        }
    });
    if (&mut answer).now_or_never().is_none() {
        tokio::spawn(answer);
    }
}

fn send(message: &impl serde::Serialize) {
    if framing::write(&mut io::stdout().lock(), message).is_err() {
        // Nobody is listening any more.
        std::process::exit(1);
    }
}

fn read_input() -> mpsc::UnboundedReceiver<Incoming> {
    let (sender, receiver) = mpsc::unbounded_channel();
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(message) = framing::read(&mut input) {
            _ = sender.send(classify(message));
        }
        drop(sender);
        std::thread::sleep(GRACE);
        std::process::exit(1);
    });
    receiver
}

fn classify(message: Result<Value, String>) -> Incoming {
    let mut message = match message {
        Ok(message) => message,
        Err(problem) => {
            return Incoming::Malformed(Id::Null, Error { message: problem.into(), ..Error::parse_error() });
        }
    };
    let id = message.get("id").and_then(|id| serde_json::from_value(id.clone()).ok()).unwrap_or_default();
    if let Some(fields) =
        message.as_object_mut().filter(|fields| fields.get("method").is_some_and(|it| it == "shutdown"))
    {
        // Some clients send `{}`, which the library rejects.
        fields.remove("params");
    }
    let incoming = match message.get("method") {
        Some(_) => serde_json::from_value(message).map(Incoming::Call).map_err(|_| id),
        None => serde_json::from_value(message).map(Incoming::Reply).map_err(|_| Id::Null),
    };
    incoming.unwrap_or_else(|id| Incoming::Malformed(id, Error::invalid_request()))
}

/// Ends the server when its client's process has gone, even if a child of that process keeps the pipes open.
pub(super) fn exit_with(client: u32) {
    // A client in another container or on another machine was never visible from here.
    if is_running(client) {
        std::thread::spawn(move || {
            while is_running(client) {
                std::thread::sleep(CLIENT_POLL);
            }
            _ = writeln!(io::stderr(), "invar: the client has exited");
            std::process::exit(1);
        });
    }
}

#[cfg(unix)]
fn is_running(process: u32) -> bool {
    let Ok(process @ 1..) = libc::pid_t::try_from(process) else { return false };
    // SAFETY: signal 0 is not delivered; it only tests that the process exists.
    let status = unsafe { libc::kill(process, 0) };
    status == 0 || io::Error::last_os_error().raw_os_error() == Some(libc::EPERM)
}

/// Elsewhere the end of the input is the only sign.
#[cfg(not(unix))]
fn is_running(_: u32) -> bool {
    false
}
