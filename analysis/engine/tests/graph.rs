//! The graph and its worklist, on modules that are written in the IR.

use std::sync::Arc;

use invar_domains::Interval;
use invar_engine::{Analysis, FunctionFacts, FunctionId, Membership, Options, ValueFact};
use invar_ir::*;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const INT: IntType = IntType::signed(32);
const MODULES: u32 = 4;

/// `int fN(int x) { return x or constant, or what any callee returns for the constant; }`
#[derive(Clone, Debug)]
struct Sketch {
    name: u32,
    linkage: Linkage,
    constant: i128,
    returns_parameter: bool,
    callees: Vec<u32>,
}

fn sketch(name: u32, constant: i128, callees: &[u32]) -> Sketch {
    Sketch { name, linkage: Linkage::Shared, constant, returns_parameter: false, callees: callees.to_vec() }
}

fn lower(sketch: &Sketch) -> Arc<Function> {
    let mut ir = FunctionBuilder::new(format!("f{}", sketch.name).into(), sketch.linkage, 64);
    let (parameter, result) =
        (ir.variable(Some("x".into()), Type::Int(INT), None), ir.variable(None, Type::Int(INT), None));
    (ir.function.parameters, ir.function.result) = (vec![parameter], Some(Type::Int(INT)));
    let (site, value) = (ir.site(Site::new(Span::default(), Role::Expression)), ir.read(parameter));
    // Its context shows in the value here.
    ir.push(Stmt::Assign { var: result, value, site: Some(site) });
    let (constant, returned) = (ir.int(sketch.constant, INT), ir.read(result));
    let arms: Vec<_> = (0..=sketch.callees.len()).map(|_| ir.new_block()).collect();
    ir.terminate(Terminator::Choose(arms.clone()));
    ir.switch_to(arms[0]);
    ir.terminate(Terminator::Return(Some(if sketch.returns_parameter { value } else { constant })));
    for (&arm, callee) in arms[1..].iter().zip(&sketch.callees) {
        ir.switch_to(arm);
        let (callee, site) =
            (Callee::Named(format!("f{callee}").into()), ir.site(Site::new(Span::default(), Role::Expression)));
        ir.push(Stmt::Call(Call { result: Some(result), callee, arguments: vec![constant], site }));
        ir.terminate(Terminator::Return(Some(returned)));
    }
    Arc::new(ir.finish().0)
}

fn set(analysis: &mut Analysis, index: u32, name: u32, sketches: &[Sketch]) {
    let module = Module { functions: sketches.iter().map(lower).collect(), ..Module::default() };
    analysis.set_module(index, &format!("m{name}"), Membership::Member, module);
}

fn project(modules: &[&[Sketch]]) -> Analysis {
    let mut analysis = Analysis::new(Options::default());
    (0..).zip(modules).for_each(|(index, sketches)| set(&mut analysis, index, index, sketches));
    analysis
}

fn returns(analysis: &mut Analysis, module: u32) -> Interval {
    assert!(analysis.advance_modules(&[module], &mut |_| false).is_complete());
    match analysis.facts(FunctionId { module, index: 0 }).contract.returns {
        Some(ValueFact::Int { number, .. }) => number.interval(),
        _ => Interval::EMPTY,
    }
}

#[test]
fn a_long_recursion_across_modules_gets_summaries() {
    let ring: Vec<Sketch> = (0..300).map(|name| sketch(name, (name % 8).into(), &[(name + 1) % 300])).collect();
    assert_eq!(returns(&mut project(&[&ring[..100], &ring[100..]]), 0), Interval::new(0, 7));
}

#[test]
fn several_definitions_are_joined_and_a_weak_one_says_nothing() {
    let (user, anything) = ([sketch(0, 1, &[1])], Interval::of_type(32, true));
    let mut analysis = project(&[&user, &[sketch(1, 2, &[])], &[sketch(1, 5, &[])]]);
    assert_eq!(returns(&mut analysis, 0), Interval::new(1, 5));
    set(&mut analysis, 2, 2, &[Sketch { linkage: Linkage::Replaceable, ..sketch(1, 5, &[]) }]);
    assert_eq!(returns(&mut analysis, 0), anything);
    analysis.remove_module(2);
    assert_eq!(returns(&mut analysis, 0), Interval::new(1, 2));
    analysis.set_linked(false);
    assert_eq!(returns(&mut analysis, 0), anything);
}

