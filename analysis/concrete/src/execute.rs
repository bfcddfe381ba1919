//! One run: calls, control flow and statements.

use invar_domains::Interval;
use invar_ir::*;
use rustc_hash::FxHashMap;

use super::inputs::Inputs;
use super::memory::{Address, Memory, Value};
use super::{End, Step, Visit, require};
use invar_function::range_of;

const MAX_CALL_DEPTH: u32 = 128;

/// A name that is defined twice has no function.
pub(super) type Functions<'a> = FxHashMap<&'a str, Option<u32>>;

pub(super) fn by_name(module: &Module) -> Functions<'_> {
    let mut functions = Functions::default();
    for (index, function) in (0..).zip(&module.functions) {
        functions.entry(&function.name).and_modify(|earlier| *earlier = None).or_insert(Some(index));
    }
    functions
}

pub(super) struct Interpreter<'a> {
    module: &'a Module,
    functions: &'a Functions<'a>,
    visit: &'a mut dyn FnMut(&Visit),
    pub(super) inputs: Inputs<'a>,
    pub(super) memory: Memory,
    globals: FxHashMap<Symbol, Address>,
    steps_left: u64,
    depth: u32,
}

pub(super) struct Frame<'a> {
    index: u32,
    pub(super) function: &'a Function,
    /// A variable that was never assigned gets its value when it is first read.
    pub(super) variables: Vec<Option<Value>>,
    objects: Vec<Option<Address>>,
}

impl<'a> Interpreter<'a> {
    pub(super) fn new(
        module: &'a Module,
        functions: &'a Functions<'a>,
        inputs: Inputs<'a>,
        steps: u64,
        visit: &'a mut dyn FnMut(&Visit),
    ) -> Self {
        let (memory, globals) = Default::default();
        Interpreter { module, functions, visit, inputs, memory, globals, steps_left: steps, depth: 0 }
    }

    /// Runs a function on arguments of its own choice, and gives the steps that it took.
    pub(super) fn run(&mut self, entry: u32) -> u64 {
        let before = self.steps_left;
        let (Ok(_) | Err(End)) = self.call(entry, Vec::new());
        before - self.steps_left
    }

    /// Whether another run could differ from this one.
    pub(super) fn has_chosen(&self) -> bool {
        self.inputs.has_chosen()
    }

    pub(super) fn spend(&mut self, steps: u64) -> Step {
        self.steps_left = self.steps_left.saturating_sub(steps);
        require(self.steps_left > 0)
    }

    /// Pays for touching so many bytes.
    fn afford(&mut self, bytes: i128) -> Step<usize> {
        self.spend(u64::try_from(bytes / 8).map_err(|_| End)?)?;
        usize::try_from(bytes).map_err(|_| End)
    }

    fn call(&mut self, index: u32, arguments: Vec<(Value, Type)>) -> Step<Option<(Value, Type)>> {
        let function = &*self.module.functions[index as usize];
        require(self.depth < MAX_CALL_DEPTH)?;
        self.spend(1 + function.variables.len() as u64 / 8)?;
        let (variables, objects) = (vec![None; function.variables.len()], vec![None; function.objects.len()]);
        let mut frame = Frame { index, function, variables, objects };
        let mut arguments = arguments.into_iter();
        for &parameter in &function.parameters {
            self.receive(&mut frame, parameter, arguments.next());
        }
        self.depth += 1;
        let result = self.body(&mut frame)?;
        self.depth -= 1;
        Ok(result.zip(function.result))
    }

    /// A value that is missing, or of another type, counts as any value.
    fn receive(&mut self, frame: &mut Frame, var: VarId, given: Option<(Value, Type)>) {
        let wanted = frame.function.variable(var).ty;
        let given = given.filter(|(_, ty)| *ty == wanted || (ty.is_pointer() && wanted.is_pointer()));
        frame.variables[var.index()] = Some(given.map_or_else(|| self.any(wanted), |(value, _)| value));
    }

