"""From a table's columns to its questions."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import groupby

from Orange.data import Domain

from orange_gradedfactors.questionnaire.batteries import find_batteries
from orange_gradedfactors.questionnaire.blocks import cut, kin, name_families, start_alike
from orange_gradedfactors.questionnaire.evidence import Block, Column, Survey
from orange_gradedfactors.questionnaire.kinds import KINDS
from orange_gradedfactors.questionnaire.profile import Profile
from orange_gradedfactors.questionnaire.question import Question


def understand(domain: Domain, profiles: Mapping[str, Profile]) -> list[Question]:
    """Every column in exactly one question, in the table's order."""
    aside = {variable.name for variable in domain.metas if not variable.is_string}
    columns = [Column(profile, profile.name in aside) for profile in profiles.values()]
    for battery in find_batteries(list(profiles.values())):
        for position in battery.members:
            columns[position].battery = battery
    name_families(columns)
    survey = Survey(columns, dict.fromkeys([*profiles, *(v.name for v in domain.class_vars)]))
    questions, left = [], columns
    for kind in KINDS.values():
        taken: set[Column] = set()
        for run in kin(left) if kind.gather else ():
            for part in kind.gather(run) if kind.gather else ():
                if claim := kind.recognise(block := Block(part, survey)):
                    questions.append(Question(block, kind, claim.reason, claim.doubt))
                    taken.update(part)
        left = [column for column in left if column not in taken]
    survey.slider_spans = {
        c.span for q in questions if q.kind.key == "slider" for c in q.block.columns
    }
    # Ids, timers and comments do not part a battery; another question does.
    parting = {c for question in questions if question.kind.use for c in question.block.columns}
    remaining = parting | set(left)
    for parts, group in groupby((c for c in columns if c in remaining), parting.__contains__):
        survey.blocks += [] if parts else cut(list(group), survey)
    start_alike(survey.blocks)
    questions += map(pick, survey.blocks)
    return sorted(questions, key=lambda question: survey.positions[question.block.first])


def pick(block: Block) -> Question:
    """The kind whose claim rests on the best evidence."""
    claims = ((kind, kind.recognise(block)) for kind in KINDS.values() if not kind.gather)
    kind, claim = max(((k, c) for k, c in claims if c), key=lambda pair: pair[1].rank)
    return Question(block, kind, claim.reason, claim.doubt)
