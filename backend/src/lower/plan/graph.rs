//! The call graph: which functions call each other in a circle.

use cranelift_entity::SecondaryMap;
use sdtc_translate::code::{FunctionId, Op, Program};

type Edges = SecondaryMap<FunctionId, Vec<FunctionId>>;

pub struct CallGraph {
    pub callees: Edges,
    /// The strongly connected components, each after all those that it calls.
    pub groups: Vec<Vec<FunctionId>>,
}

impl CallGraph {
    /// Kosaraju's algorithm, with the two directions swapped so that callees come first.
    pub fn new(program: &Program) -> Self {
        let (mut callees, mut callers) = (Edges::new(), Edges::new());
        for (caller, function) in &program.functions {
            for instruction in &function.code {
                if let Op::Call(callee) = instruction.op
                    && callers[callee].last() != Some(&caller)
                {
                    callers[callee].push(caller);
                    callees[caller].push(callee);
                }
            }
        }
        let mut seen = SecondaryMap::new();
        let order: Vec<_> =
            program.functions.keys().flat_map(|root| postorder(root, &callers, &mut seen)).collect();
        seen.clear();
        let groups = order.iter().rev().map(|&root| postorder(root, &callees, &mut seen));
        Self { groups: groups.filter(|group| !group.is_empty()).collect(), callees }
    }

    pub fn is_recursive(&self, group: &[FunctionId]) -> bool {
        group.len() > 1 || self.callees[group[0]].contains(&group[0])
    }
}

/// The functions that `root` reaches and that were not seen before.
fn postorder(root: FunctionId, edges: &Edges, seen: &mut SecondaryMap<FunctionId, bool>) -> Vec<FunctionId> {
    let mut order = Vec::new();
    if std::mem::replace(&mut seen[root], true) {
        return order;
    }
    let mut path = vec![(root, edges[root].iter())];
    while let Some((function, rest)) = path.last_mut() {
        if let Some(&next) = rest.find(|&&next| !seen[next]) {
            seen[next] = true;
            path.push((next, edges[next].iter()));
        } else {
            order.push(*function);
            path.pop();
        }
    }
    order
}
