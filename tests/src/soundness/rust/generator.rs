//! A seeded generator of small Rust programs, which fills in [`super::templates`] and [`super::helpers`].
//!
//! Each program switches on only some of the templates, so that those meet each other often (swarm testing).

use super::helpers::{self, BALLAST, HELPERS, Helper};
use super::templates::*;
use crate::random::Random;

const TYPES: [&str; 14] =
    ["u8", "u8", "u16", "u32", "u32", "u64", "usize", "u128", "i8", "i16", "i32", "i32", "i64", "i128"];
const FUNCTIONS: usize = 3;
const HELPERS_PER_PROGRAM: usize = 4;
const MAX_EXPRESSION_DEPTH: u32 = 3;
const MAX_BLOCK_DEPTH: u32 = 3;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Int(&'static str),
    Optional(&'static str),
    Flag,
    /// A shared slice that borrows nothing of the function's.
    Slice,
    Array,
    Vector,
    Record,
}

#[derive(Clone)]
struct Place {
    text: String,
    kind: Kind,
    mutable: bool,
}

#[derive(Clone, Default)]
struct Scope {
    places: Vec<Place>,
    /// The loops that `break` can leave.
    labels: Vec<String>,
    can_return: bool,
    /// Nothing may be changed, as something is borrowed.
    is_pure: bool,
    expression_depth: u32,
    block_depth: u32,
}

/// What one use of a template has chosen.
struct Choices {
    ty: &'static str,
    /// By the letter or digit that stands for it.
    names: Vec<(char, String)>,
    outer_scopes: Vec<Scope>,
}

/// A helper that has been written.
#[derive(Clone)]
struct Callable {
    helper: &'static Helper,
    /// What `$T` stands for in it.
    ty: &'static str,
    /// A call up to its first argument.
    opening: String,
}

struct Generator {
    random: Random,
    features: u64,
    palette: [&'static str; 3],
    /// The type of elements.
    cell: &'static str,
    scope: Scope,
    /// The index of the function being written, which may call those before it.
    function: usize,
    names: usize,
    callable: Vec<Callable>,
}

/// A program in parts, which may go to different modules.
pub(super) struct Program {
    pub prelude: String,
    /// Each with its name. A text may go on with functions that only the first one calls.
    pub functions: Vec<(String, String)>,
    pub driver: String,
}

impl Program {
    pub(super) fn new(seed: u64) -> Self {
        let mut random = Random::new(seed);
        let (features, palette) = (random.bits(), [random.pick(&TYPES), random.pick(&TYPES), "usize"]);
        let cell = random.pick(&palette);
        let (scope, callable) = Default::default();
        let mut generator = Generator { random, features, palette, cell, scope, function: 0, names: 0, callable };
        let prelude = generator.fill(&[PRELUDE, helpers::PRELUDE].concat(), palette[0]).unwrap_or_default();
        let mut functions = Vec::from_iter((0..HELPERS_PER_PROGRAM).flat_map(|index| generator.helper_group(index)));
        let callers: String = (0..HELPERS_PER_PROGRAM).map(|index| format!("caller{index}, ")).collect();
        let mut calls = String::new();
        for index in 0..FUNCTIONS {
            let is_public = index + 1 == FUNCTIONS || generator.random.one_in(2);
            let head = format!("{}fn f{index}", if is_public { "pub " } else { "" });
            functions.push((format!("f{index}"), generator.function(index, &head, FUNCTION)));
            calls += &format!("f{}, ", if is_public { index } else { FUNCTIONS - 1 });
        }
        // They take turns, so that a short run has them all.
        let extra = RESULT_FUNCTIONS[(seed % RESULT_FUNCTIONS.len() as u64) as usize];
        functions.push(("extra".into(), generator.function(0, "pub fn extra", extra)));
        Self { prelude, functions, driver: DRIVER.replace("$calls", &calls).replace("$callers", &callers) }
    }
}

/// The whole program in one file.
pub(super) fn program(seed: u64) -> String {
    let Program { prelude, functions, driver } = Program::new(seed);
    [prelude, functions.into_iter().map(|(_, text)| text).collect(), driver].concat()
}

fn root(place: &str) -> &str {
    place.trim_start_matches('*').split('.').next().unwrap_or_default()
}

impl Generator {
    /// The compiled copy runs the body in a closure, so that every result passes the test of the `returns` hint.
    fn function(&mut self, index: usize, head: &str, [result, pattern, body]: Function) -> String {
        self.function = index;
        self.enter_function();
        self.scope.can_return = true;
        let template = format!(
            "{head}{PARAMETERS} -> {result} {{«let entry = (a, b, n, s); let whole = (|| -> {result} {{»{body}\n\
             «}})(); let (a, b, n, s) = entry; if let {pattern} = whole {{» ⟦result,a,b,n,s.len()|⟧ «}} whole»}}\n"
        );
        self.fill(&template, self.palette[0]).unwrap_or_default()
    }

    /// Starts a scope that has only [`PARAMETERS`].
    fn enter_function(&mut self) {
        self.scope = Scope::default();
        let [first, second, size] = self.palette.map(Kind::Int);
        let parameters = [("a", first), ("b", second), ("n", size), ("s", Kind::Slice), ("v", Kind::Vector)];
        parameters.into_iter().for_each(|(name, kind)| self.declare(name, kind, true));
        self.declare("r", Kind::Record, true);
    }

    /// One private function, or two to six of one signature that call each other until their `fuel` runs out. Then
    /// a caller for it. Each comes with its name.
    fn helper_group(&mut self, index: usize) -> [(String, String); 2] {
        let (helper, ty) = (&HELPERS[self.random.below(HELPERS.len())], self.random.pick(&self.palette));
        let size = if self.random.one_in(4) { 2 + self.random.below(5) } else { 1 };
        let mut text = String::new();
        for member in 0..size {
            let callees = (size > 1).then(|| [(member + 1) % size, self.random.below(size)]);
            let openings = callees.map(|callees| callees.map(|callee| format!("h{index}_{callee}(fuel - 1, ")));
            text += &self.helper(&format!("h{index}_{member}"), helper, ty, openings);
        }
        let opening = format!("h{index}_0({}", if size > 1 { "$u % 8, " } else { "" });
        let callable = Callable { helper, ty, opening };
        let caller = self.caller(index, &callable);
        self.callable.push(callable);
        [(format!("h{index}_0"), text), (format!("caller{index}"), caller)]
    }

    /// A function that does little but call a helper, so that runs get there and the analysis knows much.
    fn caller(&mut self, index: usize, callee: &Callable) -> String {
        self.enter_function();
        self.scope.block_depth = MAX_BLOCK_DEPTH - 1;
        let head = format!("pub fn caller{index}{PARAMETERS} {{\n    let mut $1 = Some($k);$@=1O");
        let mut text = self.fill_surely(&head, callee.ty);
        for _ in 0..3 {
            text += &format!("\n    {}", self.use_of(callee).unwrap_or_default());
        }
        text + "\n}\n"
    }

    /// A recursive one passes on the result of the first of `openings`, and looks at that of the second.
    fn helper(
        &mut self,
        name: &str,
        helper: &'static Helper,
        ty: &'static str,
        openings: Option<[String; 2]>,
    ) -> String {
        self.scope = Scope { block_depth: MAX_BLOCK_DEPTH - 1, ..Scope::default() };
        let mut declarations = Vec::from_iter(openings.is_some().then_some("fuel: usize"));
        for &name in helper.parameters {
            declarations.extend(helpers::PARAMETERS.iter().find(|each| each.0 == name).map(|each| each.1));
            match name {
                "a" | "b" => self.declare(name, Kind::Int(ty), true),
                "n" => self.declare(name, Kind::Int("usize"), true),
                "s" | "t" => self.declare(name, Kind::Slice, true),
                "p" => self.declare("*p", Kind::Int(ty), true),
                "v" => self.declare(name, Kind::Vector, true),
                "r" => self.declare(name, Kind::Record, true),
                _ => {}
            }
        }
        let ballast = if self.random.one_in(2) { BALLAST } else { "" };
        let head =
            format!("fn {name}<'s, 'm>({}) -> {} {{«tick();»$W{ballast}", declarations.join(", "), helper.result);
        let mut text = self.fill_surely(&head, ty);
        if let Some([next, other]) = openings {
            let arguments = helper.parameters.join(", ");
            let base = self.helper_body(helper, ty);
            text += &format!("\n    if fuel == 0 {{ return {{{base}}}; }}\n    ");
            text += &self.fill_surely(&format!("if $c {{ return {next}{arguments}); }}\n    "), ty);
            text += &self.use_of(&Callable { helper, ty, opening: other }).unwrap_or_default();
        }
        format!("{text}{}}}\n", self.helper_body(helper, ty))
    }

    fn helper_body(&mut self, helper: &Helper, ty: &'static str) -> String {
        // A statement could hide a parameter that the body names, so it gets a block of its own.
        let statements = if self.random.one_in(3) { "{$@($B$@)}" } else { "" };
        let template = format!("\n    $@({statements}\n    {}$@)\n", self.random.pick(helper.bodies));
        self.fill_surely(&template, ty)
    }

    /// For a template that needs nothing which is out of scope, though a random choice within it may.
    fn fill_surely(&mut self, template: &str, ty: &'static str) -> String {
        let before = self.scope.clone();
        let attempt = |_| {
            self.scope = before.clone();
            self.fill(template, ty)
        };
        (0..1000).find_map(attempt).unwrap_or_else(|| panic!("nothing fills in `{template}`"))
    }

    fn use_of(&mut self, Callable { helper, ty, opening }: &Callable) -> Option<String> {
        let (template, before) = (self.random.pick(helper.uses).replace("CALL(", opening), self.scope.clone());
        let text = self.fill(&template, ty);
        if text.is_none() {
            self.scope = before;
        }
        text
    }

    fn declare(&mut self, name: &str, kind: Kind, mutable: bool) {
        self.hide(name);
        self.scope.places.push(Place { text: name.into(), kind, mutable });
        if kind == Kind::Record {
            let [first, _, size] = self.palette;
            let fields = [("x", Kind::Int(first)), ("at", Kind::Int(size)), ("items", Kind::Vector)];
            for (field, kind) in fields.into_iter().chain([("best", Kind::Optional(first))]) {
                self.scope.places.push(Place { text: format!("{name}.{field}"), kind, mutable });
            }
        }
    }

    fn hide(&mut self, place: &str) {
        self.scope.places.retain(|each| root(&each.text) != root(place));
    }

    fn find(&mut self, is_wanted: impl Fn(Kind) -> bool, is_changed: bool) -> Option<String> {
        let may_change = |place: &Place| place.mutable && !self.scope.is_pure;
        let found = self.random.find(&self.scope.places, |it| is_wanted(it.kind) && (!is_changed || may_change(it)));
        found.map(|place| place.text)
    }

    /// The names that a probe can read here.
    fn readable(&self) -> String {
        let name = |place: &Place| match place.kind {
            Kind::Int(_) | Kind::Flag => Some(format!(",{}", place.text)),
            Kind::Slice | Kind::Vector => Some(format!(",{}.len()", place.text)),
            _ => None,
        };
        self.scope.places.iter().filter_map(name).collect()
    }

    fn read(&self, name: &str) -> String {
        let read = format!("⟦read{}|{name}⟧", self.readable());
        if name.starts_with('*') { format!("({read})") } else { read }
    }

    /// Reads whatever can be read of the variables that have these names, or of all if there are no names.
    fn watch(&self, names: &[(char, String)]) -> String {
        let readable = self.readable();
        let is_named = |place: &&str| names.is_empty() || names.iter().any(|(_, name)| root(name) == root(place));
        let reads: Vec<_> = readable.split(',').skip(1).filter(is_named).map(|place| self.read(place)).collect();
        format!(" let _ = ({});", reads.join(", "))
    }

    fn literal(&mut self, ty: &str) -> String {
        match self.random.below(16) {
            0 => format!("{ty}::MAX"),
            1 if ty.starts_with('i') => format!("{ty}::MIN"),
            2 | 3 if ty.starts_with('i') => format!("(-{}{ty})", self.random.between(1, 9)),
            4 => format!("{}{ty}", self.random.pick(&[15, 16, 31, 64, 100, 127])),
            _ => format!("{}{ty}", self.random.between(0, 8)),
        }
    }

    /// One of the templates that are switched on and can be filled in here.
    fn choose(&mut self, templates: &[&str], ty: &'static str) -> Option<String> {
        (0..12).find_map(|_| {
            let index = self.random.below(templates.len());
            let is_on = index < ALWAYS_ON || Random::new(self.features ^ index as u64).one_in(3);
            let before = self.scope.clone();
            let text = is_on.then(|| self.fill(templates[index], ty)).flatten();
            if text.is_none() {
                self.scope = before;
            }
            text
        })
    }

    /// From `templates`, or else from the simple `leaves`.
    fn nested(&mut self, templates: &[&str], leaves: &[&str], ty: &'static str) -> Option<String> {
        let before = self.scope.clone();
        self.scope.expression_depth += 1;
        self.scope.can_return = false;
        self.scope.labels.clear();
        let is_leaf = self.scope.expression_depth > MAX_EXPRESSION_DEPTH
            || self.random.below(MAX_EXPRESSION_DEPTH as usize + 1) < self.scope.expression_depth as usize;
        let text = (!is_leaf).then(|| self.choose(templates, ty)).flatten().or_else(|| self.choose(leaves, ty));
        self.scope = before;
        text
    }

    fn expression(&mut self, ty: &'static str) -> String {
        self.nested(EXPRESSIONS, LEAVES, ty).unwrap_or_else(|| self.literal(ty))
    }

    fn block(&mut self, length: usize) -> String {
        self.scope.block_depth += 1;
        let indent = "    ".repeat(self.scope.block_depth as usize);
        let mut text = String::new();
        for _ in 0..length {
            let is_simple = self.scope.block_depth >= MAX_BLOCK_DEPTH || self.random.below(5) < 3;
            let ty = self.random.pick(&self.palette);
            let may_call = self.scope.block_depth <= MAX_BLOCK_DEPTH && self.random.one_in(3);
            let callee = may_call.then(|| self.random.find(&self.callable, |_| true)).flatten();
            let call = callee.and_then(|callee| self.use_of(&callee));
            let statement = call.or_else(|| self.choose(if is_simple { STATEMENTS } else { COMPOUNDS }, ty));
            text += &statement.map(|statement| format!("\n{indent}{statement}")).unwrap_or_default();
        }
        self.scope.block_depth -= 1;
        format!("{text}\n{}", &indent[4..])
    }

    /// `None` if it needs something that is not at hand.
    fn fill(&mut self, template: &str, ty: &'static str) -> Option<String> {
        let mut choices = Choices { ty, names: Vec::new(), outer_scopes: Vec::new() };
        let (mut text, mut rest) = (String::new(), template.chars());
        while let Some(character) = rest.next() {
            match character {
                '$' => text += &self.placeholder(&mut rest, &mut choices)?,
                '⟨' => text += "⟦operation|",
                '⟪' => text += "⟦operation?|",
                '⟩' => text.push('⟧'),
                _ => text.push(character),
            }
        }
        Some(text)
    }

    fn placeholder(&mut self, rest: &mut std::str::Chars, choices: &mut Choices) -> Option<String> {
        let (ty, other) = (choices.ty, self.random.pick(&self.palette));
        Some(match rest.next()? {
            '$' => "$".into(),
            'T' => ty.into(),
            'X' => self.cell.into(),
            'A' => self.palette[0].into(),
            'Y' => self.palette[1].into(),
            'e' => self.expression(ty),
            'x' => self.expression(self.cell),
            'a' => self.expression(self.palette[0]),
            'y' => self.expression(self.palette[1]),
            'z' => self.expression(other),
            'w' => self.expression("u32"),
            'u' => self.nested(POSITIONS, POSITION_LEAVES, "usize")?,
            'c' => self.nested(CONDITIONS, CONDITION_LEAVES, other)?,
            'o' => self.nested(OPTIONALS, OPTIONAL_LEAVES, ty)?,
            'I' => self.nested(ITERATORS, ITERATOR_LEAVES, "usize")?,
            'k' => self.literal(ty),
            'd' => self.random.between(1, 5).to_string(),
            '%' => self.random.pick(&["+", "+", "+", "-", "*", "*", "/", "%", "&", "&", "|", "^"]).into(),
            '<' => self.random.pick(&["<", "<", "<=", ">", ">=", "==", "!="]).into(),
            'B' => {
                let length = self.random.below(3) + if self.scope.block_depth == 0 { 4 } else { 1 };
                self.block(length)
            }
            'H' => format!("⟦hint{}|⟧", self.readable()),
            'W' => self.watch(&choices.names),
            'F' => format!("f{}", (self.function > 0).then(|| self.random.below(self.function))?),
            'J' => self.random.find(&self.scope.labels, |_| true)?,
            '\'' => self.name(rest.next()?, choices).map(|name| self.read(&name))?,
            '#' => self.name(rest.next()?, choices).map(|name| self.read(&format!("{name}.len()")))?,
            '&' => self.name(rest.next()?, choices).map(|name| {
                if matches!(&*name, "v" | "r") { format!("&mut *{name}") } else { format!("&mut {name}") }
            })?,
            '@' => self.direct(rest, choices).map(|()| String::new())?,
            code => self.name(code, choices)?,
        })
    }

    /// A placeholder that writes nothing.
    fn direct(&mut self, rest: &mut std::str::Chars, choices: &mut Choices) -> Option<()> {
        match rest.next()? {
            '(' => choices.outer_scopes.push(self.scope.clone()),
            ')' => self.scope = choices.outer_scopes.pop()?,
            '!' => self.scope.is_pure = true,
            '|' => (self.scope.can_return, self.scope.labels) = (false, Vec::new()),
            'R' => self.scope.can_return.then_some(())?,
            'S' => choices.ty.starts_with('i').then_some(())?,
            'U' => choices.ty.starts_with('u').then_some(())?,
            'L' => self.name(rest.next()?, choices).map(|name| self.scope.labels.push(format!("'{name}")))?,
            '-' => self.name(rest.next()?, choices).map(|name| self.hide(&name))?,
            sign => {
                let name = self.name(rest.next()?, choices)?;
                let (name, kind) = match rest.next()? {
                    'T' => (name, Kind::Int(choices.ty)),
                    '*' => (format!("*{name}"), Kind::Int(choices.ty)),
                    'U' => (name, Kind::Int("usize")),
                    'X' => (name, Kind::Int(self.cell)),
                    'O' => (name, Kind::Optional(choices.ty)),
                    'C' => (name, Kind::Flag),
                    'S' => (name, Kind::Slice),
                    'A' => (name, Kind::Array),
                    'V' => (name, Kind::Vector),
                    _ => (name, Kind::Record),
                };
                self.declare(&name, kind, sign == '=');
            }
        }
        Some(())
    }

    /// The same each time that a template asks for it.
    fn name(&mut self, code: char, choices: &mut Choices) -> Option<String> {
        if let Some((_, name)) = choices.names.iter().find(|(known, _)| *known == code) {
            return Some(name.clone());
        }
        let ty = choices.ty;
        let name = match code {
            'i' | 'j' => self.find(|kind| kind == Kind::Int(ty), false)?,
            'm' => self.find(|kind| kind == Kind::Int(ty), true)?,
            'l' => self.find(|kind| kind == Kind::Int(ty), false).filter(|name| root(name) == name)?,
            'p' | 'P' => self.find(|kind| kind == Kind::Optional(ty), code == 'P')?,
            'f' | 'g' => self.find(|kind| kind == Kind::Flag, code == 'g')?,
            's' | 'S' => self.find(|kind| kind == Kind::Slice, code == 'S')?,
            'v' => self.find(|kind| kind == Kind::Vector, true)?,
            'r' => self.find(|kind| kind == Kind::Record, true)?,
            'q' | 'Q' => self.find(
                |kind| matches!(kind, Kind::Array | Kind::Vector) || kind == Kind::Slice && code == 'q',
                code == 'Q',
            )?,
            _ => {
                self.names += 1;
                format!("v{}", self.names)
            }
        };
        choices.names.push((code, name.clone()));
        Some(name)
    }
}
