//! Reads word lists in the forms in which they are published.
