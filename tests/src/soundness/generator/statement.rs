//! Statements, one to a line, with every body in braces.

use super::expression::{binary, checks_of, number};
use super::scope::{Scalar, Storage};
use super::{Feature, Generator};

/// `place++` and the like, for a place that has an address.
pub(super) fn step(place: &str, operator: &str, is_prefix: bool) -> String {
    let check = if operator == "++" { "INVAR_ADD" } else { "INVAR_SUB" };
    let place = format!("«INVAR_STEP(@, {check}, »{place}«)»");
    if is_prefix { format!("⟦overflow|{operator}{place}⟧") } else { format!("⟦overflow|{place}{operator}⟧") }
}

/// `place operator= value`.
pub(super) fn update(place: &Scalar, operator: &str, value: &str) -> String {
    let (text, form) =
        (&place.text, if place.storage == Storage::BitField { "INVAR_UPDATE_BITS" } else { "INVAR_UPDATE" });
    match checks_of(operator) {
        Some((kinds, check)) => format!("⟦{kinds}|«{form}(@, {check}, »{text}‹ {operator}= ›«, »{value}«)»⟧"),
        None => format!("{text} {operator}= {value}"),
    }
}

/// The whole condition of an `if` or a loop.
pub(super) fn tested(condition: &str) -> String {
    format!("⟦condition|«invar_branch(@, !!(»{condition}«))»⟧")
}

impl Generator {
    pub(super) fn statement(&mut self, depth: usize) {
        let written = match self.random.below(if self.scope.counter.is_some() { 80 } else { 62 }) {
            0..9 => self.assignment(),
            9..13 => self.compound_assignment(),
            13..18 if depth > 0 => self.if_statement(depth),
            18..23 if depth > 0 => self.loop_statement(depth),
            23 if depth > 0 => self.switch(depth),
            24 if depth > 0 => self.flag_or_sentinel(),
            25 | 26 => self.jump(),
            27 => self.side_effect(),
            28..35 => self.memory_statement(),
            35..37 => self.call(1).map(|call| self.line(format!("seen = {call};⟦hint|⟧"))),
            37 | 38 => self.outside_call(),
            39 => self.rare_statement(depth),
            40 if !self.scope.unplaced_labels.is_empty() && !self.scope.has_inner_declarations => {
                self.place_label();
                Some(())
            }
            41 | 42 => {
                self.observe(3);
                Some(())
            }
            44..49 => self.node_statement(),
            49..52 => self.text_statement(),
            52..62 => self.interference(),
            62.. => self.counter_statement(),
            _ => None,
        };
        if written.is_none() {
            self.statement(depth);
        }
    }

    /// The statements of a body whose opening brace has been written.
    pub(super) fn body(&mut self, depth: usize) {
        self.out.indent += 1;
        for _ in 0..self.random.between(1, 3) {
            self.statement(depth - 1);
        }
        self.out.indent -= 1;
    }

    /// Reads some variables, so that there are claims about them and they stay in relations until here.
    pub(super) fn observe(&mut self, count: usize) {
        let mut reads: Vec<_> = (0..count).map(|_| self.variable()).collect();
        reads.dedup();
        self.line(format!("seen = {};", reads.join(" ^ ")));
        // A place in memory has no claim of its own until it is copied to a variable.
        if let Some(place) =
            reads.into_iter().find(|read| read.contains(['.', '⟦'])).or_else(|| Some(self.memory_place(0, false)?.text))
        {
            self.line(format!("seen = {place};"));
            self.line("seen = seen;");
        }
    }

    pub(super) fn target(&mut self) -> Option<Scalar> {
        self.random.find(&self.scope.scalars, |scalar| scalar.storage != Storage::Constant)
    }

    pub(super) fn store(&mut self, place: &Scalar, value: &str) {
        let (text, ty) = (&place.text, place.ty);
        if ty.is_narrow_and_signed() && place.storage != Storage::BitField {
            // Any value may be spelled as bits by chance, so each one for a byte is on purpose.
            let value = if ty.is_byte() { &format!("({value}) + 0x0") } else { value };
            self.line(format!("{text} = ⟦conversion|«INVAR_CONVERT(@, {ty}, »{value}«)»⟧;⟦hint|⟧"));
        } else {
            self.line(format!("{text} = {value};⟦hint|⟧"));
        }
    }

