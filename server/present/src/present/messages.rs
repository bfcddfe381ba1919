//! The sentence for a check: the expression, the offending value and the limit.

use invar_domains::Interval;
use invar_engine::{CheckFact, Failure, Verdict};
use invar_ir::{CheckKind, IntType, Notation, Role, Site, Span, Status};

use super::facts::is_vast;
use super::pointers::{amount, quantity};
use super::source_text::{literal_value, words};
use super::spelling::Spelling;
use super::subject::Subject;
use super::text::code;
use super::{Language, Text};

pub(super) fn message(subject: &Subject, check: &CheckFact, site: &Site) -> Text {
    let (operand, container) = match site.role {
        Role::Operation { subject, container } => (subject, container),
        _ => (None, None),
    };
    // Where a macro's body supplies a part, its span is the whole use of the macro, which does not name that part.
    let quoted =
        |span: Option<Span>| span.filter(|span| !site.expanded || *span != site.span).map(|span| subject.quote(span));
    let writer = Writer {
        verdict: subject.verdict(check),
        spelling: subject.spelling.ascii(),
        whole: quoted(Some(site.span)),
        operand: quoted(operand),
        container: quoted(container),
        pronoun: "it",
    };
    let mut sentence = writer.sentence(check.kind, check.failure.as_deref());
    if let Some(name) =
        words(subject.spelled(site.span)).next().filter(|_| site.expanded && check.kind != CheckKind::Assertion)
    {
        sentence += &format!(" (in {})", code(name));
    }
    Text::new(sentence)
}

struct Writer {
    verdict: Verdict,
    spelling: Spelling,
    whole: Option<String>,
    operand: Option<String>,
    container: Option<String>,
    /// What to call an operand that cannot be quoted.
    pronoun: &'static str,
}

fn named(quotation: &Option<String>, otherwise: &str) -> String {
    quotation.as_deref().map_or_else(|| otherwise.into(), code)
}

impl Writer {
    fn sentence(&self, kind: CheckKind, failure: Option<&Failure>) -> String {
        let headline = self.headline(kind, failure);
        match failure.filter(|_| self.verdict > Verdict::Proved).and_then(|failure| self.detail(kind, failure)) {
            Some(detail) => format!("{headline}: {detail}"),
            None => headline,
        }
    }

    /// What is said of `topic` when the check holds, when it may fail, and when it fails.
    fn judge(&self, topic: &str, [holds, may_fail, fails]: [&str; 3]) -> String {
        match self.verdict {
            Verdict::Unreachable => "no execution gets here".into(),
            Verdict::Proved => format!("{topic} {holds}"),
            Verdict::Unknown => format!("cannot prove that {topic} {holds}"),
            Verdict::Possible => format!("{topic} {may_fail}"),
            Verdict::Violated => format!("{topic} {fails}"),
        }
    }

