//! The notes in view, merged where they are too close to tell apart.

use std::sync::Arc;

use egui::{Color32, Mesh, Painter, Rect, Shape};
use tactus_engine::Schedule;

use super::view::View;
use crate::editor::heard::Pick;
use crate::editor::look::color;

/// Notes of one key that start closer than this, in points, are drawn as one.
const NARROW: f32 = 3.0;
/// Beyond this only a sample is drawn, which fills the view all the same.
const MOST_NOTES_READ: usize = 200_000;
/// Round corners cost many triangles.
const MOST_ROUNDED: usize = 1500;

/// All that the picture depends on.
#[derive(Clone)]
pub(super) struct Subject {
    pub(super) schedule: Arc<Schedule>,
    pub(super) view: View,
    pub(super) pick: Pick,
    pub(super) audible: Vec<bool>,
}

impl PartialEq for Subject {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.schedule, &other.schedule)
            && (&self.view, &self.pick, &self.audible) == (&other.view, &other.pick, &other.audible)
    }
}

#[derive(Default)]
pub(super) struct Blocks {
    subject: Option<Subject>,
    shapes: Vec<Shape>,
}

impl Blocks {
    pub(super) fn paint(&mut self, painter: &Painter, subject: Subject) {
        if self.subject.as_ref() != Some(&subject) {
            self.shapes = shapes(&subject);
            self.subject = Some(subject);
        }
        painter.extend(self.shapes.iter().cloned());
    }
}

fn shapes(Subject { schedule, view, pick, audible }: &Subject) -> Vec<Shape> {
    let started_by = |beat| schedule.notes().partition_point(|note| note.start <= beat);
    let stride = 1 + (started_by(view.end()) - started_by(view.start())) / MOST_NOTES_READ;
    let (mut plain, mut picked) = (Layer::new(), Layer::new());
    for note in schedule.notes_in(view.start(), view.end()).step_by(stride) {
        let row = view.rows.of(note);
        if !view.pitches.expand(1.0).contains(row) {
            continue;
        }
        let (rect, key) = (view.note_rect(note), (row - view.rows.all.min) as u8);
        if pick.holds(note.place) {
            picked.add(key, rect.expand(0.5), || color::BRIGHT);
        } else {
            plain.add(key, rect, || {
                let part = schedule.part_index(note.strip);
                let share = match audible.get(part) {
                    Some(false) => 0.2,
                    _ => 0.45 + 0.4 * f32::from(note.velocity) / 127.0,
                };
                color::WELL.lerp_to_gamma(color::of_part(part), share)
            });
        }
    }
    let blocks = [plain.blocks, picked.blocks].concat();
    if blocks.len() <= MOST_ROUNDED {
        return blocks.into_iter().map(|(rect, fill)| Shape::rect_filled(rect, 2, fill)).collect();
    }
    let mut mesh = Mesh::default();
    blocks.into_iter().for_each(|(rect, fill)| mesh.add_colored_rect(rect, fill));
    vec![Shape::mesh(mesh)]
}

struct Layer {
    blocks: Vec<(Rect, Color32)>,
    /// For each key, the index of its latest block.
    latest: [Option<usize>; 256],
}

impl Layer {
    fn new() -> Self {
        Self { blocks: Vec::new(), latest: [None; 256] }
    }

    /// Notes come in the order of their starts.
    fn add(&mut self, key: u8, rect: Rect, fill: impl FnOnce() -> Color32) {
        let latest = &mut self.latest[usize::from(key)];
        if let Some((block, _)) = latest.map(|index| &mut self.blocks[index]) {
            let runs_on = rect.width() < NARROW - 1.0 && rect.left() < block.right() + 0.5;
            if runs_on || rect.left() < block.left() + NARROW {
                *block = block.union(rect);
                return;
            }
        }
        *latest = Some(self.blocks.len());
        self.blocks.push((rect, fill()));
    }
}
