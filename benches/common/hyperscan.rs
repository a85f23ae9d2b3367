//! Hyperscan, loaded at run time so that the benchmarks build without it.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_uint, c_void};
use std::ops::ControlFlow;
use std::ptr::null_mut;
use std::sync::LazyLock;

use libloading::Library;

type Handle = *mut c_void;
type Callback = unsafe extern "C" fn(c_uint, u64, u64, c_uint, Handle) -> c_int;

/// The signatures of `hs_compile.h` and `hs_runtime.h`, version 5.
struct Functions {
    compile: unsafe extern "C" fn(
        *const *const u8,
        *const c_uint,
        *const c_uint,
        *const usize,
        c_uint,
        c_uint,
        Handle,
        &mut Handle,
        &mut Handle,
    ) -> c_int,
    allocate_scratch: unsafe extern "C" fn(Handle, &mut Handle) -> c_int,
    scan: unsafe extern "C" fn(Handle, *const u8, c_uint, c_uint, Handle, Callback, Handle) -> c_int,
    free_scratch: unsafe extern "C" fn(Handle) -> c_int,
    free_database: unsafe extern "C" fn(Handle) -> c_int,
    _library: Library,
}

// SAFETY: the name fixes the major version, and with it the signatures. The library is never unloaded.
static FUNCTIONS: LazyLock<Option<Functions>> = LazyLock::new(|| unsafe {
    let library = Library::new("libhs.so.5").ok()?;
    Some(Functions {
        compile: *library.get(b"hs_compile_lit_multi\0").ok()?,
        allocate_scratch: *library.get(b"hs_alloc_scratch\0").ok()?,
        scan: *library.get(b"hs_scan\0").ok()?,
        free_scratch: *library.get(b"hs_free_scratch\0").ok()?,
        free_database: *library.get(b"hs_free_database\0").ok()?,
        _library: library,
    })
});

/// The flags of `hs_compile.h` that the benchmarks use.
#[derive(Clone, Copy, Default)]
pub struct Flags {
    pub ignores_ascii_case: bool,
    /// A scan reports only the first occurrence of each word.
    pub single_match: bool,
}

impl Flags {
    fn bits(self) -> c_uint {
        const CASELESS: c_uint = 1;
        const SINGLE_MATCH: c_uint = 8;
        CASELESS * c_uint::from(self.ignores_ascii_case) + SINGLE_MATCH * c_uint::from(self.single_match)
    }
}

pub struct Database {
    functions: &'static Functions,
    handle: Handle,
    lengths: Vec<usize>,
}

// SAFETY: a compiled database is only read.
unsafe impl Sync for Database {}

impl Database {
    pub fn compile(words: &[&[u8]], flags: Flags) -> Option<Self> {
        const BLOCK_MODE: c_uint = 1;
        let (functions, count) = (FUNCTIONS.as_ref()?, c_uint::try_from(words.len()).ok()?);
        let (pointers, lengths): (Vec<_>, Vec<_>) =
            words.iter().map(|word| (word.as_ptr(), word.len())).unzip();
        let (numbers, none) = (Vec::from_iter(0..count), null_mut());
        let flags = vec![flags.bits(); words.len()];
        let (mut handle, mut complaint) = (none, none);
        // SAFETY: each array has `count` items, and null stands for this CPU.
        let status = unsafe {
            (functions.compile)(
                pointers.as_ptr(),
                flags.as_ptr(),
                numbers.as_ptr(),
                lengths.as_ptr(),
                count,
                BLOCK_MODE,
                none,
                &mut handle,
                &mut complaint,
            )
        };
        (status == 0).then(|| Self { functions, handle, lengths })
    }

    pub fn scratch(&self) -> Option<Scratch<'_>> {
        let mut handle = null_mut();
        // SAFETY: the database is alive, and a null scratch asks for a new one.
        let status = unsafe { (self.functions.allocate_scratch)(self.handle, &mut handle) };
        (status == 0).then(|| Scratch { database: self, handle })
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        // SAFETY: every scratch borrows the database, so none is left.
        unsafe { (self.functions.free_database)(self.handle) };
    }
}

pub struct Scratch<'a> {
    database: &'a Database,
    handle: Handle,
}

impl Scratch<'_> {
    /// Calls `each(word, start, end)` for every occurrence, until it breaks.
    pub fn scan<F: FnMut(usize, usize, usize) -> ControlFlow<()>>(
        &mut self,
        text: &[u8],
        each: F,
    ) -> Option<()> {
        unsafe extern "C" fn on_match<F: FnMut(usize, usize, usize) -> ControlFlow<()>>(
            word: c_uint,
            _: u64,
            end: u64,
            _: c_uint,
            context: Handle,
        ) -> c_int {
            // SAFETY: this is the pair below, which nothing else uses during the scan.
            let (lengths, each) = unsafe { &mut *context.cast::<(&[usize], F)>() };
            c_int::from(each(word as usize, end as usize - lengths[word as usize], end as usize).is_break())
        }
        let Database { functions, handle, lengths } = self.database;
        let (mut context, len) = ((&lengths[..], each), c_uint::try_from(text.len()).ok()?);
        // SAFETY: the scratch was made for this database, and `&mut self` keeps it to one scan at a time.
        let status = unsafe {
            (functions.scan)(
                *handle,
                text.as_ptr(),
                len,
                0,
                self.handle,
                on_match::<F>,
                (&raw mut context).cast(),
            )
        };
        const TERMINATED: c_int = -3;
        (status == 0 || status == TERMINATED).then_some(())
    }
}

impl Drop for Scratch<'_> {
    fn drop(&mut self) {
        // SAFETY: the scratch is alive and not in use.
        unsafe { (self.database.functions.free_scratch)(self.handle) };
    }
}