    fn shared_place(&mut self) -> Option<String> {
        let in_memory = if self.random.one_in(2) { self.memory_place(0, true) } else { None };
        let is_shared = |scalar: &Scalar| scalar.storage == Storage::Memory;
        Some(in_memory.or_else(|| self.random.find(&self.scope.scalars, is_shared))?.text)
    }

    /// Places get known values, something happens that may change them, and they are read.
    fn interference(&mut self) -> Option<()> {
        let exposed = self.random.find(&self.scope.scalars, |scalar| scalar.is_exposed).map(|scalar| scalar.text);
        let pointed = self.scope.pointers.iter().filter(|pointer| !pointer.is_span).take(3).map(|each| each.target());
        let certain: Vec<_> = exposed.into_iter().chain(pointed).collect();
        let places: Vec<_> = [self.shared_place()?].into_iter().chain(certain).collect();
        for (value, place) in (1..).zip(&places) {
            self.line(format!("{place} = {value};"));
        }
        match self.random.below(4) {
            0 => self.call(0).map(|call| self.line(format!("{call};"))),
            1 => self.memory_statement(),
            _ => self.outside_call(),
        };
        places.iter().for_each(|place| self.line(format!("seen = {place}; seen = seen;")));
        Some(())
    }

    fn assignment(&mut self) -> Option<()> {
        let value = match self.random.below(8) {
            0 | 1 => self.linear(),
            2 => self.constant(),
            3 => self.bounded(1),
            _ => self.expression(2),
        };
        let target = self.target()?;
        self.store(&target, &value);
        Some(())
    }

    fn compound_assignment(&mut self) -> Option<()> {
        let in_memory = if self.random.one_in(3) { self.memory_place(0, true) } else { None };
        // The compiled copy would evaluate such a bit-field's pointer twice.
        let place = in_memory.filter(|place| place.storage != Storage::BitField).or_else(|| self.target())?;
        let text = if place.storage != Storage::BitField && self.random.one_in(2) {
            step(&place.text, self.random.pick(&["++", "++", "--"]), self.random.one_in(2))
        } else {
            let operator = self.operator();
            update(&place, operator, &self.right_operand(operator, 1))
        };
        self.line(format!("{text};⟦hint|⟧"));
        Some(())
    }

    fn if_statement(&mut self, depth: usize) -> Option<()> {
        let condition = if self.random.one_in(8) { self.effectful_condition()? } else { self.condition(1) };
        self.line(format!("if ({}) {{", tested(&condition)));
        self.body(depth);
        if self.random.one_in(3) {
            self.line("} else {");
            self.body(depth);
        }
        self.line("}");
        Some(())
    }

    pub(super) fn effectful_condition(&mut self) -> Option<String> {
        self.with_private(|this, name| {
            let (comparison, limit) = (this.random.pick(&["<", "<=", ">", "!=", "=="]), this.expression(0));
            match this.random.below(4) {
                0 => format!("({name} = {}) {comparison} {limit}", this.expression(1)),
                1 => format!("{} {} ({name} = {limit})", this.condition(0), this.random.pick(&["&&", "||"])),
                _ => format!(
                    "{} {comparison} {limit}",
                    step(name, this.random.pick(&["++", "--"]), this.random.one_in(2))
                ),
            }
        })
    }

    fn side_effect(&mut self) -> Option<()> {
        let text = self.with_private(|this, name| {
            let (target, value) = (this.target()?.text, this.expression(1));
            let stepped = step(name, this.random.pick(&["++", "--"]), this.random.one_in(2));
            Some(match (this.random.below(5), this.random.find(&this.scope.arrays, |array| !array.is_constant)) {
                (0, _) => format!("{target} = {name} = {value};"),
                (1, _) => format!("{target} = ({name} = {value}, {});", binary(name, "+", "1")),
                (2, _) => format!("{target} = {} ? {stepped} : {value};", this.condition(0)),
                (3, Some(array)) => format!("{} = {value};", array.element(&stepped)),
                _ => format!("{target} = {};", binary(&stepped, "+", &format!("({value})"))),
            })
        });
        self.line(text??);
        Some(())
    }