    fn headline(&self, kind: CheckKind, failure: Option<&Failure>) -> String {
        const IN_RANGE: [&str; 3] = ["is in range", "may be out of range", "is out of range"];
        let whole = |otherwise| named(&self.whole, otherwise);
        let operand = |otherwise| named(&self.operand, otherwise);
        match kind {
            CheckKind::Index if self.is_access(failure) => {
                self.judge(&whole("an access"), ["stays in bounds", "may go out of bounds", "goes out of bounds"])
            }
            CheckKind::Index => self.judge(&self.role("index"), IN_RANGE),
            CheckKind::Shift => self.judge(&self.role("shift count"), IN_RANGE),
            CheckKind::Null => {
                let outcomes =
                    ["is not null", "may be null where it is dereferenced", "is null where it is dereferenced"];
                self.judge(&operand("the pointer"), outcomes)
            }
            CheckKind::Division => match self.verdict {
                Verdict::Violated if self.is_literal() => "division by zero".into(),
                Verdict::Violated => format!("division by zero: {} is 0", operand("the divisor")),
                Verdict::Possible => format!("possible division by zero: {} can be 0", operand("the divisor")),
                _ => self.judge(&operand("the divisor"), ["is not zero"; 3]),
            },
            CheckKind::Overflow => self.judge(&whole("arithmetic"), ["does not overflow", "may overflow", "overflows"]),
            CheckKind::Wraparound => {
                self.judge(&whole("arithmetic"), ["does not wrap around", "may wrap around", "wraps around"])
            }
            CheckKind::Conversion if self.spelling.language == Language::Rust => {
                self.judge(&whole("the cast"), ["is lossless", "may lose bits", "loses bits"])
            }
            CheckKind::Conversion => self.judge(
                &named(&self.operand.clone().or(self.whole.clone()), "the value"),
                ["fits its new type", "may not fit its new type", "does not fit its new type"],
            ),
            // An `unwrap` and the like: the text has no condition.
            CheckKind::Assertion if self.is_panicking_call() => {
                self.judge(&whole("this call"), ["does not panic", "may panic", "always panics"])
            }
            CheckKind::Assertion => {
                let topic =
                    self.operand.as_deref().map_or("the assertion".into(), |it| format!("assertion {}", code(it)));
                self.judge(&topic, ["holds", "may fail", "always fails"])
            }
            CheckKind::Precondition => self.call(failure),
            CheckKind::Uninitialized => self.judge(
                &named(&self.operand.clone().or(self.whole.clone()), "a variable"),
                ["is initialised", "may be read before it is written", "is read before it is written"],
            ),
            CheckKind::Lifetime => {
                self.judge(&operand("the block"), ["has not been freed", "may have been freed", "has been freed"])
            }
            CheckKind::Resource => self.judge(&operand("the resource"), resource_outcomes(failure)),
        }
    }

    /// Says what the callee would do, where that is known.
    fn call(&self, failure: Option<&Failure>) -> String {
        let callee = match failure {
            Some(Failure::Call { callee, .. }) => code(invar_ir::short_name(callee)),
            _ => named(&self.container, "the callee"),
        };
        let deed = failure.and_then(root_cause).and_then(|(kind, cause)| deed(kind, cause));
        let outcomes = match deed {
            Some(deed) if self.verdict > Verdict::Unknown => {
                ["", "may make", "makes"].map(|verb| format!("{verb} {callee} {deed}"))
            }
            _ => ["meets", "may break", "breaks"].map(|verb| format!("{verb} what {callee} requires")),
        };
        self.judge("this call", outcomes.each_ref().map(String::as_str))
    }

    /// A dereference or a library call, rather than a subscript.
    fn is_access(&self, failure: Option<&Failure>) -> bool {
        match failure {
            Some(Failure::Negative { .. } | Failure::TooLarge { .. }) => {
                self.operand.is_none() && self.whole.as_ref().is_some_and(|whole| whole.ends_with(')'))
            }
            Some(_) => true,
            None => !self.whole.as_ref().is_some_and(|whole| whole.ends_with(']')),
        }
    }

    fn is_panicking_call(&self) -> bool {
        let is_call = |whole: &String| whole.ends_with(')') && !whole.contains("!(");
        self.spelling.language == Language::Rust && self.operand.is_none() && self.whole.as_ref().is_some_and(is_call)
    }

    fn is_literal(&self) -> bool {
        self.operand.as_deref().and_then(literal_value).is_some()
    }

    /// `index`, or `index 16` for a literal. Where no detail will name the operand, this does.
    fn role(&self, role: &str) -> String {
        match &self.operand {
            Some(operand) if self.is_literal() => format!("{role} {operand}"),
            Some(operand) if self.verdict <= Verdict::Unknown => format!("{role} {}", code(operand)),
            _ => role.into(),
        }
    }

