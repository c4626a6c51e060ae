//! Directed graphs on the numbers from zero, and their strongly connected components.

/// The successors of all nodes in one row, and where those of each node end.
#[derive(Default)]
pub struct Graph {
    successors: Vec<u32>,
    ends: Vec<u32>,
}

impl Graph {
    /// Adds the node with the next number.
    pub fn add_node(&mut self, successors: impl IntoIterator<Item = usize>) {
        self.successors.extend(successors.into_iter().map(|node| node as u32));
        self.ends.push(self.successors.len() as u32);
    }

    pub fn node_count(&self) -> usize {
        self.ends.len()
    }

    fn edges(&self, node: usize) -> std::ops::Range<usize> {
        node.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[node] as usize
    }

    pub fn successors(&self, node: usize) -> impl Iterator<Item = usize> {
        self.successors[self.edges(node)].iter().map(|&node| node as usize)
    }

    /// For each node, a number that it shares with just those nodes that it reaches and is reached by.
    ///
    /// This is Tarjan's algorithm. `lowest` has the earliest place on `open` that a node is known to reach, and once
    /// its component is complete, a number above all places.
    pub fn components(&self) -> Vec<usize> {
        const UNSEEN: usize = usize::MAX;
        let count = self.node_count();
        let (mut lowest, mut open, mut path) =
            (vec![UNSEEN; count], Vec::with_capacity(count), Vec::with_capacity(count));
        for start in 0..count {
            let mut next = Some(start).filter(|&start| lowest[start] == UNSEEN);
            loop {
                if let Some(node) = next.take() {
                    lowest[node] = open.len();
                    path.push((node, open.len(), self.edges(node)));
                    open.push(node);
                }
                let Some(&mut (node, place, ref mut edges)) = path.last_mut() else { break };
                match edges.clone().next().map(|edge| self.successors[edge] as usize) {
                    // The edge stays, so that it is looked at again when the search comes back.
                    Some(successor) if lowest[successor] == UNSEEN => next = Some(successor),
                    Some(successor) => {
                        lowest[node] = lowest[node].min(lowest[successor]);
                        edges.next();
                    }
                    None => {
                        if lowest[node] == place {
                            open.drain(place..).for_each(|member| lowest[member] = count + node);
                        }
                        path.pop();
                    }
                }
            }
        }
        lowest
    }
}
