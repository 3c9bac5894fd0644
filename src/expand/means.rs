//! What an expansion may use to go faster or further, and what to leave out when it runs out of
//! memory.
//!
//! Workers, the disk and early painting each take some memory of their own. An expansion that fails
//! for memory starts again with fewer of them, until one thread alone has failed or is sure to.

/// What an expansion may use beside one thread and the memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Means {
    pub threads: usize,
    pub disk: bool,
    pub early_painting: bool,
}

/// What an expansion has used of its means.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    /// Whether other threads worked ahead.
    pub workers: bool,
    /// Whether shapes were due to go to disk, and whether that then refused any.
    pub disk: bool,
    pub is_disk_full: bool,
    /// Whether shapes were due to be painted early.
    pub early_painting: bool,
    /// Whether the user has asked for the shapes so far. Another try would stop at its start.
    pub is_interrupted: bool,
    /// The least bytes that its queue and its unpainted shapes would take, with no disk.
    pub unpainted_bytes: u64,
    /// The least bytes that its painted shapes would have taken.
    pub painted_bytes: u64,
}

impl Means {
    /// The means for another try, after these ran out of so many bytes of memory. There are none if
    /// no try could end better.
    pub fn fewer(self, usage: &Usage, memory: usize) -> Option<Self> {
        // Workers keep some shapes that one thread would drop, so the counts can be a little high.
        let may_fit = |bytes: u64| bytes / 8 * 7 <= memory as u64;
        let may_fit_memory = may_fit(usage.unpainted_bytes);
        let has_disk = self.disk && !usage.is_disk_full;
        let used_threads = self.threads > 1 && (usage.workers || usage.early_painting);
        if usage.is_interrupted {
            None
        } else if used_threads && (has_disk || may_fit_memory) {
            Some(Self { threads: 1, disk: has_disk, ..self })
        } else if self.disk && usage.disk && may_fit_memory {
            Some(Self { threads: 1, disk: false, ..self })
        } else if self.early_painting
            && usage.early_painting
            && may_fit(usage.unpainted_bytes + usage.painted_bytes)
        {
            Some(Self { threads: 1, disk: false, early_painting: false })
        } else {
            None
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: Means = Means { threads: 8, disk: true, early_painting: true };

    fn tries(usage: Usage) -> Vec<(usize, bool, bool)> {
        let tries = std::iter::successors(Some(ALL), |means| means.fewer(&usage, 1000));
        tries.skip(1).map(|means| (means.threads, means.disk, means.early_painting)).collect()
    }

    #[test]
    fn only_what_was_used_is_left_out_and_only_if_that_could_help() {
        let all = Usage { workers: true, disk: true, early_painting: true, ..Usage::default() };
        assert_eq!(tries(Usage::default()), []);
        assert_eq!(tries(Usage { is_interrupted: true, ..all }), []);
        assert_eq!(tries(all), [(1, true, true), (1, false, true), (1, false, false)]);
        assert_eq!(
            tries(Usage { painted_bytes: 2000, ..all }),
            [(1, true, true), (1, false, true)]
        );
        assert_eq!(tries(Usage { unpainted_bytes: 2000, ..all }), [(1, true, true)]);
        assert_eq!(tries(Usage { unpainted_bytes: 2000, is_disk_full: true, ..all }), []);
    }
}