    fn body(&mut self, frame: &mut Frame) -> Step<Option<Value>> {
        let mut next = Function::ENTRY;
        loop {
            let block = frame.function.block(next);
            self.spend(1 + block.stmts.len() as u64)?;
            block.stmts.iter().try_for_each(|stmt| self.statement(frame, stmt))?;
            next = match &block.terminator {
                Terminator::Jump(target) => *target,
                Terminator::Branch { condition, then, otherwise } => {
                    *(if self.value(frame, *condition)?.is_true()? { then } else { otherwise })
                }
                Terminator::Switch { value, cases, default, .. } => {
                    let value = self.int(frame, *value)?;
                    cases
                        .iter()
                        .find(|case| (case.low..=case.high).contains(&value))
                        .map_or(*default, |case| case.target)
                }
                Terminator::Choose(targets) if !targets.is_empty() => targets[self.inputs.below(targets.len())],
                Terminator::Choose(_) | Terminator::Stop => return Err(End),
                Terminator::Return(value) => return value.map(|value| self.value(frame, value)).transpose(),
            };
        }
    }

    fn report(&mut self, frame: &Frame, site: SiteId) -> Step {
        (self.visit)(&Visit { function: frame.index, site, values: &frame.variables });
        self.spend(frame.variables.len() as u64 / 8)
    }

    fn statement(&mut self, frame: &mut Frame, stmt: &Stmt) -> Step {
        match *stmt {
            Stmt::Assign { var, value, .. } => frame.variables[var.index()] = Some(self.value(frame, value)?),
            Stmt::Declare(var) => frame.variables[var.index()] = None,
            Stmt::Evaluate(value) => drop(self.value(frame, value)?),
            Stmt::Assume { condition, .. } => require(self.value(frame, condition)?.is_true()?)?,
            // Any other check that fails is followed by an operation that ends the run, or does no harm.
            Stmt::Check(ref check) if check.stops => {
                check.obligations.iter().try_for_each(|obligation| self.meet(frame, obligation))?;
            }
            Stmt::Input { var, low, high, .. } => {
                let (low, high) = (self.optional_int(frame, low)?, self.optional_int(frame, high)?);
                let range = Interval::new(low.unwrap_or(i128::MIN), high.unwrap_or(i128::MAX));
                let range = range.meet(range_of(frame.function.variable(var).ty.as_int().ok_or(End)?));
                // A range that starts at the edge of what can be represented stands for numbers beyond it.
                require(!range.is_empty() && range.low < i128::MAX - 1)?;
                frame.variables[var.index()] = Some(Value::Int(self.inputs.within(range)));
            }
            Stmt::Call(ref call) => self.call_statement(frame, call)?,
            Stmt::Forget(Extent::Everything) => return Err(End),
            Stmt::Check(_) | Stmt::Mark(_) | Stmt::Escape(_) | Stmt::Forget(Extent::Shared) => {}
            _ => self.memory_statement(frame, stmt)?,
        }
        stmt.state_site().map_or(Ok(()), |site| self.report(frame, site))
    }

    fn memory_statement(&mut self, frame: &mut Frame, stmt: &Stmt) -> Step {
        match *stmt {
            Stmt::Begin { object, bytes } => {
                let size = self.optional_int(frame, bytes)?;
                frame.objects[object.index()] = size.map(|size| self.memory.allocate(Some(size), false));
            }
            Stmt::Allocate { var, bytes, zeroed, .. } => {
                let size = self.optional_int(frame, bytes)?;
                frame.variables[var.index()] = Some(Value::Pointer(self.memory.allocate(size, zeroed)));
            }
            Stmt::Store { address, value, .. } => {
                let (address, ty) = (self.address(frame, address)?, frame.function.expr(value).ty);
                let value = self.value(frame, value)?;
                self.memory.store(
                    address,
                    value,
                    ty,
                    ty.bytes(frame.function.pointer_bits).ok_or(End)?,
                    frame.function.is_big_endian(),
                )?;
            }
            Stmt::Fill { address, bytes, byte } => {
                let address = self.address(frame, address)?;
                match (self.optional_int(frame, bytes)?, self.optional_int(frame, byte)?) {
                    (Some(bytes), Some(byte)) => {
                        let count = self.afford(bytes)?;
                        self.memory.write(address, std::iter::repeat_n(byte as u8, count))?;
                    }
                    (bytes, _) => self.memory.forget(address, bytes)?,
                }
            }
            Stmt::Copy { to, from, bytes } => {
                let (to, from, bytes) = (self.address(frame, to)?, self.address(frame, from)?, self.int(frame, bytes)?);
                self.afford(bytes)?;
                self.memory.copy(to, from, bytes)?;
            }
            Stmt::StringLength { var, address, .. } => {
                let start = self.address(frame, address)?;
                let mut end = start;
                while self.load(end, Type::Int(IntType::unsigned(8)), frame.function)?.is_true()? {
                    self.spend(1)?;
                    end.offset += 1;
                }
                frame.variables[var.index()] = Some(Value::Int(end.offset - start.offset));
            }
            Stmt::SetStatus { handle, status, .. } => {
                if let (Value::Pointer(address), Status::Freed) = (self.value(frame, handle)?, status) {
                    self.memory.release(address);
                }
            }
            _ => return Err(End),
        }
        Ok(())
    }

