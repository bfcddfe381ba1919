//! Loops: counted ones that keep variables in step, walks over arrays, and ones with any condition.

use super::Generator;
use super::expression::{binary, number};
use super::scope::{Scalar, Storage, Type};
use super::statement::{step, tested, update};

/// Where a loop's hint is tested. A run's steps are counted here too, so that every loop ends.
const BODY: &str = "{⟦body|⟧«invar_tick();»";

/// A condition that is tested before each round. It may change variables, so the head and the body differ.
fn guard(condition: &str) -> String {
    format!("⟦head|⟧{}", tested(condition))
}

impl Generator {
    pub(super) fn loop_statement(&mut self, depth: usize) -> Option<()> {
        let was_in_loop = std::mem::replace(&mut self.scope.is_in_loop, true);
        let written = match self.random.below(12) {
            0..5 => self.counted(depth),
            5 | 6 => self.over_array(depth),
            7 => self.pointer_walk(depth),
            8 | 9 => self.converging(depth),
            _ => self.open_ended(depth),
        };
        self.scope.is_in_loop = was_in_loop;
        written
    }

    fn counted(&mut self, depth: usize) -> Option<()> {
        let is_declared = !self.random.one_in(3);
        let counter =
            if is_declared { Scalar::new(&self.name("i"), self.some_type(), Storage::Private) } else { self.target()? };
        let name = &counter.text;
        let limit = if self.random.one_in(2) {
            self.variable()
        } else {
            number(self.random.pick(&[2, 3, 5, 8, 17, 20, 40, 300]))
        };
        let start = number(self.random.pick(&[0, 0, 0, 1, -2]));
        let stride = number(self.random.pick(&[1, 1, 1, 2, 3]));
        let (first, condition, advance) = match self.random.below(8) {
            0 => (limit, format!("{name} > {start}"), update(&counter, "-", &stride)),
            1 if is_declared => (limit, format!("{} > 0", step(name, "--", false)), String::new()),
            2 => (limit, name.clone(), update(&counter, self.random.pick(&[">>", "/"]), "2")),
            3 => ("1".into(), format!("{name} < {limit}"), update(&counter, "*", "2")),
            _ => (
                start,
                format!("{name} {} {limit}", self.random.pick(&["<", "<", "<", "<=", "!="])),
                update(&counter, "+", &stride),
            ),
        };
        let followers = self.followers();
        let declaration = if is_declared { format!("{} ", counter.ty) } else { String::new() };
        self.line(format!("for ({declaration}{name} = {first}; {}; {advance}) {BODY}", guard(&condition)));
        let inside = |this: &mut Self| this.body_with(&followers, depth);
        if is_declared {
            self.with_declared(counter.clone(), inside)
        } else {
            inside(self)
        }
        self.line("}");
        self.observe(3);
        Some(())
    }

    /// Variables that start from something simple and move by a constant in each round.
    fn followers(&mut self) -> Vec<Scalar> {
        let followers: Vec<_> = (0..self.random.below(3)).filter_map(|_| self.target()).collect();
        for follower in &followers {
            let start = if self.random.one_in(3) { self.variable() } else { number(self.random.between(0, 2)) };
            self.store(follower, &start);
        }
        followers
    }

    fn body_with(&mut self, followers: &[Scalar], depth: usize) {
        self.out.indent += 1;
        for follower in followers {
            let moved = update(follower, self.random.pick(&["+", "+", "-"]), &number(self.random.between(1, 3)));
            if self.random.one_in(4) {
                let condition = self.condition(0);
                self.line(format!("if ({}) {{", tested(&condition)));
                self.line(format!("    {moved};⟦hint|⟧"));
                self.line("}");
            } else {
                self.line(format!("{moved};⟦hint|⟧"));
            }
        }
        self.out.indent -= 1;
        if followers.is_empty() || self.random.one_in(2) {
            self.body(depth);
        }
    }

