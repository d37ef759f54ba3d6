//! Draws the SVG chart of time per call against the number of keys. Each call has a panel, and both
//! axes are logarithmic.

use crate::set::{Call, Role};
use crate::suites::calls::Measurement;

const PANELS: [Call; 4] = [Call::RankPresent, Call::Select, Call::Pred, Call::Insert];
const COLOURS: [&str; 10] = [
    "#d1242f", "#0969da", "#1a7f37", "#8250df", "#e16f24", "#24292f", "#9a6700", "#57606a",
    "#1b9aaa", "#bf3989",
];
const PANEL_WIDTH: f64 = 180.0;
const PANEL_HEIGHT: f64 = 250.0;
const TOP: f64 = 60.0;

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    format!(r#"<text x="{x:.0}" y="{y:.0}" {attributes}>{content}</text>"#)
}

/// `sizes` has an entry for each power of ten, in ascending order: the exponent, and the
/// measurements at that size. Every entry lists the same candidates in the same order.
pub fn draw(sizes: &[(u32, Vec<Measurement>)]) -> String {
    let all_ns = || {
        sizes
            .iter()
            .flat_map(|(_, results)| results)
            .flat_map(|s| PANELS.map(|c| s.ns.get(&c)))
            .flatten()
    };
    let decades = all_ns().fold(10.0, |most: f64, &ns| most.max(ns)).log10().ceil();
    let y = |ns: f64| TOP + PANEL_HEIGHT * (1.0 - ns.log10() / decades);
    let stroke = |i: usize| {
        let (width, dashes) = match sizes[0].1[i].role {
            Role::Current => (3.0, "none"),
            Role::Ranked => (1.5, "none"),
            _ => (1.5, "4 3"),
        };
        let colour = COLOURS[i % COLOURS.len()];
        format!(
            r#"fill="none" stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dashes}""#
        )
    };

    let title = "Nanoseconds per call against the number of random 64-bit keys (lower is better)";
    let mut svg = vec![
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 900 390" font-family="sans-serif" font-size="12">"#.into(),
        r#"<rect width="900" height="390" fill="white"/>"#.into(),
        text(450.0, 22.0, r#"text-anchor="middle" font-size="15""#, title),
    ];
    for (panel, call) in PANELS.iter().enumerate() {
        let left = 60.0 + panel as f64 * (PANEL_WIDTH + 32.0);
        let x = |size: usize| left + PANEL_WIDTH * size as f64 / (sizes.len() - 1) as f64;
        svg.push(text(
            left + PANEL_WIDTH / 2.0,
            TOP - 10.0,
            r#"text-anchor="middle" font-weight="bold""#,
            if *call == Call::RankPresent { "rank of a present key" } else { call.name() },
        ));
        for ns in (0..=decades as i32).map(|decade| 10f64.powi(decade)) {
            svg.push(format!(
                r##"<path d="M{left} {:.1}h{PANEL_WIDTH}" stroke="#d0d7de"/>"##,
                y(ns)
            ));
            if panel == 0 {
                svg.push(text(left - 8.0, y(ns) + 4.0, r#"text-anchor="end""#, &ns.to_string()));
            }
        }
        for (size, (exponent, _)) in sizes.iter().enumerate() {
            let label = format!(r#"10<tspan dy="-5" font-size="9">{exponent}</tspan>"#);
            svg.push(text(x(size) - 9.0, TOP + PANEL_HEIGHT + 20.0, "", &label));
        }
        for candidate in
            (0..sizes[0].1.len()).rev().filter(|&i| sizes[0].1[i].ns.contains_key(call))
        {
            let point =
                |size: usize| format!("{:.1},{:.1}", x(size), y(sizes[size].1[candidate].ns[call]));
            let points: Vec<_> = (0..sizes.len()).map(point).collect();
            svg.push(format!(r#"<polyline points="{}" {}/>"#, points.join(" "), stroke(candidate)));
        }
    }
    for (i, result) in sizes[0].1.iter().enumerate() {
        let (left, top) = (150.0 + 130.0 * (i % 5) as f64, 346.0 + 16.0 * (i / 5) as f64);
        svg.push(format!(r#"<path d="M{left} {top}h20" {}/>"#, stroke(i)));
        svg.push(text(left + 24.0, top + 4.0, "", result.name));
    }
    svg.push(text(
        450.0,
        382.0,
        r##"text-anchor="middle" fill="#57606a""##,
        "Dashed: no logarithmic rank or select",
    ));
    svg.join("\n") + "\n</svg>\n"
}
