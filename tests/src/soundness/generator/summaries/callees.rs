//! Which callees a program has, and their definitions.

use super::super::expression::binary;
use super::super::nodes::safe;
use super::Writer;
use super::places::{Scope, target};
use super::signature::{Callee, Parameter, Returns, Role};
use super::statements::returning;

/// More statements than the analysis copies into a caller, so that it must use a summary.
const PADDING: usize = 26;
pub(super) const EXIT: &str = "‹exit›«invar_exit»(1);";

impl Writer {
    pub(super) fn plan_callees(&mut self) {
        for file in 0..self.out.file_count() {
            self.out.file = file;
            let own = Callee { name: "func_notify".into(), is_static: true, ..self.plan(Role::Notifier, false) };
            let exported = self.plan(Role::Notifier, false);
            self.callees.push(own);
            self.add(exported);
        }
        for _ in 0..self.random.between(3, 6) {
            self.go_to_any_file();
            let role = match self.random.below(12) {
                0..6 => Role::Worker,
                6..9 => Role::Fallible,
                9 | 10 => Role::Predicate,
                _ => Role::Guard,
            };
            if role == Role::Guard && self.random.one_in(2) {
                let fatal = self.plan(Role::Fatal, false);
                self.add(fatal);
                self.go_to_any_file();
            }
            let is_static = self.random.one_in(3);
            let callee = self.plan(role, is_static);
            self.add(callee);
        }
        if self.random.one_in(3) {
            self.plan_recursive_group();
        }
    }

    fn plan_recursive_group(&mut self) {
        let first = self.callees.len();
        let last = first + self.random.between(1, 7) as usize;
        let (is_spread, keeps_pointers) = (self.random.one_in(2), self.random.one_in(3));
        for _ in first..=last {
            if is_spread {
                self.go_to_any_file();
            }
            let is_static = !is_spread && !self.random.one_in(4);
            let callee = Callee { keeps_pointers, ..self.plan(Role::Recursive { first, last }, is_static) };
            self.add(callee);
        }
    }

    fn add(&mut self, callee: Callee) {
        self.out.prototype(&callee.signature());
        self.callees.push(callee);
    }

    fn plan(&mut self, role: Role, is_static: bool) -> Callee {
        let mut parameters = vec![Parameter::Integer];
        let (pointers, returns) = match role {
            Role::Notifier | Role::Fatal => (0, Returns::Nothing),
            Role::Predicate => (self.random.below(2), self.random.pick(&[Returns::Truth, Returns::Integer])),
            Role::Guard => (self.random.below(2), self.random.pick(&[Returns::Nothing, Returns::Integer])),
            Role::Fallible => {
                parameters.push(Parameter::Out);
                (self.random.below(3), self.random.pick(&[Returns::Status, Returns::Truth, Returns::MaybeCell]))
            }
            Role::Recursive { .. } => {
                parameters.insert(0, Parameter::Depth);
                (
                    self.random.below(3),
                    self.random.pick(&[Returns::Integer, Returns::Integer, Returns::Status, Returns::Nothing]),
                )
            }
            _ => (1 + self.random.below(3), self.random.pick(&Returns::ALL)),
        };
        parameters.extend((0..pointers).map(|_| self.random.pick(&self.palette)));
        parameters.extend((returns != Returns::Nothing && self.random.one_in(3)).then_some(Parameter::Integer));
        let name = if is_static { self.out.static_name("func_") } else { self.out.name("func_") };
        let keeps_pointers = pointers > 0 && self.random.one_in(2);
        Callee { name, file: self.out.file, is_static, keeps_pointers, parameters, returns, role }
    }

