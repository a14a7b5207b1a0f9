//! Directed graphs on the numbers `0..n`. Nothing here knows a grammar, and nothing recurses.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

/// A relation, as lists of successors.
#[derive(Clone, Debug)]
pub struct Graph {
    successors: Vec<Vec<u32>>,
}

impl Graph {
    pub fn new(nodes: usize) -> Self {
        Self { successors: vec![Vec::new(); nodes] }
    }

    pub fn add_edge(&mut self, from: usize, to: usize) {
        if self.successors[from].last() != Some(&(to as u32)) {
            self.successors[from].push(to as u32);
        }
    }

    pub fn successors(&self, node: usize) -> impl Iterator<Item = usize> {
        self.successors[node].iter().map(|&next| next as usize)
    }

    /// The strongly connected components, each after all those that it reaches (Tarjan 1972).
    pub fn components(&self) -> Vec<Vec<usize>> {
        const UNSEEN: usize = 0;
        const DONE: usize = usize::MAX;
        // The lowest height on `open` that each node is known to reach.
        let mut low = vec![UNSEEN; self.successors.len()];
        let (mut components, mut open, mut calls) = (Vec::new(), Vec::new(), Vec::new());
        for root in 0..low.len() {
            let mut entering = (low[root] == UNSEEN).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    open.push(node);
                    low[node] = open.len();
                    calls.push((node, open.len(), self.successors(node).peekable()));
                }
                let Some((node, height, rest)) = calls.last_mut() else { break };
                match rest.peek() {
                    Some(&next) if low[next] == UNSEEN => entering = Some(next),
                    Some(&next) => {
                        low[*node] = low[*node].min(low[next]);
                        rest.next();
                    }
                    None => {
                        if low[*node] == *height {
                            let component = open.split_off(*height - 1);
                            component.iter().for_each(|&member| low[member] = DONE);
                            components.push(component);
                        }
                        calls.pop();
                    }
                }
            }
        }
        components
    }

    /// Joins into each node's value the values of all nodes that it reaches: DeRemer and
    /// Pennello's `digraph`.
    pub fn propagate<T: Clone>(&self, values: &mut [T], join: impl Fn(&mut T, &T)) {
        for component in self.components() {
            let head = component[0];
            let sources = component.iter().flat_map(|&member| self.successors(member));
            for source in sources {
                // Each other member is some member's successor, so its own value is joined too.
                if let Ok([into, from]) = values.get_disjoint_mut([head, source]) {
                    join(into, from);
                }
            }
            for &member in &component[1..] {
                values[member] = values[head].clone();
            }
        }
    }

    /// A shortest path of at least one edge, with both of its ends.
    pub fn path(&self, from: usize, to: usize) -> Option<Vec<usize>> {
        let mut parent = FxHashMap::default();
        let mut queue = VecDeque::from([from]);
        while !parent.contains_key(&to) {
            let node = queue.pop_front()?;
            for next in self.successors(node) {
                parent.entry(next).or_insert_with(|| {
                    queue.push_back(next);
                    node
                });
            }
        }
        let mut path = vec![to, parent[&to]];
        while path[path.len() - 1] != from {
            path.push(parent[&path[path.len() - 1]]);
        }
        path.reverse();
        Some(path)
    }

    /// For each component that has a cycle, a shortest one from its lowest node back to that.
    pub fn cycles(&self) -> impl Iterator<Item = Vec<usize>> {
        self.components().into_iter().filter_map(|component| {
            let lowest = *component.iter().min()?;
            let cyclic = component.len() > 1 || self.successors(lowest).any(|next| next == lowest);
            cyclic.then(|| self.path(lowest, lowest))?
        })
    }
}
