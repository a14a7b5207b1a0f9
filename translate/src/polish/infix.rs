//! Reverse Polish back to infix, with only the brackets that are needed.
//!
//! The result is a list of tokens that keep their places in the postfix text. Printed, they are
//! the infix formula; given to the language's parser, they run it, and errors point at the words.

use cranelift_entity::{PrimaryMap, packed_option::PackedOption};
use sdtc_lexer::{Lexeme, Token, explain_stray, lex, quote_name};
use sdtc_text::{Diagnostic, Span};

use super::reader;
use super::words::{self, Called};
use crate::code::id;
use crate::{limits, pipeline, syntax};

/// One formula in reverse Polish, as infix.
pub fn infix(postfix: &str) -> Result<String, Vec<Diagnostic>> {
    limits::check(postfix, 0).map_err(|error| vec![error])?;
    let mut text = String::new();
    let mut after_operand = false;
    for Lexeme { token, span } in infix_tokens(postfix)? {
        let written = &postfix[span.range()];
        match (token, words::binary_sign(token)) {
            (Token::Minus, _) if !after_operand => text.push('-'),
            (_, Some(sign)) => text.extend([" ", sign, " "]),
            (Token::Not, _) => text.push_str("not "),
            (Token::Question, _) => text.push_str(" ? "),
            (Token::Colon, _) => text.push_str(" : "),
            (Token::Comma, _) => text.push_str(", "),
            (Token::OpenRound, _) => text.push('('),
            (Token::CloseRound, _) => text.push(')'),
            (Token::Name, _) => text.push_str(&quote_name(&sdtc_lexer::name(written))),
            _ => text.push_str(written),
        }
        after_operand = matches!(
            token,
            Token::Name | Token::Number | Token::Text | Token::True | Token::False | Token::CloseRound
        );
    }
    Ok(text)
}

pub(crate) fn infix_tokens(postfix: &str) -> Result<Vec<Lexeme>, Vec<Diagnostic>> {
    let mut phrases =
        Phrases { source: postfix, links: PrimaryMap::new(), cells: PrimaryMap::new(), error: None };
    let parsed = reader::parse(postfix, words::split(postfix), &mut phrases).map_err(|errors| {
        pipeline::tidy(errors.iter().map(|error| foreign_word(postfix, error.span)).collect())
    })?;
    if let Some(error) = phrases.error {
        return Err(vec![error]);
    }
    let links = std::iter::successors(parsed.infix.map(|phrase| phrase.first), |&link| {
        phrases.links[link].next.expand()
    });
    Ok(links.map(|link| phrases.links[link].lexeme).collect())
}

fn foreign_word(postfix: &str, span: Span) -> Diagnostic {
    match lex(postfix, span.start as usize).next() {
        None => {
            Diagnostic::error(syntax::CODE, "there is no formula").label(span, "expected a number or a name")
        }
        Some(Lexeme { token: Token::Stray, .. }) => explain_stray(postfix, span),
        Some(_) => Diagnostic::error(syntax::CODE, "this is no word of reverse Polish")
            .label(span, "expected a number, a name, an operator or a function")
            .help(
                "a formula in reverse Polish has no brackets and no statements: `(a + b) * c` is `a b + c *`",
            ),
    }
}

/// How tightly a phrase's outermost operator binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Conditional,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
    Atom,
}

/// A binary operator's level, and the loosest levels that need no brackets on its two sides.
struct Binding {
    left: Level,
    own: Level,
    right: Level,
}

impl Binding {
    fn of(operator: Token) -> Self {
        let (left, own, right) = match operator {
            Token::Or => (Level::Or, Level::Or, Level::And),
            Token::And => (Level::And, Level::And, Level::Not),
            Token::Plus | Token::Minus => (Level::Sum, Level::Sum, Level::Product),
            Token::Star | Token::Slash | Token::SlashSlash | Token::Percent => {
                (Level::Product, Level::Product, Level::Sign)
            }
            Token::Caret => (Level::Atom, Level::Power, Level::Sign),
            _ => (Level::Sum, Level::Comparison, Level::Sum),
        };
        Self { left, own, right }
    }
}

id!(LinkId, "link");
id!(CellId, "cell");

/// A token of a phrase. Phrases are linked lists, so that joining two takes constant time.
struct Link {
    lexeme: Lexeme,
    next: PackedOption<LinkId>,
}

#[derive(Clone, Copy, Debug)]
pub struct Phrase {
    first: LinkId,
    last: LinkId,
    level: Level,
    /// The words that it came from.
    span: Span,
}

struct Cell {
    phrase: Phrase,
    below: Stack,
}

/// The phrases that wait for an operator.
#[derive(Clone, Copy, Debug)]
pub struct Stack {
    top: Option<CellId>,
    height: u32,
}

