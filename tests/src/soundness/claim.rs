//! A claim is what must hold each time a run visits one probe.

use std::fmt::Write;

/// The most values that one probe passes; `MAX_VALUES` in runtime.c.
pub(super) const MAX_VALUES: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    /// The range, stride, bits and members of a read.
    Value,
    /// A read that also has relations.
    Relation,
    Hint,
    Unreachable,
    /// An operation is passed.
    Pass,
    /// An operation fails.
    Trap,
    /// A panic leaves a Rust function.
    Panic,
}

/// All but `Linear` are about the first value.
#[derive(Clone, Debug)]
pub(super) enum Test {
    /// `low ≤ Σ coefficient · value ≤ high`.
    Linear {
        low: i128,
        high: i128,
        coefficients: Vec<i128>,
    },
    Stride {
        modulus: i128,
        residue: i128,
    },
    Bits {
        zeros: i128,
        ones: i128,
    },
    Excludes(i128),
    Among(Vec<i128>),
}

impl Test {
    pub(super) const NEVER: Test = Test::Among(Vec::new());

    fn encoded(&self) -> (char, Vec<i128>) {
        match self {
            Test::Linear { low, high, coefficients } => ('L', [&[*low, *high], &coefficients[..]].concat()),
            Test::Stride { modulus, residue } => ('S', vec![*modulus, *residue]),
            Test::Bits { zeros, ones } => ('B', vec![*zeros, *ones]),
            Test::Excludes(value) => ('X', vec![*value]),
            Test::Among(members) => ('A', members.clone()),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Claim {
    pub subject: Subject,
    /// The index of the source in its batch.
    pub source: usize,
    pub line: usize,
    /// What invar says, for a finding.
    pub statement: String,
    /// The expressions whose values the probe passes.
    pub values: Vec<String>,
    pub tests: Vec<Test>,
}

impl Claim {
    /// The C expression that visits this claim.
    pub(super) fn probe(&self, id: usize) -> String {
        self.values.iter().fold(format!("invar_probe({id}"), |call, value| call + ", (invar_wide)(" + value + ")") + ")"
    }
}

/// The table that runtime.c reads.
pub(super) fn table(claims: &[Claim]) -> String {
    let mut table = claims.len().to_string();
    for claim in claims {
        let _ = write!(table, "\n{} {} {}", claim.line, claim.values.len(), claim.tests.len());
        for (kind, numbers) in claim.tests.iter().map(Test::encoded) {
            let _ = write!(table, " {kind} {}", numbers.len());
            numbers.iter().for_each(|number| table += &format!(" {number}"));
        }
    }
    table
}
