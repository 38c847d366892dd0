//! Writing a report into a folder, without losing anything of the user's.

use std::path::Path;

use m2ical_files::{Error, Result, take_sync_note};
use m2ical_results::folder::{Ledger, TUNE_CLAIM, Turn, is_claimed};

use crate::page::File;

fn holds_results(folder: &Path) -> bool {
    folder.join("summary.json").exists() || is_claimed(folder) || folder.join(TUNE_CLAIM).exists()
}

/// Refuses a `folder` for a report on anything but its own results. There the report would take the
/// place of the folder's own.
///
/// # Errors
/// [`Error::Input`] if it is a file, or a results folder.
pub fn check_folder(folder: &Path) -> Result<()> {
    let cause = if folder.is_file() {
        "this is a file; choose a folder with --out"
    } else if holds_results(folder) {
        "this holds other results, with a report of their own; choose another folder with --out"
    } else {
        return Ok(());
    };
    Err(Error::in_file(folder, cause))
}

/// Writes a report's `files` into `folder`, and returns notes for the user. In a results folder, a
/// user's file that is in the way is kept aside.
///
/// # Errors
/// [`Error::Input`] if a user's file is in the way in any other folder, and [`Error::Failure`] if a
/// file cannot be written.
pub fn save(files: &[File], folder: &Path) -> Result<Vec<String>> {
    let _turn = Turn::take(folder);
    write(files, folder)
}

/// Likewise, for a report that has no results folder of its own.
///
/// # Errors
/// As for [`check_folder`] and [`save`].
pub fn save_apart(files: &[File], folder: &Path) -> Result<Vec<String>> {
    let _turn = Turn::take(folder);
    check_folder(folder)?;
    write(files, folder)
}

fn write(files: &[File], folder: &Path) -> Result<Vec<String>> {
    let mut ledger = Ledger::open(folder, "report", looks_drawn);
    if !holds_results(folder)
        && let Some(file) =
            files.iter().find(|file| ledger.would_lose(&file.name, file.text.as_bytes()))
    {
        return Err(Error::in_file(
            &folder.join(&file.name),
            "the report would overwrite this, which m2ical did not write or which was edited; \
             it is left as it is, so choose another folder with --out",
        ));
    }
    for file in files {
        ledger.write(&file.name, file.text.as_bytes())?;
    }
    let mut notes = ledger.close()?;
    notes.extend(take_sync_note().map(String::from));
    Ok(notes)
}

/// Whether these bytes have the outline of a page or a plot of ours.
fn looks_drawn(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let text = text.trim_end();
    let is_page = text.starts_with("<!DOCTYPE html><html lang=\"en\"><head>")
        && text.contains("<body><h1>m2ical: ")
        && text.ends_with("</body></html>");
    let is_plot = text.starts_with("<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 560 ")
        && text
            .contains(" font-family=\"system-ui, sans-serif\" font-size=\"14\" fill=\"#1c2228\">")
        && text.ends_with("</svg>");
    is_page || is_plot
}
