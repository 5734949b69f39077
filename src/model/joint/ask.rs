//! Questions to the joint formula, under assumptions. Many are answered by one model.

use smallvec::SmallVec;

use super::atoms::Aspect;
use super::lemmas;
use super::terms::Joint;
use crate::base::error::{Error, Result};
use crate::base::limits;
use crate::model::encode::Lit;
use crate::model::solve::Model;
use crate::model::theory::Role;

/// Whether some lits can hold together.
pub type Question = SmallVec<[Lit; 6]>;

pub struct Oracle {
    pub joint: Joint,
    /// Assumed too where they can be, so that less is left open and a model answers more.
    preferences: Vec<Lit>,
    models: Vec<Model>,
    work_left: usize,
    is_spent: bool,
}

/// Over a large formula, beyond the work that any may take.
const MOST_PASSES: usize = 50;
const MODELS_KEPT: usize = 8;

/// Some questions, and how far each has got.
struct Inquiry<'a> {
    questions: &'a [Question],
    answers: Vec<Option<bool>>,
    /// Groups to try at once, each with whether that is likely to work.
    pending: Vec<(Vec<usize>, bool)>,
}

impl Inquiry<'_> {
    fn answer_by(&mut self, model: &Model) {
        let holds = |&lit: &Lit| lit.variable() <= model.variables() && model.holds(lit);
        for (question, answer) in self.questions.iter().zip(&mut self.answers).filter(|(_, answer)| answer.is_none()) {
            *answer = question.iter().all(holds).then_some(true);
        }
    }
}

impl Oracle {
    /// `wanted` is what questions are likely to ask for.
    pub fn new(joint: Joint, wanted: impl IntoIterator<Item = Lit>) -> Self {
        let roles = joint.atoms.choices.iter().filter(|choices| matches!(choices.aspect, Aspect::Role(_)));
        // The laws merge few values, and all that is said to be the root.
        let preference = |&(role, lit): &(u32, Lit)| match Role::ALL[role as usize] {
            Role::Value => Some(lit),
            Role::FxRoot => Some(!lit),
            _ => None,
        };
        let mut preferences: Vec<_> =
            roles.flat_map(|roles| &roles.lits).filter_map(preference).chain(wanted).collect();
        preferences.sort_unstable();
        preferences.dedup();
        let work_left = limits::formula::SOLVER_WORK.most + MOST_PASSES * joint.size();
        Self { joint, preferences, models: Vec::new(), work_left, is_spent: false }
    }

    /// Whether the limit on work has left a question open.
    pub fn is_spent(&self) -> bool {
        self.is_spent
    }

    /// `None` is for a question that the limits on work and time left open.
    pub fn can_hold(&mut self, questions: &[Question]) -> Vec<Option<bool>> {
        let answers = questions.iter().map(|one| one.contains(&Lit::FALSE).then_some(false)).collect();
        let mut inquiry = Inquiry { questions, answers, pending: vec![((0..questions.len()).collect(), true)] };
        for model in &self.models {
            inquiry.answer_by(model);
        }
        while let Some((mut group, is_likely)) = inquiry.pending.pop() {
            group.retain(|&index| inquiry.answers[index].is_none());
            match (self.solve(&mut group, is_likely, &mut inquiry), &group[..]) {
                (Ok(Some(model)), _) => {
                    inquiry.answer_by(&model);
                    self.models.truncate(MODELS_KEPT - 1);
                    self.models.push(model);
                }
                (Ok(None), []) => {}
                (Ok(None), &[only]) => inquiry.answers[only] = Some(false),
                (Ok(None), _) => inquiry.pending.extend([(group.split_off(group.len() / 2), false), (group, false)]),
                (Err(error), _) => {
                    self.is_spent |= error != Error::Timeout;
                    break;
                }
            }
        }
        inquiry.answers
    }

    /// Solves for those that it leaves in `group`, and adds the lemmas that the model breaks, until it breaks none.
    fn solve(&mut self, group: &mut Vec<usize>, mut is_likely: bool, inquiry: &mut Inquiry) -> Result<Option<Model>> {
        let mut culprits = Vec::new();
        while self.assume(group, inquiry)? {
            let (size, cnf) = (self.joint.size(), &mut self.joint.gates.cnf);
            let preferences = if is_likely { &self.preferences[..] } else { &[] };
            let is_narrowed = cnf.prefer(culprits.iter().chain(preferences), 2 * size);
            let model = cnf.solve()?.cloned();
            self.spend(0)?;
            let Some(model) = model else {
                if !is_narrowed {
                    break;
                }
                (culprits, is_likely) = (Vec::new(), false);
                continue;
            };
            let lemmas = lemmas::broken_by(&model, &self.joint.atoms);
            if lemmas.clauses.is_empty() {
                self.work_left = self.work_left.saturating_sub(size);
                return Ok(Some(model));
            }
            self.spend(size + lemmas.work)?;
            for clause in lemmas.clauses {
                self.joint.gates.clause(clause);
            }
            culprits.extend(lemmas.culprits.into_iter().map(|choice| !choice));
        }
        Ok(None)
    }

    /// Assumes each question that propagation allows beside the earlier ones, and puts off the rest. Whether any is.
    fn assume(&mut self, group: &mut Vec<usize>, inquiry: &mut Inquiry) -> Result<bool> {
        let (is_open, mut put_off) = (!group.is_empty() && self.joint.gates.cnf.restart(), Vec::new());
        for index in std::mem::take(group) {
            match is_open && self.joint.gates.cnf.assume(&inquiry.questions[index]) {
                true => group.push(index),
                false if group.is_empty() => inquiry.answers[index] = Some(false),
                false => put_off.push(index),
            }
            self.spend(0)?;
        }
        inquiry.pending.extend((!put_off.is_empty()).then_some((put_off, true)));
        Ok(!group.is_empty())
    }

    /// The solver's work is counted too.
    fn spend(&mut self, work: usize) -> Result<()> {
        self.work_left = self.work_left.checked_sub(work + self.joint.gates.cnf.take_work()).ok_or(Error::TooLarge)?;
        Ok(())
    }
}

impl Joint {
    /// The number of its variables, and its clauses.
    pub fn clauses(&self) -> (usize, Vec<Vec<Lit>>) {
        (self.gates.cnf.variables(), self.gates.cnf.each_clause().map(Vec::from).collect())
    }

    /// About what one pass over it costs.
    pub fn size(&self) -> usize {
        self.gates.cnf.variables() + self.gates.cnf.clauses() + self.atoms.len()
    }
}
