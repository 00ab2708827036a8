//! The overhead plot: the share of configurations that run within D times the untyped run.

use std::error::Error;

use plotters::element::DashedPathElement;
use plotters::prelude::*;

use crate::{Metric, Report};

/// Okabe and Ito's palette for colour-blind readers. Each series also has its own dashes.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(153, 153, 153),
];
const DASHES: [(u32, u32); 4] = [(2000, 0), (12, 5), (3, 4), (22, 7)];

impl Report<'_> {
    /// The plot as SVG. A configuration that gives no value is within no D, so its curve stays under 100%.
    pub fn svg(&self, metric: Metric) -> Result<String, Box<dyn Error>> {
        let curves: Vec<Vec<f64>> = self.series.iter().map(|series| series.overheads(metric)).collect();
        let widest = curves.iter().flatten().fold(1.6, |widest, &d| d.max(widest)) * 1.25;
        let ticks = (0..20).flat_map(|power| [1.0, 2.0, 5.0].map(|unit| unit * 10f64.powi(power)));
        let ticks: Vec<f64> = ticks
            .chain([1.2, 1.5, 3.0].into_iter().filter(|_| widest < 10.0))
            .filter(|&d| d <= widest)
            .collect();
        let mut svg = String::new();
        {
            let area = SVGBackend::with_string(&mut svg, (800, 480)).into_drawing_area();
            area.fill(&WHITE)?;
            let title =
                format!("{}: {} configurations", self.lattice.document.name(), self.configurations.len());
            let mut chart = ChartBuilder::on(&area)
                .caption(title, ("sans-serif", 22))
                .margin(16)
                .x_label_area_size(52)
                .y_label_area_size(72)
                .build_cartesian_2d((1.0..widest).log_scale().with_key_points(ticks), 0.0..102.0)?;
            chart
                .configure_mesh()
                .light_line_style(TRANSPARENT)
                .label_style(("sans-serif", 17))
                .x_desc(format!("D, as a multiple of the untyped run's {}", metric.name()))
                .y_desc("configurations within D")
                .x_label_formatter(&|d| format!("{d}×"))
                .y_label_formatter(&|share| format!("{share:.0}%"))
                .draw()?;
            for (index, (series, overheads)) in self.series.iter().zip(&curves).enumerate() {
                let (style, (dash, gap)) =
                    (COLOURS[index % COLOURS.len()].stroke_width(3), DASHES[index % DASHES.len()]);
                chart
                    .draw_series(DashedLineSeries::new(
                        staircase(overheads, series.runs.len(), widest),
                        dash,
                        gap,
                        style,
                    ))?
                    .label(series.semantics.title())
                    .legend(move |(x, y)| DashedPathElement::new([(x, y), (x + 40, y)], dash, gap, style));
            }
            chart
                .configure_series_labels()
                .position(SeriesLabelPosition::LowerRight)
                .legend_area_size(50)
                .label_font(("sans-serif", 17))
                .background_style(WHITE.mix(0.85))
                .border_style(BLACK)
                .draw()?;
            area.present()?;
        }
        Ok(svg)
    }
}

/// The corners of the curve from D = 1 to `end`, for sorted `overheads` out of `total` configurations.
fn staircase(overheads: &[f64], total: usize, end: f64) -> Vec<(f64, f64)> {
    let share = |count: usize| 100.0 * count as f64 / total as f64;
    let free = overheads.partition_point(|&d| d <= 1.0);
    let rises = overheads
        .iter()
        .enumerate()
        .skip(free)
        .flat_map(|(below, &d)| [(d, share(below)), (d, share(below + 1))]);
    [(1.0, share(free))].into_iter().chain(rises).chain([(end, share(overheads.len()))]).collect()
}

#[test]
fn the_curve_counts_failures_in_the_total() {
    let corners = [(1.0, 50.0), (3.0, 50.0), (3.0, 75.0), (4.0, 75.0)];
    assert_eq!(staircase(&[0.5, 1.0, 3.0], 4, 4.0), corners);
}
