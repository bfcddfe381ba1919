//! A language client that drives a real server, ours or another, over its standard input and output.

use std::collections::{HashMap, VecDeque};
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::Result;

/// Only there to turn a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(180);

pub struct Client {
    server: Child,
    input: Option<ChildStdin>,
    messages: Receiver<Value>,
    /// What has arrived and has not been asked for yet, oldest first.
    pub unread: VecDeque<Value>,
    /// The answer to `workspace/configuration`.
    pub configuration: Value,
    /// The answers for the scopes that have their own, by address.
    scoped_configurations: HashMap<String, Value>,
    next_id: u64,
}

impl Client {
    pub fn spawn(command: &mut Command) -> Result<Self> {
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let mut output = BufReader::new(server.stdout.take().ok_or("the server has no output")?);
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it)));
        Ok(Self {
            input: server.stdin.take(),
            server,
            messages,
            unread: VecDeque::new(),
            configuration: Value::Null,
            scoped_configurations: HashMap::new(),
            next_id: 0,
        })
    }

    /// The parameters of `initialize` for a client that can do all that a modern editor can.
    pub fn introduction(root: &Path) -> Value {
        json!({
            "processId": std::process::id(),
            "rootUri": uri(root),
            "capabilities": {
                "textDocument": {
                    "hover": {"contentFormat": ["markdown"]},
                    "inlayHint": {},
                    "publishDiagnostics": {"relatedInformation": true, "versionSupport": true, "tagSupport": {"valueSet": [1]}},
                    "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix", "refactor"]}}},
                },
                "workspace": {
                    "configuration": true,
                    "inlayHint": {"refreshSupport": true},
                    "codeLens": {"refreshSupport": true},
                    "workspaceEdit": {"documentChanges": true},
                    "didChangeWatchedFiles": {"dynamicRegistration": true},
                },
                "window": {"workDoneProgress": true},
            },
        })
    }

    /// Returns the server's capabilities.
    pub fn initialize(&mut self, introduction: Value) -> Result<Value> {
        let mut result = self.request("initialize", introduction)?;
        self.notify("initialized", json!({}))?;
        Ok(result["capabilities"].take())
    }

    pub fn process_id(&self) -> u32 {
        self.server.id()
    }

    pub fn write_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        Ok(self.input.as_mut().ok_or("the server's input is closed")?.write_all(bytes)?)
    }

    pub fn write_frame(&mut self, body: &[u8]) -> Result<()> {
        self.write_bytes(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat())
    }

    fn write(&mut self, mut message: Value) -> Result<()> {
        if let Some(fields) = message.as_object_mut() {
            fields.retain(|key, value| key != "params" || !value.is_null());
            fields.insert("jsonrpc".into(), "2.0".into());
        }
        self.write_frame(&serde_json::to_vec(&message)?)
    }

    pub fn notify(&mut self, method: &str, params: Value) -> Result<()> {
        self.write(json!({"method": method, "params": params}))
    }

    /// Sends a request without waiting, and returns its id.
    pub fn send(&mut self, method: &str, params: Value) -> Result<u64> {
        self.next_id += 1;
        self.write(json!({"id": self.next_id, "method": method, "params": params}))?;
        Ok(self.next_id)
    }

    /// The whole response, be it a result or an error.
    pub fn response(&mut self, id: u64) -> Result<Value> {
        self.wait_for(|message| message["id"] == id && message.get("method").is_none())
    }

    pub fn request(&mut self, method: &str, params: Value) -> Result<Value> {
        let id = self.send(method, params)?;
        let mut response = self.response(id)?;
        match response.get("error") {
            Some(error) => Err(format!("{method} failed: {error}").into()),
            None => Ok(response["result"].take()),
        }
    }

    /// Takes the oldest message that is `wanted`. The server's own requests are answered as they arrive.
    pub fn wait_for(&mut self, wanted: impl Fn(&Value) -> bool) -> Result<Value> {
        if let Some(message) = self.unread.iter().position(&wanted).and_then(|index| self.unread.remove(index)) {
            return Ok(message);
        }
        loop {
            let message =
                self.messages.recv_timeout(PATIENCE).map_err(|error| format!("no message from the server: {error}"))?;
            if let (Some(id), Some(method)) = (message.get("id"), message.get("method")) {
                let items = message["params"]["items"].as_array().filter(|_| method == "workspace/configuration");
                let result: Option<Vec<_>> = items.map(|items| items.iter().map(|it| self.section(it)).collect());
                self.write(json!({"id": id, "result": result}))?;
            }
            if wanted(&message) {
                return Ok(message);
            }
            self.unread.push_back(message);
        }
    }

    /// Sets the answer to `workspace/configuration` for one folder.
    pub fn configure_scope(&mut self, uri: &str, section: Value) {
        self.scoped_configurations.insert(uri.into(), section);
    }

    fn section(&self, item: &Value) -> &Value {
        item["scopeUri"].as_str().and_then(|uri| self.scoped_configurations.get(uri)).unwrap_or(&self.configuration)
    }

    pub fn open(&mut self, uri: &str, language: &str, text: &str) -> Result<()> {
        let document = json!({"uri": uri, "languageId": language, "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}))
    }

    /// Replaces `range`, or the whole text if that is null.
    pub fn change(&mut self, uri: &str, version: i64, range: Value, text: &str) -> Result<()> {
        let change = if range.is_null() { json!({"text": text}) } else { json!({"range": range, "text": text}) };
        let document = json!({"uri": uri, "version": version});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": [change]}))
    }

    /// The hints of these lines, which count from 0.
    pub fn hints(&mut self, uri: &str, lines: std::ops::Range<u32>) -> Result<Vec<Value>> {
        let params = json!({"textDocument": {"uri": uri}, "range": range((lines.start, 0), (lines.end, 0))});
        Ok(serde_json::from_value::<Option<_>>(self.request("textDocument/inlayHint", params)?)?.unwrap_or_default())
    }

    /// Waits for the next diagnostics of this version.
    pub fn diagnostics(&mut self, uri: &str, version: i64) -> Result<Vec<Value>> {
        let mut message = self.wait_for(|message| {
            let params = &message["params"];
            message["method"] == "textDocument/publishDiagnostics"
                && params["uri"] == uri
                && params["version"] == version
        })?;
        Ok(serde_json::from_value(message["params"]["diagnostics"].take())?)
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    pub fn wait_for_exit(&mut self) -> Result<ExitStatus> {
        let deadline = Instant::now() + PATIENCE;
        while Instant::now() < deadline {
            if let Some(status) = self.server.try_wait()? {
                return Ok(status);
            }
            std::thread::sleep(Duration::from_millis(5));
        }
        Err("the server does not exit".into())
    }

    pub fn shut_down(mut self) -> Result<ExitStatus> {
        self.request("shutdown", Value::Null)?;
        self.notify("exit", Value::Null)?;
        self.wait_for_exit()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut length = 0;
    for line in output.by_ref().lines() {
        match line.ok()?.split_once(": ") {
            Some(("Content-Length", digits)) => length = digits.parse().ok()?,
            Some(_) => {}
            None => break,
        }
    }
    let mut body = vec![0; length];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

/// The `file:` address of an absolute path.
pub fn uri(path: &Path) -> String {
    let escape = |&byte: &u8| match byte {
        b'/' | b'-' | b'.' | b'_' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    format!("file://{}", path.as_os_str().as_encoded_bytes().iter().map(escape).collect::<String>())
}

/// From lines and characters, which count from 0.
pub fn range(start: (u32, u32), end: (u32, u32)) -> Value {
    json!({"start": {"line": start.0, "character": start.1}, "end": {"line": end.0, "character": end.1}})
}
