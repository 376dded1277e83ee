//! Expressions as a graph in which equal subexpressions are shared, so that fourth derivatives stay small.
//!
//! Operands always come before the nodes that use them. So every traversal is a loop, not a recursion, and no formula
//! can overflow the stack.

use std::collections::HashMap;

use super::Formula;
use super::names::PostfixItem;
use crate::geometry::Axis;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Expr(pub(super) usize);

/// The material constants that a formula can use.
#[derive(Debug, Clone, Copy)]
pub(crate) struct MaterialConstants {
    pub nu: f64,
    pub young: f64,
    pub density: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Unary {
    Neg,
    Sin,
    Cos,
    Tan,
    Sinh,
    Cosh,
    Tanh,
    Exp,
    Ln,
    Log10,
    Sqrt,
    Abs,
    Sign,
    Step,
    Erf,
    Asin,
    Acos,
    Atan,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Atan2,
    Hypot,
    Min,
    Max,
    /// Comparisons are 1 where they hold, and 0 elsewhere.
    Less,
    AtMost,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    /// The bits of an `f64`.
    Constant(u64),
    Variable(Axis),
    Time,
    Unary(Unary, Expr),
    Binary(Binary, Expr, Expr),
    /// A condition, the value if the condition is not zero, and the value if it is zero.
    If(Expr, Expr, Expr),
}

impl Unary {
    pub fn function(self) -> fn(f64) -> f64 {
        match self {
            Self::Neg => |a| -a,
            Self::Sin => f64::sin,
            Self::Cos => f64::cos,
            Self::Tan => f64::tan,
            Self::Sinh => f64::sinh,
            Self::Cosh => f64::cosh,
            Self::Tanh => f64::tanh,
            Self::Exp => f64::exp,
            Self::Ln => f64::ln,
            Self::Log10 => f64::log10,
            Self::Sqrt => f64::sqrt,
            Self::Abs => f64::abs,
            Self::Sign => |a| if a == 0.0 { 0.0 } else { a.signum() },
            Self::Step => |a| if a == 0.0 { 0.5 } else { f64::midpoint(a.signum(), 1.0) },
            Self::Erf => libm::erf,
            Self::Asin => f64::asin,
            Self::Acos => f64::acos,
            Self::Atan => f64::atan,
        }
    }
}

impl Binary {
    #[inline]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Pow => a.powf(b),
            Self::Atan2 => a.atan2(b),
            Self::Hypot => a.hypot(b),
            // Propagate NaN, or an error in a formula would go unnoticed.
            Self::Min | Self::Max | Self::Less | Self::AtMost if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Less => f64::from(a < b),
            Self::AtMost => f64::from(a <= b),
        }
    }
}

/// The branch that is not taken may be anything, a NaN too.
pub(super) fn choose(test: f64, then: f64, otherwise: f64) -> f64 {
    match test {
        0.0 => otherwise,
        _ if test.is_nan() => f64::NAN,
        _ => then,
    }
}

impl Operation {
    pub fn operands(self) -> impl Iterator<Item = Expr> {
        match self {
            Self::Constant(_) | Self::Variable(_) | Self::Time => [None, None, None],
            Self::Unary(_, a) => [Some(a), None, None],
            Self::Binary(_, a, b) => [Some(a), Some(b), None],
            Self::If(test, a, b) => [Some(test), Some(a), Some(b)],
        }
        .into_iter()
        .flatten()
    }
}

#[derive(Default)]
pub(crate) struct Graph {
    pub(super) nodes: Vec<Operation>,
    known: HashMap<Operation, Expr>,
    /// Cached derivatives. The key is the expression and the variable of differentiation.
    derivatives: HashMap<(Expr, Operation), Expr>,
}

impl Graph {
    pub fn insert(&mut self, formula: &Formula, named: MaterialConstants) -> Expr {
        let mut stack: Vec<Expr> = Vec::new();
        for item in formula.postfix.iter() {
            let top = stack.len();
            let (expr, operands) = match *item {
                PostfixItem::Number(value) => (self.constant(value), 0),
                PostfixItem::Nu => (self.constant(named.nu), 0),
                PostfixItem::Young => (self.constant(named.young), 0),
                PostfixItem::Density => (self.constant(named.density), 0),
                PostfixItem::X => (self.intern(Operation::Variable(Axis::X)), 0),
                PostfixItem::Y => (self.intern(Operation::Variable(Axis::Y)), 0),
                PostfixItem::Time => (self.intern(Operation::Time), 0),
                PostfixItem::Unary(function) => (self.unary(function, stack[top - 1]), 1),
                PostfixItem::Binary(operator) => (self.binary(operator, stack[top - 2], stack[top - 1]), 2),
                PostfixItem::Reversed(operator) => (self.binary(operator, stack[top - 1], stack[top - 2]), 2),
                PostfixItem::If => (self.choice(stack[top - 3], stack[top - 2], stack[top - 1]), 3),
            };
            stack.truncate(top - operands);
            stack.push(expr);
        }
        stack[0]
    }

