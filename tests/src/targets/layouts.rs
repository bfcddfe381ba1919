//! Structures and unions with bit-fields, arrays, packing and alignment.

use super::with_probes;
use crate::random::Random;

const SCALARS: &[&str] = &[
    "char",
    "short",
    "int",
    "long",
    "long long",
    "void *",
    "float",
    "double",
    "long double",
    "_Bool",
    "enum colour",
    "aligned_short",
    "callback",
];

const PRELUDE: &str = "enum colour { RED };
typedef short aligned_short __attribute__((aligned(8)));
typedef void (*callback)(int);
";

struct Generator<'a> {
    random: &'a mut Random,
    /// The types of bit-fields, with their widths.
    integers: [(&'static str, usize); 6],
    records: Vec<String>,
    /// What `offsetof` may name in the current record.
    designators: Vec<String>,
    names: usize,
}

pub fn program(seed: u64, int_bits: usize, long_bits: usize) -> String {
    let random = &mut Random::new(seed);
    let integers = [
        ("_Bool", 1),
        ("unsigned char", 8),
        ("short", 16),
        ("unsigned", int_bits),
        ("long", long_bits),
        ("long long", 64),
    ];
    let mut generator = Generator { random, integers, records: Vec::new(), designators: Vec::new(), names: 0 };
    let (mut text, mut probes) = (PRELUDE.to_owned(), Vec::new());
    for index in 0..60 {
        let name = format!("{} r{index}", generator.keyword());
        text += &generator.definition(&name);
        probes.extend([format!("sizeof({name})"), format!("_Alignof({name})")]);
        probes.extend(generator.designators.drain(..).map(|each| format!("__builtin_offsetof({name}, {each})")));
        // Deep nesting would outgrow a 16-bit target.
        if index < 8 {
            generator.records.push(name);
        }
    }
    with_probes(text, &probes)
}

impl Generator<'_> {
    fn keyword(&mut self) -> &'static str {
        if self.random.one_in(5) { "union" } else { "struct" }
    }

    fn definition(&mut self, name: &str) -> String {
        let definition = format!("{name} {{ {}}}{};\n", self.members(2), self.attribute());
        match self.random.one_in(4) {
            true => format!("#pragma pack(push, {})\n{definition}#pragma pack(pop)\n", 1 << self.random.below(4)),
            false => definition,
        }
    }

    fn attribute(&mut self) -> String {
        match self.random.below(12) {
            0 | 1 => " __attribute__((packed))".into(),
            2 => format!(" __attribute__((aligned({})))", 1 << self.random.below(6)),
            3 => format!(" __attribute__((packed, aligned({})))", 1 << self.random.below(4)),
            _ => String::new(),
        }
    }

    /// The last one has a name, as C demands of at least one.
    fn members(&mut self, depth: usize) -> String {
        let others: String = (0..self.random.below(6)).map(|_| self.member(depth)).collect();
        others + &self.plain()
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("m{}", self.names)
    }

    fn member(&mut self, depth: usize) -> String {
        let (integer, bits) = self.random.pick(&self.integers);
        let width = 1 + self.random.below(bits);
        match self.random.below(12) {
            0..=3 => format!("{integer} {} : {width}; ", self.name()),
            4 => format!("{integer} : {}; ", if self.random.one_in(2) { 0 } else { width }),
            5 if depth > 0 => format!("{} {{ {}}}{}; ", self.keyword(), self.members(depth - 1), self.attribute()),
            6 => format!("{integer} {} : {width} __attribute__((packed)); ", self.name()),
            _ => self.plain(),
        }
    }

    fn plain(&mut self) -> String {
        let is_record = !self.records.is_empty() && self.random.one_in(6);
        let ty = if is_record { self.random.pick(&self.records) } else { self.random.pick(SCALARS).to_owned() };
        let name = self.name();
        let length = (ty != "aligned_short" && self.random.one_in(4)).then(|| 1 + self.random.below(3));
        self.designators.push(length.map_or(name.clone(), |length| format!("{name}[{}]", length - 1)));
        format!("{ty} {name}{}{}; ", length.map_or(String::new(), |length| format!("[{length}]")), self.attribute())
    }
}
