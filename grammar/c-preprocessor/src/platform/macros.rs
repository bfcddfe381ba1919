//! The predefined macros that describe the types, as `NAME=VALUE`.

use super::rules::Facts;
use super::{Abi, IntegerRank, IntegerType};

const FLOAT_PROPERTIES: [&str; 11] = [
    "MANT_DIG",
    "DIG",
    "DECIMAL_DIG",
    "MIN_EXP",
    "MAX_EXP",
    "MIN_10_EXP",
    "MAX_10_EXP",
    "MAX",
    "MIN",
    "EPSILON",
    "DENORM_MIN",
];

/// The limits of the wider formats are left out, as their values are not followed.
fn float_properties(format: &str) -> &'static str {
    match format {
        "single" => {
            "24 6 9 (-125) 128 (-37) 38 3.4028234663852886e+38 1.1754943508222875e-38 1.1920928955078125e-7 \
             1.401298464324817e-45"
        }
        "double" => {
            "53 15 17 (-1021) 1024 (-307) 308 1.7976931348623157e+308 2.2250738585072014e-308 2.220446049250313e-16 \
             4.9406564584124654e-324"
        }
        "x87" => "64 18 21 (-16381) 16384 (-4931) 4932",
        "quad" => "113 33 36 (-16381) 16384 (-4931) 4932",
        "double-double" => "106 31 33 (-968) 1024 (-291) 308",
        _ => "",
    }
}

pub(super) fn of_types(abi: &Abi, facts: &Facts) -> Vec<String> {
    let mut macros = Macros { abi, list: Vec::new() };
    macros.integers(facts);
    macros.floats(facts);
    if facts.is("widths", "unknown") {
        macros.list.retain(|each| !each.contains("_WIDTH__"));
    }
    macros.list.extend(facts.is("int32", "long").then(|| "__INVAR_INT32_IS_LONG".into()));
    macros.list.extend(avr_device(facts.get("device")));
    macros.list
}

/// `__AVR_ATmega328P__` for `-mmcu=atmega328p`.
fn avr_device(name: &str) -> Option<String> {
    let rest = name.strip_prefix("at").filter(|rest| rest.bytes().all(|byte| byte.is_ascii_alphanumeric()))?;
    let family = ["xmega", "mega", "tiny"].into_iter().find(|family| rest.starts_with(family)).unwrap_or_default();
    Some(format!("__AVR_AT{family}{}__", rest[family.len()..].to_ascii_uppercase()))
}

struct Macros<'a> {
    abi: &'a Abi,
    list: Vec<String>,
}