    fn detail(&self, kind: CheckKind, failure: &Failure) -> Option<String> {
        match failure {
            Failure::Negative { value } => self.negative(*value),
            Failure::TooLarge { value, limit } => self.too_large(kind, *value, *limit),
            Failure::Outside { offset, bytes, size, object } => {
                let object = object.as_deref().map_or("its object".into(), code);
                self.outside(*offset, *bytes, *size, &object)
            }
            Failure::Overflows { result, ty } => self.overflow(kind, *result, *ty),
            Failure::Call { .. } => {
                let (kind, cause) = root_cause(failure).filter(|_| self.verdict > Verdict::Unknown)?;
                let pronoun = if kind == CheckKind::Shift { "the count" } else { "the index" };
                Self { whole: None, operand: None, container: None, pronoun, ..*self }.detail(kind, cause?)
            }
            Failure::Zero | Failure::Uninitialized | Failure::Status(_) => None,
        }
    }

    fn operand_name(&self) -> String {
        if self.verdict == Verdict::Unknown { "it".into() } else { named(&self.operand, self.pronoun) }
    }

    /// "is 16", "is at least 16" or "can be 30". `near` is the end of the range that is closest to being valid.
    fn takes(&self, near: i128, far: i128, write: impl Fn(i128) -> String) -> String {
        match self.verdict {
            Verdict::Violated if near == far => format!("is {}", write(far)),
            Verdict::Violated => format!("is at {} {}", if near < far { "least" } else { "most" }, write(near)),
            Verdict::Possible => format!("can be {}", write(far)),
            _ => format!("might be {}", write(far)),
        }
    }

    fn negative(&self, value: Interval) -> Option<String> {
        let name = self.operand_name();
        match self.verdict {
            _ if self.is_literal() => None,
            Verdict::Unknown if is_vast(value.low) => Some(format!("{name} is not known to be at least 0")),
            Verdict::Possible if is_vast(value.low) => Some(format!("{name} can be negative")),
            _ => Some(format!("{name} {}", self.takes(value.high, value.low, |each| self.spelling.plain(each)))),
        }
    }

    fn too_large(&self, kind: CheckKind, value: Interval, limit: Interval) -> Option<String> {
        let (name, container) = (self.operand_name(), named(&self.container, "the array"));
        let capacity = match (kind, limit.as_constant()) {
            (CheckKind::Shift, _) => quantity(limit, "bit", self.spelling).map(|bits| format!("the type has {bits}")),
            (_, Some(0)) => Some(format!("{container} is empty")),
            (_, Some(_)) => quantity(limit, "element", self.spelling).map(|count| format!("{container} has {count}")),
            _ if self.verdict == Verdict::Violated => {
                let count = quantity(Interval::new(i128::MIN, limit.high), "element", self.spelling);
                count.map(|count| format!("{container} has {count}"))
            }
            // Both vary, and it is their relation that fails.
            _ if value.as_constant().is_none() && (is_vast(value.high) || value.high >= limit.high) => None,
            _ if self.verdict == Verdict::Unknown => None,
            _ if limit.low <= 0 => Some(format!("{container} can be empty")),
            _ => {
                let count = quantity(Interval::constant(limit.low), "element", self.spelling);
                count.map(|count| format!("{container} can have as few as {count}"))
            }
        };
        let Some(capacity) = capacity else {
            return match self.verdict {
                Verdict::Violated => Some(format!("{name} is past the end of {container}")),
                Verdict::Possible => Some(format!("{name} can be past the end of {container}")),
                _ => Some(format!("the length of {container} is not known to be larger")),
            };
        };
        let is_unbounded = is_vast(value.high) && value.low != value.high && self.verdict != Verdict::Violated;
        Some(match (self.is_literal(), is_unbounded) {
            (true, _) => capacity,
            (_, true) => format!(
                "{name} has no {}upper bound, {capacity}",
                if self.verdict == Verdict::Unknown { "known " } else { "" }
            ),
            _ => format!("{name} {}, {capacity}", self.takes(value.low, value.high, |each| self.spelling.plain(each))),
        })
    }