impl Stack {
    pub const EMPTY: Self = Self { top: None, height: 0 };
}

/// The context of the equations of `postfix.ag`.
pub struct Phrases<'a> {
    source: &'a str,
    links: PrimaryMap<LinkId, Link>,
    cells: PrimaryMap<CellId, Cell>,
    /// Only the first: after it, no count of operands can be trusted.
    error: Option<Diagnostic>,
}

impl Phrases<'_> {
    pub fn operand(&mut self, stack: Stack, token: Token, span: Span) -> Stack {
        let phrase = self.token(token, span);
        self.push(stack, &[phrase], Level::Atom)
    }

    pub fn prefix(&mut self, stack: Stack, operator: Token, span: Span) -> Stack {
        let Some((below, operands)) = self.take(stack, 1, span) else { return stack };
        let level = if operator == Token::Not { Level::Not } else { Level::Sign };
        let parts = [self.token(operator, span), self.bracket(operands[0], level)];
        self.push(below, &parts, level)
    }

    pub fn binary(&mut self, stack: Stack, operator: Token, span: Span) -> Stack {
        let Some((below, operands)) = self.take(stack, 2, span) else { return stack };
        let Binding { left, own, right } = Binding::of(operator);
        let parts =
            [self.bracket(operands[0], left), self.token(operator, span), self.bracket(operands[1], right)];
        self.push(below, &parts, own)
    }

    pub fn select(&mut self, stack: Stack, span: Span) -> Stack {
        let Some((below, operands)) = self.take(stack, 3, span) else { return stack };
        let test = self.bracket(operands[0], Level::Or);
        let parts = [
            test,
            self.token(Token::Question, span),
            operands[1],
            self.token(Token::Colon, span),
            operands[2],
        ];
        self.push(below, &parts, Level::Conditional)
    }

    pub fn apply(&mut self, stack: Stack, called: Called, span: Span) -> Stack {
        let Some((below, operands)) = self.take(stack, called.count, span) else { return stack };
        let mut parts = vec![self.token(Token::Name, called.name), self.token(Token::OpenRound, span)];
        for (index, operand) in operands.into_iter().enumerate() {
            parts.extend((index > 0).then(|| self.token(Token::Comma, span)));
            parts.push(operand);
        }
        parts.push(self.token(Token::CloseRound, span));
        self.push(below, &parts, Level::Atom)
    }

    /// The one phrase that a whole formula leaves.
    pub fn only(&mut self, stack: Stack) -> Option<Phrase> {
        let top = &self.cells[stack.top?];
        if let Some(unused) = top.below.top {
            let error = Diagnostic::error(
                "operand-count",
                format!("the formula leaves {} values, not one", stack.height),
            )
            .label(self.cells[unused].phrase.span, "no operator takes this value");
            self.error.get_or_insert(error.help("is an operator missing?"));
        }
        Some(top.phrase)
    }

    /// The stack without its `count` topmost phrases, and those phrases, the deepest first.
    fn take(&mut self, mut stack: Stack, count: u32, word: Span) -> Option<(Stack, Vec<Phrase>)> {
        if self.error.is_some() {
            return None;
        }
        if stack.height < count {
            let message = format!("`{}` is short of an operand", &self.source[word.range()]);
            let label = format!("takes {count}, and the stack holds {}", stack.height);
            self.error = Some(Diagnostic::error("operand-count", message).label(word, label));
            return None;
        }
        let mut operands = Vec::new();
        for _ in 0..count {
            let cell = &self.cells[stack.top?];
            operands.push(cell.phrase);
            stack = cell.below;
        }
        operands.reverse();
        Some((stack, operands))
    }

    fn push(&mut self, below: Stack, parts: &[Phrase], level: Level) -> Stack {
        let phrase = self.join(parts, level);
        Stack { top: Some(self.cells.push(Cell { phrase, below })), height: below.height + 1 }
    }

    fn token(&mut self, token: Token, span: Span) -> Phrase {
        let link = self.links.push(Link { lexeme: Lexeme { token, span }, next: None.into() });
        Phrase { first: link, last: link, level: Level::Atom, span }
    }

    /// The phrase, in brackets if it is looser than `least`.
    fn bracket(&mut self, phrase: Phrase, least: Level) -> Phrase {
        if phrase.level >= least {
            return phrase;
        }
        let parts =
            [self.token(Token::OpenRound, phrase.span), phrase, self.token(Token::CloseRound, phrase.span)];
        self.join(&parts, Level::Atom)
    }

    fn join(&mut self, parts: &[Phrase], level: Level) -> Phrase {
        parts[1..].iter().fold(Phrase { level, ..parts[0] }, |whole, part| {
            self.links[whole.last].next = part.first.into();
            Phrase { last: part.last, span: whole.span.cover(part.span), ..whole }
        })
    }
}
