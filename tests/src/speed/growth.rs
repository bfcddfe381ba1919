//! How time and memory grow with the size of a file and the length of a session.

use std::time::Instant;

use super::samples::{memory, time};
use super::script::{self, Edit, Script};
use super::session::{Server, Session};
use super::{Arguments, Comparisons, Goal};
use crate::Result;

const FUNCTIONS: usize = 500;
const EDITS: usize = 10_000;
/// How much a figure may grow and still count as the same.
const FLAT: Goal = Goal::AtMost(1.25);

pub(super) fn run(arguments: &Arguments) -> Result<()> {
    let server = Server::Invar(&arguments.invar.path);
    let (small, large) = (with_functions(server, FUNCTIONS)?, with_functions(server, 10 * FUNCTIONS)?);
    let (early, late) =
        memory_in_a_long_session(Session::open(server, script::DEFLATE.script(&arguments.corpora, Edit::Number)?)?.0)?;
    let label = |what: &str| format!("{what}, {FUNCTIONS} and {} functions", crate::figures::grouped(10 * FUNCTIONS));
    let mut rows = Comparisons::default();
    rows.add(&label("Opening to diagnostics"), small.analysis, Some(large.analysis), time, Goal::AtMost(12.0));
    rows.add(&label("Peak memory"), small.peak_memory, Some(large.peak_memory), memory, Goal::AtMost(12.0));
    rows.add(&label("Keystroke"), small.keystroke, Some(large.keystroke), time, FLAT);
    rows.add("Memory in deflate.c, after 1,000 and 10,000 edits", early, Some(late), memory, FLAT);
    arguments.publish("growth", &rows.table("Small", "Ten times that"))
}

struct Costs {
    analysis: f64,
    keystroke: f64,
    peak_memory: f64,
}

fn with_functions(server: Server, count: usize) -> Result<Costs> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("many.c");
    std::fs::write(&path, (0..count).map(function).collect::<String>())?;
    let (mut session, first_hints) =
        Session::open(server, Script::new(&path, None, &format!("scan{}", count / 2 + 9), Edit::Number)?)?;
    let start = Instant::now();
    session.await_diagnostics()?;
    let analysis = (first_hints + start.elapsed()).as_secs_f64();
    Ok(Costs { analysis, keystroke: session.keystrokes()?.median(), peak_memory: session.memory("VmHWM")? })
}

/// No two are the same, and they call one another in chains of ten.
fn function(index: usize) -> String {
    let size = 20 + index % 50;
    let start = if index.is_multiple_of(10) { "0".into() } else { format!("scan{}(input, count / 2) & 7", index - 1) };
    format!(
        "int scan{index}(const unsigned char *input, int count) {{
    int bins[{size}] = {{0}};
    int best = {start};
    for (int i = 0; i < count; i++) {{
        int bin = (input[i] + {index}) % {size};
        if (++bins[bin] > bins[best])
            best = bin;
    }}
    return best;
}}
"
    )
}

/// After a tenth of the edits, and after all. Now and then the typing pauses until the diagnostics have come.
fn memory_in_a_long_session(mut session: Session) -> Result<(f64, f64)> {
    let mut memory_after = |edits: usize| {
        for edit in 1..=edits {
            session.keystroke()?;
            if edit.is_multiple_of(50) {
                session.await_diagnostics()?;
            }
        }
        session.memory("VmRSS")
    };
    Ok((memory_after(EDITS / 10)?, memory_after(EDITS - EDITS / 10)?))
}
