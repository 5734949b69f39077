//! Questions to the joint formula, under assumptions. Many are answered by one model.

use smallvec::SmallVec;

use super::lemmas;
use super::terms::Joint;
use crate::base::error::{Error, Result};
use crate::model::encode::Bit;
use crate::model::solve::Model;

/// Whether some bits can hold together.
pub struct Question {
    pub bits: SmallVec<[Bit; 3]>,
    /// Those in one lane are likely to hold all at once.
    pub lane: u32,
}

pub struct Oracle {
    pub joint: Joint,
    models: Vec<Model>,
    work_left: usize,
}

/// The work that any formula may take, and the passes over a large one.
const LEAST_WORK: usize = 4_000_000;
const MOST_PASSES: usize = 40;
const MODELS_KEPT: usize = 8;

impl Oracle {
    pub fn new(joint: Joint) -> Self {
        let work_left = LEAST_WORK + MOST_PASSES * joint.size();
        Self { joint, models: Vec::new(), work_left }
    }

    /// `None` is for a question that the limits on work and time left open.
    pub fn can_hold(&mut self, questions: &[Question]) -> Vec<Option<bool>> {
        let mut answers: Vec<_> = questions.iter().map(|one| one.bits.contains(&Bit::FALSE).then_some(false)).collect();
        self.models.iter().for_each(|model| answer_by(model, questions, &mut answers));
        let mut open: Vec<_> = (0..questions.len()).filter(|&index| answers[index].is_none()).collect();
        open.sort_by_key(|&index| questions[index].lane);
        let mut pending = vec![open];
        while let Some(mut group) = pending.pop() {
            group.retain(|&index| answers[index].is_none());
            let Ok(outcome) = self.solve(&mut group, questions) else { break };
            let Attempt { model, refuted, put_off } = outcome;
            refuted.into_iter().for_each(|index| answers[index] = Some(false));
            pending.extend((!put_off.is_empty()).then_some(put_off));
            match (model, &group[..]) {
                (Some(model), _) => {
                    answer_by(&model, questions, &mut answers);
                    self.models.truncate(MODELS_KEPT - 1);
                    self.models.push(model);
                }
                (None, []) => {}
                (None, &[only]) => answers[only] = Some(false),
                (None, _) => pending.extend([group.split_off(group.len() / 2), group]),
            }
        }
        answers
    }

    /// Solves, and adds the lemmas that the model breaks, until it breaks none. It leaves in `group` those that it
    /// has assumed.
    fn solve(&mut self, group: &mut Vec<usize>, questions: &[Question]) -> Result<Attempt> {
        let (mut attempt, mut wishes) = (Attempt::default(), Vec::new());
        while !group.is_empty() {
            let cnf = &mut self.joint.gates.cnf;
            let is_open = cnf.restart();
            for index in std::mem::take(group) {
                match is_open && cnf.assume(&questions[index].bits) {
                    true => group.push(index),
                    false if group.is_empty() => attempt.refuted.push(index),
                    false => attempt.put_off.push(index),
                }
                spend(&mut self.work_left, cnf.take_work())?;
            }
            if group.is_empty() {
                break;
            }
            wishes.retain(|&wish| cnf.assume(&[wish]));
            let model = cnf.solve()?.cloned();
            spend(&mut self.work_left, cnf.take_work())?;
            let Some(model) = model else {
                if std::mem::take(&mut wishes).is_empty() {
                    break;
                }
                continue;
            };
            let lemmas = lemmas::broken_by(&model, &self.joint.atoms);
            if lemmas.clauses.is_empty() {
                self.work_left = self.work_left.saturating_sub(self.joint.size());
                return Ok(Attempt { model: Some(model), ..attempt });
            }
            spend(&mut self.work_left, self.joint.size() + lemmas.work)?;
            lemmas.clauses.into_iter().for_each(|clause| self.joint.gates.clause(clause));
            wishes.extend(lemmas.regrets.into_iter().map(|choice| !choice));
        }
        Ok(attempt)
    }
}

#[derive(Default)]
struct Attempt {
    model: Option<Model>,
    refuted: Vec<usize>,
    put_off: Vec<usize>,
}

fn spend(left: &mut usize, work: usize) -> Result<()> {
    *left = left.checked_sub(work).ok_or(Error::TooLarge)?;
    Ok(())
}

fn answer_by(model: &Model, questions: &[Question], answers: &mut [Option<bool>]) {
    for (question, answer) in questions.iter().zip(answers).filter(|(_, answer)| answer.is_none()) {
        *answer =
            question.bits.iter().all(|&bit| bit.variable() <= model.variables() && model.holds(bit)).then_some(true);
    }
}

impl Joint {
    /// About what one pass over it costs.
    pub fn size(&self) -> usize {
        self.gates.cnf.variables() + self.gates.cnf.clauses() + self.atoms.len()
    }
}