    /// Defines the callee. An exported one may have a second definition, and only one of the two is linked.
    pub(super) fn callee(&mut self, index: usize) {
        let callee = self.callees[index].clone();
        self.out.file = callee.file;
        let (is_open, signature) = (!self.out.is_whole_program, callee.signature());
        let kind = if callee.is_static { usize::MAX } else { self.random.below(24) };
        self.definition(&callee, index, if kind < 4 { "__attribute__((weak)) " } else { "" });
        if kind > 5 || self.go_to_another_file().is_none() {
            return;
        }
        let is_private_partner = |other: &Callee| other.is_static && other.role == callee.role;
        let names_statics =
            matches!(callee.role, Role::Recursive { .. }) && self.callees.iter().any(is_private_partner);
        let result =
            |value: &str| if callee.returns == Returns::Nothing { String::new() } else { format!("return {value};") };
        match kind {
            0 | 1 if callee.role == Role::Fatal => self.out.line(format!("{signature} {{ g_total = 7; }}")),
            0 | 1 if !names_statics => self.definition(&callee, index, ""),
            // Code that invar never sees overrides it.
            2 if is_open && !callee.returns.is_pointer() => {
                self.out.line(format!("«{signature} {{ g_level = invar_input(); {} }}»", result("invar_input()")));
            }
            // The project has another port, which this executable leaves out.
            4 | 5 if is_open => self.out.define_in_port(format!("{signature} {{ {} }}", result("0"))),
            _ => {}
        }
    }

    /// Writes the head of a function, and starts its scope.
    pub(super) fn open_function(&mut self, function: &Callee, reach: usize, attribute: &str) {
        let returns = Some(function.returns).filter(|_| function.role != Role::Client);
        self.scope = Scope { reach, returns, keeps_pointers: function.keeps_pointers, ..Scope::default() };
        let mut integers = Vec::new();
        for (name, parameter) in function.named_parameters() {
            match parameter {
                Parameter::Integer => self.scope.variables.push(name.clone()),
                Parameter::Depth => {}
                _ => self.scope.pointers.push((parameter, name.clone())),
            }
            match parameter {
                Parameter::Integer | Parameter::Depth => integers.push(name),
                Parameter::Buffer => integers.extend([format!("{name}_count"), format!("{name}_at")]),
                _ => {}
            }
        }
        self.open_with(&format!("{attribute}{}", function.signature()), &integers);
    }

    /// `integers` are the parameters that a hint about the result may name.
    pub(super) fn open_with(&mut self, signature: &str, integers: &[String]) {
        let copies: String = integers.iter().map(|name| format!(" int {name}_on_entry = {name};")).collect();
        self.open(format!("{signature} {{⟦entry|⟧«invar_tick();{copies}»"));
        self.out.essential("int seen;");
    }

    pub(super) fn pad(&mut self) {
        if self.random.one_in(2) {
            self.out.line(Vec::from_iter((0..PADDING).map(|value| format!("seen = {};", value % 2))).join(" "));
        }
    }

    pub(super) fn declare_client_objects(&mut self) {
        let [a, b, c, d] = [(); 4].map(|()| self.constant());
        self.out.essential(format!("int v0 = p0 & 7, v1 = {a}, x = {b}, y = v0, cells[6] = {{{c}, 5}};"));
        self.out.essential(format!("struct S2 first = {{{d}, 8, 1}}, second = {{v0, {a}, 2}}, *record = &first;"));
        self.out.essential("struct S3 outer = {3, &x, &second, {0, 6, 5}};");
        self.scope.variables.extend(["v0", "v1"].map(String::from));
        let mut pointers = vec![(Parameter::Outer, "&outer")];
        pointers.extend(["&x", "&y", "&cells[1]"].map(|cell| (Parameter::Cell, cell)));
        pointers.extend(["&first", "&second", "record"].map(|record| (Parameter::Record, record)));
        if self.random.one_in(3) {
            self.out.essential("union U1 both = {.shifted = {1, {2, 3, 4}}};");
            pointers.extend(["&both.first", "&both.shifted.second"].map(|record| (Parameter::Record, record)));
        }
        self.scope.pointers.extend(pointers.into_iter().map(|(kind, text)| (kind, text.into())));
    }

