//! What incremental tables depend on: other tables, and calls of incremental dynamic predicates.
//!
//! A call is known by the keys of its arguments. A clause that is added or removed affects the calls whose keys its
//! head admits. Those tables are removed, with all that depend on them, and are evaluated again when they are next
//! called.

use rustc_hash::FxHashMap;

use super::tables::{TableId, TableRef};
use crate::database::{Change, Predicate, RootSet};
use crate::term::{Key, Term};

#[derive(Default)]
pub struct Dependencies {
    on_tables: FxHashMap<TableId, Vec<TableRef>>,
    on_calls: FxHashMap<Predicate, Vec<CallsAlike>>,
}

/// The calls of a predicate that have the same arguments bound, each with the tables that have made it.
struct CallsAlike {
    is_bound: Vec<bool>,
    callers: FxHashMap<Box<[Key]>, Vec<TableRef>>,
}

/// A table that is evaluated again and again would pile up in the lists that nothing takes. So before a list grows, the
/// tables that are gone are dropped from it.
fn add(callers: &mut Vec<TableRef>, caller: TableRef, exists: impl Fn(TableRef) -> bool) {
    if callers.last() == Some(&caller) {
        return;
    }
    if callers.len() == callers.capacity() {
        callers.retain(|&other| exists(other));
        callers.sort_unstable_by_key(|&(_, serial)| serial);
        callers.dedup();
        callers.reserve(callers.len());
    }
    callers.push(caller);
}

impl Dependencies {
    pub fn add_on_table(&mut self, id: TableId, caller: TableRef, exists: impl Fn(TableRef) -> bool) {
        add(self.on_tables.entry(id).or_default(), caller, exists);
    }

    pub fn add_on_call(
        &mut self,
        predicate: Predicate,
        keys: Box<[Key]>,
        caller: TableRef,
        exists: impl Fn(TableRef) -> bool,
    ) {
        let (groups, is_bound) =
            (self.on_calls.entry(predicate).or_default(), || keys.iter().map(|&key| key != Key::ANY));
        let place =
            groups.iter().position(|group| group.is_bound.iter().copied().eq(is_bound())).unwrap_or_else(|| {
                groups.push(CallsAlike { is_bound: is_bound().collect(), callers: FxHashMap::default() });
                groups.len() - 1
            });
        add(groups[place].callers.entry(keys).or_default(), caller, exists);
    }

    #[inline]
    pub fn take_on_table(&mut self, id: TableId) -> Vec<TableRef> {
        if self.on_tables.is_empty() { Vec::new() } else { self.on_tables.remove(&id).unwrap_or_default() }
    }

    pub fn take_affected(&mut self, Change { predicate, keys }: &Change) -> Vec<TableRef> {
        let mut affected = Vec::new();
        for CallsAlike { is_bound, callers } in self.on_calls.get_mut(predicate).into_iter().flatten() {
            let as_called = keys.iter().zip(&*is_bound).map(|(&key, &is_bound)| {
                if is_bound { Some(key).filter(|&key| key != Key::ANY) } else { Some(Key::ANY) }
            });
            match as_called.collect::<Option<Box<[Key]>>>() {
                Some(call) => affected.extend(callers.remove(&call).into_iter().flatten()),
                // The head has a variable where these calls have values, so it may match any number of them.
                None => {
                    let matching =
                        callers.extract_if(|call, _| call.iter().zip(keys).all(|(own, &key)| own.admits(key)));
                    affected.extend(matching.flat_map(|(_, callers)| callers));
                }
            }
        }
        affected
    }

    pub fn report(&self, roots: &mut RootSet) {
        for (predicate, groups) in &self.on_calls {
            let keys = groups.iter().flat_map(|group| group.callers.keys()).flatten();
            let names = keys.filter_map(|key| Term::from_bits(key.bits()).name());
            names.chain([predicate.functor.name()]).for_each(|name| roots.atom(name));
        }
    }
}
