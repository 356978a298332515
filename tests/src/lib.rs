// SPDX-License-Identifier: GPL-2.0-only

//! Helpers that several files of scenarios share. The scenarios themselves are in `tests/`.
