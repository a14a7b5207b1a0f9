//! Reports the syntax errors of an input that the parser has refused.

use crate::tables::{Column, Row, Tables};
use crate::tree::{Token, span_of};
use crate::{Lexeme, SyntaxError, SyntaxErrors};

#[cold]
pub(crate) fn errors(tables: Tables<'_>, source: &str, mut tokens: Vec<Token>) -> SyntaxErrors {
    tokens.push(Token { span: span_of(&tokens, tokens.len(), tokens.len()), terminal: Column::END });
    let mut stack = vec![0];
    let mut position = 0;
    while let Some((kept, pushed)) = step(tables, &stack, tokens[position].terminal) {
        stack.truncate(kept);
        stack.extend(pushed);
        position += 1;
    }
    let terminals = tables.grammar.terminals;
    let terminal = |token: Token| token.terminal.symbol().map(|index| terminals[index]);
    let expected = (1..terminals.len()).chain([0]);
    let expected = expected.filter(|&index| step(tables, &stack, Column::of_symbol(index)).is_some());
    let span = tokens[position].span;
    let before = source.get(..span.start as usize).unwrap_or_default();
    let error = SyntaxError {
        span,
        line: before.split('\n').count() as u32,
        column: before.chars().rev().take_while(|&c| c != '\n').count() as u32 + 1,
        found: terminal(tokens[position]),
        previous: tokens[..position]
            .last()
            .and_then(|&token| Some(Lexeme { terminal: terminal(token)?, span: token.span })),
        expected: expected.map(|index| terminals[index]).collect(),
        repair: Vec::new(),
        unclosed: None,
        excerpt: crate::driver::text(source, span).escape_debug().take(32).collect(),
        opened_at: (0, 0),
    };
    SyntaxErrors { errors: vec![error], is_cut_short: false }
}

/// How much of the stack is kept and what is pushed, if the parser can take the terminal.
fn step(tables: Tables<'_>, stack: &[Row], terminal: Column) -> Option<(usize, Vec<Row>)> {
    let (mut kept, mut pushed) = (stack.len(), Vec::new());
    loop {
        let cell = tables.action(*pushed.last().unwrap_or(&stack[kept - 1]), terminal);
        if !cell.is_reduce() {
            pushed.push(cell.row());
            return (cell.is_shift() || cell.is_accept()).then_some((kept, pushed));
        }
        kept -= cell.length().saturating_sub(pushed.len());
        pushed.truncate(pushed.len().saturating_sub(cell.length()));
        pushed.push(tables.goto(*pushed.last().unwrap_or(&stack[kept - 1]), cell.left()));
    }
}
