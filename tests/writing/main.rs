//! What `append`, `remove`, `compact` and `merge` promise, one promise at a time.

#![cfg(feature = "cli")]

mod changes;
mod costs;
mod damage;
mod extend;
mod files;
#[path = "../history/mod.rs"]
mod history;
mod merge;
mod spec;
