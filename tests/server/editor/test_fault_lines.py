import pytest

from exgen.server.editor.preview_process import preview

FIRST = '[[exercise]]\ntype = "dual"\nvariables = 2\n\n[[exercise]]\n'
ASKS = FIRST + 'variables = 2\n[[exercise.question]]\ntype = "dual"\n[[exercise.question]]\n'


@pytest.mark.parametrize(
    "text",
    [
        'title = "a"\ntitel = "b" #!\n' + FIRST,
        'title = "a"\npaper = "a5" #!\n' + FIRST + 'type = "dual"',
        'title = "a"\nlanguage = "xx" #!\n' + FIRST + 'type = "dual"',
        'title = "a"\nlogo = "a.png" #!\n' + FIRST,
        '[notation]\nslack = "s"\ndual = "yy" #!\n' + FIRST + 'type = "dual"',
        '[marking]\npartial = true\nrounding = "no" #!\n' + FIRST + 'type = "dual"',
        '[messages] #!\npage = "x"\n' + FIRST,
        FIRST + "type = dual #!\n",
        FIRST + "text = ''' #!\nnever closed\n\n",
        FIRST + 'title = "a"\ntype = "simplx" #!\n',
        FIRST + 'type = "simplex"\nvariables = 99 #!\npivots = 2',
        FIRST + 'type = "simplex"\nvariables = 2\npivot = 2 #!',
        FIRST + 'type = "dual"\nvariables = 2\nparts = ["nothing"] #!',
        FIRST + 'type = "dual"\nproblem = "own.lp" #!',
        FIRST + "type = \"dual\"\nproblem = '''\nmax x + y\nx + <= <= 3 #!\n'''",
        FIRST + "type = \"dual\"\ntext = '''\nFine.\n\n$\\input{x}$ #!\n'''",
        FIRST + "type = \"dual\"\ntext = '''\nFine.\n\n{{ c[9] }} #!\n'''",
        FIRST.rstrip() + ' #!\ntitle = "no type"',
        ASKS + 'type = "simplex"\nrule = "best" #!',
        ASKS + 'type = "simplex"\npoints = -1 #!',
        ASKS + 'type = "simplex"\ntitle = "a" #!',
        ASKS + 'type = "simplex"\nparts = ["nothing"] #!',
        ASKS.rstrip() + " #!\npoints = 1",
    ],
    ids=lambda text: text.partition(" #!")[0].rpartition("\n")[2],
)
def test_an_error_is_at_its_line(text):
    error = preview(text, "seed")[0]["error"]
    assert error["line"] == text.partition("#!")[0].count("\n") + 1, error