    fn over_array(&mut self, depth: usize) -> Option<()> {
        let (name, ty) = (self.name("i"), self.random.pick(&[Type::INT, Type::INT, Type::BYTE]));
        let block =
            self.random.find(&self.scope.pointers, |pointer| pointer.block.is_some()).filter(|_| self.random.one_in(2));
        let array = self.random.find(&self.scope.arrays, |_| true);
        let length = block
            .as_ref()
            .and_then(|pointer| pointer.block.clone())
            .or(array.as_ref().map(|array| array.length.clone()))?;
        let index = match self.random.below(8) {
            0 | 1 => binary(&binary(&length, "-", "1"), "-", &name),
            2 => binary(&name, self.random.pick(&["+", "-", "/", "*"]), &number(self.random.between(1, 2))),
            _ => name.clone(),
        };
        let (element, is_constant) = match (block, array) {
            (Some(pointer), _) => (pointer.element(&index), false),
            (_, array) => array.map(|array| (array.element(&index), array.is_constant))?,
        };
        let condition = format!("{name} {} {length}", if self.random.one_in(12) { "<=" } else { "<" });
        self.line(format!("for ({ty} {name} = 0; {}; {}) {BODY}", guard(&condition), step(&name, "++", false)));
        self.with_declared(Scalar::new(&name, ty, Storage::Private), |this| {
            let text = match this.target() {
                Some(target) if is_constant || this.random.one_in(2) => {
                    update(&target, this.random.pick(&["+", "|"]), &element)
                }
                _ if is_constant => format!("seen = {element}"),
                _ => format!("{element} = {}", this.expression(1)),
            };
            this.line(format!("    {text};"));
            if this.random.one_in(2) {
                this.body(depth);
            }
        });
        self.line("}");
        Some(())
    }

    fn pointer_walk(&mut self, depth: usize) -> Option<()> {
        let array = self.random.find(&self.scope.arrays, |array| !array.is_constant && array.is_whole)?;
        let (walker, offset, start) = (self.name("w"), self.name("i"), &array.name);
        let condition = format!("{walker} {} {start} + {}", self.random.pick(&["<", "!="]), array.length);
        self.line(format!("for ({} *{walker} = {start}; {}; {walker}++) {BODY}", array.ty, guard(&condition)));
        self.essential(format!("    long {offset} = {walker} - {start};⟦hint|⟧"));
        self.with_declared(Scalar::new(&offset, Type::INT, Storage::Constant), |this| {
            let value = this.expression(1);
            this.line(format!("    ⟦index|*«(invar_probe(@), »{walker}«)»⟧ = {value};"));
            this.body(depth);
        });
        self.line("}");
        Some(())
    }

    /// Two variables that move towards each other, as in a reversal or a binary search.
    fn converging(&mut self, depth: usize) -> Option<()> {
        let (low, high) = (self.target()?, self.target()?);
        let (start, end) = (number(self.random.between(0, 2)), self.bounded(0));
        self.store(&low, &start);
        let margin = number(self.random.pick(&[0, 5, 30]));
        self.store(&high, &binary(&end, "+", &margin));
        let condition = format!("{} {} {}", low.text, self.random.pick(&["<", "<=", "!="]), high.text);
        self.line(format!("while ({}) {BODY}", guard(&condition)));
        if self.random.one_in(2) {
            self.body_with(&[low, high], depth);
        } else {
            let (middle, condition) = (self.name("mid"), self.condition(0));
            let half = binary(&binary(&high.text, "-", &low.text), "/", "2");
            let ways = [binary(&low.text, "+", &half), binary(&binary(&low.text, "+", &high.text), ">>", "1")];
            let value = self.random.pick(&ways);
            self.essential(format!("    {} {middle} = {value};⟦hint|⟧", low.ty));
            self.line(format!("    if ({}) {{", tested(&condition)));
            self.line(format!("        {} = {};⟦hint|⟧", low.text, binary(&middle, "+", "1")));
            self.line("    } else {");
            let below = binary(&middle, "-", &number(self.random.between(0, 1)));
            self.line(format!("        {} = {below};⟦hint|⟧", high.text));
            self.line("    }");
        }
        self.line("}");
        self.observe(3);
        Some(())
    }

    fn open_ended(&mut self, depth: usize) -> Option<()> {
        let condition = match self.random.below(4) {
            0 => self.effectful_condition()?,
            1 => format!("{} && ext_input()", self.condition(0)),
            _ => "ext_input()".into(),
        };
        let (followers, is_bottom_tested) = (self.followers(), self.random.one_in(3));
        self.line(if is_bottom_tested {
            "do {⟦hint|⟧«invar_tick();»".into()
        } else {
            format!("while ({}) {BODY}", guard(&condition))
        });
        self.body_with(&followers, depth);
        self.line(if is_bottom_tested { format!("}} while ({});", tested(&condition)) } else { "}".into() });
        Some(())
    }
}
