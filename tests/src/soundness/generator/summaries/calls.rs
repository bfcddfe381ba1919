//! Calls: places get known values, a callee is given pointers to some of them, and they are read under each result.

use super::super::expression::binary;
use super::super::nodes::safe;
use super::Writer;
use super::places::{member, target};
use super::signature::{Callee, Parameter, Returns, Role};

/// A call that is being put together.
#[derive(Default)]
struct Call {
    arguments: Vec<String>,
    /// The places that are read afterwards.
    watched: Vec<String>,
    /// The cells and records passed so far, which are often passed again.
    passed: Vec<(Parameter, String)>,
    /// A variable without a value that is passed as an out-parameter.
    unset: Option<String>,
}

pub(super) fn call_site(name: &str, arguments: &[String], gives_value: bool) -> String {
    let call = format!("{name}({})", arguments.join(", "));
    if gives_value {
        format!("⟦precondition|«INVAR_CALL(@, »{call}«)»⟧")
    } else {
        format!("⟦precondition|{call}«, invar_probe(@)»⟧")
    }
}

impl Writer {
    pub(super) fn observed_call(&mut self) -> Option<()> {
        let (file, keeps_pointers) = (self.out.file, self.scope.keeps_pointers);
        let may_notify = self.random.one_in(5);
        let is_callable = |callee: &Callee| {
            (!callee.is_static || callee.file == file)
                && (keeps_pointers || !callee.keeps_pointers)
                && callee.role != Role::Fatal
                && (may_notify || callee.role != Role::Notifier)
        };
        let callee = self.random.find(&self.callees[..self.scope.reach], is_callable)?;
        self.call(&callee, None);
        Some(())
    }

    /// `depth` is the first argument of a recursive call.
    pub(super) fn call(&mut self, callee: &Callee, depth: Option<&str>) {
        let mut call = Call::default();
        for &parameter in &callee.parameters {
            let argument = match depth.filter(|_| parameter == Parameter::Depth) {
                Some(depth) => depth.into(),
                None => self.argument(callee, parameter, &mut call),
            };
            call.arguments.push(argument);
        }
        if self.scope.returns.is_none() {
            call.watched.extend([self.place(), self.place()]);
            call.watched.extend(self.random.one_in(self.global_odds).then(|| "g_own".into()));
            call.watched.sort();
            call.watched.dedup();
            for place in &call.watched {
                let value = if self.random.one_in(3) { self.variable() } else { self.constant() };
                if !self.random.one_in(3) {
                    self.out.line(format!("{} = {value};", safe(place)));
                }
            }
        } else {
            // Most callees stay short.
            call.watched.retain(|_| self.random.one_in(4));
        }
        let text = call_site(&callee.name, &call.arguments, callee.returns != Returns::Nothing);
        self.use_result(callee.returns, &text, &call);
    }

    fn use_result(&mut self, returns: Returns, text: &str, call: &Call) {
        let mut watched = call.watched.clone();
        let success = match returns {
            Returns::Status => Some(self.random.pick(&["RESULT == 0", "RESULT >= 0", "!RESULT", "RESULT != -1"])),
            Returns::Truth | Returns::MaybeCell => Some("RESULT"),
            Returns::Integer if self.random.one_in(3) => Some("RESULT > 2"),
            _ => None,
        };
        let mut result = text.to_owned();
        if returns.is_pointer() {
            result = self.out.name("q");
            self.out.essential(format!("{}{result} = {text};", returns.ty()));
        } else if returns == Returns::Nothing || self.random.one_in(8) {
            self.out.line(format!("{text};"));
            return self.read_back(&watched, None);
        } else if success.is_none() || self.random.one_in(2) {
            result = self.variable();
            self.out.line(format!("{result} = {text};⟦hint|⟧"));
            // What the result says of memory must not outlast a later store.
            if self.random.one_in(4) {
                self.statement(0);
            }
        }
        if let Some(success) = success {
            self.open_if(&success.replace("RESULT", &result));
        }
        if returns.is_pointer() {
            let (kind, other) = if returns == Returns::Record {
                (Parameter::Record, self.record())
            } else {
                (Parameter::Cell, self.cell())
            };
            let (place, value) = (self.place_through(kind, &result), self.constant());
            let passed = self.random.find(&call.passed, |passed| passed.0 == kind);
            self.observe(&format!("{result} == {}", passed.map_or(other, |passed| passed.1)));
            self.observe(&safe(&place));
            if self.random.one_in(2) {
                self.out.line(format!("{} = {value};", safe(&place)));
            }
            watched.push(place);
        }
        self.read_back(&watched, call.unset.as_deref());
        if success.is_some() {
            self.open_else();
            let unset = call.unset.as_deref().filter(|_| self.random.one_in(6));
            self.read_back(&call.watched, unset);
            self.close();
        }
    }

