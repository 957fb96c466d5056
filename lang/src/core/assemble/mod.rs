//! From the tree to instructions.

mod control;
mod expression;
mod last_use;
mod survey;

use std::collections::HashMap;

use self::survey::{Reach, Survey};
use super::code::{Action, Code, Op, Register, Routine, Site};
use super::{Builder, FunctionId, NodeId, Program, Value, VariableId};
use crate::base::{Buffer, Outcome, Span, budget, fail};

/// Keeps one instruction's time and memory within the limit of steps.
const STEPS_AN_INSTRUCTION: u64 = 40;

struct Assembler<'a> {
    tree: &'a Builder,
    survey: &'a Survey,
    code: Code,
    /// What the global registers start with.
    globals: Buffer<Value>,
    /// By variable: its register in the function that owns it.
    homes: Vec<Register>,
    nothing: Register,
    /// Where a result goes that nobody needs.
    discard: Register,
    frame: Frame,
}

/// The function that is being assembled.
#[derive(Default)]
struct Frame {
    captured: HashMap<VariableId, Register>,
    /// Registers in use. Temporaries come and go at its end.
    used: usize,
    size: usize,
    loops: Vec<control::Exits>,
    /// For each variable that it names, how often it is set, and whether other functions see it.
    variables: HashMap<Register, last_use::Usage>,
}

/// Gives the instructions, and what the global registers start with.
pub(super) fn assemble(Program(tree): Program) -> Outcome<(Code, Buffer<Value>)> {
    if tree.nodes.len() + tree.variables.len() > Register::MOST / 4 {
        fail!("this program is too large");
    }
    let survey = Survey::of(&tree)?;
    let mut owned = vec![Vec::new(); tree.functions.len()];
    for (index, variable) in tree.variables.iter().enumerate() {
        owned[variable.owner.0 as usize].push(VariableId(index as u32));
    }
    let globals = std::mem::take(&mut owned[0]);
    let mut assembler = Assembler {
        tree: &tree,
        survey: &survey,
        code: Code::default(),
        globals: Buffer::filled(Value::Missing, globals.len())?,
        homes: vec![Register::global(0); tree.variables.len()],
        nothing: Register::global(globals.len()),
        discard: Register::global(globals.len() + 1).spent(),
        frame: Frame::default(),
    };
    assembler.globals.extend([Value::Nothing, Value::Nothing])?;
    for (index, variable) in globals.iter().enumerate() {
        assembler.homes[variable.0 as usize] = Register::global(index);
        assembler.code.global_names.push(tree.variables[variable.0 as usize].name.clone());
    }
    for (index, variables) in owned.iter().enumerate() {
        assembler.routine(FunctionId(index as u32), variables)?;
    }
    Ok((assembler.code, assembler.globals))
}

impl Assembler<'_> {
    fn routine(&mut self, function: FunctionId, variables: &[VariableId]) -> Outcome<()> {
        let definition = &self.tree.functions[function.0 as usize];
        let entry = self.code.ops.len();
        self.frame = Frame::default();
        for parameter in &definition.parameters {
            self.homes[parameter.variable.0 as usize] = self.temporary();
        }
        for variable in &self.survey.captures[function.0 as usize] {
            let register = self.temporary();
            self.frame.captured.insert(*variable, register);
        }
        for variable in variables {
            if self.homes[variable.0 as usize].is_global() {
                self.homes[variable.0 as usize] = self.temporary();
            }
        }
        for parameter in &definition.parameters {
            if let Some(default) = parameter.default {
                let parameter = self.variable(parameter.variable);
                let skip =
                    self.emit(Op::JumpIfGiven { parameter, target: 0 }, self.span(default))?;
                self.evaluate(default, parameter)?;
                self.land([skip]);
            }
        }
        let from = definition.body.map_or(Ok(self.nothing), |body| self.operand(body))?;
        self.emit(
            Op::Return { from },
            definition.body.map(|id| self.span(id)).unwrap_or_default(),
        )?;
        last_use::mark(&mut self.code, entry, &self.frame.variables, function == FunctionId::MAIN)?;
        let parameters = definition.parameters.iter().map(|parameter| {
            let name = &self.tree.variables[parameter.variable.0 as usize].name;
            (name.clone(), parameter.default.is_some())
        });
        self.code.routines.push(Routine {
            name: definition.name.clone(),
            parameters: parameters.collect(),
            entry,
            frame_size: self.frame.size,
        });
        Ok(())
    }

    fn span(&self, id: NodeId) -> Span {
        self.tree.spans[id.0 as usize]
    }

    fn temporary(&mut self) -> Register {
        self.frame.used += 1;
        self.frame.size = self.frame.size.max(self.frame.used);
        Register::local(self.frame.used - 1)
    }

    fn constant(&mut self, value: Value) -> Outcome<Register> {
        self.globals.push(value)?;
        Ok(Register::global(self.globals.len() - 1))
    }

    fn variable(&mut self, variable: VariableId) -> Register {
        let home = self.homes[variable.0 as usize];
        let register = self.frame.captured.get(&variable).copied().unwrap_or(home);
        // The machine trusts every register, so a front end's slip must stop here.
        assert!(register.is_global() || register.index(0) < self.frame.size, "a stray variable");
        let is_reached = self.survey.reach[variable.0 as usize] != Reach::Never;
        self.frame.variables.entry(register).or_default().is_reached = is_reached;
        register
    }

    fn variable_to_set(&mut self, variable: VariableId) -> Register {
        let register = self.variable(variable);
        self.frame.variables.entry(register).or_default().sets += 1;
        register
    }

    /// Gives the instruction's place.
    fn emit(&mut self, op: Op, span: Span) -> Outcome<usize> {
        budget::spend(STEPS_AN_INSTRUCTION).map_err(|fault| fault.at(span))?;
        self.code.ops.push(op);
        self.code.spans.push(span);
        Ok(self.code.ops.len() - 1)
    }

    fn site(&mut self, action: Action, operands: &[Register], to: Register) -> Op {
        self.code.sites.push(Site { action, operands: operands.into() });
        Op::Site { to, site: self.code.sites.len() as u32 - 1 }
    }

    /// Aims jumps at the instruction that comes next.
    fn land(&mut self, jumps: impl IntoIterator<Item = usize>) {
        self.aim(jumps, self.code.ops.len());
    }

    fn aim(&mut self, jumps: impl IntoIterator<Item = usize>, at: usize) {
        for jump in jumps {
            *self.code.ops[jump].target_mut().expect("only jumps are aimed") = at as u32;
        }
    }
}
