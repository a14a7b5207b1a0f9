//! Splits each nonterminal's attributes into visits that suit every rule in which it stands.
//!
//! First come the dependencies that any context induces. Kastens then puts each attribute in the
//! last visit that it can be in. Where that choice itself makes a cycle, a search orders the open
//! pairs one at a time instead. Only pairs of an inherited and a synthesized attribute are ever
//! ordered: two of one kind may be computed one way round in one rule, and the other in another.

use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::Visit;
use super::dependencies::{Dependencies, Relation, Set, inherited, members};
use crate::ag::{Attribute, AttributeGrammar};
use crate::cfg::{Nonterminal, Rule};

/// How many variables of rules the search may look at.
const SEARCH_BUDGET: usize = 2_000_000;

/// A cycle in one rule, through its equations and the orders of its symbols' attributes.
pub(super) struct Clash {
    pub rule: Rule,
    /// Nodes of the rule's graph; the last is the first.
    pub cycle: Vec<usize>,
    /// The rule that first needed one attribute before another.
    pub causes: FxHashMap<(Attribute, Attribute), Rule>,
}

pub(super) fn find(
    grammar: &AttributeGrammar,
    dependencies: &Dependencies,
) -> Result<SecondaryMap<Nonterminal, Vec<Visit>>, Clash> {
    let mut order = Order::new(grammar, dependencies);
    order.close(grammar.rules().collect()).map_err(|cycle| order.clash(cycle))?;
    let induced = order.trail.len();
    grammar.nonterminals().for_each(|symbol| order.complete(symbol));
    if let Err(cycle) = order.close(grammar.rules().collect()) {
        let clash = order.clash(cycle);
        order.undo(induced);
        if !order.search(clash.rule) {
            return Err(clash);
        }
    }
    let mut visits = SecondaryMap::new();
    grammar.nonterminals().for_each(|symbol| visits[symbol] = order.visits(symbol));
    Ok(visits)
}

/// That one attribute comes before another of the same nonterminal.
#[derive(Clone, Copy)]
struct Edge {
    earlier: Attribute,
    later: Attribute,
}

/// A pair that the search has ordered.
struct Choice {
    /// Its index among the pairs.
    pair: usize,
    trail: usize,
    is_reversed: bool,
}

type Cycle = (Rule, Vec<usize>);

struct Order<'a> {
    grammar: &'a AttributeGrammar,
    dependencies: &'a Dependencies,
    relations: SecondaryMap<Nonterminal, Relation>,
    /// The edges in the order of their finding, with the rules that induced them.
    trail: Vec<(Edge, Option<Rule>)>,
    work: usize,
}

impl<'a> Order<'a> {
    fn new(grammar: &'a AttributeGrammar, dependencies: &'a Dependencies) -> Self {
        let mut relations = SecondaryMap::new();
        grammar
            .nonterminals()
            .for_each(|symbol| relations[symbol] = vec![0; grammar.attributes.of(symbol).len()]);
        Self { grammar, dependencies, relations, trail: Vec::new(), work: 0 }
    }

    fn has(&self, edge: Edge) -> bool {
        let (earlier, later) = (&self.grammar.attributes[edge.earlier], &self.grammar.attributes[edge.later]);
        self.relations[earlier.owner][earlier.index] >> later.index & 1 == 1
    }

    fn toggle(&mut self, edge: Edge) {
        let (earlier, later) = (&self.grammar.attributes[edge.earlier], &self.grammar.attributes[edge.later]);
        self.relations[earlier.owner][earlier.index] ^= 1 << later.index;
    }

    /// Whether the edge is new.
    fn add(&mut self, edge: Edge, cause: Option<Rule>) -> bool {
        let is_new = !self.has(edge);
        if is_new {
            self.toggle(edge);
            self.trail.push((edge, cause));
        }
        is_new
    }

    fn undo(&mut self, length: usize) {
        for (edge, _) in self.trail.split_off(length) {
            self.toggle(edge);
        }
    }

    /// Adds what the `pending` rules induce, and so on, until nothing changes.
    fn close(&mut self, mut pending: BTreeSet<Rule>) -> Result<(), Cycle> {
        let (grammar, dependencies) = (self.grammar, self.dependencies);
        while let Some(rule) = pending.pop_last() {
            let own = &dependencies[rule];
            let graph =
                own.with(own.occurrences.iter().map(|occurrence| &*self.relations[occurrence.symbol]));
            if let Some(cycle) = graph.cycles().next() {
                return Err((rule, cycle));
            }
            self.work += own.variables.len() * own.occurrences.len();
            for &occurrence in &own.occurrences {
                let attributes = grammar.attributes.of(occurrence.symbol);
                let mut has_changed = false;
                for (&earlier, later) in attributes.iter().zip(own.project(&graph, occurrence)) {
                    for index in members(later) {
                        has_changed |= self.add(Edge { earlier, later: attributes[index] }, Some(rule));
                    }
                }
                if has_changed {
                    pending.extend(&dependencies.rules_with[occurrence.symbol]);
                }
            }
        }
        Ok(())
    }

