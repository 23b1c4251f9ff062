//! Prints results as Markdown tables, a row at a time, and sums up ratios.

use super::processor;

/// In a mean, no ratio counts for less, so that one lucky program cannot carry the others.
const FLOOR: f64 = 0.5;

pub(super) struct Table {
    widths: Vec<usize>,
}

impl Table {
    pub(super) fn new(title: &str, headings: &[impl AsRef<str>]) -> Table {
        let mut widths: Vec<usize> = headings.iter().map(|heading| heading.as_ref().len().max(7)).collect();
        widths[0] = widths[0].max(20);
        let table = Table { widths };
        println!("\n{title}\nProcessor: {}\n", processor::name());
        table.row(headings[0].as_ref(), headings[1..].iter().map(|heading| heading.as_ref().to_owned()));
        table.row(&"-".repeat(table.widths[0]), table.widths[1..].iter().map(|width| "-".repeat(width - 1) + ":"));
        table
    }

    pub(super) fn row(&self, name: &str, cells: impl IntoIterator<Item = String>) {
        let cells = cells.into_iter().zip(&self.widths[1..]).map(|(cell, width)| format!(" {cell:>width$} |"));
        println!("| {name:0$} |{1}", self.widths[0], cells.collect::<String>());
    }

    /// Ends the table with the mean and the worst of the ratios, which fill the last columns of each row.
    pub(super) fn sum_up(&self, rows: &[Vec<f64>]) {
        let columns = rows[0].len();
        for (name, summary) in [("geometric mean", mean as fn(&[f64]) -> f64), ("worst", worst)] {
            let blanks = vec![String::new(); self.widths.len() - 1 - columns];
            let column = |index| rows.iter().map(|row| row[index]).collect::<Vec<f64>>();
            self.row(name, blanks.into_iter().chain((0..columns).map(|index| ratio(summary(&column(index))))));
        }
        println!("\nIn a mean, a ratio below {FLOOR} counts as {FLOOR}.");
    }
}

pub(super) fn mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.max(FLOOR).ln()).sum::<f64>() / ratios.len() as f64).exp()
}

pub(super) fn worst(ratios: &[f64]) -> f64 {
    ratios.iter().copied().fold(0.0, f64::max)
}

pub(super) fn ratio(ratio: f64) -> String {
    format!("{ratio:.3}")
}

pub(super) fn seconds(seconds: f64) -> String {
    format!("{seconds:.3} s")
}

#[test]
fn the_mean_is_geometric_and_floored() {
    assert_eq!(ratio(mean(&[0.01, 8.0])), "2.000");
}
