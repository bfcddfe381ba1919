//! A private global that its few writers keep in a range, which it may leave between two statements.

use super::Generator;
use super::expression::binary;
use super::scope::{Scalar, Storage};
use super::statement::{tested, update};

impl Generator {
    pub(super) fn declare_counter(&mut self) {
        let counter = Scalar::new("g_counter", self.some_type(), Storage::Memory);
        self.line(format!("static {} {};", counter.ty, counter.text));
        self.scope.counter = Some(counter);
    }

    pub(super) fn counter_statement(&mut self) -> Option<()> {
        let counter = self.scope.counter.clone()?;
        let (name, limit) = (&counter.text, self.random.pick(&["1", "3", "8", "100"]));
        let read = format!("seen = {name}; seen = seen;");
        match self.random.below(8) {
            0 | 1 => self.line(read),
            2 => self.store(&counter, &binary(&binary(name, "+", "1"), "%", limit)),
            3 => {
                self.line(format!("if ({}) {{", tested(&format!("{name} < {limit}"))));
                self.line(format!("    {};", update(&counter, "+", "2")));
                self.line("}");
            }
            way => {
                let value = if way == 4 { binary(name, "+", "1") } else { self.expression(2) };
                self.store(&counter, &value);
                match self.random.below(6) {
                    0 | 1 => self.line(read),
                    2 => self.statement(0),
                    _ => {}
                }
                self.line(format!("if ({}) {{", tested(&format!("{name} > {limit}"))));
                self.line(format!("    {name} = 0;"));
                self.line("}");
            }
        }
        Some(())
    }
}
