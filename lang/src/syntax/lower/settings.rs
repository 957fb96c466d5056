//! Lowers the statements that speak to the performance.

use std::cell::Cell;
use std::rc::Rc;

use super::Lowering;
use crate::base::{Outcome, Span};
use crate::core::{Node, NodeId, Run, Value};
use crate::music::{Chance, Key, Meter, Scale};
use crate::syntax::need::Need;
use crate::syntax::tree::ExprId;

impl Lowering<'_> {
    /// Runs `work` on the values of `parts`, once each is of the kind that it needs to be.
    fn perform(
        &mut self,
        parts: &[(ExprId, Need)],
        work: impl Fn(&mut Run, &mut [Value]) -> Outcome<()> + 'static,
    ) -> NodeId {
        let needs: Vec<_> =
            parts.iter().map(|(part, need)| (self.tree[*part].span, *need)).collect();
        let span = needs.iter().map(|(span, _)| *span).reduce(Span::to).unwrap_or_default();
        let arguments = parts.iter().map(|(part, _)| self.expr(*part)).collect();
        self.builder.intrinsic(arguments, span, move |run, values| {
            for ((span, need), value) in needs.iter().zip(&*values) {
                need.check(value).map_err(|fault| fault.at(*span))?;
            }
            work(run, values).map(|()| Value::Nothing)
        })
    }

    pub(super) fn play(&mut self, value: ExprId) -> NodeId {
        let span = self.tree[value].span;
        self.perform(&[(value, Need::Play)], move |run, values| {
            let music = std::mem::take(&mut values[0]).into_music(run)?;
            run.performance.play(music, span)
        })
    }

    pub(super) fn tempo(&mut self, value: ExprId) -> NodeId {
        self.perform(&[(value, Need::Tempo)], |run, values| {
            run.performance.set_tempo(values[0].to_number()?.to_f64())
        })
    }

    pub(super) fn seed(&mut self, value: ExprId) -> NodeId {
        self.perform(&[(value, Need::Seed)], |run, values| {
            run.performance.chance = Chance::seeded(values[0].to_whole()?);
            Ok(())
        })
    }

    pub(super) fn meter(&mut self, upper: ExprId, lower: ExprId) -> NodeId {
        self.perform(&[(upper, Need::Meter), (lower, Need::Meter)], |run, values| {
            run.performance.meter = Meter::new(values[0].to_whole()?, values[1].to_whole()?)?;
            Ok(())
        })
    }

    pub(super) fn key(&mut self, tonic: ExprId, scale: Option<ExprId>) -> NodeId {
        let mut parts = vec![(tonic, Need::Tonic)];
        parts.extend(scale.map(|scale| (scale, Need::Scale)));
        self.perform(&parts, |run, values| {
            let Value::Pitch(tonic, _) = values[0] else {
                return Err(Need::Tonic.fault(values[0].kind()));
            };
            let scale = values.get(1).map(Scale::from_value).transpose()?;
            run.performance.key = Key::new(tonic, scale.unwrap_or_default());
            Ok(())
        })
    }

    /// Runs the file at its first `use`, and then puts the key back.
    pub(super) fn used_file(&mut self, path: ExprId, span: Span) -> NodeId {
        let Some(used) = self.files.uses.get(&path).filter(|used| used.is_first) else {
            return self.nothing(span);
        };
        let kept = Rc::new(Cell::new(Key::default()));
        let keeper = Rc::clone(&kept);
        let keep = self.builder.intrinsic(Vec::new(), span, move |run, _| {
            keeper.set(run.performance.key.clone());
            Ok(Value::Nothing)
        });
        let file = self.expr(self.files.blocks[used.file]);
        let restore = self.builder.intrinsic(Vec::new(), span, move |run, _| {
            run.performance.key = kept.take();
            Ok(Value::Nothing)
        });
        self.add(Node::Block(vec![keep, file, restore]), span)
    }
}
