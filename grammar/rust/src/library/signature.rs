//! Reads the signatures in the tables, such as `(usize, Fn(&T) -> U) -> Option<U>`.

use super::names::type_in_table;
use crate::types::{Head, Ty};

/// The parameters and the result. `variable` gives the type for each name that is not a known one.
pub(crate) fn parse_signature(text: &str, variable: &mut dyn FnMut(&str) -> Ty) -> (Vec<Ty>, Ty) {
    let mut reader = Reader { rest: text, variable };
    reader.eat("(");
    (reader.list(")"), reader.result())
}

struct Reader<'a> {
    rest: &'a str,
    variable: &'a mut dyn FnMut(&str) -> Ty,
}

impl Reader<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn list(&mut self, closing: &str) -> Vec<Ty> {
        let mut types = Vec::new();
        while !self.eat(closing) {
            types.push(self.ty());
            self.eat(",");
        }
        types
    }

    fn result(&mut self) -> Ty {
        if self.eat("->") { self.ty() } else { Ty::unit() }
    }

    fn ty(&mut self) -> Ty {
        if self.eat("(") {
            return Ty::new(Head::Tuple, self.list(")"));
        }
        if self.eat("[") {
            return Ty::new(Head::Slice, self.list("]"));
        }
        if self.eat("&") {
            let mutable = self.eat("mut");
            return self.ty().reference(mutable);
        }
        if self.eat("Fn(") {
            let parameters = self.list(")");
            return Ty::new(Head::Closure, parameters.into_iter().chain([self.result()]));
        }
        let (name, rest) = self.rest.split_at(self.rest.find([',', ')', '<', '>', ']']).unwrap_or(self.rest.len()));
        self.rest = rest;
        let arguments = if self.eat("<") { self.list(">") } else { Vec::new() };
        let known = name.parse().ok().map(Ty::Number).or_else(|| type_in_table(name, &arguments));
        known.unwrap_or_else(|| (self.variable)(name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_closure_has_its_result_last() {
        let (parameters, result) = parse_signature("(Fn(&T) -> bool) -> Option<usize>", &mut |_| Ty::Char);
        assert_eq!(parameters, [Ty::new(Head::Closure, [Ty::Char.reference(false), Ty::Bool])]);
        assert_eq!(result, Ty::new(Head::Option, [Ty::USIZE]));
    }
}
