//! Finds the repair for one syntax error, after Diekmann and Tratt's CPCT+ (2020).
//!
//! It tries sequences of insertions, deletions and shifts, the cheapest first. One is a candidate
//! when three tokens in a row then parse. The candidates race over the tokens that follow, and the
//! cheapest of those that get furthest wins. An error is often seen some tokens late, so single
//! changes to the tokens just before it run too, as in Burke and Fisher (1987).

use std::collections::{HashSet, VecDeque};
use std::iter::successors;

use super::stacks::{Stack, Stacks};
use crate::tables::Column;
use crate::tree::Token;

/// How many tokens in a row must parse after a repair.
const PROOF: usize = 3;
/// How many tokens after the error a race may last.
const HORIZON: usize = 4_000;
/// The most closing brackets that count as one insertion.
const MAX_CLOSERS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Move {
    Insert(Column),
    /// So many tokens.
    Delete(usize),
    Shift,
}

pub(super) struct Repair {
    /// How many tokens before the error it starts.
    pub back: usize,
    /// The last is not a shift.
    pub moves: Vec<Move>,
}

/// What the search needs to know of the input and the grammar.
#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    /// The last is the end marker.
    pub tokens: &'a [Token],
    /// The terminals that may be inserted, the likeliest first.
    pub insertions: &'a [Column],
    pub closers: &'a [Column],
}

/// A parser part of the way through a repair.
#[derive(Clone, Copy)]
struct Attempt {
    stack: Stack,
    /// The next token; one past the end marker when the input is accepted.
    position: usize,
    back: usize,
    /// The index of its last move in the trail.
    last: Option<usize>,
    /// How many shifts or closing brackets its moves end with.
    streak: usize,
}

struct Search<'a, 't> {
    stacks: &'a mut Stacks<'t>,
    input: Input<'a>,
    /// The position of the error.
    error: usize,
    /// The count of work at which the search gives up.
    limit: usize,
    /// Each move, with the one before it.
    trail: Vec<(Move, Option<usize>)>,
    seen: HashSet<(u32, usize)>,
    /// The best candidate so far, and the position that it gets to.
    best: Option<(Attempt, usize)>,
}

/// `before` has the stack before each of the latest tokens, the last being the one at `error`.
pub(super) fn repair(
    stacks: &mut Stacks<'_>,
    input: Input<'_>,
    before: &[Stack],
    error: usize,
    budget: usize,
) -> Option<Repair> {
    let limit = stacks.work + budget;
    let mut search =
        Search { stacks, input, error, limit, trail: Vec::new(), seen: HashSet::new(), best: None };
    let (&stack, earlier) = before.split_last()?;
    search.run(Attempt { stack, position: error, back: 0, last: None, streak: 0 }, earlier);
    let (best, _) = search.best?;
    let trail = successors(best.last, |&index| search.trail[index].1).map(|index| search.trail[index].0);
    let mut moves: Vec<_> = trail.skip_while(|&step| step == Move::Shift).collect();
    moves.reverse();
    Some(Repair { back: best.back, moves })
}

/// The position of the first token from `position` on that is refused, or else `end`.
pub(super) fn reach(
    stacks: &mut Stacks<'_>,
    tokens: &[Token],
    mut stack: Stack,
    position: usize,
    end: usize,
) -> usize {
    let mut is_refused =
        |token: &Token| stacks.feed(stack, token.terminal).map(|next| stack = next).is_none();
    (position..end).find(|&position| is_refused(&tokens[position])).unwrap_or(end)
}

impl Search<'_, '_> {
    fn run(&mut self, start: Attempt, earlier: &[Stack]) {
        let mut level = self.deepen(&[start]);
        if self.is_settled() {
            return;
        }
        if self.best.is_some() {
            // One edit will do here, so a second one further on would only hide the next error.
            level.retain(|&attempt| {
                attempt.position <= self.error + 1 && self.last_move(attempt) != Some(Move::Shift)
            });
        }
        level = self.deepen(&level);
        if !self.is_settled() {
            self.back_up(earlier);
        }
        while self.best.is_none() && self.has_budget() && !level.is_empty() {
            level = self.deepen(&level);
        }
    }

    fn has_budget(&self) -> bool {
        self.stacks.work < self.limit
    }

    fn horizon(&self) -> usize {
        self.input.tokens.len().min(self.error + HORIZON)
    }

    /// Whether no candidate can do better than the best.
    fn is_settled(&self) -> bool {
        self.best.is_some_and(|(_, reached)| reached >= self.horizon())
    }

    fn last_move(&self, attempt: Attempt) -> Option<Move> {
        attempt.last.map(|index| self.trail[index].0)
    }

    fn is_closer(&self, step: Option<Move>) -> bool {
        matches!(step, Some(Move::Insert(terminal)) if self.input.closers.contains(&terminal))
    }

