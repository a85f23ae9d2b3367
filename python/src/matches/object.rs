//! The type `wordsieve.Match`, made with the C API.
//!
//! A line can have dozens of matches. Making and freeing one takes half of the instructions that it does
//! as a `#[pyclass]`, and the interpreter reads its fields without a call.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::mem::offset_of;
use std::ptr::{null, null_mut};

use pyo3::ffi::{self, PyObject, PyTypeObject};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyString, PyType};

use super::methods::MatchMethods;

const DOC: &CStr = c"Match(start, end, word, value)\n--\n\n\
    One occurrence of a word: `text[start:end]`. It unpacks as `start, end, word, value`.";
const FIELDS: [(&CStr, &CStr); 4] = [
    (c"start", c"The index of the first character of a str, or of the first byte."),
    (c"end", c"The index after the last one."),
    (c"word", c"The word as it was added, whose spelling may differ from the text's."),
    (c"value", c"The word's value."),
];

#[repr(C)]
struct Layout {
    head: PyObject,
    /// Owned references, which never change.
    fields: [*mut PyObject; FIELDS.len()],
}

/// The type object. It cannot be subclassed, so all of its instances have the [`Layout`].
#[derive(Clone, Copy)]
pub struct MatchType<'py>(&'py Bound<'py, PyType>);

impl<'py> MatchType<'py> {
    #[inline]
    pub fn get(py: Python<'py>) -> PyResult<Self> {
        static TYPE: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        Ok(Self(TYPE.get_or_try_init(py, || create_type(py))?.bind(py)))
    }

    pub fn as_type(self) -> &'py Bound<'py, PyType> {
        self.0
    }

    /// The first two fields must be integers.
    #[inline]
    pub fn instance(self, fields: [Bound<'py, PyAny>; FIELDS.len()]) -> PyResult<Bound<'py, PyAny>> {
        let [_, _, word, value] = &fields;
        let is_plain = word.is_exact_instance_of::<PyString>() && value.is_exact_instance_of::<PyString>();
        // SAFETY: the GIL is held, and this is the type of the `Layout`.
        unsafe {
            let object = allocate(self.0.as_type_ptr(), fields.map(Bound::into_ptr), !is_plain);
            Bound::from_owned_ptr_or_err(self.0.py(), object)
        }
    }
}

fn create_type(py: Python<'_>) -> PyResult<Py<PyType>> {
    let base = py.get_type::<MatchMethods>();
    assert_eq!(base.getattr("__basicsize__")?.extract::<usize>()?, offset_of!(Layout, fields));

    let mut members = [ffi::PyMemberDef::default(); FIELDS.len() + 1];
    for (index, (name, doc)) in FIELDS.into_iter().enumerate() {
        members[index] = ffi::PyMemberDef {
            name: name.as_ptr(),
            type_code: ffi::Py_T_OBJECT_EX,
            offset: (offset_of!(Layout, fields) + index * size_of::<*mut PyObject>()) as isize,
            flags: ffi::Py_READONLY,
            doc: doc.as_ptr(),
        };
    }
    let mut slots = [
        ffi::PyType_Slot { slot: ffi::Py_tp_doc, pfunc: DOC.as_ptr().cast_mut().cast() },
        ffi::PyType_Slot { slot: ffi::Py_tp_members, pfunc: members.as_mut_ptr().cast() },
        ffi::PyType_Slot { slot: ffi::Py_tp_new, pfunc: new as ffi::newfunc as *mut c_void },
        ffi::PyType_Slot { slot: ffi::Py_tp_traverse, pfunc: traverse as ffi::traverseproc as *mut c_void },
        ffi::PyType_Slot { slot: ffi::Py_tp_dealloc, pfunc: free as ffi::destructor as *mut c_void },
        ffi::PyType_Slot::default(),
    ];
    let mut spec = ffi::PyType_Spec {
        name: c"wordsieve.Match".as_ptr(),
        basicsize: size_of::<Layout>() as c_int,
        itemsize: 0,
        flags: (ffi::Py_TPFLAGS_DEFAULT | ffi::Py_TPFLAGS_HAVE_GC) as _,
        slots: slots.as_mut_ptr(),
    };
    // SAFETY: both tables end in a zeroed row and are copied, and their strings are static. The base has no
    // fields of its own.
    let created =
        unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyType_FromSpecWithBases(&mut spec, base.as_ptr())) };
    Ok(created?.cast_into()?.unbind())
}