impl Macros<'_> {
    fn floats(&mut self, facts: &Facts) {
        let types = [("FLT", "single", "F"), ("DBL", facts.get("double"), ""), ("LDBL", facts.get("long-double"), "L")];
        for (name, format, suffix) in types {
            for (property, value) in FLOAT_PROPERTIES.iter().zip(float_properties(format).split_whitespace()) {
                self.list
                    .push(format!("__{name}_{property}__={value}{}", if value.contains('.') { suffix } else { "" }));
            }
            self.list.extend(["DENORM", "INFINITY", "QUIET_NAN"].map(|feature| format!("__{name}_HAS_{feature}__")));
        }
        self.list.extend(["__FLT_RADIX__=2".into(), "__SIZEOF_FLOAT__=4".into()]);
        self.list.push(format!("__SIZEOF_DOUBLE__={}", self.abi.double_bytes));
        if let Some((size, _)) = self.abi.long_double {
            self.list.extend([format!("__SIZEOF_LONG_DOUBLE__={size}"), "__DECIMAL_DIG__=__LDBL_DECIMAL_DIG__".into()]);
        }
    }

    fn integers(&mut self, facts: &Facts) {
        let of = |key| IntegerType::named(facts.get(key));
        let unsigned = |ty| IntegerType { is_signed: false, ..ty };
        let [char, short, int, long, long_long] = ["char", "short", "int", "long", "llong"].map(IntegerType::named);
        for (name, ty) in [("SCHAR", char), ("SHRT", short), ("INT", int), ("LONG", long), ("LONG_LONG", long_long)] {
            self.range(name, ty);
        }
        let (size, wide) = (self.abi.size_type, self.abi.wchar_type);
        let basic = [("SHORT", short), ("INT", int), ("LONG", long), ("LONG_LONG", long_long), ("POINTER", size)];
        for (name, ty) in
            basic.into_iter().chain([("SIZE_T", size), ("PTRDIFF_T", size), ("WCHAR_T", wide), ("WINT_T", of("wint"))])
        {
            self.list.push(format!("__SIZEOF_{name}__={}", self.abi.bits(ty.rank) / 8));
        }
        let exact = [("8", char), ("16", of("int16")), ("32", of("int32")), ("64", of("int64"))];
        let least = exact.map(|(bits, ty)| (format!("_LEAST{bits}"), ty));
        let others = [("MAX", of("intmax")), ("PTR", of("intptr"))];
        for (name, ty) in exact.into_iter().chain(others).chain(least.iter().map(|(name, ty)| (&**name, *ty))) {
            self.integer(&format!("INT{name}"), ty);
            self.integer(&format!("UINT{name}"), unsigned(ty));
        }
        self.integer("SIZE", size);
        self.integer("PTRDIFF", self.abi.difference_type);
        self.integer("CHAR16", unsigned(of("int16")));
        self.integer("CHAR32", self.abi.char32_type);
        for (name, ty) in [("WCHAR", wide), ("WINT", of("wint"))] {
            self.integer(name, ty);
            self.list.push(format!(
                "__INVAR_{name}_MIN=({})",
                if ty.is_signed { format!("-__{name}_MAX__ - 1") } else { format!("__{name}_MAX__ * 0") }
            ));
            self.list.extend((!ty.is_signed && facts.is("dialect", "clang")).then(|| format!("__{name}_UNSIGNED__")));
        }
        self.list.extend((!self.abi.has_signed_char).then(|| "__CHAR_UNSIGNED__".into()));
        self.list.extend((!self.abi.has_signed_char && facts.is("library", "msvc")).then(|| "_CHAR_UNSIGNED".into()));
    }

    fn integer(&mut self, name: &str, ty: IntegerType) {
        let spelling = match (ty.rank, ty.is_signed) {
            (IntegerRank::Char, true) => "signed char",
            (IntegerRank::Char, false) => "unsigned char",
            (IntegerRank::Short, true) => "short int",
            (IntegerRank::Short, false) => "short unsigned int",
            (IntegerRank::Int, true) => "int",
            (IntegerRank::Int, false) => "unsigned int",
            (IntegerRank::Long, true) => "long int",
            (IntegerRank::Long, false) => "long unsigned int",
            (IntegerRank::LongLong, true) => "long long int",
            (IntegerRank::LongLong, false) => "long long unsigned int",
        };
        self.list.push(format!("__{name}_TYPE__={spelling}"));
        let suffix = self.suffix(ty);
        let paste = if suffix.is_empty() { "" } else { " ## " };
        self.list.push(format!("__{name}_C(c)=c{paste}{suffix}"));
        self.range(name, ty);
    }

    fn range(&mut self, name: &str, ty: IntegerType) {
        let bits = self.abi.bits(ty.rank);
        let max = u64::MAX >> (64 - bits + u8::from(ty.is_signed));
        self.list.push(format!("__{name}_MAX__={max:#x}{}", self.suffix(ty)));
        self.list.push(format!("__{name}_WIDTH__={bits}"));
    }

    /// The suffix that gives a constant the promoted type.
    fn suffix(&self, ty: IntegerType) -> String {
        let is_unsigned = !ty.is_signed && self.abi.bits(ty.rank) >= self.abi.int_bits;
        let length = match ty.rank {
            IntegerRank::Long => "L",
            IntegerRank::LongLong => "LL",
            _ => "",
        };
        [if is_unsigned { "U" } else { "" }, length].concat()
    }
}
