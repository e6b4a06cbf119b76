//! Keeps unsaved edits on disk, in case the process does not end by a quit.
//! A thread does the writing: replacing a file can take longer than a key may.

use crate::layout::Layout;
use crate::layout::stored::{LeftEdits, OwnEdits};
use anyhow::Result;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;

enum Order {
    /// `None` says that nothing is unsaved.
    Keep(Option<Box<Layout>>),
    Supersede(LeftEdits),
}

pub struct Keeper {
    /// What is on disk, or on its way there.
    kept: Option<Layout>,
    worker: Option<(Sender<Order>, JoinHandle<()>)>,
    failures: Receiver<anyhow::Error>,
}

impl Keeper {
    pub fn new(edits: OwnEdits) -> Self {
        let ((sender, orders), (report, failures)) = (channel(), channel());
        let thread = std::thread::spawn(move || obey(edits, &orders, &report));
        Self { kept: None, worker: Some((sender, thread)), failures }
    }

    /// `None` says that nothing is unsaved. An error is that of an earlier write.
    pub fn keep(&mut self, unsaved: Option<&Layout>) -> Result<()> {
        if unsaved != self.kept.as_ref() {
            self.kept = unsaved.cloned();
            self.order(Order::Keep(self.kept.clone().map(Box::new)));
        }
        self.failures
            .try_recv()
            .map_or(Ok(()), |error| Err(error.context("these edits would not survive a crash")))
    }

    /// Discards edits that were restored, once they are safe among this inspector's own.
    pub fn supersede(&self, left: LeftEdits) {
        self.order(Order::Supersede(left));
    }

    fn order(&self, order: Order) {
        self.worker.as_ref().map(|(sender, _)| sender.send(order));
    }
}

fn obey(mut edits: OwnEdits, orders: &Receiver<Order>, report: &Sender<anyhow::Error>) {
    let mut is_safe = true;
    while let Ok(first) = orders.recv() {
        let mut waiting = [first].into_iter().chain(orders.try_iter()).peekable();
        while let Some(order) = waiting.next() {
            match order {
                Order::Keep(_) if matches!(waiting.peek(), Some(Order::Keep(_))) => {}
                Order::Keep(Some(layout)) => {
                    is_safe = edits.keep(&layout).map_err(|error| report.send(error)).is_ok()
                }
                Order::Keep(None) => edits.clear(),
                Order::Supersede(left) if is_safe => left.discard(),
                Order::Supersede(_) => {}
            }
        }
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.worker.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}