    fn switch(&mut self, depth: usize) -> Option<()> {
        let subject = if self.random.one_in(2) { self.variable() } else { self.bounded(0) };
        self.line(format!("switch ({subject}) {{"));
        let (count, default) = (self.random.between(2, 3), self.random.between(0, 4));
        let mut value = self.random.between(-2, 1);
        for index in 0..count {
            let width = i64::from(value >= 0 && self.random.one_in(5));
            self.line(match width {
                _ if index == default => "default:".into(),
                0 => format!("case {value}:"),
                _ => format!("case {value} ... {}:", value + width),
            });
            value += width + self.random.between(1, 2);
            self.line("    ;");
            self.body(depth);
            if !self.random.one_in(3) {
                self.line("    break;");
            }
        }
        self.line("}");
        Some(())
    }

    /// A flag or a sentinel is set under a condition, something intervenes, and then it is tested.
    fn flag_or_sentinel(&mut self) -> Option<()> {
        let (flag, condition) = (self.target()?, self.condition(1));
        let unset = number(self.random.pick(&[0, 0, -1]));
        if self.random.one_in(2) {
            self.store(&flag, &condition);
        } else {
            self.store(&flag, &unset);
            self.line(format!("if ({}) {{", tested(&condition)));
            self.out.indent += 1;
            let value = self.expression(0);
            self.store(&flag, &value);
            self.statement(0);
            self.out.indent -= 1;
            self.line("}");
        }
        self.statement(0);
        let test = format!("{} {} {unset}", flag.text, self.random.pick(&["!=", "=="]));
        self.line(format!("if ({}) {{", tested(&test)));
        self.out.indent += 1;
        self.line(format!("seen = {condition};"));
        self.observe(4);
        self.out.indent -= 1;
        self.line("}");
        Some(())
    }

    pub(super) fn return_statement(&mut self) -> String {
        let value = if self.random.one_in(3) { self.linear() } else { self.expression(1) };
        let ty = self.functions[self.current].result;
        format!("«{{ {ty} invar_result = »‹return ›{value};⟦result|⟧« return invar_result; }}»")
    }

    fn jump(&mut self) -> Option<()> {
        let jump = match self.random.below(6) {
            0..3 if self.scope.is_in_loop => self.random.pick(&["break;", "continue;"]).into(),
            0..5 if self.has(Feature::Jumps) => format!("goto {};", self.random.find(&self.scope.labels, |_| true)?),
            _ => self.return_statement(),
        };
        let condition = self.condition(1);
        self.line(format!("if ({}) {{", tested(&condition)));
        self.line(format!("    {jump}"));
        self.line("}");
        Some(())
    }

    pub(super) fn place_label(&mut self) {
        if let Some(label) = self.scope.unplaced_labels.pop() {
            self.essential(format!("{label}:«invar_tick()»;"));
        }
    }

    fn rare_statement(&mut self, depth: usize) -> Option<()> {
        match self.random.below(4) {
            0 => {
                let condition = self.condition(1);
                self.line(format!("⟦assertion|‹assert›«invar_visit»(«@, !»{condition})⟧;"));
            }
            1 if self.scope.has_hook => {
                let callee =
                    self.random.find(&self.functions, |each| each.is_unary && each.is_visible_in(self.out.file))?;
                self.line(format!("g_hook = {};", callee.name));
            }
            2 if depth > 0 => return self.shadow(depth),
            _ => {
                let (name, value) = (self.scope.late.clone()?, self.expression(1));
                self.line(format!("{name} = {value};«{name}_is_set = 1;»"));
            }
        }
        Some(())
    }

    /// A block whose own variable hides one of the function's.
    fn shadow(&mut self, depth: usize) -> Option<()> {
        let (name, value) = self.with_private(|this, name| (name.to_string(), this.expression(1)))?;
        let ty = self.some_type();
        self.line("{");
        self.essential(format!("    {ty} {name} = {value};⟦hint|⟧"));
        self.with_declared(Scalar::new(&name, ty, Storage::Private), |this| this.body(depth));
        self.line("}");
        Some(())
    }

    pub(super) fn with_declared(&mut self, scalar: Scalar, write: impl FnOnce(&mut Self)) {
        let (outer, had_declarations) = (self.scope.scalars.clone(), self.scope.has_inner_declarations);
        self.scope.scalars.retain(|other| other.text != scalar.text);
        self.scope.scalars.push(scalar);
        self.scope.has_inner_declarations = true;
        write(self);
        (self.scope.scalars, self.scope.has_inner_declarations) = (outer, had_declarations);
    }
}
