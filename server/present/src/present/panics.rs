//! Whether a Rust function can panic: the verdict, the sites behind it, and the comment `// invar: no-panic`.

use std::collections::BTreeSet;

use invar_engine::{Place, RiskEnd, RiskPath, Verdict};
use invar_ir::{CheckKind, Role, Span, Symbol, short_name};

use super::diagnostics::{is_suppressed, line_above};
use super::lines::{line_number, readable_line, slice};
use super::source_text::{abridged, split_comment};
use super::subject::Subject;
use super::text::{code, printable};
use super::{Cause, Diagnostic, Language, PanicSite, PanicVerdict, Panics, Related, Section, Severity, Text, View};

/// The most sites that are listed for one function.
const SITE_LIMIT: usize = 12;
/// A hover names this many calls of a longer path, half from each end.
const CALL_LIMIT: usize = 4;
/// A diagnostic links to this many sites.
const LINK_LIMIT: usize = 4;
/// How many lines of comments and attributes may stand between the directive and its function.
const PREAMBLE_LIMIT: usize = 200;
const QUOTATION_LIMIT: usize = 48;

/// The verdict alone, which costs less than the sites.
pub(super) fn verdict(subject: &Subject, view: &mut View) -> PanicVerdict {
    verdict_of(subject, view.risks(subject, 1).as_deref())
}

fn verdict_of(subject: &Subject, paths: Option<&[RiskPath]>) -> PanicVerdict {
    let owner = |path: &RiskPath| match path.end {
        RiskEnd::Delegated(site) => words(&subject.site(site)?.role),
        _ => None,
    };
    match paths.and_then(|paths| paths.iter().map(owner).collect::<Option<BTreeSet<Symbol>>>()) {
        Some(owners) if owners.is_empty() => PanicVerdict::Never,
        Some(owners) => {
            // One site may name several.
            let names: BTreeSet<&str> = owners.iter().flat_map(|names| names.split(' ')).collect();
            PanicVerdict::Unless(names.into_iter().map(Symbol::from).collect())
        }
        None => PanicVerdict::Possible,
    }
}

fn words(role: &Role) -> Option<Symbol> {
    if let Role::Read { name } = role { Some(name.clone()) } else { None }
}

/// `None` for a language without panics.
pub(super) fn of_function(subject: &Subject, view: &mut View) -> Option<Panics> {
    (subject.spelling.language == Language::Rust).then_some(())?;
    let paths = view.risks(subject, 4 * SITE_LIMIT);
    let verdict = verdict_of(subject, paths.as_deref());
    let mut sites: Vec<PanicSite> = paths.iter().flatten().filter_map(|path| site(subject, view, path)).collect();
    // The function's own checks come first, and what its callers supply last.
    sites.sort_by_key(|site| (site.is_delegated, site.check.is_none(), site.calls.len()));
    let mut seen = BTreeSet::new();
    sites.retain(|site| seen.insert((site.place.path.clone(), site.place.span)));
    let has_more = sites.len() > SITE_LIMIT;
    sites.truncate(SITE_LIMIT);
    Some(Panics { name_span: subject.name_span(), verdict, sites, has_more })
}

fn site(subject: &Subject, view: &View, path: &RiskPath) -> Option<PanicSite> {
    let (last, calls) = path.steps.split_last()?;
    let locate = |step: &invar_engine::RiskStep| {
        let place = Place { function: Some(step.name.clone()), site: step.site };
        view.locate(step.function, &place)
    };
    let (mut place, role) = locate(last)?;
    let quotation = code(&abridged(slice(&place.text, place.span), QUOTATION_LIMIT, subject.spelling.ellipsis()));
    let said = words(&role).unwrap_or_default();
    let predicate = match path.end {
        RiskEnd::Check(CheckKind::Index) => "may be out of range".into(),
        RiskEnd::Check(CheckKind::Overflow) => "may overflow".into(),
        RiskEnd::Check(CheckKind::Division) => "may divide by zero".into(),
        RiskEnd::Check(CheckKind::Shift) => "may shift too far".into(),
        RiskEnd::Check(_) if matches!(role, Role::Operation { subject: Some(_), container: None }) => {
            "is asserted, and may be false".into()
        }
        RiskEnd::Check(_) => "may panic".into(),
        RiskEnd::Unfollowed => printable(&said),
        RiskEnd::UnknownCallee => "calls a function that is not analysed".into(),
        RiskEnd::Supplied => format!("runs the code of {}, which is not followed", listed(said.split(' '))),
        RiskEnd::Delegated(_) => format!("runs the code of {}", listed(said.split(' '))),
    };
    place.message = Text::new(format!("{quotation} {predicate}"));
    let call = |(step, next): (&invar_engine::RiskStep, &invar_engine::RiskStep)| {
        let callee = short_name(&next.name);
        let message = Text::new(format!("{} is called here", code(callee)));
        Some((callee.into(), Related { message, ..locate(step)?.0 }))
    };
    Some(PanicSite {
        check: if let RiskEnd::Check(kind) = path.end { Some(kind) } else { None },
        is_delegated: matches!(path.end, RiskEnd::Delegated(_)),
        function: short_name(&last.name).into(),
        calls: calls.iter().zip(&path.steps[1..]).map(call).collect::<Option<_>>()?,
        place,
    })
}

fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    names.map(code).collect::<Vec<_>>().join(" or ")
}

