//! Shortest sentences of nonterminals, and shortest inputs that lead to states.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cranelift_entity::SecondaryMap;

use super::{Action, Grammar, Nonterminal, Rule, State, Symbol, Table, Terminal};

/// The longest input that is shown as an example. A shortest sentence can be exponentially long.
pub const MAX_EXAMPLE_TOKENS: usize = 200;

/// A shortest derivation of each nonterminal (Knuth's generalisation of Dijkstra's algorithm).
#[derive(Clone, Debug)]
pub struct Shortest {
    best: SecondaryMap<Nonterminal, Option<(u64, Rule)>>,
}

impl Shortest {
    pub fn new(grammar: &Grammar) -> Self {
        let mut shortest = Self { best: SecondaryMap::new() };
        let mut waiting = SecondaryMap::<Rule, usize>::new();
        let mut uses = SecondaryMap::<Nonterminal, Vec<Rule>>::new();
        let mut ready = BinaryHeap::new();
        for rule in grammar.rules() {
            for used in grammar[rule].rhs.iter().filter_map(|symbol| symbol.nonterminal()) {
                waiting[rule] += 1;
                uses[used].push(rule);
            }
            if waiting[rule] == 0 {
                ready.push(Reverse((shortest.cost(grammar, &grammar[rule].rhs), rule)));
            }
        }
        while let Some(Reverse((cost, rule))) = ready.pop() {
            let lhs = grammar[rule].lhs;
            if shortest.best[lhs].is_some() {
                continue;
            }
            shortest.best[lhs] = Some((cost, rule));
            for &user in &uses[lhs] {
                waiting[user] -= 1;
                if waiting[user] == 0 {
                    ready.push(Reverse((shortest.cost(grammar, &grammar[user].rhs), user)));
                }
            }
        }
        shortest
    }

    /// The number of tokens in the symbols' shortest sentence. Nobody can type yacc's `error`
    /// token, so it counts as many.
    pub fn cost(&self, grammar: &Grammar, symbols: &[Symbol]) -> u64 {
        const ERROR_COST: u64 = 20;
        let cost = |&symbol| match symbol {
            Symbol::Terminal(terminal) if grammar[terminal].is_error_token() => ERROR_COST,
            Symbol::Terminal(_) => 1,
            Symbol::Nonterminal(nonterminal) => self.best[nonterminal].map_or(u64::MAX, |(cost, _)| cost),
        };
        symbols.iter().map(cost).fold(0, u64::saturating_add)
    }

    /// The rule that starts a useful nonterminal's shortest derivation.
    pub fn rule(&self, nonterminal: Nonterminal) -> Rule {
        self.best[nonterminal].expect("a useful nonterminal derives a sentence").1
    }

    /// The symbols' shortest sentence, unless it is too long to show.
    pub fn sentence(&self, grammar: &Grammar, symbols: &[Symbol]) -> Option<Vec<Terminal>> {
        if self.cost(grammar, symbols) > MAX_EXAMPLE_TOKENS as u64 {
            return None;
        }
        let mut pending: Vec<_> = symbols.iter().rev().copied().collect();
        let mut sentence = Vec::new();
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Terminal(terminal) => sentence.push(terminal),
                Symbol::Nonterminal(_) if self.cost(grammar, &[symbol]) == 0 => {}
                Symbol::Nonterminal(inner) => pending.extend(grammar[self.rule(inner)].rhs.iter().rev()),
            }
        }
        Some(sentence)
    }
}

/// For each state, the stack with the shortest sentence that leads to it.
#[derive(Clone, Debug)]
pub struct Paths {
    entered_from: SecondaryMap<State, Option<(State, Symbol)>>,
}

impl Paths {
    /// A shift that precedence has removed is taken only where there is no other way.
    pub fn new(grammar: &Grammar, table: &Table, shortest: &Shortest) -> Self {
        let mut entered_from = SecondaryMap::new();
        let mut best = SecondaryMap::<State, Option<(bool, u64)>>::new();
        let mut queue = BinaryHeap::from([Reverse(((false, 0u64), State::START))]);
        while let Some(Reverse(((cut_off, cost), state))) = queue.pop() {
            if best[state].is_some_and(|best| best < (cut_off, cost)) {
                continue;
            }
            for (symbol, next) in table.automaton()[state].transitions() {
                let removed = |terminal| table.action(state, terminal) != Some(Action::Shift(next));
                let cut_off = cut_off || symbol.terminal().is_some_and(removed);
                let distance = (cut_off, cost.saturating_add(shortest.cost(grammar, &[symbol])));
                if best[next].is_none_or(|best| distance < best) {
                    (best[next], entered_from[next]) = (Some(distance), Some((state, symbol)));
                    queue.push(Reverse((distance, next)));
                }
            }
        }
        Self { entered_from }
    }

    /// The symbols on the stack, bottom first.
    pub fn stack(&self, mut state: State) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        while let Some((from, symbol)) = self.entered_from[state] {
            symbols.push(symbol);
            state = from;
        }
        symbols.reverse();
        symbols
    }
}
