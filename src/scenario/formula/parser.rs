//! From text to postfix, following written mathematics: −x² is −(x²), and 2^3^2 is 512.

use std::ops::Range;

use super::graph::{Binary, Unary};
use crate::scenario::limits::{MAX_FORMULA_DEPTH, MAX_FORMULA_LENGTH};
use crate::scenario::spelling::nearest;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Item {
    Number(f64),
    X,
    Y,
    /// The scenario's Poisson's ratio.
    Nu,
    Unary(Unary),
    Binary(Binary),
}

/// What is wrong with a formula, and at which of its characters.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Mistake {
    pub span: Range<usize>,
    pub message: String,
}

const NAMES: [(&str, Item); 17] = [
    ("x", Item::X),
    ("y", Item::Y),
    ("pi", Item::Number(std::f64::consts::PI)),
    ("nu", Item::Nu),
    ("sin", Item::Unary(Unary::Sin)),
    ("cos", Item::Unary(Unary::Cos)),
    ("tan", Item::Unary(Unary::Tan)),
    ("sinh", Item::Unary(Unary::Sinh)),
    ("cosh", Item::Unary(Unary::Cosh)),
    ("tanh", Item::Unary(Unary::Tanh)),
    ("exp", Item::Unary(Unary::Exp)),
    ("ln", Item::Unary(Unary::Ln)),
    ("sqrt", Item::Unary(Unary::Sqrt)),
    ("abs", Item::Unary(Unary::Abs)),
    ("erf", Item::Unary(Unary::Erf)),
    ("atan", Item::Unary(Unary::Atan)),
    ("atan2", Item::Binary(Binary::Atan2)),
];

pub(super) fn parse(text: &str) -> Result<Vec<Item>, Mistake> {
    let plain = |c| match c {
        '−' | '–' => '-',
        '×' | '·' | '⋅' | '∙' => '*',
        '÷' => '/',
        'Π' => 'π',
        c => char::to_ascii_lowercase(&c),
    };
    let chars: Vec<char> = text.chars().take(MAX_FORMULA_LENGTH + 1).map(plain).collect();
    if chars.len() > MAX_FORMULA_LENGTH {
        return fail(MAX_FORMULA_LENGTH..chars.len(), "a formula can have at most 10,000 characters: shorten it");
    }
    let mut parser = Parser { chars, at: 0, brackets: 0, powers: 0, comma_separates: false, output: Vec::new() };
    parser.sum()?;
    match parser.peek() {
        None => Ok(parser.output),
        Some(_) => parser.unexpected(),
    }
}

/// Turns a decimal comma into a point, unless it might just as well part thousands.
fn normalise_decimal(digits: &str) -> Result<String, String> {
    if let Some((whole, rest)) = digits.split_once(',')
        && (1..=3).contains(&whole.len())
        && !whole.starts_with('0')
        && rest.len() == 3
        && rest.bytes().all(|digit| digit.is_ascii_digit())
    {
        return Err(format!("{digits} could mean {whole}.{rest} or {whole}{rest}: write one of those"));
    }
    Ok(digits.replace(',', "."))
}

fn fail<T>(span: Range<usize>, message: impl Into<String>) -> Result<T, Mistake> {
    Err(Mistake { span, message: message.into() })
}

type Parsed = Result<(), Mistake>;

struct Parser {
    chars: Vec<char>,
    at: usize,
    brackets: usize,
    powers: usize,
    /// In the first argument of atan2 a comma ends the argument; elsewhere it is a decimal comma.
    comma_separates: bool,
    output: Vec<Item>,
}

impl Parser {
    fn peek(&mut self) -> Option<char> {
        self.skip(char::is_whitespace);
        self.chars.get(self.at).copied()
    }

    fn skip(&mut self, wanted: impl Fn(char) -> bool) {
        while self.holds(0, &wanted) {
            self.at += 1;
        }
    }

    fn holds(&self, ahead: usize, wanted: impl Fn(char) -> bool) -> bool {
        self.chars.get(self.at + ahead).is_some_and(|c| wanted(*c))
    }

    fn take(&mut self, wanted: char) -> bool {
        let found = self.peek() == Some(wanted);
        self.at += usize::from(found);
        found
    }

    fn chain(&mut self, operators: [(char, Binary); 2], operand: fn(&mut Self) -> Parsed) -> Parsed {
        operand(self)?;
        while let Some((_, operator)) = operators.into_iter().find(|(sign, _)| self.take(*sign)) {
            operand(self)?;
            self.output.push(Item::Binary(operator));
        }
        Ok(())
    }

    fn sum(&mut self) -> Parsed {
        let product = |parser: &mut Self| parser.chain([('*', Binary::Mul), ('/', Binary::Div)], Self::signed);
        self.chain([('+', Binary::Add), ('-', Binary::Sub)], product)
    }

    fn signed(&mut self) -> Parsed {
        let mut negative = false;
        while let Some(sign @ ('+' | '-')) = self.peek() {
            negative ^= sign == '-';
            self.at += 1;
        }
        self.power()?;
        self.output.extend(negative.then_some(Item::Unary(Unary::Neg)));
        Ok(())
    }

