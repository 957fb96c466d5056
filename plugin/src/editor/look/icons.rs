//! Icons, drawn as shapes so that they are sharp at any zoom.

use egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, vec2};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Icon {
    Play,
    Stop,
    Panic,
    Record,
    Keys,
    Up,
    Down,
    Close,
    Plus,
    Minus,
    Fit,
    Link,
    Logo,
    Grip,
}

impl Icon {
    /// Fills a square of about 14 points.
    pub(crate) fn paint(self, painter: &Painter, center: Pos2, color: Color32) {
        let stroke = Stroke::new(1.5, color);
        let at = |(x, y): (f32, f32)| center + vec2(x, y);
        let points = |points: &[(f32, f32)]| points.iter().copied().map(at).collect::<Vec<_>>();
        let line = |path: &[(f32, f32)]| Shape::line(points(path), stroke);
        let area = |from, to| Rect::from_min_max(at(from), at(to));
        let block = |from, to| Shape::rect_filled(area(from, to), 1, color);
        let outline = |from, to, radius: u8| {
            Shape::rect_stroke(area(from, to), radius, (1.2, color), StrokeKind::Middle)
        };
        painter.extend(match self {
            Self::Play => {
                let corners = points(&[(-4.0, -6.0), (6.5, 0.0), (-4.0, 6.0)]);
                vec![Shape::convex_polygon(corners, color, Stroke::NONE)]
            }
            Self::Stop => vec![block((-5.0, -5.0), (5.0, 5.0))],
            Self::Panic => vec![
                Shape::circle_stroke(center, 6.5, stroke),
                line(&[(0.0, -3.8), (0.0, 1.0)]),
                Shape::circle_filled(at((0.0, 3.2)), 1.0, color),
            ],
            Self::Record => vec![Shape::circle_filled(center, 5.0, color)],
            Self::Keys => vec![
                outline((-7.5, -5.5), (7.5, 5.5), 1),
                block((-4.0, -5.5), (-1.0, 2.0)),
                block((1.0, -5.5), (4.0, 2.0)),
            ],
            Self::Up => vec![line(&[(-3.5, 2.0), (0.0, -1.5), (3.5, 2.0)])],
            Self::Down => vec![line(&[(-3.5, -1.5), (0.0, 2.0), (3.5, -1.5)])],
            Self::Close => {
                vec![line(&[(-4.0, -4.0), (4.0, 4.0)]), line(&[(-4.0, 4.0), (4.0, -4.0)])]
            }
            Self::Plus => {
                vec![block((-5.0, -0.75), (5.0, 0.75)), block((-0.75, -5.0), (0.75, 5.0))]
            }
            Self::Minus => vec![block((-5.0, -0.75), (5.0, 0.75))],
            Self::Fit => vec![
                line(&[(-2.5, -3.5), (-6.0, 0.0), (-2.5, 3.5)]),
                line(&[(2.5, -3.5), (6.0, 0.0), (2.5, 3.5)]),
            ],
            Self::Link => {
                vec![outline((-7.5, -4.0), (2.0, 2.0), 3), outline((-2.0, -2.0), (7.5, 4.0), 3)]
            }
            Self::Logo => vec![
                block((-9.0, 3.0), (-1.0, 7.0)),
                block((-4.0, -7.0), (4.0, -3.0)),
                block((1.0, -2.0), (9.0, 2.0)),
            ],
            Self::Grip => vec![line(&[(-4.0, 4.0), (4.0, -4.0)]), line(&[(0.5, 4.0), (4.0, 0.5)])],
        });
    }
}
