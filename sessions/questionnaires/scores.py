"""A session's answers and scores, for tables and reports."""

from pathlib import Path
from typing import NamedTuple

from sessions.questionnaires.answers import Answers, Moment, read_answers
from sessions.questionnaires.file import Answer


class Score(NamedTuple):
    value: Answer | None  # words for a choice or a text, and None if unanswered
    questionnaire: str
    label: str
    moment: Moment
    span: tuple[float, float] | None  # the lowest and highest possible; None for words
    main: bool  # a subscale, or an item that is part of none


def session_scores(folder: Path) -> dict[str, Score]:
    """By column: every item as it was answered, and every subscale.

    What the participant was asked at the start and at the end comes with each of their sessions.
    """
    visit = [a for a in read_answers(folder.absolute().parent).values() if a.moment != "drive"]
    asked = [*read_answers(folder).values(), *sorted(visit, key=lambda a: a.moment == "end")]
    return {column: score for answers in asked for column, score in scores_of(answers).items()}


def scores_of(answers: Answers) -> dict[str, Score]:
    asked, values = answers.questionnaire, answers.given | answers.subscales()
    summed = {name for subscale in asked.scores for name in subscale.items}
    parts = [
        (i.id, i.caption, (min(i.ends), max(i.ends)) if i.numeric else None, i.id not in summed)
        for i in asked.items
    ]
    parts += [(s.id, s.name or s.id, asked.span(s), True) for s in asked.scores]
    return {
        f"{answers.key}_{name}": Score(
            values.get(name), asked.name, label, answers.moment, span, main
        )
        for name, label, span, main in parts
    }
