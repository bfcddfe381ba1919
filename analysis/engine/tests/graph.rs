//! The graph and its worklist, on modules that are written in the IR.

use std::sync::Arc;

use invar_domains::Interval;
use invar_engine::{Analysis, FunctionFacts, FunctionId, Membership, Options, ValueFact, Verdict};
use invar_ir::*;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const INT: IntType = IntType::signed(32);
const MODULES: u32 = 4;

/// `int fN(int x) { return x or constant, or what any callee returns for one of those; }`
#[derive(Clone, Debug)]
struct Sketch {
    name: u32,
    linkage: Linkage,
    constant: i128,
    returns_parameter: bool,
    passes_parameter: bool,
    callees: Vec<u32>,
    /// It first uses `x` as an index into this many elements.
    elements: Option<i128>,
    /// Its module lists it as exposed.
    is_exposed: bool,
    /// Its module names this function in text that was not understood.
    undeclared: Option<u32>,
}

fn sketch(name: u32, constant: i128, callees: &[u32]) -> Sketch {
    let (returns_parameter, passes_parameter, elements, is_exposed, undeclared) = Default::default();
    let (linkage, callees) = (Linkage::Shared, callees.to_vec());
    Sketch { name, linkage, constant, returns_parameter, passes_parameter, callees, elements, is_exposed, undeclared }
}

fn relay(name: u32, callees: &[u32]) -> Sketch {
    Sketch { passes_parameter: true, ..sketch(name, 0, callees) }
}

fn lower(sketch: &Sketch) -> Arc<Function> {
    let mut ir = FunctionBuilder::new(format!("f{}", sketch.name).into(), sketch.linkage, 64);
    let (parameter, result) =
        (ir.variable(Some("x".into()), Type::Int(INT), None), ir.variable(None, Type::Int(INT), None));
    (ir.function.parameters, ir.function.result) = (vec![parameter], Some(Type::Int(INT)));
    let (site, value) = (ir.site(Site::new(Span::default(), Role::Expression)), ir.read(parameter));
    // Its context shows in the value here.
    ir.push(Stmt::Assign { var: result, value, site: Some(site) });
    if let Some(elements) = sketch.elements {
        let (site, limit) = (ir.site(Site::new(Span::default(), Role::Expression)), ir.int(elements, INT));
        let obligations = vec![Obligation::Below { value, limit, inclusive: false }];
        ir.push(Stmt::Check(Check { kind: CheckKind::Index, site, obligations, stops: true }));
    }
    let (constant, returned) = (ir.int(sketch.constant, INT), ir.read(result));
    let arms: Vec<_> = (0..=sketch.callees.len()).map(|_| ir.new_block()).collect();
    ir.terminate(Terminator::Choose(arms.clone()));
    ir.switch_to(arms[0]);
    ir.terminate(Terminator::Return(Some(if sketch.returns_parameter { value } else { constant })));
    for (&arm, callee) in arms[1..].iter().zip(&sketch.callees) {
        ir.switch_to(arm);
        let (callee, site) =
            (Callee::Named(format!("f{callee}").into()), ir.site(Site::new(Span::default(), Role::Expression)));
        ir.push(Stmt::Call(Call {
            result: Some(result),
            callee,
            arguments: vec![if sketch.passes_parameter { value } else { constant }],
            site,
        }));
        ir.terminate(Terminator::Return(Some(returned)));
    }
    Arc::new(ir.finish().0)
}

fn set(analysis: &mut Analysis, index: u32, name: u32, sketches: &[Sketch]) {
    analysis.set_module(index, &format!("m{name}"), Membership::Member, module(sketches));
}

