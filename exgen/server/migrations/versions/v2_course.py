"""A course of several assignments and its people; histories, times, claims and queries."""

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"


def upgrade() -> None:
    _histories_and_times()
    _assignments()
    _people()
    _marking_as_a_team()
    _photos_and_mistakes()


def _histories_and_times() -> None:
    for table, flag in (
        ("seats", "listed"),
        ("seats", "dropped"),
        ("seats", "reopened"),
        ("deliveries", "refused"),
    ):
        op.add_column(table, sa.Column(flag, sa.Boolean(), nullable=False, server_default=sa.false()))
    op.add_column("seats", sa.Column("typed_at", sa.JSON(), nullable=False, server_default="{}"))
    op.add_column("submissions", sa.Column("typed_at", sa.Double(), nullable=True))
    op.add_column("deliveries", sa.Column("submission", sa.Integer(), nullable=True))
    op.add_column("platforms", sa.Column("audience", sa.Text(), nullable=False, server_default=""))
    op.add_column("courses", sa.Column("teachers", sa.JSON(), nullable=False, server_default="[]"))
    op.create_table(
        "hand_mark_changes",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column("submission", sa.Integer(), sa.ForeignKey("submissions.id"), nullable=False),
        sa.Column("part", sa.Text(), nullable=False),
        sa.Column("score", sa.Text(), nullable=False),
        sa.Column("comment", sa.Text(), nullable=False),
        sa.Column("at", sa.Double(), nullable=True),
        sa.Column("author", sa.Text(), nullable=False),
    )
    op.execute(
        "INSERT INTO hand_mark_changes (submission, part, score, comment, author)"
        " SELECT submission, part, score, comment, '' FROM hand_marks"
    )
    # Outside an LMS, only a roster gave a seat an id, or a name before its link was shown.
    op.execute(
        "UPDATE seats SET listed = TRUE"
        " WHERE account IS NULL AND (student_id <> '' OR (name <> '' AND NOT issued AND NOT started))"
    )
    # Otherwise every score that the LMS already has would go again, as a new submission.
    op.execute(
        "UPDATE deliveries SET submission = (SELECT counted FROM seats WHERE seats.id = deliveries.seat)"
        " WHERE score <> ''"
    )


def _assignments() -> None:
    op.create_table(
        "term",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column("practice", sa.Boolean(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("language", sa.Text(), nullable=False),
    )
    op.execute("INSERT INTO term (id, practice, title, language) SELECT 1, practice, '', '' FROM sitting")
    for name, default in (("folder", ""), ("stamp", ""), ("problem", ""), ("weight", "1")):
        op.add_column("sitting", sa.Column(name, sa.Text(), nullable=False, server_default=default))
    for name in ("minutes", "late_percent"):
        op.add_column("sitting", sa.Column(name, sa.Integer(), nullable=False, server_default="0"))
    op.add_column("sitting", sa.Column("moved", sa.Integer(), nullable=True))
    op.add_column("sitting", sa.Column("worth", sa.JSON(), nullable=False, server_default="{}"))
    op.add_column("sitting", sa.Column("published", sa.Boolean(), nullable=False, server_default=sa.true()))
    for table, name in (("sitting", "late_until"), ("seats", "began"), ("seats", "saved")):
        op.add_column(table, sa.Column(name, sa.Double(), nullable=True))


def _people() -> None:
    """Who a student is, and their link, move out of the seat."""
    op.create_table(
        "people",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column("token", sa.Text(), nullable=False, unique=True),
        sa.Column("account", sa.Text(), nullable=True, unique=True),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("student_id", "name", "email")),
        *(
            sa.Column(name, sa.Boolean(), nullable=False, server_default=sa.false())
            for name in ("issued", "assistant", "removed")
        ),
        *(
            sa.Column(name, sa.Integer(), nullable=False, server_default="0")
            for name in ("extra_minutes", "extra_percent")
        ),
    )
    moved = ("token", "account", "student_id", "name", "email", "issued")
    op.execute(f"INSERT INTO people ({', '.join(moved)}) SELECT {', '.join(moved)} FROM seats ORDER BY id")
    op.add_column("seats", sa.Column("person_id", sa.Integer()))
    op.add_column("seats", sa.Column("assignment", sa.Integer(), nullable=False, server_default="1"))
    op.execute("UPDATE seats SET person_id = (SELECT id FROM people WHERE people.token = seats.token)")
    with op.batch_alter_table("seats") as seats:
        for name in moved:
            seats.drop_column(name)
        seats.alter_column("person_id", nullable=False)
        seats.create_foreign_key("seats_person", "people", ["person_id"], ["id"])
        seats.create_foreign_key("seats_assignment", "sitting", ["assignment"], ["id"])
        seats.create_unique_constraint("seats_one_each", ["person_id", "assignment"])


def _photos_and_mistakes() -> None:
    op.create_table(
        "photos",
        sa.Column("name", sa.Text(), primary_key=True),
        sa.Column("seat", sa.Integer(), sa.ForeignKey("seats.id"), nullable=False, index=True),
        sa.Column("jpeg", sa.LargeBinary(), nullable=False),
    )
    op.create_table(
        "mistakes",
        sa.Column("seat", sa.Integer(), sa.ForeignKey("seats.id"), primary_key=True),
        sa.Column("round", sa.Integer(), primary_key=True),
        *(sa.Column(name, sa.Text(), primary_key=True) for name in ("part", "code")),
        sa.Column("topic", sa.Text(), nullable=False),
    )


def _marking_as_a_team() -> None:
    op.add_column("seats", sa.Column("waiting", sa.JSON(), nullable=False, server_default="[]"))
    op.create_table(
        "claims",
        sa.Column("submission", sa.Integer(), sa.ForeignKey("submissions.id"), primary_key=True),
        sa.Column("part", sa.Text(), primary_key=True),
        sa.Column("marker", sa.Text(), nullable=False),
        sa.Column("until", sa.Double(), nullable=False),
    )
    op.create_table(
        "queries",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column("seat", sa.Integer(), sa.ForeignKey("seats.id"), nullable=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("part", "text", "reply", "author")),
        sa.Column("at", sa.Double(), nullable=False),
    )
