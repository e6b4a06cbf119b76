//! Several inputs under one layout. One is in view at a time, and an edit there is an edit for all.

use super::job::{Job, Shared};
use super::menu::{Item, Menu};
use super::{Editor, MOMENT, background};
use crate::layout::Layout;
use crate::source::{Input, Spooling};
use anyhow::{Result, ensure};
use std::path::PathBuf;

type Misfits = Vec<(usize, String)>;

#[derive(Default)]
pub(super) struct Files {
    /// Empty unless there are several.
    pub paths: Vec<PathBuf>,
    pub shown: usize,
    /// The layout for all, and what it became when it was fitted to the file in view.
    fitted: Option<(Layout, Layout)>,
    pub misfits: Option<Job<Misfits>>,
}

impl Editor {
    /// `paths` begin with that of the input which is open.
    pub fn with_files(mut self, paths: &[PathBuf]) -> Result<Self> {
        if paths.len() > 1 {
            for path in paths {
                ensure!(
                    path.is_file(),
                    "{} is no file, and the inspector reads each of several inputs more than once",
                    path.display()
                );
            }
            self.files.paths = paths.to_vec();
            self.restart_background(false);
        }
        Ok(self)
    }

    pub fn paths(&self) -> &[PathBuf] {
        &self.files.paths
    }

    /// Looking at a file does not change the layout, least of all a file that it does not fit.
    pub(super) fn common_layout(&self) -> &Layout {
        let unedited = self.files.fitted.as_ref().filter(|(_, fitted)| fitted == self.layout());
        unedited.map_or(self.layout(), |(common, _)| common)
    }

    pub(super) fn look_for_misfits(&mut self) {
        if self.files.paths.is_empty() {
            return;
        }
        let (paths, layout) = (self.files.paths.clone(), self.common_layout().clone());
        self.files.misfits = Some(Job::start(move |job: &Shared<Misfits>| {
            std::thread::sleep(background::PAUSE);
            job.control.reach(0)?;
            let misfits = crate::files::misfits(&paths, &layout, &job.control)?;
            *job.found() = misfits;
            Ok(())
        }));
    }

    pub(super) fn misfits(&self) -> Misfits {
        self.files.misfits.as_ref().map_or(Vec::new(), |job| job.found().clone())
    }

    pub fn show_file(&mut self, index: usize) -> Result<()> {
        if index == self.files.shown {
            return Ok(());
        }
        let common = self.common_layout().clone();
        let input =
            Input::open(Some(&self.files.paths[index]), Spooling { keep_all: true, ..Spooling::default() })?;
        let document = self.document.loaded(common.clone(), Some(input))?;
        self.files.shown = index;
        self.files.fitted = Some((common, document.layout().clone()));
        // They are the same as before.
        let misfits = self.files.misfits.take();
        self.show(document);
        self.files.misfits = misfits;
        self.dismissed.clear();
        self.show_table_start()
    }

    fn visit_file(&mut self, index: usize) -> Result<()> {
        self.show_file(index)?;
        if let Some((_, why)) = self.misfits().into_iter().find(|misfit| misfit.0 == index) {
            self.complain(format!("this file does not fit: {}", super::in_keys(&why)));
        }
        Ok(())
    }

    pub(super) fn step_file(&mut self, by: isize) -> Result<()> {
        let count = self.files.paths.len();
        ensure!(count > 0, "there is only this file");
        self.visit_file((self.files.shown + count).saturating_add_signed(by) % count)
    }

    /// Those that do not fit come first.
    pub(super) fn list_files(&mut self) -> Result<()> {
        ensure!(!self.files.paths.is_empty(), "there is only this file");
        self.files.misfits.iter().for_each(|job| job.wait(2 * MOMENT));
        let misfits = self.misfits();
        let fitting = (0..self.files.paths.len())
            .filter(|index| misfits.binary_search_by_key(index, |misfit| misfit.0).is_err());
        let unfit = misfits.iter().map(|(index, why)| (*index, format!("✗ {}", super::in_keys(why))));
        let item = |(index, detail): (usize, String)| {
            let name = self.files.paths[index].file_name().unwrap_or_default().to_string_lossy();
            Item::new(name, detail, move |editor| editor.visit_file(index))
        };
        let items = unfit.chain(fitting.map(|index| (index, String::new()))).map(item).collect();
        self.offer(Menu::new("Files", items));
        Ok(())
    }
}
