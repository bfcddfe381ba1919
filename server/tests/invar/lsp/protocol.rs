//! The life cycle, and clients that misbehave.

use super::*;

fn error_code(editor: &mut Editor, method: &str, params: Value) -> Value {
    let id = editor.client.send(method, params).unwrap();
    editor.client.response(id).unwrap()["error"]["code"].take()
}

#[test]
fn shutdown_then_exit_succeeds_even_in_the_middle_of_work() {
    let mut editor = Editor::new();
    editor.open("a.c", &long_program(2000));
    assert_eq!(editor.client.shut_down().unwrap().code(), Some(0));
}

#[test]
fn exit_without_shutdown_fails() {
    let mut editor = Editor::new();
    editor.notify("exit", Value::Null);
    assert_eq!(editor.client.wait_for_exit().unwrap().code(), Some(1));
}

#[test]
fn the_server_exits_when_its_input_ends_in_the_middle_of_a_message() {
    let mut editor = Editor::new();
    editor.client.write_bytes(b"Content-Length: 100\r\n\r\n{").unwrap();
    editor.client.close_input();
    assert_eq!(editor.client.wait_for_exit().unwrap().code(), Some(1));
}

#[test]
#[cfg(unix)]
fn the_server_exits_when_the_process_of_its_client_dies() {
    let mut stand_in = Command::new("sleep").arg("600").spawn().unwrap();
    let mut editor = Editor::with(|introduction| introduction["processId"] = stand_in.id().into());
    stand_in.kill().unwrap();
    stand_in.wait().unwrap();
    assert_eq!(editor.client.wait_for_exit().unwrap().code(), Some(1));
}

#[test]
fn requests_out_of_turn_get_the_errors_of_the_protocol() {
    let mut editor = Editor::uninitialized();
    let (position, introduction) = (editor.position("a.c", (0, 0)), Client::introduction(editor.folder.path()));
    assert_eq!(error_code(&mut editor, "textDocument/hover", position.clone()), -32002);
    editor.client.initialize(introduction.clone()).unwrap();
    assert_eq!(error_code(&mut editor, "initialize", introduction), -32600);
    assert_eq!(error_code(&mut editor, "no/such", json!({})), -32601);
    assert_eq!(error_code(&mut editor, "$/noSuch", json!({})), -32601);
    assert_eq!(error_code(&mut editor, "textDocument/hover", json!({"position": "here"})), -32602);
    assert_eq!(editor.request("shutdown", json!({})), Value::Null);
    assert_eq!(error_code(&mut editor, "textDocument/hover", position), -32600);
}

