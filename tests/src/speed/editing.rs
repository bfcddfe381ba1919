//! Opening real files and typing in them.

use std::time::{Duration, Instant};

use super::samples::{Samples, memory, time};
use super::script::{self, Edit, Site};
use super::session::{Server, Session};
use super::{Arguments, Comparisons, Goal};
use crate::Result;
use crate::figures::table;

/// Each site, how many times as fast as clangd a keystroke there should be, and whether other edits are made there.
const SITES: [(Site, f64, bool); 5] = [
    (script::DEFLATE, 10.0, true),
    (script::CONCAT, 10.0, true),
    (script::LOAD_DICT, 10.0, false),
    (script::EXECUTE, 1.0, false),
    (script::SQLITE, 100.0, true),
];

const OTHER_EDITS: [(Edit, &str); 5] = [
    (Edit::Summary, "a helper's result"),
    (Edit::Statement, "a statement, through broken states"),
    (Edit::Macro, "a macro"),
    (Edit::Header, "a header"),
    (Edit::Fault, "a fault, to its diagnostic"),
];

struct Measured {
    first_hints: f64,
    keystrokes: Samples,
    peak_memory: f64,
    /// Rows for the table of latencies.
    others: Vec<(&'static str, Samples)>,
}

pub(super) fn run(arguments: &Arguments, with_other_edits: bool) -> Result<()> {
    let is_chosen = |site: Site| arguments.function.as_ref().is_none_or(|text| site.function.contains(text));
    let [mut keystrokes, mut opening, mut peaks, mut rust] = <[Comparisons; 4]>::default();
    let (mut latencies, mut in_c) = (Vec::new(), None);
    let mut list = |site: Site, measured: &Measured| {
        let all = [("a number", &measured.keystrokes)].into_iter().chain(measured.others.iter().map(|(a, b)| (*a, b)));
        latencies.extend(
            all.map(|(what, samples)| [&[format!("`{}`: {what}", site.function)][..], &samples.cells()].concat()),
        );
    };
    for (site, speedup, has_other_edits) in SITES.into_iter().filter(|(site, ..)| is_chosen(*site)) {
        let ours = measure(arguments, Server::Invar(&arguments.invar.path), site, with_other_edits && has_other_edits)?;
        let peer = (!arguments.alone)
            .then(|| measure(arguments, Server::Clangd(&arguments.clangd), site, false))
            .transpose()?;
        let (peer, median) = (peer.as_ref(), ours.keystrokes.median());
        let label = |what: &str| format!("{what}: {}, `{}`", site.file, site.function);
        keystrokes.add(
            &label("Keystroke"),
            median,
            peer.map(|it| it.keystrokes.median()),
            time,
            Goal::AtLeast(speedup),
        );
        opening.add(&label("First hints"), ours.first_hints, peer.map(|it| it.first_hints), time, Goal::AtLeast(1.0));
        peaks.add(&label("Peak memory"), ours.peak_memory, peer.map(|it| it.peak_memory), memory, Goal::AtLeast(1.0));
        in_c = in_c.or((site.function == script::DEFLATE.function).then_some(median));
        list(site, &ours);
    }
    if is_chosen(script::RUST) {
        let ours = measure(arguments, Server::Invar(&arguments.invar.path), script::RUST, false)?;
        rust.add("Keystroke in a file of 2,000 lines", ours.keystrokes.median(), in_c, time, Goal::AtLeast(1.0));
        list(script::RUST, &ours);
    }
    if is_chosen(script::CRATE) {
        let invar = &arguments.invar.path;
        let alone = measure(arguments, Server::Isolated(invar), script::CRATE, false)?;
        let whole = measure(arguments, Server::Invar(invar), script::CRATE, false)?;
        let mut crates = Comparisons::default();
        crates.add("First hints", alone.first_hints, Some(whole.first_hints), time, Goal::AtMost(10.0));
        crates.add("Keystroke", alone.keystrokes.median(), Some(whole.keystrokes.median()), time, Goal::AtMost(1.0));
        arguments.publish("crate", &crates.table("The file alone", "In its crate"))?;
        list(script::CRATE, &whole);
    }
    arguments.publish("clangd", &Comparisons([keystrokes.0, opening.0, peaks.0].concat()).table("invar", "clangd"))?;
    arguments.publish("rust", &rust.table("Rust, `apply_match`", "C, `deflateParams`"))?;
    if with_other_edits {
        arguments.publish("latency", &table(&["Edit", "Median", "99th percentile", "Samples"], &latencies))?;
    }
    Ok(())
}

fn measure(arguments: &Arguments, server: Server, site: Site, with_other_edits: bool) -> Result<Measured> {
    let (mut latest, mut others) = (None, Vec::new());
    let openings = Samples::take((1, 5), Duration::from_secs(2), || {
        latest = None;
        let (session, first_hints) = Session::open(server, site.script(&arguments.corpora, Edit::Number)?)?;
        latest = Some((session, Instant::now() - first_hints));
        Ok(first_hints)
    })?;
    let (mut session, opened) = latest.ok_or("no file was opened")?;
    if with_other_edits && site.corpus == script::SQLITE.corpus {
        let (answers, has_progress) = session.answers_while_busy()?;
        if !has_progress && opened.elapsed() > Duration::from_secs(2) {
            return Err("a long analysis reported no progress".into());
        }
        others.extend(answers.map(|answers| ("none; hover or hints during the first analysis", answers)));
    }
    session.await_diagnostics()?;
    others.extend(Samples::of(vec![opened.elapsed()]).map(|once| ("none; opening, to all diagnostics", once)));
    if site.file.ends_with(".rs") {
        session.await_rest()?;
    }
    let keystrokes = session.keystrokes()?;
    session.await_diagnostics()?;
    let peak_memory = session.memory("VmHWM")?;
    for (edit, what) in OTHER_EDITS {
        if with_other_edits && (edit != Edit::Header || site.header.is_some()) {
            session.switch_to(site.script(&arguments.corpora, edit)?)?;
            others.push((what, session.keystrokes()?));
        }
    }
    Ok(Measured { first_hints: openings.median(), keystrokes, peak_memory, others })
}
