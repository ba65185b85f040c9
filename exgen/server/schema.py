"""What the database holds. A change here needs a step in migrations/versions/.

Times are seconds since 1970. Marks are exact fractions, as text.
"""

from __future__ import annotations

from typing import Any, ClassVar

from sqlalchemy import JSON, Double, ForeignKey, Text, UniqueConstraint
from sqlalchemy.ext.associationproxy import AssociationProxy, association_proxy
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column, relationship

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


class Term(Base):
    """The one row of the course's settings. Locking it puts changes to roster and seating in order."""

    __tablename__ = "term"
    id: Mapped[int] = mapped_column(primary_key=True)
    practice: Mapped[bool]
    title: Mapped[str] = mapped_column(default="")  # these two, if empty, come from the assignments
    language: Mapped[str] = mapped_column(default="")


class Sitting(Base):
    """An assignment's settings. An exam that is served alone is number 1, and has no folder."""

    __tablename__ = "sitting"
    id: Mapped[int] = mapped_column(primary_key=True)
    practice: Mapped[bool]
    folder: Mapped[str] = mapped_column(default="")  # its name, in the course's folder
    stamp: Mapped[str] = mapped_column(default="")  # of exam.json, when it was last read
    problem: Mapped[str] = mapped_column(default="")  # why that reading failed
    build: Mapped[str] = mapped_column(default="")  # empty until one succeeds
    corrections: Mapped[str] = mapped_column(default="")  # teacher/marks.toml, as last read
    moved: Mapped[int | None]  # how many submissions it brought, if it was first served alone
    worth: Mapped[Fields] = mapped_column(default=dict)  # points set on the page, "void" or "award"
    published: Mapped[bool] = mapped_column(default=False)  # until then students see nothing of it
    opens: Mapped[float | None]
    closes: Mapped[float | None]
    minutes: Mapped[int] = mapped_column(default=0)  # of the timer, if there is one
    late_until: Mapped[float | None]
    late_percent: Mapped[int] = mapped_column(default=0)  # of the mark, for each day begun after closing
    attempts: Mapped[int] = mapped_column(default=1)
    released: Mapped[bool] = mapped_column(default=False)
    weight: Mapped[str] = mapped_column(default="1")  # in the term's mark


class Build(Base):
    """An exam.json without its variants, named by its digest."""

    __tablename__ = "builds"
    id: Mapped[str] = mapped_column(primary_key=True)
    exam: Mapped[str]


class Person(Base):
    """A student or an assistant, with one link for the whole course; or nobody yet, on a spare seat."""

    __tablename__ = "people"
    id: Mapped[int] = mapped_column(primary_key=True)
    token: Mapped[str] = mapped_column(unique=True)
    account: Mapped[str | None] = mapped_column(unique=True)  # in the LMS: "issuer subject"
    student_id: Mapped[str] = mapped_column(default="")
    name: Mapped[str] = mapped_column(default="")
    email: Mapped[str] = mapped_column(default="")
    issued: Mapped[bool] = mapped_column(default=False)  # the link may be in someone's hands
    assistant: Mapped[bool] = mapped_column(default=False)
    removed: Mapped[bool] = mapped_column(default=False)  # by the teacher, so the link is dead
    extra_minutes: Mapped[int] = mapped_column(default=0)  # these two hold in every assignment
    extra_percent: Mapped[int] = mapped_column(default=0)


