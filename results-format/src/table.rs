//! Writing CSV.

/// CSV of the first column and those that have a value in any row. A spreadsheet would run
/// text that starts like a formula, so such text gets a leading apostrophe.
pub(crate) fn to_csv(header: &[String], rows: &[Vec<Option<String>>]) -> Vec<u8> {
    let used: Vec<usize> = (0..header.len())
        .filter(|&column| column == 0 || rows.iter().any(|row| row[column].is_some()))
        .collect();
    let inert = |cell: &str| {
        let formula = cell.trim_start().starts_with(['=', '+', '-', '@'])
            && !cell.parse::<f64>().is_ok_and(f64::is_finite);
        if formula || cell.starts_with(['\t', '\r']) {
            format!("'{cell}")
        } else {
            cell.to_string()
        }
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    let mut write = |cell: &dyn Fn(usize) -> String| {
        writer.write_record(used.iter().map(|&column| cell(column))).expect("it writes to memory")
    };
    write(&|column| inert(&header[column]));
    rows.iter().for_each(|row| write(&|column| inert(row[column].as_deref().unwrap_or_default())));
    writer.into_inner().expect("it writes to memory")
}
