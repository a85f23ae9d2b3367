//! What becomes of each character on its own, worked out when it is first met.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::unicode::{Mode, attaches, is_ignorable};

/// Planes 0 and 1, which hold the living scripts and the emoji.
const REMEMBERED: usize = 0x2_0000;

/// Zero until a character is met, so only the pages of the scripts in use take memory.
static CHAR_FORMS: [[AtomicU64; REMEMBERED]; Mode::COUNT] =
    [const { [const { AtomicU64::new(0) }; REMEMBERED] }; Mode::COUNT];

/// Up to seven bytes of a character's form, and a byte with their number and the flags.
#[derive(Clone, Copy)]
pub(super) struct CharForm(u64);

impl CharForm {
    const LENGTH: u8 = 0b111;
    const KNOWN: u8 = 1 << 3;
    const LONG: u8 = 1 << 4;
    const CHANGED: u8 = 1 << 5;
    const ATTACHES: u8 = 1 << 6;
    const IGNORABLE: u8 = 1 << 7;

    #[inline(always)]
    pub(super) fn of(c: char, mode: Mode) -> Self {
        match CHAR_FORMS[mode.number()].get(c as usize).map_or(0, |char_form| char_form.load(Relaxed)) {
            0 => Self::work_out(c, mode),
            known => Self(known),
        }
    }

    /// The form of the character of two or three bytes that `bytes` start with, if it has been met.
    /// They are not checked: a broken character is mistaken for some whole one.
    #[inline(always)]
    pub(super) fn guess([lead, second, third]: [u8; 3], mode: Mode) -> Self {
        let two = usize::from(lead & 0x1F) << 6 | usize::from(second & 0x3F);
        let code = if lead < 0xE0 { two } else { two << 6 | usize::from(third & 0x3F) };
        Self(if lead < 0xF0 { CHAR_FORMS[mode.number()][code].load(Relaxed) } else { 0 })
    }

    #[cold]
    fn work_out(c: char, mode: Mode) -> Self {
        let form = mode.form_of(c);
        let mut bytes = [0; 8];
        let mut flags = Self::KNOWN;
        if form.len() <= usize::from(Self::LENGTH) {
            bytes[..form.len()].copy_from_slice(form.as_bytes());
            flags |= form.len() as u8;
        } else {
            flags |= Self::LONG;
        }
        if !form.chars().eq([c]) {
            flags |= Self::CHANGED;
        }
        if mode.normalizes() && is_ignorable(c) {
            flags |= Self::IGNORABLE;
        } else if mode.normalizes() && attaches(c) {
            flags |= Self::ATTACHES;
        }
        bytes[7] = flags;
        let char_form = u64::from_le_bytes(bytes);
        if let Some(remembered) = CHAR_FORMS[mode.number()].get(c as usize) {
            remembered.store(char_form, Relaxed);
        }
        Self(char_form)
    }

    #[inline(always)]
    fn flags(self) -> u8 {
        (self.0 >> 56) as u8
    }

    #[inline(always)]
    fn has(self, flags: u8) -> bool {
        self.flags() & flags != 0
    }

    /// The character's form, unless it is too long to remember.
    #[inline(always)]
    pub(super) fn form(self, bytes: &mut [u8; 8]) -> Option<&[u8]> {
        *bytes = self.0.to_le_bytes();
        (!self.has(Self::LONG)).then(|| &bytes[..usize::from(self.flags() & Self::LENGTH)])
    }

    /// The form of a character that becomes `N` bytes, and does nothing to the one before it.
    #[inline(always)]
    pub(super) fn form_of_length<const N: usize>(self) -> Option<[u8; N]> {
        let fits = self.flags() & !Self::CHANGED == Self::KNOWN | N as u8;
        self.0.to_le_bytes().first_chunk().copied().filter(|_| fits)
    }

    #[inline(always)]
    pub(super) fn is_changed(self) -> bool {
        self.has(Self::CHANGED)
    }

    #[inline(always)]
    pub(super) fn is_ignorable(self) -> bool {
        self.has(Self::IGNORABLE)
    }

    /// Whether the character belongs to the cluster of the one before it.
    #[inline(always)]
    pub(super) fn follows(self) -> bool {
        self.has(Self::ATTACHES | Self::IGNORABLE)
    }

    /// Whether the character stays as it is, and does nothing to the one before it.
    #[inline(always)]
    pub(super) fn is_plain(self) -> bool {
        self.flags() & !Self::LENGTH == Self::KNOWN
    }
}