    fn clash(&self, (rule, cycle): Cycle) -> Clash {
        let causes =
            self.trail.iter().filter_map(|&(edge, cause)| Some(((edge.earlier, edge.later), cause?)));
        Clash { rule, cycle, causes: causes.collect() }
    }

    /// Kastens's partition: from the last visit back, each takes all that nothing left must follow.
    fn visits(&self, symbol: Nonterminal) -> Vec<Visit> {
        let (attributes, relation) = (self.grammar.attributes.of(symbol), &self.relations[symbol]);
        let inherited = inherited(self.grammar, symbol);
        let mut left: Set = (0..attributes.len()).map(|index| 1 << index).sum();
        let mut visits = Vec::new();
        while left != 0 || visits.is_empty() {
            let mut take = |kind: Set| {
                let last: Vec<_> =
                    members(left & kind).filter(|&index| relation[index] & left == 0).collect();
                last.iter().for_each(|index| left ^= 1 << index);
                last.into_iter().map(|index| attributes[index]).collect()
            };
            let synthesized = take(!inherited);
            visits.push(Visit { synthesized, inherited: take(inherited) });
        }
        visits.reverse();
        visits
    }

    /// Orders all of a nonterminal's open pairs as its partition does.
    fn complete(&mut self, symbol: Nonterminal) {
        let visits = self.visits(symbol);
        let sequence: Vec<_> =
            visits.iter().flat_map(|visit| visit.inherited.iter().chain(&visit.synthesized)).collect();
        let attributes = &self.grammar.attributes;
        for (index, &&earlier) in sequence.iter().enumerate() {
            for &&later in &sequence[index..] {
                if attributes[earlier].is_inherited != attributes[later].is_inherited {
                    self.add(Edge { earlier, later }, None);
                }
            }
        }
    }

    /// Each inherited attribute with each synthesized one of its owner; those of `first`'s symbols first.
    fn pairs(&self, first: Rule) -> Vec<Edge> {
        let attributes = &self.grammar.attributes;
        let mut symbols: Vec<_> = self.grammar.nonterminals().collect();
        symbols.sort_by_key(|&symbol| self.dependencies.rules_with[symbol].binary_search(&first).is_err());
        let of_kind = |symbol, kind| {
            attributes.of(symbol).iter().filter(move |&&it| attributes[it].is_inherited == kind)
        };
        let pairs = symbols.into_iter().flat_map(|symbol| {
            of_kind(symbol, true)
                .flat_map(move |&earlier| of_kind(symbol, false).map(move |&later| Edge { earlier, later }))
        });
        pairs.collect()
    }

    /// Orders each open pair, the inherited attribute first if it can be, since that saves visits.
    /// It backtracks, and so finds an order if there is one, unless the budget runs out.
    fn search(&mut self, troubled: Rule) -> bool {
        let pairs = self.pairs(troubled);
        let reversed = |edge: Edge| Edge { earlier: edge.later, later: edge.earlier };
        let next_open = |order: &Self, from: usize| {
            let pair = (from..pairs.len())
                .find(|&pair| !order.has(pairs[pair]) && !order.has(reversed(pairs[pair])))?;
            Some(Choice { pair, trail: order.trail.len(), is_reversed: false })
        };
        let budget = self.work + SEARCH_BUDGET;
        let mut made = Vec::new();
        let mut next = next_open(self, 0);
        while let Some(choice) = next {
            let edge = if choice.is_reversed { reversed(pairs[choice.pair]) } else { pairs[choice.pair] };
            self.add(edge, None);
            let affected = &self.dependencies.rules_with[self.grammar.attributes[edge.earlier].owner];
            let from = choice.pair + 1;
            made.push(choice);
            if self.close(affected.iter().copied().collect()).is_ok() {
                next = next_open(self, from);
                continue;
            }
            while made.pop_if(|choice| choice.is_reversed).is_some() {}
            let Some(retried) = made.pop().filter(|_| self.work < budget) else { return false };
            self.undo(retried.trail);
            next = Some(Choice { is_reversed: true, ..retried });
        }
        true
    }
}