#[test]
fn only_what_is_wanted_and_what_has_changed_is_analysed() {
    // Being recursive, `f1` is never copied into its callers.
    let library = |constant, callees: &[u32]| [sketch(1, constant, callees), sketch(2, 3, &[]), sketch(3, 2, &[])];
    let mut analysis = project(&[&[sketch(0, 1, &[1])], &library(2, &[1])]);
    returns(&mut analysis, 0);
    assert_eq!(analysis.recomputed(), ["f0".into(), "f1".into()]);
    let revision = analysis.revision(0);
    set(&mut analysis, 1, 1, &library(2, &[1, 3]));
    returns(&mut analysis, 0);
    assert_eq!(analysis.recomputed(), ["f1".into(), "f3".into()]);
    set(&mut analysis, 1, 1, &library(9, &[1, 3]));
    assert_eq!(returns(&mut analysis, 0), Interval::new(1, 9));
    assert_ne!(analysis.revision(0), revision);
}

#[test]
fn imported_results_are_not_computed_again() {
    let modules: [&[Sketch]; 2] = [&[sketch(0, 1, &[1])], &[sketch(1, 2, &[0])]];
    let (mut cold, mut warm) = (project(&modules), project(&modules));
    cold.advance(&mut |_| false);
    for module in 0..2 {
        cold.export_results(module).iter().for_each(|bytes| warm.import_results(module, bytes));
    }
    assert_eq!(returns(&mut warm, 0), Interval::new(1, 2));
    assert!(warm.recomputed().is_empty() && warm.export_results(0).is_none());
}

fn modules() -> impl Strategy<Value = Vec<Sketch>> {
    let linkage = prop_oneof![6 => Just(Linkage::Shared), 4 => Just(Linkage::Private), 1 => Just(Linkage::Replaceable)];
    let parts = (0u32..24, linkage, 0i128..50, prop::bool::weighted(0.2), vec(0u32..24, 0..4));
    let function = parts.prop_map(|(name, linkage, constant, returns_parameter, callees)| Sketch {
        name,
        linkage,
        constant,
        returns_parameter,
        callees,
    });
    vec(function, 0..12)
}

fn all_facts(analysis: &mut Analysis, module: u32, count: usize) -> Vec<Arc<FunctionFacts>> {
    (0..count as u32).map(|index| analysis.facts(FunctionId { module, index })).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, failure_persistence: None, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    /// Two threads work on the graph all the while. Each edit replaces some of one module's functions.
    #[test]
    fn edits_under_running_threads_end_where_a_fresh_run_does(
        whole_program: bool,
        start in vec(modules(), MODULES as usize),
        edits in vec((0..MODULES, 0usize..12, 0usize..3, modules()), 1..12),
    ) {
        let options = Options { whole_program, ..Options::default() };
        let (mut live, mut current) = (Analysis::new(options.clone()), start);
        (0..).zip(&current).for_each(|(index, sketches)| set(&mut live, index, index, sketches));
        for (module, at, count, new) in edits {
            let helpers = [live.handle(), live.handle()].map(|mut it| std::thread::spawn(move || it.advance(&mut |_| false)));
            let sketches = &mut current[module as usize];
            let at = at.min(sketches.len());
            sketches.splice(at..(at + count).min(sketches.len()), new.into_iter().take(2));
            set(&mut live, module, module, sketches);
            all_facts(&mut live, module, sketches.len());
            helpers.into_iter().for_each(|helper| assert!(helper.join().unwrap().is_complete()));
            live.advance(&mut |_| false);

            let mut fresh = Analysis::new(options.clone());
            (0..).zip(&current).for_each(|(name, sketches)| set(&mut fresh, MODULES - 1 - name, name, sketches));
            fresh.advance(&mut |_| false);
            for (name, sketches) in (0..).zip(&current) {
                let count = sketches.len();
                prop_assert_eq!(all_facts(&mut live, name, count), all_facts(&mut fresh, MODULES - 1 - name, count));
            }
        }
    }
}