fn module(sketches: &[Sketch]) -> Module {
    let name = |name: u32| format!("f{name}").into();
    Module {
        functions: sketches.iter().map(lower).collect(),
        exposed: sketches.iter().filter(|it| it.is_exposed).map(|it| name(it.name)).collect(),
        undeclared: sketches.iter().filter_map(|it| it.undeclared).map(name).collect(),
        ..Module::default()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Mode {
    Open,
    WholeProgram,
    Sealed,
}

fn project_in(mode: Mode, modules: &[&[Sketch]]) -> Analysis {
    let mut analysis = Analysis::new(Options { whole_program: mode == Mode::WholeProgram, ..Options::default() });
    if mode == Mode::Sealed {
        analysis.seal();
    }
    (0..).zip(modules).for_each(|(index, sketches)| set(&mut analysis, index, index, sketches));
    analysis
}

fn project(modules: &[&[Sketch]]) -> Analysis {
    project_in(Mode::Open, modules)
}

/// The values that the module's first function is called with.
fn arguments(analysis: &mut Analysis, module: u32) -> Interval {
    assert!(analysis.advance_modules(&[module], &mut |_| false).is_complete());
    match analysis.facts(FunctionId { module, index: 0 }).assignments.first() {
        Some((_, ValueFact::Int { number, .. })) => number.interval(),
        _ => Interval::of_type(32, true),
    }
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

#[test]
fn a_sealed_function_takes_its_context_from_the_members_alone() {
    let (known, anything) = (Interval::new(3, 7), Interval::of_type(32, true));
    let modules: [&[Sketch]; 4] =
        [&[sketch(0, 0, &[])], &[relay(1, &[0])], &[sketch(2, 3, &[1])], &[sketch(3, 7, &[0])]];
    assert_eq!(arguments(&mut project(&modules), 0), anything);
    let mut analysis = project_in(Mode::Sealed, &modules);
    analysis.set_module(4, "guest", Membership::Guest, module(&[sketch(4, 99, &[0])]));
    assert_eq!(arguments(&mut analysis, 0), known);
    let openings = [
        (0, Module { exposed: vec!["f0".into()], ..module(modules[0]) }),
        (1, Module { exposed: vec!["f1".into()], ..module(modules[1]) }),
        (3, Module { undeclared: vec!["f1".into()], ..module(modules[3]) }),
        (3, Module { is_truncated: true, ..module(modules[3]) }),
        (3, module(&[sketch(3, 7, &[0]), sketch(0, 0, &[])])),
    ];
    for (index, open) in openings {
        analysis.set_module(index, &format!("m{index}"), Membership::Member, open);
        assert_eq!(arguments(&mut analysis, 0), anything);
        set(&mut analysis, index, index, modules[index as usize]);
        assert_eq!(arguments(&mut analysis, 0), known);
    }
    analysis.set_linked(false);
    assert_eq!(arguments(&mut analysis, 0), anything);
}

#[test]
fn a_sealed_module_waits_for_its_callers_and_for_nothing_else() {
    let top = |constant| [sketch(2, constant, &[1]), sketch(3, 0, &[4])];
    let modules: [&[Sketch]; 4] = [&[sketch(0, 0, &[])], &[relay(1, &[0])], &top(3), &[sketch(4, 0, &[])]];
    let (mut analysis, mut warm) = (project_in(Mode::Sealed, &modules), project_in(Mode::Sealed, &modules));
    arguments(&mut analysis, 0);
    assert_eq!(analysis.recomputed(), ["f0".into(), "f1".into(), "f2".into()]);
    for module in 0..4 {
        analysis.export_results(module).iter().for_each(|bytes| warm.import_results(module, bytes));
    }
    assert_eq!(arguments(&mut warm, 0), Interval::new(3, 3));
    assert!(warm.recomputed().is_empty());

    let revision = analysis.revision(0);
    set(&mut analysis, 3, 3, &[sketch(4, 1, &[])]);
    assert!(analysis.is_complete(0) && analysis.revision(0) == revision);
    set(&mut analysis, 2, 2, &top(5));
    assert!(!analysis.is_complete(0));
    assert_eq!(arguments(&mut analysis, 0), Interval::new(5, 5));
    assert_ne!(analysis.revision(0), revision);
}

#[test]
fn a_sealed_callee_that_calls_is_inlined_into_other_modules() {
    let identity = Sketch { returns_parameter: true, linkage: Linkage::Private, ..sketch(2, 0, &[]) };
    let library = [Sketch { returns_parameter: true, ..relay(1, &[2]) }, identity];
    let mut analysis = project_in(Mode::Sealed, &[&[sketch(0, 4, &[1])], &library]);
    assert_eq!(returns(&mut analysis, 0), Interval::new(4, 4));
    assert_eq!(analysis.resolve(0, "f2"), Some(FunctionId { module: 1, index: 1 }));
}

#[test]
fn a_failing_call_into_a_sealed_module_is_reported_once() {
    let indexing = || Sketch { elements: Some(8), ..sketch(0, 0, &[]) };
    // A call that always follows carries the callee's precondition up.
    let chains: [&[&[Sketch]]; 3] = [
        &[&[sketch(9, 8, &[0])], &[indexing()]],
        &[&[sketch(9, 8, &[1])], &[relay(1, &[0])], &[indexing()]],
        &[&[sketch(9, 8, &[2])], &[relay(2, &[1]), relay(1, &[0]), indexing()]],
    ];
    for modules in chains {
        let mut analysis = project_in(Mode::Sealed, modules);
        analysis.advance(&mut |_| false);
        let facts = (0..).zip(modules).flat_map(|(module, sketches)| all_facts(&mut analysis, module, sketches.len()));
        let failing = facts.map(|facts| facts.checks.iter().filter(|it| it.verdict >= Verdict::Possible).count());
        let failing = Vec::from_iter(failing);
        assert_eq!((failing[0], failing.iter().sum()), (1, 1), "{failing:?}");
    }
}

fn modules() -> impl Strategy<Value = Vec<Sketch>> {
    let linkage = prop_oneof![6 => Just(Linkage::Shared), 4 => Just(Linkage::Private), 1 => Just(Linkage::Replaceable)];
    let parts = (0u32..24, linkage, 0i128..50, prop::bool::weighted(0.2), any::<bool>(), vec(0u32..24, 0..4));
    let rare =
        (prop::option::weighted(0.3, 20i128..50), prop::bool::weighted(0.1), prop::option::weighted(0.1, 0u32..24));
    let function = (parts, rare).prop_map(|(parts, (elements, is_exposed, undeclared))| {
        let (name, linkage, constant, returns_parameter, passes_parameter, callees) = parts;
        Sketch {
            name,
            linkage,
            constant,
            returns_parameter,
            passes_parameter,
            callees,
            elements,
            is_exposed,
            undeclared,
        }
    });
    vec(function, 0..12)
}

/// In a sealed graph each module has names of its own. Most calls then go one way, as cycles get no context.
fn suited(mode: Mode, module: u32, sketches: &[Sketch]) -> Vec<Sketch> {
    let mut sketches = sketches.to_vec();
    if mode == Mode::Sealed {
        for sketch in &mut sketches {
            sketch.name = sketch.name / MODULES * MODULES + module;
            sketch.callees.retain(|&callee| callee > sketch.name || callee % 5 == 0);
            if sketch.linkage == Linkage::Private && sketch.constant > 10 {
                sketch.linkage = Linkage::Shared;
            }
        }
        let mut names = std::collections::BTreeSet::new();
        sketches.retain(|sketch| names.insert(sketch.name) || sketch.is_exposed);
    }
    sketches
}

fn all_facts(analysis: &mut Analysis, module: u32, count: usize) -> Vec<Arc<FunctionFacts>> {
    (0..count as u32).map(|index| analysis.facts(FunctionId { module, index })).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, failure_persistence: None, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    /// Two threads work on the graph all the while, each for one module. Each edit replaces some of a module's functions.
    #[test]
    fn edits_under_running_threads_end_where_a_fresh_run_does(
        mode in prop::sample::select(&[Mode::Open, Mode::WholeProgram, Mode::Sealed, Mode::Sealed][..]),
        start in vec(modules(), MODULES as usize),
        edits in vec((0..MODULES, 0usize..12, 0usize..3, modules(), [0..MODULES, 0..MODULES]), 1..12),
    ) {
        let mut current = Vec::from_iter((0..).zip(&start).map(|(module, sketches)| suited(mode, module, sketches)));
        let mut live = project_in(mode, &Vec::from_iter(current.iter().map(Vec::as_slice)));
        let mut seen = vec![None; MODULES as usize];
        for (module, at, count, new, wanted) in edits {
            let helpers = wanted.map(|module| {
                let mut handle = live.handle();
                std::thread::spawn(move || handle.advance_modules(&[module], &mut |_| false))
            });
            let sketches = &mut current[module as usize];
            let at = at.min(sketches.len());
            sketches.splice(at..(at + count).min(sketches.len()), new.into_iter().take(2));
            *sketches = suited(mode, module, sketches);
            set(&mut live, module, module, sketches);
            all_facts(&mut live, module, sketches.len());
            helpers.into_iter().for_each(|helper| assert!(helper.join().unwrap().is_complete()));

            let mut fresh = project_in(mode, &[]);
            (0..).zip(&current).for_each(|(name, sketches)| set(&mut fresh, MODULES - 1 - name, name, sketches));
            fresh.advance(&mut |_| false);
            // A module is final as soon as it is complete, whatever is left to do for the others.
            for name in (0..=module + count as u32).map(|step| (wanted[0] + step) % MODULES) {
                live.advance_modules(&[name], &mut |_| false);
                let count = current[name as usize].len();
                let (facts, revision) = (all_facts(&mut live, name, count), live.revision(name));
                prop_assert_eq!(&facts, &all_facts(&mut fresh, MODULES - 1 - name, count));
                let earlier = seen[name as usize].replace((facts.clone(), revision));
                prop_assert!(earlier.is_none_or(|earlier| earlier.0 == facts || earlier.1 != revision));
            }
        }
    }
}
