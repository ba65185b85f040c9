"""The history of hand marks, when each part was typed, who has left the roster, and what an LMS was told."""

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"


def upgrade() -> None:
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
