"""A long validation, in blocks of runs. It ends as the same runs would in one process."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial

from flowmodels.core.errors import FlowError
from flowmodels.validation.algorithms.subjects import InFile
from flowmodels.validation.algorithms.validating import Plan, Search, Validation, conclude, search
from flowmodels.validation.batch.journal import Journal, Row, digest_of, key_of, key_of_text
from flowmodels.validation.batch.pools import map_unordered
from flowmodels.validation.isolation import Lost

COLUMNS = ("first run", "last run", "status", "failed run", "declined")
BLOCK = 250


def explore_in_blocks(
    plan: Plan,
    runs: int,
    journal: Journal,
    jobs: int | None,
    scheduler: str | None,
    advance: Callable[[int], None],
) -> Validation:
    blocks = [range(start, min(start + BLOCK, runs)) for start in range(0, runs, BLOCK)]
    fingerprint = _fingerprint(plan)
    keys = {block: key_of(fingerprint, block) for block in blocks}
    logged = {
        block: journal.items[_name(block)][0] for block in blocks if journal.has(_name(block), keys[block])
    }
    # A block that failed is run again, since the log does not hold what went wrong.
    found = {
        block: Search(None, int(row["declined"])) for block, row in logged.items() if not row["failed run"]
    }
    advance(sum(map(len, found)))

    def first_failure() -> int:
        return min((part.failed for part in found.values() if part.failed is not None), default=runs)

    def waiting() -> Iterator[range]:
        return (block for block in blocks if block not in found and block.start < first_failure())

    with closing(map_unordered(partial(_search, plan), waiting(), jobs, scheduler)) as results:
        for block, result in results if any(waiting()) else ():
            if isinstance(result, Lost):
                raise FlowError(f"from run {_name(block)} on: {result}")
            if isinstance(result, FlowError):
                raise result
            found[block] = result
            journal.add([_to_row(block, result)], keys[block])
            advance(len(block))
            if not any(waiting()):
                break
    journal.rewrite(map(_name, blocks))
    counted = [found[block] for block in blocks if block.start <= first_failure()]
    outcome = counted[-1]._replace(declined=sum(part.declined for part in counted))
    with plan.runner() as runner:
        validation = conclude(plan, runner, runs, outcome)
    notes = (
        f"The log held a failure on network {row['failed run']}, which did not happen again."
        for block, row in logged.items()
        if row["failed run"] and block in found and found[block].failed is None
    )
    return replace(validation, notes=(*validation.notes, *notes))


def _search(plan: Plan, block: range) -> Search | FlowError:
    try:
        with plan.runner() as runner:
            return search(plan, runner, block)
    except FlowError as error:
        return error


def _fingerprint(plan: Plan) -> str:
    """Stored logs know their plan by this text, so the way in which it spells the problem must not change."""
    model = plan.features.problem
    stored = f"<Kind.{model.name.upper().replace('-', '_')}: {model.name!r}>"
    text = repr((plan, _code_of(plan))).replace(", negative=False", "")
    return key_of_text(text.replace(repr(model), stored))


def _code_of(plan: Plan) -> list[str | None]:
    """An edited algorithm starts afresh: its file counts, as does each file that a command names."""
    subject = plan.subject
    return list(map(digest_of, [subject.place] if isinstance(subject, InFile) else subject.name.split()))


def _name(block: range) -> str:
    return str(block.start + 1)


def _to_row(block: range, found: Search) -> Row:
    failed = "" if found.failed is None else str(found.failed + 1)
    cells = (_name(block), str(block.stop), "failed" if failed else "passed", failed, str(found.declined))
    return dict(zip(COLUMNS, cells, strict=True))
