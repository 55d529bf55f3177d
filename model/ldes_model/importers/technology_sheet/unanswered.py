"""Turns a reading's open questions, and any answer that names nothing, into one error that names the flags."""

from ldes_model.errors import InputError
from ldes_model.importers.technology_sheet.choices import (
    EXCHANGE_RATE,
    NONE,
    SheetChoices,
    SheetQuestion,
    matches,
    same_text,
)
from ldes_model.importers.technology_sheet.columns import unit_of
from ldes_model.importers.technology_sheet.review import Review
from ldes_model.importers.technology_sheet.values import currency_named
from ldes_model.inputs.settings import quoted

MAX_QUESTIONS_LISTED = 12


def _with_flag(question: SheetQuestion) -> str:
    subject, field, text, _, example = question
    if field == EXCHANGE_RATE:
        return f"{text} Give --exchange-rate {subject}=RATE."
    if field == "series":
        return f'{text} Give --series "{subject}={example}", or ={NONE} if it is dispatchable.'
    hint = f" ({example})" if example else ""
    return f'{text} Give --set "{subject}.{field}=VALUE", in {unit_of(field).replace("fraction", "0 to 1")}{hint}.'


def _column_lines(review: Review) -> list[str]:
    by_reason: dict[str, list[str]] = {}
    for column in review.open_columns:
        by_reason.setdefault(column.reason, []).append(f"'{column.header}'")
    lines = []
    for reason, headers in by_reason.items():
        opening = f"These columns cannot be represented, as {reason}" if reason else "These columns are not recognised"
        lines.append(f"{opening}: {', '.join(headers)}.")
    if lines:
        lines.append('Give --map "HEADER=FIELD" or --leave-out "HEADER" for each, or --leave-out "*" for all of them.')
    return lines


def _require_headers_exist(review: Review, choices: SheetChoices) -> None:
    missing = [
        each for each in (*choices.columns, *choices.units) if not any(same_text(each, h) for h in review.columns)
    ]
    missing += [each for each in choices.leave_out if not any(matches(each, header) for header in review.columns)]
    if missing:
        raise InputError(f"There is no column {quoted(missing[0])}. The columns are: {', '.join(review.columns)}.")


def _require_subjects_exist(review: Review, choices: SheetChoices) -> None:
    for pattern, _ in choices.values:
        if not any(matches(pattern, name) for name in review.names):
            raise InputError(
                f"The sheet has no technology {quoted(pattern)}. It has: {', '.join(sorted(review.names))}."
            )
    for currency in map(currency_named, choices.exchange_rates):
        if currency not in review.currencies:
            raise InputError(
                f"There is an exchange rate for {currency}, but no cost is in it. If the costs that name no currency "
                f"are, give --currency {currency}."
            )


def require_answers(review: Review, choices: SheetChoices) -> None:
    """Raise InputError unless the reading is complete and every one of the user's answers was used."""
    _require_headers_exist(review, choices)
    questions = review.open_questions
    lines = [*_column_lines(review), *map(_with_flag, questions[:MAX_QUESTIONS_LISTED])]
    if len(questions) > MAX_QUESTIONS_LISTED:
        lines.append(f"There are {len(questions) - MAX_QUESTIONS_LISTED} more. A * in a name answers for many at once.")
    if review.problem:
        lines.append(review.problem)
    if lines:
        raise InputError("\n".join(lines))
    _require_subjects_exist(review, choices)
