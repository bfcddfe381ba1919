//! The statements of callees and clients, one to a line, with every body in braces.

use super::super::expression::binary;
use super::super::memory::dereferenced;
use super::super::nodes::safe;
use super::super::scope::{Pointer, Scalar, Storage, Type};
use super::super::statement::{step, tested, update};
use super::places::{member, target};
use super::signature::{Parameter, Returns};
use super::{ABS, Writer};

impl Writer {
    pub(super) fn open(&mut self, head: impl AsRef<str>) {
        self.out.line(head);
        self.out.indent += 1;
    }

    pub(super) fn open_if(&mut self, condition: &str) {
        self.open(format!("if ({}) {{", tested(condition)));
    }

    pub(super) fn open_else(&mut self) {
        self.out.indent -= 1;
        self.open("} else {");
    }

    pub(super) fn close(&mut self) {
        self.out.indent -= 1;
        self.out.line("}");
    }

    /// A place in memory has no claim of its own until it is copied to a variable.
    pub(super) fn observe(&mut self, value: &str) {
        self.out.line(format!("seen = {value}; seen = seen;"));
    }

    /// Reads the variables together, so that their relations are claimed.
    pub(super) fn observe_variables(&mut self) {
        self.out.line(format!("seen = {};", self.scope.variables.join(" ^ ")));
    }

    pub(super) fn statements(&mut self, least: i64, most: i64, depth: usize) {
        (0..self.random.between(least, most)).for_each(|_| self.statement(depth));
    }

    pub(super) fn statement(&mut self, depth: usize) {
        loop {
            let written = match self.random.below(48) {
                0..4 if depth > 0 => self.branch(depth),
                4 if depth > 0 => self.repetition(),
                5..10 => self.observed_call(),
                10..16 => self.buffer_statement(),
                16 => {
                    let operand = self.operand();
                    self.observe(&operand);
                    Some(())
                }
                _ => self.simple_statement().map(|text| self.out.line(text)),
            };
            if written.is_some() {
                return;
            }
        }
    }

    fn simple_statement(&mut self) -> Option<String> {
        Some(match self.random.below(40) {
            0..6 => format!("{} = {};", safe(&self.place()), self.value()),
            6..10 => {
                let place = Scalar::new(&safe(&self.place()), Type::INT, Storage::Memory);
                let amount = if self.random.one_in(2) { self.variable() } else { self.constant() };
                format!("{};", update(&place, self.random.pick(&["+", "+", "-"]), &amount))
            }
            10 => format!("{};", step(&safe(&self.place()), self.random.pick(&["++", "--"]), false)),
            11 | 12 => format!("{} = {};⟦hint|⟧", self.variable(), self.value()),
            13..18 => self.pointer_assignment()?,
            18..22 => {
                let pointer = self.pointer_of(Parameter::MaybeCell)?;
                let guard = if self.random.one_in(12) { String::new() } else { format!("if ({pointer}) ") };
                format!("{guard}{{ {} = {}; }}", dereferenced("*", &pointer, ""), self.value())
            }
            22..25 => format!("{} = {};", safe(&target(&self.pointer_of(Parameter::Out)?)), self.value()),
            25..29 => {
                let byte = format!("{}[{}]", self.pointer_of(Parameter::Bytes)?, self.random.pick(&[0, 0, 1]));
                format!("{} = {};", safe(&byte), self.random.below(3))
            }
            29 => match self.random.below(3) {
                0 => format!(
                    "memset({}, 0, {});",
                    self.record(),
                    self.random.pick(&["sizeof(struct S2)", "sizeof(int)"])
                ),
                1 => format!("memmove({}, {}, sizeof(struct S2));", self.record(), self.record()),
                // Two records may overlap, so the copy goes through a third.
                _ => format!("{{ struct S2 copy = {}; {} = copy; }}", target(&self.record()), target(&self.record())),
            },
            30..35 => format!("{}({});", self.pointer_of(Parameter::Callback)?, self.value()),
            35 if self.random.one_in(self.global_odds) => match self.random.below(4) {
                0 => "g_hook = func_notify;".into(),
                1 => "seen = func_step_each();⟦hint|⟧".into(),
                // A notifier that called the hook would never return.
                _ if self.scope.reach == 0 => return None,
                _ => format!("g_hook({});", self.value()),
            },
            39 if self.random.one_in(3) => format!("{} = {ABS}({} & 15);⟦hint|⟧", self.variable(), self.operand()),
            36 | 37 if self.calls_outside => "ext_work();".into(),
            38 if self.calls_outside => format!("ext_fill({});", self.cell()),
            _ => return None,
        })
    }

