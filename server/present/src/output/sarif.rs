//! SARIF 2.1.0, for code-scanning services.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::Path;

use invar_engine::Verdict;
use invar_ir::{CheckKind, Span};
use serde_json::{Value, json};

use super::{CheckedFile, Run, explain, is_remark, lines_of, relative_path};
use crate::present::{Cause, Check, Diagnostic, Lines, Severity};

const SCHEMA: &str = "https://json.schemastore.org/sarif-2.1.0.json";
const ROOT: &str = "%SRCROOT%";

pub fn write(out: &mut dyn Write, run: &Run) -> io::Result<()> {
    let failures = run.failures.iter().map(|failure| json!({ "level": "error", "message": message(failure) }));
    let notes = run.files.iter().flat_map(|file| {
        file.diagnostics.iter().filter(|each| is_remark(each)).map(|note| {
            let (text, mut locations) = (note.message.to_string(), vec![location(&file.path, &file.lines, note.span)]);
            let whole =
                |path: &String| json!({ "physicalLocation": { "artifactLocation": artifact(Path::new(path)) } });
            locations.extend(file.affected_files(&text).iter().skip(1).map(whole));
            json!({ "level": "note", "message": message(&text), "locations": locations })
        })
    });
    let document = json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": "invar",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": CheckKind::ALL.map(rule),
            } },
            "invocations": [{
                "executionSuccessful": run.failures.is_empty(),
                "toolExecutionNotifications": failures.chain(notes).collect::<Vec<_>>(),
            }],
            "originalUriBaseIds": { ROOT: { "description": { "text": "The folder in which invar was run." } } },
            "columnKind": "unicodeCodePoints",
            "results": run.files.iter().flat_map(results).collect::<Vec<_>>(),
        }],
    });
    writeln!(out, "{document:#}")
}

fn rule(kind: CheckKind) -> Value {
    let page = explain::page(kind);
    json!({
        "id": kind.name(),
        "shortDescription": { "text": page.summary },
        "fullDescription": { "text": page.description.replace('\n', " ") },
        "help": { "text": page.description, "markdown": page.markdown },
        "defaultConfiguration": { "enabled": kind != CheckKind::Wraparound, "level": "warning" },
    })
}

fn results(file: &CheckedFile) -> Vec<Value> {
    let mut occurrences = HashMap::new();
    let reported = file.diagnostics.iter().filter(|each| !is_remark(each)).map(|diagnostic| {
        let mut result = failed(file, diagnostic);
        if let Some(finding) = file.fingerprint(diagnostic) {
            let key = format!("{} {} {}", finding.function, finding.kind, finding.code);
            let hash = xxhash_rust::xxh3::xxh3_64(key.as_bytes());
            let occurrence = occurrences.entry(hash).and_modify(|count| *count += 1).or_insert(1);
            result["partialFingerprints"] = json!({ "invar/v1": format!("{hash:016x}:{occurrence}") });
        }
        result
    });
    reported.chain(file.quiet_checks().map(|check| quiet(file, check))).collect()
}

fn failed(file: &CheckedFile, diagnostic: &Diagnostic) -> Value {
    let related = diagnostic.related.iter().enumerate().map(|(id, related)| {
        let mut place = location(&related.path, &lines_of(related, &file.lines), related.span);
        place["id"] = id.into();
        place["message"] = message(&related.message.to_string());
        place
    });
    let mut result = json!({
        "ruleId": diagnostic.cause.code(),
        "level": match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Information | Severity::Hint => "note",
        },
        "message": message(&diagnostic.message.to_string()),
        "locations": [location(&file.path, &file.lines, diagnostic.span)],
        "relatedLocations": related.collect::<Vec<_>>(),
    });
    if let Cause::Check { verdict, function, .. } = &diagnostic.cause {
        result["locations"][0]["logicalLocations"] = json!([{ "name": **function, "kind": "function" }]);
        result["properties"] = json!({ "verdict": verdict.name() });
    }
    result
}

fn quiet(file: &CheckedFile, check: &Check) -> Value {
    json!({
        "ruleId": check.kind.name(),
        "kind": match check.verdict {
            Verdict::Proved => "pass",
            Verdict::Unreachable => "notApplicable",
            Verdict::Unknown => "open",
            Verdict::Possible | Verdict::Violated => "informational",
        },
        "level": "none",
        "message": message(&check.message.to_string()),
        "locations": [location(&file.path, &file.lines, check.span)],
        "properties": { "verdict": check.verdict.name() },
    })
}

/// Braces would be read as placeholders, and `](` as part of a link.
fn message(text: &str) -> Value {
    json!({ "text": text.replace('{', "{{").replace('}', "}}").replace("](", "] (") })
}

fn location(path: &Path, lines: &Lines, span: Span) -> Value {
    let (start, end) = (lines.position(span.start), lines.position(span.end));
    json!({ "physicalLocation": {
        "artifactLocation": artifact(path),
        "region": { "startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column },
    } })
}

fn artifact(path: &Path) -> Value {
    let (root, path) = (invar_syntax::absolute(Path::new(".")), invar_syntax::absolute(path));
    if path.starts_with(&root) {
        return json!({ "uri": percent_encoded(&relative_path(&root, &path)), "uriBaseId": ROOT });
    }
    let slashed = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    json!({ "uri": format!("file:///{}", percent_encoded(slashed.trim_start_matches('/')).replace("%3A", ":")) })
}

fn percent_encoded(path: &str) -> String {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte);
    path.bytes().map(|byte| if is_plain(byte) { char::from(byte).into() } else { format!("%{byte:02X}") }).collect()
}
