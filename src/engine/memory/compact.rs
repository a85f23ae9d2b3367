//! Stream compaction: `Vec::retain_mut` without a branch, for outcomes that the processor cannot predict.

/// Moves the items that pass `test` to the front, and returns their number.
#[inline(always)]
pub(crate) fn compact<T: Copy>(items: &mut [T], test: impl FnMut(&mut T) -> bool) -> usize {
    compact_prefetched(items, |_| {}, test)
}

#[inline(always)]
pub(crate) fn retain<T: Copy>(items: &mut Vec<T>, test: impl FnMut(&mut T) -> bool) {
    retain_prefetched(items, |_| {}, test);
}

/// Calls `fetch` on each item a little before its test: prefetches that come all at once get dropped.
#[inline(always)]
pub(crate) fn retain_prefetched<T: Copy>(
    items: &mut Vec<T>,
    fetch: impl Fn(&T),
    test: impl FnMut(&mut T) -> bool,
) {
    let kept = compact_prefetched(items, fetch, test);
    items.truncate(kept);
}

#[inline(always)]
fn compact_prefetched<T: Copy>(
    items: &mut [T],
    fetch: impl Fn(&T),
    mut test: impl FnMut(&mut T) -> bool,
) -> usize {
    const AHEAD: usize = 24;
    for item in items.iter().take(AHEAD) {
        fetch(item);
    }
    let mut kept = 0;
    for at in 0..items.len() {
        if let Some(later) = items.get(at + AHEAD) {
            fetch(later);
        }
        let mut item = items[at];
        let passed = test(&mut item);
        items[kept] = item;
        kept += usize::from(passed);
    }
    kept
}
