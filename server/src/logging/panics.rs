//! Reports each panic on standard error, with all that a bug report needs. The code that catches it carries on.

use std::backtrace::Backtrace;
use std::collections::BTreeSet;
use std::panic::PanicHookInfo;
use std::sync::{Mutex, PoisonError};

use super::{version, write_line};

/// Events with this target pass every filter.
pub(super) const TARGET: &str = "invar::panic";
/// One fault may strike at every keystroke, and nobody may be reading standard error.
const MAX_REPORTS: usize = 20;

static REPORTS: Mutex<Reports> = Mutex::new(Reports { count: 0, locations: BTreeSet::new(), listener: None });

struct Reports {
    count: usize,
    /// Those whose backtrace has been printed.
    locations: BTreeSet<String>,
    listener: Option<Box<dyn FnOnce() + Send>>,
}

/// Calls `listener` once, after the next panic has been reported.
pub(crate) fn on_first_panic(listener: impl FnOnce() + Send + 'static) {
    REPORTS.lock().unwrap_or_else(PoisonError::into_inner).listener = Some(Box::new(listener));
}

pub(super) fn install_hook() {
    std::panic::set_hook(Box::new(report));
}

fn report(panic: &PanicHookInfo) {
    // The lock also keeps the reports of two threads apart.
    let mut reports = REPORTS.lock().unwrap_or_else(PoisonError::into_inner);
    let location = panic.location().map_or_else(|| "an unknown place".into(), ToString::to_string);
    let is_new = reports.locations.insert(location.clone());
    reports.count += 1;
    if is_new || reports.count <= MAX_REPORTS {
        tracing::error!(target: TARGET, "panic at {location}: {}", panic.payload_as_str().unwrap_or("no message"));
    }
    if is_new {
        Backtrace::force_capture().to_string().lines().for_each(write_line);
        write_line(&format!(
            "This is a bug in invar. Please report it with the version ({}), the file that was being analysed, \
             and this output.",
            version()
        ));
    }
    if let Some(listener) = reports.listener.take() {
        listener();
    }
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    const IS_CHILD: &str = "INVAR_TEST_PANICS";

    /// The hook belongs to the whole process, so the test runs itself again in another.
    #[test]
    fn a_caught_panic_is_reported_in_full_while_the_log_is_off() {
        if std::env::var_os(IS_CHILD).is_some() {
            crate::logging::start(0);
            super::on_first_panic(|| eprintln!("the user is told"));
            let _file = tracing::debug_span!("file", path = "a.c").entered();
            tracing::error!("an ordinary event");
            return (0..100).for_each(|_| assert!(std::panic::catch_unwind(|| panic!("a \x1b[2Jbug")).is_err()));
        }
        let mut child = Command::new(std::env::current_exe().unwrap());
        child.args(["--nocapture", "a_caught_panic_is_reported"]).env(IS_CHILD, "1");
        let output = child.env_remove("RUST_BACKTRACE").env_remove("INVAR_LOG").output().unwrap();
        let log = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{log}");
        let count = |part: &str| log.matches(part).count();
        assert_eq!(count(&format!("file{{path=\"a.c\"}}: invar::panic: panic at {}:", file!())), super::MAX_REPORTS);
        assert!(log.contains("[2Jbug") && log.contains("tests::a_caught_panic_is_reported"), "{log}");
        let advice = format!("the version (invar {}", env!("CARGO_PKG_VERSION"));
        assert_eq!([&advice, "the user is told", "\x1b", "ordinary"].map(count), [1, 1, 0, 0], "{log}");
    }
}
