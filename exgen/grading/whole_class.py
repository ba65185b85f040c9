"""A whole class's submissions together: which of a student's files counts, and who shares a variant."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

from exgen.errors import InputError
from exgen.exam.person_names import name_key
from exgen.exam.stored import Student
from exgen.grading.corrections import names_file
from exgen.grading.marker import Marker
from exgen.grading.results import Result
from exgen.grading.submission import Submission

NAMED_AT_MOST = 4


def mark_class(
    marker: Marker,
    submissions: Sequence[Submission],
    warn: Callable[[str], object],
    progress: Callable[[int], None] = lambda done: None,
) -> list[Result]:
    """A result for each submission, in order, then one for each paper that was marked only by hand."""
    _check_names(marker, submissions, warn)
    results = marker.mark_all(submissions, progress)
    authors: dict[Hashable, list[int]] = {}
    for k, result in enumerate(results):
        # Without a roster, one name on two variants may be two students.
        claim = (name_key(result.claimed), result.variant and result.variant.id) if result.claimed else k
        authors.setdefault(result.student or claim, []).append(k)
    for group in authors.values():
        files = [(submissions[k], results[k]) for k in group]
        for k, result in zip(group, _one_counted(marker, files), strict=True):
            results[k] = result
    return [*_with_shared_variants(marker, results), *_marked_by_hand(marker, submissions, results, warn)]


def _check_names(marker: Marker, submissions: Sequence[Submission], warn: Callable[[str], object]) -> None:
    corrections = marker.corrections
    for table, names in (("files", corrections.files), ("marks", marker.hand.unlisted)):
        for name in names:
            named = [each.source for each in submissions if names_file(name, each.source)]
            if len(named) > 1:
                remedy = f'Give more of its path, as in "{named[0]}"'
                raise InputError(
                    f"this names {len(named)} files", remedy, corrections.file, f'[{table}."{name}"]'
                )
            if not named and table == "files":
                warn(f'{corrections.file}: [files."{name}"] was not used: no submission has that name.')


def _noted(marker: Marker, result: Result, key: str, **details: str) -> Result:
    if marker.corrections.ruling(result.source).reviewed:
        return result
    return replace(result, review=(*result.review, str(result.exam.style.say(f"review.{key}", **details))))


def _listed(sources: Sequence[str]) -> str:
    return ", ".join([*sources[:NAMED_AT_MOST], *["…"] * (len(sources) > NAMED_AT_MOST)])


def _one_counted(marker: Marker, files: Sequence[tuple[Submission, Result]]) -> list[Result]:
    """The teacher's choice, else the fullest answers. Scores play no part: trying twice must not pay."""
    chosen = [marker.corrections.ruling(submission.source).counts for submission, _ in files]
    if len(files) == 1 and chosen[0] is not False:
        return [files[0][1]]

    def rank(k: int) -> tuple[int, ...]:
        submission, result = files[k]
        parts = len(submission.answered) if result.parts else 0
        current = result.exam is marker.exams[0]  # and not a sheet that has been withdrawn
        return bool(chosen[k]), parts > 0 and not result.doubtful, current, submission.attempt, parts, k

    running = [k for k in range(len(files)) if chosen[k] is not False]
    best = max(running, key=rank, default=None)
    results = [replace(result, counted=k == best) for k, (_, result) in enumerate(files)]
    if best is not None and chosen[best]:  # the others have been looked at
        return [result if result.counted else replace(result, review=()) for result in results]
    if best is not None and (others := [k for k in running if k != best]):
        key, pieces = "counts", [k for k in others if files[k][0].answered]
        if pieces and (whole := _put_together(marker, [files[k] for k in (best, *pieces)])):
            key, results[best] = "together", whole
        results[best] = _noted(
            marker, results[best], key, others=_listed([results[k].source for k in others])
        )
        for k in others:
            results[k] = _noted(marker, results[k], "superseded", other=results[best].source)
    return [replace(r, review=()) if ruled is False else r for r, ruled in zip(results, chosen, strict=True)]


def _put_together(marker: Marker, files: Sequence[tuple[Submission, Result]]) -> Result | None:
    """One mark for a file an exercise; None unless the files answer different parts of one variant."""
    submissions = [submission for submission, _ in files]
    answered = [part for submission in submissions for part in submission.answered]
    variants = {result.variant.id for _, result in files if result.variant}
    unfit = any(r.doubtful or (s.variants and not r.variant) for s, r in files)
    if unfit or len(variants) != 1 or len(set(answered)) < len(answered):
        return None
    answers = tuple(chain.from_iterable(submission.answers for submission in submissions))
    named = tuple(chain.from_iterable(submission.variants for submission in submissions))
    whole = replace(
        submissions[0],
        answers=answers,
        variants=named,
        # What was typed answers for a missing page.
        awaited=tuple(
            (part, why)
            for each in submissions
            for part, why in each.awaited
            if why != "missing" or part not in answered
        ),
        retyped=tuple(chain.from_iterable(submission.retyped for submission in submissions)),
        given=tuple(chain.from_iterable(submission.given for submission in submissions)),
    )
    return marker.mark(whole)


def _with_shared_variants(marker: Marker, results: Sequence[Result]) -> Iterator[Result]:
    """Two papers on one variant are worth a look, unless the class is plainly larger than the pack."""
    users: dict[str, list[str]] = {}
    for result in results:
        if result.counted and result.variant:
            users.setdefault(result.variant.id, []).append(result.source)
    exam = marker.exams[0]
    one_each = marker.directory.people.students or sum(map(len, users.values())) <= len(exam.variants) + 1
    for result in results:
        sharing = users[result.variant.id] if one_each and result.counted and result.variant else []
        if result.variant and len(sharing) > 1:
            others = _listed([source for source in sharing[: NAMED_AT_MOST + 2] if source != result.source])
            result = _noted(marker, result, "shared_variant", variant=result.variant.id, others=others)
        yield result


def _marked_by_hand(
    marker: Marker,
    submissions: Sequence[Submission],
    results: Sequence[Result],
    warn: Callable[[str], object],
) -> Iterator[Result]:
    """A hand mark is never lost in silence: it makes a paper of its own, or a warning."""
    hand, file = marker.hand, marker.corrections.file
    used: dict[str, int] = dict.fromkeys(marker.corrections.marks, 0)
    for submission, result in zip(submissions, results, strict=True):
        for who in hand.headings(result.source, result.variant, result.student, submission.identity):
            used[who] += result.counted
    for named, headings in hand.listed.items():
        if not used[headings[0]] and any(given.score is not None for given in hand.given(headings).values()):
            source = f"marks.toml, {headings[0]}"
            if isinstance(named, Student):
                result = marker.mark(Submission(source, sender=named))
            else:
                result = marker.mark(Submission(source, variants=(named,)))
            used.update(dict.fromkeys(hand.headings(source, result.variant, result.student), 1))
            yield result
    for who, count in used.items():
        if count != 1:
            fate = (
                f"was given to {count} papers"
                if count
                else "was not used: no paper that counts has that name"
            )
            warn(f'{file}: [marks."{who}"] {fate}.')