    /// Σ weight · term.
    pub fn combine(&mut self, terms: &[(f64, Expr)]) -> Expr {
        terms.iter().fold(self.constant(0.0), |sum, &(weight, term)| {
            let weight = self.constant(weight);
            let product = self.mul(weight, term);
            self.binary(Binary::Add, sum, product)
        })
    }

    /// The derivative along each of `axes` in turn.
    pub fn derivative(&mut self, expr: Expr, axes: &[Axis]) -> Expr {
        axes.iter().fold(expr, |expr, axis| self.differentiated(expr, Operation::Variable(*axis)))
    }

    /// The derivative with respect to time.
    pub fn rate(&mut self, expr: Expr) -> Expr {
        self.differentiated(expr, Operation::Time)
    }

    fn differentiated(&mut self, expr: Expr, by: Operation) -> Expr {
        for part in self.parts(&[expr]) {
            if !self.derivatives.contains_key(&(part, by)) {
                let derivative = self.chain_rule(part, by);
                self.derivatives.insert((part, by), derivative);
            }
        }
        self.derivatives[&(expr, by)]
    }

    pub fn value(&self, expr: Expr) -> Option<f64> {
        if let Operation::Constant(bits) = self.nodes[expr.0] { Some(f64::from_bits(bits)) } else { None }
    }

    /// All subexpressions of `roots`, including the roots themselves, operands first.
    pub(super) fn parts(&self, roots: &[Expr]) -> Vec<Expr> {
        let mut needed = vec![false; self.nodes.len()];
        for root in roots {
            needed[root.0] = true;
        }
        for index in (0..needed.len()).rev() {
            if needed[index] {
                for operand in self.nodes[index].operands() {
                    needed[operand.0] = true;
                }
            }
        }
        (0..needed.len()).filter(|index| needed[*index]).map(Expr).collect()
    }

