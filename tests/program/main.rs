//! Tests of the real binary.
#![cfg(unix)]

mod explain;
mod generate;
mod grade;
#[path = "../model/long_form.rs"]
mod long_form;
mod manual;
#[path = "../model/mod.rs"]
mod model;
mod run;
mod scan;
#[cfg(feature = "server")]
mod server;
mod stream_input;
#[cfg(target_os = "linux")]
mod stream_memory;
mod stream_model;
mod stream_pipes;
