//! The optional paths, each of which only saves time.
//!
//! Every choice of one goes through [`Path::is_taken`]. In an ordinary build that is the identity. A test can
//! force a path either way and see which ran, and with `--cfg ablation` one can be switched off, which is how
//! `benches/paths.sh` measures what each gains.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Path {
    HashProbe,
    RequiredBytes,
    RareBytes,
    Teddy,
    Strides,
    TinyText,
    ShortText,
    PrefixFilter,
    ShiftOr,
    LengthLevels,
    ProbePasses,
    Stages,
    Interleaved,
    RepeatMasks,
    Delimiter,
    RecentKeys,
    Packing,
    DenseDfa,
}

impl Path {
    /// Whether to take this path, where it is valid and `pays` by the thresholds.
    #[inline(always)]
    pub(crate) fn is_taken(self, pays: bool) -> bool {
        #[cfg(test)]
        let pays = trace::decide(self, pays);
        #[cfg(ablation)]
        let pays = pays && ablation::allows(self);
        pays
    }

    #[cfg(any(test, ablation))]
    pub(crate) const ALL: [Self; 18] = [
        Self::HashProbe,
        Self::RequiredBytes,
        Self::RareBytes,
        Self::Teddy,
        Self::Strides,
        Self::TinyText,
        Self::ShortText,
        Self::PrefixFilter,
        Self::ShiftOr,
        Self::LengthLevels,
        Self::ProbePasses,
        Self::Stages,
        Self::Interleaved,
        Self::RepeatMasks,
        Self::Delimiter,
        Self::RecentKeys,
        Self::Packing,
        Self::DenseDfa,
    ];
}

#[cfg(ablation)]
mod ablation {
    use std::sync::atomic::AtomicU32;
    use std::sync::atomic::Ordering::Relaxed;

    use super::Path;
    use crate::engine::plan::Engine;

    /// A bit for each path.
    static SWITCHED_OFF: AtomicU32 = AtomicU32::new(0);
    static TAKEN: AtomicU32 = AtomicU32::new(0);

    #[inline(always)]
    pub(super) fn allows(path: Path) -> bool {
        let bit = 1 << path as u32;
        if TAKEN.load(Relaxed) & bit == 0 {
            TAKEN.fetch_or(bit, Relaxed);
        }
        SWITCHED_OFF.load(Relaxed) & bit == 0
    }

    #[doc(hidden)]
    impl Engine {
        /// Switches the path of this name off for the process, and all others on.
        pub fn switch_off(name: &str) {
            let path = Path::ALL.into_iter().find(|path| format!("{path:?}") == name);
            assert!(path.is_some() || name.is_empty(), "no path is called {name}");
            SWITCHED_OFF.store(path.map_or(0, |path| 1 << path as u32), Relaxed);
        }

        /// The names of the paths that were taken since the last call.
        pub fn paths_taken() -> Vec<String> {
            let taken = TAKEN.swap(0, Relaxed);
            let paths = Path::ALL.into_iter().filter(|&path| taken >> path as u32 & 1 == 1);
            paths.map(|path| format!("{path:?}")).collect()
        }
    }
}

#[cfg(test)]
pub(crate) mod trace {
    use std::cell::RefCell;

    use super::Path;

    #[derive(Default)]
    struct Trace {
        forced: Vec<(Path, bool)>,
        taken: Vec<Path>,
    }

    thread_local! {
        static TRACE: RefCell<Option<Trace>> = const { RefCell::new(None) };
    }

    pub(super) fn decide(path: Path, pays: bool) -> bool {
        TRACE.with_borrow_mut(|trace| {
            let Some(Trace { forced, taken }) = trace else { return pays };
            let is_taken = forced.iter().find(|(other, _)| *other == path).map_or(pays, |&(_, is_on)| is_on);
            if is_taken && !taken.contains(&path) {
                taken.push(path);
            }
            is_taken
        })
    }

    /// Runs `body` with some paths forced on or off. Returns the paths that this thread took.
    pub(crate) fn paths_taken(forced: &[(Path, bool)], body: impl FnOnce()) -> Vec<Path> {
        TRACE.set(Some(Trace { forced: forced.to_vec(), taken: Vec::new() }));
        body();
        TRACE.take().expect("the trace was set above").taken
    }
}