    fn intern(&mut self, node: Operation) -> Expr {
        *self.known.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Expr(self.nodes.len() - 1)
        })
    }

    pub(super) fn constant(&mut self, value: f64) -> Expr {
        self.intern(Operation::Constant(value.to_bits()))
    }

    pub(super) fn unary(&mut self, function: Unary, a: Expr) -> Expr {
        match self.value(a) {
            Some(a) => self.constant(function.function()(a)),
            None => self.intern(Operation::Unary(function, a)),
        }
    }

    pub(super) fn choice(&mut self, test: Expr, then: Expr, otherwise: Expr) -> Expr {
        match self.value(test) {
            Some(0.0) => otherwise,
            Some(value) if value.is_nan() => test,
            Some(_) => then,
            None => self.intern(Operation::If(test, then, otherwise)),
        }
    }

    pub(super) fn mul(&mut self, a: Expr, b: Expr) -> Expr {
        self.binary(Binary::Mul, a, b)
    }

    pub(super) fn binary(&mut self, operator: Binary, a: Expr, b: Expr) -> Expr {
        use Binary::{Add, Div, Mul, Pow, Sub};
        match (operator, self.value(a), self.value(b)) {
            (_, Some(a), Some(b)) => self.constant(operator.apply(a, b)),
            (Add | Sub, _, Some(0.0)) | (Mul | Div | Pow, _, Some(1.0)) | (Mul | Div, Some(0.0), _) => a,
            (Add, Some(0.0), _) | (Mul, Some(1.0), _) | (Mul, _, Some(0.0)) => b,
            (Pow, _, Some(0.0)) => self.constant(1.0),
            (Pow, _, Some(2.0)) => self.mul(a, a),
            (Add | Mul, ..) => self.intern(Operation::Binary(operator, a.min(b), a.max(b))),
            _ => self.intern(Operation::Binary(operator, a, b)),
        }
    }

    /// The derivative of `expr`, given those of its operands.
    fn chain_rule(&mut self, expr: Expr, by: Operation) -> Expr {
        match self.nodes[expr.0] {
            Operation::Constant(_) => self.constant(0.0),
            variable @ (Operation::Variable(_) | Operation::Time) => self.constant(f64::from(variable == by)),
            Operation::Unary(function, a) => {
                let outer = self.outer_derivative(function, a, expr);
                self.mul(outer, self.derivatives[&(a, by)])
            }
            Operation::Binary(operator, a, b) => {
                let [by_a, by_b] = self.partial_derivatives(operator, a, b, expr);
                let terms = [(by_a, a), (by_b, b)].map(|(partial, operand)| {
                    let inner = self.derivatives[&(operand, by)];
                    // Skip a constant operand: its partial derivative may not exist, like ln(a) in a^3 for a < 0.
                    if self.value(inner) == Some(0.0) { inner } else { self.mul(partial, inner) }
                });
                self.binary(Binary::Add, terms[0], terms[1])
            }
            Operation::If(test, a, b) => self.choice(test, self.derivatives[&(a, by)], self.derivatives[&(b, by)]),
        }
    }

    /// f′(a), where `value` is f(a).
    fn outer_derivative(&mut self, function: Unary, a: Expr, value: Expr) -> Expr {
        let one = self.constant(1.0);
        match function {
            Unary::Neg => self.constant(-1.0),
            Unary::Sign | Unary::Step => self.constant(0.0),
            Unary::Sin => self.unary(Unary::Cos, a),
            Unary::Sinh => self.unary(Unary::Cosh, a),
            Unary::Cosh => self.unary(Unary::Sinh, a),
            Unary::Abs => self.unary(Unary::Sign, a),
            Unary::Exp => value,
            Unary::Ln => self.binary(Binary::Div, one, a),
            Unary::Log10 => {
                let factor = self.constant(std::f64::consts::LOG10_E);
                self.binary(Binary::Div, factor, a)
            }
            Unary::Asin | Unary::Acos => {
                let square = self.mul(a, a);
                let rest = self.binary(Binary::Sub, one, square);
                let root = self.unary(Unary::Sqrt, rest);
                let sign = self.constant(if function == Unary::Asin { 1.0 } else { -1.0 });
                self.binary(Binary::Div, sign, root)
            }
            Unary::Cos => {
                let sin = self.unary(Unary::Sin, a);
                self.combine(&[(-1.0, sin)])
            }
            Unary::Tan | Unary::Tanh => {
                let square = self.mul(value, value);
                self.binary(if function == Unary::Tan { Binary::Add } else { Binary::Sub }, one, square)
            }
            Unary::Sqrt => {
                let half = self.constant(0.5);
                self.binary(Binary::Div, half, value)
            }
            Unary::Erf => {
                let square = self.mul(a, a);
                let exponent = self.combine(&[(-1.0, square)]);
                let bell = self.unary(Unary::Exp, exponent);
                self.combine(&[(std::f64::consts::FRAC_2_SQRT_PI, bell)])
            }
            Unary::Atan => self.partial_derivatives(Binary::Atan2, a, one, value)[0],
        }
    }

    /// ∂/∂a and ∂/∂b of `value`, which is `operator` applied to a and b.
    fn partial_derivatives(&mut self, operator: Binary, a: Expr, b: Expr, value: Expr) -> [Expr; 2] {
        let one = self.constant(1.0);
        match operator {
            Binary::Add => [one, one],
            Binary::Sub => [one, self.constant(-1.0)],
            Binary::Mul => [b, a],
            Binary::Hypot => [a, b].map(|side| self.binary(Binary::Div, side, value)),
            Binary::Min => [self.binary(Binary::AtMost, a, b), self.binary(Binary::Less, b, a)],
            Binary::Max => [self.binary(Binary::AtMost, b, a), self.binary(Binary::Less, a, b)],
            Binary::Less | Binary::AtMost => [self.constant(0.0); 2],
            Binary::Div => {
                let quotient = self.binary(Binary::Div, value, b);
                [self.binary(Binary::Div, one, b), self.combine(&[(-1.0, quotient)])]
            }
            Binary::Pow => {
                let lower = self.binary(Binary::Sub, b, one);
                let power = self.binary(Binary::Pow, a, lower);
                let logarithm = self.unary(Unary::Ln, a);
                [self.mul(b, power), self.mul(value, logarithm)]
            }
            Binary::Atan2 => {
                let squares = [(1.0, self.mul(a, a)), (1.0, self.mul(b, b))];
                let length = self.combine(&squares);
                let minus_a = self.combine(&[(-1.0, a)]);
                [self.binary(Binary::Div, b, length), self.binary(Binary::Div, minus_a, length)]
            }
        }
    }
}