class Seat(Base):
    """A student's place in one assignment, or a variant that waits for one."""

    __tablename__ = "seats"
    __table_args__ = (UniqueConstraint("person_id", "assignment"),)
    id: Mapped[int] = mapped_column(primary_key=True)
    assignment: Mapped[int] = mapped_column(ForeignKey("sitting.id"))
    person_id: Mapped[int] = mapped_column(ForeignKey("people.id"))
    person: Mapped[Person] = relationship(lazy="joined", innerjoin=True)
    token: AssociationProxy[str] = association_proxy("person", "token")
    account: AssociationProxy[str | None] = association_proxy("person", "account")
    student_id: AssociationProxy[str] = association_proxy("person", "student_id")
    name: AssociationProxy[str] = association_proxy("person", "name")
    email: AssociationProxy[str] = association_proxy("person", "email")
    listed: Mapped[bool] = mapped_column(default=False)  # a build's roster put the student here
    dropped: Mapped[bool] = mapped_column(default=False)  # a later roster did not, so the seat is shut

    build: Mapped[str] = mapped_column(ForeignKey("builds.id"))
    variant: Mapped[str]  # whole, as JSON
    number: Mapped[int]  # of the variant; in practice, of the round
    started: Mapped[bool] = mapped_column(default=False)  # from then on the variant stays
    began: Mapped[float | None]  # when the timer was started
    saved: Mapped[float | None]  # when the draft last changed, by our own clock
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

    # The five columns after these two are up to date while the two are equal.
    revision: Mapped[int] = mapped_column(default=0)
    marked: Mapped[int] = mapped_column(default=0)
    score: Mapped[str] = mapped_column(default="")
    maximum: Mapped[str] = mapped_column(default="")
    incomplete: Mapped[bool] = mapped_column(default=False)  # a part waits for a hand mark
    review: Mapped[list[str]] = mapped_column(default=list)
    waiting: Mapped[list[str]] = mapped_column(default=list)  # the parts that a person should look at


class Submission(Base):
    """Never changed and never deleted."""

    __tablename__ = "submissions"
    __table_args__ = (UniqueConstraint("seat", "attempt"),)
    id: Mapped[int] = mapped_column(primary_key=True)
    seat: Mapped[int] = mapped_column(ForeignKey("seats.id"))
    attempt: Mapped[int | None]  # None unless `how` is "submitted"
    # "submitted", "collected" (a draft), "scanned", or why it does not count: "closed", "spent", "stale",
    # "offline" (typed in time, received late), "unsubmitted" (the draft of a further attempt)
    how: Mapped[str]
    at: Mapped[float]
    typed_at: Mapped[float | None]  # a draft's last edit; an offline one's, as the student's browser tells
    fields: Mapped[Fields]  # box by box; of a scanned paper, the hand marks that came with it
    answers: Mapped[Fields]  # part by part, as an answer file would hold them

    @property
    def refused(self) -> bool:
        return self.how not in ("submitted", "collected", "scanned")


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
    author: Mapped[str]  # an assistant, or as an LMS names a teacher; empty for the teacher's link


class Claim(Base):
    """An answer that one marker has in hand, and that nobody else is given meanwhile."""

    __tablename__ = "claims"
    submission: Mapped[int] = mapped_column(ForeignKey("submissions.id"), primary_key=True)
    part: Mapped[str] = mapped_column(primary_key=True)
    marker: Mapped[str]
    until: Mapped[float]


class Query(Base):
    """A student's question about the mark of a part."""

    __tablename__ = "queries"
    id: Mapped[int] = mapped_column(primary_key=True)
    seat: Mapped[int] = mapped_column(ForeignKey("seats.id"))
    part: Mapped[str]
    text: Mapped[str]
    at: Mapped[float]
    reply: Mapped[str] = mapped_column(default="")
    author: Mapped[str] = mapped_column(default="")


class Photo(Base):
    """An answer names it. Never changed and never deleted, since any submission may."""

    __tablename__ = "photos"
    name: Mapped[str] = mapped_column(primary_key=True)
    seat: Mapped[int] = mapped_column(ForeignKey("seats.id"), index=True)
    jpeg: Mapped[bytes]


class Mistake(Base):
    """A wrong answer in practice, once for each round, part and code."""

    __tablename__ = "mistakes"
    seat: Mapped[int] = mapped_column(ForeignKey("seats.id"), primary_key=True)
    round: Mapped[int] = mapped_column(primary_key=True)
    part: Mapped[str] = mapped_column(primary_key=True)
    code: Mapped[str] = mapped_column(primary_key=True)  # empty if the grader has no name for it
    topic: Mapped[str]  # the type of its question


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


class LmsCourse(Base):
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
