//! A queue of tasks. Each function returns a set with just the errors that it can end in.

mod error;

use std::collections::HashMap;

pub use crate::error::{CollectError, Error, FindError, Refusal, SubmitError};

const MAX_PROMPT_BYTES: usize = 4000;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct TaskId(pub String);

#[derive(Debug, Clone)]
pub struct Task {
    owner: String,
    pub prompt: String,
    /// It moves up one place each time it is asked about, so that no example depends on timing.
    pub position: u32,
}

#[derive(Debug, Default)]
pub struct Queue(HashMap<TaskId, Task>);

impl Queue {
    pub fn submit(&mut self, owner: &str, prompt: String) -> Result<TaskId, SubmitError> {
        match prompt.len() {
            0 => return Err(SubmitError::Refused(Refusal::Empty)),
            1..=MAX_PROMPT_BYTES => {}
            _ => return Err(SubmitError::Refused(Refusal::TooLong)),
        }
        let id = TaskId(format!("q-{}", self.0.len() + 1));
        self.0.insert(id.clone(), Task { owner: owner.to_owned(), prompt, position: 2 });
        Ok(id)
    }

    pub fn find(&mut self, owner: &str, id: TaskId) -> Result<Task, FindError> {
        let task = self.0.get_mut(&id).ok_or(FindError::NoSuchTask { id })?;
        if task.owner != owner {
            return Err(FindError::Forbidden);
        }
        let seen = task.clone();
        task.position = task.position.saturating_sub(1);
        Ok(seen)
    }

    /// The task, once it has run.
    pub fn collect(&mut self, owner: &str, id: TaskId) -> Result<Task, CollectError> {
        match self.find(owner, id)? {
            task @ Task { position: 0, .. } => Ok(task),
            waiting => Err(CollectError::processing(waiting.position)),
        }
    }
}

#[test]
fn a_task_is_its_owners_alone() {
    let mut queue = Queue::default();
    let id = queue.submit("one", "hello".to_owned()).unwrap();
    assert_eq!(Error::from(queue.collect("another", id).unwrap_err()), Error::Forbidden);
}
