// SPDX-License-Identifier: GPL-2.0-only

//! The module's own panel facts, compiled by cargo for host programs and fast tests.

#![no_std]
#![warn(missing_docs)]

#[path = "../../../drivers/gpu/drm/panel/auo/facts/mod.rs"]
mod facts;

pub use facts::*;
