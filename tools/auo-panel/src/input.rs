// SPDX-License-Identifier: GPL-2.0-only

//! Reads a file or standard input, up to a limit.

use crate::report::Error;
use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

pub const MIB: u64 = 1 << 20;

/// What to call `path` in a message.
pub fn name(path: &Path) -> String {
    if is_stdin(path) {
        "standard input".into()
    } else {
        path.display().to_string()
    }
}

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// All of `path`, unless it is over `limit` bytes. `-` is standard input.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>, Error> {
    // Files in sysfs and devices misstate their size, so the bytes are counted as they come.
    let mut bytes = Vec::new();
    let mut fill = |source: &mut dyn Read| source.take(limit + 1).read_to_end(&mut bytes);
    let count = if is_stdin(path) {
        fill(&mut io::stdin())
    } else {
        File::open(path).and_then(|mut file| fill(&mut file))
    };
    match count {
        Ok(count) if count as u64 <= limit => Ok(bytes),
        Ok(_) => Err(too_large(path, limit)),
        Err(error) => Err(Error::of(name(path), error)),
    }
}

pub fn too_large(path: &Path, limit: u64) -> Error {
    let cause = format!("larger than the limit of {} MiB", limit / MIB);
    Error::of(name(path), cause)
}