/// What a hint says, if it has anything to say.
pub(super) fn label(verdict: &PanicVerdict, room: usize) -> Option<String> {
    match verdict {
        PanicVerdict::Never => Some("cannot panic".into()),
        PanicVerdict::Unless(owners) => {
            let owners: Vec<_> = owners.iter().map(|name| format!("{}'s", printable(name))).collect();
            let label = format!("cannot panic, unless {} code does", owners.join(" or "));
            Some(if label.chars().count() <= room { label } else { "cannot panic, unless generic code does".into() })
        }
        PanicVerdict::Possible => None,
    }
}

/// The part of a function's hover.
pub(super) fn section(subject: &Subject, view: &mut View) -> Option<Section> {
    let panics = of_function(subject, view)?;
    let heading = match &panics.verdict {
        PanicVerdict::Never => "Cannot panic.".into(),
        PanicVerdict::Unless(owners) => {
            format!("Cannot panic, unless the code of {} does", listed(owners.iter().map(|name| &**name)))
        }
        PanicVerdict::Possible if panics.sites.is_empty() => return None,
        PanicVerdict::Possible => "May panic".into(),
    };
    let folder = view.source().path.parent();
    let position = |place: &Related| {
        let line = line_number(&place.text, place.span.start);
        if place.path == view.source().path {
            return format!("line {line}");
        }
        // From the nearest folder that holds both files.
        let mut folders = folder.into_iter().flat_map(|folder| folder.ancestors());
        let path = folders.find_map(|folder| place.path.strip_prefix(folder).ok()).unwrap_or(&place.path);
        code(&format!("{}:{line}", path.display()))
    };
    let item = |site: &PanicSite| {
        let call = |(callee, place): &(Symbol, Related)| format!("{} ({})", code(callee), position(place));
        let mut calls: Vec<_> = site.calls.iter().map(call).collect();
        if calls.len() > CALL_LIMIT + 1 {
            calls.splice(CALL_LIMIT / 2..calls.len() - CALL_LIMIT / 2, [subject.spelling.ellipsis().to_owned()]);
        }
        let path = calls.join(subject.spelling.pick(" → ", " -> "));
        let lead = if path.is_empty() { "" } else { ", through " };
        Text::new(format!("{} ({}){lead}{path}", site.place.message.marked(), position(&site.place)))
    };
    let items = panics.sites.iter().map(item).chain(panics.has_more.then(|| Text::new("and more")));
    Some(Section { heading: Text::new(heading), items: items.collect() })
}

/// Whether the directive stands among the comments and attributes above the function.
fn is_forbidden(subject: &Subject) -> bool {
    let (text, start) = (subject.text, subject.extent().start);
    let own = readable_line(text, start).filter(|line| slice(text, Span::new(line.start, start)).trim().is_empty());
    let above = |line: &Span| readable_line(text, line_above(text, line.start)?);
    let lines = std::iter::successors(own, above).skip(1).take(PREAMBLE_LIMIT).map(|line| slice(text, line));
    let parts = lines.take_while(|line| !line.trim().is_empty()).map(split_comment);
    parts.take_while(|(code, _)| !code.trim_end().ends_with(['{', '}', ';'])).any(|(_, comment)| {
        let directive = comment.strip_prefix("//").and_then(|rest| rest.trim_start().strip_prefix("invar:"));
        let rest = directive.and_then(|directive| directive.trim_start().strip_prefix("no-panic"));
        rest.is_some_and(|rest| !rest.starts_with(|next: char| next.is_alphanumeric() || next == '-'))
    })
}

/// For a function under `// invar: no-panic`, one for each of its sites through which it may panic, unless one of the
/// `ordinary` diagnostics stands there.
pub(super) fn diagnostics(subject: &Subject, view: &mut View, ordinary: &[Diagnostic]) -> Vec<Diagnostic> {
    // Until the analysis is complete, a callee may only seem to be unknown.
    let is_wanted = subject.spelling.language == Language::Rust && !subject.has_syntax_error();
    if !is_wanted || !is_forbidden(subject) || !view.is_complete() {
        return Vec::new();
    }
    let lead = format!("{} must not panic, but", code(subject.name()));
    let finding = |span, kind, message: String, related| Diagnostic {
        span,
        severity: view.preferences.severity(kind, Verdict::Possible).unwrap_or(Severity::Warning),
        cause: Cause::Check { kind, verdict: Verdict::Unknown, function: subject.name().into() },
        message: Text::new(format!("{lead} {message}")),
        related,
    };
    let mut all = Vec::new();
    let Some(paths) = view.analysis.risks(subject.id, usize::MAX) else {
        return vec![finding(subject.name_span(), CheckKind::Assertion, "it is not analysed".into(), Vec::new())];
    };
    for group in paths.chunk_by(|a, b| a.steps[0].site == b.steps[0].site && a.steps.len().min(b.steps.len()) > 1) {
        let sites: Vec<PanicSite> = group.iter().take(LINK_LIMIT).filter_map(|it| site(subject, view, it)).collect();
        let Some(first) = sites.first() else { continue };
        let said = first.place.message.marked();
        all.push(match first.calls.first() {
            None => finding(first.place.span, first.check.unwrap_or(CheckKind::Assertion), said.into(), Vec::new()),
            Some((callee, call)) => {
                let way = first.calls[1..].iter().take(CALL_LIMIT).map(|(_, place)| place.clone());
                let related = way.chain(sites.iter().map(|site| site.place.clone())).collect();
                let message = format!("this call of {} may: {said}", code(callee));
                finding(call.span, CheckKind::Precondition, message, related)
            }
        });
    }
    let mut taken: BTreeSet<Span> = ordinary.iter().map(|each| each.span).collect();
    all.retain(|each| {
        !matches!(each.cause, Cause::Check { kind, .. } if is_suppressed(subject.text, each.span, kind))
            && taken.insert(each.span)
    });
    all
}