    fn power(&mut self) -> Parsed {
        self.atom()?;
        match self.peek() {
            Some(raised @ ('²' | '³')) => {
                self.at += 1;
                self.output.extend([Item::Number(if raised == '²' { 2.0 } else { 3.0 }), Item::Binary(Binary::Pow)]);
                return Ok(());
            }
            Some('^') => self.at += 1,
            Some('*') if self.holds(1, |c| c == '*') => self.at += 2,
            _ => return Ok(()),
        }
        self.powers += 1;
        self.check_depth(self.powers)?;
        self.signed()?;
        self.powers -= 1;
        self.output.push(Item::Binary(Binary::Pow));
        Ok(())
    }

    fn check_depth(&self, depth: usize) -> Parsed {
        if depth > MAX_FORMULA_DEPTH {
            return fail(self.at - 1..self.at, "a formula can be nested at most 100 deep: flatten it");
        }
        Ok(())
    }

    fn atom(&mut self) -> Parsed {
        match self.peek() {
            Some('(') => self.bracketed(false),
            Some(c) if c.is_ascii_digit() || c == '.' => self.number(),
            Some(c) if c.is_alphabetic() => self.name(),
            Some(c) => fail(self.at..self.at + 1, format!("expected a number, x, y or a bracket, but found \"{c}\"")),
            None if self.chars.iter().all(|c| c.is_whitespace()) => {
                fail(0..0, "the formula is empty: write 0 for none")
            }
            None => fail(self.at - 1..self.at, "the formula ends too soon: a number, x, y or a bracket must follow"),
        }
    }

    fn bracketed(&mut self, two_arguments: bool) -> Parsed {
        let open = self.at;
        self.at += 1;
        self.brackets += 1;
        self.check_depth(self.brackets)?;
        let outer = std::mem::replace(&mut self.comma_separates, two_arguments);
        self.sum()?;
        if two_arguments {
            if !self.take(',') {
                return fail(open..self.at, "atan2 takes two arguments: atan2(y, x)");
            }
            self.sum()?;
        }
        (self.comma_separates, self.brackets) = (outer, self.brackets - 1);
        match self.peek() {
            None => fail(open..open + 1, "this bracket is never closed: add a \")\""),
            Some(_) if self.take(')') => Ok(()),
            Some(_) => self.unexpected(),
        }
    }

    fn number(&mut self) -> Parsed {
        let (start, digit) = (self.at, |c: char| c.is_ascii_digit());
        self.skip(|c| digit(c) || c == '.');
        if !self.comma_separates && self.holds(0, |c| c == ',') && self.holds(1, digit) {
            self.at += 1;
            self.skip(digit);
        }
        let sign = usize::from(self.holds(1, |c| c == '+' || c == '-'));
        if self.holds(0, |c| c == 'e') && self.holds(1 + sign, digit) {
            self.at += 1 + sign;
            self.skip(digit);
        }
        let written: String = self.chars[start..self.at].iter().collect();
        match normalise_decimal(&written).map(|text| text.parse::<f64>()) {
            Ok(Ok(value)) if value.is_finite() => self.output.push(Item::Number(value)),
            Ok(_) => {
                return fail(start..self.at, format!("{written} is not a finite number: write one such as 1.5e-3"));
            }
            Err(ambiguous) => return fail(start..self.at, ambiguous),
        }
        Ok(())
    }

    fn name(&mut self) -> Parsed {
        let start = self.at;
        self.skip(|c| c.is_alphabetic() || c.is_ascii_digit() || c == '_');
        let (span, name) = (
            start..self.at,
            self.chars[start..self.at].iter().collect::<String>().replace('π', "pi").replace('ν', "nu"),
        );
        let Some(&(_, item)) = NAMES.iter().find(|(known, _)| *known == name) else {
            return fail(span, format!("\"{name}\" is not known: {}", hint_for(&name)));
        };
        if matches!(item, Item::Unary(_) | Item::Binary(_)) {
            if self.peek() != Some('(') {
                return fail(span, format!("{name} needs brackets: write {name}(…)"));
            }
            self.bracketed(matches!(item, Item::Binary(_)))?;
        }
        self.output.push(item);
        Ok(())
    }

    /// Something follows a complete operand that is not an operator.
    fn unexpected<T>(&self) -> Result<T, Mistake> {
        let message = match self.chars[self.at] {
            ')' => "this bracket closes nothing: remove it, or add a \"(\"".to_owned(),
            c if c.is_alphanumeric() || c == '(' => "a * is missing before this: write 2*x for 2x".to_owned(),
            c => format!("\"{c}\" has no meaning here: the operators are + - * / ^"),
        };
        fail(self.at..self.at + 1, message)
    }
}

fn hint_for(name: &str) -> String {
    let names = NAMES.map(|(known, _)| known);
    let product = names[..3].iter().find_map(|first| Some((first, name.strip_prefix(first)?)));
    match (name, product, nearest(name, &names[2..])) {
        ("log", ..) => "the natural logarithm is ln".to_owned(),
        ("e", ..) => "write exp(…) for a power of e".to_owned(),
        (_, Some((first, rest)), _) if names.contains(&rest) => format!("write {first}*{rest} for a product"),
        (.., Some(known)) if name.len() > 2 => format!("did you mean {known}?"),
        _ => format!("a formula can use {}", names.join(", ")),
    }
}
