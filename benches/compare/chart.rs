//! The leads as a bar chart in SVG.

pub struct Bar<'a> {
    pub workload: &'a str,
    pub peer: &'a str,
    pub ratio: f64,
}

const WIDTH: f64 = 720.0;
const LEFT: f64 = 84.0;
const LONGEST_BAR: f64 = 450.0;
const TOP: f64 = 48.0;
const ROW: f64 = 26.0;

pub fn draw(bars: &mut [Bar<'_>]) -> String {
    bars.sort_by(|a, b| b.ratio.total_cmp(&a.ratio));
    let unit = LONGEST_BAR / bars.first().map_or(1.0, |bar| bar.ratio.max(1.0));
    let (bottom, even) = (TOP + ROW * bars.len() as f64, LEFT + unit);
    let (height, legend, label) = (bottom + 28.0, bottom + 16.0, LEFT - 8.0);
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" font-family="sans-serif" font-size="13" fill="#222">
<rect width="100%" height="100%" fill="white"/>
<text x="16" y="26" font-size="15" font-weight="bold">Times faster than the best static matcher, while paying for the updates</text>
"##
    );
    for (row, Bar { workload, peer, ratio }) in bars.iter().enumerate() {
        let (y, width) = (TOP + ROW * row as f64, unit * ratio);
        let (baseline, after) = (y + 14.0, LEFT + width.max(unit) + 6.0);
        svg += &format!(
            r##"<text x="{label}" y="{baseline}" text-anchor="end">{workload}</text>
<rect x="{LEFT}" y="{y}" width="{width:.1}" height="19" fill="#2b6cb0"/>
<text x="{after:.1}" y="{baseline}">{ratio:.1}x <tspan fill="#666">{peer}</tspan></text>
"##
        );
    }
    svg + &format!(
        r##"<path d="M{even:.1} {}V{bottom}" stroke="#e08a00" stroke-width="2"/>
<text x="{LEFT}" y="{legend}" fill="#666">The line is the best static matcher on that workload, named beside each bar.</text>
</svg>
"##,
        TOP - 6.0
    )
}