    fn read_back(&mut self, watched: &[String], unset: Option<&str>) {
        watched.iter().for_each(|place| self.observe(&safe(place)));
        if self.scope.returns.is_none() {
            self.observe_variables();
        }
        if let Some(name) = unset {
            self.observe(&format!("⟦uninitialized|(«invar_visit(@, {name} == INVAR_UNSET), »{name})⟧"));
        }
    }

    fn argument(&mut self, callee: &Callee, parameter: Parameter, call: &mut Call) -> String {
        let (kind, pointer) = match parameter {
            Parameter::Integer => return if self.random.one_in(2) { self.variable() } else { self.value() },
            Parameter::Depth if self.random.one_in(2) => return self.random.between(0, 9).to_string(),
            Parameter::Depth => return format!("({} & 7)", self.variable()),
            Parameter::Callback => return self.pointer_of(parameter).unwrap_or("func_notify".into()),
            Parameter::Buffer => return self.buffer_arguments(call),
            Parameter::MaybeCell if self.random.one_in(2) => {
                let maybe = format!("({} ? {} : 0)", self.comparison(), self.cell());
                return self.pointer_of(parameter).unwrap_or(self.random.pick(&["0", &maybe]).into());
            }
            Parameter::Out if callee.role == Role::Fallible && self.random.one_in(4) => {
                let name = self.out.name("late");
                self.out.essential(format!("int {name}« = INVAR_UNSET»;"));
                return format!("&{}", call.unset.insert(name));
            }
            Parameter::Out if self.pointer_of(parameter).is_some() => {
                return self.pointer_of(parameter).unwrap_or_default();
            }
            Parameter::Outer => (parameter, self.merged(Self::outer)),
            Parameter::Handle => {
                let variable = self.pointer_variable(Parameter::Record).filter(|_| self.random.one_in(2));
                (parameter, format!("&{}", variable.unwrap_or_else(|| member(&self.outer(), "inner"))))
            }
            Parameter::Record => (parameter, self.object(callee, parameter, call)),
            _ => (Parameter::Cell, self.object(callee, Parameter::Cell, call)),
        };
        call.watched.extend([self.place_through(kind, &pointer), self.place_through(kind, &pointer)]);
        call.passed.push((kind, pointer.clone()));
        if parameter == Parameter::Bytes { format!("(unsigned char *){pointer}") } else { pointer }
    }

    /// A cell or a record, which often overlaps an earlier argument.
    fn object(&mut self, callee: &Callee, kind: Parameter, call: &Call) -> String {
        let is_record = kind == Parameter::Record;
        match self.random.find(&call.passed, |_| true).filter(|_| self.random.one_in(2)) {
            Some((other, pointer)) if other == kind => pointer,
            Some((other, pointer)) if !is_record => format!("&{}", self.place_through(other, &pointer)),
            Some((Parameter::Outer, outer)) => member(&outer, "inner"),
            Some((Parameter::Handle, handle)) => target(&handle),
            // Its block may end soon, so no pointer to it may outlast the call.
            _ if !callee.keeps_pointers && !callee.returns.is_pointer() && self.random.one_in(4) => {
                let (name, value) = (self.out.name("t"), self.value());
                self.out.essential(match is_record {
                    true => format!("struct S2 {name} = {{{value}, 4, 0}};"),
                    false => format!("int {name} = {value};"),
                });
                format!("&{name}")
            }
            _ => self.merged(if is_record { Self::record } else { Self::cell }),
        }
    }

    fn buffer_arguments(&mut self, call: &mut Call) -> String {
        if let Some(own) = self.pointer_of(Parameter::Buffer) {
            let count =
                if self.random.one_in(2) { format!("{own}_count") } else { binary(&format!("{own}_at"), "+", "1") };
            return format!("{own}, {count}, {own}_at");
        }
        let array =
            if self.scope.returns.is_none() && !self.random.one_in(self.global_odds) { "cells" } else { "g_cells" };
        let (count, at, [first, second]) = (self.out.name("n"), self.out.name("i"), [self.variable(), self.variable()]);
        let length = if self.random.one_in(3) { "4".into() } else { format!("({first} & 3) + 1") };
        self.out.essential(format!("int {count} = {length};"));
        let index = match self.random.below(16) {
            0 => count.clone(),
            1..5 => format!("{count} - 1"),
            5..10 => format!("(unsigned){second} % {count}"),
            _ => format!("{second} >= 0 && {second} < {count} ? {second} : 0"),
        };
        self.out.essential(format!("int {at} = {index};"));
        call.watched.extend([1, 3].map(|index| format!("{array}[{}]", index - self.random.below(2))));
        call.passed.push((Parameter::Cell, format!("&{array}[1]")));
        format!("«*INVAR_TRACK(»{array}«)»{}, {count}, {at}", self.random.pick(&["", "", " + 1", " + 2"]))
    }
}
