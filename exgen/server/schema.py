"""What the database holds. A change here needs a step in migrations/versions/.

Times are seconds since 1970. Marks are exact fractions, as text.
"""

from __future__ import annotations

from typing import Any, ClassVar

from sqlalchemy import JSON, Double, ForeignKey, Text, UniqueConstraint
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

Fields = dict[str, str]
Times = dict[str, float]


class Base(DeclarativeBase):
    type_annotation_map: ClassVar[dict[Any, Any]] = {
        str: Text,
        float: Double,
        Fields: JSON,
        Times: JSON,
        list[str]: JSON,
    }


class Sitting(Base):
    """The one row of settings. Locking it puts changes to the whole class in order."""

    __tablename__ = "sitting"
    id: Mapped[int] = mapped_column(primary_key=True)
    practice: Mapped[bool]
    build: Mapped[str] = mapped_column(default="")
    corrections: Mapped[str] = mapped_column(default="")  # teacher/marks.toml, as last read
    opens: Mapped[float | None]
    closes: Mapped[float | None]
    attempts: Mapped[int] = mapped_column(default=1)
    released: Mapped[bool] = mapped_column(default=False)


class Build(Base):
    """An exam.json without its variants, named by its digest."""

    __tablename__ = "builds"
    id: Mapped[str] = mapped_column(primary_key=True)
    exam: Mapped[str]


class Seat(Base):
    """A student, or a variant that waits for one."""

    __tablename__ = "seats"
    id: Mapped[int] = mapped_column(primary_key=True)
    token: Mapped[str] = mapped_column(unique=True)
    account: Mapped[str | None] = mapped_column(unique=True)  # in the LMS: "issuer subject"
    student_id: Mapped[str] = mapped_column(default="")
    name: Mapped[str] = mapped_column(default="")
    email: Mapped[str] = mapped_column(default="")
    issued: Mapped[bool] = mapped_column(default=False)  # its link may be in someone's hands
    listed: Mapped[bool] = mapped_column(default=False)  # a build's roster put the student here
    dropped: Mapped[bool] = mapped_column(default=False)  # a later roster did not, so the link is dead

    build: Mapped[str] = mapped_column(ForeignKey("builds.id"))
    variant: Mapped[str]  # whole, as JSON
    number: Mapped[int]  # of the variant; in practice, of the round
    started: Mapped[bool] = mapped_column(default=False)  # from then on the variant stays
    draft: Mapped[Fields] = mapped_column(default=dict)
    typed_at: Mapped[Times] = mapped_column(default=dict)  # when each part of the draft was typed
    drafted: Mapped[bool] = mapped_column(default=False)  # the draft has changed since it was handed in

    extra_minutes: Mapped[int] = mapped_column(default=0)
    extra_attempts: Mapped[int] = mapped_column(default=0)
    attempts: Mapped[int] = mapped_column(default=0)
    counted: Mapped[int | None]  # the id of the submission that is marked
    reviewed: Mapped[int] = mapped_column(default=0)  # the last submission that the teacher has looked at
    saw_solution: Mapped[bool] = mapped_column(default=False)
    reopened: Mapped[bool] = mapped_column(default=False)  # may work again, so the result stays hidden

    # The four columns after these two are up to date while the two are equal.
    revision: Mapped[int] = mapped_column(default=0)
    marked: Mapped[int] = mapped_column(default=0)
    score: Mapped[str] = mapped_column(default="")
    maximum: Mapped[str] = mapped_column(default="")
    incomplete: Mapped[bool] = mapped_column(default=False)  # a part waits for a hand mark
    review: Mapped[list[str]] = mapped_column(default=list)


class Submission(Base):
    """Never changed and never deleted."""

    __tablename__ = "submissions"
    __table_args__ = (UniqueConstraint("seat", "attempt"),)
    id: Mapped[int] = mapped_column(primary_key=True)
    seat: Mapped[int] = mapped_column(ForeignKey("seats.id"))
    attempt: Mapped[int | None]  # None unless `how` is "submitted"
    # "submitted", "collected" (a draft), or why it does not count: "closed", "spent", "stale",
    # "offline" (typed in time, received late), "unsubmitted" (the draft of a further attempt)
    how: Mapped[str]
    at: Mapped[float]
    typed_at: Mapped[float | None]  # of an offline one: its last edit, as the student's browser tells
    fields: Mapped[Fields]  # box by box
    answers: Mapped[Fields]  # part by part, as an answer file would hold them

    @property
    def refused(self) -> bool:
        return self.how not in ("submitted", "collected")


class HandMark(Base):
    __tablename__ = "hand_marks"
    submission: Mapped[int] = mapped_column(ForeignKey("submissions.id"), primary_key=True)
    part: Mapped[str] = mapped_column(primary_key=True)
    score: Mapped[str]  # empty for a comment alone
    comment: Mapped[str]


class HandMarkChange(Base):
    """A hand mark as it stood after each change. Never changed and never deleted."""

    __tablename__ = "hand_mark_changes"
    id: Mapped[int] = mapped_column(primary_key=True)
    submission: Mapped[int] = mapped_column(ForeignKey("submissions.id"))
    part: Mapped[str]
    score: Mapped[str]
    comment: Mapped[str]
    at: Mapped[float | None]  # unknown for the marks of a database of version 1
    author: Mapped[str]  # as an LMS names them; empty for the teacher's link


class Platform(Base):
    __tablename__ = "platforms"
    __table_args__ = (UniqueConstraint("issuer", "client_id"),)
    id: Mapped[int] = mapped_column(primary_key=True)
    issuer: Mapped[str]
    client_id: Mapped[str]
    auth_url: Mapped[str]
    token_url: Mapped[str]
    keys_url: Mapped[str]
    deployments: Mapped[list[str]]  # empty: any
    audience: Mapped[str] = mapped_column(default="")  # of our token requests, if not `token_url`


class Course(Base):
    """An LMS course that has launched the tool."""

    __tablename__ = "courses"
    __table_args__ = (UniqueConstraint("platform", "context"),)
    id: Mapped[int] = mapped_column(primary_key=True)
    platform: Mapped[int] = mapped_column(ForeignKey("platforms.id"))
    context: Mapped[str]
    title: Mapped[str]
    admitted: Mapped[bool]
    teachers: Mapped[list[str]] = mapped_column(default=list)  # the subjects who have launched it as such


class Nonce(Base):
    __tablename__ = "nonces"
    value: Mapped[str] = mapped_column(primary_key=True)
    expires: Mapped[float]


class Delivery(Base):
    """The outbox: a student's cell in an LMS gradebook. It is unsent while it differs from the seat."""

    __tablename__ = "deliveries"
    __table_args__ = (UniqueConstraint("seat", "link"),)
    id: Mapped[int] = mapped_column(primary_key=True)
    seat: Mapped[int] = mapped_column(ForeignKey("seats.id"))
    platform: Mapped[int] = mapped_column(ForeignKey("platforms.id"))
    link: Mapped[str]  # the activity's id in the LMS
    subject: Mapped[str]
    line_item: Mapped[str]  # empty if the LMS gave no right to send scores
    score: Mapped[str] = mapped_column(default="")
    maximum: Mapped[str] = mapped_column(default="")
    submission: Mapped[int | None]  # the one that the LMS has been told of
    refused: Mapped[bool] = mapped_column(default=False)  # for a reason that waiting does not cure
    stamp: Mapped[float] = mapped_column(default=0)
    tries: Mapped[int] = mapped_column(default=0)
    due: Mapped[float] = mapped_column(default=0)
    error: Mapped[str] = mapped_column(default="")
