//! Reports the syntax errors of an input that the parser has refused. It parses the tokens again,
//! with no equations, and at each error makes the best repair that [`search`] finds. Its budgets
//! count table look-ups and not time, so an input always gives the same errors.

mod places;
mod search;
mod stacks;

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::iter::successors;

use self::places::Places;
use self::search::{Input, Move, Repair};
use self::stacks::{Stack, Stacks};
use crate::tables::{Column, Tables};
use crate::tree::{Token, span_of};
use crate::{Edit, Lexeme, MAX_SYNTAX_ERRORS, Span, SyntaxError, SyntaxErrors, Terminal};

/// The work that the search for one repair may do.
const BUDGET: usize = 300_000;
/// The work after which the searches of one input get only a tenth of that each.
const TOTAL_BUDGET: usize = 3_000_000;
/// How many tokens before an error a repair may start.
const MAX_BACK: usize = 24;
const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];

#[cold]
pub(crate) fn errors(tables: Tables<'_>, source: &str, mut tokens: Vec<Token>) -> SyntaxErrors {
    tokens.push(Token { span: span_of(&tokens, tokens.len(), tokens.len()), terminal: Column::END });
    let terminals = tables.grammar.terminals;
    let literal =
        |name| terminals.iter().position(|it| it.is_literal && it.name == name).map(Column::of_symbol);
    let (openers, closers): (Vec<_>, Vec<_>) =
        BRACKETS.iter().filter_map(|&(opener, closer)| literal(opener).zip(literal(closer))).unzip();
    let insertions = likeliest_first(terminals, &tokens, &closers);
    let mut recovery = Recovery {
        terminals,
        input: Input { tokens: &tokens, insertions: &insertions, closers: &closers },
        openers,
        stacks: Stacks::new(tables),
        places: Places::new(source),
        brackets: Vec::new(),
        now: Progress { stack: Stacks::START, open: None },
        position: 0,
        latest: VecDeque::new(),
        spent: 0,
    };
    let mut errors = Vec::new();
    while errors.len() < MAX_SYNTAX_ERRORS && recovery.parse_to_error() {
        errors.push(recovery.report_and_repair());
    }
    SyntaxErrors { errors, is_cut_short: recovery.parse_to_error() }
}

/// The terminals to insert: closing brackets, then the others by how often the input has them.
fn likeliest_first(terminals: &[Terminal], tokens: &[Token], closers: &[Column]) -> Vec<Column> {
    let mut counts = vec![0_usize; terminals.len() + 1];
    tokens.iter().for_each(|token| counts[usize::from(token.terminal.0)] += 1);
    let mut insertions: Vec<_> = (1..terminals.len()).map(Column::of_symbol).collect();
    insertions
        .sort_by_key(|terminal| (!closers.contains(terminal), Reverse(counts[usize::from(terminal.0)])));
    insertions
}

/// Where the parser stands.
#[derive(Clone, Copy)]
struct Progress {
    stack: Stack,
    /// The index of the innermost bracket that is open.
    open: Option<usize>,
}

/// An opening bracket. One that a repair put in has an empty span.
#[derive(Clone, Copy)]
struct Bracket {
    token: Token,
    closer: Column,
    outer: Option<usize>,
}

struct Recovery<'a> {
    terminals: &'static [Terminal],
    input: Input<'a>,
    /// In the order of `input.closers`.
    openers: Vec<Column>,
    stacks: Stacks<'a>,
    places: Places<'a>,
    brackets: Vec<Bracket>,
    now: Progress,
    position: usize,
    /// Where the parser stood before each of the latest tokens since the last repair.
    latest: VecDeque<Progress>,
    /// The work of all searches so far.
    spent: usize,
}