    /// A function that the module does not define returns anything, and changes nothing.
    fn call_statement(&mut self, frame: &mut Frame, call: &Call) -> Step {
        let name = match &call.callee {
            Callee::Named(name) => name.clone(),
            Callee::Pointer(pointer) => match self.value(frame, *pointer)? {
                Value::Function(name) => name,
                _ => return Err(End),
            },
        };
        let function = frame.function;
        let arguments = call.arguments.iter().map(|&each| Ok((self.value(frame, each)?, function.expr(each).ty)));
        let arguments = arguments.collect::<Step<_>>()?;
        let result = match self.functions.get(&*name) {
            Some(index) => self.call(index.ok_or(End)?, arguments)?,
            None => None,
        };
        if let Some(var) = call.result {
            self.receive(frame, var, result);
        }
        Ok(())
    }

    fn meet(&mut self, frame: &mut Frame, obligation: &Obligation) -> Step {
        require(match *obligation {
            Obligation::NonZero(value) => self.value(frame, value)?.is_true()?,
            Obligation::Below { value, limit, inclusive } => {
                let (value, limit) = (self.int(frame, value)?, self.int(frame, limit)?);
                0 <= value && (value < limit || (inclusive && value == limit))
            }
            Obligation::Fits(id) => {
                range_of(frame.function.expr(id).ty.as_int().ok_or(End)?).contains(self.exact(frame, id)?)
            }
            Obligation::Inside { address, bytes } => {
                let (address, bytes) = (self.address(frame, address)?, self.int(frame, bytes)?);
                self.memory.extent(address, bytes).is_ok()
            }
            Obligation::Initialized(_) | Obligation::Not { .. } => return Err(End),
        })
    }

    /// Objects come into being when they are first named.
    pub(super) fn object(&mut self, frame: &mut Frame, id: ObjectId) -> Step<Address> {
        if let Some(address) = frame.objects[id.index()] {
            return Ok(address);
        }
        let address = match &frame.function.objects[id.index()] {
            Object::Local { bytes, .. } => self.memory.allocate(bytes.map(i128::from), false),
            Object::Global(name) => self.global(name, frame.function.pointer_bits)?,
            Object::Literal(bytes) => {
                self.afford(bytes.len() as i128)?;
                let address = self.memory.allocate(Some(bytes.len() as i128), false);
                self.memory.write(address, bytes.iter().copied())?;
                address
            }
        };
        Ok(*frame.objects[id.index()].insert(address))
    }

    fn global(&mut self, name: &Symbol, pointer_bits: u8) -> Step<Address> {
        if let Some(&address) = self.globals.get(name) {
            return Ok(address);
        }
        let (address, cells) = match self.module.globals.get(name) {
            Some(global) => self.memory.define(global, (pointer_bits / 8).into()),
            None => (self.memory.allocate(None, false), 0),
        };
        self.spend(cells / 8)?;
        self.globals.insert(name.clone(), address);
        Ok(address)
    }
}
