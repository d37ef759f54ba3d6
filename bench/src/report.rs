//! Prints Markdown tables to standard output, and progress and errors to standard error.

use std::io::IsTerminal;

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Formats `value` with three significant digits, or as a whole number from 100 up.
pub fn number(value: f64) -> String {
    format!("{value:.*}", usize::from(value < 99.95) + usize::from(value < 9.995))
}

/// Formats figures as `first (second) (third)`.
pub fn bracketed(figures: impl IntoIterator<Item = f64>) -> String {
    let figures = figures.into_iter().map(number);
    figures.reduce(|all, figure| format!("{all} ({figure})")).unwrap_or_default()
}

/// Shows what is running. On a terminal, each message overwrites the previous one.
pub fn progress(message: &str) {
    match std::io::stderr().is_terminal() {
        true => eprint!("\x1B[K{message}\r"),
        false if message.is_empty() => {}
        false => eprintln!("{message}"),
    }
}

pub fn table(title: &str, header: &[&str], rows: &[Vec<String>]) {
    let width = |column: usize| {
        rows.iter().map(|row| row[column].len()).fold(header[column].len().max(3), usize::max)
    };
    let print = |cell: &dyn Fn(usize) -> String| {
        let padded = (0..header.len()).map(|column| match column {
            0 => format!("{:<1$}", cell(0), width(0)),
            _ => format!("{:>1$}", cell(column), width(column)),
        });
        println!("| {} |", padded.collect::<Vec<_>>().join(" | "));
    };
    progress("");
    println!("### {title}\n");
    print(&|column| header[column].into());
    print(&|column| "-".repeat(width(column) - 1) + if column == 0 { "-" } else { ":" });
    rows.iter().for_each(|row| print(&|column| row[column].clone()));
    println!();
}

/// Prints `message` and exits with status 2.
pub fn fail(message: &str) -> ! {
    eprintln!("{message}");
    std::process::exit(2)
}
