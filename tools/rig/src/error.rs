// SPDX-License-Identifier: GPL-2.0-only

//! Why a boot gave no result.

use std::{fmt, io, process::Command};

/// Why a boot gave no result.
#[derive(Clone, Debug)]
pub enum Error {
    /// It needs something that cannot be had here. Tests report that as a skip.
    Unavailable(String),
    /// It went wrong.
    Failed(String),
}

/// The rig's result.
pub type Result<T> = std::result::Result<T, Error>;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Unavailable(why) | Self::Failed(why)) = self;
        f.write_str(why)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Failed(error.to_string())
    }
}

/// The exit code with which the scripts in tools/env say [`Error::Unavailable`].
const UNAVAILABLE: i32 = 77;

/// Runs `command` to its end and returns what it printed.
pub(crate) fn output_of(command: &mut Command) -> Result<Vec<u8>> {
    let output = command
        .output()
        .map_err(|error| Error::Failed(format!("cannot run {command:?}: {error}")))?;
    match output.status.code() {
        Some(0) => Ok(output.stdout),
        Some(UNAVAILABLE) => Err(Error::Unavailable(format!(
            "{command:?} cannot get what it needs"
        ))),
        _ => Err(Error::Failed(format!(
            "{command:?} failed\n{}",
            String::from_utf8_lossy(&output.stderr)
        ))),
    }
}