    fn pointer_assignment(&mut self) -> Option<String> {
        let (slot, pointer): (String, fn(&mut Self) -> String) = match self.random.below(8) {
            0 => (self.pointer_variable(Parameter::Cell)?, Self::cell),
            1 => (self.pointer_variable(Parameter::Record)?, Self::record),
            _ if !self.scope.keeps_pointers => return None,
            2 | 3 => (self.random.pick(&["g_kept", "g_own_kept"]).into(), Self::cell),
            4 => (member(&self.outer(), "cell"), Self::cell),
            5 => (member(&self.outer(), "inner"), Self::record),
            _ => (target(&self.pointer_of(Parameter::Handle)?), Self::record),
        };
        Some(format!("{slot} = {};", self.merged(pointer)))
    }

    fn branch(&mut self, depth: usize) -> Option<()> {
        let condition = self.condition();
        self.open_if(&condition);
        self.statements(1, 2, depth - 1);
        match (self.random.below(3), self.scope.returns) {
            (0, Some(returns)) => {
                let succeeds = self.random.one_in(2);
                let statement = self.return_statement(returns, succeeds);
                self.out.line(statement);
            }
            (1, _) => {
                self.open_else();
                self.statement(depth - 1);
            }
            _ => {}
        }
        self.close();
        Some(())
    }

    fn open_loop(&mut self, limit: &str) -> String {
        let counter = self.out.name("i");
        self.open(format!("for (int {counter} = 0; {counter} < {limit}; {counter}++) {{⟦body|⟧«invar_tick();»"));
        counter
    }

    fn repetition(&mut self) -> Option<()> {
        let limit = if self.random.one_in(2) { "20".into() } else { format!("({} & 3)", self.variable()) };
        self.open_loop(&limit);
        self.statement(0);
        self.close();
        Some(())
    }

    fn buffer_statement(&mut self) -> Option<()> {
        let name = self.pointer_of(Parameter::Buffer)?;
        let (buffer, count, at) = (Pointer::new(&name, Type::INT, true), format!("{name}_count"), format!("{name}_at"));
        let value = self.value();
        match self.random.below(5) {
            0 => self.out.line(format!("seen = {at} ^ {count};")),
            1 => self.observe(&buffer.element(&binary(&count, "-", "1"))),
            2 => {
                let counter = self.open_loop(&count);
                self.out.line(format!("{} = {value};", buffer.element(&counter)));
                self.close();
            }
            _ => self.out.line(format!("{} = {value};", buffer.element(&at))),
        }
        Some(())
    }

    pub(super) fn return_statement(&mut self, returns: Returns, succeeds: bool) -> String {
        let value = match (returns, self.pointer_of(Parameter::Buffer)) {
            (Returns::Nothing, _) => return "⟦result|⟧return;".into(),
            (Returns::Status, _) => if succeeds { "0" } else { "-1" }.into(),
            (Returns::Truth, _) => u8::from(succeeds).to_string(),
            (Returns::Integer, _) => self.value(),
            (Returns::MaybeCell, _) if !succeeds => "0".into(),
            (Returns::Record, _) => self.merged(Self::record),
            (_, Some(buffer)) => {
                format!("«INVAR_MOVE(»{buffer}‹ + ›«, »{}«)»", self.random.pick(&["1", &format!("{buffer}_at")]))
            }
            _ => self.merged(Self::cell),
        };
        returning(returns, &value)
    }
}

/// A hint counts the elements behind a pointer, which a run knows only for the objects that it tracks. So the hint of a
/// pointer result is not tested.
pub(super) fn returning(returns: Returns, value: &str) -> String {
    if returns.is_pointer() {
        return format!("return {value};");
    }
    format!("«{{ {} invar_result = »‹return ›{value};⟦result|⟧« return invar_result; }}»", returns.ty())
}
