//! The chains of calls that lead to the queued shapes.
//!
//! Each queued shape holds a link, which points at the link of its parent. A link is freed with the
//! last shape that descends from it, and long chains are folded. So the memory follows the queue,
//! and not the number of shapes.

use crate::base::invariant::invariant;
use crate::program::Pc;

/// A chain is folded once it has grown by this many links.
const FOLD_AFTER: u8 = 64;

/// A link's place in the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LinkId(u32);

impl LinkId {
    /// The empty chain, in which the start shape is called.
    pub const ROOT: Self = Self(0);
}

/// One call, or several that a recursion made from the same place.
#[derive(Clone, Copy, Debug)]
struct Link {
    /// In a free link, the next free one.
    parent: LinkId,
    site: Pc,
    times: u32,
    holders: u32,
    /// How many links the chain has gained since it was folded.
    unfolded: u8,
    /// Whether the shape that is highlighted has made this call, or one before it.
    is_highlighted: bool,
    /// Whether [`Ancestry::visit_new`] has been here.
    is_visited: bool,
}

/// The links of all chains.
#[derive(Debug)]
pub struct Ancestry {
    links: Vec<Link>,
    /// The first free link, or the root if there is none.
    free: LinkId,
    /// While a chain is folded, each site's place in it plus one. Otherwise all zeros.
    places: Vec<u32>,
    folded: Vec<(Pc, u32)>,
}

impl Ancestry {
    /// For a program of so many instructions.
    pub fn new(instructions: usize) -> Self {
        let root = Link {
            parent: LinkId::ROOT,
            site: Pc(0),
            times: 0,
            holders: 1,
            unfolded: 0,
            is_highlighted: false,
            is_visited: true,
        };
        let places = vec![0; instructions];
        Self { links: vec![root], free: LinkId::ROOT, places, folded: Vec::new() }
    }

    /// The bytes that it holds, or will when its table next doubles.
    pub fn memory(&self) -> usize {
        3 * size_of_val(&self.links[..]) + size_of_val(&self.places[..])
    }

    #[inline]
    fn link(&mut self, id: LinkId) -> &mut Link {
        &mut self.links[id.0 as usize]
    }

    /// Stores a link, which the caller then holds, and which holds its parent.
    #[inline]
    fn add(&mut self, link: Link) -> LinkId {
        let parent = self.link(link.parent);
        parent.holders = parent.holders.saturating_add(1);
        let id = self.free;
        if id == LinkId::ROOT {
            self.links.push(link);
            return LinkId(self.links.len() as u32 - 1);
        }
        self.free = std::mem::replace(self.link(id), link).parent;
        id
    }

    /// The chain with one more call, which the caller then holds.
    #[inline]
    pub fn extend(&mut self, chain: LinkId, site: Pc, is_highlighted: bool) -> LinkId {
        let last = *self.link(chain);
        let (parent, times, unfolded) = match last.site == site && chain != LinkId::ROOT {
            true => (last.parent, last.times.saturating_add(1), last.unfolded),
            false => (chain, 1, last.unfolded.saturating_add(1)),
        };
        let is_visited = false;
        self.add(Link { parent, site, times, holders: 1, unfolded, is_highlighted, is_visited })
    }

    /// Gives up a chain that the caller holds.
    #[inline]
    pub fn release(&mut self, mut chain: LinkId) {
        while chain != LinkId::ROOT {
            let free = self.free;
            let link = self.link(chain);
            invariant!(link.holders > 0, "a free link was released");
            link.holders -= 1;
            if link.holders > 0 {
                return;
            }
            let parent = std::mem::replace(&mut link.parent, free);
            self.free = std::mem::replace(&mut chain, parent);
        }
    }

    /// Whether the shape that is highlighted has made one of the chain's calls.
    #[inline]
    pub fn is_highlighted(&self, chain: LinkId) -> bool {
        self.links[chain.0 as usize].is_highlighted
    }

    /// Each site of a chain once, from the last call back, with how many calls it has made.
    pub fn fold(&mut self, mut chain: LinkId) -> &[(Pc, u32)] {
        self.folded.clear();
        while chain != LinkId::ROOT {
            let Link { parent, site, times, .. } = *self.link(chain);
            let place = &mut self.places[site.index()];
            if *place == 0 {
                self.folded.push((site, 0));
                *place = self.folded.len() as u32;
            }
            let sum = &mut self.folded[*place as usize - 1].1;
            *sum = sum.saturating_add(times);
            chain = parent;
        }
        self.folded.iter().for_each(|(site, _)| self.places[site.index()] = 0);
        &self.folded
    }

    /// Exchanges a chain that the caller holds for its folded form, if it has grown long.
    #[inline]
    pub fn shortened(&mut self, chain: LinkId) -> LinkId {
        let last = *self.link(chain);
        if last.unfolded < FOLD_AFTER {
            return chain;
        }
        let mut short = LinkId::ROOT;
        for place in (0..self.fold(chain).len()).rev() {
            let (site, times) = self.folded[place];
            let longer =
                self.add(Link { parent: short, site, times, holders: 1, unfolded: 0, ..last });
            self.release(std::mem::replace(&mut short, longer));
        }
        self.release(chain);
        short
    }

    /// Calls `visit` with each site of a chain, but for those at which an earlier visit has been.
    #[inline]
    pub fn visit_new(&mut self, mut chain: LinkId, mut visit: impl FnMut(Pc)) {
        loop {
            let link = self.link(chain);
            if std::mem::replace(&mut link.is_visited, true) {
                return;
            }
            visit(link.site);
            chain = link.parent;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_chain_keeps_its_counts_in_a_few_links() {
        let mut ancestry = Ancestry::new(10);
        let mut chain = ancestry.extend(LinkId::ROOT, Pc(9), false);
        for step in 0..30_000 {
            let longer = ancestry.extend(chain, Pc([1, 1, 2][step % 3]), false);
            ancestry.release(chain);
            chain = ancestry.shortened(longer);
        }
        assert_eq!(ancestry.fold(chain), [(Pc(2), 10_000), (Pc(1), 20_000), (Pc(9), 1)]);
        assert!(ancestry.links.len() < 2 * usize::from(FOLD_AFTER));
    }
}