    /// A record on the heap, which is never freed.
    fn declare_fresh_record(&mut self) {
        let [len, cap] = [self.value(), self.value()];
        if self.random.one_in(2) {
            self.out.essential("struct S2 *fresh = calloc(1, sizeof *fresh); if (!fresh) abort();");
        } else {
            self.out.essential("struct S2 *fresh = malloc(sizeof *fresh); if (!fresh) abort(); fresh->len = fresh->cap = fresh->tag = 1;");
        }
        self.out.line(format!("fresh->len = {len};"));
        self.out.line(format!("fresh->cap = {cap};"));
        self.scope.pointers.push((Parameter::Record, "fresh".into()));
    }

    fn definition(&mut self, callee: &Callee, index: usize, attribute: &str) {
        let reach = match callee.role {
            Role::Notifier => 0,
            Role::Recursive { first, .. } => first,
            _ => index,
        };
        self.open_function(callee, reach, attribute);
        self.pad();
        // What the callers of a private function pass is claimed on entry.
        if callee.is_static && self.random.one_in(2) {
            let place = safe(&self.place());
            self.observe(&place);
            self.observe_variables();
        }
        let may_hand_out = callee.returns == Returns::Record || callee.keeps_pointers;
        if may_hand_out && self.random.one_in(3) {
            self.declare_fresh_record();
        }
        let mut result = None;
        match callee.role {
            Role::Notifier => self.notifier(callee),
            Role::Fatal => self.out.line(EXIT),
            Role::Predicate => result = Some(self.condition()),
            Role::Guard => self.guard(),
            Role::Fallible => self.fallible(callee.returns),
            Role::Recursive { first, last } => self.recursive(index, first, last),
            _ => self.statements(1, 4, 1),
        }
        let last = match result {
            Some(value) => returning(callee.returns, &value),
            None => self.return_statement(callee.returns, true),
        };
        self.out.essential(last);
        self.close();
    }

    fn notifier(&mut self, callee: &Callee) {
        let place = self.random.pick(&["g_own", "g_own", "g_own", "g_own_cell", "(*g_own_kept)", "g_each", "g_level"]);
        match self.random.below(4) {
            0 if !callee.is_static => self.out.line("func_notify(p0);"),
            1 => self.out.line(format!("{place} = ({place} & 7) + 1;")),
            2 => self.out.line(format!("{place} = p0;")),
            _ => self.out.line(format!("{place} = {};", self.random.between(0, 9))),
        }
    }

    fn guard(&mut self) {
        let (operand, test) = (self.operand(), self.random.pick(&["< 0", "> 6", "== 5", "> 100"]));
        let fatal = self.random.find(&self.callees[..self.scope.reach], |callee| callee.role == Role::Fatal);
        self.open_if(&format!("{operand} {test}"));
        self.out.line(fatal.map_or(EXIT.into(), |fatal| format!("{}(1);", fatal.name)));
        self.close();
        self.statements(0, 1, 0);
    }

    fn fallible(&mut self, returns: Returns) {
        for _ in 0..self.random.between(1, 2) {
            let condition = self.condition();
            self.open_if(&condition);
            self.statements(0, 1, 0);
            // One in a few gives up with the result that means success.
            let succeeds = self.random.one_in(8);
            let exit = self.return_statement(returns, succeeds);
            self.out.line(exit);
            self.close();
        }
        let value = self.value();
        self.out.line(format!("{} = {value};", safe(&target("p1"))));
        self.statements(0, 2, 1);
    }

    fn recursive(&mut self, index: usize, first: usize, last: usize) {
        let exit = self.return_statement(self.callees[index].returns, true);
        self.out.essential("if (p0 <= 0) {");
        self.out.essential(format!("    {exit}"));
        self.out.line("}");
        self.statements(0, 1, 0);
        let (next, depth) = (if index == last { first } else { index + 1 }, binary("p0", "-", "1"));
        self.call(&self.callees[next].clone(), Some(&depth));
        if self.random.one_in(4) {
            let (other, condition) = (self.random.pick(&self.callees[first..=last]), self.comparison());
            self.open_if(&condition);
            self.call(&other, Some("p0 / 2"));
            self.close();
        }
        self.statements(0, 1, 0);
    }
}
