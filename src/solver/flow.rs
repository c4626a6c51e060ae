//! Giving each variable a value so that each value is used between a least and a greatest number of times, and finding
//! all that such assignments can have (Régin's method).
//!
//! One assignment is found by augmenting paths. Any other differs from it by cycles of moves, so a variable can change
//! from one value to another exactly if both lie in one strongly connected component of this graph:
//!
//! ```text
//! value -> value    a variable that has the first could take the second
//! value -> rest     it could be used once more
//! rest  -> value    it could be used once less
//! ```

use smallvec::SmallVec;

use super::graph::Graph;

/// Variables and values are numbered from zero.
pub struct Flow<'a> {
    /// For each variable, the values that it can take.
    choices: &'a Graph,
    assigned: Vec<Option<usize>>,
    /// For each value, the variables that have it.
    users: Vec<SmallVec<[u32; 4]>>,
    components: Vec<usize>,
}

impl<'a> Flow<'a> {
    /// `uses` has the least and the greatest number for each value. This is `None` if no assignment keeps to them.
    pub fn find(choices: &'a Graph, uses: &[(usize, usize)]) -> Option<Flow<'a>> {
        let (variables, rest) = (choices.node_count(), uses.len());
        let (assigned, users) = (vec![None; variables], vec![SmallVec::new(); rest]);
        let mut flow = Flow { choices, assigned, users, components: Vec::new() };
        // A path never takes a use from a value, so the least numbers are met first and stay met.
        let needed: usize = uses.iter().map(|&(least, _)| least).sum();
        if needed > 0 && flow.assign_all(|value| uses[value].0) < needed {
            return None;
        }
        if needed + flow.assign_all(|value| uses[value].1) < variables {
            return None;
        }
        let mut moves = Graph::default();
        for (users, &(_, most)) in flow.users.iter().zip(uses) {
            let others = users.iter().flat_map(|&user| choices.successors(user as usize));
            moves.add_node(others.chain((users.len() < most).then_some(rest)));
        }
        moves.add_node((0..rest).filter(|&value| flow.users[value].len() > uses[value].0));
        flow.components = moves.components();
        Some(flow)
    }

    /// Assigns as many more variables as the `capacity` of the values allows, and says how many.
    fn assign_all(&mut self, capacity: impl Fn(usize) -> usize) -> usize {
        // For each value, the search that last reached it, and the variable that it came from.
        let (mut reached, mut queue, mut count) = (vec![(usize::MAX, 0); self.users.len()], Vec::new(), 0);
        for start in 0..self.assigned.len() {
            if self.assigned[start].is_some() {
                continue;
            }
            queue.clear();
            queue.push(start);
            let mut next = 0;
            'search: while let Some(&variable) = queue.get(next) {
                next += 1;
                for value in self.choices.successors(variable) {
                    if reached[value].0 == start {
                        continue;
                    }
                    reached[value] = (start, variable);
                    if self.users[value].len() < capacity(value) {
                        self.shift_towards(value, &reached);
                        count += 1;
                        break 'search;
                    }
                    queue.extend(self.users[value].iter().map(|&user| user as usize));
                }
            }
        }
        count
    }

    /// Moves each variable on the path that has reached `value` one step along it.
    fn shift_towards(&mut self, mut value: usize, reached: &[(usize, usize)]) {
        loop {
            let (_, variable) = reached[value];
            self.users[value].push(variable as u32);
            let Some(former) = self.assigned[variable].replace(value) else { return };
            self.users[former].retain(|user| *user as usize != variable);
            value = former;
        }
    }

    /// The values that `variable` has in no assignment.
    pub fn impossible(&self, variable: usize) -> impl Iterator<Item = usize> {
        let own = self.assigned[variable].map(|value| self.components[value]);
        self.choices.successors(variable).filter(move |&value| Some(self.components[value]) != own)
    }

    /// Whether every assignment uses `value`, where each can be used once and none need be.
    pub fn is_always_used(&self, value: usize) -> bool {
        !self.users[value].is_empty() && self.components[value] != self.components[self.users.len()]
    }
}
