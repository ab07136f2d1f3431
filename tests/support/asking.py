"""Reading a file as a user would, who answers the reader's questions one by one."""

from gbm_core import InputError, ReadOptions, parse_levels


def answered(data, options=None, **answers):
    """The reading, once each option that is asked for has its answer. All must be asked for.

    Where the reader lists choices, the answer must be among them.
    """
    options = dict(options or {})
    while True:
        try:
            reading = parse_levels(data, ReadOptions(**options))
        except InputError as question:
            if question.option not in answers:
                raise
            options[question.option] = answer = answers.pop(question.option)
            assert answer in getattr(question, "choices", [answer]), question
        else:
            assert not answers, f"These were not asked for: {answers}"
            return reading


def values(levels):
    """Each value by its states: (v, J) for a level, and (v′, J′, v″, J″) for a line."""
    return {(*m.upper, *(m.lower or ())): m.value for m in levels.measurements}