    fn make(&mut self, attempt: Attempt, step: Move) -> Option<Attempt> {
        let Attempt { stack, position, .. } = attempt;
        let (stack, position) = match step {
            Move::Insert(terminal) => (self.stacks.feed(stack, terminal)?, position),
            Move::Delete(count) => (stack, position + count),
            Move::Shift => (self.stacks.feed(stack, self.input.tokens[position].terminal)?, position + 1),
        };
        let last = self.last_move(attempt);
        let goes_on = if step == Move::Shift {
            last == Some(step)
        } else {
            self.is_closer(last) && self.is_closer(Some(step))
        };
        self.trail.push((step, attempt.last));
        let streak = if goes_on { attempt.streak + 1 } else { 1 };
        Some(Attempt { stack, position, last: Some(self.trail.len() - 1), streak, ..attempt })
    }

    /// The attempts with one more edit. A deletion never follows an insertion, as the two commute.
    fn edit(&mut self, attempt: Attempt) -> Vec<Attempt> {
        let rest = &self.input.tokens[attempt.position..];
        let refused = rest.iter().take_while(|token| token.terminal == Column::DEFAULT).count();
        self.stacks.work += refused;
        let may_delete = rest.len() > 1 && !matches!(self.last_move(attempt), Some(Move::Insert(_)));
        let insertions =
            self.input.insertions.iter().filter(|_| refused == 0).map(|&terminal| Move::Insert(terminal));
        let moves = insertions.chain(may_delete.then_some(Move::Delete(refused.max(1))));
        moves.filter_map(|step| self.make(attempt, step)).collect()
    }

    /// From the attempts of one cost to those of the next.
    fn deepen(&mut self, level: &[Attempt]) -> Vec<Attempt> {
        let mut edited = VecDeque::new();
        for &attempt in level {
            if self.has_budget() {
                edited.extend(self.edit(attempt));
            }
        }
        self.go_on(edited)
    }

    /// Makes the moves that are free: shifts, and more closing brackets. It races the candidates
    /// that come of it, and gives the other attempts.
    fn go_on(&mut self, mut pending: VecDeque<Attempt>) -> Vec<Attempt> {
        let (mut unproven, mut candidates) = (Vec::new(), Vec::new());
        while let Some(attempt) = pending.pop_front() {
            let last = self.last_move(attempt);
            if attempt.position == self.input.tokens.len()
                || last == Some(Move::Shift) && attempt.streak == PROOF
            {
                candidates.push(attempt);
                continue;
            }
            if !self.seen.insert((self.stacks.fingerprint(attempt.stack), attempt.position)) {
                continue;
            }
            unproven.push(attempt);
            if self.is_closer(last) && attempt.streak < MAX_CLOSERS {
                pending.extend(
                    self.input.closers.iter().filter_map(|&closer| self.make(attempt, Move::Insert(closer))),
                );
            }
            if let Some(shifted) = self.make(attempt, Move::Shift) {
                pending.push_front(shifted);
            }
        }
        self.race(candidates);
        unproven
    }

    /// Tries to insert, delete or replace one token before the error.
    fn back_up(&mut self, earlier: &[Stack]) {
        let (mut candidates, mut replacements) = (Vec::new(), Vec::new());
        for (back, &stack) in (1..).zip(earlier.iter().rev()) {
            let edited =
                self.edit(Attempt { stack, position: self.error - back, back, last: None, streak: 0 });
            if let Some(&deleted) =
                edited.last().filter(|&&last| self.last_move(last) == Some(Move::Delete(1)))
            {
                replacements.extend(self.edit(deleted));
            }
            candidates.extend(edited);
        }
        candidates.append(&mut replacements);
        let (tokens, proof) = (self.input.tokens, self.input.tokens.len().min(self.error + PROOF));
        candidates
            .retain(|attempt| reach(self.stacks, tokens, attempt.stack, attempt.position, proof) == proof);
        self.race(candidates);
    }

    /// Parses on with all candidates in step, dropping each that fails or that has come to the
    /// stack of an earlier one. The first of the last to be left may become the best.
    fn race(&mut self, candidates: Vec<Attempt>) {
        let Some(mut position) = candidates.iter().map(|candidate| candidate.position).min() else { return };
        let mut runners: Vec<_> =
            candidates.into_iter().map(|candidate| (candidate, candidate.stack)).collect();
        let mut leader = runners[0].0;
        let mut seen = HashSet::new();
        while position < self.horizon() {
            let terminal = self.input.tokens[position].terminal;
            // With the budget spent, only the first few run on.
            runners.truncate(if self.has_budget() { usize::MAX } else { 4 });
            seen.clear();
            runners.retain_mut(|(candidate, stack)| {
                candidate.position > position
                    || self.stacks.feed(*stack, terminal).is_some_and(|next| {
                        *stack = next;
                        seen.insert(self.stacks.fingerprint(next))
                    })
            });
            let Some(&(first, _)) = runners.first() else { break };
            (leader, position) = (first, position + 1);
        }
        if self.best.is_none_or(|(_, reached)| position > reached) {
            self.best = Some((leader, position));
        }
    }
}
