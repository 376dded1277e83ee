//! Evaluates expressions on batches of points, which spreads the cost of interpreting them.

use std::array::from_fn;

use super::graph::{Binary, Expr, Graph, Operation, choose};
use crate::geometry::{Axis, Vector};

pub(crate) const BATCH: usize = 64;
type Register = [f64; BATCH];

/// Instructions that give `N` values at a point. Their operands name registers, not expressions.
#[derive(Debug, Clone)]
pub(crate) struct Program<const N: usize> {
    pub(super) instructions: Vec<(usize, Operation)>,
    pub(super) registers: usize,
    pub(super) outputs: [usize; N],
}

/// A [`Program`] with working memory.
pub(crate) struct Evaluator<'a, const N: usize> {
    program: &'a Program<N>,
    registers: Vec<Register>,
}

impl<const N: usize> Program<N> {
    pub fn new(graph: &Graph, outputs: [Expr; N]) -> Self {
        let parts = graph.parts(&outputs);
        let mut uses = vec![0_usize; graph.nodes.len()];
        for used in parts.iter().flat_map(|part| graph.nodes[part.0].operands()).chain(outputs) {
            uses[used.0] += 1;
        }
        let mut register_of = vec![0; graph.nodes.len()];
        let mut free = Vec::new();
        let mut registers = 0;
        let mut instructions = Vec::with_capacity(parts.len());
        for part in parts {
            let node = graph.nodes[part.0];
            let instruction = match node {
                Operation::Unary(function, a) => Operation::Unary(function, Expr(register_of[a.0])),
                Operation::Binary(operator, a, b) => {
                    Operation::Binary(operator, Expr(register_of[a.0]), Expr(register_of[b.0]))
                }
                Operation::If(test, a, b) => {
                    Operation::If(Expr(register_of[test.0]), Expr(register_of[a.0]), Expr(register_of[b.0]))
                }
                leaf => leaf,
            };
            for operand in node.operands() {
                uses[operand.0] -= 1;
                free.extend((uses[operand.0] == 0).then_some(register_of[operand.0]));
            }
            register_of[part.0] = free.pop().unwrap_or(registers);
            registers = registers.max(register_of[part.0] + 1);
            instructions.push((register_of[part.0], instruction));
        }
        Self { instructions, registers, outputs: outputs.map(|output| register_of[output.0]) }
    }

    pub fn uses_time(&self) -> bool {
        self.instructions.iter().any(|(_, instruction)| *instruction == Operation::Time)
    }

    pub fn uses_place(&self) -> bool {
        self.instructions.iter().any(|(_, instruction)| matches!(instruction, Operation::Variable(_)))
    }

    /// The program with t fixed at `time`. Without this, a program is evaluated at t = 0.
    pub fn at_time(&self, time: f64) -> Self {
        let mut frozen = self.clone();
        for (_, instruction) in
            frozen.instructions.iter_mut().filter(|(_, instruction)| *instruction == Operation::Time)
        {
            *instruction = Operation::Constant(time.to_bits());
        }
        frozen
    }

    /// The values at each of `times`, for a program that depends on time alone.
    pub fn at_times(&self, times: &[f64]) -> Vec<[f64; N]> {
        let mut along_x = self.clone();
        for (_, instruction) in
            along_x.instructions.iter_mut().filter(|(_, instruction)| *instruction == Operation::Time)
        {
            *instruction = Operation::Variable(Axis::X);
        }
        along_x.at_points(&times.iter().map(|time| Vector::splat(*time)).collect::<Vec<_>>())
    }

    pub fn evaluator(&self) -> Evaluator<'_, N> {
        Evaluator { program: self, registers: vec![[0.0; BATCH]; self.registers] }
    }

    pub fn at_points(&self, points: &[Vector]) -> Vec<[f64; N]> {
        let mut evaluator = self.evaluator();
        let mut values = Vec::with_capacity(points.len());
        for batch in points.chunks(BATCH) {
            let outputs = evaluator.run(|index| batch[index.min(batch.len() - 1)]);
            values.extend((0..batch.len()).map(|index| outputs.map(|output| output[index])));
        }
        values
    }
}

impl<const N: usize> Evaluator<'_, N> {
    /// Evaluates the points numbered 0 to [`BATCH`] − 1.
    pub fn run(&mut self, point: impl Fn(usize) -> Vector) -> [&Register; N] {
        for &(target, instruction) in &self.program.instructions {
            self.registers[target] = match instruction {
                Operation::Constant(bits) => [f64::from_bits(bits); BATCH],
                Operation::Time => [0.0; BATCH],
                Operation::Variable(axis) => from_fn(|index| point(index)[axis]),
                Operation::Unary(function, a) => {
                    let function = function.function();
                    let a = &self.registers[a.0];
                    // Along a row, whatever depends on y alone is the same at every point.
                    let uniform = a.iter().all(|value| value.to_bits() == a[0].to_bits());
                    if uniform { [function(a[0]); BATCH] } else { a.map(function) }
                }
                Operation::Binary(operator, a, b) => {
                    let a = &self.registers[a.0];
                    let b = &self.registers[b.0];
                    // The common operators get loops of their own, which compile to vector instructions.
                    match operator {
                        Binary::Add => from_fn(|index| a[index] + b[index]),
                        Binary::Mul => from_fn(|index| a[index] * b[index]),
                        _ => from_fn(|index| operator.apply(a[index], b[index])),
                    }
                }
                Operation::If(test, a, b) => {
                    let [test, a, b] = [test, a, b].map(|operand| &self.registers[operand.0]);
                    from_fn(|index| choose(test[index], a[index], b[index]))
                }
            };
        }
        self.program.outputs.map(|output| &self.registers[output])
    }
}