    fn outside(&self, offset: Interval, bytes: Interval, size: Interval, object: &str) -> Option<String> {
        let spelling = self.spelling;
        let is_early = if self.verdict == Verdict::Violated { offset.high < 0 } else { offset.low < 0 };
        if is_early && self.verdict != Verdict::Unknown {
            let verb = if self.verdict == Verdict::Violated { "starts" } else { "can start" };
            let distance =
                if self.verdict == Verdict::Violated { offset.neg() } else { Interval::constant(offset.neg().high) };
            let distance = quantity(distance, "byte", spelling).filter(|_| !is_vast(distance.low));
            return Some(format!("it {verb} {}before {object}", distance.map_or(String::new(), |it| it + " ")));
        }
        let Some(size) = quantity(size, "byte", spelling) else {
            return Some(match self.verdict {
                Verdict::Unknown => format!("the size of {object} is not known"),
                Verdict::Violated => format!("it passes the end of {object}"),
                _ => format!("it can pass the end of {object}"),
            });
        };
        let length = quantity(bytes, "byte", spelling).unwrap_or_else(|| "any number of bytes".into());
        let start = match (offset.as_constant(), amount(offset, spelling)) {
            (Some(0), _) => String::new(),
            (_, Some(offset)) => format!(" at offset {offset}"),
            (_, None) => " at an unbounded offset".into(),
        };
        let verb = if self.verdict == Verdict::Violated { "touches" } else { "can touch" };
        Some(format!("it {verb} {length}{start}, {object} has {size}"))
    }

    fn overflow(&self, kind: CheckKind, result: Interval, ty: IntType) -> Option<String> {
        let is_above = if self.verdict == Verdict::Violated { result.low > ty.max() } else { result.high > ty.max() };
        let (near, far, limit, end) = if is_above {
            (result.low, result.high, ty.max(), "maximum")
        } else {
            (result.high, result.low, ty.min(), "minimum")
        };
        let fits = (ty.min()..=ty.max()).contains(&far);
        if self.verdict == Verdict::Unknown || fits || far == i128::MAX || far == i128::MIN {
            return None;
        }
        let name = if kind == CheckKind::Conversion { "it" } else { "the result" };
        let limit = self.spelling.number(limit, ty, &Notation::Decimal);
        Some(format!("{name} {}, the {end} is {limit}", self.takes(near, far, |each| self.spelling.decimal(each))))
    }
}

/// The check that fails at the end of a chain of calls.
fn root_cause(failure: &Failure) -> Option<(CheckKind, Option<&Failure>)> {
    let Failure::Call { kind, cause, .. } = failure else { return None };
    cause.as_deref().and_then(root_cause).or(Some((*kind, cause.as_deref())))
}

/// What a function does when a check of this kind fails in it.
fn deed(kind: CheckKind, cause: Option<&Failure>) -> Option<&'static str> {
    Some(match (kind, cause) {
        (CheckKind::Index, Some(Failure::Negative { .. } | Failure::TooLarge { .. })) => "index out of range",
        (CheckKind::Index, _) => "go out of bounds",
        (CheckKind::Null, _) => "dereference a null pointer",
        (CheckKind::Division, _) => "divide by zero",
        (CheckKind::Overflow, _) => "overflow",
        (CheckKind::Shift, _) => "shift out of range",
        (CheckKind::Assertion, _) => "fail an assertion",
        (CheckKind::Uninitialized, _) => "read a variable before it is written",
        (CheckKind::Lifetime, _) => "use a block that has been freed",
        (CheckKind::Resource, Some(Failure::Status(Status::Closed))) => "use a file that has been closed",
        _ => return None,
    })
}

fn resource_outcomes(failure: Option<&Failure>) -> [&'static str; 3] {
    match failure {
        Some(Failure::Status(Status::Closed)) => ["is open", "may have been closed", "has been closed"],
        Some(Failure::Status(Status::Locked)) => ["is not locked yet", "may be locked already", "is locked already"],
        Some(Failure::Status(Status::Unlocked)) => ["is locked", "may not be locked", "is not locked"],
        _ => ["is in the right state", "may be in the wrong state", "is in the wrong state"],
    }
}