/// Takes over the references in `fields`. Null means that an exception is set.
///
/// As with a tuple, the garbage collector need not track a match of numbers and strings, which no cycle can
/// pass through.
///
/// # Safety
/// The GIL is held, and `class` is the type of the [`Layout`].
#[inline]
unsafe fn allocate(
    class: *mut PyTypeObject,
    fields: [*mut PyObject; FIELDS.len()],
    is_tracked: bool,
) -> *mut PyObject {
    // SAFETY: the new object has the size of a `Layout`, and is complete before the collector can see it.
    unsafe {
        let object = ffi::PyObject_GC_New::<Layout>(class);
        if object.is_null() {
            fields.into_iter().for_each(|field| ffi::Py_DECREF(field));
            return null_mut();
        }
        (&raw mut (*object).fields).write(fields);
        if is_tracked {
            ffi::PyObject_GC_Track(object.cast());
        }
        object.cast()
    }
}

unsafe extern "C" fn new(
    class: *mut PyTypeObject,
    args: *mut PyObject,
    keywords: *mut PyObject,
) -> *mut PyObject {
    let [a, b, c, d] = FIELDS.map(|(name, _)| name.as_ptr());
    let mut names: [*const c_char; 5] = [a, b, c, d, null()];
    let mut fields = [null_mut::<PyObject>(); FIELDS.len()];
    let [start, end, word, value] = fields.each_mut().map(std::ptr::from_mut);
    // SAFETY: Python calls this with the GIL and with this type. The format asks for four borrowed objects.
    unsafe {
        let (format, names) = (c"OOOO:Match".as_ptr(), names.as_mut_ptr().cast());
        if ffi::PyArg_ParseTupleAndKeywords(args, keywords, format, names, start, end, word, value) == 0 {
            return null_mut();
        }
        fields.into_iter().for_each(|field| ffi::Py_INCREF(field));
        allocate(class, fields, true)
    }
}

// As for a tuple, nothing needs clearing: a cycle must also pass through some mutable object.
unsafe extern "C" fn traverse(object: *mut PyObject, visit: ffi::visitproc, context: *mut c_void) -> c_int {
    // SAFETY: the collector calls this with a live instance, which owns its fields and its type.
    unsafe {
        for referent in (*object.cast::<Layout>()).fields.into_iter().chain([ffi::Py_TYPE(object).cast()]) {
            let status = visit(referent, context);
            if status != 0 {
                return status;
            }
        }
    }
    0
}

// A value may be a match, whose value may be one too. A loop frees such a chain, which could overflow the stack.
unsafe extern "C" fn free(mut object: *mut PyObject) {
    let mut orphans = Vec::new();
    // SAFETY: Python calls this once, with the GIL and an instance that nothing refers to. An orphan is such
    // an instance too: its last reference is given up, and the collector can no longer hand it out. The
    // fields are released after their owner, since that can run any code. A static keeps the type alive.
    unsafe {
        let class = ffi::Py_TYPE(object);
        ffi::PyObject_GC_UnTrack(object.cast());
        loop {
            let fields = (*object.cast::<Layout>()).fields;
            ffi::PyObject_GC_Del(object.cast());
            ffi::Py_DECREF(class.cast());
            for field in fields {
                if ffi::Py_TYPE(field) == class && ffi::Py_REFCNT(field) == 1 {
                    ffi::PyObject_GC_UnTrack(field.cast());
                    orphans.push(field);
                } else {
                    ffi::Py_DECREF(field);
                }
            }
            let Some(orphan) = orphans.pop() else { return };
            object = orphan;
        }
    }
}
