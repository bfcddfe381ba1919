//! Constant expressions of every integer type. Under `-fwrapv` none is undefined.

use super::with_probes;
use crate::random::Random;

const TYPES: &str = "_Bool,char,signed char,unsigned char,short,unsigned short,int,unsigned,long,unsigned long,\
    long long,unsigned long long,enum small,enum negative";

const LEAVES: &str = r"0 1 2 7 127 128 255 256 32767 32768 65535 0x7fff 0x8000 0xffff 0x10000 2147483647 2147483648
    0x7fffffff 0x80000000 0xffffffff 4294967295 4294967296 0x7fffffffffffffff 0x8000000000000000 0xffffffffffffffff
    037777777777 0b1011 1u 3U 1l 1ul 5LU 1ll 9ULL 0x80000000l 'a' '\0' '\377' '\x80' '\n' L'a' u'a' SMALL NEGATIVE
    sizeof(long) sizeof(int[3]) _Alignof(short) (int)2.9 (long)-1e3 (_Bool)0.5";

const OPERATORS: &str = "+ - * & | ^ < > <= >= == != && ||";

pub fn program(seed: u64) -> String {
    let random = &mut Random::new(seed);
    let mut probes = Vec::new();
    for _ in 0..100 {
        let expression = expression(random, 3);
        probes.push(format!("sizeof({expression}) * 2 + ((__typeof__({expression}))-1 < 0)"));
        probes.push(expression);
    }
    with_probes("enum small { SMALL = 3 };\nenum negative { NEGATIVE = -2 };\n".into(), &probes)
}

fn word(random: &mut Random, words: &'static str) -> &'static str {
    random.pick(&Vec::from_iter(words.split_whitespace()))
}

fn expression(random: &mut Random, depth: usize) -> String {
    let inner = |random: &mut Random| expression(random, depth - 1);
    match if depth == 0 { 0 } else { random.below(10) } {
        0 => word(random, LEAVES).into(),
        1 => format!("{} {}", word(random, "- ~ ! +"), inner(random)),
        2 | 3 => format!("({})({})", random.pick(&Vec::from_iter(TYPES.split(','))), inner(random)),
        4 => format!("({} ? {} : {})", inner(random), inner(random), inner(random)),
        5 => format!(
            "({} {} {}((({}) & 62) + 2))",
            inner(random),
            word(random, "/ %"),
            word(random, "+ -"),
            inner(random)
        ),
        6 => format!("(({}) {} (({}) & 15))", inner(random), word(random, "<< >>"), inner(random)),
        7 => format!("({} {} {})", inner(random), word(random, OPERATORS), inner(random)),
        _ => format!("{} {} {}", inner(random), word(random, OPERATORS), inner(random)),
    }
}