impl Recovery<'_> {
    /// Whether the parser takes the token.
    fn take(&mut self, token: Token) -> bool {
        let Some(stack) = self.stacks.feed(self.now.stack, token.terminal) else { return false };
        self.now.stack = stack;
        if let Some(pair) = self.openers.iter().position(|&opener| opener == token.terminal) {
            self.brackets.push(Bracket { token, closer: self.input.closers[pair], outer: self.now.open });
            self.now.open = Some(self.brackets.len() - 1);
        } else if self.input.closers.contains(&token.terminal) {
            self.now.open = self.innermost().and_then(|bracket| bracket.outer);
        }
        true
    }

    fn innermost(&self) -> Option<Bracket> {
        self.now.open.map(|index| self.brackets[index])
    }

    /// Whether there is another error.
    fn parse_to_error(&mut self) -> bool {
        self.latest.clear();
        while let Some(&token) = self.input.tokens.get(self.position) {
            if self.latest.len() > MAX_BACK {
                self.latest.pop_front();
            }
            self.latest.push_back(self.now);
            if !self.take(token) {
                return true;
            }
            self.position += 1;
        }
        false
    }

    fn lexeme(&self, token: Token) -> Option<Lexeme> {
        Some(Lexeme { terminal: self.terminals[token.terminal.symbol()?], span: token.span })
    }

    fn report_and_repair(&mut self) -> SyntaxError {
        let token = self.input.tokens[self.position];
        let (line, column) = self.places.line_and_column(token.span.start);
        let mut error = SyntaxError {
            span: token.span,
            line,
            column,
            found: self.lexeme(token).map(|found| found.terminal),
            previous: self.input.tokens[..self.position].last().and_then(|&previous| self.lexeme(previous)),
            expected: self.expected(),
            repair: Vec::new(),
            unclosed: None,
            excerpt: self.places.excerpt(token.span),
            opened_at: (0, 0),
        };
        let mut unclosed = self.innermost().filter(|_| token.terminal == Column::END);
        match self.search() {
            Some(repair) => unclosed = unclosed.or(self.apply(&repair, &mut error.repair)),
            None => {
                unclosed = self.innermost().filter(|&bracket| self.stays_open(bracket));
                self.skip();
            }
        }
        if let Some(Bracket { token, .. }) =
            unclosed.filter(|bracket| bracket.token.span.start < bracket.token.span.end)
        {
            error.unclosed = self.lexeme(token);
            error.opened_at = self.places.line_and_column(token.span.start);
        }
        error
    }

    /// Each terminal is tried on the whole stack, since a state's own row can promise too much.
    fn expected(&mut self) -> Vec<Terminal> {
        let (terminals, stack) = (self.terminals, self.now.stack);
        let end_last = (1..terminals.len()).chain([0]);
        self.stacks.scratch(|stacks| {
            let taken = end_last.filter(|&index| stacks.feed(stack, Column::of_symbol(index)).is_some());
            taken.map(|index| terminals[index]).collect()
        })
    }

    fn search(&mut self) -> Option<Repair> {
        let budget = if self.spent < TOTAL_BUDGET { BUDGET } else { BUDGET / 10 };
        let before: Vec<_> = self.latest.iter().map(|progress| progress.stack).collect();
        let start = self.stacks.work;
        let repair =
            self.stacks.scratch(|stacks| search::repair(stacks, self.input, &before, self.position, budget));
        self.spent += self.stacks.work - start;
        repair
    }

    /// Makes the repair and lists its edits. Gives the first bracket that it closes.
    fn apply(&mut self, repair: &Repair, edits: &mut Vec<Edit>) -> Option<Bracket> {
        let tokens = self.input.tokens;
        self.now = self.latest[self.latest.len() - 1 - repair.back];
        self.position -= repair.back;
        let mut closed = None;
        for &step in &repair.moves {
            match step {
                Move::Insert(terminal) => {
                    let at = span_of(tokens, self.position, self.position).end;
                    closed = closed.or(self.innermost().filter(|bracket| bracket.closer == terminal));
                    let token = Token { span: Span::new(at, at), terminal };
                    edits.extend(
                        self.lexeme(token).map(|lexeme| Edit::Insert { terminal: lexeme.terminal, at }),
                    );
                    self.take(token);
                }
                Move::Delete(count) => {
                    edits.push(Edit::Delete { span: span_of(tokens, self.position, self.position + count) });
                    self.position += count;
                }
                Move::Shift => {
                    self.take(tokens[self.position]);
                    self.position += 1;
                }
            }
        }
        closed
    }

    /// Whether the rest of the input, if it is not too long to look at, lacks the bracket's closer.
    fn stays_open(&self, bracket: Bracket) -> bool {
        let rest = &self.input.tokens[self.position..];
        let step = |depth: usize, token: &Token| {
            (depth + usize::from(token.terminal == bracket.token.terminal))
                .checked_sub(usize::from(token.terminal == bracket.closer))
        };
        rest.len() < BUDGET && rest.iter().try_fold(0, step).is_some()
    }

    /// With no repair, skips to the first token from which some state near the top of the stack
    /// parses a good stretch, and goes on from the state that gets furthest.
    fn skip(&mut self) {
        const STATES: usize = 16;
        const LEAST: usize = 6;
        const MOST: usize = 200;
        let tokens = self.input.tokens;
        let near_top: Vec<_> =
            successors(Some(self.now.stack), |&stack| self.stacks.pop(stack)).take(STATES).collect();
        while self.position < tokens.len() {
            let (start, end) = (self.position, tokens.len().min(self.position + MOST));
            let reach =
                |stack| self.stacks.scratch(|stacks| search::reach(stacks, tokens, stack, start, end));
            let best = near_top
                .iter()
                .copied()
                .map(reach)
                .zip(&near_top)
                .min_by_key(|&(reached, _)| Reverse(reached));
            if let Some((_, &stack)) = best.filter(|&(reached, _)| reached >= end.min(start + LEAST)) {
                // Which brackets are still open is not known.
                self.now = Progress { stack, open: None };
                return;
            }
            self.position += 1;
        }
    }
}