#[test]
fn malformed_messages_get_errors_and_the_server_carries_on() {
    let mut editor = Editor::new();
    editor.open("a.c", ONE_TOO_FAR);
    let deep = "[".repeat(100_000);
    let bodies: [(&[u8], i64); 7] = [
        (b"{not json", -32700),
        (b"", -32700),
        (b"\xff\xfe", -32700),
        (deep.as_bytes(), -32700),
        (b"[1, 2]", -32600),
        (br#"{"jsonrpc": "2.0"}"#, -32600),
        (br#"{"jsonrpc": "1.0", "id": "x", "method": "shutdown"}"#, -32600),
    ];
    for (body, code) in bodies {
        editor.client.write_frame(body).unwrap();
        assert_eq!(editor.client.wait_for(|message| message.get("error").is_some()).unwrap()["error"]["code"], code);
    }
    for stray in ["Content-Length: many\r\n\r\n{}", "Content-Length: 99999999999\r\n\r\n{}", "hello\r\n\r\n"] {
        editor.client.write_bytes(stray.as_bytes()).unwrap();
        assert_eq!(editor.labels("a.c"), ["i ∈ [0, 16]"]);
    }
}

#[test]
fn positions_outside_the_document_do_no_harm() {
    let mut editor = Editor::new();
    editor.open("a.c", ONE_TOO_FAR);
    assert_eq!(editor.hover("a.c", (u32::MAX, u32::MAX)), Value::Null);
    editor.edit("a.c", (900, 9), (800, 0), "int last(unsigned x) { return table[x & 31]; }\n");
    editor.edit("a.c", (0, 999), (0, 999), " // the end of the line");
    assert_eq!(editor.findings("a.c"), [finding(4, "index"), finding(7, "index")]);
}

#[test]
fn a_closed_document_has_no_diagnostics_and_no_answers() {
    let mut editor = Editor::new();
    editor.open("a.c", ONE_TOO_FAR);
    assert_eq!(editor.findings("a.c"), [finding(4, "index")]);
    editor.close("a.c");
    assert_eq!(editor.wait_for("textDocument/publishDiagnostics")["diagnostics"], json!([]));
    editor.edit("a.c", (0, 0), (0, 0), " ");
    assert_eq!((editor.hover("a.c", (4, 14)), editor.labels("a.c")), (Value::Null, vec![]));
    editor.open("a.c", ONE_TOO_FAR);
    assert_eq!(editor.findings("a.c"), [finding(4, "index")]);
}

#[test]
fn a_burst_of_requests_is_answered_in_full() {
    let mut editor = Editor::new();
    editor.open("a.c", ONE_TOO_FAR);
    let position = editor.position("a.c", (4, 14));
    let ids: Vec<_> = (0..1000).map(|_| editor.client.send("textDocument/hover", position.clone()).unwrap()).collect();
    for id in ids {
        assert!(text(&editor.client.response(id).unwrap()["result"]["contents"]["value"]).contains("i ∈ [0, 16]"));
    }
}

#[test]
fn a_burst_of_edits_is_applied_in_order_and_never_answered_from_older_text() {
    let mut editor = Editor::new();
    editor.open("a.c", ONE_TOO_FAR);
    let whole = json!({"textDocument": editor.document("a.c"), "range": range((0, 0), (99, 0))});
    let mut asked = Vec::new();
    for limit in 17..100 {
        editor.edit("a.c", (3, 25), (3, 27), &limit.to_string());
        asked.push((limit, editor.client.send("textDocument/inlayHint", whole.clone()).unwrap()));
    }
    for (limit, id) in asked {
        let label = text(&editor.client.response(id).unwrap()["result"][0]["label"]);
        assert!((limit..100).any(|later| label == format!("i ∈ [0, {later}]")), "{label} after {limit}");
    }
    assert!(text(&editor.diagnostics("a.c")[0]["message"]).contains("can be 99"));
}

#[test]
fn a_request_can_be_cancelled() {
    let mut editor = Editor::new();
    editor.open("a.c", &long_program(5000));
    let params = json!({"textDocument": editor.document("a.c"), "range": range((0, 0), (1_000_000, 0))});
    let id = editor.client.send("textDocument/inlayHint", params).unwrap();
    editor.notify("$/cancelRequest", json!({"id": id}));
    assert_eq!(editor.client.response(id).unwrap()["error"]["code"], -32800);
}

#[test]
fn a_long_analysis_reports_progress_and_holds_up_no_request() {
    // In one project, no diagnostics would be final before the long file is lowered.
    let mut editor = Editor::with(|introduction| introduction["initializationOptions"] = json!({"isolated": true}));
    editor.open("long.c", &long_program(20_000));
    editor.open("a.c", ONE_TOO_FAR);
    assert_eq!(editor.findings("a.c"), [finding(4, "index")]);
    let token = editor.wait_for("window/workDoneProgress/create")["token"].take();
    let begin = editor.wait_for("$/progress");
    assert_eq!((&begin["token"], &begin["value"]["title"]), (&token, &json!("Analysing long.c")));
    assert!(!editor.client.hints(&editor.uri("long.c"), 0..6).unwrap().is_empty());
    assert!(!editor.client.unread.iter().any(|message| message["params"]["uri"] == editor.uri("long.c")));
    editor.close("long.c");
    editor.client.wait_for(|message| message["params"]["value"]["kind"] == "end").unwrap();
}

#[test]
fn a_client_without_capabilities_gets_plain_text_and_no_requests() {
    let mut editor = Editor::with(|introduction| *introduction = json!({"capabilities": {}}));
    editor.open("a.c", ONE_TOO_FAR);
    assert_eq!(editor.diagnostics("a.c")[0].get("relatedInformation"), None);
    assert_eq!(editor.hover("a.c", (4, 14))["contents"]["kind"], "plaintext");
    assert_eq!(editor.capabilities["positionEncoding"], "utf-16");
    assert!(editor.client.unread.iter().all(|message| message.get("id").is_none()));
}
