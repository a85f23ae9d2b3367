//! A child that is forked in the middle of a rebuild has no such thread, and must not wait for it.
//!
//! It has a process of its own, so that no other test's thread holds a lock at the fork.
// An emulator such as qemu cannot start a thread after a fork.
#![cfg(all(target_os = "linux", target_arch = "x86_64"))]
#![allow(unsafe_code)]

use std::fs;

use wordsieve::Dictionary;

fn word(number: u64) -> String {
    format!("{:012x}", number.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 16)
}

/// Whether a rebuild thread has used a clock tick, and so is copying words, without the write lock.
fn is_copying() -> bool {
    fs::read_dir("/proc/self/task").unwrap().flatten().any(|task| {
        let stat = fs::read_to_string(task.path().join("stat")).unwrap_or_default();
        stat.contains("(wordsieve-rebui") && stat.split(' ').nth(13).is_some_and(|ticks| ticks != "0")
    })
}

/// Fills the room of the generation, and looks for every word.
fn goes_on(dictionary: &Dictionary, added: u64) -> bool {
    let all = added + 300_000;
    (added..all).all(|number| dictionary.add(word(number)) == Ok(true))
        && dictionary.heap_bytes() > 0
        && (0..all).all(|number| dictionary.contains(word(number)))
}

#[test]
fn parent_and_child_both_go_on() {
    let mut added = 200_000;
    let dictionary = Dictionary::from_iter((0..added).map(word));
    while !is_copying() {
        assert!(added < 5_000_000, "no rebuild was seen");
        for _ in 0..500 {
            dictionary.add(word(added)).unwrap();
            added += 1;
        }
    }
    // SAFETY: the child only uses the dictionary and the allocator, which the C library makes safe to fork.
    let child = unsafe { libc::fork() };
    if child == 0 {
        // SAFETY: these calls take no pointer. The alarm ends a child that hangs.
        unsafe {
            libc::alarm(120);
            libc::_exit(i32::from(!goes_on(&dictionary, added)));
        }
    }
    assert!(child > 0 && goes_on(&dictionary, added));
    let mut status = -1;
    // SAFETY: `status` is valid for the write.
    assert_eq!((unsafe { libc::waitpid(child, &mut status, 0) }, status), (child, 0));
}
