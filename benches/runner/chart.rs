//! The speed-ups as an SVG chart: a row for each program, on a logarithmic axis.

use crate::engine::Engine;
use crate::program::Group;
use crate::report::{Report, geometric_mean};

const SERIES: [(Engine, &str); 3] =
    [(Engine::Jit, "#1f5fbf"), (Engine::Interpreter, "#8fb4e8"), (Engine::LuaJit, "#e08a1e")];
const WIDTH: f64 = 760.0;
const LABELS: f64 = 170.0;
const TOP: f64 = 56.0;
const ROW: f64 = 19.0;
const BAR: f64 = 5.0;
/// The axis runs between these powers of two.
const POWERS: (i32, i32) = (-2, 5);

fn position(speed_up: f64) -> f64 {
    let (low, high) = (f64::from(POWERS.0), f64::from(POWERS.1));
    LABELS + (speed_up.log2().clamp(low, high) - low) / (high - low) * (WIDTH - LABELS - 24.0)
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    format!("<text x='{x:.0}' y='{y:.0}' {attributes}>{content}</text>\n")
}

fn rectangle(x: f64, y: f64, width: f64, height: f64, colour: &str) -> String {
    format!("<rect x='{x:.1}' y='{y}' width='{width:.1}' height='{height}' fill='{colour}'/>\n")
}

/// A label, and a bar from 1 for each engine.
fn bars(y: f64, label: &str, style: &str, speed_up: impl Fn(Engine) -> Option<f64>) -> String {
    let mut svg = text(LABELS - 8.0, y + 12.0, &format!("text-anchor='end' {style}"), label);
    for (index, (engine, colour)) in SERIES.into_iter().enumerate() {
        if let Some(speed_up) = speed_up(engine) {
            let (from, to) = (position(1.0), position(speed_up));
            svg += &rectangle(from.min(to), y + BAR * index as f64, (to - from).abs(), BAR, colour);
        }
    }
    svg
}

pub fn draw(report: &Report) -> String {
    const BOLD: &str = "font-weight='bold'";
    let (mut rows_svg, mut y) = (String::new(), TOP);
    for (group, rows) in report.groups().filter(|(group, _)| *group != Group::Costs) {
        rows_svg += &text(8.0, y + 14.0, BOLD, group.title());
        y += ROW;
        for row in rows {
            let speed_up = |engine| row.speed_up(engine, Engine::Reference);
            rows_svg += &bars(y, &row.program.name, "", speed_up);
            y += ROW;
        }
        rows_svg += &bars(y, "geometric mean", BOLD, |engine| {
            geometric_mean(rows.iter().filter_map(|row| row.speed_up(engine, Engine::Reference)))
        });
        y += ROW * 1.5;
    }

    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH}' height='{y}' \
         font-family='sans-serif' font-size='12'>\n"
    );
    svg += &rectangle(0.0, 0.0, WIDTH, y, "white");
    svg += &text(8.0, 20.0, BOLD, "Speed-up over the reference (further right is faster)");
    for (index, (engine, colour)) in SERIES.into_iter().enumerate() {
        let x = WIDTH - 280.0 + 90.0 * index as f64;
        svg += &(rectangle(x, 10.0, 12.0, 12.0, colour) + &text(x + 17.0, 20.0, "", engine.name()));
    }
    for power in POWERS.0..=POWERS.1 {
        let (speed_up, colour) = (2f64.powi(power), if power == 0 { "#333" } else { "#ddd" });
        svg += &rectangle(position(speed_up) - 0.5, TOP, 1.0, y - TOP, colour);
        svg +=
            &text(position(speed_up), TOP - 6.0, "text-anchor='middle'", &format!("{speed_up}×"));
    }
    svg + &rows_svg + "</svg>\n"
}
