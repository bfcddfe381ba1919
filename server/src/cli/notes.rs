//! One cause gives one note in a run, however many files it affects.

use std::collections::HashMap;

use crate::output::{CheckedFile, SharedNote, is_remark};

/// Leaves each note that several files have with the first of them, and says there how many they are.
pub(super) fn merge(files: &mut [CheckedFile]) {
    let mut firsts = HashMap::new();
    let mut shared: Vec<(usize, SharedNote)> = Vec::new();
    for (index, file) in files.iter_mut().enumerate() {
        let names: Vec<_> = file.functions.iter().map(|function| function.name_span).collect();
        file.diagnostics.retain(|note| {
            // A note on a function is about that one alone.
            if !is_remark(note) || names.contains(&note.span) {
                return true;
            }
            let at = *firsts.entry((note.cause.code(), note.message.to_string())).or_insert(shared.len());
            if at == shared.len() {
                shared.push((index, SharedNote { message: note.message.clone(), files: Vec::new() }));
            }
            let (first, SharedNote { files, .. }) = &mut shared[at];
            if files.last() != Some(&file.path) {
                files.push(file.path.clone());
            }
            *first == index
        });
    }
    for (index, SharedNote { message, files: paths }) in shared.into_iter().filter(|(_, note)| note.files.len() > 1) {
        let mut counted = message.clone();
        counted.push_prose(&format!(" (this affects {} files)", paths.len()));
        let notes = files[index].diagnostics.iter_mut().filter(|note| note.message == message);
        notes.for_each(|note| note.message = counted.clone());
        files[index].shared_notes.push(SharedNote { message: counted, files: paths });
    }
}
