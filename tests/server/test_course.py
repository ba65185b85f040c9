"""A folder of exams, served as one course."""

from tests.server.harness import Visitor, text_of, titled, write_folder


def test_one_link_opens_each_assignment_that_is_shown(course, exam):
    teacher = course.teacher()
    write_folder(course.site.course.root / "a new one", titled(exam, "Homework 10"))
    listing = teacher.read("/teacher")
    assert listing.index("Homework 1 ") < listing.index("Homework 2") < listing.index("Homework 10")
    assert teacher.read("/teacher/links.csv").count("/enter?key=") == 2
    ada = course.student()
    assert ("Homework 2" in ada.read(), "Homework 10" in ada.read()) == (True, False)
    assert ada.get(course.url + "/a/3/").status_code == 404
    teacher.press("/a/3/teacher/publish", published="yes")
    assert "were received" in text_of(ada.open("/a/3/").press("/a/3/submit", course.right()))
    assert [each.seat().attempts for each in map(course.at, (1, 2, 3))] == [0, 0, 1]
    assert "not signed in" in Visitor(course.url).read()
